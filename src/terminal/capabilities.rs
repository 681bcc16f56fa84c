//! What the terminal can do, guessed from the little that sshd passes on.

use ratatui::layout::Size;

use crate::cells::ColorDepth;

/// Terminal.app gained true colour with macOS 26.
const FIRST_TRUE_COLOUR_APPLE_TERMINAL: u32 = 460;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Capabilities {
    pub colours: ColorDepth,
    pub charset: Charset,
    /// Whether asking for the background colour is safe. The Linux console takes the question for a palette change.
    pub tells_background: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Unicode,
    Ascii,
}

impl Capabilities {
    pub fn of_this_process() -> Self {
        Self::guess(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
    }

    fn guess(variable: impl Fn(&str) -> Option<String>) -> Self {
        let term = variable("TERM").unwrap_or_default();
        let is = |prefixes: &[&str]| prefixes.iter().any(|prefix| term.starts_with(prefix));
        let version = variable("TERM_PROGRAM_VERSION").and_then(|version| version.split('.').next()?.parse().ok());
        let is_old_apple = variable("TERM_PROGRAM").is_some_and(|program| program == "Apple_Terminal")
            && version.is_none_or(|version: u32| version < FIRST_TRUE_COLOUR_APPLE_TERMINAL);
        let is_gnu_screen = variable("TMUX").is_none() && (variable("STY").is_some() || is(&["screen"]));
        let colours = if variable("NO_COLOR").is_some() || is(&["dumb", "vt1", "vt2", "vt3", "vt4", "vt5"]) {
            ColorDepth::None
        } else if is(&["linux", "ansi", "cons25", "xterm-color", "xterm-16color"]) {
            ColorDepth::Ansi16
        } else if is_gnu_screen {
            // It inherits COLORTERM from the terminal around it, and cannot keep that promise.
            if term.contains("256") { ColorDepth::Ansi256 } else { ColorDepth::Ansi16 }
        } else if variable("COLORTERM").is_some_and(|claim| claim == "truecolor" || claim == "24bit") {
            ColorDepth::TrueColor
        } else if is_old_apple || is(&["rxvt", "nsterm", "Eterm", "eterm"]) {
            ColorDepth::Ansi256
        } else {
            ColorDepth::TrueColor
        };
        // With no locale at all, as in a bare container, the terminal is still almost surely UTF-8.
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(&variable);
        let is_utf_8 = locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"));
        let charset = if is_utf_8 && !is(&["dumb"]) { Charset::Unicode } else { Charset::Ascii };
        Self { colours, charset, tells_background: !is(&["linux", "dumb", "vt", "cons25", "ansi"]) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub size: Size,
    /// A cell's width over its height, if the terminal gives its size in pixels.
    pub cell_aspect: Option<f64>,
}

impl Window {
    pub fn of_this_process() -> Option<Self> {
        let Ok(window) = crossterm::terminal::window_size() else {
            let (columns, rows) = cfg!(not(unix)).then(crossterm::terminal::size)?.ok()?;
            return Some(Self { size: Size::new(columns, rows), cell_aspect: None });
        };
        let aspect =
            f64::from(window.width) / f64::from(window.columns) / (f64::from(window.height) / f64::from(window.rows));
        // Several SSH clients claim 640×480 whatever the truth.
        let is_credible = (0.3..=0.8).contains(&aspect) && (window.width, window.height) != (640, 480);
        Some(Self { size: Size::new(window.columns, window.rows), cell_aspect: is_credible.then_some(aspect) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(environment: &str) -> Capabilities {
        let value = |name: &str| environment.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        Capabilities::guess(|name| value(name).map(str::to_owned))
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
            ("TERM=linux", ColorDepth::Ansi16),
            ("TERM=xterm-256color COLORTERM=truecolor NO_COLOR=1", ColorDepth::None),
        ] {
            assert_eq!(guess(environment).colours, colours, "{environment}");
        }
    }

    #[test]
    fn only_a_locale_that_is_not_utf_8_means_ascii() {
        assert_eq!(guess("LANG=de_DE.utf8").charset, Charset::Unicode);
        assert_eq!(guess("").charset, Charset::Unicode);
        assert_eq!(guess("LC_ALL=C LANG=en_GB.UTF-8").charset, Charset::Ascii);
    }
}
