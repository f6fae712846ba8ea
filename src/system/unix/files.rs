//! Permissions and locks.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use nix::fcntl::{Flock, FlockArg};

pub(crate) fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

pub(crate) fn make_executable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

/// Held until it is dropped or the program dies.
pub(in crate::system) struct Lock {
    _file: Flock<File>,
}

impl Lock {
    /// Fails with `WouldBlock` if another holds it. The file may be a folder.
    pub(in crate::system) fn take(file: File) -> io::Result<Self> {
        Flock::lock(file, FlockArg::LockExclusiveNonblock)
            .map(|_file| Self { _file })
            .map_err(|(_, error)| error.into())
    }
}
