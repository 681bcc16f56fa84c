//! The positions of a dataset's vertices, kept exactly as the file gives them.

use bytemuck::Pod;
use glam::{DVec3, Vec3};
use smart_default::SmartDefault;

use crate::memory::LargeVec;
use crate::parallel;

/// Beyond this coordinate, the square of a length overflows an `f32`.
pub(crate) const LARGEST_COORDINATE: f64 = 1e18;

/// Returns whether all three coordinates are numbers, and small enough to be drawn.
#[inline]
pub(crate) fn is_usable(position: DVec3) -> bool {
    position.abs().cmplt(DVec3::splat(LARGEST_COORDINATE)).all()
}

/// Most binary files hold `f32`s, so positions stay narrow until one comes that needs an `f64`.
#[derive(Clone, Debug, SmartDefault)]
pub(crate) enum Positions {
    #[default]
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

    pub fn iter(&self) -> impl ExactSizeIterator<Item = DVec3> + Clone {
        (0..self.len()).map(|vertex| self.get(vertex))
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

    /// Adds `count` positions on all threads. `position_at` is given indices from 0.
    pub fn extend(&mut self, count: usize, position_at: impl Fn(usize) -> Vec3 + Sync) {
        match self {
            Self::Narrow(positions) => parallel::fill(positions.extend_zeroed(count), position_at),
            Self::Wide(positions) => parallel::fill(positions.extend_zeroed(count), |index| position_at(index).into()),
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.reserve(other.len());
        match other {
            Self::Narrow(positions) => self.extend(positions.len(), |index| positions[index]),
            Self::Wide(positions) => positions.iter().for_each(|&position| self.push(position)),
        }
    }

    /// Moves every vertex. Narrow positions stay narrow, so the results are rounded.
    pub fn move_all(&mut self, transform: impl Fn(DVec3) -> DVec3) {
        match self {
            Self::Narrow(positions) => positions.iter_mut().for_each(|it| *it = transform(it.as_dvec3()).as_vec3()),
            Self::Wide(positions) => positions.iter_mut().for_each(|it| *it = transform(*it)),
        }
    }

    /// Returns about how far apart the numbers that can be stored are, near a point. For `f64`s it is taken as zero.
    pub fn precision_at(&self, point: DVec3) -> f64 {
        match self {
            Self::Narrow(_) => point.abs().max_element() * f64::from(f32::EPSILON),
            Self::Wide(_) => 0.0,
        }
    }

    /// Subtracts an origin and rounds to `f32`. Narrow positions are not copied if the origin is zero.
    pub fn into_narrow(self, origin: DVec3) -> LargeVec<Vec3> {
        match self {
            Self::Narrow(positions) if origin == DVec3::ZERO => positions,
            Self::Narrow(positions) => converted(&positions, |position| (position.as_dvec3() - origin).as_vec3()),
            Self::Wide(positions) => converted(&positions, |position| (position - origin).as_vec3()),
        }
    }
}

fn converted<A: Pod + Sync, B: Pod + Send>(from: &[A], convert: impl Fn(A) -> B + Sync) -> LargeVec<B> {
    let mut to = LargeVec::zeroed(from.len());
    parallel::fill(&mut to, |index| convert(from[index]));
    to
}
