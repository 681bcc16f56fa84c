//! Works out where everything goes on the screen.

use ratatui::layout::{self, Constraint, Margin, Rect};
use ratatui::widgets::{Block, Borders};

use super::caption;
use super::panels::{self, PanelHeight, place_tree_nodes};
use super::text::below;
use crate::app::model::{Layout, Panel, PanelPlace, State};
use crate::compose::Beside;

/// A narrower terminal gives all its width to the picture.
const NARROWEST_WITH_PANELS: u16 = 50;
/// A shorter terminal cannot spare two rows for each panel's box.
const SHORTEST_WITH_BOXES: u16 = 34;
/// If the picture is narrower than this, the bottom panels extend under the side panels too.
const NARROWEST_BOTTOM: u16 = 78;
/// Slow motion's gauge and sentence need this many columns.
const NARROWEST_PLAYBACK: u16 = 48;
/// The table of methods needs a picture to compare them on.
const FEWEST_PICTURE_ROWS: u16 = 3;
const SHORTEST_WITH_LEGEND: u16 = 4;
/// A list or a picture needs this many rows, including its frame.
const FEWEST_USEFUL_ROWS: u16 = 5;

/// A panel that asks for room.
struct Claim {
    panel: Panel,
    /// The height includes the panel's frame.
    height: PanelHeight,
    /// The columns that the panel needs, if the usual width may be too little.
    columns: Option<u16>,
    rows_above_list: Option<u16>,
    /// The favourite panel keeps its size when there is not room for all.
    is_favourite: bool,
}

pub(crate) fn lay_out(state: &State) -> Layout {
    let size = state.screen.size;
    let screen = Rect::new(0, 0, size.width, size.height);
    let most_text_rows = screen.height / 2;
    let lesson_height = caption::lesson_rows(state).min(most_text_rows);
    let rows = [Constraint::Fill(1), Constraint::Length(lesson_height), Constraint::Length(1)];
    let [body, lesson, status] = screen.layout(&layout::Layout::vertical(rows));

    let borders = if screen.height >= SHORTEST_WITH_BOXES { Borders::ALL } else { Borders::TOP };
    let is_enlarged = state.panels.is_enlarged;
    // The table of methods is too wide for the side, unless it has that to itself.
    let goes_at_the_side = |claim: &Claim| is_enlarged || claim.panel != Panel::Table;
    let (mut at_side, at_bottom): (Vec<_>, Vec<_>) = claims(state, borders).partition(goes_at_the_side);

    let side_width = if at_side.is_empty() { 0 } else { side_width(&at_side, screen.width, is_enlarged) };
    let left = Rect { width: body.width - side_width, ..body };
    let playback_under = |area: Rect| {
        let rows = caption::playback_rows(state, area.width).min(most_text_rows - lesson_height);
        below(area, area.height.saturating_sub(rows))
    };
    let mut playback = playback_under(body);
    let mut side = Rect { x: left.right(), width: side_width, height: body.height - playback.height, ..body };
    if squeezes_map(&at_side, side) && left.width >= NARROWEST_PLAYBACK && at_bottom.is_empty() {
        playback = playback_under(left);
        side.height = body.height;
    }

    let height = body.height - playback.height;
    let bottom_height = total_rows(&at_bottom).min(height.saturating_sub(FEWEST_PICTURE_ROWS));
    let pictures = Rect { height: height - bottom_height, ..left };
    let mut bottom = Rect { y: pictures.bottom(), height: bottom_height, ..pictures };
    if pictures.width < NARROWEST_BOTTOM {
        bottom.width = body.width;
        side.height -= bottom_height;
    }

    let crowded_out = make_room(&mut at_side, side.height, state);
    let mut panels = stack(&at_side, side, borders);
    panels.extend(stack(&at_bottom, bottom, borders));
    let legend_height = u16::from(pictures.height >= SHORTEST_WITH_LEGEND && state.legend().is_some());
    let legend = below(pictures, pictures.height - legend_height);
    let pictures = Rect { height: pictures.height - legend_height, ..pictures };
    let tree_nodes = draw_tree_if_it_fits(&mut panels, state);
    let mut layout =
        Layout { picture: pictures, beside: None, panels, crowded_out, tree_nodes, legend, playback, lesson, status };
    if has_second_picture(state) {
        // A column or two stay empty, so that the two pictures are not taken for one.
        layout.picture = Rect { width: pictures.width.saturating_sub(1) / 2, ..below(pictures, 1) };
        layout.beside = Some(Rect { x: pictures.right() - layout.picture.width, ..layout.picture });
    }
    layout
}

