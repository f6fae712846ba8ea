//! Records to bytes and back, by way of rounded whole numbers. src/app/viewer/page/trace.js reads the same layout.

use super::{Act, BelievedPlayer, Candidate, Effect, Header, Neuron, PlannedPlace, Record, columns};
use crate::soccer::gamelog::Moment;

pub(super) const RECORDS_PER_CHUNK: usize = 250;
/// The ninth is not used.
const SECTIONS: usize = 10;
/// Those after the texts.
const LATER_SECTIONS: usize = 5;

/// In the state of an act or a candidate.
const FORBIDDEN: i32 = 8;
const CHOSEN: i32 = 2;
/// In place of the deciding rules.
const UNKNOWN: i32 = -1;

/// Steps to a metre, for the player itself, the ball and what it aims at.
pub(super) const FINE: f64 = 10.0;
/// Steps to a metre, for other players.
const COARSE: f64 = 4.0;
/// Steps to 1, for priorities, weights, strengths and chances.
pub(super) const PERCENT: f64 = 100.0;
pub(super) const SCORE_STEPS: f64 = 1000.0;
const ACTIVITY_STEPS: f64 = 5.0;
/// Steps to the field's radius. The field stretches with the run, but within it a neuron hardly moves.
const RADIUS_STEPS: f64 = 30.0;

fn round(value: f64, steps: f64) -> i32 {
    (value * steps).round() as i32
}

fn point(numbers: &[i32], steps: f64) -> Option<[f64; 2]> {
    Some(numbers.first_chunk()?.map(|number| f64::from(number) / steps))
}

/// Inputs run from chances to stamina, so the step grows: 0.01 up to 2, 0.1 up to 100, and then 1.
/// 0 stands for no value, so those from 0 upward move up by one.
fn round_input(value: Option<f64>) -> i32 {
    let Some(value) = value else { return 0 };
    let steps = match value.abs() {
        size @ ..2.0 => size * 100.0,
        size @ ..100.0 => 180.0 + size * 10.0,
        size => 1080.0 + size,
    };
    let number = steps.round().copysign(value) as i32;
    number.saturating_add((number >= 0).into())
}

fn input(stored: i32) -> Option<f64> {
    let number = stored - i32::from(stored > 0);
    let size = match f64::from(number).abs() {
        steps @ ..200.0 => steps / 100.0,
        steps @ ..1180.0 => (steps - 180.0) / 10.0,
        steps => steps - 1080.0,
    };
    (stored != 0).then(|| size.copysign(number.into()))
}

fn to_sections(record: &Record) -> [Vec<i32>; SECTIONS] {
    let fine = |point: [f64; 2]| point.map(|value| round(value, FINE));
    let (Moment { time, stoppage }, [x, y]) = (record.moment, fine(record.position));
    let act = |act: &Act| {
        let state = i32::from(act.is_ready) + 2 * i32::from(act.is_winner) + 4 * i32::from(act.is_purged);
        let state = state + FORBIDDEN * i32::from(act.is_ready && !act.is_purged && act.weight.is_none());
        [act.skill as i32, state, round(act.priority, PERCENT), round(act.weight.unwrap_or(act.priority), PERCENT)]
    };
    let player = |player: &BelievedPlayer| {
        let identity = 2 * i32::from(player.number.unwrap_or(0)) + i32::from(player.is_team_mate);
        [identity, round(player.position[0], COARSE), round(player.position[1], COARSE)]
    };
    let radius = record.field.iter().map(|Neuron { offset: [x, y], .. }| x.hypot(*y)).reduce(f64::max);
    let neuron = |neuron: &Neuron| {
        let [x, y] = neuron.offset.map(|metres| round(metres, RADIUS_STEPS / radius.unwrap_or(1.0)));
        [x, y, round(neuron.activity, ACTIVITY_STEPS)]
    };
    [
        vec![time as i32, stoppage as i32],
        vec![x, y, round(record.body_degrees, 1.0)],
        record.acts.iter().flat_map(act).collect(),
        // A rule that fired, however weakly, must not round to one that did not.
        record.strengths.iter().map(|strength| round(*strength, PERCENT).max((*strength > 0.0).into())).collect(),
        record.inputs.iter().copied().map(round_input).collect(),
        record.ball.into_iter().flat_map(fine).collect(),
        record.players.iter().flat_map(player).collect(),
        record.target.into_iter().flat_map(fine).collect(),
        Vec::new(),
        radius
            .map(|metres| round(metres, FINE).max(1))
            .into_iter()
            .chain(record.field.iter().flat_map(neuron))
            .collect(),
    ]
}

