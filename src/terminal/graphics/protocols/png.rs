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

impl Png {
    pub fn of(image: &Image) -> Self {
        let (pixels, _) = image.as_rgba().as_chunks::<4>();
        let without_alpha: Vec<u8>;
        let (bytes, kind) = if pixels.iter().all(|&[.., alpha]| alpha == u8::MAX) {
            without_alpha = pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
            (&without_alpha[..], ExtendedColorType::Rgb8)
        } else {
            (image.as_rgba(), ExtendedColorType::Rgba8)
        };
        let mut file = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut file, CompressionType::Default, FilterType::Adaptive);
        encoder
            .write_image(bytes, image.width(), image.height(), kind)
            .expect("an image that has pixels fits in memory");
        Self { length: file.len(), base64: base64::engine::general_purpose::STANDARD.encode(file) }
    }
}
