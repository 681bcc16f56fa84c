//! The Map panel shows the scene from above: the selected node's region and its cut, or the octree's cells, and what
//! the eye sees.

use glam::{DVec2, DVec3, dvec2};
use ratatui::buffer::Buffer;

use super::area::PanelArea;
use crate::app::model::TreeBrowser;
use crate::app::ui::labels;
use crate::camera::{Camera, PixelGrid, Projection, View, Viewpoint};
use crate::colour::{Rgb, opaque};
use crate::compose::{LabelStyle, NodeRegion, Pane, own_colour, palette};
use crate::medium::Medium;
use crate::partition::TreeKind;
use crate::render::overlay::{Pen, marks};
use crate::scene::{PrimitiveId, Scene};
use crate::shade::Image;
use crate::terminal::PixelLayer;

/// A larger scene is drawn with an even sample of this many triangles.
const MOST_TRIANGLES: usize = 3000;
/// The map is this many times as large as the scene and the eye need.
const SURROUNDINGS: f64 = 1.2;
/// To make room for the eye, the scene shrinks to this many rows at the least.
const FEWEST_ROWS_OF_SCENE: f64 = 10.0;
/// The names of the outermost polygons need this many rows, above and below the scene together.
const ROWS_FOR_NAMES: f64 = 2.5;
/// The map is shifted by this fraction of a pixel. A wall on the very border of two pixels would be drawn in both.
const NUDGE: f64 = 0.01;
/// A polygon gets an arrow if its unit normal is at least this long on the map. A floor's points at the reader.
const SHORTEST_NORMAL: f64 = 0.5;
/// An octree's cell is divided on the map if it is at least this many rows tall.
const SMALLEST_CELL_DIVIDED: f64 = 4.0;
const FEWEST_ROWS_WITH_PLANES_NAMED: u16 = 12;
/// The ground that the eye sees is lightened by this fraction.
const CONE_TINT: f32 = 0.035;
/// Below this cosine, the eye looks too steeply down for its planes to cross the scene's level nearby.
const LEAST_UPRIGHT: f64 = 0.25;
/// A region's colour is divided by this, because it is only a background for the lines.
const DARKENING: u8 = 5;

pub(super) struct Map<'a> {
    pub scene: &'a Scene,
    pub browser: &'a TreeBrowser,
    /// The eye's view, as opposed to the map's.
    pub view: &'a View,
    pub up: DVec3,
}

/// The view cone on the map: the left and right ends of the near plane and of the far plane.
struct Cone {
    near: [DVec3; 2],
    far: [DVec3; 2],
}

/// A map that is being drawn.
struct Sheet {
    pane: Pane,
    plan: View,
    pen: Pen,
    rows: u16,
}

