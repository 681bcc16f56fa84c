//! Asks tmux which features it passes on to the outer terminal. Nothing in the environment tells that.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::cells::ColorDepth;
use crate::parallel;
use crate::terminal::graphics::Protocol;
use crate::terminal::input::version_in;
use crate::terminal::window::MADE_UP_PIXELS;

const FORMAT: &str = "#{client_termfeatures}|#{client_termname}|#{client_utf8}|#{set-clipboard}|\
                      #{allow-passthrough}|#{client_cell_width}|#{client_termtype}";
const SIZE_FORMAT: &str = "#{client_width} #{client_height} #{client_cell_width} #{client_cell_height}";
/// A healthy tmux server answers in a few milliseconds.
const ANSWER_WITHIN: Duration = Duration::from_millis(500);
const FIRST_KITTY_WITH_PLACEHOLDERS: [u32; 2] = [0, 28];
/// Terminals whose terminfo entries have true colour, which tmux then uses without listing the feature.
const TRUE_COLOUR: [&str; 2] = ["xterm-kitty", "xterm-ghostty"];
/// Terminals whose terminfo entries have 16 colours at most.
const FEW_COLOURS: [&str; 8] = ["xterm", "xterm-color", "xterm-16color", "screen", "rxvt", "putty", "linux", "ansi"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tmux {
    /// The outer terminal. This is `None` if no client is attached, or before tmux 3.2.
    pub client: Option<Client>,
    /// This is true if tmux discards what programs put on the clipboard.
    pub drops_copies: bool,
    /// This is true if tmux forwards the sequences that are wrapped for passthrough.
    pub allows_passthrough: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Client {
    /// The colours that get through. tmux rounds any others to these, without dithering.
    pub colours: ColorDepth,
    /// Without UTF-8, tmux shows `_` for every character outside ASCII.
    pub is_utf_8: bool,
    /// This is true if the terminal has kitty's Unicode placeholders, which some that draw kitty's images lack.
    pub has_placeholders: bool,
    pub has_sixels: bool,
}

impl Tmux {
    /// Asks the running tmux. If it does not answer, nothing is known.
    pub fn ask() -> Self {
        Self::parse(&expand(FORMAT))
    }

    /// Parses an answer to [`FORMAT`]. An older tmux leaves empty the fields that it does not know.
    pub fn parse(answer: &str) -> Self {
        let mut fields = answer.trim_end().splitn(7, '|');
        let [features, term, utf_8, set_clipboard, passthrough, cell_width, name] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        let knows_cell_size = cell_width.parse().is_ok_and(|width: u32| width > 0);
        let client = Client {
            colours: colours(features, term),
            is_utf_8: utf_8 != "0",
            has_placeholders: has_placeholders(name),
            // tmux erases sixels by writing text over them, which does not work in Konsole.
            has_sixels: has(features, "sixel") && knows_cell_size && !name.starts_with("Konsole"),
        };
        Self {
            client: (!features.is_empty()).then_some(client),
            drops_copies: matches!(set_clipboard, "external" | "off"),
            allows_passthrough: matches!(passthrough, "on" | "all" | "1"),
        }
    }

    /// Returns the image protocol that is known to get through tmux, if any is.
    pub fn pixel_protocol(self) -> Option<Protocol> {
        let client = self.client?;
        // A placeholder is a non-ASCII character, and identifies its image by a 24-bit colour.
        let passes_placeholders = client.is_utf_8 && client.colours == ColorDepth::TrueColor;
        if client.has_placeholders && passes_placeholders && self.allows_passthrough {
            Some(Protocol::Kitty)
        } else {
            client.has_sixels.then_some(Protocol::Sixel)
        }
    }
}

/// Asks for the client's columns and rows, and the width and height of its cell. [`has_true_cell`] reads the answer.
pub(super) fn ask_sizes() -> String {
    expand(SIZE_FORMAT)
}

/// Returns false if tmux's cell size comes from [`MADE_UP_PIXELS`]. tmux divides its client's pixels by its columns and
/// rows and rounds down, so the false size can be predicted exactly.
pub(super) fn has_true_cell(sizes: &str) -> bool {
    let numbers: Vec<i32> = sizes.split_whitespace().map_while(|number| number.parse().ok()).collect();
    let [columns @ (1..), rows @ (1..), width, height] = numbers[..] else { return false };
    (width, height) != (MADE_UP_PIXELS.width() / columns, MADE_UP_PIXELS.height() / rows)
}

/// Has tmux expand a format string. The result is empty if tmux does not answer.
fn expand(format: &str) -> String {
    output_within(Command::new("tmux").args(["display-message", "-p", format]), ANSWER_WITHIN).unwrap_or_default()
}

/// Tells whether a terminal has Unicode placeholders from the name that it reports, such as `kitty(0.41.1)`.
fn has_placeholders(name: &str) -> bool {
    name.starts_with("ghostty")
        || (name.starts_with("kitty(") && version_in(name)[..] >= FIRST_KITTY_WITH_PLACEHOLDERS[..])
}

fn has(features: &str, wanted: &str) -> bool {
    features.split(',').any(|feature| feature == wanted)
}

fn colours(features: &str, term: &str) -> ColorDepth {
    if has(features, "RGB") || TRUE_COLOUR.contains(&term) {
        ColorDepth::TrueColor
    } else if FEW_COLOURS.contains(&term) && !has(features, "256") {
        ColorDepth::Ansi16
    } else {
        ColorDepth::Ansi256
    }
}

/// Runs a command, and returns its output if that comes within `limit`. Another thread does the reading, because a
/// stuck tmux server holds the pipe open even after its client is killed.
fn output_within(command: &mut Command, limit: Duration) -> Option<String> {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let (sender, receiver) = channel();
    if let Some(mut stdout) = child.stdout.take() {
        let read = move || {
            let mut output = String::new();
            stdout.read_to_string(&mut output).ok();
            sender.send(output).ok();
        };
        parallel::spawn("tmux", read).ok();
    }
    let output = receiver.recv_timeout(limit).ok();
    child.kill().ok();
    child.wait().ok();
    output
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_command_that_hangs_or_is_missing_gives_no_output() {
        assert_eq!(output_within(Command::new("sleep").arg("100000"), Duration::from_millis(10)), None);
        assert_eq!(output_within(&mut Command::new("/no/such/tmux"), Duration::MAX), None);
        assert_eq!(output_within(Command::new("echo").arg("RGB"), Duration::MAX).unwrap(), "RGB\n");
    }
}
