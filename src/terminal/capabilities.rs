//! What the terminal can do, guessed from the little that sshd passes on.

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
        Self::guess(&Environment(&|name| std::env::var(name).ok()))
    }

    fn guess(environment: &Environment) -> Self {
        Self {
            colours: environment.colour_depth(),
            charset: environment.charset(),
            tells_background: !environment.term_is(&["linux", "dumb", "vt", "cons25", "ansi"]),
        }
    }
}

/// Looks up environment variables: the process's own, or a test's.
struct Environment<'a>(&'a dyn Fn(&str) -> Option<String>);

impl Environment<'_> {
    fn colour_depth(&self) -> ColorDepth {
        if self.has("NO_COLOR") || self.term_is(&["dumb", "vt1", "vt2", "vt3", "vt4", "vt5"]) {
            ColorDepth::None
        } else if self.term_is(&["linux", "ansi", "cons25", "xterm-color", "xterm-16color"]) {
            ColorDepth::Ansi16
        } else if self.is_gnu_screen() {
            // It inherits COLORTERM from the terminal around it, and cannot keep that promise.
            if self.get("TERM").contains("256") { ColorDepth::Ansi256 } else { ColorDepth::Ansi16 }
        } else if matches!(self.get("COLORTERM").as_str(), "truecolor" | "24bit") {
            ColorDepth::TrueColor
        } else if self.is_old_apple_terminal() || self.term_is(&["rxvt", "nsterm", "Eterm", "eterm"]) {
            ColorDepth::Ansi256
        } else {
            ColorDepth::TrueColor
        }
    }

    fn charset(&self) -> Charset {
        if self.is_utf_8() && !self.term_is(&["dumb"]) { Charset::Unicode } else { Charset::Ascii }
    }

    fn is_utf_8(&self) -> bool {
        for name in ["LC_ALL", "LC_CTYPE", "LANG"] {
            if self.has(name) {
                return self.get(name).to_lowercase().replace('-', "").contains("utf8");
            }
        }
        // With no locale at all, as in a bare container, the terminal is still almost surely UTF-8.
        true
    }

    /// tmux calls itself `screen` too.
    fn is_gnu_screen(&self) -> bool {
        !self.has("TMUX") && (self.has("STY") || self.term_is(&["screen"]))
    }

    fn is_old_apple_terminal(&self) -> bool {
        let version = self.get("TERM_PROGRAM_VERSION");
        let major: u32 = version.split('.').next().and_then(|major| major.parse().ok()).unwrap_or(0);
        self.get("TERM_PROGRAM") == "Apple_Terminal" && major < FIRST_TRUE_COLOUR_APPLE_TERMINAL
    }

    fn term_is(&self, prefixes: &[&str]) -> bool {
        let term = self.get("TERM");
        prefixes.iter().any(|prefix| term.starts_with(prefix))
    }

    fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    /// Empty if it is not set.
    fn get(&self, name: &str) -> String {
        (self.0)(name).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(environment: &str) -> Capabilities {
        let value = |name: &str| environment.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        Capabilities::guess(&Environment(&|name| value(name).map(str::to_owned)))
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
