//! `HITHER_OPTS`: flags that go before the command line's own.
//!
//! One variable serves every command, so each takes the flags that it has, and leaves those that are overruled.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::cli::error::CommandError;

pub(crate) const VARIABLE: &str = "HITHER_OPTS";

/// A flag of the variable's.
struct Flag<'a> {
    definition: &'a Arg,
    value: Option<String>,
}

/// The command line with the variable's flags put in. `matches` are those of `arguments` alone.
pub(crate) fn with_options(
    options: &str,
    mut arguments: Vec<OsString>,
    definition: &Command,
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

fn flags_in<'a>(options: &str, definition: &'a Command) -> Result<Vec<Flag<'a>>, CommandError> {
    let refusal = |cause: String| CommandError::usage(format!("{VARIABLE}: {cause}"));
    let mut words = words_in(options).ok_or_else(|| refusal("a quote is not closed".into()))?.into_iter();
    let mut flags = Vec::new();
    while let Some(word) = words.next() {
        let (name, mut value) = match word.split_once('=') {
            Some((name, value)) => (name, Some(value.to_owned())),
            None => (word.as_str(), None),
        };
        let commands = std::iter::once(definition).chain(definition.get_subcommands());
        let mut known = commands.flat_map(Command::get_arguments);
        let definition = known.find(|flag| flag.get_long().is_some_and(|long| Some(long) == name.strip_prefix("--")));
        let definition = definition.ok_or_else(|| refusal(format!("`{name}` is not the long name of a flag")))?;
        if value.is_none() && definition.get_action().takes_values() {
            let next = words.next().filter(|next| !next.starts_with("--"));
            value = Some(next.ok_or_else(|| refusal(format!("`{name}` needs a value")))?);
        }
        flags.push(Flag { definition, value });
    }
    Ok(flags)
}

/// As a shell would split it, but that `#` begins a colour and no comment. No variable can hold the NUL that hides it.
fn words_in(options: &str) -> Option<Vec<String>> {
    let words = shlex::split(&options.replace('#', "\0"))?;
    Some(words.into_iter().map(|word| word.replace('\0', "#")).collect())
}
