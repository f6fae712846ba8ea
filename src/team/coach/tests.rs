use rand::{Rng, SeedableRng};

use super::*;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::body::{Fitness, Leg, Stride, stride};
use crate::soccer::protocol::{GlobalPlayer, decode_opponent_types};

/// Higher ids are faster and have less stamina. Neighbours' decays are far closer than is usual.
fn kind(id: u8) -> PlayerType {
    let rank = f64::from(id);
    PlayerType {
        id: id.into(),
        player_decay: 0.4 + rank * 0.0003,
        dash_power_rate: 0.005 + rank * 0.00005,
        stamina_inc_max: 50.0 - rank * 0.3,
        ..PlayerType::default()
    }
}

/// Player 1 keeps the default type, 2 wants stamina, and the rest want speed, 11 choosing first.
fn wishes() -> [Wishes; 11] {
    std::array::from_fn(|index| Wishes {
        order: if index == 0 { 0.0 } else { 11.0 - index as f64 },
        weights: if index == 1 { [0.0, 0.0, 1.0, 0.0, 0.0] } else { [1.0, 0.0, 0.0, 0.0, 0.0] },
        least_capacity: 90_000.0,
    })
}

/// A coach beside a pitch on which players move by the server's physics.
struct Ground {
    coach: Coach,
    sight: GlobalSight,
    /// Of our players, then of theirs.
    types: [u8; 22],
    fitness: [Fitness; 22],
    random: Random,
}

impl Ground {
    fn new(time: u32) -> Self {
        let mut coach = Coach::with_wishes(wishes());
        assert_eq!(coach.decide(), [CoachCommand::Watch]);
        (0..18).for_each(|id| coach.receive(&Message::PlayerType(kind(id))));
        let player =
            |index: u8| GlobalPlayer { is_team_mate: index < 11, number: index % 11 + 1, ..Default::default() };
        let players = (0..22).map(player).collect();
        let sight = GlobalSight { time, ball_position: Vector::new(0.0, 500.0), players, ..Default::default() };
        let fitness = [Fatigue::fresh(&coach.server).fitness; 22];
        let types = std::array::from_fn(|index| if index < 11 { 0 } else { 28 - index as u8 });
        Self { coach, sight, types, fitness, random: Random::seed_from_u64(5) }
    }

    fn call(&mut self, word: &str) {
        self.coach.receive(&Message::Referee { time: self.sight.time, call: Call::parse(word) });
    }

    fn change(&mut self, number: u8, type_id: u8) {
        self.types[usize::from(number - 1)] = type_id;
        self.coach.receive(&Message::ChangePlayerType { number, type_id: Some(type_id) });
    }

    /// Shows the pitch, rounded as the server rounds it, and grants the changes that the coach asks for.
    fn look(&mut self) -> Vec<CoachCommand> {
        let mut shown = self.sight.clone();
        let rounded =
            |vector: Vector, scale: f64| Vector::new((vector.x * scale).round(), (vector.y * scale).round()) / scale;
        for GlobalPlayer { motion, .. } in &mut shown.players {
            (motion.pose.position, motion.velocity) =
                (rounded(motion.pose.position, 1e4), rounded(motion.velocity, 1e6));
            motion.pose.heading = Angle::from_degrees(motion.pose.heading.degrees().round());
        }
        self.coach.receive(&Message::GlobalSee(shown));
        let commands = self.coach.decide();
        for command in &commands {
            if let CoachCommand::ChangePlayerType { number, type_id } = *command {
                self.change(number, type_id);
            }
        }
        commands
    }

