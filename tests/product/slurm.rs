//! `--on slurm`, on scripts that stand in for a site and on the real Slurm that `.ci/slurm` starts.

use std::process::Command;

use nix::sys::signal::Signal;

use crate::arena::{Desk, failure, json, send, success, wait_until};
use crate::designs::{DESIGNS, assert_alike, desk_for_designs};

/// Tasks of jobs that were submitted from this desk, as `JOB_TASK`.
fn tasks(desk: &Desk, states: &str) -> Vec<String> {
    let queue = Command::new("squeue").args(["--noheader", "--array", "--format=%i %Z", "--states", states]).output();
    let queue = String::from_utf8(queue.unwrap().stdout).unwrap();
    let rows = queue.lines().filter_map(|line| line.split_once(' '));
    rows.filter(|(_, folder)| folder.starts_with(desk.path().to_str().unwrap())).map(|(id, _)| id.to_owned()).collect()
}

#[test]
#[ignore = "needs Slurm: run .ci/slurm"]
fn a_series_is_the_same_as_at_home_even_after_a_job_is_cancelled() {
    let desk = Desk::new();
    let series = "match --games 8 --seed 9 --keep-logs --set=server::half_time=4";
    desk.run(series, &["--out=home"]);
    let child = desk.start(series, &["--out=away", "--on=slurm", "--jobs=1", "--sbatch=--time=10"]);
    desk.wait_for("away/games/00001.json");
    let running = tasks(&desk, "running");
    assert!(Command::new("scancel").arg(&running[0]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && said.contains("submitting them again"), "{said}");
    for file in ["summary.json", "games.csv", "logs/00003/game.rcg", "logs/00008/game.rcg"] {
        assert!(desk.read(&format!("home/{file}")) == desk.read(&format!("away/{file}")), "{file}");
    }
}

#[test]
#[ignore = "needs Slurm: run .ci/slurm"]
fn a_league_is_the_same_as_at_home() {
    let desk = Desk::new();
    desk.write_script("quitter/start.sh", "exit 3");
    let league = "league builtin builtin builtin quitter --games 1 --seed 9 --set=server::half_time=3";
    desk.run(league, &["--out=home"]);
    desk.run(league, &["--out=away", "--on=slurm"]);
    for file in ["summary.json", "statistics.csv", "index.html", "logs/00001/game.html"] {
        assert!(desk.read(&format!("home/{file}")) == desk.read(&format!("away/{file}")), "{file}");
    }
    let last = &json(&desk.read("away/summary.json"))["table"][3];
    assert_eq!((&last["team"], &last["forfeited"]), (&"quitter".into(), &3.into()));
}

#[test]
#[ignore = "needs Slurm: run .ci/slurm"]
fn the_other_designs_are_the_same_as_at_home() {
    for design in [3, 4, 6, 7, 8, 9].map(|index| DESIGNS[index]) {
        let desk = desk_for_designs();
        let said = desk.run(design, &["--seed=9", "--out=out"]);
        std::fs::rename(desk.path().join("out"), desk.path().join("home")).unwrap();
        assert_eq!(desk.run(design, &["--seed=9", "--out=out", "--on=slurm", "--games-per-task=12"]), said);
        assert_alike(design, &desk.path().join("home"), &desk.path().join("out"));
    }
}

#[test]
#[ignore = "needs Slurm: run .ci/slurm"]
fn an_interrupt_cancels_the_jobs_and_a_bad_option_is_quoted() {
    let desk = Desk::new();
    let child = desk.start("match --games 8 --on slurm --sbatch=--hold", &[]);
    wait_until("the tasks", || tasks(&desk, "pending").len() == 2);
    send(&child, Signal::SIGINT);
    assert!(failure(1, child).contains("interrupted"));
    assert!(tasks(&desk, "pending,running").is_empty());
    assert!(desk.refusal(1, "match --on slurm --sbatch=--partition=nowhere", &[]).contains("nowhere"));
}

/// Plays an array at once, unless it has more than two tasks.
const SBATCH: &str = r#"for word; do
    case $word in --array=*) last=${word#*-*-*-} ;; esac
    script=$program; program=$word
done
echo "sbatch 0-$last" >>"$NOTES"
[ "$last" -lt 2 ] || { echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1; }
cd "$(dirname "$script")"
[ -e "$NOTES.lost" ] && for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh "$script" "$program"; done
touch "$NOTES.lost"; echo '77;far'; echo 'Thank you for computing with us'"#;

#[test]
fn a_site_has_its_own_limits_and_a_job_its_own_cluster() {
    let desk = Desk::new();
    desk.write_script("bin/sbatch", SBATCH);
    for (program, answer) in [("scontrol", "MaxArraySize = 4"), ("squeue", "CLUSTER: far"), ("scancel", "")] {
        desk.write_script(&format!("bin/{program}"), &format!("echo {program} $* >>\"$NOTES\"; echo '{answer}'"));
    }
    let mut series = desk.command("match --games 5 --on slurm --games-per-task 1 --sbatch=-Mfar --json", &[]);
    let path = format!("{}/bin:/usr/bin:/bin", desk.path().display());
    let result = json(&success(series.env("PATH", path).env("NOTES", desk.path().join("notes")).spawn().unwrap()));
    assert_eq!(result["games"].as_array().unwrap().len(), 5);
    let notes = desk.read("notes");
    let start = "scontrol --clusters=far show config\nsbatch 0-3\nsbatch 0-1\nsqueue --clusters=far ";
    assert!(notes.starts_with(start) && notes.ends_with("scancel --quiet --clusters=far 77\n"), "{notes}");
}
