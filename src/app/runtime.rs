//! The event loop: the one place where the viewer meets the terminal, the workers and the clock.

use std::io;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::jobs::{Outcome, WantedJobs, Workers};
use super::model::{Action, Config, Effect, ScreenAction, State};
use super::{Viewer, input, ui};
use crate::load::{self, Progress};
use crate::parallel::{self, ReservedThread, ThreadRefused};
use crate::terminal::{Listeners, Session, TerminalEvent};

/// A load that fails within this time never touches the screen. A longer load shows its progress.
const QUIET_LOAD: Duration = Duration::from_millis(200);
/// The screen waits this long for a picture that is on its way, so that one key makes one frame and not two.
const PICTURE_WAIT: Duration = Duration::from_millis(40);

pub(crate) struct Ending {
    pub status: u8,
    /// The lines to print once the terminal is restored: the last command line that the user asked for, and the outcome
    /// of a save that ended late.
    pub exit_messages: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ViewerError {
    #[error(transparent)]
    Load(load::Error),
    #[error("the terminal: {}", load::describe_io_error(.0))]
    Terminal(#[from] io::Error),
    #[error(transparent)]
    Thread(#[from] ThreadRefused),
}

/// What wakes the loop.
enum Wakeup {
    Terminal(TerminalEvent),
    Worker(Outcome),
}

/// Whether the event loop goes on. `Break` holds the exit status.
type Flow = ControlFlow<u8>;

struct Runtime {
    viewer: Viewer,
    session: Session,
    workers: Workers,
    inbox: Receiver<Wakeup>,
    is_dirty: bool,
    picture_due: Option<Instant>,
    command_line: Option<String>,
}

/// Runs the viewer. It starts the global thread pool, with `threads` threads if the system allows that many.
pub(crate) fn run(config: &Config, threads: usize) -> Result<Ending, ViewerError> {
    // In case threads are limited, the ones that the viewer cannot do without are started first.
    let listeners = Listeners::reserve()?;
    let first_of_the_pool = ReservedThread::for_the_pool()?;
    let (sender, inbox) = channel();
    let from_workers = sender.clone();
    let mut workers = Workers::spawn(move |outcome| drop(from_workers.send(Wakeup::Worker(outcome))))?;
    parallel::start_global_pool(threads, Some(first_of_the_pool));

    let mut viewer = Viewer::new(config, Instant::now());
    workers.want(viewer.state.wanted_jobs());
    load_quietly(&mut viewer, &inbox);
    check_loaded(&viewer.state)?;

    let from_terminal = move |event| drop(sender.send(Wakeup::Terminal(event)));
    let session = Session::open(config.capabilities, config.rate_limits, listeners, from_terminal)?;
    let mut runtime =
        Runtime { viewer, session, workers, inbox, is_dirty: true, picture_due: None, command_line: None };
    runtime.fit_window();
    let status = runtime.run()?;

    let mut exit_messages = Vec::from_iter(runtime.command_line.take());
    if status == 0 {
        exit_messages.extend(runtime.finish_saving());
    }
    Ok(Ending { status, exit_messages })
}

/// Waits a moment for the first model, before the terminal is touched.
fn load_quietly(viewer: &mut Viewer, inbox: &Receiver<Wakeup>) {
    while viewer.state.playlist.is_loading() {
        if let Some(Wakeup::Worker(outcome)) = wait_until(Some(Instant::now() + QUIET_LOAD), inbox) {
            viewer.receive(outcome);
            continue;
        }
        // Whatever feeds a pipe may need the terminal first, to ask for a password.
        let playlist = &viewer.state.playlist;
        let is_reading_a_pipe = playlist.is_piped() && playlist.progress().is_some_and(Progress::is_reading);
        if !is_reading_a_pipe {
            return;
        }
    }
}

/// A bad file ends the program, unless there are other files to step to.
fn check_loaded(state: &State) -> Result<(), ViewerError> {
    match state.failure() {
        Some(error) if !state.playlist.has_other_scenes() => Err(ViewerError::Load(error.clone())),
        _ => Ok(()),
    }
}

impl Runtime {
    fn run(&mut self) -> Result<u8, ViewerError> {
        loop {
            let now = Instant::now();
            self.advance(now);
            self.present(now)?;

            // All that has arrived is taken in before the next frame, so only the newest state is drawn.
            let mut next = wait_until(self.deadline(), &self.inbox);
            while let Some(wakeup) = next {
                if let Flow::Break(status) = self.take_in(wakeup)? {
                    return Ok(status);
                }
                next = self.inbox.try_recv().ok();
            }
            check_loaded(&self.viewer.state)?;
        }
    }

    fn advance(&mut self, now: Instant) {
        let is_due = self.viewer.state.deadline().is_some_and(|deadline| deadline <= now);
        if !is_due && !self.is_dirty {
            return;
        }
        self.viewer.state.advance(now);
        self.is_dirty = true;
        let jobs = self.viewer.state.wanted_jobs();
        // A picture in real pixels or in blocks takes too long for the screen to wait for it.
        let is_quick = jobs.frame.as_ref().is_none_or(|frame| !frame.request.medium.is_fine());
        let wants_new_picture = self.workers.want(jobs);
        if wants_new_picture && is_quick {
            self.picture_due.get_or_insert(now + PICTURE_WAIT);
        }
    }

    /// Returns the time at which the loop must wake, if nothing else wakes it.
    fn deadline(&self) -> Option<Instant> {
        let screen = self.draw_due().or(self.session.refinement_due());
        [self.viewer.state.deadline(), screen].into_iter().flatten().min()
    }

    fn draw_due(&self) -> Option<Instant> {
        if !self.is_dirty {
            return None;
        }
        let link_ready = self.session.ready_at();
        Some(self.picture_due.map_or(link_ready, |picture_due| picture_due.max(link_ready)))
    }

    fn present(&mut self, now: Instant) -> io::Result<()> {
        match self.draw_due() {
            Some(due) if due <= now => {
                self.is_dirty = false;
                self.picture_due = None;
                self.session.draw(|frame| ui::draw(&self.viewer.state, frame.buffer_mut()))?;
            }
            Some(_) => {}
            None => self.session.refine()?,
        }
        let rate = self.session.limiting_rate();
        let shown_rate = self.viewer.state.screen.link_rate;
        if rate != shown_rate {
            self.viewer.state.screen.link_rate = rate;
            // A new link rate waits for the next frame, but one that no longer holds leaves the screen at once.
            self.is_dirty |= rate.is_none();
        }
        Ok(())
    }

    fn take_in(&mut self, wakeup: Wakeup) -> io::Result<Flow> {
        match wakeup {
            Wakeup::Worker(outcome) => {
                if matches!(outcome, Outcome::Painted(_)) {
                    self.picture_due = Some(Instant::now());
                }
                self.viewer.receive(outcome);
                self.is_dirty = true;
                Ok(Flow::Continue(()))
            }
            Wakeup::Terminal(event) => self.take_in_event(event),
        }
    }

    fn take_in_event(&mut self, event: TerminalEvent) -> io::Result<Flow> {
        match self.session.receive(event)? {
            TerminalEvent::Event(event) => return self.handle(vec![event]),
            TerminalEvent::Burst(text) => return self.handle(input::events_in(text, &self.viewer.state)),
            TerminalEvent::Terminated(status) => return Ok(Flow::Break(status)),
            TerminalEvent::CursorReport(_) | TerminalEvent::Reply(_) => return Ok(Flow::Continue(())),
            TerminalEvent::Background(colour) => self.tell_screen(ScreenAction::SetBackground(colour)),
            TerminalEvent::FewerColours(colours) => self.tell_screen(ScreenAction::SetColours(colours)),
            TerminalEvent::Invalidated | TerminalEvent::Continued => self.fit_window(),
        }
        self.is_dirty = true;
        Ok(Flow::Continue(()))
    }

    fn handle(&mut self, events: Vec<Event>) -> io::Result<Flow> {
        self.is_dirty = true;
        for event in events {
            for effect in self.viewer.handle(&event) {
                if let Flow::Break(status) = self.perform(effect)? {
                    return Ok(Flow::Break(status));
                }
            }
        }
        Ok(Flow::Continue(()))
    }

    fn perform(&mut self, effect: Effect) -> io::Result<Flow> {
        match effect {
            Effect::Quit => return Ok(Flow::Break(0)),
            Effect::Redraw => {
                self.session.invalidate()?;
                self.fit_window();
            }
            Effect::Suspend => self.session.suspend(),
            Effect::Copy(command_line) => {
                self.session.copy(&command_line)?;
                self.command_line = Some(command_line);
            }
        }
        Ok(Flow::Continue(()))
    }

    fn fit_window(&mut self) {
        self.tell_screen(ScreenAction::FitWindow(self.session.window(), self.session.graphics()));
    }

    fn tell_screen(&mut self, action: ScreenAction) {
        self.viewer.apply(Action::Screen(action));
    }

    /// Gives the terminal back, waits for a save that is still under way, and says what became of it.
    fn finish_saving(self) -> Option<String> {
        let Self { mut viewer, session, mut workers, inbox, .. } = self;
        drop(session);
        let save = viewer.state.saving.clone()?;
        workers.want(WantedJobs { save: Some(save), ..WantedJobs::default() });
        while viewer.state.saving.is_some() {
            match inbox.recv().ok()? {
                Wakeup::Worker(outcome) => viewer.receive(outcome),
                Wakeup::Terminal(TerminalEvent::Terminated(_)) => return None,
                Wakeup::Terminal(_) => {}
            }
        }
        viewer.state.screen.message.as_ref().map(ui::wording)
    }
}

fn wait_until(deadline: Option<Instant>, inbox: &Receiver<Wakeup>) -> Option<Wakeup> {
    match deadline {
        Some(deadline) => inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
        None => inbox.recv().ok(),
    }
}
