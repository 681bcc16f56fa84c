//! Draws lines, dots and tints on a finished picture. Whatever falls outside the picture is clipped.

use std::ops::Range;

use glam::{DVec2, DVec3, dvec2};

use crate::camera::View;
use crate::colour::{Rgb, brightness, mix, opaque};
use crate::geometry::{Aabb, Pixel, PixelRect, clip, edges_of};
use crate::medium::{Glyphs, Medium};
use crate::render::request::FrameRequest;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

const WHITE: Rgb = [255; 3];
const BLACK: Rgb = [0; 3];

/// Moves a pixel a fraction of the way to a colour.
pub(crate) fn tint(image: &mut Image, pixel: Pixel, colour: Rgb, fraction: f32) {
    let Some(stored) = image.get_mut(pixel) else { return };
    let [red, green, blue, alpha] = *stored;
    let new_alpha = f32::from(alpha) + f32::from(255 - alpha) * fraction;
    if new_alpha >= 1.0 {
        *stored = opaque(mix([red, green, blue], colour, 255.0 * fraction / new_alpha));
        stored[3] = new_alpha as u8;
    }
}

/// Gives a pixel another colour, and keeps its shading.
pub(crate) fn recolour(image: &mut Image, pixel: Pixel, colour: Rgb) {
    let Some(stored) = image.get_mut(pixel) else { return };
    let [red, green, blue, _] = *stored;
    let light = (0.25 + 1.1 * brightness([red, green, blue])).min(1.0);
    stored[..3].copy_from_slice(&colour.map(|channel| (f32::from(channel) * light) as u8));
}

pub(crate) fn plot(image: &mut Image, pixel: Pixel, colour: Rgb) {
    tint(image, pixel, colour, 1.0);
}

pub(crate) fn fill(image: &mut Image, rect: PixelRect, colour: Rgb) {
    for pixel in rect.pixels() {
        plot(image, pixel, colour);
    }
}

pub(crate) fn outline(image: &mut Image, rect: PixelRect, colour: Rgb) {
    for pixel in border(rect) {
        plot(image, pixel, colour);
    }
}

/// Returns the columns of a row whose pixel centres are within a convex outline.
pub(crate) fn columns_within(corners: &[DVec2], y: i32) -> Range<i32> {
    let row = f64::from(y) + 0.5;
    let crossing = edges_of(corners).filter(|[from, to]| (from.y <= row) != (to.y <= row));
    let places = crossing.map(|[from, to]| from.x + (to.x - from.x) * (row - from.y) / (to.y - from.y));
    let left = places.clone().fold(f64::INFINITY, f64::min);
    let right = places.fold(f64::NEG_INFINITY, f64::max);
    (left - 0.5).ceil() as i32..(right - 0.5).ceil() as i32
}

/// Returns the pixels of a picture whose centres are within a convex outline.
pub(crate) fn pixels_within(corners: &[DVec2], picture: PixelRect) -> impl Iterator<Item = Pixel> {
    picture.rows().flat_map(move |y| {
        let columns = columns_within(corners, y);
        (columns.start.max(picture.left)..columns.end.min(picture.right)).map(move |x| Pixel { x, y })
    })
}

/// Returns a rectangle's outermost pixels.
pub(crate) fn border(rect: PixelRect) -> impl Iterator<Item = Pixel> {
    rect.pixels().filter(move |pixel| !pixel.neighbours().into_iter().all(|next| rect.contains(next)))
}

pub(crate) fn dimensions(rect: PixelRect) -> DVec2 {
    dvec2(rect.width().into(), rect.height().into())
}

/// The style of lines and markers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pen {
    /// Lines are one whole pixel wide, for a picture whose pixels are big.
    OnePixel,
    /// Lines are anti-aliased. Both sizes are in pixels, and markers grow with the height of a cell.
    Round { width: f64, cell_height: f64 },
}

