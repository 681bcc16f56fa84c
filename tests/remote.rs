//! Runs the viewer through a real OpenSSH server and inside a real tmux. Both must be installed, so a plain `cargo
//! test` leaves these tests out; `cargo test --test remote` and `.ci/run` run them.
#![cfg(unix)]

mod support;

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use support::{HITHER, Pty, is_running};

const POSTER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/poster.obj");

/// A private sshd on a loopback port, with throwaway keys.
struct Server {
    process: Child,
    /// The command line of an ssh client that connects to this server.
    ssh: String,
    _folder: tempfile::TempDir,
}

impl Server {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let at = folder.path().display();
        generate_key(&format!("{at}/host"));
        generate_key(&format!("{at}/user"));
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let config = format!(
            "ListenAddress 127.0.0.1:{port}\nHostKey {at}/host\nAuthorizedKeysFile {at}/user.pub\nPidFile none\n\
             StrictModes no\nUsePAM no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\n"
        );
        std::fs::write(format!("{at}/config"), config).unwrap();
        let mut process = Command::new("/usr/sbin/sshd")
            .args(["-D", "-f", &format!("{at}/config")])
            .stdin(Stdio::null())
            .spawn()
            .unwrap();
        while TcpStream::connect(("127.0.0.1", port)).is_err() {
            assert!(process.try_wait().unwrap().is_none(), "sshd did not start");
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        let ssh = format!(
            "ssh -t -F none -p {port} -i {at}/user -o IdentitiesOnly=yes -o IdentityAgent=none -o BatchMode=yes \
             -o StrictHostKeyChecking=accept-new -o UserKnownHostsFile={at}/known -o LogLevel=ERROR 127.0.0.1"
        );
        Self { process, ssh, _folder: folder }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

fn generate_key(path: &str) {
    let status = Command::new("ssh-keygen").args(["-q", "-t", "ed25519", "-N", "", "-f", path]).status().unwrap();
    assert!(status.success());
}

#[test]
fn the_viewer_turns_picks_and_quits_over_ssh() {
    let server = Server::start();
    let mut pty = Pty::run(&format!("{} \"LC_ALL=C.UTF-8 '{HITHER}' '{POSTER}'\"; echo exit $?; cat", server.ssh));
    pty.sees("4 triangles").resize(100, 29).sees_in_row(29, "4 triangles");
    pty.turn_click_and_quit();
    assert!(pty.written().contains("48;2;"), "true colour is chosen without COLORTERM");
}

#[test]
fn a_dropped_connection_leaves_no_process() {
    let server = Server::start();
    let mut pty = Pty::run(&format!("exec {} \"echo pid \\$\\$ .; exec '{HITHER}' '{POSTER}'\"", server.ssh));
    pty.sees("4 triangles").press(" ");
    let pid = pty.echoed_pid();
    assert!(is_running(&pid));
    pty.child.kill().unwrap();
    pty.until("the viewer to end", |_| !is_running(&pid));
}

/// Runs a command line in a tmux server of its own, whose socket is in `folder`, and then reports its exit status.
fn in_tmux(folder: &Path, flags: &str, command: &str) -> Pty {
    let at = folder.display();
    let tmux = format!("tmux -u -f /dev/null -S {at}/socket {flags} new \"{command}; echo \\$? >{at}/status\"");
    Pty::run(&format!("{tmux}; echo exit $(cat {at}/status); cat"))
}

#[test]
fn the_viewer_turns_picks_and_quits_inside_tmux() {
    let folder = tempfile::tempdir().unwrap();
    let mut pty = in_tmux(folder.path(), "", &format!("'{HITHER}' '{POSTER}'"));
    pty.sees("tmux -T RGB").turn_click_and_quit();
}

#[test]
fn a_tmux_with_true_colour_is_sent_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut pty = in_tmux(folder.path(), "-T RGB", &format!("'{HITHER}' '{POSTER}'"));
    pty.until("true colour", |pty| pty.written().contains("48;2;"));
    assert!(!pty.text().contains("tmux -T RGB"));
    pty.press("y").sees("set-clipboard on").press("q").sees("exit 0");
}

#[test]
fn render_gives_advice_in_tmux_unless_it_is_piped_or_told_the_colours() {
    let folder = tempfile::tempdir().unwrap();
    let render = format!("'{HITHER}' render '{POSTER}' --cells 10x3");
    let command = format!("{render} | cat; {render} --color 256; {render}; echo rendered; read go");
    let mut pty = in_tmux(folder.path(), "", &command);
    assert_eq!(pty.sees("rendered").text().matches("tmux -T RGB").count(), 1);
    pty.press("\r").sees("exit 0");
}
