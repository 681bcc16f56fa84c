//! Depth sorting's listing: Newell's five tests.

use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::ui::theme;
use crate::visibility::{Event, OverlapTest, OverlapTests, PieceId};
use crate::words::shortened;

/// The listing of depth sorting has rows for P and Q, the five tests, and a split.
pub(super) const ROWS: u16 = 10;

const TESTS: [(OverlapTest, &str); 5] = [
    (OverlapTest::ApartInX, "apart in x"),
    (OverlapTest::ApartInY, "apart in y"),
    (OverlapTest::BehindPlane, "P behind Q"),
    (OverlapTest::InFrontOfPlane, "Q before P"),
    (OverlapTest::ApartOnScreen, "apart on screen"),
];

/// Lists which of Newell's five tests the farthest polygon P passed, and against which polygon Q.
pub(super) fn lines(listing: Listing) -> Vec<Line<'static>> {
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
