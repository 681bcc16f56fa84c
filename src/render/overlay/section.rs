//! Draws a section as an engineering drawing does: the cut material is hatched, and the cut is outlined.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::marks::{Pen, plot};
use crate::colour::{Rgb, brightness, mix, to_srgb};
use crate::geometry::Pixel;
use crate::partition::{Cap, CutEdge, World};
use crate::raster::{CapSpan, Caps, mean_colour};
use crate::render::request::FrameRequest;
use crate::scene::{Colouring, Scene, Slice};
use crate::shade::{Image, Shading};
use crate::visibility::VisibilityBuffer;

/// The colour of a cut through an open surface, which has no cap to take a colour from.
const OPEN_CUT: Rgb = [255, 96, 0];
const AROUND_A_FIELD: Rgb = [235; 3];
const WITHOUT_A_VALUE: Rgb = [200; 3];
/// The brightness between hatch lines, as a fraction of theirs. No lit face is as dark, so a cap is not mistaken for
/// one.
const BETWEEN_HATCHES: f32 = 0.13;
/// A cap's strongest channel is at least this bright, so that a black part still shows hatching.
const LEAST_LIGHT: f32 = 0.55;
/// The spacing of hatch lines, in pixels for the one-pixel pen and in line widths for a round pen.
const HATCH_PIXELS: f64 = 4.0;
const HATCH_WIDTHS: f64 = 6.0;

/// Writes the caps into the visibility buffer, so that its depths and faces agree with the picture.
pub(in crate::render) fn store_caps(buffer: &mut VisibilityBuffer, world: &World, request: &FrameRequest) {
    let Some(caps) = Caps::of(&request.geometry_stage(world)) else { return };
    for cap in &caps.cross_section.caps {
        for CapSpan { y, columns } in caps.spans(cap, buffer.rect().rows()) {
            buffer.cover(y, columns, |pixel| caps.fragment(cap, pixel));
        }
    }
}

/// Draws the caps and the outlines. Returns whether the section cuts an open surface.
pub(in crate::render) fn draw_section(image: &mut Image, world: &World, request: &FrameRequest) -> bool {
    let Some(caps) = Caps::of(&request.geometry_stage(world)) else { return false };
    let view = &request.view;
    let pen = Pen::for_frame(request);
    let outline = |image: &mut Image, edges: &[CutEdge], colour| {
        for edge in edges {
            pen.line_in_scene(image, view, edge.ends, colour);
        }
    };
    for (number, cap) in caps.cross_section.caps.iter().enumerate() {
        let is_filled = request.settings.shading.mode != Shading::Wire;
        if is_filled && let Some(field) = CapField::of(&caps, cap, &world.scene, request) {
            fill_with_field(image, &caps, cap, &field);
            // In big pixels an outline would hide the values at the surface.
            if pen != Pen::OnePixel {
                outline(image, &cap.edges, AROUND_A_FIELD);
            }
            continue;
        }
        let colour = colour_of_cap(cap, &world.scene, request);
        if is_filled {
            // The slant alternates from cap to cap, so that neighbouring parts usually differ.
            let slant = if number % 2 == 0 { 1.0 } else { -1.0 };
            let hatching = Hatching { colour, pen, slope: slant * view.scale.y / view.scale.x };
            hatching.fill(image, caps.spans(cap, image.rect().rows()));
        }
        outline(image, &cap.edges, outline_colour(colour, pen));
    }
    outline(image, &caps.cross_section.open_edges, OPEN_CUT);
    !caps.cross_section.open_edges.is_empty()
}

fn colouring_of(cap: &Cap, scene: &Scene, request: &FrameRequest) -> Option<Colouring> {
    request.styles.of_object(scene.run_of(cap.face).object, scene).colouring
}

/// The field that colours a volume's cap.
pub(in crate::render) struct CapField<'a> {
    pub colouring: Colouring,
    slice: &'a Slice,
    /// How far the volume has been moved.
    offset: DVec3,
    scene: &'a Scene,
}

impl<'a> CapField<'a> {
    /// Returns `None` unless a field colours a volume there.
    pub fn of(caps: &'a Caps, cap: &Cap, scene: &'a Scene, request: &FrameRequest) -> Option<Self> {
        let offset = request.pose.offset(scene.run_of(cap.face).object).as_dvec3();
        let colouring = colouring_of(cap, scene, request)?;
        Some(Self { colouring, slice: caps.cross_section.slice_of(cap.face, scene)?, offset, scene })
    }

