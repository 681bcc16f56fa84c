//! The four ways to pick, which do not always agree: by the ID buffer, by ray casting, by bounding rectangles, and by
//! clipping to a region.

use std::collections::{BTreeMap, HashSet};

use glam::{DVec2, DVec3};

use super::record::HitRecord;
use crate::camera::{ScreenPoint, View};
use crate::geometry::{Aabb, Pixel, PixelRect, Polygon};
use crate::raster::{DrawState, Fragment, GeometryStage, SNAP_MARGIN, Stroke, line_samples, widen};
use crate::scene::{Primitive, PrimitiveId};
use crate::visibility::{VisibilityBuffer, passes_alpha_test};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum PickMethod {
    /// Reads the visibility buffer, and finds exactly what shows.
    #[default]
    Id,
    /// Follows the pixel's ray, and also finds what is hidden behind.
    Ray,
    /// Tests each object's screen rectangle, which is cheap and gives false hits.
    Bounds,
    /// Clips to a small rectangle, as OpenGL's select mode does.
    Region,
}

/// Returns the hits at a pixel, nearest first. A miss by up to `slop` pixels still counts.
pub(crate) fn pick(
    method: PickMethod,
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    pixel: Pixel,
    slop: i32,
) -> Vec<HitRecord> {
    let region = PixelRect::around(pixel, slop).intersection(stage.view.rect());
    let mut records = match method {
        PickMethod::Id => Vec::from_iter(pick_by_id(stage, buffer, pixel, slop)),
        PickMethod::Ray => pick_by_ray(stage, buffer, nearest_covered(buffer, pixel, slop).unwrap_or(pixel)),
        PickMethod::Bounds => pick_by_bounds(stage, region),
        PickMethod::Region => pick_by_region(stage, region),
    };
    records.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    records
}

/// Picks by reading the visibility (ID) buffer, which gives exactly what shows. A miss by up to `slop` pixels still
/// counts.
pub(crate) fn pick_by_id(
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    pixel: Pixel,
    slop: i32,
) -> Option<HitRecord> {
    let pixel = nearest_covered(buffer, pixel, slop)?;
    if let Some(record) = HitRecord::of_cap(stage, pixel) {
        return Some(record);
    }
    let stored = buffer.front(pixel)?;
    let depth = depth_of_face(stage, stored.primitive, pixel).unwrap_or(stored.depth);
    Some(HitRecord::of_fragment(stage, pixel, Fragment { depth, ..stored }))
}

/// Computes a face's depth again, because the buffer may hold it in only a few bits.
fn depth_of_face(stage: &GeometryStage, primitive: PrimitiveId, pixel: Pixel) -> Option<f32> {
    let Primitive::Triangle(index) = stage.scene().primitive(primitive) else { return None };
    let triangle = stage.triangle(index)?;
    if let Some(piece) = stage.covering(&triangle, pixel) {
        return Some(piece.depth.at(pixel));
    }
    // The ray caster also hits a face whose edge the pixel's centre only grazes.
    let areas = stage.view.ray(pixel.centre()).barycentric_areas(triangle.corners.map(DVec3::from));
    let distances = triangle.corners.map(|corner| f64::from(stage.view.transform.to_clip(corner).distance));
    Some(stage.view.depth_at(within_triangle(areas).dot(distances.into())) as f32)
}

/// Returns barycentrics in proportion to these areas, clamped to the triangle.
fn within_triangle(areas: DVec3) -> DVec3 {
    let whole = areas.element_sum();
    let fractions = if whole == 0.0 { DVec3::X } else { areas / whole };
    let of_b = fractions.y.clamp(0.0, 1.0);
    let of_c = fractions.z.max(0.0).min(1.0 - of_b);
    DVec3::new(1.0 - of_b - of_c, of_b, of_c)
}

/// Returns the pixel itself if it is covered, or else the closest covered pixel within `slop`.
fn nearest_covered(buffer: &VisibilityBuffer, pixel: Pixel, slop: i32) -> Option<Pixel> {
    let region = PixelRect::around(pixel, slop).intersection(buffer.rect());
    let covered = region.pixels().filter(|&other| buffer.front(other).is_some());
    covered.min_by_key(|other| (other.x - pixel.x).pow(2) + (other.y - pixel.y).pow(2))
}

