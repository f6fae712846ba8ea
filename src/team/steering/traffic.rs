//! The fields for getting past bodies and round forbidden areas.

use super::sheet::Sheet;
use super::{Area, Fields, Maps, Mover, Run, Runner, Steering};
use crate::engines::ekm::{Field, Integrator};
use crate::soccer::geometry::{Angle, Pose, Vector};

/// Metres ahead that a running player looks.
const RUN_LOOKAHEAD: f64 = 5.0;
/// Cycles for which other players are expected to keep their course.
const RUN_FORESIGHT: f64 = 6.0;
/// A dribbler looks further, since its opponents come for it.
const DRIBBLE_LOOKAHEAD: f64 = 9.0;
/// An opponent takes the ball from much further off than it blocks a run.
const DRIBBLE_WIDENING: f64 = 4.0;
/// Cycles for which an opponent is expected to keep its course when it faces a dribble.
const DRIBBLE_FORESIGHT: f64 = 2.0;
/// Shadows' heights, against 1 for the target's field. A collision costs about a cycle, so it is worth only a small detour.
const BODY_STRENGTH: f64 = 0.65;
const TACKLER_STRENGTH: f64 = 1.5;
const AREA_STRENGTH: f64 = 3.0;
/// A field fades to about a tenth at the clearance that it stands for.
const WIDTHS_PER_CLEARANCE: f64 = 1.4;
/// A weaker field along the heading holds a player to the side that it has chosen.
const PERSISTENCE: f64 = 0.5;

/// A body at the place where the runner would pass closest to it.
struct Encounter {
    place: Vector,
    clearance: f64,
    is_in_the_way: bool,
}

/// The straight run that the player would make on an empty pitch.
struct Course {
    start: Vector,
    target: Vector,
    velocity: Vector,
    cycles: f64,
    decay: f64,
}

impl Course {
    fn encounters<'a>(&'a self, movers: &'a [Mover], width: f64) -> impl Iterator<Item = Encounter> + 'a {
        let nearby = (RUN_LOOKAHEAD + self.cycles).powi(2);
        movers.iter().filter(move |mover| mover.position.distance_squared(self.start) < nearby).filter_map(
            move |mover| {
                let pace = mover.velocity / self.decay;
                let (offset, closing) = (mover.position - self.start, self.velocity - pace);
                let when = (offset.dot(closing) / closing.length_squared().max(1e-9)).min(self.cycles);
                let place = mover.position + pace * when;
                (when > 0.0).then(|| {
                    // A body beside the target gets less room, or nobody could be marked.
                    let clearance = width.min(0.9 * place.distance(self.target));
                    Encounter {
                        place,
                        clearance,
                        is_in_the_way: (offset - closing * when).length_squared() < clearance.powi(2),
                    }
                })
            },
        )
    }
}

