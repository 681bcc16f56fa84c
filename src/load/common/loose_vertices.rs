//! Vertices that no face uses. A mesh often has some left over, which nobody means to see, and a part may keep all
//! those of the whole that it was cut from. But a few faces, such as the markers of a scan's cameras, must not hide the
//! cloud that they stand in.

use crate::data::{Corner, SurfaceBuilder};
use crate::load::source::Source;

const FEWEST_IN_A_CLOUD: usize = 100;
const LEAST_VERTICES_PER_CORNER: usize = 30;

/// Returns true if a file's faces have too few corners for it to be a mesh.
pub(in crate::load) fn is_mostly_a_cloud(vertices: usize, corners: usize) -> bool {
    vertices >= FEWEST_IN_A_CLOUD && vertices > corners * LEAST_VERTICES_PER_CORNER
}

/// Warns that a mesh's unused vertices are not shown, unless they are few.
pub(in crate::load) fn warn_if_many_are_loose(vertices: usize, corners: usize, source: &mut Source) {
    let loose = vertices.saturating_sub(corners);
    if loose >= FEWEST_IN_A_CLOUD {
        source.warn(format_args!("left out {loose} or more vertices that nothing uses"));
    }
}

/// Shows the vertices that no face or line uses as points, unless they are only left over from making a mesh. All faces
/// and lines must be in the builder already. `vertices` has `None` for an unusable vertex.
pub(in crate::load) fn add_loose_points(
    vertices: impl ExactSizeIterator<Item = Option<Corner>>,
    builder: &mut SurfaceBuilder,
    source: &mut Source,
) {
    let corners = 3 * builder.triangle_count();
    if corners > 0 && !is_mostly_a_cloud(vertices.len(), corners) {
        return warn_if_many_are_loose(vertices.len(), corners, source);
    }
    let joined = builder.joined_vertices();
    for corner in vertices.flatten().filter(|corner| !joined.contains(&corner.vertex)) {
        builder.point(corner);
    }
}
