"""The curve as a figure, and the specimen at one of its points as solids."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.mesh import Mesh
from fem_dowel.physics import bearing
from fem_dowel.physics.sections import Section
from fem_dowel.physics.units import FORCE, LENGTH, MOMENT, STRESS, Units

from ..view import DOWEL, Block, DowelProfile, solid, specimen_mesh
from .model import Point
from .rig import Rig

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def profiles(rig: Rig, section: Section, point: Point) -> list[DowelProfile]:
    """The pieces of the bar from left to right, in the elastic model's axes.

    Their bearing stress is the uniform one that elastic concrete would have; see ``borne``.
    """
    from scipy.interpolate import CubicHermiteSpline

    sides = []
    for side in point.sides:
        stress = bearing.uniform(rig.reaction(side.movement, side.gaps), section.width)
        sides.append(DowelProfile(*side[:5], stress))

    if len(sides) == 1:
        (held,) = sides
        turn = held.rotation[0] + point.shear * rig.arm**2 / (2 * rig.EI)
        before, start = [], np.array([-rig.arm, point.slip, turn, 0.0])
    else:
        fixed, (x, down, *others) = sides[0].mirrored(-rig.arm / 2), sides[1]
        held = DowelProfile(x + rig.arm, point.slip - down, *(-field for field in others))
        before, start = [fixed], np.array(fixed)[:4, -1]
    if not rig.arm:
        return [*before, held]
    ends, down, rotation, moment = np.column_stack([start, np.array(held)[:4, 0]])
    x, line = np.linspace(ends[0], ends[1], 9), CubicHermiteSpline(ends, down, -rotation)
    shear = np.full(len(x), np.diff(moment) / np.diff(ends))
    turns, moments = np.interp(x, ends, rotation), np.interp(x, ends, moment)
    return [
        *before,
        DowelProfile(x, line(x), turns, moments, shear, 0 * x),
        held,
    ]


def borne(rig: Rig, section: Section, elastic: Array) -> Array:
    """An elastic bearing stress, cut off at the bearing strength."""
    strength = np.inf if rig.crushing is None else bearing.uniform(rig.crushing, section.width)
    return np.clip(elastic, -strength, strength)


def point_mesh(rig: Rig, section: Section, blocks: Sequence[Block], point: Point) -> Mesh:
    """The bar and its blocks. ``crushed`` is how far the bar has sunk into crushed concrete."""
    solids = []
    for piece in profiles(rig, section, point):
        elastic = piece.bearing_stress[:, None, None]
        stress = borne(rig, section, elastic)
        fields = {"moment": piece.moment[:, None, None], "bearing_stress": stress}
        if rig.crushing is not None:
            fields["crushed"] = (elastic - stress) * section.width / rig.k
        solids.append(solid(piece, section, part=DOWEL, **fields))
    return Mesh.join([*solids, *block_meshes(section, blocks, point)])


def block_meshes(section: Section, blocks: Sequence[Block], point: Point) -> list[Mesh]:
    """The concrete of each side. The second has dropped by the slip."""
    moved = [
        block._replace(deflection=np.full(len(block.x), drop), rotation=0 * block.x)
        for block, drop in zip(blocks, (0.0, point.slip), strict=False)
    ]
    return [specimen_mesh(section, [], [block]) for block in moved]


def curve_figure(
    title: str,
    rig: Rig,
    section: Section,
    curve: tuple[Array, Array],
    shown: Mapping[str, Point],
    collapse: float | None,
    units: Units,
) -> "Figure":
    """Shear against slip, then the bearing stress and moment along the bar at some points."""
    from fem_dowel.core.figure import new_figure

    figure = new_figure(title, height=8.5)
    main, stresses, moments = figure.subplots(3, height_ratios=[2.4, 1, 1])
    slip, shear = (np.append(0.0, values) for values in curve)
    main.plot(LENGTH.convert(slip, units), FORCE.convert(shear, units), "k", clip_on=False)
    for number, (name, point) in enumerate(shown.items()):
        colour, label = f"C{number}", f"{name}, {FORCE.show(point.shear, units)}"
        place = LENGTH.convert(point.slip, units), FORCE.convert(point.shear, units)
        main.plot(*place, "o", color=colour, label=label)
        bar = DowelProfile(*np.hstack(profiles(rig, section, point)))
        x = LENGTH.convert(bar.x, units)
        stress = borne(rig, section, bar.bearing_stress)
        stresses.plot(x, STRESS.convert(stress, units), color=colour)
        moments.plot(x, MOMENT.convert(bar.moment, units), color=colour)
    if collapse is not None:
        label = f"collapse load, {FORCE.show(collapse, units)}"
        main.axhline(FORCE.convert(collapse, units), color="C3", linestyle="--", label=label)

    length = LENGTH.unit(units)
    main.set(xlim=(0, None), ylim=(0, None), xlabel=f"Relative deflection ({length})")
    main.set_ylabel(f"Shear on one dowel ({FORCE.unit(units)})")
    main.legend(loc="lower right", fontsize="small")
    stresses.set_ylabel(f"Uniform bearing stress,\n+ under the bar ({STRESS.unit(units)})")
    moments.set_ylabel(f"Moment, sagging\n({MOMENT.unit(units)})")
    moments.set_xlabel(f"x along the dowel ({length})")
    for panel in (main, stresses, moments):
        panel.grid(alpha=0.3)
    figure.align_ylabels()
    return figure
