//! Primitive assembly: the vertices of one glTF primitive, joined as its mode says.

use super::accessor::AccessorData;
use super::buffers::GltfFile;
use super::document::schema::{self, item};
use super::textures::UvSets;
use super::vertices::{VertexAttributes, VertexTransform};
use crate::load::error::Fault;
use crate::scene::{Builder, Corner, Smoothing};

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

/// Returns how many triangles, lines or points were left out because a vertex was missing or not a number.
pub(super) fn add(
    primitive: &schema::Primitive,
    transform: &VertexTransform,
    uv_sets: UvSets,
    file: &GltfFile,
    builder: &mut Builder,
) -> Result<usize, Fault> {
    let mode = PrimitiveMode::of(primitive)?;
    let indices = file.optional_accessor(primitive.indices)?;
    let attributes = VertexAttributes::of(primitive, transform, uv_sets, file)?;
    let vertices = attributes.add_all(builder);
    builder.smoothing = if attributes.has_normals() { Smoothing::ByAngle } else { Smoothing::Flat };
    let is_mirrored = transform.to_world.determinant() < 0.0;
    let mut assembler = Assembler { vertices, indices, is_mirrored, builder, skipped: 0 };
    assembler.assemble(mode);
    Ok(assembler.skipped)
}

struct Assembler<'a> {
    /// None for one whose position is not usable.
    vertices: Vec<Option<Corner>>,
    /// Without indices, the vertices are taken in order.
    indices: Option<AccessorData<'a>>,
    is_mirrored: bool,
    builder: &'a mut Builder,
    skipped: usize,
}

impl Assembler<'_> {
    fn assemble(&mut self, mode: PrimitiveMode) {
        let count = self.indices.as_ref().map_or(self.vertices.len(), |indices| indices.count);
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
                for i in 0..count / 3 {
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
            // A mirror turns counter-clockwise into clockwise, so it is turned back.
            [Some(a), Some(b), Some(c)] if self.is_mirrored => self.builder.face(&[a, c, b]),
            [Some(a), Some(b), Some(c)] => self.builder.face(&[a, b, c]),
            _ => {
                self.builder.skip_faces(1);
                self.skipped += 1;
            }
        }
    }

    /// The vertex that the `i`th index names.
    fn corner(&self, i: usize) -> Option<Corner> {
        let vertex = match &self.indices {
            Some(indices) => {
                let [index] = indices.get(i);
                index as usize
            }
            None => i,
        };
        *self.vertices.get(vertex)?
    }
}
