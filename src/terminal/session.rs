//! The terminal for as long as the viewer has it.

use std::io;
use std::time::{Duration, Instant};

use crossterm::terminal::{BeginSynchronizedUpdate, EndSynchronizedUpdate};
use ratatui::layout::Size;
use ratatui::{Frame, Terminal};

use super::input::Decoder;
use super::pacer::Pacer;
use super::screen::Screen;
use super::{Capabilities, Caps, Input, Notice, Window, modes, platform};

const PROBE: &[u8] = b"\x1b[6n";
const ASK_BACKGROUND: &[u8] = b"\x1b]11;?\x1b\\";
/// When nothing has changed for this long, motion has stopped, and the exact picture follows.
const STILL_AFTER: Duration = Duration::from_millis(100);
/// For a terminal that gives its size as 0×0, as a serial line does.
const FALLBACK_SIZE: Size = Size::new(80, 24);
const LARGEST_SIZE: Size = Size::new(2000, 1000);

pub(crate) struct Session {
    terminal: Terminal<Screen>,
    pacer: Pacer,
    decoder: Decoder,
    window: Window,
    last_news: Instant,
    /// How many frames in a row the link has forced to be approximate.
    squeezed_frames: u32,
    /// After Ctrl-Z the terminal is taken again at once, so the signal that follows needs no answer.
    expects_continuing: bool,
}

impl Session {
    /// Takes the terminal over. `report` is called from other threads, with what belongs in [`Self::receive`].
    pub fn open(
        capabilities: Capabilities,
        caps: Caps,
        report: impl Fn(Notice) + Clone + Send + 'static,
    ) -> io::Result<Self> {
        platform::listen(report)?;
        let (window, now) = (measure(), Instant::now());
        let mut session = Self {
            terminal: blank(window.size),
            pacer: Pacer::new(caps, now),
            decoder: Decoder::default(),
            window,
            last_news: now,
            squeezed_frames: 0,
            expects_continuing: false,
        };
        modes::take()?;
        if platform::HEARS_ANSWERS {
            // The probe's answer comes second, so once it is in, no other is on its way.
            modes::send(&[if capabilities.tells_background { ASK_BACKGROUND } else { b"" }, PROBE].concat())?;
            session.pacer.sent(0, now);
        }
        Ok(session)
    }

    pub fn window(&self) -> Window {
        self.window
    }

    /// The link's rate in bytes a second, while it is what limits the picture.
    pub fn limiting_rate(&self) -> Option<f64> {
        (self.squeezed_frames >= 3).then(|| self.pacer.rate())
    }

    /// Deals with what concerns the terminal, and returns the rest. With no notice, it only looks at the time.
    pub fn receive(&mut self, notice: Option<Notice>) -> io::Result<Vec<Input>> {
        let now = Instant::now();
        let mut inputs = match notice {
            Some(Notice::Bytes(bytes)) => self.decoder.feed(&bytes, now),
            Some(Notice::Input(input)) => vec![input],
            None if self.decoder.deadline().is_some_and(|deadline| deadline <= now) => {
                self.decoder.give_up().into_iter().collect()
            }
            None => Vec::new(),
        };
        inputs.extract_if(.., |input| *input == Input::Answer).for_each(|_| self.pacer.answered(now));
        if inputs.contains(&Input::Continued) && !std::mem::take(&mut self.expects_continuing) {
            modes::take()?;
        }
        if inputs.iter().any(|input| matches!(input, Input::Disturbed | Input::Continued)) {
            self.start_afresh();
        }
        Ok(inputs)
    }

    /// Forgets what the screen shows, so that the next frame draws all of it.
    pub fn start_afresh(&mut self) {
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
        if !screen.has_news() {
            return Ok(());
        }
        let bytes = screen.frame(self.pacer.budget());
        self.squeezed_frames = if screen.tolerance() > 0 { self.squeezed_frames + 1 } else { 0 };
        self.last_news = Instant::now();
        self.send(&bytes)
    }

    /// Sends more of the exact picture, if it is time to.
    pub fn refine(&mut self) -> io::Result<()> {
        if self.refinement_due().is_none_or(|due| due > Instant::now()) {
            return Ok(());
        }
        let bytes = self.terminal.backend_mut().refinement(self.pacer.budget());
        self.squeezed_frames *= u32::from(!self.terminal.backend().is_exact());
        self.send(&bytes)
    }

    /// When [`Self::refine`] next has something to do. At rest, never.
    pub fn refinement_due(&self) -> Option<Instant> {
        let screen = self.terminal.backend();
        (!screen.is_exact() && !screen.has_news()).then(|| self.pacer.ready_at().max(self.last_news + STILL_AFTER))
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
        while let Some(notice) = self.pacer.answers_due_by().and_then(&mut next) {
            self.receive(Some(notice)).ok();
        }
        self.pacer.forget_probes();
    }

    /// Hands the terminal back to the shell until `fg`.
    pub fn suspend(&mut self) -> io::Result<()> {
        modes::give_back();
        self.expects_continuing = true;
        platform::stop_until_continued();
        self.start_afresh();
        modes::take()
    }

    /// Asks the terminal to put text on the clipboard of the machine that the user sits at. Not all will.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        use base64::Engine;
        modes::send(format!("\x1b]52;c;{}\x1b\\", base64::engine::general_purpose::STANDARD.encode(text)).as_bytes())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        modes::give_back();
    }
}

fn measure() -> Window {
    let window = Window::of_this_process().filter(|window| window.size.width > 0 && window.size.height > 0);
    let window = window.unwrap_or(Window { size: FALLBACK_SIZE, cell_aspect: None });
    Window {
        size: Size::new(window.size.width.min(LARGEST_SIZE.width), window.size.height.min(LARGEST_SIZE.height)),
        ..window
    }
}

fn blank(size: Size) -> Terminal<Screen> {
    let Ok(terminal) = Terminal::new(Screen::new(size));
    terminal
}
