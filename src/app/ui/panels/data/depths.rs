//! The z-buffer's own numbers, for the pixels around a cursor.

use glam::DVec2;
use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::model::ShownFrame;
use crate::app::ui::theme;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::dimensions;
use crate::visibility::{Event, Face};

const MOST_ROWS: usize = 15;
/// For a row's number.
const MARGIN: usize = 3;

/// Without a cursor of the user's, the grid follows the triangle that was drawn last.
pub(super) fn lines(listing: Listing, shown: ShownFrame, cursor: Option<DVec2>) -> Vec<Line<'static>> {
    let face = listing.moment.steps_played().last().and_then(|step| match step.event {
        Event::Kept { face, .. } | Event::Hidden { face, .. } => Some(face),
        _ => None,
    });
    let view = shown.view();
    let middle = cursor.or(face.map(|face| face.outline().iter().sum::<DVec2>() / 3.0)).unwrap_or(view.middle());
    let cursor = Pixel::containing(middle.clamp(DVec2::ZERO, (dimensions(view.rect()) - 1.0).max(DVec2::ZERO)));

    let bits = shown.request.settings.visibility.depth_bits;
    let spelled = |depth: f32| match bits.stored(depth, view) {
        Some(integer) => integer.to_string(),
        None => format!("{:.3}", view.window_depth(view.distance_at(depth))).replace("0.", ".").replace(".000", ""),
    };
    let cleared = spelled(view.depth_at(view.far) as f32);
    let width = cleared.len().max(4);
    let columns = listing.columns.saturating_sub(MARGIN) / (width + 1);
    let grid = window(cursor, columns as i32, listing.rows.saturating_sub(2).clamp(1, MOST_ROWS) as i32, view.rect());

    let numbers: String = grid.columns().map(|x| format!(" {x:>width$}")).collect();
    let mut lines = vec![Line::styled(format!("y x{numbers}"), theme::LABEL)];
    for y in grid.rows() {
        let mut line = Line::from(Span::styled(format!("{y:<MARGIN$}"), theme::LABEL));
        for pixel in grid.columns().map(|x| Pixel { x, y }) {
            let stored = shown.frame.buffer.view().opaque(pixel);
            let style = match (stored, face) {
                (None, _) => theme::LABEL,
                (Some(stored), Some(face)) if stored.primitive == face.primitive => theme::PASSED,
                (Some(_), Some(face)) if covers(face, pixel) => theme::WARNING,
                _ => theme::TEXT,
            };
            let text = stored.map_or(cleared.clone(), |stored| spelled(stored.depth));
            line.push_span(" ");
            line.push_span(Span::styled(
                format!("{text:>width$}"),
                if pixel == cursor { style.reversed() } else { style },
            ));
        }
        lines.push(line);
    }
    let range = Span::styled(format!("0 near, {cleared} far"), theme::LABEL);
    lines.push(Line::from(vec![
        Span::styled("written ", theme::PASSED),
        Span::styled("failed ", theme::WARNING),
        range,
    ]));
    lines
}

/// As nearly centred on a pixel as the picture allows.
fn window(centre: Pixel, width: i32, height: i32, picture: PixelRect) -> PixelRect {
    let left = (centre.x - width / 2).min(picture.right - width).max(0);
    let top = (centre.y - height / 2).min(picture.bottom - height).max(0);
    PixelRect { left, top, right: left + width, bottom: top + height }.intersection(picture)
}

fn covers(face: Face, pixel: Pixel) -> bool {
    let [a, b, c] = face.outline().map(|corner| corner - pixel.centre());
    let areas = [a.perp_dot(b), b.perp_dot(c), c.perp_dot(a)];
    areas.iter().all(|&area| area > 0.0) || areas.iter().all(|&area| area < 0.0)
}
