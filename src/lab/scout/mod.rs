//! Scouts a team from its logs: findings, a drill for each dangerous attack, and a double to spar with.

mod double;
mod finding;
mod game;
mod habit;
mod plane;
mod posts;
mod shapes;
mod stretch;
mod summary;
#[cfg(test)]
mod tests;
mod traits;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::ensure;
use serde_json::json;

use super::drill::Drill;
use super::programme::digest;
use super::runner::Experiment;
use super::runner::store::write_json;
use super::team_output::TeamOutput;
use super::{Programme, Runner, TeamLogs};
use crate::soccer::gamelog::{Attack, Danger};
use crate::soccer::geometry::Vector;
use crate::team::files::{Files, FormationSlot, LAYER_FILE, Team};
use double::Sparring;
pub(crate) use double::{Comparison, Likeness};
pub(crate) use finding::Finding;
pub(crate) use game::{Game, Restart};
pub(crate) use habit::Profile;

/// The parts of a scouting's folder.
pub(crate) const MANIFEST_FILE: &str = "scout.json";
pub(crate) const DOUBLE_FOLDER: &str = "double";
pub(crate) const DRILL_FOLDER: &str = "drills";
const PROFILE_FILE: &str = "habits.json";
const SUMMARY_FILE: &str = "summary.json";
const WORKINGS: &str = "fitting";

const LEADING_FINDINGS: usize = 6;
/// A player that is away from its post in one of so many stances is worth a word.
const STANCES_FOR_EACH_AWAY: usize = 5;
/// Unless other logs are given for that, one in so many is kept from the double, to judge it on.
const LOGS_FOR_EACH_UNSEEN: usize = 4;

pub(crate) struct Scouting {
    pub(crate) name: String,
    pub(crate) logs: TeamLogs,
    pub(crate) unseen: Option<TeamLogs>,
    pub(crate) usual: Profile,
}

pub(crate) struct Scouted {
    pub(crate) games: Vec<Game>,
    pub(crate) profile: Profile,
    pub(crate) usual: Profile,
    findings: Vec<Finding>,
    /// A layer with the fitted formations.
    outline: Team,
    pub(crate) has_double: bool,
    pub(crate) likeness: Option<Likeness>,
}

/// The sole use of a scouting's folder.
pub(crate) struct Dossier<'a> {
    experiment: Experiment<'a>,
    /// The games that were given for judging the double.
    unseen: Vec<Game>,
}

impl Scouting {
    /// Also gives the games that the double is only judged on.
    pub(crate) fn read(self) -> anyhow::Result<(Scouted, Vec<Game>)> {
        let team = habit::asking_team("")?;
        let reader = game::Reader { questionnaire: habit::questionnaire(&team)?, team, usual: &self.usual };
        let mut digests = BTreeSet::new();
        let mut read = |logs: &TeamLogs| {
            let mut games = logs.read(&self.name, |log, side| reader.read(log, side))?;
            games.retain(|game| {
                let is_new = digests.insert(game.digest.clone());
                if !is_new {
                    tracing::warn!("{} shows the same game as another log; it is left out", game.log.display());
                }
                is_new
            });
            ensure!(!games.is_empty(), "the logs for judging the double are all among those that it is fitted to");
            anyhow::Ok(games)
        };
        let (mut games, unseen) = (read(&self.logs)?, self.unseen.as_ref().map(read).transpose()?.unwrap_or_default());
        posts::assign(games.iter_mut().map(|game| &mut game.stances));
        let all: Vec<&Game> = games.iter().collect();
        let (profile, outline) =
            (Profile::of(&self.name, &all), Team::from_files(&double::outline(&self.name, &all)?)?);
        let findings = finding::findings(&profile, &self.usual, &games);
        Ok((
            Scouted { games, profile, usual: self.usual, findings, outline, has_double: false, likeness: None },
            unseen,
        ))
    }
}

impl Dossier<'_> {
    /// Plays so many `games` of the `programme`, and writes the double, whose files it gives.
    pub(crate) fn fit_double(&self, scouted: &mut Scouted, programme: &Programme, games: u64) -> anyhow::Result<Files> {
        let (experiment, mut seen) = (&self.experiment, Vec::from_iter(&scouted.games));
        let is_split = seen.len() > 1 && self.unseen.is_empty();
        let held_back = if is_split { (seen.len() / LOGS_FOR_EACH_UNSEEN).max(1) } else { 0 };
        let unseen: Vec<&Game> = seen.split_off(seen.len() - held_back).into_iter().chain(&self.unseen).collect();
        let sparring = Sparring { experiment, programme, games, usual: &scouted.usual };
        let (files, likeness) = sparring.fit(&scouted.profile.team, &seen, &unseen)?;
        TeamOutput::new(experiment.folder, WORKINGS).moved_to(&experiment.folder.join(DOUBLE_FOLDER)).write(&files)?;
        (scouted.has_double, scouted.likeness) = (true, likeness);
        write_json(&experiment.folder.join(SUMMARY_FILE), &scouted.to_json()).map(|()| files)
    }
}

