"""The plot of a joint. Importing this loads matplotlib."""

from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from fem_dowel.core.arrays import Array
from fem_dowel.core.figure import literal, new_figure
from fem_dowel.physics.cross_section import FACES, Face
from fem_dowel.physics.group_action import FRIBERG, TABATABAIE
from fem_dowel.physics.units import FORCE, LENGTH, STRESS, Kind, Units

from ..layout import Rectangles
from ..response import Findings, HandMethods, Snapshot, TensionMaps
from .damage_view import draw_damage
from .drawings import draw_bars, draw_face


def joint_figure(
    title: str, snapshot: Snapshot, findings: Findings, maps: TensionMaps, units: Units
) -> Figure:
    """Plans of deflection, and of the stress envelope in each face with its worst point; then, at
    the busiest joint, dowel shears and both edges; then any ``[[bars]]`` as they lie."""
    pavement = snapshot.pavement
    plan, dowels, several = pavement.plan, pavement.dowels, findings.joints.count > 1
    joint = _busiest_joint(snapshot)
    below = (joint is not None) + (dowels is not None)
    plan_height = float(np.clip(4.0 * plan.extent[1] / plan.extent[0], 0.8, 3.6)) + 1.3
    heights = [plan_height + 0.5, plan_height] + [3.1] * bool(below) + [4.6] * bool(pavement.bars)
    heights += [plan_height + 0.2] * (findings.fatigue is not None)
    figure = new_figure(title, 0.4 + sum(heights), width=9.5)
    rows = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]

    if findings.fatigue is not None:
        draw_damage(rows[-1], findings.fatigue, units)
    most = max(findings.slabs[f"{face}_stress"].value for face in FACES)
    for axes, face in zip(rows[0].subplots(1, 2), FACES, strict=True):
        fields = [maps[face, n].clip(min=0) for n in range(len(snapshot.slabs))]
        label = f"{'Envelope of tension' if several else 'Tension'} in the {face}"
        _plan(axes, snapshot, label, fields, STRESS, units, "YlOrRd", most)
        _worst_point(axes, snapshot, findings, face, units)
    marks = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    # Above the plans, it would cover their titles when those take two lines.
    rows[0].legend(marks.values(), marks, loc="outside lower center", ncols=5, frameon=False)

    axes = rows[1].subplots()
    label = "Deflection, down" + ", at the worst position for the joint" * (several and bool(below))
    _plan(axes, snapshot, label, [-slab.w() for slab in snapshot.slabs], LENGTH, units, "GnBu")
    _wheels(axes, snapshot.vehicle.on_slabs(plan, snapshot.shift), units)
    if joint is None:
        return figure

    axis, place = joint
    panels = rows[2].subplots(1, below, squeeze=False)[0]
    if dowels is not None:
        _shears(
            panels[0], snapshot, joint, findings.joints.shears.values if several else None, units
        )
    _edges(panels[-1], snapshot, joint, units)
    for panel in panels:
        panel.set_xlim(0, LENGTH.convert(plan.extent[1 - axis], units))
        where = f"{'xy'[axis]} = {LENGTH.show(place, units)}"
        panel.set_xlabel(f"{'yx'[axis]} ({LENGTH.unit(units)}) along the joint at {where}")
        panel.grid(alpha=0.3)
        # Inside the panel, a legend would hide some dowel under some load.
        panel.legend(fontsize="small", loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    if pavement.bars:
        from_above, from_the_side = rows[3].subplots(2)
        draw_bars(from_above, pavement, units)
        draw_face(from_the_side, pavement, units)
    return figure


def _busiest_joint(snapshot: Snapshot) -> tuple[int, float] | None:
    """The axis along which it is crossed, and where it lies."""
    plan, dowels, vehicle = snapshot.pavement.plan, snapshot.pavement.dowels, snapshot.vehicle
    if dowels is not None:
        worst = np.abs(snapshot.dowel_shear).argmax()
        return int(dowels.axis[worst]), float(dowels.joint[worst])
    if not plan.joints.size:
        return None
    x = vehicle.origin[0] + snapshot.shift[0] if vehicle.entries else 0.0
    return 0, float(plan.joints[plan.nearest_joint(x)])


def _plan(
    axes: Axes,
    snapshot: Snapshot,
    label: str,
    fields: list[Array],
    kind: Kind,
    units: Units,
    colours: str,
    most: float = -np.inf,
) -> None:
    pavement, scale = snapshot.pavement, LENGTH.convert(1.0, units)
    values = [kind.convert(field, units) for field in fields]
    highest = max(kind.convert(most, units), *map(np.max, values))
    levels = MaxNLocator(14).tick_values(min(map(np.min, values)), highest)
    for deflected, own in zip(snapshot.slabs, values, strict=True):
        x, y = scale * deflected.slab.x.lines, scale * deflected.slab.y.lines
        contours = axes.contourf(x, y, own.T, levels=levels, cmap=colours)
        axes.add_patch(Rectangle((x[0], y[0]), np.ptp(x), np.ptp(y), fill=False, linewidth=0.8))
    for low, size in zip(
        scale * pavement.void_areas.low, scale * pavement.void_areas.size, strict=True
    ):
        axes.add_patch(Rectangle(tuple(low), *size, fill=False, hatch="////", label="void"))
    for name, bars, colour in (
        ("dowel", pavement.dowels, "k"),
        ("tie bar", pavement.tie_bars, "0.4"),
    ):
        for axis, marker in enumerate("_|"):
            if bars is not None and (shown := bars.present & (bars.axis == axis)).any():
                x, y = scale * bars.points[shown].T
                axes.plot(x, y, marker, color=colour, markersize=7, markeredgewidth=1.3, label=name)
    unit, (length, width) = LENGTH.unit(units), scale * pavement.plan.extent
    axes.set(aspect="equal", xlim=(0, length), ylim=(0, width))
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.locator_params(axis="x", nbins=6)
    paired = len(axes.figure.axes) > 1
    bar = axes.figure.colorbar(
        contours, ax=axes, location="bottom", aspect=35, pad=0.02, shrink=1.0 if paired else 0.45
    )
    bar.set_label(f"{label} ({kind.unit(units)})")
    bar.locator = MaxNLocator(6, steps=[1, 2, 4, 5, 10])


def _wheels(axes: Axes, on_slabs: tuple[Rectangles, Array], units: Units) -> None:
    (wheels, forces), scale = on_slabs, LENGTH.convert(1.0, units)
    for low, size in zip(
        scale * wheels.low[forces != 0], scale * wheels.size[forces != 0], strict=True
    ):
        axes.add_patch(Rectangle(tuple(low), *size, fill=False, label="load"))


def _worst_point(
    axes: Axes, snapshot: Snapshot, findings: Findings, face: Face, units: Units
) -> None:
    """Mark it, with the wheels where they stand to cause it."""
    value, where, (vehicle, shift), _ = findings.slabs[f"{face}_stress"]
    _wheels(axes, vehicle.on_slabs(snapshot.pavement.plan, shift), units)
    x, y = LENGTH.convert(where.place, units)
    style = {"markersize": 13, "fillstyle": "none", "markeredgewidth": 2, "clip_on": False}
    axes.plot(x, y, "C0o", label="worst point", **style)  # type: ignore[arg-type]
    worst = f"{STRESS.show(value, units)} {where._replace(load=None).text(units)}"
    axes.set_title(literal(fill(worst, 48)), fontsize="medium")


def _edges(axes: Axes, snapshot: Snapshot, joint: tuple[int, float], units: Units) -> None:
    axis, place = joint
    for edge, colour, label in ((-1, "C0", "slab before the joint"), (0, "C1", "slab after it")):
        for deflected in snapshot.slabs:
            sides = deflected.slab.x.lines, deflected.slab.y.lines
            if sides[axis][edge] == place:
                down = LENGTH.convert(-deflected.w().take(edge, axis), units)
                axes.plot(LENGTH.convert(sides[1 - axis], units), down, colour, label=label)
                label = ""
    axes.invert_yaxis()
    axes.set_ylabel(f"Deflection, down ({LENGTH.unit(units)})")


def _shears(
    axes: Axes, snapshot: Snapshot, joint: tuple[int, float], envelope: Array | None, units: Units
) -> None:
    dowels, plan = snapshot.pavement.dowels, snapshot.pavement.plan
    assert dowels is not None
    shown = (dowels.axis == joint[0]) & (dowels.joint == joint[1])
    shear, at = snapshot.dowel_shear[shown], LENGTH.convert(dowels.at[shown], units)
    width = 0.5 * np.diff(at).min(initial=LENGTH.convert(plan.extent[1 - joint[0]], units) / 8)
    sign = np.copysign(1.0, shear[np.abs(shear).argmax()])
    if envelope is not None:
        extreme = sign * FORCE.convert(envelope[shown], units)
        axes.bar(at, extreme, 1.4 * width, color="0.8", label="envelope")
    axes.bar(at, FORCE.convert(shear, units), width, label="plate model")
    if (sideways := snapshot.pavement.side_shears[shown]).any():
        axes.plot(at, FORCE.convert(sideways, units), "kD", markersize=4, label="side shear")
    for reach, name, style in ((FRIBERG, "Friberg", "C1s"), (TABATABAIE, "Tabatabaie", "C3^")):
        by_hand = HandMethods(snapshot).shears(reach)
        if by_hand is not None and by_hand[shown].any():
            values = sign * FORCE.convert(by_hand[shown], units)
            axes.plot(at, values, style, markersize=4, label=f"{name}, {reach} l")
    axes.use_sticky_edges = False  # or the markers on zero are cut in half
    axes.set_axisbelow(True)
    axes.set_ylabel(f"Dowel shear ({FORCE.unit(units)})")
