//! Finds the defects of a mesh: holes, bad edges, bad faces, self-intersections and inverted shells.

use std::ops::Range;

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use smallvec::SmallVec;
use strum::{Display, EnumCount, EnumMessage, VariantArray};

use super::crossings::{Crossing, find_crossings};
use super::nesting::cavity_hosts;
use super::submesh::{HalfEdge, Submesh};
use super::topology::{Facing, Topology, connected, connected_edges, rim_area_vector};
use crate::data::{ObjectId, scramble};
use crate::geometry::{Aabb, triangle_normal};
use crate::parallel::CancelToken;
use crate::scene::Scene;

/// What can be wrong with a mesh. Corners at one position count as one vertex.
///
/// ```
/// assert_eq!(hither::DefectKind::NonManifoldEdge.to_string(), "non-manifold-edge");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Display, EnumCount, EnumMessage, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum DefectKind {
    /// A connected set of edges that have one face each.
    Hole,
    /// An edge that has more than two faces.
    NonManifoldEdge,
    /// An edge whose two faces traverse it in the same direction.
    MisorientedEdge,
    /// A face that has no area.
    DegenerateFace,
    /// A face that has the same corners as an earlier face.
    DuplicateFace,
    /// A face that passes through another face of the same object.
    IntersectingFace,
    /// A closed shell that faces inwards and is not a cavity.
    InvertedShell,
}

/// One place to look at. Connected edges or faces with the same fault make one defect.
#[derive(Debug)]
pub(crate) struct Defect {
    pub kind: DefectKind,
    /// The object of the defect's first face.
    pub object: ObjectId,
    /// The file's numbers of the faces that are faulty or that border the defect, sorted.
    pub faces: Vec<u32>,
    /// The lines that mark the defect: its edges, the intersection of its faces, or a shell's bounding box.
    pub lines: Vec<[Vec3; 2]>,
    pub bounds: Aabb,
    /// The centre of a hole, or a point on any other defect.
    pub point: Vec3,
    /// The direction from which the defect is best seen, or zero if no side is better.
    pub normal: Vec3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DefectCounts {
    /// The number of edges around all holes.
    pub open_edges: usize,
    of_kind: [usize; DefectKind::COUNT],
}

impl DefectCounts {
    pub fn of(&self, kind: DefectKind) -> usize {
        self.of_kind[kind as usize]
    }

    fn add_one(&mut self, kind: DefectKind) {
        self.of_kind[kind as usize] += 1;
    }

    pub fn is_sound(&self) -> bool {
        *self == Self::default()
    }

    /// Returns the kinds that occur.
    pub fn kinds(&self) -> impl Iterator<Item = DefectKind> {
        DefectKind::VARIANTS.iter().copied().filter(|&kind| self.of(kind) > 0)
    }
}

/// These are the fractions of the work that are done after each step. The search for self-intersections takes the rest.
const AFTER_WELDING: f64 = 0.05;
const AFTER_EDGES: f64 = 0.3;
const AFTER_FACES: f64 = 0.4;
/// If the mean normal of a hole's faces is shorter than this, they surround it like walls and do not tell which way it
/// faces.
const LEAST_AGREEMENT: f64 = 0.5;

#[derive(Debug, Default)]
pub(crate) struct Inspection {
    /// The defects are sorted by kind, and then by decreasing size.
    pub defects: Vec<Defect>,
    pub total: DefectCounts,
    /// The counts of each object, without those of its children.
    counts: Vec<DefectCounts>,
}

impl Inspection {
    /// Inspects a scene, and calls `report` now and then with the fraction that is done. Returns `None` if cancelled.
    pub fn of(scene: &Scene, cancel: &CancelToken, report: &(dyn Fn(f64) + Sync)) -> Option<Self> {
        let reach = |fraction| (!cancel.is_cancelled()).then(|| report(fraction));
        let mesh = Submesh::welded(scene, &scene.triangles.runs);
        reach(AFTER_WELDING)?;
        let topology = Topology::with_seams_closed(mesh);
        let Topology { mesh, faults, .. } = &topology;
        let found = Self { counts: vec![DefectCounts::default(); scene.objects.len()], ..Self::default() };
        let mut inspector = Inspector { topology: &topology, found };
        inspector.add_edges(DefectKind::Hole, &faults.open);
        inspector.add_edges(DefectKind::NonManifoldEdge, &faults.non_manifold);
        inspector.add_edges(DefectKind::MisorientedEdge, &faults.misoriented);
        reach(AFTER_EDGES)?;

        let faces = faces_of(mesh);
        inspector.add_faces(DefectKind::DegenerateFace, &degenerate_faces(&faces, mesh));
        inspector.add_faces(DefectKind::DuplicateFace, &duplicate_faces(&faces, mesh));
        drop(faces);
        inspector.add_inverted_shells();
        reach(AFTER_FACES)?;

        let report_crossings = |fraction: f64| report(AFTER_FACES + (1.0 - AFTER_FACES) * fraction);
        inspector.add_crossings(&find_crossings(mesh, cancel, &report_crossings));
        reach(1.0)?;

        let mut found = inspector.found;
        found.total = found.counts(scene.object_ids());
        found.defects.sort_by(|a, b| {
            a.kind.cmp(&b.kind).then(b.bounds.radius().total_cmp(&a.bounds.radius())).then(a.faces.cmp(&b.faces))
        });
        Some(found)
    }

