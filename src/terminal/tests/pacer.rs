use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::terminal::pacer::{Pacer, RateLimits};

const UNLIMITED: RateLimits = RateLimits { frames_per_second: 60.0, bytes_per_second: None };
/// In bytes.
const MEGABIT: f64 = 125_000.0;

#[derive(Clone, Copy, PartialEq)]
enum FarEnd {
    Answers,
    IsSilent,
}

/// Sends frames as fast and as large as the pacer allows, for ten seconds of a made-up clock. Returns how long each
/// took to arrive. All times are in seconds.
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
