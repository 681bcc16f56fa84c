//! The scene from above: the selected node's region, its cut, and where the eye is.

use glam::{DVec2, DVec3, dvec2};
use ratatui::buffer::Buffer;

use super::area::PanelArea;
use crate::app::model::TreeBrowser;
use crate::app::paint::palette;
use crate::camera::{Camera, Projection, View, Viewpoint};
use crate::colour::opaque;
use crate::geometry::Pixel;
use crate::render::overlay::{Pen, marks};
use crate::scene::Scene;
use crate::shade::Image;

/// Of a larger scene, only so many triangles are drawn, evenly chosen.
const MOST_TRIANGLES: usize = 3000;
/// How much more than the scene the map shows.
const SURROUNDINGS: f64 = 1.3;
/// In pixels: how near the map's edge the eye may stand, and the length of the line that it looks along.
const EYE_MARGIN: f64 = 2.0;
const HEADING_LENGTH: f64 = 5.0;

pub(super) fn draw(scene: &Scene, browser: &TreeBrowser, camera: &Camera, area: PanelArea, buffer: &mut Buffer) {
    let Some(region) = browser.region(scene) else { return };
    let plan = plan_view(scene, camera.up, area);
    // A slanted cut is drawn where it passes through the middle height of its node.
    let level = (region.bounds.centre().as_dvec3() - plan.eye).dot(plan.basis.forward);
    let colour_at = |pixel: Pixel| region.colour_at(plan.ray(pixel.centre()).at(level));

    let mut image = Image::from_fn(plan.rect(), |pixel| match colour_at(pixel) {
        Some(colour) => opaque(colour.map(|channel| channel / 3)),
        None => [0; 4],
    });
    draw_edges(&mut image, &plan, scene);
    for pixel in plan.rect().pixels() {
        let Some(here) = colour_at(pixel) else { continue };
        let next = [Pixel { x: pixel.x + 1, ..pixel }, Pixel { y: pixel.y + 1, ..pixel }];
        if next.into_iter().filter_map(colour_at).any(|there| there != here) {
            marks::plot(&mut image, pixel, palette::ON_PLANE);
        }
    }
    draw_eye(&mut image, &plan, camera.eye - scene.origin, camera.basis().forward);
    area.format.paint(&image, area.inner(), buffer);
}

fn plan_view(scene: &Scene, up: DVec3, area: PanelArea) -> View {
    let centre = scene.to_file_space(scene.bulk.centre());
    let mut camera = Camera::new((centre + DVec3::ONE).into(), centre.into(), up.into());
    camera.projection = Projection::Orthographic;
    camera.look_from(Viewpoint::Top);

    let cells = area.inner().as_size();
    let aspect = f64::from(cells.width) * area.format.cell_aspect / f64::from(cells.height);
    let size = scene.bulk.size().as_dvec3();
    let across = camera.basis().right.abs().dot(size);
    let upwards = camera.basis().up.abs().dot(size);
    let height = (across / aspect).max(upwards).max(scene.radius() / 2.0);
    camera.zoom(camera.height_at_target() / (height * SURROUNDINGS));
    View::new(&camera, scene, scene.bounds, area.format.grid(cells))
}

fn draw_edges(image: &mut Image, plan: &View, scene: &Scene) {
    let stride = scene.triangles.len() / MOST_TRIANGLES + 1;
    for index in (0..scene.triangles.len()).step_by(stride) {
        for ends in scene.edges(index) {
            Pen::OnePixel.line_in_scene(image, plan, ends.map(DVec3::from), palette::PLAN);
        }
    }
}

/// An eye that is off the map stands at its edge, on the line from the middle to where it really is.
fn draw_eye(image: &mut Image, plan: &View, eye: DVec3, forward: DVec3) {
    let Some(true_place) = plan.project(eye) else { return };
    let from_middle = true_place - plan.middle();
    let room = (plan.middle() - EYE_MARGIN).max(DVec2::ONE);
    let overshoot = (from_middle.abs() / room).max_element().max(1.0);
    let place = plan.middle() + from_middle / overshoot;
    let heading = dvec2(forward.dot(plan.basis.right), -forward.dot(plan.basis.up)).normalize_or_zero();
    Pen::OnePixel.line(image, place, place + heading * HEADING_LENGTH, palette::MARKER);
    Pen::OnePixel.marker(image, place, palette::MARKER);
}
