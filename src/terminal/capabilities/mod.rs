//! Guesses the terminal's capabilities from the few environment variables that sshd passes on, and from tmux.

mod tmux;

use self::tmux::Tmux;
use super::graphics::{Survey, TmuxPixels, WantedPixels};
use super::window::{MADE_UP_PIXELS, Window};
use crate::cells::ColorDepth;

/// The query for the terminal's background colour (OSC 11).
pub(super) const ASK_BACKGROUND: &str = "\x1b]11;?\x1b\\";
const APPLE_TERMINAL: &str = "Apple_Terminal";
/// Terminal.app gained true colour with macOS 26.
const FIRST_TRUE_COLOUR_APPLE_TERMINAL: u32 = 460;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Capabilities {
    pub colours: ColorDepth,
    /// This is true if true colour is only assumed, and the terminal may be Terminal.app at the other end of ssh.
    pub doubts_colours: bool,
    pub charset: Charset,
    /// This is true if it is safe to ask for the background colour. The Linux console takes that query for a
    /// palette change.
    pub tells_background: bool,
    pub clipboard: Clipboard,
    pub advice: Option<Advice>,
    pub pixels: WantedPixels,
    /// The image protocol that gets through tmux. This is `None` outside tmux.
    pub tmux: Option<TmuxPixels>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clipboard {
    /// A copy may work. Terminals do not say whether they accept OSC 52.
    Unknown,
    DroppedByTmux,
}

/// A message that says why the picture is poorer than it could be, and how to fix that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Advice {
    #[strum(to_string = "tmux limits colours; start it as: tmux -T RGB")]
    GiveTmuxRgb,
    #[strum(to_string = "tmux shows only ASCII; start it as: tmux -u")]
    GiveTmuxUtf8,
    #[strum(to_string = "tmux may limit colours; try --color truecolor")]
    TryTrueColour,
    #[strum(to_string = "for real pixels: tmux set -g allow-passthrough on")]
    AllowPassthrough,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Unicode,
    Ascii,
}

impl Capabilities {
    /// Guesses from the environment alone, for output that is saved or piped and may be shown anywhere.
    pub fn of_the_environment() -> Self {
        Self::guess(&ENVIRONMENT)
    }

    /// Guesses for output that is shown at once, which includes asking tmux if that is running.
    pub fn of_the_screen() -> Self {
        Self::guess_for_screen(&ENVIRONMENT, Tmux::ask)
    }

    /// Begins the survey that asks the terminal about what these guesses leave open.
    pub(super) fn survey(self) -> Survey {
        Survey::new(self.pixels, self.tmux).doubting_colours(self.doubts_colours)
    }

    fn guess_for_screen(environment: &Environment, ask_tmux: impl FnOnce() -> Tmux) -> Self {
        let guessed = Self::guess(environment);
        if environment.has("TMUX") {
            guessed.through(ask_tmux())
        } else if environment.term_is(&["tmux"]) && !environment.promises_true_colour() {
            // tmux is on the other side of ssh or sudo, so it cannot be asked.
            guessed.through(Tmux::default())
        } else if environment.term_is(&["tmux"]) {
            Self { tmux: Some(TmuxPixels::default()), ..guessed }
        } else {
            guessed
        }
    }

    fn through(mut self, tmux: Tmux) -> Self {
        let is_held_back = tmux.client.is_some_and(|client| client.has_placeholders) && !tmux.allows_passthrough;
        if is_held_back && self.pixels != WantedPixels::Never {
            self.advice = Some(Advice::AllowPassthrough);
        }
        self.tmux = Some(TmuxPixels { protocol: tmux.pixel_protocol() });
        self.doubts_colours = false;
        if self.colours == ColorDepth::TrueColor {
            // If tmux cannot say, dither. That is a little grainy where it was not needed, but tmux's own rounding
            // changes the hues.
            self.colours = tmux.client.map_or(ColorDepth::Ansi256, |client| client.colours);
            if tmux.client.is_none() {
                self.advice = Some(Advice::TryTrueColour);
            } else if self.colours != ColorDepth::TrueColor {
                self.advice = Some(Advice::GiveTmuxRgb);
            }
        }
        if self.charset == Charset::Unicode && tmux.client.is_some_and(|client| !client.is_utf_8) {
            self.charset = Charset::Ascii;
            self.advice = Some(Advice::GiveTmuxUtf8);
        }
        if tmux.drops_copies {
            self.clipboard = Clipboard::DroppedByTmux;
        }
        self
    }

