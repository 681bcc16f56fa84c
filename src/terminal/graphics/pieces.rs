//! Tracks which pixels the screen shows, and sends the outdated ones as dirty rectangles that fit the link's budget.
//!
//! A *piece* is one image over a rectangle of cells. An image cannot be interrupted, so small pieces keep keys
//! responsive: a key waits for one piece at most.

use std::collections::BTreeMap;

use ratatui::layout::{Position, Rect, Size};

use super::protocols::{Conditions, Erasure, Graphics, ImageId, PieceTarget};
use super::{Content, PixelLayer};
use crate::colour::Rgb;

/// The cost of a pixel that is assumed until a piece has been measured.
const ASSUMED_BYTES_PER_PIXEL: f64 = 0.5;
/// A piece of fewer cells would be mostly header.
const FEWEST_CELLS: usize = 8;
/// Encoding more pixels at once would keep a key waiting, however quick the link.
const MOST_PIXELS_AT_ONCE: usize = 150_000;
/// tmux drops an image of over a megabyte, and a piece may come out at twice its allowance.
const LARGEST_PIECE_IN_TMUX: Allowance = Allowance { bytes: 450_000, cells: usize::MAX };

pub(in crate::terminal) struct PieceScreen {
    pub graphics: Graphics,
    screen: Rect,
    layer: PixelLayer,
    /// The content that each cell should have, in reading order.
    wanted: Vec<Content>,
    shown: Vec<Content>,
    /// The area of each piece on the screen, if the terminal can erase pieces only whole.
    areas: BTreeMap<ImageId, Rect>,
    last_id: ImageId,
    bytes_per_cell: f64,
}

pub(in crate::terminal) struct Piece {
    pub area: Rect,
    /// The runs of cells that must be erased before the piece is drawn.
    pub to_erase: Vec<Rect>,
    /// The image's sequence, to be written with the cursor in the area's top left cell.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Allowance {
    bytes: usize,
    /// The number of cells, counting only those that have visible pixels.
    cells: usize,
}

impl PieceScreen {
    /// Starts from a screen that shows no images.
    pub fn new(graphics: Graphics, size: Size) -> Self {
        let screen = Rect::new(0, 0, size.width, size.height);
        let cells = vec![Content::Text; screen.area() as usize];
        Self {
            graphics,
            screen,
            layer: PixelLayer::default(),
            wanted: cells.clone(),
            shown: cells,
            areas: BTreeMap::new(),
            last_id: ImageId::first(),
            bytes_per_cell: ASSUMED_BYTES_PER_PIXEL * graphics.cell.area() as f64,
        }
    }

    /// Returns the bytes that remove every piece, when they are sent together with clearing the screen.
    pub fn removal_of_all(&self) -> Vec<u8> {
        self.graphics.removal_of_all(self.areas.keys().copied())
    }

    /// Sets the images that the screen should show. Returns true if they differ from the previous ones.
    pub fn set_layer(&mut self, layer: PixelLayer) -> bool {
        let wanted: Vec<_> = self.screen.positions().map(|cell| layer.content_at(cell, self.graphics.cell)).collect();
        let is_new = wanted != self.wanted;
        self.wanted = wanted;
        self.layer = layer;
        is_new
    }

    /// Removes the pieces from the cells where text is now wanted. With [`Erasure::ByCell`], writing the text is
    /// enough.
    pub fn make_way_for_text(&mut self, out: &mut Vec<u8>) {
        let is_in_the_way = |area: &Rect| area.positions().any(|cell| self.wanted[self.index(cell)] == Content::Text);
        let mut in_the_way: Vec<_> =
            self.areas.iter().filter(|(_, area)| is_in_the_way(area)).map(|(&id, _)| id).collect();
        if self.graphics.erasure() == Erasure::AllAtOnce && !(in_the_way.is_empty() && self.is_complete()) {
            in_the_way = self.areas.keys().copied().collect();
        }
        for id in in_the_way {
            self.remove(id, out);
        }
        for (shown, &wanted) in self.shown.iter_mut().zip(&self.wanted) {
            if wanted == Content::Text {
                *shown = Content::Text;
            }
        }
    }

