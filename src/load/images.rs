//! Image files, for textures.

use std::path::Path;
use std::sync::Arc;

use glam::Vec4;
use rayon::prelude::*;

use super::error::Fault;
use super::source::{Source, files};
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
pub(super) fn read(path: &Path) -> Result<TextureImage, Fault> {
    decode(&files::read_regular(path)?)
}

/// An image that a model names.
pub(super) fn open(source: &mut Source, name: &str, referrer: Option<&Path>) -> Result<TextureImage, Fault> {
    let file = source.open(name, referrer)?;
    decode(&file.bytes).map_err(|fault| fault.in_companion(name))
}

#[cfg(feature = "textures")]
pub(super) fn decode(bytes: &[u8]) -> Result<TextureImage, Fault> {
    use image::{ImageFormat, ImageReader};

    /// No other format packs pixels tighter than this, so a header that claims more is not believed.
    const MOST_PIXELS_IN_A_BYTE: usize = 10_000;

    if files::is_lfs_pointer(bytes) {
        return Err(Fault::LfsPointer);
    }
    if bytes.starts_with(b"\xabKTX") {
        return Err(Fault::damaged("it is a KTX2 texture, which hither cannot decode; the shape is shown without it"));
    }
    // TGA alone has no signature.
    let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
    let new_reader = || ImageReader::with_format(std::io::Cursor::new(bytes), format);
    let Ok((width, height)) = new_reader().into_dimensions() else {
        return Err(Fault::damaged("it is not a PNG, JPEG, WebP, TIFF, TGA or BMP picture"));
    };
    let width = width as usize;
    let height = height as usize;
    super::limits::TEXTURE_SIDE.check(width.max(height))?;
    let pixels = width * height;
    // A plain lossless WebP takes a few bytes at any size.
    let believed = if format == ImageFormat::WebP { 4096 * 4096 } else { 0 };
    if pixels == 0 || pixels > bytes.len().saturating_mul(MOST_PIXELS_IN_A_BYTE).max(believed) {
        return Err(Fault::damaged(format_args!("it is too short for the {width}×{height} pixels that it claims")));
    }
    let mut reader = new_reader();
    reader.no_limits();
    let decoded = reader.decode().map_err(Fault::damaged)?.into_rgba8();
    let texels = decoded.pixels().map(|pixel| pixel.0).collect();
    Ok(TextureImage { width, height, texels })
}

#[cfg(not(feature = "textures"))]
pub(super) fn decode(_: &[u8]) -> Result<TextureImage, Fault> {
    Err(Fault::FeatureOff("textures"))
}
