//! Replays what players sensed on rcssserver, and compares their beliefs with the server's own log.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::client::recording::{Entry, Recording};
use crate::soccer::gamelog::{Frame, GameLogReader};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Leg;
use crate::soccer::protocol::{BodyCommand, Commands, PlayMode, parse_message};
use crate::team::files::Team;
use crate::team::player::{Player, Setup};
use crate::team::world::World;

/// The commands of a recorded datagram, as far as they move the player or the ball.
fn sent(datagram: &str) -> Commands {
    let numbers = |name: &str| {
        let arguments = datagram.split("(say ").next()?.split_once(&format!("({name} "))?.1;
        let end = if arguments.starts_with('(') { arguments.find("))")? } else { arguments.find(')')? };
        Some(arguments[..end].split([' ', '(', ')']).filter_map(|word| word.parse().ok()).collect::<Vec<f64>>())
    };
    let leg = |power, degrees| Leg { power, direction: Angle::from_degrees(degrees) };
    let body = ["dash", "turn", "kick", "tackle", "catch", "move"].into_iter().find_map(|name| {
        Some(match (name, &numbers(name)?[..]) {
            ("dash", &[power]) => BodyCommand::Dash(leg(power, 0.0)),
            ("dash", &[power, degrees]) => BodyCommand::Dash(leg(power, degrees)),
            ("dash", &[a, b, c, d]) => BodyCommand::TwoLegDash([leg(a, b), leg(c, d)]),
            ("turn", &[moment]) => BodyCommand::Turn { moment },
            ("kick", &[power, degrees]) => BodyCommand::Kick { power, direction: Angle::from_degrees(degrees) },
            ("tackle", &[degrees]) => BodyCommand::Tackle { direction: Angle::from_degrees(degrees), foul: false },
            ("catch", &[degrees]) => BodyCommand::Catch { direction: Angle::from_degrees(degrees) },
            ("move", &[x, y]) => BodyCommand::Move(Vector::new(x, y)),
            _ => panic!("cannot read {datagram}"),
        })
    });
    Commands { body, turn_neck_degrees: numbers("turn_neck").map(|degrees| degrees[0]), ..Commands::default() }
}

fn read_text(path: &Path) -> String {
    let (bytes, mut text) = (std::fs::read(path).unwrap(), String::new());
    match flate2::read::GzDecoder::new(&bytes[..]).read_to_string(&mut text) {
        Ok(_) => text,
        Err(_) => String::from_utf8(bytes).unwrap(),
    }
}

/// The errors of own position, and of a ball just seen within 10 m: position and velocity.
#[derive(Default)]
struct Errors([Vec<f64>; 3]);

impl Errors {
    fn replay(&mut self, recording: &Recording, truth: &HashMap<u32, Frame>) {
        let setup = Setup { number: 1, seed: recording.seed, has_two_leg_dash: true };
        let mut player = Player::new(Arc::new(Team::builtin().unwrap()), setup);
        for entry in &recording.entries {
            match *entry {
                Entry::Received(datagram) => {
                    let message = parse_message(datagram.as_bytes(), recording.team_name);
                    player.receive(&message.unwrap_or_else(|| panic!("cannot parse {datagram}")));
                }
                Entry::Sent(datagram) if player.relive(&sent(datagram)) => {
                    self.compare(player.world(), truth);
                }
                Entry::Sent(_) => {}
            }
        }
    }

    fn compare(&mut self, world: &World, truth: &HashMap<u32, Frame>) {
        let Some(frame) = truth.get(&world.time).filter(|_| world.referee.mode == PlayMode::PlayOn) else { return };
        let sign = world.side.sign();
        let position = frame.players[Frame::index(world.side, world.number).unwrap()].position * sign;
        self.0[0].push(world.me.position().distance(position));
        if world.ball.age == 0 && position.distance(frame.ball * sign) <= 10.0 {
            self.0[1].push(world.ball.position.distance(frame.ball * sign));
            self.0[2].push(world.ball.velocity.distance(frame.ball_velocity * sign));
        }
    }
}

/// `folder` holds one game log, and recordings of players in that game.
fn assert_accurate(folder: &Path) {
    let files: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let named = |part: &'static str| {
        files.iter().filter(move |path| path.file_name().unwrap().to_string_lossy().contains(part))
    };
    let mut log = GameLogReader::open(named(".rcg").next().unwrap()).unwrap();
    let mut truth = HashMap::new();
    while let Some(frame) = log.next_frame().unwrap() {
        if frame.mode == PlayMode::PlayOn {
            truth.entry(frame.moment.time).or_insert_with(|| frame.clone());
        }
    }
    let mut errors = Errors::default();
    for path in named(".txt").filter(|path| !path.to_string_lossy().contains("coach")) {
        errors.replay(&Recording::read(&read_text(path)).unwrap(), &truth);
    }
    let measures = [("own position", 0.10), ("ball position", 0.3), ("ball velocity", 0.15)];
    for (errors, (name, limit)) in errors.0.iter().zip(measures) {
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        println!("{name}: mean error {mean:.3} over {} cycles", errors.len());
        assert!(errors.len() >= 30 && mean <= limit);
    }
}

#[test]
fn beliefs_match_the_log_of_a_short_real_match() {
    assert_accurate(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/senses"));
}

#[test]
#[ignore = "needs ABC2_RECORDED_MATCH: a folder with an rcssserver log and the files of `abc2 team --record`"]
fn beliefs_match_the_log_of_any_real_match() {
    assert_accurate(Path::new(&std::env::var_os("ABC2_RECORDED_MATCH").unwrap()));
}

/// A datagram can be well formed and still absurd, so this goes on from the parser to the radio and the decision.
#[test]
fn fuzzed_senses_cause_no_panic_in_the_player() {
    let text = read_text(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/senses/player-7.txt.gz"));
    let team_name = Recording::read(&text).unwrap().team_name;
    let lines: Vec<&str> = text.lines().collect();
    let is_greeting = |line: &&&str| {
        ["< (init", "< (server_param", "< (player_type (id 0)"].iter().any(|start| line.starts_with(start))
    };
    let greeting: Vec<&str> = lines.iter().filter(is_greeting).copied().collect();
    let kicks = (30..lines.len() - 10).filter(|&index| lines[index].starts_with("> (kick"));
    let scripts: Vec<String> = kicks
        .chain((200..lines.len() - 10).step_by(200))
        .map(|index| {
            [&greeting, &["< (hear 0 referee play_on)"][..], &lines[index - 20..index + 10]].concat().join("\n")
        })
        .collect();
    let team = Arc::new(Team::builtin().unwrap());
    crate::fuzzing::fuzz_text(&scripts, |script| {
        let mut player = Player::new(team.clone(), Setup { number: 7, seed: 1, has_two_leg_dash: true });
        for line in script.lines() {
            match line.strip_prefix("< ").map(|datagram| parse_message(datagram.as_bytes(), team_name)) {
                Some(message) => message.iter().for_each(|message| player.receive(message)),
                None => {
                    let commands = player.decide().to_string();
                    let numbers = commands.split("(say ").next().unwrap();
                    assert!(!numbers.contains("NaN") && !numbers.contains("inf"), "{commands}");
                }
            }
        }
    });
}
