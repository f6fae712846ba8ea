//! The lines of a file and of all that it includes, each with the chain of includes that led to it.

use std::collections::HashSet;
use std::sync::Arc;

use crate::text::{FileSet, Format, Problems, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Include,
    Identity,
    Number,
    Skills,
    InitialSkills,
    TeamMates,
    Heuristics,
    Parameters,
    Formations,
    Inputs,
    Outputs,
    Rules,
}

/// `Include` is a section like any other here, so that the outline can follow it by itself.
pub(super) const ROLE: Format<Section> = Format {
    headings: &[
        ("Include", Section::Include),
        ("Includes", Section::Include),
        ("Initial parameters", Section::Identity),
        ("Number", Section::Number),
        ("Shirt number", Section::Number),
        ("Skills", Section::Skills),
        ("Initial Skill", Section::InitialSkills),
        ("Initial Skills", Section::InitialSkills),
        ("Skills of team-mates", Section::TeamMates),
        ("Skills of teammates", Section::TeamMates),
        ("Heuristic definition", Section::Heuristics),
        ("Parameters", Section::Parameters),
        ("Formations", Section::Formations),
    ],
    include_folder: "players/shared",
    newest_version: crate::engines::agenda::ADL_VERSION,
};

pub(super) const RULES: Format<Section> = Format {
    headings: &[
        ("Include", Section::Include),
        ("Includes", Section::Include),
        ("Inputs", Section::Inputs),
        ("Outputs", Section::Outputs),
        ("Rules", Section::Rules),
    ],
    include_folder: "heuristics",
    newest_version: 1,
};

#[derive(Clone)]
pub(super) struct Line {
    pub(super) section: Section,
    pub(super) span: Span,
    /// The include lines that led here, the outermost first.
    pub(super) chain: Arc<[Span]>,
}

impl Line {
    /// The line of `other`'s file by which this line's file came to be read.
    pub(super) fn include_in_file_of(&self, other: &Self) -> Option<&Span> {
        self.chain.iter().find(|include| include.is_in_file_of(&other.span))
    }
}

/// The files have been read once without an error, so their includes end.
pub(super) fn read(format: &Format<Section>, sources: &[Arc<Source>], file_set: &mut FileSet) -> Vec<Line> {
    let mut reader = Reader { format, file_set, seen: HashSet::new(), lines: Vec::new() };
    sources.iter().for_each(|source| reader.file(source, [].into()));
    reader.lines
}

struct Reader<'a> {
    format: &'a Format<'a, Section>,
    file_set: &'a mut FileSet,
    seen: HashSet<String>,
    lines: Vec<Line>,
}

impl Reader<'_> {
    fn file(&mut self, source: &Arc<Source>, chain: Arc<[Span]>) {
        if !self.seen.insert(source.path.clone()) {
            return;
        }
        for entry in self.format.read(std::slice::from_ref(source), self.file_set, &mut Problems::default()) {
            if entry.section != Section::Include {
                self.lines.push(Line { section: entry.section, span: entry.line, chain: chain.clone() });
            } else if let Ok(included) = self.file_set.open_named(&entry.line, self.format.include_folder) {
                self.file(&included, chain.iter().cloned().chain([entry.line]).collect());
            }
        }
    }
}
