//! Whether a layer's tactics happen: its expectations and its orders, counted in games and put into words.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Estimate;
use crate::soccer::gamelog::Frame;
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::Side;
use crate::team::files::{Bar, Playbook, Statistic, Team};
use crate::team::inquiry::{Answers, Inquiry};
use crate::team::player::Obedience;

/// An order that is carried out in fewer of its cycles than this gets a word on why.
const OBEYED_SHARE: f64 = 0.9;

/// What one game showed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Conduct {
    /// By expectation, for the first team and the second.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) expectations: Vec<[Answers; 2]>,
    /// Of the first team, if it played in process.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) orders: BTreeMap<String, Obedience>,
}

/// Asks one team's expectations of both sides of a game.
pub(super) struct Inquiries([Inquiry; 2]);

impl Inquiries {
    /// `sides` are those of the first team and the second.
    pub(super) fn new(team: &Team, sides: [Side; 2], server: &ServerParameters) -> Self {
        Self(sides.map(|side| Inquiry::new(team, team.playbook(), side, server)))
    }

    pub(super) fn observe(&mut self, frame: &Frame) {
        self.0.iter_mut().for_each(|inquiry| inquiry.observe(frame));
    }

    pub(super) fn finish(self) -> Vec<[Answers; 2]> {
        let [first, second] = self.0.map(Inquiry::finish);
        first.into_iter().zip(second).map(<[_; 2]>::from).collect()
    }
}

/// A statistic over games, with an interval that allows for the cycles of one game being alike.
pub(crate) fn estimate(games: &[Answers], statistic: Statistic) -> Option<Estimate> {
    let (mean, error) = Estimate::ratio(&games.iter().map(|game| game.fraction(statistic)).collect::<Vec<_>>())?;
    Some(Estimate::around(mean, error, games.len() - 1).held_within(statistic.range()))
}

/// As `41% (35% to 47%)`.
pub(crate) fn in_words(estimate: Option<Estimate>, statistic: Statistic) -> String {
    let Some(Estimate { mean, interval }) = estimate else { return "no cycle counted".into() };
    let number = |value: f64| {
        if statistic == Statistic::Share { format!("{:.1}%", 100.0 * value) } else { format!("{:.2}", value + 0.0) }
    };
    number(mean) + &interval.map(|[low, high]| format!(" ({} to {})", number(low), number(high))).unwrap_or_default()
}

/// The conduct of a team through a series, beside that of a team that lacks its layer.
pub(super) struct Review {
    playbook: Arc<Playbook>,
    names: [String; 2],
    /// By expectation and team, each game's.
    answers: Vec<[Vec<Answers>; 2]>,
    orders: BTreeMap<String, Obedience>,
}

impl Review {
    pub(super) fn new(playbook: Arc<Playbook>, names: [String; 2]) -> Self {
        Self { answers: vec![Default::default(); playbook.questions.len()], playbook, names, orders: BTreeMap::new() }
    }

    /// Counts what side `from` of a game did toward team `to`.
    pub(super) fn add(&mut self, conduct: &Conduct, from: usize, to: usize) {
        self.answers.iter_mut().zip(&conduct.expectations).for_each(|(games, game)| games[to].push(game[from]));
        for (order, obedience) in conduct.orders.iter().filter(|_| to == 0) {
            self.orders.entry(order.clone()).or_default().add(obedience);
        }
    }

    /// Each expectation's line, words and bar, both teams' figures, and whether the first meets the bar.
    fn findings(&self) -> impl Iterator<Item = (usize, &str, Bar, [Option<Estimate>; 2], bool)> {
        self.playbook.questions.iter().zip(&self.answers).filter_map(|(question, answers)| {
            let bar = question.bar?;
            let figures = answers.each_ref().map(|games| estimate(games, bar.statistic));
            let is_met =
                figures[0].is_some_and(|it| if bar.is_least { it.mean >= bar.value } else { it.mean <= bar.value });
            Some((question.start.line, question.text.as_str(), bar, figures, is_met))
        })
    }

    pub(super) fn expectations_to_json(&self) -> Value {
        let finding = |(line, text, bar, [with, without], is_met): (usize, &str, Bar, [Option<Estimate>; 2], bool)| {
            let words =
                [0, 1].map(|team| format!("{}: {}", self.names[team], in_words([with, without][team], bar.statistic)));
            json!({ "line": line, "text": text, "bar": bar.value, "met": is_met, "with": with, "without": without, "words": words })
        };
        self.findings().map(finding).collect()
    }

    pub(super) fn orders_to_json(&self) -> Value {
        let order = |(order, cycles)| json!({ "order": order, "cycles": cycles, "words": fate(cycles) });
        self.orders.iter().map(order).collect()
    }
}

fn fate(obedience: &Obedience) -> String {
    let given = obedience.given();
    let percent = |cycles: u64| format!("{:.0}%", 100.0 * cycles as f64 / given as f64);
    if given == 0 {
        return "never given: its condition did not hold for a player that could take it".into();
    }
    let mut words = format!("carried out in {} of {given} cycles", percent(obedience.done));
    if (obedience.done as f64) < OBEYED_SHARE * given as f64 {
        if obedience.impossible > 0 {
            words += &format!("; there was no way to do it in {}", percent(obedience.impossible));
        }
        if let Some((skill, cycles)) = obedience.outweighed.iter().max_by_key(|(_, cycles)| **cycles) {
            words += &format!("; {skill} weighed more in {}", percent(*cycles));
        }
    }
    words
}

impl fmt::Display for Review {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (_, text, bar, figures, is_met)) in self.findings().enumerate() {
            let [with, without] = figures.map(|figure| in_words(figure, bar.statistic));
            let (heading, [team, other]) = (if index == 0 { "\nExpectations\n" } else { "" }, &self.names);
            writeln!(
                out,
                "{heading}  {:<7}{text}\n         {team}: {with}; {other}: {without}",
                if is_met { "Met" } else { "MISSED" }
            )?;
        }
        for (index, (order, obedience)) in self.orders.iter().enumerate() {
            writeln!(out, "{}  {order}\n    {}", if index == 0 { "\nOrders\n" } else { "" }, fate(obedience))?;
        }
        Ok(())
    }
}
