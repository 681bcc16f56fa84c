//! What all panels share: their area, their frame, and the look of a list.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use crate::app::model::PanelPlace;
use crate::app::ui::theme;
use crate::cells::CellFormat;

/// A panel shows this in place of counts that have not been made yet.
pub(super) const UNCOUNTED: &str = "counted once it is at rest";

#[derive(Clone, Copy)]
pub(super) struct PanelArea {
    pub place: PanelPlace,
    pub has_focus: bool,
    pub format: CellFormat,
}

pub(super) struct Title {
    pub name: &'static str,
    /// The note stands at the right end of the frame's top.
    pub note: Option<String>,
}

impl Title {
    pub fn plain(name: &'static str) -> Self {
        Self { name, note: None }
    }
}

impl PanelArea {
    pub fn inner(self) -> Rect {
        self.place.inner
    }

    pub fn list(self) -> Rect {
        self.place.list.unwrap_or_default()
    }

    /// Returns the style of a list's current row.
    pub fn cursor_style(self) -> Style {
        if self.has_focus { theme::CURSOR } else { theme::IDLE_CURSOR }
    }

    pub fn draw_frame(self, title: Title, buffer: &mut Buffer) {
        let title_style = if self.has_focus { theme::ACCENT } else { theme::TEXT };
        let border_style = if self.has_focus { theme::ACCENT } else { theme::FRAME };
        let mut frame =
            Block::new().borders(self.place.borders).border_type(BorderType::Rounded).border_style(border_style);
        frame = frame.title(Line::styled(format!(" {} ", title.name), title_style).bold());
        if let Some(note) = title.note {
            frame = frame.title(Line::styled(format!(" {note} "), theme::LABEL).right_aligned());
        }
        frame.render(self.place.outer, buffer);
    }
}

/// The state of a row in a tree that folds.
#[derive(Clone, Copy)]
pub(super) enum Fold {
    Leaf,
    Open,
    Closed,
}

impl Fold {
    /// Returns the indent and the sign that begin the row.
    pub fn marker(self, indent: usize) -> Span<'static> {
        let glyph = match self {
            Self::Leaf => '·',
            Self::Open => '▾',
            Self::Closed => '▸',
        };
        Span::styled(format!("{:indent$}{glyph} ", ""), theme::LABEL)
    }
}
