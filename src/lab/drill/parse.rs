//! Reads and checks a `.drill` file.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::words::{GROUND, Words};
use super::{
    Area, Drill, Ending, Expectation, Incident, MOST_RUNS, Placement, Start, Subject, Trigger, US, USUAL_RUNS, Who,
    layout,
};
use crate::server::Settings;
use crate::soccer::protocol::PlayMode;
use crate::team::files::{Asked, Team};
use crate::team::skills::vocabulary;
use crate::text::{Error, FileSet, Format, Problem, Problems, Span};

const MOST_CYCLES: u32 = 6000;
const LONGEST_WAIT: u32 = 300;
pub(super) const MOST_GOALS: u32 = 999;
const LATEST_TIME: u32 = 1_000_000;
const MOST_ENDINGS: usize = 40;
const MOST_EXPECTATIONS: usize = 64;
const LONGEST_NAME: usize = 30;
const USUAL_CYCLES: u32 = 100;
/// Words that would make an expectation ambiguous if a place were named by one.
const RESERVED: [&str; 10] = ["us", "them", "our", "their", "player", "or", "at", "runs", "cycles", "success"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Situation,
    Ball,
    OurPlayers,
    TheirPlayers,
    Terms,
    Endings,
    Expectations,
    Options,
    Types,
}

pub(super) const FORMAT: Format<Section> = Format {
    headings: &[
        ("Situation", Section::Situation),
        ("Ball", Section::Ball),
        ("Our players", Section::OurPlayers),
        ("Their players", Section::TheirPlayers),
        ("Terms", Section::Terms),
        ("Endings", Section::Endings),
        ("Expectations", Section::Expectations),
        ("Server options", Section::Options),
        ("Player types", Section::Types),
    ],
    include_folder: "drills",
    newest_version: 1,
};

type LineReader = fn(&mut Reader, &mut Words) -> Result<(), Problem>;

impl Drill {
    /// The drill, with any warnings.
    pub(crate) fn load(file: &Path) -> Result<(Self, Vec<Problem>), Error> {
        let (file_set, path) = FileSet::around(file, &[]);
        Self::from_file_set(file_set, &path)
    }

    /// As [`Self::load`], for a file in memory. `name` is for messages.
    pub(crate) fn from_text(name: &str, text: &str) -> Result<(Self, Vec<Problem>), Error> {
        Self::from_file_set(FileSet::in_memory("", [(name, text)]), name)
    }

    /// As [`Self::load`], for the file at `path` in a file set.
    pub(crate) fn from_file_set(mut file_set: FileSet, path: &str) -> Result<(Self, Vec<Problem>), Error> {
        let (source, mut problems) = (file_set.open(path)?, Problems::default());
        let entries = FORMAT.read(std::slice::from_ref(&source), &mut file_set, &mut problems);
        let lines = |section| -> Vec<Span> {
            entries.iter().filter(|entry| entry.section == section).map(|entry| entry.line.clone()).collect()
        };
        let mut reader = Reader::new(problems);
        let files = file_set.sources().map(|source| (source.path.clone(), source.text.clone())).collect();
        reader.drill.texts = Texts { path: source.path.clone(), files };
        for line in lines(Section::Options) {
            let outcome = reader.option(&line);
            reader.problems.keep(outcome);
        }
        for (id, line) in lines(Section::Types).iter().enumerate() {
            reader.drill.types.extend(reader.problems.keep(layout::player_type(&mut Words::of(line), id)));
        }
        let type_count = lines(Section::Types).len();
        let type_count = if type_count == 0 { reader.drill.settings.types.player_types as usize } else { type_count };
        reader.drill.squads = [Section::OurPlayers, Section::TheirPlayers]
            .map(|team| layout::squad(&lines(team), type_count, &mut reader.problems));
        // In this order, so that a line may name what a later one declares.
        let readers: [(Section, LineReader); 5] = [
            (Section::Situation, Reader::situation),
            (Section::Ball, Reader::ball),
            (Section::Endings, Reader::ending),
            (Section::Endings, Reader::success),
            (Section::Expectations, Reader::expectation),
        ];
        for (section, read_line) in readers {
            for line in lines(section) {
                let outcome = read_line(&mut reader, &mut Words::of(&line));
                reader.problems.keep(outcome);
            }
        }
        reader.read_conditions(&lines(Section::Terms));
        // What is missing may only have been misread.
        if reader.problems.error_count() == 0 {
            let outcome = reader.check_whole(|cause| source.problem(cause));
            reader.problems.keep(outcome);
        }
        reader.problems.finish(Some(reader.drill))
    }
}

/// A drill's file and those that it includes, which is how it travels to another process.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Texts {
    path: String,
    files: BTreeMap<String, String>,
}

