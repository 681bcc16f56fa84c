//! Asks tmux what it passes on to the terminal around it. Nothing in the environment says so.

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
/// A server that is well answers in a few milliseconds.
const ANSWER_WITHIN: Duration = Duration::from_millis(500);
const FIRST_KITTY_WITH_PLACEHOLDERS: [u32; 2] = [0, 28];
/// These have true colour in their terminfo entries, which tmux then uses without listing the feature.
const TRUE_COLOUR: [&str; 2] = ["xterm-kitty", "xterm-ghostty"];
/// Terminals whose terminfo entries have 16 colours at most.
const FEW_COLOURS: [&str; 8] = ["xterm", "xterm-color", "xterm-16color", "screen", "rxvt", "putty", "linux", "ansi"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tmux {
    /// None if no client is attached, or before tmux 3.2.
    pub client: Option<Client>,
    /// Of what programs put on the clipboard.
    pub drops_copies: bool,
    /// Whether it hands on the sequences that are wrapped for that.
    pub allows_passthrough: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Client {
    /// tmux rounds any others to these, without dithering.
    pub colours: ColorDepth,
    /// If not, tmux shows `_` for all but ASCII.
    pub is_utf_8: bool,
    /// Whether it shows kitty's images where placeholder characters stand. Some that have those images do not.
    pub has_placeholders: bool,
    pub has_sixels: bool,
}

impl Tmux {
    /// If tmux does not answer, nothing is known.
    pub fn ask() -> Self {
        Self::parse(&expand(FORMAT))
    }

    /// An older tmux leaves out what it does not know.
    pub fn parse(answer: &str) -> Self {
        let mut fields = answer.trim_end().splitn(7, '|');
        let [features, term, utf_8, set_clipboard, passthrough, cell_width, name] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        let knows_cell_size = cell_width.parse().is_ok_and(|width: u32| width > 0);
        let client = Client {
            colours: colours(features, term),
            is_utf_8: utf_8 != "0",
            has_placeholders: has_placeholders(name),
            // tmux erases sixels with text, which Konsole's outlast.
            has_sixels: has(features, "sixel") && knows_cell_size && !name.starts_with("Konsole"),
        };
        Self {
            client: (!features.is_empty()).then_some(client),
            drops_copies: matches!(set_clipboard, "external" | "off"),
            allows_passthrough: matches!(passthrough, "on" | "all" | "1"),
        }
    }

    /// How pixels are known to get through.
    pub fn pixel_protocol(self) -> Option<Protocol> {
        let client = self.client?;
        // A placeholder is a character beyond ASCII, and names its image by a colour.
        let passes_placeholders = client.is_utf_8 && client.colours == ColorDepth::TrueColor;
        if client.has_placeholders && passes_placeholders && self.allows_passthrough {
            Some(Protocol::Kitty)
        } else {
            client.has_sixels.then_some(Protocol::Sixel)
        }
    }
}

/// The client's columns and rows, and the width and height of its cell, as [`has_true_cell`] takes them.
pub(super) fn ask_sizes() -> String {
    expand(SIZE_FORMAT)
}

/// tmux divides its client's pixels by its cells and rounds down, so a size that is made up gives just these cells.
pub(super) fn has_true_cell(sizes: &str) -> bool {
    let numbers: Vec<i32> = sizes.split_whitespace().map_while(|number| number.parse().ok()).collect();
    let [columns @ (1..), rows @ (1..), width, height] = numbers[..] else { return false };
    (width, height) != (MADE_UP_PIXELS.width() / columns, MADE_UP_PIXELS.height() / rows)
}

/// Empty if tmux does not answer.
fn expand(format: &str) -> String {
    output_within(Command::new("tmux").args(["display-message", "-p", format]), ANSWER_WITHIN).unwrap_or_default()
}

/// By a terminal's own name for itself, such as `kitty(0.41.1)`.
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

/// A stuck server holds the pipe open even after its client is killed, so another thread does the reading.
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