fn digests(games: &[Game]) -> String {
    digest(&games.iter().map(|game| &game.digest).collect::<Vec<_>>())
}

impl Scouted {
    /// It changes with the logs, and with the team that is meant.
    pub(super) fn digest(&self) -> String {
        digest(&(&self.profile.team, digests(&self.games)))
    }

    /// In each, the other team defends. Those that ended in a goal come first.
    pub(super) fn drills_of_its_attacks(&self) -> anyhow::Result<Vec<Drill>> {
        let mut own: Vec<_> =
            self.attacks().filter(|(game, attack, _)| attack.side == self.games[*game].side).collect();
        own.sort_by_key(|(_, attack, _)| attack.danger != Danger::Goal);
        own.into_iter()
            .map(|(game, attack, text)| Ok(Drill::from_text(&self.drill_file(game, attack), text)?.0))
            .collect()
    }

    /// Takes a new folder, or that of the same logs, and writes the drills and the figures.
    pub(crate) fn open<'a>(
        &self,
        runner: &'a Runner,
        folder: &'a Path,
        unseen: Vec<Game>,
    ) -> anyhow::Result<Dossier<'a>> {
        let manifest =
            json!({ "name": self.profile.team, "scouted_logs": digests(&self.games), "unseen_logs": digests(&unseen) });
        let experiment = runner.open(folder, MANIFEST_FILE, manifest)?;
        TeamOutput::new(folder, WORKINGS).write(&self.files())?;
        write_json(&folder.join(PROFILE_FILE), &self.profile)?;
        write_json(&folder.join(SUMMARY_FILE), &self.to_json())?;
        Ok(Dossier { experiment, unseen })
    }

    /// The handful that a report starts with, each on a topic of its own, and the rest.
    pub(crate) fn leading_and_further(&self) -> (&[Finding], &[Finding]) {
        self.findings.split_at(self.findings.iter().take(LEADING_FINDINGS).take_while(|it| !it.is_echo).count())
    }

    /// Those of both teams, each with its game's place among the logs and its drill's text.
    pub(crate) fn attacks(&self) -> impl Iterator<Item = (usize, &Attack, &str)> {
        let games = self.games.iter().enumerate();
        games.flat_map(|(index, game)| game.attacks.iter().map(move |(attack, text)| (index, attack, text.as_str())))
    }

    pub(crate) fn drill_folder(&self, game: usize, attack: &Attack) -> String {
        let whose = if attack.side == self.games[game].side { "attacks" } else { "conceded" };
        format!("{DRILL_FOLDER}/{whose}/{}", attack.kind.word())
    }

    pub(crate) fn drill_file(&self, game: usize, attack: &Attack) -> String {
        let (folder, time, danger) = (self.drill_folder(game, attack), attack.start.time, attack.danger.word());
        format!("{folder}/{}-{time:04}-{danger}.drill", game + 1)
    }

    /// The drills, and the terms with which a finding can be counted again.
    fn files(&self) -> Files {
        let drills = self.attacks().map(|(game, attack, text)| (self.drill_file(game, attack), text.to_owned()));
        drills.chain([(format!("terms/{LAYER_FILE}"), habit::TERMS.to_owned())]).collect()
    }

    /// Where the eleven stand for this place of the ball.
    pub(crate) fn homes(&self, slot: FormationSlot, ball: Vector) -> Option<[Vector; 11]> {
        Some(self.outline.role(11).formation(slot)?.positions(ball))
    }

    /// The shirts that often hold another's post.
    pub(crate) fn rovers(&self) -> Vec<u8> {
        let stances = self.games.iter().flat_map(|game| &game.stances);
        let is_rover = |number: &u8| {
            let shirt = usize::from(*number) - 1;
            stances.clone().filter(|stance| stance.posts[shirt] != shirt).count() * STANCES_FOR_EACH_AWAY
                > stances.clone().count()
        };
        (2..=11).filter(is_rover).collect()
    }

    /// By post, the mean place while the team has the ball.
    pub(crate) fn attacking_places(&self) -> [Option<Vector>; 11] {
        posts::middles(self.games.iter().flat_map(|game| &game.stances), FormationSlot::Attack)
    }
}
