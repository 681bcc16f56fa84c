//! The filled areas of a drawing. Every visible patch gets one colour, and neighbours of one colour are merged.
//!
//! Glass is blended here, in linear light, and not by the program that shows the SVG. So the areas never overlap, and
//! they have the colours that a picture in pixels has.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DVec2, Vec4, dvec2};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::caps::DrawnCaps;
use super::colours::{Paint, Palette, Sample};
use super::document::{DrawingError, PathKind, Tag};
use crate::colour::{Rgb, opaque, over, to_linear, to_srgb};
use crate::data::Opacity;
use crate::render::lines::{MOST_PIECES, Paper, Path, Segment, outlines};
use crate::scene::PrimitiveId;
use crate::visibility::{ExactView, Grid, GridTriangle, Patch, PieceId};

/// The backdrop has this many tiles along each side, so that threads can share it.
const TILES: i32 = 8;
const MOST_TRIANGLES_PER_TASK: usize = 512;

/// Returns a sheet to go behind everything, so that even glass against the background lies on some opaque triangle.
pub(super) fn backdrop(grid: Grid) -> Vec<GridTriangle> {
    let distance = 2.0 * grid.view.far - grid.view.near;
    let corner = |x: i32, y: i32| (grid.half_size * (dvec2(x.into(), y.into()) * 2.0 / f64::from(TILES) - 1.0)).round();
    let mut triangles = Vec::new();
    for (x, y) in (0..TILES).flat_map(|y| (0..TILES).map(move |x| (x, y))) {
        for places in [corner(x + 1, y), corner(x, y + 1)].map(|third| [corner(x, y), corner(x + 1, y + 1), third]) {
            let corners = places.map(|place| place.extend(grid.view.depth_at(distance)));
            let in_scene = places.map(|place| grid.ray(place).at(distance).as_vec3());
            triangles.extend(GridTriangle::new(PieceId::whole(PrimitiveId::NONE), Opacity::Opaque, corners, in_scene));
        }
    }
    triangles
}

pub(super) struct Fills<'a> {
    pub exact: &'a ExactView<'a>,
    /// There is one paint for each of the exact view's triangles.
    pub paints: &'a [Paint],
    pub palette: &'a Palette<'a>,
    pub caps: &'a DrawnCaps<'a>,
    pub paper: Paper<'a>,
}

impl Fills<'_> {
    pub fn paths(&self, background: Option<Rgb>) -> Result<Vec<Path<Tag>>, DrawingError> {
        // A piece under glass counts once for each of its layers.
        let pieces = AtomicUsize::new(0);
        let spend = |more: usize| match pieces.fetch_add(more, Relaxed) + more {
            ..=MOST_PIECES => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        };
        let behind = background.map_or(Vec4::ZERO, |colour| to_linear(opaque(colour)));
        let opaque = |&index: &usize| self.exact.triangles[index].opacity == Opacity::Opaque;
        let indices: Vec<_> = (0..self.paints.len()).filter(opaque).collect();
        let per_task = (indices.len() / 256).clamp(1, MOST_TRIANGLES_PER_TASK);
        let borders_of = |indices: &[usize]| {
            let mut patches = Vec::new();
            for &index in indices.iter().take_while(|_| spend(0).is_continue()) {
                let earlier = patches.len();
                for patch in self.exact.patches_of(index, spend) {
                    self.add_even_patches(patch, &mut patches);
                }
                _ = spend(patches.len() - earlier);
            }
            if spend(0).is_break() { Vec::new() } else { self.borders(&patches, behind) }
        };
        let borders = indices.par_chunks(per_task).with_max_len(1).flat_map_iter(borders_of).collect();
        if spend(0).is_break() { Err(DrawingError::TooManyPieces) } else { Ok(outlines(borders)) }
    }

    /// Divides a patch until each of its layers has one colour throughout. The bare backdrop is left out.
    fn add_even_patches(&self, Patch { shape, layers }: Patch, patches: &mut Vec<Patch>) {
        if self.primitive_in_front(&layers) == PrimitiveId::NONE {
            return;
        }
        let mut shapes: SmallVec<[_; 1]> = smallvec![shape];
        for &layer in &layers {
            let triangle = &self.exact.triangles[layer as usize];
            shapes = match self.paints[layer as usize] {
                Paint::Flat(_) => continue,
                Paint::Graded => shapes.into_iter().flat_map(|shape| self.palette.divide(shape, triangle)).collect(),
                Paint::Cap(number) => shapes.into_iter().flat_map(|shape| self.caps.divide(shape, number)).collect(),
            };
        }
        patches.extend(shapes.into_iter().map(|shape| Patch { shape, layers: layers.clone() }));
    }

    fn primitive_in_front(&self, layers: &[u32]) -> PrimitiveId {
        self.exact.triangles[layers[layers.len() - 1] as usize].id.primitive
    }

    /// Returns the edges of the patches, each tagged with its patch's colour and its nearest layer's object.
    fn borders(&self, patches: &[Patch], behind: Vec4) -> Vec<Segment<Tag>> {
        let mut samples = Vec::new();
        for Patch { shape, layers } in patches {
            let graded = layers.iter().filter(|&&layer| self.paints[layer as usize] == Paint::Graded);
            let primitives = graded.map(|&layer| self.exact.triangles[layer as usize].id.primitive);
            samples.extend(primitives.map(|primitive| Sample { primitive, at: shape.middle() }));
        }
        let mut shaded = self.palette.shade(&samples).into_iter();
        let mut colour_of = |layer: u32, middle: DVec2| match self.paints[layer as usize] {
            Paint::Flat(colour) => colour,
            Paint::Graded => shaded.next().unwrap_or_default(),
            Paint::Cap(number) => to_linear(opaque(self.caps.colour_at(middle, number))),
        };

        let mut borders = Vec::new();
        for Patch { shape, layers } in patches {
            let middle = shape.middle();
            let light = layers.iter().fold(behind, |behind, &layer| over(colour_of(layer, middle), behind));
            let colour = to_srgb((light / light.w.max(f32::MIN_POSITIVE)).with_w(light.w));
            let kind = match colour {
                [.., 0] => continue,
                [.., u8::MAX] => PathKind::Faces,
                _ => PathKind::Glass,
            };
            let tag = Tag { kind, object: self.palette.scene.run_of(self.primitive_in_front(layers)).object, colour };
            let on_paper =
                |(line, ends): (_, [DVec2; 2])| Segment::along(line, ends.map(|end| self.paper.point(end)), tag);
            borders.extend(shape.edges().map(on_paper));
        }
        borders
    }
}
