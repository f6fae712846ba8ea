//! Which game number stands for which two teams. The draw only grows, so a stored game never changes its meaning,
//! whichever teams come, go or are edited.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{GameResult, Meeting, Member};
use crate::lab::entrant::safe_name;
use crate::lab::runner::store::{read_json, write_json};
use crate::lab::trial::derived_seed;
use crate::soccer::gamelog::printable;

pub(super) const FILE: &str = "draw.json";

/// One version of one team.
#[derive(Debug, Serialize, Deserialize)]
struct Entry {
    folder: String,
    fingerprint: String,
    /// On the server.
    name: String,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Draw {
    entries: Vec<Entry>,
    /// Two entries each. Tie `n`, from 0, holds games `2n + 1` and `2n + 2`, between which the sides swap.
    ties: Vec<[usize; 2]>,
}

impl Draw {
    pub(super) fn read(folder: &Path) -> anyhow::Result<Self> {
        Ok(read_json(&folder.join(FILE))?.unwrap_or_default())
    }

    pub(super) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        write_json(&folder.join(FILE), self)
    }

    /// Takes each changed member for the last version of it that played. Another build has another built-in team, so
    /// every team that leans on that has changed. Tells which they are.
    pub(super) fn recall(&self, members: &mut [Member]) -> Vec<String> {
        let mut news = Vec::new();
        for member in members {
            let (folder, Ok(entrant)) = (member.folder.to_string_lossy(), &mut member.entrant) else { continue };
            let has_moved = self.entries.iter().all(|entry| entry.folder != folder);
            let is_namesake = |entry: &Entry| Path::new(&entry.folder).file_name() == member.folder.file_name();
            let mut versions =
                self.entries.iter().filter(|entry| entry.folder == folder || (has_moved && is_namesake(entry)));
            if versions.clone().all(|entry| entry.fingerprint != entrant.fingerprint)
                && let Some(last) = versions.next_back()
            {
                news.push(format!("warning: the games of {} are of another version of it", member.label));
                Arc::make_mut(entrant).fingerprint.clone_from(&last.fingerprint);
            }
        }
        news
    }

    /// Gives each member that can play its entry and its name on the server. Also tells what has changed.
    pub(super) fn enter(&mut self, members: &mut [Member]) -> (Vec<Option<usize>>, Vec<String>) {
        let folders: Vec<String> = members.iter().map(|member| member.folder.to_string_lossy().into_owned()).collect();
        let mut places = self.recognise(members, &folders);
        for (place, folder) in places.iter().zip(&folders) {
            if let Some(before) = place.map(|place| self.entries[place].folder.clone()) {
                let versions = self.entries.iter_mut().filter(|entry| entry.folder == before);
                versions.for_each(|entry| entry.folder.clone_from(folder));
            }
        }
        let gone = self.entries.iter().map(|entry| &entry.folder).filter(|folder| !folders.contains(folder));
        let gone: BTreeSet<_> = gone.map(|folder| printable(folder)).collect();
        let mut news: Vec<String> =
            gone.iter().map(|folder| format!("{folder} is left out, so its games are kept but not counted")).collect();

        for (index, member) in members.iter_mut().enumerate() {
            let Ok(entrant) = &mut member.entrant else { continue };
            if places[index].is_none() {
                let (folder, entries) = (&folders[index], &self.entries);
                let in_use: Vec<&str> = places.iter().flatten().map(|place| entries[*place].name.as_str()).collect();
                let earlier = entries.iter().rfind(|entry| entry.folder == *folder && !in_use.contains(&&*entry.name));
                let name = if let Some(earlier) = earlier {
                    news.push(format!("{} has changed, so it plays its games anew", member.label));
                    earlier.name.clone()
                } else {
                    let taken: Vec<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
                    (**entrant).clone().named_apart_from(&taken).name
                };
                places[index] = Some(entries.len());
                self.entries.push(Entry { folder: folder.clone(), fingerprint: entrant.fingerprint.clone(), name });
            }
            if let Some(place) = places[index] {
                Arc::make_mut(entrant).name = safe_name(&self.entries[place].name);
            }
        }
        (places, news)
    }

    /// A member is an entry with the same files, in the same folder or else in one of the same name that has moved.
    fn recognise(&self, members: &[Member], folders: &[String]) -> Vec<Option<usize>> {
        let mut places: Vec<Option<usize>> = vec![None; members.len()];
        for has_moved in [false, true] {
            for (index, member) in members.iter().enumerate() {
                let (Ok(entrant), None) = (&member.entrant, places[index]) else { continue };
                let is_free =
                    |entry: &Entry| places.iter().flatten().all(|used| self.entries[*used].name != entry.name);
                let is_there = |entry: &Entry| match has_moved {
                    false => entry.folder == folders[index],
                    true => {
                        !folders.contains(&entry.folder)
                            && Path::new(&entry.folder).file_name() == Path::new(&folders[index]).file_name()
                    }
                };
                let fits = |entry| is_free(entry) && is_there(entry) && entry.fingerprint == entrant.fingerprint;
                places[index] = self.entries.iter().position(fits);
            }
        }
        places
    }

    /// Every game of the league, round by round, so that a league that is stopped early is still even.
    pub(super) fn meetings(
        &mut self,
        members: &[Member],
        entries: &[Option<usize>],
        games: u64,
        league_seed: u64,
    ) -> Vec<Meeting> {
        let mut known: HashMap<[usize; 2], Vec<usize>> = HashMap::new();
        self.ties.iter().enumerate().for_each(|(tie, pair)| known.entry(*pair).or_default().push(tie));
        let count = members.len();
        let pairings = (1..count).flat_map(|gap| (gap..count).map(move |last| [last - gap, last]));
        let mut meetings = Vec::new();
        for (round, mut teams) in (0..games).flat_map(|round| pairings.clone().map(move |teams| (round, teams))) {
            let (Some(one), Some(other)) = (entries[teams[0]], entries[teams[1]]) else {
                let outcome = GameResult::Forfeited(teams.map(|team| members[team].entrant.clone().err()));
                meetings.push(Meeting { number: None, seed: 0, teams, outcome, replay: None });
                continue;
            };
            // Sides and seeds follow from the names, so the order of the command line plays no part.
            let mut names = [one, other].map(|entry| self.entries[entry].name.as_str());
            let mut pair = [one, other];
            let is_in_order = names.is_sorted();
            names.sort_unstable();
            let purpose = format!("league {}", names.join(" "));
            if is_in_order != derived_seed(league_seed, &purpose, 0).is_multiple_of(2) {
                teams.reverse();
                pair.reverse();
            }
            let ties = known.entry(pair).or_default();
            let leg = (round / 2) as usize;
            if ties.len() == leg {
                ties.push(self.ties.len());
                self.ties.push(pair);
            }
            let (number, seed) = (2 * ties[leg] as u64 + 1 + round % 2, derived_seed(league_seed, &purpose, round + 1));
            meetings.push(Meeting { number: Some(number), seed, teams, outcome: GameResult::Unplayed, replay: None });
        }
        meetings
    }
}
