//! What the user wants pictures to be made of.

use std::fmt;

use crate::cells::Glyphs;
use crate::terminal::Protocol;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GlyphChoice {
    /// Half blocks, and at rest real pixels if the terminal has them.
    #[default]
    Auto,
    Cells(Glyphs),
    /// The same, by this protocol and whatever the terminal says.
    Pixels(Protocol),
}

impl fmt::Display for GlyphChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Cells(glyphs) => glyphs.fmt(formatter),
            Self::Pixels(protocol) => protocol.fmt(formatter),
        }
    }
}
