//! Runs a program on a pseudo-terminal, and watches it through a terminal emulator that answers its queries.

use std::borrow::Cow;
use std::io::{Read, Write};
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const HITHER: &str = env!("CARGO_BIN_EXE_hither");
const RIGHT: &str = "\x1b[C";
/// This limit only makes a broken build fail instead of hanging. No test measures time.
const PATIENCE: Duration = Duration::from_secs(60);
/// A probe is a query for the cursor's position (DSR 6).
const PROBE: &[u8] = b"\x1b[6n";
const COLUMNS: u16 = 100;
const ROWS: u16 = 30;

pub struct Pty {
    emulator: vt100::Parser,
    /// Everything that the program has written so far.
    pub stream: Vec<u8>,
    /// Whether probes get an answer.
    pub answers: bool,
    pub answer: &'static str,
    /// Queries that may come before a probe, each with its reply. The replies are sent in this order.
    pub replies: &'static [(&'static str, &'static str)],
    /// How much of the stream has been searched for those queries.
    replied_up_to: usize,
    /// Input that was still in flight when the program turned mouse reporting off. It is sent before the next answer.
    pub late_reports: &'static str,
    pub child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
}

impl Pty {
    /// Runs a shell command line, in which `$HITHER` is the binary, at 100×30.
    pub fn run(script: &str) -> Self {
        let size = PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() };
        let pair = native_pty_system().openpty(size).unwrap();
        Self {
            emulator: vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
            stream: Vec::new(),
            answers: true,
            answer: "\x1b[1;1R",
            replies: &[],
            replied_up_to: 0,
            late_reports: "",
            child: pair.slave.spawn_command(shell(script)).unwrap(),
            output: read_in_background(pair.master.try_clone_reader().unwrap()),
            keys: pair.master.take_writer().unwrap(),
            master: pair.master,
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

    /// Returns the raw output, with its escape sequences.
    pub fn written(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.stream)
    }

    /// Returns the process id that the script printed with `echo pid $$ .`.
    pub fn echoed_pid(&self) -> String {
        let written = self.written();
        let (_, rest) = written.split_once("pid ").unwrap();
        let (pid, _) = rest.split_once(' ').unwrap();
        pid.to_owned()
    }

    /// Returns the text on the screen.
    pub fn text(&self) -> String {
        self.emulator.screen().contents()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.text());
            if let Ok(bytes) = self.output.recv_timeout(Duration::from_millis(10)) {
                self.receive(&bytes);
            }
        }
        self
    }

    fn receive(&mut self, bytes: &[u8]) {
        // A probe may have begun in the last read.
        let unscanned = self.stream.len().saturating_sub(PROBE.len() - 1);
        self.stream.extend(bytes);
        self.emulator.process(bytes);
        if self.emulator.screen().mouse_protocol_mode() == vt100::MouseProtocolMode::None {
            self.keys.write_all(std::mem::take(&mut self.late_reports).as_bytes()).ok();
        }
        if self.answers {
            let probes = self.stream[unscanned..].windows(PROBE.len()).filter(|&window| window == PROBE).count();
            if probes > 0 {
                self.reply();
            }
            self.keys.write_all(self.answer.repeat(probes).as_bytes()).ok();
        }
    }

    fn reply(&mut self) {
        let asked = String::from_utf8_lossy(&self.stream[self.replied_up_to..]);
        for (_, reply) in self.replies.iter().filter(|(question, _)| asked.contains(question)) {
            self.keys.write_all(reply.as_bytes()).ok();
        }
        self.replied_up_to = self.stream.len();
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |pty| pty.text().contains(text))
    }

    /// Rows are counted from 1.
    #[track_caller]
    pub fn sees_in_row(&mut self, row: usize, text: &str) -> &mut Self {
        let what = format!("{text} in row {row}");
        self.until(&what, |pty| pty.text().lines().nth(row - 1).is_some_and(|line| line.contains(text)))
    }

    /// A click picks in the last frame that was drawn, so it is repeated until that frame has caught up with the keys.
    #[track_caller]
    pub fn click_until(&mut self, text: &str) -> &mut Self {
        let start = Instant::now();
        let mut clicks = 0;
        self.until(text, |pty| {
            if start.elapsed() >= clicks * Duration::from_millis(300) {
                clicks += 1;
                // A second click in the same place would select what is behind.
                let column = 32 + clicks % 2;
                pty.press(&format!("\x1b[<0;{column};15M\x1b[<0;{column};15m"));
            }
            pty.text().contains(text)
        })
    }

    /// Turns the poster round, so that a click finds the wall first. The command must print `exit $?` after it.
    pub fn turn_click_and_quit(&mut self) {
        self.sees("4 triangles").click_until("behind wall");
        self.press(&RIGHT.repeat(36)).click_until("behind poster");
        self.press("q").sees("exit 0").assert_restored();
    }

    #[track_caller]
    pub fn assert_restored(&self) {
        let screen = self.emulator.screen();
        assert!(!screen.alternate_screen());
        assert!(!screen.hide_cursor());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(!screen.bracketed_paste());
        assert!(!self.text().contains("1;1R"), "an answer leaked:\n{}", self.text());
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// A zombie counts as ended, though nobody has collected its status yet.
pub fn is_running(pid: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
    !state.is_empty() && !state.starts_with(b"Z")
}

/// The environment is fixed, so that the tests behave alike wherever they run.
fn shell(script: &str) -> CommandBuilder {
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", script]);
    command.cwd(env!("CARGO_MANIFEST_DIR"));
    for name in ["COLORTERM", "NO_COLOR", "LC_ALL", "LC_CTYPE", "TMUX", "STY", "TERM_PROGRAM", "HITHER_OPTS"] {
        command.env_remove(name);
    }
    command.env("TERM", "xterm-256color");
    command.env("LANG", "C.UTF-8");
    command.env("HITHER", HITHER);
    command
}

fn read_in_background(mut reader: Box<dyn Read + Send>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut bytes = [0; 1 << 14];
        while let Ok(count @ 1..) = reader.read(&mut bytes) {
            sender.send(bytes[..count].to_vec()).ok();
        }
    });
    receiver
}
