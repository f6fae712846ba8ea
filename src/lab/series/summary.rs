//! What a series shows, in numbers and in plain words.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::sequential::SequentialTest;
use crate::lab::expectations::Review;
use crate::lab::programme::Pairs;
use crate::lab::runner::store::Store;
use crate::lab::trial::{BALL_ERROR, Outcome, statistic_keys};
use crate::lab::{Estimate, Programme, Verdict};
use crate::soccer::gamelog::MEASURES;
use crate::team::files::Playbook;
use crate::text::table;

const SHOWN: [&str; 6] =
    ["goals", "shots", "possession_percent", "territory_percent", "passes_completed", "pass_completion_percent"];

/// Totals only. The games stay in their files, so that a series of any length fits in memory.
pub(crate) struct Summary {
    team: String,
    compared: Option<String>,
    opponents: Vec<Opponent>,
    store: Store,
    /// The number of the last game that counts.
    pub(super) last: u64,
    test: Option<SequentialTest>,
    /// What the test found.
    finding: Option<Verdict>,
    pairs: Pairs,
    invalid_games: usize,
    /// For each measure, the sum of the team's values and how many they are, and the same of its opponents'.
    sums: BTreeMap<String, [(f64, u32); 2]>,
    first_game: Option<Outcome>,
    review: Review,
}

/// The team's margins against one opponent, and its leads over the compared team.
#[derive(Default)]
struct Opponent {
    name: String,
    margins: Vec<f64>,
    leads: Vec<f64>,
}

/// A summary's valid games, or its invalid ones, as a JSON array.
struct Listing<'a> {
    summary: &'a Summary,
    is_valid: bool,
}

impl Serialize for Listing<'_> {
    fn serialize<Format: Serializer>(&self, serializer: Format) -> Result<Format::Ok, Format::Error> {
        let mut array = serializer.serialize_seq(None)?;
        for game in self.summary.store.outcomes(self.summary.last) {
            let game = game.map_err(|error| Error::custom(format!("{error:#}")))?;
            if game.is_valid() == self.is_valid {
                array.serialize_element(&game)?;
            }
        }
        array.end()
    }
}

impl Summary {
    /// `names` are those of the team, of its `pool` of opponents and of any compared team.
    pub(super) fn new(
        mut names: Vec<String>,
        pool: usize,
        playbook: Arc<Playbook>,
        store: Store,
        stop_early_goals: Option<f64>,
    ) -> Self {
        let other = names.get(pool + 1).cloned().unwrap_or_else(|| names[1..].join(", "));
        Self {
            review: Review::new(playbook, [names[0].clone(), other]),
            opponents: names.drain(1..=pool).map(|name| Opponent { name, ..Opponent::default() }).collect(),
            team: names.remove(0),
            compared: names.pop(),
            store,
            last: 0,
            test: stop_early_goals.map(SequentialTest::new),
            finding: None,
            pairs: Pairs::default(),
            invalid_games: 0,
            sums: BTreeMap::new(),
            first_game: None,
        }
    }

    /// Takes the games in order, and says whether more are wanted.
    pub(super) fn add(&mut self, programme: &Programme, game: Outcome) -> bool {
        let members = 1 + u64::from(self.compared.is_some());
        let opponent = &mut self.opponents[programme.opponent((game.number - 1) / members)];
        let mut lead = None;
        if let Some(played) = game.played().filter(|_| (game.number - 1).is_multiple_of(members)) {
            lead = Some(played.margin());
            opponent.margins.extend(lead);
            for (key, values) in &played.statistics {
                for ((sum, count), value) in self.sums.entry(key.clone()).or_default().iter_mut().zip(values) {
                    *sum += value.unwrap_or(0.0);
                    *count += u32::from(value.is_some());
                }
            }
        }
        if let Some(played) = game.played() {
            self.review.add(&played.conduct, 0, ((game.number - 1) % members) as usize);
            if self.compared.is_none() {
                self.review.add(&played.conduct, 1, 1);
            }
        }
        if self.compared.is_some() {
            lead = self.pairs.add(programme, &game).first().map(|[first, second]| first - second);
            opponent.leads.extend(lead);
        }
        if let Some(test) = &mut self.test {
            lead.inspect(|lead| test.add(*lead));
            // Only after each side and each opponent have come equally often.
            if game.number.is_multiple_of(members * programme.turns()) {
                self.finding = test.verdict();
            }
        }
        self.last = game.number;
        self.invalid_games += usize::from(!game.is_valid());
        self.first_game.get_or_insert(game);
        !self.has_stopped_early()
    }

    pub(super) fn has_stopped_early(&self) -> bool {
        self.finding.is_some()
    }

    pub(crate) fn is_single_match(&self) -> bool {
        self.last == 1
    }

    pub(crate) fn invalid_games(&self) -> usize {
        self.invalid_games
    }

    fn margins(&self) -> Vec<f64> {
        self.opponents.iter().flat_map(|opponent| &opponent.margins).copied().collect()
    }

