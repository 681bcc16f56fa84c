//! How far a load or a check has come, for another thread to show.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::error::Fault;

#[derive(Debug, Default)]
pub(crate) struct Progress {
    phase: Mutex<Phase>,
    is_abandoned: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Phase {
    pub name: &'static str,
    /// From 0 to 1, where the end is known.
    pub fraction: Option<f64>,
}

/// For the thread that loads.
impl Progress {
    /// The first phase, which lasts until the last byte has arrived.
    pub const READING: &str = "Reading";

    pub fn begin(&self, name: &'static str) {
        *self.lock() = Phase { name, fraction: None };
    }

    /// Cheap enough to call for each record: it works out the fraction done only now and then.
    #[inline]
    pub fn report(&self, record: usize, fraction_done: impl FnOnce() -> f64) {
        const RECORDS_BETWEEN_REPORTS: usize = 1 << 14;
        if record.is_multiple_of(RECORDS_BETWEEN_REPORTS) {
            self.reach(fraction_done());
        }
    }

    pub fn reach(&self, fraction: f64) {
        self.lock().fraction = Some(fraction.clamp(0.0, 1.0));
    }

    pub(super) fn check_wanted(&self) -> Result<(), Fault> {
        if self.is_abandoned.load(Ordering::Relaxed) {
            return Err(Fault::Unreadable("it is no longer wanted"));
        }
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// For the thread that waits.
impl Progress {
    pub fn phase(&self) -> Phase {
        *self.lock()
    }

    pub fn is_reading(&self) -> bool {
        let name = self.phase().name;
        name.is_empty() || name == Self::READING
    }

    /// Makes the load fail when its present phase ends.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }
}
