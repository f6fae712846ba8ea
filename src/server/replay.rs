//! Checks the rules against matches that rcssserver played.
//!
//! Each step starts from a logged frame and carries out the logged commands. The noise is whatever comes nearest to
//! the next frame within the server's bounds, so a state agrees only if some allowed noise gives the logged one.
//!
//! A state agrees within 5 mm, and for a player also in body, neck, view, stamina, effort and flags. Whether a tackle,
//! a catch or a whistle came off is read from the log. The known misses are steps whose noise cannot be recovered: the
//! referee moved something, the ball hit a post, a kick and a tackle came together, or two things touched by less than
//! the log's rounding. A log has no senses, so this says nothing of vision or hearing.
//!
//! `ABC2_REPLAY_LOGS=FOLDER cargo test --lib real_matches_replay_alike -- --ignored --nocapture` runs it on any logs.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::Seat;
use super::motion::REBOUND;
use super::noise::{Draw, Noise};
use super::tests::Host;
use super::udp::Port;
use super::{Event, Settings, Stadium};
use crate::soccer::gamelog::{
    CommandEntry, CommandLogReader, Flags, Frame, GameLogReader, Lines, Moment, PlayerFrame, Source,
};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Fitness;
use crate::soccer::physics::pitch::{HALF_LENGTH, HALF_WIDTH};
use crate::soccer::protocol::{Call, Message, PlayMode, Side, parse_message};

/// What a log's rounding can account for.
const METRES: f64 = 0.005;
const DEGREES: f64 = 0.05;
const STAMINA: f64 = 0.05;

/// The noise of one step, read from how that step ended.
#[derive(Clone)]
struct Evidence {
    before: Frame,
    after: Frame,
    decays: Vec<f64>,
    ball_decay: f64,
    is_foul_called: bool,
    has_tossed: bool,
    /// The noise that this step's kicks may have added to the ball's own.
    kick_noise: f64,
}

impl Noise for Evidence {
    fn duplicate(&self) -> Box<dyn Noise> {
        Box::new(self.clone())
    }

    fn drift(&mut self, slot: Option<usize>, velocity: Vector, limit: f64) -> Vector {
        let (logged, has_collided, limit) = match slot.map(|slot| (&self.after.players[slot], self.decays[slot])) {
            Some((player, decay)) => {
                (player.velocity / decay, player.flags.has(Flags::BALL_COLLIDE | Flags::PLAYER_COLLIDE), limit)
            }
            None => {
                let has_collided = self.after.players.iter().any(|player| player.flags.has(Flags::BALL_COLLIDE));
                (self.after.ball_velocity / self.ball_decay, has_collided, limit + std::mem::take(&mut self.kick_noise))
            }
        };
        if logged != Vector::ZERO {
            velocity + (logged / if has_collided { REBOUND } else { 1.0 } - velocity).capped(limit)
        } else if slot.is_none() && self.after.mode.offender().is_none() {
            // The referee has stopped the ball, which hides its noise. If it was nearly out, the noise put it out.
            let end = self.before.ball + velocity;
            let gaps = [
                (HALF_LENGTH - end.x.abs(), Vector::new(end.x, 0.0)),
                (HALF_WIDTH - end.y.abs(), Vector::new(0.0, end.y)),
            ];
            let (gap, outward) = gaps[usize::from(gaps[1].0 < gaps[0].0)];
            velocity + outward.with_length((gap + 0.086).clamp(0.0, limit))
        } else {
            velocity
        }
    }

    fn scatter(&mut self, limit: f64) -> Vector {
        self.kick_noise += limit;
        Vector::ZERO
    }

    fn wobble(&mut self, slot: usize, degrees: f64, share: f64) -> f64 {
        let turned = self.after.players[slot].body_degrees - self.before.players[slot].body_degrees;
        let limit = degrees.abs() * share;
        degrees + Angle::from_degrees(turned - degrees).degrees().clamp(-limit, limit)
    }

