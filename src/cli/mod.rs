//! The command line: `definition` parses it, each command has a file in `commands`, and `flags` holds what they share.

mod commands;
mod definition;
mod flags;
mod framed_model;
mod limits;
mod manual;
mod output;
mod progress;
mod text_picture;

use std::io::IsTerminal;
use std::process::ExitCode;

use self::commands::{Command, bench, bsp, check, compare, info, lesson, pick, render, viewer};
use self::definition::Cli;
use self::output::CommandError;
use crate::parallel;

/// These phrases mark a panic that means a lack of memory. Rust panics if it cannot map a new thread's signal stack,
/// and `image` if it cannot reserve room for pixels.
const SIGNS_OF_NO_MEMORY: [&str; 2] = ["alternative stack", "AllocError"];

/// Runs the `hither` command.
pub fn main() -> ExitCode {
    limits::prepare();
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
        let message = panic.payload().downcast_ref::<String>().map_or("", String::as_str);
        if SIGNS_OF_NO_MEMORY.iter().any(|sign| message.contains(sign)) {
            limits::exit_for_lack_of_memory();
        }
        limits::unmute_the_runtime();
        report(panic);
        std::process::exit(101);
    }));
}

fn run() -> Result<ExitCode, CommandError> {
    let cli = Cli::of_this_process()?;
    #[cfg(target_os = "linux")]
    limits::catch_failed_allocations();
    let threads = limits::pool_size(cli.threads);
    // The viewer starts the thread pool itself, after the threads that it cannot do without.
    let may_open_viewer = matches!(cli.command, None | Some(Command::Lesson(_))) && std::io::stdout().is_terminal();
    if !may_open_viewer {
        parallel::start_global_pool(threads, None);
    }
    let Some(command) = cli.command else {
        definition::refuse_misspelt_command(&cli.viewer.files)?;
        return viewer::run(cli.viewer, threads);
    };
    match command {
        Command::Lesson(args) => return lesson::run(args, threads),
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
