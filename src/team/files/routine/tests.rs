use super::*;
use crate::fuzzing::fuzz;
use crate::team::files::Team;
use crate::team::files::tests::{assert_one_error, try_layer};

const FILE: &str = "set-pieces/mine.routine";
const SAMPLE: &str = "* When\nour corner or free_kick\nball in 20..52.5 5..34\nif Goal_Difference is not Ahead\nworth 0.3\n\
                      * Roles\nShort by_ball -4 -3 for Midfielders\nNear at 44 3 then at 49 1 after 6 then by_line 2 0 before 3\n\
                      Taker then at 45 20\n* Steps\nTaker to Short or Near at 47 2\nShort passes to Taker or shoots\n\
                      Taker to Near\n* Give up\nafter 25 cycles\npass_chance below 0.7\n";

fn team(layer: &str, routine: &str) -> Result<Team, crate::team::files::Error> {
    try_layer(layer, &[(FILE, routine)])
}

#[test]
fn a_routine_has_a_zone_roles_runs_and_steps() {
    let team = team("* Rules\nif Set_Piece.Routine is mine => Set_Piece is Up", SAMPLE).unwrap();
    let routine = team.routines().last().unwrap();
    assert_eq!((team.warnings(), routine.name.as_str(), routine.worth, routine.cycles), (&[][..], "mine", 0.3, 25.0));
    let applies = |restart, x| routine.applies(restart, true, Vector::new(x, 33.0));
    assert_eq!(
        [applies(Restart::Corner, 52.7), applies(Restart::FreeKick, 19.0), applies(Restart::KickIn, 30.0)],
        [true, false, false]
    );
    assert_eq!(
        routine.parts[2].runs.iter().map(|run| (run.to.origin, run.start_cycles)).collect::<Vec<_>>(),
        [(Origin::Line, -3.0), (Origin::Pitch, 6.0)]
    );
    assert_eq!((routine.parts[TAKER].runs.len(), routine.parts[1].lines), (1, [false, false, true, false]));
    assert_eq!(routine.steps[1].kicks, [Kick::Pass(TAKER, None), Kick::Shot]);
    assert_eq!(team.tunables().len(), 16);
}

#[test]
fn a_mistake_gets_one_error_with_its_line() {
    for (old, new, line, cause) in [
        ("our corner", "our cornr", 2, "did you mean `corner`?"),
        ("5..34", "-5..34", 3, "it is mirrored for the left"),
        ("Goal_Difference", "Goal_Diference", 4, "did you mean `Goal_Difference`?"),
        ("Goal_Difference is not Ahead", "Pass_Edge is Better", 4, "cannot decide"),
        ("Short by_ball -4 -3 for Midfielders", "Short", 7, "`Short` has no place"),
        ("by_ball -4 -3", "by_ball -4 30", 7, "off the pitch"),
        ("at 44 3", "at 54 3", 8, "off the pitch"),
        ("Midfielders", "Midfeilders", 7, "did you mean `Midfielders`?"),
        ("Near at 44 3", "Short at 44 3", 8, "a role called `Short` already"),
        ("Short or Near", "Shrt or Near", 11, "did you mean `Short`?"),
        ("Short passes to Taker", "Short passes to Near", 13, "nobody can reach this step"),
        ("after 25", "aftre 25", 15, "did you mean `after`?"),
        ("0.7", "70", 16, "from 0 to 1"),
        ("* When", "* Format version\n2\n* When", 2, "format version 2"),
    ] {
        assert_one_error(team("", &SAMPLE.replace(old, new)), FILE, line, cause);
    }
}

#[test]
fn a_layer_removes_a_routine_and_replaces_one_only_if_it_says_so() {
    let builtin = Team::builtin().unwrap();
    let (name, count) = (&builtin.routines()[0].name, builtin.routines().len());
    assert_eq!(team(&format!("* Remove\n{name}"), SAMPLE).unwrap().routines().len(), count);
    let with_namesake = |layer: &str| try_layer(layer, &[(&format!("{FOLDER}/{name}.routine"), SAMPLE)]);
    assert!(with_namesake("").unwrap_err().to_string().contains("under `* Remove`"));
    let replaced = with_namesake(&format!("* Remove\n{name}")).unwrap();
    assert_eq!((replaced.routines().len(), replaced.routines().last().unwrap().worth), (count, 0.3));
}

#[test]
fn fuzz_routines() {
    let defence = "* When\ntheir corner\n* Roles\nPost at -52 6 for Defenders\nZone by_line 3 0 marks 5\n";
    fuzz(&[SAMPLE, defence], |bytes| match team("", &String::from_utf8_lossy(bytes)) {
        Ok(team) => assert!(team.routines().iter().all(|routine| routine.parts.len() <= MOST_PARTS)),
        Err(error) => assert!(error.problems().iter().any(|problem| !problem.is_warning())),
    });
}
