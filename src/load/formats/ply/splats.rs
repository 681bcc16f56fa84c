//! Reads 3D Gaussian splats, as their trainers save them and as PlayCanvas compresses them.

use glam::{DVec3, DVec4};

use super::body::{Body, PlyRecord};
use super::header::{Element, Header, POSITION_NAMES};
use super::properties::{ColourLayout, read_fields};
use super::reader::PlyReader;
use crate::data::{Splat, Splats, is_usable};
use crate::load::error::Fault;

/// This many compressed splats share the ranges of one *chunk*.
const SPLATS_IN_A_CHUNK: usize = 256;
/// A flat splat has no third scale. This is the logarithm of its thickness.
const FLAT: f64 = -30.0;

pub(super) enum SplatLayout {
    Plain(PlainLayout),
    /// The indices of the packed position, rotation, scale and colour.
    Compressed([usize; 4]),
}

pub(super) struct PlainLayout {
    position: [usize; 3],
    scales: [usize; 2],
    third_scale: Option<usize>,
    rotation: [usize; 4],
    opacity: usize,
    colour: ColourLayout,
}

/// The least and the greatest position, scale and colour among a chunk's splats.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    position: [DVec3; 2],
    scale: [DVec3; 2],
    colour: [DVec3; 2],
}

impl SplatLayout {
    /// Returns `None` unless the vertices that come next in `body` are splats.
    pub fn of(header: &Header, element: &Element, body: &Body) -> Option<Self> {
        let packed = [["packed_position", "packed_rotation", "packed_scale", "packed_color"]];
        if header.elements.iter().any(|element| element.name == "face" && element.count > 0) {
            return None;
        }
        if let Some(properties) = element.find_group(&packed) {
            return Some(Self::Compressed(properties));
        }
        Some(Self::Plain(PlainLayout {
            position: element.find_group(&POSITION_NAMES)?,
            scales: element.find_group(&[["scale_0", "scale_1"]])?,
            third_scale: element.find(&["scale_2"]),
            rotation: element.find_group(&[["rot_0", "rot_1", "rot_2", "rot_3"]])?,
            opacity: element.find(&["opacity"])?,
            colour: ColourLayout::of(element, body)?,
        }))
    }

    pub fn read(
        &self,
        element: &Element,
        chunks: &[Chunk],
        body: &mut Body,
        reader: &mut PlyReader,
    ) -> Result<Splats, Fault> {
        let mut splats = Splats::default();
        if let Self::Plain(layout) = self {
            let is_kept = |record: Option<&PlyRecord>| {
                record.and_then(|record| layout.splat(record)).is_some_and(|(centre, _)| is_usable(centre))
            };
            splats.fields = read_fields(element, body, &layout.properties(), is_kept);
        }
        let mut numbers = 0..;
        reader.read_records(element, 0, body, |_, record| {
            let chunk = numbers.next().and_then(|number: usize| chunks.get(number / SPLATS_IN_A_CHUNK));
            let splat = match self {
                Self::Plain(layout) => layout.splat(record?),
                Self::Compressed(properties) => {
                    let record = record?;
                    chunk.ok_or("it has no chunk")?.unpack(properties.map(|property| record.scalar(property) as u32))
                }
            };
            splat.and_then(|(centre, splat)| splats.push(centre, splat)).ok_or("its numbers are not usable")
        })?;
        Ok(splats)
    }
}

impl PlainLayout {
    fn properties(&self) -> Vec<usize> {
        let third_scale = self.third_scale.as_slice();
        [&self.position[..], &self.scales, third_scale, &self.rotation, &[self.opacity], self.colour.properties()]
            .concat()
    }

    /// Scales are stored as their logarithms, and the opacity as its logit.
    fn splat(&self, record: &PlyRecord) -> Option<(DVec3, Splat)> {
        let [x, y] = self.scales.map(|property| record.scalar(property));
        let z = self.third_scale.map_or(FLAT, |property| record.scalar(property));
        let rotation = self.rotation.map(|property| record.scalar(property) as f32);
        let opacity = 255.0 / (1.0 + (-record.scalar(self.opacity)).exp());
        let colour = self.colour.read_unclipped(record).extend(opacity);
        Some((record.vector(self.position), Splat::new(DVec3::new(x, y, z).exp().as_vec3(), rotation, colour)?))
    }
}

impl Chunk {
    /// Reads the chunks that come next in `body`, without advancing it.
    pub fn read_all(element: &Element, body: &Body) -> Vec<Self> {
        let find = |names: [&str; 3]| {
            let end = |prefix| {
                element.find_group(&[names.map(|name| format!("{prefix}_{name}")).each_ref().map(String::as_str)])
            };
            Some([end("min")?, end("max")?])
        };
        let (Some(position), Some(scale)) = (find(["x", "y", "z"]), find(["scale_x", "scale_y", "scale_z"])) else {
            return Vec::new();
        };
        let colour = find(["r", "g", "b"]);
        let chunks = body.map_records(element, |record| Self {
            position: position.map(|end| record.vector(end)),
            scale: scale.map(|end| record.vector(end)),
            colour: colour.map_or([DVec3::ZERO, DVec3::ONE], |ends| ends.map(|end| record.vector(end))),
        });
        chunks.collect()
    }

    fn unpack(&self, [position, rotation, scale, colour]: [u32; 4]) -> Option<(DVec3, Splat)> {
        let within = |[least, greatest]: [DVec3; 2], fractions: DVec3| least + (greatest - least) * fractions;
        let vector = |bits: u32| DVec3::new(fraction(bits >> 21, 11), fraction(bits >> 11, 10), fraction(bits, 11));
        let channels = DVec4::from_array(colour.to_be_bytes().map(f64::from)) / 255.0;
        let colour = within(self.colour, channels.truncate()).extend(channels.w) * 255.0;
        let deviations = within(self.scale, vector(scale)).exp().as_vec3();
        Some((within(self.position, vector(position)), Splat::new(deviations, quaternion(rotation), colour)?))
    }
}

/// Returns the lowest `count` bits as a fraction from 0 to 1.
fn fraction(bits: u32, count: u32) -> f64 {
    let greatest = (1 << count) - 1;
    f64::from(bits & greatest) / f64::from(greatest)
}

/// Unpacks a "smallest three" quaternion. Two bits say which component is the largest. That one is left out, and
/// follows from the other three.
fn quaternion(bits: u32) -> [f32; 4] {
    let others = [20, 10, 0].map(|shift| (fraction(bits >> shift, 10) - 0.5) * std::f64::consts::SQRT_2);
    let largest = (1.0 - DVec3::from(others).length_squared()).max(0.0).sqrt();
    let mut components = [largest, others[0], others[1], others[2]].map(|component| component as f32);
    components[..=(bits >> 30) as usize].rotate_left(1);
    components
}