    fn happens(&mut self, draw: Draw, chance: f64) -> bool {
        let was_logged = match draw {
            Draw::Tackle(slot) => !self.after.players[slot].flags.has(Flags::TACKLE_FAULT),
            Draw::Catch(slot) => !self.after.players[slot].flags.has(Flags::CATCH_FAULT),
            Draw::FoulSeen => self.is_foul_called,
            Draw::HarsherCard => false,
            // A shoot-out starts with a toss for the goal and another for the first taker.
            Draw::CoinToss if std::mem::replace(&mut self.has_tossed, true) => {
                self.after.mode.shoot_out_taker() == Some(Side::Left)
            }
            Draw::CoinToss => self.after.ball.x < 0.0,
        };
        chance >= 1.0 || chance > 0.0 && was_logged
    }

    fn fraction(&mut self) -> f64 {
        0.5
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    agreed: usize,
    total: usize,
}

impl Tally {
    fn count(&mut self, agrees: bool) {
        self.agreed += usize::from(agrees);
        self.total += 1;
    }

    fn share(self) -> f64 {
        self.agreed as f64 / self.total as f64
    }
}

#[derive(Debug, Default)]
struct Agreement {
    ball: Tally,
    players: Tally,
    /// Every call that either referee made, apart from fouls and cards.
    calls: Tally,
    /// Fouls and cards, given whether the real referee was looking.
    fouls: Tally,
    differences: Vec<String>,
}

impl Agreement {
    fn meets_the_bar(&self) -> bool {
        self.ball.share() >= 0.995 && self.players.share() >= 0.995 && self.calls.share() >= 0.99
    }

    fn compare_states(&mut self, ours: &Frame, real: &Frame) {
        let agrees =
            ours.ball.distance(real.ball) <= METRES && ours.ball_velocity.distance(real.ball_velocity) <= METRES;
        self.ball.count(agrees);
        if !agrees {
            self.differences.push(format!(
                "{} {}: the ball is {:.3} m off",
                real.moment,
                real.mode,
                ours.ball.distance(real.ball)
            ));
        }
        for (slot, (player, logged)) in
            ours.players.iter().zip(&real.players).enumerate().filter(|(_, both)| both.1.is_playing())
        {
            let fault = player_fault(player, logged);
            self.players.count(fault.is_none());
            self.differences.extend(fault.map(|fault| format!("{} {}: slot {slot}: {fault}", real.moment, real.mode)));
        }
    }

