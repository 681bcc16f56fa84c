//! The BVH's interior nodes, each of which holds the boxes and the normal cones of eight children.
//!
//! A frame of a large model spends more time waiting for memory than computing. So the boxes and cones are quantised to
//! bytes, on a grid over the node's own box, and a node fits in two cache lines. All rounding is outwards. See Ylitie,
//! Karras and Laine, "Efficient Incoherent Ray Traversal on GPUs Through Compressed Wide BVHs" (2017).

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use glam::{Vec3, Vec3A};

use crate::geometry::Aabb;
use crate::simd::{Floats, Ids, LANES, Lanes, Mask, Vectors};

/// A bound on the relative error of converting a coordinate to the grid and back.
const ROUNDING: f32 = 6e-7;
const AXIS_UNIT: f32 = 127.0;
const SINE_UNIT: f32 = 200.0;
/// A bound on how much quantising a cone's axis can change its dot product with a unit vector.
const AXIS_ERROR: f32 = 1.0 / AXIS_UNIT;

/// A reference to a node of the BVH: its kind, and its index among the nodes of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Part(u32),
    Interior(u32),
    Leaf(u32),
}

impl Link {
    /// Makes the link to a leaf that is not stored. The index encodes the leaf's primitives, of which there are at most
    /// eight.
    pub(super) fn to_leaf_of(primitives: Range<u32>) -> Self {
        Self::Leaf(primitives.start * LANES as u32 + primitives.len() as u32 - 1)
    }

    pub(super) fn primitives_of_leaf(index: u32) -> Range<u32> {
        let first = index / LANES as u32;
        first..first + index % LANES as u32 + 1
    }
}

const PART: u32 = 1;
const INTERIOR: u32 = 2;
const LEAF: u32 = 3;

