//! Starting a team, and saving its files.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use serde_json::{Value, json};

use crate::desk::{Desk, LAYER};

#[test]
fn builtin_or_a_new_folder_starts_a_layer_and_overwrites_nothing() {
    for (argument, folder) in [("builtin", "my-team-2"), ("new/team", "new/team")] {
        let desk = Desk::with(&[("my-team/notes.txt", "mine")]).open(&[argument]);
        assert!(desk.call("team", json!({}))["isTeam"] == false && !desk.path(folder).exists());
        desk.call("start", json!({}));
        desk.output(&["init", "twin", "--layer"]);
        assert_eq!(desk.read(&format!("{folder}/team.tactics")), desk.read("twin/team.tactics"));
        assert!(desk.refusal("start", json!({})).contains("holds a team already"));
    }
}

#[test]
fn a_save_that_meets_a_changed_file_writes_nothing() {
    let desk = Desk::with_layer();
    let (seen, theirs) = (desk.own("team.tactics")["version"].clone(), format!("{LAYER}* theirs\n"));
    let save = |version: &Value| {
        let new = json!({ "path": "drills/new.drill", "text": "new", "version": null });
        desk.call("save", json!({ "files": [new, { "path": "team.tactics", "text": "mine", "version": version }] }))
    };
    desk.write("team/team.tactics", &theirs);
    let conflict = save(&seen)["conflicts"][0].clone();
    assert_eq!((&conflict["path"], &conflict["text"]), (&json!("team.tactics"), &json!(theirs)));
    assert!(desk.read("team/team.tactics") == theirs && !desk.path("team/drills").exists());

    // Once the user has seen that version, it may be overwritten. A file that has appeared or gone is a change too.
    let saved = save(&conflict["version"])["saved"][1].clone();
    assert_eq!(desk.read("team/team.tactics"), "mine");
    fs::remove_file(desk.path("team/team.tactics")).unwrap();
    assert_eq!(save(&saved["version"])["conflicts"].as_array().unwrap().len(), 2);
}

#[test]
fn a_save_keeps_the_encoding_and_every_line_ending() {
    let desk = Desk::with_layer();
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for (encode, [usual, odd]) in
        encodings.into_iter().zip([["\r\n", "\n"], ["\n", "\r\n"], ["\r", "\r"]].into_iter().cycle())
    {
        let text = |new: &str| format!("* Café €{usual}* Extends{usual}builtin{odd}{new}# no end");
        desk.write("team/team.tactics", encode(&text("")));
        let shown = desk.own("team.tactics")["text"].as_str().unwrap().to_owned();
        assert_eq!(shown, "* Café €\n* Extends\nbuiltin\n# no end");
        desk.save(&json!({ "team.tactics": shown.replace("# no", "* Rules\n# no") }));
        assert_eq!(fs::read(desk.path("team/team.tactics")).unwrap(), encode(&text(&format!("* Rules{usual}"))));
    }
}

#[test]
fn a_save_replaces_the_file_whole_and_keeps_its_permissions() {
    let desk = Desk::with_layer();
    let (file, mode) = (desk.path("team/team.tactics"), fs::Permissions::from_mode);
    fs::set_permissions(&file, mode(0o640)).unwrap();
    let reader = fs::File::open(&file).unwrap();
    desk.save(&json!({ "team.tactics": "new" }));
    // One who was reading it still has all of the old text.
    assert_eq!(std::io::read_to_string(reader).unwrap(), LAYER);
    assert_eq!((file.metadata().unwrap().mode() & 0o777, desk.path("team").read_dir().unwrap().count()), (0o640, 1));

    fs::set_permissions(&file, mode(0o440)).unwrap();
    let files = json!([{ "path": "first.tactics", "text": "", "version": null }, desk.own("team.tactics")]);
    assert!(desk.refusal("save", json!({ "files": files })).contains("team.tactics is read-only"));
    assert_eq!(desk.path("team").read_dir().unwrap().count(), 1);
}
