//! The last two steps of evaluation: a draft of the scene, which can be measured, and the complete scene.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::assembly::Assembly;
use super::atlases::leave_out_backgrounds;
use super::normals::{average_normals, split_at_creases};
use super::outliers::{MedianBall, NoData, mark_outliers, sample_vertices};
use crate::data::{Attribute, Positions, Primitives, Smoothing, Surface};
use crate::geometry::Aabb;
use crate::inspect::{OneRing, find_solids, one_rings, runs_by_twins, weld};
use crate::memory::LargeVec;
use crate::scene::{Fields, GeneratedNormals, Object, Outliers, Scene, Spread, Summary, ValueRange};

/// A model is recentred if its middle is more than this many of its own radii from zero.
const FAR_FROM_ZERO: f64 = 16.0;
/// Rounding shows when it moves a vertex by this fraction of the way to the next vertex.
const VISIBLE_ROUNDING: f64 = 0.01;
const CORNERS_PER_TASK: usize = 1 << 16;

/// A scene that has its shape, but not yet its generated normals, its twin faces or its solids.
#[derive(Debug)]
pub(crate) struct Draft {
    scene: Scene,
    /// How far vertices were moved by narrowing them to `f32`, if that is far enough to show.
    pub(super) rounding: Option<f64>,
    smoothing: Attribute<Smoothing>,
}

impl Draft {
    /// Moves the vertices to scene space, welds them, and finds the bounds and the outliers.
    pub(super) fn new(assembly: Assembly) -> Self {
        let Assembly {
            surface, objects, layers, field_layers, materials, volumes, splat_clouds, up, active_field, ..
        } = assembly;
        let rings = rings_of_used_vertices(&surface);
        let Surface { positions, mut triangles, lines, points, smoothing, fields, .. } = surface;
        let file_bounds = bounds_of_used_vertices(&positions, &rings);

        let mut sample = sample_vertices(&triangles, &lines, &points);
        let no_data =
            NoData::of(file_bounds[0], sample.iter().map(|&vertex| positions.get(vertex)), triangles.is_empty());
        sample.retain(|&vertex| !no_data.is_some_and(|no_data| no_data.marks(positions.get(vertex))));
        let most = MedianBall::of(sample.iter().map(|&vertex| positions.get(vertex)));

        // A model that is near zero keeps its coordinates to the last bit.
        let origin = if most.centre.length() > FAR_FROM_ZERO * most.radius { most.centre } else { DVec3::ZERO };
        let rounding = harmful_rounding(&sample, &positions, origin);
        let file_precision = positions.precision_at(origin);
        let positions = positions.into_narrow(origin);

        let mut fields = Fields::new(fields.into_iter().zip(field_layers), active_field.as_deref());
        let unwelded = fields.has_any_on_vertices().then(|| triangles.corners.clone());
        weld(&mut triangles.corners, &positions, &rings);
        fields.unwelded = unwelded.filter(|unwelded| **unwelded != *triangles.corners);
        drop(rings);

        let mut scene = Scene {
            origin,
            positions,
            triangles,
            generated_normals: GeneratedNormals::default(),
            lines,
            points,
            objects,
            layers,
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
            up: up.unwrap_or(DVec3::Y),
        };
        measure_objects(&mut scene);
        mark_outliers(&mut scene, MedianBall { centre: most.centre - origin, ..most }, no_data, &sample);
        let coordinates = summarise_coordinates(&scene, &sample);
        let spread = if scene.triangles.is_empty() { Spread::Noisy } else { Spread::Smooth };
        scene.fields.finish(coordinates, &scene.layers, spread);
        Self { scene, rounding, smoothing }
    }

    /// Returns the unfinished scene, which is enough to look for defects in.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Finds the twin faces, and returns a scene that can be measured but not drawn.
    pub fn into_shape(self) -> Scene {
        let mut scene = self.scene;
        scene.triangles.runs = runs_by_twins(&scene);
        scene
    }

    /// Completes the scene. On another thread, `meanwhile` builds something else from its shape, such as a BVH.
    pub fn complete<T: Send>(self, meanwhile: impl FnOnce(&Scene) -> T + Send) -> (Scene, T) {
        let Self { mut scene, smoothing, .. } = self;
        leave_out_backgrounds(&mut scene);
        // The tasks run in pairs, because each has a long step that only one thread can take.
        let (means, runs) = rayon::join(|| average_normals(&scene, &smoothing), || runs_by_twins(&scene));
        scene.triangles.runs = runs;
        let finish_normals = || means.map(|means| split_at_creases(means, &scene, &smoothing));
        let ((normals, solids), made) = rayon::join(|| (finish_normals(), find_solids(&scene)), || meanwhile(&scene));
        scene.generated_normals = normals.unwrap_or_default();
        for (object, is_solid) in scene.objects.iter_mut().zip(solids) {
            object.is_solid = is_solid;
        }
        (scene, made)
    }
}