impl Pen {
    /// Returns the pen for the marks that belong to a frame in any medium, such as sections and defects.
    pub fn for_frame(FrameRequest { view, medium, .. }: &FrameRequest) -> Self {
        /// In an image with fewer rows, a viewer sees the single pixels.
        const FEWEST_FINE_ROWS: i32 = 200;

        let width = match medium {
            Medium::Glyphs(_) if view.line_width == 1 => return Self::OnePixel,
            Medium::Image if view.height < FEWEST_FINE_ROWS => return Self::OnePixel,
            Medium::Glyphs(_) => f64::from(view.line_width) * 1.2,
            Medium::Pixels(_) => f64::from(view.line_width) * 1.5,
            Medium::Image => (f64::from(view.height) / 330.0).max(1.5),
        };
        let cell_height = if matches!(medium, Medium::Glyphs(_)) { 3.0 * width } else { 10.0 * width };
        Self::Round { width, cell_height }
    }

    /// Returns the pen for the viewer's own marks, such as the selection's outline, which are sized by the cell.
    pub fn for_cells_of(medium: Medium) -> Self {
        let cell_height = f64::from(medium.pixels_in_a_cell().height());
        match medium {
            Medium::Pixels(_) | Medium::Image => Self::Round { width: (cell_height / 10.0).max(1.5), cell_height },
            Medium::Glyphs(Glyphs::Blocks) => Self::Round { width: cell_height / 3.0, cell_height },
            Medium::Glyphs(_) => Self::OnePixel,
        }
    }

    /// Returns the diameter of a dot, in pixels.
    pub fn marker_width(self) -> f64 {
        match self {
            Self::OnePixel => 3.0,
            Self::Round { width, cell_height } => cell_height / 4.0 + 2.8 * width,
        }
    }

    pub fn line(self, image: &mut Image, from: DVec2, to: DVec2, colour: Rgb) {
        let ends = [from, to].map(|end| end.extend(0.0));
        let Some([from, to]) = part_within(ends, image.rect()).map(|ends| ends.map(DVec3::truncate)) else { return };
        match self {
            Self::OnePixel => line_of_pixels(image, from, to, colour),
            Self::Round { width, .. } => capsule(image, from, to, width / 2.0, colour),
        }
    }

    /// Draws a line of scene space with no depth test.
    pub fn line_in_scene(self, image: &mut Image, view: &View, ends: [DVec3; 2], colour: Rgb) {
        if let Some([from, to]) = on_screen(ends, view) {
            self.line(image, from.truncate(), to.truncate(), colour);
        }
    }

    /// Draws a line of scene space wherever the buffer has nothing in front of it.
    pub fn line_unless_hidden(
        self,
        image: &mut Image,
        view: &View,
        buffer: &VisibilityBuffer,
        ends: [DVec3; 2],
        colour: Rgb,
    ) {
        let Some([from, to]) = on_screen(ends, view).and_then(|ends| part_within(ends, view.rect())) else { return };
        let steps = (to - from).truncate().abs().max_element().ceil().max(1.0) as usize;
        let at = |step: usize| from.lerp(to, step as f64 / steps as f64);
        let shows = |step: usize| {
            let front = buffer.front(Pixel::containing(at(step).truncate()));
            front.is_none_or(|front| at(step).z <= front.depth.into())
        };
        let samples: Vec<_> = (0..=steps).collect();
        for run in samples.chunk_by(|&one, &next| shows(one) == shows(next)).filter(|run| shows(run[0])) {
            self.line(image, at(run[0]).truncate(), at(run[run.len() - 1]).truncate(), colour);
        }
    }

    pub fn polygon(self, image: &mut Image, corners: &[DVec2], colour: Rgb) {
        for [from, to] in edges_of(corners) {
            self.line(image, from, to, colour);
        }
    }

    pub fn box_in_scene(self, image: &mut Image, view: &View, bounds: Aabb, colour: Rgb) {
        for ends in bounds.edges() {
            self.line_in_scene(image, view, ends.map(DVec3::from), colour);
        }
    }

    pub fn dot(self, image: &mut Image, at: DVec2, colour: Rgb) {
        match self {
            Self::OnePixel => {
                for pixel in Pixel::containing(at).neighbours() {
                    plot(image, pixel, colour);
                }
                plot(image, Pixel::containing(at), colour);
            }
            Self::Round { .. } => {
                capsule(image, at, at, self.marker_width() / 2.0 + 0.8, BLACK);
                capsule(image, at, at, self.marker_width() / 2.0, colour);
            }
        }
    }

