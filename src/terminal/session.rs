//! The terminal for as long as the viewer has it.

use std::io;
use std::time::{Duration, Instant};

use base64::Engine;
use crossterm::terminal::{BeginSynchronizedUpdate, EndSynchronizedUpdate};
use ratatui::layout::Size;
use ratatui::{Frame, Terminal};

use super::capabilities::Capabilities;
use super::input::{Decoder, Notice, TerminalEvent};
use super::output::backend::BackBuffer;
use super::pacer::{Pacer, RateLimits};
use super::window::Window;
use super::{modes, platform};

/// Asks where the cursor is (DSR 6). Only the time of the answer matters.
const PROBE: &[u8] = b"\x1b[6n";
/// OSC 11.
const ASK_BACKGROUND: &[u8] = b"\x1b]11;?\x1b\\";
/// The link is said to limit the picture once this many frames in a row have been approximate.
const LIMITED_AFTER_FRAMES: u32 = 3;
/// When nothing has changed for this long, motion has stopped, and the exact picture follows.
const STILL_AFTER: Duration = Duration::from_millis(100);
/// For a terminal that gives its size as 0×0, as a serial line does.
const FALLBACK_SIZE: Size = Size::new(80, 24);
const LARGEST_SIZE: Size = Size::new(2000, 1000);

pub(crate) struct Session {
    terminal: Terminal<BackBuffer>,
    pacer: Pacer,
    decoder: Decoder,
    window: Window,
    last_change: Instant,
    /// How many frames in a row the link has forced to be approximate.
    approximate_frames: u32,
    /// After Ctrl-Z the terminal is taken again at once, so the signal that follows needs no answer.
    expects_continuing: bool,
}

impl Session {
    /// Takes the terminal over. `report` is called from other threads, with what belongs in [`Self::receive`].
    pub fn open(
        capabilities: Capabilities,
        limits: RateLimits,
        report: impl Fn(Notice) + Clone + Send + 'static,
    ) -> io::Result<Self> {
        platform::listen(report, modes::give_back)?;
        let window = measure();
        let now = Instant::now();
        let mut session = Self {
            terminal: blank(window.size),
            pacer: Pacer::new(limits, now),
            decoder: Decoder::default(),
            window,
            last_change: now,
            approximate_frames: 0,
            expects_continuing: false,
        };
        modes::take()?;
        if platform::HEARS_ANSWERS {
            let mut questions = Vec::new();
            if capabilities.tells_background {
                questions.extend(ASK_BACKGROUND);
            }
            // The probe's answer comes last, so once it is in, no other is on its way.
            questions.extend(PROBE);
            modes::send(&questions)?;
            session.pacer.sent(0, now);
        }
        Ok(session)
    }

    pub fn window(&self) -> Window {
        self.window
    }

    /// The link's rate in bytes a second, while it is what limits the picture.
    pub fn limiting_rate(&self) -> Option<f64> {
        if self.approximate_frames >= LIMITED_AFTER_FRAMES { Some(self.pacer.rate()) } else { None }
    }

    /// Deals with what concerns the terminal, and returns the rest. With no notice, it only looks at the time.
    pub fn receive(&mut self, notice: Option<Notice>) -> io::Result<Vec<TerminalEvent>> {
        let now = Instant::now();
        let mut inputs = Vec::new();
        for input in self.decode(notice, now) {
            if input == TerminalEvent::CursorReport {
                self.pacer.answered(now);
            } else {
                inputs.push(input);
            }
        }
        if inputs.contains(&TerminalEvent::Continued) {
            if !self.expects_continuing {
                modes::take()?;
            }
            self.expects_continuing = false;
            self.invalidate();
        } else if inputs.contains(&TerminalEvent::Invalidated) {
            self.invalidate();
        }
        Ok(inputs)
    }

    fn decode(&mut self, notice: Option<Notice>, now: Instant) -> Vec<TerminalEvent> {
        let is_overdue = self.decoder.deadline().is_some_and(|deadline| deadline <= now);
        match notice {
            Some(Notice::Bytes(bytes)) => self.decoder.feed(&bytes, now),
            Some(Notice::Input(input)) => vec![input],
            None if is_overdue => Vec::from_iter(self.decoder.give_up()),
            None => Vec::new(),
        }
    }

    /// Forgets what the screen shows, so that the next frame draws all of it.
    pub fn invalidate(&mut self) {
        self.window = measure();
        self.terminal = blank(self.window.size);
    }

    /// When the link can take another frame. Drawing sooner would only be thrown away.
    pub fn ready_at(&self) -> Instant {
        self.pacer.ready_at()
    }

    /// Draws in the back buffer, and sends what changed as one synchronized update.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        let Ok(_) = self.terminal.draw(draw);
        let screen = self.terminal.backend_mut();
        if !screen.is_dirty() {
            return Ok(());
        }
        let bytes = screen.frame(self.pacer.budget());
        self.approximate_frames = if screen.tolerance() > 0 { self.approximate_frames + 1 } else { 0 };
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

    /// When [`Self::refine`] next has something to do. At rest, never.
    pub fn refinement_due(&self) -> Option<Instant> {
        let screen = self.terminal.backend();
        if screen.is_exact() || screen.is_dirty() {
            return None;
        }
        Some(self.pacer.ready_at().max(self.last_change + STILL_AFTER))
    }

    /// When to call [`Self::receive`] although no notice has come.
    pub fn input_due(&self) -> Option<Instant> {
        self.decoder.deadline()
    }

    fn send(&mut self, changes: &[u8]) -> io::Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let mut bytes = Vec::with_capacity(changes.len() + 32);
        crossterm::queue!(bytes, BeginSynchronizedUpdate)?;
        bytes.extend(changes);
        crossterm::queue!(bytes, EndSynchronizedUpdate)?;
        if platform::HEARS_ANSWERS && self.pacer.wants_probe() {
            bytes.extend(PROBE);
        }
        self.pacer.sent(bytes.len(), Instant::now());
        modes::send(&bytes)
    }

    /// Waits for the answers that are owed, which would otherwise be typed into the shell.
    /// `next` gives the next notice, or none by the deadline.
    pub fn drain(&mut self, mut next: impl FnMut(Instant) -> Option<Notice>) {
        while let Some(deadline) = self.pacer.answers_due_by() {
            let Some(notice) = next(deadline) else { break };
            self.receive(Some(notice)).ok();
        }
        self.pacer.forget_probes();
    }

    /// Hands the terminal back to the shell until `fg`.
    pub fn suspend(&mut self) -> io::Result<()> {
        modes::give_back();
        self.expects_continuing = true;
        platform::stop_until_continued();
        self.invalidate();
        modes::take()
    }

    /// Asks the terminal to put text on the clipboard of the machine that the user sits at (OSC 52). Not all will.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        let encoded = base64::engine::general_purpose::STANDARD.encode(text);
        modes::send(format!("\x1b]52;c;{encoded}\x1b\\").as_bytes())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        modes::give_back();
    }
}

fn measure() -> Window {
    let mut window = match Window::of_this_process() {
        Some(window) if window.size.width > 0 && window.size.height > 0 => window,
        _ => Window { size: FALLBACK_SIZE, cell_aspect: None },
    };
    window.size.width = window.size.width.min(LARGEST_SIZE.width);
    window.size.height = window.size.height.min(LARGEST_SIZE.height);
    window
}

fn blank(size: Size) -> Terminal<BackBuffer> {
    let Ok(terminal) = Terminal::new(BackBuffer::new(size));
    terminal
}
