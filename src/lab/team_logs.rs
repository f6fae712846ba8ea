//! Picks one team's games out of any logs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use rayon::prelude::*;

use crate::soccer::gamelog::{GameLogReader, find_logs, is_there, printable};
use crate::soccer::protocol::Side;
use crate::text::suggestion;

/// Logs, each with the names of its teams.
pub(crate) struct TeamLogs(Vec<(PathBuf, [String; 2])>);

/// Reads the logs side by side. One of several that cannot be read is left out, with a warning.
pub(crate) fn read_each<Read: Send>(
    paths: &[PathBuf],
    read: impl Fn(usize) -> anyhow::Result<Read> + Sync + Send,
) -> anyhow::Result<Vec<Read>> {
    let mut all = Vec::new();
    for (path, outcome) in paths.iter().zip((0..paths.len()).into_par_iter().map(read).collect::<Vec<_>>()) {
        match outcome {
            Ok(read) => all.push(read),
            // A name that is not even a link is a slip in the command, not a bad log.
            Err(error) if paths.len() == 1 || !is_there(path) => return Err(error),
            Err(error) => tracing::warn!("{}; it is left out", printable(&error.to_string())),
        }
    }
    ensure!(!all.is_empty(), "none of the logs can be read");
    Ok(all)
}

fn names_in(log: &Path) -> anyhow::Result<[String; 2]> {
    let (mut reader, mut names) = (GameLogReader::open(log)?, <[String; 2]>::default());
    while names.iter().any(String::is_empty)
        && let Some(frame) = reader.next_frame()?
    {
        names.clone_from(&frame.names);
    }
    Ok(names)
}

impl TeamLogs {
    /// `places` are logs, archives and folders of them.
    pub(crate) fn find(places: Vec<PathBuf>) -> anyhow::Result<Self> {
        let paths = find_logs(places)?;
        let found = Self(read_each(&paths, |index| Ok((paths[index].clone(), names_in(&paths[index])?)))?);
        ensure!(!found.names().is_empty(), "none of the logs shows a team");
        Ok(found)
    }

    /// Fit to be printed.
    pub(crate) fn names(&self) -> Vec<String> {
        let names = self.0.iter().flat_map(|(_, names)| names).filter(|name| !name.is_empty());
        BTreeSet::from_iter(names.map(|name| printable(name))).into_iter().collect()
    }

    /// What `read` makes of each log that has the team, and of the team's side in it.
    pub(crate) fn read<Read: Send>(
        &self,
        team: &str,
        read: impl Fn(&Path, Side) -> anyhow::Result<Read> + Sync + Send,
    ) -> anyhow::Result<Vec<Read>> {
        let side = |names: &[String; 2]| Side::BOTH.into_iter().find(|side| names[side.index()] == team);
        let (paths, sides): (Vec<PathBuf>, Vec<Side>) =
            self.0.iter().filter_map(|(path, names)| Some((path.clone(), side(names)?))).unzip();
        let names = self.names();
        let hint = suggestion(team, names.iter().map(String::as_str));
        ensure!(!paths.is_empty(), "no log has a team called `{}`, only {}{hint}", printable(team), names.join(", "));
        read_each(&paths, |index| read(&paths[index], sides[index]))
    }
}
