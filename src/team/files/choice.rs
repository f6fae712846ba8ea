use std::fmt;
use std::path::{Path, PathBuf};

use super::is_team_folder;

/// Which of our teams a command line's `TEAM` means. Its `Display` says which was taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Builtin,
    /// A team folder, or a single ADL file.
    Path(PathBuf),
}

impl Choice {
    /// Left out, it is the current folder if that is a team folder, else the built-in team.
    pub(crate) fn resolve(argument: Option<&Path>) -> Self {
        match argument {
            Some(path) if path.as_os_str() == "builtin" => Self::Builtin,
            Some(path) => Self::Path(path.into()),
            None if is_team_folder(Path::new(".")) => Self::Path(".".into()),
            None => Self::Builtin,
        }
    }

    /// The `TEAM` argument that makes the same choice in a child process.
    pub(crate) fn argument(&self) -> &Path {
        match self {
            Self::Builtin => Path::new("builtin"),
            Self::Path(path) => path,
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Builtin => write!(formatter, "the built-in team"),
            Self::Path(path) if path == Path::new(".") => write!(formatter, "the team in the current folder"),
            Self::Path(path) => write!(formatter, "the team in {}", path.display()),
        }
    }
}
