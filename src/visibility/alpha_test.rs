//! The alpha test: a fragment in a hole of a cut-out is discarded, so that depths and picks pass through it too.
//!
//! Where the holes are smaller than a pixel, a dither keeps as many of the fragments as the cut-out covers, which is
//! *alpha to coverage*. So foliage is as dense from afar as from close by.

use super::buffer::VisibilityBuffer;
use crate::geometry::Pixel;
use crate::raster::{Barycentrics, GeometryStage, Surface, as_triangle};
use crate::scene::{Material, PrimitiveId};

/// Any less would round to nothing in a byte.
const LEAST_ALPHA: f32 = 1.0 / 512.0;

pub(super) fn discard_holes(stage: &GeometryStage, buffer: &mut VisibilityBuffer) {
    if stage.scene().materials.iter().any(Material::may_have_holes) {
        buffer.edit_translucent(|pixel, fragments| {
            fragments.retain(|fragment| passes_alpha_test(stage, pixel, fragment.primitive));
        });
    }
}

/// False where a primitive has a hole.
pub(crate) fn passes_alpha_test(stage: &GeometryStage, pixel: Pixel, primitive: PrimitiveId) -> bool {
    let scene = stage.scene();
    let material = scene.material(scene.run_of(primitive).material);
    if !material.may_have_holes() {
        return true;
    }
    let corners = as_triangle(primitive, scene, stage.pose, stage.view);
    let at = Barycentrics::at(pixel, corners, stage.view);
    let surface = Surface::new(scene, scene.primitive(primitive), material);
    !surface.is_cut_out(&at, dither(pixel, primitive)) && surface.alpha(&at) > LEAST_ALPHA
}

/// A threshold between 0 and 1, spread evenly over any few neighbouring pixels (Roberts' R₂ sequence).
///
/// Each primitive steps through it in a direction of its own, or the holes of every layer would lie behind each other.
fn dither(pixel: Pixel, primitive: PrimitiveId) -> f32 {
    /// As fractions of 2³²: the plastic number to the powers of −1 and −2, and the golden ratio's reciprocal.
    const STEPS: [u32; 3] = [0xc13f_a9a9, 0x91e1_0da5, 0x9e37_79b9];

    let scrambled = primitive.0.wrapping_mul(STEPS[2]).rotate_left(15).wrapping_mul(STEPS[2]);
    let (mut x, mut y) = (pixel.x, pixel.y);
    if scrambled & 1 << 16 != 0 {
        x = -x;
    }
    if scrambled & 1 << 17 != 0 {
        std::mem::swap(&mut x, &mut y);
    }
    let across = (x as u32).wrapping_mul(STEPS[0]);
    let down = (y as u32).wrapping_mul(STEPS[1]);
    let fraction = across.wrapping_add(down).wrapping_add(scrambled);
    ((fraction >> 16) as f32 + 0.5) / 65_536.0
}
