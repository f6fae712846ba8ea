//! The layout that ADL and rule files share: `* Heading` lines, `*` and `#` comments, includes and a version.

use std::collections::HashSet;
use std::sync::Arc;

use super::{FileSet, Problems, Source, Span, name_key};

const DEEPEST_INCLUDE: usize = 16;
const MOST_FILES: usize = 200;

/// A line of content.
#[derive(Clone, Debug)]
pub(crate) struct Entry<Section> {
    pub(crate) section: Section,
    /// Trimmed, and without its comment.
    pub(crate) line: Span,
    /// The comment at the end of the line, else the one that heads its paragraph.
    pub(crate) comment: Arc<str>,
    /// The include lines that led to its file, the outermost first.
    includes: Arc<[Span]>,
}

impl<Section> Entry<Section> {
    /// A line that comes from outside any file of this kind.
    pub(crate) fn bare(section: Section, line: Span) -> Self {
        Self { section, line, comment: "".into(), includes: Arc::default() }
    }

    /// The line of `other`'s file by which this line's file came to be read.
    pub(crate) fn include_in_file_of(&self, other: &Self) -> Option<&Span> {
        self.includes.iter().find(|include| include.is_in_file_of(&other.line))
    }
}

/// One kind of file.
pub(crate) struct Format<'a, Section> {
    pub(crate) headings: &'a [(&'a str, Section)],
    /// Where an included file is looked for if it is not beside the one that includes it.
    pub(crate) include_folder: &'a str,
    pub(crate) newest_version: i32,
}

#[derive(Clone, Copy)]
enum Heading<Section> {
    Own(Section),
    Include,
    Version,
    End,
}

impl<Section: Copy> Format<'_, Section> {
    /// The lines of `sources`, with those of each included file in the place that first includes it.
    pub(crate) fn read(
        &self,
        sources: &[Arc<Source>],
        file_set: &mut FileSet,
        problems: &mut Problems,
    ) -> Vec<Entry<Section>> {
        let common = [
            ("Include", Heading::Include),
            ("Includes", Heading::Include),
            ("Format version", Heading::Version),
            ("Version", Heading::Version),
            ("End_of_File", Heading::End),
        ];
        let own = self.headings.iter().map(|&(name, section)| (name, Heading::Own(section)));
        let mut reader = Reader {
            headings: own.chain(common).map(|(name, heading)| (name, name_key(name), heading)).collect(),
            format: self,
            file_set,
            problems,
            includes: Vec::new(),
            seen: HashSet::new(),
            entries: Vec::new(),
        };
        sources.iter().for_each(|source| reader.file(source));
        reader.entries
    }

    /// The lines of one file, without those that it includes.
    pub(crate) fn own_entries(&self, source: &Arc<Source>) -> Vec<Entry<Section>> {
        self.read(std::slice::from_ref(source), &mut FileSet::default(), &mut Problems::default())
    }

    /// The file's text with `lines` at the end of a section, which is started if it has none. Also their line number.
    pub(crate) fn with_lines(&self, source: &Arc<Source>, section: Section, lines: &str) -> (String, usize)
    where
        Section: PartialEq,
    {
        let all = source.lines();
        let last = self.own_entries(source).into_iter().rfind(|entry| entry.section == section);
        let is_end = |line: &Span| line.trimmed().text().starts_with(['*', '∗']) && line.key().ends_with("end_of_file");
        let kept = last.as_ref().map_or(all.iter().position(is_end).unwrap_or(all.len()), |last| last.line.line);
        let (before, after) = source.text.split_at(all.get(kept).map_or(source.text.len(), |next| next.bytes.start));
        let gap = if before.is_empty() || before.ends_with(['\n', '\r']) { "" } else { "\n" };
        let name = self.headings.iter().find(|(_, known)| *known == section).filter(|_| last.is_none());
        let heading = name.map_or(String::new(), |(name, _)| format!("\n* {name}\n"));
        (format!("{before}{gap}{heading}{lines}\n{after}"), kept + heading.lines().count() + 1)
    }
}

struct Reader<'a, Section> {
    headings: Vec<(&'a str, String, Heading<Section>)>,
    format: &'a Format<'a, Section>,
    file_set: &'a mut FileSet,
    problems: &'a mut Problems,
    /// The chain of includes that led to the file being read.
    includes: Vec<Span>,
    seen: HashSet<String>,
    entries: Vec<Entry<Section>>,
}

