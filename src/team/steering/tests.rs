use rand::{Rng, SeedableRng};

use super::athlete::{TestBody, any_direction, any_type, scatter};
use super::*;
use crate::engines::ekm::Polar;
use crate::soccer::geometry::{Angle, Pose};
use crate::soccer::physics::body::{Fitness, stride};
use crate::soccer::physics::{PlayerType, Random};

const OPEN_PITCH: TestRun = TestRun { runs: 1000, opponents: 0, max_power: 100.0, has_two_leg_dash: true, replays: 0 };

fn maps() -> Steering {
    Steering::new(Settings::default(), MotorMap::builtin())
}

fn plain() -> Steering {
    Steering::new(Settings { use_maps: false, ..Settings::default() }, MotorMap::builtin())
}

fn standing(x: f64, y: f64) -> Mover {
    Mover { position: Vector::new(x, y), velocity: Vector::ZERO }
}

fn sprint_to(x: f64, y: f64) -> Run<'static> {
    Run { target: Vector::new(x, y), max_power: 100.0, tolerance: 0.3, ..Run::default() }
}

fn usual_athlete() -> TestBody {
    TestBody::new(PlayerType::default(), Motion::default())
}

struct Step {
    command: BodyCommand,
    position: Vector,
    has_collided: bool,
}

/// Runs a random type, from the origin and any heading, for `cycles` among bodies that stand still.
fn follow(run: &Run, cycles: usize, seed: u64) -> Vec<Step> {
    let mut random = Random::seed_from_u64(seed);
    let pose = Pose { position: Vector::ZERO, heading: any_direction(&mut random) };
    let mut athlete = TestBody::new(any_type(&mut random), Motion { pose, velocity: Vector::ZERO });
    let mut steering = maps();
    let step = |_| {
        let command = steering.run(&Runner { motion: athlete.belief(&mut random), ..athlete.runner() }, run);
        athlete.obey(command, &mut random);
        let has_collided = run.opponents.iter().chain(run.team_mates).any(|body| athlete.collide(body.position));
        Step { command, position: athlete.motion.pose.position, has_collided }
    };
    (0..cycles).map(step).collect()
}

fn miss(steps: &[Step], target: Vector) -> f64 {
    steps[steps.len() - 1].position.distance(target)
}

/// The mean by which the map's dashes miss the rotation (radians) and push (metres a cycle²) asked of them.
fn motor_error(map: &MotorMap, athlete: &TestBody) -> f64 {
    let aims =
        [(0.0, 0.1), (0.0, 0.4), (0.15, 0.35), (-0.15, 0.35), (0.5, 0.25), (-0.5, 0.25), (0.8, 0.1), (-1.1, 0.1)];
    let errors = aims.map(|(rotation, push)| {
        let BodyCommand::TwoLegDash(legs) = legs::two_leg_dash(map.control(Polar::new(rotation, push), 100.0)) else {
            unreachable!()
        };
        let done = stride(&athlete.server, &athlete.kind, &athlete.fitness, Angle::ZERO, legs);
        (done.rotation_degrees.to_radians() - rotation).abs() + (done.acceleration.x - push).abs()
    });
    errors.iter().sum::<f64>() / errors.len() as f64
}

/// Runs from place to place on noisy beliefs, with a collision and a lost command in about every fifty cycles.
/// Returns the motor error after each hundred cycles.
fn play(steering: &mut Steering, athlete: &mut TestBody, cycles: usize, seed: u64) -> Vec<f64> {
    let mut random = Random::seed_from_u64(seed);
    let (fitness, mut run, mut errors) = (athlete.fitness, sprint_to(9.0, 9.0), Vec::new());
    let mut before = athlete.belief(&mut random);
    for cycle in 1..=cycles {
        if random.random_bool(0.08) {
            run.target = athlete.motion.pose.position + scatter(25.0, &mut random);
            run.max_power = if random.random_bool(0.5) { 100.0 } else { 60.0 };
        }
        let start = athlete.clone();
        let runner = Runner { motion: before, ..start.runner() };
        let command = steering.run(&runner, &run);
        athlete.obey(if random.random_bool(0.02) { BodyCommand::Turn { moment: 0.0 } } else { command }, &mut random);
        athlete.fitness = fitness;
        if random.random_bool(0.02) {
            athlete.collide(athlete.motion.pose.position + scatter(0.6, &mut random));
        }
        before = athlete.belief(&mut random);
        steering.learn(&runner, command, before);
        if cycle % 100 == 0 {
            errors.push(motor_error(&steering.map, athlete));
        }
    }
    errors
}

