"""The inputs of a joint, resolved and checked: all that is known before there is a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.equivalent import Equivalent
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.loads import Axle, Moving, Patch
from fem_dowel.inputs.slabs import Base, Meshing, Probe, Slabs, Temperature, Ties, Void
from fem_dowel.inputs.specimen import Load
from fem_dowel.physics.cross_section import CrossSection
from fem_dowel.physics.units import Units

from ...dowels.recipe import dowel as one_dowel
from ...dowels.result import DowelResult
from . import bars
from .bars import Bars
from .plan import Plan, Rectangles
from .vehicles import Vehicle, vehicles

#: The keys of ``checks`` that one dowel can meet on its own.
_OF_ONE_DOWEL = {"bearing", "bearing_stress", "safety_factor", "bending_stress", "shear_stress"}


@dataclass(frozen=True)
class Lane:
    """The slabs of one lane: their section, their subgrade modulus and their applied weight."""

    section: CrossSection
    k: float
    weight: float

    @property
    def radius(self) -> float:
        """l = (D / k)^(1/4), the radius of relative stiffness."""
        return float((self.section.rigidity / self.k) ** 0.25)


@dataclass(frozen=True, eq=False)
class Pavement:
    """The tables of a joint case, and what follows from them."""

    #: The system that the case was typed in, which chooses a practice's standard sizes.
    units: Units
    slabs: Slabs
    subgrade: Subgrade
    concrete: Concrete = field(default_factory=Concrete)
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
    base: Base | None = None
    equivalent: Equivalent | None = None

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.slabs)

    @cached_property
    def criteria(self) -> Checks:
        return self.checks or Checks()

    @cached_property
    def thicknesses(self) -> Array:
        """Of each lane."""
        if self.slabs.thicknesses is not None:
            return np.ravel(self.slabs.thicknesses)
        return np.full(len(self.plan.y) - 1, self.concrete.need("thickness", "the slabs"))

    @cached_property
    def lanes(self) -> tuple[Lane, ...]:
        return tuple(self._lane(float(thickness)) for thickness in self.thicknesses)

    @property
    def radius(self) -> float:
        """The least radius of relative stiffness of any lane."""
        return min(lane.radius for lane in self.lanes)

    @property
    def curled(self) -> bool:
        return any(lane.section.free_curvature for lane in self.lanes)

    @property
    def weighed(self) -> bool:
        return any(lane.weight for lane in self.lanes)

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return vehicles(self.plan, self.loads, self.axles)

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
        if not (self.plan.joints.size or self.doweled_between_lanes.size):
            return None
        width, unit_bar = self.dowel.section.width, partial(self.dowel_under, 1.0)
        return bars.dowels(self.plan, self.joint or Joint(), width, self.thicknesses, unit_bar)

    @cached_property
    def doweled_between_lanes(self) -> Array:
        """y of the longitudinal joints that have dowels."""
        return bars.doweled_longitudinal_joints(self.plan, self.joint)

    @cached_property
    def tied_between_lanes(self) -> Array:
        """y of the other longitudinal joints, to which ``ties`` applies."""
        return np.setdiff1d(self.plan.y[1:-1], self.doweled_between_lanes)

    @cached_property
    def tie_bars(self) -> Bars | None:
        ties, joints = self.ties, self.tied_between_lanes
        if ties is None or ties.diameter is None or not joints.size:
            return None

        def unit_bar(thickness: float) -> DowelResult:
            return one_dowel(
                Dowel(diameter=ties.diameter, length=ties.length),
                self._concrete_of(thickness),
                joint=Joint(width=0.0),
                load=Load(shear=1.0),
                foundation=self._foundation_for_any,
            )

        return bars.tie_bars(self.plan, ties, joints, self.thicknesses, unit_bar)

    def dowel_under(self, shear: float, thickness: float) -> DowelResult:
        """One dowel on its own. A positive shear moves the slab after the joint down."""
        dowel, joint = self.dowel, self.joint or Joint()
        assert dowel is not None
        dowel.refuse("angle", "must be 90 deg between slabs", dowel.inclined)
        dowel.refuse("edge_loaded", "is the paper's half plate, not a dowel", dowel.edge_loaded)
        reach = joint.width / 2 + max(dowel.embedments(joint.width))
        size = next(name for name in ("length", "embedment", "side") if name in dowel.typed)
        sides = np.append(self.slabs.lengths, self.slabs.widths if joint.longitudinal else [])
        dowel.refuse(size, "is too long for the slabs", reach > sides.min())
        own = {name: value for name, value in self.criteria.typed.items() if name in _OF_ONE_DOWEL}
        return one_dowel(
            dowel,
            self._concrete_of(thickness),
            joint=Joint(width=joint.typed["width"]),
            load=Load(shear=shear),
            foundation=self.foundation,
            checks=Checks(**own),
        )

    def with_dowels(self, dowel: Dowel, joint: Joint) -> "Pavement":
        """The same slabs and loads with another layout."""
        other = replace(self, dowel=dowel, joint=joint, foundation=self._foundation_for_any)
        vars(other).update(plan=self.plan, lanes=self.lanes, vehicles=self.vehicles)
        return other

    @property
    def ignores_shear_strain(self) -> bool:
        """Whether the dowel is an FRP bar, and the case is silent on its shear strain."""
        typed = self.foundation is not None and "shear_strain" in self.foundation.typed
        dowel = self.dowel
        return dowel is not None and dowel.looks_like_frp and dowel.shape != "diamond" and not typed

    def with_shear_strain(self) -> "Pavement":
        foundation = (self.foundation or Foundation()).replace(shear_strain=True)
        return replace(self, foundation=foundation)

    @property
    def _foundation_for_any(self) -> Foundation | None:
        """The foundation of a bar of another size than the dowel."""
        if self.foundation is None or self.dowel is None:
            return self.foundation
        return self.foundation.carried_over(self.dowel.section.width)

    def _concrete_of(self, thickness: float) -> Concrete:
        same = thickness == self.concrete.thickness
        return self.concrete if same else self.concrete.replace(thickness=thickness)

    def _lane(self, thickness: float) -> Lane:
        concrete, base = self._concrete_of(thickness), self.base
        k = self.subgrade.ks(concrete)
        self.subgrade.refuse("modulus", "must be positive under slabs", k == 0)
        top, middle = (0.0, 0.0) if self.temperature is None else self.temperature.profile
        section = CrossSection(
            float(concrete.Ec),
            concrete.poisson,
            thickness,
            top_strain=concrete.thermal_expansion * top,
            middle_strain=concrete.thermal_expansion * middle,
        )
        weight = concrete.unit_weight * thickness
        if base is not None:
            section = replace(
                section,
                base_modulus=base.modulus,
                base_thickness=base.thickness,
                bonded=base.bonded,
            )
            unit_weight = concrete.unit_weight if base.unit_weight is None else base.unit_weight
            weight += base.bonded * unit_weight * base.thickness
        applied = self.subgrade.lift_off or self.slabs.self_weight
        return Lane(section, float(k), weight if applied else 0.0)
