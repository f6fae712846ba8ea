//! Adds a match up frame by frame, so that no log need be written or held.

use std::path::Path;

use super::figures::percent;
use super::touches::{Touches, wins_tackle};
use super::{Counts, EventKind, Figures, Flags, Frame, GameLogReader, LogError, Statistics};
use crate::physics::pitch::in_far_penalty_area;
use crate::protocol::{PlayMode, Side};

/// Below this stamina the server wears down a player's effort and recovery, at its usual settings.
const TIRED_STAMINA: f64 = 2400.0;

/// One team's running sums.
#[derive(Debug, Default)]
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
#[derive(Debug, Default)]
pub(crate) struct Tally {
    previous: Option<Frame>,
    sums: [Sums; 2],
    touches: Touches,
}

impl Tally {
    pub(crate) fn observe(&mut self, frame: &Frame) {
        // Game logs leave these frames out, and a live match must give the same figures as its log.
        if frame.mode == PlayMode::BeforeKickOff {
            return;
        }
        if let Some(before) = &self.previous {
            self.touches.observe(before, frame);
            for (side, sums) in Side::BOTH.into_iter().zip(&mut self.sums) {
                sums.count_calls(side, before, frame);
                sums.count_players(side, before, frame);
                sums.count_ball(side, frame, self.touches.holder() == Some(side));
            }
        }
        self.previous = Some(frame.clone());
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
        let had_shoot_out = last.scores.iter().any(|score| score.penalties_scored > 0 || score.penalties_missed > 0);
        Statistics {
            figures,
            shoot_out: had_shoot_out.then(|| last.scores.map(|score| score.penalties_scored)),
            cycles: last.moment.time,
            is_finished: last.mode == PlayMode::TimeOver,
            names: last.names,
            events: self.touches.events,
        }
    }
}

impl Sums {
    fn count_calls(&mut self, side: Side, before: &Frame, frame: &Frame) {
        match frame.mode {
            mode if mode == before.mode => {}
            PlayMode::FoulCharge(by) | PlayMode::FoulPush(by) if by == side => self.figures.fouls += 1,
            PlayMode::Offside(by) if by == side => self.figures.offsides += 1,
            PlayMode::CornerKick(taker) if taker == side => self.figures.corners += 1,
            _ => {}
        }
    }

    fn count_players(&mut self, side: Side, before: &Frame, frame: &Frame) {
        let figures = &mut self.figures;
        for (earlier, player) in before.players.iter().zip(&frame.players).skip(side.index() * 11).take(11) {
            let gains = |flag| u32::from(player.flags.has(flag) && !earlier.flags.has(flag));
            figures.yellow_cards += gains(Flags::YELLOW_CARD);
            figures.red_cards += gains(Flags::RED_CARD);
            if before.mode != PlayMode::PlayOn || !earlier.is_playing() {
                continue;
            }
            figures.tackles += u32::from(player.counts.tackle > earlier.counts.tackle);
            figures.tackles_won += u32::from(wins_tackle(earlier, player));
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

fn body_commands(counts: &Counts) -> [u32; 6] {
    [counts.kick, counts.dash, counts.turn, counts.catch, counts.moves, counts.tackle]
}

impl Statistics {
    pub(crate) fn of_log(path: &Path) -> Result<Self, LogError> {
        let (mut reader, mut tally) = (GameLogReader::open(path)?, Tally::default());
        while let Some(frame) = reader.next_frame()? {
            tally.observe(frame);
        }
        Ok(tally.finish())
    }
}