    /// Returns the indices in `defects` of the defects of one kind.
    pub fn range_of(&self, kind: DefectKind) -> Range<usize> {
        let start = self.defects.partition_point(|defect| defect.kind < kind);
        start..self.defects.partition_point(|defect| defect.kind <= kind)
    }

    /// Sums the counts of some objects.
    pub fn counts(&self, objects: impl IntoIterator<Item = ObjectId>) -> DefectCounts {
        let mut sum = DefectCounts::default();
        for counts in objects.into_iter().map(|object| &self.counts[object.index()]) {
            sum.open_edges += counts.open_edges;
            sum.of_kind = std::array::from_fn(|kind| sum.of_kind[kind] + counts.of_kind[kind]);
        }
        sum
    }
}

struct Inspector<'a> {
    topology: &'a Topology<'a>,
    found: Inspection,
}

impl Inspector<'_> {
    fn counts_of(&mut self, triangle: u32) -> &mut DefectCounts {
        &mut self.found.counts[self.topology.mesh.objects[triangle as usize].index()]
    }

    fn add_edges<E: AsRef<[HalfEdge]>>(&mut self, kind: DefectKind, edges: &[E]) {
        let scene = self.topology.mesh.scene;
        for group in connected_edges(edges, self.topology) {
            let mut triangles = Vec::new();
            let mut lines = Vec::new();
            for uses in group.into_iter().map(E::as_ref) {
                let HalfEdge { from, to, triangle } = uses[0];
                triangles.extend(uses.iter().map(|half| half.triangle));
                lines.push(scene.positions_of([from, to]));
                match kind {
                    DefectKind::Hole => self.counts_of(triangle).open_edges += 1,
                    _ => self.counts_of(triangle).add_one(kind),
                }
            }
            if kind == DefectKind::Hole {
                self.counts_of(triangles[0]).add_one(kind);
            }
            self.add(kind, &triangles, lines);
        }
    }

    fn add_faces(&mut self, kind: DefectKind, faces: &[Face]) {
        let mesh = &self.topology.mesh;
        for face in faces {
            let triangles: Vec<_> = face.clone().collect();
            let edges_of = |&triangle: &u32| mesh.scene.edges(mesh.indices[triangle as usize] as usize);
            self.counts_of(face.start).add_one(kind);
            self.add(kind, &triangles, triangles.iter().flat_map(edges_of).collect());
        }
    }

    fn add_crossings(&mut self, crossings: &[Crossing]) {
        let mesh = &self.topology.mesh;
        let faces_of = |crossing: &Crossing| crossing.triangles.map(|triangle| mesh.face(triangle as usize).into());
        for group in connected(crossings, faces_of) {
            let mut triangles: Vec<_> = group.iter().flat_map(|crossing| crossing.triangles).collect();
            let lines = group.iter().map(|crossing| crossing.line).collect();
            triangles.sort_unstable();
            triangles.dedup_by_key(|triangle| mesh.face(*triangle as usize));
            for &triangle in &triangles {
                self.counts_of(triangle).add_one(DefectKind::IntersectingFace);
            }
            self.add(DefectKind::IntersectingFace, &triangles, lines);
        }
    }

    fn add_inverted_shells(&mut self) {
        let Topology { shells, shell_of, .. } = self.topology;
        let hosts = cavity_hosts(self.topology);
        let is_inverted = |shell: usize| shells[shell].facing() == Some(Facing::Inwards) && hosts[shell].is_none();
        let shell_at = |&triangle: &u32| shell_of[triangle as usize] as usize;
        let mut all: Vec<_> = (0..shell_of.len() as u32).filter(|triangle| is_inverted(shell_at(triangle))).collect();
        all.sort_by_key(shell_at);
        for triangles in all.chunk_by(|a, b| shell_at(a) == shell_at(b)) {
            self.counts_of(triangles[0]).add_one(DefectKind::InvertedShell);
            self.add(DefectKind::InvertedShell, triangles, shells[shell_at(&triangles[0])].bounds.edges().collect());
        }
    }

    fn add(&mut self, kind: DefectKind, triangles: &[u32], lines: Vec<[Vec3; 2]>) {
        let mesh = &self.topology.mesh;
        let mut faces: Vec<_> = triangles.iter().map(|&triangle| mesh.face(triangle as usize)).collect();
        faces.sort_unstable();
        faces.dedup();
        let bounds = Aabb::around(lines.as_flattened().iter().copied());
        let mut normal = mean_normal(triangles, mesh);
        if kind == DefectKind::Hole && normal.length() < LEAST_AGREEMENT {
            normal = rim_area_vector(&lines).normalize_or_zero();
        }
        let point = match kind {
            DefectKind::Hole => bounds.centre(),
            DefectKind::NonManifoldEdge | DefectKind::MisorientedEdge | DefectKind::IntersectingFace => {
                most_central(&lines, bounds)
            }
            DefectKind::DegenerateFace | DefectKind::DuplicateFace | DefectKind::InvertedShell => {
                (mesh.corners(triangles[0] as usize).iter().sum::<DVec3>() / 3.0).as_vec3()
            }
        };
        let object = mesh.objects[triangles[0] as usize];
        self.found.defects.push(Defect { kind, object, faces, lines, bounds, point, normal: normal.as_vec3() });
    }
}

