//! The size of the terminal's window, and the shape of its cells.

use crossterm::terminal::{self, WindowSize};
use ratatui::layout::Size;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub size: Size,
    /// A cell's width over its height, if the terminal gives its size in pixels.
    pub cell_aspect: Option<f64>,
}

impl Window {
    pub fn of_this_process() -> Option<Self> {
        match terminal::window_size() {
            Ok(window) => {
                Some(Self { size: Size::new(window.columns, window.rows), cell_aspect: cell_aspect(&window) })
            }
            Err(_) if cfg!(unix) => None,
            // Other systems give only the cells.
            Err(_) => {
                let (columns, rows) = terminal::size().ok()?;
                Some(Self { size: Size::new(columns, rows), cell_aspect: None })
            }
        }
    }
}

/// None unless it is credible.
fn cell_aspect(window: &WindowSize) -> Option<f64> {
    // Several SSH clients claim 640×480 whatever the truth.
    if window.width == 640 && window.height == 480 {
        return None;
    }
    let cell_width = f64::from(window.width) / f64::from(window.columns);
    let cell_height = f64::from(window.height) / f64::from(window.rows);
    let aspect = cell_width / cell_height;
    (0.3..=0.8).contains(&aspect).then_some(aspect)
}
