//! A scene that has its shape, but not yet the normals that its file lacks, nor the knowledge of what is solid.

use glam::Vec3;
use rayon::prelude::*;

use super::face_normals::Smoothing;
use super::normals::generate_normals;
use crate::geometry::Aabb;
use crate::scene::primitives::Attribute;
use crate::scene::topology::{find_solids, mark_twins};
use crate::scene::{Object, Primitives, Scene};

const CORNERS_PER_TASK: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Draft {
    pub scene: Scene,
    /// How far vertices were moved by narrowing them to `f32`, if that is far enough to show.
    pub rounding: Option<f64>,
    smoothing: Attribute<Smoothing>,
}

impl Draft {
    /// Finds the bounds of the scene and of its objects, counts their triangles, and marks the twins.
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
        mark_twins(&mut scene);
        Self { scene, rounding, smoothing }
    }

    /// Completes the scene, while `meanwhile` makes something else of its shape.
    pub fn complete<T: Send>(self, meanwhile: impl FnOnce(&Scene) -> T + Send) -> (Scene, T) {
        let Self { mut scene, smoothing, .. } = self;
        let (made, (normals, solids)) =
            rayon::join(|| meanwhile(&scene), || (generate_normals(&scene, &smoothing), find_solids(&scene)));
        scene.generated_normals = normals;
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
