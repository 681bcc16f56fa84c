//! Prints a picture as lines of coloured text, or in the terminal's real pixels. `render` does this, and so does the
//! viewer when stdout is not a terminal.

use std::fmt::Display;
use std::io::IsTerminal;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::flags::{TerminalFlags, values};
use super::framed_model::{Extras, FrameCount, FramedModel, describe_step};
use super::output::{CommandError, complain, print};
use crate::api::Model;
use crate::app::GlyphChoice;
use crate::camera::PixelGrid;
use crate::cells::{CellFormat, ColorDepth};
use crate::colour::Rgb;
use crate::compose::{Figure, Legend, Pane, Picture};
use crate::geometry::PixelRect;
use crate::load::Request;
use crate::render::Preset;
use crate::shade::Image;
use crate::terminal::{self, Advice, Capabilities, Graphics, Printing, Window};

#[derive(Clone, Copy)]
pub(super) enum TextSize {
    Pixels(PixelRect),
    Cells(Size),
    /// The picture takes as many cells as there is room for.
    Available,
}

/// Says whether a picture comes with its text: a field's legend, the panes' titles, and what a step decided.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Legends {
    Drawn,
    Omitted,
}

/// How a model is printed.
pub(super) struct TextPicture<'a> {
    pub flags: &'a TerminalFlags,
    pub size: TextSize,
    pub legends: Legends,
    pub extras: Extras,
}

impl<'a> TextPicture<'a> {
    pub fn plain(flags: &'a TerminalFlags, size: TextSize) -> Self {
        Self { flags, size, legends: Legends::Drawn, extras: Extras::default() }
    }

    pub fn print(&self, request: &Request, preset: Preset) -> Result<(), CommandError> {
        // The model is loaded before the terminal is queried, since whatever feeds a pipe may be asking for a password.
        let model = FramedModel::load_unframed(request, &preset, FrameCount::One)?;
        self.print_loaded(model, request, preset)
    }

    pub fn print_loaded(&self, model: Model, request: &Request, preset: Preset) -> Result<(), CommandError> {
        let mut printer = Printer::new(self.flags, self.size);
        let colouring = preset.settings.field.resolve(model.scene()).filter(|_| self.legends == Legends::Drawn);
        printer.add_legend(Legend::under(preset.settings.shading.mode, colouring, model.scene()));
        let figure = Figure::new(printer.grid().rect, self.extras.panes()).without_text();
        let framed =
            FramedModel::new(model, request, preset, PixelGrid { rect: figure.pane_rect(), ..printer.grid() })?;
        let picture = framed.picture(self.extras);
        let remarks = [titles(&picture), describe_step(&picture.job)];
        let has_fewer_edges = picture.frame().has_fewer_edges;

        print(printer.bytes_of(&figure.compose(picture.into_panes(), None, "")))?;
        print(printer.bytes_of_legend())?;
        for remark in remarks.into_iter().flatten().filter(|_| self.legends == Legends::Drawn) {
            complain(&remark);
        }
        if has_fewer_edges {
            complain(&"the edges would merge at this size, so only outlines and creases are drawn");
        }
        if let Some(advice) = printer.advice {
            complain(&advice);
        }
        Ok(())
    }
}

/// Returns a line that names the two panes, or `None` if there is only one.
fn titles(picture: &Picture) -> Option<String> {
    let title = |pane: &Pane| pane.title.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join(" ");
    Some(format!("left: {}; right: {}", title(&picture.pane), title(picture.beside.as_ref()?)))
}

/// Turns a picture into the bytes for stdout.
struct Printer {
    format: CellFormat,
    /// This is `None` if the picture is printed in glyphs.
    pixels: Option<Graphics>,
    /// The terminal's background colour, if it has reported it.
    background: Option<Rgb>,
    size: TextSize,
    available: Size,
    advice: Option<Advice>,
    legend: Option<Legend>,
}

impl Printer {
    fn new(flags: &TerminalFlags, mut size: TextSize) -> Self {
        let is_to_terminal = std::io::stdout().is_terminal();
        let is_shown_now = is_to_terminal || is_for_fzf();
        let guessed = if is_shown_now { Capabilities::of_the_screen() } else { Capabilities::of_the_environment() };
        let capabilities = flags.overriding(guessed);
        let measured = terminal::measure_window();
        let window = measured.unwrap_or(Window::of_cells(Window::FALLBACK_SIZE));
        let decide = if is_to_terminal { Printing::by_asking } else { Printing::unasked };
        let Printing { colours, pixels, background } = decide(capabilities, window);

        let mut format = CellFormat { colours, ..flags.format_for(guessed) };
        let available = available_cells(measured);
        // A size that fits the screen in half blocks takes the same room in real pixels.
        if let (TextSize::Pixels(rect), Some(_), GlyphChoice::Auto) = (size, pixels, flags.glyphs) {
            let cells = cells_covering(rect, format).as_size();
            if cells.width <= available.width {
                size = TextSize::Cells(cells);
            }
        }
        let cell_aspect = match (pixels, size) {
            (Some(pixels), _) => Some(pixels.cell_aspect()),
            // A size in pixels means the same picture wherever it is printed.
            (None, TextSize::Pixels(_)) => None,
            (None, _) => window.cell_aspect(),
        };
        format.cell_aspect = flags.cell_aspect.or(cell_aspect).unwrap_or(format.cell_aspect);
        let advice = capabilities.advice.filter(|_| is_to_terminal && pixels.is_none());
        Self { format, pixels, background, size, available, advice, legend: None }
    }