    /// The player at `index` dashes in a share `effort(index)` of the cycles, and otherwise turns.
    fn play(&mut self, cycles: u32, effort: impl Fn(usize) -> f64) -> Vec<CoachCommand> {
        let server = ServerParameters::default();
        let mut commands = Vec::new();
        for _ in 0..cycles {
            self.sight.time += 1;
            for (index, player) in self.sight.players.iter_mut().enumerate() {
                let (kind, fitness, random) = (kind(self.types[index]), &mut self.fitness[index], &mut self.random);
                let leg = |power, degrees| Leg { power, direction: Angle::from_degrees(degrees) };
                let legs = match random.random_range(0..6) {
                    0 => [leg(80.0, 120.0); 2],
                    1 => [leg(100.0, 0.0), leg(40.0, 0.0)],
                    _ => [leg(100.0, 0.0); 2],
                };
                let stride = if random.random_bool(effort(index)) {
                    stride(&server, &kind, fitness, player.motion.pose.heading, legs)
                } else {
                    Stride { rotation_degrees: random.random_range(-90.0..90.0), ..Stride::default() }
                };
                let mut motion = player.motion.after(&server, &kind, stride);
                let reach = server.player_rand * motion.velocity.length() / kind.player_decay;
                let noise =
                    Vector::polar(random.random::<f64>() * reach, Angle::from_degrees(random.random_range(0.0..360.0)));
                motion.pose.position += noise;
                motion.velocity += noise * kind.player_decay;
                if random.random_bool(0.01) {
                    motion.velocity = motion.velocity * -0.1;
                }
                player.motion = motion;
                fitness.stamina -= stride.stamina_cost;
                fitness.recover(&server, &kind);
            }
            commands.extend(self.look());
        }
        commands
    }
}

fn changes(commands: &[CoachCommand]) -> Vec<(u8, u8)> {
    let change = |command: &CoachCommand| match *command {
        CoachCommand::ChangePlayerType { number, type_id } => Some((number, type_id)),
        _ => None,
    };
    commands.iter().filter_map(change).collect()
}

fn told(commands: &[CoachCommand]) -> Option<OpponentTypes> {
    commands.iter().rev().find_map(|command| match command {
        CoachCommand::Freeform(text) => decode_opponent_types(text),
        _ => None,
    })
}

#[test]
fn the_line_up_goes_out_at_the_first_sight_and_follows_the_wishes() {
    let mut ground = Ground::new(0);
    ground.look();
    assert_eq!(ground.types[..11], [0, 1, 9, 10, 11, 12, 13, 14, 15, 16, 17]);
    assert!((0..20).all(|_| ground.look().is_empty()));
}

#[test]
fn a_player_that_joins_after_the_coach_gets_its_type_too() {
    let mut ground = Ground::new(0);
    let latecomer = ground.sight.players.remove(10);
    assert_eq!(ground.look().len(), 10);
    ground.sight.players.push(latecomer);
    assert_eq!(changes(&(0..10).flat_map(|_| ground.look()).collect::<Vec<_>>()), [(11, 17)]);
}

#[test]
fn an_unconfirmed_change_is_asked_for_again_but_not_for_ever() {
    let Ground { mut coach, sight, .. } = Ground::new(0);
    let mut asked = 0;
    for _ in 0..100 {
        coach.receive(&Message::GlobalSee(sight.clone()));
        asked += coach.decide().len();
    }
    assert_eq!(asked, 11 * LINE_UP_ATTEMPTS as usize);
}

#[test]
fn a_coach_that_missed_the_kick_off_spends_two_changes_on_the_first_roles() {
    let mut ground = Ground::new(40);
    (2..=11).for_each(|number| ground.change(number, number - 1));
    assert_eq!(ground.play(10, |_| 0.0), []);
    ground.call("kick_in_r");
    assert_eq!(changes(&ground.play(50, |_| 0.0)), [(11, 17), (10, 16)]);
}

#[test]
fn a_player_that_was_never_given_a_type_is_not_replaced() {
    let mut ground = Ground::new(3040);
    ground.coach.wishes = [Wishes { least_capacity: f64::MAX, ..Wishes::default() }; 11];
    ground.call("kick_in_r");
    assert_eq!(changes(&ground.play(10, |_| 0.0)), []);
    ground.change(4, 1);
    assert_eq!(changes(&ground.look()), [(4, 2)]);
}

#[test]
fn opponents_types_are_told_at_a_stoppage_and_again_after_their_substitution() {
    let mut ground = Ground::new(0);
    ground.look();
    ground.call("play_on");
    assert_eq!(ground.play(60, |_| 0.6), []);
    ground.call("offside_l");
    assert_eq!(told(&ground.look()), Some(std::array::from_fn(|index| Some(17 - index as u8))));
    ground.types[12] = 3;
    ground.coach.receive(&Message::ChangePlayerType { number: 2, type_id: None });
    ground.call("play_on");
    assert_eq!(ground.play(603, |_| 0.3), []);
    assert_eq!(told(&ground.play(1, |_| 0.3)).unwrap()[..3], [Some(17), Some(3), Some(15)]);
}

