//! A point cloud as columns, which all have a value for each point.

use glam::{DAffine3, DVec3};

use crate::load::common::colour_range::{ColourRange, nearest_bytes};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::scene::{Array, Builder, Corner, Element, Numbers, PackedNormal};

/// Three columns that go together.
pub(super) type Triple = [Numbers; 3];

#[derive(Default)]
pub(super) struct Cloud {
    pub position: Triple,
    /// From those numbers to file space. A survey's are integers, which take less room than its coordinates.
    pub transform: DAffine3,
    pub normal: Option<Triple>,
    /// White may be 1, 255 or 65,535.
    pub colour: Option<Triple>,
    pub fields: Vec<Array>,
    /// Whether it has a place for each pixel of a camera, with NaN where that saw nothing.
    pub is_organised: bool,
}

#[inline]
pub(super) fn vector_at([x, y, z]: &Triple, index: usize) -> DVec3 {
    DVec3::new(x.get(index), y.get(index), z.get(index))
}

impl Cloud {
    /// For one that was read from binary floats.
    pub fn check_positions(&self, length: Length) -> Result<(), Fault> {
        damage::check_positions((0..self.position[0].len()).map(|index| vector_at(&self.position, index)), length)
    }

    pub fn add(self, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
        let count = self.position[0].len();
        limits::PRIMITIVES.check(builder.primitive_count() + count)?;
        source.progress.begin("Adding points");
        builder.begin_object(&source.stem, None);
        builder.reserve_points(count);
        let first = builder.next(Element::Vertex);
        let colour = self.colour.map(|channels| (scale_to_bytes(&channels), channels));

        let position_at = |index| self.transform.transform_point3(vector_at(&self.position, index));

        let mut unusable = 0;
        for index in 0..count {
            source.progress.report(index, || index as f64 / count as f64);
            let Some(vertex) = builder.vertex(position_at(index)) else {
                unusable += 1;
                continue;
            };
            let mut corner = Corner::from(vertex);
            if let Some(normal) = &self.normal {
                corner.normal = PackedNormal::new(vector_at(normal, index).as_vec3());
            }
            if let Some((scale, channels)) = &colour {
                corner.colour = Some(nearest_bytes(vector_at(channels, index) * *scale));
            }
            builder.point(corner);
        }

        if unusable > 0 && !self.is_organised {
            source.warn(format_args!("skipped {unusable} of its {count} points, which lack three usable coordinates"));
        }
        let is_usable = |&index: &u32| Builder::can_hold(position_at(index as usize));
        let usable: Option<Vec<_>> = (unusable > 0).then(|| (0..count as u32).filter(is_usable).collect());
        for field in self.fields {
            builder.add_field(first, usable.as_ref().map(|usable| field.gathered(usable)).unwrap_or(field));
        }
        Ok(())
    }
}

fn scale_to_bytes(channels: &Triple) -> f64 {
    let brightest = (0..channels[0].len()).map(|index| vector_at(channels, index).max_element());
    ColourRange::from_iter(brightest).white().scale_to_bytes()
}
