//! Finds the pixels at which two hidden-surface methods show different things.

use super::buffer::VisibilityBuffer;
use super::methods::Method;
use crate::geometry::{Pixel, edges_of, nearest_on_segment};
use crate::raster::{DepthPlane, Fragment, GeometryStage, PosedTriangle, SNAP_MARGIN, widen};
use crate::scene::Primitive;

/// Two depths count as equal if they differ by less than this fraction of their size.
const SAME_DEPTH: f32 = 2e-5;

/// Returns the pixels at which two buffers disagree. Unless both methods snap corners to the same subpixels, a pixel
/// that is too close to call counts as agreeing.
pub(crate) fn disagreements(stage: &GeometryStage, drawn: [(Method, &VisibilityBuffer); 2]) -> Vec<Pixel> {
    let both_snap = drawn.iter().all(|(method, _)| method.snaps());
    let agree = |pixel| {
        let fronts = drawn.map(|(_, buffer)| buffer.front(pixel));
        are_alike(stage, pixel, fronts) || (!both_snap && is_too_close_to_call(stage, pixel, fronts))
    };
    stage.view.rect().pixels().filter(|&pixel| !agree(pixel)).collect()
}

/// Returns true if both fragments are of one primitive, or of two surfaces at the same depth. It compares the surfaces'
/// true depths, not the ones that a buffer has rounded.
fn are_alike(stage: &GeometryStage, pixel: Pixel, fronts: [Option<Fragment>; 2]) -> bool {
    let own_depth = |fragment: Fragment| {
        let plane = triangle_of(fragment, stage).and_then(|triangle| covering_plane(stage, pixel, &triangle));
        plane.map_or(fragment.depth, |plane| plane.at(pixel))
    };
    match fronts {
        [Some(one), Some(other)] if one.primitive == other.primitive => true,
        [Some(one), Some(other)] => {
            let [one, other] = [one, other].map(own_depth);
            (one - other).abs() <= one.abs() * SAME_DEPTH
        }
        [None, None] => true,
        _ => false,
    }
}

/// Returns true if a pixel's centre is so near an edge of either triangle, or the line where the two intersect, that
/// snapping could change what it shows.
pub(super) fn is_too_close_to_call(stage: &GeometryStage, pixel: Pixel, fronts: [Option<Fragment>; 2]) -> bool {
    let triangles = fronts.map(|front| triangle_of(front?, stage));
    if triangles.iter().flatten().any(|triangle| snapping_matters(stage, pixel, triangle)) {
        return true;
    }
    match triangles.map(|triangle| covering_plane(stage, pixel, &triangle?)) {
        [Some(one), Some(other)] => meet_near(pixel, one, other),
        _ => false,
    }
}

fn triangle_of(fragment: Fragment, stage: &GeometryStage) -> Option<PosedTriangle> {
    match stage.scene().primitive(fragment.primitive) {
        Primitive::Triangle(index) => stage.triangle(index),
        Primitive::Line(_) | Primitive::Point(_) => None,
    }
}

/// Returns true if a pixel's centre is so near a triangle's edge that snapping the corners may move the edge across it.
pub(super) fn snapping_matters(stage: &GeometryStage, pixel: Pixel, triangle: &PosedTriangle) -> bool {
    let centre = pixel.centre().extend(0.0);
    let outline = stage.visible_part(&triangle.corners, stage.view.rect());
    let mut edges = edges_of(&outline).map(|ends| ends.map(|end| widen(end).with_z(0.0)));
    edges.any(|ends| nearest_on_segment(centre, ends).distance(centre) <= SNAP_MARGIN)
}

/// Returns the triangle's depth plane, if the snapped triangle covers the pixel.
fn covering_plane(stage: &GeometryStage, pixel: Pixel, triangle: &PosedTriangle) -> Option<DepthPlane> {
    Some(stage.covering(triangle, pixel)?.depth)
}

fn meet_near(pixel: Pixel, one: DepthPlane, other: DepthPlane) -> bool {
    let gap = (one.at(pixel) - other.at(pixel)).abs();
    let closing_per_pixel = (one.per_x - other.per_x).hypot(one.per_y - other.per_y);
    gap <= one.at(pixel).abs() * SAME_DEPTH + closing_per_pixel * SNAP_MARGIN as f32
}
