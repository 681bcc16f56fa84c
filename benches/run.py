"""Measures the figures in docs/performance.md and docs/terminals.md, and prints each as a table.

Usage: run.py MESHES [frames|methods|load|link]...
MESHES is a folder that holds teapot.obj and stanford-bunny.obj. Build with `cargo build --release` first.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mesa
from meshes import Mesh, crowd, orbit, read_obj, subdivide, write_cloud, write_obj, write_ply
from terminal import RIGHT, Terminal

ROOT = Path(__file__).resolve().parent.parent
HITHER = str(ROOT / "target/release/hither")
FRAMES, RUNS = 24, 3
METHODS = ["zbuffer", "bsp", "painter", "depth-sort", "scanline", "warnock", "raycast"]


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) and cell < 1000 else str(cell) for cell in cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout


def frame_ms(path: Path, mesh: Mesh, *flags: str, zoom: float = 1) -> float:
    camera = orbit(mesh.centre, mesh.radius, 0, zoom=zoom)
    command = [HITHER, "bench", path, f"--frames={FRAMES}", "--json", *camera.flags(), *flags]
    return min(json.loads(output(*command))["frame_ms"] for _ in range(RUNS))


def frames(teapot: Mesh, bunny: Mesh, folder: Path) -> None:
    output("cargo", "build", "--release", "--examples", "--manifest-path", ROOT / "benches/peers/Cargo.toml")
    heading("Scene", "Pixels", "hither, ms", "llvmpipe, ms", "Times faster", "ratatui-3d, ms")
    scenes = [("teapot, 6k", teapot, 1), ("teapot, close up", teapot, 3), ("bunny, 69k", bunny, 1),
              ("bunny, 1.1M", subdivide(bunny, 2), 1), ("216 piercing teapots, 1.4M", crowd(teapot, 6), 1),
              ("bunny, 4.4M", huge := subdivide(bunny, 3), 1)]
    path = folder / "scene.ply"
    for name, mesh, zoom in scenes:
        write_ply(mesh, path)
        cameras = [orbit(mesh.centre, mesh.radius, 360 * i / 8, zoom=zoom) for i in range(8)]
        views = "".join(" ".join(map(str, [*c.eye, *c.target, c.near, c.far])) + "\n" for c in cameras)
        (folder / "views").write_text(views)
        mesh.points.astype("<f4").tofile(folder / "points")
        mesh.faces.astype("<u4").tofile(folder / "faces")
        for width, height in ((200, 100), (1280, 720)):
            ours = frame_ms(path, mesh, f"--size={width}x{height}", "--cull=back", zoom=zoom)
            theirs = min(mesa.frame_ms(mesh, cameras, width, height) for _ in range(RUNS))
            peer = float(output(ROOT / "benches/peers/target/release/examples/peers", folder, width, height))
            row(name, f"{width}×{height}", ours, theirs, theirs / ours, peer)
    write_ply(huge, path)
    row("bunny, 4.4M, as wires", "200×100", frame_ms(path, huge, "--shading=wire"), "", "", "")
    write_cloud(bunny, 10_000_000, path)
    row("10M points", "200×100", frame_ms(path, bunny), "", "", "")


def methods(teapot: Mesh, bunny: Mesh, folder: Path) -> None:
    heading("Scene", *METHODS)
    for name, mesh in {"teapot": teapot, "bunny": bunny}.items():
        write_ply(mesh, folder / "scene.ply")
        row(name, *(frame_ms(folder / "scene.ply", mesh, f"--method={method}") for method in METHODS))


def load(_: Mesh, bunny: Mesh, folder: Path) -> None:
    def cost(*command: object) -> tuple[float, int]:
        timed = ["/usr/bin/time", "-f", "%e %M", "-o", folder / "cost", *command]
        runs = [(output(*timed), (folder / "cost").read_text().split())[1] for _ in range(RUNS)]
        return min(float(seconds) for seconds, _ in runs), max(int(kib) for _, kib in runs) * 1024

    heading("Format", "First picture, s", "assimp's import, s", "Peak bytes a triangle")
    mesh = subdivide(bunny, 3)
    for name, write in {"PLY": write_ply, "OBJ": write_obj}.items():
        path = folder / f"scene.{name.lower()}"
        write(mesh, path)
        seconds, peak = cost(HITHER, "render", path, "--size=200x100", "-o", folder / "first.png")
        row(name, seconds, cost("assimp", "info", path, "--raw")[0], round(peak / len(mesh.faces)))


def hold_arrow(command: list[str], **link: float) -> tuple[int, float, int]:
    """Holds a key for three seconds and then presses `?`. Returns the lag in ms, frames a second and kB a frame."""
    seconds, presses = 3, 90
    with Terminal(command, **link) as terminal:
        terminal.settle(quiet=2)
        start, first = time.monotonic(), len(terminal.stream)
        for press in range(presses):
            terminal.press(RIGHT)
            terminal.wait(start + seconds * (press + 1) / presses - time.monotonic())
        asked, last = time.monotonic(), len(terminal.stream)
        terminal.press(b"?")
        while (shown := terminal.stream.find(b"Keys", last)) < 0:
            terminal.wait(0.05)
        ends = [first] + [found.end() for found in re.compile(rb"\x1b\[\?2026l").finditer(terminal.stream, first)]
        sizes = [end - begin for begin, end in zip(ends, ends[1:]) if end - begin > 500 and terminal.arrival(end - 1) <= asked]
        return round((terminal.arrival(shown) - asked) * 1e3), len(sizes) / seconds, round(sum(sizes) / len(sizes) / 1e3)


def link(_: Mesh, bunny: Mesh, folder: Path) -> None:
    def viewer(mesh: Mesh) -> list[str]:
        write_ply(mesh, folder / "scene.ply")
        return [HITHER, str(folder / "scene.ply"), *orbit(mesh.centre, mesh.radius, 0, zoom=2).flags()]

    heading("Link", "Round trip, ms", "Panels", "Lag, ms", "Frames a second", "kB a frame")
    command = viewer(bunny)
    for name, megabits, round_trip in (("local", 8000, 0), ("10 Mbit/s", 10, 40), ("2 Mbit/s", 2, 100), ("0.5 Mbit/s", 0.5, 200)):
        for panels in ("none", "bsp,depth,pick"):
            row(name, round_trip, panels, *hold_arrow([*command, f"--panels={panels}"], bytes_per_s=megabits * 125_000, round_trip=round_trip / 1e3))
    every_panel = "--panels=bsp,map,depth,objects,pick,lab,table"
    row("local, 4.4M triangles", 0, "all seven", *hold_arrow([*viewer(subdivide(bunny, 3)), every_panel]))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (frames, methods, load, link)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(parts):
        sys.exit(__doc__)
    meshes = [read_obj(Path(sys.argv[1], f"{name}.obj")) for name in ("teapot", "stanford-bunny")]
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[2:] or parts:
            parts[name](*meshes, Path(scratch))
