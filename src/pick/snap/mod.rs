//! Snapping finds the vertex or edge that the user meant, near where they aimed. A [`Reading`] measures between two
//! snaps.
//!
//! A terminal's pixel may be a fiftieth of the model, so the point under it is too rough to measure from.

mod neighbourhood;
mod search;
#[cfg(all(test, feature = "cli"))]
mod tests;

use glam::{DVec2, DVec3};

pub(crate) use search::snap;

use super::record::HitRecord;
use crate::camera::View;
use crate::data::ObjectId;

/// The place where the user pointed. Lengths are in pixel heights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    pub position: DVec2,
    /// How far the user's aim may be off.
    pub error: f64,
    /// The greatest distance at which a vertex or an edge is snapped to.
    pub reach: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Snap {
    pub object: ObjectId,
    /// The position in scene space.
    pub point: DVec3,
    pub feature: Feature,
    /// The aim's error and its reach, as lengths in the scene.
    error: f64,
    reach: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feature {
    /// Other vertices may be too close to tell from this one. `spread` is their greatest distance along each axis.
    Vertex {
        spread: DVec3,
    },
    Edge {
        ends: [DVec3; 2],
    },
    /// The normal is zero if the faces are too small for one to stand for the surface.
    Face {
        normal: DVec3,
    },
}

impl Snap {
    /// Returns the picked point itself, as a point on a face.
    pub fn unsnapped(record: &HitRecord, view: &View, aim: Aim) -> Option<Self> {
        let surface = record.surface?;
        let pixel_size = view.pixel_size_at(surface.point);
        Some(Self {
            object: record.object,
            point: surface.point,
            feature: Feature::Face { normal: surface.normal.unwrap_or_default() },
            error: aim.error * pixel_size,
            reach: aim.reach * pixel_size,
        })
    }

    /// Moves the snap along with its object.
    pub fn shift(&mut self, by: DVec3) {
        self.point += by;
        if let Feature::Edge { ends } = &mut self.feature {
            *ends = ends.map(|end| end + by);
        }
    }
}

/// Two directions count as parallel if the sine of their angle is below this.
const PARALLEL: f64 = 1e-4;

/// The distance between two snapped points, with the uncertainty that the aim leaves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub ends: [Snap; 2],
    /// True if one end was moved to lie straight across from the other. Their places along their edges or faces then no
    /// longer matter.
    is_square: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    /// The approximate uncertainty of the value.
    pub error: f64,
}

impl Reading {
    /// Returns `None` if the two snaps are the same point.
    pub fn between(start: Snap, end: Snap) -> Option<Self> {
        if start.point == end.point {
            return None;
        }
        let moving_the_end = end.across_from(start).map(|end| [start, end]);
        let square = moving_the_end.or_else(|| start.across_from(end).map(|start| [start, end]));
        Some(Self { ends: square.unwrap_or([start, end]), is_square: square.is_some() })
    }

    pub fn length(&self) -> Estimate {
        let Estimate { value, error } = self.along(self.span().normalize());
        // An end that slips sideways lengthens the tape too, if only a little.
        let slip = DVec3::from_array(DVec3::AXES.map(|axis| self.along(axis).error)).max_element();
        Estimate { value, error: error.max(value.hypot(slip) - value) }
    }

    /// Measures along a direction of unit length.
    pub fn along(&self, direction: DVec3) -> Estimate {
        let errors = self.ends.map(|end| match end.feature {
            Feature::Vertex { spread } => spread.dot(direction.abs()),
            _ if self.is_square => 0.0,
            feature => feature.slide(direction).length() * end.error,
        });
        Estimate { value: self.span().dot(direction), error: errors[0].hypot(errors[1]) }
    }

    fn span(&self) -> DVec3 {
        self.ends[1].point - self.ends[0].point
    }
}

impl Snap {
    /// Slides the snap along its edge or face to the place nearest `other`, if the user must have meant that: either
    /// they aimed there, or the two are parallel edges.
    fn across_from(self, other: Self) -> Option<Self> {
        let offset = other.point - self.point;
        let point = self.point + self.feature.slide(offset);
        let is_meant = match (self.feature, other.feature) {
            (Feature::Vertex { .. }, _) => false,
            (Feature::Face { normal }, _) if normal == DVec3::ZERO => false,
            (Feature::Edge { ends: [from, to] }, Feature::Edge { .. }) if (point - from).dot(point - to) <= 0.0 => true,
            _ => point.distance(self.point) <= self.reach,
        };
        let follows = |way: DVec3| self.feature.slide(way).distance(way) < PARALLEL;
        let follows_the_other = DVec3::AXES.into_iter().all(|axis| follows(other.feature.slide(axis)));
        let is_apart = point.distance(other.point) > offset.length() * PARALLEL;
        (is_meant && follows_the_other && is_apart).then_some(Self { point, ..self })
    }
}

impl Feature {
    /// Returns the part of a move that keeps a point on this feature.
    fn slide(self, by: DVec3) -> DVec3 {
        match self {
            Self::Vertex { .. } => DVec3::ZERO,
            Self::Edge { ends: [from, to] } => by.project_onto_normalized((to - from).normalize_or(DVec3::X)),
            Self::Face { normal } => by - normal * by.dot(normal),
        }
    }
}
