//! The event loop: the one place where the state meets the terminal, the workers and the clock.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::Config;
use super::draw::draw;
use super::state::{Effect, State};
use super::work::{FrameJob, Job, LoadJob, MeasureJob, Outcome, SaveJob, TableJob, TreeJob, WatchJob, Worker};
use crate::load;
use crate::terminal::{Notice, Session, TerminalEvent};

/// A load that ends this soon never touches the screen if it fails. A longer one shows its progress.
const QUIET_LOAD: Duration = Duration::from_millis(200);
/// The screen waits this long for a picture that is on its way, so that one key makes one frame and not two.
const PICTURE_WAIT: Duration = Duration::from_millis(40);

pub(crate) struct Ending {
    pub status: u8,
    /// What to print once the screen is back: the last command line that was asked for, and a save that ended late.
    pub last_words: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Load(load::Error),
    #[error("the terminal: {}", load::describe_io_error(.0))]
    Terminal(#[from] io::Error),
}

enum Message {
    Terminal(Notice),
    Work(Outcome),
}

struct Workers {
    load: Worker<LoadJob>,
    watch: Worker<WatchJob>,
    frame: Worker<FrameJob>,
    tree: Worker<TreeJob>,
    table: Worker<TableJob>,
    measure: Worker<MeasureJob>,
    save: Worker<SaveJob>,
}

struct Viewer {
    state: State,
    session: Session,
    workers: Workers,
    inbox: Receiver<Message>,
    /// Outcomes that came while the terminal's answers were being waited for.
    held: VecDeque<Outcome>,
    is_dirty: bool,
    picture_due: Option<Instant>,
    command_line: Option<String>,
}

pub(crate) fn run(config: &Config) -> Result<Ending, Failure> {
    let (sender, inbox) = channel();
    let (mut state, mut workers) = (State::new(config, Instant::now()), Workers::spawn(&sender)?);
    workers.load.want(state.shelf.wanted_load());
    // Whatever feeds a pipe may need the terminal first, to ask for a password.
    while state.shelf.is_loading() {
        match inbox.recv_timeout(QUIET_LOAD) {
            Ok(Message::Work(outcome)) => state.receive(outcome),
            _ if state.shelf.is_piped() && state.shelf.progress().is_some_and(|progress| progress.is_reading()) => {}
            _ => break,
        }
    }
    check_loaded(&state)?;

    let session =
        Session::open(config.capabilities, config.caps, move |notice| drop(sender.send(Message::Terminal(notice))))?;
    state.fit_window(session.window());
    let mut viewer = Viewer {
        state,
        session,
        workers,
        inbox,
        held: VecDeque::new(),
        is_dirty: true,
        picture_due: None,
        command_line: None,
    };
    let status = viewer.run();
    viewer.drain();
    let (status, command_line) = (status?, viewer.command_line.take());
    let saved = if status == 0 { viewer.finish_saving() } else { None };
    Ok(Ending { status, last_words: command_line.into_iter().chain(saved).collect() })
}

/// A bad file ends the program, unless there are others to step to.
fn check_loaded(state: &State) -> Result<(), Failure> {
    state.shelf.failure.clone().filter(|_| !state.shelf.has_others()).map_or(Ok(()), |error| Err(Failure::Load(error)))
}

impl Viewer {
    fn run(&mut self) -> Result<u8, Failure> {
        loop {
            let now = Instant::now();
            if self.state.deadline().is_some_and(|deadline| deadline <= now) || self.is_dirty {
                self.state.advance(now);
                self.is_dirty = true;
                if self.workers.follow(&self.state) {
                    self.picture_due.get_or_insert(now + PICTURE_WAIT);
                }
            }
            self.present(now)?;

            let screen = self.draw_at().or(self.session.refinement_due());
            let deadline = [self.state.deadline(), self.session.input_due(), screen].into_iter().flatten().min();
            let mut message = receive_by(&self.inbox, deadline);
            // All that has arrived is taken in before the next frame, so keys add up and only the newest state is drawn.
            loop {
                if let Some(status) = self.take_in(message)? {
                    return Ok(status);
                }
                message = self.held.pop_front().map(Message::Work).or_else(|| self.inbox.try_recv().ok());
                if message.is_none() {
                    break;
                }
            }
            check_loaded(&self.state)?;
        }
    }

