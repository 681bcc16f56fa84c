//! The three image protocols, and how terminals differ in keeping and erasing their images.

pub(super) mod kitty;
mod png;
mod sixel;

use std::borrow::Cow;

use glam::{DVec2, dvec2};
use image::codecs::png::CompressionType;
use ratatui::layout::{Rect, Size};

use crate::colour::Rgb;
use crate::geometry::PixelRect;
use crate::load::limits::PICTURE_SIDE;
use crate::render::overlay::marks::dimensions;
use crate::shade::Image;
use png::Png;
use sixel::Quantisation;

pub(super) use kitty::ImageId;
pub(crate) use kitty::Route;
pub(crate) use sixel::SixelLimits;

/// Pieces in kitty's protocol are small, because any change means sending a whole piece again.
const LARGEST_KITTY_PIECE: Size = Size::new(24, 4);
/// A piece shown by placeholders is one row tall, because later rows would need kitty's table of diacritics.
const LARGEST_PLACEHOLDER: Size = Size::new(64, 1);
/// A sixel's size grows with its colours. So the more frames a picture would take to send, the more similar colours are
/// merged.
const SIXEL_TOLERANCE_PER_FRAME: f64 = 0.06;
const MOST_SIXEL_TOLERANCE: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Protocol {
    Kitty,
    Sixel,
    Iterm,
}

/// The way that one terminal draws pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Graphics {
    pub protocol: Protocol,
    pub route: Route,
    /// The pixels that are drawn for one cell.
    pub cell: PixelRect,
    /// A cell's size in the terminal's own pixels, by which it positions the mouse and sixels. It may be fractional.
    pub exact_cell: DVec2,
    /// This is true if the mouse is reported in pixels rather than in cells.
    pub has_pixel_mouse: bool,
    pub sixel_limits: SixelLimits,
}

/// The smallest unit in which a terminal can erase its images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Erasure {
    /// Text replaces the pixels of the cells that it is written in.
    ByCell,
    ByPiece,
    /// tmux keeps only ten images, and erasing a cell removes all those that cross its row.
    AllAtOnce,
}

/// The id and the place of a piece.
#[derive(Clone, Copy)]
pub(super) struct PieceTarget {
    pub id: ImageId,
    pub cells: Size,
    /// This is true if the image must not spill into the row below.
    pub has_no_room_below: bool,
}

/// The settings that all the pieces of one write share.
#[derive(Clone, Copy)]
pub(super) struct Conditions {
    /// The terminal's background colour, if it is known.
    pub background: Option<Rgb>,
    /// An estimate of how many frames' budgets the whole picture would take.
    pub frames_for_all: f64,
}

impl Graphics {
    /// Returns sixel graphics with cells of 8×16, and a mouse that reports pixels.
    #[cfg(test)]
    pub fn of_a_test() -> Self {
        Self {
            protocol: Protocol::Sixel,
            route: Route::Direct,
            cell: PixelRect::sized(8, 16),
            exact_cell: dvec2(8.0, 16.0),
            has_pixel_mouse: true,
            sixel_limits: SixelLimits::default(),
        }
    }

    /// Returns a cell's width over its height.
    pub fn cell_aspect(self) -> f64 {
        self.exact_cell.x / self.exact_cell.y
    }

    /// Returns the bytes that print a whole picture and end its last line. It is scaled to `cells` if they are given.
    pub fn print(self, image: &Image, cells: Option<Size>, background: Option<Rgb>) -> Vec<u8> {
        let png = || Png::of(image, CompressionType::Default);
        let mut out = Vec::new();
        match (self.protocol, self.route) {
            (Protocol::Kitty, Route::Direct) => kitty::write_printed(png(), cells, &mut out),
            (Protocol::Kitty, Route::Tmux) => kitty::write_printed_through_tmux(image, self.cell, &mut out),
            (Protocol::Sixel, _) => {
                let quantisation = Quantisation { most_colours: self.sixel_limits.colours, tolerance: 0.0, background };
                let image = cells.map_or(Cow::Borrowed(image), |cells| self.fitted_to(cells, image));
                sixel::write(&image, image.rect().height(), quantisation, &mut out);
            }
            (Protocol::Iterm, _) => png::write_for_iterm(png(), cells, &mut out),
        }
        out.push(b'\n');
        out
    }

