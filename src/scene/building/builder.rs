//! Collects what the loaders read, and finishes it as a [`Scene`].

use glam::{DVec3, Vec2};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::primitives::Column;
use super::weld::{self, Twins, Usage};
use super::{
    Material, MaterialId, NO_COLOUR, Object, ObjectId, PackedNormal, Primitives, Run, Scene, normals, printable, solid,
};
use crate::colour::Rgba;
use crate::geometry::{Aabb, triangulate};

/// Beyond this, the square of a length is more than an `f32` holds.
const LARGEST_COORDINATE: f64 = 1e18;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct VertexId(u32);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Corner {
    pub vertex: VertexId,
    pub normal: PackedNormal,
    pub uv: Option<Vec2>,
    pub colour: Option<Rgba>,
}

impl From<VertexId> for Corner {
    fn from(vertex: VertexId) -> Self {
        Self { vertex, ..Self::default() }
    }
}

/// Which neighbours a face without normals is blended with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Smoothing {
    /// Those that it meets at less than a crease's angle.
    #[default]
    ByAngle,
    /// None.
    Flat,
    /// Those of the same group.
    Group(u32),
}

pub(crate) struct Builder {
    positions: Vec<DVec3>,
    shared: Twins,
    triangles: Primitives<3>,
    lines: Primitives<2>,
    points: Primitives<1>,
    smoothing_groups: Column<Smoothing>,
    faces_read: u32,
    lines_read: u32,
    objects: Vec<Object>,
    materials: Vec<Material>,
    /// What the next primitives belong to.
    pub object: ObjectId,
    pub material: MaterialId,
    pub smoothing: Smoothing,
}

impl Builder {
    pub fn new() -> Self {
        Self {
            positions: Vec::new(),
            shared: Twins::default(),
            triangles: Primitives::default(),
            lines: Primitives::default(),
            points: Primitives::default(),
            smoothing_groups: Column::default(),
            faces_read: 0,
            lines_read: 0,
            objects: Vec::new(),
            materials: vec![Material::default()],
            object: ObjectId(0),
            material: MaterialId::DEFAULT,
            smoothing: Smoothing::ByAngle,
        }
    }

    pub fn primitive_count(&self) -> usize {
        self.triangles.len() + self.lines.len() + self.points.len()
    }

    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    /// Adds an object, to which the next primitives belong.
    pub fn begin_object(&mut self, name: &str, parent: Option<ObjectId>) -> ObjectId {
        self.object = ObjectId(self.objects.len() as u32);
        self.objects.push(Object { name: printable(name), parent, bounds: Aabb::EMPTY, triangles: 0, is_solid: false });
        self.object
    }

    pub fn add_material(&mut self, material: Material) -> MaterialId {
        self.materials.push(Material { name: printable(&material.name), ..material });
        MaterialId(self.materials.len() as u32 - 1)
    }

    pub fn materials_mut(&mut self) -> &mut [Material] {
        &mut self.materials
    }

    pub fn has_texture_coordinates(&self) -> bool {
        !self.triangles.uvs.0.is_empty()
    }

    pub fn can_hold(position: DVec3) -> bool {
        position.abs().cmplt(DVec3::splat(LARGEST_COORDINATE)).all()
    }

    /// None if the position is not a usable number.
    #[inline]
    pub fn vertex(&mut self, position: DVec3) -> Option<VertexId> {
        Self::can_hold(position).then(|| {
            self.positions.push(position);
            VertexId(self.positions.len() as u32 - 1)
        })
    }

    /// For a format that spells out every corner: a position that comes again takes no more room.
    pub fn shared_vertex(&mut self, position: DVec3) -> Option<VertexId> {
        let VertexId(new) = self.vertex(position)?;
        let first = self.shared.first_at(new, |vertex| self.positions[vertex as usize]);
        self.positions.truncate(new as usize + usize::from(first == new));
        Some(VertexId(first))
    }

    /// Adds a face of three corners that have nothing but a position, which is all of a scan.
    #[inline]
    pub fn bare_triangle(&mut self, [a, b, c]: [VertexId; 3]) {
        self.triangle([a.into(), b.into(), c.into()]);
        self.faces_read += 1;
    }

    /// Adds a face of three or more corners.
    pub fn face(&mut self, corners: &[Corner]) {
        if let &[a, b, c] = corners {
            self.triangle([a, b, c]);
        } else {
            let outline: SmallVec<[_; 8]> =
                corners.iter().map(|corner| self.positions[corner.vertex.0 as usize]).collect();
            for ear in triangulate(&outline) {
                let is_diagonal = |i: usize| (ear[(i + 1) % 3] + 1) % corners.len() != ear[(i + 2) % 3];
                let diagonals = (0..3).filter(|&i| is_diagonal(i)).map(|i| 1 << i).sum();
                self.triangles.diagonals.append(self.triangles.len(), diagonals, 0);
                self.triangle(ear.map(|i| corners[i]));
            }
        }
        self.faces_read += 1;
    }

    /// Counts faces that could not be read, so that the later ones keep their numbers.
    pub fn skip_faces(&mut self, count: u32) {
        self.faces_read += count;
    }

    pub fn polyline(&mut self, corners: &[Corner]) {
        for ends in corners.windows(2) {
            push(&mut self.lines, [ends[0], ends[1]], self.lines_read, self.object, self.material);
        }
        self.lines_read += 1;
    }

