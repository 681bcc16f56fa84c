//! The command line: `args` defines it, and each command has a file.

mod args;
mod bench;
mod bsp;
mod compare;
mod info;
mod lesson;
mod pick;
mod render;
mod values;
mod view;
mod viewer;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches};

use self::args::{Cli, Command};
use crate::load::{self, describe};
use crate::scene::printable;
use crate::{app, export};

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
    complain(&failure);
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
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "hither", &mut script);
            print(script)
        }
        Some(Command::Man) => print(manual().map_err(|error| Failure::file(Path::new("the manual"), error))?),
    }
    .map(|()| ExitCode::SUCCESS)
}

/// One page, with each command's own options after the main ones.
fn manual() -> io::Result<Vec<u8>> {
    let (command, mut page) = (Cli::command(), Vec::new());
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"HITHER {}\"\n{}",
            subcommand.get_name().to_uppercase(),
            subcommand.get_about().unwrap_or_default()
        )?;
        let is_shared = |option: &clap::Arg| option.get_help_heading().is_some();
        let own = subcommand
            .clone()
            .disable_help_flag(true)
            .mut_args(|option| if is_shared(&option) { option.hide(true) } else { option });
        let mut section = Vec::new();
        clap_mangen::Man::new(own).render_options_section(&mut section)?;
        String::from_utf8_lossy(&section)
            .lines()
            .filter(|line| !line.starts_with(".SH"))
            .try_for_each(|line| writeln!(page, "{line}"))?;
    }
    whole.render_extra_section(&mut page)?;
    Ok(page)
}

/// Unlike `eprintln!`, this does not panic when nobody is listening.
fn complain(what: &dyn Display) {
    writeln!(io::stderr(), "hither: {}", printable(&what.to_string())).ok();
}

fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::OutputClosed,
        _ => Failure::file(Path::new("stdout"), describe(&error)),
    })
}

fn print_lines(lines: impl IntoIterator<Item = String>) -> Result<(), Failure> {
    print(lines.into_iter().map(|line| line + "\n").collect::<String>())
}

fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format!("{value}\n"))
}

/// Writes a file whole, unless it is one that the model was read from. `-` is stdout.
fn save(path: &Path, bytes: io::Result<Vec<u8>>, model: &crate::Model) -> Result<(), Failure> {
    let bytes = bytes.map_err(|error| Failure::file(path, error))?;
    if path == Path::new("-") {
        return print(bytes);
    }
    if path
        .canonicalize()
        .is_ok_and(|target| model.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == target)))
    {
        return Err(Failure::file(path, "the model was read from this file, so it is not overwritten"));
    }
    export::write(path, &bytes)
        .map_err(|error| Failure::file(path, describe(&error).split(" at path").next().unwrap_or_default()))
}
