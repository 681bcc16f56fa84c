//! The vertices that have been read, in file space.

use std::ops::Range;

use bytemuck::Pod;
use glam::{DVec3, Vec3};

use crate::geometry::Aabb;
use crate::memory::LargeVec;
use crate::parallel;
use crate::scene::topology::OneRing;

/// Most binary files hold `f32`s, which are kept as they are until a vertex comes that needs more.
pub(super) enum Positions {
    Narrow(LargeVec<Vec3>),
    Wide(LargeVec<DVec3>),
}

impl Positions {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(positions) => positions.len(),
            Self::Wide(positions) => positions.len(),
        }
    }

    #[inline]
    pub fn get(&self, vertex: usize) -> DVec3 {
        match self {
            Self::Narrow(positions) => positions[vertex].as_dvec3(),
            Self::Wide(positions) => positions[vertex],
        }
    }

    #[inline]
    pub fn push(&mut self, position: DVec3) {
        match self {
            Self::Narrow(positions) if position.as_vec3().as_dvec3() == position => positions.push(position.as_vec3()),
            Self::Narrow(positions) => {
                let mut wide = converted(positions, Vec3::as_dvec3);
                wide.reserve(positions.spare_room());
                wide.push(position);
                *self = Self::Wide(wide);
            }
            Self::Wide(positions) => positions.push(position),
        }
    }

    pub fn reserve(&mut self, more: usize) {
        match self {
            Self::Narrow(positions) => positions.reserve(more),
            Self::Wide(positions) => positions.reserve(more),
        }
    }

    /// Adds so many vertices, which are counted from 0.
    pub fn extend(&mut self, count: usize, position_at: impl Fn(usize) -> Vec3 + Sync) {
        match self {
            Self::Narrow(positions) => parallel::fill(positions.extend_zeroed(count), position_at),
            Self::Wide(positions) => parallel::fill(positions.extend_zeroed(count), |index| position_at(index).into()),
        }
    }

    pub fn transform(&mut self, vertices: Range<usize>, transform: impl Fn(DVec3) -> DVec3) {
        match self {
            Self::Narrow(positions) => {
                for position in &mut positions[vertices] {
                    *position = transform(position.as_dvec3()).as_vec3();
                }
            }
            Self::Wide(positions) => {
                for position in &mut positions[vertices] {
                    *position = transform(*position);
                }
            }
        }
    }

    /// The least and the greatest coordinates of the vertices that are used.
    pub fn bounds(&self, rings: &[OneRing]) -> [DVec3; 2] {
        match self {
            Self::Narrow(positions) => {
                let Aabb { min, max } = Aabb::around(used(positions, rings));
                [min.into(), max.into()]
            }
            Self::Wide(positions) => {
                let nowhere = [DVec3::INFINITY, DVec3::NEG_INFINITY];
                used(positions, rings).fold(nowhere, |[low, high], position| [low.min(position), high.max(position)])
            }
        }
    }

    /// About how far apart the numbers that it can hold are, near a point.
    pub fn precision_at(&self, point: DVec3) -> f64 {
        match self {
            Self::Narrow(_) => point.abs().max_element() * f64::from(f32::EPSILON),
            Self::Wide(_) => 0.0,
        }
    }

    pub fn into_scene_space(self, origin: DVec3) -> LargeVec<Vec3> {
        match self {
            Self::Narrow(positions) if origin == DVec3::ZERO => positions,
            Self::Narrow(positions) => converted(&positions, |position| (position.as_dvec3() - origin).as_vec3()),
            Self::Wide(positions) => converted(&positions, |position| (position - origin).as_vec3()),
        }
    }
}

fn used<'a, T: Copy>(positions: &'a [T], rings: &'a [OneRing]) -> impl Iterator<Item = T> {
    positions.iter().zip(rings).filter(|(_, ring)| ring.is_used()).map(|(&position, _)| position)
}

fn converted<A: Pod + Sync, B: Pod + Send>(from: &[A], convert: impl Fn(A) -> B + Sync) -> LargeVec<B> {
    let mut to = LargeVec::zeroed(from.len());
    parallel::fill(&mut to, |index| convert(from[index]));
    to
}
