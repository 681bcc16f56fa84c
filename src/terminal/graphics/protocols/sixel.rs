//! DEC's sixels: a palette, and then bands of six rows, each painted a colour at a time. One character is a column of
//! six pixels, with a bit for each that gets the colour.

use super::palette::{IndexedImage, quantise, to_percentages};
use crate::colour::{Rgb, flatten};
use crate::geometry::PixelRect;
use crate::shade::Image;

pub(super) const BAND_HEIGHT: i32 = 6;
const MOST_COLOURS: usize = 256;
/// The character for a column with no bits.
const BARE: u8 = b'?';
/// A shorter run is no longer when it is written out.
const SHORTEST_REPEAT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SixelLimits {
    pub colours: usize,
    pub size: Option<PixelRect>,
}

impl SixelLimits {
    /// With fewer, half blocks are the better picture.
    pub const FEWEST_COLOURS: usize = 16;
}

impl Default for SixelLimits {
    fn default() -> Self {
        Self { colours: MOST_COLOURS, size: None }
    }
}

/// How an image's colours become a palette.
#[derive(Clone, Copy)]
pub(super) struct Quantisation {
    pub most_colours: usize,
    /// The variance, in squared percentages, of colours that may be taken for one.
    pub tolerance: f64,
    /// A pixel is there or not, so one that is partly there is blended with this.
    pub background: Option<Rgb>,
}

/// The image's first `height` rows.
pub(super) fn write(image: &Image, height: i32, quantisation: Quantisation, out: &mut Vec<u8>) {
    let Quantisation { most_colours, tolerance, background } = quantisation;
    let width = image.width() as usize;
    let rows = (0..height).flat_map(|y| image.row(y));
    let colours: Vec<_> = rows.map(|&pixel| flatten(pixel, background).map(to_percentages)).collect();
    let IndexedImage { palette, pixels } = quantise(&colours, most_colours.clamp(2, MOST_COLOURS) - 1, tolerance);

    // Square pixels, of which those that get no colour stay as they are.
    out.extend(format!("\x1bP9;1q\"1;1;{width};{height}").bytes());
    // tmux forgets that, and then a terminal may fill them with the first colour.
    let registers = std::iter::once(to_percentages(background.unwrap_or_default())).chain(palette.iter().copied());
    for (register, [red, green, blue]) in registers.enumerate() {
        out.extend(format!("#{register};2;{red};{green};{blue}").bytes());
    }
    let mut passes = vec![Pass::default(); palette.len()];
    for (number, band) in pixels.chunks(width * BAND_HEIGHT as usize).enumerate() {
        // There is none after the last band, where it might scroll the screen.
        if number > 0 {
            out.push(b'-');
        }
        write_band(band, width, &mut passes, out);
    }
    out.extend(b"\x1b\\");
}

fn write_band(band: &[Option<u8>], width: usize, passes: &mut [Pass], out: &mut Vec<u8>) {
    for (row, pixels) in band.chunks(width).enumerate() {
        for (x, colour) in pixels.iter().enumerate() {
            if let Some(colour) = colour {
                passes[usize::from(*colour)].paint(x, row, width);
            }
        }
    }
    let used = (1..).zip(passes).filter(|(_, pass)| pass.end > 0);
    for (number, (register, pass)) in used.enumerate() {
        // Back to the band's left edge.
        if number > 0 {
            out.push(b'$');
        }
        out.extend(format!("#{register}").bytes());
        pass.write_and_clear(out);
    }
}

/// What one colour paints of a band.
#[derive(Clone, Default)]
struct Pass {
    columns: Vec<u8>,
    /// From here on no column has a bit.
    end: usize,
}

impl Pass {
    #[inline]
    fn paint(&mut self, x: usize, row: usize, width: usize) {
        if self.columns.is_empty() {
            self.columns.resize(width, 0);
        }
        self.columns[x] |= 1 << row;
        self.end = self.end.max(x + 1);
    }

    fn write_and_clear(&mut self, out: &mut Vec<u8>) {
        let columns = &mut self.columns[..std::mem::take(&mut self.end)];
        for run in columns.chunk_by(|one, next| one == next) {
            let character = BARE + run[0];
            if run.len() < SHORTEST_REPEAT {
                out.extend(std::iter::repeat_n(character, run.len()));
            } else {
                out.extend(format!("!{}", run.len()).bytes());
                out.push(character);
            }
        }
        columns.fill(0);
    }
}
