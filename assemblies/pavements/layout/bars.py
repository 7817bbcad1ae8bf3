"""The dowels and tie bars in the joints: where each one is, and how it resists a step."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask, Value
from fem_dowel.core.errors import InputError
from fem_dowel.elements import Resistance
from fem_dowel.inputs.bars import DowelCurve
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.slabs import Ties
from fem_dowel.physics.cautions import gathering

from ...dowels.result import DowelResult
from . import placing
from .placing import Placement
from .plan import Plan

#: Stands for the index of a lane, for a bar in a longitudinal joint.
BETWEEN_LANES = -1
#: The greatest slope of a bar. The model is for small ones.
STEEPEST = 1 / 3

#: Solves bars on their own under a unit shear. It takes the slab's thickness, the bar's offset and
#: its depth, each as one value or as an array of designs.
SolveBars = Callable[[Value, Value, Value], DowelResult]


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars of one size. Each array has an entry for each bar, joint by joint and in rising order
    along the joint; those of the transverse joints come first."""

    #: (n, 2) places in plan.
    points: Array
    #: The axis along which each bar runs: 0 for x, and 1 for y.
    axis: Indices
    #: The joint's width.
    opening: float
    #: Shear against step, before any looseness. A missing bar has no stiffness.
    tight_law: Resistance
    looseness: Array
    #: The slab's thickness, the bar's offset along its own axis, and its depth below the top.
    setting: Array
    #: The slopes of each bar: upward, and towards greater y.
    tilt: Array
    skew: Array
    #: A bar on its own under a unit shear, with one design for each distinct ``setting``; and the
    #: index of each bar's design.
    unit: DowelResult
    design_of: Indices
    #: The function that solved ``unit``, and that can solve other settings.
    solve: SolveBars

    def __len__(self) -> int:
        return len(self.points)

    @property
    def width(self) -> float:
        return float(self.unit.dowel.section.width)

    @property
    def length(self) -> float:
        """The length of a whole bar, from end to end."""
        return float(np.ravel(self.unit.dowel.whole_length(self.opening))[0])

    @cached_property
    def law(self) -> Resistance:
        """Each bar's shear against its step."""
        return self.tight_law.loose(self.looseness)

    @cached_property
    def stiffness(self) -> Array:
        """Each bar's shear per step; for a curve, its steepest slope."""
        return self.tight_law.steepest.stiffness[:, 0]

    @property
    def present(self) -> Mask:
        return self.stiffness > 0

    @property
    def in_transverse_joints(self) -> Mask:
        """Whether each bar is present, and crosses a transverse joint."""
        return np.asarray(self.present & (self.axis == 0))

    @cached_property
    def joint(self) -> Array:
        """The coordinate of each bar's joint: x of a transverse one, or y of a longitudinal one."""
        return self.points[np.arange(len(self)), self.axis]

    @cached_property
    def at(self) -> Array:
        """The other coordinate, which is the bar's place along its joint."""
        return self.points[np.arange(len(self)), 1 - self.axis]

    @cached_property
    def cover(self) -> Array:
        """The lesser of the concrete above each bar and below it, at the joint."""
        return self.each(self.unit.dowel.cover(self.unit.concrete.thickness))

    @cached_property
    def embedment(self) -> Array:
        """The shorter of each bar's two embedments."""
        return self.each(np.minimum(*self.unit.dowel.embedments(self.opening)))

    @property
    def offset(self) -> Array:
        return self.setting[:, 1]

    @property
    def depth(self) -> Array:
        return self.setting[:, 2]

    def alone(self, index: int) -> DowelResult:
        """One bar under a unit shear, as a single design that can be drawn."""
        if not self.design_of.any():
            return self.unit
        with gathering():  # ``unit`` has warned already
            return self.solve(*map(float, self.setting[index]))

    def each(self, of_designs: Value) -> Array:
        """A value of ``unit``, for each bar."""
        designs = np.broadcast_to(np.ravel(of_designs), self.design_of.max() + 1)
        return np.asarray(designs[self.design_of])

    def per_shear(self, name: str) -> Array:
        """A result of each bar under a unit shear."""
        return self.each(getattr(self.unit, name))

    def lanes(self, plan: Plan) -> Indices:
        """The index of each bar's lane, from 0; ``BETWEEN_LANES`` in a longitudinal joint."""
        return np.where(self.axis == 0, plan.lane_at(self.at), BETWEEN_LANES)

    def rows(self, plan: Plan) -> list[Indices]:
        """The indices of the bars that are present, for each pair of slabs that bars join."""
        present = np.flatnonzero(self.present)
        before, _ = plan.sides(self.points[present], self.axis[present])
        edge = 2 * before + self.axis[present]
        return np.split(present, np.flatnonzero(np.diff(edge)) + 1) if present.size else []

    def to_corners(self, plan: Plan) -> Array:
        """(2, n) distances along its joint from each bar to its slab's two corners."""
        distances = np.empty((2, len(self)))
        for axis, edges in enumerate((plan.y, plan.x)):
            own = self.axis == axis
            after = np.searchsorted(edges, self.at[own])
            distances[:, own] = self.at[own] - edges[after - 1], edges[after] - self.at[own]
        return distances


