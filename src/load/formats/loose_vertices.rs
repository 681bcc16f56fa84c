//! Vertices that no face uses. A mesh often has some left over, which nobody means to see. But a few faces, such as
//! the markers of a scan's cameras, must not hide the cloud that they stand in.

const FEWEST_IN_A_CLOUD: usize = 100;
/// Beyond this, two vertices in three are loose even if no two faces share one.
const VERTICES_PER_CORNER: usize = 3;

/// Whether a file's faces have too few corners for it to be a mesh.
pub(super) fn is_mostly_a_cloud(vertices: usize, corners: usize) -> bool {
    vertices >= FEWEST_IN_A_CLOUD && vertices > corners * VERTICES_PER_CORNER
}
