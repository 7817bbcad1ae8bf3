"""Where the bars of a joint stand: by a spacing, by a list of positions, or as built."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError
from fem_dowel.elements import PlateGrid
from fem_dowel.inputs.bars import PlacedBar
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.table import Table

from .plan import Plan

#: The most dowels, and the most tie bars, in one case.
MAX_BARS = 2000


class Placement(NamedTuple):
    """The dowels of one transverse joint, with the keys of ``[[bars]]`` as (n,) arrays in m.

    They are in the order in which they were typed. None means as the ``[dowel]`` table has it.
    """

    y: Array
    depth: Array | None = None
    offset: Array | None = None
    tilt: Array | None = None
    skew: Array | None = None


def placed_by_keys(plan: Plan, joint: Joint, width: float) -> Placement:
    """Perfect dowels of some ``width``, at ``joint.positions`` or at ``joint.spacing``."""
    if joint.positions is not None:
        return Placement(np.ravel(joint.positions))
    lanes = doweled_lanes(plan, joint)
    spacing = joint.need("spacing", "the dowels' places; or give joint.positions or [[bars]]")
    low, high = plan.y[lanes], plan.y[lanes + 1]
    if joint.edge_distance is None:
        return Placement(centred(joint, low, high))
    first = low + joint.edge_distance
    counts = np.floor((high - width / 2 - first) / spacing + PlateGrid.HAIR) + 1
    outside = counts.min() < 1 or joint.edge_distance < width / 2
    joint.refuse("edge_distance", "puts the first dowel past the edge of its lane", outside)
    joint.refuse("spacing", f"gives over {MAX_BARS:,} bars", counts.sum() > MAX_BARS)
    rows = [y + spacing * np.arange(count) for y, count in zip(first, counts, strict=True)]
    return Placement(np.concatenate(rows))


def placed_as_built(
    plan: Plan, bars: Sequence[PlacedBar], dowel: Dowel, thicknesses: Array
) -> Placement:
    """The ``[[bars]]`` of a case. ``thicknesses`` are those of the lanes."""
    y = np.array([bar.y for bar in bars])
    if dowel.depth is None:
        usual_depths = thicknesses[plan.lane_at(y)] / 2
    else:
        usual_depths = np.full(len(y), dowel.depth)
    depths = [bar.depth or usual for bar, usual in zip(bars, usual_depths, strict=True)]
    offsets = [dowel.offset if bar.offset is None else bar.offset for bar in bars]
    tilts, skews = [bar.tilt for bar in bars], [bar.skew for bar in bars]
    return Placement(y, *np.array([depths, offsets, tilts, skews]))


def centred(table: Table, low: Array, high: Array) -> Array:
    """Bars at the table's ``spacing`` on slabs that reach from ``low`` to ``high``. Each slab takes
    as many as whole spacings fit in it, centred."""
    spacing = table.need("spacing", "the bars' places")
    counts = np.floor((high - low) / spacing + PlateGrid.HAIR)
    table.refuse("spacing", "is more than a slab's size, which leaves it no bar", counts.min() < 1)
    table.refuse("spacing", f"gives over {MAX_BARS:,} bars", counts.sum() > MAX_BARS)
    slabs = zip((low + high) / 2, counts, strict=True)
    return np.concatenate([middle + spacing * (np.arange(n) - (n - 1) / 2) for middle, n in slabs])


def check_row(key: str, row: Array, width: float, edges: Array, joints: int) -> None:
    """Refuse a rising ``row`` of bars that overlap, or that do not lie wholly within one slab.

    ``key`` is the input that placed them, and the row stands in so many ``joints``.
    """
    if len(row) * joints > MAX_BARS:
        raise InputError(f"gives over {MAX_BARS:,} bars", key)
    clear = width * (1 - 1e-6)
    if (np.diff(row) < clear).any():
        raise InputError("puts bars so close that they overlap", key)
    on_an_edge = (np.abs(row[:, None] - edges) < clear / 2).any(axis=1)
    if ((row < 0) | (row > edges[-1]) | on_an_edge).any():
        raise InputError("puts a bar past the edge of its slab", key)


def doweled_lanes(plan: Plan, joint: Joint) -> Indices:
    """The index of each lane that ``joint.lanes`` allows dowels in, from 0."""
    numbers = np.arange(1, len(plan.y))
    if joint.lanes is None:
        return numbers - 1
    reason = f"must hold one or more whole numbers from 1 to {numbers[-1]}, the lanes"
    joint.refuse(
        "lanes", reason, not (np.size(joint.lanes) and np.isin(joint.lanes, numbers).all())
    )
    return np.flatnonzero(np.isin(numbers, joint.lanes))


def doweled_longitudinal_joints(plan: Plan, joint: Joint | None) -> Array:
    """y of the joints between two doweled lanes, if the case asks for dowels in them."""
    if joint is None or not joint.longitudinal:
        return np.empty(0)
    lanes = doweled_lanes(plan, joint)
    found = plan.y[lanes[1:][np.diff(lanes) == 1]]
    joint.refuse("longitudinal", "needs two doweled lanes side by side", not found.size)
    return np.asarray(found)
