"""The numbers that a solved joint reports, each with its meaning and its source."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.output.result import Quantity, Result, quantity
from fem_dowel.physics import group_action
from fem_dowel.physics.units import (
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    NUMBER,
    PERCENT,
    STRESS,
    SUPPORT,
    Kind,
)

from ..dowels.result import DowelResult
from .layout import Lane, Pavement
from .response import (
    Findings,
    HandMethods,
    Procedure,
    Snapshot,
)
from .solver import CURVATURES
from .verdict import Assessment, irc_shear

_STRESSES = ("bearing_stress_uniform", "bearing_stress", "bending_stress", "shear_stress")


def _declared(name: str, meaning: str, kind: Kind, compute: Any, derived: bool = False) -> Quantity:
    compute.__name__, compute.__doc__ = name, meaning
    return Quantity(compute, kind, derived)


def _of_dowel(name: str, kind: Kind, derived: bool = False) -> Quantity:
    """A quantity of the dowel on its own: a modulus, or a stress of the worst dowel."""

    def compute(result: "JointQuantities") -> Value:
        if (dowels := result.pavement.dowels) is None:
            return None
        if derived:
            return dowels.per_shear(name)[result._envelope.argmax()]
        return np.max(dowels.per_shear(name) * result.findings.resultant_shears)

    meaning = "As the `dowel` model gives it, at the worst dowel."
    return _declared(name, meaning, kind, compute, derived)


def _place_of(name: str) -> Quantity:
    def compute(result: "JointQuantities") -> Value:
        extreme = result.findings.extremes.get(name)
        return None if extreme is None else extreme.where.place

    return _declared(f"{name}_position", f"x and y of the point of `{name}`.", LENGTH, compute)


def _load_at(name: str) -> Quantity:
    def compute(result: "JointQuantities") -> Value:
        extreme = result.findings.extremes.get(name)
        return None if extreme is None or result.pavement.moving is None else extreme.where.load

    meaning = f"x and y of the first load or axle that moves, when it causes `{name}`."
    return _declared(f"{name}_load_position", meaning, LENGTH, compute)


@dataclass(frozen=True, eq=False, repr=False)
class JointQuantities(Result):
    """The findings of a joint, under their public names."""

    assessment: Assessment
    snapshot: Snapshot
    _fwd_efficiency: float | None
    _edge_stress_reduction: float | None

    @property
    def findings(self) -> Findings:
        return self.assessment.findings

    @property
    def pavement(self) -> Pavement:
        return self.findings.pavement

    @quantity(FORCE)
    def dowel_shear(self) -> Value:
        """The shear in each dowel, joint by joint in rising y, and then any in longitudinal joints;
        positive when the earlier slab pushes the later one down."""
        return self.snapshot.dowel_shear

    @quantity(FORCE)
    def dowel_shear_envelope(self) -> Value:
        """The largest shear, of either sign, that each dowel carries, over all positions and
        cases."""
        several = self.pavement.moving is not None or len(self.pavement.vehicles) > 1
        return self._envelope if several and self.pavement.dowels is not None else None

    @quantity(LENGTH)
    def worst_position(self) -> Value:
        """x and y of the first load or axle that moves, when a dowel's shear is largest."""
        if self.pavement.moving is None:
            return None
        return self.snapshot.vehicle.origin + self.snapshot.shift

    @quantity(FORCE)
    def max_dowel_shear(self) -> Value:
        """The largest shear, of either sign, in any dowel."""
        return None if self.pavement.dowels is None else self._envelope.max()

    bearing_stress_uniform = _of_dowel("bearing_stress_uniform", STRESS)
    bearing_stress = _of_dowel("bearing_stress", STRESS)
    bending_stress = _of_dowel("bending_stress", STRESS)
    shear_stress = _of_dowel("shear_stress", STRESS)

    @quantity(STRESS)
    def dowel_bearing_stress(self) -> Value:
        """`bearing_stress` of each dowel, under its largest resultant shear."""
        dowels = self.pavement.dowels
        if dowels is None:
            return None
        return dowels.per_shear("bearing_stress") * self.findings.resultant_shears

    @quantity(FORCE)
    def dowel_side_shear(self) -> Value:
        """The sideways shear H in each dowel, once the joint has opened by u. It is the dowel's
        stiffness times u b - v less any looseness, with b its skew as a slope and v the slabs'
        sideways shift."""
        return None if self.findings.restraint is None else self.pavement.side_shears

    @quantity(FORCE)
    def restraint(self) -> Value:
        """The force R with which a transverse joint resists opening when no vehicle is on it. It is
        the sum over its dowels of pull_out + friction x grip - V t + H b, with V and H a dowel's
        vertical and sideways shears, and t and b its tilt and skew as slopes. It is derived, and
        has not been tested."""
        return None if self.findings.restraint is None else self.findings.restraint[0]

    @quantity(STRESS)
    def restraint_stress(self) -> Value:
        """`restraint` over the slabs' section, in the lane where that is greatest."""
        return None if self.findings.restraint is None else self.findings.restraint[1]

    @quantity(PERCENT)
    def load_transfer_efficiency(self) -> Value:
        """The lesser over the greater deflection that the wheels add at the joint, with a wheel
        moved beside it and none across it. It is the least of any wheel: parked, at its nearest
        joint; moving, at any joint."""
        return self._extreme("load_transfer_efficiency")

    @quantity(LENGTH)
    def joint_stability(self) -> Value:
        """The step that the wheels add between points 6 in to each side of the joint, with a wheel
        beside it (ACI 360R-10). It is the greatest of any wheel."""
        return self._extreme("joint_stability")

    @quantity(PERCENT)
    def fwd_efficiency(self) -> Value:
        """What a falling-weight deflectometer reads, by our definition: 9 kip on a plate of 5.9 in
        radius that touches the joint in the first load's wheel path, and sensors 6 in to each
        side."""
        return self._fwd_efficiency

    @quantity(PERCENT)
    def edge_stress_reduction(self) -> Value:
        """The share by which the joint lowers the bottom stress that the wheels would add to a free
        edge, with the first load or axle beside it at mid-lane. Airfield design assumes 25 %."""
        return self._edge_stress_reduction

    @quantity(LENGTH)
    def relative_deflection(self) -> Value:
        """The largest step between the slabs' edges, at a transverse joint or a doweled
        longitudinal one. It includes what the dowels' slope adds across the opening."""
        return self._extreme("relative_deflection")

    @quantity(LENGTH)
    def max_deflection(self) -> Value:
        """The largest movement of a slab, down or up."""
        return self._extreme("max_deflection")

    @quantity(STRESS)
    def top_stress(self) -> Value:
        """The largest principal stress in the top of any slab."""
        return self._extreme("top_stress")

    @quantity(STRESS)
    def bottom_stress(self) -> Value:
        """The largest principal stress in the bottom of any slab."""
        return self._extreme("bottom_stress")

    @quantity(STRESS)
    def max_tensile_stress(self) -> Value:
        """The greater of `top_stress` and `bottom_stress`."""
        return max(self.top_stress, self.bottom_stress)

    @quantity(STRESS)
    def slab_stress(self) -> Value:
        """`max_tensile_stress`, with each bar's own peak averaged along the joint over one
        thickness of the slab (ours). The check of slab stress and fatigue take this."""
        return self._extreme("slab_stress")

    @quantity(NUMBER)
    def stress_ratio(self) -> Value:
        """`max_tensile_stress` over the flexural strength."""
        rupture = self.pavement.concrete.flexural_strength
        return None if rupture is None else self.max_tensile_stress / rupture

    @quantity(NUMBER)
    def allowable_repetitions(self) -> Value:
        """The repetitions of `slab_stress` that the slab can take, by PCA's (1984) fatigue law, as
        Huang (2004) gives it; left out up to a ratio of 0.45, where the law sets no limit."""
        return self.assessment.fatigue_life

    max_dowel_shear_position = _place_of("max_dowel_shear")
    relative_deflection_position = _place_of("relative_deflection")
    max_deflection_position = _place_of("max_deflection")
    top_stress_position = _place_of("top_stress")
    bottom_stress_position = _place_of("bottom_stress")
    relative_deflection_load_position = _load_at("relative_deflection")
    max_deflection_load_position = _load_at("max_deflection")
    top_stress_load_position = _load_at("top_stress")
    bottom_stress_load_position = _load_at("bottom_stress")

    @quantity(FORCE)
    def tie_shear(self) -> Value:
        """The shear in each tie bar, joint by joint in rising x; positive when the lane of lower y
        pushes the next down."""
        return None if self.pavement.tie_bars is None else self.snapshot.tie_shear

    @quantity(PERCENT)
    def contact_area(self) -> Value:
        """The part of the slabs that bears on the subgrade."""
        lift_off = self.pavement.subgrade.lift_off
        if not (lift_off or self.pavement.voids):
            return None
        bearing = sum(slab.bearing_area(lift_off) for slab in self.snapshot.slabs)
        return 100 * bearing / self.pavement.plan.extent.prod()

    @quantity(LENGTH)
    def probe_deflection(self) -> Value:
        """The downward deflection at each probe."""
        return None if self._probed is None else self._probed[0]

    @quantity(STRESS)
    def probe_stress_x(self) -> Value:
        """The stress along x in the slab's bottom at each probe, tension positive."""
        return None if self._probed is None else self._probed[1]

    @quantity(STRESS)
    def probe_stress_y(self) -> Value:
        """The stress along y in the slab's bottom at each probe, tension positive."""
        return None if self._probed is None else self._probed[2]

    @quantity(FORCE)
    def friberg_shear(self) -> Value:
        """The worst dowel's shear by Friberg's hand method: half of each wheel in the row nearest a
        joint crosses it, shared in a triangle that reaches 1.8 l (Lorenz 2014, eq. 4-1)."""
        return self._by_hand.largest_shear(group_action.FRIBERG)

    @quantity(FORCE)
    def tabatabaie_shear(self) -> Value:
        """As `friberg_shear`, with a reach of 1.0 l."""
        return self._by_hand.largest_shear(group_action.TABATABAIE)

    @quantity(FORCE)
    def irc_shear(self) -> Value:
        """The outer dowel's shear under the heaviest wheel, by IRC:58's hand method: the wheel,
        less the shoulder's share, times the joint's share, shared in a triangle that reaches 1.0
        l."""
        return irc_shear(self.pavement)

    @quantity(STRESS)
    def westergaard_stress(self) -> Value:
        """Westergaard's stresses, with no load transfer and no base, under the heaviest wheel at
        the interior, the edge and the corner of a large slab (Huang 2004, examples 4.2 to 4.5)."""
        return None if self._by_hand.westergaard is None else self._by_hand.westergaard[0]

    @quantity(LENGTH)
    def westergaard_deflection(self) -> Value:
        """The deflections that go with `westergaard_stress`."""
        return None if self._by_hand.westergaard is None else self._by_hand.westergaard[1]

    @quantity(STRESS)
    def bradbury_stress(self) -> Value:
        """Bradbury's curling stresses, under a linear gradient alone with no lift-off and no base:
        the largest at a slab's centre and at the middle of an edge (Huang 2004, example 4.1)."""
        return self._by_hand.bradbury

    # What [traffic] adds. A damage is 1 when the life is spent.

    @quantity(NUMBER)
    def fatigue_damage(self) -> Value:
        """Miner's sum over the traffic's loads, paths and temperatures, at the worst point of
        either face. The stress is the plate's, and the law is PCA's (1984). It is ours."""
        return None if self.findings.fatigue is None else self.findings.fatigue.damage

    @quantity(STRESS)
    def fatigue_strength(self) -> Value:
        """The flexural strength at which `fatigue_damage` would be 1."""
        return None if self.findings.fatigue is None else self.findings.fatigue.strength

    @quantity(NUMBER)
    def erosion_damage(self) -> Value:
        """PCA's erosion, with its corner pressure multiplied by the corner's deflection with this
        joint's dowels over that with PCA's (ours). It is never above `pca_erosion_undoweled`."""
        erosion = self.findings.erosion
        return None if erosion is None else erosion.worksheet.total_erosion

    @quantity(NUMBER)
    def pca_fatigue(self) -> Value:
        """The fatigue damage of a road's axles by PCA's (1984) procedure, as Huang (2004) gives
        it; 1 is a spent life."""
        return self._of_pca(lambda procedure: procedure.doweled.total_fatigue)

    @quantity(NUMBER)
    def pca_erosion(self) -> Value:
        """The erosion damage by that procedure, with its own dowels."""
        return self._of_pca(lambda procedure: procedure.doweled.total_erosion)

    @quantity(NUMBER)
    def pca_erosion_undoweled(self) -> Value:
        """The erosion damage by that procedure, with no dowels."""
        return self._of_pca(lambda procedure: procedure.undoweled.total_erosion)

    @quantity(LENGTH)
    def pca_thickness(self) -> Value:
        """The least thickness at which `pca_fatigue` and `pca_erosion` are both 1 or less. It is
        never under 4 in, and is left out if 24 in is not enough."""
        return self._of_pca(lambda procedure: procedure.thickness)

    @quantity(LENGTH)
    def pca_thickness_undoweled(self) -> Value:
        """The same least thickness, with no dowels."""
        return self._of_pca(lambda procedure: procedure.thickness_undoweled)

    @quantity(STRESS, derived=True)
    def concrete_modulus(self) -> Value:
        """As the `dowel` model gives it."""
        return self._lane.section.modulus

    @quantity(SUPPORT, derived=True)
    def subgrade_modulus(self) -> Value:
        """ks as given, or from the soil's elastic modulus (Lorenz 2014, eq. 4-7); in the lane of
        the first load."""
        return self._lane.k

    @quantity(LENGTH, derived=True)
    def radius_of_relative_stiffness(self) -> Value:
        """l = (D / ks)^(1/4) in that lane, with D = Ec h^3 / (12 (1 - nu^2)) if there is no base
        (Lorenz 2014, eq. 2-2)."""
        return self._lane.radius

    contact_modulus = _of_dowel("contact_modulus", STRESS, derived=True)
    support_modulus = _of_dowel("support_modulus", SUPPORT, derived=True)

    @quantity(FORCE_PER_LENGTH, derived=True)
    def dowel_stiffness(self) -> Value:
        """Shear per step, as given or condensed from the dowel's own elements; of a curve, its
        steepest slope."""
        return None if self.pavement.dowels is None else self.pavement.dowels.stiffness.max()

    @quantity(LENGTH, derived=True)
    def dowel_positions(self) -> Value:
        """y of the dowels in each transverse joint."""
        dowels = self.pavement.dowels
        return None if dowels is None else np.unique(dowels.at[dowels.axis == 0])

    @quantity(NUMBER, derived=True)
    def unknowns(self) -> Value:
        """The number of unknowns in the slabs' meshes for stress."""
        return sum(slab.coefficients.size for slab in self.snapshot.slabs)

    def source_of(self, name: str) -> str:
        dowels = self.pavement.dowels
        if name == "concrete_modulus":
            return DowelResult.concrete_modulus.__doc__ or ""
        if dowels is not None and name in ("contact_modulus", "support_modulus", *_STRESSES):
            return dowels.unit.source_of(name) + " At the worst dowel." * (name in _STRESSES)
        return super().source_of(name)

    @cached_property
    def _envelope(self) -> Array:
        return self.findings.joints.shears.values

    @cached_property
    def _by_hand(self) -> HandMethods:
        return HandMethods(self.snapshot)

    @property
    def _lane(self) -> Lane:
        vehicle = self.pavement.vehicles[0]
        return self.pavement.lanes[
            self.pavement.plan.lane_at(vehicle.origin[1] if vehicle.entries else 0)
        ]

    @cached_property
    def _probed(self) -> Array | None:
        """(3, probes) downward deflections, and the bottom's stresses in x and in y."""
        points, rows = self.pavement.probe_points, []
        for point, number in zip(points[:, None], self.pavement.plan.slab_at(points), strict=True):
            deflected = self.snapshot.slabs[number]
            curvatures = (deflected.w_at(point, order) for order in CURVATURES)
            sx, sy, _ = deflected.lane.section.stresses("bottom", *curvatures)
            rows.append(np.concatenate([-deflected.w_at(point), sx, sy]))
        return np.transpose(rows) if rows else None

    def _extreme(self, name: str) -> float | None:
        extreme = self.findings.extremes.get(name)
        return None if extreme is None else extreme.value

    def _of_pca(self, read: Callable[[Procedure], float | None]) -> float | None:
        return None if self.findings.erosion is None else read(self.findings.erosion.procedure)
