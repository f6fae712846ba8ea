//! Windows. It has no shell for a team's script and no process groups, so what takes those is refused.

pub(super) mod files {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(crate) fn is_executable(path: &Path) -> bool {
        path.is_file() && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exe"))
    }

    pub(crate) fn make_executable(_: &Path) -> io::Result<()> {
        Ok(())
    }

    /// A lock here keeps out the writer's own other handles, and a folder takes none. So drafts are judged by age.
    pub(in crate::system) fn lock_draft(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

pub(super) mod network {
    pub(crate) fn is_network_private() -> bool {
        false
    }

    pub(crate) fn enter_private_network() -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

pub(super) mod process {
    use std::convert::Infallible;
    use std::ffi::OsStr;
    use std::path::PathBuf;
    use std::process::{Command, ExitStatus};

    pub(crate) enum Guard {}

    impl Guard {
        pub(crate) fn new(_: &str, _: &[impl AsRef<OsStr>]) -> anyhow::Result<Self> {
            anyhow::bail!("there is no shell to tidy up with")
        }
    }

    pub(crate) struct Supervised {
        never: Infallible,
        pub(crate) output: PathBuf,
    }

    impl Supervised {
        pub(crate) fn start(command: Command, _: PathBuf) -> anyhow::Result<Self> {
            anyhow::bail!("running {} needs Linux or macOS", command.get_program().display())
        }

        pub(crate) fn exit_status(&mut self) -> Option<ExitStatus> {
            match self.never {}
        }

        pub(crate) fn has_left_nothing(&mut self) -> bool {
            match self.never {}
        }

        pub(crate) fn output(&self) -> String {
            match self.never {}
        }
    }

    pub(crate) fn shield_from_interrupts(command: &mut Command) -> &mut Command {
        command
    }
}

/// Calls `answer`, on a thread of its own, for each Ctrl-C.
pub(super) fn on_stop_signal(answer: impl FnMut() + Send + 'static) -> std::io::Result<()> {
    ctrlc::set_handler(answer).map_err(std::io::Error::other)
}

pub(super) fn host_name() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}
