//! How large a point is drawn. It has no size of its own, so it gets that which makes its cloud look solid.

use super::View;
use crate::scene::Scene;

/// With more pixels than this for each of its points, a cloud is sparse, and single pixels would be lost.
const SPARSE_CLOUD: usize = 40;
/// How many times over the points could cover the square on the cloud's diagonal. Scattered ones overlap.
const COVERINGS: f64 = 3.0;
/// A point is never much coarser than the pixels of a terminal, which has about so many along a side.
const POINTS_ALONG_A_SIDE: f64 = 100.0;

/// In pixels, for a view with one sample in each.
pub(super) fn point_size(scene: &Scene, view: &View) -> i32 {
    let count = scene.points.len();
    if count == 0 {
        return 1;
    }
    let pixels = view.rect().area();
    let least = if pixels / count > SPARSE_CLOUD { 2 } else { 1 };

    // From within a cloud, most of its points are still some way off.
    let distance = view.eye.distance(scene.bulk.centre().as_dvec3()).max(scene.radius() / 2.0);
    let w = if view.is_perspective() { distance } else { 1.0 };
    let diagonal = 2.0 * scene.radius() * view.scale.y / w;
    let solid = diagonal * (COVERINGS / count as f64).sqrt();
    let most = (pixels as f64).sqrt() / POINTS_ALONG_A_SIDE;
    (solid.round().min(most) as i32).max(least)
}
