//! Interpolates a surface's attributes at its fragments. The alpha test and the shader both use this module.
//!
//! Fragments come as [`Span`]s. A [`Chunk`] takes spans of one material, and lists each of their primitives once. Two
//! steps follow, both eight SIMD lanes wide:
//!
//! 1. *Set-up* finds each primitive's `barycentrics`, and from them its attributes, as `planes` over the screen.
//! 2. *Stages* run on each [`Batch`] of fragments. A stage is one short loop that fills some [`Channel`]s, such as
//!    the `colour`, a texture (`maps`) or the `alpha`. The material chooses the stages, so no fragment branches.

mod alpha;
mod barycentrics;
mod batch;
mod colour;
mod maps;
mod planes;

pub(crate) use alpha::AlphaStage;
pub(crate) use barycentrics::{Barycentrics, SurfaceInput};
pub(crate) use batch::{Batch, Channel, Chunk, Chunker, Span, VectorChannels, sort_by_material};
pub(crate) use colour::{ColourStage, FieldStage, corner_colours, mean_colour};
pub(crate) use maps::MapStage;
pub(crate) use planes::Planes;
