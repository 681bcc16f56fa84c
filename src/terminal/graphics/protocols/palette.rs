//! Chooses a few colours to stand for an image's many, by cutting them into ever smaller boxes (Heckbert, 1982).
//!
//! Each distinct colour counts as itself, and is not first put in a bin. So a shaded surface, which has only some
//! hundreds, shows no bands, and needs no dithering, which would be noise and cost many bytes.

use std::ops::Range;

use glam::DVec3;

use crate::colour::Rgb;

/// Red, green and blue, each from 0 to 100.
pub(super) type Percentages = [u8; 3];
const LEVELS: usize = 101;

pub(super) struct IndexedImage {
    pub palette: Vec<Percentages>,
    /// None for a transparent pixel.
    pub pixels: Vec<Option<u8>>,
}

#[derive(Clone, Copy)]
struct Distinct {
    colour: Percentages,
    pixels: u32,
}

/// Some distinct colours that are to become one.
struct ColourBox {
    members: Range<usize>,
    mean: DVec3,
    /// The sum of the squared distances from the mean, in each channel.
    errors: DVec3,
    weight: f64,
}

/// The middle channel is rounded, and the others keep their distance from it. So along a shaded surface the three step
/// together, where each by itself would make bands of changing hue, and three times as many colours to send.
#[inline]
pub(super) fn to_percentages(colour: Rgb) -> Percentages {
    let [red, green, blue] = colour.map(i32::from);
    let middle = red.max(green).min(red.min(green).max(blue));
    let rounded = |steps: i32| ((steps + 255) * 100 + 127) / 255 - 100;
    [red, green, blue].map(|channel| (rounded(middle) + rounded(channel - middle)).clamp(0, 100) as u8)
}

/// Into at most 256 colours. Those whose variance is within `tolerance` become one even if there is room for more.
pub(super) fn quantise(pixels: &[Option<Percentages>], most_colours: usize, tolerance: f64) -> IndexedImage {
    // For each possible colour: first how many pixels have it, and then its place in the palette.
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

/// The box with the greatest error is cut through its mean, across the channel that has most of that error.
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

    /// It grows more slowly than the area, so that a thin mark keeps its colour beside a wide surface.
    fn weight(&self) -> f64 {
        f64::from(self.pixels).sqrt()
    }
}

fn key([red, green, blue]: Percentages) -> usize {
    (usize::from(red) * LEVELS + usize::from(green)) * LEVELS + usize::from(blue)
}
