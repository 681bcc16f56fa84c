//! The Data panel: a method's own data structure at the present step of slow motion. The BSP tree has its own panel.

use std::cmp::Ordering;

use glam::DVec2;
use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::area::{PanelArea, Title};
use crate::app::input::keymap::key_for;
use crate::app::model::{Action, LabAction, ShownFrame};
use crate::app::ui::text::{draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::cells::CellFormat;
use crate::compose::{Moment, Names, own_colour};
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::{columns_within, dimensions};
use crate::scene::{PrimitiveId, Scene};
use crate::visibility::{
    ActiveEdge, AreaVerdict, BoxOutcome, DepthBits, EnteredBox, Event, Face, Method, OverlapTest, OverlapTests,
    PieceId, RayPath, RecordedStep,
};
use crate::words::{counted, grouped, number, shortened};

pub(super) fn fewest_rows(method: Method) -> u16 {
    if method == Method::DepthSort { DEPTH_SORT_ROWS } else { 8 }
}

pub(super) fn title(method: Method) -> Title {
    let (name, note) = match method {
        Method::ZBuffer => ("Stored depths", None),
        Method::Painter => ("Sorted list", Some("far to near")),
        Method::DepthSort => ("Newell's tests", None),
        Method::Scanline => ("Edges", None),
        Method::Warnock => ("Quadtree", Some("polygons")),
        Method::Raycast => ("Boxes", Some("entered at")),
        Method::Fragments => ("Cuts", Some("pieces left")),
        Method::Bsp => ("Data", None),
    };
    Title { name, note: note.map(str::to_owned) }
}

/// Draws the listing. `cursor` is the crosshair or the picked point, in the picture's pixels.
pub(super) fn draw(scene: &Scene, shown: ShownFrame, cursor: Option<DVec2>, area: PanelArea, buffer: &mut Buffer) {
    let inner = area.inner();
    let moment = shown.picture.job.moment();
    if moment.played.is_none() {
        let invitation = format!("{} starts slow motion", key_for(Action::Lab(LabAction::ToggleSlowMotion)));
        return draw_placeholder(&invitation, inner, buffer);
    }
    let (columns, rows) = (inner.width.into(), inner.height.into());
    let listing = Listing { scene, names: Names::of(scene), moment, format: area.format, columns, rows };
    let lines = match shown.request.settings.visibility.method {
        Method::ZBuffer => zbuffer_lines(listing, shown, cursor),
        Method::Painter => painter_lines(listing),
        Method::DepthSort => depth_sort_lines(listing),
        Method::Scanline => scanline_lines(listing),
        Method::Warnock => warnock_lines(listing),
        Method::Raycast => raycast_lines(listing, shown.picture.ray.as_ref()),
        Method::Fragments => Vec::new(),
        Method::Bsp => Vec::new(),
    };
    draw_lines(lines, inner, buffer);
}

/// The sources of a method's listing, and the room that it has.
#[derive(Clone, Copy)]
struct Listing<'a> {
    scene: &'a Scene,
    names: Names<'a>,
    moment: Moment<'a>,
    format: CellFormat,
    columns: usize,
    rows: usize,
}

impl Listing<'_> {
    /// Returns a dot in a polygon's own colour, followed by a space.
    fn swatch(self, primitive: PrimitiveId) -> Span<'static> {
        let colour = self.format.colour(own_colour(primitive, self.scene), Pixel::default());
        Span::styled("● ", Style::new().fg(colour).not_reversed())
    }

    /// Joins two parts into a line, with the second against the right edge, or not too far off in a wide panel.
    fn spread(self, mut left: Line<'static>, right: impl Into<Span<'static>>) -> Line<'static> {
        const WIDEST: usize = 44;

        let right = right.into();
        left.push_span(" ".repeat(self.columns.min(WIDEST).saturating_sub(left.width() + right.width()).max(1)));
        left.push_span(right);
        left
    }
}

const MOST_GRID_ROWS: usize = 15;
/// The columns at the left of the grid of depths, which hold each row's number.
const GRID_MARGIN: usize = 3;

