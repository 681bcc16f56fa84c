//! The picture, with the marks that the viewer lays over it.

use std::collections::HashSet;

use glam::dvec2;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{LineGauge, Paragraph, Widget, Wrap};

use super::{Region, gizmo, pencil, theme};
use crate::app::Panel;
use crate::app::action::Mode;
use crate::app::layout::Layout;
use crate::app::state::State;
use crate::geometry::{Pixel, PixelRect};
use crate::render::{Frame, FrameRequest};
use crate::scene::{ObjectId, Scene};
use crate::shade::Image;
use crate::visibility::{Event, Face, disagreements};
use crate::words::counted;

/// In pixels. The lines of smaller squares would cover the whole picture.
const SMALLEST_SQUARE_SHOWN: i32 = 7;

pub(super) fn draw(state: &State, layout: &Layout, buffer: &mut Buffer) {
    let (Some(scene), Some((shot, rendering))) = (state.scene(), state.shown()) else {
        return draw_absence(state, layout.picture, buffer);
    };
    let mut marked = Marked { state, scene, shot, rendering, image: rendering.image.clone() };
    marked.node();
    marked.selection();
    marked.method_at_work();
    marked.tools();
    if let Some(area) = layout.rival.filter(|area| !area.is_empty()) {
        draw_rival(state, &mut marked.image, layout.picture, area, buffer);
    }
    state.format.paint(&marked.image, layout.picture, buffer);
    if state.shows_gizmo || state.pose.section.is_some() {
        gizmo::draw(state.format, shot.view.basis, layout.picture, buffer);
    }
}

fn draw_absence(state: &State, area: Rect, buffer: &mut Buffer) {
    let area = area.centered(Constraint::Max(60), Constraint::Length(4));
    if let Some(phase) = state.shelf.progress().map(|progress| progress.phase()) {
        Line::from(format!("{}: {}…", state.shelf.title(), phase.name.to_lowercase())).centered().render(area, buffer);
        if let Some((share, row)) = phase.fraction.zip(area.rows().nth(2)) {
            LineGauge::default()
                .ratio(share)
                .filled_symbol("━")
                .filled_style(theme::ACCENT)
                .unfilled_style(theme::FRAME)
                .render(row, buffer);
        }
    } else if let Some(error) = &state.shelf.failure {
        Paragraph::new(error.to_string())
            .style(theme::WARNING)
            .centered()
            .wrap(Wrap { trim: true })
            .render(area, buffer);
    }
}

/// The second method's picture. Where the two differ, both get an outline, which leaves what each shows in view.
fn draw_rival(state: &State, first: &mut Image, left: Rect, right: Rect, buffer: &mut Buffer) {
    let Some((drawn, rival, method)) =
        state.drawn.as_ref().and_then(|drawn| Some((drawn, drawn.rival.as_ref()?, drawn.job.rival?)))
    else {
        return;
    };
    let both = [(drawn.job.shot.settings.visibility.method, &drawn.rendering.buffer), (method, &rival.buffer)];
    let differing: HashSet<_> =
        disagreements(&drawn.job.shot.geometry_stage(&drawn.job.world.0), both).into_iter().collect();
    let (mut image, count) = (rival.image.clone(), differing.len());
    for pixel in differing.iter().flat_map(|pixel| pixel.neighbours()).filter(|next| !differing.contains(next)) {
        image.tint(pixel, theme::WRONG, 1.0);
        first.tint(pixel, theme::WRONG, 1.0);
    }
    state.format.paint(&image, right, buffer);
    let above = |area: Rect| Rect { y: area.y - 1, height: 1, ..area };
    Line::from(drawn.job.shot.settings.visibility.method.to_string()).bold().centered().render(above(left), buffer);
    let verdict = if count == 0 {
        " (the same)".into()
    } else {
        format!(" (differs in {})", counted(count, "pixel")).light_red()
    };
    Line::from(vec![method.to_string().bold(), verdict]).centered().render(above(right), buffer);
}

struct Marked<'a> {
    state: &'a State,
    scene: &'a Scene,
    shot: &'a FrameRequest,
    rendering: &'a Frame,
    image: Image,
}

