//! The fields that are learned from play. They move the place that a defending skill has chosen.
//!
//! Each of sixteen things pulls or pushes the place along one direction. The `fields` model has a unit for each, whose
//! sum times its output is that field's strength in metres. So a strength depends on the situation, and may be below 0.

use rand::{Rng, SeedableRng};

use super::settings::LINE;
use super::shape::Brief;
use super::{Intent, Situation};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::{Random, pitch};
use crate::soccer::protocol::PlayMode;
use crate::team::model::{Inputs, Model, Topic, UNITS, listed, nearness};
use crate::team::prediction::correction::stake;
use crate::team::vocabulary::parameters;
use crate::team::world::{TeamTracks, World};

parameters! {
    [Models]
    LEARNED_FIELD_SHARE: Share 0.0..=2.0, "How far the learned fields move a player who defends; 0 for not at all";
    WANDER_METRES: Metres 0.0..=5.0 .or(0.0), "How far such a player now and then strays at random, so that the fields can learn";
}

const FURTHEST_METRES: f64 = 4.0;
const INSET_METRES: f64 = 0.3;
/// A detour lasts so long, and a player is on one for this share of the time.
pub(crate) const DETOUR_CYCLES: u32 = 8;
const DETOUR_CHANCE: f64 = 0.45;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PostKind {
    Block,
    Mark,
    Cover,
    Wait,
}

/// Where a skill would stand but for the learned fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Post {
    kind: PostKind,
    point: Vector,
}

/// The start of a step aside, at random, from where the fields put a player.
pub(crate) struct Detour {
    pub(crate) stake: f64,
    pub(crate) inputs: Inputs,
    /// The step's product with each field's direction, and with how far the fields had moved the place.
    pub(crate) along_fields: [f64; UNITS],
    pub(crate) along_shift: f64,
}

impl Situation<'_> {
    /// Nothing unless the learned fields have a say now.
    fn post(&self, kind: PostKind, point: Vector) -> Option<Post> {
        let world = self.world;
        let is_defending = !world.is_attacking && !world.is_goalie && world.referee.mode == PlayMode::PlayOn;
        let is_heeded = self.tactics[&LEARNED_FIELD_SHARE] > 0.0 && self.brief.models.get(Topic::Fields).is_some();
        (is_defending && is_heeded && world.knows_ball()).then_some(Post { kind, point })
    }

    /// What `go` makes of `point`, once the learned fields have moved it.
    pub(super) fn defend(&self, kind: PostKind, point: Vector, go: impl FnOnce(Vector) -> Intent) -> Intent {
        let post = self.post(kind, point);
        Intent { post, ..go(post.map_or(point, |post| self.moved(post))) }
    }

    fn moved(&self, post: Post) -> Vector {
        let (directions, inputs) = post.sense(self.world, self.brief);
        let step = step_aside(self.world, self.brief, self.seed()).unwrap_or_default();
        pitch::clamp(post.point + (shift(self.world, self.brief, directions, &inputs) + step), INSET_METRES)
    }

    /// Stands at home, as the learned fields move it. They have a say only while the player defends in open play.
    pub fn defend_at_home(&self) -> Option<Intent> {
        let post = self.post(PostKind::Wait, self.home())?;
        Some(Intent { post: Some(post), ..self.go_to(self.moved(post)) })
    }
}

/// Team-mates start their detours in different cycles.
fn clock(world: &World) -> u32 {
    world.cycle.wrapping_add(3 * u32::from(world.number))
}

fn step_aside(world: &World, brief: &Brief, seed: u64) -> Option<Vector> {
    let metres = Some(brief.tactics_of(world.number)[&WANDER_METRES]).filter(|metres| *metres > 0.0)?;
    let mut random = Random::seed_from_u64(!seed ^ u64::from(clock(world) / DETOUR_CYCLES) << 32);
    random
        .random_bool(DETOUR_CHANCE)
        .then(|| Vector::polar(metres, Angle::from_degrees(random.random_range(0.0..360.0))))
}

/// From `point` to the two nearest outfield players other than `except`, each with its velocity.
fn two_nearest(squad: &TeamTracks, point: Vector, except: u8) -> [(Vector, Vector); 2] {
    let mut nearest = [(Vector::new(pitch::HALF_LENGTH, 0.0), Vector::ZERO); 2];
    for track in squad.known().filter(|track| track.number != squad.goalie && track.number != except) {
        let found = (track.position - point, track.velocity);
        match nearest.iter().position(|(offset, _)| found.0.length_squared() < offset.length_squared()) {
            Some(0) => nearest = [found, nearest[0]],
            Some(_) => nearest[1] = found,
            None => {}
        }
    }
    nearest
}

impl Post {
    pub(crate) fn detour(&self, world: &World, brief: &Brief, seed: u64) -> Option<Detour> {
        let step = step_aside(world, brief, seed).filter(|_| clock(world).is_multiple_of(DETOUR_CYCLES))?;
        let (directions, inputs) = self.sense(world, brief);
        Some(Detour {
            stake: stake(brief.tactics_of(world.number), -world.race.meeting_point()),
            along_fields: directions.map(|direction| direction.dot(step)),
            along_shift: shift(world, brief, directions, &inputs).dot(step),
            inputs,
        })
    }

