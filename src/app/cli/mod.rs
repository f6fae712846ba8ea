//! The command line. Each subcommand is a file with its `Arguments` and a `run`.

mod bundle;
mod check;
mod coach;
mod completions;
mod connection;
mod count;
mod drill;
mod eval;
mod explain;
mod export;
mod fit;
mod init;
mod league;
mod learn;
mod r#match;
mod names;
mod player;
mod playing;
mod private;
mod scout;
mod screen;
mod serve;
mod show;
mod stats;
mod steering;
mod studio;
mod task;
mod team;
mod tune;
mod view;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};
use tracing::level_filters::LevelFilter;

use crate::client::Policy;

/// A RoboCup 2D soccer team whose tactics are fuzzy rule files that you can read, edit and watch at work
#[derive(Parser)]
#[command(name = "abc2", version, after_help = "`abc2 help COMMAND` gives each command's options, with examples.")]
struct CommandLine {
    /// Log more on standard error: -v for progress, -vv for detail, -vvv for everything
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    verbose: u8,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Studio(studio::Arguments),
    Match(r#match::Arguments),
    Drill(drill::Arguments),
    League(league::Arguments),
    Scout(scout::Arguments),
    Learn(learn::Arguments),
    Tune(tune::Arguments),
    Screen(screen::Arguments),
    Fit(fit::Arguments),
    Task(task::Arguments),
    Private(private::Arguments),
    Init(init::Arguments),
    Check(check::Arguments),
    Show(show::Arguments),
    Names(names::Arguments),
    Eval(eval::Arguments),
    Serve(serve::Arguments),
    Stats(stats::Arguments),
    Count(count::Arguments),
    Export(export::Arguments),
    View(view::Arguments),
    Explain(explain::Arguments),
    Steering(steering::Arguments),
    Team(team::Arguments),
    Player(player::Arguments),
    Coach(coach::Arguments),
    Bundle(bundle::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Studio(arguments) => studio::run(arguments),
            Self::Match(arguments) => r#match::run(arguments),
            Self::Drill(arguments) => drill::run(arguments),
            Self::League(arguments) => league::run(arguments),
            Self::Scout(arguments) => scout::run(arguments),
            Self::Learn(arguments) => learn::run(arguments),
            Self::Tune(arguments) => tune::run(arguments),
            Self::Screen(arguments) => screen::run(arguments),
            Self::Fit(arguments) => fit::run(arguments),
            Self::Task(arguments) => task::run(arguments),
            Self::Private(arguments) => private::run(arguments),
            Self::Init(arguments) => init::run(arguments),
            Self::Check(arguments) => check::run(arguments),
            Self::Show(arguments) => show::run(arguments),
            Self::Names(arguments) => names::run(arguments),
            Self::Eval(arguments) => eval::run(arguments),
            Self::Serve(arguments) => serve::run(arguments),
            Self::Stats(arguments) => stats::run(arguments),
            Self::Count(arguments) => count::run(arguments),
            Self::Export(arguments) => export::run(arguments),
            Self::View(arguments) => view::run(arguments),
            Self::Explain(arguments) => explain::run(arguments),
            Self::Steering(arguments) => steering::run(arguments),
            Self::Team(arguments) => team::run(arguments, None),
            Self::Player(arguments) => player::run(arguments, None),
            Self::Coach(arguments) => coach::run(arguments),
            Self::Bundle(arguments) => bundle::run(arguments),
            Self::Completions(arguments) => completions::run(arguments),
        }
    }
}

/// Runs the `abc2` program on this process's arguments, with any skills that have been added.
///
/// The status is 0 for success, 2 for bad usage, and 1 otherwise.
pub fn run_command_line() -> ExitCode {
    let command_line = CommandLine::parse();
    start_logging(command_line.verbose);
    leave_quietly_when_output_closes();
    let Err(error) = command_line.command.run() else { return ExitCode::SUCCESS };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    if is_closed_output(&error) {
        return ExitCode::SUCCESS;
    }
    // If standard error is closed too, the status is all that is left to tell.
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}

/// Runs `abc2 team` or `abc2 player` with a `policy`. The `arguments` begin with `team`, or with what that adds to
/// `program` to start a player or the coach, which must lead here again. Bad usage ends the process.
///
/// # Errors
/// If the team cannot play to the end.
pub fn play_with_policy(arguments: Vec<OsString>, program: Vec<OsString>, policy: Policy) -> anyhow::Result<()> {
    let command_line = CommandLine::parse_from(std::iter::once("abc2".into()).chain(arguments));
    start_logging(command_line.verbose);
    match command_line.command {
        Command::Team(arguments) => team::run(arguments, Some(program)),
        Command::Player(arguments) => player::run(arguments, Some(policy)),
        Command::Coach(arguments) => coach::run(arguments),
        _ => anyhow::bail!("a policy can only play in a team"),
    }
}

fn start_logging(verbosity: u8) {
    let level = match verbosity {
        0 => LevelFilter::WARN,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .log_internal_errors(false)
        .with_target(false)
        .without_time()
        .init();
}

/// A reader that has had enough, as in `abc2 stats LOG | head`, is no failure.
fn is_closed_output(error: &anyhow::Error) -> bool {
    let kind = |cause: &(dyn std::error::Error + 'static)| match cause.downcast_ref::<serde_json::Error>() {
        Some(json) => json.io_error_kind(),
        None => cause.downcast_ref::<io::Error>().map(io::Error::kind),
    };
    error.chain().any(|cause| kind(cause) == Some(io::ErrorKind::BrokenPipe))
}

/// `println!` panics when it cannot write. This turns that panic into an ordinary exit.
fn leave_quietly_when_output_closes() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let message = panic.payload().downcast_ref::<String>();
        match message.filter(|message| message.starts_with("failed printing to stdout")) {
            Some(message) if message.contains("Broken pipe") => std::process::exit(0),
            Some(message) => {
                let _ = writeln!(io::stderr(), "error: {message}");
                std::process::exit(1)
            }
            None => report(panic),
        }
    }));
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_subcommand_is_well_formed_and_shows_an_example() {
        let program = CommandLine::command();
        for command in program.get_subcommands().filter(|command| !command.is_hide_set()) {
            let help = command.clone().render_long_help().to_string();
            assert!(help.contains("Example"), "{} has no example", command.get_name());
        }
        program.debug_assert();
    }
}
