"""Writes the scenes in this folder. Run it after changing one; building hither does not need it."""

from math import cos, pi, sin, sqrt
from pathlib import Path

FOLDER = Path(__file__).parent
TAU = 2 * pi
PALETTE = {
    "coral": (0.96, 0.36, 0.30), "amber": (1.0, 0.72, 0.18), "mint": (0.25, 0.82, 0.58), "sky": (0.25, 0.62, 0.98),
    "violet": (0.68, 0.46, 0.98), "rose": (0.98, 0.52, 0.72), "slate": (0.40, 0.45, 0.55), "snow": (0.96, 0.97, 1.0),
    "coal": (0.24, 0.24, 0.29), "carrot": (1.0, 0.50, 0.10), "plaster": (0.90, 0.86, 0.78), "oak": (0.70, 0.50, 0.30),
    "ice": (0.55, 0.68, 0.82), "blue-glass": (0.25, 0.62, 1.0, 0.42), "red-glass": (1.0, 0.22, 0.18, 0.6),
}


def add(*vectors): return tuple(map(sum, zip(*vectors)))
def scaled(v, k): return tuple(c * k for c in v)
def cross(a, b): return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])
def unit(v): return scaled(v, 1 / sqrt(sum(c * c for c in v)))
def turned(p, angle): return (p[0] * cos(angle) + p[2] * sin(angle), p[1], p[2] * cos(angle) - p[0] * sin(angle))
def moved(faces, by, angle=0): return [[add(turned(p, angle), by) for p in face] for face in faces]
def tipped(faces): return [[(x, -z, y) for x, y, z in face] for face in faces]


def grid(point, columns, rows):
    """Quads over a surface whose two parameters run from 0 to 1."""
    return [[point(i / columns, j / rows) for i, j in ((a, b), (a + 1, b), (a + 1, b + 1), (a, b + 1))]
            for a in range(columns) for b in range(rows)]


def lathe(profile, sides):
    """Turns (radius, height) pairs, from the bottom up, about the y axis."""
    def point(u, v):
        radius, height = profile[round(v * (len(profile) - 1))]
        return (radius * sin(TAU * u), height, radius * cos(TAU * u))
    return grid(point, sides, len(profile) - 1)


