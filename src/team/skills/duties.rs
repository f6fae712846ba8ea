//! Who blocks the ball and who marks whom. Every player works out the whole plan, from much the same beliefs.

use super::matching::best_pairs;
use super::{Candidate, Situation, WEIGHT_PER_GOAL};
use crate::soccer::geometry::{Vector, ramp};
use crate::soccer::physics::pitch;
use crate::team::vocabulary::Scope::Team;
use crate::team::vocabulary::parameters;
use crate::team::world::{HORIZON, Racer, Track, World};

parameters! {
    [Blocking]
    CARRIER_SPEED: MetresPerCycle 0.3..=1.1, "How fast the ball's carrier is expected to dribble";
    BYLINE_SHARE: Share 0.0..=1.0, "How far a carrier on the wing is expected to run for the goal line, and not for the goal";
    BLOCK_RADIUS: Metres 0.0..=60.0 .main().scoped(Team), "How far from home this player blocks without reluctance";
    BLOCK_RELUCTANCE: Cycles 0.0..=30.0 .scoped(Team), "Cycles added to this player's claim to block";
    BLOCK_LAST_METRES: Metres 0.0..=25.0, "A blocker that cannot get in the way before this distance from goal cuts across anyway";
    [Marking]
    MARK_RADIUS: Metres 0.0..=30.0 .main().pushing_up().scoped(Team), "How far from home an opponent is marked; 0 for never";
    MARK_WORTH: Metres 5.0..=80.0 .main().scoped(Team), "Metres of running that marking one more opponent is worth";
    MARK_BOX_STRETCH: Share 0.0..=1.5 .scoped(Team), "The share by which the marking radius grows for an opponent near our goal";
    MARK_DANGER_WEIGHT: Metres 0.0..=2.0 .scoped(Team), "Metres of extra distance worth going for an opponent a metre nearer our goal";
    MARK_RUNNER_WORTH: Metres 0.0..=60.0 .scoped(Team), "Metres of running that an opponent on our back line is worth beyond any other";
    MARK_SHOOTER_WORTH: Metres 0.0..=100.0 .scoped(Team), "The same for an opponent in front of our goal";
    MARK_OUTLET_WORTH: Metres 0.0..=100.0 .scoped(Team), "The same for an opponent within an easy pass of the ball";
    MARK_TRAILING_COST: Share 0.0..=6.0 .scoped(Team), "What each metre by which a marker is upfield of a runner counts against it";
    MAN_MARKING_WEIGHT: Number 0.1..=10.0 .scoped(Team), "A player follows an opponent anywhere once the rules raise that mark by this much";
}

/// What a metre of a defender's running is taken to cost. It puts marks and blocks in the currency of kicks.
pub(super) const GOALS_PER_METRE: f64 = 0.001;

/// The carrier is expected to make for this x, at this share of its y, and no further than so far from the middle.
const CARRIER_AIM_X: f64 = -50.0;
const CARRIER_AIM_SHARE: f64 = 0.25;
const CARRIER_AIM_METRES: f64 = 4.0;
/// It is on the wing beyond this far from the middle, until it turns in at this x. Both hold fully so many metres on.
const WING_METRES: f64 = 10.0;
const TURNING_IN_X: f64 = -46.0;
const EASING_METRES: f64 = 8.0;
/// A blocker is in the way once it is this near the carrier's line.
const IN_THE_WAY_METRES: f64 = 0.5;
/// The most that a blocker and a carrier close on each other in a cycle.
const CLOSING_METRES: f64 = 1.9;
const FEWEST_STEPS: f64 = 3.0;
/// The cycles that a block costs for each metre of running, and for each beyond the blocker's radius.
const BLOCK_RUN_COST: f64 = 0.1;
const BLOCK_STRAYING_COST: f64 = 0.7;
/// The lead of a blocker that has no rival.
const LONGEST_LEAD_CYCLES: f64 = 50.0;
/// An opponent is a danger from this far from our goal, and fully so this much nearer.
const DANGER_METRES: f64 = 40.0;
const FULL_DANGER_METRES: f64 = 25.0;
/// An opponent starts to be a runner this far short of our back line, and is fully one at the second distance.
const RUNNER_METRES: [f64; 2] = [10.0, 3.0];
/// It starts to be a shooter this far from the middle of our goal, and is fully one at the second distance.
const SHOOTER_METRES: [f64; 2] = [22.0, 10.0];
/// It starts to be an outlet this far from the ball, and is fully one at the second distance.
const OUTLET_METRES: [f64; 2] = [32.0, 14.0];
/// A team-mate unseen for this long is taken to be at home.
const MARKER_MEMORY_CYCLES: u32 = 10;
/// What a mark costs for each metre from home, for each of running, and for the square of that. Long runs cost
/// extra, so that a line shifts along by one rather than one player crossing it.
const MARK_COSTS: [f64; 3] = [0.8, 0.5, 0.03];