fn from_sections(sections: [&[i32]; SECTIONS], header: &Header) -> Option<Record> {
    let [moment, pose, acts, strengths, inputs, ball, players, target, _, field] = sections;
    let share = |number: i32| f64::from(number) / PERCENT;
    let act = |&[skill, state, priority, weight]: &[i32; 4]| {
        let skill = usize::try_from(skill).ok().filter(|skill| *skill < header.skills.len())?;
        let [is_ready, is_winner, is_purged] = [1, 2, 4].map(|bit| state & bit != 0);
        let weight = (is_ready && !is_purged && state & FORBIDDEN == 0).then(|| share(weight));
        Some(Act { skill, is_ready, is_winner, is_purged, priority: share(priority), weight })
    };
    let player = |&[identity, x, y]: &[i32; 3]| {
        let number = u8::try_from(identity / 2).ok().filter(|number| *number > 0);
        Some(BelievedPlayer { is_team_mate: identity & 1 != 0, number, position: point(&[x, y], COARSE)? })
    };
    let (radius, field) = field.split_first().map_or((1.0, field), |(radius, rest)| (f64::from(*radius) / FINE, rest));
    let neuron = |&[x, y, activity]: &[i32; 3]| {
        Some(Neuron { offset: point(&[x, y], RADIUS_STEPS / radius)?, activity: f64::from(activity) / ACTIVITY_STEPS })
    };
    let [time, stoppage] = moment.first_chunk()?.map(|number| number as u32);
    (strengths.len() <= header.rules.len() && inputs.len() <= header.inputs.len()).then_some(())?;
    Some(Record {
        moment: Moment { time, stoppage },
        acts: acts.as_chunks().0.iter().map(act).collect::<Option<_>>()?,
        strengths: strengths.iter().copied().map(share).collect(),
        inputs: inputs.iter().copied().map(input).collect(),
        position: point(pose, FINE)?,
        body_degrees: f64::from(*pose.get(2)?),
        ball: point(ball, FINE),
        players: players.as_chunks().0.iter().map(player).collect::<Option<_>>()?,
        target: point(target, FINE),
        field: field.as_chunks().0.iter().map(neuron).collect::<Option<_>>()?,
        ..Record::default()
    })
}

/// The candidates; the rules' effects on them, where an amount of 0 forbids; the deciding rules; the set piece's
/// places; and the bytes of its name.
fn to_later_sections(record: &Record) -> [Vec<i32>; LATER_SECTIONS] {
    let candidate = |candidate: &Candidate| {
        let [x, y] = candidate.target.map(|metres| round(metres, FINE));
        let state = CHOSEN * i32::from(candidate.is_chosen) + FORBIDDEN * i32::from(candidate.weight.is_none());
        let (worth, weight) = (round(candidate.worth, SCORE_STEPS), round(candidate.weight.unwrap_or(0.0), PERCENT));
        [
            candidate.skill as i32,
            state,
            x,
            y,
            candidate.player.unwrap_or(0).into(),
            round(candidate.chance, PERCENT),
            worth,
            weight,
        ]
    };
    let effects = record.candidates.iter().enumerate().flat_map(|(index, candidate)| {
        let amount = |amount: f64| (amount.abs() * PERCENT).round().max(1.0).copysign(amount) as i32;
        candidate
            .effects
            .iter()
            .flat_map(move |effect| [index as i32, effect.rule as i32, effect.amount.map_or(0, amount)])
    });
    let deciding_rules = record.deciding_rules.as_ref().map(|rules| rules.iter().map(|rule| *rule as i32).collect());
    [
        record.candidates.iter().flat_map(candidate).collect(),
        effects.collect(),
        deciding_rules.unwrap_or(vec![UNKNOWN]),
        record
            .plan
            .iter()
            .flat_map(|place| [place.number.into(), round(place.point[0], FINE), round(place.point[1], FINE)])
            .collect(),
        record.set_piece.bytes().map(i32::from).collect(),
    ]
}

