//! How closely a mesh's edges lie in a picture.

use crate::camera::View;
use crate::geometry::Pixel;
use crate::scene::Scene;
use crate::visibility::BufferView;

/// How often one line's width, across or down a surface, leads from one face of the file to another: from 0 to 1.
pub(crate) fn edge_density(scene: &Scene, view: &View, buffer: BufferView) -> f64 {
    let face_at = |x, y| {
        let triangle = buffer.front(Pixel { x, y })?.primitive.index();
        (triangle < scene.triangles.len()).then(|| scene.triangles.face_of(triangle))
    };
    let step = view.line_width;
    let mut pairs = 0_usize;
    let mut edges = 0_usize;
    for y in view.rect().rows().step_by(step as usize) {
        for x in buffer.drawn(y).step_by(step as usize) {
            let Some(here) = face_at(x, y) else { continue };
            for there in [face_at(x + step, y), face_at(x, y + step)].into_iter().flatten() {
                pairs += 1;
                edges += usize::from(there != here);
            }
        }
    }
    edges as f64 / pairs.max(1) as f64
}