/// Lists the z-buffer's stored depths around the cursor. If the user has set none, the grid follows the triangle that
/// was drawn last.
fn zbuffer_lines(listing: Listing, shown: ShownFrame, cursor: Option<DVec2>) -> Vec<Line<'static>> {
    let face = listing.moment.steps_played().last().and_then(|step| match step.event {
        Event::Kept { face, .. } | Event::Hidden { face, .. } => Some(face),
        _ => None,
    });
    let view = shown.view();
    let middle = cursor.or(face.map(|face| face.outline().iter().sum::<DVec2>() / 3.0)).unwrap_or(view.middle());
    let cursor = Pixel::containing(middle.clamp(DVec2::ZERO, (dimensions(view.rect()) - 1.0).max(DVec2::ZERO)));

    let bits = shown.request.settings.visibility.depth_bits;
    let digits = digits_that_matter(shown, listing.scene);
    let spelled = |depth: f32| match bits.stored(depth, view) {
        Some(integer) => integer.to_string(),
        None => format!("{:.digits$}", view.window_depth(view.distance_at(depth))).replace("0.", "."),
    };
    let cleared = bits.stored(view.depth_at(view.far) as f32, view).unwrap_or(1.0).to_string();
    let width = if bits == DepthBits::Float { digits + 2 } else { cleared.len().max(3) + 1 };
    let columns = listing.columns.saturating_sub(GRID_MARGIN) / width;
    let rows = listing.rows.saturating_sub(2).clamp(1, MOST_GRID_ROWS);
    let grid = grid_around(cursor, columns as i32, rows as i32, view.rect());

    let buffer = shown.frame.buffer.view();
    let numbers: String = grid.columns().map(|x| format!("{x:>width$}")).collect();
    let mut lines = vec![Line::styled(format!("y x{numbers}"), theme::LABEL)];
    for y in grid.rows() {
        let mut line = Line::from(Span::styled(format!("{y:<GRID_MARGIN$}"), theme::LABEL));
        for pixel in grid.columns().map(|x| Pixel { x, y }) {
            let stored = buffer.opaque(pixel);
            // Glass passes the test, but leaves the stored depth as it was.
            let layers = buffer.row(y).map_or(&[][..], |row| row.layers(pixel.x));
            let has_passed = |face: Face| stored.iter().chain(layers).any(|kept| kept.primitive == face.primitive);
            let style = match (stored, face) {
                (_, Some(face)) if has_passed(face) => theme::PASSED,
                (Some(_), Some(face)) if columns_within(&face.outline(), y).contains(&pixel.x) => theme::WARNING,
                (Some(_), _) => theme::TEXT,
                (None, _) => theme::LABEL,
            };
            let text = stored.map_or(cleared.clone(), |stored| spelled(stored.depth));
            line.push_span(" ".repeat(width.saturating_sub(text.len())));
            line.push_span(Span::styled(text, if pixel == cursor { style.reversed() } else { style }));
        }
        lines.push(line);
    }
    let range = Span::styled(format!("0 near, {cleared} far"), theme::LABEL);
    lines.push(Span::styled("passed ", theme::PASSED) + Span::styled("failed ", theme::WARNING) + range);
    lines
}

/// Returns a rectangle that is as nearly centred on a pixel as the picture allows.
fn grid_around(centre: Pixel, width: i32, height: i32, picture: PixelRect) -> PixelRect {
    let left = (centre.x - width / 2).min(picture.right - width).max(0);
    let top = (centre.y - height / 2).min(picture.bottom - height).max(0);
    PixelRect { left, top, right: left + width, bottom: top + height }.intersection(picture)
}

/// Returns three digits more than the leading nines that a close near plane gives every depth.
fn digits_that_matter(shown: ShownFrame, scene: &Scene) -> usize {
    let view = shown.view();
    let middle = view.window_depth(view.distance_to(scene.bulk.centre().into()).max(view.near));
    let nines = if middle < 1.0 { -(1.0 - middle).log10() } else { 0.0 };
    3 + (nines as usize).min(4)
}