#[test]
fn an_untrained_map_learns_and_becomes_the_shipped_one() {
    let trained = MotorMap::train(MotorMap::SHIPPED_SEED);
    assert!(motor_error(&MotorMap::blank(), &usual_athlete()) > 0.5);
    assert!(motor_error(&trained, &usual_athlete()) < 0.02);
    assert_eq!(
        MotorMap::from_json(&trained.to_json()).unwrap(),
        MotorMap::builtin(),
        "run `abc2 steering train` again"
    );
}

#[test]
fn a_trained_map_adapts_to_another_type_and_to_fatigue() {
    let mut slow = TestBody::new(PlayerType { dash_power_rate: 0.0048, ..PlayerType::default() }, Motion::default());
    let mut tired = usual_athlete();
    tired.fitness = Fitness { effort: 0.7, ..tired.fitness };
    for athlete in [&mut slow, &mut tired] {
        let mut steering = maps();
        let at_first = motor_error(&steering.map, athlete);
        let errors = play(&mut steering, athlete, 3000, 1);
        assert!(errors[errors.len() - 1] < at_first / 3.0, "{at_first} {errors:?}");
    }
}

#[test]
fn a_match_of_noisy_lessons_does_not_degrade_the_map() {
    for seed in 0..5 {
        let mut steering = maps();
        let errors = play(&mut steering, &mut usual_athlete(), 6000, seed);
        // The server's own noise on these dashes is about 0.03.
        assert!(errors.iter().all(|&error| error < 0.025), "{errors:?}");
        let trial = TestRun { runs: 200, ..OPEN_PITCH };
        assert!(f64::from(trial.measure(&steering).cycles) < 1.005 * f64::from(trial.measure(&maps()).cycles));
    }
}

#[test]
fn open_runs_cost_no_more_cycles_or_stamina_than_turn_then_dash() {
    let jogging = TestRun { max_power: 50.0, ..OPEN_PITCH };
    for (trial, bar) in [(OPEN_PITCH, 1.0), (jogging, 1.01), (TestRun { has_two_leg_dash: false, ..OPEN_PITCH }, 1.01)]
    {
        let (maps, plain) = (trial.measure(&maps()), trial.measure(&plain()));
        assert_eq!((maps.unfinished, plain.unfinished), (0, 0));
        assert!(f64::from(maps.cycles) <= bar * f64::from(plain.cycles), "{maps:?} {plain:?}");
        assert!(maps.stamina <= 1.03 * plain.stamina, "{maps:?} {plain:?}");
    }
}

#[test]
fn a_crowd_is_crossed_with_at_most_half_the_collisions() {
    let trial = TestRun { opponents: 11, ..OPEN_PITCH };
    let (maps, plain) = (trial.measure(&maps()), trial.measure(&plain()));
    assert!(plain.collisions > 200 && 2 * maps.collisions <= plain.collisions, "{maps:?} {plain:?}");
    assert!(maps.unfinished == 0 && f64::from(maps.cycles) < 1.03 * f64::from(plain.cycles), "{maps:?} {plain:?}");
}

