//! Triangles, lines and points, stored as a structure of arrays, so that a bare scan pays only for its indices.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3A};
use smart_default::SmartDefault;

use super::materials::MaterialId;
use crate::colour::Rgba;
use crate::memory::LargeVec;

/// Names a node of an asset, or an object of a scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ObjectId(pub u32);

impl ObjectId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A list of primitives that have `N` corners each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Primitives<const N: usize> {
    /// Each corner is an index into the positions.
    pub corners: LargeVec<[u32; N]>,
    /// These are the normals that the file gives. A scene generates the others.
    pub normals: Attribute<[PackedNormal; N]>,
    pub uvs: Attribute<[Vec2; N]>,
    pub second_uvs: Attribute<[Vec2; N]>,
    /// A corner that has no colour holds [`NO_COLOUR`].
    pub colours: Attribute<[Rgba; N]>,
    /// The number of the file's face that each primitive came from, where that differs from the primitive's index.
    pub faces: Attribute<Option<u32>>,
    /// Bit `i` is set if the edge opposite corner `i` was added by triangulation.
    pub diagonals: Attribute<u8>,
    pub runs: Vec<Run>,
}

pub(crate) const NO_COLOUR: Rgba = [0; 4];

/// Keeps a colour's alpha above zero, so that no colour is mistaken for [`NO_COLOUR`].
#[inline]
pub(super) fn stored_colour(colour: Option<Rgba>) -> Rgba {
    match colour {
        Some([red, green, blue, alpha]) => [red, green, blue, alpha.max(1)],
        None => NO_COLOUR,
    }
}

/// A run is a range of consecutive primitives that have one object and one material.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub start: u32,
    pub end: u32,
    /// In a dataset this counts from the node that shows the dataset, so it is 0 unless several nodes share the primitives.
    pub object: ObjectId,
    pub material: MaterialId,
    /// A *twin* is a face in the same place that is turned the other way. If every face of a scene's run has one, this
    /// is the object that holds the twins.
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

    /// Returns the primitives that came from the same face of the file as this one.
    pub fn of_same_face(&self, index: usize) -> Range<usize> {
        let is_of_another = |&other: &usize| self.face_of(other) != self.face_of(index);
        let start = (0..index).rfind(is_of_another).map_or(0, |before| before + 1);
        start..(index..self.len()).find(is_of_another).unwrap_or(self.len())
    }

    /// Gives an object and a material to the primitives in a range, which must begin where the last run ends.
    #[inline(always)]
    pub(super) fn extend_runs(&mut self, range: Range<usize>, object: ObjectId, material: MaterialId) {
        let [start, end] = [range.start as u32, range.end as u32];
        match self.runs.last_mut() {
            Some(run) if run.object == object && run.material == material => run.end = end,
            _ => self.runs.push(Run { start, end, object, material, twin: None }),
        }
    }

    /// Adds another list's primitives, whose vertices now count from `first_vertex` and whose faces from `first_face`.
    pub(super) fn append(&mut self, other: &Self, first_vertex: u32, first_face: u32) {
        let first = self.len();
        let added = self.corners.extend_zeroed(other.len()).as_flattened_mut();
        for (corner, vertex) in added.iter_mut().zip(other.corners.as_flattened()) {
            *corner = first_vertex + vertex;
        }
        self.normals.append(first, &other.normals, [PackedNormal::NONE; N]);
        self.uvs.append(first, &other.uvs, [Vec2::ZERO; N]);
        self.second_uvs.append(first, &other.second_uvs, [Vec2::ZERO; N]);
        self.colours.append(first, &other.colours, [NO_COLOUR; N]);
        self.diagonals.append(first, &other.diagonals, 0);
        if first_face as usize != first || !other.faces.values.is_empty() {
            for index in 0..other.len() {
                self.faces.push(first + index, Some(first_face + other.face_of(index)), None);
            }
        }
        for run in &other.runs {
            self.extend_runs(first + run.start as usize..first + run.end as usize, run.object, run.material);
        }
    }
}

/// An optional value for each primitive. It takes no memory beyond the last primitive that has a value.
#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct Attribute<T> {
    pub values: Vec<T>,
}

impl<T: Copy> Attribute<T> {
    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.values.get(index).copied()
    }

    /// Gives `value` to the newest primitive, which has this index, and `blank` to the earlier ones that had no value.
    pub fn push(&mut self, index: usize, value: T, blank: T) {
        self.values.resize(index, blank);
        self.values.push(value);
    }

    /// Gives another attribute's values to the primitives from `first` on.
    pub(super) fn append(&mut self, first: usize, other: &Self, blank: T) {
        if !other.values.is_empty() {
            self.values.resize(first, blank);
            self.values.extend_from_slice(&other.values);
        }
    }
}

impl<T: Copy + Default, const N: usize> Attribute<[T; N]> {
    /// Returns the values at a primitive's corners, or blanks. A line or a point repeats its first value to make three.
    #[inline]
    pub fn at_three_corners(&self, index: usize) -> [T; 3] {
        let Some(values) = self.values.get(index) else { return [T::default(); 3] };
        std::array::from_fn(|corner| values[corner % N])
    }
}

/// A unit vector in four bytes: three signed fields of ten bits, with x in the lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct PackedNormal(i32);

impl PackedNormal {
    pub const NONE: Self = Self(0);
    /// The width of one component's field.
    pub const BITS: u32 = 10;

    /// Packs a direction of any length. A direction that is zero or not finite gives [`Self::NONE`].
    #[inline]
    pub fn new(direction: impl Into<Vec3A>) -> Self {
        Self::of_unit(direction.into().normalize_or_zero())
    }

    /// Each component from −1 to 1 becomes an integer from −511 to 511, in two's complement.
    #[inline]
    pub fn of_unit(direction: Vec3A) -> Self {
        /// Adding this leaves the rounded integer in a float's low bits, which is quicker than converting it.
        const ROUNDER: f32 = 1.5 * 8_388_608.0;

        let [x, y, z] =
            (direction * 511.0 + ROUNDER).to_array().map(|sum| sum.to_bits() as i32 & ((1 << Self::BITS) - 1));
        Self(x | y << Self::BITS | z << (2 * Self::BITS))
    }

    /// Returns the direction, whose length is about 511, or zero for [`Self::NONE`].
    #[inline]
    pub fn direction(self) -> Vec3A {
        let component =
            |axis: u32| (self.0 << (i32::BITS - (axis + 1) * Self::BITS) >> (i32::BITS - Self::BITS)) as f32;
        Vec3A::new(component(0), component(1), component(2))
    }

    #[inline(always)]
    pub fn is_any_missing([a, b, c]: [Self; 3]) -> bool {
        (a == Self::NONE) | (b == Self::NONE) | (c == Self::NONE)
    }

    pub fn bits(self) -> i32 {
        self.0
    }
}
