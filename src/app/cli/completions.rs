//! `abc2 completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

/// Print a script that lets a shell complete abc2's commands and options
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 completions bash > ~/.local/share/bash-completion/completions/abc2
  abc2 completions fish > ~/.config/fish/completions/abc2.fish")]
pub(crate) struct Arguments {
    /// The shell to write for
    shell: Shell,
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::CommandLine::command(), "abc2", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
