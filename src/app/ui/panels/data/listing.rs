//! What the methods' listings share.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::cells::CellFormat;
use crate::compose::{Moment, Names, own_colour};
use crate::geometry::Pixel;
use crate::scene::{PrimitiveId, Scene};

/// The sources of a method's listing, and the room that it has.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    pub scene: &'a Scene,
    pub names: Names<'a>,
    pub moment: Moment<'a>,
    pub format: CellFormat,
    pub columns: usize,
    pub rows: usize,
}

impl Listing<'_> {
    /// Returns a dot in a polygon's own colour, followed by a space.
    pub fn swatch(self, primitive: PrimitiveId) -> Span<'static> {
        let colour = self.format.colour(own_colour(primitive, self.scene), Pixel::default());
        Span::styled("● ", Style::new().fg(colour).not_reversed())
    }

    /// Joins two parts into a line, with the second against the right edge, or not too far off in a wide panel.
    pub fn spread(self, mut left: Line<'static>, right: impl Into<Span<'static>>) -> Line<'static> {
        const WIDEST: usize = 44;

        let right = right.into();
        left.push_span(" ".repeat(self.columns.min(WIDEST).saturating_sub(left.width() + right.width()).max(1)));
        left.push_span(right);
        left
    }
}