impl Marked<'_> {
    /// Tints the two sides of the node that is selected in the tree.
    fn node(&mut self) {
        let Some(tree) = self.state.tree.tree.as_ref().filter(|_| self.state.panels.focus == Some(Panel::Bsp)) else {
            return;
        };
        let region = Region::of(tree, &self.state.tree.cursor, self.scene);
        for (pixel, fragment) in self.rendering.buffer.covered() {
            match region.colour_at(self.shot.view.unproject(pixel, fragment.depth)) {
                Some(colour) => self.image.dye(pixel, colour),
                None => self.image.dye(pixel, [110; 3]),
            }
        }
    }

    /// Outlines the selected object. One that nothing shows of gets its box instead.
    fn selection(&mut self) {
        let Some(head) = self.state.selected_object() else { return };
        let object_at =
            |pixel| self.rendering.buffer.front(pixel).map(|fragment| self.scene.run_of(fragment.primitive).object);
        let is_selected = |pixel| object_at(pixel).is_some_and(|object: ObjectId| self.scene.is_within(object, head));
        let mut shows = false;
        for pixel in self.rendering.buffer.extent().pixels().filter(|&pixel| is_selected(pixel)) {
            let is_inside = pixel.neighbours().into_iter().all(is_selected);
            self.image.tint(pixel, theme::SELECTED, if is_inside { 0.07 } else { 0.9 });
            shows = true;
        }
        let boxes = self.scene.subtree(head).filter(|_| !shows).filter(|&object| self.state.pose.shows(object));
        if let Some(bounds) = boxes
            .map(|object| self.shot.pose.bounds_of(self.scene, object))
            .reduce(crate::geometry::Aabb::union)
            .filter(|bounds| !bounds.is_empty())
        {
            pencil::box_in_scene(&mut self.image, &self.shot.view, bounds, theme::SELECTED);
        }
    }

    /// Warnock's squares, and whatever the present step of slow motion is about.
    fn method_at_work(&mut self) {
        let playback = self.state.lab.playback.as_ref();
        let focus =
            playback.filter(|playback| playback.played() < playback.steps().len()).and_then(|playback| playback.step());
        let divided = match focus {
            _ if self.state.lab.hides_quadtree || playback.is_some_and(|playback| playback.played() == 0) => 0,
            Some(step) => step.areas_divided,
            _ => usize::MAX,
        };
        let quadtree = self.state.drawn.iter().flat_map(|drawn| &drawn.rendering.trace.quadtree).take(divided);
        for area in quadtree.filter(|area| area.width().min(area.height()) >= SMALLEST_SQUARE_SHOWN) {
            let [.., PixelRect { left, top, .. }] = area.quarters();
            let cross = area.columns().map(|x| Pixel { x, y: top }).chain(area.rows().map(|y| Pixel { x: left, y }));
            cross.for_each(|pixel| self.image.tint(pixel, [90, 100, 120], 0.55));
        }
        let image = &mut self.image;
        let triangles = match focus.map(|step| &step.event) {
            Some(
                Event::Kept { face, .. }
                | Event::Hidden { face, .. }
                | Event::PaintedFarthest { face, .. }
                | Event::PaintedAfterTests { face },
            ) => vec![*face],
            Some(Event::Swapped { face, with: other } | Event::Split { face, by: other }) => vec![*face, *other],
            _ => Vec::new(),
        };
        match focus.map(|step| &step.event) {
            _ if !triangles.is_empty() => {
                for (Face { corners, .. }, colour) in triangles.iter().zip([theme::SELECTED, theme::MARKER]) {
                    let at = |i: usize| dvec2(corners[i % 3].x.into(), corners[i % 3].y.into());
                    (0..3).for_each(|i| pencil::line(image, at(i), at(i + 1), colour));
                }
            }
            Some(Event::RowScanned { y, edges, .. }) => {
                image.rect().columns().for_each(|x| image.tint(Pixel { x, y: *y + 1 }, theme::SELECTED, 1.0));
                edges.iter().filter(|&&x| x > 0).for_each(|&x| {
                    pencil::outline(
                        image,
                        PixelRect { left: x, top: *y + 1, right: x + 1, bottom: *y + 3 },
                        theme::MARKER,
                    )
                });
            }
            Some(Event::AreaExamined { area: rect, .. }) => pencil::outline(image, *rect, theme::SELECTED),
            Some(Event::RayCast { pixel, .. }) => pencil::crosshair(image, *pixel, theme::SELECTED),
            _ => {}
        }
    }

    fn tools(&mut self) {
        let (state, view, image) = (self.state, &self.shot.view, &mut self.image);
        if let Some(section) = self.shot.pose.section {
            let mut cut = self.shot.pose.bounds(self.scene);
            (cut.min[section.axis], cut.max[section.axis]) = (section.at, section.at);
            pencil::box_in_scene(image, view, cut, theme::AXES[section.axis]);
        }
        if let Some(from) = state.tape {
            pencil::line_in_scene(image, view, [from, state.picked_point().unwrap_or(from)], theme::MARKER);
        }
        for at in state.tape.into_iter().chain(state.picked_point()).filter_map(|point| view.project(point)) {
            pencil::marker(image, Pixel::containing(at.clamp(-view.middle(), view.middle() * 3.0)), theme::MARKER);
        }
        if state.mode == Mode::Crosshair {
            pencil::crosshair(image, state.crosshair, theme::MARKER);
        }
    }
}