    fn draw_at(&self) -> Option<Instant> {
        self.is_dirty.then(|| self.picture_due.into_iter().fold(self.session.ready_at(), Instant::max))
    }

    fn present(&mut self, now: Instant) -> io::Result<()> {
        match self.draw_at() {
            Some(due) if due <= now => {
                (self.is_dirty, self.picture_due) = (false, None);
                self.session.draw(|frame| draw(&self.state, frame.buffer_mut()))?;
            }
            Some(_) => {}
            None => self.session.refine()?,
        }
        let rate = self.session.limiting_rate();
        self.is_dirty |= rate.is_none() && self.state.link_rate.is_some();
        self.state.link_rate = rate;
        Ok(())
    }

    /// Returns the exit status, if it is time to go.
    fn take_in(&mut self, message: Option<Message>) -> io::Result<Option<u8>> {
        let notice = match message {
            Some(Message::Work(outcome)) => {
                if matches!(outcome, Outcome::Drawn(_)) {
                    self.picture_due = Some(Instant::now());
                }
                self.state.receive(outcome);
                self.is_dirty = true;
                return Ok(None);
            }
            Some(Message::Terminal(notice)) => Some(notice),
            None => None,
        };
        for input in self.session.receive(notice)? {
            self.is_dirty = true;
            match input {
                TerminalEvent::Event(event) => self.state.handle(&event),
                TerminalEvent::Background(colour) => self.state.format.background = Some(colour),
                TerminalEvent::Terminated(status) => return Ok(Some(status)),
                TerminalEvent::Invalidated | TerminalEvent::Continued | TerminalEvent::CursorReport => {}
            }
            for effect in std::mem::take(&mut self.state.effects) {
                match effect {
                    Effect::Quit => return Ok(Some(0)),
                    Effect::Redraw => self.session.invalidate(),
                    Effect::Suspend => {
                        self.drain();
                        self.session.suspend()?;
                    }
                    Effect::Copy(text) => self.session.copy(self.command_line.insert(text))?,
                }
            }
            self.state.fit_window(self.session.window());
        }
        Ok(None)
    }

    /// Gives the terminal back, waits for a picture that was asked for just before quitting, and says what became of it.
    fn finish_saving(self) -> Option<String> {
        let Self { mut state, session, mut workers, inbox, held, .. } = self;
        drop(session);
        workers.save.want(Some(state.saving.clone()?));
        for message in held.into_iter().map(Message::Work).chain(&inbox) {
            match message {
                Message::Work(outcome) => state.receive(outcome),
                Message::Terminal(Notice::Input(TerminalEvent::Terminated(_))) => return None,
                Message::Terminal(_) => {}
            }
            if state.saving.is_none() {
                break;
            }
        }
        state.message
    }

    fn drain(&mut self) {
        self.session.drain(|deadline| {
            loop {
                match receive_by(&self.inbox, Some(deadline))? {
                    Message::Terminal(notice) => return Some(notice),
                    Message::Work(outcome) => self.held.push_back(outcome),
                }
            }
        });
    }
}

fn receive_by(inbox: &Receiver<Message>, deadline: Option<Instant>) -> Option<Message> {
    match deadline {
        Some(deadline) => inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
        None => inbox.recv().ok(),
    }
}

impl Workers {
    fn spawn(sender: &Sender<Message>) -> io::Result<Self> {
        fn worker<J: Job>(name: &str, sender: &Sender<Message>) -> io::Result<Worker<J>> {
            let sender = sender.clone();
            Worker::spawn(name, move |outcome| drop(sender.send(Message::Work(outcome))))
        }
        Ok(Self {
            load: worker("load", sender)?,
            watch: worker("watch", sender)?,
            frame: worker("frame", sender)?,
            tree: worker("tree", sender)?,
            table: worker("table", sender)?,
            measure: worker("measure", sender)?,
            save: worker("save", sender)?,
        })
    }

    /// Gives each worker what the state wants of it. Returns whether a new picture was asked for.
    fn follow(&mut self, state: &State) -> bool {
        self.load.want(state.shelf.wanted_load());
        self.watch.want(state.shelf.wanted_watch());
        self.tree.want(state.wanted_tree());
        self.table.want(state.wanted_table());
        self.measure.want(state.wanted_measures());
        self.save.want(state.saving.clone());
        self.frame.want(state.wanted_frame())
    }
}
