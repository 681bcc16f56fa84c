"""Times Matplotlib's SVG of a mesh. It sorts whole triangles as the painter does, so its drawing is not exact."""

import time
from pathlib import Path

from matplotlib.figure import Figure
from meshes import Mesh


def seconds(mesh: Mesh, path: Path) -> float:
    """The mesh is already in memory."""
    start = time.perf_counter()
    figure = Figure(figsize=(8, 6))
    figure.add_subplot(projection="3d").plot_trisurf(*mesh.points.T, triangles=mesh.faces)
    figure.savefig(path)
    return time.perf_counter() - start
