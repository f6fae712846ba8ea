//! Checking drafts, and editing what a layer inherits.

use serde_json::{Value, json};

use crate::scratch::{LAYER, Scratch};

const BASE: &str =
    "* Extends\nbuiltin\n* Rules\nNine: if Pass.Receiver is 9\n  => Pass is Up # why\nif Number is 2 => Mark is Up\n";

#[test]
fn drafts_get_the_errors_that_check_gives_once_they_are_saved() {
    let scratch = Scratch::with_layer();
    let drafts = json!({ "team.tactics": format!("{LAYER}* Rules\nif Bal_X > 3 => Pass is Up\n"), "drills/a.drill": "* Ball\nat 0\n" });
    let problems = scratch.call("check", json!({ "drafts": drafts }))["problems"].clone();
    assert_eq!([&problems[1]["file"], &problems[1]["line"]], [&json!("drills/a.drill"), &json!(2)]);
    scratch.save(&drafts);
    let printed = String::from_utf8(scratch.abc2(&["check", "team"]).output().unwrap().stderr).unwrap();
    let [file, line, cause] = ["file", "line", "cause"].map(|key| problems[0][key].to_string().replace('"', ""));
    assert!(printed.contains(&format!("{file}:{line}: error: {cause}")) && cause.contains("`Ball_X`"), "{printed}");
}

/// What `abc2 show` says is in force, without where it is written.
fn in_force(scratch: &Scratch, team: &str) -> Vec<String> {
    let shown = scratch.output(&["show", team]);
    let mut lines: Vec<_> =
        shown.lines().skip(1).map(|line| line.split('#').next().unwrap().trim().to_owned()).collect();
    lines.sort();
    lines
}

#[test]
fn an_edit_of_what_is_inherited_does_to_a_layer_what_it_does_to_a_whole_team() {
    let scratch = Scratch::with_layer();
    scratch.output(&["init", "whole"]);
    let inherited = scratch.call("team", json!({}))["inherited"].clone();
    let edits = [
        ("heuristics/attack.tactics", "Attacking is Yes", "Attacking is No"),
        ("heuristics/defence.tactics", "\nChase:", "\n* Chase:"),
        ("players/shared/defender.adl", "\nLine 1\n", "\nLine 1\nLine_Height -3\n"),
        ("players/shared/forward.adl", "\nLine 3\n", "\nLine 2\n"),
        ("formations/attack.conf", "# ", "# Mine: "),
        ("set-pieces/corner.routine", "* Roles", "* Roles\nSpare at 0 0"),
    ];
    for (path, old, new) in edits {
        let text = inherited[format!("builtin/{path}")].as_str().unwrap();
        assert!(text.contains(old), "{path}");
        scratch.write(&format!("whole/{path}"), text.replace(old, new));
        let request = json!({ "drafts": {}, "path": format!("builtin/{path}"), "text": text.replace(old, new) });
        scratch.save(&scratch.call("adopt", request)["files"]);
        assert_eq!(in_force(&scratch, "team"), in_force(&scratch, "whole"), "{path}");
    }
}

#[test]
fn a_team_below_is_inherited_whether_it_lies_inside_or_beside() {
    for (written, folder) in [("../club", "club"), ("base", "team/base"), ("club", "team/club")] {
        let (layer, base) = (format!("* Extends\n{written}\n* End_of_File"), format!("{folder}/team.tactics"));
        let scratch = Scratch::with(&[("team/team.tactics", &layer), (&base, BASE)]).open(&["team"]);
        assert_eq!(scratch.call("team", json!({}))["inherited"]["base/team.tactics"], BASE);
        let edit = |old, new| -> Value {
            json!({ "drafts": {}, "path": "base/team.tactics", "text": BASE.replace(old, new) })
        };
        assert!(scratch.refusal("adopt", edit("Mark is Up", "Mark is Down")).contains("only a rule with a name"));
        assert!(scratch.refusal("adopt", edit("why\n", "why\ni\n")).contains("write a new rule in your own layer"));
        assert!(scratch.refusal("adopt", edit("Nine", "Ten")).contains("keeps its name"));
        assert!(scratch.refusal("adopt", edit("builtin", "other")).contains("cannot make that change to line 2"));
        scratch.save(&scratch.call("adopt", edit("Pass is Up", "Pass is Down"))["files"]);
        let expected = layer.replace("* End", "\n* Replace\nNine: if Pass.Receiver is 9\n  => Pass is Down\n* End");
        assert_eq!((scratch.read("team/team.tactics"), scratch.read(&base)), (expected, BASE.into()));
        assert!(scratch.refusal("adopt", edit("Pass is Up", "Hold is Up")).contains("not in force"));
    }
}