/// Picks by ray casting, which also finds hidden objects. Returns the nearest hit on each object.
fn pick_by_ray(stage: &GeometryStage, buffer: &VisibilityBuffer, pixel: Pixel) -> Vec<HitRecord> {
    let mut records = Vec::from_iter(HitRecord::of_cap(stage, pixel));
    // A pass draws no surface for the ray to hit, so the fragment that it stored stands for its object.
    let scene = stage.scene();
    let of_a_pass = buffer.front(pixel).filter(|front| scene.is_drawn_by_pass(scene.run_of(front.primitive).object));
    let fragments = of_a_pass.into_iter().chain(fragments_at(stage, pixel));
    records.extend(fragments.map(|fragment| HitRecord::of_fragment(stage, pixel, fragment)));
    let mut seen = HashSet::new();
    records.retain(|record| seen.insert(record.object));
    records
}

/// Returns every fragment on a pixel's ray, hidden or not, from near to far.
///
/// The ray only chooses the BVH's boxes to look in. The fill rule decides whether a primitive is hit, so the first hit
/// is always what the picture shows.
pub(crate) fn fragments_at(stage: &GeometryStage, pixel: Pixel) -> Vec<Fragment> {
    let (scene, view) = (stage.scene(), stage.view);
    let has_only_faces = scene.lines.is_empty() && scene.points.is_empty();
    let margin = if has_only_faces { SNAP_MARGIN } else { 1.0 + f64::from(view.point_size) };
    let ray = view.ray(pixel.centre());
    let is_entered = |bounds| ray.enters(grown_by_pixels(bounds, margin, view), view.near);

    let mut fragments = Vec::new();
    stage.world.primitives_within(stage.pose, is_entered, |primitive| {
        if let Some(fragment) = fragment_of(primitive, pixel, stage)
            && passes_alpha_test(stage, pixel, primitive)
        {
            fragments.push(fragment);
        }
    });
    fragments.sort_by(Fragment::near_to_far);
    fragments
}

/// Grows a box so that its image is larger by at least `margin` pixels on each side.
pub(super) fn grown_by_pixels(bounds: Aabb, margin: f64, view: &View) -> Aabb {
    let to_centre = (bounds.centre().as_dvec3() - view.eye).abs().element_sum();
    let most_distance = to_centre + f64::from(bounds.size().element_sum());
    let most_w = if view.is_perspective() { most_distance } else { 1.0 };
    let pixel_size = most_w / view.scale.min_element();
    let rounding = most_distance * 1e-6;
    bounds.grown((pixel_size * margin + rounding) as f32)
}

fn fragment_of(primitive: PrimitiveId, pixel: Pixel, stage: &GeometryStage) -> Option<Fragment> {
    let scene = stage.scene();
    let (ends, stroke) = match scene.primitive(primitive) {
        Primitive::Triangle(index) => return Some(stage.covering(&stage.triangle(index)?, pixel)?.fragment(pixel)),
        Primitive::Line(index) => (scene.line(index), Stroke::for_lines(stage)),
        Primitive::Point(index) => ([scene.point(index); 2], Stroke::for_points(stage)),
    };
    let offset = stage.pose.offset(scene.run_of(primitive).object);
    let mut samples = line_samples(stage, ends.map(|end| end + offset))?;
    let covering = samples.find(|&sample| stroke.pixels_at(sample).contains(pixel))?;
    Some(Fragment { depth: covering.depth, primitive })
}

/// Picks by each object's bounding rectangle on the screen, which is cheap but gives false hits.
fn pick_by_bounds(stage: &GeometryStage, region: PixelRect) -> Vec<HitRecord> {
    let GeometryStage { pose, view, .. } = stage;
    let mut records = Vec::new();
    for object in stage.scene().drawn_objects().filter(|&object| pose.shows(object)) {
        let bounds = pose.bounds_of(stage.scene(), object);
        let Some(pixels) = view.pixels_under(bounds, 0.5) else { continue };
        if !pixels.intersection(region).is_empty() {
            let distance = view.nearest_distance(bounds).max(view.near);
            records.push(HitRecord { object, distance, surface: None, window_depths: None });
        }
    }
    records
}