def dowels(
    plan: Plan,
    thicknesses: Array,
    dowel: Dowel,
    joint: Joint,
    row: Placement,
    curve: DowelCurve | None,
    solve: SolveBars,
) -> Bars:
    """The ``row`` in every transverse joint, and then any dowels in the longitudinal joints."""
    order, joints = np.argsort(row.y), len(plan.joints)
    points = _crossings(plan.joints, row.y[order])
    transverse = len(points)
    if (longitudinal := placing.doweled_longitudinal_joints(plan, joint)).size:
        along = placing.centred(joint, plan.x[:-1], plan.x[1:])
        placing.check_row("joint.spacing", along, dowel.section.width, plan.x, len(longitudinal))
        points = np.vstack([points, _crossings(longitudinal, along)[:, ::-1]])
    count, thickness = len(points), _thickness_at(plan, points, thicknesses)

    def of_each(in_row: Array | None, usual: Value) -> Array:
        values = np.full(count, usual)
        if in_row is not None:
            values[:transverse] = np.tile(in_row[order], joints)
        return values

    offset = of_each(row.offset, dowel.offset)
    depth = of_each(row.depth, thickness / 2 if dowel.depth is None else dowel.depth)
    setting = np.column_stack([thickness, offset, depth])
    unit, design_of = _solved(setting, solve)
    if curve is not None:
        law = Resistance.through(np.tile(curve.points, (count, 1, 1)))
    else:
        own = np.ravel(unit.stiffness)[design_of]
        law = Resistance.elastic(np.full(count, joint.dowel_stiffness or own))
    length = dowel.whole_length(joint.width)
    return Bars(
        points,
        axis=(np.arange(count) >= transverse).astype(np.intp),
        opening=joint.width,
        tight_law=law.scaled(_present(joint, count).astype(float)),
        looseness=_looseness(joint, order, joints, count),
        setting=setting,
        tilt=of_each(row.tilt, 0.0) / length,
        skew=of_each(row.skew, 0.0) / length,
        unit=unit,
        design_of=design_of,
        solve=solve,
    )


def tie_bars(plan: Plan, thicknesses: Array, ties: Ties, joints: Array, solve: SolveBars) -> Bars:
    """The same row of tie bars, at mid-depth, in each of these longitudinal ``joints``."""
    ties.refuse("diameter", "is more than the slabs' depth", ties.diameter >= thicknesses.min())
    row = placing.centred(ties, plan.x[:-1], plan.x[1:])
    placing.check_row("ties.spacing", row, ties.diameter, plan.x, len(joints))
    points = _crossings(joints, row)[:, ::-1]
    thickness, zeros = _thickness_at(plan, points, thicknesses), np.zeros(len(points))
    setting = np.column_stack([thickness, zeros, thickness / 2])
    unit, design_of = _solved(setting, solve)
    own = np.ravel(unit.stiffness)[design_of]
    law = Resistance.elastic(np.full(len(points), ties.stiffness or own))
    axis = np.ones(len(points), np.intp)
    return Bars(points, axis, 0.0, law, zeros, setting, zeros, zeros, unit, design_of, solve)


