//! Where a sequence ends, whatever it means: the syntax of ECMA-48 and of UTF-8, and three keyboards' departures from it.

pub(super) const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const CTRL_C: u8 = 0x03;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;

/// How far into a sequence the bytes so far have got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    Ground,
    Utf8 {
        missing: u8,
    },
    Escape,
    CsiEntry,
    /// Only digits have followed the CSI.
    CsiNumber,
    Csi,
    Ss3,
    /// `CSI M` and three bytes: a report from a terminal that lacks the SGR encoding.
    X10Mouse {
        missing: u8,
    },
    /// `CSI [` and a letter: a function key of the Linux console.
    LinuxKey,
    Osc,
    /// DCS, SOS, PM or APC.
    ControlString,
    /// An ESC within a string, which should be the first half of its terminator.
    StringEscape,
}

/// What one more byte makes of a sequence.
pub(super) enum Transition {
    Continues(State),
    Ends,
    /// The byte cannot belong to it.
    Breaks,
}

impl State {
    pub fn after(self, byte: u8) -> Transition {
        use Transition::{Breaks, Continues, Ends};
        match (self, byte) {
            (Self::Ground, ESC) => Continues(Self::Escape),
            (Self::Ground, 0xc2..=0xf4) => Continues(Self::Utf8 { missing: byte.leading_ones() as u8 - 1 }),
            (Self::Ground, _) => Ends,

            (Self::Utf8 { missing: 1 }, 0x80..=0xbf) => Ends,
            (Self::Utf8 { missing }, 0x80..=0xbf) => Continues(Self::Utf8 { missing: missing - 1 }),

            (Self::Escape, b'[') => Continues(Self::CsiEntry),
            (Self::Escape, b'O') => Continues(Self::Ss3),
            (Self::Escape, b']') => Continues(Self::Osc),
            (Self::Escape, b'P' | b'X' | b'^' | b'_') => Continues(Self::ControlString),
            (Self::Escape | Self::StringEscape, b'\\') => Ends,

            (Self::CsiEntry, b'M') => Continues(Self::X10Mouse { missing: 3 }),
            (Self::CsiEntry, b'[') => Continues(Self::LinuxKey),
            (Self::CsiEntry | Self::CsiNumber, b'0'..=b'9') => Continues(Self::CsiNumber),
            // rxvt ends its shifted keys so.
            (Self::CsiNumber, b'$') => Ends,
            (Self::CsiEntry | Self::CsiNumber | Self::Csi, 0x20..=0x3f) => Continues(Self::Csi),
            (Self::Ss3, b'0'..=b'9' | b';') => Continues(Self::Ss3),
            (Self::CsiEntry | Self::CsiNumber | Self::Csi | Self::Ss3, 0x40..=0x7e) => Ends,

            // A column beyond 223 is reported as zero.
            (Self::X10Mouse { missing: 1 }, 0 | 0x20..) => Ends,
            (Self::X10Mouse { missing }, 0 | 0x20..) => Continues(Self::X10Mouse { missing: missing - 1 }),
            (Self::LinuxKey, b'A'..=b'E') => Ends,

            (Self::Osc, BEL) => Ends,
            (Self::Osc | Self::ControlString, ESC) => Continues(Self::StringEscape),
            (Self::Osc | Self::ControlString, CTRL_C | CAN | SUB) => Breaks,
            (Self::Osc | Self::ControlString, _) => Continues(self),

            _ => Breaks,
        }
    }
}
