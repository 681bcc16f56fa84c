//! Picture files, for textures.

use std::sync::Arc;

use super::error::Fault;
use crate::colour::Rgba;
use crate::scene::Texture;

#[derive(Clone)]
pub(super) struct Picture {
    width: usize,
    height: usize,
    texels: Vec<Rgba>,
}

impl Picture {
    pub fn into_texture(self) -> Arc<Texture> {
        Arc::new(Texture::new(self.width, self.height, self.texels))
    }

    pub fn whitened(mut self) -> Self {
        self.texels.iter_mut().for_each(|texel| texel[..3].fill(255));
        self
    }

    pub fn without_alpha(mut self) -> Self {
        self.texels.iter_mut().for_each(|texel| texel[3] = 255);
        self
    }

    /// Takes alpha from another picture: from its own alpha if it has any, or else from its brightness.
    pub fn with_alpha_of(mut self, mask: &Self) -> Self {
        let channel = if mask.texels.iter().any(|texel| texel[3] < 255) { 3 } else { 1 };
        for (index, texel) in self.texels.iter_mut().enumerate() {
            let (x, y) = (index % self.width * mask.width / self.width, index / self.width * mask.height / self.height);
            texel[3] = mask.texels[y * mask.width + x][channel];
        }
        self
    }
}

#[cfg(feature = "textures")]
pub(super) fn decode(bytes: &[u8]) -> Result<Picture, Fault> {
    use super::limits::TEXTURE_SIDE;
    use image::{ImageFormat, ImageReader};

    if super::sniff::is_lfs_pointer(bytes) {
        return Err(Fault::LfsPointer);
    }
    // TGA alone has no signature.
    let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
    let reader = || ImageReader::with_format(std::io::Cursor::new(bytes), format);
    let unknown = |_| Fault::damaged("it is not a PNG, JPEG, TGA or BMP picture");
    let (width, height) = reader().into_dimensions().map_err(unknown)?;
    let (width, height) = (width as usize, height as usize);
    TEXTURE_SIDE.check(width.max(height))?;
    // No format packs pixels tighter than this, so a header that claims more is not believed.
    if width * height == 0 || width * height > bytes.len().saturating_mul(10_000) {
        return Err(Fault::damaged(format_args!("it is too short for the {width}×{height} pixels that it claims")));
    }
    let mut reader = reader();
    reader.no_limits();
    let pixels = reader.decode().map_err(Fault::damaged)?.into_rgba8();
    Ok(Picture { width, height, texels: pixels.pixels().map(|pixel| pixel.0).collect() })
}

#[cfg(not(feature = "textures"))]
pub(super) fn decode(_: &[u8]) -> Result<Picture, Fault> {
    Err(Fault::LeftOut("textures"))
}

/// Opens and decodes a picture that a model names.
pub(super) fn open(
    source: &mut super::Source,
    written: &str,
    referrer: Option<&std::path::Path>,
) -> Result<Picture, Fault> {
    let file = source.open(written, referrer)?;
    decode(&file.bytes).map_err(|cause| Fault::Companion { name: written.to_owned(), cause: Box::new(cause) })
}
