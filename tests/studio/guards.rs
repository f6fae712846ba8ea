//! What the studio refuses.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::json;

use crate::scratch::{LAYER, Scratch};

const SECRET: &str = "* Rules\nif Hidden_Word is Low => Pass is Up\n";
const LOG: &str = "ULG6\n(playmode 1 play_on)\n(team 1 </script><b>A B 0 0)\n(show 1 ((b) 0 0 0 0))\n";

#[test]
fn it_listens_on_loopback_alone() {
    let scratch = Scratch::with_layer();
    let (address, port) = scratch.host.split_once(':').unwrap();
    let ending = format!(":{:04X}", port.parse::<u16>().unwrap());
    let tables = ["tcp", "tcp6"].map(|name| fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default());
    let rows = tables.iter().flat_map(|table| table.lines()).map(|row| row.split_whitespace().collect::<Vec<_>>());
    let listening: Vec<_> = rows.filter(|row| row[3] == "0A" && row[1].ends_with(&ending)).map(|row| row[1]).collect();
    assert_eq!((address, listening), ("127.0.0.1", vec![format!("0100007F{ending}").as_str()]));
    let second = scratch.abc2(&["studio", "--no-open", "--port", port]).output().unwrap();
    assert!(String::from_utf8_lossy(&second.stderr).contains("choose another with --port"));
}

#[test]
fn nothing_is_served_without_the_token() {
    let (scratch, other) = (Scratch::with_layer(), Scratch::with_layer());
    assert!(scratch.token.len() == 32 && scratch.token != other.token);
    let host = format!("Host: {}\r\n", scratch.host);
    for start in [String::new(), format!("/{}", other.token), format!("/{}", &scratch.token[..31])] {
        for (method, path) in
            [("GET", ""), ("GET", "studio/page/main.js"), ("POST", "api/team"), ("GET", "replay/a.rcg")]
        {
            let answer = scratch.send(&format!("{method} {start}/{path}"), &host, "{}");
            assert!(answer.status == 403 && !answer.body.contains(&scratch.token), "{start}/{path}");
        }
    }
    for path in ["", "studio/page/main.js", "viewer/page/pitch.js", "studio/vendor/codemirror.js"] {
        assert_eq!(scratch.get(path).status, 200, "{path}");
    }
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let scratch = Scratch::with_layer();
    let (own, local) = (&scratch.host, scratch.host.replace("127.0.0.1", "localhost"));
    let status = |headers: String| scratch.send(&format!("POST /{}/api/team", scratch.token), &headers, "{}").status;
    for host in [own.replace("127.0.0.1", "other.invalid"), "127.0.0.1:1".into(), "127.0.0.1".into(), format!("{own}0")]
    {
        assert_eq!(status(format!("Host: {host}\r\n")), 403, "{host}");
    }
    assert_eq!(status(String::new()), 403);
    for origin in ["http://other.invalid".into(), "null".into(), "http://127.0.0.1:1".into(), format!("https://{own}")]
    {
        assert_eq!(status(format!("Host: {own}\r\nOrigin: {origin}\r\n")), 403, "{origin}");
    }
    for host in [own, &local] {
        assert_eq!(status(format!("Host: {host}\r\nOrigin: http://{host}\r\n")), 200);
    }
}

#[test]
fn a_request_has_a_size_limit_and_so_has_a_file() {
    let scratch = Scratch::with_layer();
    let drafts = |mebibytes: usize| json!({ "drafts": { "team.tactics": "x".repeat((mebibytes << 20) + 1) } });
    assert_eq!(scratch.post("check", &drafts(8)).status, 413);
    assert!(scratch.refusal("check", drafts(2)).contains("team.tactics is larger than the limit of 2 MiB"));
    assert!(scratch.refusal("check", json!({ "drafts": 7 })).contains("invalid type"));
}

/// A team with links to a file and to folders beside it.
fn scratch_with_links() -> Scratch {
    let scratch =
        Scratch::with(&[("team/team.tactics", LAYER), ("other/secret.tactics", SECRET), ("other/game.rcg", LOG)]);
    scratch.write("other/team.tactics", format!("{LAYER}{SECRET}"));
    scratch.write("results/own.rcg", LOG);
    let links = [
        ("other/secret.tactics", "team/link.tactics"),
        ("other/absent.tactics", "team/dangling.tactics"),
        ("other", "team/heuristics"),
        ("other", "results/link"),
        ("other", "results/own.traces"),
        ("other/game.rcg", "results/link.rcg"),
    ];
    links.iter().for_each(|(target, link)| symlink(scratch.path(target), scratch.path(link)).unwrap());
    scratch.open(&["team"])
}

