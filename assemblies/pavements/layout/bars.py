"""The dowels and tie bars in the joints: where each one is, and how stiff."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.elements import PlateGrid
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.slabs import Ties
from fem_dowel.inputs.table import Table

from ...dowels.result import DowelResult
from .plan import Plan

#: Of the dowels, and of the tie bars.
MAX_BARS = 2000
#: The longitudinal joints, counted as one more lane.
BETWEEN_LANES = -1

#: Solves one bar on its own under a unit shear, in slabs of some thickness.
UnitBar = Callable[[float], DowelResult]


@dataclass(frozen=True, eq=False)
class Bars:
    """Like bars, joint by joint and in rising order; those of the transverse joints come first."""

    #: (n, 2) places in plan, and the axis along which each bar runs: 0 is x.
    points: Array
    axis: Indices
    opening: float
    #: Zero for a bar that is missing.
    stiffness: Array
    looseness: Array
    #: A bar on its own under a unit shear, for each thickness of slab; and which each bar is.
    units: tuple[DowelResult, ...]
    unit_of: Indices

    def __len__(self) -> int:
        return len(self.points)

    @property
    def width(self) -> float:
        return float(self.units[0].dowel.section.width)

    @cached_property
    def joint(self) -> Array:
        """Where each one's joint lies."""
        return self.points[np.arange(len(self)), self.axis]

    @cached_property
    def at(self) -> Array:
        """Where on its joint each one is."""
        return self.points[np.arange(len(self)), 1 - self.axis]

    def per_shear(self, name: str) -> Array:
        """A result of each bar under a unit shear."""
        return np.array([getattr(unit, name) for unit in self.units])[self.unit_of]

    def lanes(self, plan: Plan) -> Indices:
        """From 0; ``BETWEEN_LANES`` for those in longitudinal joints."""
        return np.where(self.axis == 0, plan.lane_at(self.at), BETWEEN_LANES)

    def to_corners(self, plan: Plan) -> Array:
        """(2, n) distances along its joint from each bar to its slab's corners."""
        distances = np.empty((2, len(self)))
        for axis, edges in enumerate((plan.y, plan.x)):
            own = self.axis == axis
            after = np.searchsorted(edges, self.at[own])
            distances[:, own] = self.at[own] - edges[after - 1], edges[after] - self.at[own]
        return distances

    def room(self, plan: Plan) -> tuple[Array, Array]:
        """From each bar to its slab's edge or half way to its neighbour, on each side."""
        room = self.to_corners(plan)
        present = np.flatnonzero(self.stiffness > 0)
        one, next_one = present[:-1], present[1:]
        row = (self.axis[one] == self.axis[next_one]) & (self.joint[one] == self.joint[next_one])
        half = np.where(row, (self.at[next_one] - self.at[one]) / 2, np.inf)
        room[0, next_one] = np.minimum(room[0, next_one], half)
        room[1, one] = np.minimum(room[1, one], half)
        return room[0], room[1]


def doweled_lanes(plan: Plan, joint: Joint) -> Indices:
    """From 0."""
    numbers = np.arange(1, len(plan.y))
    if joint.lanes is None:
        return numbers - 1
    reason = f"must hold one or more whole numbers from 1 to {numbers[-1]}, the lanes"
    joint.refuse(
        "lanes", reason, not (np.size(joint.lanes) and np.isin(joint.lanes, numbers).all())
    )
    return np.flatnonzero(np.isin(numbers, joint.lanes))


def doweled_longitudinal_joints(plan: Plan, joint: Joint | None) -> Array:
    """y of those that lie between two doweled lanes, if the case asks for dowels in them."""
    if joint is None or not joint.longitudinal:
        return np.empty(0)
    lanes = doweled_lanes(plan, joint)
    found = plan.y[lanes[1:][np.diff(lanes) == 1]]
    joint.refuse("longitudinal", "needs two doweled lanes side by side", not found.size)
    return np.asarray(found)


def dowels(
    plan: Plan, joint: Joint, width: float, thicknesses: Array, unit_bar: UnitBar
) -> Bars | None:
    """The same row in every transverse joint, and then any in the longitudinal ones."""
    name, given = _row(plan, joint, width) if plan.joints.size else ("spacing", np.empty(0))
    order = np.argsort(given)
    row, joints = given[order], len(plan.joints)
    _check_row(joint, name, row, width, plan.y, joints)
    points = _crossings(plan.joints, row)
    transverse = len(points)
    if (longitudinal := doweled_longitudinal_joints(plan, joint)).size:
        along = _spaced(joint, plan.x[:-1], plan.x[1:])
        _check_row(joint, "spacing", along, width, plan.x, len(longitudinal))
        points = np.vstack([points, _crossings(longitudinal, along)[:, ::-1]])
    if not (count := len(points)):
        return None

    given_looseness = np.ravel(0.0 if joint.looseness is None else joint.looseness)
    sizes = sorted({1, count} | ({len(row)} if count == transverse else set()))
    reason = f"has {given_looseness.size} values; give {' or '.join(map(str, sizes))}"
    joint.refuse("looseness", reason, given_looseness.size not in sizes)
    looseness = np.resize(given_looseness, count)
    looseness[:transverse] = looseness[:transverse].reshape(joints, len(row))[:, order].ravel()
    missing, numbers = (
        np.ravel([] if joint.missing is None else joint.missing),
        np.arange(count) + 1,
    )
    reason = f"must hold whole numbers from 1 to {count}"
    joint.refuse("missing", reason, not np.isin(missing, numbers).all())

    axis = (numbers > transverse).astype(np.intp)
    units, unit_of = _units(plan, points, thicknesses, unit_bar)
    own = np.array([joint.dowel_stiffness or unit.stiffness for unit in units])[unit_of]
    stiffness = np.where(np.isin(numbers, missing), 0.0, own)
    return Bars(points, axis, joint.width, stiffness, looseness, units, unit_of)


