//! Draws text into an image, in a bitmap font.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::tint;
use crate::shade::Image;

/// Text stands on a dark plate, so that it can be read on any background.
pub(crate) const PLATE: Rgb = [24, 24, 28];
pub(crate) const TEXT: Rgb = [240; 3];
/// A smaller picture than this has no room for text.
const SMALLEST_PICTURE: [i32; 2] = [240, 160];
/// A picture of this size or more, in either orientation, gets larger type.
const LARGE_PICTURE: [i32; 2] = [1200, 500];

#[derive(Clone, Copy)]
pub(crate) struct Font {
    size: RasterHeight,
    /// The width of one character, in pixels.
    pub width: i32,
    pub height: i32,
}

impl Font {
    /// Returns the font that suits a picture's size, or `None` if the picture is too small for text.
    pub fn for_picture(picture: PixelRect) -> Option<Self> {
        let is_at_least = |[width, height]: [i32; 2]| picture.width() >= width && picture.height() >= height;
        let [long, short] = LARGE_PICTURE;
        let is_large = is_at_least([long, short]) || is_at_least([short, long]);
        let size = if is_large { RasterHeight::Size32 } else { RasterHeight::Size16 };
        let width = get_raster_width(FontWeight::Regular, size) as i32;
        is_at_least(SMALLEST_PICTURE).then_some(Self { size, width, height: size.val() as i32 })
    }

    pub fn width_of(self, text: &str) -> i32 {
        text.chars().count() as i32 * self.width
    }

    /// Writes one line of text with its top left corner at `start`.
    pub fn write(self, image: &mut Image, start: Pixel, text: &str, colour: Rgb) {
        let raster_of = |character| get_raster(character, FontWeight::Regular, self.size);
        for (character, column) in text.chars().zip(0..) {
            let stand_in = if character == '…' { '~' } else { '?' };
            let Some(glyph) = raster_of(character).or_else(|| raster_of(stand_in)) else { continue };
            for (row, y) in glyph.rows().zip(start.y..) {
                for (&coverage, x) in row.iter().zip(start.x + column * self.width..) {
                    let coverage = f32::from(coverage) / 255.0;
                    // The font's coverage is meant for blending sRGB values, but `tint` blends in linear light.
                    let of_light = if colour == PLATE { 1.0 - (1.0 - coverage).powi(2) } else { coverage.powi(2) };
                    tint(image, Pixel { x, y }, colour, of_light);
                }
            }
        }
    }
}
