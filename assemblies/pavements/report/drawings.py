"""Dimensioned drawings of a pavement, each on axes that are given to it.

They need no analysis. Lengths are drawn in the reported unit, and dowels are numbered from 1 as in
the results.
"""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.inputs.bars import DowelCurve
from fem_dowel.physics.units import FORCE, LENGTH, Units

from ..layout import Bars, Pavement
from . import misalignment
from .sheet import LETTERING, Sheet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CONCRETE = {"facecolor": "0.92", "edgecolor": "0.2", "linewidth": 0.8}
_STEEL, _MARKED = "#1f4e79", "C3"
#: More bars than this in one drawing are numbered at intervals.
_NUMBERED = 30


def layout_figure(pavement: Pavement, units: Units) -> "Figure":
    """The plan; and if there are dowels, their row and a section at the one with least cover."""
    from fem_dowel.core.figure import new_figure

    length, width = pavement.plan.extent
    heights = [float(np.clip(6.0 * width / length, 1.0, 3.6)) + 1.2]
    heights += [1.9, 2.9] * (pavement.dowels is not None)
    figure = new_figure("", sum(heights))
    panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    _draw_plan(panels[0], pavement, units)
    if pavement.dowels is not None:
        draw_bars(panels[1], pavement, units)
        _draw_section(panels[2], pavement, units)
    figure.set_label("The layout, with the loads where the case puts them.")
    return figure


def curve_figure(curve: DowelCurve, largest_shear: float, units: Units) -> "Figure":
    """The dowels' given curve of shear against step, and how far up it the worst dowel goes."""
    from fem_dowel.core.figure import new_figure

    figure = new_figure("", 3.4)
    axes, (steps, shears) = figure.subplots(), curve.points.T
    steps, shears = LENGTH.convert(steps, units), FORCE.convert(shears, units)
    axes.plot(steps, shears, "C0.-", label="[dowel_curve]")
    axes.plot([steps[-1], 1.15 * steps[-1]], [shears[-1]] * 2, "C0:", label="level beyond its end")
    label = f"largest dowel shear, {FORCE.show(largest_shear, units)}"
    axes.axhline(FORCE.convert(largest_shear, units), color=_MARKED, linestyle="--", label=label)
    axes.set(xlabel=f"Step across the dowel ({LENGTH.unit(units)})", xlim=(0, None))
    axes.set(ylabel=f"Shear ({FORCE.unit(units)})", ylim=(0, None))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.set_label("The curve that each dowel follows both ways, after any looseness.")
    return figure


def draw_as_built(
    panels: Sequence["Axes"],
    pavement: Pavement,
    units: Units,
    names: Sequence[str],
    marked: Collection[int],
) -> None:
    """Draw an inspected joint on two panels: its dowels from above, and in elevation.

    They have these ``names`` in rising y, and those whose numbers from 1 are ``marked`` are red.
    """
    from_above, in_elevation = panels
    draw_bars(from_above, pavement, units, marked, names)
    draw_face(in_elevation, pavement, units, marked, names)


def _draw_plan(axes: "Axes", pavement: Pavement, units: Units) -> None:
    """The slabs from above, with their bars and voids, and the loads where the case puts them."""
    sheet, plan = Sheet(axes, units), pavement.plan
    for low, high in plan.outlines:
        sheet.box(low, high, **_CONCRETE)
    for low, high in zip(pavement.void_areas.low, pavement.void_areas.high, strict=True):
        corners = np.clip([low, high], 0, plan.extent)
        sheet.box(*corners, fill=False, hatch="////", edgecolor="k", linewidth=0.5, label="void")
    for vehicle in pavement.vehicles:
        for low, high in zip(vehicle.wheels.low, vehicle.wheels.high, strict=True):
            sheet.box(low, high, facecolor="C1", edgecolor="k", linewidth=0.5, label="load")
    for name, bars, colour in (
        ("dowel", pavement.dowels, _STEEL),
        ("tie bar", pavement.tie_bars, "C2"),
    ):
        if bars is None:
            continue
        for n in np.flatnonzero(bars.present).tolist():
            ends = bars.points[n] + np.outer(_ends(bars, n), np.eye(2)[bars.axis[n]])
            sheet.line(*ends.T, color=colour, linewidth=1.2, label=name)
    sheet.chain(0, plan.x, plan.extent[1], +1)
    sheet.chain(1, plan.y, plan.extent[0], +1)
    sheet.finish("Plan", "x", "y")
    if marks := dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True)):
        axes.legend(
            marks.values(), marks, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=LETTERING
        )


def draw_bars(
    axes: "Axes",
    pavement: Pavement,
    units: Units,
    marked: Collection[int] = (),
    names: Sequence[str] = (),
) -> None:
    """The first joint's dowels from above, with their spacing, side shift and skew.

    The dowels whose numbers are ``marked`` are red. Any ``names`` replace the numbers.
    """
    dowels, row, edges = _first_joint(pavement)
    # With y to the right, x must run down the page, or the view would be from below.
    sheet = Sheet(axes, units, downward=dowels.axis[0] == 0)
    times, gap = misalignment.magnification(dowels), dowels.opening / 2
    reach = 1.25 * max(np.abs(_ends(dowels, n)).max() for n in row)
    for low, high in pairwise(edges):
        for side in (-1, 1):
            sheet.box((low, side * gap), (high, side * reach), **_CONCRETE)
    for n in row:
        along, half = _ends(dowels, n), np.full(2, dowels.width / 2)
        if dowels.unit.dowel.shape == "diamond":
            along, half = np.insert(along, 1, along.mean()), np.array([0, half[0], 0])
        centre = dowels.at[n] + times * dowels.skew[n] * along
        sheet.bar(
            np.r_[centre - half, (centre + half)[::-1]],
            np.r_[along, along[::-1]],
            _colour(n, marked),
        )
    _number(sheet, dowels, row, -reach, marked, names)
    sheet.chain(0, np.r_[edges[0], dowels.at[row], edges[-1]], reach, +1)
    across, along_joint = "xy" if dowels.axis[0] == 0 else "yx"
    title = f"{len(row)} dowels from above" + _magnified(dowels, dowels.skew)
    sheet.finish(title, along_joint, f"{across} from joint", equal=False)


