//! The size of the terminal's window, and the shape of its cells.

use crossterm::terminal::{self, WindowSize};
use ratatui::layout::Size;

use crate::geometry::PixelRect;

/// Several SSH clients, Windows' ssh.exe among them, report this size for every window.
pub(super) const MADE_UP_PIXELS: PixelRect = PixelRect { left: 0, top: 0, right: 640, bottom: 480 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub size: Size,
    /// The size in pixels, if the terminal reports a credible one.
    pub pixels: Option<PixelRect>,
}

impl Window {
    /// The size to assume if none is reported, or if it is 0×0, as on a serial line.
    pub const FALLBACK_SIZE: Size = Size::new(80, 24);

    /// Returns the window as the system reports it. Under a multiplexer, its pixels may be false.
    pub(super) fn of_this_process() -> Option<Self> {
        match terminal::window_size() {
            Ok(window) => Some(Self { size: Size::new(window.columns, window.rows), pixels: credible_pixels(&window) }),
            Err(_) if cfg!(unix) => None,
            // Other systems report only the size in cells.
            Err(_) => {
                let (columns, rows) = terminal::size().ok()?;
                Some(Self::of_cells(Size::new(columns, rows)))
            }
        }
    }

    pub fn of_cells(size: Size) -> Self {
        Self { size, pixels: None }
    }

    /// Returns a cell's width over its height.
    pub fn cell_aspect(self) -> Option<f64> {
        Some(cell_aspect(self.pixels?, self.size))
    }

    /// Returns a cell's size in pixels. It is rounded down, since some terminals include their border in the window's
    /// size.
    pub(super) fn cell(self) -> Option<PixelRect> {
        let pixels = self.pixels?;
        Some(PixelRect::sized(
            pixels.width() / i32::from(self.size.width),
            pixels.height() / i32::from(self.size.height),
        ))
    }
}

fn credible_pixels(window: &WindowSize) -> Option<PixelRect> {
    let pixels = PixelRect::sized(window.width.into(), window.height.into());
    let aspect = cell_aspect(pixels, Size::new(window.columns, window.rows));
    (pixels != MADE_UP_PIXELS && (0.3..=0.8).contains(&aspect)).then_some(pixels)
}

fn cell_aspect(pixels: PixelRect, cells: Size) -> f64 {
    let cell_width = f64::from(pixels.width()) / f64::from(cells.width);
    let cell_height = f64::from(pixels.height()) / f64::from(cells.height);
    cell_width / cell_height
}
