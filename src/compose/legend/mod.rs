//! The legend of a field's colours. It is a row of cells on a terminal, and a dark plate on a picture for a file.

mod plate;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use crate::cells::CellFormat;
use crate::colour::{Rgb, opaque};
use crate::render::FrameRequest;
use crate::scene::{Colormap, Colouring, Scene, ValueRange, Variable};
use crate::shade::{Image, Shading};
use crate::words::{self, shortened};

#[derive(Debug, PartialEq)]
pub(crate) struct Legend {
    title: String,
    ramp: Option<Ramp>,
    /// There is one swatch for each label of a categorical field, and one for NaN.
    swatches: Vec<Swatch>,
}

#[derive(Debug, PartialEq)]
struct Ramp {
    colormap: Colormap,
    low: String,
    high: String,
    /// The field's extremes that lie beyond the ramp's ends, such as `max 1.9e18`, or an empty string.
    beyond: String,
}

#[derive(Debug, PartialEq)]
struct Swatch {
    colour: Rgb,
    text: String,
}

impl Legend {
    /// Returns `None` unless a field gives the frame its colours.
    pub fn of_frame(request: &FrameRequest, scene: &Scene) -> Option<Self> {
        Self::under(request.settings.shading.mode, request.styles.shared_colouring(), scene)
    }

    pub fn under(shading: Shading, colouring: Option<Colouring>, scene: &Scene) -> Option<Self> {
        let colouring = colouring.filter(|_| shading != Shading::Normals)?;
        let Colouring { variable, colormap, range, .. } = colouring;
        let summary = colouring.summary(scene);
        let name = variable.name(scene);
        let is_length = matches!(variable, Variable::Field { component: None, .. });
        let mut legend =
            Self { title: if is_length { format!("|{name}|") } else { name }, ramp: None, swatches: vec![] };

        if summary.has_non_numbers {
            legend.swatches.push(Swatch { colour: colormap.missing(), text: "NaN".to_owned() });
        }
        if colormap != Colormap::Categorical {
            legend.ramp = summary.extremes.map(|extremes| Ramp::new(colormap, range, extremes));
        } else if let Some(ValueRange { low, high }) = summary.extremes.filter(|_| summary.labels.is_empty()) {
            legend.title += &format!(" {} to {}, in colours that repeat", low.round(), high.round());
        } else {
            let swatch = |value: i64| Swatch { colour: colouring.colour(value as f64, scene), text: value.to_string() };
            legend.swatches.extend(summary.labels.iter().map(|label| swatch(label.value)));
        }
        Some(legend)
    }
}

impl Ramp {
    /// An end with values beyond it gets a `<` or a `>`, and the most extreme of those values is named.
    fn new(colormap: Colormap, range: ValueRange, extremes: ValueRange) -> Self {
        let width = (range.high - range.low).abs();
        let rounding = width * 1e-6;
        let [least, greatest] = [range.low.min(range.high), range.low.max(range.high)];
        let has_less = extremes.low < least - rounding;
        let has_more = extremes.high > greatest + rounding;
        let spelled =
            |value: f64, width| if width > 0.0 { words::within_range(value, width) } else { words::number(value) };
        let end = |value: f64| match spelled(value, width) {
            text if value == greatest && has_more => format!(">{text}"),
            text if value == least && has_less => format!("<{text}"),
            text => text,
        };
        // An extreme needs only enough digits to tell it from the ramp's end.
        let extreme = |name: &str, value: f64, end: f64| {
            format!("{name} {}", spelled(value, width.max((value - end).abs()).min(value.abs())))
        };
        let beyond = [
            has_less.then(|| extreme("min", extremes.low, least)),
            has_more.then(|| extreme("max", extremes.high, greatest)),
        ];
        let beyond = Vec::from_iter(beyond.into_iter().flatten()).join(", ");
        Self { colormap, low: end(range.low), high: end(range.high), beyond }
    }
}

