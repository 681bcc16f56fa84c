//! Collects what the loaders read.

use std::collections::HashSet;

use glam::DVec3;
use smallvec::SmallVec;

use super::coordinates::summarise_coordinates;
use super::corner::{Corner, VertexId};
use super::draft::Draft;
use super::normals::Smoothing;
use super::outliers::{MedianBall, NoData, mark_outliers, sample_vertices};
use super::positions::Positions;
use super::scene_space::{choose_origin, harmful_rounding};
use crate::geometry::{Aabb, triangulate};
use crate::memory::LargeVec;
use crate::scene::normals::GeneratedNormals;
use crate::scene::primitives::Attribute;
use crate::scene::topology::{OneRing, PositionHash, VertexTable, one_rings, weld};
use crate::scene::{
    Fields, LayerId, Material, MaterialId, Object, ObjectId, Outliers, Primitives, Scene, SplatCloud, Spread, Volume,
    printable,
};

/// Beyond this, the square of a length is more than an `f32` holds.
pub(crate) const LARGEST_COORDINATE: f64 = 1e18;

pub(crate) struct Builder {
    /// In file space.
    pub(super) positions: Positions,
    pub(super) shared_vertices: VertexTable,
    pub(super) triangles: Primitives<3>,
    lines: Primitives<2>,
    pub(super) points: Primitives<1>,
    triangle_smoothing: Attribute<Smoothing>,
    pub(super) faces_read: u32,
    pub(super) lines_read: u32,
    objects: Vec<Object>,
    materials: Vec<Material>,
    pub(super) fields: Fields,
    pub(super) volumes: Vec<Volume>,
    pub(super) splat_clouds: Vec<SplatCloud>,
    /// What the next primitives belong to.
    pub object: ObjectId,
    pub layer: LayerId,
    pub material: MaterialId,
    pub smoothing: Smoothing,
    /// The scene's unit in millimetres, once a file has named one. Later files that name another are scaled to it.
    pub unit: Option<f64>,
}

impl Builder {
    pub fn new() -> Self {
        Self {
            positions: Positions::Narrow(LargeVec::default()),
            shared_vertices: VertexTable::default(),
            triangles: Primitives::default(),
            lines: Primitives::default(),
            points: Primitives::default(),
            triangle_smoothing: Attribute::default(),
            faces_read: 0,
            lines_read: 0,
            objects: Vec::new(),
            materials: vec![Material::default()],
            fields: Fields::default(),
            volumes: Vec::new(),
            splat_clouds: Vec::new(),
            object: ObjectId(0),
            layer: LayerId(0),
            material: MaterialId::DEFAULT,
            smoothing: Smoothing::ByAngle,
            unit: None,
        }
    }

    pub fn primitive_count(&self) -> usize {
        self.triangles.len() + self.lines.len() + self.points.len()
    }

    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    pub fn triangles_of(&self, object: ObjectId) -> usize {
        self.triangles.runs.iter().filter(|run| run.object == object).map(|run| run.range().len()).sum()
    }

    /// Those of its faces and its lines.
    pub fn vertices_used_by(&self, object: ObjectId) -> HashSet<VertexId> {
        self.triangles.vertices_of(object).chain(self.lines.vertices_of(object)).collect()
    }

    /// Adds an object, to which the next primitives belong.
    pub fn begin_object(&mut self, name: &str, parent: Option<ObjectId>) -> ObjectId {
        self.object = ObjectId(self.objects.len() as u32);
        self.objects.push(Object {
            name: printable(name),
            aliases: Vec::new(),
            parent,
            layer: self.layer,
            bounds: Aabb::EMPTY,
            triangles: 0,
            is_solid: false,
            has_negative_volume: false,
        });
        self.object
    }

    pub fn mark_negative_volume(&mut self, object: ObjectId) {
        self.objects[object.index()].has_negative_volume = true;
    }

    pub fn add_alias(&mut self, object: ObjectId, alias: &str) {
        self.objects[object.index()].aliases.push(printable(alias));
    }

    pub fn add_material(&mut self, material: Material) -> MaterialId {
        self.materials.push(Material { name: printable(&material.name), ..material });
        MaterialId(self.materials.len() as u32 - 1)
    }

    pub fn materials_mut(&mut self) -> &mut [Material] {
        &mut self.materials
    }

    pub fn has_texture_coordinates(&self) -> bool {
        !self.triangles.uvs.values.is_empty()
    }

    pub fn can_hold(position: DVec3) -> bool {
        position.abs().cmplt(DVec3::splat(LARGEST_COORDINATE)).all()
    }

    /// None if the position is not a usable number.
    #[inline]
    pub fn vertex(&mut self, position: DVec3) -> Option<VertexId> {
        if !Self::can_hold(position) {
            return None;
        }
        self.positions.push(position);
        Some(VertexId(self.positions.len() as u32 - 1))
    }

    /// For a format that spells out every corner: a position that comes again takes no more room.
    #[inline]
    pub fn shared_vertex(&mut self, position: DVec3) -> Option<VertexId> {
        if !Self::can_hold(position) {
            return None;
        }
        Some(self.share(position, position.into()))
    }