impl Map<'_> {
    /// Draws the map in cells, and also in the medium `sharp` if the picture is being shown in real pixels.
    pub fn draw(&self, sharp: Option<Medium>, area: PanelArea, buffer: &mut Buffer, layer: &mut PixelLayer) {
        let inner = area.inner();
        let pane_in = |medium: Medium| {
            self.pane(area.format.grid_in(medium, inner.as_size()), Pen::for_cells_of(medium), inner.height)
        };
        let pane = pane_in(area.format.medium());
        area.format.paint(&pane.image, inner, buffer);
        if let Some(medium) = sharp {
            layer.add(inner, pane_in(medium).image);
        }
        labels::draw(&pane.labels, inner, area.format, buffer, layer);
    }

    fn pane(&self, grid: PixelGrid, pen: Pen, rows: u16) -> Pane {
        let plan = self.plan_view(grid, rows);
        let mut sheet = Sheet { pane: Pane::of(Image::transparent(grid.rect)), plan, pen, rows };
        let region = self.browser.region(self.scene);
        if let Some(region) = &region {
            sheet.fill_region(region);
        }
        if self.shows_eye() {
            self.draw_cone(&mut sheet);
        }
        if let Some(region) = region.filter(|_| !self.is_of_octree()) {
            self.draw_earlier_cuts(&mut sheet);
            sheet.draw_cut(&region, palette::CUT);
        }
        self.draw_edges(&mut sheet);
        self.draw_cells(&mut sheet);
        self.name_polygons(&mut sheet);
        if self.shows_eye() {
            self.draw_eye(&mut sheet);
            self.name_planes(&mut sheet);
        }
        sheet.pane
    }

    /// The eye is hidden while the tree is being built, since it plays no part in that.
    fn shows_eye(&self) -> bool {
        !self.browser.is_being_built()
    }

    fn is_of_octree(&self) -> bool {
        self.browser.octree().is_some()
    }

    /// Returns the map's view. It holds the scene, and reaches as far towards the eye as leaves the scene legible.
    fn plan_view(&self, grid: PixelGrid, rows: u16) -> View {
        let mut camera = Camera::new([1.0; 3], [0.0; 3], self.up.into()).with_projection(Projection::Orthographic);
        camera.look_from(Viewpoint::Top);
        let basis = camera.basis();
        let on_plan = |point: DVec3| dvec2(point.dot(basis.right), point.dot(basis.up));
        let octree = self.browser.octree().filter(|_| !self.scene.has_outliers());
        let bounds = octree.map_or(self.scene.bulk, |tree| tree.root.bounds);
        let corners = bounds.corners().map(|corner| on_plan(corner.into()));
        let low = corners.into_iter().fold(DVec2::INFINITY, DVec2::min);
        let high = corners.into_iter().fold(DVec2::NEG_INFINITY, DVec2::max);
        let eye = if self.shows_eye() { on_plan(self.view.eye) } else { low };

        let height_for = |size: DVec2| (size.x / grid.aspect()).max(size.y).max(self.scene.radius() / 2.0);
        let most_shrinking = (f64::from(rows) / FEWEST_ROWS_OF_SCENE).max(1.0);
        let height = height_for(high.max(eye) - low.min(eye)).min(height_for(high - low) * most_shrinking);
        let slack = ((dvec2(grid.aspect(), 1.0) * height - (high - low)) / 2.0).max(DVec2::ZERO);
        let towards_eye = low.min(eye).midpoint(high.max(eye)) - low.midpoint(high);
        let height = height * self.surroundings(rows.into());
        let shift = towards_eye.max(-slack).min(slack) + NUDGE * height / f64::from(grid.rect.height().max(1));

        camera.shift(self.scene.to_file_space(bounds.centre()) + basis.right * shift.x + basis.up * shift.y);
        camera.zoom(camera.height_at_target() / height);
        View::new(&camera, self.scene, self.scene.bounds, grid)
    }

    /// Returns how many times as large the map is as what it must hold.
    fn surroundings(&self, rows: f64) -> f64 {
        let has_names = self.browser.small_tree().is_some() && rows > 2.0 * ROWS_FOR_NAMES;
        if has_names { SURROUNDINGS.max(rows / (rows - ROWS_FOR_NAMES)) } else { SURROUNDINGS }
    }

    /// Draws the cuts that have been made so far, while a BSP tree is being built.
    fn draw_earlier_cuts(&self, sheet: &mut Sheet) {
        let tree =
            self.browser.tree.as_ref().filter(|tree| tree.kind == TreeKind::Bsp && self.browser.is_being_built());
        let Some(tree) = tree else { return };
        for row in self.browser.rows().into_iter().filter(|row| row.is_built) {
            sheet.draw_cut(&NodeRegion::of(tree, &row.path, self.scene), palette::EARLIER_CUT);
        }
    }

    fn draw_edges(&self, Sheet { pane, plan, pen, .. }: &mut Sheet) {
        let stride = self.scene.triangles.len() / MOST_TRIANGLES + 1;
        pane.draw_lines(|image| {
            for index in (0..self.scene.triangles.len()).step_by(stride) {
                let colour = own_colour(PrimitiveId(index as u32), self.scene);
                let colour = if self.is_of_octree() { colour.map(|channel| channel / 2) } else { colour };
                for ends in self.scene.edges(index) {
                    pen.line_in_scene(image, plan, ends.map(DVec3::from), colour);
                }
            }
        });
    }

    fn draw_cells(&self, sheet: &mut Sheet) {
        let Some(octree) = self.browser.octree() else { return };
        let row_height = sheet.plan.pixel_size_at(DVec3::ZERO) * f64::from(sheet.plan.height) / f64::from(sheet.rows);
        let nodes: Vec<_> = if self.browser.is_being_built() {
            self.browser.rows().into_iter().map(|row| row.node).collect()
        } else {
            // A scene with outliers has cells that are far larger than the map.
            let is_divided =
                |path: &[_], size: f32| f64::from(size) >= SMALLEST_CELL_DIVIDED * row_height && path.len() < 4;
            let listed = octree.outline(|path, node| is_divided(path, node.bounds.size().x));
            listed.into_iter().map(|(_, node)| node).collect()
        };
        let grey = nodes.into_iter().map(|node| (node.bounds, palette::EARLIER_CUT));
        for (cell, colour) in grey.chain(self.browser.cells().into_iter().map(|cell| (cell, palette::PLAN))) {
            sheet.pen.box_in_scene(&mut sheet.pane.image, &sheet.plan, cell, colour);
        }
    }

    /// Puts each polygon's name behind it, and an arrow in front of it.
    fn name_polygons(&self, sheet: &mut Sheet) {
        let Some(names) = self.browser.polygon_names() else { return };
        let row_height = f64::from(sheet.plan.height) / f64::from(sheet.rows);
        let mut arrows = Vec::new();
        for polygon in names.tree.polygons_below(&[], names.built) {
            let Some(middle) = sheet.plan.project(polygon.middle()) else { continue };
            let colour = polygon.pieces[0].colour;
            let front = polygon.normal().and_then(|normal| sheet.heading_of(normal));
            let step = front.unwrap_or_default() * row_height / 2.0;
            sheet.pane.label_in(LabelStyle::Bare, middle - step, &polygon.name, colour);
            arrows.extend(front.map(|front| (middle + step, arrow_along(front), colour)));
        }
        // The arrows come last, so that they never take a name's place.
        for (position, arrow, colour) in arrows {
            sheet.pane.label_in(LabelStyle::Bare, position, arrow, colour);
        }
    }

    /// Finds where the frustum's sides and its near and far planes cross the level of the scene's middle.
    fn cone(&self) -> Cone {
        let view = self.view;
        let uprightness = view.basis.up.dot(self.up);
        let corner = |x: f64, distance: f64| {
            let point = view.ray(view.middle().with_x(x)).at(distance);
            let height = (point - self.scene.bulk.centre().as_dvec3()).dot(self.up);
            if uprightness > LEAST_UPRIGHT { point - view.basis.up * height / uprightness } else { point }
        };
        let [near, far] = [view.near, view.far].map(|distance| [0.0, view.width.into()].map(|x| corner(x, distance)));
        Cone { near, far }
    }

    fn draw_cone(&self, sheet: &mut Sheet) {
        let Cone { near, far } = self.cone();
        sheet.lighten([near[0], near[1], far[1], far[0]]);
        for side in 0..2 {
            sheet.line([near[side], far[side]], palette::CONE);
            if self.view.is_perspective() {
                sheet.line([self.view.eye, near[side]], palette::CONE);
            }
        }
        sheet.line(near, palette::CLIPPING_PLANE);
        sheet.line(far, palette::CLIPPING_PLANE);
    }

    /// An eye that is off the map is not drawn. An arrow at the edge points to it.
    fn draw_eye(&self, sheet: &mut Sheet) {
        let Some(place) = sheet.plan.project(self.view.eye) else { return };
        let middle = sheet.plan.middle();
        let outwards = (place - middle) / middle;
        let overshoot = outwards.abs().max_element();
        if overshoot < 1.0 {
            sheet.pane.draw_lines(|image| sheet.pen.marker(image, place, palette::MARKER));
        } else {
            let arrow = arrow_along(outwards);
            let text = if arrow == '←' { format!("{arrow} eye") } else { format!("eye {arrow}") };
            let on_the_edge = middle + middle * (outwards / overshoot).clamp(DVec2::NEG_ONE, DVec2::ONE);
            sheet.pane.label(on_the_edge, text, palette::MARKER);
        }
    }

    fn name_planes(&self, sheet: &mut Sheet) {
        if sheet.rows >= FEWEST_ROWS_WITH_PLANES_NAMED {
            let Cone { near, far } = self.cone();
            for (name, [left, right]) in [("near", near), ("far", far)] {
                let places = [0.15, 0.3, 0.5, 0.7, 0.85].map(|along| left.lerp(right, along));
                if let Some(place) = places.into_iter().find(|&place| sheet.plan.project_in_picture(place).is_some()) {
                    sheet.label(place, name, palette::CLIPPING_PLANE);
                }
            }
        }
    }
}

