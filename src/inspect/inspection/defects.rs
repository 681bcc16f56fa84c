//! Finds all that is wrong with a scene's faces.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::defect::{Defect, DefectCounts, DefectKind};
use super::faces::{Face, degenerate_faces, duplicate_faces, faces_of};
use super::groups::{connected, connected_edges, lid_of};
use super::nesting::cavity_hosts;
use crate::geometry::Aabb;
use crate::inspect::crossings::{Crossing, find_crossings};
use crate::inspect::half_edges::HalfEdge;
use crate::inspect::shells::{Facing, Topology};
use crate::inspect::surface::Surface;
use crate::parallel::CancelToken;
use crate::scene::{ObjectId, Scene};

/// About how much of the time has gone when each of these steps ends. The crossings take the rest.
const AFTER_WELDING: f64 = 0.05;
const AFTER_EDGES: f64 = 0.3;
const AFTER_FACES: f64 = 0.4;
/// Faces whose mean normal is shorter than this stand around a hole as walls do, and do not say which way it faces.
const LEAST_AGREEMENT: f64 = 0.5;

#[derive(Debug, Default)]
pub(crate) struct Inspection {
    /// By kind, and then the widest first.
    pub defects: Vec<Defect>,
    /// Of the whole scene.
    pub total: DefectCounts,
    /// For each object, without its children's.
    counts: Vec<DefectCounts>,
}

impl Inspection {
    /// Reports the fraction that is done, now and then. None if it is cancelled.
    pub fn of(scene: &Scene, cancel: &CancelToken, report: &(dyn Fn(f64) + Sync)) -> Option<Self> {
        let reach = |fraction| (!cancel.is_cancelled()).then(|| report(fraction));
        let surface = Surface::welded(scene, &scene.triangles.runs);
        reach(AFTER_WELDING)?;
        let topology = Topology::with_seams_closed(surface);
        let Topology { surface, faults, .. } = &topology;
        let found = Self { counts: vec![DefectCounts::default(); scene.objects.len()], ..Self::default() };
        let mut inspector = Inspector { topology: &topology, found };
        inspector.add_edges(DefectKind::Hole, &faults.open);
        inspector.add_edges(DefectKind::NonManifoldEdge, &faults.non_manifold);
        inspector.add_edges(DefectKind::MisorientedEdge, &faults.misoriented);
        reach(AFTER_EDGES)?;

        let faces = faces_of(surface);
        inspector.add_faces(DefectKind::DegenerateFace, &degenerate_faces(&faces, surface));
        inspector.add_faces(DefectKind::DuplicateFace, &duplicate_faces(&faces, surface));
        drop(faces);
        inspector.add_inverted_shells();
        reach(AFTER_FACES)?;

        let report_crossings = |fraction: f64| report(AFTER_FACES + (1.0 - AFTER_FACES) * fraction);
        inspector.add_crossings(&find_crossings(surface, cancel, &report_crossings));
        reach(1.0)?;

        let mut found = inspector.found;
        found.total = found.counts(scene.object_ids());
        found.defects.sort_by(|a, b| {
            a.kind.cmp(&b.kind).then(b.bounds.radius().total_cmp(&a.bounds.radius())).then(a.faces.cmp(&b.faces))
        });
        Some(found)
    }

    /// Where the defects of one kind are among them all.
    pub fn range_of(&self, kind: DefectKind) -> Range<usize> {
        let start = self.defects.partition_point(|defect| defect.kind < kind);
        start..self.defects.partition_point(|defect| defect.kind <= kind)
    }

    /// Of some objects together.
    pub fn counts(&self, objects: impl IntoIterator<Item = ObjectId>) -> DefectCounts {
        let mut sum = DefectCounts::default();
        for object in objects {
            sum += self.counts[object.index()];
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
        &mut self.found.counts[self.topology.surface.objects[triangle as usize].index()]
    }

    fn add_edges<E: AsRef<[HalfEdge]>>(&mut self, kind: DefectKind, edges: &[E]) {
        let scene = self.topology.surface.scene;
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
        let surface = &self.topology.surface;
        for face in faces {
            let triangles: Vec<_> = face.clone().collect();
            let edges_of = |&triangle: &u32| surface.scene.edges(surface.indices[triangle as usize] as usize);
            self.counts_of(face.start).add_one(kind);
            self.add(kind, &triangles, triangles.iter().flat_map(edges_of).collect());
        }
    }

    fn add_crossings(&mut self, crossings: &[Crossing]) {
        let surface = &self.topology.surface;
        let faces_of = |crossing: &Crossing| crossing.triangles.map(|triangle| surface.face(triangle as usize).into());
        for group in connected(crossings, faces_of) {
            let mut triangles: Vec<_> = group.iter().flat_map(|crossing| crossing.triangles).collect();
            let lines = group.iter().map(|crossing| crossing.line).collect();
            triangles.sort_unstable();
            triangles.dedup_by_key(|triangle| surface.face(*triangle as usize));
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
        let surface = &self.topology.surface;
        let mut faces: Vec<_> = triangles.iter().map(|&triangle| surface.face(triangle as usize)).collect();
        faces.sort_unstable();
        faces.dedup();
        let bounds = Aabb::around(lines.as_flattened().iter().copied());
        let mut normal = mean_normal(triangles, surface);
        if kind == DefectKind::Hole && normal.length() < LEAST_AGREEMENT {
            normal = lid_of(&lines).normalize_or_zero();
        }
        let point = match kind {
            DefectKind::Hole => bounds.centre(),
            DefectKind::NonManifoldEdge | DefectKind::MisorientedEdge | DefectKind::IntersectingFace => {
                most_central(&lines, bounds)
            }
            DefectKind::DegenerateFace | DefectKind::DuplicateFace | DefectKind::InvertedShell => {
                (surface.corners(triangles[0] as usize).iter().sum::<DVec3>() / 3.0).as_vec3()
            }
        };
        let object = surface.objects[triangles[0] as usize];
        self.found.defects.push(Defect { kind, object, faces, lines, bounds, point, normal: normal.as_vec3() });
    }
}

fn mean_normal(triangles: &[u32], surface: &Surface) -> DVec3 {
    let mut sum = DVec3::ZERO;
    for &triangle in triangles {
        let [a, b, c] = surface.corners(triangle as usize);
        sum += (b - a).cross(c - a).normalize_or_zero();
    }
    sum / triangles.len() as f64
}

/// The middle of the line that is nearest the middle of them all.
fn most_central(lines: &[[Vec3; 2]], bounds: Aabb) -> Vec3 {
    let distance = |point: &Vec3| (*point - bounds.centre()).as_dvec3().length_squared();
    let middles = lines.iter().map(|&[from, to]| from.midpoint(to));
    middles.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
}
