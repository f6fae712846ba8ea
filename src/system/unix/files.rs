//! Permissions and locks.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

pub(crate) fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

pub(crate) fn make_executable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

/// Locks a file or a folder for as long as the result lives. It fails with `WouldBlock` if another has it.
pub(in crate::system) fn lock_draft(path: &Path) -> io::Result<File> {
    let file = File::options().read(true).write(!path.is_dir()).open(path)?;
    file.try_lock()?;
    Ok(file)
}
