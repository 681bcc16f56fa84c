use std::io::Read;

use portable_pty::{CommandBuilder, PtySize};

use crate::terminal::modes;

const IN_THE_COPY: &str = "HITHER_TEST_PANICS";

/// Runs itself again on a pseudo-terminal, where that second copy takes the terminal and panics on another thread.
#[test]
fn a_panic_on_any_thread_restores_the_terminal() {
    if std::env::var_os(IN_THE_COPY).is_some() {
        modes::take().unwrap();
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

    // It enters the alternate screen; then it releases the mouse, shows the cursor and leaves, all before the message.
    let parts = ["\x1b[?1049h", "\x1b[?1000l", "\x1b[?25h", "\x1b[?1049l", "on purpose"];
    let stream = String::from_utf8_lossy(&stream);
    let places = parts.map(|part| stream.find(part).unwrap());
    assert!(places.is_sorted(), "{stream:?}");
}
