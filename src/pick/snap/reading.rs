//! The distance between two snapped points, and how much of it the aim leaves in doubt.

use glam::DVec3;

use super::{Feature, Snap};

/// Directions whose sine is below this are parallel, but for rounding.
const PARALLEL: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub ends: [Snap; 2],
    /// Whether one end has been moved to be straight across from the other. It then matters no more where along their
    /// edges or faces the two lie.
    is_square: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    /// About how far off it may be.
    pub error: f64,
}

impl Reading {
    /// None if they are one point.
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

    /// `direction` is of unit length.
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
    /// The place on its edge or face that is nearest another point, if that is what the user must have meant: it is
    /// where they aimed, or the two are parallel edges.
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
    /// As much of a move as a point can make without leaving it.
    fn slide(self, by: DVec3) -> DVec3 {
        match self {
            Self::Vertex { .. } => DVec3::ZERO,
            Self::Edge { ends: [from, to] } => by.project_onto_normalized((to - from).normalize_or(DVec3::X)),
            Self::Face { normal } => by - normal * by.dot(normal),
        }
    }
}
