//! What Slurm's own commands say of a site and of a job.

use std::process::{Command, Stdio};

use anyhow::{Context, bail};

use crate::system::Guard;

/// What Slurm's default `MaxArraySize` allows, for a site that does not tell its own.
const USUAL_TASKS: usize = 1000;
/// With these the user narrows what `squeue` shows or `scancel` cancels, which must not hide our own job.
const SQUEUE_FILTERS: [&str; 8] =
    ["ACCOUNT", "LICENSES", "NAMES", "PARTITION", "QOS", "RESERVATION", "STATES", "USERS"];
const CANCEL: &str = "unset SCANCEL_ACCOUNT SCANCEL_BATCH SCANCEL_INTERACTIVE SCANCEL_NAME SCANCEL_PARTITION \
                      SCANCEL_QOS SCANCEL_STATE SCANCEL_USER SCANCEL_WCKEY; scancel --quiet \"$@\"";

/// In a process group of its own, so that Ctrl-C cannot come between a job's submission and our knowing its number.
pub(super) fn ask(command: &mut Command) -> anyhow::Result<String> {
    crate::system::need_unix("Slurm")?;
    let program = command.get_program().display().to_string();
    let output = crate::system::shield_from_interrupts(command).stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot run {program}; is Slurm installed here?"))?;
    if !output.status.success() {
        bail!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The size of the largest array that the cluster takes, which `options` for `sbatch` may choose.
pub(super) fn most_tasks(options: &[String]) -> usize {
    let cluster = options.iter().enumerate().rev().find_map(|(index, option)| match option.as_str() {
        "-M" | "--clusters" | "--cluster" => options.get(index + 1).map(String::as_str),
        _ => ["--clusters=", "--cluster=", "-M"].iter().find_map(|start| option.strip_prefix(start)),
    });
    let mut scontrol = Command::new("scontrol");
    scontrol.args(cluster.map(|name| format!("--clusters={name}"))).args(["show", "config"]);
    let settings = ask(&mut scontrol).unwrap_or_default();
    let words: Vec<&str> = settings.split([' ', '\t', '\n', '=', ',']).filter(|word| !word.is_empty()).collect();
    let limit = |name| words.windows(2).find(|pair| pair[0] == name).and_then(|pair| pair[1].parse::<usize>().ok());
    // Every task counts against the jobs that the whole site may have, so half are left to others.
    let others = [limit("max_array_tasks"), limit("MaxJobCount").map(|jobs| jobs.div_ceil(2))];
    others.into_iter().flatten().fold(limit("MaxArraySize").unwrap_or(USUAL_TASKS), usize::min)
}

/// Whether `sbatch` might take a smaller array. Limits on a user's jobs show in no other way.
pub(super) fn is_about_size(refusal: &anyhow::Error) -> bool {
    ["Invalid job array specification", "MaxSubmit", "GrpSubmit"].iter().any(|sign| refusal.to_string().contains(sign))
}

/// A job array, which is cancelled when this is dropped or this program dies.
pub(super) struct Job {
    pub(super) id: String,
    /// The option that names its cluster. Without it, the same number means somebody's job on the local one.
    cluster: Option<String>,
    _guard: Guard,
}

impl Job {
    /// From what `sbatch --parsable` prints: `ID` or `ID;CLUSTER`, perhaps among a site's own notices.
    pub(super) fn new(answer: &str) -> anyhow::Result<Self> {
        let mut lines = answer.lines().map(|line| line.trim().split_once(';').unwrap_or((line.trim(), "")));
        let found = lines.rfind(|(id, _)| id.parse::<u64>().is_ok());
        let (id, cluster) = found.with_context(|| format!("sbatch gave no job number, but `{}`", answer.trim()))?;
        let cluster = (!cluster.is_empty()).then(|| format!("--clusters={cluster}"));
        let guard = Guard::new(CANCEL, &cluster.as_deref().into_iter().chain([id]).collect::<Vec<_>>())?;
        Ok(Self { id: id.into(), cluster, _guard: guard })
    }

    pub(super) fn is_in_queue(&self) -> bool {
        let mut squeue = Command::new("squeue");
        for filter in SQUEUE_FILTERS {
            squeue.env_remove(format!("SQUEUE_{filter}"));
        }
        match ask(squeue.args(&self.cluster).args(["--noheader", "--format=%i", "--jobs", &self.id])) {
            // Even without a header, it may name the cluster.
            Ok(tasks) => tasks.lines().any(|line| line.trim().starts_with(|letter: char| letter.is_ascii_digit())),
            // The controller soon forgets a job that has ended.
            Err(error) if error.to_string().contains("Invalid job id") => false,
            Err(error) => {
                tracing::warn!("{error:#}; asking again later");
                true
            }
        }
    }
}
