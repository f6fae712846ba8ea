//! What `abc2 scout` wrote, as the page is offered it.

use serde_json::json;

use crate::scratch::{LAYER, Scratch};
use crate::trials::wait_until;

const DRILL: &str = "* Ball\nat -42 0\n* Their players\n11 by_ball 0.7 0\n* Endings\ncycles 15\n";
const MEEK: &str = "* Rules\nalways => Shoot is Forbidden & Dribble is Forbidden & Clear is Forbidden\n";

#[test]
fn a_scouting_s_report_is_kept_apart_and_its_drills_are_played_against_its_double() {
    let scratch = Scratch::with(&[
        ("team/team.tactics", LAYER),
        ("results/rivals/scout.json", "{}"),
        ("results/rivals/index.html", "the report"),
        ("results/rivals/replays/1.html", "a replay"),
        ("results/rivals/drills/attacks/cross/1-0100-goal.drill", DRILL),
        ("results/rivals/double/team.tactics", &format!("{LAYER}{MEEK}")),
    ])
    .open(&["team"]);
    let (listing, path) = (scratch.call("team", json!({})), "scouted/0/attacks-cross-1-0100-goal.drill");
    assert_eq!(listing["scoutings"], json!([{ "name": "rivals", "double": 0 }]));
    assert_eq!((&listing["inherited"][path], &listing["rivals"][0]), (&json!(DRILL), &json!("rivals-double")));

    let report = scratch.get("scouting/0/index.html");
    assert!(report.body == "the report" && report.head.contains("sandbox allow-scripts;"), "{}", report.head);
    assert_eq!(scratch.get("scouting/0/replays/1.html").body, "a replay");
    for other in ["0/scout.json", "0/replays/../../../team/a.html", "1/index.html"] {
        assert_eq!(scratch.get(&format!("scouting/{other}")).status, 422);
    }

    let conceded = |opponent| {
        let plan = json!({ "kind": "drill", "subject": { "path": path, "text": DRILL }, "opponent": opponent });
        scratch.call("play", json!({ "drafts": {}, "rival": "builtin", "plan": plan, "count": 5 }));
        wait_until(&scratch, |_| false)["result"]["drill"]["outcomes"]["conceded"].clone()
    };
    assert_eq!([json!("builtin"), json!({ "given": 0 })].map(conceded), [5, 0]);
}