fn mean_normal(triangles: &[u32], mesh: &Submesh) -> DVec3 {
    let normal_of = |&triangle: &u32| triangle_normal(mesh.corners(triangle as usize)).normalize_or_zero();
    triangles.iter().map(normal_of).sum::<DVec3>() / triangles.len() as f64
}

/// Returns the midpoint of the line that is nearest to the centre of `bounds`.
fn most_central(lines: &[[Vec3; 2]], bounds: Aabb) -> Vec3 {
    let distance = |point: &Vec3| (*point - bounds.centre()).as_dvec3().length_squared();
    let middles = lines.iter().map(|&[from, to]| from.midpoint(to));
    middles.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
}

/// A triangle whose height exceeds this fraction of its length is never degenerate, however coarse its coordinates are.
const FLATTEST_WITH_SHAPE: f64 = 0.01;

/// The triangles of one face of the file.
type Face = Range<u32>;

fn faces_of(mesh: &Submesh) -> Vec<Face> {
    let mut faces: Vec<Face> = Vec::new();
    for triangle in 0..mesh.len() as u32 {
        match faces.last_mut() {
            Some(face) if mesh.face(face.start as usize) == mesh.face(triangle as usize) => face.end += 1,
            _ => faces.push(triangle..triangle + 1),
        }
    }
    faces
}

fn degenerate_faces(faces: &[Face], mesh: &Submesh) -> Vec<Face> {
    let is_degenerate = |face: &Face| face.clone().all(|triangle| has_no_area(mesh.corners(triangle as usize)));
    faces.par_iter().filter(|face| is_degenerate(face)).cloned().collect()
}

/// Returns whether a triangle's area is no more than rounding its corners to `f32` could have given it.
fn has_no_area([a, b, c]: [DVec3; 3]) -> bool {
    let normal = (b - a).cross(c - a);
    let mut error = DVec3::ZERO;
    let mut longest_squared = 0.0;
    for (corner, opposite) in [(a, c - b), (b, a - c), (c, b - a)] {
        error += cross_product_bound(corner.abs() * f64::from(f32::EPSILON), opposite.abs());
        longest_squared = opposite.length_squared().max(longest_squared);
    }
    normal.abs().cmple(error).all() && normal.length() <= longest_squared * FLATTEST_WITH_SHAPE
}

/// Returns an upper bound on each component of a cross product, from the absolute values of its factors.
fn cross_product_bound(a: DVec3, b: DVec3) -> DVec3 {
    DVec3::new(a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x)
}

/// Returns the faces that have the same corners, in any order, as an earlier face of their object.
fn duplicate_faces(faces: &[Face], mesh: &Submesh) -> Vec<Face> {
    let identity = |index: usize| {
        let Range { start, end } = faces[index];
        let mut vertices = SmallVec::<[u32; 6]>::from(mesh.vertices[start as usize..end as usize].as_flattened());
        vertices.sort_unstable();
        vertices.dedup();
        (mesh.objects[start as usize], vertices)
    };
    let hash_of = |index: usize| {
        let (object, vertices) = identity(index);
        vertices.iter().fold(scramble(object.0.into()), |hash, &vertex| scramble(hash ^ u64::from(vertex)))
    };
    let mut hashed: Vec<_> = (0..faces.len()).into_par_iter().map(|index| (hash_of(index), index)).collect();
    hashed.par_sort_unstable();

    let pairs = hashed.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1]);
    let duplicates = pairs.filter(|&[earlier, later]| identity(earlier) == identity(later));
    duplicates.map(|[_, later]| faces[later].clone()).collect()
}