impl<Section: Copy> Reader<'_, Section> {
    fn file(&mut self, source: &Arc<Source>) {
        if !self.seen.insert(source.path.clone()) {
            return;
        }
        let (mut heading, includes) = (None, Arc::<[Span]>::from(&self.includes[..]));
        // One missing heading is one mistake, however many lines stand under it.
        let mut has_stray_line = false;
        let mut included = HashSet::new();
        let mut comment_lines: Vec<String> = Vec::new();
        let mut paragraph_comment: Arc<str> = "".into();
        for line in source.lines().iter().map(Span::trimmed) {
            let is_starred = line.text().starts_with(['*', '∗']);
            if is_starred || line.is_empty() || line.text().starts_with('#') {
                let found = if is_starred { self.heading(&line) } else { None };
                if found.is_some() || line.is_empty() {
                    comment_lines.clear();
                    paragraph_comment = "".into();
                } else {
                    comment_lines.push(line.text().trim_start_matches(['*', '∗', '#']).trim().into());
                }
                if !matches!(heading, Some(Heading::End)) {
                    heading = found.or(heading);
                }
                continue;
            }
            if !comment_lines.is_empty() {
                paragraph_comment = std::mem::take(&mut comment_lines).join(" ").trim().into();
            }
            let own_comment = line.split_once(|character| character == '#').map(|(_, after)| after.text().into());
            let line = line.uncommented();
            match heading {
                Some(Heading::Own(section)) => {
                    let comment = own_comment.unwrap_or_else(|| paragraph_comment.clone());
                    self.entries.push(Entry { section, line, comment, includes: includes.clone() });
                }
                Some(Heading::Include) if included.insert(line.text().to_owned()) => self.include(&line),
                Some(Heading::Include) => {}
                Some(Heading::Version) if self.is_readable_version(&line) => {}
                Some(Heading::Version) => return,
                Some(Heading::End) => {
                    return self.problems.warn(line.problem("lines after `* End_of_File` are ignored"));
                }
                None if std::mem::replace(&mut has_stray_line, true) => {}
                None => self.problems.error(line.problem(format!(
                    "this line is in no section; put a heading such as `* {}` above it, or `*` before a comment",
                    self.headings[0].0
                ))),
            }
        }
    }

    fn heading(&mut self, line: &Span) -> Option<Heading<Section>> {
        let key = name_key(line.uncommented().text().trim_matches(['*', '∗', ':']));
        if let Some(&(_, _, heading)) = self.headings.iter().find(|(_, known, _)| *known == key) {
            return Some(heading);
        }
        let is_near = |known: &str| {
            let slips = 1 + known.len() / 10;
            known.len().abs_diff(key.len()) <= slips && strsim::osa_distance(known, &key) <= slips
        };
        if let Some((name, ..)) = self.headings.iter().find(|(_, known, _)| is_near(known)) {
            self.problems.warn(line.problem(format!("this is read as a comment; did you mean `* {name}`?")));
        }
        None
    }

    fn is_readable_version(&mut self, line: &Span) -> bool {
        let version = self.problems.keep(line.whole_number("the format version", 1, 1_000_000));
        let newest = self.format.newest_version;
        let newer = version.filter(|&version| version > newest);
        if let Some(version) = newer {
            let cause = format!("this file has format version {version}, and this abc2 reads {newest}; update abc2");
            self.problems.error(line.problem(cause));
        }
        newer.is_none()
    }

    fn include(&mut self, name: &Span) {
        if self.problems.is_full() {
            return;
        }
        let opened = self.file_set.open_named(name, self.format.include_folder);
        let Some(source) = self.problems.keep(opened) else { return };
        let open: Vec<&str> = self.includes.iter().chain([name]).map(|line| line.source.path.as_str()).collect();
        let cause = if let Some(start) = open.iter().position(|path| *path == source.path) {
            format!("files include each other in a cycle: {} -> {}", open[start..].join(" -> "), source.path)
        } else if open.len() > DEEPEST_INCLUDE {
            format!("includes are nested deeper than the limit of {DEEPEST_INCLUDE}")
        } else if self.seen.len() > MOST_FILES {
            format!("more files are included than the limit of {MOST_FILES}")
        } else {
            self.includes.push(name.clone());
            self.file(&source);
            self.includes.pop();
            return;
        };
        self.problems.error(name.problem(cause));
    }
}
