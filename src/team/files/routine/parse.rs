//! Reads a `.routine` file. docs/set-pieces.md gives the format.

use std::sync::Arc;

use super::{Kick, MOST_PARTS, Origin, Part, Place, Restart, Routine, Run, Step, TAKER};
use crate::engines::agenda::Names;
use crate::engines::fuzzy::{Cursor, Token, stretches};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, HALF_LENGTH, HALF_WIDTH};
use crate::team::files::Tunable;
use crate::team::files::playbook::script::SYMBOLS;
use crate::text::{FileSet, Format, Problem, Problems, Source, Span, file_name, suggestion};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    When,
    Roles,
    Steps,
    GiveUp,
}

pub(super) const FORMAT: Format<Section> = Format {
    headings: &[
        ("When", Section::When),
        ("Roles", Section::Roles),
        ("Steps", Section::Steps),
        ("Give up", Section::GiveUp),
    ],
    include_folder: super::FOLDER,
    newest_version: 1,
};

const RESTARTS: [(&[&str], Restart); 6] = [
    (&["kick_off", "kickoff"], Restart::KickOff),
    (&["kick_in", "throw_in"], Restart::KickIn),
    (&["corner", "corner_kick"], Restart::Corner),
    (&["goal_kick"], Restart::GoalKick),
    (&["free_kick"], Restart::FreeKick),
    (&["open_play", "play_on"], Restart::OpenPlay),
];
const ORIGINS: [(&str, Origin); 3] = [("at", Origin::Pitch), ("by_ball", Origin::Ball), ("by_line", Origin::Line)];
const LINES: [&[&str]; 3] = [&["Defenders", "Defender"], &["Midfielders", "Midfielder"], &["Forwards", "Forward"]];
const TAKER_NAME: &str = "Taker";
const MOST_STEPS: usize = 20;
pub(super) const MOST_RUNS: usize = 4;
/// What a file that does not say gets.
const USUAL_WORTH: f64 = 0.1;
const USUAL_CYCLES: f64 = 30.0;
const USUAL_PATIENCE_CYCLES: f64 = 6.0;
const USUAL_CHANCES: [f64; 2] = [0.6, 0.2];
/// The tuner moves a place, or a moment, no further than this.
const TUNING_METRES: f64 = 14.0;
const TUNING_CYCLES: f64 = 14.0;

struct Reader {
    routine: Routine,
    /// Each part's line, with every place that it names.
    places: Vec<(Span, Place)>,
    step_lines: Vec<Span>,
}

pub(crate) fn read(source: &Arc<Source>, file_set: &mut FileSet, problems: &mut Problems) -> Option<Routine> {
    let file = file_name(&source.path);
    let errors_before = problems.error_count();
    let entries = FORMAT.read(std::slice::from_ref(source), file_set, problems);
    let far = Vector::new(HALF_LENGTH + pitch::MARGIN, HALF_WIDTH + pitch::MARGIN);
    let routine = Routine {
        name: file.rsplit_once('.').map_or(file, |(stem, _)| stem).into(),
        source: source.clone(),
        is_ours: true,
        restarts: Vec::new(),
        zone: [Vector::new(-far.x, 0.0), far],
        condition: Vec::new(),
        worth: USUAL_WORTH,
        parts: Vec::new(),
        steps: Vec::new(),
        cycles: USUAL_CYCLES,
        patience_cycles: USUAL_PATIENCE_CYCLES,
        least_chances: USUAL_CHANCES,
        tunables: Vec::new(),
    };
    let mut reader = Reader { routine, places: Vec::new(), step_lines: Vec::new() };
    type ReadLine = fn(&mut Reader, &mut Cursor) -> Result<(), Problem>;
    let readers: [(Section, ReadLine); 4] = [
        (Section::When, Reader::when),
        (Section::Roles, Reader::part),
        (Section::Steps, Reader::step),
        (Section::GiveUp, Reader::give_up),
    ];
    for (section, read) in readers {
        for entry in entries.iter().filter(|entry| entry.section == section) {
            let tokens: Vec<Token> = stretches(std::slice::from_ref(entry), section, SYMBOLS).flatten().collect();
            if section == Section::When && tokens[0].span.is("if") {
                problems.keep(reader.condition(tokens));
            } else if !problems.is_full() {
                let mut cursor = Cursor::new(&tokens);
                let ended =
                    |cursor: &Cursor| cursor.peek(0).map_or(Ok(()), |_| Err(cursor.unexpected("the end of the line")));
                problems.keep(read(&mut reader, &mut cursor).and_then(|()| ended(&cursor)));
            }
        }
        // Later sections depend on earlier ones, and would only repeat their mistakes.
        if problems.error_count() > errors_before {
            return None;
        } else if section == Section::When && reader.routine.restarts.is_empty() {
            problems.error(source.problem("say under `* When` which restart it is for, as in `our corner`"));
            return None;
        } else if section == Section::When && reader.routine.is_ours {
            let name = entries[0].line.part(0..0);
            reader.routine.parts.push(Part {
                name,
                place: None,
                runs: Vec::new(),
                lines: [true; 4],
                marking_metres: 0.0,
            });
        }
    }
    reader.check(problems);
    (problems.error_count() == errors_before).then_some(reader.routine)
}

