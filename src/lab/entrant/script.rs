//! Why a foreign team's script cannot start, where the shell would only say "not found" or "permission denied".

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::ensure;

const LONGEST_FIRST_LINE_BYTES: u64 = 256;

fn first_line(file: &Path) -> String {
    let mut line = Vec::new();
    // Opening a pipe would wait for ever. What cannot be read is left for the shell to report.
    if let Some(opened) = file.is_file().then(|| File::open(file).ok()).flatten() {
        let _ = BufReader::new(opened.take(LONGEST_FIRST_LINE_BYTES)).read_until(b'\n', &mut line);
    }
    String::from_utf8_lossy(&line).into_owned()
}

fn has_windows_line_ends(file: &Path) -> bool {
    let line = first_line(file);
    let is_script = line.starts_with("#!") || file.extension().is_some_and(|extension| extension == "sh");
    is_script && line.ends_with("\r\n")
}

fn windows_complaint(file: &Path) -> String {
    format!("{} has Windows (CRLF) line endings, which a shell cannot run; convert it with dos2unix", file.display())
}

/// Looks at the file that `command` begins with, if it begins with one.
pub(super) fn check(folder: &Path, command: &str) -> anyhow::Result<()> {
    let Some(word) = command.split_whitespace().next().filter(|word| word.contains('/')) else { return Ok(()) };
    let file = folder.join(word.trim_start_matches("./"));
    if !file.is_file() {
        return Ok(());
    }
    let (shown, line) = (file.display(), first_line(&file));
    ensure!(!has_windows_line_ends(&file), windows_complaint(&file));
    ensure!(crate::system::is_executable(&file), "{shown} is not executable; `chmod +x` makes it so");
    if let Some(interpreter) = line.strip_prefix("#!").and_then(|rest| rest.split_whitespace().next()) {
        ensure!(folder.join(interpreter).exists(), "{shown}:1: its interpreter {interpreter:?} is not installed");
    }
    Ok(())
}

/// The end of a sentence about a script in `folder` that the team's command may have tripped over.
pub(super) fn suspicion(folder: &Path) -> String {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let suspect = files.filter(|file| has_windows_line_ends(file)).min();
    suspect.map(|file| format!("; {}", windows_complaint(&file))).unwrap_or_default()
}
