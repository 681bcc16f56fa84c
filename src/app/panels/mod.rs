//! The panels beside the picture, a file each, and which of them show.

mod bsp;
mod depth;
mod lab;
mod map;
mod objects;
mod pick;
mod table;

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Borders, Widget};

use super::action::Step;
use super::draw::theme;
use super::layout::{Height, PanelPlace};
use super::state::State;
use crate::partition::TreeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum Panel {
    Bsp,
    Map,
    Depth,
    Objects,
    Pick,
    Lab,
    Table,
}

impl Panel {
    pub const USUAL: [Self; 3] = [Self::Bsp, Self::Depth, Self::Pick];

    pub(super) fn height(self, state: &State, is_boxed: bool) -> Height {
        let frame = 1 + u16::from(is_boxed);
        match self {
            Self::Bsp | Self::Depth | Self::Map | Self::Objects => Height::AtLeast(7 + frame),
            Self::Pick => Height::Exactly(pick::rows(state) + frame),
            Self::Lab => Height::Exactly(lab::ROWS + frame),
            Self::Table => Height::Exactly(table::ROWS + frame),
        }
    }

    fn title(self, state: &State) -> &'static str {
        match self {
            Self::Bsp if state.tree.kind == TreeKind::Octree => "Octree",
            Self::Bsp => "BSP",
            Self::Map => "Map",
            Self::Depth => "Depth",
            Self::Objects => "Objects",
            Self::Pick => "Pick",
            Self::Lab => "Lab",
            Self::Table => "Methods",
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Panels {
    shown: BTreeSet<Panel>,
    /// What to bring back after all have been hidden.
    put_away: BTreeSet<Panel>,
    newest: Option<Panel>,
    /// The panel that the keys go to. With none, they go to the picture.
    pub focus: Option<Panel>,
    /// Whether the focused panel has the side to itself.
    pub is_enlarged: bool,
}

impl Panels {
    pub fn showing(panels: &[Panel]) -> Self {
        Self { shown: panels.iter().copied().collect(), put_away: Panel::USUAL.into(), ..Self::default() }
    }

    pub fn shows(&self, panel: Panel) -> bool {
        self.shown.contains(&panel)
    }

    /// Those that get room on the screen, from the top.
    pub fn listed(&self) -> Vec<Panel> {
        self.shown.iter().copied().filter(|&panel| !self.is_enlarged || self.focus == Some(panel)).collect()
    }

    /// The one that keeps its size when there is not room for all.
    pub fn favourite(&self) -> Option<Panel> {
        self.focus.or(self.newest).or(Some(Panel::Pick))
    }

    pub fn show(&mut self, panel: Panel) {
        self.shown.insert(panel);
        self.newest = Some(panel);
    }

    pub fn visit(&mut self, panel: Panel) {
        self.show(panel);
        self.focus = Some(panel);
    }

    pub fn leave(&mut self) {
        (self.focus, self.is_enlarged) = (None, false);
    }

    pub fn toggle(&mut self, panel: Panel) {
        if !self.shown.remove(&panel) {
            self.show(panel);
            self.focus = if self.is_enlarged { Some(panel) } else { self.focus };
        } else if self.focus == Some(panel) {
            self.leave();
        }
    }

    pub fn toggle_all(&mut self) {
        self.leave();
        if self.shown.is_empty() {
            self.shown.clone_from(&self.put_away);
        } else {
            self.put_away = std::mem::take(&mut self.shown);
        }
    }

    pub fn move_focus(&mut self, step: Step) {
        let stops: Vec<_> = std::iter::once(None).chain(self.shown.iter().copied().map(Some)).collect();
        self.focus = step.through(&stops, self.focus);
        self.is_enlarged &= self.focus.is_some();
    }

    pub fn toggle_enlarged(&mut self) {
        self.focus = self.focus.or(self.shown.first().copied());
        self.is_enlarged = !self.is_enlarged && self.focus.is_some();
    }
}

pub(super) fn draw(state: &State, place: PanelPlace, buffer: &mut Buffer) {
    let has_focus = state.panels.focus == Some(place.panel);
    let title = Line::from(format!(" {} ", place.panel.title(state)))
        .style(if has_focus { theme::ACCENT } else { theme::TEXT })
        .bold();
    let frame = Block::new().border_type(BorderType::Rounded).border_style(if has_focus {
        theme::ACCENT
    } else {
        theme::FRAME
    });
    let mut frame = frame.borders(if place.is_boxed { Borders::ALL } else { Borders::TOP }).title(title);
    let subtitle = match place.panel {
        Panel::Depth => Some(depth::subtitle(state)),
        Panel::Bsp => Some("polygons, ●eye's side".to_owned()),
        _ => None,
    };
    if let Some(subtitle) = subtitle {
        frame = frame.title(Line::styled(format!(" {subtitle} "), theme::LABEL).right_aligned());
    }
    frame.render(place.outer, buffer);
    let Some(scene) = state.scene().filter(|_| !place.inner.is_empty()) else { return };
    match place.panel {
        Panel::Bsp => bsp::draw(state, scene, place, buffer),
        Panel::Map => map::draw(state, scene, place.inner, buffer),
        Panel::Depth => depth::draw(state, place.inner, buffer),
        Panel::Objects => objects::draw(state, scene, place, buffer),
        Panel::Pick => pick::draw(state, scene, place.inner, buffer),
        Panel::Lab => lab::draw(state, place.inner, buffer),
        Panel::Table => table::draw(state, place.inner, buffer),
    }
}

/// Puts lines down an area, as far as they fit.
fn draw_lines<'a>(lines: impl IntoIterator<Item = Line<'a>>, area: Rect, buffer: &mut Buffer) {
    lines.into_iter().zip(area.rows()).for_each(|(line, row)| draw_line(line, row, buffer));
}

/// A line that is cut short says so, or the end of a number would be lost unseen.
fn draw_line(line: Line, row: Rect, buffer: &mut Buffer) {
    let is_cut = line.width() > row.width.into() && row.width > 0;
    line.render(row, buffer);
    if is_cut {
        Line::raw("…").render(Rect { x: row.right() - 1, width: 1, ..row }, buffer);
    }
}

/// A label, and a value in a column after it.
fn field(label: &str, value: impl Into<String>) -> Line<'static> {
    Line::from(vec![ratatui::text::Span::styled(format!("{label:<7}"), theme::LABEL), value.into().into()])
}

/// Puts one line against each end of a row. The right one is always whole.
fn draw_ends(left: Line, right: Line, row: Rect, buffer: &mut Buffer) {
    let room = row.width.saturating_sub(right.width() as u16 + 1);
    draw_line(left, Rect { width: room, ..row }, buffer);
    let width = row.width.min(right.width() as u16);
    right.render(Rect { x: row.right() - width, width, ..row }, buffer);
}
