//! Reads the values of flags. Each error says what was expected.

use std::path::PathBuf;

use clap::ValueEnum;
use glam::DVec3;
use ratatui::layout::Size;

use crate::app::Panel;
use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect, Side};
use crate::load::limits::PICTURE_SIDE;
use crate::scene::{FileSection, Move};
use crate::words::AXES;

type Parsed<T> = Result<T, String>;

pub(super) fn number(text: &str) -> Parsed<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.abs() < 1e18)
        .ok_or_else(|| format!("`{text}` is not a usable number"))
}

pub(super) fn between(low: f64, high: f64) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| {
        Some(number(text)?)
            .filter(|value| (low..=high).contains(value))
            .ok_or_else(|| format!("expected a number from {low} to {high}"))
    }
}

pub(super) fn vector(text: &str) -> Parsed<DVec3> {
    let numbers = text.split(',').map(number).collect::<Parsed<Vec<_>>>()?;
    <[f64; 3]>::try_from(numbers).map(DVec3::from).map_err(|_| "expected three numbers, as in 1,0.5,-2".to_owned())
}

fn axis(name: &str) -> Option<usize> {
    AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name))
}

pub(super) fn up(text: &str) -> Parsed<DVec3> {
    match axis(text.trim_start_matches(['+', '-'])) {
        Some(axis) => Ok(DVec3::AXES[axis] * if text.starts_with('-') { -1.0 } else { 1.0 }),
        None => vector(text)
            .ok()
            .and_then(DVec3::try_normalize)
            .ok_or_else(|| "expected y, z, -y, -z, or a direction such as 0,1,0".to_owned()),
    }
}

fn pair(text: &str, separators: &[char]) -> Option<[u16; 2]> {
    let (first, second) = text.split_once(separators)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

fn sides(text: &str, most: usize, example: &str) -> Parsed<[u16; 2]> {
    let fits = |sides: &[u16; 2]| sides.iter().all(|&side| (1..=most).contains(&side.into()));
    pair(text, &['x', 'X', '×'])
        .filter(fits)
        .ok_or_else(|| format!("expected two numbers from 1 to the limit of {most}, as in {example}"))
}

pub(super) fn size(text: &str) -> Parsed<PixelRect> {
    sides(text, PICTURE_SIDE.most, "800x600").map(|[width, height]| PixelRect::sized(width.into(), height.into()))
}

pub(super) fn cells(text: &str) -> Parsed<Size> {
    sides(text, PICTURE_SIDE.most / 4, "80x24").map(|[columns, rows]| Size::new(columns, rows))
}

pub(super) fn pixel(text: &str) -> Parsed<Pixel> {
    pair(text, &[','])
        .map(|[x, y]| Pixel { x: x.into(), y: y.into() })
        .ok_or_else(|| "expected a column and a row, as in 400,300".to_owned())
}

pub(super) fn colour(text: &str) -> Parsed<Rgb> {
    let digits = Some(text.strip_prefix('#').unwrap_or(text))
        .filter(|digits| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
    let [_, red, green, blue] = digits
        .and_then(|digits| u32::from_str_radix(digits, 16).ok())
        .ok_or("expected a colour such as #202830")?
        .to_be_bytes();
    Ok([red, green, blue])
}

pub(super) fn section(text: &str) -> Parsed<FileSection> {
    let (axis, at) = text
        .split_once(['<', '>'])
        .and_then(|(name, at)| Some((axis(name.trim())?, at)))
        .ok_or("expected what to keep, as in 'x<0.5'")?;
    Ok(FileSection { axis, at: number(at)?, keeps: if text.contains('>') { Side::Front } else { Side::Back } })
}

pub(super) fn moved(text: &str) -> Parsed<Move> {
    let (name, by) = text.rsplit_once('=').ok_or("expected a name and a shift, as in head=0,1,0")?;
    Ok(Move { name: name.to_owned(), by: vector(by)? })
}

/// Bits a second, as links are sold. Returns bytes a second.
pub(super) fn bandwidth(text: &str) -> Parsed<f64> {
    let lower = text.to_lowercase();
    let amount = ["bit/s", "bits", "bit", "bps"].iter().find_map(|unit| lower.strip_suffix(unit)).unwrap_or(&lower);
    let scaled = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .into_iter()
        .find_map(|(prefix, scale)| Some((amount.strip_suffix(prefix)?, scale)));
    let bits = scaled.map_or_else(|| number(amount), |(digits, scale)| Ok(number(digits)? * scale));
    bits.ok()
        .filter(|&bits| bits >= 1e4)
        .map(|bits| bits / 8.0)
        .ok_or_else(|| "expected bits a second, from 10k up, as in 500k or 2M".to_owned())
}

#[derive(Clone)]
pub(super) struct PanelList(pub Vec<Panel>);

pub(super) fn panels(text: &str) -> Parsed<PanelList> {
    let known = || Panel::value_variants().iter().map(Panel::to_string).collect::<Vec<_>>().join(", ");
    let panel =
        |name: &str| Panel::from_str(name.trim(), true).map_err(|_| format!("expected none, or some of {}", known()));
    text.split(',').filter(|&name| name != "none").map(panel).collect::<Parsed<_>>().map(PanelList)
}

/// A path to write to. Its extension, if it has one, must not promise another format.
pub(super) fn output(extensions: &'static [&str]) -> impl Fn(&str) -> Parsed<PathBuf> + Clone {
    move |text| {
        let path = PathBuf::from(text);
        let is_honest = path
            .extension()
            .is_none_or(|extension| extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)));
        if is_honest { Ok(path) } else { Err(format!("expected a name that ends in .{}", extensions.join(" or ."))) }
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
        assert!(bandwidth("2").is_err() && bandwidth("fast").is_err());
    }

    #[test]
    fn what_is_not_finite_or_has_no_direction_is_refused() {
        assert!(vector("1,2").is_err() && vector("1,2,nan").is_err() && up("0,0,0").is_err());
        assert!(size("0x5").is_err() && size("9000x5").is_err() && colour("#+12345").is_err());
        assert_eq!(up("-z"), Ok(DVec3::NEG_Z));
    }
}
