//! What a command that prints one picture needs to know of the terminal's colours and pixels.

use super::capabilities::{ASK_BACKGROUND, Capabilities};
use super::graphics::{Graphics, Protocol, Survey};
use super::input::TerminalEvent;
use super::platform::Dialogue;
use super::window::Window;
use crate::cells::ColorDepth;
use crate::colour::Rgb;

pub(crate) struct Printing {
    pub colours: ColorDepth,
    /// None for glyphs.
    pub pixels: Option<PixelPrinter>,
}

#[derive(Clone, Copy)]
pub(crate) struct PixelPrinter {
    pub graphics: Graphics,
    /// The terminal's own, if it has told it.
    pub background: Option<Rgb>,
}

impl Printing {
    /// For a pipe. It has no pixels unless a protocol has been named.
    pub fn unasked(capabilities: Capabilities, window: Window) -> Self {
        Self::after(&Survey::new(capabilities.pixels, capabilities.tmux), capabilities, window)
    }

    /// For the terminal on stdout. It takes three round trips at most.
    pub fn by_asking(capabilities: Capabilities, window: Window) -> Self {
        let mut survey =
            Survey::new(capabilities.pixels, capabilities.tmux).doubting_colours(capabilities.doubts_colours);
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
        // The other protocols leave the blending to the terminal.
        if let Some(printer) = &mut printing.pixels
            && printer.graphics.protocol == Protocol::Sixel
            && capabilities.tells_background
            && survey.answers_in_order()
        {
            for event in dialogue.ask(ASK_BACKGROUND).unwrap_or_default() {
                if let TerminalEvent::Background(colour) = event {
                    printer.background = Some(colour);
                }
            }
        }
        printing
    }

    fn after(survey: &Survey, capabilities: Capabilities, window: Window) -> Self {
        Self {
            colours: survey.fewer_colours().unwrap_or(capabilities.colours),
            pixels: survey.graphics(window).map(|graphics| PixelPrinter { graphics, background: None }),
        }
    }
}
