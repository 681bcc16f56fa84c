//! Scan-converts a section's caps, by the winding number of their outlines.
//!
//! Everything that a section keeps lies behind its plane, so from the open side a cap needs no depth test. From the
//! other side, a cap is hidden by its own body.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2};

use super::{Fragment, GeometryStage, sample_point};
use crate::camera::View;
use crate::geometry::{Pixel, Plane};
use crate::partition::{Cap, CrossSection, FillRule};

/// A cross-section, seen from its open side.
pub(crate) struct Caps<'a> {
    pub cross_section: Arc<CrossSection>,
    /// The section's plane, whose front is the open side.
    pub plane: Plane,
    view: &'a View,
}

/// A run of pixels in one row.
pub(crate) struct CapSpan {
    pub y: i32,
    pub columns: Range<i32>,
}

struct Crossing {
    y: i32,
    /// The first pixel to the right of the crossing.
    x: i32,
    /// This is 1 if the edge runs downwards, and −1 if it runs upwards.
    direction: i32,
}

impl<'a> Caps<'a> {
    /// Returns `None` if there is no section, or if the eye is on the side that it keeps.
    pub fn of(stage: &GeometryStage<'a>) -> Option<Self> {
        let plane = stage.pose.section?.plane();
        if stage.view.eye_height(plane) < 0.0 {
            return None;
        }
        Some(Self { cross_section: stage.world.cross_section(stage.pose)?, plane, view: stage.view })
    }

    /// Returns the fragment of the cap that shows at a pixel.
    pub fn fragment_at(&self, pixel: Pixel) -> Option<Fragment> {
        let covers =
            |cap: &&Cap| self.spans(cap, pixel.y..pixel.y + 1).iter().any(|span| span.columns.contains(&pixel.x));
        let cap = self.cross_section.caps.iter().rfind(covers)?;
        Some(self.fragment(cap, pixel))
    }

    pub fn fragment(&self, cap: &Cap, pixel: Pixel) -> Fragment {
        let distance = self.view.ray(pixel.centre()).meets(self.plane);
        let depth = self.view.depth_at(distance.max(self.view.near).min(self.view.far));
        Fragment { depth: depth as f32, primitive: cap.face }
    }

    /// Returns the scene-space point of the plane that shows at a pixel.
    pub fn point_at(&self, pixel: Pixel) -> DVec3 {
        let ray = self.view.ray(pixel.centre());
        ray.at(ray.meets(self.plane))
    }

    /// Returns the spans that a cap covers in these rows.
    pub fn spans(&self, cap: &Cap, rows: Range<i32>) -> Vec<CapSpan> {
        let mut crossings = Vec::new();
        for edge in &cap.edges {
            for ends in self.within_depth_range(edge.ends).windows(2) {
                self.add_crossings([self.project(ends[0]), self.project(ends[1])], &rows, &mut crossings);
            }
        }
        crossings.sort_unstable_by_key(|crossing| (crossing.y, crossing.x));

        let mut spans = Vec::new();
        for row in crossings.chunk_by(|a, b| a.y == b.y) {
            let mut winding_number = 0;
            for pair in row.windows(2) {
                winding_number += pair[0].direction;
                let is_inside = match cap.fill_rule {
                    FillRule::NonZero => winding_number != 0,
                    FillRule::Odd => winding_number % 2 != 0,
                };
                if is_inside && pair[0].x < pair[1].x {
                    spans.push(CapSpan { y: pair[0].y, columns: pair[0].x..pair[1].x });
                }
            }
        }
        spans
    }

    /// Turns an edge into a path. Any part beyond the near or far plane is moved onto that plane, so the loops stay
    /// closed.
    fn within_depth_range(&self, [from, to]: [DVec3; 2]) -> Vec<DVec3> {
        let View { basis, near, far, .. } = *self.view;
        let distance = |point| self.view.distance_to(point);
        let steepest = basis.forward.reject_from_normalized(self.plane.normal);
        let mut fractions = vec![0.0, 1.0];
        for limit in [near, far] {
            let fraction = (limit - distance(from)) / (distance(to) - distance(from));
            if fraction > 0.0 && fraction < 1.0 {
                fractions.push(fraction);
            }
        }
        fractions.sort_by(f64::total_cmp);

        let mut path = Vec::new();
        for point in fractions.into_iter().map(|fraction| from.lerp(to, fraction)) {
            let excess = distance(point).clamp(near, far.max(near)) - distance(point);
            if excess == 0.0 {
                path.push(point);
            } else if steepest.length_squared() > 1e-18 {
                path.push(point + steepest * excess / steepest.length_squared());
            }
        }
        path
    }

    /// Projects in `f64`, because a point that was moved onto the near or far plane may be far outside the picture.
    fn project(&self, point: DVec3) -> DVec2 {
        let View { eye, basis, scale, .. } = *self.view;
        let offset = point - eye;
        let w = if self.view.is_perspective() { offset.dot(basis.forward).max(self.view.near) } else { 1.0 };
        self.view.middle() + dvec2(offset.dot(basis.right), -offset.dot(basis.up)) * scale / w
    }

    fn add_crossings(&self, ends: [DVec2; 2], rows: &Range<i32>, crossings: &mut Vec<Crossing>) {
        // This shift puts the pixels' sample points on whole numbers.
        let [from, to] = ends.map(|end| end - sample_point(Pixel { x: 0, y: 0 }));
        let direction = if to.y > from.y { 1 } else { -1 };
        let first = (from.y.min(to.y).ceil() as i32).max(rows.start);
        let end = (from.y.max(to.y).ceil() as i32).min(rows.end);
        for y in first..end {
            let x = from.x + (to.x - from.x) * (f64::from(y) - from.y) / (to.y - from.y);
            crossings.push(Crossing { y, x: (x.ceil() as i32).clamp(0, self.view.width), direction });
        }
    }
}
