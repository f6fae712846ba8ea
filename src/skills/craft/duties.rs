//! Who blocks the ball and who marks whom. Every player works out the whole plan, from much the same beliefs.

use super::matching::best_pairs;
use crate::geometry::Vector;
use crate::physics::pitch;
use crate::skills::{Mind, Tactics};
use crate::world::{HORIZON, Racer, Track};

/// This player's part in defence.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Duties {
    pub(crate) block: Option<Block>,
    pub(crate) mark: Option<Mark>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    /// Where this player can first get in the carrier's way.
    pub(crate) point: Vector,
    /// By how many cycles it is better placed for that than any team-mate.
    pub(crate) lead: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) opponent: u8,
    pub(crate) point: Vector,
}

impl Duties {
    pub(crate) fn work_out(mind: &Mind) -> Self {
        let world = &mind.world;
        if world.is_attacking || world.is_goalie || !world.knows_ball() {
            return Self::default();
        }
        let (block, blocker) = if world.referee.is_open_play() { share_out_block(mind) } else { (None, 0) };
        Self { block, mark: share_out_marks(mind, blocker) }
    }
}

/// This player's block, and the number of whoever is best placed.
fn share_out_block(mind: &Mind) -> (Option<Block>, u8) {
    let world = &mind.world;
    let start_cycles = world.race.opponent.cycles.min(HORIZON as f64);
    let start = world.race.ball_after(start_cycles);
    let goal = Vector::new(-50.0, (0.25 * start.y).clamp(-4.0, 4.0));
    let step = (goal - start).with_length(mind.tactics.carrier_speed);
    let most_steps = start.distance(goal) / mind.tactics.carrier_speed;
    // A cost is at least its steps, so the search can stop at `limit`.
    let weigh = |racer: Racer, limit: f64| {
        let mut steps = 1.0;
        while steps < most_steps && steps <= limit {
            let shortfall = racer.reach - 0.5 - racer.surplus(start + step * steps, (start_cycles + steps) as usize);
            if shortfall <= 0.0 {
                break;
            }
            steps += (shortfall / 1.9).max(1.0);
        }
        let last_steps = (most_steps - mind.tactics.block_last_metres / mind.tactics.carrier_speed).max(3.0);
        let point = start + step * steps.min(last_steps).min(most_steps);
        let tactics = mind.line_up.tactics(racer.number);
        let straying = (point.distance(mind.home_of(racer.number)) - tactics.block_radius).max(0.0);
        (steps + 0.1 * racer.position.distance(point) + tactics.block_reluctance + 0.7 * straying, point)
    };
    let (own_cost, point) = weigh(world.own_racer(), f64::INFINITY);
    let outfield = world.team_mates.known().filter(|track| track.number != world.team_mates.goalie);
    let (rival_cost, rival) = outfield.fold((own_cost + 50.0, 0), |best, track| {
        let (cost, _) = weigh(world.team_mate_racer(track, 0.0), best.0);
        if cost < best.0 { (cost, track.number) } else { best }
    });
    (Some(Block { point, lead: rival_cost - own_cost }), if own_cost <= rival_cost { world.number } else { rival })
}

/// This player's part in the best pairing of markers with opponents.
fn share_out_marks(mind: &Mind, blocker: u8) -> Option<Mark> {
    let world = &mind.world;
    let carrier = world.race.opponent.number;
    let is_to_mark = |track: &&Track| track.number != carrier && track.number != world.opponents.goalie;
    let with_danger = |track: &Track| {
        let danger_metres = (40.0 - track.position.distance(pitch::OUR_GOAL)).max(0.0);
        let stretch = 1.0 + mind.tactics.mark_box_stretch * (danger_metres / 25.0).min(1.0);
        let worth = mind.tactics.mark_worth + mind.tactics.mark_danger_weight * danger_metres;
        (usize::from(track.number - 1), track.position, stretch, worth)
    };
    let mut opponents = Vec::with_capacity(11);
    opponents.extend(world.opponents.known().filter(is_to_mark).map(with_danger));
    let gains_of = |team_mate: &Track| {
        let (number, mut row) = (team_mate.number, [0.0; 11]);
        let radius = mind.line_up.tactics(number).mark_radius;
        if (number == blocker && number != world.number) || team_mate.is_sent_off || radius <= 0.0 {
            return row;
        }
        let home = mind.home_of(number);
        let seen_at = if team_mate.is_known() && team_mate.age < 10 { team_mate.position } else { home };
        let position = if number == world.number { world.me.position() } else { seen_at };
        for &(column, opponent, stretch, worth) in &opponents {
            if opponent.distance_squared(home) < (radius * stretch).powi(2) {
                // Long runs cost extra, so that a line shifts along by one rather than one player crossing it.
                let run = opponent.distance(position);
                row[column] = worth - 0.8 * opponent.distance(home) - run * (0.5 + 0.03 * run);
            }
        }
        row
    };
    let own_row = usize::from(world.number.clamp(1, 11) - 1);
    if gains_of(&world.team_mates.tracks[own_row]).iter().all(|gain| *gain <= 0.0) {
        return None;
    }
    let gains = world.team_mates.tracks.each_ref().map(gains_of);
    let track = &world.opponents.tracks[best_pairs(&gains)[own_row]?];
    Some(Mark { opponent: track.number, point: marking_point(mind, &mind.tactics, track) })
}

/// Goal-side of the opponent and toward the ball: tight near goal, and looser where a ball behind is the danger.
fn marking_point(mind: &Mind, tactics: &Tactics, track: &Track) -> Vector {
    let opponent = track.position + (track.next_position() - track.position) * tactics.mark_lead_cycles;
    let ball = mind.world.race.meeting_point();
    let openness = ((opponent.x + 40.0) / 15.0).clamp(0.0, 1.0);
    let behind = tactics.mark_near_gap + openness * (tactics.mark_far_gap - tactics.mark_near_gap);
    let crossing = (1.0 - openness) * ((ball.y.abs() - 8.0) / 8.0).clamp(0.0, 1.0);
    let point = opponent
        + (pitch::OUR_GOAL - opponent).with_length(behind)
        + (ball - opponent).with_length(tactics.mark_ball_side + crossing * tactics.mark_cross_side);
    // Nobody follows a runner far out of the line: too deep plays the others onside, and too high opens a hole.
    let home = mind.home();
    let deepest = (home.x - tactics.mark_drop).min(ball.x + 2.0).max(-51.5);
    Vector::new(point.x.max(deepest).min(home.x + tactics.mark_step_up), point.y)
}
