//! The names of enums' variants, for flags, the palette and the library's `FromStr` alike.
//!
//! strum derives all of it: a variant's name from `Display`, its aliases from its other serialisations, and its line of
//! `--help` from its doc comment.

use std::fmt::Display;
use std::str::FromStr;

use strum::{EnumMessage, VariantArray};

use crate::api::Axis;
use crate::camera::{Fit, Projection};
#[cfg(feature = "widget")]
use crate::cells::{ColorDepth, Glyphs};
use crate::data::{Association, printable};
use crate::inspect::DefectKind;
use crate::load::ErrorKind;
use crate::pick::PickMethod;
use crate::raster::Cull;
use crate::render::DefectMarks;
use crate::scene::Colormap;
use crate::shade::{BackFaces, Edges, HiddenEdges, Occlusion, Shading};
use crate::visibility::{BlendOrder, DepthBits, Method};

/// An enum whose variants the user chooses by name.
pub(crate) trait Choice:
    Copy + PartialEq + Display + FromStr<Err = ParseError> + EnumMessage + VariantArray + Send + Sync
{
    fn describe(self) -> Variant {
        let name = self.to_string();
        let aliases = self.get_serializations().iter().copied().filter(|&alias| alias != name).collect();
        let help = self.get_documentation().unwrap_or_default().trim_end_matches(['.', '\n']).replace('\n', " ");
        Variant { name, aliases, help }
    }
}

/// What the user is told about one variant of a [`Choice`].
pub(crate) struct Variant {
    pub name: String,
    pub aliases: Vec<&'static str>,
    pub help: String,
}

/// The error for a text that names none of an enum's variants. It prints as one line, which lists their names.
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

/// Finds the variant with this name or alias, in any letter case.
fn parse<T: Choice>(text: &str) -> Result<T, ParseError> {
    let is_named = |variant: &T| variant.get_serializations().iter().any(|name| name.eq_ignore_ascii_case(text));
    T::VARIANTS.iter().copied().find(is_named).ok_or_else(|| {
        let names: Vec<_> = T::VARIANTS.iter().map(T::to_string).collect();
        ParseError { text: printable(text), names: names.join(", ") }
    })
}

macro_rules! choices {
    ($($choice:ty),*) => {$(
        impl Choice for $choice {}

        impl FromStr for $choice {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                parse(text)
            }
        }
    )*};
}

choices!(Association, Axis, BackFaces, BlendOrder, Colormap, Cull, DefectKind, DefectMarks, DepthBits, Edges);
choices!(ErrorKind, Fit, HiddenEdges, Method, Occlusion, PickMethod, Projection, Shading);
#[cfg(feature = "widget")]
choices!(ColorDepth, Glyphs);