#[test]
fn runs_are_straight_keep_to_their_power_and_end_at_rest() {
    for seed in 0..100 {
        let run = Run { max_power: [100.0, 40.0][seed as usize % 2], ..sprint_to(12.0, 0.0) };
        let steps = follow(&run, 60, seed);
        assert!(miss(&steps, run.target) < 0.4);
        assert!(steps.iter().all(|step| step.position.x < 12.4 && step.position.y.abs() < 1.2), "seed {seed}");
        let powers = |step: &Step| match step.command {
            BodyCommand::Dash(leg) => leg.power,
            BodyCommand::TwoLegDash([left, right]) => left.power.max(right.power),
            _ => 0.0,
        };
        assert!(steps.iter().all(|step| powers(step) <= run.max_power));
        assert!(steps[50..].iter().map(powers).sum::<f64>() < 60.0, "seed {seed}");
    }
}

#[test]
fn steers_by_its_legs_only_where_the_server_can_and_the_player_is_not_spent() {
    let command = |athlete: &TestBody| maps().run(&athlete.runner(), &sprint_to(10.0, 5.0));
    assert!(matches!(command(&usual_athlete()), BodyCommand::TwoLegDash([left, right]) if left.power > right.power));
    assert!(matches!(command(&TestBody { has_two_leg_dash: false, ..usual_athlete() }), BodyCommand::Turn { .. }));
    let mut spent = usual_athlete();
    spent.fitness.stamina = 20.0;
    assert!(matches!(command(&spent), BodyCommand::Turn { .. }));
}

#[test]
fn bodies_that_are_not_in_the_way_change_nothing() {
    let crossed_already = Mover { position: Vector::new(3.0, 0.0), velocity: Vector::new(0.0, 0.4) };
    let bodies = [standing(3.0, 1.2), standing(-0.7, 0.0), standing(4.7, 0.0), crossed_already];
    let (athlete, run) = (usual_athlete(), sprint_to(4.0, 0.0));
    let among = Run { opponents: &bodies, team_mates: &bodies, ..run };
    assert_eq!(maps().run(&athlete.runner(), &among), maps().run(&athlete.runner(), &run));
}

#[test]
fn reaches_a_place_on_any_side_of_a_body() {
    let body = [standing(7.0, 0.0)];
    let mut collisions = 0;
    for seed in 0..120 {
        let target = body[0].position + Vector::polar(1.0, Angle::from_degrees(seed as f64 * 33.0));
        let (opponents, team_mates) = if seed % 2 == 0 { (&body[..], &[][..]) } else { (&[][..], &body[..]) };
        let steps = follow(&Run { target, opponents, team_mates, ..sprint_to(0.0, 0.0) }, 20, seed);
        assert!(miss(&steps, target) < 0.4, "seed {seed}");
        collisions += steps.iter().filter(|step| step.has_collided).count();
    }
    assert!(collisions <= 12, "{collisions}");
}

#[test]
fn goes_round_forbidden_areas() {
    let rectangle = |inset: f64| Area::Rectangle {
        min: Vector::new(4.0 + inset, -15.0 + inset),
        max: Vector::new(20.0 - inset, 12.0 - inset),
    };
    let circle = |inset: f64| Area::Circle { centre: Vector::new(12.0, 0.0), radius: 9.15 - inset };
    for (area, core) in [(rectangle(0.0), rectangle(0.3)), (circle(0.0), circle(0.3))] {
        for seed in 0..30 {
            let run = Run { forbidden: &[area], ..sprint_to(24.0, 0.0) };
            let steps = follow(&run, 70, seed);
            assert!(miss(&steps, run.target) < 0.4, "{area:?} seed {seed}");
            assert!(!steps.iter().any(|step| core.contains(step.position)), "{area:?} seed {seed}");
        }
    }
}

#[test]
fn leaves_a_forbidden_area_and_waits_at_its_edge_for_a_target_inside() {
    let forbidden = [Area::Circle { centre: Vector::new(3.0, 0.0), radius: 5.0 }];
    for seed in 0..20 {
        let steps = follow(&Run { forbidden: &forbidden, ..sprint_to(3.0, 2.0) }, 40, seed);
        assert!(miss(&steps, Vector::new(3.0, 5.3)) < 0.5, "seed {seed}");
    }
}

