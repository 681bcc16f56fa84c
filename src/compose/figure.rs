//! The last stage of composing: panes are joined side by side into one image, and their text is drawn in.

use super::labels::{LabelStyle, Labels, PlacedLabel};
use super::legend::Legend;
use super::palette::text_on;
use super::pane::{Pane, TitlePart, Tone};
use crate::compose::lettering::{Font, PLATE, TEXT};
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::fill;
use crate::shade::Image;

const WARNING: [u8; 3] = [255, 120, 110];
/// A caption's rows must hold this many characters between them.
const LONGEST_CAPTION: i32 = 150;

/// The layout of one image. The panes share all of it but the rows of a caption.
#[derive(Clone, Copy)]
pub(crate) struct Figure {
    rect: PixelRect,
    panes: i32,
    /// A figure with no font gets no text.
    font: Option<Font>,
    caption_rows: i32,
}

impl Figure {
    pub fn new(rect: PixelRect, panes: usize) -> Self {
        Self { rect, panes: panes as i32, font: Font::for_picture(rect), caption_rows: 0 }
    }

    pub fn without_text(self) -> Self {
        Self { font: None, caption_rows: 0, ..self }
    }

    /// Makes room for a caption by shrinking the panes.
    pub fn with_caption(self) -> Self {
        let rows_in = |font| (LONGEST_CAPTION / self.columns(font) + 1).min(self.rect.height() / font.height / 3);
        Self { caption_rows: self.font.map_or(0, rows_in), ..self }
    }

    /// Makes room for a caption by making the figure taller.
    pub fn grown_by_caption(self) -> Self {
        let captioned = self.with_caption();
        Self { rect: PixelRect { bottom: self.rect.bottom + captioned.caption_height(), ..self.rect }, ..captioned }
    }

    pub fn pane_rect(self) -> PixelRect {
        PixelRect::sized((self.rect.width() / self.panes).max(1), self.rect.height() - self.caption_height())
    }

    fn columns(self, font: Font) -> i32 {
        self.rect.width() / font.width - 2
    }

    fn caption_height(self) -> i32 {
        self.font.filter(|_| self.caption_rows > 0).map_or(0, |font| self.caption_rows * font.height + font.width)
    }

    /// Joins the panes into one image. The legend goes on the first pane.
    pub fn compose(self, mut panes: Vec<Pane>, legend: Option<&Legend>, caption: &str) -> Image {
        if let Some(legend) = legend {
            legend.draw_plate(&mut panes[0].image);
        }
        if let Some(font) = self.font {
            for Pane { image, title, labels } in &mut panes {
                draw_labels(image, labels, font);
                draw_title(image, title, font);
            }
        }
        if panes.len() == 1 && self.caption_rows == 0 {
            return panes.remove(0).image;
        }
        let width = self.pane_rect().width();
        let mut image = Image::from_fn(self.rect, |pixel| {
            // An odd column at the end repeats the one before it.
            let index = (pixel.x / width).min(self.panes - 1);
            let within = Pixel { x: (pixel.x - index * width).min(width - 1), ..pixel };
            panes[index as usize].image.get(within).unwrap_or_default()
        });
        self.draw_caption(&mut image, caption);
        image
    }

    fn draw_caption(self, image: &mut Image, caption: &str) {
        let Some(font) = self.font else { return };
        let top = self.pane_rect().bottom;
        fill(image, PixelRect { top, ..self.rect }, PLATE);
        for (line, row) in textwrap::wrap(caption, self.columns(font) as usize).iter().zip(0..self.caption_rows) {
            font.write(image, Pixel { x: font.width, y: top + font.width / 2 + row * font.height }, line, TEXT);
        }
    }
}

fn draw_labels(image: &mut Image, labels: &Labels, font: Font) {
    let picture = image.rect();
    let grid = PixelRect::sized(picture.width() / font.width, picture.height() / font.height);
    for PlacedLabel { label, cells } in labels.place(grid, 1) {
        let left = cells.left * picture.width() / grid.width();
        let top = cells.top * picture.height() / grid.height();
        let plate = PixelRect { left, top, right: left + cells.width() * font.width, bottom: top + font.height };
        let start = Pixel { x: left + (plate.width() - font.width_of(&label.text)) / 2, y: top };
        match label.style {
            LabelStyle::Plate => {
                fill(image, plate, label.colour);
                font.write(image, start, &label.text, text_on(label.colour));
            }
            LabelStyle::Bare => font.write(image, start, &label.text, label.colour),
        }
    }
}

fn draw_title(image: &mut Image, title: &[TitlePart], font: Font) {
    let width_of = |parts: &[TitlePart]| parts.iter().map(|part| font.width_of(&part.text) + font.width).sum::<i32>();
    let fits = |parts: &&[TitlePart]| width_of(parts) + font.width <= image.rect().width();
    let Some(parts) = (1..=title.len()).rev().map(|length| &title[..length]).find(fits) else { return };
    let width = width_of(parts) + font.width;
    let left = (image.rect().width() - width) / 2;
    fill(image, PixelRect { left, top: 0, right: left + width, bottom: font.height + font.width / 2 }, PLATE);
    let mut start = Pixel { x: left + font.width, y: font.width / 4 };
    for TitlePart { text, tone } in parts {
        let colour = match *tone {
            Tone::Name | Tone::Remark => TEXT,
            Tone::Warning => WARNING,
            Tone::Key(colour) => colour,
        };
        font.write(image, start, text, colour);
        start.x += font.width_of(text) + font.width;
    }
}
