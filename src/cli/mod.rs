//! The command line: `args` defines it, and each command has a file.

mod args;
mod bench;
mod bsp;
mod choices;
mod command_line;
mod compare;
mod info;
mod lesson;
mod manual;
mod output;
mod pick;
mod render;
mod subject;
mod values;
mod view;
mod viewer;

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches};

use self::args::{Cli, Command};
use crate::{app, load};

/// Past this, more threads gain little on a terminal's picture, and take much from a shared machine.
const MOST_THREADS_UNASKED: usize = 8;

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Load(#[from] load::Error),
    #[error(transparent)]
    Viewer(#[from] app::Failure),
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    /// The flags make no sense together, or with this model.
    #[error("{0}")]
    Usage(String),
    /// Whoever read the output has all that they want.
    #[error("the output was closed")]
    OutputClosed,
}

impl Failure {
    fn file(path: &Path, cause: impl Display) -> Self {
        Self::File { file: path.to_string_lossy().into_owned(), cause: cause.to_string() }
    }
}

/// Runs the `hither` command.
pub fn main() -> ExitCode {
    let failure = match parse().and_then(run) {
        Ok(status) => return status,
        Err(Failure::OutputClosed) => return ExitCode::SUCCESS,
        Err(failure) => failure,
    };
    output::complain(&failure);
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}

/// What comes before a command's name is the viewer's, and must not be ignored in silence.
fn parse() -> Result<Cli, Failure> {
    let matches = Cli::command().get_matches();
    let is_misplaced =
        |id: &clap::Id| id != "threads" && matches.value_source(id.as_str()) == Some(ValueSource::CommandLine);
    match matches.subcommand_name().filter(|_| matches.ids().any(is_misplaced)) {
        Some(command) => Err(Failure::Usage(format!("files and flags go after `{command}`"))),
        None => Ok(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())),
    }
}

fn run(cli: Cli) -> Result<ExitCode, Failure> {
    // The available count respects the process's affinity and its cgroup's quota.
    let polite = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_THREADS_UNASKED));
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(polite, Into::into))
        .thread_name(|_| "draw".to_owned());
    pool.build_global().map_err(|error| Failure::File { file: "--threads".to_owned(), cause: error.to_string() })?;
    match cli.command {
        None => return viewer::run(cli.viewer),
        Some(Command::Lesson(args)) => return lesson::run(args),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Pick(args)) => pick::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Bsp(args)) => bsp::run(args),
        Some(Command::Bench(args)) => bench::run(args),
        Some(Command::Compare(args)) => compare::run(args),
        Some(Command::Completions { shell }) => manual::print_completions(shell),
        Some(Command::Man) => manual::print_page(),
    }
    .map(|()| ExitCode::SUCCESS)
}
