//! What the terminal can show, where the user knows better than the environment.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::values;
use crate::app::GlyphChoice;
use crate::cells::{CellFormat, ColorDepth, Glyphs, USUAL_CELL_ASPECT};
use crate::terminal::{Advice, Capabilities, Charset, WantedPixels};

#[derive(Args)]
#[command(next_help_heading = "The terminal")]
pub(crate) struct TerminalFlags {
    /// How many colours it has
    #[arg(long, default_value = "auto", value_parser = colour_depths())]
    color: ColorChoice,
    /// What pictures are made of
    #[arg(long, value_enum, default_value_t)]
    pub glyphs: GlyphChoice,
    /// A cell's width over its height [default: what the terminal says, or 0.5]
    #[arg(long, value_name = "RATIO", value_parser = values::between(0.1, 4.0))]
    pub cell_aspect: Option<f64>,
}

/// None for `auto`. Under its own name, clap would take an `Option` to mean that the flag may be absent.
type ColorChoice = Option<ColorDepth>;

fn colour_depths() -> impl TypedValueParser<Value = ColorChoice> {
    let mut names = vec![PossibleValue::new("auto")];
    names.extend(ColorDepth::value_variants().iter().filter_map(ValueEnum::to_possible_value));
    PossibleValuesParser::new(names).map(|name| ColorDepth::from_str(&name, false).ok())
}

impl TerminalFlags {
    /// What was guessed, unless a flag knows better. Whoever gives one needs no advice about it.
    pub fn overriding(&self, guessed: Capabilities) -> Capabilities {
        let wants_unicode = matches!(self.glyphs, GlyphChoice::Cells(glyphs) if glyphs != Glyphs::Ascii);
        let pixels = match (self.glyphs, self.color) {
            (GlyphChoice::Pixels(protocol), _) => WantedPixels::By(protocol),
            (GlyphChoice::Auto, None) => guessed.pixels,
            (GlyphChoice::Auto, Some(ColorDepth::TrueColor)) => WantedPixels::IfAffirmed,
            (GlyphChoice::Auto | GlyphChoice::Cells(_), _) => WantedPixels::Never,
        };
        let is_wanted = |advice: &Advice| match advice {
            Advice::GiveTmuxRgb | Advice::TryTrueColour => self.color.is_none(),
            Advice::GiveTmuxUtf8 => !matches!(self.glyphs, GlyphChoice::Cells(_)),
            Advice::AllowPassthrough => pixels != WantedPixels::Never,
        };
        Capabilities {
            colours: self.color.unwrap_or(guessed.colours),
            doubts_colours: guessed.doubts_colours && self.color.is_none(),
            charset: if wants_unicode { Charset::Unicode } else { guessed.charset },
            advice: guessed.advice.filter(is_wanted),
            pixels,
            ..guessed
        }
    }

    pub fn format_for(&self, guessed: Capabilities) -> CellFormat {
        let Capabilities { colours, charset, .. } = self.overriding(guessed);
        let glyphs = match (self.glyphs, charset) {
            (GlyphChoice::Cells(glyphs), _) => glyphs,
            (_, Charset::Ascii) => Glyphs::Ascii,
            (_, Charset::Unicode) => Glyphs::Half,
        };
        CellFormat { glyphs, colours, background: None, cell_aspect: self.cell_aspect.unwrap_or(USUAL_CELL_ASPECT) }
    }
}
