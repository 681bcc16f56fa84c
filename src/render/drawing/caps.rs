//! A section's caps in a drawing. They are triangulated, so that they hide faces and lines as any other triangles do.

use glam::{DVec2, DVec3, dvec2};
use i_triangle::i_overlay::core::fill_rule::FillRule as OverlayRule;
use i_triangle::i_overlay::i_float::int::point::IntPoint;
use i_triangle::int::custom::IntCustomTriangulatable;
use i_triangle::int::validation::Validation;

use super::colours::{Paint, ink_for};
use super::contours::Contours;
use super::document::{PathKind, Tag};
use crate::colour::{Rgb, opaque};
use crate::data::Opacity;
use crate::geometry::{ConvexPolygon, bits_of, edges_of, join_segments};
use crate::partition::{Cap, FillRule};
use crate::raster::{Caps, GeometryStage};
use crate::render::lines::{Paper, PaperPoint, Path, Segment, strokes};
use crate::render::overlay::{CapField, between_hatches, colour_of_cap};
use crate::render::request::FrameRequest;
use crate::scene::Scene;
use crate::visibility::{ExactView, Grid, GridTriangle, PieceId};

/// This many hatch lines would cross the picture's longer side.
pub(super) const HATCHES_ALONG: f64 = 64.0;

pub(super) struct DrawnCaps<'a> {
    /// This is `None` if no cap faces the eye.
    caps: Option<Caps<'a>>,
    scene: &'a Scene,
    request: &'a FrameRequest,
    grid: Grid<'a>,
    /// Each cap's own colour.
    colours: Vec<Rgb>,
}

impl<'a> DrawnCaps<'a> {
    pub fn of(stage: &GeometryStage<'a>, request: &'a FrameRequest, grid: Grid<'a>) -> Self {
        let caps = Caps::of(stage);
        let all = caps.iter().flat_map(|caps| &caps.cross_section.caps);
        let colours = all.map(|cap| colour_of_cap(cap, stage.scene(), request)).collect();
        Self { caps, scene: stage.scene(), request, grid, colours }
    }

    pub fn are_seen(&self) -> bool {
        self.caps.is_some()
    }

    fn all(&self) -> &[Cap] {
        self.caps.as_ref().map_or(&[], |caps| &caps.cross_section.caps)
    }

    /// Returns the caps' triangles. The last cap's come first, because it shows wherever caps overlap.
    pub fn triangles(&self) -> Vec<(GridTriangle, Paint)> {
        let mut triangles = Vec::new();
        for (number, cap) in self.all().iter().enumerate().rev() {
            let of_cap = self.triangulate(cap).into_iter().filter_map(|places| {
                let in_scene = places.map(|place| self.point_at(place));
                let depth = |corner: usize| self.grid.view.depth_at(self.grid.view.distance_to(in_scene[corner]));
                let corners = [0, 1, 2].map(|corner| places[corner].extend(depth(corner)));
                GridTriangle::new(PieceId::whole(cap.face), Opacity::Opaque, corners, in_scene.map(DVec3::as_vec3))
            });
            triangles.extend(of_cap.map(|triangle| (triangle, Paint::Cap(number))));
        }
        triangles
    }

    /// Clipping a loop to the frustum keeps the winding number of every point inside, even if the loop is concave.
    fn triangulate(&self, cap: &Cap) -> Vec<[DVec2; 3]> {
        let edges: Vec<_> = cap.edges.iter().map(|edge| edge.ends.map(bits_of)).collect();
        let on_grid = |outline: Vec<[u64; 3]>| {
            let corners = self.grid.project(outline.iter().map(|bits| bits.map(f64::from_bits).into()), None);
            corners.iter().map(|corner| IntPoint::new(corner.x as i32, corner.y as i32)).collect()
        };
        let loops: Vec<Vec<_>> = join_segments(&edges).into_iter().map(on_grid).collect();
        let rule = if cap.fill_rule == FillRule::Odd { OverlayRule::EvenOdd } else { OverlayRule::NonZero };
        let triangulation = loops.custom_triangulate(Validation::with_fill_rule(rule)).into_triangulation::<u32>();
        triangulation.triangles().map(|corners| corners.map(|corner| dvec2(corner.x.into(), corner.y.into()))).collect()
    }

