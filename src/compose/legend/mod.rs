//! The legend of a field's colours: as a `row` of cells for the terminal, and as a `plate` on a picture for a file.

mod plate;
mod row;

use crate::colour::Rgb;
use crate::render::FrameRequest;
use crate::scene::{Colormap, Colouring, Scene, ValueRange, Variable};
use crate::shade::Shading;
use crate::words;

#[derive(Debug, PartialEq)]
pub(crate) struct Legend {
    title: String,
    ramp: Option<Ramp>,
    /// One for each label, and one for NaN.
    swatches: Vec<Swatch>,
}

#[derive(Debug, PartialEq)]
struct Ramp {
    colormap: Colormap,
    low: String,
    high: String,
    /// The extremes that lie beyond its ends, such as `max 1.9e18`. It may be empty.
    beyond: String,
}

#[derive(Debug, PartialEq)]
struct Swatch {
    colour: Rgb,
    text: String,
}

impl Legend {
    /// None unless a field gives the frame its colours.
    pub fn of_frame(request: &FrameRequest, scene: &Scene) -> Option<Self> {
        Self::under(request.settings.shading.mode, request.colouring, scene)
    }

    pub fn under(shading: Shading, colouring: Option<Colouring>, scene: &Scene) -> Option<Self> {
        colouring.filter(|_| shading != Shading::Normals).map(|colouring| Self::of(&colouring, scene))
    }

    fn of(colouring: &Colouring, scene: &Scene) -> Self {
        let &Colouring { variable, colormap, range } = colouring;
        let summary = variable.summary(scene);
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
        legend
    }
}

impl Ramp {
    /// An end that has values beyond it says so, and the furthest of those is named.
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
        // It needs only the digits that tell it from the end.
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
