//! Colours laid over all of a picture. Their cost follows the pixels, so they are a job and no part of drawing.

use std::collections::HashSet;

use super::region::NodeRegion;
use super::{marks, palette};
use crate::camera::View;
use crate::geometry::Pixel;
use crate::scene::{ObjectId, PrimitiveId, Scene};
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

/// How much of the selection's colour its pixels get.
const INSIDE_TINT: f32 = 0.07;
const EDGE_TINT: f32 = 0.9;

/// Colours the two sides of a tree's node.
pub(in crate::app) fn colour_node(image: &mut Image, region: &NodeRegion, buffer: &VisibilityBuffer, view: &View) {
    for (pixel, fragment) in buffer.covered() {
        let point = view.unproject(pixel, fragment.depth);
        marks::recolour(image, pixel, region.colour_at(point).unwrap_or(palette::OUTSIDE_NODE));
    }
}

/// Returns whether anything of the object shows.
pub(in crate::app) fn outline_object(
    image: &mut Image,
    object: ObjectId,
    buffer: &VisibilityBuffer,
    scene: &Scene,
) -> bool {
    let rect = buffer.rect();
    let index = |pixel: Pixel| (pixel.y * rect.width() + pixel.x) as usize;
    let mut is_selected = vec![false; rect.area()];
    let mut last = PrimitiveId::NONE;
    let mut last_is_selected = false;
    for (pixel, fragment) in buffer.covered() {
        if fragment.primitive != last {
            last = fragment.primitive;
            last_is_selected = scene.is_within(scene.run_of(last).object, object);
        }
        is_selected[index(pixel)] = last_is_selected;
    }

    for pixel in rect.pixels().filter(|&pixel| is_selected[index(pixel)]) {
        let is_inside = pixel.neighbours().into_iter().all(|next| rect.contains(next) && is_selected[index(next)]);
        marks::tint(image, pixel, palette::SELECTED, if is_inside { INSIDE_TINT } else { EDGE_TINT });
    }
    is_selected.contains(&true)
}

/// Outlines where two methods differ, in both their pictures. That leaves what each shows in view.
pub(in crate::app) fn outline_differences(images: [&mut Image; 2], differences: &[Pixel]) {
    let inside: HashSet<_> = differences.iter().collect();
    for image in images {
        for pixel in differences.iter().flat_map(|pixel| pixel.neighbours()).filter(|next| !inside.contains(next)) {
            marks::plot(image, pixel, palette::WRONG);
        }
    }
}
