//! A skill from outside the crate, through the public interface alone.

use std::sync::Mutex;

use abc2::skill::{Candidate, Declaration, Offers, Parameter, Situation, Skill, Unit};
use abc2::{Vector, add_skill, play_match};

static AIM: Parameter = Parameter::new("Aim_X", Unit::Metres, -60.0..=60.0, 55.0, "The x to kick at");

static FIRST_WORTH: Mutex<Option<f64>> = Mutex::new(None);

/// Counts its kicks, and gives up after a while.
#[derive(Default)]
struct Hoof(u32);

impl Skill for Hoof {
    fn declaration() -> Declaration {
        let declaration = Declaration::new("Hoof", "Kicks at a goal").parameters(&[&AIM]);
        declaration.input("Ball_Off_Centre", Unit::Metres, 0.0..=70.0, "From the centre spot", |situation| {
            situation.ball().length()
        })
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        assert!((situation.facing().length() - 1.0).abs() < 1e-9 && (0.3..=1.0).contains(&situation.stamina()));
        assert!(situation.mode() != "Our_Kick_Off" || situation.ball().length() < 1.0);
        assert!(situation.team_mates().all(|(number, _)| situation.team_mate_velocity(number).is_some()));
        let kick = situation.kick(Vector::new(situation.parameter(&AIM), 5.0), 2.2).filter(|_| self.0 < 1000);
        if let Some(kick) = kick {
            FIRST_WORTH.lock().unwrap().get_or_insert(kick.worth);
            offers.push(kick);
        }
    }

    fn remember(&mut self, _: &Situation, _: &Candidate) {
        self.0 += 1;
    }
}

#[test]
fn a_new_skill_plays_when_the_files_name_it() {
    let folder = tempfile::tempdir().unwrap();
    let play = |text: &str| {
        std::fs::write(folder.path().join("team.tactics"), format!("* Extends\nbuiltin\n* Skills\nHoof 9\n{text}"))
            .unwrap();
        play_match(folder.path(), "builtin", 1, &["server::half_time=40"])
    };
    assert!(play("").unwrap_err().to_string().contains("there is no skill called `Hoof`"));
    add_skill::<Hoof>().unwrap();
    assert!(add_skill::<Hoof>().unwrap_err().to_string().contains("the name `Hoof` is taken"));

    let unused = play("* Rules\nif Ball_Off_Centre >= 0 => Hoof is Forbidden").unwrap();
    assert_eq!(unused, play_match("builtin", "builtin", 1, &["server::half_time=40"]).unwrap());
    let [ours, theirs] = play("* Parameters\nAim_X -55").unwrap();
    assert!(ours == 0 && theirs >= unused[1] + 2, "{ours}-{theirs} after {unused:?}");

    // Its kick is priced like the shipped ones: by the models, as far as the files trust them.
    let [by_curves, by_models] = [0, 1].map(|share| {
        FIRST_WORTH.lock().unwrap().take();
        play(&format!("* Parameters\nAim_X -10\nChance_Model_Share {share}\nValue_Model_Share {share}")).unwrap();
        FIRST_WORTH.lock().unwrap().unwrap()
    });
    assert!((by_curves - by_models).abs() > 0.002, "{by_curves} and {by_models}");
}

/// The manual says that these are written as a user's skill is, so they must compile outside the crate.
#[path = "../src/team/skills"]
mod shipped {
    use abc2::skill::*;

    mod go_ball;
    mod go_position;
    mod look_ball_at_position;
    mod win_match;

    #[test]
    fn the_simple_shipped_skills_need_only_the_public_interface() {
        let refusals = [
            abc2::add_skill::<go_ball::GoBall>(),
            abc2::add_skill::<go_position::GoPosition>(),
            abc2::add_skill::<look_ball_at_position::LookBallAtPosition>(),
            abc2::add_skill::<win_match::WinMatch>(),
        ];
        assert!(refusals.iter().all(|refusal| refusal.as_ref().is_err_and(|it| it.to_string().contains("is taken"))));
    }
}
