//! Take_Restart: walks up to a dead ball, stands behind it and looks round. The kick itself is a pass or a shot.

use super::running::{ATTACK_RESERVE, BODY_GAP_METRES};
use super::set_piece_kick::planned_kicks;
use super::shape::Brief;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::files::routine::{Kick, TAKER};
use crate::team::prediction::passing::passes;
use crate::team::vocabulary::{Scope, parameters};

parameters! {
    [Restarts]
    RESTART_WAIT_CYCLES: Cycles 5.0..=40.0, "How long a restart waits for team-mates to get into place";
    RESTART_RELUCTANCE: Metres 0.0..=200.0 .scoped(Scope::Team), "Metres added to this player's claim to take a restart";
}

/// However little is ready, the ball is played this many cycles before the referee would drop it.
pub(super) const LAST_MOMENT_CYCLES: u32 = 15;
const OVERDUE_CYCLES: u32 = 55;
/// A metre of running counts this share of a metre between the taker's home and the ball.
const RUN_SHARE: f64 = 0.5;
const TAKER_MEMORY_CYCLES: u32 = 15;
const BIDDING_METRES: f64 = 30.0;
/// The taker looks round for this long. Without a pass this safe, it waits this many times as long as usual.
pub(super) const LOOKING_CYCLES: u32 = 8;
const GOOD_CHANCE: f64 = 0.85;
const LONGEST_WAITS: f64 = 2.5;
/// It faces a point this far ahead, but not beyond this x, at this share of the ball's y.
const AHEAD_METRES: f64 = 15.0;
const FURTHEST_X: f64 = 40.0;
const INWARD_SHARE: f64 = 0.4;
/// It stands this far behind the ball, give or take the second, and passes the ball by the third to get there.
const STAND_METRES: f64 = 0.6;
const STANDING_METRES: f64 = 0.3;
const ROUND_METRES: f64 = 0.9;
/// At first it glances aside and back.
const GLANCING_CYCLES: u32 = 12;
const GLANCE_CYCLES: u32 = 4;
const GLANCE_DEGREES: f64 = 50.0;
/// It sprints unless this speed, in metres a cycle, gets it there with so many cycles left.
const JOG_SPEED: f64 = 0.4;
const PREPARING_CYCLES: f64 = 25.0;
const TOLERANCE_METRES: f64 = 0.1;
const SHUFFLE_METRES: f64 = 2.0;
/// A goalie that holds the ball moves no sooner than this, to one of these ys, this far inside its area.
const EARLIEST_MOVE_CYCLES: u32 = 3;
const CARRYING_YS: [f64; 3] = [-13.0, 0.0, 13.0];
const CARRYING_INSET_METRES: f64 = 2.5;
/// It judges a spot by the room this far in front of it.
const OUTLET_METRES: f64 = 6.0;

#[derive(Default)]
pub(super) struct TakeRestart;

impl Skill for TakeRestart {
    fn declaration() -> Declaration {
        let declaration = Declaration::new("Take_Restart", "Gets behind a dead ball and looks round");
        Declaration { bid, ..declaration.parameters(PARAMETERS) }
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let world = situation.world;
        let is_awarded = offers.request.is_some() && world.is_our_restart();
        // A goal kick stays in force until the ball has left the area.
        let is_taken = matches!(world.referee.mode, PlayMode::GoalKick(_)) && world.referee.barred_taker().is_some();
        if world.knows_ball()
            && (is_awarded || situation.is_restart_taker())
            && !is_taken
            && !is_time_to_kick(situation)
        {
            offers.push(situation.run(situation.ball(), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        walk_up(situation)
    }
}

impl Brief {
    /// What it would cost the team for `number`, standing at `position`, to take the restart.
    pub(crate) fn restart_cost(&self, ball: Vector, number: u8, position: Vector) -> f64 {
        RUN_SHARE * position.distance(ball)
            + self.home_of(number).distance(ball)
            + self.tactics_of(number)[&RESTART_RELUCTANCE]
    }
}

impl Situation<'_> {
    /// Who takes our restart: the holder of the contract if there is one, and else the best placed.
    fn restart_taker(&self) -> Option<u8> {
        let world = self.world;
        if world.referee.restart_side() != Some(world.side) {
            return None;
        }
        let has_goalie = world.team_mates.get(world.team_mates.goalie).is_some_and(|track| !track.is_sent_off);
        if has_goalie && (world.referee.catcher.is_some() || matches!(world.referee.mode, PlayMode::GoalKick(_))) {
            return Some(world.team_mates.goalie);
        }
        let others = world
            .team_mates
            .known()
            .filter(|track| track.age < TAKER_MEMORY_CYCLES)
            .map(|track| (track.number, track.position));
        let costs = others
            .chain([(world.number, world.me.position())])
            .map(|(number, at)| (self.brief.restart_cost(self.ball(), number, at), number));
        world.history.restart_award.or(costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, number)| number))
    }