impl From<Drill> for Texts {
    fn from(drill: Drill) -> Self {
        drill.texts
    }
}

impl TryFrom<Texts> for Drill {
    type Error = Error;

    fn try_from(Texts { path, files }: Texts) -> Result<Self, Error> {
        let file_set = FileSet::in_memory("", files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
        Ok(Self::from_file_set(file_set, &path)?.0)
    }
}

struct Reader {
    drill: Drill,
    problems: Problems,
    /// Where each keyword was last set.
    set: BTreeMap<String, Span>,
    conditions: Vec<Asked>,
}

impl Reader {
    fn new(problems: Problems) -> Self {
        let mut settings = Settings::default();
        (settings.server.nr_extra_halfs, settings.server.penalty_shoot_outs) = (0, false);
        let ending = |(name, incident): (&str, _)| Ending { name: name.into(), trigger: Trigger::Incident(incident) };
        let drill = Drill {
            texts: Texts::default(),
            settings,
            start: Start::Mode(PlayMode::PlayOn),
            goals: [0; 2],
            time: 0,
            wait_cycles: 0,
            is_mirrored_at_random: false,
            lost_message_share: 0.0,
            ball: Placement::default(),
            squads: Default::default(),
            types: Vec::new(),
            cycles: USUAL_CYCLES,
            endings: Incident::STOPPAGES.map(ending).into(),
            questions: None,
            successes: vec![0],
            expectations: Vec::new(),
            runs: USUAL_RUNS,
        };
        Self { drill, problems, set: BTreeMap::new(), conditions: Vec::new() }
    }

    /// Takes `keyword` if the line starts with it, and notes where.
    fn sets(&mut self, keyword: &str, words: &mut Words) -> bool {
        let (Some(word), true) = (words.peek(0).cloned(), words.take(keyword)) else { return false };
        if let Some(old) = self.set.insert(keyword.to_owned(), word.clone()) {
            self.problems.warn_if_repeated(&old, &word);
        }
        words.take(":");
        true
    }

    fn option(&mut self, line: &Span) -> Result<(), Problem> {
        if line.text().matches('=').count() != 1 {
            return Err(line.problem("write one option on a line, as NAME=VALUE or player::NAME=VALUE"));
        }
        let group = if line.text().contains("::") { "" } else { "server::" };
        self.drill.settings.set(&format!("{group}{}", line.text())).map_err(|error| line.problem(error.to_string()))
    }

    fn situation(&mut self, words: &mut Words) -> Result<(), Problem> {
        if self.sets("mode", words) {
            let sided = Start::SIDED.map(|(word, start)| (word, Some(start)));
            self.drill.start = match words.choose("a play mode", [("play_on", None)].into_iter().chain(sided))? {
                Some(start) => start(words.side()?),
                None => Start::Mode(PlayMode::PlayOn),
            };
        } else if self.sets("score", words) {
            self.drill.goals[0] = words.whole_number("our score", 0, MOST_GOALS)?;
            words.take(":");
            self.drill.goals[1] = words.whole_number("their score", 0, MOST_GOALS)?;
        } else if self.sets("time", words) {
            self.drill.time = words.whole_number("the time", 1, LATEST_TIME)?;
        } else if self.sets("wait", words) {
            self.drill.wait_cycles = words.whole_number("the wait", 0, LONGEST_WAIT)?;
        } else if self.sets("mirror", words) {
            let answers = [("yes", true), ("no", false), ("true", true), ("false", false)];
            self.drill.is_mirrored_at_random = words.peek(0).is_none() || words.choose("`yes` or `no`", answers)?;
        } else if self.sets("lost_messages", words) {
            self.drill.lost_message_share = words.number("the share of lost messages", 0.0, 1.0)?;
        } else {
            let keywords = ["mode", "score", "time", "wait", "mirror", "lost_messages"];
            words.choose("a fact of the situation", keywords.map(|keyword| (keyword, ())))?;
        }
        words.finish()
    }

    fn ball(&mut self, words: &mut Words) -> Result<(), Problem> {
        let before = self.drill.ball;
        layout::describe(&mut self.drill.ball, words, true)?;
        let (Drill { ball, start, .. }, line) = (&self.drill, &words.line);
        if ball.velocity != Area::default() && !start.lets_ball_move() {
            self.drill.ball = before;
            return Err(line.problem("the ball lies still at a restart; remove its `velocity`"));
        }
        let is_fixed = matches!(start, Start::GoalieCatch(_) | Start::Mode(PlayMode::PenaltySetup(_)));
        if is_fixed {
            return Err(line.problem(format!("with `mode {start}` the laws place the ball; remove this line")));
        }
        Ok(())
    }

