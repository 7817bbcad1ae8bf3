"""What a solved joint reports."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.output.listing import Check, Grid, Listing
from fem_dowel.output.paraview import Scene
from fem_dowel.output.result import Quantity, Result, quantity
from fem_dowel.output.verdict import Verdict
from fem_dowel.output.working import Working
from fem_dowel.physics import group_action
from fem_dowel.physics.cautions import ROUNDING, gathering
from fem_dowel.physics.units import (
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    MOMENT,
    NUMBER,
    PERCENT,
    STRESS,
    SUPPORT,
    Kind,
    Units,
)

from ..dowels.bar_result import JointBarResult
from ..dowels.bearing.result import BearingResult
from ..dowels.diamond.result import DiamondResult
from ..dowels.result import DowelResult
from .layout import Lane, Pavement
from .life_result import LifeResult
from .report import curve_figure, joint_mesh, joint_scene, layout_figure, life, summary, working_of
from .response import (
    Findings,
    HandMethods,
    Snapshot,
    TensionMaps,
    along_path,
    first_highest,
    full_model,
    tension_maps,
)
from .solver import CURVATURES
from .verdict import Assessment, irc_shear

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STRESSES = ("bearing_stress_uniform", "bearing_stress", "bending_stress", "shear_stress")


def _declared(name: str, meaning: str, kind: Kind, compute: Any, derived: bool = False) -> Quantity:
    compute.__name__, compute.__doc__ = name, meaning
    return Quantity(compute, kind, derived)


def _of_dowel(name: str, kind: Kind, derived: bool = False) -> Quantity:
    """A quantity of the dowel on its own: a modulus, or a stress of the worst dowel."""

    def compute(result: "JointResult") -> Value:
        if (dowels := result.pavement.dowels) is None:
            return None
        if derived:
            return dowels.per_shear(name)[result._envelope.argmax()]
        return np.max(dowels.per_shear(name) * result.findings.resultant_shears)

    meaning = "As the `dowel` model gives it, at the worst dowel."
    return _declared(name, meaning, kind, compute, derived)


def _place_of(name: str) -> Quantity:
    def compute(result: "JointResult") -> Value:
        extreme = result.findings.extremes.get(name)
        return None if extreme is None else extreme.where.place

    return _declared(f"{name}_position", f"x and y of the point of `{name}`.", LENGTH, compute)


def _load_at(name: str) -> Quantity:
    def compute(result: "JointResult") -> Value:
        extreme = result.findings.extremes.get(name)
        return None if extreme is None or result.pavement.moving is None else extreme.where.load

    meaning = f"x and y of the first load or axle that moves, when it causes `{name}`."
    return _declared(f"{name}_load_position", meaning, LENGTH, compute)


@dataclass(frozen=True, eq=False, repr=False)
class JointResult(LifeResult):
    """Solved slabs and dowels. A largest value is over all positions and cases; a list is at the
    position of the largest dowel shear."""

    assessment: Assessment
    snapshot: Snapshot
    _fwd_efficiency: float | None
    _edge_stress_reduction: float | None

    limits: ClassVar[tuple[str, ...]] = (
        "Slabs are thin elastic plates on springs: no cracking, shear strain or creep.",
        "A base stays in contact with its slab, and its own stress is not checked.",
        "Dowels and tie bars pass shear and no moment.",
        "The slabs are rigid in plan. Lock-up counts only with [[bars]] and joint.movement.",
        "Stress round a bar is nominal: the three-dimensional stress in the concrete is left out.",
        "Corrosion, faulting and fatigue of the dowels are not checked.",
        "No joint result has been validated against a measured joint with known dowels.",
    )
    _main: ClassVar[tuple[str, ...]] = (
        "max_dowel_shear",
        "bearing_stress",
        "relative_deflection",
        "load_transfer_efficiency",
        "max_tensile_stress",
        "restraint",
        "fatigue_damage",
        "erosion_damage",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        "deflection": LENGTH,
        "moment": MOMENT,
        "shear": FORCE,
        "side_shear": FORCE,
        **dict.fromkeys(("bearing_stress", "bending_stress", "subgrade_pressure"), STRESS),
        **dict.fromkeys(("stress_x", "stress_y", "stress_xy", "principal_stress"), STRESS),
        **dict.fromkeys(("top_stress_envelope", "bottom_stress_envelope"), STRESS),
    }

    @property
    def findings(self) -> Findings:
        return self.assessment.findings

    @property
    def pavement(self) -> Pavement:
        return self.findings.pavement

    @cached_property
    def model(self) -> Model:
        """The slabs and bars as one model, with the wheels at the largest dowel shear."""
        return full_model(self.snapshot)

    @cached_property
    def solution(self) -> Solution:
        return self.model.solve()

    @quantity(FORCE)
    def dowel_shear(self) -> Value:
        """Joint by joint in rising y, and then any in longitudinal joints; positive when the
        earlier slab pushes the later one down."""
        return self.snapshot.dowel_shear

    @quantity(FORCE)
    def dowel_shear_envelope(self) -> Value:
        """The largest magnitude that each dowel carries, over all positions and cases."""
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
        """The largest magnitude in any dowel."""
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
        """H = D band(u b - v) in each dowel, once the joint has opened by u: b is the bar's skew
        as a slope, D its stiffness, and v the slabs' sideways shift. band takes off the
        looseness."""
        return None if self.findings.restraint is None else self.pavement.side_shears

    @quantity(FORCE)
    def restraint(self) -> Value:
        """R, the force with which a transverse joint resists opening when no vehicle is on it: the
        sum of pull_out + friction x grip - V t + H b. It is derived, and has not been tested."""
        return None if self.findings.restraint is None else self.findings.restraint[0]

    @quantity(STRESS)
    def restraint_stress(self) -> Value:
        """R over the slabs' section, in the lane where that is greatest."""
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
        """The same, with each bar's own peak averaged along the joint over one thickness of the
        slab (ours). The check of slab stress and fatigue take this."""
        return self._extreme("slab_stress")

    @quantity(NUMBER)
    def stress_ratio(self) -> Value:
        """`max_tensile_stress` over the flexural strength."""
        rupture = self.pavement.concrete.flexural_strength
        return None if rupture is None else self.max_tensile_stress / rupture

    @quantity(NUMBER)
    def allowable_repetitions(self) -> Value:
        """Of `slab_stress`, by PCA's (1984) fatigue law, as Huang (2004) gives it; left out up to a
        ratio of 0.45, where the law sets no limit."""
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
        """Joint by joint in rising x; positive when the lane of lower y pushes the next down."""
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
        """Downward, at each probe."""
        return None if self._probed is None else self._probed[0]

    @quantity(STRESS)
    def probe_stress_x(self) -> Value:
        """Of the slab's bottom, tension positive."""
        return None if self._probed is None else self._probed[1]

    @quantity(STRESS)
    def probe_stress_y(self) -> Value:
        """Of the slab's bottom, tension positive."""
        return None if self._probed is None else self._probed[2]

    @quantity(FORCE)
    def friberg_shear(self) -> Value:
        """By hand, the worst dowel: half of each wheel in the row nearest a joint crosses it,
        shared in a triangle that reaches 1.8 l (Lorenz 2014, eq. 4-1)."""
        return self._by_hand.largest_shear(group_action.FRIBERG)

    @quantity(FORCE)
    def tabatabaie_shear(self) -> Value:
        """As `friberg_shear`, with a reach of 1.0 l."""
        return self._by_hand.largest_shear(group_action.TABATABAIE)

    @quantity(FORCE)
    def irc_shear(self) -> Value:
        """By hand, the outer dowel under the heaviest wheel (IRC:58): the wheel, less the
        shoulder's share, times the joint's share, shared in a triangle that reaches 1.0 l."""
        return irc_shear(self.pavement)

    @quantity(STRESS)
    def westergaard_stress(self) -> Value:
        """By hand, with no load transfer and no base: the heaviest wheel at the interior, the edge
        and the corner of a large slab (Huang 2004, examples 4.2 to 4.5)."""
        return None if self._by_hand.westergaard is None else self._by_hand.westergaard[0]

    @quantity(LENGTH)
    def westergaard_deflection(self) -> Value:
        """The deflections that go with `westergaard_stress`."""
        return None if self._by_hand.westergaard is None else self._by_hand.westergaard[1]

    @quantity(STRESS)
    def bradbury_stress(self) -> Value:
        """By hand, a linear gradient alone with no lift-off and no base: the largest at a slab's
        centre and at the middle of an edge (Huang 2004, example 4.1)."""
        return self._by_hand.bradbury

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
        """Of the slabs' meshes for stress."""
        return sum(slab.coefficients.size for slab in self.snapshot.slabs)

    def dowel(self, number: int | None = None) -> JointBarResult | DiamondResult:
        """One dowel with its profiles, under the resultant of its shear and any side shear.

        Args:
            number: Its place in ``dowel_shear``, from 1. By default it is the worst dowel, under
                its largest shear.

        Returns:
            A result in SI base units, as the ``dowel`` recipe gives it.

        Example:
            >>> import fem_dowel as fd
            >>> result = fd.assemblies.joint(
            ...     fd.Dowel(diameter="32 mm", length="450 mm"),
            ...     fd.Concrete(strength="40 MPa", thickness="250 mm"),
            ...     slabs=fd.Slabs(lengths=["4.5 m", "4.5 m"], widths=["3.6 m"]),
            ...     subgrade=fd.Subgrade(modulus="54 MPa/m"),
            ...     joint=fd.Joint(width="6 mm", spacing="300 mm"),
            ...     axles=[fd.Axle(force="100 kN", pressure="700 kPa", x="4.3 m", y="1.4 m")],
            ...     moving=fd.Moving(wander="300 mm"),
            ... )
            >>> round(result.dowel().bearing_stress / fd.unit("MPa"), 1)
            33.4
        """
        dowels, shear = self.pavement.dowels, self.snapshot.dowel_shear
        if dowels is None:
            raise InputError("this joint has no dowels")
        if number is None:  # the worst may have its largest shear at another position
            number = int(first_highest(self.dowel_bearing_stress)) + 1
            shear = np.copysign(self._envelope, shear)
        if number not in range(1, len(shear) + 1):
            raise InputError(f"the dowels are numbered from 1 to {len(shear)}, so not {number}")
        index = int(number) - 1
        resultant = np.copysign(np.hypot(shear, self.pavement.side_shears), shear)[index]
        with gathering():  # the joint has warned already
            opened = self.pavement.dowel_under(-resultant, *map(float, dowels.setting[index]))
        criteria = opened.criteria
        for check in self.checks:  # a standard's bearing stress takes the place of 0.45 f'c
            if check.name == "bearing_against_standard" and criteria.bearing_stress is None:
                criteria = criteria.replace(bearing_stress=check.limit * (1 + ROUNDING))
        assert isinstance(opened, JointBarResult | DiamondResult)
        return replace(opened, criteria=criteria, run=opened.run._replace(title=f"Dowel {number}"))

    def bearing(self) -> BearingResult:
        """The stress in the concrete round the worst dowel, and with depth below it.

        Returns:
            What ``dowel().bearing()`` gives, in SI base units, with the joint's warnings.

        Example:
            >>> import fem_dowel as fd
            >>> result = fd.assemblies.joint(
            ...     fd.Dowel(diameter="32 mm", length="450 mm"),
            ...     fd.Concrete(strength="40 MPa", thickness="250 mm"),
            ...     slabs=fd.Slabs(lengths=["4.5 m", "4.5 m"], widths=["3.6 m"]),
            ...     subgrade=fd.Subgrade(modulus="54 MPa/m"),
            ...     joint=fd.Joint(width="6 mm", spacing="300 mm"),
            ...     axles=[fd.Axle(force="100 kN", pressure="700 kPa", x="4.3 m", y="1.4 m")],
            ...     moving=fd.Moving(wander="300 mm"),
            ... )
            >>> round(result.bearing().bearing_stress / fd.unit("MPa"), 1)
            33.4
        """
        stresses = self.dowel().bearing()
        warnings = tuple(dict.fromkeys(self.warnings + stresses.warnings))
        title = ": ".join(filter(None, (self.run.title, stresses.run.title)))
        run = stresses.run._replace(title=title, inputs=self.run.inputs, warnings=warnings)
        return replace(stresses, run=run)

    def curve(self) -> Result:
        """Refused: the dowels of a joint stay elastic."""
        raise InputError("a joint has no curve; use dowel(number).curve()", "model")

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        """What ``--json`` prints. With named cases, ``cases`` says which governs each result."""
        extremes = self.findings.extremes
        cases = {name: e.where.case for name, e in extremes.items() if e.where.case is not None}
        return super().to_dict(units) | ({"cases": cases} if cases else {})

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
    def _tension_maps(self) -> TensionMaps:
        with gathering():  # the joint has warned already
            return tension_maps(self.pavement)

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

    def _listing(self, units: Units | None = None) -> Listing:
        """The places and load positions stand in the table of the worst results."""
        listing = super()._listing(units)
        placed = {name for name in self.quantities() if name.endswith("_position")} - {
            "worst_position"
        }
        rows = (row for row in listing.rows if row.name not in placed and np.size(row.value))
        return listing._replace(rows=tuple(rows))

    def _checks(self) -> Iterator[Check]:
        return iter(self.assessment.checks)

    def _working(self, check: Check) -> Working | None:
        return check.working or working_of(self.findings, check)

    def _verdict(self, units: Units) -> Verdict:
        return self.assessment.verdict(units)

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        return summary.worst_results(self.findings, units), *life.grids(self.findings, units)

    def _notes(self, units: Units) -> tuple[str, ...]:
        notes = summary.notes(self.assessment, self.edge_stress_reduction)
        by_hand = self._by_hand.notes(self.max_dowel_shear, units)
        return *life.notes(self.findings, units), *notes, *by_hand

    def _figure(self, units: Units) -> "Figure":
        from .report.view import joint_figure

        title = self.run.title or self.run.name
        return joint_figure(title, self.snapshot, self.findings, self._tension_maps, units)

    def _figures(self, units: Units) -> list["Figure"]:
        figures = [layout_figure(self.pavement, units), self._figure(units)]
        if (curve := self.pavement.dowel_curve) is not None:
            figures.append(curve_figure(curve, self.max_dowel_shear, units))
        if self.snapshot.dowel_shear.any():
            worst = self.dowel()
            figures.append(worst.plot(units=units))
            figures[-1].set_label(summary.dowel_caption(worst.relative_deflection, units))
        return figures

    def _scene(self, units: Units | None) -> Scene:
        return joint_scene(super()._scene(units), self.pavement)

    def _mesh(self) -> Mesh:
        tension = self._tension_maps.items()
        maps = {(f"{face}_stress_envelope", slab): values for (face, slab), values in tension}
        return joint_mesh(self.snapshot, maps | life.damage_maps(self.findings, self.snapshot))

    def _series(self) -> tuple[Array, Iterator[Mesh]]:
        if self.pavement.moving is None:
            return super()._series()
        with gathering():  # the joint has warned already
            places, snapshots = along_path(
                self.pavement, self.snapshot.vehicle.case, self.snapshot.shift[1]
            )
        return places, (joint_mesh(snapshot, {}) for snapshot in snapshots)
