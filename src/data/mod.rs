//! What a file holds, apart from how it is drawn.
//!
//! A reader gives an [`Asset`]: a tree of named nodes, whose instances show [`Dataset`]s. A dataset is geometry in its
//! own coordinates, with fields, which are named [`Array`]s of numbers. Nothing here knows of scenes, cameras or pixels.

mod array;
mod asset;
mod builder;
mod cells;
mod deformation;
mod lattice;
mod materials;
mod points;
mod positions;
mod primitives;
mod surface;
mod text;
mod vertex_table;

pub use array::Association;
pub(crate) use array::{Array, Element, ElementId, Numbers, length_of};
pub(crate) use asset::{Asset, Dataset, FileConventions, Instance, Node};
pub(crate) use builder::{Corner, SurfaceBuilder, VertexId, VertexRange};
pub(crate) use cells::{Attributes, CellList, CellShape, Cells, Ghosts, GridFields, ReferenceCell, polyhedron_faces};
pub(crate) use deformation::{Deformation, Displacement, Joint, JointInfluence, MorphTarget, Skin};
pub(crate) use lattice::{Grid, Lattice, NodeGrid};
pub(crate) use materials::{
    Alpha, Coverage, Filter, Finish, Material, MaterialId, Opacity, Sampler, Sides, Taps, Texture, TextureMap,
    TexturePoints, UvSet, VertexColours, Wrap,
};
pub(crate) use points::{Points, Splat, Splats};
pub(crate) use positions::{LARGEST_COORDINATE, Positions, is_usable};
pub(crate) use primitives::{Attribute, NO_COLOUR, ObjectId, PackedNormal, Primitives, Run};
pub(crate) use surface::{FieldPiece, Smoothing, Surface};
pub(crate) use text::{printable, shell_quoted};
pub(crate) use vertex_table::{VertexTable, position_hash, scramble};
