//! The many ways in which a PLY element keeps a colour. Alpha is left alone: exporters write 0 as often as 255.

use glam::DVec3;

use super::body::{Body, Reading, Record};
use super::header::{Element, Scalar};
use crate::scene::colour::Rgba;

/// How many records are looked at to learn the range of the channels.
const SAMPLE: usize = 100_000;

#[derive(Clone, Copy)]
pub(super) enum Colours {
    /// Three properties, and what takes them to 0–255.
    Channels { places: [usize; 3], scale: f64 },
    /// The constant term of a Gaussian splat's spherical harmonics.
    Splat([usize; 3]),
    /// PCL's one property of four bytes, which it may call a float.
    Packed { place: usize, scalar: Scalar },
}

impl Colours {
    /// `body` stands at the element's first record.
    pub fn of(element: &Element, body: &Body) -> Option<Self> {
        let spellings = [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
        let channels = element
            .find_all(&spellings)
            .map(|places| Self::Channels { places, scale: scale(element, body.clone(), places) });
        let packed = element
            .find(&["rgba", "rgb"])
            .map(|place| Self::Packed { place, scalar: element.properties[place].scalar });
        channels.or(element.find_all(&[["f_dc_0", "f_dc_1", "f_dc_2"]]).map(Self::Splat)).or(packed)
    }

    pub fn read(self, record: &Record) -> Rgba {
        let bytes = match self {
            Self::Channels { places, scale } => record.vector(places) * scale,
            Self::Splat(places) => (0.5 + 0.282_095 * record.vector(places)) * 255.0,
            Self::Packed { place, scalar } => {
                let value = record.scalar(place);
                let [_, red, green, blue] =
                    if scalar == Scalar::F32 { (value as f32).to_bits() } else { value as i64 as u32 }.to_be_bytes();
                DVec3::new(red.into(), green.into(), blue.into())
            }
        };
        (bytes + 0.5).extend(255.0).to_array().map(|channel| channel as u8)
    }
}

/// The type does not say the range: floats run to 1 or to 255, and shorts to 255 or to 65,535.
fn scale(element: &Element, mut body: Body, places: [usize; 3]) -> f64 {
    let (scalar, mut record, mut greatest) = (element.properties[places[0]].scalar, Record::default(), 0.0_f64);
    for _ in 0..if scalar == Scalar::U8 { 0 } else { element.count.min(SAMPLE) } {
        if body.read(element, &mut record) == Reading::Whole {
            greatest = greatest.max(record.vector(places).max_element());
        }
    }
    match scalar {
        Scalar::F32 | Scalar::F64 if greatest < 4.0 => 255.0,
        _ if greatest > 256.0 => 1.0 / 257.0,
        _ => 1.0,
    }
}