    fn remove(&mut self, id: ImageId, out: &mut Vec<u8>) {
        let Some(area) = self.areas.remove(&id) else { return };
        self.graphics.write_removal(id, area, out);
        for cell in area.positions() {
            let index = self.index(cell);
            self.shown[index] = Content::Text;
        }
    }

    pub fn wanted_at(&self, index: usize) -> Content {
        self.wanted[index]
    }

    pub fn has_piece_at(&self, index: usize) -> bool {
        self.shown[index] != Content::Text
    }

    pub fn is_complete(&self) -> bool {
        self.first_outdated().is_none()
    }

    /// Encodes outdated pieces from the top of the screen, up to about `budget` bytes in all. If any cell is outdated,
    /// there is at least one piece.
    pub fn next_pieces(&mut self, budget: usize, background: Option<Rgb>) -> Vec<Piece> {
        let sends_all = self.graphics.erasure() == Erasure::AllAtOnce;
        let whole = if sends_all {
            LARGEST_PIECE_IN_TMUX
        } else {
            Allowance { bytes: budget, cells: MOST_PIXELS_AT_ONCE / self.graphics.cell.area() }
        };
        let pixels = self.painted_in(self.screen) * self.graphics.cell.area();
        let frames_for_all = pixels as f64 * ASSUMED_BYTES_PER_PIXEL / whole.bytes.max(1) as f64;
        let conditions = Conditions { background, frames_for_all };

        let mut left = whole;
        let mut pieces = Vec::new();
        while let Some(first) = self.first_outdated() {
            let piece = self.piece_from(first, left, conditions);
            if !sends_all {
                left.bytes = left.bytes.saturating_sub(piece.bytes.len());
                left.cells = left.cells.saturating_sub(self.painted_in(piece.area));
            }
            pieces.push(piece);
            // The rest of the allowance would make a needlessly small piece.
            if left.bytes <= whole.bytes / 3 || left.cells <= whole.cells / 3 {
                break;
            }
        }
        pieces
    }

    fn piece_from(&mut self, first: Position, most: Allowance, conditions: Conditions) -> Piece {
        let id = self.unused_id();
        // A piece that can be erased only whole is replaced by one of the same area, or its other cells would flash.
        let replaced = self.areas.iter().find(|(_, area)| area.contains(first)).map(|(&id, &area)| (id, area));
        let mut piece = loop {
            let affordable = (most.bytes as f64 / self.bytes_per_cell) as usize;
            let area = match replaced {
                Some((_, area)) => area,
                None => self.area_from(first, affordable.min(most.cells).max(FEWEST_CELLS)),
            };
            let piece = self.encode(id, area, conditions);
            let painted = self.painted_in(area);
            if painted >= FEWEST_CELLS {
                self.bytes_per_cell = piece.bytes.len() as f64 / painted as f64;
            }
            if piece.bytes.len() / 2 <= most.bytes || painted <= FEWEST_CELLS || replaced.is_some() {
                break piece;
            }
        };

        let has_image = !piece.bytes.is_empty();
        if let Some((old, _)) = replaced {
            self.remove(old, &mut piece.bytes);
        }
        for cell in piece.area.positions() {
            let index = self.index(cell);
            self.shown[index] = if has_image { self.wanted[index] } else { Content::Text };
        }
        if has_image && self.graphics.erasure() != Erasure::ByCell {
            self.areas.insert(id, piece.area);
        }
        piece
    }

    fn unused_id(&mut self) -> ImageId {
        self.last_id = self.last_id.next();
        while self.areas.contains_key(&self.last_id) {
            self.last_id = self.last_id.next();
        }
        self.last_id
    }

