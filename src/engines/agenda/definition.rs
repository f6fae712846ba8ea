use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::adl::{self, Declaration, Identity, Page};
use super::{Binding, Error, Names};
use crate::engines::fuzzy::Rules;
use crate::text::{Entry, FileSet, Format, Problem, Problems, Source, Span, name_key};

pub(crate) const ADL_VERSION: i32 = 2;

/// In the yellow pages, every team-mate.
const EVERYONE: &str = "everyone";

const MOST_LINES: usize = 5000;
const MOST_TEAM_MATES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Section {
    Identity,
    Skills,
    InitialSkill,
    TeamMates,
    Heuristics,
    /// One that the program adds, by its heading.
    Extra(&'static str),
}

const HEADINGS: [(&str, Section); 7] = [
    ("Initial parameters", Section::Identity),
    ("Skills", Section::Skills),
    ("Initial Skill", Section::InitialSkill),
    ("Initial Skills", Section::InitialSkill),
    ("Skills of team-mates", Section::TeamMates),
    ("Skills of teammates", Section::TeamMates),
    ("Heuristic definition", Section::Heuristics),
];

/// An agent as an ADL file and its rules describe it.
#[derive(Clone, Debug)]
pub struct Definition {
    identity: Identity,
    /// Each before those that it needs.
    pub(crate) skills: Vec<Declaration>,
    pub(crate) initial_skills: Vec<usize>,
    pub(crate) yellow_pages: Vec<Page>,
    pub(crate) binding: Arc<Binding>,
    /// The rule files that the program reads for itself.
    pub(crate) other_rule_files: Vec<Arc<Source>>,
}

impl Definition {
    /// Reads an ADL file and all that it names. `skills` and `inputs` are the names that the program provides.
    pub fn load(file: impl AsRef<Path>, skills: &[&str], inputs: &[&str]) -> Result<Self, Error> {
        let (file_set, path) = FileSet::around(file.as_ref(), &["players"]);
        Self::from_file_set(file_set, &path, skills, inputs)
    }

    /// As [`load`](Self::load), from pairs of a file's name and its text. `name` is that of the ADL file.
    pub fn from_files(name: &str, files: &[(&str, &str)], skills: &[&str], inputs: &[&str]) -> Result<Self, Error> {
        Self::from_file_set(FileSet::in_memory("", files.iter().copied()), name, skills, inputs)
    }

    fn from_file_set(mut file_set: FileSet, path: &str, skills: &[&str], inputs: &[&str]) -> Result<Self, Error> {
        let names = |kind, names: &[&str]| Names::new(kind, names.iter().map(|&name| [name]));
        let mut problems = Problems::default();
        let mut reader = Reader::new(names("skill", skills), names("input", inputs), |_| false);
        let source = file_set.open(path)?;
        let entries = read_entries(&source, &[], &mut file_set, &mut problems);
        let (definition, _) = reader.read(&source, entries, &mut file_set, &mut problems);
        Ok(problems.finish(definition)?.0)
    }

    /// The agent's name.
    pub fn name(&self) -> &str {
        &self.identity.name
    }

    /// The initial x and y.
    pub fn position(&self) -> [f64; 2] {
        [self.identity.numbers[0], self.identity.numbers[1]]
    }

    /// The initial orientation, as written.
    pub fn orientation(&self) -> f64 {
        self.identity.numbers[2]
    }

    /// How near its position the agent counts as being there.
    pub fn tolerance(&self) -> f64 {
        self.identity.numbers[3]
    }

    /// The agent's heuristics.
    pub fn rules(&self) -> &Rules {
        &self.binding.rules
    }

    /// The same agent with more lines under `* Skills`. A line without needs keeps those that the skill had, and a
    /// skill that is new and that none needs is always on the agenda.
    pub(crate) fn with_skills(&self, lines: &[Span], names: &Names, problems: &mut Problems) -> Self {
        let mut skills: Vec<Declaration> = self.skills.iter().rev().cloned().collect();
        let mut added = Vec::new();
        for new in lines.iter().filter_map(|line| adl::declaration(line, names, problems)) {
            match skills.iter_mut().find(|old| old.skill == new.skill) {
                Some(old) if new.needs.is_empty() => old.priority = new.priority,
                Some(old) => *old = new,
                None => {
                    added.push(new.skill);
                    skills.push(new);
                }
            }
        }
        added.retain(|skill| !skills.iter().flat_map(|other| &other.needs).any(|(need, _)| need == skill));
        let initial_skills = [&self.initial_skills[..], &added].concat();
        Self { skills: adl::goals_first(&skills, problems), initial_skills, ..self.clone() }
    }

    /// A problem at the line that names the agent and places it.
    pub(crate) fn problem(&self, cause: String) -> Problem {
        self.identity.line.problem(cause)
    }
}

/// Reads ADL files. Agents that name the same rule files share one copy of them.
pub(crate) struct Reader {
    skills: Names,
    inputs: Names,
    bindings: HashMap<Vec<String>, Arc<Binding>>,
    /// Tells by its path a rule file that the program reads for itself.
    is_other: fn(&str) -> bool,
}

impl Reader {
    pub(crate) fn new(skills: Names, inputs: Names, is_other: fn(&str) -> bool) -> Self {
        Self { skills, inputs, bindings: HashMap::new(), is_other }
    }

    /// The definition in `entries`, and those again for the program's own sections, unless there are too many.
    pub(crate) fn read(
        &mut self,
        source: &Source,
        entries: Vec<Entry<Section>>,
        file_set: &mut FileSet,
        problems: &mut Problems,
    ) -> (Option<Definition>, Vec<Entry<Section>>) {
        if let Some(entry) = entries.get(MOST_LINES) {
            problems.error(entry.line.problem(format!("an agent has more lines than the limit of {MOST_LINES}")));
            return (None, Vec::new());
        }
        let lines = |section| lines_of(&entries, section);
        for (name, section) in [HEADINGS[0], HEADINGS[1], HEADINGS[2]] {
            if lines(section).is_empty() {
                problems.error(source.problem(format!("the section `* {name}` is missing or empty")));
            }
        }
        let identities = lines(Section::Identity);
        if let [.., one, other] = &identities[..]
            && one.is_in_file_of(other)
        {
            problems
                .error(other.problem("`* Initial parameters` takes one line; is a heading missing above this one?"));
        }
        let identity =
            identities.iter().map(|line| problems.keep(adl::identity(line))).fold(None, |old, new| new.or(old));
        let skills = self.skills(&lines(Section::Skills), problems);
        let initial_skills = self.initial_skills(&lines(Section::InitialSkill), &skills, problems);
        let yellow_pages = self.yellow_pages(&lines(Section::TeamMates), problems);
        let sources = file_set.open_all(of_last_file(&lines(Section::Heuristics)), "heuristics", problems);
        let (other_rule_files, sources): (Vec<_>, Vec<_>) =
            sources.into_iter().partition(|source| (self.is_other)(&source.path));
        let binding = self.heuristics(&sources, file_set, problems);
        let definition = identity.map(|identity| Definition {
            identity,
            skills,
            initial_skills,
            yellow_pages,
            binding,
            other_rule_files,
        });
        (definition, entries)
    }

    fn skills(&self, lines: &[Span], problems: &mut Problems) -> Vec<Declaration> {
        let mut declarations: Vec<Declaration> = Vec::new();
        for line in lines {
            let Some(new) = adl::declaration(line, &self.skills, problems) else { continue };
            match declarations.iter_mut().find(|old| old.skill == new.skill) {
                Some(old) => {
                    problems.warn_if_repeated(&old.name, &new.name);
                    *old = new;
                }
                None => declarations.push(new),
            }
        }
        adl::goals_first(&declarations, problems)
    }

    fn initial_skills(&self, lines: &[Span], declared: &[Declaration], problems: &mut Problems) -> Vec<usize> {
        let words: Vec<Span> = of_last_file(lines).flat_map(Span::list).collect();
        let initial = adl::skill_list(&words, &self.skills, problems);
        for (_, name) in initial.iter().filter(|(skill, _)| declared.iter().all(|other| other.skill != *skill)) {
            problems.error(adl::undeclared(name));
        }
        initial.into_iter().map(|(skill, _)| skill).collect()
    }

    fn yellow_pages(&self, lines: &[Span], problems: &mut Problems) -> Vec<Page> {
        let mut by_name = BTreeMap::new();
        for line in lines {
            for page in adl::pages(line, &self.skills, problems) {
                let name = page.name.clone();
                if by_name.len() == MOST_TEAM_MATES {
                    problems.error(name.problem(format!("more team-mates than the limit of {MOST_TEAM_MATES}")));
                    return Vec::new();
                }
                if let Some(old) = by_name.insert(name.key(), page) {
                    problems.warn_if_repeated(&old.name, &name);
                }
            }
        }
        by_name.into_values().collect()
    }

    fn heuristics(&mut self, sources: &[Arc<Source>], file_set: &mut FileSet, problems: &mut Problems) -> Arc<Binding> {
        let paths = sources.iter().map(|source| source.path.clone()).collect();
        let binding = self.bindings.entry(paths).or_insert_with(|| {
            Arc::new(Binding::new(Rules::read(sources, file_set, problems), &self.skills, &self.inputs, problems))
        });
        binding.clone()
    }
}

impl Page {
    /// Whether this is about the agent with that number and name.
    pub(crate) fn is_about(&self, number: u8, name: &str) -> bool {
        let key = self.name.key();
        key == EVERYONE || key == name_key(name) || key.parse() == Ok(number)
    }
}

/// The lines of an ADL file and of those that it includes. The program may add sections of its own.
pub(crate) fn read_entries(
    source: &Arc<Source>,
    extra_headings: &[&'static str],
    file_set: &mut FileSet,
    problems: &mut Problems,
) -> Vec<Entry<Section>> {
    let extras = extra_headings.iter().map(|&name| (name, Section::Extra(name)));
    let headings: Vec<_> = HEADINGS.into_iter().chain(extras).collect();
    let format = Format { headings: &headings, include_folder: "players/shared", newest_version: ADL_VERSION };
    format.read(std::slice::from_ref(source), file_set, problems)
}

pub(crate) fn lines_of(entries: &[Entry<Section>], section: Section) -> Vec<Span> {
    entries.iter().filter(|entry| entry.section == section).map(|entry| entry.line.clone()).collect()
}

/// A list in a later file replaces that of an earlier one.
fn of_last_file(lines: &[Span]) -> impl Iterator<Item = &Span> {
    lines.iter().filter(|line| lines.last().is_some_and(|last| last.is_in_file_of(line)))
}
