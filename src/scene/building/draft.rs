//! A scene that has its shape, but not yet the normals that its file lacks, nor its twins and solids.

use glam::Vec3;
use rayon::prelude::*;

use super::atlases::leave_out_grounds;
use super::normals::{Smoothing, average_normals, split_at_creases};
use crate::geometry::Aabb;
use crate::inspect::{find_solids, runs_by_twins};
use crate::scene::primitives::Attribute;
use crate::scene::{Object, Primitives, Scene};

const CORNERS_PER_TASK: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Draft {
    pub(super) scene: Scene,
    /// How far vertices were moved by narrowing them to `f32`, if that is far enough to show.
    pub rounding: Option<f64>,
    smoothing: Attribute<Smoothing>,
}

impl Draft {
    /// Finds the bounds of the scene and of its objects, and counts their triangles.
    pub(super) fn new(mut scene: Scene, smoothing: Attribute<Smoothing>, rounding: Option<f64>) -> Self {
        if let [only] = &mut scene.objects[..] {
            // Rounding keeps the order of coordinates.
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
        Self { scene, rounding, smoothing }
    }

    /// Enough of it to look for defects in.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// As much of the scene as measuring it takes: its twins are known, but it cannot be drawn.
    pub fn into_shape(self) -> Scene {
        let mut scene = self.scene;
        scene.triangles.runs = runs_by_twins(&scene);
        scene
    }

    /// Completes the scene, while `meanwhile` makes something else of its shape.
    pub fn complete<T: Send>(self, meanwhile: impl FnOnce(&Scene) -> T + Send) -> (Scene, T) {
        let Self { mut scene, smoothing, .. } = self;
        leave_out_grounds(&mut scene);
        // Each of these has a long step that only one thread can take.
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