def tie_bars(plan: Plan, ties: Ties, joints: Array, thicknesses: Array, unit_bar: UnitBar) -> Bars:
    """The same row in each of these longitudinal joints."""
    ties.refuse("diameter", "is more than the slabs' depth", ties.diameter >= thicknesses.min())
    row = _spaced(ties, plan.x[:-1], plan.x[1:])
    _check_row(ties, "spacing", row, ties.diameter, plan.x, len(joints))
    points = _crossings(joints, row)[:, ::-1]
    units, unit_of = _units(plan, points, thicknesses, unit_bar)
    stiffness = np.array([ties.stiffness or unit.stiffness for unit in units])[unit_of]
    count = len(points)
    return Bars(points, np.ones(count, np.intp), 0.0, stiffness, np.zeros(count), units, unit_of)


def _row(plan: Plan, joint: Joint, width: float) -> tuple[str, Array]:
    """The key that places the dowels of a transverse joint, and their y as it gives them."""
    lanes = doweled_lanes(plan, joint)
    if joint.positions is not None:
        row = np.ravel(joint.positions)
        stray = not np.isin(plan.lane_at(row), lanes).all()
        joint.refuse("positions", "puts a dowel in a lane that joint.lanes leaves out", stray)
        return "positions", row
    spacing = joint.need("spacing", "the dowels' places; or give joint.positions")
    low, high = plan.y[lanes], plan.y[lanes + 1]
    if joint.edge_distance is None:
        return "spacing", _spaced(joint, low, high)
    first = low + joint.edge_distance
    counts = np.floor((high - width / 2 - first) / spacing + PlateGrid.HAIR) + 1
    outside = counts.min() < 1 or joint.edge_distance < width / 2
    joint.refuse("edge_distance", "puts the first dowel past the edge of its lane", outside)
    joint.refuse("spacing", f"gives over {MAX_BARS:,} bars", counts.sum() > MAX_BARS)
    rows = [y + spacing * np.arange(count) for y, count in zip(first, counts, strict=True)]
    return "spacing", np.concatenate(rows)


def _spaced(table: Table, low: Array, high: Array) -> Array:
    """Bars at the table's ``spacing``: as many as whole spacings fit, centred on each slab."""
    spacing = table.need("spacing", "the bars' places")
    counts = np.floor((high - low) / spacing + PlateGrid.HAIR)
    table.refuse("spacing", "is more than a slab's size, which leaves it no bar", counts.min() < 1)
    table.refuse("spacing", f"gives over {MAX_BARS:,} bars", counts.sum() > MAX_BARS)
    slabs = zip((low + high) / 2, counts, strict=True)
    return np.concatenate([middle + spacing * (np.arange(n) - (n - 1) / 2) for middle, n in slabs])


def _check_row(
    table: Table, name: str, row: Array, width: float, edges: Array, joints: int
) -> None:
    """Refuse bars that overlap, or that do not lie wholly within one slab."""
    table.refuse(name, f"gives over {MAX_BARS:,} bars", len(row) * joints > MAX_BARS)
    clear = width * (1 - 1e-6)
    table.refuse(name, "puts bars so close that they overlap", (np.diff(row) < clear).any())
    outside = (row < 0) | (row > edges[-1]) | (np.abs(row[:, None] - edges) < clear / 2).any(axis=1)
    table.refuse(name, "puts a bar past the edge of its slab", outside.any())


def _crossings(joints: Array, row: Array) -> Array:
    return np.column_stack([joints.repeat(len(row)), np.tile(row, len(joints))])


def _units(
    plan: Plan, points: Array, thicknesses: Array, unit_bar: UnitBar
) -> tuple[tuple[DowelResult, ...], Indices]:
    """A bar between two lanes is taken in the thinner."""
    sides = [thicknesses[plan.lane_at(points[:, 1] + side * plan.hair[1])] for side in (-1, 1)]
    distinct, unit_of = np.unique(np.minimum(*sides), return_inverse=True)
    return tuple(unit_bar(float(thickness)) for thickness in distinct), unit_of
