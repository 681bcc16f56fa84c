//! The mouse: a click picks, a drag orbits or pans, and the wheel zooms or scrolls.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use glam::dvec2;
use ratatui::layout::Position;

use super::Panel;
use super::action::{Action, CameraAction, Direction, ListAction, Mode, Step};
use super::layout::Layout;
use super::state::State;

/// For a drag as long as the picture is tall.
const DEGREES_A_HEIGHT: f64 = 180.0;

/// A button that went down in the picture.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drag {
    last: Position,
    has_moved: bool,
}

impl State {
    pub fn handle_mouse(&mut self, event: MouseEvent) {
        let (layout, at) = (Layout::of(self), Position::new(event.column, event.row));
        let picture = [Some(layout.picture), layout.rival].into_iter().flatten().find(|area| area.contains(at));
        let pixel = picture.map(|area| self.format.pixel_at(at, area));
        let panel = layout.panels.iter().find(|place| place.outer.contains(at));
        match event.kind {
            MouseEventKind::Down(_) if self.overlay.take().is_some() => {}
            MouseEventKind::Down(_) => {
                self.message = None;
                self.drag = picture.map(|_| Drag { last: at, has_moved: false });
                match panel {
                    Some(place) => self.click_in_panel(
                        place.panel,
                        at.y.checked_sub(place.list().y).filter(|_| place.list().contains(at)),
                    ),
                    None if !self.panels.is_enlarged => self.panels.leave(),
                    None => {}
                }
            }
            MouseEventKind::Drag(button) => {
                let Some(drag) = self.drag.filter(|drag| drag.last != at) else { return };
                let across = (f64::from(at.x) - f64::from(drag.last.x)) * self.format.cell_aspect;
                let moved =
                    dvec2(across, f64::from(drag.last.y) - f64::from(at.y)) / f64::from(layout.picture.height.max(1));
                self.drag = Some(Drag { last: at, has_moved: true });
                if button != MouseButton::Left || event.modifiers != KeyModifiers::NONE {
                    self.camera.pan(-moved.x, -moved.y);
                } else if self.mode == Mode::Fly {
                    self.look(-moved * self.camera.fov);
                } else {
                    self.camera.orbit_about(self.camera.target, -moved * DEGREES_A_HEIGHT);
                }
            }
            MouseEventKind::Up(button) => {
                let is_click = self.drag.take().is_some_and(|drag| !drag.has_moved) && button == MouseButton::Left;
                if let Some(pixel) = pixel.filter(|_| is_click) {
                    self.pick_at(pixel);
                }
            }
            MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => {
                let is_up = event.kind == MouseEventKind::ScrollUp;
                match panel.map(|place| place.panel) {
                    Some(list @ (Panel::Bsp | Panel::Objects)) => {
                        self.panels.focus = Some(list);
                        self.apply(Action::List(ListAction::Move(if is_up { -1 } else { 1 })));
                    }
                    Some(_) => {}
                    None if self.mode == Mode::Fly => {
                        self.move_camera(CameraAction::Walk(if is_up { Direction::Up } else { Direction::Down }))
                    }
                    None => self.zoom(if is_up { Step::On } else { Step::Back }, pixel),
                }
            }
            _ => {}
        }
    }

    /// A click on a row of a tree selects it, and a second one folds or unfolds it.
    fn click_in_panel(&mut self, panel: Panel, row: Option<u16>) {
        let had_focus = self.panels.focus.replace(panel) == Some(panel);
        let place = match (panel, self.scene()) {
            (Panel::Bsp, _) => self.tree.place(),
            (Panel::Objects, Some(scene)) => self.objects.place(scene, self.selected_object()),
            _ => return,
        };
        let Some(clicked) = row.map(|row| place.top + usize::from(row)).filter(|&clicked| clicked < place.rows) else {
            return;
        };
        let is_again = had_focus && place.cursor == Some(clicked);
        let distance = clicked as isize - place.cursor.map_or(-1, |cursor| cursor as isize);
        self.apply(Action::List(if is_again { ListAction::Toggle } else { ListAction::Move(distance) }));
    }
}
