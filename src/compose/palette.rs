//! The colours of marks on pictures: fixed ones, and ones chosen to stand out from a given picture.

use glam::Vec2;

use super::lettering::{PLATE, TEXT};
use crate::colour::{Rgb, brightness};
use crate::shade::Image;

pub(crate) const SELECTED: Rgb = [255, 214, 40];
pub(crate) const MARKER: Rgb = [255, 40, 60];
pub(crate) const PICKED_FACE: Rgb = [0, 150, 255];
pub(crate) const SNAPPED: Rgb = [0, 200, 70];
pub(crate) const FRONT: Rgb = [240, 70, 200];
pub(crate) const BACK: Rgb = [20, 190, 230];
pub(crate) const ON_PLANE: Rgb = [255, 214, 40];
pub(crate) const OUTSIDE_NODE: Rgb = [110, 110, 110];
pub(crate) const PLAN: Rgb = [175, 175, 175];
pub(crate) const CUT: Rgb = [225, 225, 225];
pub(crate) const EARLIER_CUT: Rgb = [120, 120, 120];
pub(crate) const CONE: Rgb = [85, 85, 85];
pub(crate) const CLIPPING_PLANE: Rgb = [135, 135, 100];
pub(crate) const AXES: [Rgb; 3] = [[235, 70, 70], [70, 190, 70], [80, 130, 250]];

/// The colours that slow motion's marks choose from. Each shows on black and on white, and the easiest to see come
/// first.
const CANDIDATES: [Rgb; 6] = [[255, 205, 0], [255, 0, 255], [0, 225, 235], [255, 30, 30], [40, 225, 0], [70, 70, 255]];
/// A candidate must clash this much less than the one before it, to be preferred to it.
const PREFERENCE: f32 = 0.012;
const PIXELS_SAMPLED: usize = 5_000;
/// Hues that are more than this many degrees apart do not clash at all.
const CLASHING_ANGLE: f32 = 65.0;

/// Three colours for the marks on one picture. The first stands out most.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MarkColours {
    pub first: Rgb,
    pub second: Rgb,
    pub third: Rgb,
}

impl MarkColours {
    pub fn against(image: &Image) -> Self {
        let pixels = image.as_rgba().as_chunks::<4>().0;
        // The stride is odd so that the samples do not all fall in a few columns.
        let sampled = pixels.iter().step_by((pixels.len() / PIXELS_SAMPLED) | 1).filter(|[.., alpha]| *alpha > 0);
        let chromas: Vec<_> = sampled.map(|&[red, green, blue, _]| chroma([red, green, blue])).collect();
        let clash = |candidate: Rgb| {
            let nearness = |other: Vec2| 1.0 - other.angle_to(chroma(candidate)).abs().to_degrees() / CLASHING_ANGLE;
            let coloured = chromas.iter().filter(|other| **other != Vec2::ZERO);
            let sum: f32 = coloured.map(|&other| other.length() * nearness(other).max(0.0).powi(2)).sum();
            sum / chromas.len().max(1) as f32
        };
        let mut ranked: [_; CANDIDATES.len()] =
            std::array::from_fn(|place| (CANDIDATES[place], clash(CANDIDATES[place]) + PREFERENCE * place as f32));
        ranked.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        let [first, second, third, ..] = ranked.map(|(candidate, _)| candidate);
        Self { first, second, third }
    }
}

/// Returns a vector whose angle is the colour's hue and whose length is its saturation. Brightness is left out, so that
/// the lit and shaded parts of a surface count as one colour.
fn chroma(colour: Rgb) -> Vec2 {
    let [red, green, blue] = colour.map(f32::from);
    Vec2::new(red - green.midpoint(blue), (green - blue) * 0.75_f32.sqrt()) / red.max(green).max(blue).max(1.0)
}

pub(crate) fn text_on(ground: Rgb) -> Rgb {
    if brightness(ground) > 0.45 { PLATE } else { TEXT }
}
