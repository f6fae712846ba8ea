//! A layer that plays like the scouted team, and how near it comes on logs that it did not see.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use anyhow::{Context, ensure};

use super::Game;
use super::finding::findings;
use super::habit::{Figure, HABITS, Habit, Profile, asking_team, habit_called};
use super::posts::{Straying, middles, straying};
use super::shapes;
use super::traits::{Trait, traits_for};
use crate::lab::runner::{Experiment, Stage};
use crate::lab::trial::derived_seed;
use crate::lab::{Entrant, Programme};
use crate::soccer::gamelog::printable;
use crate::team::files::{Files, FormationSlot, LAYER_FILE, Team};
use crate::team::skills::settings::LINE;
use crate::team::skills::vocabulary;

/// The habits by which a double is judged.
const MEASURES: [&str; 10] = [
    "goals",
    "goals against",
    "shots",
    "shots against",
    "possession",
    "territory",
    "passes",
    "pass length",
    "back line",
    "press",
];
const ROUND_GAMES: u64 = 4;
/// One in so many games is kept for judging the result.
const GAMES_FOR_EACH_JUDGING: u64 = 6;

const HEAD: &str = "
* Extends
builtin

* Remove
* The built-in team changes its shape late in a match.
game.tactics
";
const KEEP_THE_SHAPE: &str = "
* Rules
* The formations already show how it moves up and spreads out.
Keep_The_Shape: always => Line_Height is 0 & Width is 1
";

/// One figure of the real team, beside its double's and the usual one.
pub(crate) struct Comparison {
    pub(crate) habit: &'static Habit,
    pub(crate) real: Figure,
    pub(crate) double: Figure,
    pub(crate) usual: Figure,
}

impl Comparison {
    pub(crate) fn is_nearer(&self) -> bool {
        (self.double.mean - self.real.mean).abs() < (self.usual.mean - self.real.mean).abs()
    }
}

/// How near a double comes to the team in logs that it was not fitted to.
pub(crate) struct Likeness {
    /// How many logs it was fitted to, and how many it is judged on.
    pub(crate) logs: [usize; 2],
    /// A shirt, against the double's formations and against the built-in ones.
    pub(crate) places: Vec<(u8, [Straying; 2])>,
    pub(crate) measures: Vec<Comparison>,
}

/// A layer with the formations of these games and the roles that go with them, but no rules yet.
pub(super) fn outline(name: &str, games: &[&Game]) -> anyhow::Result<Files> {
    let (builtin, stances) = (Team::builtin()?, games.iter().flat_map(|game| &game.stances));
    let title =
        format!("* A double of {:.100}, which `abc2 scout` fitted to {} of its logs.", printable(name), games.len());
    let (mut files, mut layer) = (Files::new(), format!("{title}\n{HEAD}\n* Formations\n"));
    for fitted in shapes::fit(stances.clone(), &builtin) {
        let (slot, file) = (fitted.slot.name(), format!("{}.conf", fitted.slot.name().replace('_', "-")));
        writeln!(layer, "{slot:<16} {file}")?;
        files.insert(format!("formations/{file}"), fitted.text());
    }
    files.insert(LAYER_FILE.into(), layer + &recasting(&builtin, games) + KEEP_THE_SHAPE);
    Ok(files)
}

/// Gives a shirt that plays in another line than the built-in team's the parameters of the nearest role in that line.
fn recasting(builtin: &Team, games: &[&Game]) -> String {
    let places = middles(games.iter().flat_map(|game| &game.stances), FormationSlot::Defence);
    let Some(homes) = builtin.role(11).formation(FormationSlot::Defence).map(|it| it.positions(Default::default()))
    else {
        return String::new();
    };
    // A line is a matter of depth within the team, however deep or compact the whole team is.
    let depths = |along: [Option<f64>; 11]| {
        let outfield = along[1..].iter().flatten();
        let (back, front) = outfield.fold((f64::MAX, f64::MIN), |(back, front), x| (back.min(*x), front.max(*x)));
        along.map(|x| Some((x? - back) / (front - back).max(1.0)))
    };
    let (own, usual) = (depths(places.map(|place| Some(place?.x))), depths(homes.map(|home| Some(home.x))));
    let mut text = String::new();
    for (seat, role) in builtin.roles().iter().enumerate().skip(1) {
        let gap = |other: &usize| own[seat].zip(usual[*other]).map_or(f64::MAX, |(own, usual)| (own - usual).abs());
        let nearest = [seat].into_iter().chain(1..11).min_by(|one, other| gap(one).total_cmp(&gap(other)));
        let model = &builtin.roles()[nearest.unwrap_or(seat)];
        if model.parameters()[&LINE] != role.parameters()[&LINE] {
            text += &format!("* Number {} plays as a {} does.\n", role.number(), model.name());
            let values = model.parameters().0.iter().zip(&role.parameters().0);
            for (term, (value, _)) in vocabulary().parameters.iter().zip(values).filter(|(_, (new, old))| new != old) {
                text += &format!("{}: {} {value}\n", role.number(), term.name);
            }
        }
    }
    if text.is_empty() { text } else { format!("\n* Parameters\n{text}") }
}

