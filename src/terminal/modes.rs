//! Takes the terminal over (raw mode, the alternate screen, mouse reports) and restores it. Any thread may restore it,
//! and nothing is drawn after that.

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

/// Every write to the terminal holds this lock. Nothing is allocated under it, or in restoring the terminal, because a
/// thread that has run out of memory must still be able to restore it.
static TERMINAL: Mutex<Ownership> = Mutex::new(Ownership { is_taken: false, undo: Vec::new() });

struct Ownership {
    is_taken: bool,
    /// The bytes that undo everything sent so far.
    undo: Vec<u8>,
}

/// Bytes for the terminal.
pub(super) struct Message<'a> {
    pub bytes: &'a [u8],
    pub ends_with_probe: bool,
    /// The bytes to send on leaving, once this message is out. They remove the images, and turn off the modes that come
    /// with them.
    pub clean_up: &'a [u8],
}

fn lock() -> MutexGuard<'static, Ownership> {
    TERMINAL.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn take() -> io::Result<()> {
    static HOOK: Once = Once::new();
    HOOK.call_once(restore_on_panic);
    let mut bytes = Vec::new();
    queue!(bytes, EnterAlternateScreen, Hide, DisableLineWrap)?;
    platform::enable_reports(&mut bytes)?;
    let undo = undo_sequence(&[])?;

    let mut ownership = lock();
    platform::allow_background_output();
    // After SIGSTOP the shell has reset the line discipline, though crossterm believes that it is still raw.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    if ownership.is_taken {
        // While hither was stopped, another program may have left the alternate screen, and the shell has read the
        // answers to our probes.
        execute!(platform::output()?, LeaveAlternateScreen)?;
        in_flight::with(InFlight::forget_probes);
    } else {
        *ownership = Ownership { is_taken: true, undo };
    }
    write_whole(&bytes)
}

/// Restores the terminal, if hither has it. Errors are ignored, because the terminal may be gone, and there is nowhere
/// to report them.
pub(super) fn give_back() {
    restore(&mut lock());
}

/// Restores the terminal for a process that is about to exit. Any thread that tries to use it again blocks for ever.
pub(crate) fn give_back_for_good() {
    let mut ownership = lock();
    restore(&mut ownership);
    std::mem::forget(ownership);
}

fn restore(ownership: &mut Ownership) {
    if !ownership.is_taken {
        return;
    }
    ownership.is_taken = false;
    platform::allow_background_output();
    if write_whole(&ownership.undo).is_ok() && platform::is_in_foreground() {
        drain_input();
    }
    // A shell that has taken the terminal back may have set modes of its own.
    if platform::is_in_foreground() || platform::is_still_raw() {
        terminal::disable_raw_mode().ok();
    }
}

fn undo_sequence(clean_up: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = clean_up.to_vec();
    platform::disable_reports(&mut bytes)?;
    queue!(bytes, EndSynchronizedUpdate, SetAttribute(Attribute::Reset))?;
    // GNU screen and mosh have no alternate screen, and would leave the prompt in the picture.
    queue!(bytes, MoveTo(0, 0), Clear(ClearType::FromCursorDown))?;
    queue!(bytes, EnableLineWrap, Show, LeaveAlternateScreen)?;
    Ok(bytes)
}

/// Waits for the input that is on its way. It sends one more probe, whose answer comes after the last mouse report.
fn drain_input() {
    if in_flight::with(|in_flight| in_flight.is_worth_asking(Instant::now())) {
        in_flight::with(|in_flight| in_flight.asked(Instant::now()));
        write_whole(PROBE).ok();
    }
    in_flight::drain();
}

/// Writes a message to the terminal, or drops it while the shell has the terminal.
pub(super) fn send(message: Message) -> io::Result<()> {
    let bytes = [message.bytes, if message.ends_with_probe { PROBE } else { &[] }].concat();
    let undo = undo_sequence(message.clean_up)?;

    let mut ownership = lock();
    if !ownership.is_taken || !platform::is_in_foreground() {
        return Ok(());
    }
    ownership.undo = undo;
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

/// Sets a panic hook that restores the terminal first, so that the message of a panic on any thread stays on the
/// screen.
fn restore_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        report(panic);
    }));
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize};

    use super::*;

    const IN_THE_COPY: &str = "HITHER_TEST_PANICS";

    /// Runs itself again on a pseudo-terminal, where that second copy takes the terminal and panics on another thread.
    #[test]
    fn a_panic_on_any_thread_restores_the_terminal() {
        if std::env::var_os(IN_THE_COPY).is_some() {
            take().unwrap();
            std::thread::spawn(|| panic!("on purpose")).join().unwrap();
            return;
        }
        let pty = portable_pty::native_pty_system().openpty(PtySize::default()).unwrap();
        let cooked = pty.master.get_termios();
        let mut copy = CommandBuilder::new(std::env::current_exe().unwrap());
        copy.args(["--nocapture", "a_panic_on_any_thread_restores_the_terminal"]);
        copy.env(IN_THE_COPY, "1");
        let mut child = pty.slave.spawn_command(copy).unwrap();
        drop(pty.slave);

        let mut stream = Vec::new();
        pty.master.try_clone_reader().unwrap().read_to_end(&mut stream).ok();
        assert_eq!(child.wait().unwrap().exit_code(), 101);
        assert_eq!(pty.master.get_termios(), cooked);

        // The copy enters the alternate screen. It must then release the mouse, show the cursor and leave, all before the
        // panic's message.
        let parts = ["\x1b[?1049h", "\x1b[?1000l", "\x1b[?25h", "\x1b[?1049l", "on purpose"];
        let stream = String::from_utf8_lossy(&stream);
        let places = parts.map(|part| stream.find(part).unwrap());
        assert!(places.is_sorted(), "{stream:?}");
    }
}
