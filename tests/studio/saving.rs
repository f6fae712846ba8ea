//! Starting a team, and saving its files.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use serde_json::{Value, json};

use crate::scratch::{LAYER, Scratch};

#[test]
fn builtin_or_a_new_folder_starts_a_layer_and_overwrites_nothing() {
    for (argument, folder) in [("builtin", "my-team-2"), ("new/team", "new/team")] {
        let scratch = Scratch::with(&[("my-team/notes.txt", "mine")]).open(&[argument]);
        assert!(scratch.call("team", json!({}))["isTeam"] == false && !scratch.path(folder).exists());
        scratch.call("start", json!({}));
        scratch.output(&["init", "twin", "--layer"]);
        assert_eq!(scratch.read(&format!("{folder}/team.tactics")), scratch.read("twin/team.tactics"));
        assert!(scratch.refusal("start", json!({})).contains("holds a team already"));
    }
}

#[test]
fn a_save_that_meets_a_changed_file_writes_nothing() {
    let scratch = Scratch::with_layer();
    let (seen, theirs) = (scratch.own("team.tactics")["version"].clone(), format!("{LAYER}* theirs\n"));
    let save = |version: &Value| {
        let new = json!({ "path": "drills/new.drill", "text": "new", "version": null });
        scratch.call("save", json!({ "files": [new, { "path": "team.tactics", "text": "mine", "version": version }] }))
    };
    scratch.write("team/team.tactics", &theirs);
    let conflict = save(&seen)["conflicts"][0].clone();
    assert_eq!((&conflict["path"], &conflict["text"]), (&json!("team.tactics"), &json!(theirs)));
    assert!(scratch.read("team/team.tactics") == theirs && !scratch.path("team/drills").exists());

    // Once the user has seen that version, it may be overwritten. A file that has appeared or gone is a change too.
    let saved = save(&conflict["version"])["saved"][1].clone();
    assert_eq!(scratch.read("team/team.tactics"), "mine");
    fs::remove_file(scratch.path("team/team.tactics")).unwrap();
    assert_eq!(save(&saved["version"])["conflicts"].as_array().unwrap().len(), 2);
}

#[test]
fn a_save_keeps_the_encoding_and_every_line_ending() {
    let scratch = Scratch::with_layer();
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for (encode, [usual, odd]) in
        encodings.into_iter().zip([["\r\n", "\n"], ["\n", "\r\n"], ["\r", "\r"]].into_iter().cycle())
    {
        let text = |new: &str| format!("* Café €{usual}* Extends{usual}builtin{odd}{new}# no end");
        scratch.write("team/team.tactics", encode(&text("")));
        let shown = scratch.own("team.tactics")["text"].as_str().unwrap().to_owned();
        assert_eq!(shown, "* Café €\n* Extends\nbuiltin\n# no end");
        scratch.save(&json!({ "team.tactics": shown.replace("# no", "* Rules\n# no") }));
        assert_eq!(fs::read(scratch.path("team/team.tactics")).unwrap(), encode(&text(&format!("* Rules{usual}"))));
    }
}

#[test]
fn a_save_replaces_the_file_whole_and_keeps_its_permissions() {
    let scratch = Scratch::with_layer();
    let (file, mode) = (scratch.path("team/team.tactics"), fs::Permissions::from_mode);
    fs::set_permissions(&file, mode(0o640)).unwrap();
    let reader = fs::File::open(&file).unwrap();
    scratch.save(&json!({ "team.tactics": "new" }));
    // One who was reading it still has all of the old text.
    assert_eq!(std::io::read_to_string(reader).unwrap(), LAYER);
    assert_eq!((file.metadata().unwrap().mode() & 0o777, scratch.path("team").read_dir().unwrap().count()), (0o640, 1));

    fs::set_permissions(&file, mode(0o440)).unwrap();
    let files = json!([{ "path": "first.tactics", "text": "", "version": null }, scratch.own("team.tactics")]);
    assert!(scratch.refusal("save", json!({ "files": files })).contains("team.tactics is read-only"));
    assert_eq!(scratch.path("team").read_dir().unwrap().count(), 1);
}

#[test]
fn a_file_is_deleted_only_as_the_page_last_saw_it() {
    let scratch = Scratch::with(&[("team/team.tactics", LAYER), ("team/drills/a.drill", "bad")]).open(&["team"]);
    assert_eq!(scratch.call("check", json!({ "drafts": { "drills/a.drill": null } }))["problems"], json!([]));
    let stale = json!({ "files": [{ "path": "drills/a.drill", "text": null, "version": "earlier" }] });
    assert_eq!(scratch.call("save", stale)["conflicts"][0]["text"], "bad");
    scratch.save(&json!({ "drills/a.drill": null }));
    assert!(!scratch.path("team/drills/a.drill").exists());
}

#[test]
fn one_page_cannot_overwrite_the_unsaved_edits_of_another() {
    let scratch = Scratch::with_layer();
    let version = scratch.call("keep", json!({ "state": "first", "version": null }))["version"].clone();
    for state in [json!("second"), Value::Null] {
        assert!(scratch.refusal("keep", json!({ "state": state, "version": null })).contains("another page"));
    }
    assert_eq!(scratch.call("team", json!({}))["unsaved"], json!({ "state": "first", "version": version }));
    scratch.call("keep", json!({ "state": null, "version": version }));
    assert_eq!(scratch.path("team").read_dir().unwrap().count(), 1);
}
