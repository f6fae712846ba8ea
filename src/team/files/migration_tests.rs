use crate::team::files::tests::{stored, try_layer};
use crate::team::files::{Files, LAYER_FILE, Source, Team};
use crate::team::skills::vocabulary;

fn value(team: &Team, number: u8, parameter: &str) -> f64 {
    team.role(number).parameters().0[vocabulary().parameter_names().get(parameter).unwrap()]
}

#[test]
fn a_layer_may_name_all_that_a_released_team_had() {
    let released = stored("release-2/team");
    let rules = released.roles().iter().flat_map(|role| &role.playbook().rules);
    let mut names: Vec<&str> = rules.filter_map(|rule| Some(rule.text.split_once(':')?.0.trim())).collect();
    names.sort_unstable();
    names.dedup();
    assert!(names.contains(&"Switch_Off"));
    let replacing: String = names.iter().map(|name| format!("{name}: always => Pass up 1\n")).collect();
    try_layer(&format!("* Replace\n{replacing}"), &[]).unwrap();

    let routines: Vec<&str> = released.routines().iter().map(|routine| routine.name.as_str()).collect();
    let files = released.files().keys().filter(|path| path.ends_with(".tactics")).map(String::as_str);
    let all = [names, routines.clone(), files.collect()].concat();
    try_layer(&format!("* Remove\n{}", all.join("\n")), &[]).unwrap();
    let calling = format!("* Rules\nif Call_Set_Piece.Routine is {} => Call_Set_Piece is Up", routines.join(" or "));
    try_layer(&calling, &[]).unwrap();
    assert!(try_layer("* Remove\nSwitch_Of", &[]).is_err());
}

#[test]
fn a_stored_layer_keeps_all_that_still_has_a_meaning() {
    let team = stored("release-2/layer");
    assert_eq!(value(&team, 4, "Width"), 1.1);
    assert!(team.role(4).playbook().rules.iter().any(|rule| rule.text.contains("Line_Height down 1")));
    assert!(team.routines().iter().any(|routine| routine.name == "short"));
    let causes: Vec<&str> = team.warnings().iter().map(|warning| warning.cause()).collect();
    assert!(causes.len() == 3 && causes.iter().all(|cause| cause.contains("no effect any more")), "{causes:?}");
}

#[test]
fn a_test_for_a_retired_routine_holds_for_no_other() {
    let team = stored("release-2/calling-layer");
    let playbook = team.role(9).playbook();
    for routine in 0..team.routines().len() {
        let mut read =
            |source: usize| matches!(playbook.sources[source].0, Source::Feature { .. }).then_some(routine as f64);
        assert_eq!(playbook.rules.last().unwrap().condition.strength(&mut read), 0.0);
    }
}

#[test]
fn a_team_of_the_first_release_keeps_the_values_that_it_had() {
    let team = stored("release-1/team");
    assert_eq!(team.fingerprint(), "b9fbde30c34a");
    let shown = include_str!("../../../tests/fixtures/release-2/first-team-parameters.txt");
    for line in shown.lines() {
        let (name, had) = line.split_once(' ').unwrap();
        assert_eq!(value(&team, 9, name), had.parse::<f64>().unwrap(), "{name}");
    }
    let is_shown = |name: &str| {
        shown.lines().chain(include_str!("version-1.adl").lines()).any(|line| line.split(' ').next() == Some(name))
    };
    assert!(vocabulary().parameters.iter().all(|term| is_shown(term.name) || term.default.is_some()));
}

#[test]
fn only_version_1_has_defaults_that_are_not_the_built_in_teams() {
    let without_shot_pull = |team: Team| {
        let files = team.files().iter().map(|(path, text)| (path.clone(), text.replace("Shot_Pull 1.3\n", "")));
        value(&Team::from_files(&files.collect()).unwrap(), 9, "Shot_Pull")
    };
    assert_eq!([stored("release-2/team"), Team::builtin().unwrap()].map(without_shot_pull), [0.0, 1.3]);
}

#[test]
fn a_whole_team_of_the_second_release_opens_with_its_routines_and_models() {
    let team = stored("release-2/team");
    assert_eq!((team.fingerprint().as_str(), team.routines().len()), ("b5451bfd9c14", 8));
    let has_model = |topic| team.models().get(topic).is_some();
    assert!(crate::team::model::Topic::FORECASTS.into_iter().all(has_model) && team.motor_map().is_some());
    assert!(team.warnings().iter().all(|warning| warning.cause().contains("no effect any more")));
}

#[test]
fn a_layer_still_opens_when_the_built_in_team_gains_the_name_of_its_rule() {
    let layer = "* Extends\nbuiltin\n* Rules\nChase: always => Clear is Up\n";
    let team = Team::from_files(&Files::from([(LAYER_FILE.into(), layer.into())])).unwrap();
    let namesakes = team.role(9).playbook().rules.iter().filter(|rule| rule.name() == Some("Chase"));
    assert_eq!((namesakes.count(), team.warnings().len()), (2, 1));
}
