//! How far a load has come, for another thread to show.

use std::sync::{Mutex, PoisonError};

#[derive(Debug, Default)]
pub(crate) struct Progress(Mutex<Phase>);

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
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Phase { doing, share: None };
    }

    /// Cheap enough to call for each record: it looks at the share only now and then.
    #[inline]
    pub fn step(&self, record: usize, share: impl FnOnce() -> f64) {
        if record.is_multiple_of(1 << 14) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).share = Some(share().clamp(0.0, 1.0));
        }
    }

    pub fn is_reading(&self) -> bool {
        ["", Self::READING].contains(&self.phase().doing)
    }

    pub fn phase(&self) -> Phase {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
