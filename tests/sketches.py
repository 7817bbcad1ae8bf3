"""The sketch that opens each model's page: an example's own VTU file, with its keys labelled."""

from pathlib import Path
from tempfile import TemporaryDirectory

import meshio
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull
from support import ROOT

import fem_dowel as fd
from fem_dowel.core.figure import new_figure
from fem_dowel.physics.cautions import gathering

CONCRETE, DOWEL, TYRE = 0, 1, 2  # the field `part`
FILLS = {CONCRETE: "0.88", DOWEL: "C0", TYRE: "0.25"}
SIDE, PLAN = "xz", "xy"
KEY = {"family": "monospace", "fontsize": 9, "ha": "center", "va": "center"}
REMARK = {"style": "italic", "fontsize": 9, "color": "0.3", "ha": "center", "va": "center"}


def example(name, **changes):
    """Run an example, with some keys of its tables changed."""
    case = fd.read_case(ROOT / "examples" / f"{name}.toml")
    with gathering():  # that of the curve warns that only a curve takes its clearance
        return fd.run(case | {table: case[table] | keys for table, keys in changes.items()})


def mesh_of(result):
    with TemporaryDirectory() as folder:
        result.write(Path(folder) / "sketch.vtu")
        return meshio.read(Path(folder) / "sketch.vtu")


def solids(mesh):
    """The point numbers of each separate solid."""
    cells, count = mesh.cells_dict["hexahedron"], len(mesh.points)
    links = coo_array((np.ones(cells.size), (cells[:, 0].repeat(8), cells.ravel())), (count, count))
    _, solid = connected_components(links, directed=False)
    return [np.flatnonzero(solid == number) for number in np.unique(solid[cells])]


