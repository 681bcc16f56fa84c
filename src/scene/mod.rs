//! What a frame draws. The `evaluate` module makes it from what the files hold.
//!
//! A [`Scene`] is one flat mesh with a tree of named objects laid over it. Its points live in two spaces:
//!
//! - *file space*, `f64`: the file's own coordinates, in which the camera stands and everything is printed;
//! - *scene space*, `f32`: file space less the scene's origin, so that survey coordinates keep their detail.
//!
//! The `camera` module takes them on from there, to clip space and to the screen.

mod fields;
mod normals;
mod objects;
mod pose;
mod primitives;
mod splats;
mod style;
mod volume;

pub use fields::{Colormap, FieldChoice};
pub(crate) use fields::{
    Colouring, CornerValues, Field, FieldName, Fields, Spread, Stencil, Summary, ValueRange, Variable,
};
use glam::{DVec3, Vec3};
pub(crate) use normals::{GeneratedNormals, IndexSet};
pub(crate) use objects::{Layer, LayerId, Object};
pub use pose::NamedPose;
pub(crate) use pose::{FileSection, Move, Pose, Section};
pub(crate) use primitives::{Primitive, PrimitiveId, PrimitiveKind};
pub(crate) use splats::{PassKind, SplatCloud};
pub(crate) use style::Styles;
pub(crate) use volume::{Slice, Volume};

use crate::data::{Material, MaterialId, ObjectId, Opacity, Primitives, Run};
use crate::geometry::Aabb;
use crate::memory::LargeVec;

/// Faces that meet at more than this angle, in degrees, have a crease between them.
pub(crate) const CREASE_DEGREES: f32 = 35.0;

#[derive(Debug)]
pub(crate) struct Scene {
    /// The point of file space at which scene space has its zero.
    pub origin: DVec3,
    pub positions: LargeVec<Vec3>,
    pub triangles: Primitives<3>,
    /// The normals of the triangles to which the file gave none.
    pub generated_normals: GeneratedNormals,
    pub lines: Primitives<2>,
    pub points: Primitives<1>,
    /// A parent comes before its children.
    pub objects: Vec<Object>,
    pub layers: Vec<Layer>,
    pub materials: Vec<Material>,
    pub fields: Fields,
    pub volumes: Vec<Volume>,
    pub splat_clouds: Vec<SplatCloud>,
    pub bounds: Aabb,
    /// The *bulk* is the bounds without the far outliers.
    pub bulk: Aabb,
    /// The median of the points, if the scene is a scan that thins out with distance. That point is near the scanner.
    pub core: Option<Vec3>,
    pub outliers: Outliers,
    /// The least and the greatest coordinates in file space, which no rounding has touched.
    pub file_bounds: [DVec3; 2],
    /// How finely the file can place a vertex near the origin. It is zero unless all the file's coordinates are `f32`s.
    pub file_precision: f64,
    /// The up direction, as the file states it or by the convention of its format.
    pub up: DVec3,
}

/// A scan of a site is at most this thick, as a fraction of its width. An object is thicker.
pub(crate) const FLAT_SITE_THICKNESS: f64 = 1.0 / 3.0;

/// The number of primitives of each kind that reach beyond a scene's bulk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outliers {
    pub triangles: usize,
    pub lines: usize,
    pub points: usize,
}

impl Scene {
    pub fn object(&self, id: ObjectId) -> &Object {
        &self.objects[id.index()]
    }

    pub fn material(&self, id: MaterialId) -> &Material {
        &self.materials[id.0 as usize]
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

    pub fn line(&self, index: usize) -> [Vec3; 2] {
        self.positions_of(self.lines.corners[index])
    }

    pub fn point(&self, index: usize) -> Vec3 {
        self.position(self.points.corners[index][0])
    }

    #[inline(always)]
    pub fn triangle(&self, index: usize) -> [Vec3; 3] {
        self.positions_of(self.triangles.corners[index])
    }

    /// Returns a triangle's edges, without the diagonals that triangulation added.
    pub fn edges(&self, index: usize) -> impl Iterator<Item = [Vec3; 2]> {
        let corners = self.triangle(index);
        let diagonals = self.triangles.diagonals.get(index).unwrap_or(0);
        let of_the_face = (0..3).filter(move |edge| diagonals & (1 << edge) == 0);
        of_the_face.map(move |edge| [corners[(edge + 1) % 3], corners[(edge + 2) % 3]])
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

    /// Returns a primitive's number in the file, before triangulation. Faces, lines and points are each counted from 0.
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

    pub fn has_outliers(&self) -> bool {
        self.bulk != self.bounds
    }

    /// Returns the radius of the bulk, as a length to measure moves and margins by. A lone point has no size, and gets
    /// 1.
    pub fn radius(&self) -> f64 {
        let radius = self.bulk.radius();
        if radius > 0.0 { radius } else { 1.0 }
    }
}
