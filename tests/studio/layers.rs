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
fn in_force(scratch: &Scratch) -> Vec<String> {
    let shown = scratch.output(&["show", "team"]);
    let mut lines: Vec<_> =
        shown.lines().skip(1).map(|line| line.split('#').next().unwrap().trim().to_owned()).collect();
    lines.sort();
    lines
}

#[test]
fn whatever_is_inherited_can_go_into_the_layer_without_changing_the_team() {
    let scratch = Scratch::with_layer();
    let (before, inherited) = (in_force(&scratch), scratch.call("team", json!({}))["inherited"].clone());
    let contents = scratch.call("check", json!({}))["contents"].clone();
    let mut rules = contents["rules"].as_array().unwrap().iter();
    let named = rules.find(|rule| rule["text"].as_str().unwrap().contains(": ")).unwrap();
    // Of each kind the first is taken, so that the built-in team may change.
    let files = || contents["inherited"].as_array().unwrap().iter().map(|path| path.as_str().unwrap());
    let file = |extension| files().find(|path| path.ends_with(extension)).unwrap();
    let setting = |heading| {
        let line_in = |path: &str| {
            let mut lines = (1..).zip(inherited[path].as_str()?.lines()).skip_while(|(_, line)| *line != heading);
            lines.find(|(_, line)| line.starts_with(char::is_alphabetic)).map(|(number, _)| number)
        };
        files().find_map(|path| Some((path, line_in(path)?, heading))).unwrap()
    };
    let wishes = [
        (named["file"].as_str().unwrap(), named["line"].as_u64().unwrap(), "* Replace"),
        setting("* Parameters"),
        setting("* Skills"),
        (file(".conf"), 1, "* Formations"),
        (file(".routine"), 1, "* Remove"),
    ];
    for (path, line, expected) in wishes {
        let request = json!({ "drafts": {}, "path": path, "line": line });
        let adoption = scratch.call("adopt", request.clone());
        scratch.save(&adoption["files"]);
        let (layer, copy) =
            (scratch.read("team/team.tactics"), scratch.read(&format!("team/{}", adoption["path"].as_str().unwrap())));
        let from_line: String =
            copy.split_inclusive('\n').skip(adoption["line"].as_u64().unwrap() as usize - 1).collect();
        assert!(layer.contains(expected) && from_line.contains(adoption["copied"].as_str().unwrap()), "{layer}");
        assert!(scratch.refusal("adopt", request).contains("in force"));
    }
    assert_eq!(in_force(&scratch), before);
}

#[test]
fn a_team_below_is_inherited_whether_it_lies_inside_or_beside() {
    for (written, folder) in [("../club", "club"), ("base", "team/base"), ("club", "team/club")] {
        let (layer, base) = (format!("* Extends\n{written}\n* End_of_File"), format!("{folder}/team.tactics"));
        let scratch = Scratch::with(&[("team/team.tactics", &layer), (&base, BASE)]).open(&["team"]);
        assert_eq!(scratch.call("team", json!({}))["inherited"]["base/team.tactics"], BASE);
        let at = |line: u32| -> Value { json!({ "drafts": {}, "path": "base/team.tactics", "line": line }) };
        assert!(scratch.refusal("adopt", at(6)).contains("only a rule with a name"));
        scratch.save(&scratch.call("adopt", at(5))["files"]);
        let expected = layer.replace("* End", "\n* Replace\nNine: if Pass.Receiver is 9\n  => Pass is Up\n* End");
        assert_eq!((scratch.read("team/team.tactics"), scratch.read(&base)), (expected, BASE.into()));
    }
}