impl Reader {
    /// Reads a number within `range`. If it has a `reach`, the tuner may move it so far.
    fn number(
        &mut self,
        cursor: &mut Cursor,
        subject: &str,
        range: (f64, f64),
        reach: Option<f64>,
    ) -> Result<f64, Problem> {
        let number = cursor.name(&format!("a number for {subject}"))?.number()?;
        let value = number.value;
        if !(range.0..=range.1).contains(&value) {
            return Err(number.span.problem(format!("{subject} is from {} to {}, not {value}", range.0, range.1)));
        }
        if let Some(reach) = reach {
            let range = Some((range.0.max(value - reach), range.1.min(value + reach)));
            self.routine.tunables.push(Tunable::InRule { subject: subject.into(), range, number: (&number).into() });
        }
        Ok(value)
    }

    fn when(&mut self, cursor: &mut Cursor) -> Result<(), Problem> {
        if cursor.accept(&["worth"]) {
            return self.number(cursor, "the worth in goals", (0.0, 1.0), None).map(|worth| self.routine.worth = worth);
        } else if cursor.accept(&["ball"]) {
            cursor.expect(&["in"])?;
            let [x, y] = [span_of(cursor, "x", HALF_LENGTH)?, span_of(cursor, "y", HALF_WIDTH)?];
            if let Some(span) = cursor.previous()
                && y[0] < 0.0
            {
                return Err(span.problem(
                    "write a routine for the ball on our right, with y from 0 to 34; it is mirrored for the left",
                ));
            }
            self.routine.zone = [Vector::new(x[0], y[0]), Vector::new(x[1], y[1])];
            return Ok(());
        }
        let is_ours = cursor.accept(&["our"]);
        if !is_ours && !cursor.accept(&["their"]) {
            return Err(cursor.unexpected("`our` or `their` and a restart, `ball in`, `worth` or `if`"));
        }
        let names = Names::new("restart", RESTARTS.map(|(spellings, _)| spellings.iter().copied()));
        loop {
            let word = cursor.name("a restart, such as `corner`")?;
            if !self.routine.restarts.is_empty() && self.routine.is_ours != is_ours {
                return Err(word.problem("a routine is either ours or theirs; write another file for the other"));
            }
            self.routine.is_ours = is_ours;
            self.routine.restarts.push(RESTARTS[names.find(word)?].1);
            if self.routine.restarts.contains(&Restart::OpenPlay) && !(is_ours && self.routine.is_for_open_play()) {
                return Err(word.problem("a routine for open play is ours, and is for no restart as well"));
            }
            if !cursor.accept(&["or", ","]) {
                return Ok(());
            }
        }
    }