    fn ending(&mut self, words: &mut Words) -> Result<(), Problem> {
        if words.take("success") {
            return Ok(());
        } else if self.sets("cycles", words) {
            self.drill.cycles = words.whole_number("the number of cycles", 1, MOST_CYCLES)?;
            return words.finish();
        } else if words.peek(1).is_some_and(|word| word.is(":")) {
            return self.place(words);
        }
        while words.peek(0).is_some() {
            let known = Incident::STOPPAGES.into_iter().chain(Incident::OPTIONAL).map(|pair| (pair.0, Some(pair)));
            let keywords = [("cycles", None), ("success", None)];
            let (name, incident) = words
                .choose("an ending", known.chain(keywords))?
                .ok_or_else(|| words.line.problem("`cycles` and `success` each need a line of their own"))?;
            if !self.drill.outcomes().any(|known| known == name) {
                self.drill.endings.push(Ending { name: name.into(), trigger: Trigger::Incident(incident) });
            }
        }
        Ok(())
    }

    /// `NAME: ball in X..X Y..Y`, the same for a player, or `NAME: if CONDITION`.
    fn place(&mut self, words: &mut Words) -> Result<(), Problem> {
        let word = words.next("a name")?;
        let name = word.key();
        let is_plain = name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
            && name.chars().count() <= LONGEST_NAME;
        let is_taken = self
            .drill
            .outcomes()
            .chain(Incident::OPTIONAL.map(|pair| pair.0))
            .chain(RESERVED)
            .any(|taken| taken == name);
        if !is_plain {
            return Err(
                word.problem(format!("a name is a letter and then letters, digits or `_`, {LONGEST_NAME} at most"))
            );
        } else if is_taken {
            return Err(word.problem(format!("the name `{name}` is taken; choose another for this place")));
        } else if self.drill.endings.len() >= MOST_ENDINGS {
            return Err(word.problem(format!("there are more endings than the limit of {MOST_ENDINGS}")));
        }
        // The name is known from here on, so that a slip in this line is not reported again where it is used.
        let index = self.drill.endings.len();
        self.drill.endings.push(Ending { name, trigger: Trigger::Reached(None, Area::default()) });
        words.expect(":")?;
        if let Some(start) = words.peek(0).filter(|word| word.is("if")) {
            let subject = Span { bytes: start.bytes.end..words.line.bytes.end, ..start.clone() }.trimmed();
            self.drill.endings[index].trigger = Trigger::Holds(self.conditions.len());
            self.conditions.push(Asked { when: None, subject });
            return Ok(());
        }
        let who = self.who(words)?;
        if who.is_none() {
            words.choose("`ball`, a player such as `our 9`, or `if`", [("ball", ())])?;
        }
        words.expect("in")?;
        let area = words.area("the place", GROUND)?;
        if area.0.iter().any(|side| side.least == side.greatest) {
            return Err(word.problem("a place needs a range for both x and y, as in `36..52.5 -20..20`"));
        }
        self.drill.endings[index].trigger = Trigger::Reached(who, area);
        words.finish()
    }

    /// Whatever team plays the drill, its lines and roles are the built-in team's.
    fn read_conditions(&mut self, terms: &[Span]) {
        if self.conditions.is_empty() && terms.is_empty() {
            return;
        }
        match Team::builtin().and_then(|team| Ok((team.asked(&self.conditions, terms, vocabulary())?, team))) {
            Ok((playbook, team)) => {
                for question in playbook
                    .questions
                    .iter()
                    .filter(|question| !question.subject.is_condition || question.subject.looks_ahead)
                {
                    self.problems
                        .error(question.start.problem("an ending needs a condition on what has happened so far"));
                }
                self.drill.questions = Some((team, playbook));
            }
            Err(error) => error.problems().iter().for_each(|problem| self.problems.error(problem.clone())),
        }
    }

    fn who(&self, words: &mut Words) -> Result<Option<Who>, Problem> {
        let Some(who) = words.who()? else { return Ok(None) };
        let squad = &self.drill.squads[who.side.index()];
        let is_there =
            who.number.map_or(squad.iter().any(Option::is_some), |number| squad[usize::from(number - 1)].is_some());
        if is_there || self.problems.error_count() > 0 {
            return Ok(Some(who));
        }
        let section = if who.side == US { "Our" } else { "Their" };
        Err(words.line.problem(format!("this player takes no part; place it under `* {section} players`")))
    }

    fn success(&mut self, words: &mut Words) -> Result<(), Problem> {
        if !self.sets("success", words) {
            return Ok(());
        }
        self.drill.successes = self.outcomes(words)?;
        words.finish()
    }

