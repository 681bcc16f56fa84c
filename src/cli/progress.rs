//! Shows a slow command's progress on one line of stderr, if stderr is a terminal.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::limits::{stderr_is_terminal, write_to_stderr};
use crate::inspect::Inspection;
use crate::load::{Input, Progress, Request};
use crate::parallel::{NEVER_CANCELLED, thread_builder};
use crate::scene::Scene;

/// Work that ends sooner than this shows no progress at all.
const BETWEEN_UPDATES: Duration = Duration::from_millis(200);
/// The line is erased by writing this many spaces, which works on every terminal.
const WIDTH: usize = 36;

pub(super) fn inspect(scene: &Scene, request: &Request) -> Inspection {
    let inspection = showing_progress(request, |progress| {
        progress.begin("Checking");
        Inspection::of(scene, &NEVER_CANCELLED, &|fraction| progress.reach(fraction))
    });
    inspection.unwrap_or_default()
}

pub(super) fn showing_progress<T>(request: &Request, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    let is_piped = request.inputs.contains(&Input::Stdin);
    std::thread::scope(|scope| {
        let (_while_working, ended) = channel();
        // If no thread can be started, the work goes on without showing progress.
        if stderr_is_terminal()
            && let Ok(thread) = thread_builder("progress")
        {
            thread.spawn_scoped(scope, move || show(progress, is_piped, &ended)).ok();
        }
        work(progress)
    })
}

fn show(progress: &Progress, is_piped: bool, ended: &Receiver<()>) {
    let mut has_shown = false;
    while ended.recv_timeout(BETWEEN_UPDATES) == Err(RecvTimeoutError::Timeout) {
        // Whatever feeds a pipe may be asking for a password.
        if is_piped && progress.is_reading() {
            continue;
        }
        let phase = progress.phase();
        let percentage = phase.fraction.map(|fraction| format!(" {:.0}%", fraction * 100.0)).unwrap_or_default();
        let line = format!("{}...{percentage}", phase.name);
        write_to_stderr(format_args!("\r{line:WIDTH$}\r"));
        has_shown = true;
    }
    if has_shown {
        write_to_stderr(format_args!("\r{:WIDTH$}\r", ""));
    }
}