    fn compare_calls(&mut self, ours: &[(Moment, Call)], real: &[(Moment, Call)]) {
        for entry @ (moment, call) in real.iter().chain(ours.iter().filter(|entry| !real.contains(entry))) {
            let is_chancy =
                matches!(call, Call::Mode(PlayMode::FoulCharge(_)) | Call::YellowCard { .. } | Call::RedCard { .. });
            let agrees = ours.contains(entry) && real.contains(entry);
            (if is_chancy { &mut self.fouls } else { &mut self.calls }).count(agrees);
            if !agrees {
                self.differences.push(format!(
                    "{moment}: only {} called {call}",
                    if real.contains(entry) { "rcssserver" } else { "we" }
                ));
            }
        }
    }
}

fn player_fault(ours: &PlayerFrame, real: &PlayerFrame) -> Option<String> {
    let errors = [
        ("position", ours.position.distance(real.position), METRES),
        ("velocity", ours.velocity.distance(real.velocity), METRES),
        ("body", Angle::from_degrees(ours.body_degrees - real.body_degrees).abs_degrees(), DEGREES),
        ("neck", (ours.neck_degrees - real.neck_degrees).abs(), DEGREES),
        ("view", (ours.view_degrees - real.view_degrees).abs(), DEGREES),
        ("stamina", (ours.stamina - real.stamina).abs(), STAMINA),
        ("effort", (ours.effort - real.effort).abs(), 1e-4),
    ];
    let fault = errors.into_iter().find(|(_, error, tolerance)| error > tolerance);
    let flags = (ours.flags != real.flags).then(|| format!("flags {:#x} for {:#x}", ours.flags.0, real.flags.0));
    fault.map(|(name, error, _)| format!("{name} is {error:.3} off")).or(flags)
}

/// A server set up with the parameters and player types at the head of a game log.
fn host_for(game_log: &Path) -> Host {
    let (mut lines, mut line) = (Lines::open(game_log).unwrap(), Vec::new());
    let (mut settings, mut types) = (Settings::default(), Vec::new());
    while lines.read_line(&mut line).unwrap() && !line.starts_with(b"(show") {
        match parse_message(line.trim_ascii(), "") {
            Some(Message::ServerParameters(server)) => settings.server = *server,
            Some(Message::PlayerType(kind)) => types.push(kind),
            _ => {}
        }
    }
    let mut host = Host::vacant(&settings, 0);
    host.stadium.types = types;
    host
}

fn adopt(stadium: &mut Stadium, frame: &Frame) {
    if stadium.mode != frame.mode {
        stadium.change_mode(frame.mode);
        stadium.events.clear();
    }
    stadium.clock = frame.moment;
    (stadium.ball.position, stadium.ball.velocity) = (frame.ball, frame.ball_velocity);
    stadium.referee.previous_ball = frame.ball;
    for (player, logged) in stadium.players.iter_mut().zip(&frame.players) {
        player.is_playing = logged.is_playing();
        player.shift_to(logged.position);
        player.motion.velocity = logged.velocity;
        player.motion.pose.heading = Angle::from_degrees(logged.body_degrees);
        player.neck_radians = logged.neck_degrees.to_radians();
        let PlayerFrame { stamina, effort, recovery, capacity, .. } = *logged;
        player.fitness = Fitness { stamina, effort, recovery, capacity };
    }
}

/// One datagram: when, from which team, from which player or else the coach, and its text.
type Sent = (Moment, String, Option<u8>, String);

fn read_command_log(path: &Path) -> (VecDeque<Sent>, Vec<(Moment, Call)>) {
    let (mut reader, mut sent, mut calls) = (CommandLogReader::open(path).unwrap(), VecDeque::new(), Vec::new());
    while let Some((moment, entry)) = reader.next_entry().unwrap() {
        match entry {
            CommandEntry::Command { source: Source::Player { team, number }, text } => {
                sent.push_back((moment, team.to_owned(), Some(number), text.to_owned()));
            }
            CommandEntry::Command { source: Source::Coach { team }, text } => {
                sent.push_back((moment, team.to_owned(), None, text.to_owned()));
            }
            CommandEntry::Call(call) => calls.push((moment, call)),
            _ => {}
        }
    }
    (sent, calls)
}

/// Carries out the commands that were sent by now, steps, and collects our calls.
fn advance(host: &mut Host, sent: &mut VecDeque<Sent>, calls: &mut Vec<(Moment, Call)>) {
    while sent.front().is_some_and(|(moment, ..)| *moment <= host.stadium.clock) {
        let (_, team, number, text) = sent.pop_front().unwrap();
        if text.starts_with("(init") || text.starts_with("(reconnect") {
            host.admit(&text, if number.is_none() { Port::Coaches } else { Port::Players }).unwrap();
        } else {
            let side = host.stadium.side_named(&team).unwrap();
            let seat =
                number.map_or(Seat::Coach(side.index()), |number| Seat::Player(Frame::index(side, number).unwrap()));
            host.carry_out(seat, &text);
        }
    }
    host.stadium.step();
    host.clients.outbox.clear();
    for (moment, event) in host.stadium.events.drain(..) {
        if let Event::Call(call) = event {
            calls.push((moment, call));
        }
    }
}

/// `alter` may spoil our server first, to show that the check notices.
fn replay(game_log: &Path, agreement: &mut Agreement, alter: impl FnOnce(&mut Stadium)) {
    let mut host = host_for(game_log);
    alter(&mut host.stadium);
    let (mut sent, mut real_calls) = read_command_log(Path::new(&game_log.to_str().unwrap().replace(".rcg", ".rcl")));
    let (mut reader, mut before, mut our_calls) = (GameLogReader::open(game_log).unwrap(), None::<Frame>, Vec::new());
    while let Some(after) = reader.next_frame().unwrap() {
        host.stadium.noise = Box::new(Evidence {
            before: before.clone().unwrap_or_default(),
            after: after.clone(),
            decays: host.stadium.players.iter().map(|player| player.kind.player_decay).collect(),
            ball_decay: host.stadium.settings.server.ball_decay,
            is_foul_called: matches!(after.mode, PlayMode::FoulCharge(_)),
            has_tossed: false,
            kick_noise: 0.0,
        });
        advance(&mut host, &mut sent, &mut our_calls);
        if host.stadium.mode == PlayMode::BeforeKickOff {
            // A game log has no frames of the wait for a kick-off, whose moment is the operator's choice.
            let clock = host.stadium.clock;
            let is_whistle =
                |(moment, call): &(Moment, Call)| *moment >= clock && matches!(call, Call::Mode(PlayMode::KickOff(_)));
            let (whistle, _) = real_calls.remove(real_calls.iter().position(is_whistle).unwrap());
            while host.stadium.clock < whistle {
                advance(&mut host, &mut sent, &mut our_calls);
            }
            host.stadium.kick_off();
            host.stadium.events.clear();
            advance(&mut host, &mut sent, &mut our_calls);
        } else {
            agreement.compare_states(&host.stadium.frame(), after);
        }
        adopt(&mut host.stadium, after);
        before = Some(after.clone());
    }
    agreement.compare_calls(&our_calls, &real_calls);
}

fn game_logs_below(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let is_log = |path: &PathBuf| [".rcg", ".rcg.gz"].iter().any(|end| path.to_string_lossy().ends_with(end));
    let expand = |path: PathBuf| if path.is_dir() { game_logs_below(&path) } else { vec![path] };
    paths.into_iter().flat_map(expand).filter(is_log).collect()
}

/// 400 cycles of our own team against itself on rcssserver 19.
fn replay_recording(alter: impl FnOnce(&mut Stadium)) -> Agreement {
    let mut agreement = Agreement::default();
    replay(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/replay/rcssserver-19.rcg.gz"),
        &mut agreement,
        alter,
    );
    agreement
}

#[test]
fn a_recording_of_the_real_server_replays_alike() {
    let agreement = replay_recording(|_| {});
    assert!(agreement.meets_the_bar(), "{agreement:#?}");
    assert!(agreement.players.total > 9000 && agreement.calls.total >= 8, "{agreement:#?}");
    assert_eq!((agreement.fouls.agreed, agreement.fouls.total), (1, 1));
}

#[test]
fn the_replay_notices_a_wrong_rule() {
    let weaker_kicks =
        replay_recording(|stadium| stadium.types.iter_mut().for_each(|kind| kind.kick_power_rate *= 0.8));
    assert!(weaker_kicks.ball.share() < 0.995, "{:?}", weaker_kicks.ball);
    let less_noise = replay_recording(|stadium| stadium.settings.server.player_rand *= 0.8);
    assert!(less_noise.players.share() < 0.995, "{:?}", less_noise.players);
    let impatient = replay_recording(|stadium| stadium.settings.server.drop_ball_time = 15);
    assert!(impatient.calls.share() < 0.99, "{:?}", impatient.calls);
}

#[test]
#[ignore = "needs rcssserver's logs in the folder that ABC2_REPLAY_LOGS names"]
fn real_matches_replay_alike() {
    let folder = std::env::var_os("ABC2_REPLAY_LOGS").expect("ABC2_REPLAY_LOGS names a folder of rcg and rcl pairs");
    let (logs, mut agreement) = (game_logs_below(Path::new(&folder)), Agreement::default());
    for log in &logs {
        replay(log, &mut agreement, |_| {});
        agreement.differences.drain(..).for_each(|difference| eprintln!("{}: {difference}", log.display()));
    }
    println!("{} matches", logs.len());
    for (name, tally) in [
        ("ball", agreement.ball),
        ("players", agreement.players),
        ("calls", agreement.calls),
        ("fouls", agreement.fouls),
    ] {
        println!("{name}: {} of {} agree ({:.3}%)", tally.agreed, tally.total, 100.0 * tally.share());
    }
    assert!(agreement.meets_the_bar());
}