    /// Names of endings, with `or` between them.
    fn outcomes(&self, words: &mut Words) -> Result<Vec<usize>, Problem> {
        let mut indices = Vec::new();
        while indices.is_empty() || words.take("or") {
            let key = words.peek(0).map(Span::key).unwrap_or_default();
            if Incident::OPTIONAL.iter().any(|(name, _)| *name == key) && !self.drill.outcomes().any(|name| name == key)
            {
                return Err(words.line.problem(format!("no run can end in `{key}`; list it under `* Endings`")));
            }
            indices.push(words.choose("an outcome", self.drill.outcomes().zip(0..))?);
        }
        Ok(indices)
    }

    fn expectation(&mut self, words: &mut Words) -> Result<(), Problem> {
        if self.sets("runs", words) {
            self.drill.runs = words.whole_number("the number of runs", 1, MOST_RUNS)?;
            return words.finish();
        }
        let subject = match self.who(words)? {
            Some(who) => {
                words.choose("`plays`", [("plays", ()), ("play", ())])?;
                words.take("skill");
                let vocabulary = vocabulary();
                let skill = vocabulary.skill_names().find(&words.next("a skill")?)?;
                Subject::Skill(who, vocabulary.skills[skill].name)
            }
            None => Subject::Endings(self.outcomes(words)?),
        };
        words.take("in");
        words.choose("`at least` or `at most`", [("at", ())])?;
        let is_minimum = words.choose("`least` or `most`", [("least", true), ("most", false)])?;
        let share = words.number("a share of runs", 0.0, 1.0)?;
        if words.take("of") {
            words.expect("runs")?;
        }
        let line = &words.line;
        if self.drill.expectations.len() >= MOST_EXPECTATIONS {
            return Err(line.problem(format!("there are more expectations than the limit of {MOST_EXPECTATIONS}")));
        } else if share == f64::from(!is_minimum) {
            self.problems.warn(line.problem("this expectation can never fail"));
        }
        let place = format!("{}:{}", line.problem("").file(), line.line);
        self.drill.expectations.push(Expectation { subject, is_minimum, share, place, text: line.single_spaced() });
        words.finish()
    }

    /// What no single line shows. It also settles the time.
    fn check_whole(&mut self, in_file: impl Fn(&str) -> Problem) -> Result<(), Problem> {
        let drill = &mut self.drill;
        let blame = |keyword: &str, cause: &str| {
            self.set.get(keyword).map_or_else(|| in_file(cause), |word| word.problem(cause))
        };
        let (start, full_time) = (drill.start, drill.settings.full_time());
        let is_penalty = start.mode().shoot_out_taker().is_some();
        let has_spot = is_penalty
            || matches!(start, Start::GoalieCatch(_))
            || matches!(start.mode(), PlayMode::KickOff(_) | PlayMode::CornerKick(_) | PlayMode::GoalKick(_));
        let takers = start.taker().map(|side| &drill.squads[side.index()]);
        let may_wait = matches!(start, Start::Mode(mode) if mode.restart_taker().is_some() && !matches!(mode, PlayMode::KickOff(_)));
        if drill.squads.iter().flatten().all(Option::is_none) {
            return Err(in_file("nobody takes part; place somebody under `* Our players`, such as `9 at 30 0`"));
        } else if drill.ball.place.is_none() && !has_spot {
            return Err(in_file("the ball has no place; give it one under `* Ball`, such as `at 30 0`"));
        } else if takers.is_some_and(|squad| squad.iter().all(Option::is_none)) {
            return Err(blame("mode", "the team that has the ball has no players"));
        } else if matches!(start, Start::GoalieCatch(_))
            && takers.is_some_and(|squad| squad[0].is_none_or(|goalie| goalie.is_by_ball))
        {
            return Err(blame("mode", "player 1 holds the ball, and so must take part, with no `by_ball`"));
        } else if drill.wait_cycles > 0 && !may_wait {
            return Err(blame("wait", "only a kick-in, corner, goal kick or free kick can have a `wait`"));
        } else if is_penalty && drill.goals[0] != drill.goals[1] {
            return Err(blame("score", "a shoot-out needs a level score"));
        } else if is_penalty && drill.time > 0 {
            return Err(blame("time", "a shoot-out comes at the end of the match; remove `time`"));
        } else if !is_penalty && drill.time >= full_time {
            return Err(blame(
                "time",
                &format!("the match is over at cycle {full_time}; start earlier, or set more halves"),
            ));
        }
        if is_penalty {
            (drill.time, drill.settings.server.penalty_shoot_outs) = (full_time, true);
        } else if drill.time == 0 {
            drill.time = drill.settings.end_of_half(1) / 3;
        }
        Ok(())
    }
}
