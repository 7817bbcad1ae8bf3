"""The inputs of a joint, resolved and checked: all that is known before there is a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.recent import Recent
from fem_dowel.inputs.bars import DowelCurve, PlacedBar
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.equivalent import Equivalent
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.loads import Axle, Moving, Patch
from fem_dowel.inputs.slabs import Base, Meshing, Probe, Slabs, Temperature, Ties, Void
from fem_dowel.inputs.specimen import Load
from fem_dowel.inputs.traffic import Traffic
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.cross_section import CrossSection
from fem_dowel.physics.units import Units

from ...dowels.recipe import dowel as one_dowel
from ...dowels.result import DowelResult
from . import opening, placing
from .bars import Bars, check_as_built, dowels, tie_bars
from .placing import Placement
from .plan import Plan, Rectangles
from .punching import Runs, runs_of
from .traffic import Stream, Weather, streams, weathers
from .vehicles import Vehicle, vehicles

#: The keys of ``checks`` that one dowel can meet on its own.
_ONE_DOWEL_KEYS = {"bearing", "bearing_stress", "safety_factor", "bending_stress", "shear_stress"}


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
    bars: Sequence[PlacedBar] = ()
    dowel_curve: DowelCurve | None = None
    traffic: Traffic | None = None
    #: The dowels of a transverse joint, in place of those that the tables give.
    placement: Placement | None = None
    #: The last few dowels that were solved on their own. Every layout of a case shares them.
    _solved: Recent[DowelResult] = field(default_factory=lambda: Recent(4), repr=False)

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.slabs)

    @cached_property
    def criteria(self) -> Checks:
        return self.checks or Checks()

    @cached_property
    def thicknesses(self) -> Array:
        """The thickness of each lane."""
        if self.slabs.thicknesses is not None:
            return np.ravel(self.slabs.thicknesses)
        return np.full(len(self.plan.y) - 1, self.concrete.need("thickness", "the slabs"))

    @cached_property
    def lanes(self) -> tuple[Lane, ...]:
        return tuple(self._lane(float(thickness)) for thickness in self.thicknesses)

    @property
    def base_unit_weight(self) -> float:
        given = None if self.base is None else self.base.unit_weight
        return float(self.concrete.unit_weight if given is None else given)

    def lane_of(self, slab: int) -> Lane:
        """The lane of a slab, by the slab's index."""
        return self.lanes[slab // (len(self.plan.x) - 1)]

    @property
    def radius(self) -> float:
        """The least radius of relative stiffness of any lane."""
        return min(lane.radius for lane in self.lanes)

    @property
    def curled(self) -> bool:
        return any(lane.section.free_curvature for lane in self.lanes)

    @property
    def weighed(self) -> bool:
        """Whether the slabs' own weight is applied."""
        return any(lane.weight for lane in self.lanes)

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return vehicles(self.plan, self.loads, self.axles)

    @cached_property
    def streams(self) -> tuple[Stream, ...]:
        """The traffic of each load case that has any."""
        return () if self.traffic is None else streams(self.traffic, self.vehicles)

    @cached_property
    def weathers(self) -> tuple[Weather, ...]:
        """The temperatures that the traffic meets."""
        return () if self.traffic is None else weathers(self.traffic, self.temperature)

    @cached_property
    def void_areas(self) -> Rectangles:
        return self.plan.voids(self.voids)

    @cached_property
    def probe_points(self) -> Array:
        return self.plan.probes(self.probes)

    @property
    def movement(self) -> float:
        """How far the transverse joints have opened since the concrete set."""
        return 0.0 if self.joint is None or self.joint.movement is None else self.joint.movement

    @cached_property
    def dowels(self) -> Bars | None:
        """The dowels of every joint; None if no joint has any."""
        dowel = self.dowel
        if dowel is None:
            self._refuse_keys_of_dowels()
            return None
        if not (self.plan.joints.size or self.doweled_between_lanes.size):
            return None
        joint = self.joint or Joint()
        row = self._row(dowel, joint) if self.plan.joints.size else Placement(np.empty(0))
        if not (row.y.size or self.doweled_between_lanes.size):
            return None
        curve = self.dowel_curve
        return dowels(self.plan, self.thicknesses, dowel, joint, row, curve, self._unit_dowel)

    @cached_property
    def side_shears(self) -> Array:
        """The sideways force in each dowel, which a skewed bar takes as its joint opens."""
        if self.dowels is None:
            return np.empty(0)
        return opening.side_shears(self.plan, self.dowels, self.movement)

    @cached_property
    def punching_runs(self) -> Runs | None:
        """The runs of dowels that are checked for punching; None without a load factor."""
        if self.dowels is None or self.criteria.load_factor is None:
            return None
        return runs_of(self.plan, self.dowels, self.concrete.strength)

    @cached_property
    def doweled_between_lanes(self) -> Array:
        """y of the longitudinal joints that have dowels."""
        return placing.doweled_longitudinal_joints(self.plan, self.joint)

    @cached_property
    def tied_between_lanes(self) -> Array:
        """y of the other longitudinal joints, to which ``ties`` applies."""
        return np.setdiff1d(self.plan.y[1:-1], self.doweled_between_lanes)

    @cached_property
    def tie_bars(self) -> Bars | None:
        ties, joints = self.ties, self.tied_between_lanes
        if ties is None or ties.diameter is None or not joints.size:
            return None
        return tie_bars(self.plan, self.thicknesses, ties, joints, self._unit_tie_bar)

    def dowel_under(
        self, shear: float, thickness: Value, offset: Value, depth: Value
    ) -> DowelResult:
        """The dowel on its own in a slab of some ``thickness``, at an ``offset`` and a ``depth``.

        A positive shear moves the slab after the joint down.
        """
        dowel, joint = self.dowel, self.joint or Joint()
        assert dowel is not None
        dowel.refuse("angle", "must be 90 deg between slabs; see [[bars]]", dowel.inclined)
        dowel.refuse("edge_loaded", "is the paper's half plate, not a dowel", dowel.edge_loaded)
        reach = joint.width / 2 + max(dowel.embedments(joint.width))
        size = next(name for name in ("length", "embedment", "side") if name in dowel.typed)
        sides = np.append(self.slabs.lengths, self.slabs.widths if joint.longitudinal else [])
        dowel.refuse(size, "is too long for the slabs", reach > sides.min())
        if np.any(offset != dowel.offset):
            dowel = dowel.replace(offset=offset)
        if dowel.depth is not None or np.any(depth != thickness / 2):
            dowel = dowel.replace(depth=depth)
        own = {
            name: value for name, value in self.criteria.typed.items() if name in _ONE_DOWEL_KEYS
        }
        return one_dowel(
            dowel,
            self._concrete_of(thickness),
            joint=Joint(width=joint.typed["width"]),
            load=Load(shear=shear),
            foundation=self.foundation,
            checks=Checks(**own),
        )

    def with_dowels(
        self, dowel: Dowel, joint: Joint, placement: Placement | None = None
    ) -> "Pavement":
        """The same slabs and loads with another layout."""
        foundation = self._foundation_for_any_size
        other = replace(self, dowel=dowel, joint=joint, foundation=foundation, placement=placement)
        vars(other).update(plan=self.plan, lanes=self.lanes, vehicles=self.vehicles)
        return other

    def unopened(self) -> "Pavement":
        """The same bars before the joint moved."""
        assert self.dowel is not None and self.joint is not None
        other = self.with_dowels(self.dowel, self.joint.replace(movement=None), self.placement)
        vars(other).update(dowels=self.dowels)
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

    def _refuse_keys_of_dowels(self) -> None:
        """Refuse any input that describes dowels, in a case that has no ``[dowel]``."""
        typed = self.joint.typed if self.joint else ()
        given = [f"joint.{name}" for name in typed if name not in ("width", "interlock")]
        if self.bars:
            given.append("[[bars]]")
        if self.dowel_curve:
            given.append("[dowel_curve]")
        if given:
            raise InputError(f"is missing, and is needed for {given[0]}", "dowel")

    def _row(self, dowel: Dowel, joint: Joint) -> Placement:
        """The dowels of one transverse joint, once they are known to fit."""
        plan, width = self.plan, dowel.section.width
        if self.placement is not None:
            key, row = "bars.y", self.placement
        elif self.bars:
            key, row = "bars.y", placing.placed_as_built(plan, self.bars, dowel, self.thicknesses)
        else:
            key = "joint.spacing" if joint.positions is None else "joint.positions"
            row = placing.placed_by_keys(plan, joint, width)
        placing.check_row(key, np.sort(row.y), width, plan.y, len(plan.joints))
        lanes = plan.lane_at(row.y)
        if self.placement is None and not np.isin(lanes, placing.doweled_lanes(plan, joint)).all():
            raise InputError("puts a dowel in a lane that joint.lanes leaves out", key)
        check_as_built(row, dowel, joint.width, self.thicknesses[lanes])
        return row

    def _unit_dowel(self, *setting: Value) -> DowelResult:
        """The dowel on its own under a unit shear. It is kept, since a diamond takes as long to
        solve as its slabs do."""
        assert self.joint is not None
        tables = self.dowel, self.concrete, self.foundation, self.checks, self.joint.width
        key = repr((tables, [np.asarray(value).tolist() for value in setting]))
        return self._solved.get(key, lambda: self.dowel_under(1.0, *setting))

    def _unit_tie_bar(self, thickness: Value, offset: Value, depth: Value) -> DowelResult:
        """A tie bar under a unit shear. It is always centred, and at mid-depth."""
        assert self.ties is not None
        with gathering():  # the rules' ranges are for a dowel's stresses, which no tie reports
            return one_dowel(
                Dowel(diameter=self.ties.diameter, length=self.ties.length),
                self._concrete_of(thickness),
                joint=Joint(width=0.0),
                load=Load(shear=1.0),
                foundation=self._foundation_for_any_size,
            )

    @property
    def _foundation_for_any_size(self) -> Foundation | None:
        """The foundation of a bar of another size than the dowel."""
        if self.foundation is None or self.dowel is None:
            return self.foundation
        return self.foundation.carried_over(self.dowel.section.width)

    def _concrete_of(self, thickness: Value) -> Concrete:
        same = np.all(thickness == self.concrete.thickness)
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
            weight += base.bonded * self.base_unit_weight * base.thickness
        applied = self.subgrade.lift_off or self.slabs.self_weight
        return Lane(section, float(k), weight if applied else 0.0)
