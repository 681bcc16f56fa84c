//! How far a load has come, for another thread to show.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::error::Fault;

#[derive(Debug, Default)]
pub(crate) struct Progress {
    phase: Mutex<Phase>,
    is_abandoned: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Phase {
    pub doing: &'static str,
    /// From 0 to 1, where the end is known.
    pub share: Option<f64>,
}

impl Progress {
    /// The first phase, which lasts until the last byte has arrived.
    pub const READING: &str = "Reading";

    pub fn begin(&self, doing: &'static str) {
        *self.phase.lock().unwrap_or_else(PoisonError::into_inner) = Phase { doing, share: None };
    }

    /// Cheap enough to call for each record: it looks at the share only now and then.
    #[inline]
    pub fn step(&self, record: usize, share: impl FnOnce() -> f64) {
        if record.is_multiple_of(1 << 14) {
            self.phase.lock().unwrap_or_else(PoisonError::into_inner).share = Some(share().clamp(0.0, 1.0));
        }
    }

    /// Makes the load fail when its present phase ends.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }

    pub(super) fn check_wanted(&self) -> Result<(), Fault> {
        if self.is_abandoned.load(Ordering::Relaxed) {
            Err(Fault::Unreadable("it is no longer wanted"))
        } else {
            Ok(())
        }
    }

    pub fn is_reading(&self) -> bool {
        ["", Self::READING].contains(&self.phase().doing)
    }

    pub fn phase(&self) -> Phase {
        *self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
