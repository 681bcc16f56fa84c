//! The painter's listing: the sorted polygons.

use std::cmp::Ordering;

use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::ui::theme;
use crate::visibility::Event;
use crate::words::{grouped, number};

/// Lists the painter's sorted polygons around the one that was painted last.
pub(super) fn lines(listing: Listing) -> Vec<Line<'static>> {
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
