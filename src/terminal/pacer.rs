//! Flow control: decides when the next frame may be sent, and how large it may be.
//!
//! Each frame ends with a *probe*, a query that the terminal answers once it has drawn all earlier output. The answers
//! give the link's round-trip time and bandwidth, and bound the bytes in flight, much as in TCP's BBR. So frames never
//! queue up in a buffer (bufferbloat).

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The rate in bytes a second that is assumed until the link has been measured, and for a terminal that never answers.
const ASSUMED_RATE: f64 = 250_000.0;
/// Frames use only this fraction of the link, so that any queue drains.
const UTILISATION: f64 = 0.85;
/// A frame smaller than this measures the round trip; a larger one measures the rate.
const SMALL_FRAME: usize = 1000;
/// The weight that the rate's earlier samples keep when a new one comes.
const DECAY: f64 = 0.7;
/// A terminal that has ignored this many probes is sent no more.
const MOST_IGNORED_PROBES: usize = 8;
/// An answer this much overdue has been lost.
const LOST_AFTER: Duration = Duration::from_secs(3);

/// Limits that the user sets, for a link that cannot be measured.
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
    /// The number of bytes that were sent just before this probe.
    bytes: usize,
    /// This is true if no other probe was unanswered when this one was sent.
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

    /// Returns the rate in bytes a second, or `None` before the first sample.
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

    /// Returns the rate at which to send, in bytes a second.
    pub fn rate(&self) -> f64 {
        match (self.throughput.rate(), self.limits.bytes_per_second) {
            (Some(measured), Some(cap)) => measured.min(cap),
            (Some(rate), None) | (None, Some(rate)) => rate,
            (None, None) => ASSUMED_RATE,
        }
    }

    /// Returns the time between frames. A slower link gets both fewer frames and smaller ones: 30 a second at 10
    /// Mbit/s, 14 at 2, and 6 at 0.5.
    fn seconds_per_frame(&self) -> f64 {
        let for_this_link = 0.07 * (250_000.0 / self.rate()).powf(0.6);
        for_this_link.clamp(1.0 / 30.0, 0.3).max(self.limits.frames_per_second.recip())
    }

    /// Returns the number of bytes that the next frame may take.
    pub fn budget(&self) -> usize {
        (self.rate() * self.seconds_per_frame() * UTILISATION) as usize
    }

    /// Returns when the next frame may be sent. An answer may bring that time forward.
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

    /// Records a write, which ended with a probe if [`Self::wants_probe`] was true.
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

    /// Updates the round-trip time. The estimate falls at once, but rises slowly, and only for a probe that no other
    /// output can have delayed.
    fn estimate_round_trip(&self, probe: &Probe, now: Instant) -> Duration {
        let elapsed = now - probe.sent;
        match self.round_trip {
            None => elapsed,
            Some(known) if probe.was_alone && probe.bytes < SMALL_FRAME => elapsed.min((known * 3 + elapsed) / 4),
            Some(known) => elapsed.min(known),
        }
    }

    fn sample_rate(&mut self, probe: &Probe, round_trip: Duration, now: Instant) {
        // The link began to carry these bytes when they were sent or when it had finished the previous ones, whichever
        // was later.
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

    /// Returns the time of the latest probe or answer, or `None` if no answer is owed.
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

#[cfg(test)]
mod tests {
    use super::*;

    const UNLIMITED: RateLimits = RateLimits { frames_per_second: 60.0, bytes_per_second: None };
    /// One megabit, in bytes.
    const MEGABIT: f64 = 125_000.0;

    #[derive(Clone, Copy, PartialEq)]
    enum FarEnd {
        Answers,
        IsSilent,
    }

    /// Sends frames as fast and as large as the pacer allows, for ten simulated seconds. Returns how long each took to
    /// arrive. All times are in seconds.
    fn delays_over(rate_at: impl Fn(f64) -> f64, round_trip: f64, limits: RateLimits, far_end: FarEnd) -> Vec<f64> {
        let start = Instant::now();
        let mut pacer = Pacer::new(limits, start);
        // A session begins with a probe alone.
        pacer.sent(0, start);
        let mut answer_times = VecDeque::from([round_trip]);
        let mut link_free_at: f64 = 0.0;
        let mut delays = Vec::new();
        for millisecond in 0..10_000 {
            let now = f64::from(millisecond) / 1000.0;
            let instant = start + Duration::from_secs_f64(now);
            while far_end == FarEnd::Answers && answer_times.front().is_some_and(|&time| time <= now) {
                answer_times.pop_front();
                pacer.answered(instant);
            }
            if pacer.ready_at() <= instant {
                let bytes = pacer.budget();
                link_free_at = link_free_at.max(now) + bytes as f64 / rate_at(now);
                if pacer.wants_probe() {
                    answer_times.push_back(link_free_at + round_trip);
                }
                delays.push(link_free_at + round_trip / 2.0 - now);
                pacer.sent(bytes, instant);
            }
        }
        delays
    }

    #[test]
    fn frames_keep_coming_and_never_queue_on_any_link() {
        for (megabits, round_trip, fewest_frames, most_delay) in
            [(10.0, 0.04, 250, 0.08), (2.0, 0.1, 120, 0.15), (0.5, 0.2, 50, 0.32), (20.0, 0.6, 200, 0.4)]
        {
            let delays = delays_over(|_| megabits * MEGABIT, round_trip, UNLIMITED, FarEnd::Answers);
            let settled = &delays[delays.len() / 4..];
            let worst = settled.iter().copied().fold(0.0, f64::max);
            assert!(delays.len() >= fewest_frames, "{megabits} Mbit/s: {} frames", delays.len());
            assert!(worst <= most_delay, "{megabits} Mbit/s: {worst} s");
        }
    }

    #[test]
    fn the_pacer_follows_a_link_that_slows_down() {
        let rate_at = |now| if now < 3.0 { 10.0 * MEGABIT } else { MEGABIT };
        let delays = delays_over(rate_at, 0.05, UNLIMITED, FarEnd::Answers);
        assert!(delays.iter().rev().take(20).all(|&delay| delay < 0.2), "{delays:?}");
    }

    #[test]
    fn caps_hold_on_a_terminal_that_never_answers() {
        let limits = RateLimits { frames_per_second: 2.0, bytes_per_second: Some(50_000.0) };
        let delays = delays_over(|_| 50_000.0, 0.05, limits, FarEnd::IsSilent);
        assert!((19..=21).contains(&delays.len()), "{delays:?}");
        assert!(delays.iter().all(|&delay| delay < 0.5), "{delays:?}");
    }
}
