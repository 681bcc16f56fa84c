//! From scene space to clip space, and from there to the screen: what happens to every vertex.

use glam::{Vec2, Vec3};

use super::Projection;

/// A point as the eye sees it. Divided by its [`ClipTransform::w`], `x` and `y` are pixels from the picture's middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClipPoint {
    pub x: f32,
    pub y: f32,
    /// Along the view axis.
    pub distance: f32,
}

/// A point on the screen, in pixels from the top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenPoint {
    pub x: f32,
    pub y: f32,
    /// Grows with distance, and changes evenly across a flat surface's image: −1/distance under perspective.
    pub depth: f32,
}

/// The projection in `f32`. The tuned z-buffer repeats these sums in the same order, and so gets the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ClipTransform {
    pub projection: Projection,
    /// Taken away before anything is multiplied, which keeps a close-up precise.
    pub eye: Vec3,
    /// The rows of the matrix that gives a clip point's `x`, `y` and `distance`.
    pub rows: [Vec3; 3],
    /// Makes up for the rounding of `eye`.
    pub remainder: Vec3,
    /// Of the picture, in pixels.
    pub half_size: Vec2,
    pub near: f32,
    pub far: f32,
}

impl ClipTransform {
    #[inline]
    pub fn to_clip(self, point: Vec3) -> ClipPoint {
        let from_eye = point - self.eye;
        let coordinate = |i: usize| {
            let row = self.rows[i];
            row.x * from_eye.x + row.y * from_eye.y + row.z * from_eye.z + self.remainder[i]
        };
        ClipPoint { x: coordinate(0), y: coordinate(1), distance: coordinate(2) }
    }

    #[inline]
    pub fn is_perspective(&self) -> bool {
        self.projection == Projection::Perspective
    }

    /// The homogeneous coordinate, *w*.
    #[inline]
    pub fn w(&self, distance: f32) -> f32 {
        if self.is_perspective() { distance } else { 1.0 }
    }

    #[inline]
    pub fn to_screen(self, point: ClipPoint) -> ScreenPoint {
        let inverse_w = 1.0 / self.w(point.distance);
        let depth = if self.is_perspective() { -inverse_w } else { point.distance };
        ScreenPoint { x: point.x * inverse_w + self.half_size.x, y: point.y * inverse_w + self.half_size.y, depth }
    }

    /// One bit for each plane of the frustum that the point is beyond.
    #[inline]
    pub fn outcode(&self, point: ClipPoint) -> u8 {
        let ClipPoint { x, y, distance } = point;
        let edge = self.half_size * self.w(distance);
        let beyond = [distance < self.near, distance > self.far, x < -edge.x, x > edge.x, y < -edge.y, y > edge.y];
        beyond.iter().fold(0, |code, &is_beyond| code << 1 | u8::from(is_beyond))
    }
}
