"""The plot of a joint. Importing this loads matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.figure import new_figure
from fem_dowel.physics.group_action import FRIBERG, TABATABAIE
from fem_dowel.physics.units import FORCE, LENGTH, STRESS, Kind, Units

from . import hand
from .drive import Stop
from .model import tensile_stress


def joint_figure(title: str, stop: Stop, envelope: Array | None, units: Units) -> Figure:
    """Plans of deflection and stress; then, at the busiest joint, dowel shears and both edges."""
    pavement, nodal = stop.slabs.pavement, stop.slabs.at_nodes(stop.solution)
    plan, dowels = pavement.plan, pavement.dowels
    plan_height = float(np.clip(4.0 * plan.extent[1] / plan.extent[0], 0.8, 3.6)) + 1.5
    below = bool(plan.joints.size) + bool(dowels)
    figure = new_figure(title, 0.4 + plan_height + 3.1 * bool(below), width=9.5)
    heights = [plan_height] + [3.1] * bool(below)
    rows = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    left, right = rows[0].subplots(1, 2)
    _plan(left, stop, "Deflection, down", nodal["deflection"], LENGTH, units, "GnBu")
    _plan(right, stop, "Tension, top or bottom", tensile_stress(nodal), STRESS, units, "YlOrRd")
    marks = dict(zip(*left.get_legend_handles_labels()[::-1], strict=True))
    if marks:
        rows[0].legend(marks.values(), marks, loc="outside upper center", ncols=4, frameon=False)
    if not below:
        return figure

    axes = rows[1].subplots(1, below, squeeze=False)[0]
    if dowels and stop.shear.any():
        joint = dowels.joint[np.abs(stop.shear).argmax()]
    else:
        x = pavement.wheels.centre[0, 0] + stop.shift[0] if len(pavement.forces) else 0.0
        joint = plan.joints[plan.nearest_joint(x)]
    if dowels:
        _shears(axes[0], stop, dowels.joint == joint, envelope, units)
    before = np.searchsorted(stop.slabs.grid.x, joint)
    y = LENGTH.convert(stop.slabs.grid.y, units)
    for line, label in ((before, "slab before the joint"), (before + 1, "slab after it")):
        axes[-1].plot(y, LENGTH.convert(nodal["deflection"][line], units), label=label)
    axes[-1].invert_yaxis()
    axes[-1].set_ylabel(f"Deflection, down ({LENGTH.unit(units)})")
    for panel in axes:
        panel.set_xlim(0, y[-1])
        panel.set_xlabel(
            f"y ({LENGTH.unit(units)}) along the joint at x = {LENGTH.show(joint, units)}"
        )
        panel.grid(alpha=0.3)
        # Inside the panel, a legend would hide some dowel under some load.
        panel.legend(fontsize="small", loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return figure


def _plan(
    axes: Axes, stop: Stop, label: str, field: Array, kind: Kind, units: Units, colours: str
) -> None:
    slabs, pavement = stop.slabs, stop.slabs.pavement
    scale, values = LENGTH.convert(1.0, units), kind.convert(field, units)
    levels = MaxNLocator(14).tick_values(values.min(), values.max())
    for i, j in slabs.slabs:
        x, y = scale * slabs.grid.x[i], scale * slabs.grid.y[j]
        contours = axes.contourf(x, y, values[i, j].T, levels=levels, cmap=colours)
        axes.add_patch(Rectangle((x[0], y[0]), np.ptp(x), np.ptp(y), fill=False, linewidth=0.8))
    (wheels, forces), voids = pavement.wheels_at(stop.shift), pavement.hollows
    for name, lows, sizes, hatch in (
        ("load", wheels.low[forces != 0], wheels.size[forces != 0], None),
        ("void", voids.low, voids.size, "////"),
    ):
        for low, size in zip(scale * lows, scale * sizes, strict=True):
            axes.add_patch(Rectangle(tuple(low), *size, fill=False, hatch=hatch, label=name))
    for name, bars, marker in (
        ("dowel", pavement.dowels, "_"),
        ("tie bar", pavement.tie_bars, "|"),
    ):
        if bars:
            x, y = scale * bars.points[bars.stiffness > 0].T
            axes.plot(x, y, f"k{marker}", markersize=7, markeredgewidth=1.3, label=name)
    unit, (length, width) = LENGTH.unit(units), scale * pavement.plan.extent
    axes.set(aspect="equal", xlim=(0, length), ylim=(0, width))
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.locator_params(axis="x", nbins=6)
    bar = axes.figure.colorbar(contours, ax=axes, location="bottom", aspect=35, pad=0.02)
    bar.set_label(f"{label} ({kind.unit(units)})")
    bar.locator = MaxNLocator(6, steps=[1, 2, 4, 5, 10])


def _shears(axes: Axes, stop: Stop, shown: Value, envelope: Array | None, units: Units) -> None:
    pavement, shear = stop.slabs.pavement, stop.shear[shown]
    assert pavement.dowels is not None
    y = LENGTH.convert(pavement.dowels.at[shown], units)
    width = 0.5 * np.diff(y).min(initial=LENGTH.convert(pavement.plan.extent[1], units) / 8)
    sign = np.copysign(1.0, shear[np.abs(shear).argmax()])
    if envelope is not None:
        extreme = sign * FORCE.convert(envelope[shown], units)
        axes.bar(y, extreme, 1.4 * width, color="0.8", label="envelope")
    axes.bar(y, FORCE.convert(shear, units), width, label="plate model")
    for reach, name, style in ((FRIBERG, "Friberg", "C1s"), (TABATABAIE, "Tabatabaie", "C3^")):
        by_hand = hand.shared_shears(pavement, stop.shift, reach)
        if by_hand is not None and by_hand[shown].any():
            values = sign * FORCE.convert(by_hand[shown], units)
            axes.plot(y, values, style, markersize=4, label=f"{name}, {reach} l")
    axes.use_sticky_edges = False  # or the markers on zero are cut in half
    axes.set_axisbelow(True)
    axes.set_ylabel(f"Dowel shear ({FORCE.unit(units)})")
