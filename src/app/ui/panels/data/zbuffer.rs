//! The z-buffer's listing: the stored depths around one pixel.

use glam::DVec2;
use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::model::ShownFrame;
use crate::app::ui::theme;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::{columns_within, dimensions};
use crate::scene::Scene;
use crate::visibility::{DepthBits, Event, Face};

const MOST_GRID_ROWS: usize = 15;
/// The columns at the left of the grid of depths, which hold each row's number.
const GRID_MARGIN: usize = 3;

/// Lists the z-buffer's stored depths around the cursor. If the user has set none, the grid follows the triangle that
/// was drawn last.
pub(super) fn lines(listing: Listing, shown: ShownFrame, cursor: Option<DVec2>) -> Vec<Line<'static>> {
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
