//! The many ways in which a PLY element keeps a colour. Alpha is left alone: exporters write 0 as often as 255.

use glam::DVec3;

use super::body::{Body, PlyRecord};
use super::header::{CHANNEL_NAMES, Element, PACKED_COLOUR_NAMES};
use crate::colour::Rgba;
use crate::load::common::colour_range::{ColourRange, White, nearest_bytes};
use crate::load::common::scalar::Scalar;
use crate::scene::Splat;

/// So many colours that are not black bear out a header that says they are bytes.
const COLOURS_SAMPLED: usize = 1000;

#[derive(Clone, Copy)]
pub(super) enum ColourLayout {
    /// Three properties, and what takes them to 0–255.
    Channels { properties: [usize; 3], scale: f64 },
    /// The constant term of a Gaussian splat's spherical harmonics.
    Splat { properties: [usize; 3] },
    /// PCL's one property of four bytes, which it may call a float.
    Packed { property: usize, scalar: Scalar },
}

impl ColourLayout {
    /// `body` stands at the element's first record.
    pub fn of(element: &Element, body: &Body) -> Option<Self> {
        if let Some(properties) = element.find_group(&CHANNEL_NAMES) {
            return Some(Self::Channels { properties, scale: scale_to_bytes(element, properties, body) });
        }
        if let Some(properties) = element.find_group(&[["f_dc_0", "f_dc_1", "f_dc_2"]]) {
            return Some(Self::Splat { properties });
        }
        let property = element.find(&PACKED_COLOUR_NAMES)?;
        Some(Self::Packed { property, scalar: element.properties[property].scalar? })
    }

    /// None if the record's line ends before it.
    #[inline]
    pub fn read(self, record: &PlyRecord) -> Option<Rgba> {
        let colour = self.read_unclipped(record);
        (!colour.is_nan()).then(|| nearest_bytes(colour))
    }

    /// White is 255, and a splat may be brighter.
    #[inline]
    pub fn read_unclipped(self, record: &PlyRecord) -> DVec3 {
        match self {
            Self::Channels { properties, scale } => record.vector(properties) * scale,
            Self::Splat { properties } => Splat::colour_of_harmonic(record.vector(properties)),
            Self::Packed { property, scalar } => unpack(record.scalar(property), scalar),
        }
    }

    pub fn properties(&self) -> &[usize] {
        match self {
            Self::Channels { properties, .. } | Self::Splat { properties } => properties,
            Self::Packed { property, .. } => std::slice::from_ref(property),
        }
    }

    /// Whether two of an element's records differ in colour.
    pub fn varies(self, element: &Element, body: &Body) -> bool {
        let mut colours = body.map_records(element, |record| self.read(record));
        let Some(first) = colours.next() else { return false };
        colours.any(|colour| colour != first)
    }
}

fn unpack(value: f64, scalar: Scalar) -> DVec3 {
    let bits = if scalar == Scalar::F32 { (value as f32).to_bits() } else { value as i64 as u32 };
    let [_, red, green, blue] = bits.to_be_bytes();
    DVec3::new(red.into(), green.into(), blue.into())
}

/// The type does not say the range: floats run to 1 or to 255, shorts to 255 or to 65,535, and text to anything.
fn scale_to_bytes(element: &Element, properties: [usize; 3], body: &Body) -> f64 {
    let scalar = element.properties[properties[0]].scalar;
    let is_text = matches!(body, Body::Text(_));
    let brightest = || body.map_records(element, |record| record.vector(properties).max_element());
    if scalar == Some(Scalar::U8) {
        let sample = || ColourRange::from_iter(brightest().filter(|&channel| channel > 0.0).take(COLOURS_SAMPLED));
        if !is_text || sample().white() == White::Byte {
            return 1.0;
        }
    }
    // Every record counts, since a scan may begin with any amount of black.
    match ColourRange::from_iter(brightest()).white() {
        White::One if !is_text && !scalar.is_some_and(Scalar::is_float) => 1.0,
        white => white.scale_to_bytes(),
    }
}
