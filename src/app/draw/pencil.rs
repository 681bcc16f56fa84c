//! Simple marks on a finished picture.

use glam::{DVec2, DVec3};

use crate::camera::View;
use crate::colour::{Rgb, brightness, mix, opaque};
use crate::geometry::{Aabb, Pixel, PixelRect, clip};
use crate::shade::Image;

pub(in crate::app) fn line(image: &mut Image, from: DVec2, to: DVec2, colour: Rgb) {
    let size = DVec2::new(image.width().into(), image.height().into());
    let sides: [&dyn Fn(DVec2) -> f64; 4] = [&|at| at.x, &|at| at.y, &|at| size.x - at.x, &|at| size.y - at.y];
    let inside =
        sides.iter().fold(smallvec::smallvec![from, to], |ends: crate::geometry::Polygon<_>, side| clip(&ends, side));
    for ends in inside.windows(2) {
        let steps = (ends[1] - ends[0]).abs().max_element().ceil().max(1.0);
        for step in 0..=steps as usize {
            image.tint(Pixel::containing(ends[0].lerp(ends[1], step as f64 / steps)), colour, 1.0);
        }
    }
}

/// Draws over whatever is in front of it.
pub(in crate::app) fn line_in_scene(image: &mut Image, view: &View, ends: [DVec3; 2], colour: Rgb) {
    let ahead =
        |point: DVec3| if view.is_perspective() { (point - view.eye).dot(view.basis.forward) - view.near } else { 1.0 };
    let on_screen: Vec<_> = clip(&ends, ahead).into_iter().filter_map(|end| view.project(end)).collect();
    on_screen.windows(2).for_each(|ends| line(image, ends[0], ends[1], colour));
}

pub(super) fn box_in_scene(image: &mut Image, view: &View, bounds: Aabb, colour: Rgb) {
    let corners = bounds.corners().map(|corner| corner.as_dvec3());
    for (corner, bit) in
        (0..8).flat_map(|corner| [1, 2, 4].map(|bit| (corner, bit))).filter(|(corner, bit)| corner & bit == 0)
    {
        line_in_scene(image, view, [corners[corner], corners[corner | bit]], colour);
    }
}

pub(super) fn outline(image: &mut Image, rect: PixelRect, colour: Rgb) {
    let is_on_edge = |pixel: &Pixel| {
        [rect.left, rect.right - 1].contains(&pixel.x) || [rect.top, rect.bottom - 1].contains(&pixel.y)
    };
    rect.pixels().filter(is_on_edge).for_each(|pixel| image.tint(pixel, colour, 1.0));
}

/// A small cross with a white middle, which shows on any colour.
pub(in crate::app) fn marker(image: &mut Image, at: Pixel, colour: Rgb) {
    at.neighbours().into_iter().for_each(|pixel| image.tint(pixel, colour, 1.0));
    image.tint(at, [255; 3], 1.0);
}

/// Four arms, which leave the pixel that they aim at in view.
pub(super) fn crosshair(image: &mut Image, at: Pixel, colour: Rgb) {
    for (reach, (x, y)) in (2..5).flat_map(|reach| [(-1, 0), (1, 0), (0, -1), (0, 1)].map(|way| (reach, way))) {
        image.tint(Pixel { x: at.x + x * reach, y: at.y + y * reach }, colour, 1.0);
    }
}

impl Image {
    /// Moves a pixel `share` of the way to a colour. One outside the picture is ignored.
    pub(in crate::app) fn tint(&mut self, pixel: Pixel, colour: Rgb, share: f32) {
        if let Some(stored) = self.get_mut(pixel) {
            let [red, green, blue, alpha] = *stored;
            *stored = opaque(if alpha == 0 { colour } else { mix([red, green, blue], colour, share) });
            stored[3] = alpha + (f32::from(255 - alpha) * share) as u8;
        }
    }

    /// Gives a pixel another colour, and keeps its shading.
    pub(in crate::app) fn dye(&mut self, pixel: Pixel, colour: Rgb) {
        if let Some(stored) = self.get_mut(pixel) {
            let [red, green, blue, _] = *stored;
            let light = (0.25 + 1.1 * brightness([red, green, blue])).min(1.0);
            stored[..3].copy_from_slice(&colour.map(|channel| (f32::from(channel) * light) as u8));
        }
    }
}
