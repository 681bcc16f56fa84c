"""A large survey, a crowd of splats and a volume mesh, written straight from arrays."""

import struct
from pathlib import Path

import numpy as np


def write_survey(points: int, path: Path) -> None:
    """LAS 1.2: a square kilometre of hills with trees on them, in strips."""
    random = np.random.default_rng(0)
    x, y = random.random(points) * 1000, np.sort(random.random(points)) * 1000
    is_tree = np.sin(x / 17) * np.sin(y / 23) > 0.5
    z = 100 + 30 * np.sin(x / 130) * np.cos(y / 170) + is_tree * random.random(points) * 20
    records = np.zeros(points, [("position", "<i4", 3), ("intensity", "<u2"), ("returns", "u1"), ("class", "u1"), ("rest", "u1", 4)])
    records["position"] = np.c_[x, y, z] * 100
    records["intensity"] = random.exponential(100, points) + 400 * ~is_tree
    records["class"] = np.where(is_tree, 5, 2)
    header = b"LASF" + bytes(20) + bytes([1, 2]) + bytes(68) + struct.pack("<HIIBHI", 227, 227, 0, 0, 20, points) + bytes(20)
    path.write_bytes(header + struct.pack("<6d", 0.01, 0.01, 0.01, 5e5, 54e5, 0) + bytes(48) + records.tobytes())


def write_splats(count: int, deviations: tuple[float, float], opacity: float, path: Path) -> None:
    """.splat: scattered through a cube of side 2, and turned at random."""
    random = np.random.default_rng(0)
    records = np.zeros(count, [("centre", "<f4", 3), ("deviations", "<f4", 3), ("colour", "u1", 4), ("rotation", "u1", 4)])
    records["centre"] = random.uniform(-1, 1, (count, 3))
    records["deviations"] = random.uniform(*deviations, (count, 3))
    records["colour"] = np.c_[records["centre"] * 127 + 128, np.full(count, opacity * 255)]
    rotations = random.normal(size=(count, 4))
    records["rotation"] = rotations / np.linalg.norm(rotations, axis=1, keepdims=True) * 127 + 128
    path.write_bytes(records.tobytes())


def write_hexahedra(side: int, path: Path) -> None:
    """Legacy VTK: a cube of so many cells along each side, listed one by one, with a field on its points."""
    points = np.indices([side + 1] * 3).reshape(3, -1).T[:, ::-1]
    first = np.flatnonzero((points < side).all(axis=1))
    row, layer = side + 1, (side + 1) ** 2
    cells = np.c_[np.full(len(first), 8), first[:, None] + [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row]]
    sections = [
        (f"# vtk DataFile Version 4.2\ncube\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS {len(points)} float", points.astype(">f4")),
        (f"CELLS {len(cells)} {cells.size}", cells.astype(">i4")),
        (f"CELL_TYPES {len(cells)}", np.full(len(cells), 12, ">i4")),
        (f"POINT_DATA {len(points)}\nSCALARS wave float\nLOOKUP_TABLE default", np.sin(points / 9).sum(axis=1).astype(">f4")),
    ]
    path.write_bytes(b"".join(f"{words}\n".encode() + array.tobytes() + b"\n" for words, array in sections))
