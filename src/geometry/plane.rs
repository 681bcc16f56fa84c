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

/// Where a point or a polygon lies, as seen from a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// In front, though it may touch the plane.
    Front,
    /// Behind, though it may touch the plane.
    Back,
    /// In the plane.
    On,
    /// Partly on each side.
    Crossing,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }
}

impl Plane {
    /// The plane of a triangle, whose front is the side from which it runs counter-clockwise.
    pub fn through([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let normal = (b - a).cross(c - a).try_normalize()?;
        Some(Self { normal, offset: normal.dot(a) })
    }

    /// The plane on which coordinate number `axis` equals `offset`.
    pub fn across(axis: usize, offset: f64) -> Self {
        Self { normal: DVec3::AXES[axis], offset }
    }

    /// Positive in front, negative behind.
    pub fn height(self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// Places a polygon, taking corners within `thickness` of the plane to be on it.
    pub fn place(self, corners: &[DVec3], thickness: f64) -> Placement {
        let (mut in_front, mut behind) = (false, false);
        for &corner in corners {
            let height = self.height(corner);
            in_front |= height > thickness;
            behind |= height < -thickness;
        }
        match (in_front, behind) {
            (true, true) => Placement::Crossing,
            (true, false) => Placement::Front,
            (false, true) => Placement::Back,
            (false, false) => Placement::On,
        }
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