    /// The fields' directions, and the model's inputs. The scales are part of what a model file means.
    fn sense(&self, world: &World, brief: &Brief) -> ([Vector; UNITS], Inputs) {
        let (point, race, ball) = (self.point, &world.race, world.race.meeting_point());
        let [(rival, rival_velocity), (second_rival, _)] = two_nearest(&world.opponents, point, race.opponent.number);
        let [(team_mate, _), (second_team_mate, _)] = two_nearest(&world.team_mates, point, 0);
        // A pass is likeliest to go a little ahead of a runner.
        let runners = world.opponents.known().filter(|track| track.number != race.opponent.number);
        let lane = runners
            .map(|track| {
                point.nearest_on_segment(ball, track.position + (pitch::OUR_GOAL - track.position).with_length(6.0))
                    - point
            })
            .min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
            .unwrap_or(rival);
        let outfield = world.team_mates.known().filter(|track| track.number != world.team_mates.goalie);
        let back_line = outfield.map(|track| track.position.x).fold(0.0, f64::min);
        let room = world.team_mates.known().map(|track| track.position.distance(ball)).fold(30.0, f64::min);
        let pull = |offset: Vector, half: f64| offset.capped(1.0) * nearness(offset.length(), half);
        let (to_ball, ball_metres, myself) =
            ((ball - point).with_length(1.0), ball.distance(point), world.me.position() - point);
        let (rival_pull, rival_run) = (pull(rival, 7.0), rival_velocity * 2.5 * nearness(rival.length(), 8.0));
        let (own_run, flight) = (world.me.motion.velocity * 2.5, (ball - world.ball.position).capped(8.0) / 8.0);
        let directions = [
            Vector::new(1.0, 0.0),
            Vector::new(0.0, (point.y / 8.0).clamp(-1.0, 1.0)),
            to_ball,
            (pitch::OUR_GOAL - point).with_length(1.0),
            rival_pull,
            pull(second_rival, 9.0),
            rival_run,
            pull(team_mate, 7.0),
            pull(second_team_mate, 9.0),
            pull(lane, 3.5),
            pull(point.nearest_on_segment(ball, pitch::OUR_GOAL) - point, 6.0),
            pull(Vector::new(back_line - point.x, 0.0), 4.0),
            myself.capped(2.0) / 2.0,
            own_run,
            (brief.home_of(world.number) - point).capped(5.0) / 5.0,
            flight,
        ];
        let (cycles, line) = (race.our_cycles().min(race.opponent.cycles), brief.tactics_of(world.number)[&LINE]);
        let inputs = listed([
            point.x / 40.0,
            point.y.abs() / 20.0,
            ball.x / 40.0,
            ball.y.abs() / 20.0,
            nearness(ball_metres, 10.0),
            nearness(ball_metres, 25.0),
            to_ball.x,
            nearness(point.distance(pitch::OUR_GOAL), 18.0),
            nearness(cycles, 3.0),
            nearness(cycles, 9.0),
            nearness(room, 3.5),
            nearness(race.our_cycles() - race.opponent.cycles, 2.5),
            nearness(rival.length(), 3.0),
            nearness(rival.length(), 8.0),
            rival_pull.x,
            rival_pull.dot(to_ball),
            rival_run.x,
            nearness(second_rival.length(), 7.0),
            nearness(team_mate.length(), 6.0),
            nearness(lane.length(), 2.5),
            nearness(back_line - point.x, 2.0),
            nearness(back_line - point.x, 8.0),
            ((point.x - back_line) / 3.0).clamp(-1.0, 1.0),
            back_line / 40.0,
            nearness(back_line - ball.x, 12.0),
            nearness(myself.length(), 2.0),
            nearness(myself.length(), 7.0),
            own_run.x,
            3.0 * world.me.fitness.stamina / world.server.stamina_max.max(1.0),
            flight.x,
            f64::from(line == 1.0),
            f64::from(line == 2.0),
            f64::from(line == 3.0),
            f64::from(self.kind == PostKind::Block),
            f64::from(self.kind == PostKind::Mark),
            f64::from(self.kind == PostKind::Cover),
            f64::from(self.kind == PostKind::Wait),
        ]);
        (directions.map(|direction| direction * nearness(ball_metres, 30.0)), inputs)
    }
}

fn shift(world: &World, brief: &Brief, directions: [Vector; UNITS], inputs: &[f32]) -> Vector {
    let strengths = brief.models.get(Topic::Fields).map_or([0.0; UNITS], |model| strengths(model, inputs));
    let pulls = directions.into_iter().zip(strengths).map(|(direction, strength)| direction * f64::from(strength));
    let sum = pulls.fold(Vector::ZERO, |sum, pull| sum + pull);
    (sum * brief.tactics_of(world.number)[&LEARNED_FIELD_SHARE]).capped(FURTHEST_METRES)
}

pub(crate) fn strengths(model: &Model, inputs: &[f32]) -> [f32; UNITS] {
    let sums = model.sums(inputs);
    std::array::from_fn(|field| sums.units[field] * model.outputs[field])
}
