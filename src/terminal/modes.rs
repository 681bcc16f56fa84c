//! Taking the terminal over and giving it back. Any thread may give it back, and after that nothing more is drawn.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crossterm::cursor::{Hide, Show};
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
};

use super::platform;

/// Whether the terminal is ours. Whoever writes to it holds this.
static IS_TAKEN: Mutex<bool> = Mutex::new(false);

fn lock() -> MutexGuard<'static, bool> {
    IS_TAKEN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn take() -> io::Result<()> {
    static HOOK: Once = Once::new();
    HOOK.call_once(restore_on_panic);
    let mut is_taken = lock();
    // After an outside stop the shell has reset the line discipline, which crossterm believes to be raw still.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    let mut bytes = Vec::new();
    if !*is_taken {
        *is_taken = true;
        queue!(bytes, EnterAlternateScreen)?;
    }
    queue!(bytes, Hide, DisableLineWrap)?;
    platform::capture_mouse(&mut bytes)?;
    write_whole(&bytes)
}

/// Errors are ignored: the terminal may be gone, and there is nobody left to tell.
pub(super) fn give_back() {
    let mut is_taken = lock();
    if !*is_taken {
        return;
    }
    *is_taken = false;
    let mut bytes = Vec::new();
    platform::release_mouse(&mut bytes).ok();
    queue!(bytes, EndSynchronizedUpdate, SetAttribute(Attribute::Reset)).ok();
    queue!(bytes, EnableLineWrap, Show, LeaveAlternateScreen).ok();
    write_whole(&bytes).ok();
    terminal::disable_raw_mode().ok();
}

pub(super) fn send(bytes: &[u8]) -> io::Result<()> {
    let is_taken = lock();
    if *is_taken { write_whole(bytes) } else { Ok(()) }
}

fn write_whole(bytes: &[u8]) -> io::Result<()> {
    let mut out = platform::output()?;
    out.write_all(bytes)?;
    out.flush()
}

/// A panic on any thread ends the program, with its message on the user's own screen.
fn restore_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        report(panic);
        std::process::exit(101);
    }));
}
