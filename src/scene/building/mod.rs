//! From what a loader reads to a finished scene.
//!
//! A [`Builder`] collects vertices, faces, objects and materials. Finishing it recentres and welds the vertices, finds
//! outliers, and gives a [`Draft`]. Completing that adds the normals that the file lacks, and finds the twin faces and
//! the objects that are solid. It also mends the mipmaps of texture `atlases`.

mod added_cloud;
mod atlases;
mod builder;
mod bulk;
mod coordinates;
mod corner;
mod data;
mod draft;
mod normals;
mod outliers;
mod positions;
mod scene_space;

pub(crate) use added_cloud::AddedCloud;
pub(crate) use builder::{Builder, LARGEST_COORDINATE};
pub(crate) use corner::{Corner, VertexId, VertexRange};
pub(crate) use draft::Draft;
pub(crate) use normals::{CREASE_DEGREES, Smoothing};
pub(crate) use outliers::means_no_data;
