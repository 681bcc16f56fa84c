//! Ray casting (Appel, 1968). For each pixel, follow a ray from the eye and find the first thing that it meets.
//!
//! The ray goes down the bounding hierarchy, into the nearest box first, and skips every box that begins beyond an
//! opaque hit. Nothing is projected, clipped or rasterised: the near and far planes only limit the ray.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::target::{Layer, RenderTarget};
use crate::geometry::{Pixel, Ray, RayIntersector};
use crate::partition::{Contents, Subtree};
use crate::raster::{Fragment, GeometryStage, sample_point};
use crate::scene::{Opacity, PrimitiveId};
use crate::visibility::trace::Event;

/// Hits this fraction of their distance apart may round to one depth, and then the earlier in the file must win.
const TIE: f64 = 1e-6;

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    let mut caster = RayCaster { stage, stack: Vec::new(), hits: Vec::new() };
    for pixel in target.rect().pixels() {
        if target.is_cancelled() {
            return;
        }
        caster.cast(pixel, target);
    }
}

/// It keeps its two lists from one ray to the next.
struct RayCaster<'a> {
    stage: &'a GeometryStage<'a>,
    /// The boxes that the ray enters and has yet to look into, with the nearest on top.
    stack: Vec<EnteredBox>,
    hits: Vec<Layer>,
}

struct EnteredBox {
    subtree: Subtree,
    distance: f64,
}

impl RayCaster<'_> {
    fn cast(&mut self, pixel: Pixel, target: &mut RenderTarget) {
        let stage = self.stage;
        let hierarchy = &stage.world.triangles;
        let mut ray = PrimaryRay::through(pixel, stage);
        let mut boxes = 0;
        let mut triangles = 0;

        self.hits.clear();
        for subtree in hierarchy.roots(stage.pose) {
            self.stack.push(EnteredBox { subtree, distance: stage.view.near });
        }
        while let Some(EnteredBox { subtree, distance }) = self.stack.pop() {
            if distance > *ray.range.end() {
                continue;
            }
            match hierarchy.contents(subtree, stage.pose) {
                Contents::Boxes(children) => {
                    let below = self.stack.len();
                    for (bounds, subtree) in children {
                        boxes += 1;
                        if let Some(distance) = ray.intersector.enters(bounds, &ray.range) {
                            self.stack.push(EnteredBox { subtree, distance });
                        }
                    }
                    self.stack[below..].sort_unstable_by(|a, b| b.distance.total_cmp(&a.distance));
                }
                Contents::Primitives(primitives) => {
                    for (primitive, corners) in primitives {
                        triangles += 1;
                        let Some(hit) = ray.intersect(primitive, corners.map(DVec3::from), stage) else { continue };
                        if hit.layer.opacity == Opacity::Opaque {
                            ray.end_at(hit.distance);
                        }
                        self.hits.push(hit.layer);
                    }
                }
                Contents::Nothing => {}
            }
        }

        target.record(Event::DepthsCompared { times: self.hits.len().saturating_sub(1) });
        target.paint_nearest(pixel, &mut self.hits);
        let first_hit = self.hits.first().map(|hit| hit.fragment);
        target.record(Event::RayCast { pixel, boxes, triangles, first_hit });
    }
}

/// The ray from the eye through a pixel. Its parameter is the distance along the view axis.
struct PrimaryRay {
    ray: Ray,
    intersector: RayIntersector,
    /// From the near plane to the far one, or to the nearest opaque hit so far.
    range: RangeInclusive<f64>,
}

struct RayHit {
    distance: f64,
    layer: Layer,
}

impl PrimaryRay {
    fn through(pixel: Pixel, stage: &GeometryStage) -> Self {
        let ray = stage.view.ray(sample_point(pixel));
        Self { ray, intersector: RayIntersector::new(ray), range: stage.view.near..=stage.view.far }
    }

    fn end_at(&mut self, distance: f64) {
        let end = (distance + distance.abs() * TIE).min(*self.range.end());
        self.range = *self.range.start()..=end;
    }

    /// None if it misses the triangle, or meets it where it is not drawn.
    #[inline]
    fn intersect(&self, primitive: PrimitiveId, corners: [DVec3; 3], stage: &GeometryStage) -> Option<RayHit> {
        let hit = self.intersector.hits(corners)?;
        if !self.range.contains(&hit.t) {
            return None;
        }
        let point = self.ray.at(hit.t).as_vec3();
        if stage.pose.section.is_some_and(|section| section.height(point) < 0.0) {
            return None;
        }
        let triangle = stage.triangle(primitive.index())?;
        if stage.culls_side(&triangle, hit.side) || stage.frozen_rejection(&triangle).is_some() {
            return None;
        }
        let fragment = Fragment { depth: stage.view.depth_at(hit.t) as f32, primitive };
        Some(RayHit { distance: hit.t, layer: Layer { fragment, opacity: triangle.state.opacity } })
    }
}

/// Whether a pixel's ray hits a triangle, whatever is in front of it.
#[cfg(feature = "cli")]
pub(in crate::visibility) fn ray_hits(
    stage: &GeometryStage,
    pixel: Pixel,
    triangle: &crate::raster::PosedTriangle,
) -> bool {
    let corners = triangle.corners.map(DVec3::from);
    PrimaryRay::through(pixel, stage).intersect(triangle.primitive, corners, stage).is_some()
}
