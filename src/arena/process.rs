//! Child processes that cannot outlive us, however we end.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::Context;

use crate::gamelog::printable;

/// A shell, in a process group of its own, that runs a script when this is dropped or this program dies. It waits on
/// a pipe that only we hold open, which is why even SIGKILL cannot skip it.
pub(super) struct Guard(Child);

impl Guard {
    pub(super) fn new(script: &str, argument: &str) -> anyhow::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", &format!("read -r nothing; {script}"), "abc2-guard", argument]).process_group(0);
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
pub(super) struct Supervised {
    child: Child,
    guard: Option<Guard>,
    output: PathBuf,
}

impl Supervised {
    /// All that it prints goes to the file `output`.
    pub(super) fn start(mut command: Command, output: PathBuf) -> anyhow::Result<Self> {
        let file = File::create(&output).with_context(|| format!("cannot write {}", output.display()))?;
        let guard = Guard::new("kill -s KILL 0", "")?;
        command.process_group(guard.0.id().try_into()?).stdin(Stdio::null()).stdout(file.try_clone()?).stderr(file);
        let child = command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
        Ok(Self { child, guard: Some(guard), output })
    }

    pub(super) fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    pub(super) fn output(&self) -> String {
        read_lossy(&self.output)
    }

    pub(super) fn last_words(&self) -> String {
        last_words(&self.output)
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

fn read_lossy(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

/// The end of a sentence that quotes the last line of a program's output, which usually names its trouble.
pub(super) fn last_words(output: &Path) -> String {
    let text = read_lossy(output);
    let line = text.lines().map(str::trim).rfind(|line| !line.is_empty());
    line.map(|line| format!("; it last said `{:.200}`", printable(line))).unwrap_or_default()
}
