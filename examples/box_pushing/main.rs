//! Two robots push a box that is too heavy for one, as in section 5 of Matellán and Borrajo's ABC² paper.
//!
//! `cargo run --example box_pushing -- 30` prints every act, with 30% of the messages lost.

mod robot;

use abc2::agenda::{Agenda, Content, Definition, Error, Speech};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use robot::{Aligned, INPUTS, Robot, SKILLS};

const FILES: [(&str, &str); 2] =
    [("robot.adl", include_str!("robot.adl")), ("robot.heuristics", include_str!("robot.heuristics"))];
const PUSHES_TO_ARRIVE: u32 = 10;
const MOST_CYCLES: u64 = 200;

struct Run {
    /// Each with its cycle.
    acts: Vec<(u64, String)>,
    lost_messages: u32,
    has_arrived: bool,
}

fn run(loss: f64, seed: u64) -> Result<Run, Error> {
    let definition = Definition::from_files("robot.adl", &FILES, &SKILLS, &INPUTS)?;
    let mut agents = [(1, 40.0, 0.3), (2, 100.0, 0.6)].map(|(number, degrees_to_light, metres_to_light)| {
        let robot = Robot {
            degrees_to_light,
            metres_to_light,
            tolerance_metres: definition.tolerance(),
            cycles_since_asking: f64::INFINITY,
            knows_partner_is_aligned: false,
            is_pushing: false,
        };
        (number, Agenda::new(&definition, number, &[(1, "robot"), (2, "robot")]), robot::skills(), robot)
    });
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut run = Run { acts: Vec::new(), lost_messages: 0, has_arrived: false };
    let (mut on_the_air, mut pushes) = (Vec::new(), 0);
    for now in 1..=MOST_CYCLES {
        let arriving = std::mem::take(&mut on_the_air);
        for (number, agenda, skills, robot) in &mut agents {
            let mut log = |act: String| run.acts.push((now, format!("{} [{act}]", name(*number))));
            robot.is_pushing = false;
            robot.cycles_since_asking += 1.0;
            arriving.iter().for_each(|&message| agenda.receive(message));
            let done = agenda.cycle(now, skills, robot);
            let heard = agenda.speech().map(|speech| log(describe(speech, *number))).count();
            done.into_iter().for_each(|skill| log(format!("DO: {}", SKILLS[skill])));
            while let Some(message) = agenda.next_message() {
                if random.random_bool(loss) { run.lost_messages += 1 } else { on_the_air.push(message) }
            }
            agenda.speech().skip(heard).for_each(|speech| log(describe(speech, *number)));
        }
        pushes += u32::from(agents.iter().all(|(.., robot)| robot.is_pushing));
        if pushes == PUSHES_TO_ARRIVE {
            return Ok(Run { has_arrived: true, ..run });
        }
    }
    Ok(run)
}

fn name(number: u8) -> &'static str {
    if number == 1 { "RobotA" } else { "RobotB" }
}

/// In the paper's notation.
fn describe(speech: &Speech<Aligned>, own_number: u8) -> String {
    let subject = match speech.message.content {
        Content::Request { skill, .. } => SKILLS[skill],
        _ => "Aligned",
    };
    if speech.message.sender == own_number {
        format!("{}: {}, {subject}", speech.name(), speech.message.receiver.map_or("all", name))
    } else {
        format!("{}: {subject}, {}", speech.name(), name(speech.message.sender))
    }
}

fn main() -> anyhow::Result<()> {
    let percent = std::env::args().nth(1).map_or(Some(0), |text| text.parse::<u8>().ok().filter(|&it| it <= 100));
    let percent = percent.ok_or_else(|| anyhow::anyhow!("give the percentage of messages to lose, from 0 to 100"))?;
    let run = run(f64::from(percent) / 100.0, 1)?;
    run.acts.iter().for_each(|(cycle, act)| println!("{cycle:3}  {act}"));
    let outcome = if run.has_arrived { "arrived" } else { "did not arrive" };
    println!("The box {outcome}. Messages lost: {}.", run.lost_messages);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn the_acts_come_in_the_papers_order() {
        let run = run(0.0, 1).unwrap();
        let first = |wanted: &str| run.acts.iter().position(|(_, act)| act == wanted).expect(wanted);
        let sequence = [
            "RobotA [DO: Get_Partner]",
            "RobotA [REQUEST: RobotB, Get_Aligned]",
            "RobotB [REQUESTED: Get_Aligned, RobotA]",
            "RobotB [DO: Look_for_Box]",
            "RobotB [DO: Get_Aligned]",
            "RobotB [SUPPLY_INFO: RobotA, Aligned]",
            "RobotA [INFORMED: Aligned, RobotB]",
            "RobotA [DO: Push_Box]",
        ];
        assert!(sequence.map(first).is_sorted(), "{:#?}", run.acts);
        assert!(run.has_arrived);
    }

    #[test]
    fn the_box_arrives_with_thirty_percent_of_messages_lost() {
        let runs: Vec<_> = (0..500).map(|seed| run(0.3, seed).unwrap()).collect();
        assert!(runs.iter().all(|run| run.has_arrived));
        assert!(runs.iter().map(|run| run.lost_messages).sum::<u32>() > 500);
    }

    #[test]
    fn without_messages_the_box_stays() {
        assert!(!run(1.0, 1).unwrap().has_arrived);
    }
}
