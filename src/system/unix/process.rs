//! Child processes that cannot outlive us, however we end.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::Context;

use crate::system::read_lossy;

/// A shell, in a process group of its own, that runs a script when this is dropped or this program dies. It waits on
/// a pipe that only we hold open, which is why even SIGKILL cannot skip it.
pub(crate) struct Guard(Child);

impl Guard {
    pub(crate) fn new(script: &str, arguments: &[impl AsRef<OsStr>]) -> anyhow::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", &format!("read -r nothing; {script}"), "abc2-guard"]).args(arguments).process_group(0);
        let shell = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        Ok(Self(shell.context("cannot start /bin/sh")?))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // Waiting closes the pipe first. If it fails, the shell is gone already.
        let _ = self.0.wait();
    }
}

/// A command, and whatever it leaves running in the background.
pub(crate) struct Supervised {
    child: Child,
    guard: Option<Guard>,
    pub(crate) output: PathBuf,
}

impl Supervised {
    /// All that it prints goes to the file `output`.
    pub(crate) fn start(mut command: Command, output: PathBuf) -> anyhow::Result<Self> {
        let file = File::create(&output).with_context(|| format!("cannot write {}", output.display()))?;
        let guard = Guard::new("kill -s KILL 0", &[""; 0])?;
        command.process_group(guard.0.id().try_into()?).stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file);
        let child = command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
        Ok(Self { child, guard: Some(guard), output })
    }

    pub(crate) fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Whether the command has ended, and so has all that it started.
    pub(crate) fn has_left_nothing(&mut self) -> bool {
        let Some(group) = self.guard.as_ref().map(|guard| guard.0.id().to_string()) else { return true };
        self.exit_status().is_some() && has_followers(&group).is_ok_and(|has_any| !has_any)
    }

    pub(crate) fn output(&self) -> String {
        read_lossy(&self.output)
    }
}

impl Drop for Supervised {
    fn drop(&mut self) {
        drop(self.guard.take());
        // The child may have left the group. If it has ended, there is nothing to report.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Whether a process group has a living member beside its leader.
#[cfg(target_os = "linux")]
fn has_followers(group: &str) -> io::Result<bool> {
    let is_follower = |process: std::fs::DirEntry| {
        let status = read_lossy(&process.path().join("stat"));
        let fields: Vec<&str> = status.rsplit(')').next().unwrap_or_default().split_whitespace().collect();
        matches!(fields[..], [state, _, own, ..] if state != "Z" && own == group) && process.file_name() != *group
    };
    Ok(std::fs::read_dir("/proc")?.flatten().any(is_follower))
}

#[cfg(not(target_os = "linux"))]
fn has_followers(group: &str) -> io::Result<bool> {
    let members = Command::new("pgrep").args(["-g", group]).output()?.stdout;
    Ok(String::from_utf8_lossy(&members).split_whitespace().any(|member| member != group))
}

/// Keeps the terminal's Ctrl-C from the command, so that we can stop it in our own time.
pub(crate) fn shield_from_interrupts(command: &mut Command) -> &mut Command {
    command.process_group(0)
}
