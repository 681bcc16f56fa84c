//! Turns the difference between what the screen shows and what it should show into few bytes.
//!
//! A colour costs about 17 bytes and a glyph 1 to 3, so the art is in not sending colours. Given a *tolerance*, the
//! encoder skips a cell that is near enough already, and draws the others with whichever of a space, a full block, the
//! glyph or its inverse lets the current colours be used again. It remembers what it really drew, so errors never add up.

use ratatui::style::{Color, Modifier};

use super::cell::{ALL_QUARTERS, Cell, is_near};
use super::pen::{Pen, put_blocks, put_number};

const COLOUR_BYTES: usize = 17;

/// What the terminal really shows, and the state that it is in.
#[derive(Clone, Debug)]
pub(super) struct Encoder {
    width: usize,
    shown: Vec<Cell>,
    pen: Pen,
    /// An index into `shown`, when it is known.
    cursor: Option<usize>,
}

impl Encoder {
    /// For a screen that has just been cleared.
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, shown: vec![Cell::BLANK; width * height], pen: Pen::default(), cursor: None }
    }

    /// Brings cells within `tolerance` of `wanted`, in reading order, and stops once `out` is `most_bytes` long.
    /// Returns whether it got to the end.
    pub fn update(&mut self, wanted: &[Cell], tolerance: u8, most_bytes: usize, out: &mut Vec<u8>) -> bool {
        let mut index = 0;
        while let Some(cell) = wanted.get(index) {
            let row_end = (index / self.width + 1) * self.width;
            if !self.shown[index].passes_for(cell, tolerance) {
                if out.len() >= most_bytes {
                    return false;
                }
                self.move_to(index, wanted, tolerance, out);
                self.put(index, &wanted[index..row_end], tolerance, out);
            }
            index = row_end.min(index + cell.width());
        }
        true
    }

    pub fn shows_exactly(&self, wanted: &[Cell]) -> bool {
        let is_covered = |index: usize| !index.is_multiple_of(self.width) && self.shown[index - 1].width() == 2;
        self.shown
            .iter()
            .zip(wanted)
            .enumerate()
            .all(|(index, (shown, wanted))| shown.passes_for(wanted, 0) || is_covered(index))
    }

    fn move_to(&mut self, index: usize, wanted: &[Cell], tolerance: u8, out: &mut Vec<u8>) {
        let (row, column) = (index / self.width, index % self.width);
        let space = Cell::flat(self.pen.paper);
        let forward = match self.cursor.map(|cursor| (cursor, cursor / self.width)) {
            Some((cursor, from_row)) if from_row == row && cursor <= index => {
                // A few spaces are shorter than a cursor movement.
                if index - cursor <= 3
                    && self.pen.modifier.is_empty()
                    && wanted[cursor..index].iter().all(|cell| space.passes_for(cell, tolerance))
                {
                    self.shown[cursor..index].fill(space);
                    return out.extend(std::iter::repeat_n(b' ', index - cursor));
                }
                index - cursor
            }
            Some((_, from_row)) if from_row + 1 == row => {
                out.extend(b"\r\n");
                column
            }
            _ => {
                out.extend(b"\x1b[");
                put_number(row as u32 + 1, out);
                out.push(b';');
                put_number(column as u32 + 1, out);
                return out.push(b'H');
            }
        };
        if forward > 0 {
            out.extend(b"\x1b[");
            if forward > 1 {
                put_number(forward as u32, out);
            }
            out.push(b'C');
        }
    }

    /// Draws the first of `ahead`, which is the rest of its row.
    fn put(&mut self, index: usize, ahead: &[Cell], tolerance: u8, out: &mut Vec<u8>) {
        let drawn = match ahead[0] {
            Cell::Blocks { quarters, ink, paper } => {
                let Stroke { quarters, pen } = self.cheapest(quarters, ink, paper, ahead, tolerance);
                self.pen.change_to(pen, out);
                put_blocks(quarters, out);
                Cell::blocks(quarters, pen.ink, pen.paper)
            }
            Cell::Text { symbol, ink, paper, modifier } => {
                let ink = if symbol.is_braille() && is_near(self.pen.ink, ink, tolerance) { self.pen.ink } else { ink };
                self.pen.change_to(Pen { ink, paper, modifier }, out);
                out.extend(symbol.bytes());
                Cell::Text { symbol, ink, paper, modifier }
            }
            Cell::Unknown => return,
        };
        // Writing over half of a wide character spoils the other half.
        let last = drawn.width().min(ahead.len()) - 1;
        let spoiled = (last + self.shown[index + last].width()).min(ahead.len());
        self.shown[index..index + spoiled].fill(Cell::Unknown);
        self.shown[index] = drawn;
        // Terminals disagree about wide characters, and about where the cursor is after the last column.
        self.cursor = (drawn.width() == 1 && ahead.len() > 1).then_some(index + 1);
    }

    fn cheapest(&self, quarters: u8, ink: Color, paper: Color, ahead: &[Cell], tolerance: u8) -> Stroke {
        let now = Pen { modifier: Modifier::empty(), ..self.pen };
        let reusing = |current, wanted| if is_near(current, wanted, tolerance) { current } else { wanted };
        let two_tone = |quarters, ink, paper| Stroke {
            quarters,
            pen: Pen { ink: reusing(now.ink, ink), paper: reusing(now.paper, paper), ..now },
        };
        let free = [Stroke { quarters: 0, pen: now }, Stroke { quarters: ALL_QUARTERS, pen: now }];
        if let Some(stroke) = free.into_iter().find(|stroke| stroke.passes_for(&ahead[0], tolerance)) {
            return stroke;
        }
        let flat = Stroke { quarters: 0, pen: Pen { paper: lasting_colour(ahead, tolerance).unwrap_or(paper), ..now } };
        let cost = |stroke: &Stroke| {
            COLOUR_BYTES * (usize::from(stroke.pen.ink != now.ink) + usize::from(stroke.pen.paper != now.paper))
                + if stroke.quarters == 0 { 1 } else { 3 }
        };
        let plain = two_tone(quarters, ink, paper);
        let strokes = [flat, plain, two_tone(quarters ^ ALL_QUARTERS, paper, ink)];
        strokes.into_iter().filter(|stroke| stroke.passes_for(&ahead[0], tolerance)).min_by_key(cost).unwrap_or(plain)
    }
}

