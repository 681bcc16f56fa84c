//! Parsers for the values of the flags that are not in the table of `options`. Each error says what was expected.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use ratatui::layout::Size;
use strum::VariantArray;

use crate::app::Panel;
use crate::geometry::{Pixel, PixelRect};
use crate::load::limits::PICTURE_SIDE;
use crate::options::{Choice, Kind, Parsed, Variant, number};

/// `render` and `pick` share this default, so that `pick` can be asked about a pixel of a saved picture.
pub(crate) const USUAL_SIZE: &str = "800x600";
/// The pixels of a terminal of 200×50 cells.
pub(crate) const TERMINAL_SIZE: &str = "200x100";

/// Reads a variant of an enum by its name, and lists the names in `--help`.
pub(crate) fn one_of<T: Choice>() -> impl TypedValueParser<Value = T> {
    let names = T::VARIANTS.iter().map(|variant| possible_value(variant.describe()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub(super) fn possible_value(Variant { name, aliases, help }: Variant) -> PossibleValue {
    PossibleValue::new(name).aliases(aliases).help(help)
}

pub(crate) fn between(low: f64, high: f64) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| (low..=high).parse(text)
}

fn pair(text: &str, separators: &[char]) -> Option<[u16; 2]> {
    let (first, second) = text.split_once(separators)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

fn width_and_height(text: &str, most: usize, example: &str) -> Parsed<[u16; 2]> {
    let fits = |side: u16| (1..=most).contains(&side.into());
    match pair(text, &['x', 'X', '×']) {
        Some([width, height]) if fits(width) && fits(height) => Ok([width, height]),
        _ => Err(format!("expected two numbers from 1 to the limit of {most}, as in {example}")),
    }
}

pub(crate) fn size(text: &str) -> Parsed<PixelRect> {
    let [width, height] = width_and_height(text, PICTURE_SIDE.most, "800x600")?;
    Ok(PixelRect::sized(width.into(), height.into()))
}

pub(crate) fn cells(text: &str) -> Parsed<Size> {
    // A cell is up to four pixels high.
    let [columns, rows] = width_and_height(text, PICTURE_SIDE.most / 4, "80x24")?;
    Ok(Size::new(columns, rows))
}

pub(crate) fn pixel(text: &str) -> Parsed<Pixel> {
    let [x, y] = pair(text, &[',']).ok_or("expected a column and a row, as in 400,300")?;
    Ok(Pixel { x: x.into(), y: y.into() })
}

/// Reads bits a second, the unit in which links are sold, and returns bytes a second.
pub(crate) fn bandwidth(text: &str) -> Parsed<f64> {
    let text = text.to_lowercase();
    let amount = ["bit/s", "bits", "bit", "bps"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    match with_metric_prefix(amount) {
        Ok(bits) if bits >= 1e4 => Ok(bits / 8.0),
        _ => Err("expected bits a second, from 10k up, as in 500k or 2M".to_owned()),
    }
}

/// Reads a number that may end in k, m or g.
fn with_metric_prefix(text: &str) -> Parsed<f64> {
    for (prefix, scale) in [('k', 1e3), ('m', 1e6), ('g', 1e9)] {
        if let Some(digits) = text.strip_suffix(prefix) {
            return Ok(number(digits)? * scale);
        }
    }
    number(text)
}

/// The one value of `--panels`. clap would take a plain `Vec` to mean that the flag is repeated.
#[derive(Clone)]
pub(crate) struct PanelList(pub Vec<Panel>);

pub(crate) fn panels(text: &str) -> Parsed<PanelList> {
    let names = text.split(',').filter(|&name| name != "none");
    Ok(PanelList(names.map(panel).collect::<Parsed<_>>()?))
}

fn panel(name: &str) -> Parsed<Panel> {
    let panel = Panel::VARIANTS.iter().copied().find(|panel| panel.name().eq_ignore_ascii_case(name.trim()));
    panel.ok_or_else(|| format!("expected none, or some of {}", panel_names(Panel::VARIANTS, ", ")))
}

pub(crate) fn panels_help() -> String {
    format!("Any of {}, or none [default: {}]", panel_names(Panel::VARIANTS, ", "), panel_names(&Panel::USUAL, ","))
}

fn panel_names(panels: &[Panel], separator: &str) -> String {
    panels.iter().map(|panel| panel.name()).collect::<Vec<_>>().join(separator)
}

/// Reads a path to write to. Its extension, if it has one, must not promise another format.
pub(crate) fn output(extensions: &'static [&str]) -> impl Fn(&str) -> Parsed<PathBuf> + Clone {
    move |text| {
        let path = PathBuf::from(text);
        if let Some(extension) = path.extension()
            && !extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        {
            return Err(format!("expected a name that ends in .{}", extensions.join(" or .")));
        }
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bandwidth_is_in_bits_however_it_is_spelled() {
        for text in ["2M", "2mbit", "2000k", "2000000", "2Mbit/s"] {
            assert_eq!(bandwidth(text), Ok(250_000.0), "{text}");
        }
        assert!(bandwidth("2").is_err());
        assert!(bandwidth("fast").is_err());
    }

    #[test]
    fn an_empty_or_huge_size_is_refused() {
        assert!(size("0x5").is_err());
        assert!(size("9000x5").is_err());
    }
}
