//! The viewer's use of the terminal: it takes the terminal over, asks about it, and sends paced frames.

use std::io;
use std::time::{Duration, Instant};

use base64::Engine;
use crossterm::terminal::{BeginSynchronizedUpdate, EndSynchronizedUpdate};
use ratatui::layout::{Position, Size};
use ratatui::{Frame, Terminal};

use super::capabilities::{ASK_BACKGROUND, Capabilities, Charset, measure_window};
use super::graphics::{Graphics, PixelLayer, Survey};
use super::input::TerminalEvent;
use super::modes::{self, Message};
use super::output::avoid_ambiguous_width;
use super::output::backend::BackBuffer;
use super::pacer::{Pacer, RateLimits};
use super::platform::{self, Listeners};
use super::window::Window;
use crate::cells::ColorDepth;

/// These two switch mouse reports to pixels (mode 1016), and back to cells.
const PIXEL_MOUSE: &[u8] = b"\x1b[?1016h";
const CELL_MOUSE: &[u8] = b"\x1b[?1016l\x1b[?1006h";
/// This draws a block glyph in the top left corner. The answer to the next probe then tells how wide the glyph is.
const MEASURE_BLOCK: &str = "\x1b[H▀";
const AFTER_A_WIDE_BLOCK: Position = Position::new(2, 0);
const ERASE_ROW: &[u8] = b"\r\x1b[K";
/// The link counts as limiting the picture once this many frames in a row have been approximate.
const LIMITED_AFTER_FRAMES: u32 = 3;
/// When nothing has changed for this long, motion has stopped, and the exact picture follows.
const STILL_AFTER: Duration = Duration::from_millis(100);
/// While true colour is in doubt, the first frame waits at most this long for the terminal's answer.
const COLOURS_TOLD_WITHIN: Duration = Duration::from_millis(500);
const LARGEST_SIZE: Size = Size::new(2000, 1000);

pub(crate) struct Session {
    terminal: Terminal<BackBuffer>,
    pacer: Pacer,
    window: Window,
    last_change: Instant,
    /// The number of frames in a row that the link has forced to be approximate.
    approximate_frames: u32,
    /// The questions to ask when the terminal is first taken over.
    questions: Option<String>,
    blocks: BlockWidth,
    survey: Survey,
    /// The time until which the first frame waits for an answer about the colours.
    colours_due: Option<Instant>,
}

#[derive(Clone, Copy, PartialEq)]
enum BlockWidth {
    /// The next answer to a probe will tell the width.
    Asked,
    Single,
    Double,
}

impl Session {
    /// Takes the terminal over. Other threads call `report` with events, which the caller must pass to
    /// [`Self::receive`].
    pub fn open(
        capabilities: Capabilities,
        limits: RateLimits,
        listeners: Listeners,
        report: impl Fn(TerminalEvent) + Clone + Send + 'static,
    ) -> io::Result<Self> {
        listeners.listen(report, modes::give_back)?;
        let window = measure();
        let now = Instant::now();
        let survey = capabilities.survey();
        let mut session = Self {
            terminal: drawing_in(BackBuffer::new(window.size)),
            pacer: Pacer::new(limits, now),
            window,
            last_change: now,
            approximate_frames: 0,
            questions: platform::HEARS_ANSWERS.then(|| questions(capabilities, &survey)),
            blocks: if draws_blocks(capabilities) { BlockWidth::Asked } else { BlockWidth::Single },
            survey,
            colours_due: (capabilities.doubts_colours && platform::HEARS_ANSWERS).then(|| now + COLOURS_TOLD_WITHIN),
        };
        session.take_terminal()?;
        Ok(session)
    }

    /// Takes the terminal over, or in the background stops the job. This is called again when the job is continued.
    fn take_terminal(&mut self) -> io::Result<()> {
        if !platform::is_in_foreground() {
            platform::stop_for_the_terminal();
            return Ok(());
        }
        modes::take()?;
        self.pacer.forget_probes();
        if self.has_pixel_mouse() {
            self.write(PIXEL_MOUSE)?;
        }
        if let Some(questions) = self.questions.take() {
            self.ask(&questions)?;
            self.write(ERASE_ROW)?;
        }
        self.invalidate()
    }