    /// Encodes an area as a piece. A wholly transparent area gets no bytes.
    fn encode(&self, id: ImageId, area: Rect, conditions: Conditions) -> Piece {
        let has_no_room_below = self.has_no_room_below(area);
        let placement = PieceTarget { id, cells: area.as_size(), has_no_room_below };
        let mut bytes = Vec::new();
        if self.painted_in(area) > 0 {
            self.graphics.write_piece(&self.layer.cut_out(area, self.graphics.cell), placement, conditions, &mut bytes);
        }

        let mut to_erase = Vec::new();
        for row in area.rows() {
            let may_be_bare = has_no_room_below && row.bottom() == area.bottom();
            let is_covered = |cell: &Position| {
                !may_be_bare && matches!(self.wanted[self.index(*cell)], Content::Pixels { is_opaque: true, .. })
            };
            let cells: Vec<_> = row.positions().filter(|cell| !is_covered(cell)).collect();
            let runs = cells.chunk_by(|cell, next| next.x == cell.x + 1);
            to_erase.extend(runs.map(|run| Rect::new(run[0].x, row.y, run.len() as u16, 1)));
        }
        Piece { area, to_erase, bytes }
    }

    /// Returns true if an image must not spill into the row below `area`. An image that reaches the last row scrolls
    /// the screen, and tmux drops one that text is written over.
    fn has_no_room_below(&self, area: Rect) -> bool {
        let mut below = Rect { y: area.bottom(), height: 1, ..area }.positions();
        area.bottom() + 1 >= self.screen.bottom()
            || (self.graphics.erasure() == Erasure::AllAtOnce
                && below.any(|cell| self.wanted[self.index(cell)] == Content::Text))
    }

    /// Grows a rectangle from `first`, over the outdated cells to its right, and then over those of each row below.
    fn area_from(&self, first: Position, most_painted: usize) -> Rect {
        let largest = self.graphics.largest_piece();
        // Pieces stay within fixed strips of the greatest width, so that those of one row line up with the next row's.
        let is_in_reach =
            |&x: &u16| x / largest.width == first.x / largest.width && self.is_free(Position { x, ..first });
        let left = (0..first.x).rev().take_while(is_in_reach).last().unwrap_or(first.x);
        let right = (first.x..self.screen.width).take_while(is_in_reach).last().unwrap_or(first.x);
        let outdated_in = |y| {
            let cells = (left..=right).map(move |x| Position { x, y });
            cells.filter(|&cell| self.is_outdated(self.index(cell))).map(|cell| Rect::new(cell.x, cell.y, 1, 1))
        };

        let in_first_row = outdated_in(first.y);
        // Where the terminal keeps only a few images, a piece may extend across rows that have nothing to send.
        let skips_rows = self.graphics.erasure() == Erasure::AllAtOnce;
        let later_rows = (first.y + 1..self.screen.height).map(|y| outdated_in(y).reduce(Rect::union));
        let later_rows = later_rows.take_while(|row| row.is_some() || skips_rows).flatten();
        let mut area = Rect::new(first.x, first.y, 1, 1);
        for more in in_first_row.chain(later_rows) {
            let grown = area.union(more);
            if grown.height > largest.height || !self.is_worth_sending(grown, most_painted) {
                break;
            }
            area = grown;
        }
        area
    }

    /// Returns true if an area is free and within the allowance, and if at least half of its pixels are outdated.
    fn is_worth_sending(&self, area: Rect, most_painted: usize) -> bool {
        let painted = self.painted_in(area);
        let outdated = area.positions().filter(|&cell| self.is_outdated(self.index(cell))).count();
        painted <= most_painted.min(2 * outdated) && area.positions().all(|cell| self.is_free(cell))
    }

    fn painted_in(&self, area: Rect) -> usize {
        area.positions().filter(|&cell| matches!(self.wanted[self.index(cell)], Content::Pixels { .. })).count()
    }

    /// Returns true if a new piece may cover a cell.
    fn is_free(&self, cell: Position) -> bool {
        let index = self.index(cell);
        self.wanted[index] != Content::Text && !(self.has_piece_at(index) && self.graphics.erasure() != Erasure::ByCell)
    }

    fn is_outdated(&self, index: usize) -> bool {
        match (self.shown[index], self.wanted[index]) {
            (_, Content::Text) | (Content::Text, Content::Empty) => false,
            (shown, wanted) => shown != wanted,
        }
    }

    fn first_outdated(&self) -> Option<Position> {
        self.screen.positions().find(|&cell| self.is_outdated(self.index(cell)))
    }

    fn index(&self, cell: Position) -> usize {
        usize::from(cell.y) * usize::from(self.screen.width) + usize::from(cell.x)
    }
}
