//! Reads the colours and the fields among an element's properties. A colour's alpha is ignored, because exporters write
//! 0 as often as 255.

use glam::DVec3;

use super::body::{Body, PlyRecord};
use super::header::{CHANNEL_NAMES, Element, PACKED_COLOUR_NAMES, Property};
use crate::colour::Rgba;
use crate::data::{Array, Splat};
use crate::load::common::colour_range::{White, nearest_bytes};
use crate::load::common::scalar::Scalar;

/// This many colours that are not black are enough to confirm that a text file's colours are bytes.
const COLOURS_SAMPLED: usize = 1000;

#[derive(Clone, Copy)]
pub(super) enum ColourLayout {
    /// The channels are three properties, and `scale` takes them to 0–255.
    Channels { properties: [usize; 3], scale: f64 },
    /// The colour is the constant term of a Gaussian splat's spherical harmonics.
    Splat { properties: [usize; 3] },
    /// PCL packs four bytes into one property, which it may declare as a float.
    Packed { property: usize, scalar: Scalar },
}

impl ColourLayout {
    /// Finds the colour of the element that comes next in `body`.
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

    /// Returns `None` if the record's line ends before its colour.
    #[inline]
    pub fn read(self, record: &PlyRecord) -> Option<Rgba> {
        let colour = self.read_unclipped(record);
        (!colour.is_nan()).then(|| nearest_bytes(colour))
    }

    /// Returns the colour on a scale where white is 255. A splat may be brighter.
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

    /// Returns true if two of the element's records differ in colour.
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

/// Returns the factor that takes the channels to 0–255. Their type does not give their range: floats run to 1 or to
/// 255, shorts to 255 or to 65,535, and text to anything.
fn scale_to_bytes(element: &Element, properties: [usize; 3], body: &Body) -> f64 {
    let scalar = element.properties[properties[0]].scalar;
    let is_text = matches!(body, Body::Text(_));
    let brightest = || body.map_records(element, |record| record.vector(properties).max_element());
    if scalar == Some(Scalar::U8) {
        let sample = || White::among(brightest().filter(|&channel| channel > 0.0).take(COLOURS_SAMPLED));
        if !is_text || sample() == White::Byte {
            return 1.0;
        }
    }
    // Every record counts, since a scan may begin with any amount of black.
    match White::among(brightest()) {
        White::One if !is_text && !scalar.is_some_and(Scalar::is_float) => 1.0,
        white => white.scale_to_bytes(),
    }
}

/// Reads as fields the scalars of the element that comes next in `body`, without advancing it. The properties in
/// `known` have another meaning. Only the records for which `is_kept` holds get a value, and a broken record is `None`.
pub(super) fn read_fields(
    element: &Element,
    body: &Body,
    known: &[usize],
    is_kept: impl Fn(Option<&PlyRecord>) -> bool,
) -> Vec<Array> {
    let mut columns = Vec::new();
    let mut fields = Vec::new();
    for (index, property) in element.properties.iter().enumerate() {
        if let Property { scalar: Some(scalar), length: None, .. } = *property
            && !known.contains(&index)
            && !describes_appearance(&property.name, element)
        {
            columns.push((index, scalar));
            fields.push(Array::empty(&property.name_as_written, 1));
        }
    }
    if fields.is_empty() {
        return fields;
    }
    // Lines that are far shorter than the header says must not cost far more memory than the file takes.
    let most_records = body.bytes_left() / fields.len();
    let add_if_kept = |record: Option<&PlyRecord>| {
        is_kept(record).then(|| {
            for (field, &(property, scalar)) in fields.iter_mut().zip(&columns) {
                field.numbers.push(record.map_or(f64::NAN, |record| scalar.rounded(record.scalar(property))));
            }
        })
    };
    body.map_all_records(element, add_if_kept).flatten().take(most_records).for_each(drop);
    fields
}

/// Returns true for a property that is about lighting or colour, and so is not a field even where hither ignores it.
fn describes_appearance(name: &str, element: &Element) -> bool {
    match name.split_once('_') {
        Some(("ambient" | "diffuse" | "specular", "red" | "green" | "blue" | "alpha" | "power")) => true,
        _ if name == "alpha" => element.find(&["red", "r"]).is_some(),
        _ => name.starts_with("f_rest_") || matches!(name, "texnumber" | "nx" | "ny" | "nz"),
    }
}