    /// Sends questions and then a probe. The probe's answer comes last, so it shows that no other is on its way.
    fn ask(&mut self, questions: &str) -> io::Result<()> {
        self.pacer.sent(0, Instant::now());
        modes::send(Message { bytes: questions.as_bytes(), ends_with_probe: true, clean_up: &self.clean_up() })
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        modes::send(Message { bytes, ends_with_probe: false, clean_up: &self.clean_up() })
    }

    /// Returns the bytes that remove the images, and turn off the modes that come with them.
    fn clean_up(&self) -> Vec<u8> {
        let mut bytes = self.terminal.backend().removal_of_images();
        if self.has_pixel_mouse() {
            bytes.extend(CELL_MOUSE);
        }
        bytes
    }

    fn ask_unless_empty(&mut self, questions: &str) -> io::Result<()> {
        if questions.is_empty() { Ok(()) } else { self.ask(questions) }
    }

    pub fn graphics(&self) -> Option<Graphics> {
        self.terminal.backend().graphics()
    }

    fn has_pixel_mouse(&self) -> bool {
        self.graphics().is_some_and(|graphics| graphics.has_pixel_mouse)
    }

    /// Switches to the graphics that the survey has found so far. Returns true if they have changed.
    fn update_graphics(&mut self) -> io::Result<bool> {
        let graphics = self.survey.graphics(self.window);
        if graphics == self.graphics() {
            return Ok(false);
        }
        let had_pixel_mouse = self.has_pixel_mouse();
        // Any images that were sent with the old settings have the wrong size.
        if self.graphics().is_some() {
            self.start_afresh();
        }
        self.terminal.backend_mut().set_graphics(graphics);
        if self.has_pixel_mouse() != had_pixel_mouse {
            self.write(if had_pixel_mouse { CELL_MOUSE } else { PIXEL_MOUSE })?;
        }
        Ok(true)
    }

    pub fn window(&self) -> Window {
        self.window
    }

    /// Returns the link's rate in bytes a second, if the link is limiting the picture.
    pub fn limiting_rate(&self) -> Option<f64> {
        if self.approximate_frames >= LIMITED_AFTER_FRAMES { Some(self.pacer.rate()) } else { None }
    }

    /// Handles the part of an event that concerns the terminal itself, and returns the event that the program should
    /// see.
    pub fn receive(&mut self, event: TerminalEvent) -> io::Result<TerminalEvent> {
        match event {
            TerminalEvent::CursorReport(position) => {
                self.pacer.answered(Instant::now());
                self.colours_due = None;
                if self.blocks == BlockWidth::Asked && position == AFTER_A_WIDE_BLOCK {
                    self.blocks = BlockWidth::Double;
                    self.start_afresh();
                    return Ok(TerminalEvent::Invalidated);
                } else if self.blocks == BlockWidth::Asked {
                    self.blocks = BlockWidth::Single;
                }
            }
            TerminalEvent::Reply(ref reply) => {
                let knew_colours = self.survey.fewer_colours().is_some();
                let questions = self.survey.hear(reply.clone(), self.window.size);
                self.ask_unless_empty(&questions)?;
                if !knew_colours && let Some(colours) = self.survey.fewer_colours() {
                    // If the answer was late, the terminal has already misread a frame's 24-bit colours as attributes.
                    self.start_afresh();
                    return Ok(TerminalEvent::FewerColours(colours));
                }
                if self.update_graphics()? {
                    return Ok(TerminalEvent::Invalidated);
                }
            }
            TerminalEvent::Background(colour) => self.terminal.backend_mut().background = Some(colour),
            TerminalEvent::Invalidated => self.invalidate()?,
            TerminalEvent::Continued => self.take_terminal()?,
            _ => {}
        }
        Ok(event)
    }

    /// Measures the window again, and makes the next frame redraw all of it.
    pub fn invalidate(&mut self) -> io::Result<()> {
        self.window = measure();
        self.start_afresh();
        self.ask_unless_empty(&self.survey.size_questions())?;
        self.update_graphics().map(drop)
    }

    /// Forgets what the screen shows.
    fn start_afresh(&mut self) {
        self.terminal = drawing_in(self.terminal.backend().cleared(self.window.size));
    }

