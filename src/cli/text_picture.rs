//! A picture as lines of coloured text: what `render` prints, and the viewer too when stdout is no terminal.

use std::fmt::Display;
use std::io::IsTerminal;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::error::CommandError;
use super::flags::{TerminalFlags, values};
use super::framed_model::{FrameCount, FramedModel};
use super::output::{complain, print};
use crate::camera::PixelGrid;
use crate::cells::CellFormat;
use crate::geometry::PixelRect;
use crate::load::Request;
use crate::render::{Frame, Preset};
use crate::terminal::{self, Capabilities, Window};

/// For when nothing says how much room there is.
const FALLBACK_CELLS: Size = Size::new(80, 24);

#[derive(Clone, Copy)]
pub(super) enum TextSize {
    Pixels(PixelRect),
    Cells(Size),
    /// As many cells as there is room for.
    Available,
}

pub(super) fn print_picture(
    request: &Request,
    preset: Preset,
    flags: &TerminalFlags,
    size: TextSize,
) -> Result<(), CommandError> {
    let window = Window::of_this_process();
    let is_to_terminal = std::io::stdout().is_terminal();
    let is_shown_now = is_to_terminal || std::env::var_os("FZF_PREVIEW_COLUMNS").is_some();
    let screen = is_shown_now.then(Capabilities::of_the_screen);
    let mut format = match screen {
        Some(screen) => flags.format_for(screen),
        None => flags.format(),
    };
    // A size in pixels means the same picture wherever it is printed.
    if flags.cell_aspect.is_none()
        && !matches!(size, TextSize::Pixels(_))
        && let Some(Window { cell_aspect: Some(measured), .. }) = window
    {
        format.cell_aspect = measured;
    }
    let grid = match size {
        TextSize::Pixels(rect) => PixelGrid { rect, ..format.grid(Size::ZERO) },
        TextSize::Cells(cells) => format.grid(cells),
        TextSize::Available => format.grid(available_cells(window)),
    };

    let framed = FramedModel::load(request, preset, grid, FrameCount::One)?;
    let mut frame = Frame::default();
    framed.draw_from(&framed.camera, &mut frame);

    let mut buffer = Buffer::empty(cells_covering(grid.rect, format));
    format.paint(&frame.image, buffer.area, &mut buffer);
    print(terminal::to_ansi_text(&buffer))?;
    if is_to_terminal && let Some(advice) = screen.and_then(|screen| flags.overriding(screen).advice) {
        complain(&advice);
    }
    Ok(())
}

fn cells_covering(pixels: PixelRect, format: CellFormat) -> Rect {
    let cell = format.pixels_in_a_cell();
    let columns = (pixels.width() as u16).div_ceil(cell.width() as u16);
    let rows = (pixels.height() as u16).div_ceil(cell.height() as u16);
    Rect::new(0, 0, columns, rows)
}

/// The previewer's pane if one is calling, or else the terminal less a row for the prompt.
fn available_cells(window: Option<Window>) -> Size {
    let of_terminal = window.and_then(cells_above_prompt);
    if std::io::stdout().is_terminal()
        && let Some(cells) = of_terminal
    {
        return cells;
    }
    cells_in_environment("FZF_PREVIEW_COLUMNS", "FZF_PREVIEW_LINES")
        .or_else(|| cells_in_environment("COLUMNS", "LINES"))
        .or(of_terminal)
        .unwrap_or(FALLBACK_CELLS)
}

fn cells_above_prompt(window: Window) -> Option<Size> {
    usable_cells(window.size.width, window.size.height.saturating_sub(1))
}

fn cells_in_environment(columns_variable: &str, rows_variable: &str) -> Option<Size> {
    let columns = std::env::var(columns_variable).ok()?;
    let rows = std::env::var(rows_variable).ok()?;
    usable_cells(columns, rows)
}

/// A size from elsewhere is held to the limits of `--cells`.
fn usable_cells(columns: impl Display, rows: impl Display) -> Option<Size> {
    values::cells(&format!("{columns}x{rows}")).ok()
}