    fn guess(environment: &Environment) -> Self {
        let colours = environment.colour_depth();
        Self {
            colours,
            doubts_colours: colours == ColorDepth::TrueColor && environment.may_hide_apple_terminal(),
            charset: environment.charset(),
            tells_background: !environment.term_is(&["linux", "dumb", "vt", "cons25", "ansi"]),
            clipboard: Clipboard::Unknown,
            advice: None,
            pixels: if colours == ColorDepth::None { WantedPixels::Never } else { WantedPixels::IfAffirmed },
            tmux: None,
        }
    }
}

/// Measures the window. Its size in pixels is left out if tmux has derived it from an SSH client's made-up size.
pub(crate) fn measure_window() -> Option<Window> {
    Some(without_made_up_pixels(Window::of_this_process()?, &ENVIRONMENT, tmux::ask_sizes))
}

fn without_made_up_pixels(window: Window, environment: &Environment, ask_tmux: impl FnOnce() -> String) -> Window {
    // A pane is no larger than its client, so tmux need not be asked about a pane that exceeds the made-up size.
    let is_suspect = window.pixels.is_some_and(|pixels| pixels.intersection(MADE_UP_PIXELS) == pixels);
    let is_made_up = if environment.has("TMUX") {
        is_suspect && !tmux::has_true_cell(&ask_tmux())
    } else {
        // A tmux on the other side of ssh or sudo cannot be asked.
        is_suspect && environment.term_is(&["tmux", "screen"])
    };
    if is_made_up { Window::of_cells(window.size) } else { window }
}

/// Looks up environment variables: the process's own, or a test's.
struct Environment<'a>(&'a dyn Fn(&str) -> Option<String>);

const ENVIRONMENT: Environment = Environment(&|name| std::env::var(name).ok());