/// What the rules of each of the eleven say about whom it marks.
pub(crate) trait MarkRules {
    /// Turns to a marker. Gives the most that its rules could add to any mark, or nothing if none of them can fire.
    fn turn_to(&mut self, situation: &Situation, marker: u8) -> Option<f64>;

    /// What they add to that marker's weight for one opponent; nothing if they forbid it.
    fn weigh(&mut self, situation: &Situation, mark: &Candidate) -> Option<f64>;
}

/// This player's part in defence.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Duties {
    pub(super) block: Option<BlockDuty>,
    pub(super) mark: Option<MarkDuty>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct BlockDuty {
    /// Where this player can first get in the carrier's way.
    pub(super) point: Vector,
    /// By how many cycles it is better placed for that than any team-mate.
    pub(super) lead: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MarkDuty {
    pub(super) candidate: Candidate,
    /// The rules want it followed out of the line.
    pub(super) is_man_to_man: bool,
}

impl Duties {
    pub(super) fn work_out(situation: &Situation, rules: &mut impl MarkRules) -> Self {
        let world = situation.world;
        if world.is_attacking || world.is_goalie || !world.knows_ball() {
            return Self::default();
        }
        let (block, blocker) = if world.referee.is_open_play() { share_out_block(situation) } else { (None, 0) };
        Self { block, mark: share_out_marks(situation, blocker, rules) }
    }
}

/// This player's block, and the number of whoever is best placed.
fn share_out_block(situation: &Situation) -> (Option<BlockDuty>, u8) {
    let (world, speed) = (situation.world, situation.tactics[&CARRIER_SPEED]);
    let start_cycles = world.race.opponent.cycles.min(HORIZON as f64);
    let start = world.race.ball_after(start_cycles);
    let aim_y = (CARRIER_AIM_SHARE * start.y).clamp(-CARRIER_AIM_METRES, CARRIER_AIM_METRES);
    let on_wing = ramp((start.y.abs() - WING_METRES).min(start.x - TURNING_IN_X), [0.0, EASING_METRES]);
    let goal = Vector::new(CARRIER_AIM_X, aim_y + on_wing * situation.tactics[&BYLINE_SHARE] * (start.y - aim_y));
    let (step, most_steps) = ((goal - start).with_length(speed), start.distance(goal) / speed);
    let last_steps = (most_steps - situation.tactics[&BLOCK_LAST_METRES] / speed).max(FEWEST_STEPS);
    // A cost is at least its steps and its reluctance, so the search can stop at `limit`.
    let weigh = |racer: Racer, limit: f64| {
        let tactics = situation.brief.tactics_of(racer.number);
        let mut steps = 1.0;
        while steps < most_steps && steps + tactics[&BLOCK_RELUCTANCE] <= limit {
            let surplus = racer.surplus(start + step * steps, (start_cycles + steps) as usize);
            let shortfall = racer.reach - IN_THE_WAY_METRES - surplus;
            if shortfall <= 0.0 {
                break;
            }
            steps += (shortfall / CLOSING_METRES).max(1.0);
        }
        let point = start + step * steps.min(last_steps).min(most_steps);
        let straying = (point.distance(situation.brief.home_of(racer.number)) - tactics[&BLOCK_RADIUS]).max(0.0);
        let run = BLOCK_RUN_COST * racer.position.distance(point);
        (steps + run + tactics[&BLOCK_RELUCTANCE] + BLOCK_STRAYING_COST * straying, point)
    };
    let (own_cost, point) = weigh(world.own_racer(), f64::INFINITY);
    let outfield = world.team_mates.known().filter(|track| track.number != world.team_mates.goalie);
    // The first to the ball goes first, since its cost cuts most of the other searches short.
    let is_first = |track: &&Track| track.number == world.race.team_mate.number;
    let rivals = outfield.clone().filter(is_first).chain(outfield.filter(|track| !is_first(track)));
    let (rival_cost, rival) = rivals.fold((own_cost + LONGEST_LEAD_CYCLES, 0), |best, track| {
        let claim = (weigh(world.team_mate_racer(track, 0.0), best.0).0, track.number);
        if claim < best { claim } else { best }
    });
    (Some(BlockDuty { point, lead: rival_cost - own_cost }), if own_cost <= rival_cost { world.number } else { rival })
}

impl Situation<'_> {
    /// Where one of the eleven is taken to be.
    pub(crate) fn place_of(&self, number: u8) -> Vector {
        self.brief.place_of(self.world, number)
    }
}