    /// Returns the size, in cells, of the largest image that the terminal draws whole.
    pub fn largest_image(self) -> Size {
        let mut cells = PICTURE_SIDE.most as f64 / dimensions(self.cell);
        if let (Protocol::Sixel, Some(limit)) = (self.protocol, self.sixel_limits.size) {
            cells = cells.min((dimensions(limit) + 0.5) / self.exact_cell);
        }
        Size::new(cells.x.max(1.0) as u16, cells.y.max(1.0) as u16)
    }

    /// Resamples an image for cells of a fractional size. A terminal does not scale a sixel, so an image made for cells
    /// of whole pixels would miss their edges.
    fn fitted_to(self, cells: Size, image: &Image) -> Cow<'_, Image> {
        if self.exact_cell == dimensions(self.cell) {
            return Cow::Borrowed(image);
        }
        let size = (dvec2(cells.width.into(), cells.height.into()) * self.exact_cell).floor();
        Cow::Owned(image.resized(PixelRect::sized(size.x as i32, size.y as i32)))
    }

    pub(super) fn largest_piece(self) -> Size {
        match (self.protocol, self.route) {
            (Protocol::Kitty, Route::Direct) => LARGEST_KITTY_PIECE,
            (Protocol::Kitty, Route::Tmux) => LARGEST_PLACEHOLDER,
            _ => self.largest_image(),
        }
    }

    pub(super) fn erasure(self) -> Erasure {
        match (self.protocol, self.route) {
            (Protocol::Kitty, _) => Erasure::ByPiece,
            (_, Route::Direct) => Erasure::ByCell,
            (_, Route::Tmux) => Erasure::AllAtOnce,
        }
    }

    pub(super) fn write_piece(self, image: &Image, placement: PieceTarget, conditions: Conditions, out: &mut Vec<u8>) {
        let PieceTarget { id, cells, has_no_room_below } = placement;
        let Conditions { background, frames_for_all } = conditions;
        // On a fast link, compressing well would take longer than it saves. tmux hides the link's speed.
        let is_quick = frames_for_all < 1.0 && self.route == Route::Direct;
        let png = || Png::of(image, if is_quick { CompressionType::Fast } else { CompressionType::Default });
        match (self.protocol, self.route) {
            (Protocol::Kitty, Route::Direct) => kitty::write_placed(png(), id, cells, out),
            (Protocol::Kitty, Route::Tmux) => kitty::write_row_through_tmux(png(), id, cells.width, out),
            (Protocol::Sixel, _) => {
                let image = self.fitted_to(cells, image);
                // Some terminals count a partial last band as all of its six rows.
                let height = image.rect().height();
                let height = if has_no_room_below { height - height % sixel::BAND_HEIGHT } else { height };
                let tolerance = (frames_for_all * SIXEL_TOLERANCE_PER_FRAME).min(MOST_SIXEL_TOLERANCE);
                let quantisation = Quantisation { most_colours: self.sixel_limits.colours, tolerance, background };
                sixel::write(&image, height, quantisation, out);
            }
            (Protocol::Iterm, _) => png::write_for_iterm(png(), Some(cells), out),
        }
    }

    /// Removes a piece that writing text would not erase.
    pub(super) fn write_removal(self, id: ImageId, area: Rect, out: &mut Vec<u8>) {
        match self.protocol {
            Protocol::Kitty => kitty::write_deletion(id, self.route, out),
            // Save the cursor, erase one of the piece's cells (ECH), and restore the cursor.
            _ => out.extend(format!("\x1b7\x1b[{};{}H\x1b[X\x1b8", area.y + 1, area.x + 1).bytes()),
        }
    }

    /// Returns the bytes that remove every image, when they are sent together with clearing the screen. `own` lists
    /// this process's images.
    pub(super) fn removal_of_all(self, own: impl Iterator<Item = ImageId>) -> Vec<u8> {
        let mut out = Vec::new();
        match (self.protocol, self.route) {
            (Protocol::Kitty, Route::Direct) => kitty::write_deletion_of_all(&mut out),
            // Images are deleted one by one, because Ghostty takes a deletion by range to mean all of them, including
            // those of other panes.
            (Protocol::Kitty, Route::Tmux) => own.for_each(|id| kitty::write_deletion(id, Route::Tmux, &mut out)),
            (Protocol::Sixel | Protocol::Iterm, _) => {}
        }
        out
    }

    /// Returns the bytes that remove the pictures printed by earlier processes, where text would not erase them.
    pub fn removal_of_printed(self) -> Vec<u8> {
        self.removal_of_all(std::iter::empty())
    }
}
