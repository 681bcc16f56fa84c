//! A program on a pseudo-terminal, seen through an emulator that answers its probes.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const HITHER: &str = env!("CARGO_BIN_EXE_hither");
pub const RIGHT: &str = "\x1b[C";
/// Only so that a broken build fails and does not hang. Nothing is timed.
const PATIENCE: Duration = Duration::from_secs(60);
const PROBE: &[u8] = b"\x1b[6n";

pub struct Pty {
    pub emulator: vt100::Parser,
    pub stream: Vec<u8>,
    pub answers: bool,
    pub child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
}

impl Pty {
    /// Runs a shell command line, in which `$HITHER` is the binary, at 100×30.
    pub fn run(script: &str) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows: 30, cols: 100, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.cwd(env!("CARGO_MANIFEST_DIR"));
        ["NO_COLOR", "LC_ALL", "LC_CTYPE", "TMUX", "STY", "TERM_PROGRAM"]
            .into_iter()
            .for_each(|name| command.env_remove(name));
        [("TERM", "xterm-256color"), ("LANG", "C.UTF-8"), ("HITHER", HITHER)]
            .into_iter()
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 14];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                sender.send(bytes[..count].to_vec()).ok();
            }
        });
        let keys = pair.master.take_writer().unwrap();
        Self {
            emulator: vt100::Parser::new(30.try_into().unwrap(), 100.try_into().unwrap(), 0),
            stream: Vec::new(),
            answers: true,
            child,
            master: pair.master,
            keys,
            output,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.master.resize(PtySize { cols, rows, ..PtySize::default() }).unwrap();
        self
    }

    pub fn text(&self) -> String {
        self.emulator.screen().contents()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.text());
            let Ok(bytes) = self.output.recv_timeout(Duration::from_millis(10)) else { continue };
            let seam = self.stream.len().saturating_sub(PROBE.len() - 1);
            self.stream.extend(&bytes);
            self.emulator.process(&bytes);
            let probes =
                self.stream[seam..].windows(PROBE.len()).filter(|&window| window == PROBE && self.answers).count();
            self.keys.write_all("\x1b[1;1R".repeat(probes).as_bytes()).ok();
        }
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |pty| pty.text().contains(text))
    }

    /// A click picks in the last frame that was drawn, so it is repeated until that frame has caught up with the keys.
    #[track_caller]
    pub fn click_until(&mut self, text: &str) -> &mut Self {
        let (mut clicks, start) = (0, Instant::now());
        self.until(text, |pty| {
            if start.elapsed() >= clicks * Duration::from_millis(300) {
                clicks += 1;
                // In the same place, a second click would step to what is behind.
                pty.press(&format!("\x1b[<0;{0};15M\x1b[<0;{0};15m", 32 + clicks % 2));
            }
            pty.text().contains(text)
        })
    }

    /// Turns the poster round, so that a click finds the wall first. The command must print `exit $?` after it.
    pub fn turn_click_and_quit(&mut self) {
        self.sees("4 triangles").click_until("behind wall").press(&RIGHT.repeat(36)).click_until("behind poster");
        self.press("q").sees("exit 0").assert_restored();
    }

    #[track_caller]
    pub fn assert_restored(&self) {
        let screen = self.emulator.screen();
        assert!(
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        );
        assert!(!self.text().contains("1;1R"), "an answer leaked:\n{}", self.text());
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
