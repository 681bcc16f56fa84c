//! A lossy delta encoder, which sends in few bytes the difference between what the screen shows and what it should
//! show.
//!
//! A colour costs about 17 bytes and a glyph 1 to 3, so the aim is to send few colours. Given a *tolerance*, the
//! encoder skips a cell that is already near enough. It draws each of the others as a space, a full block, the glyph or
//! its inverse, whichever can reuse the current colours. It remembers what it really drew, so errors never accumulate.

use ratatui::style::{Color, Modifier};

use super::cell::{ALL_QUADRANTS, Cell, Grapheme, is_near, write_block_glyph};
use super::escapes::{Rendition, write_cursor_forward, write_cursor_position, write_erase};
use crate::terminal::graphics::Piece;

const COLOUR_BYTES: usize = 17;
const BLOCK_GLYPH_BYTES: usize = 3;
/// Up to this many spaces are no longer than a cursor movement.
const MOST_SPACES: usize = 3;

/// The encoder's model of the terminal: what it really shows, its rendition and its cursor.
#[derive(Clone, Debug)]
pub(super) struct Encoder {
    width: usize,
    shown: Vec<Cell>,
    /// The cells whose edge may still show a sliver of a glyph that was to their left.
    slivers: Vec<bool>,
    rendition: Rendition,
    /// The cursor's index in `shown`, if it is known.
    cursor: Option<usize>,
}

