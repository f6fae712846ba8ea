//! The sections of roles and of centroid rules, for warnings about which line overrides which.

use crate::text::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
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

pub(super) const ROLE: Format<Section> = Format {
    headings: &[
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
    headings: &[("Inputs", Section::Inputs), ("Outputs", Section::Outputs), ("Rules", Section::Rules)],
    include_folder: "heuristics",
    newest_version: 1,
};
