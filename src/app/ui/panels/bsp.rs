//! The BSP panel. A small BSP tree is drawn as nodes and branches if there is room. Any other tree, or an octree, is
//! listed as an outline that folds.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::area::{Fold, PanelArea, Title};
use crate::app::jobs::TreeRow;
use crate::app::model::{Document, ShownFrame, State, TreeBrowser};
use crate::app::ui::labels::on_colour;
use crate::app::ui::text::{below, draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::camera::View;
use crate::compose::{DrawingOrder, SmallNode, SmallTree, drawing_order};
use crate::partition::{Branch, Tree, TreeKind, TreeStats};
use crate::scene::Scene;
use crate::visibility::Event;
use crate::words::{self, brief, briefly_counted, counted};

struct ShownTree<'a> {
    scene: &'a Scene,
    browser: &'a TreeBrowser,
    /// The cursor is shown while the panel has the focus, and while it follows a pick or slow motion.
    shows_cursor: bool,
}

pub(super) fn title(state: &State) -> Title {
    let name = match state.lab.options.tree_kind {
        TreeKind::Bsp => "BSP",
        TreeKind::Octree => "Octree",
    };
    let drawn = state.document().filter(|_| !state.screen.layout.tree_nodes.is_empty());
    let note = match drawn.and_then(|document| document.tree.tree.as_deref()).map(Tree::stats) {
        Some(stats) => format!("{}, {}", counted(stats.polygons_in, "polygon"), counted(stats.splits, "split")),
        None => "polygons, ●eye's side".to_owned(),
    };
    Title { name, note: Some(note) }
}

pub(super) fn draw(state: &State, document: &Document, area: PanelArea, buffer: &mut Buffer) {
    let browser = &document.tree;
    let Some((tree, shown)) = browser.tree.as_ref().zip(document.shown()) else {
        return draw_placeholder("building…", area.inner(), buffer);
    };
    let shows_cursor = area.has_focus || state.lab.playback.is_some() || document.selection.click().is_some();
    let panel = ShownTree { scene: document.scene(), browser, shows_cursor };
    let places = &state.screen.layout.tree_nodes;
    match browser.small_tree().filter(|small| small.nodes.len() == places.len()) {
        Some(small) => Drawing::new(&panel, tree, small, shown, places, area).draw(buffer),
        None => draw_outline(&panel, tree, shown.view(), area, buffer),
    }
}

fn draw_outline(panel: &ShownTree, tree: &Tree, view: &View, area: PanelArea, buffer: &mut Buffer) {
    let &ShownTree { scene, browser, shows_cursor } = panel;
    draw_placeholder(&figures(tree.stats(), browser.is_growing, area.inner().width), area.inner(), buffer);

    let list = area.list();
    let rows: Vec<_> = browser.rows().into_iter().skip(browser.top).take(list.height.into()).collect();
    // All rows shift left, so that the deepest is indented by at most a fifth of the width.
    let deepest = rows.iter().map(|row| row.path.len()).max().unwrap_or(0);
    let margin = deepest.saturating_sub(usize::from(list.width) / 5);
    for (row, rect) in rows.iter().zip(list.rows()) {
        draw_ends(describe(row, scene, margin), count_and_eye(row, view), rect, buffer);
        if shows_cursor && row.path == browser.cursor {
            buffer.set_style(rect, area.cursor_style());
        }
    }
}

/// Sums up the tree in one line. The splits are left out if there is no room for them.
fn figures(stats: TreeStats, is_growing: bool, width: u16) -> String {
    let with_progress = |text: String| {
        if stats.is_complete() {
            text
        } else if is_growing {
            format!("{}% {text}", stats.settled * 100 / stats.polygons_out())
        } else {
            format!("{text} so far")
        }
    };
    let shape = format!("{}, depth {}", briefly_counted(stats.nodes, "node"), stats.depth);
    let in_full = with_progress(format!("{shape}, {}", briefly_counted(stats.splits, "split")));
    if in_full.len() <= width.into() { in_full } else { with_progress(shape) }
}

fn describe(row: &TreeRow, scene: &Scene, margin: usize) -> Line<'static> {
    let fold = match row.node.division() {
        Some(division) if division.children.is_empty() && row.is_built => Fold::Leaf,
        Some(_) if row.is_open => Fold::Open,
        _ => Fold::Closed,
    };
    let mut line = Line::from(fold.marker(row.path.len().saturating_sub(margin)));
    if let Some(&branch) = row.path.last() {
        line.push_span(Span::styled(words::branch(branch) + " ", style_of(branch)));
    }
    line.push_span(if row.is_built {
        words::divider(scene, row.node).into()
    } else {
        Span::styled("undivided", theme::LABEL)
    });
    line
}

fn count_and_eye(&TreeRow { node, is_built, .. }: &TreeRow, view: &View) -> Line<'static> {
    let mut line = Line::from(Span::styled(brief(node.polygons), theme::LABEL));
    if let Some(branch) = node.division().filter(|_| is_built).and_then(|division| division.divider.branch_of_eye(view))
    {
        line.push_span(Span::styled(" ●", theme::LABEL));
        line.push_span(Span::styled(words::branch(branch), style_of(branch)));
    }
    line
}