impl Environment<'_> {
    fn colour_depth(&self) -> ColorDepth {
        if self.has("NO_COLOR") || self.term_is(&["dumb", "vt1", "vt2", "vt3", "vt4", "vt5"]) {
            ColorDepth::None
        } else if self.term_is(&["linux", "ansi", "cons25", "xterm-color", "xterm-16color"]) {
            ColorDepth::Ansi16
        } else if self.is_gnu_screen() {
            // GNU screen inherits COLORTERM from the terminal around it, but cannot show true colour.
            if self.get("TERM").contains("256") { ColorDepth::Ansi256 } else { ColorDepth::Ansi16 }
        } else if self.promises_true_colour() {
            ColorDepth::TrueColor
        } else if self.is_old_apple_terminal() || self.term_is(&["rxvt", "nsterm", "Eterm", "eterm"]) {
            ColorDepth::Ansi256
        } else {
            ColorDepth::TrueColor
        }
    }

    fn promises_true_colour(&self) -> bool {
        matches!(self.get("COLORTERM").as_str(), "truecolor" | "24bit")
    }

    fn charset(&self) -> Charset {
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find(|name| self.has(name));
        // With no locale at all, as in a bare container, the terminal is still almost surely UTF-8.
        let is_utf_8 = locale.is_none_or(|name| self.get(name).to_lowercase().replace('-', "").contains("utf8"));
        if is_utf_8 && !self.term_is(&["dumb"]) { Charset::Unicode } else { Charset::Ascii }
    }

    /// Tells GNU screen from tmux, which may also set `TERM` to `screen`.
    fn is_gnu_screen(&self) -> bool {
        !self.has("TMUX") && (self.has("STY") || self.term_is(&["screen"]))
    }

    fn is_old_apple_terminal(&self) -> bool {
        let version = self.get("TERM_PROGRAM_VERSION");
        let major: u32 = version.split('.').next().and_then(|major| major.parse().ok()).unwrap_or(0);
        self.get("TERM_PROGRAM") == APPLE_TERMINAL && major < FIRST_TRUE_COLOUR_APPLE_TERMINAL
    }

    /// Returns true if the terminal could be Terminal.app over ssh. sshd passes on only `TERM`, which Terminal.app
    /// shares with many others.
    fn may_hide_apple_terminal(&self) -> bool {
        matches!(self.get("TERM").as_str(), "xterm" | "xterm-256color")
            && !self.promises_true_colour()
            && self.get("TERM_PROGRAM") != APPLE_TERMINAL
    }

    fn term_is(&self, prefixes: &[&str]) -> bool {
        let term = self.get("TERM");
        prefixes.iter().any(|prefix| term.starts_with(prefix))
    }

    fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    /// Returns a variable's value, or an empty string if it is not set.
    fn get(&self, name: &str) -> String {
        (self.0)(name).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(environment: &str) -> Capabilities {
        guess_with_tmux(environment, "RGB|xterm-256color|1|on")
    }

    fn guess_with_tmux(environment: &str, answer: &str) -> Capabilities {
        Capabilities::guess_for_screen(&Environment(&variables(environment)), || Tmux::parse(answer))
    }

    fn variables(pairs: &str) -> impl Fn(&str) -> Option<String> {
        |name| pairs.split(' ').find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
    }

    #[test]
    fn a_pane_keeps_its_pixels_unless_they_may_come_from_640_by_480() {
        use ratatui::layout::Size;

        use crate::geometry::PixelRect;

        for (environment, (columns, rows), (width, height), sizes, is_believed) in [
            ("TMUX=/tmp/t", (120, 29), (5, 16), "120 30 5 16\n", false),
            ("TMUX=/tmp/t", (49, 24), (6, 9), "100 50 6 9\n", false),
            ("TMUX=/tmp/t", (49, 24), (6, 9), "", false),
            ("TMUX=/tmp/t", (59, 14), (10, 25), "120 30 10 25\n", true),
            ("TMUX=/tmp/t", (120, 29), (10, 25), "", true),
            ("TERM=tmux-256color", (120, 29), (5, 16), "", false),
            ("TERM=tmux-256color", (120, 29), (10, 25), "", true),
            ("TERM=xterm-256color", (80, 24), (6, 13), "", true),
        ] {
            let pixels = PixelRect::sized(i32::from(columns) * width, i32::from(rows) * height);
            let pane = Window { size: Size::new(columns, rows), pixels: Some(pixels) };
            let window = without_made_up_pixels(pane, &Environment(&variables(environment)), || sizes.to_owned());
            assert_eq!(window.pixels, is_believed.then_some(pixels), "{environment}: {pane:?}");
        }
    }

    #[test]
    fn colours_are_in_doubt_only_where_nothing_tells_them() {
        assert!(guess("TERM=xterm-256color").doubts_colours);
        for environment in [
            "TERM=xterm-256color COLORTERM=truecolor",
            "TERM=xterm-256color TERM_PROGRAM=Apple_Terminal TERM_PROGRAM_VERSION=464",
            "TERM=xterm-256color TMUX=/tmp/t",
            "TERM=xterm-256color NO_COLOR=1",
            "TERM=foot",
        ] {
            assert!(!guess(environment).doubts_colours, "{environment}");
        }
    }

    #[test]
    fn colours_follow_the_terminals_name_and_its_known_exceptions() {
        for (environment, colours) in [
            ("TERM=xterm-256color", ColorDepth::TrueColor),
            ("TERM=xterm-kitty", ColorDepth::TrueColor),
            ("TERM=screen-256color TMUX=/tmp/t", ColorDepth::TrueColor),
            ("TERM=screen.xterm-256color STY=1 COLORTERM=truecolor", ColorDepth::Ansi256),
            ("TERM=xterm-256color TERM_PROGRAM=Apple_Terminal TERM_PROGRAM_VERSION=455.1", ColorDepth::Ansi256),
            ("TERM=xterm-256color TERM_PROGRAM=Apple_Terminal TERM_PROGRAM_VERSION=464", ColorDepth::TrueColor),
            ("TERM=tmux-256color", ColorDepth::Ansi256),
            ("TERM=tmux-256color COLORTERM=truecolor", ColorDepth::TrueColor),
            ("TMUX=/tmp/t NO_COLOR=1", ColorDepth::None),
            ("TERM=linux", ColorDepth::Ansi16),
            ("TERM=xterm-256color COLORTERM=truecolor NO_COLOR=1", ColorDepth::None),
        ] {
            assert_eq!(guess(environment).colours, colours, "{environment}");
        }
    }

    #[test]
    fn tmux_is_sent_only_what_it_passes_on() {
        let in_tmux = |answer| guess_with_tmux("TERM=tmux-256color TMUX=/tmp/t COLORTERM=truecolor", answer);
        for (answer, colours, advice) in [
            ("bpaste,RGB,title|xterm-256color|1|on\n", ColorDepth::TrueColor, None),
            ("bpaste,title|xterm-256color|1|on\n", ColorDepth::Ansi256, Some(Advice::GiveTmuxRgb)),
            ("bpaste,title|xterm|1|on\n", ColorDepth::Ansi16, Some(Advice::GiveTmuxRgb)),
            ("256,title|xterm|1|on\n", ColorDepth::Ansi256, Some(Advice::GiveTmuxRgb)),
            ("RGB|xterm|0|on\n", ColorDepth::TrueColor, Some(Advice::GiveTmuxUtf8)),
            ("|||on\n", ColorDepth::Ansi256, Some(Advice::TryTrueColour)),
            ("", ColorDepth::Ansi256, Some(Advice::TryTrueColour)),
        ] {
            assert_eq!(in_tmux(answer).colours, colours, "{answer}");
            assert_eq!(in_tmux(answer).advice, advice, "{answer}");
            assert_eq!(in_tmux(answer).clipboard, Clipboard::Unknown, "{answer}");
        }
        assert_eq!(in_tmux("RGB|xterm|0|on").charset, Charset::Ascii);
        assert_eq!(in_tmux("RGB|xterm|1|external").clipboard, Clipboard::DroppedByTmux);
    }

    #[test]
    fn pixels_go_through_tmux_only_where_it_says_that_they_can() {
        use crate::terminal::Protocol::{Kitty, Sixel};

        for (answer, protocol, advice) in [
            ("title|xterm-kitty|1|on|on|9|kitty(0.41.1)", Some(Kitty), None),
            ("RGB|xterm-ghostty|1|on|all|9|ghostty 1.1.3", Some(Kitty), None),
            ("RGB|xterm-kitty|1|on|off|9|kitty(0.41.1)", None, Some(Advice::AllowPassthrough)),
            ("RGB|xterm-kitty|1|on|on|9|kitty(0.26.5)", None, None),
            ("title|xterm-256color|1|on|on|9|kitty(1.0.0)", None, Some(Advice::GiveTmuxRgb)),
            ("RGB,sixel|foot|1|on|off|9|foot(1.13.1)", Some(Sixel), None),
            ("RGB,sixel|xterm-256color|1|on|on|0|XTerm(379)", None, None),
            ("RGB,sixel|xterm-256color|1|on|on|8|Konsole 22.12.3", None, None),
            ("RGB|xterm-256color|1|on|on|8|XTerm(379)", None, None),
            ("RGB|xterm-256color|1|on|||", None, None),
        ] {
            let guessed = guess_with_tmux("TERM=tmux-256color TMUX=/tmp/t", answer);
            assert_eq!((guessed.tmux, guessed.advice), (Some(TmuxPixels { protocol }), advice), "{answer}");
        }
    }

    #[test]
    fn only_a_locale_that_is_not_utf_8_means_ascii() {
        assert_eq!(guess("LANG=de_DE.utf8").charset, Charset::Unicode);
        assert_eq!(guess("").charset, Charset::Unicode);
        assert_eq!(guess("LC_ALL=C LANG=en_GB.UTF-8").charset, Charset::Ascii);
    }
}
