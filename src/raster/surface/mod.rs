//! What a surface is like at its fragments. The alpha test and the shader both start from here.
//!
//! Fragments come as [`Span`]s. A [`Chunk`] takes some spans of one material, and lists their primitives once each.
//! Then there are two steps, both eight wide:
//!
//! 1. *Set-up*, for each primitive: its `barycentrics`, and from those its attributes, as `planes` over the screen.
//! 2. *Stages*, for each [`Batch`] of fragments. A stage is one short loop that fills some [`Channel`]s, such as the
//!    `colour`, a texture (`maps`) or the `alpha`. The material chooses the stages, and no fragment has to.

mod alpha;
mod barycentrics;
mod batch;
mod chunk;
mod colour;
mod field;
mod maps;
mod planes;
mod span;

pub(crate) use alpha::AlphaStage;
pub(crate) use barycentrics::{Barycentrics, SurfaceInput};
pub(crate) use batch::{Batch, Channel, VectorChannels};
pub(crate) use chunk::{Chunk, Chunker};
pub(crate) use colour::{ColourStage, mean_colour};
pub(crate) use field::FieldStage;
pub(crate) use maps::MapStage;
pub(crate) use planes::Planes;
pub(crate) use span::{Span, sort_by_material};