    /// Returns the value at a scene-space point of the section's plane, or `None` if it is outside the volume.
    pub fn value_at(&self, point: DVec3) -> Option<f64> {
        let point = point - self.offset;
        Some(self.slice.stencil_at(point, self.scene)?.value(&self.colouring, self.scene.origin + point, self.scene))
    }

    pub fn colour_at(&self, point: DVec3) -> Option<Rgb> {
        Some(self.colouring.colour(self.value_at(point)?, self.scene))
    }
}

/// Fills a cap with a field's colours, unlit so that they match the legend.
fn fill_with_field(image: &mut Image, caps: &Caps, cap: &Cap, field: &CapField) {
    let colour_at = |pixel| field.colour_at(caps.point_at(pixel));
    let spans = caps.spans(cap, image.rect().rows());
    let colours_of =
        |CapSpan { y, columns }: &CapSpan| columns.clone().map(|x| colour_at(Pixel { x, y: *y })).collect();
    let colours: Vec<Vec<_>> = spans.par_iter().map(colours_of).collect();
    for (CapSpan { y, columns }, colours) in spans.into_iter().zip(colours) {
        for (x, colour) in columns.zip(colours) {
            if let Some(colour) = colour {
                plot(image, Pixel { x, y }, colour);
            }
        }
    }
}

/// Returns the mean colour of a cap's outline. Under a field a cap is grey, since no value is known inside a surface.
pub(in crate::render) fn colour_of_cap(cap: &Cap, scene: &Scene, request: &FrameRequest) -> Rgb {
    if colouring_of(cap, scene, request).is_some() {
        return WITHOUT_A_VALUE;
    }
    let length: f64 = cap.edges.iter().map(CutEdge::length).sum();
    let share = |edge: &CutEdge| mean_colour(edge.triangle, scene) * (edge.length() / length) as f32;
    let light = cap.edges.iter().map(share).sum::<Vec3>() + 0.01;
    let lifted = light * (LEAST_LIGHT / light.max_element()).max(1.0);
    let [red, green, blue, _] = to_srgb(lifted.extend(1.0));
    [red, green, blue]
}

pub(in crate::render) fn between_hatches(of_cap: Rgb) -> Rgb {
    mix([0; 3], of_cap, BETWEEN_HATCHES)
}

/// An outline must stand out from the part's lit faces. In big pixels a thin wall is all outline, and must still look
/// cut.
fn outline_colour(of_cap: Rgb, pen: Pen) -> Rgb {
    match pen {
        Pen::OnePixel => mix([0; 3], of_cap, BETWEEN_HATCHES / 2.0),
        Pen::Round { .. } => mix(of_cap, [255; 3], 0.1 + 0.5 * brightness(of_cap)),
    }
}

struct Hatching {
    colour: Rgb,
    pen: Pen,
    /// The lines' slope in rows per column, which is 1 or −1 if the pixels are square.
    slope: f64,
}

impl Hatching {
    fn fill(&self, image: &mut Image, spans: Vec<CapSpan>) {
        const SHADES: usize = 16;
        let ground = between_hatches(self.colour);
        let shades: [Rgb; SHADES + 1] = std::array::from_fn(|i| mix(ground, self.colour, i as f32 / SHADES as f32));
        for CapSpan { y, columns } in spans {
            for pixel in columns.map(|x| Pixel { x, y }) {
                plot(image, pixel, shades[(self.coverage(pixel) * SHADES as f64).round() as usize]);
            }
        }
    }

    /// Returns the fraction of a pixel that a hatch line covers.
    fn coverage(&self, Pixel { x, y }: Pixel) -> f64 {
        let across = f64::from(y) + f64::from(x) * self.slope;
        match self.pen {
            Pen::OnePixel => f64::from(across.round().rem_euclid(HATCH_PIXELS) == 0.0),
            Pen::Round { width, .. } => {
                let period = width * HATCH_WIDTHS;
                let from_line = (across.rem_euclid(period) - period / 2.0).abs();
                (width / 2.0 + 0.5 - from_line).clamp(0.0, 1.0)
            }
        }
    }
}