/// Packs a link into 32 bits, with its kind in the lowest two.
fn pack(link: Link) -> u32 {
    match link {
        Link::Part(index) => index << 2 | PART,
        Link::Interior(index) => index << 2 | INTERIOR,
        Link::Leaf(index) => index << 2 | LEAF,
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct InteriorNode {
    /// The least corner of the grid, whose cells are cubes of side `step`.
    origin: Vec3,
    step: f32,
    low: [Lanes<u8>; 3],
    high: [Lanes<u8>; 3],
    cone_axis: [Lanes<i8>; 3],
    cone_sine: Lanes<u8>,
    /// The packed links. An unused lane holds zero.
    children: Lanes<u32>,
}

/// The bounding boxes of a node's eight children.
pub(crate) struct Boxes<S: Simd> {
    pub centre: Vectors<S>,
    /// Half of each box's size.
    pub extent: Vectors<S>,
}

/// The normal cones of a node's eight children. Each contains the normals of all the triangles in one child.
pub(crate) struct Cones<S: Simd> {
    pub axis: Vectors<S>,
    /// The sine of each cone's half angle. It is more than 1 if the normals spread too widely for the cone to cull.
    pub sine: Floats<S>,
}

/// The links to a node's eight children.
pub(crate) struct Children<S: Simd> {
    pub indices: Ids<S>,
    pub are_interiors: Mask<S>,
    pub are_leaves: Mask<S>,
}

/// One child of an interior node, before it is quantised.
pub(super) struct Child {
    pub link: Link,
    pub bounds: Aabb,
    pub cone_axis: Vec3,
    pub cone_sine: f32,
}

impl InteriorNode {
    /// Makes a node of up to eight children, all of which lie within `bounds`.
    #[inline]
    pub(super) fn new(bounds: Aabb, children: impl Iterator<Item = Child>) -> Self {
        let margin = bounds.magnitude() * ROUNDING;
        let grid = bounds.grown(margin);
        let step = (grid.size().max_element() / 254.0).max(f32::MIN_POSITIVE);
        let mut interior = Self { origin: grid.min, step, ..Self::zeroed() };
        for (lane, child) in (0..LANES).zip(children) {
            let low = (Vec3A::from(child.bounds.min - grid.min) - margin) / step;
            let high = (Vec3A::from(child.bounds.max - grid.min) + margin) / step;
            for axis in 0..3 {
                interior.low[axis][lane] = low[axis] as u8;
                interior.high[axis][lane] = (high[axis] + 1.0) as u8;
                let component = child.cone_axis[axis];
                interior.cone_axis[axis][lane] = (component * AXIS_UNIT + 0.5_f32.copysign(component)) as i8;
            }
            interior.cone_sine[lane] = ((child.cone_sine + AXIS_ERROR) * SINE_UNIT + 1.0) as u8;
            interior.children[lane] = pack(child.link);
        }
        interior
    }

    #[inline(always)]
    pub fn boxes<S: Simd>(&self, simd: S) -> Boxes<S> {
        let low = widen_vectors(simd, &self.low);
        let high = widen_vectors(simd, &self.high);
        let half_step = Floats::splat(simd, self.step / 2.0);
        Boxes { centre: ((low + high) * half_step).plus(self.origin), extent: (high - low) * half_step }
    }

    #[inline(always)]
    pub fn cones<S: Simd>(&self, simd: S) -> Cones<S> {
        Cones {
            axis: widen_vectors(simd, &self.cone_axis) * Floats::splat(simd, AXIS_UNIT.recip()),
            sine: widen(simd, &self.cone_sine) * SINE_UNIT.recip(),
        }
    }

    #[inline(always)]
    pub fn children<S: Simd>(&self, simd: S) -> Children<S> {
        let bits = Ids::load_array_ref(simd, &self.children);
        Children {
            indices: bits >> 2,
            are_interiors: (bits & 3).simd_eq(INTERIOR),
            are_leaves: (bits & 3).simd_eq(LEAF),
        }
    }

    /// Returns a bit mask of the lanes that hold a child.
    #[inline(always)]
    pub fn lanes_in_use<S: Simd>(&self, simd: S) -> u8 {
        Ids::load_array_ref(simd, &self.children).simd_ne(0).to_bitmask() as u8
    }

    /// Returns the indices of the lanes that hold a child.
    #[inline]
    pub fn lanes(&self) -> Range<usize> {
        0..self.children.iter().filter(|&&child| child != 0).count()
    }

    #[inline]
    pub fn bounds(&self, lane: usize) -> Aabb {
        let corner = |[x, y, z]: &[Lanes<u8>; 3]| {
            Vec3::new(x[lane].into(), y[lane].into(), z[lane].into()) * self.step + self.origin
        };
        Aabb { min: corner(&self.low), max: corner(&self.high) }
    }

    #[inline]
    pub fn child(&self, lane: usize) -> Link {
        let bits = self.children[lane];
        match bits & 3 {
            PART => Link::Part(bits >> 2),
            INTERIOR => Link::Interior(bits >> 2),
            _ => Link::Leaf(bits >> 2),
        }
    }
}

#[inline(always)]
fn widen_vectors<S: Simd, T: Copy + Into<f32>>(simd: S, [x, y, z]: &[Lanes<T>; 3]) -> Vectors<S> {
    Vectors { x: widen(simd, x), y: widen(simd, y), z: widen(simd, z) }
}

#[inline(always)]
fn widen<S: Simd, T: Copy + Into<f32>>(simd: S, bytes: &Lanes<T>) -> Floats<S> {
    let mut floats = [0.0; LANES];
    for lane in 0..LANES {
        floats[lane] = bytes[lane].into();
    }
    Floats::load_array(simd, floats)
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::fixtures::seeded(256))]

        #[test]
        fn a_stored_box_holds_the_true_one_and_little_more_at_any_scale_and_place(
            corners in prop::collection::vec([[-1.0_f32..1.0, -1.0..1.0, -1.0..1.0], [0.0..1.0, 0.0..1.0, 0.0..0.001]], 1..=LANES),
            scale in -15..15,
            distance in prop::sample::select(&[0.0, 30.0, 1e6][..]),
        ) {
            let place = |point: Vec3| (point + distance) * 10_f32.powi(scale);
            let boxes: Vec<_> = corners.iter().map(|&[low, size]| Aabb::around([place(low.into()), place(Vec3::from(low) + Vec3::from(size))])).collect();
            let whole = boxes.iter().copied().fold(Aabb::EMPTY, Aabb::union);
            let children = boxes.iter().map(|&bounds| Child { link: Link::Part(0), bounds, cone_axis: Vec3::X, cone_sine: 0.0 });
            let interior = InteriorNode::new(whole, children);
            prop_assert_eq!(interior.lanes(), 0..boxes.len());
            let slack = whole.size().max_element() / 200.0 + whole.max.abs().max(whole.min.abs()).max_element() * 2e-6;
            for (lane, &bounds) in boxes.iter().enumerate() {
                prop_assert!(interior.bounds(lane).encloses(bounds) && bounds.grown(slack).encloses(interior.bounds(lane)));
            }
        }
    }
}