    /// Returns when the link can take another frame. A frame drawn sooner would be thrown away.
    pub fn ready_at(&self) -> Instant {
        let link_ready = self.pacer.ready_at();
        self.colours_due.map_or(link_ready, |due| due.max(link_ready))
    }

    /// Draws in the back buffer, and sends what changed as one synchronized update.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame) -> PixelLayer) -> io::Result<()> {
        let mut layer = PixelLayer::default();
        let Ok(_) = self.terminal.draw(|frame| {
            layer = draw(frame);
            if self.blocks == BlockWidth::Double {
                avoid_ambiguous_width(frame.buffer_mut());
            }
        });
        let screen = self.terminal.backend_mut();
        screen.set_layer(layer);
        if !screen.is_dirty() {
            return Ok(());
        }
        let bytes = screen.frame(self.pacer.budget());
        self.approximate_frames =
            if screen.tolerance() > 0 && !screen.is_exact() { self.approximate_frames + 1 } else { 0 };
        self.last_change = Instant::now();
        self.send(&bytes)
    }

    /// Sends more of the exact picture, if it is time to.
    pub fn refine(&mut self) -> io::Result<()> {
        if self.refinement_due().is_none_or(|due| due > Instant::now()) {
            return Ok(());
        }
        let screen = self.terminal.backend_mut();
        let bytes = screen.refinement(self.pacer.budget());
        if screen.is_exact() {
            self.approximate_frames = 0;
        }
        self.send(&bytes)
    }

    /// Returns when [`Self::refine`] next has something to do, or `None` if it has nothing.
    pub fn refinement_due(&self) -> Option<Instant> {
        let screen = self.terminal.backend();
        if screen.is_exact() || screen.is_dirty() {
            return None;
        }
        // Images are drawn only once the picture is at rest, so they need no further wait.
        let still_at = if screen.lacks_pixels() { self.last_change } else { self.last_change + STILL_AFTER };
        Some(self.pacer.ready_at().max(still_at))
    }

    fn send(&mut self, changes: &[u8]) -> io::Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let mut bytes = Vec::with_capacity(changes.len() + 32);
        crossterm::queue!(bytes, BeginSynchronizedUpdate)?;
        bytes.extend(changes);
        crossterm::queue!(bytes, EndSynchronizedUpdate)?;
        let wants_probe = platform::HEARS_ANSWERS && self.pacer.wants_probe();
        self.pacer.sent(bytes.len(), Instant::now());
        modes::send(Message { bytes: &bytes, ends_with_probe: wants_probe, clean_up: &self.clean_up() })
    }

    /// Hands the terminal back to the shell until `fg`, if there is a shell.
    pub fn suspend(&mut self) {
        if platform::can_suspend() {
            modes::give_back();
            platform::suspend();
        }
    }

    /// Asks the terminal to put text on the clipboard of the user's own machine (OSC 52). Not all terminals do so.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        let encoded = base64::engine::general_purpose::STANDARD.encode(text);
        self.write(format!("\x1b]52;c;{encoded}\x1b\\").as_bytes())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        modes::give_back();
    }
}

fn questions(capabilities: Capabilities, survey: &Survey) -> String {
    let of_background = if capabilities.tells_background { ASK_BACKGROUND } else { "" };
    let of_blocks = if draws_blocks(capabilities) { MEASURE_BLOCK } else { "" };
    [of_background, &survey.first_questions(), of_blocks].concat()
}

fn draws_blocks(capabilities: Capabilities) -> bool {
    capabilities.charset == Charset::Unicode && capabilities.colours != ColorDepth::None
}

fn measure() -> Window {
    let mut window = match measure_window() {
        Some(window) if window.size.width > 0 && window.size.height > 0 => window,
        _ => Window::of_cells(Window::FALLBACK_SIZE),
    };
    window.size.width = window.size.width.min(LARGEST_SIZE.width);
    window.size.height = window.size.height.min(LARGEST_SIZE.height);
    window
}

fn drawing_in(buffer: BackBuffer) -> Terminal<BackBuffer> {
    let Ok(terminal) = Terminal::new(buffer);
    terminal
}
