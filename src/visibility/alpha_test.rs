//! The alpha test: a fragment in a hole of a cut-out is discarded, so that depths and picks pass through it too.

use super::buffer::VisibilityBuffer;
use crate::geometry::Pixel;
use crate::raster::{Barycentrics, Fragment, GeometryStage, Surface, as_triangle};
use crate::scene::Material;

/// Any less would round to nothing in a byte.
const LEAST_ALPHA: f32 = 1.0 / 512.0;

pub(super) fn discard_holes(stage: &GeometryStage, buffer: &mut VisibilityBuffer) {
    if stage.scene().materials.iter().any(Material::may_have_holes) {
        buffer.edit_translucent(|pixel, fragments| fragments.retain(|&fragment| passes(stage, pixel, fragment)));
    }
}

fn passes(stage: &GeometryStage, pixel: Pixel, Fragment { primitive, .. }: Fragment) -> bool {
    let scene = stage.scene();
    let material = scene.material(scene.run_of(primitive).material);
    if !material.may_have_holes() {
        return true;
    }
    let corners = as_triangle(primitive, scene, stage.pose, stage.view);
    let barycentrics = Barycentrics::at(pixel, corners, stage.view);
    let colour = Surface::new(scene, scene.primitive(primitive), material).colour(&barycentrics);
    colour.w > LEAST_ALPHA
}
