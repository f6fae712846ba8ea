//! A skill from outside the crate: a forward lurks in front of goal while a team-mate has the ball out wide.
//!
//! `cargo run --release --example custom_skill` plays one match with it. With arguments it is a whole `abc2` that
//! knows the skill, as in `-- team examples/custom_skill/team` for a running rcssserver.

use std::process::ExitCode;

use abc2::Vector;
use abc2::skill::{Declaration, Offers, Parameter, Situation, Skill, Unit};

static DEPTH: Parameter =
    Parameter::new("Lurk_Depth", Unit::Metres, 2.0..=16.0, 7.0, "How far from their goal line a lurker stands");

const THEIR_GOAL_LINE_X: f64 = 52.5;
/// The two posts and the middle.
const SPOT_YS: [f64; 3] = [-5.0, 0.0, 5.0];
/// The chance that the ball is played to this player, of all those that it could go to.
const SERVED_CHANCE: f64 = 0.3;

#[derive(Default)]
struct Lurk;

impl Skill for Lurk {
    fn declaration() -> Declaration {
        Declaration::new("Lurk", "Waits in front of goal for a cross").parameters(&[&DEPTH]).feature(
            "Far_Post",
            Unit::YesNo,
            0.0..=1.0,
            "Whether the spot is on the other side of the goal from the ball",
            |situation, spot| f64::from(spot.target.y * situation.ball().y < 0.0),
        )
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        for y in SPOT_YS.into_iter().filter(|_| situation.is_attacking()) {
            let spot = situation.onside(Vector::new(THEIR_GOAL_LINE_X - situation.parameter(&DEPTH), y));
            let chance = situation.lane_chance(situation.ball(), spot);
            let mut run = situation.run(spot, SERVED_CHANCE * chance * situation.value(spot));
            run.chance = chance;
            offers.push(run);
        }
    }
}

fn main() -> Result<ExitCode, abc2::Error> {
    abc2::add_skill::<Lurk>()?;
    if std::env::args_os().len() > 1 {
        return Ok(abc2::run_command_line());
    }
    let team = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/custom_skill/team");
    let [ours, theirs] = abc2::play_match(team, "builtin", 1, &[])?;
    println!("The team that lurks {ours}, the built-in team {theirs}");
    Ok(ExitCode::SUCCESS)
}
