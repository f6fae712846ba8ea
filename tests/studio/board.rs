//! What the board's changes do to a file's text, and the decision in a moment.

use serde_json::{Value, json};

use crate::scratch::{LAYER, Scratch};

fn edited(scratch: &Scratch, path: &str, text: &str, change: Value) -> String {
    let answer = scratch.call("edit", json!({ "subject": { "path": path, "text": text }, "change": change }));
    answer["text"].as_str().unwrap().into()
}

#[test]
fn moving_a_player_changes_its_numbers_and_those_of_its_mirror_image() {
    let scratch = Scratch::with_layer();
    let text = "# Ours\nMethod;Static\nPosition;-49;0;-34,5;-9;-34,5;9;4;4;5;5;6;6;7;7;8;8;9;9;10;10;11;11\n";
    let moved = |numbers: &[u8], is_mirrored: bool| {
        let change =
            json!({ "kind": "shift", "samples": [0], "numbers": numbers, "by": [4, -1], "keepsMirror": is_mirrored });
        edited(&scratch, "a.conf", text, change)
    };
    assert_eq!(moved(&[3], false), text.replace("-34,5;9;", "-30,5;8;"));
    assert_eq!(moved(&[3], true), text.replace("-34,5;-9;-34,5;9;", "-30,5;-8;-30,5;8;"));
    assert_eq!(moved(&[2, 3], true), text.replace("-34,5", "-30,5"));
    assert_eq!(moved(&[1], true), text.replace("-49;0;", "-45;-1;"));
}

