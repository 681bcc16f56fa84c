//! The flags that several commands share. Those that describe a view are made here from the table in `options`, and so
//! is the way back from a view to its flags.
//!
//! clap prints a field's doc comment as its line of `--help`. The structs have none, because clap would print those too.

mod files;
mod terminal;
pub(super) mod values;

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use glam::DVec3;

use self::values::possible_value;
use crate::app::{Bookmark, GlyphChoice};
use crate::cli::output::CommandError;
use crate::data::shell_quoted;
use crate::load::{Input, builtin};
use crate::options::{self, Row, Setting};
use crate::render::Preset;

pub(super) use files::{FileFlags, files_help, models_in, request_for};
pub(super) use terminal::{LinkFlags, TerminalFlags};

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

const DECIMALS_OF_UNIT_VECTOR: usize = 9;

/// Returns the command that opens a view again, quoted for a POSIX shell.
pub(crate) fn command_line(Bookmark { request, preset, glyphs, radius }: &Bookmark) -> String {
    let mut words = vec!["hither".to_owned()];
    words.extend(request.inputs.iter().map(file_argument));
    words.extend(request.texture.clone().map(|path| format!("--texture={}", Input::File(path).name())));
    let preset = printable_preset(preset.clone(), *radius);
    words.extend(options::rows().flat_map(|(_, row)| row.flags(&preset)));
    if *glyphs != GlyphChoice::default() {
        words.push(format!("--glyphs={glyphs}"));
    }
    words.iter().map(|word| shell_quoted(word)).collect::<Vec<_>>().join(" ")
}

/// Rounds coordinates to the digits that matter, and drops an empty range, which `--range` would refuse.
fn printable_preset(mut preset: Preset, radius: f64) -> Preset {
    let Preset { framing, pose, settings, .. } = &mut preset;
    let distance = framing.eye.zip(framing.target).map_or(radius, |(eye, target)| eye.distance(target));
    // A millionth of the distance to the target is far less than a pixel.
    let decimals = (6.0 - distance.min(radius).log10().floor()).clamp(0.0, 40.0) as usize;
    let offsets = pose.moves.iter_mut().map(|moved| &mut moved.by);
    for point in framing.eye.iter_mut().chain(&mut framing.target).chain(offsets) {
        *point = rounded_vector(*point, decimals);
    }
    if let Some(section) = &mut pose.section {
        section.at = rounded(section.at, decimals);
    }
    framing.up = framing.up.map(|up| rounded_vector(up, DECIMALS_OF_UNIT_VECTOR));
    settings.field.range.take_if(|range| range.low >= range.high);
    preset
}

fn file_argument(input: &Input) -> String {
    match input {
        // A name that starts with a dash would be taken for a flag.
        Input::File(_) if input.name().starts_with('-') => format!("./{}", input.name()),
        Input::File(_) => input.name(),
        Input::Stdin => "-".to_owned(),
        Input::Memory { name, .. } => format!("{}{name}", builtin::PREFIX),
    }
}

fn rounded_vector(vector: DVec3, decimals: usize) -> DVec3 {
    vector.map(|value| rounded(value, decimals))
}

fn rounded(value: f64, decimals: usize) -> f64 {
    let rounded = format!("{value:.decimals$}").parse().unwrap_or(value);
    // Adding zero turns −0 into +0.
    rounded + 0.0
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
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

    fn parsed(line: &str) -> Bookmark {
        let args = Cli::try_parse_from(shlex::split(line).unwrap()).unwrap().viewer;
        Bookmark {
            request: request_for(&args.files, args.texture).unwrap(),
            preset: args.view.preset().unwrap(),
            glyphs: args.view.terminal.glyphs,
            radius: 5.0,
        }
    }

    #[test]
    fn every_kind_of_value_is_printed_as_it_was_given_and_quoted_where_a_shell_needs_it() {
        let line = [
            "hither builtin:snowmen 'my hat.obj' - --texture=wool.png",
            "--eye=-3.5,2.25,8 --target=0,1,-0.125 --up=0,0,-1 --fit=all --fov=30 --near=-1.5 --far=40 --ortho",
            "--method=depth-sort --cull=front --depth-bits=16 --blend-order=file --shading=hidden-line",
            "'--field=wind speed.x' --colormap=coolwarm --range=-2.5,1e20",
            "--occlusion=off --edges=creases --back-faces=marked --samples=4 '--background=#2004ff'",
            r"'--section=y>-0.75' --defects '--hide=Frosty'\''s nose' --hide=hat --show=tip --isolate=snowman1",
            "--move=snowman1/head=0,0.5,-1 --glyphs=braille",
        ];
        assert_eq!(command_line(&parsed(&line.join(" "))), line.join(" "));
    }

    #[test]
    fn defaults_are_left_out_and_coordinates_are_rounded() {
        let bookmark = parsed("hither - --shading smooth --field auto --eye -1e-9,0,3.00000004 --colormap gray");
        assert_eq!(command_line(&bookmark), "hither - --eye=0,0,3 --colormap=grey");
    }
}
