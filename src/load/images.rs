//! Image files, for textures.

use std::path::Path;
use std::sync::Arc;

use super::error::Fault;
use super::source::{Source, files};
use crate::colour::Rgba;
use crate::scene::Texture;

const GREEN: usize = 1;
const ALPHA: usize = 3;

/// A decoded image, before its mipmaps are made.
#[derive(Clone)]
pub(super) struct TextureImage {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

impl TextureImage {
    pub fn into_texture(self) -> Arc<Texture> {
        Arc::new(Texture::new(self.width, self.height, self.texels))
    }

    pub fn whitened(mut self) -> Self {
        for texel in &mut self.texels {
            texel[..ALPHA].fill(255);
        }
        self
    }

    pub fn without_alpha(mut self) -> Self {
        for texel in &mut self.texels {
            texel[ALPHA] = 255;
        }
        self
    }

    /// Takes alpha from another image: from its own alpha if it has any, or else from its brightness.
    pub fn with_alpha_of(mut self, mask: &Self) -> Self {
        let mask_has_alpha = mask.texels.iter().any(|texel| texel[ALPHA] < 255);
        let channel = if mask_has_alpha { ALPHA } else { GREEN };
        for (y, row) in self.texels.chunks_mut(self.width).enumerate() {
            let mask_y = y * mask.height / self.height;
            for (x, texel) in row.iter_mut().enumerate() {
                let mask_x = x * mask.width / self.width;
                texel[ALPHA] = mask.texels[mask_y * mask.width + mask_x][channel];
            }
        }
        self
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

    /// No format packs pixels tighter than this, so a header that claims more is not believed.
    const MOST_PIXELS_IN_A_BYTE: usize = 10_000;

    if files::is_lfs_pointer(bytes) {
        return Err(Fault::LfsPointer);
    }
    // TGA alone has no signature.
    let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
    let new_reader = || ImageReader::with_format(std::io::Cursor::new(bytes), format);
    let Ok((width, height)) = new_reader().into_dimensions() else {
        return Err(Fault::damaged("it is not a PNG, JPEG, TGA or BMP picture"));
    };
    let width = width as usize;
    let height = height as usize;
    super::limits::TEXTURE_SIDE.check(width.max(height))?;
    let pixels = width * height;
    if pixels == 0 || pixels > bytes.len().saturating_mul(MOST_PIXELS_IN_A_BYTE) {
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