/// A map shrinks both ways with each row that it loses, so slow motion's text makes way for it.
fn squeezes_map(claims: &[Claim], side: Rect) -> bool {
    claims.iter().any(|claim| claim.panel == Panel::Map) && total_rows(claims) > side.height
}

/// A rival is a finished picture, so on a narrow screen it gives up its room during slow motion.
fn has_second_picture(state: &State) -> bool {
    match state.lab.options.beside {
        Some(Beside::Rival(_)) => state.lab.playback.is_none() || !state.screen.is_narrow(),
        Some(Beside::Outside) => true,
        None => false,
    }
}

/// Returns the places of a small BSP tree's nodes, if the tree fits its panel as a drawing. The panel then has no list.
fn draw_tree_if_it_fits(panels: &mut [PanelPlace], state: &State) -> Vec<Rect> {
    let place = panels.iter_mut().find(|place| place.panel == Panel::Bsp).filter(|_| state.names_polygons());
    let tree = state.document().and_then(|document| document.tree.small_tree());
    let Some((place, tree)) = place.zip(tree) else { return Vec::new() };
    let Some(nodes) = place_tree_nodes(tree, place.inner) else { return Vec::new() };
    place.list = None;
    nodes
}

fn claims(state: &State, borders: Borders) -> impl Iterator<Item = Claim> {
    let frame_rows = 1 + u16::from(borders.contains(Borders::BOTTOM));
    let frame_columns = 2 + 2 * u16::from(borders.contains(Borders::LEFT));
    let favourite = state.panels.favourite();
    state.panels.listed().into_iter().map(move |panel| Claim {
        panel,
        height: panels::height(panel, state).plus(frame_rows),
        columns: panels::columns(panel, state).map(|columns| columns + frame_columns),
        rows_above_list: panels::rows_above_list(panel, state),
        is_favourite: panel == favourite,
    })
}

fn side_width(claims: &[Claim], screen_width: u16, is_enlarged: bool) -> u16 {
    if is_enlarged {
        (screen_width * 3 / 5).max(screen_width.min(56))
    } else if screen_width < NARROWEST_WITH_PANELS {
        0
    } else {
        let usual = (screen_width / 4 + 11).min(54);
        let needed = claims.iter().filter_map(|claim| claim.columns).max().unwrap_or(0);
        usual.max(needed.min(screen_width / 2))
    }
}

fn total_rows(claims: &[Claim]) -> u16 {
    claims.iter().map(|claim| claim.height.rows()).sum()
}

/// Many panels of a row or two each would be useless. So the oldest are dropped, until the rest fit or are as few as on
/// the first screen. Returns the dropped panels.
fn make_room(claims: &mut Vec<Claim>, height: u16, state: &State) -> Vec<Panel> {
    let mut crowded_out = Vec::new();
    while total_rows(claims) > height && claims.len() > Panel::USUAL.len() {
        let panels: Vec<_> = claims.iter().map(|claim| claim.panel).collect();
        let Some(oldest) = state.panels.oldest_of(&panels) else { break };
        claims.retain(|claim| claim.panel != oldest);
        crowded_out.push(oldest);
    }
    crowded_out
}

/// Gives each panel the height that it asks for, and shares the rest among the flexible panels. If there is too little
/// room, the flexible panels shrink first, and the favourite never does.
fn stack(claims: &[Claim], area: Rect, borders: Borders) -> Vec<PanelPlace> {
    let has_flexible = claims.iter().any(|claim| matches!(claim.height, PanelHeight::AtLeast(_)));
    let all_fit = total_rows(claims) <= area.height;
    let least_rows = |claim: &Claim| match claim.height {
        PanelHeight::AtLeast(rows) if !claim.is_favourite => rows.min(FEWEST_USEFUL_ROWS),
        height => height.rows(),
    };
    let text_fits = claims.iter().map(least_rows).sum::<u16>() <= area.height;
    let constraints = claims.iter().map(|claim| match claim.height {
        PanelHeight::Exactly(rows) if text_fits && has_flexible => Constraint::Length(rows),
        height if !all_fit && claim.is_favourite => Constraint::Length(height.rows()),
        height => Constraint::Fill(height.rows()),
    });
    let areas = layout::Layout::vertical(constraints).split(area);
    let with_room = claims.iter().zip(areas.iter()).filter(|(_, outer)| !outer.is_empty());
    with_room.map(|(claim, &outer)| place(claim, outer, borders)).collect()
}

fn place(&Claim { panel, rows_above_list, .. }: &Claim, outer: Rect, borders: Borders) -> PanelPlace {
    let inner = Block::new().borders(borders).inner(outer).inner(Margin::new(1, 0));
    let list = rows_above_list.map(|rows| below(inner, rows));
    PanelPlace { panel, outer, inner, list, borders }
}
