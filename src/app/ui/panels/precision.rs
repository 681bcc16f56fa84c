//! The Precision panel plots the stored depth against the distance: once from the near plane to the far one, and once
//! enlarged about the first two surfaces on one pixel's ray. Two surfaces that stand on one step fight.

use std::ops::RangeInclusive;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::area::{PanelArea, Title};
use crate::app::model::ShownFrame;
use crate::app::ui::plot::{Plot, PlotMark};
use crate::app::ui::text::{draw_ends, draw_lines};
use crate::app::ui::theme;
use crate::camera::View;
use crate::compose::own_colour;
use crate::geometry::Pixel;
use crate::pick::HitRecord;
use crate::scene::Scene;
use crate::visibility::DepthBits;
use crate::words::{number, small_number};

/// The rows under the plots: one for each surface, one for the gap and the step, and the verdict.
const READING_ROWS: u16 = 4;
const FEWEST_ROWS_OF_A_PLOT: u16 = 5;
pub(super) const FEWEST_ROWS: u16 = FEWEST_ROWS_OF_A_PLOT + READING_ROWS;
/// The enlarged plot is this many times as wide as the step or the gap, whichever is wider.
const ENLARGED_WIDTH: f64 = 3.0;
/// The two surfaces' signs differ, for a terminal that has no colours.
const SIGNS: [char; 2] = ['●', '○'];

pub(super) fn title(bits: DepthBits) -> Title {
    let note = if bits == DepthBits::Float { bits.to_string() } else { format!("{bits} bits") };
    Title { name: "Precision", note: Some(note) }
}

/// How one view's depth buffer turns distances into stored values.
#[derive(Clone, Copy)]
struct Encoding<'a> {
    bits: DepthBits,
    view: &'a View,
}

impl Encoding<'_> {
    /// Returns the depth that the buffer gives back for a distance.
    fn depth(self, distance: f64) -> f32 {
        let depth = self.view.depth_at(distance) as f32;
        self.bits.quantiser(self.view).map_or(depth, |quantiser| quantiser.quantise(depth))
    }

    /// Returns the stored integer, or the window depth if the buffer holds floats.
    fn stored(self, distance: f64) -> f64 {
        let depth = self.depth(distance);
        self.bits.stored(depth, self.view).unwrap_or_else(|| self.view.window_depth(self.view.distance_at(depth)))
    }

    fn spell(self, stored: f64) -> String {
        if self.bits == DepthBits::Float { format!("{stored:.6}") } else { stored.to_string() }
    }

    fn step_at(self, distance: f64) -> f64 {
        self.bits.resolution(self.depth(distance), self.view)
    }

    /// Returns distances about some surfaces that take in a few steps, and lie between the two planes.
    fn around(self, nearest: f64, farthest: f64) -> RangeInclusive<f64> {
        let middle = nearest.midpoint(farthest);
        let reach = ENLARGED_WIDTH / 2.0 * self.step_at(nearest).max(farthest - nearest);
        (middle - reach).max(self.view.near)..=(middle + reach).min(self.view.far)
    }
}

/// A surface on the ray. Its mark's x is its distance.
struct Surface<'a> {
    name: &'a str,
    mark: PlotMark,
}

pub(super) fn draw(scene: &Scene, shown: ShownFrame, area: PanelArea, buffer: &mut Buffer) {
    let view = shown.view();
    let encoding = Encoding { bits: shown.request.settings.visibility.depth_bits, view };
    let surface_of = |(hit, sign): (&HitRecord, char)| {
        let colour = area.format.colour(own_colour(hit.surface?.primitive, scene), Pixel::default());
        let mark = PlotMark { x: hit.distance, sign, style: Style::reset().fg(colour) };
        Some(Surface { name: &scene.object(hit.object).name, mark })
    };
    let surfaces: Vec<_> = shown.picture.probed.iter().zip(SIGNS).filter_map(surface_of).collect();
    let marks: Vec<_> = surfaces.iter().map(|surface| surface.mark).collect();
    let plot = |title, domain| Plot {
        title,
        domain,
        function: move |distance| encoding.stored(distance),
        spell_y: move |stored| encoding.spell(stored),
        marks: &marks,
    };

    let rows = [Constraint::Fill(1), Constraint::Length(READING_ROWS)];
    let [plots, reading] = area.inner().layout(&Layout::vertical(rows));
    let whole = plot("stored depth by distance", view.near..=view.far);
    let Some((nearest, farthest)) = marks.first().zip(marks.last()) else {
        whole.draw(plots, buffer);
        return draw_lines([Line::styled("click a surface to mark it", theme::LABEL)], reading, buffer);
    };
    let enlarged = plot("enlarged at the marks", encoding.around(nearest.x, farthest.x));
    if plots.height >= 2 * FEWEST_ROWS_OF_A_PLOT {
        let [upper, lower] = plots.layout(&Layout::vertical([Constraint::Fill(2), Constraint::Fill(3)]));
        whole.draw(upper, buffer);
        enlarged.draw(lower, buffer);
    } else {
        enlarged.draw(plots, buffer);
    }
    draw_reading(&surfaces, encoding, reading, buffer);
}

fn draw_reading(surfaces: &[Surface], encoding: Encoding, area: Rect, buffer: &mut Buffer) {
    let mut rows = area.rows();
    for (Surface { name, mark }, row) in surfaces.iter().zip(rows.by_ref()) {
        let name = Span::styled(format!("{} ", mark.sign), mark.style) + Span::raw(*name);
        let figures = format!("{} → {}", number(mark.x), encoding.spell(encoding.stored(mark.x)));
        draw_ends(name, figures.into(), row, buffer);
    }
    let Some(rest) = rows.reduce(Rect::union) else { return };
    let nearest = surfaces[0].mark.x;
    let step = format!("step {}", small_number(encoding.step_at(nearest)));
    let lines = match surfaces.get(1).map(|behind| behind.mark.x) {
        Some(behind) => {
            let verdict = if encoding.depth(nearest) == encoding.depth(behind) {
                Line::styled("on one step: they fight", theme::WARNING)
            } else {
                Line::styled("steps apart: the nearer wins", theme::PASSED)
            };
            [format!("{step}, gap {}", small_number(behind - nearest)).into(), verdict]
        }
        None => [step.into(), Line::styled("no other object is behind it", theme::LABEL)],
    };
    draw_lines(lines, rest, buffer);
}
