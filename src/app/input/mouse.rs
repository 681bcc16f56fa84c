//! The mouse: a click picks, a drag orbits or pans, and the wheel zooms or scrolls.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use glam::{DVec2, dvec2};
use ratatui::layout::Position;

use crate::app::model::{
    Action, ListAction, NavigationAction, PanelAction, PanelPlace, PicturePoint, ScreenAction, State, Step,
};
use crate::compose::Beside;

/// A hand may move the mouse by this many cells by accident while it clicks.
const LEAST_DRAG: f64 = 0.6;

#[derive(Default)]
pub(crate) struct Mouse {
    drag: Option<Drag>,
}

/// A button that went down in the picture.
#[derive(Clone, Copy)]
struct Drag {
    /// The mouse's last position, in cells.
    last: DVec2,
    has_moved: bool,
}

impl Mouse {
    pub fn actions_for(&mut self, event: MouseEvent, state: &State) -> Vec<Action> {
        let at = state.screen.locate_mouse(event.column, event.row);
        match event.kind {
            MouseEventKind::Down(_) => self.press(at, state),
            MouseEventKind::Drag(button) => {
                let Some(drag) = self.drag_to(at, state) else { return Vec::new() };
                let turns = button == MouseButton::Left && event.modifiers == KeyModifiers::NONE;
                let action = if turns { NavigationAction::DragToTurn(drag) } else { NavigationAction::DragToPan(drag) };
                vec![Action::Navigation(action)]
            }
            MouseEventKind::Up(button) => Vec::from_iter(self.release(button, at, state)),
            MouseEventKind::ScrollUp => scroll(Step::Forward, at, state),
            MouseEventKind::ScrollDown => scroll(Step::Back, at, state),
            _ => Vec::new(),
        }
    }

    fn press(&mut self, at: DVec2, state: &State) -> Vec<Action> {
        if state.screen.overlay.is_some() {
            return vec![Action::Screen(ScreenAction::CloseOverlay)];
        }
        let is_beside = state.screen.layout.beside.is_some_and(|area| area.contains(cell_at(at)));
        let is_in_picture = is_beside || in_picture(at, state).is_some();
        self.drag = is_in_picture.then_some(Drag { last: at, has_moved: false });
        let mut actions = vec![Action::Screen(ScreenAction::DismissMessage)];
        if let Some(place) = panel_at(at, state) {
            actions.push(Action::Panels(PanelAction::Focus(place.panel)));
            actions.extend(click_in_list(place, cell_at(at), state).map(Action::List));
        } else if !state.panels.is_enlarged {
            actions.push(Action::Panels(PanelAction::Leave));
        }
        actions
    }

    /// Returns how far the mouse has moved to the right and upwards, in heights of the picture.
    fn drag_to(&mut self, at: DVec2, state: &State) -> Option<DVec2> {
        let Drag { last, has_moved } = self.drag?;
        if last == at || (!has_moved && last.abs_diff_eq(at, LEAST_DRAG)) {
            return None;
        }
        self.drag = Some(Drag { last: at, has_moved: true });
        let screen = &state.screen;
        let right = (at.x - last.x) * screen.format().cell_aspect;
        let up = last.y - at.y;
        Some(dvec2(right, up) / f64::from(screen.layout.picture.height.max(1)))
    }

    fn release(&mut self, button: MouseButton, at: DVec2, state: &State) -> Option<Action> {
        let drag = self.drag.take()?;
        if drag.has_moved || button != MouseButton::Left {
            return None;
        }
        in_picture(at, state).map(Action::PickAt)
    }
}

/// A click on a row selects it, and a second one folds or unfolds it.
fn click_in_list(place: &PanelPlace, at: Position, state: &State) -> Option<ListAction> {
    let position = state.document()?.list_position(place.panel)?;
    let row = match place.list {
        Some(list) => position.top + usize::from(list.contains(at).then(|| at.y - list.y)?),
        None => row_of_drawn_node(at, state)?,
    };
    if row >= position.rows {
        return None;
    }
    let is_again = state.panels.focus == Some(place.panel) && position.cursor == Some(row);
    Some(if is_again { ListAction::Toggle } else { ListAction::Move(position.distance_to(row)) })
}

fn row_of_drawn_node(at: Position, state: &State) -> Option<usize> {
    let browser = &state.document()?.tree;
    let index = state.screen.layout.tree_nodes.iter().position(|node| node.contains(at))?;
    let path = &browser.small_tree()?.nodes.get(index)?.path;
    browser.rows().iter().position(|row| row.path == *path)
}

/// Handles the wheel. A step forward is away from the user: into the picture, or up a list.
fn scroll(step: Step, at: DVec2, state: &State) -> Vec<Action> {
    match panel_at(at, state) {
        None => vec![Action::Navigation(NavigationAction::Wheel(step, in_picture(at, state)))],
        Some(place) if place.panel.has_list() => {
            let rows_down = -step.sign() as isize;
            vec![Action::Panels(PanelAction::Focus(place.panel)), Action::List(ListAction::Move(rows_down))]
        }
        Some(_) => Vec::new(),
    }
}

/// Locates a point in the picture, or in its rival, which has the same view. The view from outside takes no clicks.
fn in_picture(at: DVec2, state: &State) -> Option<PicturePoint> {
    let layout = &state.screen.layout;
    let rival = layout.beside.filter(|_| state.lab.options.beside != Some(Beside::Outside));
    let area = [Some(layout.picture), rival].into_iter().flatten().find(|area| area.contains(cell_at(at)))?;
    Some(PicturePoint((at - dvec2(area.x.into(), area.y.into())) / dvec2(area.width.into(), area.height.into())))
}

fn panel_at(at: DVec2, state: &State) -> Option<&PanelPlace> {
    state.screen.layout.panels.iter().find(|place| place.outer.contains(cell_at(at)))
}

fn cell_at(at: DVec2) -> Position {
    Position::new(at.x as u16, at.y as u16)
}
