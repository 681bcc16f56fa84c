//! The fragment shader's stages. Each is a short loop over a batch of fragments.

pub(super) mod cues;
pub(super) mod edges;
pub(super) mod light;
pub(super) mod normals;