def draw(axes, mesh, view, title, unit="in", margins=(0.08, 0.3)):
    """Draw each solid's outline. Returns each part's boxes, (left, bottom, right, top), sorted."""
    flat = mesh.points[:, ["xyz".index(axis) for axis in view]]
    parts = mesh.point_data.get("part", np.full(len(flat), CONCRETE))
    boxes = {part: [] for part in FILLS}
    for rows in solids(mesh):
        points, part = flat[rows], int(parts[rows[0]])
        outline, edge = points[ConvexHull(points).vertices], "C0" if part == DOWEL else "0.4"
        axes.fill(*outline.T, fc=FILLS[part], ec=edge, lw=0.6, zorder=1 + part / 10)
        boxes[part].append((*points.min(axis=0), *points.max(axis=0)))
    axes.set(aspect="equal", xlabel=f"{view[0]} ({unit})", ylabel=f"{view[1]} ({unit})")
    axes.set_title(title, loc="left", fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(*margins)
    return {part: np.array(sorted(found)) for part, found in boxes.items()}


def arrow(axes, start, end, style, colour="k", width=0.8):
    line = {"arrowstyle": style, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=line, annotation_clip=False)


def along(axes, key, left, right, height, offset=8):
    """A horizontal dimension, named ``offset`` points above it."""
    arrow(axes, (left, height), (right, height), "<->")
    axes.annotate(key, ((left + right) / 2, height), (0, offset), textcoords="offset points", **KEY)


def across(axes, key, bottom, top, x, offset=8):
    """A vertical dimension, named ``offset`` points to its right."""
    arrow(axes, (x, bottom), (x, top), "<->")
    middle = (x, (bottom + top) / 2)
    axes.annotate(key, middle, (offset, 0), textcoords="offset points", rotation=90, **KEY)


def point(axes, text, place, offset, style=KEY):
    line = {"arrowstyle": "-", "lw": 0.6, "shrinkB": 0}
    axes.annotate(text, place, offset, textcoords="offset points", arrowprops=line, **style)


def shear(axes, x, z, length, key="load.shear"):
    arrow(axes, (x, z + length), (x, z), "-|>", "C3", 2)
    place = (x, z + length)
    axes.annotate(key, place, (3, 0), textcoords="offset points", **KEY | {"ha": "left"}, c="C3")


def hold(axes, box):
    """Hatch the underside of a block that does not move."""
    left, bottom, right, top = box
    below = bottom - (top - bottom) / 14
    axes.fill_between([left, right], below, bottom, fc="none", ec="0.4", hatch="/////", lw=0)


def two_blocks(axes, result, title, unit="in", **layout):
    """A bar from a held block into a loaded one. Returns those blocks' boxes, and the bar's."""
    boxes = draw(axes, mesh_of(result), SIDE, title, unit, **layout)
    held, loaded, *others = boxes[CONCRETE]
    for block in (held, *others):
        hold(axes, block)
    bars = boxes[DOWEL][: len(boxes[DOWEL]) // (1 + len(others))]
    shear(axes, loaded[0] + loaded[3] / 12, loaded[3], 0.45 * loaded[3])
    point(axes, "joint.width", (0, held[3]), (-45, 16))
    return held, loaded, (bars[0, 0], bars[:, 1].min(), bars[-1, 2], bars[:, 3].max())


def specimens():
    figure = new_figure("", height=7, width=8)
    panels = figure.subplot_mosaic("ab;cc")

    axes = panels["a"]
    boxes = draw(axes, mesh_of(example("cantilever")), SIDE, "cantilever", "mm", (0.1, 0.2))
    (block,), (arm, bar) = boxes[CONCRETE], boxes[DOWEL]
    hold(axes, block)
    shear(axes, arm[0], arm[3], 1.05 * block[3])
    along(axes, "dowel.embedment", bar[0], bar[2], 1.7 * bar[3])
    arrow(axes, (arm[0], 1.7 * arm[1]), (arm[2], 1.7 * arm[1]), "<->")
    point(axes, "specimen.arm", (arm[0] / 2, 1.7 * arm[1]), (52, -32))
    point(axes, "dowel.diameter", (0.6 * bar[2], bar[1]), (0, -18))

    for axes, name in ((panels["b"], "iosipescu"), (panels["c"], "t253")):
        held, loaded, bar = two_blocks(axes, example(name), name)
        end = loaded[2] if name == "iosipescu" else (loaded[0] + loaded[2]) / 2
        along(axes, "specimen.block_length", loaded[0], end, loaded[1] - 0.8, -9)
        arrow(axes, (bar[0], 1.6), (bar[2], 1.6), "<->")
        axes.text(bar[0] / 2, 2.6, "dowel.length", **KEY)
    panels["b"].text(loaded[2] / 4, -3.3, "held level", **REMARK)
    axes.plot([end, end], [loaded[1] - 0.8, loaded[3] + 1.5], "-.", color="0.3", lw=0.8)
    point(axes, "symmetry", (end, loaded[1] / 2), (42, 0), REMARK)
    shear(axes, loaded[2] - 0.5, loaded[3], 0.45 * loaded[3])
    across(axes, "concrete.thickness", held[1], held[3], held[0] - 0.7, -8)
    point(axes, "[foundation]", (bar[0] / 2, bar[1]), (0, -22))
    return figure


def dowels():
    figure = new_figure("", height=6.4, width=9)
    panels = figure.subplot_mosaic("ab;cd")
    plate, diamond = example("dowel"), example("diamond")

    axes = panels["a"]
    _, _, bar = two_blocks(axes, plate, "dowel, a rectangle: from the side")
    point(axes, "dowel.height", (bar[0] / 2, bar[3]), (0, 16))
    along(axes, "dowel.embedment", bar[0], -0.1, 2.2 * bar[1], -9)
    point(axes, "[foundation]", (bar[2] / 2, bar[1]), (0, -18))
    axes = panels["c"]
    bar = draw(axes, mesh_of(plate), PLAN, "in plan")[DOWEL][-1]
    point(axes, "dowel.width", (bar[2] / 2, bar[3]), (0, 16))
    arrow(axes, (bar[2] / 2, bar[1]), (bar[2] / 2, bar[3]), "<->", "w")

    axes = panels["b"]
    _, _, bar = two_blocks(axes, diamond, "dowel, a diamond: from the side")
    point(axes, "dowel.height", (bar[0] / 2, 0), (0, 18))
    axes = panels["d"]
    boxes = draw(axes, mesh_of(diamond), PLAN, "in plan", margins=(0.2, 0.05))[DOWEL]
    right, top = boxes[:, 2:].max(axis=0)
    centre = right - top
    arrow(axes, (centre + 0.2, top + 0.2), (right + 0.2, 0.2), "<->")
    axes.text(centre + top / 2 + 0.6, top / 2 + 0.6, "dowel.side", rotation=-45, **KEY)
    axes.plot([centre, centre], [top, -top - 0.6], "-.", color="k", lw=0.8)
    arrow(axes, (0, -top - 0.4), (centre, -top - 0.4), "-", width=2)
    point(axes, "dowel.offset", (centre / 2, -top - 0.4), (42, -14))
    return figure


def joint():
    figure = new_figure("", height=6.4, width=9)
    plan, side = figure.subplots(2, height_ratios=[3.4, 1])
    result = example("highway")
    mesh = mesh_of(result)

    boxes = draw(plan, mesh, PLAN, "joint: in plan", margins=(0.07, 0.16))
    first, second = boxes[CONCRETE]
    along(plan, "slabs.lengths", first[0], first[2], first[3] + 7)
    across(plan, "slabs.widths", second[1], second[3], second[2] + 7)
    positions, tip = result.dowel_positions / fd.unit("in"), boxes[DOWEL][:, 2].max()
    arrow(plan, (tip + 5, positions[-3]), (tip + 5, positions[-2]), "<->")
    point(plan, "joint.spacing", (tip + 5, positions[-3:-1].mean()), (62, 0))
    point(plan, "dowel 1", (tip, positions[0]), (40, 8), REMARK)
    tyres = boxes[TYRE]
    x, y = ((tyres[:, :2] + tyres[:, 2:]) / 2).mean(axis=0)
    plan.plot(x, y, "C3+", markersize=10)
    point(plan, "axles.x\naxles.y", (x, y), (-22, 20))
    centres = (tyres[:, 1] + tyres[:, 3]) / 2
    ends = centres[centres < y].mean(), centres[centres > y].mean()
    across(plan, "axles.track", *ends, tyres[:, 0].min() - 8, -8)
    arrow(plan, (tip + 25, y), (tip + 95, y), "-|>", "C3", 2)
    plan.text(tip + 70, y + 7, "[moving]", color="C3", **KEY)
    arrow(plan, (tip + 35, y - 12), (tip + 35, y + 12), "<->", "C3")
    plan.text(tip + 52, y - 19, "moving.wander", color="C3", **KEY)

    first, second = draw(side, mesh, SIDE, "from the side", margins=(0.07, 1.6))[CONCRETE]
    hold(side, (first[0], first[1], second[2], first[1] + 60))
    point(side, "subgrade.modulus", (first[2] / 3, first[1] - 4), (0, -16))
    point(side, "concrete.thickness", (0.85 * second[2], second[3]), (0, 20))
    arrow(side, (0.85 * second[2], second[1]), (0.85 * second[2], second[3]), "<->")
    point(side, "dowel.diameter, dowel.length", (tip - 3, 0), (70, -30))
    point(side, "joint.width", (first[2], first[3]), (50, 20))
    return figure


def cracks():
    figure = new_figure("", height=6.4, width=8)
    one, beam = figure.subplots(2, height_ratios=[1.4, 1])

    crack = example("crack", concrete={"thickness": "130 mm"})  # which draws its cover to scale
    _, loaded, bar = two_blocks(one, crack, "crack", "mm")
    along(one, "dowel.embedment", bar[0], -loaded[0], 2.4 * bar[3])
    point(one, "dowel.diameter", (0.6 * bar[0], bar[1]), (0, -18))
    arrow(one, (bar[0] / 8, bar[1]), (bar[0] / 8, loaded[1]), "<->")
    point(one, "crack.cover", (bar[0] / 8, 0.75 * loaded[1]), (-50, 0))
    arrow(one, (bar[2], 0), (1.5 * bar[2], 0), "-|>", "C3", 2)
    one.text(1.18 * bar[2], 3 * bar[3], "load.tension", color="C3", **KEY | {"ha": "left"})
    one.set_xlim(right=1.9 * bar[2])

    held, loaded, bar = two_blocks(beam, example("cracked_beam"), "cracked_beam", "mm")
    shear(beam, loaded[2] - loaded[3] / 12, loaded[3], 0.45 * loaded[3])
    along(beam, "beam.crack_spacing", loaded[0], loaded[2], loaded[1] - 8, -9)
    along(beam, "dowel.embedment", bar[0], -loaded[0], 4 * bar[3])
    across(beam, "concrete.thickness", held[1], held[3], held[0] - 8, -8)
    return figure


def deck():
    figure = new_figure("", height=5.6, width=7)
    axes, result = figure.subplots(), example("deck")
    planks = draw(axes, mesh_of(result), PLAN, "deck: in plan", margins=(0.12, 0.08))[CONCRETE]
    span, width = planks[-1, 2:]
    axes.vlines([0, span], 0, width, color="k", linewidth=2.5)
    along(axes, "deck.span", 0, span, width + 14)
    across(axes, "deck.planks", 0, width, span + 16)
    arrow(axes, (0.06 * span, planks[2, 1]), (0.06 * span, planks[2, 3]), "<->")
    point(axes, "deck.plank_width", (0.06 * span, planks[2, 1::2].mean()), (66, 0))
    axes.text(0.12 * span, planks[0, 3] / 2, "plank 1", **REMARK)
    point(axes, "a shear key", (0.8 * span, planks[1, 3]), (15, 14), REMARK)
    point(axes, "a support", (0, planks[7, 1::2].mean()), (45, 0), REMARK)
    for load in result.loads:
        x, y, long, wide = np.array([load.x, load.y, load.length, load.width]) / fd.unit("in")
        axes.fill_between([x - long / 2, x + long / 2], y - wide / 2, y + wide / 2, color="C3")
        text = "loads.x, loads.y" if wide else "loads.width = 0"
        point(axes, text, (x, y), (75, 0 if wide else -24))
    section = result.deck.x / fd.unit("in")
    axes.plot([section, section], [-10, width], "--", color="k", lw=0.8)
    axes.text(section, -26, "deck.section", **KEY)
    return figure


def curve():
    figure = new_figure("", height=3.6, width=10)
    side, graph = figure.subplots(1, 2, width_ratios=[1.6, 1])
    result = example("curve").curve()
    mesh = mesh_of(result)
    mesh.points[:, 2] += 10 * mesh.point_data["displacement"][:, 2]

    x, _, z = mesh.points.T
    bar, crushed = mesh.point_data["part"] == DOWEL, mesh.point_data["crushed"]
    stations = np.unique(x[bar])
    low, high, sunk = np.transpose(
        [
            (z[at].min(), z[at].max(), crushed[at].mean())
            for at in (bar & (x == station) for station in stations)
        ]
    )
    cells = mesh.cells_dict["hexahedron"]
    blocks = meshio.Mesh(mesh.points, {"hexahedron": cells[~bar[cells[:, 0]]]})
    title = "curve: its last point, with the deflection magnified 10 times"
    held, loaded = draw(side, blocks, SIDE, title, margins=(0.04, 0.2))[CONCRETE]
    side.fill_between(stations, low, high, color="C0", zorder=2)
    for edge, sign in ((low, 1), (high, -1)):
        side.plot(stations, np.where(sign * sunk > 0, edge, np.nan), "C1", lw=7, zorder=1.5)
    hold(side, held)
    shear(side, loaded[0] + 0.3, loaded[3], 1.2, "shear")
    deepest = sunk.argmax()
    point(side, "crushed", (0.8, high[sunk.argmin()] + 0.1), (38, 18), REMARK)
    hinge = np.flatnonzero(bar)[np.where(x > 0, np.abs(mesh.point_data["moment"]), 0)[bar].argmax()]
    crushing = (stations[deepest] - 0.6, low[deepest])
    point(side, "foundation\n.bearing_strength", crushing, (-55, -18))
    point(side, "dowel.yield_strength", (x[hinge], np.interp(x[hinge], stations, low)), (45, -18))
    point(side, "foundation.clearance", (stations[0] / 2, high[0]), (-5, 18))

    slip, force = result.relative_deflection / fd.unit("in"), result.shear / fd.unit("lbf")
    graph.plot(slip, force, "k")
    for name in ("first_crushing", "first_yield"):
        load = getattr(result, name) / fd.unit("lbf")
        graph.plot(np.interp(load, force, slip), load, "C1o")
        point(graph, name, (np.interp(load, force, slip), load), (65, -8))
    collapse = result.collapse_load / fd.unit("lbf")
    graph.axhline(collapse, color="C3", linestyle="--", lw=0.8)
    graph.text(slip[-1] / 2, 1.05 * collapse, "collapse_load", **KEY)
    graph.set(xlabel="relative_deflection (in)", ylabel="shear (lbf)", ylim=(0, 1.12 * collapse))
    graph.set_xlim(left=0)
    return figure


SKETCHES = (specimens, dowels, joint, cracks, deck, curve)
