//! The `map_` statements of an MTL file, and the textures that they name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2};

use crate::colour::Rgba;
use crate::data::{Sampler, Texture, TextureMap, Wrap};
use crate::load::images::{self, TextureImage};
use crate::load::source::Source;
use crate::load::text;

/// The arguments of a `map_` statement: options, and then a file name that may hold spaces.
#[derive(Clone, PartialEq)]
pub(super) struct MapStatement {
    pub file: String,
    /// The channel that `-imfchan` names for a mask.
    pub channel: Option<Channel>,
    transform: Affine2,
    wrap: Wrap,
    range: ValueRange,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub(super) enum Channel {
    #[strum(serialize = "r")]
    Red,
    #[strum(serialize = "g")]
    Green,
    #[strum(serialize = "b")]
    Blue,
    #[strum(serialize = "m", serialize = "a")]
    Alpha,
    #[strum(serialize = "l")]
    Luminance,
}

/// The option `-mm`, which remaps a texture's values. Both numbers are in steps of 1/255.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ValueRange {
    base: i16,
    gain: i16,
}

/// Says which channels of a picture are used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TextureRole {
    Colour,
    ColourAndAlpha,
    /// A mask that names no channel takes the picture's alpha if it has any, or else its luminance.
    Mask(Option<Channel>),
}

impl MapStatement {
    pub fn parse(mut rest: &str) -> Self {
        let mut scale = Vec2::ONE;
        let mut offset = Vec2::ZERO;
        let mut wrap = Wrap::Repeat;
        let mut channel = None;
        let mut range = ValueRange::WHOLE;
        let file = loop {
            let remainder = rest;
            match take_word(&mut rest).to_ascii_lowercase().as_str() {
                "-s" => scale = pair_or(&take_numbers(&mut rest, 3), 1.0),
                "-o" => offset = pair_or(&take_numbers(&mut rest, 3), 0.0),
                "-mm" => range = ValueRange::of(&take_numbers(&mut rest, 2)),
                "-imfchan" => channel = take_word(&mut rest).parse().ok(),
                "-clamp" => {
                    let value = take_word(&mut rest);
                    if value.eq_ignore_ascii_case("on") {
                        wrap = Wrap::Clamp;
                    }
                }
                // The other options are skipped.
                "-t" => _ = take_numbers(&mut rest, 3),
                "-bm" | "-boost" | "-texres" => _ = take_numbers(&mut rest, 1),
                "-blendu" | "-blendv" | "-cc" | "-type" | "-colorspace" => _ = take_word(&mut rest),
                _ => break remainder.trim().to_owned(),
            }
        };
        Self { file, channel, transform: Affine2::from_scale_angle_translation(scale, 0.0, offset), wrap, range }
    }
}

fn take_word<'a>(rest: &mut &'a str) -> &'a str {
    let (word, after) = text::split_first_word(rest);
    *rest = after;
    word
}

fn take_numbers(rest: &mut &str, most: usize) -> Vec<f32> {
    let mut numbers = Vec::new();
    while numbers.len() < most {
        let Some(number) = text::number(text::first_word(rest)) else { break };
        numbers.push(number as f32);
        take_word(rest);
    }
    numbers
}

fn pair_or(numbers: &[f32], default: f32) -> Vec2 {
    Vec2::from_array([0, 1].map(|axis| numbers.get(axis).copied().unwrap_or(default)))
}

impl Channel {
    fn of(self, [red, green, blue, alpha]: Rgba) -> u8 {
        match self {
            Self::Red => red,
            Self::Green => green,
            Self::Blue => blue,
            Self::Alpha => alpha,
            Self::Luminance => {
                (0.2126 * f32::from(red) + 0.7152 * f32::from(green) + 0.0722 * f32::from(blue)).round() as u8
            }
        }
    }
}

impl ValueRange {
    const WHOLE: Self = Self { base: 0, gain: 255 };

    fn of(numbers: &[f32]) -> Self {
        let steps = |index: usize| numbers.get(index).map(|fraction| (fraction * 255.0).round() as i16);
        Self { base: steps(0).unwrap_or(Self::WHOLE.base), gain: steps(1).unwrap_or(Self::WHOLE.gain) }
    }

    fn apply(self, value: u8) -> u8 {
        (i32::from(self.base) + i32::from(value) * i32::from(self.gain) / 255).clamp(0, 255) as u8
    }
}

/// Makes each texture once, however many materials use it. A texture that could not be read is `None`.
#[derive(Default)]
pub(super) struct TextureCache(HashMap<TextureKey, Option<Arc<Texture>>>);

#[derive(PartialEq, Eq, Hash)]
struct TextureKey {
    /// The texture's file is looked for beside this library.
    library: PathBuf,
    file: String,
    range: ValueRange,
    role: TextureRole,
}

impl TextureCache {
    pub fn map(
        &mut self,
        statement: &MapStatement,
        role: TextureRole,
        library: &Path,
        source: &mut Source,
    ) -> Option<TextureMap> {
        let key = TextureKey { library: library.into(), file: statement.file.clone(), range: statement.range, role };
        let texture = self.0.entry(key).or_insert_with_key(|key| Some(key.read(source)?.into_texture()));
        let upright = TextureMap::upright(texture.clone()?);
        let sampler = Sampler { wrap: [statement.wrap; 2], ..Sampler::default() };
        Some(TextureMap { transform: upright.transform * statement.transform, sampler, ..upright })
    }
}

impl TextureKey {
    fn read(&self, source: &mut Source) -> Option<TextureImage> {
        let image = match images::open(source, &self.file, Some(&self.library)) {
            Ok(image) => image,
            Err(fault) => {
                source.warn(format_args!("{}: {fault}", self.library.file_name().unwrap_or_default().display()));
                return None;
            }
        };
        let in_range = |value| self.range.apply(value);
        Some(match self.role {
            TextureRole::Colour => image.map(|texel| texel.map(in_range)).without_alpha(),
            TextureRole::ColourAndAlpha => image.map(|texel| texel.map(in_range)),
            TextureRole::Mask(channel) => {
                let channel = channel.unwrap_or(if image.has_alpha() { Channel::Alpha } else { Channel::Luminance });
                image.map(|texel| [255, 255, 255, in_range(channel.of(texel))])
            }
        })
    }
}
