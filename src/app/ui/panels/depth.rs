//! The depth buffer as a heatmap, with a histogram over its legend.

use glam::{DVec2, dvec2};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;

use super::area::{PanelArea, Title, UNCOUNTED};
use crate::app::model::{Selection, ShownFrame};
use crate::app::paint::{marks, palette};
use crate::app::ui::text::{draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::cells::CellFormat;
use crate::colour::opaque;
use crate::geometry::Pixel;
use crate::render::{Heatmap, Quantity};
use crate::shade::Image;
use crate::visibility::DepthBits;
use crate::words::number;

/// In a shorter panel, the legend goes beside the heatmap and not under it.
const SHORTEST_STACKED: u16 = 11;
/// A bar of so many eighths of a cell.
const BARS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

pub(super) fn title(quantity: Quantity, bits: DepthBits) -> Title {
    let names_bits = quantity != Quantity::Overdraw && bits != DepthBits::Float;
    let note = if names_bits { format!("{quantity}, {bits} bits") } else { quantity.to_string() };
    Title { name: "Depth", note: Some(note) }
}

pub(super) fn draw(shown: ShownFrame, selection: &Selection, area: PanelArea, buffer: &mut Buffer) {
    let inner = area.inner();
    let Some(quantity) = shown.picture.job.heatmap else { return };
    if quantity == Quantity::Overdraw && !shown.frame.trace.has_overdraw() {
        draw_placeholder(UNCOUNTED, inner, buffer);
        return;
    }
    let Some(heatmap) = &shown.picture.heatmap else {
        draw_placeholder("nothing is in view", inner, buffer);
        return;
    };
    let picked = selection.pixel_in(shown.view());
    let reading = picked.and_then(|pixel| reading_at(pixel, heatmap, shown));

    let footer_rows = if reading.is_some() { 1 } else { 0 };
    let [body, footer] = inner.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(footer_rows)]));
    let [map, scale] = if inner.height >= SHORTEST_STACKED {
        body.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(4)]))
    } else {
        body.layout(&Layout::horizontal([Constraint::Fill(1); 2]).spacing(1))
    };
    let [bars, legend, labels] =
        scale.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)]));

    draw_map(heatmap, shown, picked, area.format, map, buffer);
    draw_histogram(heatmap, bars, buffer);
    draw_legend(heatmap, area.format, legend, buffer);
    if !labels.is_empty() {
        draw_ends(number(heatmap.low).into(), number(heatmap.high).into(), labels, buffer);
    }
    draw_lines(reading.map(Line::from), footer, buffer);
}

/// What the buffer holds at a pixel, and how much depth one step of it stands for.
fn reading_at(pixel: Pixel, heatmap: &Heatmap, shown: ShownFrame) -> Option<String> {
    if heatmap.quantity == Quantity::Overdraw {
        return Some(format!("written {}× here", heatmap.quantity.at(pixel, shown.frame, shown.view())?));
    }
    let view = shown.view();
    let bits = shown.request.settings.visibility.depth_bits;
    let depth = shown.frame.buffer.front(pixel)?.depth;
    let stored = match bits.stored(depth, view) {
        Some(integer) => integer.to_string(),
        None => format!("{:.5}", view.window_depth(view.distance_at(depth))),
    };
    let step = bits.resolution(depth, view);
    let step = if step < 1e-4 { format!("{step:.1e}") } else { number(step) };
    Some(format!("stored {stored} step {step}"))
}

/// Shows the part of the picture that has something in it, as large as it fits.
fn draw_map(
    heatmap: &Heatmap,
    shown: ShownFrame,
    picked: Option<Pixel>,
    format: CellFormat,
    area: Rect,
    buffer: &mut Buffer,
) {
    let rect = format.pixels_in(area.as_size());
    let map_size = marks::dimensions(rect);
    let source_size = marks::dimensions(heatmap.extent);
    let source_centre = dvec2(heatmap.extent.left.into(), heatmap.extent.top.into()) + source_size / 2.0;
    let shrink = (source_size / map_size.max(DVec2::ONE)).max_element();

    let mut image = Image::from_fn(rect, |pixel| {
        let source = Pixel::containing(source_centre + (pixel.centre() - map_size / 2.0) * shrink);
        match heatmap.quantity.at(source, shown.frame, shown.view()) {
            Some(value) => opaque(heatmap.colour(heatmap.fraction(value))),
            None => [0; 4],
        }
    });
    if let Some(source) = picked {
        let pixel = Pixel::containing((source.centre() - source_centre) / shrink + map_size / 2.0);
        marks::marker(&mut image, pixel, palette::MARKER);
    }
    format.paint(&image, area, buffer);
}

fn draw_histogram(heatmap: &Heatmap, area: Rect, buffer: &mut Buffer) {
    let counts = heatmap.histogram(area.width.into());
    let tallest = counts.iter().copied().fold(1, usize::max);
    for position in area.positions() {
        let count = counts[usize::from(position.x - area.x)];
        let eighths_in_all = (count * 8 * usize::from(area.height)).div_ceil(tallest);
        let eighths_below = 8 * usize::from(area.bottom() - 1 - position.y);
        let eighths = eighths_in_all.saturating_sub(eighths_below).min(8);
        buffer[position].set_symbol(BARS[eighths]).set_style(theme::FRAME);
    }
}

fn draw_legend(heatmap: &Heatmap, format: CellFormat, area: Rect, buffer: &mut Buffer) {
    let rect = format.pixels_in(area.as_size());
    let ramp = Image::from_fn(rect, |pixel| opaque(heatmap.colour(pixel.centre().x / f64::from(rect.width()))));
    format.paint(&ramp, area, buffer);
}