    /// Returns the point of the section's plane that shows at a place on the grid.
    fn point_at(&self, place: DVec2) -> DVec3 {
        let ray = self.grid.ray(place);
        let view = self.grid.view;
        ray.at(self.caps.as_ref().map_or(view.near, |caps| ray.meets(caps.plane).max(view.near).min(view.far)))
    }

    fn field_of(&self, number: usize) -> Option<CapField<'_>> {
        CapField::of(self.caps.as_ref()?, &self.all()[number], self.scene, self.request)
    }

    /// Divides a part of a cap into areas that can each have one colour.
    pub fn divide(&self, shape: ConvexPolygon, number: usize) -> Vec<ConvexPolygon> {
        let Some(field) = self.field_of(number) else { return vec![shape] };
        let value_at = |place| field.value_at(self.point_at(place)).unwrap_or(f64::NAN);
        Contours::CURVED.divide(shape, |place| field.colouring.band(value_at(place), self.scene))
    }

    pub fn colour_at(&self, place: DVec2, number: usize) -> Rgb {
        let of_field = self.field_of(number).and_then(|field| field.colour_at(self.point_at(place)));
        of_field.unwrap_or_else(|| between_hatches(self.colours[number]))
    }

    /// Returns the hatch lines of the caps that no field colours. The slant alternates from cap to cap.
    pub fn hatching(&self, exact: &ExactView, paints: &[Paint], paper: Paper) -> Vec<Path<Tag>> {
        let settings = self.request.settings.shading;
        let spacing = (f64::from(paper.grid.view.rect().longer_side()) * paper.steps_per_pixel / HATCHES_ALONG) as i32;
        let mut segments = Vec::new();
        for (index, paint) in paints.iter().enumerate() {
            let &Paint::Cap(number) = paint else { break };
            if settings.has_fills() && self.field_of(number).is_some() {
                continue;
            }
            let colour = opaque(if settings.has_fills() { self.colours[number] } else { ink_for(settings) });
            let tag =
                Tag { kind: PathKind::Hatching, object: self.scene.run_of(self.all()[number].face).object, colour };
            for piece in exact.visible_pieces(index) {
                let corners: Vec<_> = piece.corners().map(|corner| paper.point(corner)).collect();
                let lines = hatch(&corners, if number % 2 == 0 { 1 } else { -1 }, spacing);
                segments.extend(lines.map(|ends| Segment::between(ends, tag)));
            }
        }
        strokes(segments)
    }
}

/// Returns the parts within a convex outline of the lines on which `y + slant·x` is a multiple of `spacing`.
fn hatch(corners: &[PaperPoint], slant: i32, spacing: i32) -> impl Iterator<Item = [PaperPoint; 2]> {
    let level_of = move |point: PaperPoint| point.y + slant * point.x;
    let numbers = corners.iter().map(|&corner| level_of(corner).div_euclid(spacing));
    (numbers.clone().min().unwrap_or(0)..=numbers.max().unwrap_or(0)).filter_map(move |number| {
        let level = number * spacing;
        let crossed = edges_of(corners).filter(|&[from, to]| (level_of(from) < level) != (level_of(to) < level));
        let columns = crossed.map(|ends| {
            // Two pieces find the same point on the edge between them, whichever way each runs along it.
            let [from, to] = [ends[0].min(ends[1]), ends[0].max(ends[1])];
            let fraction = f64::from(level - level_of(from)) / f64::from(level_of(to) - level_of(from));
            from.x + (f64::from(to.x - from.x) * fraction).round() as i32
        });
        Some([columns.clone().min()?, columns.max()?].map(|x| PaperPoint { x, y: level - slant * x }))
    })
}
