//! What a command that prints one picture needs to know of the terminal's pixels.

use super::capabilities::{ASK_BACKGROUND, Capabilities};
use super::graphics::{Graphics, Protocol, Survey};
use super::input::TerminalEvent;
use super::platform::Dialogue;
use super::window::Window;
use crate::colour::Rgb;

#[derive(Clone, Copy)]
pub(crate) struct PixelPrinter {
    pub graphics: Graphics,
    /// The terminal's own, if it has told it.
    pub background: Option<Rgb>,
}

impl PixelPrinter {
    /// For a pipe. None unless a protocol has been named.
    pub fn unasked(capabilities: Capabilities, window: Window) -> Option<Self> {
        let graphics = Survey::new(capabilities.pixels, capabilities.tmux).graphics(window)?;
        Some(Self { graphics, background: None })
    }

    /// For the terminal on stdout. It takes three round trips at most.
    pub fn by_asking(capabilities: Capabilities, window: Window) -> Option<Self> {
        let mut survey = Survey::new(capabilities.pixels, capabilities.tmux);
        let mut questions = survey.first_questions().to_owned();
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

        let mut printer = Self { graphics: survey.graphics(window)?, background: None };
        // The other protocols leave the blending to the terminal.
        if printer.graphics.protocol == Protocol::Sixel && capabilities.tells_background && survey.answers_in_order() {
            for event in dialogue.ask(ASK_BACKGROUND).unwrap_or_default() {
                if let TerminalEvent::Background(colour) = event {
                    printer.background = Some(colour);
                }
            }
        }
        Some(printer)
    }
}