    fn condition(&mut self, mut tokens: Vec<Token>) -> Result<(), Problem> {
        if !self.routine.condition.is_empty() || tokens.len() == 1 {
            return Err(tokens[0].span.problem("a routine has one `if` line, with its tests joined by `&` and `or`"));
        }
        self.routine.condition = tokens.split_off(1);
        Ok(())
    }

    fn place(&mut self, cursor: &mut Cursor, subject: &str) -> Result<Option<Place>, Problem> {
        let Some(&(_, origin)) = ORIGINS.iter().find(|(word, _)| cursor.accept(&[word])) else { return Ok(None) };
        let (first, noted) = (cursor.peek(0), self.routine.tunables.len());
        let mut offset = [0.0; 2];
        for (axis, (name, half)) in [("x", HALF_LENGTH), ("y", HALF_WIDTH)].into_iter().enumerate() {
            let is_absolute = origin == Origin::Pitch || (origin == Origin::Line && axis == 1);
            let most = if is_absolute { half } else { 2.0 * half };
            let number = self.number(cursor, &format!("{subject}'s {name}"), (-most, most), Some(TUNING_METRES));
            offset[axis] = number.map_err(|problem| match cursor.previous().filter(|word| word.number().is_ok()) {
                Some(word) => {
                    word.problem(format!("this place is off the pitch, where {name} is from {} to {half}", -half))
                }
                None => problem,
            })?;
        }
        let place = Place { origin, offset: Vector::new(offset[0], offset[1]), written: noted };
        self.limit_tuning(origin, noted);
        self.places.extend(first.map(|first| (first.clone(), place)));
        Ok(Some(place))
    }

    /// The tuner must not move a place by the ball to where it is off the pitch.
    fn limit_tuning(&mut self, origin: Origin, from: usize) {
        let [least, most] = self.routine.ball_zone();
        let limits = [(-HALF_LENGTH - most.x, HALF_LENGTH - least.x), (-HALF_WIDTH - most.y, HALF_WIDTH - least.y)];
        for (tunable, limits) in self.routine.tunables[from..].iter_mut().zip(limits) {
            if let (Origin::Ball, Tunable::InRule { range: Some(range), .. }) = (origin, tunable) {
                *range = (range.0.max(limits.0), range.1.min(limits.1));
            }
        }
    }

    /// `Near at 46 4 for Forwards then at 49 2 before 5`, or in defence `Zone at -46 0 marks 5`.
    fn part(&mut self, cursor: &mut Cursor) -> Result<(), Problem> {
        let (name, is_ours) = (cursor.name("a role's name")?, self.routine.is_ours);
        let is_taker = is_ours && name.is(TAKER_NAME);
        if !name.text().starts_with(char::is_alphabetic) || ORIGINS.iter().any(|(word, _)| name.is(word)) {
            return Err(name.problem(format!("a line starts with the role's name, not `{}`", name.text())));
        } else if self.routine.parts.iter().any(|part| part.name.key() == name.key()) {
            return Err(name.problem(format!("there is a role called `{}` already", name.text())));
        } else if self.routine.parts.len() == MOST_PARTS && !is_taker {
            return Err(name.problem(format!("a routine has at most {MOST_PARTS} roles, one for each outfield player")));
        }
        let place = if is_taker { None } else { self.place(cursor, name.text())? };
        if place.is_none() && !is_taker {
            return Err(name.problem(format!(
                "`{}` has no place; write `at X Y`, `by_ball X Y` or `by_line X Y` after it",
                name.text()
            )));
        }
        let mut part =
            Part { name: name.clone(), place, runs: Vec::new(), lines: [false, true, true, true], marking_metres: 0.0 };
        while let Some(word) = cursor.peek(0) {
            if cursor.accept(&["then"]) && is_ours && part.runs.len() < MOST_RUNS {
                let run = self.run(cursor, name)?;
                part.runs.push(run);
            } else if word.is("for") && !is_taker && cursor.accept(&["for"]) {
                part.lines = lines(cursor)?;
            } else if word.is("marks") && !is_ours && cursor.accept(&["marks"]) {
                part.marking_metres =
                    self.number(cursor, &format!("{}'s marking", name.text()), (0.0, 30.0), Some(TUNING_METRES))?;
            } else {
                let wanted = if is_ours {
                    format!("`for`, or `then` and one of up to {MOST_RUNS} runs")
                } else {
                    "`for` or `marks`".into()
                };
                return Err(word.problem(format!("expected {wanted}, found `{}`", word.text())));
            }
        }
        part.runs.sort_by(|one, other| one.start_cycles.total_cmp(&other.start_cycles));
        if is_taker {
            self.routine.parts[TAKER] = part
        } else {
            self.routine.parts.push(part)
        }
        Ok(())
    }