/// The margin is just over half a pixel, so that every box that reaches into the region at all is searched.
const REGION_MARGIN: f64 = 0.51;

/// The nearest and farthest points that clipping leaves of one object.
struct DepthRange {
    nearest: ScreenPoint,
    nearest_primitive: PrimitiveId,
    farthest: f32,
}

/// Picks as OpenGL's selection mode did: the frustum is shrunk to a small rectangle around the cursor, and everything
/// is clipped to it without being drawn. Each object of which anything is left gets a *hit record*.
fn pick_by_region(stage: &GeometryStage, region: PixelRect) -> Vec<HitRecord> {
    let touches_region = |bounds| {
        let pixels = stage.view.pixels_under(bounds, REGION_MARGIN);
        pixels.is_some_and(|pixels| !pixels.intersection(region).is_empty())
    };
    let mut ranges = BTreeMap::new();
    stage.world.primitives_within(stage.pose, touches_region, |primitive| {
        let object = stage.scene().run_of(primitive).object;
        let outline = part_within(region, primitive, stage);
        if outline.is_empty() || is_all_holes(&outline, region, primitive, stage) {
            return;
        }
        for corner in outline {
            let first = DepthRange { nearest: corner, nearest_primitive: primitive, farthest: corner.depth };
            ranges.entry(object).or_insert(first).include(corner, primitive);
        }
    });
    ranges.into_values().map(|range| range.hit_record(stage)).collect()
}

fn part_within(region: PixelRect, primitive: PrimitiveId, stage: &GeometryStage) -> Polygon<ScreenPoint> {
    let scene = stage.scene();
    let offset = stage.pose.offset(scene.run_of(primitive).object);
    match scene.primitive(primitive) {
        Primitive::Triangle(index) => {
            // A solid's back faces are culled only to save time, and here they count.
            let cull = stage.meant_cull(scene.triangles.run_of(index));
            let triangle = stage.posed(index, DrawState { offset, cull, ..DrawState::PLAIN });
            if stage.is_culled(&triangle) { Polygon::new() } else { stage.visible_part(&triangle.corners, region) }
        }
        Primitive::Line(index) => stage.visible_part(&scene.line(index).map(|end| end + offset), region),
        Primitive::Point(index) => stage.visible_part(&[scene.point(index) + offset], region),
    }
}

/// Returns true if a cut-out has a hole at every pixel of the region that its outline reaches.
fn is_all_holes(outline: &[ScreenPoint], region: PixelRect, primitive: PrimitiveId, stage: &GeometryStage) -> bool {
    let corners = outline.iter().map(|&corner| widen(corner).truncate());
    let low = corners.clone().fold(DVec2::MAX, DVec2::min);
    let high = corners.fold(DVec2::MIN, DVec2::max);
    let reached = PixelRect::of_centres_between(low - REGION_MARGIN, high + REGION_MARGIN).intersection(region);
    !reached.pixels().any(|pixel| passes_alpha_test(stage, pixel, primitive))
}

impl DepthRange {
    fn include(&mut self, corner: ScreenPoint, primitive: PrimitiveId) {
        self.farthest = self.farthest.max(corner.depth);
        if corner.depth < self.nearest.depth {
            self.nearest = corner;
            self.nearest_primitive = primitive;
        }
    }

    fn hit_record(self, stage: &GeometryStage) -> HitRecord {
        let view = stage.view;
        let distance = view.distance_at(self.nearest.depth);
        let point = view.ray(widen(self.nearest).truncate()).at(distance);
        let window_depths = [self.nearest.depth, self.farthest].map(|depth| scaled_window_depth(depth, view));
        let record = HitRecord::at(stage, self.nearest_primitive, point, distance);
        HitRecord { window_depths: Some(window_depths), ..record }
    }
}

fn scaled_window_depth(depth: f32, view: &View) -> u32 {
    (view.window_depth(view.distance_at(depth)) * f64::from(u32::MAX)).round() as u32
}