/// Lists the painter's sorted polygons around the one that was painted last.
fn painter_lines(listing: Listing) -> Vec<Line<'static>> {
    let steps = listing.moment.steps();
    let played = listing.moment.steps_played().len();
    let rows = listing.rows.saturating_sub(1);
    let first = played.saturating_sub(rows.div_ceil(2)).min(steps.len().saturating_sub(rows));
    let digits = grouped(steps.len()).len();

    let heading = listing.spread(Line::from(format!("{:digits$} polygon", "")), "its middle");
    let mut lines = vec![heading.style(theme::LABEL)];
    for (step, place) in steps.iter().zip(1..).skip(first).take(rows) {
        let Event::PaintedFarthest { face, distance } = step.event else { continue };
        let style = match usize::cmp(&place, &played) {
            Ordering::Less => theme::LABEL,
            Ordering::Equal => theme::CURSOR,
            Ordering::Greater => theme::TEXT,
        };
        let place = Span::raw(format!("{:>digits$} ", grouped(place)));
        let name =
            Line::from(vec![place, listing.swatch(face.primitive), listing.names.triangle(face.primitive).into()]);
        lines.push(listing.spread(name, number(distance)).style(style));
    }
    lines
}

/// The listing of depth sorting has rows for P and Q, the five tests, and a split.
const DEPTH_SORT_ROWS: u16 = 10;

const TESTS: [(OverlapTest, &str); 5] = [
    (OverlapTest::ApartInX, "apart in x"),
    (OverlapTest::ApartInY, "apart in y"),
    (OverlapTest::BehindPlane, "P behind Q"),
    (OverlapTest::InFrontOfPlane, "Q before P"),
    (OverlapTest::ApartOnScreen, "apart on screen"),
];

/// Lists which of Newell's five tests the farthest polygon P passed, and against which polygon Q.
fn depth_sort_lines(listing: Listing) -> Vec<Line<'static>> {
    let Some(step) = listing.moment.steps_played().last() else {
        let mut lines = vec![Line::styled("P may go before Q if:", theme::LABEL)];
        lines.extend(TESTS.iter().zip(1..).map(|((_, name), number)| Line::from(format!("{number} {name}"))));
        return lines;
    };
    let named = |role: &'static str, id: PieceId| {
        Line::from(vec![Span::styled(role, theme::LABEL), listing.swatch(id.primitive), listing.names.piece(id).into()])
    };
    let tests = step.tests.as_deref();
    let mut lines = Vec::from_iter(tested_piece(&step.event).map(|p| named("P ", p)));
    lines.push(match tests.map(|tests| tests.failed) {
        Some(Some(q)) => named("Q ", q),
        Some(None) => Line::styled("Q each that overlaps in z", theme::LABEL),
        None => Line::styled("no Q overlaps it in z", theme::LABEL),
    });
    for ((test, name), number) in TESTS.into_iter().zip(1..) {
        let name = format!("{number} {name}");
        let room = listing.columns.saturating_sub(name.len() + 1);
        lines.push(listing.spread(name.into(), test_result(test, tests, room, listing)));
    }
    match &step.event {
        Event::Swapped { .. } => lines.push(Line::styled("P may hide Q: Q goes first", theme::ACCENT)),
        Event::Split { piece, halves, .. } => {
            let cut = format!("a loop: {} is cut", listing.names.piece(*piece));
            lines.push(Line::styled(cut, theme::ACCENT));
            lines.push(named("behind   ", halves[0].id));
            lines.push(named("in front ", halves[1].id));
        }
        _ => lines.push(Line::styled("P hides none: it is painted", theme::ACCENT)),
    }
    lines
}

fn tested_piece(event: &Event) -> Option<PieceId> {
    match event {
        Event::Swapped { piece, .. } | Event::PaintedAfterTests { piece } => Some(piece.id),
        Event::Split { last, .. } => Some(*last),
        _ => None,
    }
}

/// Shows a test's result against the Q that P failed against. If there is none, it names the Qs that the test settled.
fn test_result(test: OverlapTest, tests: Option<&OverlapTests>, room: usize, listing: Listing) -> Span<'static> {
    if tests.is_some_and(|tests| tests.failed.is_some()) {
        return Span::styled("fails", theme::WARNING);
    }
    let Some(passes) = tests.and_then(|tests| tests.passes(test)) else { return Span::styled("-", theme::LABEL) };
    let others = if passes.count > 1 { format!(" +{}", passes.count - 1) } else { String::new() };
    let name = listing.names.piece(passes.first);
    let in_full = format!("passes: {name}{others}");
    let text =
        if in_full.len() <= room { in_full } else { shortened(&name, room.saturating_sub(others.len())) + &others };
    Span::styled(text, theme::PASSED)
}