impl Steering {
    /// Raises the fields of a run, and says whether anything blocks the straight way.
    /// If nothing does, only the target's field is raised, and its own neuron is sure to win.
    pub(super) fn sense_run(&mut self, runner: &Runner, run: &Run) -> bool {
        let (settings, integrator) = (&self.settings, &mut self.fields.integrator);
        let Pose { position, heading } = runner.motion.pose;
        let way = run.target - position;
        let sheet = Sheet::new(&self.map, runner.motion.pose, way.length().min(RUN_LOOKAHEAD));
        self.fields.sheet = sheet;
        let speed =
            (run.max_power * runner.push_per_power() / runner.friction()).min(runner.kind.player_speed_max).max(0.1);
        let course = Course {
            start: position,
            target: run.target,
            velocity: way.with_length(speed),
            cycles: (sheet.radius / speed).min(RUN_FORESIGHT),
            decay: runner.server.player_decay.max(0.01),
        };
        let felt = |bodies, strength: f64| if strength > 0.0 { bodies } else { &[][..] };
        let opponents =
            || course.encounters(felt(run.opponents, settings.opponent_field), settings.obstacle_field_metres);
        let team_mates = || course.encounters(felt(run.team_mates, settings.kin_field), settings.kin_field_metres);
        let areas = || run.forbidden.iter().filter(|area| !area.contains(position));
        let crossed = areas().filter(|area| area.is_crossed(position, run.target));
        let barrier =
            crossed.min_by(|one, other| one.outline(position).distance.total_cmp(&other.outline(position).distance));

        let direction = barrier.map_or_else(|| way.direction(), |area| way_round(area, position, way));
        let goal = sheet.goal_field(direction, settings.target_field_degrees);
        if barrier.is_none() && !opponents().chain(team_mates()).any(|encounter| encounter.is_in_the_way) {
            integrator.sense_targets([goal]);
            integrator.sense_obstacles([]);
            integrator.sense_kin([]);
            return false;
        }
        let persistence = sheet.goal_field(heading, settings.target_field_degrees).with_strength(PERSISTENCE);
        let shadow = |strength: f64| {
            move |body: Encounter| {
                body_shadow(&sheet, body.place, body.clearance).with_strength(strength * BODY_STRENGTH)
            }
        };
        let area_shadows = areas().filter_map(|area| area_shadow(&sheet, area));
        integrator.sense_targets([goal, persistence]);
        integrator.sense_obstacles(opponents().map(shadow(settings.opponent_field)).chain(area_shadows));
        integrator.sense_kin(team_mates().map(shadow(settings.kin_field)));
        true
    }
}

impl Maps<'_> {
    /// The nearby point to dribble toward, on the way to `goal`. Plain steering goes straight.
    pub(crate) fn way_past(&self, runner: &Runner, goal: Vector, opponents: &[Mover]) -> (Vector, Fields) {
        let (settings, map, mut integrator) = (&self.settings, self.map, Integrator::default());
        let opponents = if settings.use_maps { opponents } else { &[] };
        let position = runner.motion.pose.position;
        let sheet = Sheet::new(map, runner.motion.pose, goal.distance(position).min(DRIBBLE_LOOKAHEAD));
        let clearance = DRIBBLE_WIDENING * settings.obstacle_field_metres;
        let cycles = DRIBBLE_FORESIGHT / runner.server.player_decay.max(0.01);
        let shadows = opponents.iter().filter_map(|opponent| {
            // A chaser is not expected to run through the dribbler and come out in front.
            let place =
                opponent.position + (opponent.velocity * cycles).capped(opponent.position.distance(position) / 2.0);
            (place.distance(position) < sheet.radius).then(|| {
                body_shadow(&sheet, place, clearance).with_strength(settings.opponent_field * TACKLER_STRENGTH)
            })
        });
        integrator.sense_targets([sheet.goal_field((goal - position).direction(), settings.target_field_degrees)]);
        integrator.sense_obstacles(shadows);
        integrator.sense_kin([]);
        (integrator.choose(map).map_or(goal, |choice| sheet.point(choice.aim)), Fields { integrator, sheet })
    }
}

fn body_shadow(sheet: &Sheet, place: Vector, clearance: f64) -> Field {
    let offset = place - sheet.pose.position;
    let angular_width = (clearance / offset.length()).min(1.0).asin() / WIDTHS_PER_CLEARANCE;
    let front = sheet.toward(offset.direction(), offset.length() - clearance);
    Field::shadow(front, angular_width, sheet.units(clearance))
}

fn area_shadow(sheet: &Sheet, area: &Area) -> Option<Field> {
    let outline = area.outline(sheet.pose.position);
    let field = Field::shadow(sheet.toward(outline.middle, outline.distance / 2.0), 0.1, sheet.units(1.0));
    (outline.distance < sheet.radius)
        .then(|| field.with_half_span(outline.half_span_radians).with_strength(AREA_STRENGTH))
}

/// The edge of an area to make for. An area can be far larger than the sheet, so fields alone would dither before it.
fn way_round(area: &Area, position: Vector, way: Vector) -> Angle {
    let outline = area.outline(position);
    outline.middle - Angle::from_radians(outline.half_span_radians.copysign(way.cross(area.centre() - position)))
}
