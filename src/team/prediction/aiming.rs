//! A pass to a given place, however unlikely, and whether or not its receiver stands there yet.

use super::contest::{Flight, LONGEST_FLIGHT_CYCLES, SET_UP_DELAY};
use super::passing::{PASS_RELIABILITY, SPEEDS};
use super::value::loss_cost;
use super::{Play, Prediction, logistic};
use crate::soccer::geometry::Vector;

/// The doubt, in metres, about how near the receiver gets in time.
const RUN_DOUBT_METRES: f64 = 1.5;
/// A ball that stops this far short of the place is half as good.
const SHORTFALL_METRES: f64 = 3.0;
/// What a kick that needs a touch first is worth beside one that does not, and beside one that has had its touch.
const SET_UP_SHARES: [f64; 2] = [0.9, 0.2];
/// Among kicks that will all be cut out, this much still tells which would arrive best.
const LEAST_SAFETY: f64 = 0.01;

/// The likeliest such pass, unless its receiver is offside. `planned` is the receiver of a pass that the last touch set up.
pub(crate) fn aimed_pass(prediction: &Prediction, receiver: u8, target: Vector, planned: Option<u8>) -> Option<Play> {
    let (field, foot) = (&prediction.field, prediction.foot.as_ref()?);
    let (world, tactics) = (field.world, field.tactics);
    let track = world.team_mates.get(receiver).filter(|track| track.number != world.number && !track.is_sent_off)?;
    let is_offside = track.is_known() && track.position.x > world.offside_line.max(world.ball.position.x);
    if is_offside && world.referee.is_open_play() {
        return None;
    }
    let direction = (target - foot.now.position).with_length(1.0);
    let weigh = |speed: f64| {
        let lie = foot.lie_for(direction, speed).filter(|_| speed > 0.0)?;
        let velocity = (target - lie.position).with_length(speed);
        let flight =
            Flight::within(world, lie.position, velocity, LONGEST_FLIGHT_CYCLES, lie.position.distance(target));
        let (point, cycles) = (*flight.points().last()?, flight.points().len());
        let threat = field.threat(&flight, cycles, if lie.is_next_cycle { tactics[&SET_UP_DELAY] } else { 0.0 }, 0.0);
        // A receiver that is out of sight is trusted to be on its way.
        let spare = if track.is_known() { world.team_mate_racer(track, 0.0).surplus(point, cycles) } else { 0.0 };
        let arrival = (1.0 - lie.risk) * tactics[&PASS_RELIABILITY] * logistic(spare / RUN_DOUBT_METRES);
        let (chance, (command, ball_step)) = (arrival * threat.safety, foot.command(world, lie, velocity));
        let worth = chance * field.value(point, cycles) - (1.0 - chance) * loss_cost(tactics, threat.point);
        let play = Play::new(command, ball_step, point, cycles, chance, worth);
        let readiness = if lie.is_next_cycle { SET_UP_SHARES[usize::from(planned == Some(receiver))] } else { 1.0 };
        let length = 0.5_f64.powf((target - point).dot(direction).max(0.0) / SHORTFALL_METRES);
        let merit = arrival * threat.safety.max(LEAST_SAFETY) * readiness * length;
        Some((merit, Play { receiver: Some(receiver), is_set_up: lie.is_next_cycle, ..play }))
    };
    // Rounding must not put the hardest kick just out of reach.
    let hardest = foot.now.top_speed(direction).min(world.server.ball_speed_max) - 1e-6;
    let plays = SPEEDS.into_iter().chain([hardest]).filter_map(weigh);
    plays.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, play)| play)
}
