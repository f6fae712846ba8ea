//! Adds a match up frame by frame, so that no log need be written or held.

use std::path::Path;

use super::figures::percent;
use super::touches::Touches;
use super::{
    Event, EventKind, Figures, Flags, Frame, GameLogReader, Incident, IncidentKind, LogError, Moment, Statistics,
    incidents,
};
use crate::soccer::physics::pitch::in_far_penalty_area;
use crate::soccer::protocol::{CommandCounts, PlayMode, Side};

/// Below this stamina the server wears down a player's effort and recovery, at its usual settings.
const TIRED_STAMINA: f64 = 2400.0;

/// One team's running sums.
#[derive(Clone, Debug, Default)]
struct Sums {
    figures: Figures,
    held_cycles: u32,
    attacking_cycles: u32,
    stamina: f64,
    stamina_samples: u32,
    /// Whether this spell of possession has already reached the penalty area.
    has_entered: bool,
}

/// Give it every frame in order, then `finish`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    previous: Option<Frame>,
    sums: [Sums; 2],
    touches: Touches,
    incidents: Vec<Incident>,
}

impl Tally {
    pub(crate) fn observe(&mut self, frame: &Frame) {
        self.incidents.clear();
        // Game logs leave these frames out, and a live match must give the same figures as its log.
        if frame.mode == PlayMode::BeforeKickOff {
            return;
        }
        if let Some(before) = &self.previous {
            self.touches.observe(before, frame);
            self.incidents.extend(incidents::between(before, frame));
            self.incidents.iter().for_each(|incident| self.sums[incident.side.index()].count_incident(incident.kind));
            for (side, sums) in Side::BOTH.into_iter().zip(&mut self.sums) {
                sums.count_players(side, before, frame);
                sums.count_ball(side, frame, self.touches.holder() == Some(side));
            }
        }
        self.previous = Some(frame.clone());
    }

    /// Those of the latest frame.
    pub(crate) fn incidents(&self) -> &[Incident] {
        &self.incidents
    }

    /// The events since the last call, for a reader that must not hoard them. `finish` no longer counts them.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.touches.events)
    }

    /// When the touch was whose outcome is still open. No event to come is older.
    pub(crate) fn open_since(&self) -> Option<Moment> {
        self.touches.open_since()
    }

    pub(crate) fn finish(self) -> Statistics {
        let last = self.previous.unwrap_or_default();
        let held = self.sums.iter().map(|sums| sums.held_cycles).sum();
        let attacking = self.sums.iter().map(|sums| sums.attacking_cycles).sum();
        let mut figures = Side::BOTH.map(|side| {
            let sums = &self.sums[side.index()];
            Figures {
                goals: last.scores[side.index()].goals,
                possession_percent: percent(sums.held_cycles, held),
                territory_percent: percent(sums.attacking_cycles, attacking),
                mean_stamina: (sums.stamina_samples > 0).then(|| sums.stamina / f64::from(sums.stamina_samples)),
                ..sums.figures.clone()
            }
        });
        for event in &self.touches.events {
            let figures = &mut figures[event.side.index()];
            match event.kind {
                EventKind::Goal => {}
                EventKind::BallLost => figures.balls_lost += 1,
                EventKind::Shot { is_on_target, .. } => {
                    figures.shots += 1;
                    figures.shots_on_target += u32::from(is_on_target);
                }
                EventKind::Pass { receiver } => {
                    figures.passes += 1;
                    figures.passes_completed += u32::from(receiver.is_some());
                }
            }
        }

        Statistics {
            figures,
            shoot_out: last.has_shoot_out().then(|| last.scores.map(|score| score.penalties_scored)),
            toss_winner: None,
            cycles: last.moment.time,
            is_finished: last.mode == PlayMode::TimeOver,
            names: last.names,
            events: self.touches.events,
        }
    }
}

impl Sums {
    fn count_incident(&mut self, kind: IncidentKind) {
        let figures = &mut self.figures;
        match kind {
            IncidentKind::Tackle { is_won } => {
                figures.tackles += 1;
                figures.tackles_won += u32::from(is_won);
            }
            IncidentKind::Foul => figures.fouls += 1,
            IncidentKind::Offside => figures.offsides += 1,
            IncidentKind::Corner => figures.corners += 1,
            IncidentKind::YellowCard => figures.yellow_cards += 1,
            IncidentKind::RedCard => figures.red_cards += 1,
        }
    }

    fn count_players(&mut self, side: Side, before: &Frame, frame: &Frame) {
        let figures = &mut self.figures;
        for (earlier, player) in before.players.iter().zip(&frame.players).skip(side.index() * 11).take(11) {
            if before.mode != PlayMode::PlayOn || !earlier.is_playing() {
                continue;
            }
            let is_frozen =
                (earlier.flags | player.flags).has(Flags::TACKLE | Flags::TACKLE_FAULT | Flags::FOUL_CHARGED);
            let has_acted = body_commands(&player.counts) != body_commands(&earlier.counts);
            figures.idle_cycles += u32::from(!is_frozen && !has_acted);
            if !player.flags.has(Flags::GOALIE) {
                self.stamina += player.stamina;
                self.stamina_samples += 1;
                figures.tired_cycles += u32::from(player.stamina < TIRED_STAMINA);
            }
        }
    }

