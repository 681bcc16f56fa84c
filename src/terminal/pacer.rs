//! Decides when the next frame may go, and how large it may be.
//!
//! Each frame ends with a *probe*, a question that the terminal answers once it has drawn all that came before. The
//! answers give the link's round trip and its rate, and bound the bytes in flight, so frames never queue up.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Bytes a second, until the link has been measured and for a terminal that never answers.
const ASSUMED_RATE: f64 = 250_000.0;
/// Frames take this share of the link, so that a queue drains.
const LOAD: f64 = 0.85;
/// A frame smaller than this measures the round trip; a larger one measures the rate.
const SMALL_FRAME: usize = 1000;
/// The weight that the rate's earlier samples keep when a new one comes.
const MEMORY: f64 = 0.7;
/// A terminal that has ignored this many probes is sent no more.
const PATIENCE: usize = 8;
/// An answer this much overdue has been lost.
const LOST_AFTER: Duration = Duration::from_secs(3);
/// How long after the first probe a terminal that has never answered may still do so.
const FIRST_ANSWER_WITHIN: Duration = Duration::from_millis(700);

/// Limits set by hand, for a link that cannot be measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Caps {
    pub frames_a_second: f64,
    pub bytes_a_second: Option<f64>,
}

pub(super) struct Pacer {
    caps: Caps,
    unanswered: VecDeque<Probe>,
    round_trip: Option<Duration>,
    last_answer: Instant,
    /// Fading sums of the bytes carried and of the seconds that they took.
    carried: f64,
    took: f64,
    next_frame: Instant,
}

struct Probe {
    sent: Instant,
    /// How many went just before it.
    bytes: usize,
    /// Nothing else was on its way.
    was_alone: bool,
}

impl Pacer {
    pub fn new(caps: Caps, now: Instant) -> Self {
        Self {
            caps,
            unanswered: VecDeque::new(),
            round_trip: None,
            last_answer: now,
            carried: 0.0,
            took: 0.0,
            next_frame: now,
        }
    }

    /// Bytes a second.
    pub fn rate(&self) -> f64 {
        let measured = (self.carried > 0.0).then(|| self.carried / self.took.max(1e-6));
        match (measured, self.caps.bytes_a_second) {
            (Some(measured), Some(cap)) => measured.min(cap),
            (measured, cap) => measured.or(cap).unwrap_or(ASSUMED_RATE),
        }
    }

    /// A slower link gets both fewer frames and smaller ones: 30 a second at 10 Mbit/s, 14 at 2, and 6 at 0.5.
    fn seconds_a_frame(&self) -> f64 {
        (0.07 * (250_000.0 / self.rate()).powf(0.6)).clamp(1.0 / 30.0, 0.3).max(self.caps.frames_a_second.recip())
    }

    pub fn budget(&self) -> usize {
        (self.rate() * self.seconds_a_frame() * LOAD) as usize
    }

    /// When the next frame may go, unless an answer comes sooner.
    pub fn ready_at(&self) -> Instant {
        let in_flight: usize = self.unanswered.iter().map(|probe| probe.bytes).sum();
        match (self.round_trip, self.unanswered.back()) {
            (Some(round_trip), Some(newest))
                if in_flight as f64 > self.rate() * (round_trip.as_secs_f64() + self.seconds_a_frame()) =>
            {
                newest.sent.max(self.last_answer) + round_trip + self.time_for(in_flight) + LOST_AFTER
            }
            _ => self.next_frame,
        }
    }

    pub fn wants_probe(&self) -> bool {
        self.round_trip.is_some() || self.unanswered.len() < PATIENCE
    }

    /// Notes a write, which ended with a probe if [`Self::wants_probe`] said so.
    pub fn sent(&mut self, bytes: usize, now: Instant) {
        if self.round_trip.is_some()
            && self.unanswered.back().is_some_and(|newest| now > newest.sent.max(self.last_answer) + LOST_AFTER)
        {
            self.unanswered.clear();
        }
        if self.wants_probe() {
            self.unanswered.push_back(Probe { sent: now, bytes, was_alone: self.unanswered.is_empty() });
        }
        let least_gap = if bytes == 0 { 0.0 } else { self.caps.frames_a_second.recip() };
        self.next_frame = now + self.time_for(bytes).div_f64(LOAD).max(Duration::from_secs_f64(least_gap));
    }

    pub fn answered(&mut self, now: Instant) {
        let Some(probe) = self.unanswered.pop_front() else { return };
        let elapsed = now - probe.sent;
        let round_trip = match self.round_trip {
            Some(known) if probe.was_alone && probe.bytes < SMALL_FRAME => elapsed.min((known * 3 + elapsed) / 4),
            known => known.map_or(elapsed, |known| known.min(elapsed)),
        };
        if probe.bytes >= SMALL_FRAME {
            // The link began on these bytes when they came or when it had finished the last ones, whichever was later.
            let busy = now.saturating_duration_since((probe.sent + round_trip).max(self.last_answer));
            // One answer can come early by chance, so no sample counts as more than eight times the known rate.
            let least_busy = probe.bytes as f64 / (8.0 * self.rate()).min(1e9);
            self.took = self.took * MEMORY + busy.as_secs_f64().max(least_busy);
            self.carried = self.carried * MEMORY + probe.bytes as f64;
        }
        (self.round_trip, self.last_answer) = (Some(round_trip), now);
    }

    /// How long to wait for the answers that are still owed, lest they reach the shell. None if none are.
    pub fn answers_due_by(&self) -> Option<Instant> {
        let in_flight = self.unanswered.iter().map(|probe| probe.bytes).sum();
        let (oldest, newest) = self.unanswered.front().zip(self.unanswered.back())?;
        Some(match self.round_trip {
            Some(round_trip) => {
                newest.sent.max(self.last_answer) + 2 * (round_trip + self.time_for(in_flight)) + Duration::from_secs(1)
            }
            None => oldest.sent + FIRST_ANSWER_WITHIN,
        })
    }

    pub fn forget_probes(&mut self) {
        self.unanswered.clear();
    }

    fn time_for(&self, bytes: usize) -> Duration {
        Duration::from_secs_f64(bytes as f64 / self.rate())
    }
}
