//! The ray caster's listing: the boxes that one ray entered.

use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::ui::theme;
use crate::visibility::{BoxOutcome, EnteredBox, RayPath};
use crate::words::{counted, number, shortened};

/// Lists the BVH boxes that the last ray entered, in the order in which it looked into them.
pub(super) fn lines(listing: Listing, path: Option<&RayPath>) -> Vec<Line<'static>> {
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