#[test]
fn a_dribble_takes_the_open_side_and_the_field_shows_why() {
    let (athlete, goal, steering) = (usual_athlete(), Vector::new(40.0, 0.0), maps());
    let (maps, plain) = (steering.maps(steering.settings), steering.maps(plain().settings));
    assert!(maps.way_past(&athlete.runner(), goal, &[standing(-3.0, 0.0)]).0.distance(Vector::new(9.0, 0.0)) < 1e-6);
    let opponents = [standing(5.0, 0.0), standing(4.0, 4.0)];
    let (way, fields) = maps.way_past(&athlete.runner(), goal, &opponents);
    assert!(way.x > 2.0 && way.y < -4.0, "{way:?}");
    let (brightest, _) = steering.picture(&fields).into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap();
    assert!(brightest.distance(way) < 1.5);
    assert!(plain.way_past(&athlete.runner(), goal, &opponents).0.y.abs() < 1e-6);
}

/// A survey of 6 m round the origin, on which every place is allowed.
fn survey() -> Survey {
    maps().maps(Settings::default()).survey(Vector::ZERO, 6.0, |place| place)
}

#[test]
fn a_survey_finds_its_target_between_neurons_and_leaves_it_for_kin() {
    let (best, second) = (Vector::new(3.0, 2.0), Vector::new(-3.0, -1.0));
    let mut survey = survey();
    survey.raise(&Ridge::hill(best, 2.0), 1.0);
    survey.raise(&Ridge::hill(second, 2.0), 0.6);
    assert!(survey.choose().0.distance(best) < 0.6, "{:?}", survey.choose());
    survey.raise(&Ridge::hill(best, 2.5), -0.8);
    assert!(survey.choose().0.distance(second) < 1.0, "{:?}", survey.choose());
}

#[test]
fn a_shadow_falls_behind_its_body_and_widens_with_distance() {
    let shadow = Ridge::shadow(Vector::new(-10.0, 0.0), Vector::ZERO, 1.0, 40.0);
    let height = |x, y| shadow.height_at(Vector::new(x, y));
    assert!(height(20.0, 0.0) == 1.0 && height(-4.0, 0.0) < 0.01);
    assert!((height(0.0, 1.0) - 0.5).abs() < 1e-9 && (height(10.0, 2.0) - 0.5).abs() < 1e-9);
}

#[test]
fn a_survey_chooses_only_what_is_allowed() {
    let onside = |place: Vector| Vector::new(place.x.min(2.0), place.y);
    let mut survey = maps().maps(Settings::default()).survey(Vector::ZERO, 6.0, onside);
    survey.excite(|place| 1.0 + 0.1 * place.x, []);
    assert!((1.8..2.001).contains(&survey.choose().0.x), "{:?}", survey.choose());
    assert!(survey.runners_up().all(|(place, _)| place.x <= 2.0));
}

#[test]
fn absurd_settings_and_targets_still_give_commands_that_can_be_sent() {
    let (athlete, bodies) = (usual_athlete(), [standing(0.0, 0.0), standing(1.0, 0.1)]);
    for value in [0.0, -1.0, 1e9, f64::NAN] {
        let settings = Settings {
            use_maps: true,
            target_field_degrees: value,
            obstacle_field_metres: value,
            kin_field_metres: 1.0,
            opponent_field: value,
            kin_field: 1.0,
            learning_rate: value,
        };
        for run in [sprint_to(5.0, 1.0), sprint_to(value, 0.0), Run { max_power: value, ..sprint_to(5.0, 1.0) }] {
            let run = Run { opponents: &bodies, team_mates: &bodies, ..run };
            let command = Steering::new(settings, MotorMap::builtin()).run(&athlete.runner(), &run);
            let text = format!("{command:?}");
            assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
        }
    }
}
