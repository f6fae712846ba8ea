//! Finds the options that rcssserver would refuse, ignore or die of, before a game is spent on them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};

use super::{POLL, without_users_settings};
use crate::lab::Conditions;
use crate::lab::conditions::{parts, read_switch};
use crate::lab::game::private;
use crate::system::Supervised;
use crate::text::suggestion;

const HELP_TIME: Duration = Duration::from_secs(5);
/// The server divides by these.
const STEPS: [&str; 5] = ["simulator_step", "send_step", "recv_step", "sense_body_step", "send_vi_step"];

pub(in crate::lab) fn check(conditions: &Conditions, program: &Path) -> anyhow::Result<()> {
    let is_private = private::is_used(conditions)?;
    if conditions.options.is_empty() {
        return Ok(());
    }
    let mut server = if is_private { private::command()? } else { Command::new(program) };
    server.args(is_private.then_some(program));
    let usual = usual_values(server)?;
    for option in &conditions.options {
        let Some((group, name, value)) = parts(option) else { continue };
        let outcome = check_known(&usual, &format!("{group}::{name}"), value);
        // Of an option that is given twice, the last value counts.
        let is_in_force = group == "server" && conditions.value(name) == Some(value);
        let outcome = outcome.and_then(|()| if is_in_force { check_playable(name, value) } else { Ok(()) });
        outcome.with_context(|| format!("cannot set `{option}` on rcssserver"))?;
    }
    Ok(())
}

/// Asked for help, the server writes its settings files and ends. None if it wrote none.
fn usual_values(server: Command) -> anyhow::Result<BTreeMap<String, String>> {
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let mut command = without_users_settings(server, folder.path(), folder.path());
    command.arg("help");
    let (mut server, began) = (Supervised::start(command, folder.path().join("help.out"))?, Instant::now());
    while server.exit_status().is_none() {
        if began.elapsed() > HELP_TIME {
            return Ok(BTreeMap::new());
        }
        std::thread::sleep(POLL);
    }
    let files = fs::read_dir(folder.path())?.flatten().map(|entry| entry.path());
    let settings = files.filter(|file| file.extension().is_some_and(|extension| extension == "conf"));
    let text: String = settings.filter_map(|file| fs::read_to_string(file).ok()).collect();
    let lines = text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" = "));
    Ok(lines.map(|(name, value)| (name.trim().into(), value.trim().into())).collect())
}

fn check_known(usual: &BTreeMap<String, String>, name: &str, value: &str) -> anyhow::Result<()> {
    match usual.get(name).map(String::as_str) {
        None if usual.is_empty() => {}
        None => bail!("there is no such parameter{}", suggestion(name, usual.keys().map(String::as_str))),
        Some("true" | "false") => ensure!(read_switch(value).is_some(), "the value must be true or false"),
        Some(usual) if usual.parse::<f64>().is_ok() => {
            ensure!(value.parse().is_ok_and(f64::is_finite), "the value must be a number, such as {usual}");
        }
        Some(_) => {}
    }
    Ok(())
}

fn check_playable(name: &str, value: &str) -> anyhow::Result<()> {
    let (number, is_on) = (value.parse().map_or(0.0, f64::trunc), read_switch(value) == Some(true));
    let reason = match name {
        "game_log_version" if ![4.0, 5.0, 6.0, -1.0].contains(&number) => {
            "the result is read from the game log, which must be text (4 to 6) or JSON (-1); 1 to 3 are binary"
        }
        "nr_normal_halfs" | "nr_extra_halfs" | "extra_half_time" if number < 0.0 => "the value must be at least 0",
        _ if STEPS.contains(&name) && number < 1.0 => "the value must be at least 1",
        "keepaway" if is_on => "keepaway is no match, and never ends",
        _ => return Ok(()),
    };
    bail!(reason)
}