def ball(radius, sides=20):
    return lathe([(radius * sin(TAU * i / sides), -radius * cos(TAU * i / sides)) for i in range(sides // 2 + 1)], sides)


def drum(radius, low, high, sides=20): return lathe([(0, low), (radius, low), (radius, high), (0, high)], sides)
def cone(radius, height, sides=20): return lathe([(0, 0), (radius, 0), (0, height)], sides)


def prism(outline, low, high):
    """Stands up an outline of (x, z) pairs that runs counter-clockwise from above."""
    walls = [[(a, low, b), (c, low, d), (c, high, d), (a, high, b)] for (a, b), (c, d) in zip(outline, outline[1:] + outline[:1])]
    return walls + [[(x, high, z) for x, z in outline], [(x, low, z) for x, z in reversed(outline)]]


def box(x0, x1, y0, y1, z0, z1): return prism([(x0, z1), (x1, z1), (x1, z0), (x0, z0)], y0, y1)
def pane(x0, x1, y0, y1, z): return [[(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]]


def tube(path, radius, steps, sides):
    def point(u, v):
        here, ahead, behind = path(v), path(v + 1e-3), path(v - 1e-3)
        along = unit(add(ahead, scaled(behind, -1)))
        side = unit(cross(along, add(ahead, behind, scaled(here, -2))))
        return add(here, scaled(side, radius * cos(TAU * u)), scaled(cross(along, side), radius * sin(TAU * u)))
    return grid(point, sides, steps)


def write(name, about, parts):
    """Each part is (object, group or None, material, faces)."""
    lines, numbers, current = [f"# {about}", "mtllib palette.mtl"], {}, None
    for owner, group, material, faces in parts:
        lines += [f"o {owner}"] * (owner != current) + [f"g {group}"] * bool(group) + [f"usemtl {material}"]
        current, statements = owner, []
        for face in faces:
            corners = list(dict.fromkeys(" ".join(f"{round(c, 3) + 0:g}" for c in p) for p in face))
            lines += [f"v {corner}" for corner in corners if corner not in numbers]
            statements.append("f " + " ".join(str(numbers.setdefault(corner, len(numbers) + 1)) for corner in corners))
        lines += statements
    (FOLDER / f"{name}.obj").write_text("\n".join(lines) + "\n")


def showcase():
    def trefoil(t): return (0.42 * (sin(TAU * t) + 2 * sin(2 * TAU * t)), 0.42 * (cos(TAU * t) - 2 * cos(2 * TAU * t)), -0.46 * sin(3 * TAU * t))
    teeth = [(r * sin(TAU * (i + s) / 10), r * cos(TAU * (i + s) / 10)) for i in range(10) for s, r in ((0, .56), (.15, .74), (.45, .74), (.6, .56))]
    vase = [(0, 0), (.3, 0), (.42, .2), (.5, .45), (.5, .68), (.42, .9), (.3, 1.08), (.21, 1.25), (.19, 1.42), (.24, 1.58), (.33, 1.7), (0, 1.6)]
    return [
        ("plinth", None, "slate", lathe([(0, -.25), (2.75, -.25), (2.75, -.08), (2.65, 0), (0, 0)], 48)),
        ("knot", None, "coral", moved(tube(trefoil, .25, 96, 12), (0, 1.55, -.2), .45)),
        ("gear", "wheel", "amber", moved(prism(teeth, .01, .3), (.7, 0, 1.7))),
        ("gear", "axle", "snow", moved(drum(.2, .02, .55, 14), (.7, 0, 1.7))),
        ("ball", None, "sky", moved(ball(.62, 24), (-1.15, .63, 1.55))),
        ("vase", None, "mint", moved(lathe(vase, 20), (-1.95, .01, .1))),
        ("gem", None, "violet", moved(lathe([(0, 0), (.62, .72), (.4, 1.05), (0, 1.05)], 7), (1.95, .01, .35))),
        ("cone", None, "rose", moved(cone(.5, 1.5), (1.3, .01, -1.6))),
    ]


def snowmen():
    parts = [("ground", None, "ice", box(-3, 3, -.15, 0, -2.4, 2.4))]
    for number, (x, z, colour) in enumerate(((-2, 1.3, "coral"), (.3, 1.4, "mint"), (-.2, -1.4, "amber"), (2.1, -.9, "violet")), 1):
        eyes = [face for side in (-.15, .15) for face in moved(ball(.065, 8), (side, 1.78, .36))]
        pieces = (("body", "snow", moved(ball(.72), (0, .66, 0))), ("head", "snow", moved(ball(.42, 16), (0, 1.66, 0))),
                  ("eyes", "coal", eyes), ("nose", "carrot", moved(tipped(cone(.09, .45, 8)), (0, 1.64, .36))),
                  ("scarf", colour, drum(.4, 1.26, 1.42, 14)),
                  ("hat", colour, lathe([(0, 1.96), (.45, 1.96), (.45, 2.02), (.27, 2.02), (.27, 2.42), (0, 2.42)], 14)))
        parts += [(f"snowman{number}", group, material, moved(faces, (x, 0, z), .4)) for group, material, faces in pieces]
    return parts


def rooms():
    def along_x(z, *spans): return [f for a, b in spans for f in box(a, b, 0, 2.4 if z < 4 else .7, z - .1, z + .1)]
    def along_z(x, *spans): return [f for a, b in spans for f in box(x - .1, x + .1, 0, 2.4 if x < 6 else .7, a, b)]
    legs = [f for x in (2.1, 3.8) for z in (-2.9, -1.7) for f in box(x, x + .1, .01, .7, z, z + .1)]
    return [
        ("floor", None, "oak", box(-6.1, 6.1, -.2, -.01, -4.1, 4.1)),
        ("walls", "outer", "plaster", along_x(-4, (-6.1, 6.1)) + along_x(4, (-6.1, 1), (2.6, 6.1)) + along_z(-6, (-3.9, 3.9)) + along_z(6, (-3.9, 3.9))),
        ("walls", "inner", "ice", along_z(-1, (-3.9, -2.4), (-1.2, 1.6), (2.8, 3.9)) + along_x(0, (-5.9, -3.6), (-2.4, -1.1), (-.9, 1), (2.6, 5.9))),
        ("kitchen", "table", "amber", box(2, 4, .7, .8, -3, -1.5) + legs),
        ("kitchen", "counter", "mint", box(5.1, 5.85, .01, 1, -3.85, -.5)),
        ("bedroom", "bed", "violet", box(-5.8, -3.6, .01, .55, -3.7, -2)),
        ("study", "shelf", "coral", box(-5.85, -5.3, .01, 2, .5, 3.5)),
        ("hall", "sofa", "sky", box(3.4, 5.6, .01, .5, .6, 1.4) + box(3.4, 5.6, .01, 1, .2, .6)),
        ("hall", "column", "rose", moved(drum(.3, .01, 2.4, 12), (.3, 0, 1.2))),
    ]


def cycle():
    blade = [(-1.9, -.95, .35), (2.1, -.7, -.35), (-1.9, .05, .35)]
    def spun(angle): return [[(x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle), z) for x, y, z in blade]]
    return [(name, None, colour, spun(TAU * i / 3)) for i, (name, colour) in enumerate((("red", "coral"), ("green", "mint"), ("blue", "sky")))]


def bars():
    """Three tapering bars in front of three others. Each is one triangle, so the pieces are easily counted."""
    def bar(offset, z, angle):
        return [[(x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle), z)
                 for x, y in ((-2.3, offset - .55), (2.7, offset), (-2.3, offset + .55))]]
    places = [(offset, z, angle) for z, angle in ((-.1, .45), (.1, .45 + pi / 2)) for offset in (-1.6, -.3, 1)]
    return [(f"bar {n}", None, "sky" if z < 0 else "amber", bar(offset, z, angle)) for n, (offset, z, angle) in enumerate(places, 1)]


def walls():
    """The textbook's room. The file's order gives its tree: wall 3 is the root, and splits wall 6."""
    plan = {3: ((-1.5, 0), (1, 0), "coral"), 4: ((1, 0), (1, -3), "amber"), 5: ((1, -3), (4, -3), "mint"), 6: ((4, -3), (4, 3), "sky"),
            1: ((-4, 0), (-4, -3), "violet"), 2: ((-4, -3), (-.5, -3), "rose"), 7: ((4, 3), (1, 3), "plaster")}
    return [(f"wall {n}", None, colour, [[(a, 0, b), (c, 0, d), (c, 1.6, d), (a, 1.6, b)]]) for n, ((a, b), (c, d), colour) in plan.items()]


def mobius(u, v):
    """An upright band whose ends meet at the back, with all of its half twist at the front."""
    along = min(max((u - .5) / .44 + .5, 0), 1)
    twist, across = pi * along * along * (3 - 2 * along), .6 * (v - .5)
    reach = 1 + across * sin(twist)
    return (-reach * sin(TAU * u), across * cos(twist), -reach * cos(TAU * u))


def strip():
    """Its one edge has a colour of its own, so that the eye can follow it."""
    lanes = (("amber", 0, .16), ("amber", .84, 1), ("mint", .16, .5), ("mint", .5, .84))
    return [("strip", None, colour, grid(lambda u, v: mobius(u, b + (a - b) * v), 64, 1)) for colour, a, b in lanes]


(FOLDER / "palette.mtl").write_text("".join(
    f"newmtl {name}\nKd {r} {g} {b}\n" + "".join(f"d {d}\n" for d in rest) for name, (r, g, b, *rest) in PALETTE.items()))
write("showcase", "Several named objects on a plinth", showcase())
write("snowmen", "Four snowmen, whose parts are picked by name", snowmen())
write("fence", "Stands behind the snowmen, so that a ray through any of them goes on to meet something", [
    ("boards", None, "oak", [[(-3, 0, 2.4), (-3, 0, -2.4), (-3, 2.6, -2.4), (-3, 2.6, 2.4)]] + pane(-3, 3, 0, 2.6, -2.4))])
write("rooms", "A floor of rooms to fly through", rooms())
write("cycle", "Three triangles, each of which hides part of the next", cycle())
write("piercing", "A triangle through a square", [
    ("square", None, "sky", pane(-1.2, 1.2, -1.2, 1.2, 0)), ("triangle", None, "amber", [[(-1.9, -.8, -.9), (1.9, -.2, 1), (-.9, 1, -.5)]])])
write("bars", "Bars that cross bars: the worst case for an exact method", bars())
write("walls", "The textbook's room of seven walls", walls())
write("poster", "A poster that hangs just off a wall", [
    ("wall", None, "sky", pane(-2, 2, -1.3, 1.3, 0)), ("poster", None, "amber", pane(-1.3, 1.3, -.85, .85, .01))])
write("mobius", "A surface with one side", strip())
write("glass", "A glass ball, pierced by a glass pane, around an opaque core", [
    ("pane", None, "red-glass", moved(pane(-.1, 1.9, -.8, .8, 0), (0, 0, .5), -.3)), ("ball", None, "blue-glass", ball(1.1, 28)),
    ("core", None, "amber", lathe([(0, -.55), (.5, 0), (0, .55)], 4))])
write("layers", "Twelve plates, listed from back to front", [
    (f"plate {i + 1}", None, list(PALETTE)[i % 6], moved(pane(-1, 1, -1, 1, 0), (.3 * sin(i), .3 * cos(i), .25 * i))) for i in range(12)])
