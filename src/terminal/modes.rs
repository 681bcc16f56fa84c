//! Taking the terminal over and giving it back. Any thread may give it back, and after that nothing more is drawn.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Instant;

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};

use super::in_flight::{self, InFlight, PROBE};
use super::platform;

/// Whether the terminal is ours. Whoever writes to it holds this.
static IS_TAKEN: Mutex<bool> = Mutex::new(false);

/// What undoes more than [`take`] has done: images, and the modes that come with them.
static CLEAN_UP: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn lock() -> MutexGuard<'static, bool> {
    IS_TAKEN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn take() -> io::Result<()> {
    static HOOK: Once = Once::new();
    HOOK.call_once(restore_on_panic);
    let mut is_taken = lock();
    platform::allow_background_output();
    // After SIGSTOP the shell has reset the line discipline, which crossterm believes to be raw still.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    let mut bytes = Vec::new();
    if *is_taken {
        // Meanwhile another program may have left the alternate screen, and the shell has read our answers.
        queue!(bytes, LeaveAlternateScreen)?;
        in_flight::with(InFlight::forget_probes);
    }
    *is_taken = true;
    queue!(bytes, EnterAlternateScreen, Hide, DisableLineWrap)?;
    platform::enable_reports(&mut bytes)?;
    write_whole(&bytes)
}

/// Errors are ignored: the terminal may be gone, and there is nobody left to tell.
pub(super) fn give_back() {
    let mut is_taken = lock();
    if !*is_taken {
        return;
    }
    *is_taken = false;
    platform::allow_background_output();
    if write_whole(&leaving()).is_ok() && platform::is_in_foreground() {
        drain_input();
    }
    // A shell that has taken the terminal back may have set modes of its own.
    if platform::is_in_foreground() || platform::is_still_raw() {
        terminal::disable_raw_mode().ok();
    }
}

/// Sets what is sent first whenever the terminal is given back.
pub(super) fn set_clean_up(bytes: Vec<u8>) {
    *CLEAN_UP.lock().unwrap_or_else(PoisonError::into_inner) = bytes;
}

fn leaving() -> Vec<u8> {
    let mut bytes = CLEAN_UP.lock().unwrap_or_else(PoisonError::into_inner).clone();
    platform::disable_reports(&mut bytes).ok();
    queue!(bytes, EndSynchronizedUpdate, SetAttribute(Attribute::Reset)).ok();
    // GNU screen and mosh have no alternate screen, and would leave the prompt in the picture.
    queue!(bytes, MoveTo(0, 0), Clear(ClearType::FromCursorDown)).ok();
    queue!(bytes, EnableLineWrap, Show, LeaveAlternateScreen).ok();
    bytes
}

/// The answer to one more probe comes after the last mouse report.
fn drain_input() {
    if in_flight::with(|in_flight| in_flight.is_worth_asking(Instant::now())) {
        write_and_probe(&[]).ok();
    }
    in_flight::drain();
}

/// Sends nothing while the terminal is the shell's.
pub(super) fn send(bytes: &[u8]) -> io::Result<()> {
    let is_taken = lock();
    if *is_taken && platform::is_in_foreground() { write_whole(bytes) } else { Ok(()) }
}

/// As [`send`], with a probe at the end.
pub(super) fn send_and_probe(bytes: &[u8]) -> io::Result<()> {
    let is_taken = lock();
    if *is_taken && platform::is_in_foreground() { write_and_probe(bytes) } else { Ok(()) }
}

fn write_and_probe(bytes: &[u8]) -> io::Result<()> {
    in_flight::with(|in_flight| in_flight.asked(Instant::now()));
    write_whole(&[bytes, PROBE].concat())
}

fn write_whole(bytes: &[u8]) -> io::Result<()> {
    let mut out = platform::output()?;
    out.write_all(bytes)?;
    out.flush()
}

/// So that the message of a panic, on any thread, is on the user's own screen.
fn restore_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        report(panic);
    }));
}
