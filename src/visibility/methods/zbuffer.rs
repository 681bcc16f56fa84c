//! The z-buffer (Catmull, 1974). Each pixel remembers the depth of what it shows, and a new fragment is kept only if
//! it is nearer. Polygons may come in any order, and piercing needs no special care.
//!
//! This is the plain one: the explanation, and the reference that the `tuned` one must match bit for bit.

use crate::visibility::canvas::{Canvas, Layer};
use crate::visibility::triangle::ScreenTriangle;
use crate::visibility::{Focus, Stage};

pub(super) fn draw(stage: &Stage, canvas: &mut Canvas) {
    let dropped = stage.project_all(|triangle| {
        merge(stage, &triangle, canvas);
        canvas.is_wanted()
    });
    canvas.counts = canvas.counts.plus(dropped);
}

pub(super) fn merge(stage: &Stage, triangle: &ScreenTriangle, canvas: &mut Canvas) {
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
            let verdict = match covered - kept {
                0 => format!("all {kept} of its pixels are nearer than the stored depth, and are kept"),
                _ if kept == 0 => format!("none of its {covered} pixels is nearer than the stored depth"),
                lost => format!("{kept} pixels are nearer than the stored depth and are kept; {lost} are hidden"),
            };
            (Focus::on(&[triangle]), format!("{}: {verdict}", Canvas::name(stage, triangle)))
        });
    }
}