/// The columns that an active edge's three numbers take, with their gaps.
const COLUMNS_OF_NUMBERS: usize = 14;
/// The active edges leave this many rows to the edge table.
const ROWS_FOR_THE_TABLE: usize = 3;

/// Lists the scan-line method's active edges, and what is left of its edge table.
fn scanline_lines(listing: Listing) -> Vec<Line<'static>> {
    let played = listing.moment.steps_played();
    let mut lines = Vec::new();
    if let Some((y, edges)) = played.last().and_then(row_of) {
        lines = active_edges(y, edges, listing);
    }
    lines.push(Line::styled("Edge table, by first row", theme::ACCENT));
    let waiting = listing.moment.steps()[played.len()..].iter().filter_map(row_of);
    let mut entries = waiting.filter_map(|(y, edges)| table_entry(y, edges, listing)).peekable();
    if entries.peek().is_none() {
        lines.push(Line::styled("no edge is left", theme::LABEL));
    }
    lines.extend(entries.take(listing.rows.saturating_sub(lines.len())));
    lines
}

fn row_of(step: &RecordedStep) -> Option<(i32, &[ActiveEdge])> {
    let Event::RowScanned { y, edges, .. } = &step.event else { return None };
    Some((*y, edges))
}

/// Lists a row's active edges, and highlights the ones that have just come from the edge table.
fn active_edges(y: i32, edges: &[ActiveEdge], listing: Listing) -> Vec<Line<'static>> {
    let width = (listing.columns.saturating_sub(COLUMNS_OF_NUMBERS + 3) / 2).clamp(2, 10);
    let mut lines = vec![
        Line::styled(format!("Active edges of row {y}"), theme::ACCENT),
        Line::styled(format!("  x dx/dy end {:of_width$} shows", "polygon", of_width = width + 2), theme::LABEL),
    ];
    let room = listing.rows.saturating_sub(lines.len() + ROWS_FOR_THE_TABLE).max(2);
    let listed = if edges.len() > room { room - 1 } else { edges.len() };
    for edge in &edges[..listed] {
        let name = |primitive| shortened(&listing.names.brief(primitive), width);
        let decimals = if edge.slope.abs() < 9.9 { 2 } else { 0 };
        let numbers = format!("{:>3} {:>5.decimals$} {:>3} ", edge.x, edge.slope, edge.last_row);
        lines.push(Line::from(vec![
            Span::styled(numbers, if edge.first_row == y { theme::LIT } else { theme::TEXT }),
            listing.swatch(edge.primitive),
            format!("{:width$} ", name(edge.primitive)).into(),
            edge.shows.map_or(Span::styled("-", theme::LABEL), |shows| name(shows).into()),
        ]));
    }
    if listed < edges.len() {
        lines.push(Line::styled(format!("and {} more", edges.len() - listed), theme::LABEL));
    }
    lines
}

/// Lists the edges that begin in a row, or returns `None` if there are none.
fn table_entry(y: i32, edges: &[ActiveEdge], listing: Listing) -> Option<Line<'static>> {
    let mut line = Line::from(Span::styled(format!("{y:>3} "), theme::LABEL));
    // More edges than this would not fit in the line.
    for edge in edges.iter().filter(|edge| edge.first_row == y).take(listing.columns / 3) {
        line.push_span(listing.swatch(edge.primitive));
        line.push_span(listing.names.brief(edge.primitive) + " ");
    }
    (line.spans.len() > 1).then_some(line)
}

const QUARTERS: [&str; 4] = ["NW", "NE", "SW", "SE"];

