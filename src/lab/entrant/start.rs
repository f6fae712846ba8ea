//! Works out how a tournament folder is started, from what its scripts do with their arguments.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

/// `-P` is last because a script that does not know it reads no further.
const HELIOS_OPTIONS: &str = "-h {host} -p {port} -t {name} -P {coach_port}";
const NUMBER: &str = "$number";
/// The league's `start HOST DIR NUMBER`.
const LEAGUE_ARGUMENTS: [&str; 3] = ["{host}", ".", NUMBER];
const SCRIPTS: [&str; 5] = ["start.sh", "start", "localStartAll", "startAll", "startAll.sh"];
const LONGEST_SCRIPT_BYTES: u64 = 1 << 16;

/// The folder that holds the team's script, and the command to run there. An archive often unpacks into a folder of
/// its own, so a lone folder within is looked into as well.
pub(super) fn find(top: &Path) -> Option<(PathBuf, String)> {
    let inside = fs::read_dir(top).ok()?.flatten().filter(|entry| entry.path().is_dir());
    let inside: Vec<_> = inside.filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '_'])).collect();
    let lone = if let [only] = &inside[..] { Some(only.path()) } else { None };
    let homes = std::iter::once(top.to_owned()).chain(lone);
    let mut folders = homes.flat_map(|home| [home.clone(), home.join("bin"), home.join("build/bin"), home.join("src")]);
    folders.find_map(|folder| {
        let script = SCRIPTS.into_iter().find(|script| folder.join(script).is_file())?;
        let mut bytes = Vec::new();
        // What cannot be read is left for the shell to report.
        let _ = fs::File::open(folder.join(script)).map(|file| file.take(LONGEST_SCRIPT_BYTES).read_to_end(&mut bytes));
        Some((folder, command(script, &String::from_utf8_lossy(&bytes))))
    })
}

fn command(script: &str, text: &str) -> String {
    let is_shell = text.lines().next().is_some_and(|first| first.starts_with("#!") && first.contains("sh"));
    let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with('#')).collect();
    let code = code.join("\n").replace("${", "$");
    let uses = |marks: &[&str]| marks.iter().any(|mark| code.contains(mark));
    let mut arguments: Vec<Option<&str>> = (1..=9).map(|place| meaning(&code, place)).collect();
    let count = (1..=9).rfind(|place| code.contains(&format!("${place}"))).unwrap_or(0);
    if is_shell && count == 0 && !uses(&["$@", "$*", "getopts"]) {
        return format!("./{script}");
    }
    let is_for_one_agent = script == "start" && !uses(&["getopts", "-h)", "--host)"]);
    if !is_for_one_agent && (arguments[0] != Some("{host}") || uses(&["getopts", "shift", "-h)", "--host)"])) {
        return format!("./{script} {HELIOS_OPTIONS}");
    }
    arguments.truncate(count.max(if is_for_one_agent { LEAGUE_ARGUMENTS.len() } else { 0 }));
    // The league's arguments fill the places whose meaning does not show, and any left over are not given.
    let usual: Vec<_> = LEAGUE_ARGUMENTS.into_iter().filter(|usual| !arguments.contains(&Some(usual))).collect();
    let mut usual = usual.into_iter().filter(|usual| is_for_one_agent || *usual != NUMBER);
    let mut filled: Vec<&str> = Vec::new();
    for argument in arguments {
        let is_second_port = argument == Some("{port}") && filled.contains(&"{port}");
        filled.push(if is_second_port { "{coach_port}" } else { argument.or_else(|| usual.next()).unwrap_or("''") });
    }
    let call = format!("./{script} {}", filled.join(" ").trim_end_matches([' ', '\'']));
    if !call.contains(NUMBER) || !is_for_one_agent {
        return call.replace(NUMBER, "''");
    }
    // The goalie must be first to connect, to get number 1. The coach is 12.
    format!("{} & sleep 1; for number in {{others}} 12; do {call} & sleep 0.1; done; wait", call.replace(NUMBER, "1"))
}

/// What `$place` stands for, by the word before it, as in `PORT=$3`, `--port "$3"` or `case $5 in`.
fn meaning(code: &str, place: u8) -> Option<&'static str> {
    code.match_indices(&format!("${place}")).find_map(|(at, _)| {
        let before = code[..at].trim_end_matches([' ', '"', '=']);
        let word = before.rsplit(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter)).next()?;
        let has = |part: &str| word.to_lowercase().contains(part);
        Some(match word {
            _ if word == "-P" || has("coach") && has("port") => "{coach_port}",
            _ if word == "-p" || has("port") => "{port}",
            _ if word == "-h" || has("host") || has("server") || word.eq_ignore_ascii_case("ip") => "{host}",
            _ if word == "-t" || has("name") => "{name}",
            _ if word == "cd" || has("dir") => ".",
            _ if word == "case" || has("num") => NUMBER,
            _ => return None,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_is_called_as_it_reads_its_arguments() {
        for (script, text, call) in [
            ("start.sh", "while [ $# -gt 0 ]; do case $1 in -h) host=$2; shift;; esac; done", HELIOS_OPTIONS),
            ("start.sh", "exec ./run \"$@\"", HELIOS_OPTIONS),
            ("start.sh", "./run --host \"$2\" --port \"$4\"", HELIOS_OPTIONS),
            ("start.sh", "# no $1\nHOST=127.0.0.1\n./start $HOST `dirname $0` 1", ""),
            ("start.sh", "HOST=${1:-localhost}\nport=${2:-6000}", "{host} {port}"),
            ("start", "HOST=$1\nNUM=$3", "{host} . 1"),
            ("start", "exec ./agent \"$@\"", "{host} . 1"),
            ("start", "a=$1; b=$2; c=$3; d=$4", "{host} . 1"),
            (
                "start",
                "[ \"$5\" = 12 ] && run --coach-port \"$4\"; run -h $1 --port $3",
                "{host} . {port} {coach_port} 1",
            ),
            ("start", "HOST=$1 DIR=$2 NUM=$3 port=$4 Port=$5 team_name=$6", "{host} . 1 {port} {coach_port} {name}"),
        ] {
            let command = command(script, &format!("#!/bin/sh\n{text}"));
            assert_eq!(command.split(" &").next().unwrap(), format!("./{script} {call}").trim(), "{text}");
        }
    }
}
