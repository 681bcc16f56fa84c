"""Measures the figures in docs/performance.md and docs/terminals.md, and prints each as a table.

Usage: run.py MESHES [frames|options|methods|drawings|load|check|large|link|pixels]...
MESHES is a folder that holds teapot.obj, fandisk.obj, stanford-bunny.obj, spot.obj and spot_texture.png.
Build with `cargo build --release` first.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import embree
import mesa
import mplot3d
import numpy as np
import pyminiply
import stl_reader
from large import write_hexahedra, write_splats, write_survey
from meshes import (Mesh, Texture, crowd, cube, orbit, pins, read_obj, read_textured_obj, split_at_centroids, subdivide,
                    write_cloud, write_obj, write_ply, write_stl)
from terminal import RIGHT, Terminal

ROOT = Path(__file__).resolve().parent.parent
HITHER = str(ROOT / "target/release/hither")
FRAMES, RUNS = 24, 5
SMALL, LARGE = (200, 100), (1280, 720)
METHODS = ["zbuffer", "bsp", "painter", "depth-sort", "scanline", "warnock", "raycast", "fragments"]


@dataclass(frozen=True)
class Scene:
    name: str
    mesh: Mesh
    arguments: list[object]  # what opens it in hither
    zoom: float = 1.6
    texture: Texture | None = None


class Scenes:
    """Makes the scenes from the public meshes, in a scratch folder. Each one's file replaces the last one's."""

    def __init__(self, meshes: Path, folder: Path) -> None:
        self.meshes, self.folder = meshes, folder
        self.teapot, self.bunny = read_obj(meshes / "teapot.obj"), read_obj(meshes / "stanford-bunny.obj")

    def of(self, name: str, mesh: Mesh, zoom: float = 1.6, colours: np.ndarray | None = None) -> Scene:
        write_ply(mesh, self.folder / "scene.ply", colours)
        return Scene(name, mesh, [self.folder / "scene.ply"], zoom)

    def close_up(self) -> Scene:
        return self.of("teapot, close up", self.teapot, 3)

    def huge(self) -> Scene:
        return self.of("bunny, 4.4M", subdivide(self.bunny, 3))

    def spot(self) -> Scene:
        path, picture = self.meshes / "spot.obj", self.meshes / "spot_texture.png"
        mesh, texture = read_textured_obj(path, picture)
        return Scene("Spot, textured", mesh, [path, "--texture", picture], 2, texture)

    def glass(self) -> Scene:
        path = self.folder / "glass.obj"
        write_obj(self.teapot, path)
        path.write_text("mtllib glass.mtl\nusemtl glass\n" + path.read_text())
        path.with_suffix(".mtl").write_text("newmtl glass\nd 0.5\n")
        return Scene("teapot, close up, all of glass", self.teapot, [path], 3)

    def for_peers(self) -> Iterator[Scene]:
        yield self.of("cube", cube())
        yield self.of("teapot, 6k", self.teapot)
        yield self.close_up()
        yield self.spot()
        yield self.of("bunny, 69k", self.bunny)
        colours = np.random.default_rng(1).integers(256, size=self.bunny.points.shape)
        yield self.of("bunny, close up, vertex colours", self.bunny, 3, colours)
        yield self.of("216 piercing teapots, 1.4M", crowd(self.teapot, 6))
        yield self.huge()


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) and cell < 1000 else str(cell) for cell in cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout


def frame_ms(scene: Scene, size: tuple[int, int], *flags: str) -> float:
    camera = orbit(scene.mesh.centre, scene.mesh.radius, 0, zoom=scene.zoom)
    command = [HITHER, "bench", *scene.arguments, "--size={}x{}".format(*size), f"--frames={FRAMES}", "--json"]
    return json.loads(output(*command, *camera.flags(), *flags))["frame_ms"]


def best_frame_ms(scene: Scene, size: tuple[int, int], *flags: str) -> float:
    return min(frame_ms(scene, size, *flags) for _ in range(RUNS))


def frames(scenes: Scenes) -> None:
    output("cargo", "build", "--release", "--examples", "--manifest-path", ROOT / "benches/peers/Cargo.toml")
    heading("Scene", "Pixels", "hither, ms", "llvmpipe, ms", "Embree, ms", "Times the faster", "ratatui-3d, ms")
    for scene in scenes.for_peers():
        mesh, rays = scene.mesh, embree.Scene(scene.mesh)
        cameras = [orbit(mesh.centre, mesh.radius, 360 * i / FRAMES, zoom=scene.zoom) for i in range(FRAMES)]
        views = "".join(" ".join(map(str, [*c.eye, *c.target, c.near, c.far])) + "\n" for c in cameras[::3])
        (scenes.folder / "views").write_text(views)
        mesh.points.astype("<f4").tofile(scenes.folder / "points")
        mesh.faces.astype("<u4").tofile(scenes.folder / "faces")
        for size in (SMALL, LARGE):
            # They take turns, so that a busy spell slows all three.
            runs = [(frame_ms(scene, size, "--cull=back"), mesa.frame_ms(mesh, cameras[::3], *size, scene.texture),
                     rays.frame_ms(cameras, *size)) for _ in range(RUNS)]
            ours, llvmpipe, by_rays = map(min, zip(*runs))
            if scene.texture:
                peers = [llvmpipe, "", llvmpipe / ours, ""]
            else:
                widget = float(output(ROOT / "benches/peers/target/release/examples/peers", scenes.folder, *size))
                peers = [llvmpipe, by_rays, min(llvmpipe, by_rays) / ours, widget]
            row(scene.name, "{}×{}".format(*size), ours, *peers)


def options(scenes: Scenes) -> None:
    def measure(scene: Scene, *flags: str) -> None:
        shown = " ".join(f"`{flag}`" for flag in flags)
        row(scene.name, shown, *(best_frame_ms(scene, size, "--cull=back", *flags) for size in (SMALL, LARGE)))

    heading("Scene", "Flags", "200×100, ms", "1280×720, ms")
    teapot = scenes.close_up()
    measure(teapot, "--samples=2", "--occlusion=off")
    measure(teapot, "--samples=2")
    measure(teapot, "--samples=2", "--edges=creases")
    measure(teapot, "--depth-bits=16")
    measure(scenes.glass())
    measure(scenes.spot(), "--samples=2", "--occlusion=off")
    huge = scenes.huge()
    measure(huge, "--depth-bits=16")
    measure(huge, "--shading=wire")
    write_cloud(scenes.bunny, 10_000_000, scenes.folder / "scene.ply")
    measure(Scene("10M points", scenes.bunny, [scenes.folder / "scene.ply"]))


def methods(scenes: Scenes) -> None:
    heading("Scene", *METHODS)
    for name, mesh in {"teapot": scenes.teapot, "bunny": scenes.bunny}.items():
        scene = scenes.of(name, mesh, zoom=1)
        row(name, *(best_frame_ms(scene, SMALL, f"--method={method}") for method in METHODS))


def cost(*command: object) -> tuple[float, int]:
    """The least seconds and the most bytes. Status 3 is a check that has found defects."""
    timed = ["/usr/bin/time", "--quiet", "-f", "%e %M", *map(str, command)]
    runs = [subprocess.run(timed, capture_output=True, text=True) for _ in range(RUNS)]
    assert all(run.returncode in (0, 3) for run in runs), runs[0].stderr
    figures = [run.stderr.split()[-2:] for run in runs]
    return min(float(seconds) for seconds, _ in figures), max(int(kib) for _, kib in figures) * 1024


def drawings(scenes: Scenes) -> None:
    heading("Scene", "Drawing", "hither, s", "Peak, MB", "SVG, kB", "Matplotlib, s")
    lines = ["--shading=hidden-line", "--edges=creases"]
    kinds = {"shaded": [], "lines": lines, "lines, dashed": [*lines, "--hidden-edges=dashed"]}
    part = split_at_centroids(subdivide(read_obj(scenes.meshes / "fandisk.obj"), 3), 9)
    for name, mesh in (("bunny, 69k", scenes.bunny), ("fandisk, 1.0M", part), ("bunny, 1.1M", subdivide(scenes.bunny, 2)),
                       ("100 pins of slivers, 100k", pins(10, 250))):
        path, svg = scenes.folder / "scene.ply", scenes.folder / "a.svg"
        write_ply(mesh, path)
        camera = orbit(mesh.centre, mesh.radius, 35, zoom=1.5)
        for kind, flags in kinds.items():
            seconds, peak = cost(HITHER, "render", path, *camera.flags(), *flags, "-o", svg)
            peer = mplot3d.seconds(mesh, svg.with_name("peer.svg")) if kind == "shaded" else ""
            row(name, kind, seconds, round(peak / 1e6), round(svg.stat().st_size / 1e3), peer)


def load(scenes: Scenes) -> None:
    def viewer_peak(path: Path) -> int:
        with Terminal([HITHER, str(path)]) as terminal:
            terminal.wait(3)
            terminal.settle(quiet=2)
            status = Path(f"/proc/{terminal.process.pid}/status").read_text()
            return int(status.split("VmHWM:")[1].split()[0]) * 1024

    heading("Format", "First picture, s", "Fastest reader, s", "assimp, s", "Peak bytes a triangle", "In the viewer")
    mesh = subdivide(scenes.bunny, 3)
    for name, write, read in (("PLY", write_ply, pyminiply.read), ("STL", write_stl, stl_reader.read), ("OBJ", write_obj, None)):
        path = scenes.folder / f"scene.{name.lower()}"
        write(mesh, path)
        seconds, peak = cost(HITHER, "render", path, "--size=200x100", "-o", scenes.folder / "first.png")
        reader = min(timeit.repeat(lambda: read(str(path)), number=1, repeat=RUNS)) if read else ""
        peaks = (round(size / len(mesh.faces)) for size in (peak, viewer_peak(path)))
        row(name, seconds, reader, cost("assimp", "info", path, "--raw")[0], *peaks)


def check(scenes: Scenes) -> None:
    heading("Scene", "check, s", "info, s", "Peak bytes a triangle")
    for name, mesh in (("bunny, 69k", scenes.bunny), ("bunny, 4.4M", subdivide(scenes.bunny, 3)), ("216 piercing teapots, 1.4M", crowd(scenes.teapot, 6))):
        write_ply(mesh, scenes.folder / "scene.ply")
        (seconds, peak), (info_seconds, _) = (cost(HITHER, command, scenes.folder / "scene.ply") for command in ("check", "info"))
        row(name, seconds, info_seconds, round(peak / len(mesh.faces)))


def large(scenes: Scenes) -> None:
    heading("Scene", "First picture, s", "Peak, MB", "200×100, ms", "1280×720, ms")
    for name, file, write, flags in (
        ("50M points, LAS", "a.las", lambda path: write_survey(50_000_000, path), []),
        ("1M splats, small and faint", "a.splat", lambda path: write_splats(1_000_000, (0.002, 0.02), 0.1, path), []),
        ("1M splats, large and dense", "a.splat", lambda path: write_splats(1_000_000, (0.01, 0.06), 0.5, path), []),
        ("2M hexahedra, cut open", "a.vtk", lambda path: write_hexahedra(126, path), ["--section=x<60.5"]),
    ):
        path = scenes.folder / file
        write(path)
        seconds, peak = cost(HITHER, "render", path, *flags, "-o", scenes.folder / "a.png")
        bench = [HITHER, "bench", path, *flags, f"--frames={FRAMES}", "--json"]
        row(name, seconds, round(peak / 1e6), *(json.loads(output(*bench, "--size={}x{}".format(*size)))["frame_ms"] for size in (SMALL, LARGE)))
        path.unlink()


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


def link(scenes: Scenes) -> None:
    def viewer(mesh: Mesh) -> list[str]:
        write_ply(mesh, scenes.folder / "scene.ply")
        return [HITHER, str(scenes.folder / "scene.ply"), *orbit(mesh.centre, mesh.radius, 0, zoom=2).flags()]

    heading("Link", "Round trip, ms", "Panels", "Lag, ms", "Frames a second", "kB a frame")
    command = viewer(scenes.bunny)
    for name, megabits, round_trip in (("local", 8000, 0), ("10 Mbit/s", 10, 40), ("2 Mbit/s", 2, 100), ("0.5 Mbit/s", 0.5, 200)):
        for panels in ("none", "bsp,depth,pick"):
            row(name, round_trip, panels, *hold_arrow([*command, f"--panels={panels}"], bytes_per_s=megabits * 125_000, round_trip=round_trip / 1e3))
    every_panel = "--panels=bsp,map,depth,objects,pick,lab,table"
    row("local, 4.4M triangles", 0, "all seven", *hold_arrow([*viewer(subdivide(scenes.bunny, 3)), every_panel]))


def pixels(scenes: Scenes) -> None:
    def come_to_rest(protocol: str, **link: float) -> tuple[float, int, int]:
        """Returns the seconds from a key until the picture is whole, its kB, and the lag in ms of a key meanwhile."""
        with Terminal([*command, f"--glyphs={protocol}"], **link) as terminal:
            terminal.settle()
            asked, first = time.monotonic(), len(terminal.stream)
            terminal.press(RIGHT)
            terminal.settle()
            seconds, size = terminal.arrivals[-1][0] - asked, len(terminal.stream) - first
            terminal.press(RIGHT)
            terminal.wait(seconds * 0.7)
            asked, first = time.monotonic(), len(terminal.stream)
            terminal.press(b"?")
            terminal.settle()
            shown = terminal.stream.find(b" Keys", first)
            return round(seconds, 2), round(size / 1e3), round((terminal.arrival(shown) - asked) * 1e3)

    write_ply(scenes.bunny, scenes.folder / "scene.ply")
    camera = orbit(scenes.bunny.centre, scenes.bunny.radius, 0, zoom=1.5)
    command = [HITHER, str(scenes.folder / "scene.ply"), "--panels=none", *camera.flags()]
    heading("Link", "Round trip, ms", "Protocol", "Sharp after, s", "kB", "Lag, ms")
    for name, megabits, round_trip in (("local", 8000, 0), ("10 Mbit/s", 10, 40), ("2 Mbit/s", 2, 100)):
        for protocol in ("kitty", "sixel", "iterm"):
            row(name, round_trip, protocol, *come_to_rest(protocol, bytes_per_s=megabits * 125_000, round_trip=round_trip / 1e3))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (frames, options, methods, drawings, load, check, large, link, pixels)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(parts):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        scenes = Scenes(Path(sys.argv[1]), Path(scratch))
        for name in sys.argv[2:] or parts:
            parts[name](scenes)