impl Encoder {
    /// Starts from a screen that has just been cleared.
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            shown: vec![Cell::BLANK; width * height],
            slivers: vec![false; width * height],
            rendition: Rendition::default(),
            cursor: None,
        }
    }

    /// Brings cells within `tolerance` of `wanted`, in reading order, and stops once `out` is `most_bytes` long.
    /// Returns true if it reached the last cell.
    pub fn update(&mut self, wanted: &[Cell], tolerance: u8, most_bytes: usize, out: &mut Vec<u8>) -> bool {
        let mut index = 0;
        while let Some(cell) = wanted.get(index) {
            let row_end = self.row_end(index);
            if self.needs_drawing(index, cell, tolerance) {
                if out.len() >= most_bytes {
                    return false;
                }
                self.move_to(index, wanted, tolerance, out);
                self.draw(index, &wanted[index..row_end], tolerance, out);
            }
            index = row_end.min(index + cell.width());
        }
        true
    }

    pub fn shows_exactly(&self, wanted: &[Cell]) -> bool {
        let mut index = 0;
        while let Some(cell) = wanted.get(index) {
            if self.needs_drawing(index, cell, 0) {
                return false;
            }
            index = self.row_end(index).min(index + cell.width());
        }
        true
    }

    /// Decides whether to draw a cell. A sliver is repaired at once where it stands out against the background, but
    /// within a moving picture it can wait.
    fn needs_drawing(&self, index: usize, wanted: &Cell, tolerance: u8) -> bool {
        let shows_a_sliver = self.slivers[index] && (tolerance == 0 || *wanted == Cell::BLANK);
        *wanted != Cell::Any && (shows_a_sliver || !self.shows_about(index, wanted, tolerance))
    }

    pub fn shows_about(&self, index: usize, wanted: &Cell, tolerance: u8) -> bool {
        self.shown[index].approximates(wanted, tolerance)
    }

    /// Writes images to the screen. The cells under them are marked unknown, so they are redrawn once text is wanted
    /// there again.
    pub fn draw_pieces(&mut self, pieces: &[Piece], out: &mut Vec<u8>) {
        self.rendition.change_to(Rendition::default(), out);
        // All erasing comes first, because in tmux erasing a cell also removes the pieces beside it.
        for run in pieces.iter().flat_map(|piece| &piece.to_erase) {
            write_cursor_position(run.y.into(), run.x.into(), out);
            write_erase(run.width.into(), out);
        }
        for piece in pieces {
            write_cursor_position(piece.area.y.into(), piece.area.x.into(), out);
            out.extend(&piece.bytes);
        }
        // Terminals disagree about where an image leaves the cursor.
        self.cursor = None;

        for row in pieces.iter().flat_map(|piece| piece.area.rows()) {
            let start = usize::from(row.y) * self.width + usize::from(row.x);
            let end = start + usize::from(row.width);
            if end < self.row_end(start) && self.shown[end - 1].leaves_a_sliver_under(&Cell::BLANK) {
                self.slivers[end] = true;
            }
            self.shown[start..end].fill(Cell::Unknown);
        }
    }

    fn row_end(&self, index: usize) -> usize {
        (index / self.width + 1) * self.width
    }

    fn move_to(&mut self, index: usize, wanted: &[Cell], tolerance: u8, out: &mut Vec<u8>) {
        let row = index / self.width;
        let column = index % self.width;
        let row_start = index - column;
        match self.cursor {
            Some(cursor) if (row_start..=index).contains(&cursor) => {
                let gap = &wanted[cursor..index];
                if self.spaces_can_fill(gap, tolerance) {
                    out.extend(std::iter::repeat_n(b' ', gap.len()));
                    self.shown[cursor..index].fill(Cell::space(self.rendition.bg));
                    self.slivers[cursor..index].fill(false);
                } else {
                    write_cursor_forward(gap.len(), out);
                }
            }
            Some(cursor) if cursor / self.width + 1 == row => {
                out.extend(b"\r\n");
                write_cursor_forward(column, out);
            }
            _ => write_cursor_position(row, column, out),
        }
    }

    fn spaces_can_fill(&self, gap: &[Cell], tolerance: u8) -> bool {
        let space = Cell::space(self.rendition.bg);
        gap.len() <= MOST_SPACES
            && self.rendition.modifier.is_empty()
            && gap.iter().all(|cell| space.approximates(cell, tolerance))
    }

    /// Draws the first cell of `ahead`, which is the rest of its row.
    fn draw(&mut self, index: usize, ahead: &[Cell], tolerance: u8, out: &mut Vec<u8>) {
        let wanted = if tolerance == 0 { ahead[0] } else { ahead[0].in_quadrants() };
        let drawn = match wanted {
            Cell::Block { quadrants, fg, bg } => {
                let block = self.cheapest(ColouredBlock { quadrants, fg, bg }, ahead, tolerance);
                self.rendition.change_to(Rendition { fg: block.fg, bg: block.bg, modifier: Modifier::empty() }, out);
                write_block_glyph(block.quadrants, out);
                block.to_cell()
            }
            Cell::Text { grapheme, fg, bg, modifier } => {
                let fg = if grapheme.is_braille() { reuse_if_near(self.rendition.fg, fg, tolerance) } else { fg };
                self.rendition.change_to(Rendition { fg, bg, modifier }, out);
                // A terminal may draw a grapheme cluster too narrow, and leave some of what was there.
                if matches!(grapheme, Grapheme::Cluster(_)) && grapheme.width() > 1 {
                    write_erase(grapheme.width(), out);
                }
                grapheme.write(out);
                Cell::Text { grapheme, fg, bg, modifier }
            }
            Cell::Unknown | Cell::Any => return,
        };
        self.remember(index, drawn, ahead.len());
    }

    fn remember(&mut self, index: usize, drawn: Cell, columns_left: usize) {
        let (reach, is_cluster) = match drawn {
            Cell::Text { grapheme, .. } => (grapheme.widest(), matches!(grapheme, Grapheme::Cluster(_))),
            _ => (1, false),
        };
        let covered = drawn.width().min(columns_left);
        self.slivers[index..index + covered].fill(false);
        if covered < columns_left && self.shown[index + covered - 1].leaves_a_sliver_under(&drawn) {
            self.slivers[index + covered] = true;
        }
        // Writing over a part of a wide character spoils the rest.
        let mut spoiled = 0;
        for offset in 0..reach.min(columns_left) {
            spoiled = spoiled.max(offset + self.shown[index + offset].width());
        }
        self.shown[index..index + spoiled.min(columns_left)].fill(Cell::Unknown);
        self.shown[index] = drawn;
        // Terminals disagree about wide characters and clusters, and about where the cursor is after the last column.
        let is_cursor_known = reach == 1 && !is_cluster && columns_left > 1;
        self.cursor = is_cursor_known.then_some(index + 1);
    }

    /// Returns the shortest way to draw `exact`, the first cell of `ahead`, within the tolerance.
    fn cheapest(&self, exact: ColouredBlock, ahead: &[Cell], tolerance: u8) -> ColouredBlock {
        let Rendition { fg, bg, .. } = self.rendition;
        // A space or a full block in the current colours cannot be beaten.
        for quadrants in [0, ALL_QUADRANTS] {
            let block = ColouredBlock { quadrants, fg, bg };
            if block.approximates(&ahead[0], tolerance) {
                return block;
            }
        }
        let space =
            ColouredBlock { quadrants: 0, fg, bg: colour_for_longest_run(ahead, tolerance).unwrap_or(exact.bg) };
        let glyph = exact.reusing(self.rendition, tolerance);
        let inverse = exact.inverted().reusing(self.rendition, tolerance);
        let good_enough = [space, glyph, inverse].into_iter().filter(|block| block.approximates(&ahead[0], tolerance));
        good_enough.min_by_key(|block| block.cost(self.rendition)).unwrap_or(glyph)
    }
}

