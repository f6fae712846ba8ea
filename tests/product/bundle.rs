//! The tournament folder.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::mock_server::{Program, Server, are_gone};

fn bundle(out: &Path) -> (Option<i32>, String) {
    Program::abc2(&["bundle", "builtin", "--name", "cup-1", "--out", out.to_str().unwrap()]).finish()
}

#[test]
fn a_moved_bundle_starts_the_team_and_its_kill_spares_other_copies() {
    let folder = tempfile::tempdir().unwrap();
    let (first, moved) = (folder.path().join("first"), folder.path().join("it's $a [bundle]"));
    assert_eq!(bundle(&first).0, Some(0));
    fs::rename(first, &moved).unwrap();
    assert!(moved.join("team.yml").is_file());

    let (server, other_server) = (Server::open(), Server::open());
    let mut bystander = other_server.start(&["player", "builtin", "--number", "2"]);
    let options = ["-h", "127.0.0.1", "-p", &server.players.number(), "-P", &server.coaches.number(), "-t", "B_2"];
    let team = Program::start(Command::new(moved.join("start.sh")).args(options).stdout(Stdio::null()));
    let _lines = server.admit("B_2", 12);
    let children = team.children();
    assert!(Command::new(moved.join("kill")).status().unwrap().success());
    assert_eq!(team.finish().0, Some(0));
    assert!(are_gone(&children) && bystander.is_running());
}

#[test]
fn start_runs_the_agent_for_its_number() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(bundle(folder.path()).0, Some(0));
    // The league's ports are fixed, so a stand-in for the binary shows what would be run.
    fs::remove_file(folder.path().join("abc2")).unwrap();
    std::os::unix::fs::symlink("/bin/echo", folder.path().join("abc2")).unwrap();
    for (number, expected) in
        [("1", "team ./team --host=pitch --name=cup-1 --only=1\n"), ("12", "coach ./team --host=pitch --name=cup-1\n")]
    {
        let output = Command::new(folder.path().join("start")).args(["pitch", "/elsewhere", number, "more"]).output();
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), expected);
    }
}

#[test]
fn a_bundle_is_packed_again_in_place_unless_it_has_been_edited() {
    let folder = tempfile::tempdir().unwrap();
    let (team, out) = (folder.path().join("mine"), folder.path().join("out"));
    fs::create_dir(&team).unwrap();
    let pack = |rules: &str| {
        fs::write(team.join("team.tactics"), format!("* Extends\nbuiltin\n* Rules\n{rules}\n")).unwrap();
        let country = "Côte d'Ivoire: #1";
        Program::abc2(&["bundle", team.to_str().unwrap(), "--country", country, "--out", out.to_str().unwrap()])
            .finish()
    };
    let read = |name: &str| fs::read_to_string(out.join(name)).unwrap();
    assert_eq!(pack("always => Pass is Up").0, Some(0));
    fs::write(out.join("match.log"), "kept").unwrap();
    assert_eq!(pack("always => Hold is Up").0, Some(0));
    assert!(read("team/team.tactics").contains("Hold") && read("match.log") == "kept");
    assert_eq!(read("team.yml"), "---\ncountry: \"Côte d'Ivoire: #1\"\n");

    fs::write(out.join("team/notes.txt"), "mine").unwrap();
    let (status, log) = pack("always => Clear is Up");
    assert!(status == Some(1) && log.contains("has been changed"), "{log}");
    assert!(read("team/team.tactics").contains("Hold") && read("team/notes.txt") == "mine");
}

#[test]
fn a_folder_with_files_in_it_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("start"), "mine").unwrap();
    let (status, log) = bundle(folder.path());
    assert!(status == Some(1) && log.contains("not empty"), "{log}");
    assert_eq!(fs::read_to_string(folder.path().join("start")).unwrap(), "mine");
}

#[test]
fn the_scripts_take_what_managers_pass_and_keep_any_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    assert_eq!(Program::abc2(&["bundle", "builtin", "--name", "A+b;c>[d]", "--out", out]).finish().0, Some(0));
    fs::remove_file(folder.path().join("abc2")).unwrap();
    std::os::unix::fs::symlink("/bin/echo", folder.path().join("abc2")).unwrap();
    let run = |script: &str, words: &str| {
        let output = Command::new(folder.path().join(script)).args(words.split(' ')).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    for (words, expected) in [
        ("-c /somewhere -h pitch", "team ./team --host=pitch --port=6000 --name=A+b;c>[d]\n"),
        ("pitch /somewhere -C --teamname=B --debug", "team ./team --host=pitch --port=6000 --name=B --no-coach\n"),
        ("-t B -n 11 -u 3 -f x", "team ./team --host=127.0.0.1 --port=6000 --name=B --only=3\n"),
        ("-x", "there is no option -x"),
        ("-p", "-p needs a value"),
    ] {
        assert!(run("start.sh", words).contains(expected), "{words}: {}", run("start.sh", words));
    }
    assert!(run("start", "pitch . 2").contains("--name=A+b;c>[d] "));
}