    #[inline]
    pub(super) fn share(&mut self, position: DVec3, hash: PositionHash) -> VertexId {
        let new = self.positions.len() as u32;
        let original = self.shared_vertices.original(new, hash, |known| self.positions.get(known as usize) == position);
        if original == new {
            self.positions.push(position);
        }
        VertexId(original)
    }

    /// Adds a face of three corners that have nothing but a position, which is all of a scan.
    #[inline]
    pub fn plain_triangle(&mut self, [a, b, c]: [VertexId; 3]) {
        self.triangle([a.into(), b.into(), c.into()]);
        self.faces_read += 1;
    }

    /// Adds a face of three or more corners.
    pub fn face(&mut self, corners: &[Corner]) {
        if let &[a, b, c] = corners {
            self.triangle([a, b, c]);
        } else {
            self.polygon(corners);
        }
        self.faces_read += 1;
    }

    /// Counts faces that could not be read, so that the later ones keep their numbers.
    pub fn skip_faces(&mut self, count: u32) {
        self.faces_read += count;
    }

    pub fn skip_lines(&mut self, count: u32) {
        self.lines_read += count;
    }

    pub fn polyline(&mut self, corners: &[Corner]) {
        for ends in corners.windows(2) {
            self.lines.push([ends[0], ends[1]], self.lines_read, self.object, self.material);
        }
        self.lines_read += 1;
    }

    pub fn point(&mut self, corner: Corner) {
        let number = self.points.len() as u32;
        self.points.push([corner], number, self.object, self.material);
    }

    #[inline(always)]
    fn triangle(&mut self, corners: [Corner; 3]) {
        self.note_smoothing(self.triangles.len());
        self.triangles.push(corners, self.faces_read, self.object, self.material);
    }

    #[inline(always)]
    pub(super) fn note_smoothing(&mut self, triangle: usize) {
        if self.smoothing != Smoothing::ByAngle {
            self.triangle_smoothing.append(triangle, self.smoothing, Smoothing::ByAngle);
        }
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let outline: SmallVec<[_; 8]> =
            corners.iter().map(|corner| self.positions.get(corner.vertex.0 as usize)).collect();
        for triangle in triangulate(&outline) {
            self.triangles.diagonals.append(self.triangles.len(), diagonals(triangle, corners.len()), 0);
            self.triangle(triangle.map(|i| corners[i]));
        }
    }

    /// Moves the vertices to scene space, and welds them.
    pub fn finish(mut self, up: DVec3) -> Draft {
        let rings = self.one_rings();
        let file_bounds = self.positions.bounds(&rings);
        let mut sample = sample_vertices(&self.triangles, &self.lines, &self.points);
        let no_data = NoData::of(
            file_bounds[0],
            sample.iter().map(|&vertex| self.positions.get(vertex)),
            self.triangles.is_empty(),
        );
        sample.retain(|&vertex| !no_data.is_some_and(|no_data| no_data.marks(self.positions.get(vertex))));
        let most = MedianBall::of(sample.iter().map(|&vertex| self.positions.get(vertex)));
        let origin = choose_origin(most);
        let rounding = harmful_rounding(&sample, &self.positions, origin);
        let file_precision = self.positions.precision_at(origin);
        let positions = self.positions.into_scene_space(origin);
        // Welding needs memory of its own.
        drop(self.shared_vertices);
        let unwelded = self.fields.has_any_on_vertices().then(|| self.triangles.corners.clone());
        weld(&mut self.triangles.corners, &positions, &rings);
        self.fields.unwelded = unwelded.filter(|unwelded| **unwelded != *self.triangles.corners);
        drop(rings);

        let Self { triangles, lines, points, objects, materials, fields, volumes, splat_clouds, .. } = self;
        let scene = Scene {
            origin,
            positions,
            triangles,
            generated_normals: GeneratedNormals::default(),
            lines,
            points,
            objects,
            materials,
            fields,
            volumes,
            splat_clouds,
            bounds: Aabb::EMPTY,
            bulk: Aabb::EMPTY,
            core: None,
            outliers: Outliers::default(),
            file_bounds,
            file_precision,
            up,
        };
        let mut draft = Draft::new(scene, self.triangle_smoothing, rounding);
        mark_outliers(&mut draft.scene, MedianBall { centre: most.centre - origin, ..most }, no_data, &sample);
        let coordinates = summarise_coordinates(&draft.scene, &sample);
        let spread = if draft.scene.triangles.is_empty() { Spread::Noisy } else { Spread::Smooth };
        draft.scene.fields.finish(coordinates, spread);
        draft
    }

    /// One for each vertex. Those of lines and points have no ring, but count as used.
    fn one_rings(&self) -> LargeVec<OneRing> {
        let mut rings = one_rings(&self.triangles.corners, self.positions.len());
        for &vertex in self.lines.corners.as_flattened() {
            rings[vertex as usize].mark_used();
        }
        for &[vertex] in self.points.corners.iter() {
            rings[vertex as usize].mark_used();
        }
        rings
    }
}

/// For a triangle of a face's corners, sets bit `i` if the edge opposite corner `i` is no edge of the face.
fn diagonals(triangle: [usize; 3], corners_of_face: usize) -> u8 {
    let mut bits = 0;
    for i in 0..3 {
        let from = triangle[(i + 1) % 3];
        let to = triangle[(i + 2) % 3];
        if to != (from + 1) % corners_of_face {
            bits |= 1 << i;
        }
    }
    bits
}