fn style_of(branch: Branch) -> Style {
    match branch {
        Branch::Front => Style::new().magenta(),
        Branch::Back => Style::new().cyan(),
        Branch::Octant(_) => theme::ACCENT,
    }
}

/// A level needs a row for its nodes' names, and under that a row for their places in the drawing order.
const FEWEST_ROWS_A_LEVEL: u16 = 2;
const MOST_ROWS_A_LEVEL: u16 = 5;
/// A node has room for "1st".
const NARROWEST_NODE: usize = 3;
const WIDEST_GAP: u16 = 9;
/// On a shorter screen, a tree asks for no more rows than it must have.
const SHORTEST_ROOMY_SCREEN: u16 = 40;

/// Returns the number of rows that a drawn tree would like.
pub(super) fn rows_for(tree: &SmallTree, screen: Size) -> u16 {
    if screen.height < SHORTEST_ROOMY_SCREEN { levels(tree) * FEWEST_ROWS_A_LEVEL } else { levels(tree) * 3 + 3 }
}

fn levels(tree: &SmallTree) -> u16 {
    tree.nodes.iter().map(|node| node.path.len() as u16 + 1).max().unwrap_or(0)
}

/// Returns the cells of each node's name, in the order of the tree's nodes, or `None` if they do not fit. Each node has
/// columns of its own, with its front subtree to its left.
pub(in crate::app::ui) fn place_tree_nodes(tree: &SmallTree, area: Rect) -> Option<Vec<Rect>> {
    let count = tree.nodes.len() as u16;
    let least = if count < 10 { NARROWEST_NODE } else { NARROWEST_NODE + 1 };
    let widths_with =
        |padding: usize| tree.nodes.iter().map(move |node| (node.name().width() + padding).max(least) as u16);
    // The eye may stand beside the outermost node.
    let room = area.width.checked_sub(2)?;
    let padding = [2, 0].into_iter().find(|&padding| widths_with(padding).sum::<u16>() <= room)?;
    let widths: Vec<_> = widths_with(padding).collect();
    let spare = room - widths.iter().sum::<u16>();
    let gap = (spare / count).min(WIDEST_GAP);

    let levels = levels(tree);
    if area.height < levels * FEWEST_ROWS_A_LEVEL {
        return None;
    }
    let rows_a_level = (area.height.saturating_sub(3) / levels).clamp(FEWEST_ROWS_A_LEVEL, MOST_ROWS_A_LEVEL);
    let top = area.y + u16::from(rows_a_level > FEWEST_ROWS_A_LEVEL);

    let left_to_right = (0..tree.nodes.len()).sorted_by_key(|&index| in_order_key(&tree.nodes[index]));
    let mut places = vec![Rect::ZERO; tree.nodes.len()];
    let mut x = area.x + 1 + (spare - gap * (count - 1)) / 2;
    for index in left_to_right {
        places[index] = Rect::new(x, top + tree.nodes[index].path.len() as u16 * rows_a_level, widths[index], 1);
        x += widths[index] + gap;
    }
    Some(places)
}

/// Returns a key that sorts a node after its front subtree and before its back subtree.
fn in_order_key(node: &SmallNode) -> Vec<i8> {
    node.path.iter().map(|&branch| if branch == Branch::Front { -1 } else { 1 }).chain([0]).collect()
}

/// The glyphs of a branch: the horizontal line, the left and right corners, and the vertical line.
const THIN: [&str; 4] = ["─", "┌", "┐", "│"];
const THICK: [&str; 4] = ["━", "┏", "┓", "┃"];

/// A small BSP tree as nodes and branches, with the eye's path highlighted and the drawing order numbered.
struct Drawing<'a> {
    panel: &'a ShownTree<'a>,
    small: &'a SmallTree,
    places: &'a [Rect],
    area: PanelArea,
    order: DrawingOrder,
    /// The path from the root to the empty branch that holds the eye.
    eye_path: Vec<Branch>,
    /// The number of nodes that slow motion has painted.
    painted: usize,
}

impl<'a> Drawing<'a> {
    fn new(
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

    fn draw(&self, buffer: &mut Buffer) {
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

    /// The eye is hidden while the tree is being built, since it plays no part in that.
    fn shows_eye(&self) -> bool {
        !self.panel.browser.is_being_built()
    }

    /// Draws the branch to a node: from the side of its parent, along and then down.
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
        let is_selected = self.panel.shows_cursor && row.path == self.panel.browser.cursor;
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

    /// Draws an undivided node as the names of its polygons, or their number, in its future subtree's columns.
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
            let nodes = self.small.nodes.iter().sorted_by_key(|node| self.order.get(&node.path));
            let names = nodes.map(SmallNode::name).join(", ");
            lines.push(Line::from(vec![Span::styled("far to near: ", theme::LABEL), names.into()]));
            let key = Span::styled(" the eye's path; F front, B back", theme::LABEL);
            lines.push(Line::from(vec![Span::styled("━━●", theme::LIT), key]));
        }
        let is_selected = |row: &&TreeRow| self.area.has_focus && row.is_built && row.path == self.panel.browser.cursor;
        if let Some(row) = rows.iter().find(is_selected) {
            lines.push(Line::styled(words::divider(self.panel.scene, row.node), theme::ACCENT));
        }
        lines
    }
}