#[test]
fn nothing_outside_the_team_is_read() {
    let scratch = scratch_with_links();
    let includes = ["link.tactics", "heuristics/secret.tactics", "../other/secret.tactics"];
    let includes = includes.map(|name| format!("{LAYER}* Include\n{name}\n"));
    let bases =
        ["../other", "heuristics", scratch.path("other").to_str().unwrap()].map(|name| format!("* Extends\n{name}\n"));
    for text in includes.iter().chain(&bases) {
        let request = json!({ "drafts": { "team.tactics": text } });
        let (checked, listed) = (scratch.call("check", request.clone()), scratch.call("team", request));
        assert!(
            checked["contents"].is_null() && !format!("{checked}{listed}").contains("Hidden_Word"),
            "{text}{checked}"
        );
    }
    let drill = json!({ "path": "drills/a.drill", "text": "* Include\nlink.tactics\n" });
    assert!(scratch.refusal("moment", json!({ "subject": drill, "cycles": 0 })).contains("leads out of the folder"));
    assert_eq!(scratch.get("studio/page/..%2F..%2F..%2FCargo.toml").status, 404);
}

#[test]
fn nothing_outside_the_results_is_replayed() {
    let scratch = scratch_with_links();
    assert_eq!(scratch.call("replays", json!({})), json!(["own.rcg"]));
    for log in ["link.rcg", "link/game.rcg", "../other/game.rcg", scratch.path("other/game.rcg").to_str().unwrap()] {
        assert!(
            scratch.get(&format!("replay/{}", log.replace('/', "%2F"))).body.contains("there is no game log"),
            "{log}"
        );
        assert!(
            scratch.refusal("cut", json!({ "log": log, "cycle": 1, "isLeft": true })).contains("there is no game log")
        );
    }
    assert!(scratch.get("replay/own.rcg").body.contains("not all ordinary files"));
}

#[test]
fn nothing_outside_the_team_is_written_and_no_script_within_it() {
    let scratch = scratch_with_links();
    let absolute = scratch.path("other/new.tactics");
    let outside =
        ["link.tactics", "dangling.tactics", "heuristics/new.tactics", "../new.tactics", absolute.to_str().unwrap()];
    for path in outside.into_iter().chain(["start.sh", "start", ".git/config.conf", "builtin/a.tactics", ""]) {
        scratch.refusal("save", json!({ "files": [{ "path": path, "text": "x", "version": null }] }));
    }
    let count = |folder| scratch.path(folder).read_dir().unwrap().count();
    assert_eq!((count(""), count("other"), count("team")), (3, 3, 4));
    assert_eq!(scratch.read("other/secret.tactics"), SECRET);
}

#[test]
fn the_page_cannot_name_a_command_or_a_folder_to_play() {
    let scratch = Scratch::with_layer();
    let command = ".::touch ran";
    let series = json!({ "kind": "series", "halfSeconds": 1 });
    for rival in [json!(command), json!({ "given": command }), json!({ "given": 0 }), json!("team")] {
        scratch.refusal("play", json!({ "drafts": {}, "rival": rival, "plan": series, "count": 1 }));
    }
    let drafts = json!({ "team.tactics": format!("* Extends\n{command}\n") });
    scratch.refusal("play", json!({ "drafts": drafts, "rival": "builtin", "plan": series, "count": 1 }));
    assert!(scratch.call("progress", json!({})).is_null() && !scratch.path("ran").exists());
}

#[test]
fn text_from_files_and_logs_is_never_served_as_markup() {
    let scratch = Scratch::with(&[("team/team.tactics", LAYER), ("results/game.rcg", LOG)]).open(&["team"]);
    let replay = scratch.get("replay/game.rcg");
    assert!(replay.status == 200 && replay.body.contains(r"\u003cb>A") && !replay.body.contains("<b>A"));
    let error = scratch.get("replay/%3Cb%3E.rcg");
    assert!(error.body.contains("<b>") && error.head.contains("text/plain") && error.head.contains("nosniff"));
    assert!(scratch.get("").head.contains("content-security-policy: default-src 'self';"));
}

#[test]
fn the_token_is_on_no_command_line() {
    let scratch = Scratch::with(&[("team/team.tactics", LAYER)]);
    for name in ["bin/xdg-open", "bin/open"] {
        scratch.write(name, "#!/bin/sh\necho \"$@\" > opener\n");
        fs::set_permissions(scratch.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    nix::unistd::mkfifo(&scratch.path("opener"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let mut command = scratch.abc2(&["studio", "team"]);
    command.env("PATH", scratch.path("bin"));
    let scratch = scratch.start(command);
    let given = scratch.read("opener");
    let file = scratch.path(given.trim());
    assert!(!given.contains(&scratch.token) && file.metadata().unwrap().permissions().mode() & 0o077 == 0);
    assert!(
        fs::read_to_string(&file).unwrap().contains(&format!("url=http://{}/{}/?opened", scratch.host, scratch.token))
    );
    assert!(scratch.get("?opened").status == 200 && !file.exists());
}