    pub(crate) fn is_restart_taker(&self) -> bool {
        let world = self.world;
        // If the chosen taker has not turned up, whoever is nearest steps in.
        let is_overdue =
            world.is_our_restart() && world.referee.mode_age > OVERDUE_CYCLES && world.referee.catcher.is_none();
        let is_overdue = is_overdue && self.brief.under_way().is_none_or(|(piece, _)| world.cycle > piece.kick_cycle);
        let is_nearest = world.race.own_cycles <= world.race.team_mate.cycles;
        (is_overdue && is_nearest) || self.restart_taker() == Some(world.number)
    }
}

/// Gets behind the ball, facing the way that it is to go.
pub(super) fn walk_up(situation: &Situation) -> Intent {
    let world = situation.world;
    let ball = world.ball.position;
    let usual = Vector::new((ball.x + AHEAD_METRES).min(FURTHEST_X), INWARD_SHARE * ball.y);
    let into_play = (planned_aim(situation).unwrap_or(usual) - ball).with_length(1.0);
    if world.referee.catcher == Some(world.side) {
        return carry(situation);
    }
    let stand = ball - into_play * STAND_METRES;
    let position = world.me.position();
    let is_late = i64::from(world.referee.mode_age + 2 * LAST_MOMENT_CYCLES) >= i64::from(world.server.drop_ball_time);
    if position.distance(stand) < STANDING_METRES || (is_late && world.has_ball()) {
        let sweep = if (world.cycle / GLANCE_CYCLES).is_multiple_of(2) && world.referee.mode_age < GLANCING_CYCLES {
            GLANCE_DEGREES
        } else {
            0.0
        };
        return situation.turn_to(into_play.direction() + Angle::from_degrees(sweep));
    }
    // The way to the spot behind the ball leads round it.
    let is_blocked = !is_late && ball.nearest_on_segment(position, stand).distance(ball) < BODY_GAP_METRES;
    let side = into_play.perpendicular() * ROUND_METRES.copysign(into_play.cross(position - ball));
    let point = if is_blocked { ball + side - into_play * STANDING_METRES } else { stand };
    let is_pressed = position.distance(ball)
        > JOG_SPEED * (f64::from(world.server.drop_ball_time) - f64::from(world.referee.mode_age) - PREPARING_CYCLES);
    let power = if is_pressed { world.sprint_power() } else { situation.pace(situation.tactics[&ATTACK_RESERVE]) };
    situation.take_place(point, power, TOLERANCE_METRES, SHUFFLE_METRES)
}

/// Where the routine's first pass is to go.
fn planned_aim(situation: &Situation) -> Option<Vector> {
    let (piece, routine) = situation.brief.under_way()?;
    let Kick::Pass(receiver, place) = *situation.brief.next_step(situation.number())?.kicks.first()? else {
        return None;
    };
    let part = &routine.parts[receiver];
    Some(
        piece.point(place.or(part.runs.first().filter(|run| run.start_cycles < 0.0).map(|run| run.to)).or(part.place)?),
    )
}

fn bid(situation: &Situation) -> Option<f64> {
    let world = situation.world;
    (world.is_our_restart() && world.ball_distance() < BIDDING_METRES)
        .then(|| -situation.brief.restart_cost(situation.ball(), world.number, situation.position()))
}

fn is_time_to_kick(situation: &Situation) -> bool {
    let (world, age) = (situation.world, situation.world.referee.mode_age);
    let is_last_moment = i64::from(age + LAST_MOMENT_CYCLES) >= i64::from(world.server.drop_ball_time);
    if let Some((piece, routine)) =
        situation.brief.under_way().filter(|(piece, _)| piece.call.holders[TAKER] == world.number)
    {
        let late = f64::from(world.cycle) - f64::from(piece.kick_cycle);
        let is_on = || routine.steps.is_empty() || !planned_kicks(situation, None).is_empty();
        return world.has_ball() && (is_last_moment || late >= routine.patience_cycles || (late >= 0.0 && is_on()));
    }
    let waits = f64::from(age) / situation.tactics[&RESTART_WAIT_CYCLES].max(1.0);
    let has_good_kick =
        || passes(&situation.prediction, None, false).first().is_some_and(|pass| pass.chance > GOOD_CHANCE);
    let has_looked = world.history.cycles_on_ball > LOOKING_CYCLES;
    world.has_ball() && (is_last_moment || (has_looked && (waits > LONGEST_WAITS || (waits > 1.0 && has_good_kick()))))
}

/// The goalie waits with the ball in its hands, then steps to the freer side of its area.
fn carry(situation: &Situation) -> Intent {
    let world = situation.world;
    let step_cycle =
        (situation.tactics[&RESTART_WAIT_CYCLES] as u32).saturating_sub(LOOKING_CYCLES).max(EARLIEST_MOVE_CYCLES);
    let spots = CARRYING_YS.map(|y| Vector::new(-pitch::PENALTY_AREA_X - CARRYING_INSET_METRES, y));
    let room = |spot: &Vector| world.nearest_opponent_distance(*spot + Vector::new(OUTLET_METRES, 0.0));
    match spots.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))) {
        Some(spot) if world.referee.mode_age == step_cycle && world.server.goalie_max_moves != 0 => {
            BodyCommand::Move(spot).into()
        }
        _ => situation.turn_to(Angle::ZERO),
    }
}
