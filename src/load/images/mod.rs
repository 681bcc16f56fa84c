//! Image files, for textures.

#[cfg(feature = "textures")]
mod header;

use std::path::Path;
use std::sync::Arc;

use glam::Vec4;
use rayon::prelude::*;

use super::error::Fault;
use super::source::{Purpose, Source, files};
use crate::colour::Rgba;
use crate::scene::{Material, Texture, TextureMap};

/// A decoded image, before its mipmaps are made.
pub(super) struct TextureImage {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

impl TextureImage {
    /// One texel.
    pub fn white() -> Self {
        Self { width: 1, height: 1, texels: vec![[255; 4]] }
    }

    /// One texel, of the mean of each channel.
    pub fn mean(&self) -> Self {
        let sum_of = |channel: usize| self.texels.iter().map(|texel| u64::from(texel[channel])).sum::<u64>();
        let mean = std::array::from_fn(|channel| (sum_of(channel) / self.texels.len() as u64) as u8);
        Self { width: 1, height: 1, texels: vec![mean] }
    }

    pub fn into_texture(self) -> Arc<Texture> {
        Arc::new(Texture::new(self.width, self.height, self.texels))
    }

    /// For a format in which an image is all that there is to a material.
    pub fn into_opaque_material(self, name: &str) -> Material {
        let colour_map = Some(TextureMap::upright(self.without_alpha().into_texture()));
        Material { name: name.to_owned(), colour: Vec4::ONE, colour_map, ..Material::default() }
    }

    pub fn into_cut_out(self, cutoff: f32) -> Arc<Texture> {
        Arc::new(Texture::cut_out(self.width, self.height, self.texels, cutoff))
    }

    pub fn has_alpha(&self) -> bool {
        self.texels.iter().any(|&[.., alpha]| alpha < 255)
    }

    pub fn without_alpha(self) -> Self {
        self.map(|[red, green, blue, _]| [red, green, blue, 255])
    }

    pub fn map(mut self, change: impl Fn(Rgba) -> Rgba) -> Self {
        for texel in &mut self.texels {
            *texel = change(*texel);
        }
        self
    }

    /// Makes one texel of the two at each place. It has the size of the larger image.
    pub fn combine(&self, other: &Self, combine: impl Fn(Rgba, Rgba) -> Rgba + Sync) -> Self {
        let &Self { width, height, .. } = if other.texels.len() > self.texels.len() { other } else { self };
        let texel_of = |image: &Self, index: usize| {
            let x = index % width * image.width / width;
            let y = index / width * image.height / height;
            image.texels[y * image.width + x]
        };
        let indices = (0..width * height).into_par_iter();
        let texels = indices.map(|index| combine(texel_of(self, index), texel_of(other, index))).collect();
        Self { width, height, texels }
    }
}

/// An image that the user names.
pub(super) fn read(path: &Path, purpose: Purpose, warn: impl FnOnce(&str)) -> Result<TextureImage, Fault> {
    decode(&files::read_regular(path)?, purpose, warn)
}

/// An image that a model names.
pub(super) fn open(source: &mut Source, name: &str, referrer: Option<&Path>) -> Result<TextureImage, Fault> {
    let file = source.open(name, referrer)?;
    decode_companion(&file.bytes, name, source)
}

pub(super) fn decode_companion(bytes: &[u8], name: &str, source: &mut Source) -> Result<TextureImage, Fault> {
    let decoded = decode(bytes, source.purpose, |what| source.warn(format_args!("{name}: {what}")));
    decoded.map_err(|fault| fault.in_companion(name))
}

/// For measuring, a picture that seems sound is one white texel.
#[cfg(feature = "textures")]
pub(super) fn decode(bytes: &[u8], purpose: Purpose, warn: impl FnOnce(&str)) -> Result<TextureImage, Fault> {
    let format = header::check(bytes, warn)?;
    if purpose == Purpose::Measuring {
        return Ok(TextureImage::white());
    }
    let mut reader = image::ImageReader::with_format(std::io::Cursor::new(bytes), format);
    reader.no_limits();
    let decoded = reader.decode().map_err(Fault::damaged)?.into_rgba8();
    let texels = decoded.pixels().map(|pixel| pixel.0).collect();
    Ok(TextureImage { width: decoded.width() as usize, height: decoded.height() as usize, texels })
}

#[cfg(not(feature = "textures"))]
pub(super) fn decode(_: &[u8], _: Purpose, _: impl FnOnce(&str)) -> Result<TextureImage, Fault> {
    Err(Fault::FeatureOff("textures"))
}
