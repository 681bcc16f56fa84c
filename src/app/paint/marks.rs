//! Simple marks on a finished picture. Whatever falls outside it is ignored.

use glam::{DVec2, DVec3, dvec2};

use crate::camera::View;
use crate::colour::{Rgb, brightness, mix, opaque};
use crate::geometry::{Aabb, Pixel, PixelRect, clip};
use crate::shade::Image;

/// Moves a pixel a fraction of the way to a colour.
pub(in crate::app) fn tint(image: &mut Image, pixel: Pixel, colour: Rgb, fraction: f32) {
    let Some(stored) = image.get_mut(pixel) else { return };
    let [red, green, blue, alpha] = *stored;
    let mixed = if alpha == 0 { colour } else { mix([red, green, blue], colour, fraction) };
    *stored = opaque(mixed);
    stored[3] = alpha + (f32::from(255 - alpha) * fraction) as u8;
}

/// Gives a pixel another colour, and keeps its shading.
pub(in crate::app) fn recolour(image: &mut Image, pixel: Pixel, colour: Rgb) {
    let Some(stored) = image.get_mut(pixel) else { return };
    let [red, green, blue, _] = *stored;
    let light = (0.25 + 1.1 * brightness([red, green, blue])).min(1.0);
    stored[..3].copy_from_slice(&colour.map(|channel| (f32::from(channel) * light) as u8));
}

pub(in crate::app) fn plot(image: &mut Image, pixel: Pixel, colour: Rgb) {
    tint(image, pixel, colour, 1.0);
}

pub(in crate::app) fn line(image: &mut Image, from: DVec2, to: DVec2, colour: Rgb) {
    let size = dimensions(image.rect());
    let mut inside = clip(&[from, to], |end| end.x);
    inside = clip(&inside, |end| end.y);
    inside = clip(&inside, |end| size.x - end.x);
    inside = clip(&inside, |end| size.y - end.y);
    for ends in inside.windows(2) {
        let steps = (ends[1] - ends[0]).abs().max_element().ceil().max(1.0);
        for step in 0..=steps as usize {
            plot(image, Pixel::containing(ends[0].lerp(ends[1], step as f64 / steps)), colour);
        }
    }
}

/// Draws over whatever is in front of it.
pub(in crate::app) fn line_in_scene(image: &mut Image, view: &View, ends: [DVec3; 2], colour: Rgb) {
    let beyond_near_plane = |point: DVec3| (point - view.eye).dot(view.basis.forward) - view.near;
    let visible = if view.is_perspective() { clip(&ends, beyond_near_plane).to_vec() } else { ends.to_vec() };
    let on_screen: Vec<_> = visible.into_iter().filter_map(|end| view.project(end)).collect();
    for ends in on_screen.windows(2) {
        line(image, ends[0], ends[1], colour);
    }
}

pub(in crate::app) fn box_in_scene(image: &mut Image, view: &View, bounds: Aabb, colour: Rgb) {
    let corners = bounds.corners().map(|corner| corner.as_dvec3());
    // A corner's index has a bit for each axis, so an edge joins two that differ in one bit.
    for corner in 0..corners.len() {
        for axis_bit in [1, 2, 4] {
            if corner & axis_bit == 0 {
                line_in_scene(image, view, [corners[corner], corners[corner | axis_bit]], colour);
            }
        }
    }
}

pub(in crate::app) fn outline(image: &mut Image, rect: PixelRect, colour: Rgb) {
    for pixel in rect.pixels() {
        let is_at_a_side = pixel.x == rect.left || pixel.x == rect.right - 1;
        let is_at_an_end = pixel.y == rect.top || pixel.y == rect.bottom - 1;
        if is_at_a_side || is_at_an_end {
            plot(image, pixel, colour);
        }
    }
}

/// A small cross with a white middle, which shows on any colour.
pub(in crate::app) fn marker(image: &mut Image, at: Pixel, colour: Rgb) {
    for pixel in at.neighbours() {
        plot(image, pixel, colour);
    }
    plot(image, at, [255; 3]);
}

/// Four arms, which leave the pixel that they aim at in view.
pub(in crate::app) fn crosshair(image: &mut Image, at: Pixel, colour: Rgb) {
    for offset in [-4, -3, -2, 2, 3, 4] {
        plot(image, Pixel { x: at.x + offset, ..at }, colour);
        plot(image, Pixel { y: at.y + offset, ..at }, colour);
    }
}

pub(in crate::app) fn dimensions(rect: PixelRect) -> DVec2 {
    dvec2(rect.width().into(), rect.height().into())
}
