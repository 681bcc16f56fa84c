//! A terminal emulator that draws images. WezTerm's parser reads the protocols, and vt100 keeps the text and the
//! cursor.
//!
//! `tests/pixels.rs` uses this file too, so it must not import from the crate.

use std::collections::HashMap;

use image::{GenericImage, Rgba, RgbaImage};
use termwiz::escape::apc::{KittyImageDelete, KittyImagePlacement};
use termwiz::escape::csi::{CSI, Edit};
use termwiz::escape::osc::{ITermDimension, ITermProprietary};
use termwiz::escape::parser::Parser;
use termwiz::escape::{Action, KittyImage, OperatingSystemCommand, Sixel, SixelData};

pub const CELL_WIDTH: u32 = 8;
pub const CELL_HEIGHT: u32 = 16;
const PLACEHOLDER: char = '\u{10eeee}';

pub struct Emulator {
    parser: Parser,
    pub text: vt100::Parser,
    /// Sixels and iTerm2's images, which text erases.
    canvas: RgbaImage,
    kitty_images: HashMap<u32, KittyPlacement>,
    upload: Option<Upload>,
}

struct KittyPlacement {
    image: RgbaImage,
    /// The image's row and column, or `None` if it shows only where its placeholders are.
    cell: Option<(u16, u16)>,
}

struct Upload {
    id: u32,
    placement: KittyImagePlacement,
    file: Vec<u8>,
}

impl Emulator {
    pub fn new(columns: u16, rows: u16) -> Self {
        Self {
            parser: Parser::new(),
            text: vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0),
            canvas: RgbaImage::new(u32::from(columns) * CELL_WIDTH, u32::from(rows) * CELL_HEIGHT),
            kitty_images: HashMap::new(),
            upload: None,
        }
    }

    pub fn process(&mut self, mut bytes: &[u8]) {
        while let Some((action, length)) = self.parser.parse_first(bytes) {
            self.perform(action);
            self.text.process(&bytes[..length]);
            bytes = &bytes[length..];
        }
        self.text.process(bytes);
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Print(_) => self.erase(1),
            Action::CSI(CSI::Edit(Edit::EraseCharacter(count))) => self.erase(count),
            Action::CSI(CSI::Edit(Edit::EraseInDisplay(_))) => self.canvas.fill(0),
            Action::Sixel(sixel) => self.paint(&rasterised(&sixel)),
            Action::OperatingSystemCommand(command) => {
                if let OperatingSystemCommand::ITermProprietary(ITermProprietary::File(file)) = *command {
                    let image = image::load_from_memory(&file.data).unwrap().into_rgba8();
                    assert!(file.inline && file.size == Some(file.data.len()));
                    assert_eq!(file.width, ITermDimension::Cells((image.width() / CELL_WIDTH).into()));
                    assert_eq!(file.height, ITermDimension::Cells((image.height() / CELL_HEIGHT).into()));
                    self.paint(&image);
                }
            }
            Action::KittyImage(command) => self.obey(*command),
            _ => {}
        }
    }

    fn cursor(&self) -> (u16, u16) {
        self.text.screen().cursor_position()
    }

    fn erase(&mut self, cells: u32) {
        let (left, top) = first_pixel(self.cursor());
        for x in left..(left + cells * CELL_WIDTH).min(self.canvas.width()) {
            for y in top..top + CELL_HEIGHT {
                self.canvas.put_pixel(x, y, Rgba([0; 4]));
            }
        }
    }

    fn paint(&mut self, image: &RgbaImage) {
        let at = first_pixel(self.cursor());
        let last_row = self.canvas.height() - CELL_HEIGHT;
        assert!(at.1 + image.height() <= last_row, "the screen would scroll");
        lay_over(&mut self.canvas, image, at);
    }

    fn obey(&mut self, command: KittyImage) {
        let transmit = match command {
            KittyImage::TransmitDataAndDisplay { transmit, placement, .. } => {
                let id = transmit.image_id.unwrap_or(0);
                assert!(self.upload.replace(Upload { id, placement, file: Vec::new() }).is_none());
                transmit
            }
            KittyImage::TransmitData { transmit, .. } => transmit,
            KittyImage::Delete { what: KittyImageDelete::ByImageId { image_id, delete: true, .. }, .. } => {
                assert!(self.kitty_images.remove(&image_id).is_some());
                return;
            }
            KittyImage::Delete { what: KittyImageDelete::All { delete: true }, .. } => {
                return self.kitty_images.clear();
            }
            _ => return,
        };
        let chunk = transmit.data.load_data().unwrap();
        assert!(chunk.len() <= 4096 / 4 * 3);
        self.upload.as_mut().unwrap().file.extend(chunk);
        if !transmit.more_data_follows {
            let Upload { id, placement, file } = self.upload.take().unwrap();
            let image = image::load_from_memory(&file).unwrap().into_rgba8();
            assert_eq!(placement.columns, Some(image.width() / CELL_WIDTH));
            assert_eq!(placement.rows, Some(image.height() / CELL_HEIGHT));
            // termwiz drops the key that marks an image for placeholders, whose number has to fit a colour.
            let cell = (placement.do_not_move_cursor || id >> 24 != 0).then_some(self.cursor());
            self.kitty_images.insert(id, KittyPlacement { image, cell });
        }
    }

    /// Returns all the visible images, without the text.
    pub fn pixels(&self) -> RgbaImage {
        let mut pixels = self.canvas.clone();
        for KittyPlacement { image, cell } in self.kitty_images.values() {
            if let Some(cell) = cell {
                lay_over(&mut pixels, image, first_pixel(*cell));
            }
        }
        for row in 0..(pixels.height() / CELL_HEIGHT) as u16 {
            self.show_placeholders(row, &mut pixels);
        }
        pixels
    }

    fn show_placeholders(&self, row: u16, pixels: &mut RgbaImage) {
        let mut in_image = 0;
        for column in 0..(pixels.width() / CELL_WIDTH) as u16 {
            let cell = self.text.screen().cell(row, column).unwrap();
            let Some(diacritics) = cell.contents().strip_prefix(PLACEHOLDER) else { continue };
            in_image = if diacritics == "\u{305}" { 0 } else { in_image + 1 };
            let vt100::Color::Rgb(red, green, blue) = cell.fgcolor() else { panic!("a placeholder names no image") };
            let image = &self.kitty_images[&u32::from_be_bytes([0, red, green, blue])].image;
            let part = image::imageops::crop_imm(image, in_image * CELL_WIDTH, 0, CELL_WIDTH, CELL_HEIGHT).to_image();
            let (x, y) = first_pixel((row, column));
            pixels.copy_from(&part, x, y).unwrap();
        }
    }

    /// Returns true if a cell has nothing that would show through an image.
    pub fn is_bare(&self, column: u16, row: u16) -> bool {
        let cell = self.text.screen().cell(row, column).unwrap();
        let has_no_glyph = cell.contents().trim().is_empty() || cell.contents().starts_with(PLACEHOLDER);
        has_no_glyph && cell.bgcolor() == vt100::Color::Default
    }
}

