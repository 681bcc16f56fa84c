//! Decodes image files for use as textures.

use std::path::Path;
use std::sync::Arc;

use glam::Vec4;
use rayon::prelude::*;

use super::error::Fault;
use super::source::{Purpose, Source, files};
use crate::colour::Rgba;
use crate::data::{Material, Texture, TextureMap};

/// A decoded image, before its mipmaps are made.
pub(super) struct TextureImage {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

impl TextureImage {
    pub fn white() -> Self {
        Self { width: 1, height: 1, texels: vec![[255; 4]] }
    }

    /// Returns an image of one texel, which holds the mean of each channel.
    pub fn mean(&self) -> Self {
        let sum_of = |channel: usize| self.texels.iter().map(|texel| u64::from(texel[channel])).sum::<u64>();
        let mean = std::array::from_fn(|channel| (sum_of(channel) / self.texels.len() as u64) as u8);
        Self { width: 1, height: 1, texels: vec![mean] }
    }

    pub fn into_texture(self) -> Arc<Texture> {
        Arc::new(Texture::new(self.width, self.height, self.texels))
    }

    /// Returns a material for a format whose materials are nothing but an image.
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

    /// Combines two images texel by texel. The result has the size of the larger one.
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

/// Reads an image that the user names.
pub(super) fn read(path: &Path, purpose: Purpose, warn: impl FnOnce(&str)) -> Result<TextureImage, Fault> {
    decode(&files::read_regular(path)?, purpose, warn)
}

/// Reads an image that a model refers to.
pub(super) fn open(source: &mut Source, name: &str, referrer: Option<&Path>) -> Result<TextureImage, Fault> {
    let file = source.open(name, referrer)?;
    decode_companion(&file.bytes, name, source)
}

pub(super) fn decode_companion(bytes: &[u8], name: &str, source: &mut Source) -> Result<TextureImage, Fault> {
    let decoded = decode(bytes, source.purpose, |what| source.warn(format_args!("{name}: {what}")));
    decoded.map_err(|fault| fault.in_companion(name))
}

/// Decodes an image. If the model is only to be measured, a sound header is enough, and the result is one white texel.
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

/// Checks the format, size and length of an image file without decoding it.
#[cfg(feature = "textures")]
mod header {
    use image::{ImageFormat, ImageReader};
    use memchr::memmem::rfind;

    use crate::load::common::scalar::{ByteOrder, Scalar};
    use crate::load::error::Fault;
    use crate::load::limits;
    use crate::load::source::files;

    /// No format but WebP compresses pixels more than this, so a header that claims more is not trusted.
    const MOST_PIXELS_IN_A_BYTE: usize = 10_000;

    /// Returns the image's format, or the reason why it is not worth decoding.
    pub(super) fn check(bytes: &[u8], warn: impl FnOnce(&str)) -> Result<ImageFormat, Fault> {
        if files::is_lfs_pointer(bytes) {
            return Err(Fault::LfsPointer);
        }
        if bytes.starts_with(b"\xabKTX") {
            return Err(Fault::damaged(
                "it is a KTX2 texture, which hither cannot decode; the shape is shown without it",
            ));
        }
        // TGA is the only format without a signature.
        let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
        if is_cut_short(bytes, format) {
            // Only the JPEG decoder returns a partial image, and some writers omit nothing but JPEG's end marker.
            if format != ImageFormat::Jpeg {
                return Err(Fault::damaged("it is cut short"));
            }
            warn("it is cut short, so a part of it may be blank");
        }
        let Ok((width, height)) = ImageReader::with_format(std::io::Cursor::new(bytes), format).into_dimensions()
        else {
            return Err(Fault::damaged("it is not a PNG, JPEG, WebP, TIFF, TGA or BMP picture"));
        };
        let width = width as usize;
        let height = height as usize;
        limits::TEXTURE_SIDE.check(width.max(height))?;
        let pixels = width * height;
        // A lossless WebP of one colour takes a few bytes at any size.
        let believed = if format == ImageFormat::WebP { 4096 * 4096 } else { 0 };
        if pixels == 0 || pixels > bytes.len().saturating_mul(MOST_PIXELS_IN_A_BYTE).max(believed) {
            return Err(Fault::damaged(format_args!("it is too short for the {width}×{height} pixels that it claims")));
        }
        Ok(format)
    }

    /// Detects a truncated file. A truncated TIFF or run-length encoded TGA is noticed only by its decoder.
    fn is_cut_short(bytes: &[u8], format: ImageFormat) -> bool {
        const END_OF_IMAGE: &[u8] = b"\xff\xd9";
        const TGA_HEADER_BYTES: f64 = 18.0;

        let number =
            |scalar: Scalar, at: usize| scalar.read(bytes.get(at..).unwrap_or_default(), ByteOrder::LittleEndian);
        let is_shorter_than = |length: f64| (bytes.len() as f64) < length;
        match format {
            ImageFormat::Jpeg => rfind(after_jpeg_segments(bytes), END_OF_IMAGE).is_none(),
            ImageFormat::Png => rfind(bytes, b"IEND").is_none(),
            ImageFormat::WebP => is_shorter_than(number(Scalar::U32, 4)),
            ImageFormat::Bmp => is_shorter_than(number(Scalar::U32, 2) - 4.0),
            ImageFormat::Tga if matches!(bytes, [_, 0, 2 | 3, ..]) => {
                let bits = number(Scalar::U16, 12) * number(Scalar::U16, 14) * number(Scalar::U8, 16);
                is_shorter_than(TGA_HEADER_BYTES + bits / 8.0)
            }
            _ => false,
        }
    }

    /// Skips the metadata segments at the start of a JPEG, since a thumbnail in one has its own end marker.
    fn after_jpeg_segments(bytes: &[u8]) -> &[u8] {
        let mut rest = &bytes[2..];
        while let &[0xff, 0xe0..=0xfe, high, low, ..] = rest {
            rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
        }
        rest
    }
}
