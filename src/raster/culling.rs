//! Back-face culling and frustum culling, which drop a triangle before it is rasterised.

use glam::{DVec3, Vec3};

use crate::camera::View;
use crate::data::Opacity;
use crate::geometry::{Plane, Side};
use crate::scene::PrimitiveId;

/// Chooses which faces are dropped before drawing. A face's front is the side from which its corners run
/// counter-clockwise.
///
/// ```
/// use hither::{Cull, Renderer};
///
/// let shows_the_inside = Renderer::new().with_cull(Cull::Front);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Cull {
    /// Drops back faces where the file asks for it, or where it cannot change the picture.
    #[default]
    Auto,
    /// Drops no face.
    None,
    /// Drops the faces that are turned away from the eye.
    Back,
    /// Drops the faces that are turned towards the eye.
    Front,
    /// Drops every face.
    Both,
}

/// The reason why a triangle is not drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rejection {
    /// The triangle is outside the frustum, or is cut away by the section.
    OutsideFrustum,
    /// The triangle is culled for the way it faces.
    Culled,
    /// The triangle covers no pixel's centre.
    BetweenPixels,
}

/// The state that all primitives of one run are drawn with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DrawState {
    pub offset: Vec3,
    pub opacity: Opacity,
    /// This is never [`Cull::Auto`].
    pub cull: Cull,
}

impl DrawState {
    pub const PLAIN: Self = Self { offset: Vec3::ZERO, opacity: Opacity::Opaque, cull: Cull::None };

    #[inline]
    pub fn culls(self, facing: Side) -> bool {
        match self.cull {
            Cull::Auto | Cull::None => false,
            Cull::Back => facing == Side::Back,
            Cull::Front => facing == Side::Front,
            Cull::Both => true,
        }
    }
}

/// A triangle of the scene, moved by its object's offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PosedTriangle {
    pub primitive: PrimitiveId,
    pub corners: [Vec3; 3],
    pub state: DrawState,
}

impl PosedTriangle {
    /// Returns the reason why a view drops the triangle, if it does.
    pub(super) fn rejection_by(&self, view: &View) -> Option<Rejection> {
        let [a, b, c] = self.corners.map(|corner| view.transform.outcode(view.transform.to_clip(corner)));
        if a & b & c != 0 {
            return Some(Rejection::OutsideFrustum);
        }
        let has_area = Plane::through(self.corners.map(DVec3::from)).is_some();
        if has_area && self.state.culls(self.side_seen_by(view)) { Some(Rejection::Culled) } else { None }
    }

    /// Returns the side that faces the eye: the back, if the eye is behind the triangle's plane.
    #[inline]
    pub(super) fn side_seen_by(&self, view: &View) -> Side {
        let [a, b, c] = self.corners.map(DVec3::from);
        // Only the sign matters, so the normal may have any length.
        let normal = (b - a).cross(c - a);
        let plane = Plane { normal, offset: normal.dot(a) };
        if view.eye_height(plane) > 0.0 { Side::Front } else { Side::Back }
    }
}
