//! What is found by comparing the pixels of a whole visibility buffer, before any of it is shaded.

mod creases;
mod density;
mod occlusion;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub(crate) use creases::CreaseMap;
pub(crate) use density::edge_density;
pub(crate) use occlusion::OcclusionMap;