def check_as_built(row: Placement, dowel: Dowel, opening: float, thickness: Array) -> None:
    """Refuse a bar that lies outside the concrete, or whose errors the model cannot take.

    ``thickness`` is the slab's at each bar.
    """

    def refuse(name: str, reason: str, where: Mask) -> None:
        if where.any():
            raise InputError(f"{reason} (entry {where.argmax() + 1})", f"bars.{name}")

    length = dowel.whole_length(opening)
    if row.depth is not None:
        outside = np.minimum(row.depth, thickness - row.depth) <= dowel.section.height / 2
        refuse("depth", "puts the dowel outside the concrete's thickness", outside)
    if row.offset is not None:
        refuse(
            "offset", "leaves one side with no embedment", 2 * abs(row.offset) >= length - opening
        )
    for name, error in (("tilt", row.tilt), ("skew", row.skew)):
        if error is not None:
            reason = "is over a third of the bar's length; the model is for small slopes"
            refuse(name, reason, np.abs(error) > STEEPEST * length)
            refuse(name, "is not modelled in a diamond", (error != 0) & (dowel.shape == "diamond"))
    if row.tilt is not None and row.depth is not None:
        to_face = np.minimum(row.depth, thickness - row.depth) - np.abs(row.tilt) / 2
        outside = to_face <= dowel.section.height / 2
        refuse("tilt", "takes an end of the dowel outside the concrete's thickness", outside)
    if row.skew is not None and dowel.shape not in ("round", "tube"):
        reason = "needs a round bar or a tube, which is as stiff sideways as it is vertically"
        refuse("skew", reason, row.skew != 0)


def _present(joint: Joint, count: int) -> Mask:
    """Whether each dowel is there. ``joint.missing`` counts them in rising order."""
    numbers, missing = np.arange(count) + 1, [] if joint.missing is None else joint.missing
    reason = f"must hold whole numbers from 1 to {count}"
    joint.refuse("missing", reason, not np.isin(missing, numbers).all())
    return ~np.isin(numbers, missing)


def _looseness(joint: Joint, order: Indices, joints: int, count: int) -> Array:
    """The looseness of each dowel. A list of ``joint.looseness`` is in the order in which a row was
    typed."""
    given, transverse = np.ravel(0.0 if joint.looseness is None else joint.looseness), len(order)
    sizes = sorted({1, count} | ({transverse} if count == joints * transverse else set()))
    reason = f"has {given.size} values; give {' or '.join(map(str, sizes))}"
    joint.refuse("looseness", reason, given.size not in sizes)
    looseness = np.resize(given, count)
    in_rows = looseness[: joints * transverse].reshape(joints, transverse)
    in_rows[:] = in_rows[:, order]
    return looseness


def _crossings(joints: Array, row: Array) -> Array:
    return np.column_stack([joints.repeat(len(row)), np.tile(row, len(joints))])


def _thickness_at(plan: Plan, points: Array, thicknesses: Array) -> Array:
    """The slab's thickness at each bar. Between two lanes it is that of the thinner."""
    sides = [thicknesses[plan.lane_at(points[:, 1] + side * plan.hair[1])] for side in (-1, 1)]
    return np.asarray(np.minimum(*sides))


def _solved(setting: Array, solve: SolveBars) -> tuple[DowelResult, Indices]:
    """Solve each distinct setting once, and all of them as one array of designs."""
    distinct, design_of = np.unique(setting, axis=0, return_inverse=True)
    values = (float(column[0]) if np.ptp(column) == 0 else column for column in distinct.T)
    return solve(*values), design_of.ravel()