const LONGEST_RAMP: usize = 32;
const SHORTEST_RAMP: usize = 6;
/// A label follows a space, two cells of colour and another space.
const BEFORE_A_LABEL: usize = 4;

impl Legend {
    /// Draws the legend from a row's left end. The title and the ramp shrink to fit, and the last labels are dropped.
    pub fn draw_row(&self, format: CellFormat, row: Rect, buffer: &mut Buffer) {
        let width = usize::from(row.width);
        let beyond = match &self.ramp {
            Some(ramp) if !ramp.beyond.is_empty() => format!(" ({})", ramp.beyond),
            _ => String::new(),
        };
        let ends = self.ramp.as_ref().map_or(0, |ramp| ramp.low.len() + ramp.high.len() + 4) + beyond.len();
        let first_label = self.swatches.first().map_or(0, |swatch| BEFORE_A_LABEL + swatch.text.len());
        let title = shortened(&self.title, width.saturating_sub(ends + SHORTEST_RAMP + first_label).max(width / 4));

        let mut writer = RowWriter { format, rest: row, buffer };
        writer.text(&title, Style::new().bold());
        writer.text(" ", Style::new());
        if let Some(Ramp { colormap, low, high, .. }) = &self.ramp {
            writer.text(&format!(" {low} "), Style::new());
            let cells = width.saturating_sub(title.width() + ends + first_label).min(LONGEST_RAMP);
            writer.colours(cells, |fraction| colormap.at(fraction));
            writer.text(&format!(" {high}{beyond}"), Style::new());
        }
        for (number, Swatch { colour, text }) in self.swatches.iter().enumerate() {
            let others = format!(" +{}", self.swatches.len() - number);
            let kept_free = if number + 1 < self.swatches.len() { others.len() } else { 0 };
            if BEFORE_A_LABEL + text.len() + kept_free > writer.rest.width.into() {
                writer.text(&others, Style::new().dim());
                return;
            }
            writer.text(" ", Style::new());
            writer.colours(2, |_| *colour);
            writer.text(&format!(" {text}"), Style::new());
        }
    }
}

struct RowWriter<'a> {
    format: CellFormat,
    rest: Rect,
    buffer: &'a mut Buffer,
}

impl RowWriter<'_> {
    fn text(&mut self, text: &str, style: Style) {
        let area = self.take(text.width());
        if !area.is_empty() {
            self.buffer.set_stringn(area.x, area.y, text, area.width.into(), style);
        }
    }

    /// Paints colours in the same way as the picture, so that they match it on a terminal of few colours too.
    fn colours(&mut self, cells: usize, colour_at: impl Fn(f64) -> Rgb) {
        let area = self.take(cells);
        let pixels = self.format.pixels_in(area.as_size());
        let last = f64::from((pixels.width() - 1).max(1));
        let image = Image::from_fn(pixels, |pixel| opaque(colour_at(f64::from(pixel.x) / last)));
        self.format.paint(&image, area, self.buffer);
    }

    fn take(&mut self, cells: usize) -> Rect {
        let taken = Rect { width: cells.min(self.rest.width.into()) as u16, ..self.rest };
        self.rest = Rect { x: taken.right(), width: self.rest.width - taken.width, ..self.rest };
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_names_the_extremes_that_its_range_leaves_out() {
        let range = ValueRange { low: -3000.0, high: 7300.0 };
        let texts = |low, high| {
            let ramp = Ramp::new(Colormap::Viridis, range, ValueRange { low, high });
            [ramp.low, ramp.high, ramp.beyond]
        };
        assert_eq!(texts(-3000.0, 1.9e18), ["-3000", ">7300", "max 1.9e18"]);
        assert_eq!(texts(-9999.0, 7400.0), ["<-3000", ">7300", "min -9999, max 7400"]);
        assert_eq!(texts(0.0, 7300.0), ["-3000", "7300", ""]);
    }
}