    fn run(&mut self, cursor: &mut Cursor, name: &Span) -> Result<Run, Problem> {
        let subject = format!("{} run", name.text());
        let to = self.place(cursor, &subject)?.ok_or_else(|| cursor.unexpected("`at`, `by_ball` or `by_line`"))?;
        let sign = [("before", -1.0), ("after", 1.0)].into_iter().find(|(word, _)| cursor.accept(&[word]));
        let most = if sign.is_some_and(|(_, sign)| sign < 0.0) { 30.0 } else { 100.0 };
        let cycles = sign.map(|(_, sign)| {
            self.number(cursor, &format!("{subject}'s start"), (0.0, most), Some(TUNING_CYCLES)).map(|it| sign * it)
        });
        Ok(Run { to, start_cycles: cycles.transpose()?.unwrap_or(0.0) })
    }

    fn find_part(&self, name: &Span) -> Result<usize, Problem> {
        let names =
            || std::iter::once(TAKER_NAME).chain(self.routine.parts.iter().skip(1).map(|part| part.name.text()));
        names().position(|known| crate::text::name_key(known) == name.key()).ok_or_else(|| {
            name.problem(format!(
                "there is no role called `{}` under `* Roles`{}",
                name.text(),
                suggestion(name.text(), names())
            ))
        })
    }

    /// `Taker to Short or Far at 47 -3 or shoots`, or `Short must pass to Taker after 12`.
    fn step(&mut self, cursor: &mut Cursor) -> Result<(), Problem> {
        let name = cursor.name("a role's name")?;
        if !self.routine.is_ours {
            return Err(name.problem("at their restart the kicks are theirs, so a routine has no steps"));
        } else if self.routine.steps.len() == MOST_STEPS {
            return Err(name.problem(format!("more steps than the limit of {MOST_STEPS}")));
        }
        let (kicker, is_compulsory) = (self.find_part(name)?, cursor.accept(&["must"]));
        let mut step = Step { kicker, kicks: Vec::new(), is_compulsory, earliest_cycles: 0.0 };
        while step.kicks.is_empty() || cursor.accept(&["or", ","]) {
            if cursor.accept(&["shoots", "shoot"]) {
                step.kicks.push(Kick::Shot);
                continue;
            }
            cursor.accept(&["passes", "pass"]);
            if !cursor.accept(&["to"]) && step.kicks.is_empty() {
                return Err(cursor.unexpected("`to` and a role, or `shoots`"));
            }
            let receiver = cursor.name("a role's name")?;
            let part = self.find_part(receiver)?;
            if part == step.kicker {
                return Err(receiver.problem("a player cannot pass to itself"));
            }
            step.kicks.push(Kick::Pass(part, self.place(cursor, &format!("pass to {}", receiver.text()))?));
        }
        if cursor.accept(&["after"]) {
            step.earliest_cycles = self.number(cursor, "the step's start", (0.0, 200.0), Some(TUNING_CYCLES))?;
        }
        self.routine.steps.push(step);
        self.step_lines.push(name.clone());
        Ok(())
    }