/// Lists the areas that Warnock's method has divided on its way down to the present one.
fn warnock_lines(listing: Listing) -> Vec<Line<'static>> {
    let mut examined = listing.moment.steps_played().iter().rev().filter_map(area_of);
    let Some(present) = examined.next() else { return vec![Line::styled("no area is examined yet", theme::LABEL)] };
    let mut way_down = vec![present];
    for (area, verdict) in examined {
        if area.quarters().contains(&way_down[way_down.len() - 1].0) {
            way_down.push((area, verdict));
        }
    }
    way_down.reverse();

    let mut lines = Vec::new();
    for (level, &(area, verdict)) in way_down.iter().enumerate() {
        let parent = level.checked_sub(1).map(|above| way_down[above].0);
        let quarter = parent.and_then(|parent| parent.quarters().iter().position(|&quarter| quarter == area));
        let name = Span::raw(format!("{:level$}{} ", "", quarter.map_or("all", |index| QUARTERS[index])));
        let (what, polygons) = match verdict {
            AreaVerdict::Empty => ("empty", 0),
            AreaVerdict::OnePolygon { .. } => ("drawn", 1),
            AreaVerdict::OnePixel { polygons } => ("nearest", polygons),
            AreaVerdict::Surrounded { others, .. } => ("surrounded", others + 1),
            AreaVerdict::Divided { polygons } => ("divided", polygons),
        };
        let left = Line::from(vec![name, format!("{}×{} {what}", area.width(), area.height()).into()]);
        let style = if level + 1 == way_down.len() { theme::CURSOR } else { theme::TEXT };
        lines.push(listing.spread(left, grouped(polygons)).style(style));
    }
    lines.split_off(lines.len().saturating_sub(listing.rows))
}

fn area_of(step: &RecordedStep) -> Option<(PixelRect, AreaVerdict)> {
    let Event::AreaExamined { area, verdict, .. } = step.event else { return None };
    Some((area, verdict))
}

/// Lists the BVH boxes that the last ray entered, in the order in which it looked into them.
fn raycast_lines(listing: Listing, path: Option<&RayPath>) -> Vec<Line<'static>> {
    let Some(path) = path else { return vec![Line::styled("no ray is cast yet", theme::LABEL)] };
    let has_the_hit =
        |entered: &EnteredBox| matches!(entered.outcome, BoxOutcome::Tested { hit, .. } if hit == path.hit);
    let mut lines: Vec<_> =
        path.boxes.iter().map(|entered| describe_box(entered, has_the_hit(entered), listing)).collect();

    // If the boxes do not all fit, the ones around the hit are kept.
    let room = listing.rows.saturating_sub(1).max(1);
    let hit = path.boxes.iter().position(has_the_hit).unwrap_or(0);
    let first = (hit + 2).min(lines.len()).saturating_sub(room);
    let left_out = lines.len().saturating_sub(room);
    lines = lines.into_iter().skip(first).take(room).collect();
    let more = if left_out > 0 { format!(", {left_out} more") } else { String::new() };
    lines.insert(0, Line::styled(format!("ray {},{}{more}", path.pixel.x, path.pixel.y), theme::ACCENT));
    lines
}

fn describe_box(entered: &EnteredBox, has_the_hit: bool, listing: Listing) -> Line<'static> {
    let indent = entered.level.min(listing.columns / 5);
    let name = match entered.object {
        Some(object) => shortened(&listing.scene.object(object).name, listing.columns / 3),
        None if entered.level == 0 => "scene".to_owned(),
        None => "box".to_owned(),
    };
    let (text, style) = match entered.outcome {
        BoxOutcome::Opened => (format!("▾ {name}"), theme::TEXT),
        BoxOutcome::Missed => (format!("· {name}: all missed"), theme::TEXT),
        BoxOutcome::Tested { triangles: 0, .. } => ("· all culled".to_owned(), theme::TEXT),
        BoxOutcome::Skipped => (format!("▸ {name}: skipped"), theme::LABEL),
        BoxOutcome::Tested { hit: Some(hit), .. } => {
            (format!("● hit at {}", number(hit)), if has_the_hit { theme::LIT } else { theme::TEXT })
        }
        BoxOutcome::Tested { triangles, hit: None } => (format!("· {}", counted(triangles, "miss")), theme::TEXT),
    };
    let entry = if entered.level == 0 { String::new() } else { number(entered.entry) };
    listing.spread(Line::from(format!("{:indent$}{text}", "")), Span::raw(entry)).style(style)
}
