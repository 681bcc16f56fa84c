//! How normals are stored.

mod generated;
mod index_set;
mod packed;

pub(crate) use generated::GeneratedNormals;
pub(super) use index_set::IndexSet;
pub(crate) use packed::PackedNormal;
