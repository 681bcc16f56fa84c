//! DEC's sixel graphics, and the colour quantisation that they need.
//!
//! An image is a palette followed by bands of six rows, each painted one colour at a time. One character is a column of
//! six pixels, with a bit for each pixel that gets the colour.

use std::ops::Range;

use glam::DVec3;

use crate::colour::{Rgb, flatten};
use crate::geometry::PixelRect;
use crate::shade::Image;

pub(super) const BAND_HEIGHT: i32 = 6;
const MOST_COLOURS: usize = 256;
/// The character for a column with no bits set.
const BARE: u8 = b'?';
/// Run-length encoding saves nothing on a shorter run.
const SHORTEST_REPEAT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SixelLimits {
    pub colours: usize,
    pub size: Option<PixelRect>,
}

impl SixelLimits {
    /// With fewer colours than this, half blocks give the better picture.
    pub const FEWEST_COLOURS: usize = 16;
}

impl Default for SixelLimits {
    fn default() -> Self {
        Self { colours: MOST_COLOURS, size: None }
    }
}

/// The settings for reducing an image's colours to a palette.
#[derive(Clone, Copy)]
pub(super) struct Quantisation {
    pub most_colours: usize,
    /// The variance, in squared percentages, within which colours may be merged.
    pub tolerance: f64,
    /// A sixel has no alpha, so a translucent pixel is blended with this colour.
    pub background: Option<Rgb>,
}

/// Writes the first `height` rows of an image as sixels.
pub(super) fn write(image: &Image, height: i32, quantisation: Quantisation, out: &mut Vec<u8>) {
    let Quantisation { most_colours, tolerance, background } = quantisation;
    let width = image.width() as usize;
    let rows = (0..height).flat_map(|y| image.row(y));
    let colours: Vec<_> = rows.map(|&pixel| flatten(pixel, background).map(to_percentages)).collect();
    let IndexedImage { palette, pixels } = quantise(&colours, most_colours.clamp(2, MOST_COLOURS) - 1, tolerance);

    // The header asks for square pixels, and for those that get no colour to stay transparent.
    out.extend(format!("\x1bP9;1q\"1;1;{width};{height}").bytes());
    // tmux forgets the transparency, and a terminal may then fill those pixels with colour 0. So that is the
    // background.
    let registers = std::iter::once(to_percentages(background.unwrap_or_default())).chain(palette.iter().copied());
    for (register, [red, green, blue]) in registers.enumerate() {
        out.extend(format!("#{register};2;{red};{green};{blue}").bytes());
    }
    let mut passes = vec![Pass::default(); palette.len()];
    for (number, band) in pixels.chunks(width * BAND_HEIGHT as usize).enumerate() {
        // The last band is not followed by a new line, which might scroll the screen.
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
        // Return to the band's left edge for the next colour.
        if number > 0 {
            out.push(b'$');
        }
        out.extend(format!("#{register}").bytes());
        pass.write_and_clear(out);
    }
}

