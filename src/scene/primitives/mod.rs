//! Triangles, lines and points, stored as an array for each attribute, so that a bare scan pays only for its corners.

mod attributes;
mod triangle_tables;

use std::ops::Range;

use glam::Vec2;

use crate::colour::Rgba;
use crate::data::MaterialId;
use crate::memory::LargeVec;
use crate::scene::ObjectId;
use crate::scene::normals::PackedNormal;

/// Names one primitive of a scene. Triangles are numbered first, in file order, then lines, then points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PrimitiveId(pub u32);

impl PrimitiveId {
    /// Stands for the background. It is later than any other.
    pub const NONE: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A primitive's kind, and its number among those of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Triangle(usize),
    Line(usize),
    Point(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PrimitiveKind {
    #[default]
    Triangle,
    Line,
    Point,
}

impl Primitive {
    pub fn index(self) -> usize {
        let (Self::Triangle(index) | Self::Line(index) | Self::Point(index)) = self;
        index
    }

    pub fn kind(self) -> PrimitiveKind {
        match self {
            Self::Triangle(_) => PrimitiveKind::Triangle,
            Self::Line(_) => PrimitiveKind::Line,
            Self::Point(_) => PrimitiveKind::Point,
        }
    }
}

/// Primitives of `N` corners each.
#[derive(Debug, Default)]
pub(crate) struct Primitives<const N: usize> {
    /// Indices into the scene's positions.
    pub corners: LargeVec<[u32; N]>,
    /// Those that the file gives.
    pub normals: Attribute<[PackedNormal; N]>,
    pub uvs: Attribute<[Vec2; N]>,
    pub second_uvs: Attribute<[Vec2; N]>,
    /// [`NO_COLOUR`] where a corner has none.
    pub colours: Attribute<[Rgba; N]>,
    /// The face of the file that each came from, where that differs from its own number.
    pub faces: Attribute<Option<u32>>,
    /// Bit `i` is set if the edge opposite corner `i` was added by triangulation.
    pub diagonals: Attribute<u8>,
    pub runs: Vec<Run>,
}

pub(crate) const NO_COLOUR: Rgba = [0; 4];

/// Consecutive primitives of one object and one material.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub start: u32,
    pub end: u32,
    pub object: ObjectId,
    pub material: MaterialId,
    /// If each of its faces has a twin, in the same place and turned the other way: the object that holds those.
    pub twin: Option<ObjectId>,
}

impl Run {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<const N: usize> Primitives<N> {
    pub fn len(&self) -> usize {
        self.corners.len()
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    pub fn run_of(&self, index: usize) -> Run {
        self.runs[self.runs.partition_point(|run| run.end as usize <= index)]
    }

    pub fn face_of(&self, index: usize) -> u32 {
        self.faces.get(index).flatten().unwrap_or(index as u32)
    }

    /// All that came from the same face of the file as one of them.
    pub fn of_same_face(&self, index: usize) -> Range<usize> {
        let is_of_another = |&other: &usize| self.face_of(other) != self.face_of(index);
        let start = (0..index).rfind(is_of_another).map_or(0, |before| before + 1);
        start..(index..self.len()).find(is_of_another).unwrap_or(self.len())
    }
}

/// A value for each primitive, which most files lack. It takes no room beyond the last primitive that has it.
#[derive(Debug)]
pub(crate) struct Attribute<T> {
    pub values: Vec<T>,
}

impl<T> Default for Attribute<T> {
    fn default() -> Self {
        Self { values: Vec::new() }
    }
}

impl<T: Copy> Attribute<T> {
    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.values.get(index).copied()
    }

    /// Gives `value` to the newest primitive, and `blank` to those before it that had none.
    pub fn append(&mut self, index: usize, value: T, blank: T) {
        self.values.resize(index, blank);
        self.values.push(value);
    }
}

impl<T: Copy + Default, const N: usize> Attribute<[T; N]> {
    /// The values at a primitive's corners, or blanks. A line or a point repeats its first, to make three.
    #[inline]
    pub fn at_three_corners(&self, index: usize) -> [T; 3] {
        let Some(values) = self.values.get(index) else { return [T::default(); 3] };
        std::array::from_fn(|corner| values[corner % N])
    }
}
