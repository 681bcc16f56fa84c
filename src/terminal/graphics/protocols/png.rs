//! Encodes an image as a PNG file in base64, which both kitty's and iTerm2's protocols carry. iTerm2's protocol is
//! little more than that, so it is here too.

use base64::Engine;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use ratatui::layout::Size;

use crate::shade::Image;

pub(super) struct Png {
    /// The file's length in bytes, before base64.
    pub length: usize,
    pub base64: String,
}

impl Png {
    pub fn of(image: &Image, compression: CompressionType) -> Self {
        let (pixels, _) = image.as_rgba().as_chunks::<4>();
        let without_alpha: Vec<u8>;
        let (bytes, kind) = if pixels.iter().all(|&[.., alpha]| alpha == u8::MAX) {
            without_alpha = pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
            (&without_alpha[..], ExtendedColorType::Rgb8)
        } else {
            (image.as_rgba(), ExtendedColorType::Rgba8)
        };
        let mut file = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut file, compression, FilterType::Adaptive);
        encoder
            .write_image(bytes, image.width(), image.height(), kind)
            .expect("an image that has pixels fits in memory");
        Self { length: file.len(), base64: base64::engine::general_purpose::STANDARD.encode(file) }
    }
}

/// Writes an inline image in iTerm2's protocol (OSC 1337). It is scaled to `cells`, or else shown at its own size.
pub(super) fn write_for_iterm(Png { length, base64 }: Png, cells: Option<Size>, out: &mut Vec<u8>) {
    let size = cells.map(|Size { width, height }| format!(";width={width};height={height};preserveAspectRatio=0"));
    out.extend(format!("\x1b]1337;File=inline=1;size={length}{}:{base64}\x07", size.unwrap_or_default()).bytes());
}
