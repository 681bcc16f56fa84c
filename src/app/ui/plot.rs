//! Plots a rising function in box-drawing characters, which stay crisp where the picture's own pixels are big.

use std::ops::RangeInclusive;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::text::{draw_ends, draw_placeholder};
use super::theme;
use crate::words::number;

pub(super) struct Plot<'a, F, S> {
    pub title: &'a str,
    pub domain: RangeInclusive<f64>,
    /// The function must never fall.
    pub function: F,
    pub spell_y: S,
    /// The marks are in order of x.
    pub marks: &'a [PlotMark],
}

/// A sign on the curve.
#[derive(Clone, Copy)]
pub(super) struct PlotMark {
    pub x: f64,
    pub sign: char,
    pub style: Style,
}

impl<F: Fn(f64) -> f64, S: Fn(f64) -> String> Plot<'_, F, S> {
    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)];
        let [title, body, foot] = area.layout(&Layout::vertical(rows));
        let [left, right] = self.ends();
        let scale_width = (self.spell_y)((self.function)(right)).len() as u16 + 1;
        let [scale, field] = body.layout(&Layout::horizontal([Constraint::Length(scale_width), Constraint::Fill(1)]));
        draw_placeholder(self.title, title, buffer);
        if field.is_empty() || foot.is_empty() {
            return;
        }
        let [from, to] = [left, right].map(|x| Line::styled(number(x), theme::LABEL));
        draw_ends(from, to, Rect { x: field.x, width: field.width, ..foot }, buffer);
        self.draw_scale(scale, buffer);
        self.draw_curve(field, buffer);
        self.draw_marks(field, buffer);
    }

    fn ends(&self) -> [f64; 2] {
        [*self.domain.start(), *self.domain.end()]
    }

    /// Returns the row of the curve at `x`.
    fn row_at(&self, x: f64, area: Rect) -> u16 {
        let [low, high] = self.ends().map(&self.function);
        let rows = f64::from(area.height - 1);
        let rows_a_unit = rows / (high - low);
        // With a whole number of rows to a unit, equal steps look equal.
        let rows_a_unit = if rows_a_unit > 1.0 { rows_a_unit.floor() } else { rows_a_unit };
        let rise = (((self.function)(x) - low) * rows_a_unit).round().clamp(0.0, rows);
        area.bottom() - 1 - rise as u16
    }

    /// Writes the values at the marks, and then at the curve's two ends, which win if they share a row with a mark.
    fn draw_scale(&self, area: Rect, buffer: &mut Buffer) {
        for row in area.rows() {
            Line::styled("│", theme::FRAME).right_aligned().render(row, buffer);
        }
        for x in self.marks.iter().map(|mark| mark.x).chain(self.ends()) {
            let text =
                format!("{:>1$}┤", (self.spell_y)((self.function)(x)), usize::from(area.width).saturating_sub(1));
            Line::styled(text, theme::LABEL).render(Rect { y: self.row_at(x, area), height: 1, ..area }, buffer);
        }
    }

    fn draw_curve(&self, field: Rect, buffer: &mut Buffer) {
        let [left, right] = self.ends();
        let x_at = |column: u16| left + (right - left) * f64::from(column - field.x) / f64::from(field.width);
        for column in field.left()..field.right() {
            let enters = self.row_at(x_at(column), field);
            let leaves = self.row_at(x_at(column + 1), field);
            for row in leaves..=enters {
                let glyph = match (row == enters, row == leaves) {
                    (true, true) => '─',
                    (true, false) => '┘',
                    (false, true) => '┌',
                    (false, false) => '│',
                };
                buffer[(column, row)].set_char(glyph).set_style(theme::TEXT);
            }
        }
    }

    /// A mark that would cover the one before it moves a column to the right.
    fn draw_marks(&self, field: Rect, buffer: &mut Buffer) {
        let [left, right] = self.ends();
        let mut first_free = 0;
        for mark in self.marks {
            let column = ((mark.x - left) / (right - left) * f64::from(field.width)) as u16;
            let column = column.max(first_free).min(field.width - 1);
            buffer[(field.x + column, self.row_at(mark.x, field))].set_char(mark.sign).set_style(mark.style);
            first_free = column + 1;
        }
    }
}
