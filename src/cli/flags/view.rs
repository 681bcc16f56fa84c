//! The flags that describe a view: one for each row of the table in `options`, and those about the terminal.

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::terminal::TerminalFlags;
use super::values::possible_value;
use crate::cli::error::CommandError;
use crate::options::{self, Row, Setting};
use crate::render::Preset;

#[derive(Args)]
pub(crate) struct ViewFlags {
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    pub terminal: TerminalFlags,
}

impl ViewFlags {
    pub fn preset(&self) -> Result<Preset, CommandError> {
        let SettingFlags(preset) = &self.settings;
        options::check_camera(&preset.framing).map_err(CommandError::usage)?;
        Ok(preset.clone())
    }
}

#[derive(Default)]
struct SettingFlags(Preset);

impl Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        command.next_help_heading("The view").args(options::rows().map(|(setting, _)| flag(setting)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for (_, row) in options::rows() {
            for text in values_given(row, matches) {
                row.value.set(&mut self.0, &text).map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(())
    }
}

fn values_given(row: &Row, matches: &ArgMatches) -> Vec<String> {
    match row.placeholder() {
        Some(_) => matches.get_many(row.name()).into_iter().flatten().cloned().collect(),
        None if matches.get_flag(row.name()) => vec![row.value.variants().swap_remove(1).name],
        None => Vec::new(),
    }
}

/// Defines a setting's flag. clap checks each value, so that its errors name the flag, and then keeps it as text.
fn flag(setting: Setting) -> Arg {
    let row = setting.row();
    let variants = row.value.variants();
    let help = row.default.map_or(row.help.to_owned(), |default| format!("{} [default: {default}]", row.help));
    let flag = Arg::new(row.name()).long(row.name()).help(help);
    let Some(placeholder) = row.placeholder() else {
        return flag.action(ArgAction::SetTrue);
    };
    let check = move |text: &str| setting.row().value.set(&mut Preset::default(), text).map(|()| text.to_owned());
    let parser = if variants.is_empty() {
        ValueParser::new(check)
    } else {
        PossibleValuesParser::new(variants.into_iter().map(possible_value)).into()
    };
    flag.value_name(placeholder)
        .value_parser(parser)
        .default_values(row.default_variant())
        .allow_hyphen_values(row.value.may_be_negative())
        .action(if row.value.is_repeated() { ArgAction::Append } else { ArgAction::Set })
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use crate::cli::definition::Cli;
    use crate::fixtures::built_in;
    use crate::{Pose, Renderer};

    #[test]
    fn the_library_and_the_flags_draw_the_same_picture_from_the_same_words() {
        let model = built_in("snowmen");
        let camera = model.camera(48, 32);
        let picture = |renderer: &mut Renderer| renderer.render(&model, &camera, 48, 32).clone();
        for words in [
            "--show=snowman1/hat --hide=snowman1",
            "--hide=snowman1 --show=snowman1",
            "--isolate=snowman1 --isolate=snowman2",
            "--hide=hat --isolate=snowman1",
        ] {
            let mut by_flags = Renderer::new();
            by_flags.preset = Cli::parse_from(format!("hither {words}").split(' ')).viewer.view.preset().unwrap();
            let mut by_calls = Renderer::new();
            for (flag, name) in words.split(' ').filter_map(|word| word.split_once('=')) {
                let call = match flag {
                    "--hide" => Pose::hide,
                    "--show" => Pose::show,
                    _ => Pose::isolate,
                };
                call(by_calls.pose_mut(), name);
            }
            assert!(picture(&mut by_calls) == picture(&mut by_flags), "{words}");
            assert!(picture(&mut by_calls) != picture(&mut Renderer::new()), "{words}");
        }
    }
}