    pub fn point(&mut self, corner: Corner) {
        let number = self.points.len() as u32;
        push(&mut self.points, [corner], number, self.object, self.material);
    }

    #[inline(always)]
    fn triangle(&mut self, corners: [Corner; 3]) {
        if self.smoothing != Smoothing::ByAngle {
            self.smoothing_groups.append(self.triangles.len(), self.smoothing, Smoothing::ByAngle);
        }
        push(&mut self.triangles, corners, self.faces_read, self.object, self.material);
    }

    pub fn finish(self, up: DVec3) -> Draft {
        let mut usage = weld::usage(&self.triangles.corners, self.positions.len());
        for &vertex in self.lines.corners.as_flattened().iter().chain(self.points.corners.as_flattened()) {
            usage[vertex as usize].mark_used();
        }
        let origin = self.origin(&usage);
        let Self {
            positions: wide, shared, mut triangles, lines, points, smoothing_groups, objects, materials, ..
        } = self;
        let positions: Vec<_> =
            wide.par_iter().with_min_len(1 << 14).map(|&position| (position - origin).as_vec3()).collect();
        drop((wide, shared));
        weld::weld(&mut triangles.corners, &positions, usage);
        let mut scene =
            Scene { origin, positions, triangles, lines, points, objects, materials, bounds: Aabb::EMPTY, up };
        measure_objects(&mut scene);
        Draft { scene, smoothing_groups }
    }

    /// The middle of a model that lies far from zero. Any other keeps its coordinates to the last bit.
    fn origin(&self, usage: &[Usage]) -> DVec3 {
        let used = self.positions.iter().zip(usage).filter(|(_, usage)| usage.is_used());
        let (low, high) = used.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), (&position, _)| {
            (low.min(position), high.max(position))
        });
        let centre = low.midpoint(high);
        if centre.length() > 4.0 * low.distance(high) { centre } else { DVec3::ZERO }
    }
}

/// A scene that has its shape, but not yet the normals that its file lacks, nor the knowledge of what is solid.
#[derive(Debug)]
pub(crate) struct Draft {
    pub scene: Scene,
    smoothing_groups: Column<Smoothing>,
}

impl Draft {
    /// Completes the scene, while `meanwhile` makes something else of its shape.
    pub fn complete<T: Send>(self, meanwhile: impl FnOnce(&Scene) -> T + Send) -> (Scene, T) {
        let Self { mut scene, smoothing_groups } = self;
        let given = std::mem::take(&mut scene.triangles.normals);
        let rest = || (normals::complete(&scene, given, &smoothing_groups), solid::find_solids(&scene));
        let (made, (normals, solids)) = rayon::join(|| meanwhile(&scene), rest);
        scene.triangles.normals = normals;
        for (object, is_solid) in scene.objects.iter_mut().zip(solids) {
            object.is_solid = is_solid;
        }
        (scene, made)
    }
}

#[inline(always)]
fn push<const N: usize>(
    to: &mut Primitives<N>,
    corners: [Corner; N],
    face: u32,
    object: ObjectId,
    material: MaterialId,
) {
    let index = to.len();
    to.corners.push(std::array::from_fn(|i| corners[i].vertex.0));
    if corners.iter().any(|corner| corner.normal != PackedNormal::NONE) {
        to.normals.append(index, corners.map(|corner| corner.normal), [PackedNormal::NONE; N]);
    }
    if corners.iter().any(|corner| corner.uv.is_some()) {
        to.uvs.append(
            index,
            corners.map(|corner| corner.uv.filter(|uv| uv.is_finite()).unwrap_or_default()),
            [Vec2::ZERO; N],
        );
    }
    if corners.iter().any(|corner| corner.colour.is_some()) {
        let stored = |[red, green, blue, alpha]: Rgba| [red, green, blue, alpha.max(1)];
        to.colours.append(index, corners.map(|corner| corner.colour.map_or(NO_COLOUR, stored)), [NO_COLOUR; N]);
    }
    if face as usize != index {
        to.faces.append(index, Some(face), None);
    }
    match to.runs.last_mut() {
        Some(run) if run.object == object && run.material == material => run.end += 1,
        _ => to.runs.push(Run { start: index as u32, end: index as u32 + 1, object, material }),
    }
}

fn measure_objects(scene: &mut Scene) {
    fn measure<const N: usize>(primitives: &Primitives<N>, positions: &[glam::Vec3], objects: &mut [Object]) {
        for run in &primitives.runs {
            let around = |vertices: &[u32]| Aabb::around(vertices.iter().map(|&vertex| positions[vertex as usize]));
            let bounds = primitives.corners[run.range()]
                .as_flattened()
                .par_chunks(1 << 16)
                .map(around)
                .reduce(|| Aabb::EMPTY, Aabb::union);
            let object = &mut objects[run.object.index()];
            object.bounds = object.bounds.union(bounds);
            object.triangles += if N == 3 { run.range().len() } else { 0 };
        }
    }
    measure(&scene.triangles, &scene.positions, &mut scene.objects);
    measure(&scene.lines, &scene.positions, &mut scene.objects);
    measure(&scene.points, &scene.positions, &mut scene.objects);
    scene.bounds = scene.objects.iter().fold(Aabb::EMPTY, |bounds, object| bounds.union(object.bounds));
}