/// One way to draw a cell of a picture. Unlike a [`Cell`], it keeps the foreground of a space.
#[derive(Clone, Copy)]
struct ColouredBlock {
    quadrants: u8,
    fg: Color,
    bg: Color,
}

impl ColouredBlock {
    fn to_cell(self) -> Cell {
        Cell::block(self.quadrants, self.fg, self.bg)
    }

    fn approximates(self, wanted: &Cell, tolerance: u8) -> bool {
        let shows_the_text_colour = self.quadrants != 0 && self.fg == Color::Reset;
        !shows_the_text_colour && self.to_cell().approximates(wanted, tolerance)
    }

    /// Returns the opposite glyph with its colours swapped, which looks the same.
    fn inverted(self) -> Self {
        Self { quadrants: self.quadrants ^ ALL_QUADRANTS, fg: self.bg, bg: self.fg }
    }

    fn reusing(self, current: Rendition, tolerance: u8) -> Self {
        let fg = reuse_if_near(current.fg, self.fg, tolerance);
        let bg = reuse_if_near(current.bg, self.bg, tolerance);
        Self { fg, bg, ..self }
    }

    /// Estimates the bytes needed to draw the block.
    fn cost(self, current: Rendition) -> usize {
        let new_colours = usize::from(self.fg != current.fg) + usize::from(self.bg != current.bg);
        let glyph_bytes = if self.quadrants == 0 { 1 } else { BLOCK_GLYPH_BYTES };
        new_colours * COLOUR_BYTES + glyph_bytes
    }
}

fn reuse_if_near(current: Color, wanted: Color, tolerance: u8) -> Color {
    if is_near(current, wanted, tolerance) { current } else { wanted }
}

/// Returns the colour that is within tolerance of the longest run of cells ahead: the middle of their range.
fn colour_for_longest_run(ahead: &[Cell], tolerance: u8) -> Option<Color> {
    let mut low = [u8::MAX; 3];
    let mut high = [u8::MIN; 3];
    let mut best = None;
    for cell in ahead {
        let &Cell::Block { fg: Color::Rgb(r0, g0, b0), bg: Color::Rgb(r1, g1, b1), .. } = cell else { break };
        for (channel, [fg, bg]) in [[r0, r1], [g0, g1], [b0, b1]].into_iter().enumerate() {
            low[channel] = low[channel].min(fg).min(bg);
            high[channel] = high[channel].max(fg).max(bg);
        }
        if (0..3).any(|channel| (high[channel] - low[channel]).div_ceil(2) > tolerance) {
            break;
        }
        let middle = |channel: usize| low[channel].midpoint(high[channel]);
        best = Some(Color::Rgb(middle(0), middle(1), middle(2)));
    }
    best
}
