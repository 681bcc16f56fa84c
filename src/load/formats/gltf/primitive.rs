//! Primitive assembly, which joins the vertices of a glTF primitive into triangles, lines or points as its mode says.

use super::accessor::AccessorData;
use super::schema;
use super::vertices::Vertices;
use crate::data::SurfaceBuilder;
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;

/// The modes are in the order of their codes.
#[derive(Clone, Copy, strum::FromRepr)]
#[repr(u32)]
pub(super) enum PrimitiveMode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

impl PrimitiveMode {
    pub fn of(primitive: &schema::Primitive) -> Result<Self, Fault> {
        let code = primitive.mode.unwrap_or(Self::Triangles as u32);
        Self::from_repr(code).ok_or_else(|| Fault::damaged(format_args!("there is no primitive mode {code}")))
    }
}

pub(super) struct Assembler<'a> {
    pub vertices: Vertices,
    /// Without indices, the vertices are taken in order.
    pub indices: Option<AccessorData<'a>>,
    pub builder: &'a mut SurfaceBuilder,
}

impl Assembler<'_> {
    /// Adds a primitive's triangles, lines or points. Returns how many were skipped because a vertex was missing or not
    /// a number.
    pub fn assemble(mut self, mode: PrimitiveMode) -> usize {
        let count = self.indices.as_ref().map_or(self.vertices.count_in_file, |indices| indices.count);
        match mode {
            PrimitiveMode::Points => self.add((0..count).map(|i| [i])),
            PrimitiveMode::Lines => self.add((0..count / 2).map(|i| [2 * i, 2 * i + 1])),
            PrimitiveMode::LineLoop => self.add((0..count).map(|i| [i, (i + 1) % count])),
            PrimitiveMode::LineStrip => self.add((1..count).map(|i| [i - 1, i])),
            PrimitiveMode::Triangles => {
                let added = self.triangles_in_bulk();
                self.add((added..count / 3).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]))
            }
            // Every other triangle of a strip is wound the other way.
            PrimitiveMode::TriangleStrip => {
                self.add((2..count).map(|i| if i.is_multiple_of(2) { [i - 2, i - 1, i] } else { [i - 2, i, i - 1] }))
            }
            PrimitiveMode::TriangleFan => self.add((2..count).map(|i| [i - 1, i, 0])),
        }
    }

    /// Adds the leading triangles of an ordinary indexed list on all threads, and returns how many it added.
    fn triangles_in_bulk(&mut self) -> usize {
        let Vertices { range, file_indices: None, corners, .. } = &self.vertices else { return 0 };
        match self.indices.as_ref().and_then(AccessorData::packed_scalars) {
            Some((bytes, Scalar::U16)) => {
                let indices = |record: &[[u8; 2]; 3]| Some(record.map(|index| u16::from_le_bytes(index).into()));
                self.builder.indexed_triangles(bytes.as_chunks().0.as_chunks().0, indices, *range, corners)
            }
            Some((bytes, Scalar::U32)) => {
                let indices = |record: &[[u8; 4]; 3]| Some(record.map(u32::from_le_bytes));
                self.builder.indexed_triangles(bytes.as_chunks().0.as_chunks().0, indices, *range, corners)
            }
            _ => 0,
        }
    }

    /// Adds points, lines or triangles, whose corners are given as places in the list of indices. Returns how many were
    /// skipped.
    fn add<const N: usize>(self, primitives: impl Iterator<Item = [usize; N]>) -> usize {
        let corner = |i: usize| self.vertices.corner(self.indices.as_ref().map_or(i, |indices| indices.integer(i)));
        let mut skipped = 0;
        for places in primitives {
            match places.map(corner)[..] {
                [Some(a)] => self.builder.point(a),
                [Some(a), Some(b)] => self.builder.polyline(&[a, b]),
                [Some(a), Some(b), Some(c)] => self.builder.face(&[a, b, c]),
                _ => {
                    self.builder.skip_faces(u32::from(N == 3));
                    skipped += 1;
                }
            }
        }
        skipped
    }
}
