//! A small BSP tree as nodes and branches, with the eye's path lit and the drawing order numbered.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::outline::style_of;
use super::shown_tree::ShownTree;
use crate::app::jobs::TreeRow;
use crate::app::model::ShownFrame;
use crate::app::ui::labels::on_colour;
use crate::app::ui::panels::area::PanelArea;
use crate::app::ui::text::{below, draw_lines};
use crate::app::ui::theme;
use crate::compose::{DrawingOrder, SmallTree, drawing_order};
use crate::partition::{Branch, Tree};
use crate::visibility::Event;
use crate::words;

/// The glyphs of a branch: along, the corners that turn down on the left and on the right, and down.
const THIN: [&str; 4] = ["─", "┌", "┐", "│"];
const THICK: [&str; 4] = ["━", "┏", "┓", "┃"];

pub(super) struct Drawing<'a> {
    panel: &'a ShownTree<'a>,
    small: &'a SmallTree,
    places: &'a [Rect],
    area: PanelArea,
    order: DrawingOrder,
    /// From the root to the empty branch in which the eye is.
    eye_path: Vec<Branch>,
    /// How many nodes have had their turn, in slow motion.
    painted: usize,
}

impl<'a> Drawing<'a> {
    pub fn new(
        panel: &'a ShownTree,
        tree: &Tree,
        small: &'a SmallTree,
        shown: ShownFrame,
        places: &'a [Rect],
        area: PanelArea,
    ) -> Self {
        let order = drawing_order(tree, panel.scene, shown.view(), usize::MAX);
        let mut eye_path = Vec::new();
        while let Some(branch) =
            small.index_of(&eye_path).and_then(|at| small.nodes[at].divider.branch_of_eye(shown.view()))
        {
            eye_path.push(branch);
        }
        let moment = shown.picture.job.moment();
        let turn_of = |event: &Event| if let Event::NodePainted { path, .. } = event { order.get(path) } else { None };
        let last_turn = moment.steps_played().iter().rev().find_map(|step| turn_of(&step.event));
        let painted = if moment.is_finished() { usize::MAX } else { last_turn.copied().unwrap_or(0) };
        Self { panel, small, places, area, order, eye_path, painted }
    }

    pub fn draw(&self, buffer: &mut Buffer) {
        let rows = self.panel.browser.rows();
        for row in &rows {
            self.draw_branch(&row.path, buffer);
        }
        for row in &rows {
            if row.is_built { self.draw_node(row, buffer) } else { self.draw_undivided(&row.path, buffer) }
        }
        let lowest = self.places.iter().map(|place| place.y).max().unwrap_or(0);
        let inner = self.area.inner();
        let rest = below(inner, lowest + 2 - inner.y);
        draw_lines(self.footer(&rows), below(rest, u16::from(rest.height > 1)), buffer);
    }

    fn place_of(&self, path: &[Branch]) -> Rect {
        self.small.index_of(path).map_or(Rect::ZERO, |index| self.places[index])
    }

    /// The eye has no part in the building.
    fn shows_eye(&self) -> bool {
        !self.panel.browser.is_being_built()
    }

    /// From the side of the parent, along and then down.
    fn draw_branch(&self, path: &[Branch], buffer: &mut Buffer) {
        let Some((&branch, parent)) = path.split_last() else { return };
        let (from, to) = (self.place_of(parent), self.place_of(path));
        let is_lit = self.shows_eye() && self.eye_path.starts_with(path);
        let ([along, left, right, down], style) = if is_lit { (THICK, theme::LIT) } else { (THIN, theme::LABEL) };
        let x = to.x + to.width / 2;
        let (columns, corner) = if branch == Branch::Front { (x..from.x, left) } else { (from.right()..x, right) };
        for column in columns {
            buffer[(column, from.y)].set_symbol(along).set_style(style);
        }
        buffer[(x, from.y)].set_symbol(corner).set_style(style);
        for y in from.y + 1..to.y {
            buffer[(x, y)].set_symbol(down).set_style(style);
        }
        let letter_style = if is_lit { theme::LIT } else { style_of(branch) };
        buffer[(x, from.y + 1)].set_symbol(&words::branch(branch)).set_style(Style::reset().patch(letter_style));
    }

    fn draw_node(&self, row: &TreeRow, buffer: &mut Buffer) {
        let Some(index) = self.small.index_of(&row.path) else { return };
        let (node, place) = (&self.small.nodes[index], self.places[index]);
        let turn = self.order.get(&row.path).copied().unwrap_or(0);
        let style =
            if turn <= self.painted { on_colour(node.polygons[0].colour, self.area.format) } else { theme::TEXT };
        Line::styled(node.name(), style).centered().render(place, buffer);

        let is_folded = !row.is_open && row.node.division().is_some_and(|division| !division.children.is_empty());
        let is_selected = (self.area.has_focus || self.panel.is_following) && row.path == self.panel.browser.cursor();
        let is_current = is_selected && (self.painted > 0 || self.area.has_focus);
        let text = match (is_folded, self.shows_eye()) {
            (true, _) => "…".to_owned(),
            (false, true) => words::ordinal(turn),
            (false, false) => if is_current { "↑" } else { "" }.to_owned(),
        };
        let style = if is_current && self.shows_eye() { theme::CURSOR } else { theme::TEXT };
        Line::from(Span::styled(text, style)).centered().render(Rect { y: place.y + 1, ..place }, buffer);

        if self.shows_eye()
            && let Some((&side, last)) = self.eye_path.split_last()
            && last == row.path
        {
            let x = if side == Branch::Front { place.x - 1 } else { place.right() };
            buffer[(x, place.y)].set_symbol("●").set_style(theme::LIT);
        }
    }

    /// The names of its polygons, or their number, in the columns that its subtree will take.
    fn draw_undivided(&self, path: &[Branch], buffer: &mut Buffer) {
        let built = self.panel.browser.polygon_names().map_or(0, |names| names.built);
        let polygons = self.small.polygons_below(path, built);
        let place = self.place_of(path);
        let below = self.small.nodes.iter().zip(self.places).filter(|(node, _)| node.path.starts_with(path));
        let room = Rect { y: place.y, height: 1, ..below.map(|(_, place)| *place).fold(place, Rect::union) };

        let mut line = Line::default();
        for polygon in &polygons {
            line.push_span(Span::styled(&polygon.name, on_colour(polygon.pieces[0].colour, self.area.format)));
            line.push_span(" ");
        }
        line.spans.pop();
        if line.width() > room.width.into() {
            line = Line::from(format!("({})", polygons.len()));
        }
        let width = line.width() as u16;
        let x = (place.x + place.width / 2).saturating_sub(width / 2);
        line.render(Rect::new(x, place.y, width, 1).clamp(room), buffer);
    }

    fn footer(&self, rows: &[TreeRow]) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        if self.shows_eye() {
            let mut nodes: Vec<_> = self.small.nodes.iter().collect();
            nodes.sort_by_key(|node| self.order.get(&node.path));
            let names: Vec<_> = nodes.iter().map(|node| node.name()).collect();
            lines.push(Line::from(vec![Span::styled("far to near: ", theme::LABEL), names.join(", ").into()]));
            let key = Span::styled(" the eye's path; F front, B back", theme::LABEL);
            lines.push(Line::from(vec![Span::styled("━━●", theme::LIT), key]));
        }
        if let Some(row) =
            rows.iter().find(|row| self.area.has_focus && row.is_built && row.path == self.panel.browser.cursor())
        {
            lines.push(Line::styled(words::divider(self.panel.scene, row.node), theme::ACCENT));
        }
        lines
    }
}