fn add_later_sections(
    record: &mut Record,
    [candidates, effects, deciding, plan, name]: [&[i32]; LATER_SECTIONS],
    header: &Header,
) -> Option<()> {
    let index = |number: i32, count: usize| usize::try_from(number).ok().filter(|index| *index < count);
    for &[skill, state, x, y, player, chance, worth, weight] in candidates.as_chunks().0 {
        record.candidates.push(Candidate {
            skill: index(skill, header.skills.len())?,
            target: point(&[x, y], FINE)?,
            player: u8::try_from(player).ok().filter(|number| *number > 0),
            chance: f64::from(chance) / PERCENT,
            worth: f64::from(worth) / SCORE_STEPS,
            weight: (state & FORBIDDEN == 0).then(|| f64::from(weight) / PERCENT),
            is_chosen: state & CHOSEN != 0,
            effects: Vec::new(),
        });
    }
    for &[candidate, rule, amount] in effects.as_chunks().0 {
        let effect = Effect {
            rule: index(rule, header.rules.len())?,
            amount: (amount != 0).then(|| f64::from(amount) / PERCENT),
        };
        record.candidates.get_mut(usize::try_from(candidate).ok()?)?.effects.push(effect);
    }
    let place = |&[number, x, y]: &[i32; 3]| {
        Some(PlannedPlace { number: number.try_into().ok()?, point: point(&[x, y], FINE)? })
    };
    record.plan = plan.as_chunks().0.iter().map(place).collect::<Option<_>>()?;
    record.set_piece = String::from_utf8_lossy(&name.iter().map(|byte| *byte as u8).collect::<Vec<_>>()).into();
    if deciding != [UNKNOWN] {
        record.deciding_rules =
            Some(deciding.iter().map(|rule| index(*rule, header.rules.len())).collect::<Option<_>>()?);
    }
    Some(())
}

fn write_sections<const COUNT: usize>(out: &mut Vec<u8>, records: &[Record], split: fn(&Record) -> [Vec<i32>; COUNT]) {
    let rows: Vec<_> = records.iter().map(split).collect();
    for section in 0..COUNT {
        columns::write(out, &rows.iter().map(|row| &row[section]).collect::<Vec<_>>());
    }
}

/// The count of records, each section's columns, the commands, what was said and heard, and the later sections.
pub(super) fn pack(records: &[Record]) -> Vec<u8> {
    let mut out = Vec::new();
    columns::write_number(&mut out, records.len() as i32);
    write_sections(&mut out, records, to_sections);
    for kind in 0..3 {
        for text in records.iter().map(|record| [&record.command, &record.said, &record.heard][kind]) {
            columns::write_number(&mut out, text.len() as i32);
            out.extend(text.bytes());
        }
    }
    write_later_sections(&mut out, records);
    out
}

pub(super) fn write_later_sections(out: &mut Vec<u8>, records: &[Record]) {
    write_sections(out, records, to_later_sections);
}

/// `None` if the bytes are damaged.
pub(super) fn unpack(mut bytes: &[u8], header: &Header) -> Option<Vec<Record>> {
    let (mut records, _) = unpack_to_texts(&mut bytes, header)?;
    let sections = (0..LATER_SECTIONS).map(|_| columns::read(&mut bytes, records.len())).collect::<Option<Vec<_>>>()?;
    for (row, record) in records.iter_mut().enumerate() {
        add_later_sections(record, std::array::from_fn(|section| sections[section][row].as_slice()), header)?;
    }
    Some(records)
}

/// One row for each record.
type Section = Vec<Vec<i32>>;

/// Takes all before the later sections off the front of `bytes`.
pub(super) fn unpack_to_texts(bytes: &mut &[u8], header: &Header) -> Option<(Vec<Record>, Vec<Section>)> {
    let count = usize::try_from(columns::read_number(bytes)?).ok().filter(|count| *count <= RECORDS_PER_CHUNK)?;
    let sections = (0..SECTIONS).map(|_| columns::read(bytes, count)).collect::<Option<Vec<_>>>()?;
    let record = |row: usize| from_sections(std::array::from_fn(|section| sections[section][row].as_slice()), header);
    let mut records = (0..count).map(record).collect::<Option<Vec<_>>>()?;
    for kind in 0..3 {
        for record in &mut records {
            let length = usize::try_from(columns::read_number(bytes)?).ok()?;
            let text = String::from_utf8_lossy(bytes.split_off(..length)?).into_owned();
            *[&mut record.command, &mut record.said, &mut record.heard][kind] = text;
        }
    }
    Some((records, sections))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inputs_keep_about_three_digits() {
        for (value, kept) in [(0.123, 0.12), (-1.996, -2.0), (35.27, 35.3), (-99.99, -100.0), (7999.6, 8000.0)] {
            assert_eq!(input(round_input(Some(value))), Some(kept));
        }
        assert_eq!([None, Some(0.0)].map(round_input).map(input), [None, Some(0.0)]);
    }
}
