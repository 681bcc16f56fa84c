//! The crate's own enums as the values of flags. The released ones derive `ValueEnum` where they are defined.

use clap::ValueEnum;
use clap::builder::PossibleValue;
use strum::VariantArray;

use crate::app::GlyphChoice;
use crate::camera::Fit;
use crate::cells::Glyphs;
use crate::pick::PickMethod;
use crate::scene::Colormap;
use crate::shade::{BackFaces, Edges, Occlusion};
use crate::terminal::Protocol;
use crate::visibility::{BlendOrder, DepthBits};

impl ValueEnum for DepthBits {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self))
    }
}

impl ValueEnum for Colormap {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Coolwarm => value(*self).alias("diverging"),
            Self::Grey => value(*self).alias("gray"),
            _ => value(*self),
        })
    }
}

impl ValueEnum for BlendOrder {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self).help(match self {
            Self::Depth => "Far to near, which is right",
            Self::File => "As they come in the file, which shows why order matters",
        }))
    }
}

impl ValueEnum for BackFaces {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self).help(match self {
            Self::Alike => "Lit as the fronts are",
            Self::Marked => "In a colour of their own, to show which way each face is turned",
        }))
    }
}

impl ValueEnum for Occlusion {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self).help(match self {
            Self::Auto => "In lit pictures that have more than one sample a pixel, so not in motion",
            Self::On => "In all lit pictures",
            Self::Off => "Never",
        }))
    }
}

impl ValueEnum for Edges {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self).help(match self {
            Self::None => "None",
            Self::Creases => "Outlines, open edges and sharp folds",
            Self::All => "Those of every face",
        }))
    }
}

impl ValueEnum for GlyphChoice {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Auto,
            Self::Cells(Glyphs::Half),
            Self::Cells(Glyphs::Blocks),
            Self::Cells(Glyphs::Quadrant),
            Self::Cells(Glyphs::Braille),
            Self::Cells(Glyphs::Ascii),
            Self::Pixels(Protocol::Kitty),
            Self::Pixels(Protocol::Sixel),
            Self::Pixels(Protocol::Iterm),
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match *self {
            Self::Auto => {
                Some(value("auto").help("Half blocks; at rest, real pixels if the terminal says that it has them"))
            }
            Self::Cells(glyphs) => glyphs.to_possible_value(),
            Self::Pixels(protocol) => Some(
                value(protocol).help("Real pixels by that protocol, whatever the terminal says, and into a pipe too"),
            ),
        }
    }
}

impl ValueEnum for Fit {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self).help(match self {
            Self::Bulk => "The model without stray points, tiny parts or a sky that lie far from it",
            Self::All => "Everything, however small that makes the model",
        }))
    }
}

impl ValueEnum for PickMethod {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(value(*self).help(match self {
            Self::Id => "Read the visibility buffer: exactly what shows",
            Self::Ray => "Follow the pixel's ray: also what is hidden behind",
            Self::Bounds => "Test each object's screen rectangle: cheap, and gives false hits",
            Self::Region => "Clip to a small rectangle, as OpenGL's select mode does",
        }))
    }
}

fn value(choice: impl Into<&'static str>) -> PossibleValue {
    PossibleValue::new(choice.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ColorDepth, Cull, Method, Shading};

    fn assert_one_name<T: ValueEnum + std::fmt::Display>() {
        for choice in T::value_variants() {
            assert_eq!(choice.to_possible_value().unwrap().get_name(), choice.to_string());
        }
    }

    #[test]
    fn the_viewer_calls_each_choice_what_its_flag_does() {
        assert_one_name::<Method>();
        assert_one_name::<Cull>();
        assert_one_name::<Shading>();
        assert_one_name::<GlyphChoice>();
        assert!(
            Glyphs::VARIANTS.iter().all(|&glyphs| GlyphChoice::value_variants().contains(&GlyphChoice::Cells(glyphs)))
        );
        assert_one_name::<ColorDepth>();
    }
}
