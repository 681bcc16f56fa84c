//! The exact method's listing: the cuts that are made in one triangle, and the pieces that have been drawn.

use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::ui::theme;
use crate::visibility::{Event, Overlap, PieceId, RecordedStep};
use crate::words::{counted, grouped};

/// The triangle's name, its outcome and the two totals take these rows.
const ROWS_BESIDE_THE_CUTS: usize = 4;

pub(super) fn lines(listing: Listing) -> Vec<Line<'static>> {
    let played = listing.moment.steps_played();
    let Some(present) = played.last().and_then(subject_of) else {
        return vec![Line::styled("no polygon is cut yet", theme::LABEL)];
    };
    let named = |before: &'static str, id: PieceId| {
        Line::from(vec![
            Span::styled(before, theme::LABEL),
            listing.swatch(id.primitive),
            listing.names.piece(id).into(),
        ])
    };
    let cut_line = |step: &RecordedStep| {
        let Event::CutAway { by, overlap, left, .. } = &step.event else { return None };
        let how = match overlap {
            Overlap::Crossing => "crossing ",
            Overlap::Coplanar => "level with ",
            Overlap::InFront | Overlap::Behind => "behind ",
        };
        Some(listing.spread(named(how, by.id), grouped(left.count)))
    };
    // If the cuts do not all fit, the latest are kept.
    let own_steps = played.iter().rev().take_while(|step| subject_of(step) == Some(present));
    let room = listing.rows.saturating_sub(ROWS_BESIDE_THE_CUTS).max(1);
    let mut lines: Vec<_> = own_steps.filter_map(cut_line).take(room).collect();
    lines.push(listing.spread(named("", present), "1"));
    lines.reverse();

    lines.push(match played.last().and_then(pieces_drawn_in) {
        None => Line::default(),
        Some(0) => Line::styled("it is wholly hidden", theme::ACCENT),
        Some(count) => Line::styled(format!("drawn in {}", counted(count, "piece")), theme::ACCENT),
    });
    let finished = played.iter().filter_map(pieces_drawn_in);
    lines.push(listing.spread("triangles done".into(), grouped(finished.clone().count())).style(theme::LABEL));
    lines.push(listing.spread("pieces drawn".into(), grouped(finished.sum::<usize>())).style(theme::LABEL));
    lines
}

fn subject_of(step: &RecordedStep) -> Option<PieceId> {
    match &step.event {
        Event::CutAway { from, .. } => Some(*from),
        Event::PiecesDrawn { whole, .. } => Some(whole.id),
        _ => None,
    }
}

fn pieces_drawn_in(step: &RecordedStep) -> Option<usize> {
    let Event::PiecesDrawn { pieces, .. } = &step.event else { return None };
    Some(pieces.count)
}
