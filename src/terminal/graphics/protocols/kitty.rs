//! The kitty graphics protocol, which sends a PNG file in APC strings. The terminal keeps each image under an id until
//! it is deleted, and text does not erase it.

use std::hash::{BuildHasher, RandomState};

use image::codecs::png::CompressionType;
use ratatui::layout::Size;

use super::png::Png;
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Image;

/// A query for support of the protocol. It asks whether one black pixel could be loaded.
pub(in crate::terminal::graphics) const QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
const LONGEST_CHUNK: usize = 4096;
/// The Unicode placeholder. It shows one cell of the image whose id is its foreground colour, continuing from the
/// placeholder to its left.
const PLACEHOLDER: &str = "\u{10eeee}";
/// This diacritic makes a placeholder show the first cell of the image's first row.
const FIRST_ROW: &str = "\u{305}";

/// An image's id, which has 24 bits so that it fits a colour. All programs in a terminal share the ids, so the top bits
/// come from the process id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::terminal::graphics) struct ImageId(u32);

impl ImageId {
    const PER_PROCESS: u32 = 1 << 14;

    pub fn first() -> Self {
        let blocks = (1 << 24) / Self::PER_PROCESS;
        Self((1 + std::process::id() % (blocks - 1)) * Self::PER_PROCESS)
    }

    /// Returns the next id, wrapping around within this process's range.
    pub fn next(self) -> Self {
        Self(Self::first().0 + (self.0 + 1) % Self::PER_PROCESS)
    }
}

/// Shows an image at the cursor, which stays where it is.
pub(super) fn write_placed(png: Png, ImageId(id): ImageId, cells: Size, out: &mut Vec<u8>) {
    write_image(png, &format!(",i={id},c={},r={},C=1", cells.width, cells.height), Route::Direct, out);
}

/// Prints an image that scrolls away with the text. Its id is random, because iTerm2 may lose an image that has none,
/// and reusing an id would take an earlier picture off the screen.
pub(super) fn write_printed(png: Png, cells: Option<Size>, out: &mut Vec<u8>) {
    const FIRST_ID: u64 = 1 << 30;

    let id = FIRST_ID + RandomState::new().hash_one(()) % FIRST_ID;
    let size = cells.map(|Size { width, height }| format!(",c={width},r={height}"));
    write_image(png, &format!(",i={id}{}", size.unwrap_or_default()), Route::Direct, out);
}

/// Shows an image that is one cell tall, by tmux's passthrough and a row of placeholders.
pub(super) fn write_row_through_tmux(png: Png, ImageId(id): ImageId, columns: u16, out: &mut Vec<u8>) {
    write_image(png, &format!(",i={id},U=1,c={columns},r=1"), Route::Tmux, out);
    let [_, red, green, blue] = id.to_be_bytes();
    let others = PLACEHOLDER.repeat(usize::from(columns) - 1);
    out.extend(format!("\x1b[38;2;{red};{green};{blue}m{PLACEHOLDER}{FIRST_ROW}{others}\x1b[39m").bytes());
}

pub(super) fn write_printed_through_tmux(image: &Image, cell: PixelRect, out: &mut Vec<u8>) {
    let columns = image.width().div_ceil(cell.width() as u32) as i32;
    let row = PixelRect::sized(columns * cell.width(), cell.height());
    let mut id = ImageId::first();
    for top in image.rect().rows().step_by(cell.rows().len()) {
        if top > 0 {
            out.push(b'\n');
        }
        let strip = Image::from_fn(row, |Pixel { x, y }| image.get(Pixel { x, y: top + y }).unwrap_or_default());
        write_row_through_tmux(Png::of(&strip, CompressionType::Default), id, columns as u16, out);
        id = id.next();
    }
}

pub(super) fn write_deletion(ImageId(id): ImageId, route: Route, out: &mut Vec<u8>) {
    write_command(&format!("a=d,d=I,i={id},q=2"), route, out);
}

pub(super) fn write_deletion_of_all(out: &mut Vec<u8>) {
    write_command("a=d,d=A,q=2", Route::Direct, out);
}

/// Transmits and displays an image, in chunks. `q=2` suppresses the terminal's reply.
fn write_image(png: Png, more_keys: &str, route: Route, out: &mut Vec<u8>) {
    let mut keys = format!("a=T,f=100,q=2{more_keys}");
    let mut rest = png.base64.as_str();
    while !rest.is_empty() {
        let (chunk, later) = rest.split_at(rest.len().min(LONGEST_CHUNK));
        write_command(&format!("{keys},m={};{chunk}", u8::from(!later.is_empty())), route, out);
        keys = "q=2".to_owned();
        rest = later;
    }
}

fn write_command(body: &str, route: Route, out: &mut Vec<u8>) {
    let command = match route {
        Route::Direct => format!("\x1b_G{body}\x1b\\"),
        // tmux passes on the contents of this DCS string, in which each ESC is doubled.
        Route::Tmux => format!("\x1bPtmux;\x1b\x1b_G{body}\x1b\x1b\\\x1b\\"),
    };
    out.extend(command.bytes());
}

/// The path from the program to the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Direct,
    /// tmux keeps sixels itself, and passes kitty's images through, to be shown wherever their placeholders are.
    Tmux,
}
