//! Decides when the next frame may go, and how large it may be.
//!
//! Each frame ends with a *probe*, a question that the terminal answers once it has drawn all that came before. The
//! answers give the link's round trip and its rate, and bound the bytes in flight, so frames never queue up.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Bytes a second, until the link has been measured and for a terminal that never answers.
const ASSUMED_RATE: f64 = 250_000.0;
/// Frames take this fraction of the link, so that a queue drains.
const UTILISATION: f64 = 0.85;
/// A frame smaller than this measures the round trip; a larger one measures the rate.
const SMALL_FRAME: usize = 1000;
/// The weight that the rate's earlier samples keep when a new one comes.
const DECAY: f64 = 0.7;
/// A terminal that has ignored this many probes is sent no more.
const MOST_IGNORED_PROBES: usize = 8;
/// An answer this much overdue has been lost.
const LOST_AFTER: Duration = Duration::from_secs(3);

/// Limits set by hand, for a link that cannot be measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RateLimits {
    pub frames_per_second: f64,
    pub bytes_per_second: Option<f64>,
}

pub(super) struct Pacer {
    limits: RateLimits,
    unanswered: VecDeque<Probe>,
    round_trip: Option<Duration>,
    last_answer: Instant,
    throughput: Throughput,
    next_frame: Instant,
}

struct Probe {
    sent: Instant,
    /// How many went just before it.
    bytes: usize,
    /// Nothing else was on its way.
    was_alone: bool,
}

/// Decaying sums of the bytes carried and of the seconds that they took.
#[derive(Default)]
struct Throughput {
    bytes: f64,
    seconds: f64,
}

impl Throughput {
    fn add_sample(&mut self, bytes: f64, seconds: f64) {
        self.bytes = self.bytes * DECAY + bytes;
        self.seconds = self.seconds * DECAY + seconds;
    }

    /// None before the first sample.
    fn rate(&self) -> Option<f64> {
        if self.bytes > 0.0 { Some(self.bytes / self.seconds.max(1e-6)) } else { None }
    }
}

impl Pacer {
    pub fn new(limits: RateLimits, now: Instant) -> Self {
        Self {
            limits,
            unanswered: VecDeque::new(),
            round_trip: None,
            last_answer: now,
            throughput: Throughput::default(),
            next_frame: now,
        }
    }

    /// Bytes a second.
    pub fn rate(&self) -> f64 {
        match (self.throughput.rate(), self.limits.bytes_per_second) {
            (Some(measured), Some(cap)) => measured.min(cap),
            (Some(rate), None) | (None, Some(rate)) => rate,
            (None, None) => ASSUMED_RATE,
        }
    }

    /// A slower link gets both fewer frames and smaller ones: 30 a second at 10 Mbit/s, 14 at 2, and 6 at 0.5.
    fn seconds_per_frame(&self) -> f64 {
        let for_this_link = 0.07 * (250_000.0 / self.rate()).powf(0.6);
        for_this_link.clamp(1.0 / 30.0, 0.3).max(self.limits.frames_per_second.recip())
    }

    /// How many bytes the next frame may take.
    pub fn budget(&self) -> usize {
        (self.rate() * self.seconds_per_frame() * UTILISATION) as usize
    }

    /// When the next frame may go, unless an answer comes sooner.
    pub fn ready_at(&self) -> Instant {
        let Some(round_trip) = self.round_trip else { return self.next_frame };
        let Some(silent_since) = self.silent_since() else { return self.next_frame };
        // The link holds its bandwidth-delay product, and one frame more keeps it busy.
        let most_in_flight = self.rate() * (round_trip.as_secs_f64() + self.seconds_per_frame());
        let in_flight = self.bytes_in_flight();
        if in_flight as f64 > most_in_flight {
            silent_since + round_trip + self.time_for(in_flight) + LOST_AFTER
        } else {
            self.next_frame
        }
    }

    pub fn wants_probe(&self) -> bool {
        self.has_ever_answered() || self.unanswered.len() < MOST_IGNORED_PROBES
    }

    /// Notes a write, which ended with a probe if [`Self::wants_probe`] said so.
    pub fn sent(&mut self, bytes: usize, now: Instant) {
        let is_overdue = self.silent_since().is_some_and(|since| now > since + LOST_AFTER);
        if is_overdue && self.has_ever_answered() {
            self.forget_probes();
        }
        if self.wants_probe() {
            self.unanswered.push_back(Probe { sent: now, bytes, was_alone: self.unanswered.is_empty() });
        }
        let link_gap = self.time_for(bytes).div_f64(UTILISATION);
        let frame_gap = if bytes == 0 { 0.0 } else { self.limits.frames_per_second.recip() };
        self.next_frame = now + link_gap.max(Duration::from_secs_f64(frame_gap));
    }

    pub fn answered(&mut self, now: Instant) {
        let Some(probe) = self.unanswered.pop_front() else { return };
        let round_trip = self.estimate_round_trip(&probe, now);
        if probe.bytes >= SMALL_FRAME {
            self.sample_rate(&probe, round_trip, now);
        }
        self.round_trip = Some(round_trip);
        self.last_answer = now;
    }

    /// The estimate falls at once. It rises slowly, and only for a probe that nothing can have held up.
    fn estimate_round_trip(&self, probe: &Probe, now: Instant) -> Duration {
        let elapsed = now - probe.sent;
        match self.round_trip {
            None => elapsed,
            Some(known) if probe.was_alone && probe.bytes < SMALL_FRAME => elapsed.min((known * 3 + elapsed) / 4),
            Some(known) => elapsed.min(known),
        }
    }

    fn sample_rate(&mut self, probe: &Probe, round_trip: Duration, now: Instant) {
        // The link began on these bytes when they came or when it had finished the last ones, whichever was later.
        let began = (probe.sent + round_trip).max(self.last_answer);
        let seconds = now.saturating_duration_since(began).as_secs_f64();
        // One answer can come early by chance, so no sample counts as more than eight times the known rate.
        let highest_rate = (8.0 * self.rate()).min(1e9);
        let bytes = probe.bytes as f64;
        self.throughput.add_sample(bytes, seconds.max(bytes / highest_rate));
    }

    pub fn forget_probes(&mut self) {
        self.unanswered.clear();
    }

    fn has_ever_answered(&self) -> bool {
        self.round_trip.is_some()
    }

    /// When a probe last went or an answer last came. None if no answer is owed.
    fn silent_since(&self) -> Option<Instant> {
        let newest = self.unanswered.back()?;
        Some(newest.sent.max(self.last_answer))
    }

    fn bytes_in_flight(&self) -> usize {
        self.unanswered.iter().map(|probe| probe.bytes).sum()
    }

    fn time_for(&self, bytes: usize) -> Duration {
        Duration::from_secs_f64(bytes as f64 / self.rate())
    }
}
