//! The command line: `definition` lists the commands, each has a file in `commands`, and `flags` holds what they share.

mod commands;
mod definition;
mod demonstration;
mod error;
mod flags;
mod framed_model;
mod manual;
mod output;
mod progress;
mod text_picture;

use std::process::ExitCode;

use self::commands::{bench, bsp, check, compare, info, lesson, pick, render, viewer};
use self::definition::{Cli, Command};
use self::error::CommandError;

/// Past this, more threads gain little on a terminal's picture, and take much from a shared machine.
const MOST_THREADS_UNASKED: usize = 8;

/// Runs the `hither` command.
pub fn main() -> ExitCode {
    exit_on_panic();
    match run() {
        Ok(status) => status,
        Err(CommandError::OutputClosed) => ExitCode::SUCCESS,
        Err(error) => {
            output::complain(&error);
            error.exit_code()
        }
    }
}

/// A panic on any thread ends the program, with Rust's usual status. Aborting would leave a core file.
fn exit_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::exit(101);
    }));
}

fn run() -> Result<ExitCode, CommandError> {
    let cli = Cli::of_this_process()?;
    start_thread_pool(cli.threads)?;
    let Some(command) = cli.command else {
        definition::refuse_misspelt_command(&cli.viewer.files)?;
        return viewer::run(cli.viewer);
    };
    match command {
        Command::Lesson(args) => return lesson::run(args),
        Command::Check(args) => return check::run(args),
        Command::Render(args) => render::run(args)?,
        Command::Pick(args) => pick::run(args)?,
        Command::Info(args) => info::run(args)?,
        Command::Bsp(args) => bsp::run(args)?,
        Command::Bench(args) => bench::run(args)?,
        Command::Compare(args) => compare::run(args)?,
        Command::Completions { shell } => manual::print_completions(shell)?,
        Command::Man => manual::print_page()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn start_thread_pool(threads_asked: Option<u16>) -> Result<(), CommandError> {
    // The available count respects the process's affinity and its cgroup's quota.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = threads_asked.map_or(cores.min(MOST_THREADS_UNASKED), usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "draw".to_owned());
    pool.build_global().map_err(|error| CommandError::file("--threads", error))
}
