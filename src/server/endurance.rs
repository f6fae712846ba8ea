//! However long players stand still, and whatever they did before, every state and every sense stays finite.

use rand::{Rng, SeedableRng};

use super::tests::new_match;
use super::{Match, PlayerAgent, Snapshot};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::Random;
use crate::soccer::physics::body::{Leg, Motion};
use crate::soccer::protocol::{BodyCommand, Commands, Message, PlayMode, Side};

/// Acts at random for a few cycles, and then only turns.
#[derive(Default)]
struct Idler {
    script: Vec<BodyCommand>,
}

fn assert_finite(state: &impl std::fmt::Debug) {
    let text = format!("{state:?}");
    assert!(!text.contains("NaN") && !text.contains(" inf") && !text.contains("-inf"), "{text}");
}

impl PlayerAgent for Idler {
    fn receive(&mut self, message: &Message) {
        if !self.script.is_empty() {
            assert_finite(message);
        }
    }

    fn decide(&mut self) -> Commands {
        Commands { body: self.script.pop().or(Some(BodyCommand::Turn { moment: 1.0 })), ..Commands::default() }
    }
}

fn any_command(random: &mut Random) -> BodyCommand {
    let size = [0.0, 1e-320, 1e-160, 1.0, 100.0, 1e308][random.random_range(0..6)];
    let (power, direction) =
        (size * random.random_range(-0.5..1.0), Angle::from_degrees(random.random::<f64>() * 360.0));
    let leg = Leg { power, direction };
    [
        BodyCommand::Dash(leg),
        BodyCommand::Dash(Leg { power: 100.0, direction }),
        BodyCommand::TwoLegDash([leg, Leg::default()]),
        BodyCommand::Turn { moment: power },
        BodyCommand::Kick { power, direction },
        BodyCommand::Tackle { direction, foul: random.random() },
        BodyCommand::Catch { direction },
        BodyCommand::Move(Vector::new(size, 0.0)),
    ][random.random_range(0..8)]
}

/// Players start on top of the ball, each other, a flag or a post, or anywhere.
fn scramble(seed: u64, mode: PlayMode, size: u8) -> Match<Idler> {
    let mut game = new_match::<Idler>(&["drop_ball_time=0", "half_time=1000", "kick_off_wait=20"], seed);
    let mut random = Random::seed_from_u64(seed);
    let place = |random: &mut Random| {
        let anywhere = Vector::new(random.random_range(-52.0..52.0), random.random_range(-33.0..33.0));
        [Vector::ZERO, Vector::new(52.44, 7.07), anywhere, anywhere][random.random_range(0..4)]
    };
    let ball_velocity = Vector::new(random.random_range(-0.2..0.2), random.random_range(-0.2..0.2));
    let mut situation = Snapshot { mode, ball_position: place(&mut random), ball_velocity, ..Snapshot::default() };
    for (side, number) in Side::BOTH.into_iter().flat_map(|side| (1..=size).map(move |number| (side, number))) {
        let pose = Pose { position: place(&mut random), heading: Angle::ZERO };
        situation.players.push((side, number, Motion { pose, ..Motion::default() }));
        game.agent_mut(side, number).unwrap().script = (0..8).map(|_| any_command(&mut random)).collect();
    }
    game.start_from(&situation);
    game
}

#[test]
fn nothing_becomes_infinite_or_jumps_in_a_long_idle_run() {
    // A player's speed underflows within 600 cycles, and the ball's within 7000.
    let modes = [PlayMode::PlayOn, PlayMode::BeforeKickOff, PlayMode::AfterGoal(Side::Left)];
    let crowded = (0..12).map(|seed| (seed, modes[seed as usize % 3], 11, 900));
    for (seed, mode, size, cycles) in crowded.chain((12..24).map(|seed| (seed, PlayMode::PlayOn, 1, 7000))) {
        let mut game = scramble(seed, mode, size);
        let mut before = Vec::new();
        for cycle in 0..cycles {
            game.step();
            let stadium = game.stadium();
            if cycle < 12 || cycle % 100 == 0 {
                assert_finite(&stadium.frame());
            }
            let places: Vec<_> =
                stadium.players.iter().map(|player| player.position()).chain([stadium.ball.position]).collect();
            let is_still = places.iter().zip(&before).all(|(now, then)| now.distance(*then) < 0.01);
            assert!(is_still || cycle < 250, "seed {seed}, cycle {cycle}: from {before:?} to {places:?}");
            before = places;
        }
    }
}