/// The pixels that one colour paints in a band.
#[derive(Clone, Default)]
struct Pass {
    columns: Vec<u8>,
    /// No column from this one on has a bit set.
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

/// Red, green and blue, each from 0 to 100.
type Percentages = [u8; 3];
const LEVELS: usize = 101;

struct IndexedImage {
    palette: Vec<Percentages>,
    /// Each pixel's index in the palette, or `None` if it is transparent.
    pixels: Vec<Option<u8>>,
}

#[derive(Clone, Copy)]
struct Distinct {
    colour: Percentages,
    pixels: u32,
}

/// A group of distinct colours that will share one palette entry.
struct ColourBox {
    members: Range<usize>,
    mean: DVec3,
    /// The sum of the squared distances from the mean, in each channel.
    errors: DVec3,
    weight: f64,
}

/// Converts a colour to sixel's 101 levels. The median channel is rounded, and the other two keep their distance from
/// it, so that all three step together along a shaded surface. Rounding each by itself would make bands of changing
/// hue, and three times as many colours to send.
#[inline]
fn to_percentages(colour: Rgb) -> Percentages {
    let [red, green, blue] = colour.map(i32::from);
    let middle = red.max(green).min(red.min(green).max(blue));
    let rounded = |steps: i32| ((steps + 255) * 100 + 127) / 255 - 100;
    [red, green, blue].map(|channel| (rounded(middle) + rounded(channel - middle)).clamp(0, 100) as u8)
}

/// Chooses a palette of at most 256 colours, by a variant of median cut (Heckbert, 1982). Colours whose variance is
/// within `tolerance` are merged even if the palette has room for them.
///
/// The distinct colours are used as they are, with no coarse histogram. So a shaded surface, which has only a few
/// hundred, shows no bands and needs no dithering, which would add noise and cost many bytes.
fn quantise(pixels: &[Option<Percentages>], most_colours: usize, tolerance: f64) -> IndexedImage {
    // For each possible colour, the table first holds its number of pixels, and later its index in the palette.
    let mut table = vec![0_u32; LEVELS.pow(3)];
    let mut distinct = Vec::new();
    for &colour in pixels.iter().flatten() {
        if table[key(colour)] == 0 {
            distinct.push(Distinct { colour, pixels: 0 });
        }
        table[key(colour)] += 1;
    }
    for entry in &mut distinct {
        entry.pixels = table[key(entry.colour)];
    }

    let boxes = cut_into_boxes(&mut distinct, most_colours, tolerance);
    for (place, colour_box) in (0..).zip(&boxes) {
        for entry in &distinct[colour_box.members.clone()] {
            table[key(entry.colour)] = place;
        }
    }
    IndexedImage {
        palette: boxes.iter().map(|colour_box| colour_box.mean.round().to_array().map(|mean| mean as u8)).collect(),
        pixels: pixels.iter().map(|pixel| pixel.map(|colour| table[key(colour)] as u8)).collect(),
    }
}

/// Repeatedly cuts the box with the greatest error through its mean, across the channel that has most of that error.
fn cut_into_boxes(distinct: &mut [Distinct], most: usize, tolerance: f64) -> Vec<ColourBox> {
    let mut boxes = Vec::new();
    if !distinct.is_empty() {
        boxes.push(ColourBox::around(distinct, 0..distinct.len()));
    }
    while boxes.len() < most {
        let divisible = boxes.iter_mut().filter(|colour_box| colour_box.is_divisible(tolerance));
        let Some(worst) = divisible.max_by(|a, b| a.errors.element_sum().total_cmp(&b.errors.element_sum())) else {
            break;
        };
        let channel = worst.errors.max_position();
        let Range { start, end } = worst.members;
        distinct[start..end].sort_by_key(|entry| entry.colour[channel]);
        let below =
            distinct[start..end].partition_point(|entry| f64::from(entry.colour[channel]) < worst.mean[channel]);
        let middle = (start + below).clamp(start + 1, end - 1);
        *worst = ColourBox::around(distinct, start..middle);
        boxes.push(ColourBox::around(distinct, middle..end));
    }
    boxes
}

impl ColourBox {
    fn around(distinct: &[Distinct], members: Range<usize>) -> Self {
        let entries = &distinct[members.clone()];
        let weight: f64 = entries.iter().map(Distinct::weight).sum();
        let mean = entries.iter().map(|entry| entry.point() * entry.weight()).sum::<DVec3>() / weight;
        let errors = entries.iter().map(|entry| (entry.point() - mean).powf(2.0) * entry.weight()).sum();
        Self { members, mean, errors, weight }
    }

    fn is_divisible(&self, tolerance: f64) -> bool {
        self.members.len() > 1 && self.errors.element_sum() > tolerance * self.weight
    }
}

impl Distinct {
    fn point(&self) -> DVec3 {
        DVec3::from_array(self.colour.map(f64::from))
    }

    /// Returns a weight that grows more slowly than the colour's area, so that a thin mark keeps its colour beside a
    /// wide surface.
    fn weight(&self) -> f64 {
        f64::from(self.pixels).sqrt()
    }
}

fn key([red, green, blue]: Percentages) -> usize {
    (usize::from(red) * LEVELS + usize::from(green)) * LEVELS + usize::from(blue)
}