    /// Draws a dot with a white middle, which shows on any colour.
    pub fn marker(self, image: &mut Image, at: DVec2, colour: Rgb) {
        self.dot(image, at, colour);
        match self {
            Self::OnePixel => plot(image, Pixel::containing(at), WHITE),
            Self::Round { .. } => capsule(image, at, at, 0.2 * self.marker_width(), WHITE),
        }
    }

    /// Draws brackets at the four corners of a rectangle.
    pub fn brackets(self, image: &mut Image, rect: PixelRect, colour: Rgb) {
        let first = Pixel { x: rect.left, y: rect.top }.centre();
        let last = Pixel { x: rect.right - 1, y: rect.bottom - 1 }.centre();
        let arms = ((last - first) / 4.0).min(DVec2::splat(self.marker_width()));
        for corner in [first, last, first.with_x(last.x), first.with_y(last.y)] {
            let inwards = (first.midpoint(last) - corner).signum() * arms;
            self.line(image, corner, corner + inwards.with_y(0.0), colour);
            self.line(image, corner, corner + inwards.with_x(0.0), colour);
        }
    }

    /// Draws four arms, which leave the place that they aim at in view.
    pub fn crosshair(self, image: &mut Image, at: DVec2, colour: Rgb) {
        for heading in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
            match self {
                Self::OnePixel => self.line(image, at + heading * 2.0, at + heading * 4.0, colour),
                Self::Round { width, cell_height } => {
                    let [from, to] = [2.5 * width, cell_height + 2.0 * width].map(|reach| at + heading * reach);
                    capsule(image, from, to, width / 2.0 + 0.8, BLACK);
                    capsule(image, from, to, width / 2.0, colour);
                }
            }
        }
    }
}

/// Clips a line of scene space to the near plane, and returns each end's place in the picture and its depth.
fn on_screen(ends: [DVec3; 2], view: &View) -> Option<[DVec3; 2]> {
    let beyond_near_plane = |point: DVec3| view.distance_to(point) - view.near;
    let [from, to] = if view.is_perspective() { ends_of(&clip(&ends, beyond_near_plane))? } else { ends };
    let project = |end| Some(view.project(end)?.extend(view.depth_at(view.distance_to(end))));
    Some([project(from)?, project(to)?])
}

fn part_within(ends: [DVec3; 2], picture: PixelRect) -> Option<[DVec3; 2]> {
    let size = dimensions(picture);
    let mut inside = clip(&ends, |end| end.x);
    inside = clip(&inside, |end| end.y);
    inside = clip(&inside, |end| size.x - end.x);
    inside = clip(&inside, |end| size.y - end.y);
    ends_of(&inside)
}

/// The polygon clipper treats a line as going there and back, so it returns some ends twice.
fn ends_of(clipped: &[DVec3]) -> Option<[DVec3; 2]> {
    let &from = clipped.first()?;
    Some([from, clipped.iter().copied().find(|&end| end != from).unwrap_or(from)])
}

fn line_of_pixels(image: &mut Image, from: DVec2, to: DVec2, colour: Rgb) {
    let steps = (to - from).abs().max_element().ceil().max(1.0);
    for step in 0..=steps as usize {
        plot(image, Pixel::containing(from.lerp(to, step as f64 / steps)), colour);
    }
}

/// Fills all that is within `radius` of a line. A pixel's coverage comes from its centre's distance to the line.
fn capsule(image: &mut Image, from: DVec2, to: DVec2, radius: f64, colour: Rgb) {
    let reach = radius + 0.5;
    let along = to - from;
    let bounds = PixelRect::of_centres_between(from.min(to) - reach, from.max(to) + reach).intersection(image.rect());
    for y in bounds.rows() {
        let row = f64::from(y) + 0.5;
        let near_the_row = clip(&clip(&[from, to], |end| end.y - row + reach), |end| row + reach - end.y);
        let left = near_the_row.iter().fold(f64::INFINITY, |left, end| left.min(end.x - reach));
        let right = near_the_row.iter().fold(f64::NEG_INFINITY, |right, end| right.max(end.x + reach));
        for x in bounds.left.max(left as i32)..bounds.right.min((right + 1.0) as i32) {
            let offset = Pixel { x, y }.centre() - from;
            let nearest = along * (offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let coverage = reach - offset.distance(nearest);
            if coverage > 0.0 {
                tint(image, Pixel { x, y }, colour, coverage.min(1.0) as f32);
            }
        }
    }
}