    fn give_up(&mut self, cursor: &mut Cursor) -> Result<(), Problem> {
        const WORDS: [&str; 4] = ["after", "wait", "pass_chance", "shot_chance"];
        let word = cursor.name("`after`, `wait`, `pass_chance` or `shot_chance`")?;
        match Names::new("way to give up", WORDS.map(|word| [word])).find(word)? {
            0 => {
                self.routine.cycles =
                    self.number(cursor, "the cycles after the kick", (0.0, 200.0), Some(2.0 * TUNING_CYCLES))?
            }
            1 => {
                self.routine.patience_cycles =
                    self.number(cursor, "the cycles to wait", (0.0, 40.0), Some(TUNING_CYCLES))?
            }
            index => {
                cursor.accept(&["below", "<"]);
                self.routine.least_chances[index - 2] = self.number(cursor, WORDS[index], (0.0, 1.0), Some(1.0))?;
            }
        }
        cursor.accept(&["cycles"]);
        Ok(())
    }

    fn check(&self, problems: &mut Problems) {
        let Routine { is_ours, parts, steps, source, .. } = &self.routine;
        if parts.len() <= usize::from(*is_ours) && steps.is_empty() {
            problems.error(source.problem("the routine has no `* Roles`"));
        }
        let ended = steps.iter().zip(&self.step_lines).filter(|(step, _)| step.earliest_cycles > self.routine.cycles);
        for (_, name) in ended {
            let cause = "the routine is given up before this step is due; raise `after` under `* Give up`";
            problems.error(name.problem(cause));
        }
        let [least, most] = self.routine.ball_zone();
        for (word, Place { offset, .. }) in self.places.iter().filter(|(_, place)| place.origin == Origin::Ball) {
            let nearest = Vector::new((-offset.x).clamp(least.x, most.x), (-offset.y).clamp(least.y, most.y)) + *offset;
            if !pitch::contains(nearest, -1e-9) {
                problems.error(
                    word.problem(format!("this place is off the pitch, at best at {}, {}", nearest.x, nearest.y)),
                );
            }
        }
        // How often each part can have had the ball. A step that has been reached may hand it to one more.
        let (mut receptions, mut is_reached) = (vec![0; parts.len()], vec![false; steps.len()]);
        receptions.iter_mut().take(1).for_each(|count| *count = 1);
        let turn = |index: usize| steps[..index].iter().filter(|step| step.kicker == steps[index].kicker).count();
        while let Some(index) =
            (0..steps.len()).find(|&index| !is_reached[index] && receptions[steps[index].kicker] > turn(index))
        {
            is_reached[index] = true;
            for kick in &steps[index].kicks {
                if let Kick::Pass(receiver, _) = kick {
                    receptions[*receiver] += 1;
                }
            }
        }
        for (index, name) in self.step_lines.iter().enumerate().filter(|(index, _)| !is_reached[*index]) {
            let again = if turn(index) > 0 { " again" } else { "" };
            problems.error(name.problem(format!(
                "nobody can reach this step: no step that is reached passes to `{}`{again}",
                name.text()
            )));
        }
    }
}

/// Reads `A..B`.
fn span_of(cursor: &mut Cursor, axis: &str, half: f64) -> Result<[f64; 2], Problem> {
    let word = cursor.name(&format!("a range of {axis}, such as `10..30`"))?;
    let split = word.text().find("..").ok_or_else(|| {
        word.problem(format!("expected a range of {axis}, such as `10..30`, found `{}`", word.text()))
    })?;
    let [one, other] = [word.part(0..split).number()?.value, word.part(split + 2..word.text().len()).number()?.value];
    if one.abs().max(other.abs()) > half {
        return Err(word.problem(format!("this range is off the pitch, where {axis} is from {} to {half}", -half)));
    }
    // A ball on a line may be believed to lie just beyond it.
    Ok([one.min(other), one.max(other)]
        .map(|end| if end.abs() == half { end + pitch::MARGIN.copysign(end) } else { end }))
}

fn lines(cursor: &mut Cursor) -> Result<[bool; 4], Problem> {
    let (names, mut lines) =
        (Names::new("kind of player", LINES.map(|spellings| spellings.iter().copied())), [false; 4]);
    while lines == [false; 4] || cursor.accept(&["or", ","]) {
        lines[1 + names.find(cursor.name("`Defenders`, `Midfielders` or `Forwards`")?)?] = true;
    }
    Ok(lines)
}
