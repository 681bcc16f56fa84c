//! The readers of point clouds. Each makes columns of numbers, `meanings` finds what those are, and `Cloud` turns them
//! into points.

#[cfg(feature = "las")]
pub(super) mod las;
mod meanings;
#[cfg(feature = "npy")]
pub(super) mod npy;
#[cfg(feature = "pcd")]
pub(super) mod pcd;
#[cfg(feature = "splat")]
pub(super) mod splat;
#[cfg(feature = "xyz")]
pub(super) mod text;

use glam::{DAffine3, DVec3};

use crate::data::{Array, Asset, Dataset, FileConventions, Numbers, PackedNormal, Points, is_usable};
use crate::load::common::colour_range::{White, nearest_bytes};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

/// Three columns that go together.
type Triple = [Numbers; 3];

/// A point cloud as columns, which all have a value for each point.
#[derive(Default)]
struct Cloud {
    position: Triple,
    /// This maps the numbers in `position` to file space. A survey stores integers, which take less room than its
    /// coordinates would.
    transform: DAffine3,
    normal: Option<Triple>,
    /// White may be 1, 255 or 65,535.
    colour: Option<Triple>,
    fields: Vec<Array>,
    /// An organised cloud has a point for each pixel of a depth camera, with NaN where the camera saw nothing.
    is_organised: bool,
    /// This is true if the file says that x and y are a longitude and a latitude.
    is_geographic: bool,
}

#[inline]
fn vector_at([x, y, z]: &Triple, index: usize) -> DVec3 {
    DVec3::new(x.get(index), y.get(index), z.get(index))
}

impl Cloud {
    /// Checks a cloud that was read from binary floats for signs of damage.
    fn check_positions(&self, length: Length) -> Result<(), Fault> {
        damage::check_positions((0..self.position[0].len()).map(|index| vector_at(&self.position, index)), length)
    }

    /// Leaves out the points whose positions are not usable.
    fn into_asset(self, source: &mut Source) -> Result<Asset, Fault> {
        let count = self.position[0].len();
        limits::PRIMITIVES.check(count)?;
        source.progress.begin("Adding points");
        let colour = self.colour.map(|channels| (scale_to_bytes(&channels), channels));
        let position_at = |index| self.transform.transform_point3(vector_at(&self.position, index));

        let mut points = Points::default();
        points.positions.reserve(count);
        for index in 0..count {
            source.progress.report(index, || index as f64 / count as f64);
            let normal = self.normal.as_ref().map(|normal| PackedNormal::new(vector_at(normal, index).as_vec3()));
            let colour = colour.as_ref().map(|(scale, channels)| nearest_bytes(vector_at(channels, index) * *scale));
            points.push(position_at(index), normal.unwrap_or(PackedNormal::NONE), colour);
        }

        points.fields = self.fields;
        let unusable = count - points.positions.len();
        if unusable > 0 {
            let usable = Vec::from_iter((0..count as u32).filter(|&index| is_usable(position_at(index as usize))));
            points.fields.iter_mut().for_each(|field| *field = field.gathered(&usable));
            if !self.is_organised {
                source.warn(format_args!(
                    "skipped {unusable} of its {count} points, which lack three usable coordinates"
                ));
            }
        }
        let conventions = self.is_geographic.then_some(FileConventions { usual_up: DVec3::Z, is_geographic: true });
        Ok(Asset { conventions, ..Asset::of(&source.stem, Dataset::Points(points)) })
    }
}

fn scale_to_bytes(channels: &Triple) -> f64 {
    let brightest = (0..channels[0].len()).map(|index| vector_at(channels, index).max_element());
    White::among(brightest).scale_to_bytes()
}
