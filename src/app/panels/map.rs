//! The scene from above: the selected node's region, its cut, and where the eye is.

use glam::{DVec2, DVec3, dvec2};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::app::draw::{Region, pencil, theme};
use crate::app::state::State;
use crate::camera::{Camera, Projection, View, Viewpoint};
use crate::geometry::Pixel;
use crate::scene::Scene;
use crate::shade::Image;

/// Of a larger scene, only so many triangles are drawn, evenly chosen.
const MOST_TRIANGLES: usize = 3000;
/// How much more than the scene the map shows.
const SURROUNDINGS: f64 = 1.3;

pub(super) fn draw(state: &State, scene: &Scene, area: Rect, buffer: &mut Buffer) {
    let (Some(shot), Some(tree)) = (state.shot(), &state.tree.tree) else { return };
    let rect = state.format.pixels_in(area.as_size());
    let plan = plan_view(state, scene, area);
    let region = Region::of(tree, &state.tree.cursor, scene);
    // A slanted cut is drawn where it passes through the middle height of its node.
    let level = (region.bounds.centre().as_dvec3() - plan.eye).dot(plan.basis.forward);
    let ground = |pixel: Pixel| region.colour_at(plan.ray(pixel.centre()).at(level));
    let mut image = Image::from_fn(rect, |pixel| {
        ground(pixel).map_or([0; 4], |[red, green, blue]| [red / 3, green / 3, blue / 3, 255])
    });

    for index in (0..scene.triangles.len()).step_by(scene.triangles.len() / MOST_TRIANGLES + 1) {
        for ends in scene.edges(index).map(|ends| ends.map(DVec3::from)) {
            pencil::line_in_scene(&mut image, &plan, ends, theme::PLAN);
        }
    }
    let is_cut = |pixel: Pixel, x, y| {
        ground(pixel).zip(ground(Pixel { x: pixel.x + x, y: pixel.y + y })).is_some_and(|(here, next)| here != next)
    };
    rect.pixels()
        .filter(|&pixel| is_cut(pixel, 1, 0) || is_cut(pixel, 0, 1))
        .for_each(|pixel| image.tint(pixel, theme::ON_PLANE, 1.0));
    draw_eye(&mut image, &plan, &shot.view);
    state.format.paint(&image, area, buffer);
}

fn plan_view(state: &State, scene: &Scene, area: Rect) -> View {
    let centre = scene.to_file_space(scene.bounds.centre());
    let mut camera = Camera::new((centre + DVec3::ONE).into(), centre.into(), state.camera.up.into())
        .with_projection(Projection::Orthographic);
    camera.look_from(Viewpoint::Top);
    let (frame, size) = (camera.basis(), scene.bounds.size().as_dvec3());
    let aspect = f64::from(area.width) * state.format.cell_aspect / f64::from(area.height);
    let height = (frame.right.abs().dot(size) / aspect).max(frame.up.abs().dot(size)).max(scene.radius() / 2.0);
    camera.zoom(camera.height_at_target() / (height * SURROUNDINGS));
    View::new(&camera, scene, scene.bounds, state.format.grid(area.as_size()))
}

/// An eye that is off the map stands at its edge, on the line from the middle to where it really is.
fn draw_eye(image: &mut Image, plan: &View, view: &View) {
    let Some(at) = plan.project(view.eye) else { return };
    let room = (plan.middle() - 2.0).max(DVec2::ONE);
    let at = plan.middle() + (at - plan.middle()) / ((at - plan.middle()).abs() / room).max_element().max(1.0);
    let heading =
        dvec2(view.basis.forward.dot(plan.basis.right), -view.basis.forward.dot(plan.basis.up)).normalize_or_zero();
    pencil::line(image, at, at + heading * 5.0, theme::MARKER);
    pencil::marker(image, Pixel::containing(at), theme::MARKER);
}
