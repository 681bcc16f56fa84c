//! The Depth panel shows the depth buffer as a heatmap, with a histogram over its legend.

use glam::{DVec2, dvec2};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Sparkline, Widget};

use super::area::{PanelArea, Title, UNCOUNTED};
use crate::app::model::{Selection, ShownFrame};
use crate::app::ui::text::{draw_ends, draw_lines, draw_placeholder};
use crate::app::ui::theme;
use crate::colour::opaque;
use crate::compose::palette;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::{Pen, marks};
use crate::render::{Heatmap, Quantity};
use crate::shade::Image;
use crate::terminal::PixelLayer;
use crate::visibility::DepthBits;
use crate::words::{number, small_number};

/// In a shorter panel, the legend goes beside the heatmap and not under it.
const SHORTEST_STACKED: u16 = 11;
/// The offsets from a pixel's centre for rotated-grid supersampling (RGSS).
const ROTATED_GRID: [DVec2; 4] =
    [dvec2(0.125, 0.375), dvec2(0.375, -0.125), dvec2(-0.125, -0.375), dvec2(-0.375, 0.125)];

pub(super) fn title(quantity: Quantity, bits: DepthBits) -> Title {
    let names_bits = quantity != Quantity::Overdraw && bits != DepthBits::Float;
    let note = if names_bits { format!("{quantity}, {bits} bits") } else { quantity.to_string() };
    Title { name: "Depth", note: Some(note) }
}

/// The panel's contents, and where each part goes.
struct Parts<'a> {
    shown: ShownFrame<'a>,
    heatmap: &'a Heatmap,
    /// The picked point, in the frame's pixels.
    picked: Option<DVec2>,
    footnotes: Vec<String>,
    map: Rect,
    bars: Rect,
    legend: Rect,
    labels: Rect,
    footer: Rect,
}

impl<'a> Parts<'a> {
    /// Lays out the panel. The error is the text to show in place of its contents.
    fn of(shown: ShownFrame<'a>, selection: &Selection, inner: Rect) -> Result<Self, &'static str> {
        let quantity = shown.picture.job.heatmap.ok_or("")?;
        if quantity == Quantity::Overdraw && !shown.frame.trace.has_overdraw() {
            return Err(UNCOUNTED);
        }
        let heatmap = shown.picture.heatmap.as_ref().ok_or("nothing is in view")?;
        let picked = selection.position_in(shown.view());
        let reading = picked.and_then(|position| reading_at(Pixel::containing(position), heatmap, shown));
        let footnotes = Vec::from_iter(planes(shown).into_iter().chain(reading));

        let footer_rows = footnotes.len() as u16;
        let [body, footer] = inner.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(footer_rows)]));
        let [map, scale] = if inner.height >= SHORTEST_STACKED {
            body.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(4)]))
        } else {
            body.layout(&Layout::horizontal([Constraint::Fill(1); 2]).spacing(1))
        };
        let [bars, legend, labels] =
            scale.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)]));
        Ok(Self { shown, heatmap, picked, footnotes, map, bars, legend, labels, footer })
    }
}

pub(super) fn draw(shown: ShownFrame, selection: &Selection, area: PanelArea, buffer: &mut Buffer) {
    let parts = match Parts::of(shown, selection, area.inner()) {
        Ok(parts) => parts,
        Err(placeholder) => return draw_placeholder(placeholder, area.inner(), buffer),
    };
    let Parts { heatmap, map, legend, labels, .. } = parts;
    let format = area.format.showing(shown.medium());
    let pen = Pen::for_cells_of(format.medium());
    format.paint(&map_image(&parts, format.pixels_in(map.as_size()), pen), map, buffer);
    format.paint(&legend_image(heatmap, format.pixels_in(legend.as_size())), legend, buffer);
    draw_histogram(heatmap, parts.bars, buffer);
    if !labels.is_empty() {
        draw_ends(number(heatmap.low).into(), number(heatmap.high).into(), labels, buffer);
    }
    draw_lines(parts.footnotes.into_iter().map(Line::from), parts.footer, buffer);
}

pub(super) fn draw_pixels(shown: ShownFrame, selection: &Selection, area: PanelArea, layer: &mut PixelLayer) {
    let Ok(parts) = Parts::of(shown, selection, area.inner()) else { return };
    let pixels_in = |cells: Rect| area.format.grid_in(shown.medium(), cells.as_size()).rect;
    layer.add(parts.map, map_image(&parts, pixels_in(parts.map), Pen::for_cells_of(shown.medium())));
    layer.add(parts.legend, legend_image(parts.heatmap, pixels_in(parts.legend)));
}

/// Gives the near and far planes for an integer depth buffer. A float buffer does not depend on them.
fn planes(shown: ShownFrame) -> Option<String> {
    let has_integers = shown.request.settings.visibility.depth_bits != DepthBits::Float;
    has_integers.then(|| format!("near {} far {}", number(shown.view().near), number(shown.view().far)))
}

/// Says what the buffer holds at a pixel, and how much distance one step of that value stands for.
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
    let step = small_number(bits.resolution(depth, view));
    Some(format!("stored {stored} step {step}"))
}

/// Shows the part of the picture that has something in it, as large as it fits.
fn map_image(&Parts { shown, heatmap, picked, .. }: &Parts, rect: PixelRect, pen: Pen) -> Image {
    let map_size = marks::dimensions(rect);
    let source_size = marks::dimensions(heatmap.extent);
    let source_centre = dvec2(heatmap.extent.left.into(), heatmap.extent.top.into()) + source_size / 2.0;
    let shrink = (source_size / map_size.max(DVec2::ONE)).max_element();
    let value_at = |position: DVec2| {
        let source = Pixel::containing(source_centre + (position - map_size / 2.0) * shrink);
        heatmap.quantity.at(source, shown.frame, shown.view())
    };

    let mut image = Image::from_fn(rect, |pixel| {
        // A value is never blended with another, but among fine pixels the outline is smoothed.
        let offsets: &[DVec2] = if pen == Pen::OnePixel { &[DVec2::ZERO] } else { &ROTATED_GRID };
        let mut values = offsets.iter().filter_map(|offset| value_at(pixel.centre() + offset));
        let Some(value) = values.next() else { return [0; 4] };
        let [red, green, blue] = heatmap.colour(heatmap.fraction(value));
        [red, green, blue, (255 * (1 + values.count()) / offsets.len()) as u8]
    });
    if let Some(source) = picked {
        pen.marker(&mut image, (source - source_centre) / shrink + map_size / 2.0, palette::MARKER);
    }
    image
}

fn draw_histogram(heatmap: &Heatmap, area: Rect, buffer: &mut Buffer) {
    let counts = heatmap.histogram(area.width.into());
    let tallest = counts.iter().copied().fold(1, usize::max);
    // The heights are in eighths of a cell. They are rounded up here, so that a single pixel still has a bar.
    let full = 8 * usize::from(area.height);
    let heights = counts.iter().map(|count| (count * full).div_ceil(tallest) as u64);
    Sparkline::default().data(heights).max(full as u64).style(theme::FRAME).render(area, buffer);
}

fn legend_image(heatmap: &Heatmap, rect: PixelRect) -> Image {
    Image::from_fn(rect, |pixel| opaque(heatmap.colour(pixel.centre().x / f64::from(rect.width()))))
}
