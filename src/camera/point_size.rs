//! How large a point is drawn. It has no size of its own, so it gets that which makes its cloud look solid.

use super::grid::PixelGrid;
use crate::scene::Scene;

/// With more pixels than this for each of its points, a cloud is sparse, and single pixels would be lost.
const SPARSE_CLOUD: usize = 40;
/// How many times over the points could cover the square on the cloud's diagonal. Scattered ones overlap.
const COVERINGS: f64 = 3.0;
/// A point is never much coarser than the pixels of a terminal, which has about so many along a side.
const POINTS_ALONG_A_SIDE: f64 = 100.0;

/// In pixels. `scale` is how many of those there are to a unit, where the cloud is.
pub(super) fn point_size(scene: &Scene, grid: PixelGrid, scale: f64) -> i32 {
    let count = scene.points.len() - scene.outliers.points;
    if count == 0 {
        return 1;
    }
    let pixels = grid.rect.area();
    let least = if pixels / count > SPARSE_CLOUD { 2 } else { 1 };

    let diagonal = 2.0 * scene.radius() * scale;
    let solid = diagonal * (COVERINGS / count as f64).sqrt();
    let most = (pixels as f64).sqrt() / POINTS_ALONG_A_SIDE;
    (solid.round().min(most) as i32).max(least).max(grid.line_width)
}
