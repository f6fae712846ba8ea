//! The questions that a scout asks, and a team's figures for them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use anyhow::Context;
use serde::{Deserialize, Serialize};

use crate::lab::Estimate;
use crate::lab::runner::store::read_json;
use crate::team::files::{Asked, Files, LAYER_FILE, Playbook, Statistic, Team};
use crate::team::inquiry::Answers;
use crate::team::skills::vocabulary;
use crate::text::Span;

pub(super) const TERMS: &str = include_str!("terms.tactics");
/// What happens so often in a match is counted for a match of this length.
const MATCH_CYCLES: f64 = 6000.0;

/// habits.toml explains the fields.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Habit {
    pub(crate) name: String,
    pub(super) topic: String,
    pub(crate) when: Option<String>,
    pub(crate) ask: String,
    unit: String,
    pub(super) least: f64,
    pub(super) most: Option<f64>,
    #[serde(default)]
    pub(super) is_tactic: bool,
    pub(super) figure: String,
    pub(super) more: Option<String>,
    pub(super) less: Option<String>,
}

/// What `{n}`, `{m}` and `{t}` stand for.
#[derive(Clone, Copy)]
pub(super) struct Shirts([u8; 3]);

impl Shirts {
    /// Every way to fill in `text`.
    pub(super) fn all_for(text: &str) -> impl Iterator<Item = Self> + use<> {
        let [own, mate, theirs] = ["{n}", "{m}", "{t}"].map(|mark| if text.contains(mark) { 2..=11 } else { 0..=0 });
        let pairs = own.flat_map(move |own| mate.clone().map(move |mate| (own, mate)));
        let pairs = pairs.filter(|(own, mate)| own != mate || *own == 0);
        pairs.flat_map(move |(own, mate)| theirs.clone().map(move |theirs| Self([own, mate, theirs])))
    }

    pub(super) fn fill(self, text: &str) -> String {
        let [own, mate, theirs] = self.0.map(|number| number.to_string());
        text.replace("{n}", &own).replace("{m}", &mate).replace("{t}", &theirs)
    }
}

pub(super) static HABITS: LazyLock<Vec<Habit>> = LazyLock::new(|| {
    let mut file: BTreeMap<String, Vec<Habit>> =
        toml::from_str(include_str!("habits.toml")).expect("a test reads the habits that are compiled in");
    let written = file.remove("habits").unwrap_or_default();
    written.iter().flat_map(|habit| Shirts::all_for(&habit.name).map(|shirts| habit.filled(shirts))).collect()
});

/// Its place in [`HABITS`].
pub(super) fn habit_called(name: &str) -> usize {
    HABITS.iter().position(|habit| habit.name == name).expect("a test looks up every name that is compiled in")
}

impl Habit {
    fn filled(&self, shirts: Shirts) -> Self {
        let [name, ask, figure] = [&self.name, &self.ask, &self.figure].map(|text| shirts.fill(text));
        let [when, more, less] = [&self.when, &self.more, &self.less].map(|text| Some(shirts.fill(text.as_ref()?)));
        Self { name, ask, figure, when, more, less, ..self.clone() }
    }

    pub(super) fn statistic(&self) -> Statistic {
        match self.unit.as_str() {
            "%" => Statistic::Share,
            "times" => Statistic::Times,
            _ => Statistic::Mean,
        }
    }

    pub(crate) fn in_words(&self, figure: f64) -> String {
        let decimals = if self.least < 0.5 { 2 } else { 1 };
        match self.unit.as_str() {
            "%" => format!("{:.0}%", 100.0 * figure + 0.0),
            "m" => format!("{figure:.1} m"),
            _ => format!("{figure:.decimals$}"),
        }
    }

    /// As `41% (35% to 47%)`.
    pub(crate) fn with_interval(&self, Estimate { mean, interval }: Estimate) -> String {
        let ends = interval.map(|[low, high]| format!(" ({} to {})", self.in_words(low), self.in_words(high)));
        self.in_words(mean) + &ends.unwrap_or_default()
    }

