//! Oriented planes. A plane's *front* is the side that its normal points to.

use glam::DVec3;

/// The points `p` for which `normal · p = offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub normal: DVec3,
    pub offset: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Front,
    Back,
}

/// The position of a point or a polygon relative to a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// The shape is in front of the plane, though it may touch it.
    Front,
    /// The shape is behind the plane, though it may touch it.
    Back,
    /// The shape lies in the plane.
    On,
    /// The shape is partly on each side.
    Crossing,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }
}

impl Placement {
    /// Classifies a shape by whether it has a point in front of the plane, and whether it has one behind.
    #[inline]
    pub fn of(in_front: bool, behind: bool) -> Self {
        match (in_front, behind) {
            (true, true) => Self::Crossing,
            (true, false) => Self::Front,
            (false, true) => Self::Back,
            (false, false) => Self::On,
        }
    }
}

impl Plane {
    /// Returns a triangle's plane, or `None` if it has no area. The front is the side from which its corners run
    /// counter-clockwise.
    pub fn through([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let normal = (b - a).cross(c - a).try_normalize()?;
        Some(Self { normal, offset: normal.dot(a) })
    }

    /// Returns the axis-aligned plane on which the coordinate along `axis` equals `offset`.
    pub fn across(axis: usize, offset: f64) -> Self {
        Self { normal: DVec3::AXES[axis], offset }
    }

    /// Returns a point's signed distance from the plane, in units of the normal's length. It is positive in front.
    pub fn height(self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// Classifies a polygon against the plane. A corner within `thickness` of the plane counts as on it.
    pub fn place(self, corners: &[DVec3], thickness: f64) -> Placement {
        let (mut in_front, mut behind) = (false, false);
        for &corner in corners {
            let height = self.height(corner);
            in_front |= height > thickness;
            behind |= height < -thickness;
        }
        Placement::of(in_front, behind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;

    #[test]
    fn a_face_is_front_facing_when_the_eye_is_in_front_of_its_plane() {
        let (eye, point, normal) = (dvec3(2.0, 4.0, 6.0), dvec3(7.0, 8.0, 9.0), dvec3(-2.0, 5.0, -5.0));
        let plane = Plane { normal, offset: normal.dot(point) };
        assert_eq!(normal.dot(point - eye), -5.0);
        assert_eq!(plane.height(eye), 5.0);
        assert_eq!(plane.place(&[eye], 0.0), Placement::Front);
    }

    #[test]
    fn touching_is_not_crossing() {
        let plane = Plane::across(0, 1.0);
        assert_eq!(plane.place(&[DVec3::X, DVec3::ZERO], 1e-9), Placement::Back);
        assert_eq!(plane.place(&[DVec3::X * 2.0, DVec3::ZERO], 1e-9), Placement::Crossing);
        assert_eq!(plane.place(&[DVec3::X, DVec3::ONE], 1e-9), Placement::On);
    }
}
