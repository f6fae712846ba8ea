//! `abc2 scout`.

use std::fs;

use serde_json::Value;

use crate::arena::{Desk, json};
use crate::designs::contents;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
const PLANTED: &str = "* Extends\nbuiltin\n* Rules\nalways => Width is 0.3\n";

fn habits(result: &Value) -> Vec<&str> {
    result["findings"].as_array().unwrap().iter().map(|finding| finding["habit"].as_str().unwrap()).collect()
}

#[test]
fn a_planted_habit_is_found_counted_again_and_copied_by_the_double() {
    let desk = Desk::new();
    fs::create_dir(desk.path().join("narrow"))
        .and_then(|()| fs::write(desk.path().join("narrow/team.tactics"), PLANTED))
        .unwrap();
    desk.run("match narrow builtin --games 2 --seed 1 --keep-logs --out series --set=server::half_time=200", &[]);
    let result = json(
        &desk.run("scout series --team narrow --games 5 --seed 1 --set=server::half_time=30 --json --out out", &[]),
    );
    let at = habits(&result).iter().take(3).position(|habit| *habit == "width with the ball").expect("it is found");
    let finding = &result["findings"][at];
    let [when, question] = ["when", "question"].map(|key| finding[key].as_str().unwrap());
    let counted = json(&desk.run("count series --team narrow --json --layer out/terms --when", &[when, question]));
    assert_eq!((&counted["mean"], &counted["interval"]), (&finding["figure"]["mean"], &finding["figure"]["interval"]));

    let report = desk.read("out/index.html");
    let links: Vec<&str> = report.split("href=\"").skip(2).map(|rest| rest.split(['#', '"']).next().unwrap()).collect();
    assert!(links.len() > 20 && links.iter().all(|link| desk.path().join("out").join(link).is_file()));
    assert!(!finding["moments"].as_array().unwrap().is_empty() && !report.contains("<script"));

    let errors = result["double"]["place_errors"].as_array().unwrap();
    let total = |team: &str| errors.iter().map(|place| place[team]["by_post"].as_f64().unwrap()).sum::<f64>();
    assert!(errors.len() == 10 && total("double") < 0.8 * total("builtin"), "{errors:?}");
    assert_eq!([&result["double"]["fitted_logs"], &result["double"]["unseen_logs"]], [1, 1]);
    let checked = desk.command("check out/double", &[]).output().unwrap();
    assert!(checked.status.success() && !String::from_utf8_lossy(&checked.stderr).contains("warning"));

    let drills: Vec<_> = contents(&desk.path().join("out/drills")).into_keys().collect();
    let goals = |game: u64| json(&desk.read(&format!("series/games/{game:05}.json")))["goals"].clone();
    let scored = [0, 1].map(|team| (1..=2).map(|game| goals(game)[team].as_u64().unwrap()).sum::<u64>());
    let is_goal = |path: &&std::path::PathBuf| path.to_string_lossy().ends_with("-goal.drill");
    let cut =
        ["attacks", "conceded"].map(|whose| drills.iter().filter(is_goal).filter(|it| it.starts_with(whose)).count());
    assert!(cut.map(|count| count as u64) == scored && scored != [0, 0], "{drills:?}");
    for drill in drills.iter().map(|drill| format!("out/drills/{}", drill.display())).take(3) {
        assert_eq!(json(&desk.run("drill --runs 2 --json", &[&drill, "builtin", "out/double"]))["runs"], 2);
    }

    let other = json(&desk.run("scout series --team builtin --no-double --json --out other", &[]));
    let width = |folder: &str| {
        json(&desk.read(&format!("{folder}/habits.json")))["habits"]["width with the ball"]["mean"].as_f64().unwrap()
    };
    assert!(width("other") > width("out") + 10.0 && other["double"].is_null(), "{other}");
    let itself = json(&desk.run("scout series --team narrow --no-double --json --usual out --out itself", &[]));
    assert_eq!(habits(&itself), [""; 0]);

    fs::write(desk.path().join("out/double/team.tactics"), "mine").unwrap();
    assert!(
        desk.refusal(1, "scout series --team narrow --games 5 --set=server::half_time=30 --out out", &[])
            .contains("has been edited")
    );
    assert_eq!(desk.read("out/double/team.tactics"), "mine");
}

#[test]
fn any_logs_will_do_and_a_name_stays_text() {
    let desk = Desk::new();
    desk.run("match --seed 1 --out series --set=server::half_time=10", &[]);
    let (name, log) = ("<b>*x*#", desk.read("series/logs/00001/game.rcg"));
    let log = log.replace(" builtin-2 ", &format!(" {name} "));
    fs::create_dir(desk.path().join("logs")).unwrap();
    for (file, text) in [("a.rcg", &*log), ("copy.rcg", &log), ("empty.rcg", ""), ("torn.rcg", &log[..3000])] {
        fs::write(desk.path().join("logs").join(file), text).unwrap();
    }
    assert!(desk.refusal(1, "scout logs --team nobody", &[]).contains(&format!("only {name}, builtin")));
    assert!(desk.refusal(2, "scout logs", &[]).contains("builtin") && !desk.path().join("results").exists());
    let result = json(&desk.run("scout logs --games 1 --set=server::half_time=1 --json --out out --team", &[name]));
    assert!(result["logs"].as_array().unwrap().len() == 1 && habits(&result).is_empty(), "{result}");
    assert!(!desk.read("out/index.html").contains("<b>"));
    desk.run("check out/double", &[]);
    assert!(desk.refusal(1, "scout logs --team builtin --out out", &[]).contains("give another --out"));
}

#[test]
fn a_stored_profile_is_taken_for_the_usual() {
    let (desk, log) = (Desk::new(), format!("{FIXTURES}/replay/rcssserver-19.rcg.gz"));
    let name = json(&desk.run("stats --json", &[&log]))["teams"][0].as_str().unwrap().to_owned();
    let usual = format!("{FIXTURES}/scouting-1");
    let result = json(&desk.run("scout --no-double --json --team", &[&name, &log, "--usual", &usual]));
    assert!(habits(&result) == ["width with the ball"] && result["findings"][0]["usual"] == 5.0, "{result}");
}
