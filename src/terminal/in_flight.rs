//! What the terminal has yet to send: the answers that it owes, and reports from a mouse that is still moving.
//!
//! Whichever thread gives the terminal back waits for them here. They would otherwise be typed into the shell.
#![cfg_attr(not(unix), allow(dead_code, reason = "elsewhere no answers are heard"))]

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Asks where the cursor is (DSR 6). The terminal answers once it has dealt with all that came before.
pub(super) const PROBE: &[u8] = b"\x1b[6n";
/// How long after the first probe a terminal that has never answered may still do so.
const FIRST_ANSWER_WITHIN: Duration = Duration::from_secs(2);
/// An answer may be this much later than two round trips.
const LONGEST_STALL: Duration = Duration::from_millis(1500);
const LONGEST_ROUND_TRIP: Duration = Duration::from_secs(4);
/// Behind mosh and screen, and on a silent terminal, no answer shows that the last mouse report is in. So they are
/// listened for this long, then until they pause, but not for ever.
const FIRST_REPORT_WITHIN: Duration = Duration::from_millis(50);
const REPORT_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_REPORT_WAIT: Duration = Duration::from_secs(1);
/// More than are ever unanswered at once.
const ROOM_FOR_PROBES: usize = 1024;

static IN_FLIGHT: Mutex<InFlight> = Mutex::new(InFlight::new());
static CHANGED: Condvar = Condvar::new();

pub(super) struct InFlight {
    /// When each probe that is still unanswered went.
    probes: VecDeque<Instant>,
    last_answer: Option<Answer>,
    /// Of those that no probe accounts for.
    last_report: Option<Instant>,
    /// Whether anything is being read.
    is_connected: bool,
}

#[derive(Clone, Copy)]
struct Answer {
    came: Instant,
    round_trip: Duration,
}

fn lock() -> MutexGuard<'static, InFlight> {
    IN_FLIGHT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reads or changes the one record that the process has.
pub(super) fn with<T>(act: impl FnOnce(&mut InFlight) -> T) -> T {
    let result = act(&mut lock());
    CHANGED.notify_all();
    result
}

/// Waits until nothing more is expected. The mouse must have been released first.
pub(super) fn drain() {
    let began = Instant::now();
    let mut in_flight = lock();
    while let Some(wait) = in_flight.drained_at(began).checked_duration_since(Instant::now()) {
        in_flight = CHANGED.wait_timeout(in_flight, wait).unwrap_or_else(PoisonError::into_inner).0;
    }
    in_flight.forget_probes();
}

/// How much longer an answer may take. None if none is expected any more.
pub(super) fn time_left_to_answer() -> Option<Duration> {
    lock().answer_due()?.checked_duration_since(Instant::now())
}

impl InFlight {
    pub const fn new() -> Self {
        Self { probes: VecDeque::new(), last_answer: None, last_report: None, is_connected: false }
    }

    pub fn connect(&mut self) {
        // Asking then allocates nothing, and so is safe when memory has run out.
        self.probes.reserve(ROOM_FOR_PROBES);
        self.is_connected = true;
    }

    pub fn disconnect(&mut self) {
        self.is_connected = false;
    }

    /// Not if nothing is read, or if the terminal has ignored the first probe for too long.
    pub fn is_worth_asking(&self, now: Instant) -> bool {
        let is_silent = self.last_answer.is_none() && self.answer_due().is_some_and(|due| due < now);
        self.is_connected && !is_silent
    }

    pub fn asked(&mut self, now: Instant) {
        if self.answer_due().is_some_and(|due| due < now) {
            self.forget_probes();
        }
        self.probes.push_back(now);
    }

    pub fn answered(&mut self, now: Instant) {
        if let Some(sent) = self.probes.pop_front() {
            self.last_answer = Some(Answer { came: now, round_trip: (now - sent).min(LONGEST_ROUND_TRIP) });
        } else {
            // It was given up for lost, and so may others be that are close behind it.
            self.last_report = Some(now);
        }
    }

    pub fn mouse_reported(&mut self, now: Instant) {
        self.last_report = Some(now);
    }

    /// Those of a terminal that has never answered are kept, as the evidence that it is silent.
    pub fn forget_probes(&mut self) {
        if self.last_answer.is_some() {
            self.probes.clear();
        }
    }

    /// When the next answer counts as lost. None if none is owed.
    pub fn answer_due(&self) -> Option<Instant> {
        let oldest = *self.probes.front()?;
        match self.last_answer {
            Some(answer) => Some(oldest.max(answer.came) + 2 * answer.round_trip + LONGEST_STALL),
            None => Some(oldest + FIRST_ANSWER_WITHIN),
        }
    }

    /// When a wait that `began` then is over, unless more comes.
    pub fn drained_at(&self, began: Instant) -> Instant {
        if !self.is_connected {
            return began;
        }
        let caught_up = self.last_answer.map_or(began, |answer| answer.came.max(began));
        let mut end = caught_up + FIRST_REPORT_WITHIN;
        if let Some(report) = self.last_report {
            end = (report + REPORT_PAUSE).clamp(end, caught_up + LONGEST_REPORT_WAIT);
        }
        self.answer_due().map_or(end, |due| due.max(end))
    }
}