/// Returns the arrow that is nearest to a heading on the screen, where y runs down.
fn arrow_along(heading: DVec2) -> char {
    let axis = heading.abs().max_position();
    [['←', '→'], ['↑', '↓']][axis][usize::from(heading[axis] > 0.0)]
}

impl Sheet {
    /// Returns the way that a unit normal points on the map, or `None` if it is too steep to point any way.
    fn heading_of(&self, normal: DVec3) -> Option<DVec2> {
        let heading = dvec2(normal.dot(self.plan.basis.right), -normal.dot(self.plan.basis.up));
        (heading.length() >= SHORTEST_NORMAL).then(|| heading.normalize())
    }

    fn line(&mut self, ends: [DVec3; 2], colour: Rgb) {
        self.pen.line_in_scene(&mut self.pane.image, &self.plan, ends, colour);
    }

    fn label(&mut self, at: DVec3, text: &str, colour: Rgb) {
        if let Some(position) = self.plan.project(at) {
            self.pane.label(position, text, colour);
        }
    }

    fn projected(&self, corners: &[DVec3]) -> Vec<DVec2> {
        corners.iter().filter_map(|&corner| self.plan.project(corner)).collect()
    }

    /// Lightens the pixels within a convex outline.
    fn lighten(&mut self, corners: [DVec3; 4]) {
        for pixel in marks::pixels_within(&self.projected(&corners), self.plan.rect()) {
            marks::tint(&mut self.pane.image, pixel, palette::CUT, CONE_TINT);
        }
    }

