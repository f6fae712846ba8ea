//! What happened, in order of time. It is read off the tally behind `abc2 stats`, so the two agree.

use super::table::{Decimal, Layout, Table, or_blank};
use super::{name_cell, place_cells};
use crate::soccer::gamelog::{Event, EventKind, Frame, Incident, IncidentKind, Moment, Statistics, Tally};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, Side};

pub(super) const LAYOUT: Layout =
    ("events.csv", "game,cycle,stoppage,event,outcome,side,team,player,receiver,x,y,to_x,to_y");
/// Rows wait for the outcome of an earlier kick, but no more than this many, so that memory stays flat.
const MOST_WAITING: usize = 4096;
/// A damaged score must not fill the disk with goals.
const MOST_GOALS: u32 = 10_000;

struct EventRow {
    moment: Moment,
    event: &'static str,
    outcome: String,
    side: Option<Side>,
    player: Option<u8>,
    receiver: Option<u8>,
    from: Vector,
    to: Option<Vector>,
}

impl EventRow {
    fn at_ball(frame: &Frame, event: &'static str, side: Option<Side>) -> Self {
        let (moment, from) = (frame.moment, frame.ball);
        Self { moment, event, outcome: String::new(), side, player: None, receiver: None, from, to: None }
    }

    fn of_event(event: &Event) -> Self {
        let (name, outcome, receiver) = match event.kind {
            EventKind::Goal => ("goal", if event.number.is_some() { "scored" } else { "other" }, None),
            EventKind::Shot { is_goal: true, .. } => ("shot", "goal", None),
            EventKind::Shot { is_on_target: true, .. } => ("shot", "on_target", None),
            EventKind::Shot { .. } => ("shot", "off_target", None),
            EventKind::Pass { receiver } => ("pass", if receiver.is_some() { "completed" } else { "failed" }, receiver),
            EventKind::BallLost => ("ball_lost", "", None),
        };
        let Event { moment, side, number: player, from, to, .. } = *event;
        Self { moment, event: name, outcome: outcome.into(), side: Some(side), player, receiver, from, to: Some(to) }
    }

    fn of_incident(&Incident { kind, side, number }: &Incident, frame: &Frame) -> Self {
        let (event, outcome) = match kind {
            IncidentKind::Tackle { is_won } => ("tackle", if is_won { "won" } else { "missed" }),
            IncidentKind::Foul => ("foul", ""),
            IncidentKind::Offside => ("offside", ""),
            IncidentKind::Corner => ("corner", ""),
            IncidentKind::YellowCard => ("yellow_card", ""),
            IncidentKind::RedCard => ("red_card", ""),
        };
        let player = number.and_then(|number| Frame::index(side, number)).map(|index| &frame.players[index]);
        let from = player.map_or(frame.ball, |player| player.position);
        Self { outcome: outcome.into(), player: number, from, ..Self::at_ball(frame, event, Some(side)) }
    }
}

#[derive(Default)]
pub(super) struct Events {
    game: u64,
    tally: Tally,
    teams: [String; 2],
    mode: Option<PlayMode>,
    goals: [u32; 2],
    waiting: Vec<EventRow>,
}

impl Events {
    pub(super) fn new(game: u64) -> Self {
        Self { game, ..Self::default() }
    }

    pub(super) fn observe(&mut self, table: &mut Table, frame: &Frame) -> anyhow::Result<()> {
        self.tally.observe(frame);
        self.teams.clone_from(&frame.names);
        let (goals, others): (Vec<_>, Vec<_>) =
            self.tally.take_events().into_iter().partition(|event| event.kind == EventKind::Goal);
        self.waiting.extend(others.iter().map(EventRow::of_event));
        self.waiting.extend(self.tally.incidents().iter().map(|incident| EventRow::of_incident(incident, frame)));
        // The score decides, since a log may begin after a goal, or go from one straight to the end of a half.
        for side in Side::BOTH {
            let mut seen = goals.iter().filter(|goal| goal.side == side).map(EventRow::of_event);
            while self.goals[side.index()] < frame.scores[side.index()].goals.min(MOST_GOALS) {
                self.goals[side.index()] += 1;
                let unseen = || EventRow { outcome: "other".into(), ..EventRow::at_ball(frame, "goal", Some(side)) };
                self.waiting.push(seen.next().unwrap_or_else(unseen));
            }
        }
        if self.mode.replace(frame.mode) != Some(frame.mode) {
            self.waiting.push(EventRow { outcome: frame.mode.to_string(), ..EventRow::at_ball(frame, "mode", None) });
        }
        let open_since = self.tally.open_since().unwrap_or(frame.moment);
        self.write(table, (self.waiting.len() < MOST_WAITING).then_some(open_since))
    }

    /// Writes the rows up to `last`, or all of them.
    fn write(&mut self, table: &mut Table, last: Option<Moment>) -> anyhow::Result<()> {
        self.waiting.sort_by_key(|row| row.moment);
        let ready = self.waiting.partition_point(|row| last.is_none_or(|last| row.moment <= last));
        for row in self.waiting.drain(..ready) {
            let [to_x, to_y] = place_cells(row.to.map(|to| [to.x, to.y]));
            table.row(&[
                &self.game,
                &row.moment.time,
                &row.moment.stoppage,
                &row.event,
                &row.outcome,
                &or_blank(row.side),
                &or_blank(row.side.map(|side| name_cell(&self.teams[side.index()]))),
                &or_blank(row.player),
                &or_blank(row.receiver),
                &Decimal(row.from.x),
                &Decimal(row.from.y),
                &to_x,
                &to_y,
            ])?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self, table: &mut Table) -> anyhow::Result<Statistics> {
        self.write(table, None)?;
        Ok(Statistics { names: self.teams, ..self.tally.finish() })
    }
}
