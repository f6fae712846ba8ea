//! What `benches/cycle.rs` measures. It is here because most of it is private, and it is no part of the library.

use std::hint::black_box;
use std::io::Read;
use std::sync::Arc;

use criterion::{BenchmarkId, Criterion, Throughput};

use crate::engines::fuzzy::{Evaluator, Rules};
use crate::server::{Lineup, Match, PlayerAgent, Settings};
use crate::soccer::physics::body::Leg;
use crate::soccer::protocol::{BodyCommand, Commands, Message, PlayMode, Side, parse_message};
use crate::team::files::{Files, LAYER_FILE, Team};
use crate::team::player::Player;
use crate::team::skills::{Movement, steer};
use crate::team::steering::{MotorMap, Steering};
use crate::team::world::World;

/// What one of our players sensed on rcssserver.
const RECORDING: &[u8] = include_bytes!("../../tests/fixtures/senses/player-7.txt.gz");
/// Up to the limit, less room for the built-in team's own.
const RULE_COUNTS: [usize; 3] = [99, 990, 9900];

/// Runs every benchmark.
pub fn run(criterion: &mut Criterion) {
    senses(criterion);
    rules(criterion);
    let (mut game, number) = on_the_ball("");
    let player = game.agent_mut(Side::Left, number).expect("it has the ball");
    criterion.bench_function("decide on the ball", |bencher| bencher.iter(|| player.think_again()));

    let (world, mut steering) = (player.world(), Steering::new(Default::default(), MotorMap::builtin()));
    let nearest = world
        .opponents
        .known()
        .map(|track| track.position)
        .min_by_key(|place| place.distance(world.me.position()) as u32);
    let beyond = nearest.expect("opponents are in sight") * 2.0 - world.me.position();
    let run = Movement::Run { point: beyond, max_power: 100.0, tolerance: 0.5 };
    criterion
        .bench_function("step the maps round an opponent", |bencher| bencher.iter(|| steer(run, world, &mut steering)));

    let lineup = |name: &str| Lineup { name: name.into(), players: (0..11).map(|_| Jogger).collect(), coach: None };
    let new_game = || Match::new(&Settings::default(), 1, [lineup("A"), lineup("B")]);
    let mut game = new_game();
    criterion.bench_function("step the server", |bencher| {
        bencher.iter(|| {
            if !game.step() {
                game = new_game();
            }
        })
    });
}

fn senses(criterion: &mut Criterion) {
    let mut text = String::new();
    flate2::read::GzDecoder::new(RECORDING).read_to_string(&mut text).expect("the recording is whole");
    let datagrams = || text.lines().filter_map(|line| line.strip_prefix("< "));
    let mut sights =
        datagrams().filter(|datagram| datagram.starts_with("(see ")).collect::<Vec<_>>().into_iter().cycle();
    criterion.bench_function("parse a see", |bencher| {
        bencher.iter(|| sights.next().map(|sight| parse_message(sight.as_bytes(), "abc2")))
    });

    let messages: Vec<Message> =
        datagrams().filter_map(|datagram| parse_message(datagram.as_bytes(), "abc2")).collect();
    let (mut world, mut cycles) = (World::new(Side::Left, 7, false, PlayMode::PlayOn), Vec::new());
    for message in &messages {
        match (message, cycles.last_mut()) {
            (Message::Body(body), _) => cycles.push((body, None)),
            (Message::See(sight), Some((_, seen))) => *seen = Some(sight),
            (Message::Referee { .. }, _) => {}
            _ => world.learn(message),
        }
    }
    let mut cycles = cycles.iter().cycle();
    criterion.bench_function("update the world", |bencher| {
        bencher.iter(|| cycles.next().map(|&(body, sight)| world.update(body, sight, &[])))
    });
}

/// The time for each rule should not grow with their number.
fn rules(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("evaluate rules");
    for count in RULE_COUNTS {
        group.throughput(Throughput::Elements(count as u64));
        let labels = "* Inputs\n{ A, B Low 0 0 4 6 High 4 6 9 9 }\n* Outputs\n{ X Up 0 1 1 2 }\n* Rules\n";
        let text = format!("{labels}{}", "if A is Low & B is High => X is Up\n".repeat(count));
        let mut evaluator = Evaluator::new(&Rules::parse("centroid", &text).expect("they are sound"));
        group.bench_function(BenchmarkId::new("centroid", count), |bencher| {
            bencher.iter(|| {
                evaluator.reset();
                evaluator.output(0, &mut |_| black_box(5.0))
            })
        });
        let (mut game, number) =
            on_the_ball(&"if Ball_X > -50 & Pass.Length is Medium => Pass up 0.0001\n".repeat(count));
        let player = game.agent_mut(Side::Left, number).expect("it has the ball");
        group.bench_function(BenchmarkId::new("adding, with a decision on the ball", count), |bencher| {
            bencher.iter(|| player.think_again())
        });
    }
}

/// A match in which a left player, whose team has these further rules, has just received the kick-off.
fn on_the_ball(rules: &str) -> (Match<Player>, u8) {
    let files = Files::from([(LAYER_FILE.into(), format!("* Extends\nbuiltin\n* Rules\n{rules}"))]);
    let teams = [Team::from_files(&files), Team::builtin()].map(|team| Arc::new(team.expect("it is sound")));
    let mut game = Match::new(&Settings::default(), 1, [Lineup::of(&teams[0], "A", 1), Lineup::of(&teams[1], "B", 2)]);
    loop {
        assert!(game.step(), "the left team never had the ball");
        let has_ball = |number: &u8| {
            game.agent(Side::Left, *number)
                .map(Player::world)
                .is_some_and(|world| world.has_ball() && world.referee.is_open_play())
        };
        if let Some(number) = (2..=11).find(has_ball) {
            return (game, number);
        }
    }
}

/// Runs in circles, so that a step costs the server all that it does in a match and its agents nothing.
struct Jogger;

impl PlayerAgent for Jogger {
    fn receive(&mut self, _: &Message) {}

    fn decide(&mut self) -> Commands {
        let leg = |power| Leg { power, direction: crate::soccer::geometry::Angle::ZERO };
        let view = Some(crate::soccer::physics::vision::ViewWidth::Narrow);
        Commands { body: Some(BodyCommand::TwoLegDash([leg(50.0), leg(45.0)])), view, ..Commands::default() }
    }
}
