use std::time::{Duration, Instant};

use crate::terminal::in_flight::InFlight;

/// A connected terminal that has been sent a first probe, and the instant so many milliseconds after that.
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