    /// The legend takes the last of the rows that were asked for. A size in pixels is all for the picture, so the
    /// legend then gets a row of its own below it.
    fn add_legend(&mut self, legend: Option<Legend>) {
        const SMALLEST_WITH_A_LEGEND: Size = Size::new(20, 6);

        let Some(cells) = self.cells() else {
            self.legend = legend.filter(|_| std::io::stdout().is_terminal());
            return;
        };
        if legend.is_some()
            && cells.width >= SMALLEST_WITH_A_LEGEND.width
            && cells.height >= SMALLEST_WITH_A_LEGEND.height
        {
            self.size = TextSize::Cells(Size::new(cells.width, cells.height - 1));
            self.legend = legend;
        }
    }

    fn bytes_of_legend(&self) -> Vec<u8> {
        let Some(legend) = &self.legend else { return Vec::new() };
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.cells().unwrap_or(self.available).width, 1));
        legend.draw_row(self.format, buffer.area, &mut buffer);
        if self.format.colours == ColorDepth::None {
            terminal::drop_colours(&mut buffer);
        }
        terminal::to_ansi_text(&buffer)
    }

    /// Returns the picture's size in cells, or `None` if the size is given in pixels.
    fn cells(&self) -> Option<Size> {
        let wanted = match self.size {
            TextSize::Pixels(_) => return None,
            TextSize::Cells(cells) => cells,
            TextSize::Available => self.available,
        };
        let largest = self.pixels.map_or(wanted, |pixels| pixels.largest_image());
        Some(Size::new(wanted.width.min(largest.width), wanted.height.min(largest.height)))
    }

    fn grid(&self) -> PixelGrid {
        let cells = self.cells().unwrap_or_default();
        let mut grid = match self.pixels {
            Some(pixels) => self.format.grid_of_real_pixels(cells, pixels.cell),
            None => self.format.grid(cells),
        };
        if let TextSize::Pixels(rect) = self.size {
            grid.rect = rect;
        }
        grid
    }

    fn bytes_of(&self, image: &Image) -> Vec<u8> {
        if let Some(graphics) = self.pixels {
            // fzf clears its pane of text only, which would leave the last preview.
            let removal = if is_for_fzf() { graphics.removal_of_printed() } else { Vec::new() };
            return [removal, graphics.print(image, self.cells(), self.background)].concat();
        }
        let mut buffer = Buffer::empty(cells_covering(image.rect(), self.format));
        self.format.paint(image, buffer.area, &mut buffer);
        terminal::to_ansi_text(&buffer)
    }
}

fn is_for_fzf() -> bool {
    std::env::var_os("FZF_PREVIEW_COLUMNS").is_some()
}

fn cells_covering(pixels: PixelRect, format: CellFormat) -> Rect {
    let cell = format.pixels_in_a_cell();
    let columns = (pixels.width() as u16).div_ceil(cell.width() as u16);
    let rows = (pixels.height() as u16).div_ceil(cell.height() as u16);
    Rect::new(0, 0, columns, rows)
}

/// Returns the size of the previewer's pane if a previewer is calling, or else of the terminal less a row for the
/// prompt.
fn available_cells(window: Option<Window>) -> Size {
    let of_terminal = window.and_then(|Window { size, .. }| usable_cells(size.width, size.height.saturating_sub(1)));
    if std::io::stdout().is_terminal()
        && let Some(cells) = of_terminal
    {
        return cells;
    }
    cells_in_environment("FZF_PREVIEW_COLUMNS", "FZF_PREVIEW_LINES")
        .or_else(|| cells_in_environment("COLUMNS", "LINES"))
        .or(of_terminal)
        .unwrap_or(Window::FALLBACK_SIZE)
}

fn cells_in_environment(columns_variable: &str, rows_variable: &str) -> Option<Size> {
    usable_cells(std::env::var(columns_variable).ok()?, std::env::var(rows_variable).ok()?)
}

/// Holds a size from the terminal or the environment to the limits of `--cells`.
fn usable_cells(columns: impl Display, rows: impl Display) -> Option<Size> {
    values::cells(&format!("{columns}x{rows}")).ok()
}
