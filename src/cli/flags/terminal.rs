//! The flags about the terminal: what it can show, where the user knows better than the environment, and how much
//! the viewer may send to it.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use strum::VariantArray;

use super::values;
use crate::app::GlyphChoice;
use crate::cells::{CellFormat, ColorDepth, Glyphs, USUAL_CELL_ASPECT};
use crate::options::Choice;
use crate::terminal::{Advice, Capabilities, Charset, Protocol, RateLimits, WantedPixels};

#[derive(Args)]
#[command(next_help_heading = "The terminal")]
pub(crate) struct TerminalFlags {
    /// How many colours the terminal has
    #[arg(long, default_value = "auto", value_parser = colour_depths())]
    color: ColorChoice,
    /// Which characters, or which image protocol, pictures are made of
    #[arg(long, value_parser = glyph_choices(), default_value_t)]
    pub glyphs: GlyphChoice,
    /// A cell's width over its height [default: what the terminal says, or 0.5]
    #[arg(long, value_name = "RATIO", value_parser = values::between(0.1, 4.0))]
    pub cell_aspect: Option<f64>,
}

/// `None` means `auto`. Without the alias, clap would take the `Option` to mean that the flag may be absent.
type ColorChoice = Option<ColorDepth>;

fn colour_depths() -> impl TypedValueParser<Value = ColorChoice> {
    let mut names = vec![PossibleValue::new("auto")];
    names.extend(ColorDepth::VARIANTS.iter().map(|depth| values::possible_value(depth.describe())));
    PossibleValuesParser::new(names).map(|name| name.parse().ok())
}

fn glyph_choices() -> impl TypedValueParser<Value = GlyphChoice> {
    const AUTO: &str = "Uses half blocks, and at rest real pixels if the terminal says that it has them";
    const PIXELS: &str = "Sends real pixels by this protocol, whatever the terminal says, and into a pipe too";

    let mut choices = vec![GlyphChoice::Auto];
    choices.extend(Glyphs::VARIANTS.iter().copied().map(GlyphChoice::Cells));
    choices.extend([Protocol::Kitty, Protocol::Sixel, Protocol::Iterm].map(GlyphChoice::Pixels));
    let names = choices.iter().map(|choice| match choice {
        GlyphChoice::Auto => PossibleValue::new(choice.to_string()).help(AUTO),
        GlyphChoice::Cells(glyphs) => values::possible_value(glyphs.describe()),
        GlyphChoice::Pixels(_) => PossibleValue::new(choice.to_string()).help(PIXELS),
    });
    let parser = PossibleValuesParser::new(names);
    parser.map(move |name| choices.iter().copied().find(|choice| choice.to_string() == name).unwrap_or_default())
}

impl TerminalFlags {
    /// Returns the guessed capabilities with the flags applied. Advice about a flag that was given is dropped.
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

#[derive(clap::Args)]
#[command(next_help_heading = "The link")]
pub(crate) struct LinkFlags {
    /// Send no more frames a second than this
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = values::between(0.2, 1000.0))]
    fps: f64,
    /// Send no more bits a second than this, as in 500k or 2M: for tmux and mosh, which hide the link
    #[arg(long, value_name = "RATE", value_parser = values::bandwidth)]
    bandwidth: Option<f64>,
}

impl LinkFlags {
    pub fn rate_limits(&self) -> RateLimits {
        RateLimits { frames_per_second: self.fps, bytes_per_second: self.bandwidth }
    }
}
