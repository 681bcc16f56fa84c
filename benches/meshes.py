"""Triangle meshes for the benchmarks: reading, refining and writing them, and cameras that look at them."""

import math
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # (n, 3) float64
    faces: np.ndarray  # (m, 3) int64, in file order

    @property
    def centre(self) -> np.ndarray:
        used = self.points[np.unique(self.faces)]
        return (used.min(0) + used.max(0)) / 2

    @property
    def radius(self) -> float:
        used = self.points[np.unique(self.faces)]
        return float(np.linalg.norm(used.max(0) - used.min(0))) / 2

    @property
    def normals(self) -> np.ndarray:
        a, b, c = self.points[self.faces].transpose(1, 0, 2)
        of_face = np.repeat(np.cross(b - a, c - a), 3, axis=0)
        sums = np.stack([np.bincount(self.faces.ravel(), axis, len(self.points)) for axis in of_face.T], axis=1)
        return sums / np.linalg.norm(sums, axis=1, keepdims=True).clip(1e-30)


@dataclass(frozen=True)
class Texture:
    coordinates: np.ndarray  # (n, 2), one for each of a mesh's points
    rgba: np.ndarray  # (height, width, 4) uint8, top row first


@dataclass(frozen=True)
class Camera:
    eye: np.ndarray
    target: np.ndarray
    near: float
    far: float
    fov: float = 45.0

    def flags(self) -> list[str]:
        def vector(v: np.ndarray) -> str:
            return ",".join(repr(float(c)) for c in v)

        return [f"--eye={vector(self.eye)}", f"--target={vector(self.target)}", "--up=0,1,0",
                f"--fov={self.fov}", f"--near={self.near!r}", f"--far={self.far!r}"]


def orbit(centre: np.ndarray, radius: float, azimuth: float, elevation: float = 20, zoom: float = 1) -> Camera:
    """A camera whose 45° view just holds the bounding sphere; zoom above 1 moves it closer."""
    a, e = math.radians(azimuth), math.radians(elevation)
    distance = radius / math.sin(math.radians(22.5)) / zoom
    away = np.array([math.sin(a) * math.cos(e), math.sin(e), math.cos(a) * math.cos(e)])
    return Camera(centre + distance * away, centre, near=radius / 10, far=distance + 2 * radius)


def read_obj(path: Path) -> Mesh:
    """Reads a clean OBJ file whose faces are all triangles."""
    points, faces = [], []
    for words in map(str.split, path.read_text().splitlines()):
        if words[:1] == ["v"]:
            points.append(words[1:4])
        elif words[:1] == ["f"]:
            faces.append([int(word.split("/")[0]) - 1 for word in words[1:]])
    return Mesh(np.array(points, float), np.array(faces))


def read_textured_obj(path: Path, picture: Path) -> tuple[Mesh, Texture]:
    """As `read_obj`, with a point for each pair of a position and a texture coordinate."""
    lines = [line.split() for line in path.read_text().splitlines()]
    points, uvs = (np.array([words[1:] for words in lines if words[:1] == [key]], float) for key in ("v", "vt"))
    corners = np.array([word.split("/")[:2] for words in lines if words[:1] == ["f"] for word in words[1:]], int) - 1
    pairs, faces = np.unique(corners, axis=0, return_inverse=True)
    texture = Texture(uvs[pairs[:, 1], :2], np.asarray(Image.open(picture).convert("RGBA")))
    return Mesh(points[pairs[:, 0]], faces.reshape(-1, 3)), texture