    /// Returns the map's rectangle at the middle height of a node. A slanted cut is drawn where it crosses that level.
    fn level_of(&self, region: &NodeRegion) -> [DVec3; 4] {
        self.plan.section(self.plan.distance_to(region.bounds.centre().into()))
    }

    fn fill_region(&mut self, region: &NodeRegion) {
        for (outline, side) in region.divide(&self.level_of(region)) {
            let ground = opaque(side.map(|channel| channel / DARKENING));
            for pixel in marks::pixels_within(&self.projected(&outline), self.plan.rect()) {
                if let Some(stored) = self.pane.image.get_mut(pixel) {
                    *stored = ground;
                }
            }
        }
    }

    /// Draws a node's cut as a dashed line, so that it is not mistaken for a wall.
    fn draw_cut(&mut self, region: &NodeRegion, colour: Rgb) {
        let Some(ends) = region.cut_across(&self.level_of(region)) else { return };
        let [from, to] = self.projected(&ends)[..] else { return };
        let period = f64::from(self.plan.height / i32::from(self.rows)).max(3.0);
        let dash = if self.pen == Pen::OnePixel { 0.0 } else { period / 2.0 };
        let heading = (to - from).normalize_or_zero();
        for number in 0..(from.distance(to) / period).ceil() as usize {
            let start = from + heading * (period * number as f64 + 0.5);
            self.pen.line(&mut self.pane.image, start, start + heading * dash, colour);
        }
    }
}
