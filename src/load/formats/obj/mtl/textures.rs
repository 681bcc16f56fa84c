//! The `map_` statements of an MTL file, and the textures that they name.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{Affine2, Vec2};

use crate::load::images::{self, TextureImage};
use crate::load::source::Source;
use crate::load::text;
use crate::scene::{Texture, TextureMap, Wrap};

/// Options, then a file name that may hold spaces.
pub(super) struct MapStatement {
    file: String,
    transform: Affine2,
    wrap: Wrap,
}

impl MapStatement {
    pub fn parse(mut rest: &str) -> Self {
        let mut scale = Vec2::ONE;
        let mut offset = Vec2::ZERO;
        let mut wrap = Wrap::Repeat;
        let file = loop {
            let remainder = rest;
            match take_word(&mut rest).to_ascii_lowercase().as_str() {
                "-s" => scale = uv_or(&take_numbers(&mut rest, 3), 1.0),
                "-o" => offset = uv_or(&take_numbers(&mut rest, 3), 0.0),
                "-clamp" => {
                    let value = take_word(&mut rest);
                    if value.eq_ignore_ascii_case("on") {
                        wrap = Wrap::Clamp;
                    }
                }
                // The others are only stepped over.
                "-t" => _ = take_numbers(&mut rest, 3),
                "-mm" => _ = take_numbers(&mut rest, 2),
                "-bm" | "-boost" | "-texres" => _ = take_numbers(&mut rest, 1),
                "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => _ = take_word(&mut rest),
                _ => break remainder.trim().to_owned(),
            }
        };
        Self { file, transform: Affine2::from_scale_angle_translation(scale, 0.0, offset), wrap }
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

fn uv_or(numbers: &[f32], default: f32) -> Vec2 {
    match *numbers {
        [] => Vec2::splat(default),
        [u] => Vec2::new(u, default),
        [u, v, ..] => Vec2::new(u, v),
    }
}

/// Reads each texture once, however many materials use it. None for one that could not be read.
#[derive(Default)]
pub(super) struct TextureCache(HashMap<TextureFiles, Option<Arc<Texture>>>);

/// One texture has the colours of one image and the alpha of another. Either may be absent.
#[derive(PartialEq, Eq, Hash)]
struct TextureFiles {
    colours: Option<String>,
    mask: Option<String>,
}

impl TextureCache {
    pub fn map(
        &mut self,
        colours: Option<&MapStatement>,
        mask: Option<&MapStatement>,
        library: &Path,
        source: &mut Source,
    ) -> Option<TextureMap> {
        let placement = colours.or(mask)?;
        let files =
            TextureFiles { colours: colours.map(|map| map.file.clone()), mask: mask.map(|map| map.file.clone()) };
        let texture = self.0.entry(files).or_insert_with_key(|files| files.read(library, source));
        let upright = TextureMap::upright(texture.clone()?);
        Some(TextureMap { transform: upright.transform * placement.transform, wrap: [placement.wrap; 2], ..upright })
    }
}

impl TextureFiles {
    fn read(&self, library: &Path, source: &mut Source) -> Option<Arc<Texture>> {
        let colours = self.colours.as_ref().and_then(|name| open_image(name, library, source));
        let is_its_own_mask = self.colours == self.mask;
        if is_its_own_mask {
            return Some(colours?.into_texture());
        }
        let mask = self.mask.as_ref().and_then(|name| open_image(name, library, source));
        let image = match (colours, mask) {
            (Some(colours), Some(mask)) => colours.with_alpha_of(&mask),
            (Some(colours), None) => colours.without_alpha(),
            (None, Some(mask)) => mask.clone().whitened().with_alpha_of(&mask),
            (None, None) => return None,
        };
        Some(image.into_texture())
    }
}

fn open_image(name: &str, library: &Path, source: &mut Source) -> Option<TextureImage> {
    match images::open(source, name, Some(library)) {
        Ok(image) => Some(image),
        Err(fault) => {
            source.warn(format_args!("{}: {fault}", library.file_name().unwrap_or_default().display()));
            None
        }
    }
}
