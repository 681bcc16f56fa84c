//! Finds out the terminal's colours and image protocol, for a command that prints one picture.

use super::capabilities::{ASK_BACKGROUND, Capabilities};
use super::graphics::{Graphics, Protocol, Survey};
use super::input::TerminalEvent;
use super::platform::Dialogue;
use super::window::Window;
use crate::cells::ColorDepth;
use crate::colour::Rgb;

pub(crate) struct Printing {
    pub colours: ColorDepth,
    /// This is `None` if the picture must be printed as glyphs.
    pub pixels: Option<Graphics>,
    /// The terminal's background colour, if it has reported it.
    pub background: Option<Rgb>,
}

impl Printing {
    /// Decides without asking the terminal, as for a pipe. Real pixels are used only if the user has named a protocol.
    pub fn unasked(capabilities: Capabilities, window: Window) -> Self {
        Self::after(&capabilities.survey(), capabilities, window)
    }

    /// Decides by asking the terminal on stdout, which takes at most three round trips.
    pub fn by_asking(capabilities: Capabilities, window: Window) -> Self {
        let mut survey = capabilities.survey();
        let mut questions = survey.first_questions();
        if questions.is_empty() {
            return Self::unasked(capabilities, window);
        }
        let Some(mut dialogue) = Dialogue::open() else { return Self::unasked(capabilities, window) };
        while !questions.is_empty() {
            for event in dialogue.ask(&std::mem::take(&mut questions)).unwrap_or_default() {
                if let TerminalEvent::Reply(reply) = event {
                    questions += &survey.hear(reply, window.size);
                }
            }
        }

        let mut printing = Self::after(&survey, capabilities, window);
        // Only sixels need the background colour. The other protocols leave blending to the terminal.
        if printing.pixels.is_some_and(|graphics| graphics.protocol == Protocol::Sixel)
            && capabilities.tells_background
            && survey.answers_in_order()
        {
            for event in dialogue.ask(ASK_BACKGROUND).unwrap_or_default() {
                if let TerminalEvent::Background(colour) = event {
                    printing.background = Some(colour);
                }
            }
        }
        printing
    }

    fn after(survey: &Survey, capabilities: Capabilities, window: Window) -> Self {
        let colours = survey.fewer_colours().unwrap_or(capabilities.colours);
        Self { colours, pixels: survey.graphics(window), background: None }
    }
}