def write_obj(mesh: Mesh, path: Path) -> None:
    with path.open("w") as out:
        for form, rows in (("v %.9g %.9g %.9g\n", mesh.points), ("f %d %d %d\n", mesh.faces + 1)):
            for chunk in np.array_split(rows, len(rows) // 200_000 + 1):
                out.write(form * len(chunk) % tuple(chunk.ravel().tolist()))


def write_ply(mesh: Mesh, path: Path, colours: np.ndarray | None = None) -> None:
    """`colours` has three bytes for each point."""
    channels = () if colours is None else ("red", "green", "blue")
    vertices = np.zeros(len(mesh.points), [("position", "<f4", 3), ("colour", "u1", (len(channels),))])
    vertices["position"] = mesh.points
    if colours is not None:
        vertices["colour"] = colours
    faces = np.zeros(len(mesh.faces), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, mesh.faces
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(vertices)}",
              *(f"property float {axis}" for axis in "xyz"), *(f"property uchar {name}" for name in channels),
              f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header\n"]
    path.write_bytes("\n".join(header).encode() + vertices.tobytes() + faces.tobytes())


def write_stl(mesh: Mesh, path: Path) -> None:
    facets = np.zeros(len(mesh.faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    facets["corners"] = mesh.points[mesh.faces]
    path.write_bytes(bytes(80) + struct.pack("<I", len(facets)) + facets.tobytes())


def cube() -> Mesh:
    quads = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
    return Mesh(np.indices((2, 2, 2)).reshape(3, -1).T.astype(float), quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def subdivide(mesh: Mesh, times: int) -> Mesh:
    """Splits each triangle into four, `times` over, and roughens the surface as a scanner would."""
    points, faces = mesh.points, mesh.faces
    noise = np.random.default_rng(1)
    for _ in range(times):
        n = len(points)
        ends = np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        keys, edge_of = np.unique(ends[:, 0] * n + ends[:, 1], return_inverse=True)
        p, q = points[keys // n], points[keys % n]
        jitter = noise.normal(size=p.shape) * np.linalg.norm(p - q, axis=1, keepdims=True) * 0.02
        points = np.vstack([points, (p + q) / 2 + jitter])
        (a, b, c), (ab, bc, ca) = faces.T, edge_of.reshape(-1, 3).T + n
        faces = np.stack([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], axis=1).reshape(-1, 3)
    return Mesh(points, faces)


def split_at_centroids(mesh: Mesh, every: int) -> Mesh:
    """Splits one triangle in `every` into three."""
    chosen = mesh.faces[::every]
    centroids = len(mesh.points) + np.arange(len(chosen))
    thirds = [np.c_[chosen[:, corner], chosen[:, (corner + 1) % 3], centroids] for corner in range(3)]
    kept = np.delete(mesh.faces, np.s_[::every], axis=0)
    return Mesh(np.r_[mesh.points, mesh.points[chosen].mean(axis=1)], np.concatenate([kept, *thirds]))


def pins(side: int, facets: int) -> Mesh:
    """A square of long cylinders, tessellated as a CAD program does: into slivers and fans."""
    here = np.arange(facets)
    ahead, hub = (here + 1) % facets, np.full(facets, 2 * facets)
    ring = 0.3 * np.c_[np.cos(here * 2 * np.pi / facets), np.sin(here * 2 * np.pi / facets), 0 * here]
    points = np.r_[ring, ring + (0, 0, 8), [(0, 0, 0), (0, 0, 8)]]
    faces = np.r_[np.c_[here, ahead, ahead + facets], np.c_[here, ahead + facets, here + facets],
                  np.c_[ahead, here, hub], np.c_[here + facets, ahead + facets, hub + 1]]
    places = [(x, y, 0) for x in range(side) for y in range(side)]
    return Mesh(np.concatenate([points + place for place in places]), np.concatenate([faces + len(points) * i for i in range(len(places))]))


def crowd(mesh: Mesh, side: int) -> Mesh:
    """side³ interpenetrating copies of the mesh: a scene with high depth complexity."""
    shifts = np.indices((side,) * 3).reshape(3, -1).T * mesh.radius * 0.9
    return Mesh(np.vstack([mesh.points + shift for shift in shifts]),
                np.vstack([mesh.faces + i * len(mesh.points) for i in range(len(shifts))]))


def write_cloud(mesh: Mesh, count: int, path: Path) -> None:
    """Points scattered over the mesh, in no order, as a PLY without faces."""
    chance = np.random.default_rng(1)
    corners = mesh.points.astype("f4")[mesh.faces[chance.integers(0, len(mesh.faces), count)]]
    points = (corners * chance.dirichlet([1, 1, 1], count).astype("f4")[..., None]).sum(axis=1)
    write_ply(Mesh(points, np.zeros((0, 3), int)), path)
