//! Reads each public enum from the name that it displays.

use std::fmt::Display;
use std::str::FromStr;

use strum::VariantArray;

use super::pose::Axis;
use crate::camera::Projection;
#[cfg(feature = "widget")]
use crate::cells::{ColorDepth, Glyphs};
use crate::inspect::DefectKind;
use crate::load::ErrorKind;
use crate::raster::Cull;
use crate::scene::{Association, Colormap, printable};
use crate::shade::Shading;
use crate::visibility::Method;

/// A text is none of an enum's names. It prints as one line, which lists them.
///
/// ```
/// let error = "round".parse::<hither::Projection>().unwrap_err();
/// assert_eq!(error.to_string(), "`round` is not one of perspective, orthographic");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not one of {names}")]
pub struct ParseError {
    text: String,
    names: String,
}

/// The letter case does not matter.
fn parse<T: VariantArray + Display + Copy>(text: &str) -> Result<T, ParseError> {
    let names: Vec<_> = T::VARIANTS.iter().map(T::to_string).collect();
    match names.iter().position(|name| name.eq_ignore_ascii_case(text)) {
        Some(index) => Ok(T::VARIANTS[index]),
        None => Err(ParseError { text: printable(text), names: names.join(", ") }),
    }
}

macro_rules! parse_by_name {
    ($($choice:ty),*) => {$(
        impl FromStr for $choice {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                parse(text)
            }
        }
    )*};
}

parse_by_name!(Association, Axis, Colormap, Cull, DefectKind, ErrorKind, Method, Projection, Shading);
#[cfg(feature = "widget")]
parse_by_name!(ColorDepth, Glyphs);