    fn opponent_names(&self) -> String {
        self.opponents.iter().map(|opponent| opponent.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// The team against the compared one if there is one, and else against its opponents.
    fn verdict(&self) -> Verdict {
        match (&self.test, &self.compared) {
            // A series that may stop whenever it looks good cannot be judged by its interval.
            (Some(_), _) => self.finding.unwrap_or(Verdict::Unclear),
            (None, Some(_)) => Verdict::of(self.pairs.estimates().map(|[.., lead]| lead)),
            (None, None) => Verdict::of(Estimate::of_scores(&self.margins())),
        }
    }

    /// The team's wins, draws and losses, each with its share of the games.
    fn results(&self) -> [(usize, Estimate); 3] {
        let margins = self.margins();
        let count = |sign| margins.iter().filter(|margin| margin.total_cmp(&0.0) as i8 == sign).count();
        [1, 0, -1].map(count).map(|count| (count, Estimate::share(count, margins.len())))
    }

    fn means(&self, key: &str) -> [Option<f64>; 2] {
        let sums = self.sums.get(key).copied().unwrap_or_default();
        sums.map(|(sum, count)| (count > 0).then(|| sum / f64::from(count)))
    }

    pub(crate) fn conclusion(&self) -> String {
        let other = self.compared.clone().unwrap_or_else(|| self.opponent_names());
        let finding = self.verdict().in_words([&self.team, &other], "games");
        match (self.verdict(), &self.test) {
            (Verdict::Better | Verdict::Worse, _) => format!("{finding}: the difference is real."),
            (Verdict::Close, Some(test)) => format!("{finding}: they are less than {} goals a game apart.", test.goals),
            (_, Some(_)) => format!("{finding}: they ran out before the sequential test could decide."),
            (_, None) => format!("{finding}: the difference may be luck."),
        }
    }

    /// The summary with the keys of the object `more`.
    pub(crate) fn to_json(&self, more: Value) -> impl Serialize {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            totals: Value,
            games: Listing<'a>,
            invalid: Listing<'a>,
            #[serde(flatten)]
            more: Value,
        }
        let [games, invalid] = [true, false].map(|is_valid| Listing { summary: self, is_valid });
        let [wins, draws, losses] = self
            .results()
            .map(|(count, share)| json!({ "games": count, "percent_interval": share.in_percent().interval }));
        let comparison = self.pairs.estimates().map(|[_, margin, Estimate { mean, interval }]| {
            let games = self.pairs.scores.len();
            json!({ "team": self.compared, "games": games, "margin": margin, "mean": mean, "interval": interval })
        });
        let opponents = self.opponents.iter().map(|Opponent { name, margins, leads }| {
            json!({ "team": name, "margin": Estimate::of_scores(margins), "comparison": Estimate::of_scores(leads) })
        });
        let totals = json!({
            "teams": [self.team.clone(), self.opponent_names()],
            "wins": wins,
            "draws": draws,
            "losses": losses,
            "margin": Estimate::of_scores(&self.margins()),
            "comparison": comparison,
            "opponents": opponents.collect::<Vec<_>>(),
            "verdict": self.verdict(),
            "expectations": self.review.expectations_to_json(),
            "orders": self.review.orders_to_json(),
            "means": statistic_keys().map(|key| (key.to_owned(), json!(self.means(key)))).collect::<Map<_, _>>(),
        });
        Whole { totals, games, invalid, more }
    }

    fn table_of_means(&self, title: &str, decimals: usize) -> String {
        let shown = MEASURES.iter().filter(|measure| SHOWN.contains(&measure.key));
        let rows = shown.map(|measure| (measure.key, measure.label, decimals));
        let rows =
            rows.chain([(BALL_ERROR, "Ball belief error, m", 2)]).filter(|(key, ..)| self.means(key) != [None; 2]);
        let rows = rows.map(|(key, label, decimals)| {
            let [first, second] =
                self.means(key).map(|mean| mean.map_or("-".into(), |mean| format!("{mean:.decimals$}")));
            vec![label.to_owned(), first, second]
        });
        table([title, &self.team, &self.opponent_names()], rows)
    }

    fn table_of_opponents(&self) -> String {
        let cell = |scores| Estimate::of_scores(scores).map_or(String::new(), |estimate| estimate.to_string());
        let rows = self
            .opponents
            .iter()
            .map(|Opponent { name, margins, leads }| vec![name.clone(), cell(margins), cell(leads)]);
        let lead = self.compared.as_ref().map(|other| format!("Lead over {other}"));
        table(["Opponent", "Goal margin", &lead.unwrap_or_default()], rows)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let margins = self.margins();
        let Some(margin) = Estimate::of_scores(&margins) else {
            return writeln!(out, "No game was played to a valid end.");
        };
        if let (Some(only), true) = (&self.first_game, self.is_single_match()) {
            return write!(out, "{only}\n\n{}\n{}", self.table_of_means("", 0), self.review);
        }
        writeln!(out, "{} against {}, {} games", self.team, self.opponent_names(), margins.len())?;
        for (label, (count, share)) in ["Won", "Drew", "Lost"].into_iter().zip(self.results()) {
            writeln!(
                out,
                "  {label:<5}{count:>6}  {:>3.0}% (95% interval {})",
                100.0 * share.mean,
                share.percent_range(0)
            )?;
        }
        writeln!(out, "  Goal margin {margin}")?;
        if let (Some(other), Some([_, margin, lead])) = (&self.compared, self.pairs.estimates()) {
            writeln!(out, "  That of {other} in the same games {margin}\n  Lead over {other} {lead}")?;
        }
        if self.invalid_games > 0 {
            writeln!(out, "  Invalid, and not counted: {}", self.invalid_games)?;
        }
        if self.opponents.len() > 1 {
            writeln!(out, "\n{}", self.table_of_opponents())?;
        }
        writeln!(out, "\n{}\n{}\n{}", self.table_of_means("Mean of a game", 1), self.review, self.conclusion())
    }
}