    /// A line for `* Expect`, whose bar does not matter.
    pub(super) fn expectation(&self) -> String {
        let when = self.when.as_ref().map(|when| format!("when {when}: ")).unwrap_or_default();
        let bar = if self.statistic() == Statistic::Mean { "at least 0 on average" } else { "in at least 0%" };
        format!("{when}{} {bar}\n", self.ask)
    }

    /// From each game's answers and its length in cycles. Nothing if no cycle counted.
    pub(super) fn figure(&self, games: impl Iterator<Item = (Answers, u32)>) -> Option<Figure> {
        let fraction = |(answers, cycles): (Answers, u32)| match self.statistic() {
            Statistic::Times => (answers.times as f64, f64::from(cycles) / MATCH_CYCLES),
            statistic => answers.fraction(statistic),
        };
        let fractions: Vec<_> = games.map(fraction).collect();
        let (mean, error) = Estimate::ratio(&fractions)?;
        let (games, whole) = (fractions.len(), fractions.iter().map(|(_, whole)| whole).sum());
        Some(Figure { mean, error: if games > 1 { error } else { 0.0 }, games, whole })
    }

    pub(crate) fn estimate(&self, figure: Figure) -> Estimate {
        Estimate::around(figure.mean, figure.error, figure.games.saturating_sub(1))
            .held_within(self.statistic().range())
    }
}

/// The team in whose words the questions are written, with any more lines for its layer.
pub(super) fn asking_team(more: &str) -> anyhow::Result<Team> {
    Ok(Team::from_files(&Files::from([(LAYER_FILE.to_owned(), format!("{TERMS}\n{more}"))]))?)
}

/// It has a question for each habit.
pub(super) fn questionnaire(team: &Team) -> anyhow::Result<Arc<Playbook>> {
    let asked = |habit: &Habit| Asked {
        when: habit.when.as_ref().map(|when| Span::of_text(&habit.name, when)),
        subject: Span::of_text(&habit.name, &habit.ask),
    };
    Ok(team.asked(&HABITS.iter().map(asked).collect::<Vec<_>>(), &[], vocabulary())?)
}

/// One habit over some games.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Figure {
    pub(crate) mean: f64,
    /// The standard error, from how the games differ. It is 0 for one game.
    pub(super) error: f64,
    pub(super) games: usize,
    /// The cycles that counted, or for what happens so often a match, the matches.
    pub(super) whole: f64,
}

/// A team's figures, by the names of the habits. Another scouting can take them for the usual.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub(crate) team: String,
    pub(crate) games: usize,
    pub(super) habits: BTreeMap<String, Figure>,
}

impl Profile {
    /// That of `builtin` against itself. docs/architecture.md says how to make it anew.
    pub(crate) fn usual() -> Self {
        serde_json::from_str(include_str!("usual.json")).expect("a test reads the profile that is compiled in")
    }

    /// That of an earlier scouting.
    pub(crate) fn load(folder: &Path) -> anyhow::Result<Self> {
        let file = if folder.is_dir() { folder.join(super::PROFILE_FILE) } else { folder.to_owned() };
        read_json(&file)?.with_context(|| format!("there is no {}, which `abc2 scout` writes", file.display()))
    }

    pub(super) fn of(team: &str, games: &[&super::Game]) -> Self {
        let figure = |(index, habit): (usize, &Habit)| {
            Some((habit.name.clone(), habit.figure(games.iter().map(|game| (game.answers[index], game.cycles)))?))
        };
        Self { team: team.into(), games: games.len(), habits: HABITS.iter().enumerate().filter_map(figure).collect() }
    }

    pub(crate) fn get(&self, habit: &Habit) -> Option<Figure> {
        self.habits.get(&habit.name).copied()
    }
}
