//! The scan-line method's listing: the active edges and the edge table.

use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::ui::theme;
use crate::visibility::{ActiveEdge, Event, RecordedStep};
use crate::words::shortened;

/// The columns that an active edge's three numbers take, with their gaps.
const COLUMNS_OF_NUMBERS: usize = 14;
/// The active edges leave this many rows to the edge table.
const ROWS_FOR_THE_TABLE: usize = 3;

/// Lists the scan-line method's active edges, and what is left of its edge table.
pub(super) fn lines(listing: Listing) -> Vec<Line<'static>> {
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
