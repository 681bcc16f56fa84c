//! Spells the command line that brings one of the viewer's views back. The key `y` prints it.

use glam::DVec3;

use crate::app::{Bookmark, GlyphChoice};
use crate::load::{Input, builtin};
use crate::options;
use crate::render::Preset;
use crate::scene::shell_quoted;

const DECIMALS_OF_UNIT_VECTOR: usize = 9;

/// Returns the command, quoted for a POSIX shell.
pub(crate) fn command_line(bookmark: &Bookmark) -> String {
    let words: Vec<_> = words(bookmark).iter().map(|word| shell_quoted(word)).collect();
    words.join(" ")
}

fn words(Bookmark { request, preset, glyphs, radius }: &Bookmark) -> Vec<String> {
    let mut words = vec!["hither".to_owned()];
    words.extend(request.inputs.iter().map(file_argument));
    words.extend(request.texture.clone().map(|path| format!("--texture={}", Input::File(path).name())));
    let preset = tidied(preset.clone(), *radius);
    words.extend(options::rows().flat_map(|(_, row)| row.flags(&preset)));
    if *glyphs != GlyphChoice::default() {
        words.push(format!("--glyphs={glyphs}"));
    }
    words
}

/// Rounds coordinates to the digits that matter, and drops an empty range, which `--range` would refuse.
fn tidied(mut preset: Preset, radius: f64) -> Preset {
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
    use crate::cli::flags::FileFlags;

    fn parsed(line: &str) -> Bookmark {
        let args = Cli::try_parse_from(shlex::split(line).unwrap()).unwrap().viewer;
        Bookmark {
            request: FileFlags { files: args.files, texture: args.texture }.request().unwrap(),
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
