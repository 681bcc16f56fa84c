//! The many ways in which a PLY element keeps a colour. Alpha is left alone: exporters write 0 as often as 255.

use glam::DVec3;

use super::body::{Body, PlyRecord};
use super::header::{Element, PACKED_COLOUR_NAMES};
use crate::colour::Rgba;
use crate::load::common::colour_range::{ColourRange, White, nearest_bytes};
use crate::load::common::scalar::Scalar;

const CHANNEL_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
/// The spherical harmonic of degree zero, which is the constant 1 / (2√π).
const HARMONIC_0: f64 = 0.282_095;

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

    pub fn read(self, record: &PlyRecord) -> Rgba {
        nearest_bytes(match self {
            Self::Channels { properties, scale } => record.vector(properties) * scale,
            Self::Splat { properties } => (0.5 + HARMONIC_0 * record.vector(properties)) * 255.0,
            Self::Packed { property, scalar } => unpack(record.scalar(property), scalar),
        })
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

/// The type does not say the range: floats run to 1 or to 255, and shorts to 255 or to 65,535.
fn scale_to_bytes(element: &Element, properties: [usize; 3], body: &Body) -> f64 {
    let scalar = element.properties[properties[0]].scalar;
    if scalar == Some(Scalar::U8) {
        return 1.0;
    }
    let mut range = ColourRange::default();
    // Every record counts, since a scan may begin with any amount of black.
    for colour in body.map_records(element, |record| record.vector(properties)) {
        range.add(colour.max_element());
    }
    let is_float = matches!(scalar, Some(Scalar::F32 | Scalar::F64));
    match range.white() {
        White::One if !is_float => 1.0,
        white => white.scale_to_bytes(),
    }
}
