//! The depth buffer as a heatmap, with a histogram over its legend.

use glam::{DVec2, dvec2};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::symbols::bar::NINE_LEVELS;
use ratatui::text::Line;

use super::lab::UNCOUNTED;
use super::lines::{draw_ends, draw_lines};
use crate::app::draw::{pencil, theme};
use crate::app::state::State;
use crate::cells::CellFormat;
use crate::colour::opaque;
use crate::geometry::{Pixel, PixelRect};
use crate::raster::Fragment;
use crate::render::FrameRequest;
use crate::render::{Heatmap, Quantity};
use crate::shade::Image;
use crate::visibility::DepthBits;
use crate::words::number;

/// In a shorter panel, the legend goes beside the heatmap and not under it.
const SHORTEST_STACKED: u16 = 11;

pub(super) fn subtitle(state: &State) -> String {
    let bits = state.preset.settings.visibility.depth_bits;
    let quantity = match state.lab.quantity {
        Quantity::Distance => "distance",
        Quantity::Stored => "stored",
        Quantity::Overdraw => return "overdraw".to_owned(),
    };
    if bits == DepthBits::Float { quantity.to_owned() } else { format!("{quantity}, {} bits", bits.to_string()) }
}

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some((shot, rendering)) = state.shown() else { return };
    if state.lab.quantity == Quantity::Overdraw && !rendering.trace.has_overdraw() {
        return draw_lines([Line::styled(UNCOUNTED, theme::LABEL)], area, buffer);
    }
    let Some(heatmap) = Heatmap::new(state.lab.quantity, rendering, &shot.view) else {
        return draw_lines([Line::styled("nothing is in view", theme::LABEL)], area, buffer);
    };
    let picked = state.picked_pixel(&shot.view);
    let reading =
        picked.and_then(|pixel| Some(reading(&heatmap, shot, rendering.buffer.front(pixel)?, heatmap.value(pixel)?)));
    let [body, footer] =
        area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(reading.is_some().into())]));
    let [map, scale] = if area.height >= SHORTEST_STACKED {
        body.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(4)]))
    } else {
        body.layout(&Layout::horizontal([Constraint::Fill(1); 2]).spacing(1))
    };
    draw_map(state.format, &heatmap, picked, map, buffer);
    draw_scale(state.format, &heatmap, scale, buffer);
    draw_lines(reading.map(Line::from), footer, buffer);
}

/// What the buffer holds at the picked pixel, and how much depth one step of it stands for.
fn reading(heatmap: &Heatmap, shot: &FrameRequest, fragment: Fragment, value: f64) -> String {
    let (bits, view) = (shot.settings.visibility.depth_bits, &shot.view);
    let float = || format!("{:.5}", view.window_depth(view.distance_at(fragment.depth)));
    let stored = bits.stored(fragment.depth, view).map_or_else(float, |integer| integer.to_string());
    match (heatmap.quantity, bits.resolution(fragment.depth, view)) {
        (Quantity::Overdraw, _) => format!("written {value}× here"),
        (_, step @ ..1e-4) => format!("stored {stored} step {step:.1e}"),
        (_, step) => format!("stored {stored} step {}", number(step)),
    }
}

/// Shows the part of the picture that has something in it, as large as it fits.
fn draw_map(format: CellFormat, heatmap: &Heatmap, picked: Option<Pixel>, area: Rect, buffer: &mut Buffer) {
    let size = |rect: PixelRect| dvec2(rect.width().into(), rect.height().into());
    let (rect, extent) = (format.pixels_in(area.as_size()), heatmap.extent);
    let centre = dvec2(extent.left.into(), extent.top.into()) + size(extent) / 2.0;
    let shrink = (size(extent) / size(rect).max(DVec2::ONE)).max_element();
    let mut image = Image::from_fn(rect, |pixel| {
        heatmap
            .value(Pixel::containing(centre + (pixel.centre() - size(rect) / 2.0) * shrink))
            .map_or([0; 4], |value| opaque(heatmap.colour(heatmap.fraction(value))))
    });
    if let Some(pixel) = picked {
        pencil::marker(
            &mut image,
            Pixel::containing((pixel.centre() - centre) / shrink + size(rect) / 2.0),
            theme::MARKER,
        );
    }
    format.paint(&image, area, buffer);
}

fn draw_scale(format: CellFormat, heatmap: &Heatmap, area: Rect, buffer: &mut Buffer) {
    let [bars, legend, labels] =
        area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)]));
    let counts = heatmap.histogram(bars.width.into());
    let tallest = counts.iter().copied().max().unwrap_or(0).max(1);
    let set = NINE_LEVELS;
    let levels = [
        set.empty,
        set.one_eighth,
        set.one_quarter,
        set.three_eighths,
        set.half,
        set.five_eighths,
        set.three_quarters,
        set.seven_eighths,
        set.full,
    ];
    for position in bars.positions() {
        let eighths = (counts[usize::from(position.x - bars.x)] * 8 * usize::from(bars.height)).div_ceil(tallest);
        let level = eighths.saturating_sub(8 * usize::from(bars.bottom() - 1 - position.y)).min(8);
        buffer[position].set_symbol(levels[level]).set_style(theme::FRAME);
    }
    let rect = format.pixels_in(legend.as_size());
    let ramp = Image::from_fn(rect, |pixel| opaque(heatmap.colour(pixel.centre().x / f64::from(rect.width()))));
    format.paint(&ramp, legend, buffer);
    if !labels.is_empty() {
        draw_ends(number(heatmap.low).into(), number(heatmap.high).into(), labels, buffer);
    }
}