/// Returns each vertex's one-ring. The vertices of lines and points have no ring, but are marked as used.
fn rings_of_used_vertices(surface: &Surface) -> LargeVec<OneRing> {
    let mut rings = one_rings(&surface.triangles.corners, surface.positions.len());
    for &vertex in surface.lines.corners.as_flattened().iter().chain(surface.points.corners.as_flattened()) {
        rings[vertex as usize].mark_used();
    }
    rings
}

fn bounds_of_used_vertices(positions: &Positions, rings: &[OneRing]) -> [DVec3; 2] {
    fn used<'a, T: Copy>(positions: &'a [T], rings: &'a [OneRing]) -> impl Iterator<Item = T> {
        positions.iter().zip(rings).filter(|(_, ring)| ring.is_used()).map(|(&position, _)| position)
    }

    match positions {
        Positions::Narrow(positions) => {
            let Aabb { min, max } = Aabb::around(used(positions, rings));
            [min.into(), max.into()]
        }
        Positions::Wide(positions) => {
            let nowhere = [DVec3::INFINITY, DVec3::NEG_INFINITY];
            used(positions, rings).fold(nowhere, |[low, high], position| [low.min(position), high.max(position)])
        }
    }
}

/// Returns how far rounding to `f32` moves a vertex, if it spoils the detail of more than a twentieth of the model.
/// That happens when parts lie so far apart that no one origin can serve them all.
fn harmful_rounding(sample: &[usize], positions: &Positions, origin: DVec3) -> Option<f64> {
    let mut errors = Vec::new();
    for &vertex in sample {
        let exact = positions.get(vertex) - origin;
        let error = exact.distance(exact.as_vec3().as_dvec3());
        let next_two = (vertex + 1..positions.len()).take(2);
        let spacing = next_two.map(|next| positions.get(next).distance(positions.get(vertex))).fold(0.0, f64::max);
        if spacing > 0.0 && error > spacing * VISIBLE_ROUNDING {
            errors.push(error);
        }
    }
    if errors.len() * 20 > sample.len() { errors.into_iter().reduce(f64::max) } else { None }
}

/// Finds the bounds of the scene and of its objects, and counts each object's triangles.
fn measure_objects(scene: &mut Scene) {
    if let [only] = &mut scene.objects[..] {
        // Rounding keeps the order of coordinates, so the rounded bounds are the bounds of the rounded vertices.
        let [min, max] = scene.file_bounds.map(|bound| (bound - scene.origin).as_vec3());
        only.bounds = Aabb { min, max };
    } else {
        enclose(&scene.triangles, &scene.positions, &mut scene.objects);
        enclose(&scene.lines, &scene.positions, &mut scene.objects);
        enclose(&scene.points, &scene.positions, &mut scene.objects);
    }
    for object in &scene.objects {
        scene.bounds = scene.bounds.union(object.bounds);
    }
    for run in &scene.triangles.runs {
        scene.objects[run.object.index()].triangles += run.range().len();
    }
}

/// Grows the bounds of each object to hold its primitives.
fn enclose<const N: usize>(primitives: &Primitives<N>, positions: &[Vec3], objects: &mut [Object]) {
    let bounds_of = |vertices: &[u32]| Aabb::around(vertices.iter().map(|&vertex| positions[vertex as usize]));
    for run in &primitives.runs {
        let vertices = primitives.corners[run.range()].as_flattened();
        let bounds = vertices.par_chunks(CORNERS_PER_TASK).map(bounds_of).reduce(|| Aabb::EMPTY, Aabb::union);
        let object = &mut objects[run.object.index()];
        object.bounds = object.bounds.union(bounds);
    }
}

/// Summarises x, y and z, so that they can colour the model as fields do. Percentiles are taken only of a cloud,
/// because a mesh's vertices are as dense as its author liked.
fn summarise_coordinates(scene: &Scene, sample: &[usize]) -> [Summary; 3] {
    let sample = if scene.triangles.is_empty() { sample } else { &[] };
    let of_bulk = [scene.bulk.min, scene.bulk.max].map(|corner| scene.to_file_space(corner));
    let [low, high] = scene.file_bounds;
    [0, 1, 2].map(|axis| {
        let coordinates = sample.iter().map(|&vertex| scene.to_file_space(scene.positions[vertex])[axis]).collect();
        let mut summary = Summary::between(ValueRange { low: low[axis], high: high[axis] }, coordinates);
        if scene.has_outliers() && sample.is_empty() {
            summary.usual = Some(ValueRange { low: of_bulk[0][axis], high: of_bulk[1][axis] });
        }
        summary
    })
}