#[test]
fn samples_are_added_and_removed_in_every_format() {
    let scratch = Scratch::with_layer();
    let each =
        |count: usize, gap: &str, item: &dyn Fn(usize) -> String| (0..count).map(item).collect::<Vec<_>>().join(gap);
    type Format<'a> = &'a dyn Fn(&[i32]) -> String;
    let formats: [Format; 3] = [
        &|balls| {
            let row = |index: usize| {
                format!("{index},{0},0,{1}", balls[index], each(11, ",", &|y| format!("{},{y}", balls[index])))
            };
            format!("Method,DelaunayTriangulation\nSize,{}\n{}\n", balls.len(), each(balls.len(), "\n", &row))
        },
        &|balls| {
            let players = |x: i32| each(11, "\n", &|y| format!("{} {x} {y}", y + 1));
            let block =
                |index: usize| format!("----- {index} -----\nBall {} 0\n{}", balls[index], players(balls[index]));
            let blocks = each(balls.len(), "\n", &block);
            format!("Formation DelaunayTriangulation 2\nBegin Samples 2 {}\n{blocks}\nEnd Samples\nEnd\n", balls.len())
        },
        &|balls| {
            let players = |x: i32| each(11, ", ", &|y| format!(r#""{}": {{"x": {x}, "y": {y}}}"#, y + 1));
            let entry = |index: usize| {
                format!(r#"{{"index": {index}, "ball": {{"x": {}, "y": 0}}, {}}}"#, balls[index], players(balls[index]))
            };
            format!(r#"{{"method": "DelaunayTriangulation", "data": [{}]}}"#, each(balls.len(), ",\n", &entry))
        },
    ];
    for format in formats {
        let changed = |change| edited(&scratch, "a.conf", &format(&[-10, 0, 20]), change);
        assert_eq!(
            changed(json!({ "kind": "addSample", "ball": [5, 0], "keepsMirror": true })),
            format(&[-10, 0, 20, 5])
        );
        assert_eq!(changed(json!({ "kind": "removeSample", "sample": 0, "keepsMirror": true })), format(&[0, 20]));
    }
}

#[test]
fn the_board_places_a_formation_as_eval_does() {
    let scratch = Scratch::with_layer();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/formations/attack.conf");
    let subject = json!({ "path": "attack.conf", "text": std::fs::read_to_string(file).unwrap() });
    let printed: Value = serde_json::from_str(&scratch.output(&["eval", file, "x=13", "y=-7", "--json"])).unwrap();
    assert_eq!(
        scratch.call("formation", json!({ "subject": subject, "ball": [13, -7] }))["positions"],
        printed["positions"]
    );
}

#[test]
fn a_set_piece_keeps_its_origins_and_comments() {
    let scratch = Scratch::with_layer();
    let text = "* When\nour corner\n* Roles\nNear  by_ball -4 -5 then at 44 5 after 9 then at 44 5 after 2 # late\n\n* Steps\nTaker to Near\n";
    let changed = |change| edited(&scratch, "set-pieces/a.routine", text, change);
    let place = |index: u8| json!({ "kind": "place", "part": 1, "index": index, "from": [10, 10], "to": [8.5, 11] });
    assert_eq!(changed(place(0)), text.replace("-4 -5", "-5.5 -4"));
    assert_eq!(changed(place(1)), text.replace("44 5 after 2", "42.5 6 after 2"));
    assert_eq!(changed(json!({ "kind": "role", "to": [30, 0] })), text.replace("late\n", "late\nRole_2 at 30 0\n"));
    let run = |part: u8| json!({ "kind": "run", "part": part, "to": [48, 1] });
    assert_eq!(changed(run(1)), text.replace(" # late", " then at 48 1 before 6 # late"));
    assert_eq!(changed(run(0)), text.replace("late\n", "late\nTaker then at 48 1 after 0\n"));
}

#[test]
fn a_drill_is_laid_out_in_its_own_words() {
    let scratch = Scratch::with_layer();
    let text = "* Ball\nat 26..30 0 # here\n* Our players\n9 10 by_ball -1 0 facing 0\n11 at 1 1\n* Their players\n1\nrest scatter 2\n";
    let changed = |player: Value, to: Value| {
        edited(&scratch, "a.drill", text, json!({ "kind": "layout", "player": player, "from": [10, 10], "to": to }))
    };
    let (to, out) = (json!([12, 7]), Value::Null);
    let cases = [
        (Value::Null, &to, "at 26..30 0", "at 28..32 -3"),
        (json!(9), &to, "9 10 by_ball -1 0", "9 by_ball -1 0 facing 0\n10 by_ball 1 -3"),
        (json!(4), &to, "11 at 1 1\n", "11 at 1 1\n5 at 12 7\n"),
        (json!(10), &out, "11 at 1 1\n", ""),
        (json!(11), &to, "\n1\n", "\n1 at 12 7\n"),
        (json!(13), &to, "rest scatter 2", "rest scatter 2\n3 at 12 7 scatter 2"),
        (json!(13), &out, "rest", "2 4 5 6 7 8 9 10 11"),
    ];
    for (player, to, old, new) in cases {
        assert_eq!(changed(player, to.clone()), text.replace(old, new));
    }
    for change in [
        json!({ "kind": "layout", "player": 22, "to": to }),
        json!({ "kind": "layout" }),
        json!({ "kind": "role", "to": to }),
    ] {
        scratch.refusal("edit", json!({ "subject": { "path": "a.drill", "text": text }, "change": change }));
    }
}

#[test]
fn a_moment_has_the_decisions_of_the_edited_and_of_the_saved_team() {
    let scratch = Scratch::with_layer();
    let moment = |drafts: Value| {
        let subject = json!({ "path": "a.drill", "text": "* Ball\nat 40 0\n* Our players\n11 by_ball -0.7 0\n", "drafts": drafts });
        scratch.call("moment", json!({ "subject": subject, "cycles": 0 }))
    };
    let plain = moment(json!({}));
    let edited = moment(json!({ "team.tactics": format!("{LAYER}* Rules\nalways => Shoot is Forbidden\n") }));
    assert!(plain["saved"].is_null() && edited["saved"] == plain["edited"]);
    let decision = |moment: &Value| moment["edited"]["traces"][0]["chunks"][0]["data"].as_str().unwrap().to_owned();
    assert_ne!(decision(&plain), decision(&edited));
}