    fn count_ball(&mut self, side: Side, frame: &Frame, is_holder: bool) {
        self.has_entered &= is_holder;
        if frame.mode != PlayMode::PlayOn {
            return;
        }
        let ball = frame.ball * side.sign();
        self.held_cycles += u32::from(is_holder);
        self.attacking_cycles += u32::from(ball.x > 0.0);
        if is_holder && !self.has_entered && in_far_penalty_area(ball, 0.0) {
            self.has_entered = true;
            self.figures.penalty_area_entries += 1;
        }
    }
}

fn body_commands(counts: &CommandCounts) -> [u32; 6] {
    [counts.kick, counts.dash, counts.turn, counts.catch, counts.moves, counts.tackle]
}

impl Statistics {
    pub(crate) fn of_log(path: &Path) -> Result<Self, LogError> {
        let (mut reader, mut tally) = (GameLogReader::open(path)?, Tally::default());
        while let Some(frame) = reader.next_frame()? {
            tally.observe(frame);
        }
        Ok(Self { toss_winner: reader.toss_winner(), ..tally.finish() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::soccer::geometry::Vector;
    use crate::soccer::protocol::Side::{Left, Right};

    /// A match told by hand, one frame at a time.
    struct Story {
        tally: Tally,
        frame: Frame,
    }

    impl Story {
        fn new() -> Self {
            Self { tally: Tally::default(), frame: Frame { mode: PlayMode::PlayOn, ..Frame::default() } }
        }

        fn step(&mut self) -> &mut Self {
            self.frame.moment.time += 1;
            self.tally.observe(&self.frame);
            self
        }

        /// Two frames: the ball at its place, and then the touch that sends it along x.
        fn touch(&mut self, index: usize, flags: Flags, [x, y]: [f64; 2], speed: f64) -> &mut Self {
            self.frame.ball = Vector::new(x, y);
            self.step().frame.players[index].flags = flags;
            self.frame.ball_velocity = Vector::new(speed, 0.0);
            self.step().frame.players[index].flags = Flags::default();
            self
        }

        fn kick(&mut self, index: usize, place: [f64; 2], speed: f64) -> &mut Self {
            self.touch(index, Flags::KICK, place, speed)
        }

        fn call(&mut self, mode: PlayMode) -> &mut Self {
            self.frame.mode = mode;
            self.step().step().frame.mode = PlayMode::PlayOn;
            self
        }

        fn end(&mut self) -> Statistics {
            std::mem::take(&mut self.tally).finish()
        }
    }

    #[test]
    fn passes_are_told_from_dribbles_duels_and_misses() {
        let mut story = Story::new();
        story.kick(4, [-30.0, 0.0], 1.0).kick(4, [-25.0, 0.0], 2.0).kick(5, [-10.0, 0.0], 2.0);
        story.touch(6, Flags::KICK | Flags::KICK_FAULT, [0.0, 0.0], 2.0);
        story.kick(15, [5.0, 0.0], -0.5).kick(7, [4.0, 0.0], 1.0);
        let [left, right] = story.end().figures;
        assert_eq!((left.passes, left.passes_completed, left.balls_lost), (2, 1, 1));
        assert_eq!((right.passes, right.balls_lost), (0, 1));
        assert_eq!(right.possession_percent, percent(2, 11));
        assert_eq!(left.territory_percent, percent(4, 9));
    }

    #[test]
    fn shots_are_saved_wide_or_scored() {
        let mut story = Story::new();
        story.kick(9, [40.0, 3.0], 2.5).touch(11, Flags::CATCH, [51.0, 3.0], 0.0).call(PlayMode::FreeKick(Right));
        story.kick(9, [40.0, 9.0], 2.5).call(PlayMode::GoalKick(Right));
        story.kick(9, [50.0, 0.0], 0.5).call(PlayMode::AfterGoal(Left));
        story.kick(9, [40.0, 20.0], 2.5).call(PlayMode::GoalKick(Right));
        let left = &story.end().figures[0];
        assert_eq!((left.shots, left.shots_on_target, left.balls_lost, left.penalty_area_entries), (3, 2, 1, 4));
    }

    #[test]
    fn an_own_goal_is_no_shot_and_half_time_loses_no_ball() {
        let mut story = Story::new();
        story.kick(2, [-50.0, 0.0], -2.0).call(PlayMode::AfterGoal(Right));
        story.kick(2, [0.0, 0.0], 1.0).call(PlayMode::KickOff(Right));
        let events = story.end().events;
        let told: Vec<_> = events.iter().map(|event| (event.kind, event.side, event.number)).collect();
        assert_eq!(told, [(EventKind::Goal, Right, None)]);
    }

    #[test]
    fn tackles_fouls_and_cards_count_once_and_a_frozen_player_is_not_idle() {
        let mut story = Story::new();
        story.frame.players[3].flags = Flags::STAND;
        story.frame.players[3].stamina = 2000.0;
        story.step().step().step().frame.players[3].counts.dash = 1;
        story.step().frame.players[3].counts.tackle = 1;
        story.frame.players[3].flags = Flags::STAND | Flags::TACKLE | Flags::YELLOW_CARD;
        story.step().step().call(PlayMode::FoulCharge(Left));
        let left = &story.end().figures[0];
        assert_eq!((left.tackles, left.tackles_won, left.fouls, left.yellow_cards), (1, 1, 1, 1));
        assert_eq!((left.idle_cycles, left.tired_cycles, left.mean_stamina), (2, 6, Some(2000.0)));
    }
}
