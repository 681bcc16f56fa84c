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
    /// An end that has values beyond it says so.
    fn new(colormap: Colormap, range: ValueRange, extremes: ValueRange) -> Self {
        let width = (range.high - range.low).abs();
        let end = |value: f64| {
            let text = if width > 0.0 { words::within_range(value, width) } else { words::number(value) };
            let rounding = width * 1e-6;
            if value == range.low.max(range.high) && extremes.high > value + rounding {
                format!(">{text}")
            } else if value == range.low.min(range.high) && extremes.low < value - rounding {
                format!("<{text}")
            } else {
                text
            }
        };
        Self { colormap, low: end(range.low), high: end(range.high) }
    }
}
