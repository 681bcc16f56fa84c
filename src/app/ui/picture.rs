//! Draws the picture with its titles, labels and marks, or a load's progress or error in its place.

use glam::dvec2;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::text::{below, draw_lines, wrapped};
use super::{labels, theme};
use crate::app::model::{Playlist, ShownFrame, State};
use crate::camera::Basis;
use crate::cells::CellFormat;
use crate::compose::{
    AXES_COLUMNS, AXES_ROWS, AXIS_REACH, Mark, TitlePart, Tone, axes_far_to_near, axis_heading, palette,
};
use crate::geometry::{AXIS_NAMES, Pixel};
use crate::load::Error;
use crate::render::overlay::{Pen, marks};
use crate::shade::Image;
use crate::terminal::{Advice, PixelLayer};

pub(super) fn draw(state: &State, buffer: &mut Buffer, layer: &mut PixelLayer) {
    let screen = &state.screen;
    let layout = &screen.layout;
    let area = layout.picture;
    let Some(shown) = state.shown_in_cells() else {
        return draw_waiting(&state.playlist, state.failure(), area, buffer);
    };
    let marks = state.marks(shown);

    let format = screen.format().showing(shown.medium());
    format.paint(&marked_image(shown, &marks), area, buffer);
    if let Some((area, pane)) = layout.beside.zip(shown.picture.beside.as_ref()) {
        format.paint(&pane.image, area, buffer);
    }
    if marks.contains(&Mark::Axes) {
        draw_gizmo(screen.format(), shown.view().basis, area, buffer);
    }

    let sharp = state.shown_in_pixels();
    if let Some(sharp) = sharp {
        layer.add(area, marked_image(sharp, &state.marks(sharp)));
        if let Some((area, pane)) = layout.beside.zip(sharp.picture.beside.as_ref()) {
            layer.add(area, pane.image.clone());
        }
    }

    let picture = sharp.unwrap_or(shown).picture;
    labels::draw(&picture.pane.labels, area, screen.format(), buffer, layer);
    if let Some((second_area, second)) = layout.beside.zip(picture.beside.as_ref()) {
        labels::draw(&second.labels, second_area, screen.format(), buffer, layer);
        draw_title(&picture.pane.title, area, screen.format(), buffer);
        draw_title(&second.title, second_area, screen.format(), buffer);
    }
    if let Some(advice) = screen.advice {
        layer.leave_to_text(draw_advice(advice, area, buffer));
    }
}

fn marked_image(shown: ShownFrame, marks: &[Mark]) -> Image {
    let mut image = shown.picture.pane.image.clone();
    for mark in marks {
        mark.draw(&mut image, shown.request);
    }
    image
}

/// An axis's letter stands at this fraction of the way to the gizmo's edge.
const LETTER_REACH: f64 = 0.92;

/// Draws the three axes as the camera sees them, in the cells of the picture's bottom left corner.
fn draw_gizmo(format: CellFormat, basis: Basis, picture: Rect, buffer: &mut Buffer) {
    if picture.width < AXES_COLUMNS || picture.height < AXES_ROWS {
        return;
    }
    let area = Rect::new(picture.x, picture.bottom() - AXES_ROWS, AXES_COLUMNS, AXES_ROWS);
    let mut image = Image::transparent(format.pixels_in(area.as_size()));
    let middle = marks::dimensions(image.rect()) / 2.0;
    for axis in axes_far_to_near(basis) {
        let tip = middle + axis_heading(axis, basis) * middle * AXIS_REACH;
        Pen::OnePixel.line(&mut image, middle, tip, palette::AXES[axis]);
    }
    let mut cells = Buffer::empty(area);
    format.paint(&image, area, &mut cells);
    for axis in axes_far_to_near(basis) {
        let tip = (axis_heading(axis, basis) * LETTER_REACH + 1.0) * dvec2(AXES_COLUMNS.into(), AXES_ROWS.into()) / 2.0;
        let cell = &mut cells[(area.x + tip.x as u16, area.y + tip.y as u16)];
        cell.reset();
        cell.set_symbol(AXIS_NAMES[axis]).set_fg(format.colour(palette::AXES[axis], Pixel::default()));
    }

    // The picture shows through wherever nothing was drawn.
    for position in area.positions() {
        if cells[position] != Cell::EMPTY {
            buffer[position] = cells[position].clone();
        }
    }
}

fn draw_waiting(playlist: &Playlist, failure: Option<&Error>, picture: Rect, buffer: &mut Buffer) {
    let area = picture.centered(Constraint::Max(60), Constraint::Length(4));
    if let Some(progress) = playlist.progress() {
        let phase = progress.phase();
        Line::from(format!("{}: {}…", playlist.title(), phase.name.to_lowercase())).centered().render(area, buffer);
        if let (Some(fraction), Some(row)) = (phase.fraction, area.rows().nth(2)) {
            theme::gauge(fraction).render(row, buffer);
        }
    } else if let Some(error) = failure {
        let text = Paragraph::new(error.to_string()).style(theme::WARNING);
        text.centered().wrap(Wrap { trim: true }).render(area, buffer);
    }
}

/// Says at the picture's foot how to get a better picture from this terminal. Returns the area that the text takes.
fn draw_advice(advice: Advice, picture: Rect, buffer: &mut Buffer) -> Rect {
    let area = picture.inner(Margin::new(1, 0));
    let lines = wrapped(&advice.to_string(), area.width.into());
    let foot = below(area, area.height.saturating_sub(lines.len() as u16));
    let style = Style::reset().patch(theme::LABEL);
    draw_lines(lines.into_iter().map(|line| Line::from(Span::styled(line, style))), foot, buffer);
    foot
}

/// Draws a title in the row above a picture.
fn draw_title(title: &[TitlePart], picture: Rect, format: CellFormat, buffer: &mut Buffer) {
    let mut line = Line::default();
    for TitlePart { text, tone } in title {
        let style = match *tone {
            Tone::Name => theme::TEXT.bold(),
            Tone::Remark => theme::TEXT,
            Tone::Warning => theme::WARNING,
            Tone::Key(colour) => Style::new().fg(format.colour(colour, Pixel::default())),
        };
        let gap = if line.spans.is_empty() { "" } else { " " };
        line.push_span(Span::styled(format!("{gap}{text}"), style));
    }
    // A colour key that is too long keeps its end, which says more than its beginning.
    let line = if line.width() > picture.width.into() { line.right_aligned() } else { line.centered() };
    if !picture.is_empty() {
        line.render(Rect { y: picture.y.saturating_sub(1), height: 1, ..picture }, buffer);
    }
}
