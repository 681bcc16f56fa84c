//! The corner of a face as a loader gives it, and how its attributes are stored.

use glam::Vec2;
use rayon::prelude::*;

use crate::colour::Rgba;
use crate::scene::primitives::Attribute;
use crate::scene::{MaterialId, NO_COLOUR, ObjectId, PackedNormal, Primitives, Run};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexId(pub(super) u32);

/// Vertices that were added one after another.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VertexRange {
    pub(super) first: u32,
    pub(super) count: u32,
}

impl VertexRange {
    pub fn len(self) -> usize {
        self.count as usize
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<VertexId> {
        (index < self.len()).then(|| VertexId(self.first + index as u32))
    }

    /// Takes in a vertex, if it is the next. Returns whether it was.
    #[inline]
    pub fn extend(&mut self, VertexId(vertex): VertexId) -> bool {
        if self.count == 0 {
            self.first = vertex;
        }
        let is_next = vertex == self.first + self.count;
        self.count += u32::from(is_next);
        is_next
    }

    #[inline]
    pub(super) fn triangle(self, [a, b, c]: [u32; 3]) -> Option<[u32; 3]> {
        (a.max(b).max(c) < self.count).then(|| [self.first + a, self.first + b, self.first + c])
    }
}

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
        self.extend_run(index, object, material);
    }

    /// Gives the primitives from `first` on an object and a material.
    #[inline(always)]
    pub(super) fn extend_run(&mut self, first: usize, object: ObjectId, material: MaterialId) {
        let end = self.len() as u32;
        match self.runs.last_mut() {
            Some(run) if run.object == object && run.material == material => run.end = end,
            _ => self.runs.push(Run { start: first as u32, end, object, material, twin: None }),
        }
    }

    /// Gives the primitives from `first` on the attributes of their vertices, of which `corners` has one for each.
    pub(super) fn take_attributes(&mut self, first: usize, corners: &[Corner], vertices: VertexRange) {
        let source = VertexAttributes { first, primitives: &self.corners[first..], corners, vertices };
        if corners.iter().any(|corner| corner.normal != PackedNormal::NONE) {
            source.copy(&mut self.normals, |corner| corner.normal);
        }
        if corners.iter().any(|corner| corner.uv.is_some()) {
            source.copy(&mut self.uvs, |corner| stored_uv(corner.uv));
        }
        if corners.iter().any(|corner| corner.second_uv.is_some()) {
            source.copy(&mut self.second_uvs, |corner| stored_uv(corner.second_uv));
        }
        if corners.iter().any(|corner| corner.colour.is_some()) {
            source.copy(&mut self.colours, |corner| corner.stored_colour());
        }
    }
}

/// The corners that some new primitives take their attributes from.
struct VertexAttributes<'a, const N: usize> {
    first: usize,
    primitives: &'a [[u32; N]],
    corners: &'a [Corner],
    vertices: VertexRange,
}

impl<const N: usize> VertexAttributes<'_, N> {
    fn copy<T: Copy + Default + Send>(&self, attribute: &mut Attribute<[T; N]>, value: impl Fn(&Corner) -> T + Sync) {
        const LEAST_PER_TASK: usize = 1 << 14;

        let value_at = |vertex: u32| value(&self.corners[(vertex - self.vertices.first) as usize]);
        attribute.values.resize(self.first, [T::default(); N]);
        attribute
            .values
            .par_extend(self.primitives.par_iter().with_min_len(LEAST_PER_TASK).map(|corners| corners.map(value_at)));
    }
}
