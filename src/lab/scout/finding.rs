//! Says where a team differs from the usual by more than luck, although many things were looked at.

use std::collections::BTreeSet;

use statrs::distribution::{ContinuousCDF, Normal};

use super::Game;
use super::habit::{Figure, HABITS, Habit, Profile};
use crate::soccer::gamelog::Moment;
use crate::team::files::Statistic;

/// The chance that a team with the usual habits gets any finding at all.
const FALSE_ALARM_CHANCE: f64 = 0.05;
/// A figure that rests on fewer cycles is no finding.
const FEWEST_CYCLES: f64 = 5.0;
/// A tactic moves many other figures too, and should stand before them.
const TACTIC_WEIGHT: f64 = 2.0;
const MOST_MOMENTS: usize = 4;

pub(crate) struct Finding {
    pub(crate) habit: &'static Habit,
    pub(crate) headline: &'static str,
    pub(crate) figure: Figure,
    pub(crate) usual: f64,
    /// Where it shows best, each by its game's place among the logs.
    pub(crate) moments: Vec<(usize, Moment)>,
    /// Whether a stronger finding has the same topic.
    pub(crate) is_echo: bool,
    strength: f64,
}

impl Finding {
    /// What follows the headline.
    pub(crate) fn evidence(&self) -> String {
        let figure = self.habit.with_interval(self.habit.estimate(self.figure));
        format!("{}, where {} is usual", self.habit.figure.replace("{}", &figure), self.habit.in_words(self.usual))
    }

    pub(crate) fn sentence(&self) -> String {
        format!("{}: {}.", self.headline, self.evidence())
    }
}

/// The standard error of the difference. A few games may agree by luck, so it is never less than the usual games' spread
/// would make it, nor than so few events would.
fn error(habit: &Habit, own: Figure, usual: Figure) -> f64 {
    let scarcity = (usual.whole / own.whole).max(usual.games as f64 / own.games as f64);
    let counting = match habit.statistic() {
        Statistic::Times => own.mean.max(usual.mean) / own.whole,
        Statistic::Share => (own.mean * (1.0 - own.mean)).max(usual.mean * (1.0 - usual.mean)) / own.whole,
        Statistic::Mean => 0.0,
    };
    own.error.max(usual.error * scarcity.sqrt()).max(counting.sqrt()).hypot(usual.error)
}

/// The strongest first.
pub(super) fn findings(own: &Profile, usual: &Profile, games: &[Game]) -> Vec<Finding> {
    // Bonferroni's bound, which holds however the questions hang together.
    let bar = Normal::standard().inverse_cdf(1.0 - FALSE_ALARM_CHANCE / 2.0 / HABITS.len() as f64);
    let finding = |(index, habit): (usize, &'static Habit)| {
        let (figure, usual) = (own.get(habit)?, usual.get(habit)?);
        let (lead, error) = (figure.mean - usual.mean, error(habit, figure, usual));
        let headline = if lead > 0.0 { &habit.more } else { &habit.less }.as_deref()?;
        let is_counted = habit.statistic() == Statistic::Times || figure.whole.min(usual.whole) >= FEWEST_CYCLES;
        // How plain it is in one match, and by how much it is more than a coach would care about.
        let plainness = lead.abs() / habit.least.hypot(error * (figure.games as f64).sqrt());
        let strength = plainness * if habit.is_tactic { TACTIC_WEIGHT } else { 1.0 };
        let telling = habit.least.max(bar * error)..habit.most.unwrap_or(f64::MAX);
        (is_counted && telling.contains(&lead.abs())).then(|| Finding {
            habit,
            headline,
            figure,
            usual: usual.mean,
            moments: moments(games, index, lead > 0.0),
            is_echo: false,
            strength,
        })
    };
    let mut findings: Vec<Finding> = HABITS.iter().enumerate().filter_map(finding).collect();
    findings.sort_by(|one, other| other.strength.total_cmp(&one.strength));
    let mut topics = BTreeSet::new();
    findings.iter_mut().for_each(|finding| finding.is_echo = !topics.insert(&finding.habit.topic));
    findings.sort_by_key(|finding| finding.is_echo);
    findings
}

/// The best stretch of each of the games that have the best.
fn moments(games: &[Game], habit: usize, is_more: bool) -> Vec<(usize, Moment)> {
    let best = games.iter().enumerate().filter_map(|(index, game)| Some((index, game.stretches[habit].best(is_more)?)));
    let mut best: Vec<_> = best.collect();
    best.sort_by(|(_, one), (_, other)| other.excess.total_cmp(&one.excess));
    best.into_iter().take(MOST_MOMENTS).map(|(game, stretch)| (game, stretch.start)).collect()
}