/// Where one of the eleven is, if it was lately seen.
pub(crate) fn believed_place(world: &World, number: u8) -> Option<Vector> {
    if number == world.number {
        return Some(world.me.position());
    }
    let track = world.team_mates.get(number)?;
    (track.is_known() && track.age < MARKER_MEMORY_CYCLES).then_some(track.position)
}

/// This player's part in the best pairing of markers with opponents. Gains are counted in metres of running.
fn share_out_marks(situation: &Situation, blocker: u8, rules: &mut impl MarkRules) -> Option<MarkDuty> {
    let world = situation.world;
    let outfield = world.opponents.known().filter(|track| track.number != world.opponents.goalie);
    let homes =
        (1..=11).filter(|number| *number != world.team_mates.goalie).map(|number| situation.brief.home_of(number));
    let line_x = homes.map(|home| home.x).fold(0.0, f64::min);
    let meeting = world.race.meeting_point();
    let candidate = |start, track: &Track, worth| Candidate {
        start,
        player: Some(track.number),
        ..situation.run(track.position, worth)
    };
    let mut own_marks = [None; 11];
    let mut gains_of = |team_mate: &Track| {
        let (number, mut row) = (team_mate.number, [0.0; 11]);
        if (number == blocker && number != world.number) || team_mate.is_sent_off || number == world.team_mates.goalie {
            return row;
        }
        let tactics = situation.brief.tactics_of(number);
        let (radius, man_marking) = (tactics[&MARK_RADIUS], tactics[&MAN_MARKING_WEIGHT]);
        let most = rules.turn_to(situation, number);
        let (home, start) = (situation.brief.home_of(number), situation.place_of(number));
        for track in outfield.clone() {
            let (target, to_goal) = (track.position, track.position.distance(pitch::OUR_GOAL));
            let danger_metres = (DANGER_METRES - to_goal).max(0.0);
            let stretch = 1.0 + tactics[&MARK_BOX_STRETCH] * (danger_metres / FULL_DANGER_METRES).min(1.0);
            let is_in_zone = target.distance_squared(home) < (radius * stretch).powi(2)
                && track.number != world.race.opponent.number;
            if !is_in_zone && most.is_none_or(|most| most < man_marking) {
                continue;
            }
            let (run, [from_home, running, long_running]) = (target.distance(start), MARK_COSTS);
            let trailing = tactics[&MARK_TRAILING_COST] * (start.x - target.x).max(0.0);
            let worth = tactics[&MARK_WORTH]
                + tactics[&MARK_DANGER_WEIGHT] * danger_metres
                + ramp(target.x - line_x, RUNNER_METRES) * (tactics[&MARK_RUNNER_WORTH] - trailing)
                + ramp(to_goal, SHOOTER_METRES) * tactics[&MARK_SHOOTER_WORTH]
                + ramp(target.distance(meeting), OUTLET_METRES) * tactics[&MARK_OUTLET_WORTH];
            let gain = worth - from_home * target.distance(home) - run * (running + long_running * run);
            let worth = gain.max(0.0) * GOALS_PER_METRE;
            let raise = most.map_or(Some(0.0), |_| rules.weigh(situation, &candidate(start, track, worth)));
            let Some(raise) = raise else { continue };
            let (column, is_man_to_man) = (usize::from(track.number - 1), raise >= man_marking);
            if is_in_zone || is_man_to_man {
                // However far off its man is, a marker that was given him has more to gain than any other.
                let gain = if is_man_to_man { gain.max(-run) } else { gain };
                row[column] = gain + raise / (WEIGHT_PER_GOAL * GOALS_PER_METRE);
                if number == world.number {
                    own_marks[column] = Some((track, worth, is_man_to_man));
                }
            }
        }
        row
    };
    let own_row = usize::from(world.number.clamp(1, 11) - 1);
    let own_gains = gains_of(&world.team_mates.tracks[own_row]);
    if own_gains.iter().all(|gain| *gain <= 0.0) {
        return None;
    }
    let tracks = world.team_mates.tracks.each_ref();
    let gains = tracks.map(|track| if track.number == world.number { own_gains } else { gains_of(track) });
    let (track, worth, is_man_to_man) = own_marks[best_pairs(&gains)[own_row]?]?;
    Some(MarkDuty { candidate: candidate(situation.position(), track, worth), is_man_to_man })
}
