//! An image as the text of a PNG file, which two of the protocols take.

use base64::Engine;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use crate::shade::Image;

pub(super) struct Png {
    /// In bytes.
    pub length: usize,
    pub base64: String,
}

/// How hard it is compressed.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    Quick,
    Small,
}

impl Png {
    pub fn of(image: &Image, effort: Effort) -> Self {
        let (pixels, _) = image.as_rgba().as_chunks::<4>();
        let without_alpha: Vec<u8>;
        let (bytes, kind) = if pixels.iter().all(|&[.., alpha]| alpha == u8::MAX) {
            without_alpha = pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
            (&without_alpha[..], ExtendedColorType::Rgb8)
        } else {
            (image.as_rgba(), ExtendedColorType::Rgba8)
        };
        let compression = match effort {
            Effort::Quick => CompressionType::Fast,
            Effort::Small => CompressionType::Default,
        };
        let mut file = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut file, compression, FilterType::Adaptive);
        encoder
            .write_image(bytes, image.width(), image.height(), kind)
            .expect("an image that has pixels fits in memory");
        Self { length: file.len(), base64: base64::engine::general_purpose::STANDARD.encode(file) }
    }
}
