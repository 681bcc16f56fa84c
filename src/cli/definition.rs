//! The command line, and the flags that `HITHER_OPTS` adds to it. `--help`, completions and the manual come from here.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser};

use super::commands::{Command, viewer};
use super::output::CommandError;

/// The environment variable whose flags go before those of the command line.
const VARIABLE: &str = "HITHER_OPTS";

pub(super) const EXAMPLES: &str = "Examples:
  hither                                  the built-in scenes; ? shows the keys
  hither scan.ply                         turn it with the arrows, click to pick
  hither --watch part.stl                 reload it whenever it is saved
  hither models/                          step through a folder with n and N
  hither render part.stl -o part.png      one picture, with no terminal needed
  hither check part.stl                   what is wrong with it, and where
  hither pick scene.glb --at 400,300      what is in the middle of that picture
  hither lesson cycle                     why the painter's algorithm fails

Flags in HITHER_OPTS go before those of each command that has them, as in HITHER_OPTS='--glyphs blocks'.";

/// A 3D viewer for the terminal, and a laboratory for hidden-surface removal
#[derive(Parser)]
#[command(name = "hither", version, after_help = EXAMPLES, max_term_width = 110)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub viewer: viewer::ViewerArgs,
    /// How many threads draw [default: the cores that the process may use, up to 8]
    #[arg(long, global = true, value_name = "N", help_heading = "The machine")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
}

impl Cli {
    /// Parses the command line and `HITHER_OPTS`. Exits if clap answers by itself, with help or with an error.
    pub fn of_this_process() -> Result<Self, CommandError> {
        let mut definition = Self::command();
        let mut matches = definition.get_matches_mut();
        // Arguments before a command's name belong to the viewer, and must not be silently ignored.
        if let Some(command) = matches.subcommand_name()
            && has_viewer_arguments(&matches)
        {
            return Err(CommandError::usage(format!("files and flags go after `{command}`")));
        }
        if let Some(options) = std::env::var_os(VARIABLE) {
            let options = options.to_str().ok_or_else(|| fault_in_variable("it is not UTF-8"))?;
            definition.build();
            let arguments = with_options(options, std::env::args_os().collect(), &definition, &matches)?;
            // The command line was sound by itself, so any fault is the variable's.
            matches =
                Self::command().args_override_self(true).try_get_matches_from(arguments).map_err(blame_the_variable)?;
        }
        Ok(Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()))
    }
}

fn fault_in_variable(cause: impl Display) -> CommandError {
    CommandError::usage(format!("{VARIABLE}: {cause}"))
}

/// Keeps what clap says of the fault, without its advice on usage.
fn blame_the_variable(error: clap::Error) -> CommandError {
    let text = error.to_string();
    let lines: Vec<_> = text.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
    fault_in_variable(lines.join(" ").trim_start_matches("error: "))
}

fn has_viewer_arguments(matches: &ArgMatches) -> bool {
    let mut ids = matches.ids().map(clap::Id::as_str);
    ids.any(|id| id != "threads" && matches.value_source(id) == Some(ValueSource::CommandLine))
}

/// Fails if the first file is missing and its name is one typo from a command. clap cannot suggest the command, because
/// any word might be a file.
pub(super) fn refuse_misspelt_command(files: &[PathBuf]) -> Result<(), CommandError> {
    let Some(word) = files.first().filter(|word| !word.exists()) else { return Ok(()) };
    let is_one_typo_away = |name: &&str| strsim::osa_distance(name, &word.to_string_lossy()) == 1;
    match Cli::command().get_subcommands().map(clap::Command::get_name).find(is_one_typo_away) {
        Some(command) => Err(CommandError::file(word, format!("no such file; did you mean `hither {command}`?"))),
        None => Ok(()),
    }
}

/// A flag that was found in `HITHER_OPTS`.
struct Flag<'a> {
    definition: &'a Arg,
    value: Option<String>,
}

/// Returns `arguments` with the variable's flags inserted. `matches` are those of `arguments` alone. One variable
/// serves every command, so each takes only the flags that it has and that its command line does not overrule.
fn with_options(
    options: &str,
    mut arguments: Vec<OsString>,
    definition: &clap::Command,
    matches: &ArgMatches,
) -> Result<Vec<OsString>, CommandError> {
    let (command, matches, place) = match matches.subcommand() {
        Some((name, matches)) => {
            let after_name =
                arguments.iter().skip(1).position(|argument| argument == name).map_or(1, |index| index + 2);
            (definition.find_subcommand(name).unwrap_or(definition), matches, after_name)
        }
        None => (definition, matches, 1),
    };
    let is_given = |flag: &Arg| matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine);
    let conflicts = |one: &Arg, other: &Arg| command.get_arg_conflicts_with(one).contains(&other);
    let is_overruled = |flag: &Arg| {
        command.get_arguments().filter(|given| is_given(given)).any(|given| {
            let adds_up = matches!(flag.get_action(), ArgAction::Append);
            (given == flag && !adds_up) || conflicts(flag, given) || conflicts(given, flag)
        })
    };

    let mut added = Vec::new();
    for Flag { definition, value } in flags_in(options, definition)? {
        let Some(name) = definition.get_long() else { continue };
        if command.get_arguments().any(|flag| flag.get_long() == Some(name) && !is_overruled(flag)) {
            added.push(value.map_or_else(|| format!("--{name}"), |value| format!("--{name}={value}")).into());
        }
    }
    arguments.splice(place..place, added);
    Ok(arguments)
}

fn flags_in<'a>(options: &str, definition: &'a clap::Command) -> Result<Vec<Flag<'a>>, CommandError> {
    let mut words = words_in(options).ok_or_else(|| fault_in_variable("a quote is not closed"))?.into_iter();
    let mut flags = Vec::new();
    while let Some(word) = words.next() {
        let (name, mut value) = match word.split_once('=') {
            Some((name, value)) => (name, Some(value.to_owned())),
            None => (word.as_str(), None),
        };
        let commands = std::iter::once(definition).chain(definition.get_subcommands());
        let mut known = commands.flat_map(clap::Command::get_arguments);
        let definition = known.find(|flag| flag.get_long().is_some_and(|long| Some(long) == name.strip_prefix("--")));
        let definition =
            definition.ok_or_else(|| fault_in_variable(format!("`{name}` is not the long name of a flag")))?;
        if value.is_none() && definition.get_action().takes_values() {
            let next = words.next().filter(|next| !next.starts_with("--"));
            value = Some(next.ok_or_else(|| fault_in_variable(format!("`{name}` needs a value")))?);
        }
        flags.push(Flag { definition, value });
    }
    Ok(flags)
}

/// Splits the text as a shell would, except that `#` starts a colour and not a comment. A NUL, which no variable can
/// hold, stands in for `#` meanwhile.
fn words_in(options: &str) -> Option<Vec<String>> {
    let words = shlex::split(&options.replace('#', "\0"))?;
    Some(words.into_iter().map(|word| word.replace('\0', "#")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
        assert!(Cli::command().render_help().to_string().contains("Examples:"));
    }
}
