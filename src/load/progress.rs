//! How far a load or a check has come, for another thread to show.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::error::Fault;
use crate::parallel::CancelToken;

/// How far a load has come. One thread loads, and any other may look, or cancel.
///
/// ```
/// use std::{thread, time::Duration};
///
/// let progress = hither::Progress::new();
/// let model = thread::scope(|scope| {
///     let loading = scope.spawn(|| hither::Model::open_with_progress("models/showcase.obj", &progress));
///     while !loading.is_finished() {
///         println!("{}", progress.phase().name);
///         thread::sleep(Duration::from_millis(50));
///     }
///     loading.join().expect("loading does not panic")
/// })?;
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Debug)]
pub struct Progress {
    phase: Mutex<Phase>,
    cancel: CancelToken,
}

/// What a load is doing.
///
/// ```
/// let phase = hither::Progress::new().phase();
/// let percentage = phase.fraction.map(|fraction| format!(" {:.0}%", 100.0 * fraction));
/// println!("{}...{}", phase.name, percentage.unwrap_or_default());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Phase {
    /// The phase's name, such as `Reading` or `Parsing`. It is for people to read, and may change.
    pub name: &'static str,
    /// How much of this phase is done, from 0 to 1, where the end is known.
    pub fraction: Option<f64>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { phase: Mutex::new(Phase { name: Self::READING, fraction: None }), cancel: CancelToken::default() }
    }
}

impl Progress {
    /// Makes the progress of a load that has yet to begin.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns what the load is doing now.
    pub fn phase(&self) -> Phase {
        *self.lock()
    }

    /// Makes the load fail when its current phase ends. A load that has already parsed its file may still succeed. A
    /// `Progress` stays cancelled, so the next load needs a new one.
    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    /// The first phase. For a stream it lasts until the last byte has arrived.
    pub(super) const READING: &str = "Reading";

    pub(crate) fn is_reading(&self) -> bool {
        self.phase().name == Self::READING
    }

    pub(crate) fn begin(&self, name: &'static str) {
        *self.lock() = Phase { name, fraction: None };
    }

    /// Reports the fraction done. It is cheap enough to call for each record, because it calls `fraction_done` only now
    /// and then.
    #[inline]
    pub(super) fn report(&self, record: usize, fraction_done: impl FnOnce() -> f64) {
        const RECORDS_BETWEEN_REPORTS: usize = 1 << 14;
        if record.is_multiple_of(RECORDS_BETWEEN_REPORTS) {
            self.reach(fraction_done());
        }
    }

    pub(crate) fn reach(&self, fraction: f64) {
        self.lock().fraction = Some(fraction.clamp(0.0, 1.0));
    }

    pub(crate) fn check_wanted(&self) -> Result<(), Fault> {
        if self.cancel.is_cancelled() { Err(Fault::Cancelled) } else { Ok(()) }
    }

    fn lock(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