fn first_pixel((row, column): (u16, u16)) -> (u32, u32) {
    (u32::from(column) * CELL_WIDTH, u32::from(row) * CELL_HEIGHT)
}

fn lay_over(below: &mut RgbaImage, image: &RgbaImage, (left, top): (u32, u32)) {
    for (x, y, &pixel) in image.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0) {
        let old = std::mem::replace(below.get_pixel_mut(left + x, top + y), pixel);
        assert!(old[3] == 0 || pixel[3] == 255, "an older image shows through");
    }
}

/// Decodes a sixel. The image is a whole number of bands tall, as in the least careful terminals.
fn rasterised(sixel: &Sixel) -> RgbaImage {
    assert!(sixel.background_is_transparent && sixel.pan == sixel.pad);
    let bands = 1 + sixel.data.iter().filter(|data| **data == SixelData::NewLine).count() as u32;
    let mut image = RgbaImage::new(sixel.pixel_width.unwrap(), 6 * bands);
    let mut registers = HashMap::new();
    let mut colour = Rgba([0; 4]);
    let (mut x, mut top) = (0, 0);
    for data in &sixel.data {
        let (bits, count) = match *data {
            SixelData::Data(bits) => (bits, 1),
            SixelData::Repeat { repeat_count, data } => (data, repeat_count),
            SixelData::DefineColorMapRGB { color_number, rgb } => {
                let (red, green, blue) = rgb.to_tuple_rgb8();
                assert!(color_number < 256);
                registers.insert(color_number, Rgba([red, green, blue, 255]));
                continue;
            }
            SixelData::SelectColorMapEntry(register) => {
                colour = registers[&register];
                continue;
            }
            SixelData::CarriageReturn | SixelData::NewLine => {
                x = 0;
                top += if *data == SixelData::NewLine { 6 } else { 0 };
                continue;
            }
            SixelData::DefineColorMapHSL { .. } => unreachable!(),
        };
        for row in (0..6).filter(|row| bits >> row & 1 == 1) {
            for x in x..x + count {
                image.put_pixel(x, top + row, colour);
            }
        }
        x += count;
    }
    image
}
