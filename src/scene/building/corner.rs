//! The corner of a face as a loader gives it, and how its attributes are stored.

use glam::Vec2;

use crate::colour::Rgba;
use crate::scene::{MaterialId, NO_COLOUR, ObjectId, PackedNormal, Primitives, Run};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexId(pub(super) u32);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Corner {
    pub vertex: VertexId,
    pub normal: PackedNormal,
    pub uv: Option<Vec2>,
    pub second_uv: Option<Vec2>,
    pub colour: Option<Rgba>,
}

impl From<VertexId> for Corner {
    fn from(vertex: VertexId) -> Self {
        Self { vertex, ..Self::default() }
    }
}

#[inline]
fn stored_uv(uv: Option<Vec2>) -> Vec2 {
    match uv {
        Some(uv) if uv.is_finite() => uv,
        _ => Vec2::ZERO,
    }
}

impl Corner {
    /// Alpha is kept above zero, so that no colour is mistaken for [`NO_COLOUR`].
    #[inline]
    fn stored_colour(self) -> Rgba {
        match self.colour {
            Some([red, green, blue, alpha]) => [red, green, blue, alpha.max(1)],
            None => NO_COLOUR,
        }
    }
}

impl<const N: usize> Primitives<N> {
    pub(super) fn vertices_of(&self, object: ObjectId) -> impl Iterator<Item = VertexId> {
        let runs = self.runs.iter().filter(move |run| run.object == object);
        runs.flat_map(|run| self.corners[run.range()].as_flattened()).map(|&vertex| VertexId(vertex))
    }

    /// Adds a primitive, with only those attributes that one of its corners has.
    #[inline(always)]
    pub(super) fn push(&mut self, corners: [Corner; N], face: u32, object: ObjectId, material: MaterialId) {
        let index = self.len();
        self.corners.push(std::array::from_fn(|i| corners[i].vertex.0));
        if corners.iter().any(|corner| corner.normal != PackedNormal::NONE) {
            self.normals.append(index, corners.map(|corner| corner.normal), [PackedNormal::NONE; N]);
        }
        if corners.iter().any(|corner| corner.uv.is_some()) {
            self.uvs.append(index, corners.map(|corner| stored_uv(corner.uv)), [Vec2::ZERO; N]);
        }
        if corners.iter().any(|corner| corner.second_uv.is_some()) {
            self.second_uvs.append(index, corners.map(|corner| stored_uv(corner.second_uv)), [Vec2::ZERO; N]);
        }
        if corners.iter().any(|corner| corner.colour.is_some()) {
            self.colours.append(index, corners.map(Corner::stored_colour), [NO_COLOUR; N]);
        }
        if face as usize != index {
            self.faces.append(index, Some(face), None);
        }
        match self.runs.last_mut() {
            Some(run) if run.object == object && run.material == material => run.end += 1,
            _ => self.runs.push(Run { start: index as u32, end: index as u32 + 1, object, material, twin: None }),
        }
    }
}
