"""A terminal at the far end of a modelled SSH link, for driving a program on a pseudo-terminal."""

import fcntl
import heapq
import os
import re
import select
import struct
import subprocess
import termios
import time

SSH_WINDOW = 2 << 20  # OpenSSH takes this much output before the program's writes block
REPLIES = {b"6n": b"\x1b[1;1R", b"5n": b"\x1b[0n", b"c": b"\x1b[?62;22c", b"0c": b"\x1b[?62;22c",
           b"?2026$p": b"\x1b[?2026;2$y", b"16t": b"\x1b[6;16;8t"}
QUERY = re.compile(rb"\x1b\[(" + b"|".join(map(re.escape, REPLIES)) + rb")")
RIGHT = b"\x1b[C"


class Terminal:
    def __init__(self, command: list[str], columns: int = 200, rows: int = 50, *, bytes_per_s: float = 1e9,
                 round_trip: float = 0, answers: bool = True, env: dict[str, str] | None = None) -> None:
        self.rate, self.delay, self.answers = bytes_per_s, round_trip / 2, answers
        self.near, self.far = os.openpty()
        self.stream = bytearray()
        self.arrivals: list[tuple[float, int]] = []  # when the stream had arrived up to which offset
        self.inbound: list[tuple[float, bytes]] = []
        self.link_free, self.scanned = 0.0, 0
        self.resize(columns, rows)
        base = {"PATH": os.environ["PATH"], "TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        self.process = subprocess.Popen(command, stdin=self.far, stdout=self.far, stderr=self.far, env=base | (env or {}),
                                        start_new_session=True, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.hang_up()
        os.close(self.far)

    def hang_up(self) -> None:
        if self.near >= 0:
            os.close(self.near)
            self.near = -1

    def resize(self, columns: int, rows: int) -> None:
        self.columns, self.rows = columns, rows
        fcntl.ioctl(self.near, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def press(self, keys: bytes) -> None:
        heapq.heappush(self.inbound, (time.monotonic() + self.delay, keys))

    def wait(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (now := time.monotonic()) < end:
            while self.inbound and self.inbound[0][0] <= now:
                os.write(self.near, heapq.heappop(self.inbound)[1])
            has_room = (self.link_free - now) * self.rate < SSH_WINDOW
            if select.select([self.near] if has_room else [], [], [], 0.001)[0]:
                self.carry(os.read(self.near, 4096))

    def carry(self, data: bytes) -> None:
        self.link_free = max(self.link_free, time.monotonic()) + len(data) / self.rate
        self.stream += data
        self.arrivals.append((self.link_free + self.delay, len(self.stream)))
        for found in QUERY.finditer(self.stream, max(self.scanned, len(self.stream) - len(data) - 12)):
            self.scanned = found.end()
            if self.answers:
                heapq.heappush(self.inbound, (self.link_free + 2 * self.delay, REPLIES[bytes(found[1])]))

    def settle(self, quiet: float = 1, limit: float = 20) -> bool:
        """Waits until everything sent has arrived and nothing more has come for `quiet` seconds."""
        start = time.monotonic()
        while time.monotonic() < start + limit:
            self.wait(0.05)
            if self.arrivals and time.monotonic() > max(self.arrivals[-1][0], start) + quiet:
                return True
        return False

    def arrival(self, offset: int) -> float:
        return next(when for when, end in self.arrivals if end > offset)
