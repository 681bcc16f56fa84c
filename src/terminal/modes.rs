//! Taking the terminal over and giving it back. Any thread may give it back, and after that nothing more is drawn.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Instant;

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{execute, queue};

use super::in_flight::{self, InFlight, PROBE};
use super::platform;

/// Whoever writes to the terminal holds this. Nothing is allocated meanwhile, nor to give the terminal back, since a
/// thread that has run out of memory must be able to do that.
static TERMINAL: Mutex<Tenancy> = Mutex::new(Tenancy { is_taken: false, leaving: Vec::new() });

struct Tenancy {
    is_taken: bool,
    /// What undoes all that has been sent.
    leaving: Vec<u8>,
}

/// Bytes for the terminal.
pub(super) struct Message<'a> {
    pub bytes: &'a [u8],
    pub ends_with_probe: bool,
    /// What must be sent on leaving, once these bytes are out: it removes the images, and the modes that come with them.
    pub clean_up: &'a [u8],
}

fn lock() -> MutexGuard<'static, Tenancy> {
    TERMINAL.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn take() -> io::Result<()> {
    static HOOK: Once = Once::new();
    HOOK.call_once(restore_on_panic);
    let mut bytes = Vec::new();
    queue!(bytes, EnterAlternateScreen, Hide, DisableLineWrap)?;
    platform::enable_reports(&mut bytes)?;
    let leaving = leaving(&[])?;

    let mut tenancy = lock();
    platform::allow_background_output();
    // After SIGSTOP the shell has reset the line discipline, which crossterm believes to be raw still.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    if tenancy.is_taken {
        // Meanwhile another program may have left the alternate screen, and the shell has read our answers.
        execute!(platform::output()?, LeaveAlternateScreen)?;
        in_flight::with(InFlight::forget_probes);
    } else {
        *tenancy = Tenancy { is_taken: true, leaving };
    }
    write_whole(&bytes)
}

/// Does nothing unless the terminal is ours. Errors are ignored: it may be gone, and there is nobody left to tell.
pub(super) fn give_back() {
    restore(&mut lock());
}

/// For a process that is about to exit. Any thread that would take the terminal again waits for ever.
pub(crate) fn give_back_for_good() {
    let mut tenancy = lock();
    restore(&mut tenancy);
    std::mem::forget(tenancy);
}

fn restore(tenancy: &mut Tenancy) {
    if !tenancy.is_taken {
        return;
    }
    tenancy.is_taken = false;
    platform::allow_background_output();
    if write_whole(&tenancy.leaving).is_ok() && platform::is_in_foreground() {
        drain_input();
    }
    // A shell that has taken the terminal back may have set modes of its own.
    if platform::is_in_foreground() || platform::is_still_raw() {
        terminal::disable_raw_mode().ok();
    }
}

fn leaving(clean_up: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = clean_up.to_vec();
    platform::disable_reports(&mut bytes)?;
    queue!(bytes, EndSynchronizedUpdate, SetAttribute(Attribute::Reset))?;
    // GNU screen and mosh have no alternate screen, and would leave the prompt in the picture.
    queue!(bytes, MoveTo(0, 0), Clear(ClearType::FromCursorDown))?;
    queue!(bytes, EnableLineWrap, Show, LeaveAlternateScreen)?;
    Ok(bytes)
}

/// The answer to one more probe comes after the last mouse report.
fn drain_input() {
    if in_flight::with(|in_flight| in_flight.is_worth_asking(Instant::now())) {
        in_flight::with(|in_flight| in_flight.asked(Instant::now()));
        write_whole(PROBE).ok();
    }
    in_flight::drain();
}

/// Sends nothing while the terminal is the shell's.
pub(super) fn send(message: Message) -> io::Result<()> {
    let bytes = [message.bytes, if message.ends_with_probe { PROBE } else { &[] }].concat();
    let leaving = leaving(message.clean_up)?;

    let mut tenancy = lock();
    if !tenancy.is_taken || !platform::is_in_foreground() {
        return Ok(());
    }
    tenancy.leaving = leaving;
    if message.ends_with_probe {
        in_flight::with(|in_flight| in_flight.asked(Instant::now()));
    }
    write_whole(&bytes)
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
