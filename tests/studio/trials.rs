//! Drills and series that the page starts.

use std::time::Duration;

use serde_json::{Value, json};

use crate::scratch::{LAYER, Scratch};

const DRILL: &str = "* Ball\nat 42 0..6\n* Our players\n11 by_ball -0.7 0\n* Endings\ncycles 15\n";
const RULE: &str = "always => Shoot is Forbidden & Dribble is Forbidden & Clear is Forbidden";

fn trial(rival: Value, plan: &Value, count: u32) -> Value {
    json!({ "drafts": { "team.tactics": format!("{LAYER}* Rules\n{RULE}\n") }, "rival": rival, "plan": plan, "count": count })
}

pub fn wait_until(scratch: &Scratch, is_there: impl Fn(&Value) -> bool) -> Value {
    loop {
        let progress = scratch.call("progress", json!({}));
        if is_there(&progress) || progress["isOver"] == true {
            assert!(progress["failure"].is_null(), "{progress}");
            return progress;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_drill_gives_the_verdict_of_the_command_and_says_what_each_rule_did() {
    let scratch = Scratch::with_layer();
    let request =
        trial(json!("saved"), &json!({ "kind": "drill", "subject": { "path": "a.drill", "text": DRILL } }), 10);
    scratch.call("play", request.clone());
    let result = wait_until(&scratch, |_| false)["result"].clone();
    assert_eq!((&result["verdict"], scratch.read("team/team.tactics")), (&json!("worse"), LAYER.into()));

    scratch.write("saved/team.tactics", LAYER);
    scratch.write("a.drill", DRILL);
    scratch.save(&request["drafts"]);
    assert_eq!(result["report"], scratch.output(&["drill", "a.drill", "team", "--compare", "saved", "--runs", "10"]));
    let own = result["evidence"]["rules"].as_array().unwrap().iter().find(|rule| rule["text"] == RULE).unwrap();
    assert!(own["changed"].as_u64() > Some(0) && own["fired"].as_u64() >= own["changed"].as_u64(), "{own}");
    let log = result["evidence"]["replays"][0]["log"].as_str().unwrap();
    assert!(scratch.get(&format!("replay/{log}")).body.contains("<title>abc2 replay"));
    let cut = scratch.call("cut", json!({ "log": log, "cycle": 1002, "isLeft": true }));
    assert_eq!(cut["text"], scratch.output(&["drill", &format!("results/{log}"), "--cycle", "1002", "--no-play"]));
}

#[test]
fn a_series_against_a_team_from_the_command_line_can_be_stopped() {
    let scratch = Scratch::with(&[("team/team.tactics", LAYER), ("club/team.tactics", LAYER)]).open(&[
        "team",
        "--against",
        "club",
    ]);
    let request = trial(json!({ "given": 0 }), &json!({ "kind": "series", "halfSeconds": 1 }), 10_000);
    scratch.call("play", request.clone());
    assert!(scratch.refusal("play", request).contains("under way"));
    wait_until(&scratch, |progress| progress["done"].as_u64() > Some(2));
    scratch.call("stop", json!({}));
    let progress = wait_until(&scratch, |_| false);
    let (result, done) = (&progress["result"], progress["done"].as_u64().unwrap());
    assert!(progress["isStopped"] == true && done < 10_000);
    assert!(result["report"].as_str().unwrap().starts_with(&format!("team against club, {done} games")), "{result}");
    assert_eq!(result["evidence"]["replays"].as_array().unwrap().len(), 2);
}

#[test]
fn a_drill_that_is_stopped_reports_the_runs_so_far() {
    let scratch = Scratch::with_layer();
    let plan = json!({ "kind": "drill", "subject": { "path": "a.drill", "text": DRILL } });
    scratch.call("play", trial(json!("builtin"), &plan, 10_000));
    wait_until(&scratch, |progress| progress["done"].as_u64() >= Some(100));
    scratch.call("stop", json!({}));
    let progress = wait_until(&scratch, |_| false);
    assert!(progress["done"].as_u64() < Some(10_000) && progress["result"]["drill"]["runs"] == progress["done"]);
}
