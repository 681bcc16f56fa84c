//! What there is to see.
//!
//! A [`Scene`] is one flat mesh with a hierarchy of named objects laid over it. Points live in four spaces:
//!
//! - *file space*, `f64`: the file's own coordinates, in which the [`Camera`](crate::camera::Camera) stands and everything is printed;
//! - *scene space*, `f32`: file space less the scene's origin, so that survey coordinates keep their detail;
//! - *clip space*, [`ClipPoint`](crate::camera::ClipPoint): seen from the eye, before the division by distance;
//! - *screen space*, [`ScreenPoint`](crate::camera::ScreenPoint): pixels across and down, and a depth.

mod builder;
mod material;
#[cfg(feature = "cli")]
mod named_pose;
mod normals;
mod pose;
mod primitives;
mod solid;
mod text;
mod texture;
mod weld;

use glam::{DVec3, Vec3, Vec3A};

pub(crate) use builder::{Builder, Corner, Draft, Smoothing, VertexId};
pub(crate) use material::{Alpha, Finish, Material, MaterialId, Opacity, Sides, TextureMap, VertexColours, Wrap};
#[cfg(feature = "cli")]
pub(crate) use named_pose::{FileSection, Move, NamedPose};
pub(crate) use pose::{Pose, Section};
pub(crate) use primitives::{NO_COLOUR, PackedNormal, Primitive, PrimitiveId, Primitives, Run};
pub(crate) use solid::Measures;
pub(crate) use text::printable;
pub(crate) use texture::{Footprint, Texture};

use crate::geometry::Aabb;

#[derive(Debug)]
pub(crate) struct Scene {
    /// Where scene space's zero lies in file space.
    pub origin: DVec3,
    pub positions: Vec<Vec3>,
    pub triangles: Primitives<3>,
    pub lines: Primitives<2>,
    pub points: Primitives<1>,
    /// A parent comes before its children.
    pub objects: Vec<Object>,
    pub materials: Vec<Material>,
    pub bounds: Aabb,
    /// Which way is up, by the custom of the file's format.
    pub up: DVec3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ObjectId(pub u32);

impl ObjectId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A named node of the hierarchy. Its figures are of its own primitives, without its children's.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: String,
    pub parent: Option<ObjectId>,
    pub bounds: Aabb,
    pub triangles: usize,
    /// Closed, opaque and turned outwards: from outside, none of its back faces can be seen.
    pub is_solid: bool,
}

impl Scene {
    pub fn object(&self, id: ObjectId) -> &Object {
        &self.objects[id.index()]
    }

    pub fn material(&self, id: MaterialId) -> &Material {
        &self.materials[id.0 as usize]
    }

    pub fn object_ids(&self) -> impl DoubleEndedIterator<Item = ObjectId> + Clone + use<> {
        (0..self.objects.len() as u32).map(ObjectId)
    }

    /// The objects that have primitives of their own.
    pub fn drawn_objects(&self) -> impl Iterator<Item = ObjectId> {
        self.object_ids().filter(|&id| !self.object(id).bounds.is_empty())
    }

    /// An object, its parent, and so on outwards.
    pub fn ancestry(&self, id: ObjectId) -> impl Iterator<Item = ObjectId> {
        std::iter::successors(Some(id), |&id| self.object(id).parent)
    }

    /// Whether an object is `head`, or below it.
    pub fn is_within(&self, object: ObjectId, head: ObjectId) -> bool {
        self.ancestry(object).any(|ancestor| ancestor == head)
    }

    /// An object and all that is below it.
    pub fn subtree(&self, head: ObjectId) -> impl Iterator<Item = ObjectId> + Clone {
        self.object_ids().skip(head.index()).filter(move |&id| self.is_within(id, head))
    }

    /// The path to an object, outermost name first.
    pub fn names(&self, id: ObjectId) -> Vec<String> {
        let mut names: Vec<_> = self.ancestry(id).map(|id| self.object(id).name.clone()).collect();
        names.reverse();
        names
    }

    /// The objects that `name` stands for: a path such as `snowman/head`, the end of one, or `#` and a number.
    pub fn objects_named(&self, name: &str) -> Vec<ObjectId> {
        let tail = format!("/{name}");
        let numbered = name.strip_prefix('#').and_then(|number| number.parse().ok()).map(ObjectId);
        let is_named =
            |id| name.ends_with(&self.object(id).name) && format!("/{}", self.names(id).join("/")).ends_with(&tail);
        self.object_ids().filter(|&id| Some(id) == numbered || is_named(id)).collect()
    }

    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.positions[vertex as usize]
    }

    #[inline(always)]
    pub fn positions_of<const N: usize>(&self, corners: [u32; N]) -> [Vec3; N] {
        let mut positions = [Vec3::ZERO; N];
        for (position, vertex) in positions.iter_mut().zip(corners) {
            *position = self.position(vertex);
        }
        positions
    }

    /// Each in a vector register, for the loops that go over every primitive.
    #[inline(always)]
    pub fn aligned_positions_of<const N: usize>(&self, corners: [u32; N]) -> [Vec3A; N] {
        std::array::from_fn(
            #[inline(always)]
            |corner| self.position(corners[corner]).into(),
        )
    }

    #[inline(always)]
    pub fn triangle(&self, index: usize) -> [Vec3; 3] {
        self.positions_of(self.triangles.corners[index])
    }

    /// The edges of a triangle that are edges of the file's face too.
    pub fn edges(&self, index: usize) -> impl Iterator<Item = [Vec3; 2]> {
        let (corners, diagonals) = (self.triangle(index), self.triangles.diagonals.get(index).unwrap_or(0));
        (0..3)
            .filter(move |edge| diagonals >> edge & 1 == 0)
            .map(move |edge| [corners[(edge + 1) % 3], corners[(edge + 2) % 3]])
    }

    #[inline]
    pub fn primitive(&self, id: PrimitiveId) -> Primitive {
        match id.index().checked_sub(self.triangles.len()) {
            None => Primitive::Triangle(id.index()),
            Some(line) if line < self.lines.len() => Primitive::Line(line),
            Some(beyond) => Primitive::Point(beyond - self.lines.len()),
        }
    }

    pub fn run_of(&self, id: PrimitiveId) -> Run {
        match self.primitive(id) {
            Primitive::Triangle(index) => self.triangles.run_of(index),
            Primitive::Line(index) => self.lines.run_of(index),
            Primitive::Point(index) => self.points.run_of(index),
        }
    }

    /// A primitive's number in the file, before triangulation. Faces, lines and points are each counted from 0.
    pub fn face_of(&self, id: PrimitiveId) -> u32 {
        match self.primitive(id) {
            Primitive::Triangle(index) => self.triangles.face_of(index),
            Primitive::Line(index) => self.lines.face_of(index),
            Primitive::Point(index) => self.points.face_of(index),
        }
    }

    pub fn has_translucency(&self) -> bool {
        self.materials.iter().any(|material| material.opacity() == Opacity::Translucent)
    }

    pub fn to_file_space(&self, point: Vec3) -> DVec3 {
        self.origin + point.as_dvec3()
    }

    /// A length to measure moves and margins by. A lone point has no size, and gets 1.
    pub fn radius(&self) -> f64 {
        Some(self.bounds.radius()).filter(|&radius| radius > 0.0).unwrap_or(1.0)
    }
}