/// One way to draw a cell of blocks.
#[derive(Clone, Copy)]
struct Stroke {
    quarters: u8,
    pen: Pen,
}

impl Stroke {
    fn passes_for(&self, wanted: &Cell, tolerance: u8) -> bool {
        let inks_with_the_text_colour = self.quarters != 0 && self.pen.ink == Color::Reset;
        !inks_with_the_text_colour
            && Cell::blocks(self.quarters, self.pen.ink, self.pen.paper).passes_for(wanted, tolerance)
    }
}

/// The one colour that is within tolerance of the most cells ahead: the middle of their range.
fn lasting_colour(ahead: &[Cell], tolerance: u8) -> Option<Color> {
    let (mut low, mut high, mut best) = ([u8::MAX; 3], [0; 3], None);
    for cell in ahead {
        let &Cell::Blocks { ink: Color::Rgb(r, g, b), paper: Color::Rgb(red, green, blue), .. } = cell else { break };
        for (channel, values) in [[r, red], [g, green], [b, blue]].into_iter().enumerate() {
            low[channel] = low[channel].min(values[0]).min(values[1]);
            high[channel] = high[channel].max(values[0]).max(values[1]);
        }
        if (0..3).any(|channel| (high[channel] - low[channel]).div_ceil(2) > tolerance) {
            break;
        }
        let [red, green, blue] = [0, 1, 2].map(|channel| low[channel].midpoint(high[channel]));
        best = Some(Color::Rgb(red, green, blue));
    }
    best
}
