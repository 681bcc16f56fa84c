//! Tracks the input that is still on its way from the terminal: answers to probes, and reports from a moving mouse.
//!
//! Whichever thread restores the terminal waits for that input here. It would otherwise be typed into the shell.
#![cfg_attr(not(unix), allow(dead_code, reason = "elsewhere no answers are heard"))]

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The *probe*: a query for the cursor's position (DSR 6). The terminal answers once it has processed all earlier
/// output.
pub(super) const PROBE: &[u8] = b"\x1b[6n";
/// A terminal counts as silent if it has not answered this long after the first probe.
const FIRST_ANSWER_WITHIN: Duration = Duration::from_secs(2);
/// An answer counts as lost once it is this much later than two round trips.
const LONGEST_STALL: Duration = Duration::from_millis(1500);
const LONGEST_ROUND_TRIP: Duration = Duration::from_secs(4);
/// Behind mosh and GNU screen, and on a silent terminal, no answer shows that the last mouse report has arrived. So
/// hither listens for this long, and then until the reports pause, up to a limit.
const FIRST_REPORT_WITHIN: Duration = Duration::from_millis(50);
const REPORT_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_REPORT_WAIT: Duration = Duration::from_secs(1);
/// This is more probes than are ever unanswered at once.
const ROOM_FOR_PROBES: usize = 1024;

static IN_FLIGHT: Mutex<InFlight> = Mutex::new(InFlight::new());
static CHANGED: Condvar = Condvar::new();

pub(super) struct InFlight {
    /// The time at which each unanswered probe was sent.
    probes: VecDeque<Instant>,
    last_answer: Option<Answer>,
    /// The time of the latest input that no probe accounts for.
    last_report: Option<Instant>,
    /// This is true while a thread is reading the terminal.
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

/// Reads or changes the process's one [`InFlight`] record.
pub(super) fn with<T>(act: impl FnOnce(&mut InFlight) -> T) -> T {
    let result = act(&mut lock());
    CHANGED.notify_all();
    result
}

/// Waits until no more input is expected. Mouse reporting must have been turned off first.
pub(super) fn drain() {
    let began = Instant::now();
    let mut in_flight = lock();
    while let Some(wait) = in_flight.drained_at(began).checked_duration_since(Instant::now()) {
        in_flight = CHANGED.wait_timeout(in_flight, wait).unwrap_or_else(PoisonError::into_inner).0;
    }
    in_flight.forget_probes();
}

/// Returns how much longer the next answer may take, or `None` if none is expected any more.
pub(super) fn time_left_to_answer() -> Option<Duration> {
    lock().answer_due()?.checked_duration_since(Instant::now())
}

impl InFlight {
    const fn new() -> Self {
        Self { probes: VecDeque::new(), last_answer: None, last_report: None, is_connected: false }
    }

    pub fn connect(&mut self) {
        // With this space reserved, sending a probe allocates nothing, and so is safe when memory has run out.
        self.probes.reserve(ROOM_FOR_PROBES);
        self.is_connected = true;
    }

    pub fn disconnect(&mut self) {
        self.is_connected = false;
    }

    /// Returns false if nothing reads the terminal, or if it has ignored the first probe for too long.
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
            // This answer had been given up as lost, and other such answers may be close behind it.
            self.last_report = Some(now);
        }
    }

    pub fn mouse_reported(&mut self, now: Instant) {
        self.last_report = Some(now);
    }

    /// Forgets the unanswered probes, unless the terminal has never answered. Then they are the evidence that it is
    /// silent.
    pub fn forget_probes(&mut self) {
        if self.last_answer.is_some() {
            self.probes.clear();
        }
    }

    /// Returns the time at which the next answer counts as lost, or `None` if none is owed.
    pub fn answer_due(&self) -> Option<Instant> {
        let oldest = *self.probes.front()?;
        match self.last_answer {
            Some(answer) => Some(oldest.max(answer.came) + 2 * answer.round_trip + LONGEST_STALL),
            None => Some(oldest + FIRST_ANSWER_WITHIN),
        }
    }

    /// Returns the time at which a wait that started at `began` ends, unless more input comes.
    fn drained_at(&self, began: Instant) -> Instant {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns a connected terminal that has been sent one probe, and a function from milliseconds after that to an
    /// instant.
    fn probed() -> (InFlight, impl Fn(u64) -> Instant) {
        let start = Instant::now();
        let mut in_flight = InFlight::new();
        in_flight.connect();
        in_flight.asked(start);
        (in_flight, move |milliseconds| start + Duration::from_millis(milliseconds))
    }

    #[test]
    fn every_answer_is_waited_for_on_a_long_link() {
        let (mut in_flight, at) = probed();
        in_flight.asked(at(100));
        in_flight.asked(at(1000));
        for answer in [1800, 1900, 2800] {
            assert!(in_flight.drained_at(at(1000)) > at(answer));
            in_flight.answered(at(answer));
        }
        assert!(in_flight.drained_at(at(1000)) < at(2900));
    }

    #[test]
    fn a_silent_terminal_is_not_waited_for_but_its_mouse_is() {
        let (mut in_flight, at) = probed();
        assert!(!in_flight.is_worth_asking(at(5000)));
        assert!(in_flight.drained_at(at(5000)) < at(5100));
        in_flight.mouse_reported(at(5020));
        assert!(in_flight.drained_at(at(5000)) > at(5200));
        in_flight.mouse_reported(at(9000));
        assert_eq!(in_flight.drained_at(at(5000)), at(6000));
    }

    #[test]
    fn an_answer_that_was_lost_is_not_owed_for_ever() {
        let (mut in_flight, at) = probed();
        in_flight.answered(at(10));
        in_flight.asked(at(100));
        in_flight.asked(at(9000));
        in_flight.answered(at(9010));
        assert_eq!(in_flight.answer_due(), None);
    }

    #[test]
    fn nothing_is_waited_for_after_a_hang_up() {
        let (mut in_flight, at) = probed();
        in_flight.disconnect();
        assert_eq!(in_flight.drained_at(at(10)), at(10));
    }
}
