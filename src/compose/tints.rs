//! Tints and outlines that read the visibility buffer. Their cost grows with the number of pixels, so the viewer makes
//! them on a worker and not while it draws the screen.

use glam::DVec3;

use super::frame::FrameJob;
use super::palette;
use crate::colour::{Rgb, opaque};
use crate::data::ObjectId;
use crate::geometry::{Pixel, PixelRect};
use crate::render::FrameRequest;
use crate::render::overlay::{Pen, marks};
use crate::scene::PrimitiveId;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

/// These are the fractions by which a pixel is moved towards the colour of the selection or of the picked face.
const INSIDE_TINT: f32 = 0.07;
const EDGE_TINT: f32 = 0.9;
const FACE_TINT: f32 = 0.3;

/// Recolours each pixel for whose surface point, in scene space, `colour_at` returns a colour.
pub(super) fn recolour(
    image: &mut Image,
    buffer: &VisibilityBuffer,
    request: &FrameRequest,
    colour_at: impl Fn(DVec3) -> Option<Rgb>,
) {
    let background = request.settings.shading.background;
    let colour_of = |pixel| Some(colour_at(request.view.unproject(pixel, buffer.front(pixel)?.depth)));
    for pixel in image.rect().pixels() {
        if let Some(at_centre) = colour_of(pixel) {
            if let Some(colour) = at_centre {
                marks::recolour(image, pixel, colour);
            }
            continue;
        }
        // An anti-aliased edge reaches into pixels whose centres it misses. Such a pixel follows one of its neighbours.
        let is_clear = image.get(pixel).is_none_or(|colour| colour[3] == 0 || Some(colour) == background.map(opaque));
        if is_clear {
            continue;
        }
        let of_neighbour = PixelRect::around(pixel, 1).pixels().find_map(colour_of);
        match (of_neighbour.unwrap_or(Some(palette::OUTSIDE_NODE)), background) {
            (Some(_), Some(background)) => marks::plot(image, pixel, background),
            (Some(colour), None) => marks::recolour(image, pixel, colour),
            (None, _) => {}
        }
    }
}

/// Tints and outlines an object, and returns whether any of it shows. A field's colours are not tinted, because they
/// would no longer match the legend.
pub(super) fn outline_object(image: &mut Image, object: ObjectId, buffer: &VisibilityBuffer, job: &FrameJob) -> bool {
    let scene = &job.world.scene;
    let has_field = job.request.styles.of_object(object, scene).colouring.is_some();
    // An outline could be mistaken for a field's value or for a pass's haze, and says nothing if there is only one
    // object.
    if (has_field || scene.is_drawn_by_pass(object)) && !scene.has_several_parts() {
        return true;
    }
    let mut mask = Mask::empty(buffer.rect());
    let mut last = PrimitiveId::NONE;
    let mut last_is_selected = false;
    for (pixel, fragment) in buffer.covered() {
        if fragment.primitive != last {
            last = fragment.primitive;
            last_is_selected = scene.is_within(scene.run_of(last).object, object);
        }
        if last_is_selected {
            mask.insert(pixel);
        }
    }

    for pixel in mask.pixels().filter(|_| !has_field) {
        marks::tint(image, pixel, palette::SELECTED, INSIDE_TINT);
    }
    match job.pen {
        Pen::OnePixel => {
            for pixel in mask.border() {
                marks::tint(image, pixel, palette::SELECTED, EDGE_TINT);
            }
        }
        Pen::Round { width, .. } => outline_smoothly(image, &mask, width),
    }
    mask.pixels().next().is_some()
}

/// Tints what shows of the face that a triangle is part of, and outlines all of it.
pub(super) fn mark_face(image: &mut Image, triangle: usize, buffer: &VisibilityBuffer, job: &FrameJob) {
    let FrameRequest { view, pose, styles, .. } = &job.request;
    let scene = &job.world.scene;
    let object = scene.triangles.run_of(triangle).object;
    if !pose.shows(object) {
        return;
    }
    let triangles = scene.triangles.of_same_face(triangle);
    if styles.of_object(object, scene).colouring.is_none() {
        for (pixel, _) in buffer.covered().filter(|(_, fragment)| triangles.contains(&fragment.primitive.index())) {
            marks::tint(image, pixel, palette::PICKED_FACE, FACE_TINT);
        }
    }
    for ends in triangles.flat_map(|index| scene.edges(index)) {
        if let Some(ends) = pose.kept_part(ends.map(|end| end + pose.offset(object))) {
            job.pen.line_in_scene(image, view, ends, palette::PICKED_FACE);
        }
    }
}

/// Draws an anti-aliased outline. It runs where half of the surrounding pixels are in the mask, which places it to a
/// fraction of a pixel.
fn outline_smoothly(image: &mut Image, mask: &Mask, width: f64) {
    let radius = width.round() as i32;
    let mut done = Mask::empty(image.rect());
    for on_border in mask.border() {
        for pixel in PixelRect::around(on_border, radius).intersection(image.rect()).pixels() {
            if done.contains(pixel) {
                continue;
            }
            done.insert(pixel);
            let around = PixelRect::around(pixel, radius);
            let inside = around.pixels().filter(|&other| mask.contains(other)).count() as f32 / around.area() as f32;
            let nearness = 2.0 * inside.min(1.0 - inside);
            // A part that is too thin to fill half of any neighbourhood is all outline.
            let least = if inside < 0.5 && mask.contains(pixel) { EDGE_TINT } else { 0.0 };
            marks::tint(image, pixel, palette::SELECTED, (1.9 * nearness - 0.5).clamp(least, 1.0));
        }
    }
}

/// A set of a picture's pixels.
struct Mask {
    picture: PixelRect,
    /// The bounding rectangle of the pixels in the mask.
    extent: PixelRect,
    is_inside: Vec<bool>,
}

impl Mask {
    fn empty(picture: PixelRect) -> Self {
        Self { picture, extent: PixelRect::NOWHERE, is_inside: vec![false; picture.area()] }
    }

    /// The pixel must be in the picture.
    fn insert(&mut self, pixel: Pixel) {
        let index = self.index(pixel);
        self.is_inside[index] = true;
        self.extent = self.extent.union(PixelRect::around(pixel, 0));
    }

    fn contains(&self, pixel: Pixel) -> bool {
        self.extent.contains(pixel) && self.is_inside[self.index(pixel)]
    }

    fn pixels(&self) -> impl Iterator<Item = Pixel> {
        self.extent.pixels().filter(|&pixel| self.contains(pixel))
    }

    /// Returns the mask's pixels that have a neighbour outside it.
    fn border(&self) -> impl Iterator<Item = Pixel> {
        self.pixels().filter(|pixel| !pixel.neighbours().into_iter().all(|next| self.contains(next)))
    }

    fn index(&self, pixel: Pixel) -> usize {
        (pixel.y * self.picture.width() + pixel.x) as usize
    }
}