def draw_face(
    axes: "Axes",
    pavement: Pavement,
    units: Units,
    marked: Collection[int] = (),
    names: Sequence[str] = (),
) -> None:
    """The first transverse joint's dowels in elevation, with their depth, tilt and skew.

    A dot is a dowel at the joint, and its line runs from end to end, with an arrow at greater x.
    The dowels whose numbers are ``marked`` are red. Any ``names`` replace the numbers.
    """
    sheet, (dowels, row, edges) = Sheet(axes, units, downward=True), _first_joint(pavement)
    times = misalignment.magnification(dowels)
    for (low, high), thickness in zip(pairwise(edges), pavement.thicknesses, strict=True):
        sheet.box((low, 0), (high, thickness), **_CONCRETE)
        sheet.line([low, high], [thickness / 2] * 2, color="0.5", linestyle="-.", linewidth=0.6)
    for n in row:
        colour, along = _colour(n, marked), times * _ends(dowels, n)
        sheet.line(dowels.at[n], dowels.depth[n], marker="o", markersize=5, color=colour)
        if dowels.skew[n] or dowels.tilt[n]:
            y = dowels.at[n] + dowels.skew[n] * along
            start, end = np.column_stack([y, dowels.depth[n] - dowels.tilt[n] * along])
            sheet.arrow(start, end, colour)
    _number(sheet, dowels, row, 0.0, marked, names)
    title = "In elevation: each arrow runs from end to end, towards greater x" + _magnified(
        dowels, dowels.tilt, dowels.skew
    )
    sheet.finish(title, "y", "depth", equal=False)


def _draw_section(axes: "Axes", pavement: Pavement, units: Units) -> None:
    """A section across the joint and along one dowel, with its embedments, its cover and its tilt.

    The dowel is the one with least cover, and then least embedment.
    """
    sheet, dowels = Sheet(axes, units, downward=True), pavement.dowels
    assert dowels is not None
    n = np.lexsort((dowels.embedment, dowels.cover.round(9), ~dowels.present))[0]
    dowel, (thickness, _, depth), ends = dowels.unit.dowel, dowels.setting[n], _ends(dowels, n)
    gap, half = dowels.opening / 2, dowel.section.height / 2
    reach, bottom = np.abs(ends).max() + thickness / 2, thickness
    for side in (-1, 1):
        sheet.box((side * gap, 0), (side * reach, thickness), **_CONCRETE)
    if pavement.base is not None:
        bottom += pavement.base.thickness
        sheet.box((-reach, thickness), (reach, bottom), fill=False, hatch="..", edgecolor="0.6")
    axis = depth - misalignment.magnification(dowels) * dowels.tilt[n] * ends
    sheet.bar(np.r_[ends, ends[::-1]], np.r_[axis - half, (axis + half)[::-1]], _STEEL)
    sheet.chain(0, np.array([ends[0], -gap, gap, ends[1]]), 0.0, -1)
    sheet.chain(1, np.array([0, depth - half, depth + half, thickness]), reach, +1)
    sheet.chain(1, np.unique([0, thickness, bottom]), -reach, -1)
    size = f"{dowel.label(units)}, {LENGTH.show(np.ptp(ends), units)} long"
    title = f"Section at dowel {n + 1}: {size}" + _magnified(dowels, dowels.tilt[[n]])
    sheet.finish(title, f"{'xy'[dowels.axis[n]]} from joint", "depth")


def _first_joint(pavement: Pavement) -> tuple[Bars, Indices, Array]:
    """The dowels, the indices of those in the first joint, and the slabs' corners along it."""
    dowels = pavement.dowels
    assert dowels is not None
    there = (dowels.axis == dowels.axis[0]) & (dowels.joint == dowels.joint[0])
    row = np.flatnonzero(there & dowels.present if (there & dowels.present).any() else there)
    return dowels, row, pavement.plan.x if dowels.axis[0] else pavement.plan.y


def _ends(bars: Bars, index: int) -> Array:
    """The places of one bar's two ends, along its axis from the middle of the joint."""
    return np.asarray(bars.offset[index] + bars.length * np.array([-0.5, 0.5]))


def _magnified(dowels: Bars, *slopes: Array) -> str:
    """A second line for a title, if the drawing shows slopes that are magnified."""
    caption = misalignment.caption(dowels)
    return f"\n({caption})" if caption and np.any(slopes) else ""


def _colour(index: int, marked: Collection[int]) -> str:
    return _MARKED if index + 1 in marked else _STEEL


def _number(
    sheet: Sheet,
    dowels: Bars,
    row: Indices,
    edge: float,
    marked: Collection[int],
    names: Sequence[str],
) -> None:
    """Write each dowel's number beyond the ``edge`` of the concrete."""
    every = math.ceil(len(row) / _NUMBERED)
    for n in sorted({*row[::every], *(n for n in row if n + 1 in marked)}):
        name = names[n] if names else str(n + 1)
        sheet.label(name, (dowels.at[n], edge), 1, -1, _colour(n, marked))
