//! Primitive assembly, which joins the vertices of a glTF primitive into triangles, lines or points as its mode says.

use super::accessor::AccessorData;
use super::schema::{self, item};
use super::vertices::Vertices;
use crate::data::{Corner, SurfaceBuilder};
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;

#[derive(Clone, Copy, PartialEq, Eq)]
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
        use PrimitiveMode::*;
        const BY_CODE: [PrimitiveMode; 7] = [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan];
        match primitive.mode {
            Some(code) => item(&BY_CODE, code as usize, "primitive mode").copied(),
            None => Ok(Triangles),
        }
    }
}

/// Adds a primitive's triangles, lines or points. Returns how many were skipped because a vertex was missing or not a
/// number.
pub(super) fn assemble(
    mode: PrimitiveMode,
    vertices: &Vertices,
    indices: Option<AccessorData>,
    builder: &mut SurfaceBuilder,
) -> usize {
    let mut assembler = Assembler { vertices, indices, builder, skipped: 0 };
    assembler.assemble(mode);
    assembler.skipped
}

struct Assembler<'a> {
    vertices: &'a Vertices,
    /// Without indices, the vertices are taken in order.
    indices: Option<AccessorData<'a>>,
    builder: &'a mut SurfaceBuilder,
    skipped: usize,
}

impl Assembler<'_> {
    fn assemble(&mut self, mode: PrimitiveMode) {
        let count = self.indices.as_ref().map_or(self.vertices.count_in_file, |indices| indices.count);
        match mode {
            PrimitiveMode::Points => {
                for i in 0..count {
                    self.point(i);
                }
            }
            PrimitiveMode::Lines => {
                for i in 0..count / 2 {
                    self.line(2 * i, 2 * i + 1);
                }
            }
            PrimitiveMode::LineLoop => {
                for i in 0..count {
                    self.line(i, (i + 1) % count);
                }
            }
            PrimitiveMode::LineStrip => {
                for i in 1..count {
                    self.line(i - 1, i);
                }
            }
            PrimitiveMode::Triangles => {
                for i in self.triangles_in_bulk()..count / 3 {
                    self.triangle(3 * i, 3 * i + 1, 3 * i + 2);
                }
            }
            PrimitiveMode::TriangleStrip => {
                for i in 2..count {
                    // Every other triangle of a strip is wound the other way.
                    if i.is_multiple_of(2) {
                        self.triangle(i - 2, i - 1, i);
                    } else {
                        self.triangle(i - 2, i, i - 1);
                    }
                }
            }
            PrimitiveMode::TriangleFan => {
                for i in 2..count {
                    self.triangle(i - 1, i, 0);
                }
            }
        }
    }

    /// Adds the leading triangles of an ordinary indexed list on all threads, and returns how many it added.
    fn triangles_in_bulk(&mut self) -> usize {
        let Vertices { range, file_indices: None, corners, .. } = self.vertices else { return 0 };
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

    fn point(&mut self, a: usize) {
        match self.corner(a) {
            Some(a) => self.builder.point(a),
            None => self.skipped += 1,
        }
    }

    fn line(&mut self, a: usize, b: usize) {
        match [self.corner(a), self.corner(b)] {
            [Some(a), Some(b)] => self.builder.polyline(&[a, b]),
            _ => self.skipped += 1,
        }
    }

    fn triangle(&mut self, a: usize, b: usize, c: usize) {
        match [self.corner(a), self.corner(b), self.corner(c)] {
            [Some(a), Some(b), Some(c)] => self.builder.face(&[a, b, c]),
            _ => {
                self.builder.skip_faces(1);
                self.skipped += 1;
            }
        }
    }

    /// Returns the vertex that the `i`th index names.
    fn corner(&self, i: usize) -> Option<Corner> {
        self.vertices.corner(self.indices.as_ref().map_or(i, |indices| indices.integer(i)))
    }
}