/// Plays candidates against the opponent of the logs.
pub(super) struct Sparring<'a> {
    pub(super) experiment: &'a Experiment<'a>,
    pub(super) programme: &'a Programme,
    /// In all.
    pub(super) games: u64,
    pub(super) usual: &'a Profile,
}

impl Sparring<'_> {
    /// The double's files, and with `unseen` games its likeness.
    pub(super) fn fit(
        &self,
        name: &str,
        seen: &[&Game],
        unseen: &[&Game],
    ) -> anyhow::Result<(Files, Option<Likeness>)> {
        let (profile, outline) = (Profile::of(name, seen), outline(name, seen)?);
        let mut traits = traits_for(&profile, &findings(&profile, self.usual, &[]));
        let habits = BTreeSet::from_iter(traits.iter().map(|it| it.habit).chain(MEASURES.map(habit_called)));
        let habits = Vec::from_iter(habits);
        let with_rules = |traits: &[Trait]| {
            let mut files = outline.clone();
            files.entry(LAYER_FILE.into()).or_default().extend(traits.iter().filter_map(Trait::text));
            files
        };
        let fitting =
            if unseen.is_empty() { self.games } else { self.games - self.games.div_ceil(GAMES_FOR_EACH_JUDGING) };
        let fitting = fitting - fitting % ROUND_GAMES;
        for first in (0..fitting).step_by(ROUND_GAMES as usize) {
            let played = self.play(with_rules(&traits), &habits, first..first + ROUND_GAMES)?;
            traits.iter_mut().for_each(|it| it.adjust(played.get(&HABITS[it.habit]).map(|figure| figure.mean)));
        }
        traits.iter_mut().for_each(Trait::settle);
        let files = with_rules(&traits);
        if unseen.is_empty() {
            return Ok((files, None));
        }

        let (played, real) = (self.play(files.clone(), &habits, fitting..self.games)?, Profile::of(name, unseen));
        let comparison = |name| {
            let habit = &HABITS[habit_called(name)];
            Some(Comparison {
                habit,
                real: real.get(habit)?,
                double: played.get(habit)?,
                usual: self.usual.get(habit)?,
            })
        };
        let [own, builtin] = [Team::from_files(&files)?, Team::builtin()?].map(|team| straying(unseen, &team));
        let likeness = Likeness {
            logs: [seen.len(), unseen.len()],
            places: (1..11).filter_map(|seat| Some((seat as u8 + 1, [own[seat]?, builtin[seat]?]))).collect(),
            measures: MEASURES.into_iter().filter_map(comparison).collect(),
        };
        Ok((files, Some(likeness)))
    }

    /// The figures of a candidate for some `habits`, in the games of these `turns`.
    fn play(&self, files: Files, habits: &[usize], turns: std::ops::Range<u64>) -> anyhow::Result<Profile> {
        let expectations: String = habits.iter().map(|habit| HABITS[*habit].expectation()).collect();
        let asking = Entrant::ours("questions", String::new(), &asking_team(&format!("* Expect\n{expectations}"))?);
        let mut candidate = Entrant::candidate("candidate", files);
        candidate.expecting = Some(Box::new(asking));
        let (candidate, seed) = (Arc::new(candidate), self.experiment.seed);
        let trial = |turn: u64| self.programme.trial(turn + 1, derived_seed(seed, "game", turn), turn, &candidate);
        let mut games = Vec::new();
        self.experiment.play(
            &Stage::new(super::WORKINGS, turns.start..self.games),
            turns.clone().map(trial),
            |outcome| {
                let played = outcome.played().with_context(|| format!("a game of the double is {outcome}"))?;
                games.push(played.conduct.expectations.clone());
                Ok(true)
            },
        )?;
        ensure!(games.len() == turns.count(), "it was stopped before the double was fitted");
        ensure!(games.iter().all(|game| game.len() == habits.len()), "the stored games are of another double");
        let cycles = self.experiment.conditions().settings([])?.normal_time();
        let figure = |(question, habit): (usize, &usize)| {
            let habit = &HABITS[*habit];
            Some((habit.name.clone(), habit.figure(games.iter().map(|game| (game[question][0], cycles)))?))
        };
        Ok(Profile {
            team: String::new(),
            games: games.len(),
            habits: habits.iter().enumerate().filter_map(figure).collect(),
        })
    }
}