#[test]
fn it_keeps_quiet_when_a_restart_could_be_taken_at_once() {
    let mut ground = Ground::new(0);
    ground.look();
    ground.play(60, |_| 0.6);
    ground.sight.ball_position = ground.sight.players[15].motion.pose.position;
    ground.call("free_kick_r");
    assert_eq!(ground.look(), []);
}

#[test]
fn the_reckoned_capacity_finds_the_exhausted_and_half_time_restores_it() {
    let mut ground = Ground::new(0);
    ground.look();
    ground.call("play_on");
    let full = ground.coach.server.stamina_capacity;
    assert_eq!(changes(&ground.play(1100, |index| if index == 6 { 0.47 } else { 0.1 + index as f64 * 0.02 })), []);
    for (own, truth) in ground.coach.players.iter().zip(ground.fitness) {
        let ratio = (full - own.fatigue.fitness.capacity) / (full - truth.capacity);
        assert!((0.95..1.05).contains(&ratio), "{ratio}");
    }
    ground.call("kick_in_l");
    assert_eq!(changes(&ground.play(30, |_| 0.0)), [], "half time will restore it");
    ground.coach.server.nr_normal_halfs = 1;
    assert_eq!(changes(&ground.play(30, |_| 0.0)), [(7, 8)]);
    ground.coach.server.nr_normal_halfs = 2;
    ground.sight.time = 3000;
    ground.call("before_kick_off");
    ground.call("kick_off_r");
    assert!(ground.coach.players.iter().all(|own| own.fatigue.fitness.capacity == full));
}

#[test]
fn the_timetable_holds_under_a_slow_down() {
    let server = ServerParameters { half_time: 30, simulator_step: 100, slow_down_factor: 3, ..Default::default() };
    assert_eq!([10, 590, 600, 2700].map(|time| Timetable::new(&server).cycles_to_rest(time)), [290, 10, 2000, 0]);
}

#[test]
fn fuzzed_messages_cause_no_panic_in_the_coach() {
    let script = "(server_param (half_time 30)(nr_extra_halfs 2)(freeform_wait_period 6)(simulator_step 100))
        (player_param (pt_max 1)(subs_max 3))
        (player_type (id 0)(player_decay 0.4))
        (player_type (id 1)(player_decay 0.5)(dash_power_rate 0.006))
        (see_global 0 ((p \"a\" 2) 0 0 0 0 0 0) ((p \"b\" 3) 0 0 0 0 0 0))
        (change_player_type 2 1)
        (hear 1 referee play_on)
        (see_global 9 ((p \"a\" 2) 1 0 0.5 0 9 0) ((p \"b\" 3) 1 0 0.4 0 0 0))
        (hear 10 referee kick_in_l)
        (see_global 10 ((b) 30 34 0 0) ((p \"a\" 2) 2 0 0.5 0 0 0) ((p \"b\" 3) 2 0 0.4 0 0 0))";
    crate::fuzzing::fuzz_text(&[script], |text| {
        let mut coach = Coach::with_wishes(wishes());
        for message in text.lines().filter_map(|line| crate::soccer::protocol::parse_message(line.as_bytes(), "a")) {
            coach.receive(&message);
            coach.decide();
        }
    });
}

#[test]
fn a_booked_defender_is_taken_off_once_and_a_booked_forward_stays() {
    use crate::team::files::{Files, LAYER_FILE};
    let layer = "* Extends\nbuiltin\n* Rules\nif Line is Defender & Booked => Substitute";
    let mut ground = Ground::new(1000);
    ground.coach.rules =
        CoachRules::new(Arc::new(Team::from_files(&Files::from([(LAYER_FILE.into(), layer.into())])).unwrap()));
    ground.coach.players.iter_mut().for_each(|own| (own.type_id, own.line_up_attempts) = (Some(0), 1));
    let mut changed = Vec::new();
    for card in ["yellow_card_l_9", "yellow_card_r_2", "yellow_card_l_3", "foul_charge_l"] {
        ground.call("foul_charge_l");
        ground.call(card);
        for _ in 0..20 {
            ground.coach.receive(&Message::GlobalSee(ground.sight.clone()));
            for command in ground.coach.decide() {
                if let CoachCommand::ChangePlayerType { number, type_id } = command {
                    changed.push(number);
                    ground.change(number, type_id);
                }
            }
        }
    }
    assert_eq!(changed, [3]);
}
