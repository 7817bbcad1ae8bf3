"""The loops of a history and the hole that it leaves: as a figure, and as solids."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.physics.sections import Section
from fem_dowel.physics.units import FORCE, LENGTH, Units

from ..view import CONCRETE, DOWEL, Block, solid
from .model import Point
from .path import LoadPath
from .rig import Rig
from .view import block_meshes, borne, profiles

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: The points of a history are numbered in its figure, if there are no more than these.
_NUMBERED = 20
#: A hole is drawn this many times as large as its bar, so that their surfaces do not coincide.
_SLEEVE = 1.02


class Hole(NamedTuple):
    """One side's hole at rising x, in the elastic model's axes."""

    x: Array
    #: The downward movement of its concrete.
    drop: Array
    #: The free movement above the bar and below it.
    above: Array
    below: Array


def holes(rig: Rig, point: Point) -> Iterator[Hole]:
    """The holes, from left to right. The loaded side's own axes are upside down."""
    first, *others = point.sides
    if not others:
        yield Hole(first.x, 0 * first.x, *first.gaps)
        return
    yield Hole(-rig.arm - first.x[::-1], 0 * first.x, *first.gaps[:, ::-1])
    (loaded,) = others
    drop = point.slip - loaded.deflection + loaded.movement
    yield Hole(rig.arm + loaded.x, drop, *loaded.gaps[::-1])


def worn_mesh(rig: Rig, section: Section, blocks: Sequence[Block], point: Point) -> Mesh:
    """The bar, its blocks, and each hole as a sleeve whose displacement opens it by its gaps.

    ``crushed`` is how much taller the hole has grown.
    """
    solids = block_meshes(section, blocks, point)
    for piece in profiles(rig, section, point):
        stress = borne(rig, section, piece.bearing_stress[:, None, None])
        moment = piece.moment[:, None, None]
        solids.append(solid(piece, section, part=DOWEL, moment=moment, bearing_stress=stress))
    y, z = section.grid()
    upper = 0.5 + z / section.height
    for hole in holes(rig, point):
        x, drop, above, below = (field[:, None, None] for field in hole)
        sleeve = Mesh.grids(
            vectors(x, _SLEEVE * y, _SLEEVE * z)[None],
            vectors(z=upper * above - (1 - upper) * below - drop),
            part=CONCRETE,
            deflection=drop,
            gap_above=above,
            gap_below=below,
            crushed=np.maximum(above + below - 2 * rig.clearance, 0.0),
        )
        solids.append(sleeve)
    return Mesh.join(solids)


def history_figure(
    title: str, rig: Rig, path: LoadPath, curves: Mapping[str, tuple[Array, Array]], units: Units
) -> "Figure":
    """The loops; the named ``curves`` of slips and shears, over the same range; and the hole."""
    from fem_dowel.core.figure import new_figure

    figure = new_figure(title, height=9.5)
    loops, reloading, hole = figure.subplots(3, height_ratios=[2, 1.2, 1.1])
    _draw_loops(loops, path, units)
    for name, (slips, shears) in curves.items():
        reach = min(1.1 * np.abs(path.slips).max(), slips[-1])
        shown = np.append(slips[slips < reach], reach)
        place = np.append(0.0, shown), np.append(0.0, np.interp(shown, slips, shears))
        reloading.plot(LENGTH.convert(place[0], units), FORCE.convert(place[1], units), label=name)
    length = LENGTH.unit(units)
    reloading.set(xlim=(0, None), ylim=(0, None))
    reloading.set_xlabel(f"Slip from the middle of the play ({length})")
    reloading.set_ylabel(f"Shear ({FORCE.unit(units)})")
    reloading.legend(loc="lower right", fontsize="small")
    _draw_holes(hole, rig, path.point(-1), units)
    for panel in (loops, reloading, hole):
        panel.grid(alpha=0.3)
    figure.align_ylabels()
    return figure


def _draw_loops(panel: "Axes", path: LoadPath, units: Units) -> None:
    slips, shears = path.steps
    panel.axhline(0, color="0.5", linewidth=0.6)
    panel.axvline(0, color="0.5", linewidth=0.6)
    panel.plot(LENGTH.convert(slips, units), FORCE.convert(shears, units), "k", linewidth=1)
    points = np.column_stack([LENGTH.convert(path.slips, units), FORCE.convert(path.shears, units)])
    panel.plot(*points.T, "o", color="C3", markersize=4 if len(points) <= _NUMBERED else 2)
    if len(points) <= _NUMBERED:
        # Points that all but coincide share a label.
        labels: dict[int, list[str]] = {}
        scaled = points / (np.abs(points).max(axis=0) + np.finfo(float).tiny)
        for index, place in enumerate(scaled):
            first = int((np.abs(scaled - place).max(axis=1) < 0.05).argmax())
            labels.setdefault(first, []).append(str(index + 1))
        for index, numbers in labels.items():
            text, at = ", ".join(numbers), points[index]
            panel.annotate(text, at, (-4, 4), textcoords="offset points", ha="right", color="C3")
    panel.margins(0.1)
    panel.set_xlabel(f"Slip ({LENGTH.unit(units)})")
    panel.set_ylabel(f"Shear on one dowel ({FORCE.unit(units)})")


def _draw_holes(panel: "Axes", rig: Rig, point: Point, units: Units) -> None:
    clearance = LENGTH.convert(rig.clearance, units)
    for number, hole in enumerate(holes(rig, point)):
        x, _, above, below = (LENGTH.convert(field, units) for field in hole)
        label = None if number else "crushed"
        panel.fill_between(x, -below, above, color="C1", linewidth=0, label=label)
        label = "clearance" if clearance and not number else None
        panel.fill_between(x, -clearance, clearance, color="0.75", linewidth=0, label=label)
    length = LENGTH.unit(units)
    panel.set(xlabel=f"x along the dowel ({length})", ylabel=f"Gap, + above\nthe bar ({length})")
    panel.set_title("The hole as it is left", fontsize="medium")
    panel.legend(loc="upper right", fontsize="small")
