"""The inputs of a joint, resolved and checked: all that is known before there is a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.loads import Axle, Moving, Patch
from fem_dowel.inputs.slabs import Meshing, Probe, Slabs, Temperature, Ties, Void
from fem_dowel.inputs.specimen import Load
from fem_dowel.physics import westergaard
from fem_dowel.physics.cautions import caution

from ..dowels.recipe import dowel as one_dowel
from ..dowels.result import DowelResult
from .plan import Bars, Plan, Rectangles, check_row, spaced


@dataclass(frozen=True, eq=False)
class Pavement:
    """The tables of a joint case, and what follows from them."""

    slabs: Slabs
    concrete: Concrete
    subgrade: Subgrade
    dowel: Dowel | None = None
    joint: Joint | None = None
    foundation: Foundation | None = None
    loads: Sequence[Patch] = ()
    axles: Sequence[Axle] = ()
    moving: Moving | None = None
    temperature: Temperature | None = None
    voids: Sequence[Void] = ()
    ties: Ties | None = None
    probes: Sequence[Probe] = ()
    mesh: Meshing | None = None
    checks: Checks | None = None

    def warn_of_idle_inputs(self) -> None:
        """Say what was given but does nothing, and what carries no load though it might seem to."""
        transverse, longitudinal = len(self.plan.x) > 2, len(self.plan.y) > 2
        for table in (self.dowel, self.joint, self.checks):
            if table is not None:
                caution(
                    f"[{table.table}] has no effect: there is no transverse joint", not transverse
                )
        caution(
            "[ties] has no effect: there is no longitudinal joint", self.ties and not longitudinal
        )
        caution("the longitudinal joints pass no load: give [ties]", longitudinal and not self.ties)
        has_bars = self.dowel or self.tie_bars
        caution("[foundation] has no effect without bars", self.foundation and not has_bars)
        caution(
            "nothing loads the slabs: give [[loads]], [[axles]] or [temperature]",
            not (len(self.forces) or self.curvature or self.weight),
        )
        caution(
            "the subgrade holds the curled slabs down, which overstates their curling stress; "
            "see subgrade.lift_off",
            self.curvature and not self.subgrade.lift_off,
        )
        caution(
            "a load is smaller than half the slab's thickness, so thin-plate theory overstates "
            "the stress under it",
            (self.wheels.size.prod(axis=1) < (self.slab.thickness / 2) ** 2).any(),
        )

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.slabs)

    @cached_property
    def slab(self) -> westergaard.Slab:
        concrete, k = self.concrete, self.subgrade.ks(self.concrete)
        self.subgrade.refuse("modulus", "must be positive under slabs", k == 0)
        thickness = concrete.need("thickness", "the slabs")
        return westergaard.Slab(concrete.Ec, concrete.poisson, thickness, k)

    @property
    def weight(self) -> float:
        """The slabs' weight as a pressure, where it is applied."""
        applied = self.subgrade.lift_off or self.slabs.self_weight
        return float(applied * self.concrete.unit_weight * self.slab.thickness)

    @property
    def curvature(self) -> float:
        """-alpha dT / h: a warm top makes a dome."""
        difference = self.temperature.difference if self.temperature else 0.0
        return float(-self.concrete.thermal_expansion * difference / self.slab.thickness)

    @cached_property
    def groups(self) -> list[list[Patch]]:
        """The patch of each load, then the tyres of each axle."""
        return self.plan.wheels(self.loads, self.axles)

    @cached_property
    def wheels(self) -> Rectangles:
        return Rectangles.of([wheel for group in self.groups for wheel in group])

    @cached_property
    def forces(self) -> Array:
        return np.array([wheel.force for group in self.groups for wheel in group], dtype=float)

    def wheels_at(self, shifts: Array) -> tuple[Rectangles, Array]:
        """What is left on the slabs of each wheel, and of its force, at (..., 2) shifts."""
        wheels, shifts = self.wheels, shifts[..., None, :]
        low, high = ((end + shifts).clip(0, self.plan.extent) for end in (wheels.low, wheels.high))
        share = ((high - low) / wheels.size).prod(axis=-1)
        return Rectangles((low + high) / 2, high - low), self.forces * share

    @property
    def origin(self) -> Array:
        """The centre of the first load or axle, by which a position is named."""
        vehicle: list[Patch | Axle] = [*self.loads, *self.axles]
        return np.array([vehicle[0].x, vehicle[0].y])

    @cached_property
    def hollows(self) -> Rectangles:
        return self.plan.voids(self.voids)

    @cached_property
    def points(self) -> Array:
        return self.plan.probes(self.probes)

    @cached_property
    def dowels(self) -> Bars | None:
        if self.dowel is None:
            for name in self.joint.typed.keys() - {"width", "interlock"} if self.joint else ():
                raise InputError(f"is missing, and is needed for joint.{name}", "dowel")
            return None
        if not self.plan.joints.size:
            return None
        joint, unit = self.joint or Joint(), self.bar_under(1.0)
        stiffness = joint.dowel_stiffness or unit.stiffness
        dowels = self.plan.dowels(joint, unit, stiffness)
        return dowels if dowels.at.size else None

    def bar_under(self, shear: float) -> DowelResult:
        """One dowel on its own. A positive shear moves the slab after the joint down."""
        dowel, joint = self.dowel, self.joint or Joint()
        assert dowel is not None
        dowel.refuse("angle", "must be 90 deg between slabs", dowel.inclined)
        dowel.refuse("edge_loaded", "is the paper's half plate, not a dowel", dowel.edge_loaded)
        reach = joint.width / 2 + max(dowel.embedments(joint.width))
        size = next(name for name in ("length", "embedment", "side") if name in dowel.typed)
        dowel.refuse(size, "is too long for the slabs", reach > np.min(self.slabs.lengths))
        # The limits on movement are the joint's, so they stay out of the bar's own checks.
        checks = (self.checks or Checks()).replace(
            relative_deflection=None, load_transfer_efficiency=None
        )
        return one_dowel(
            dowel,
            self.concrete,
            joint=Joint(width=joint.typed["width"]),
            load=Load(shear=shear),
            foundation=self.foundation,
            checks=checks,
        )

    @cached_property
    def tie_bars(self) -> Bars | None:
        ties, joints = self.ties, self.plan.y[1:-1]
        if ties is None or ties.diameter is None or not joints.size:
            return None
        ties.refuse(
            "diameter", "is more than the slabs' depth", ties.diameter >= self.slab.thickness
        )
        row = spaced(ties, self.plan.x)
        check_row(ties, "spacing", row, ties.diameter, self.plan.x, len(joints))
        unit = one_dowel(
            Dowel(diameter=ties.diameter, length=ties.length),
            self.concrete,
            joint=Joint(width=0.0),
            load=Load(shear=1.0),
            foundation=self.foundation_for_any,
        )
        at = np.tile(row, len(joints))
        stiffness = np.full(len(at), ties.stiffness or unit.stiffness)
        return Bars("x", 0.0, joints.repeat(len(row)), at, stiffness, np.zeros(len(at)), unit)

    @property
    def foundation_for_any(self) -> Foundation | None:
        """The foundation of a bar of another size than the dowel."""
        if self.foundation and self.dowel:
            return self.foundation.carried_over(self.dowel.section.width)
        return self.foundation
