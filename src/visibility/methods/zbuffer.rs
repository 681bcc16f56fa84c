//! The z-buffer (Catmull, 1974). Each pixel remembers the depth of what it shows, and a new fragment is kept only if
//! it is nearer. Polygons may come in any order, and piercing needs no special care.
//!
//! This is the plain one: the explanation, and the reference that the `tuned` one must match bit for bit.

use crate::visibility::canvas::{Canvas, Layer};
use crate::visibility::triangle::ScreenTriangle;
use crate::visibility::{Focus, GeometryStage};

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    let dropped = stage.project_all(|triangle| {
        merge(stage, &triangle, canvas);
        canvas.is_wanted()
    });
    canvas.counts = canvas.counts.plus(dropped);
}

pub(super) fn merge(stage: &GeometryStage, triangle: &ScreenTriangle, canvas: &mut Canvas) {
    let (mut covered, mut kept) = (0, 0);
    for pixel in triangle.bounds.pixels() {
        if triangle.covers(pixel) {
            covered += 1;
            if canvas.keep_if_nearer(pixel, Layer::of(triangle, pixel)) {
                kept += 1;
            }
        }
    }
    if covered > 0 {
        canvas.step(|| {
            let verdict = match kept {
                0 => "is hidden: it is nowhere nearer than the stored depth".to_owned(),
                _ if kept == covered => "is kept: it is everywhere nearer than the stored depth".to_owned(),
                _ => format!("is kept where it is nearer than the stored depth: at {kept} of its {covered} pixels"),
            };
            (Focus::on(&[triangle]), format!("{} {verdict}", Canvas::name(stage, triangle)))
        });
    }
}
