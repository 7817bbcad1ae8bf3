"""What a solved joint reports."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.output.listing import Check
from fem_dowel.output.result import Quantity, Result, quantity
from fem_dowel.physics.cautions import gathering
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

from ..dowels.checks import what_is_unchecked
from ..dowels.result import DowelResult
from .checks import joint_checks
from .drive import Stop
from .hand import HandMethods
from .model import tensile_stress
from .route import Response, Route
from .solids import joint_mesh

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STRESSES = ("bearing_stress_uniform", "bearing_stress", "bending_stress", "shear_stress")


def _of_dowel(name: str, kind: Kind, derived: bool = False) -> Quantity:
    """A quantity of the dowel on its own: a modulus, or a stress under the largest shear."""

    def compute(result: "JointResult") -> Value:
        dowels = result.pavement.dowels
        value = dowels and getattr(dowels.unit, name)
        return value if derived or value is None else value * result.max_dowel_shear

    compute.__name__ = name
    compute.__doc__ = "As the `dowel` model gives it" + (
        "." if derived else ", at the worst dowel."
    )
    return Quantity(compute, kind, derived)


@dataclass(frozen=True, eq=False, repr=False)
class JointResult(HandMethods):
    """Solved slabs and dowels; under a moving load, at the position of the largest dowel shear."""

    _route: Route
    _response: Response | None
    #: Solves the pavement at a position of the route.
    _stop_at: Callable[[int], Stop]

    limits: ClassVar[tuple[str, ...]] = (
        "Slabs are thin elastic plates on springs: no cracking, shear strain, base layer or creep.",
        "Dowels and tie bars pass shear and no moment.",
        "There is no lock-up from misaligned dowels, no base friction and no in-plane force.",
        "Stress round a bar is nominal: the three-dimensional stress in the concrete is left out.",
        "Slab stress is reported but not checked, and no joint result has been compared with a "
        "measurement.",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        "deflection": LENGTH,
        "moment": MOMENT,
        "shear": FORCE,
        **dict.fromkeys(("bearing_stress", "bending_stress", "subgrade_pressure"), STRESS),
        **dict.fromkeys(("stress_x", "stress_y", "stress_xy", "principal_stress"), STRESS),
    }

    @property
    def model(self) -> Model:
        return self._stop.slabs.model

    @property
    def solution(self) -> Solution:
        return self._stop.solution

    @quantity(FORCE)
    def dowel_shear(self) -> Value:
        """Joint by joint in rising y; positive when the earlier slab pushes the later one down."""
        return self._stop.shear

    @quantity(FORCE)
    def dowel_shear_envelope(self) -> Value:
        """The largest magnitude that each dowel carries under the moving load."""
        return self._envelope if self.pavement.moving and self.pavement.dowels else None

    @quantity(LENGTH)
    def worst_position(self) -> Value:
        """x and y of the first load or axle when a dowel's shear is largest."""
        return self.pavement.moving and self.pavement.origin + self._stop.shift

    @quantity(FORCE)
    def max_dowel_shear(self) -> Value:
        """The largest magnitude in any dowel."""
        return self.pavement.dowels and self._envelope.max()

    bearing_stress_uniform = _of_dowel("bearing_stress_uniform", STRESS)
    bearing_stress = _of_dowel("bearing_stress", STRESS)
    bending_stress = _of_dowel("bending_stress", STRESS)
    shear_stress = _of_dowel("shear_stress", STRESS)

    @quantity(STRESS)
    def dowel_bearing_stress(self) -> Value:
        """`bearing_stress` of each dowel; under a moving load, of its envelope."""
        dowels: Any = self.pavement.dowels
        return dowels and dowels.unit.bearing_stress * self._envelope

    @quantity(PERCENT)
    def load_transfer_efficiency(self) -> Value:
        """The lesser over the greater deflection that the wheels add, at the first load's y on its
        nearest joint; of an axle, at the worse tyre. Moving, the least of any wheel beside it."""
        least = self._response.efficiency.min() if self._response else np.inf
        return least if np.isfinite(least) else None

    @quantity(LENGTH)
    def relative_deflection(self) -> Value:
        """The largest step across a transverse joint, at any position of the load."""
        return self._response.step.max() if self._response else None

    @quantity(LENGTH)
    def max_deflection(self) -> Value:
        """The largest movement of a slab, down or up."""
        return np.abs(self._nodal["deflection"]).max()

    @quantity(STRESS)
    def max_tensile_stress(self) -> Value:
        """The largest principal stress, 6 M / h^2, of the top or bottom of any slab."""
        return tensile_stress(self._nodal).max()

    @quantity(FORCE)
    def tie_shear(self) -> Value:
        """Joint by joint in rising x; positive when the lane of lower y pushes the next down."""
        slabs = self._stop.slabs
        return slabs.ties and slabs.link_forces(self.solution, slabs.ties)

    @quantity(PERCENT)
    def contact_area(self) -> Value:
        """The part of the slabs that bears on the subgrade."""
        if not (self.pavement.subgrade.lift_off or self.pavement.voids):
            return None
        plate: Any = self._stop.slabs.plate
        acting: Any = self.solution.acting(plate)
        return 100 * acting.supported_share(self.solution.state(plate).xyz)

    @quantity(LENGTH)
    def probe_deflection(self) -> Value:
        """Downward, at each probe."""
        return self._probed.get("deflection")

    @quantity(STRESS)
    def probe_stress_x(self) -> Value:
        """Of the bottom fibre, tension positive; the top has its negative."""
        return self._probed.get("stress_x")

    @quantity(STRESS)
    def probe_stress_y(self) -> Value:
        """Of the bottom fibre, tension positive; the top has its negative."""
        return self._probed.get("stress_y")

    @quantity(STRESS, derived=True)
    def concrete_modulus(self) -> Value:
        """As the `dowel` model gives it."""
        return self.pavement.slab.modulus

    @quantity(SUPPORT, derived=True)
    def subgrade_modulus(self) -> Value:
        """ks as given, or from the soil's elastic modulus (Lorenz 2014, eq. 4-7)."""
        return self.pavement.slab.k

    @quantity(LENGTH, derived=True)
    def radius_of_relative_stiffness(self) -> Value:
        """l = (Ec h^3 / (12 (1 - nu^2) ks))^(1/4) (Lorenz 2014, eq. 2-2)."""
        return self.pavement.slab.radius

    contact_modulus = _of_dowel("contact_modulus", STRESS, derived=True)
    support_modulus = _of_dowel("support_modulus", SUPPORT, derived=True)

    @quantity(FORCE_PER_LENGTH, derived=True)
    def dowel_stiffness(self) -> Value:
        """Shear per step, as given or condensed from the dowel's own elements."""
        return self.pavement.dowels and self.pavement.dowels.stiffness.max()

    @quantity(LENGTH, derived=True)
    def dowel_positions(self) -> Value:
        """y of the dowels in each joint."""
        return self.pavement.dowels and np.unique(self.pavement.dowels.at)

    @quantity(NUMBER, derived=True)
    def unknowns(self) -> Value:
        """Four at each node of the slabs' mesh."""
        return 4 * self._stop.slabs.grid.nodes.size

    def dowel(self, number: int | None = None) -> DowelResult:
        """One dowel with its profiles: the worst, or by its place in ``dowel_shear``, from 1."""
        shear = self._stop.shear
        if not shear.size:
            raise InputError("this joint has no dowels")
        number = int(np.abs(shear).argmax()) + 1 if number is None else number
        if number not in range(1, len(shear) + 1):
            raise InputError(f"the dowels are numbered from 1 to {len(shear)}, so not {number}")
        with gathering():  # the joint has warned already
            opened = self.pavement.bar_under(-shear[int(number) - 1])
        return replace(opened, run=opened.run._replace(title=f"Dowel {number}"))

    def bearing(self) -> Result:
        """The stress in the concrete round the worst dowel, and with depth below it."""
        stresses = self.dowel().bearing()
        warnings = tuple(dict.fromkeys(self.warnings + stresses.warnings))
        title = ": ".join(filter(None, (self.run.title, stresses.run.title)))
        run = stresses.run._replace(title=title, inputs=self.run.inputs, warnings=warnings)
        return replace(stresses, run=run)

    @cached_property
    def _envelope(self) -> Array:
        assert self._response is not None
        shears = np.abs(self._response.shear)
        shears[self._response.worst] = np.abs(self._stop.shear)  # it may be from a finer mesh
        return np.asarray(shears.max(axis=0))

    @cached_property
    def _nodal(self) -> dict[str, Array]:
        return self._stop.slabs.at_nodes(self.solution)

    @cached_property
    def _probed(self) -> dict[str, Array]:
        points = self.pavement.points
        return self._stop.slabs.at_points(self.solution, points) if len(points) else {}

    def source_of(self, name: str) -> str:
        dowels = self.pavement.dowels
        if name == "concrete_modulus":
            return DowelResult.concrete_modulus.__doc__ or ""
        if dowels and name in ("contact_modulus", "support_modulus", *_STRESSES):
            return dowels.unit.source_of(name) + " At the worst dowel." * (name in _STRESSES)
        return super().source_of(name)

    def _checks(self) -> Iterator[Check]:
        if self._response is not None:
            yield from joint_checks(self.pavement, self._response, self.max_dowel_shear)

    def _notes(self, units: Units) -> tuple[str, ...]:
        notes = ["The slabs' weight is applied."] * bool(self.pavement.weight)
        if self.pavement.moving:
            notes += [
                f"The load took {len(self._route.shifts):,} positions. Slab deflection and stress "
                "are those of the worst position for a dowel, which need not be theirs."
            ]
        if self.pavement.moving and len(self.pavement.plan.joints) > 1:
            notes += [
                "Unless moving.start and moving.stop say otherwise, the load crosses only the "
                "joint nearest to it, and the others are not tried at their worst."
            ]
        if self.load_transfer_efficiency is not None and not self._route.tests_transfer:
            notes += [
                "Load transfer efficiency means little here: the first load is astride the joint, "
                "or far from it."
            ]
        if self.pavement.mesh and self.pavement.mesh.size:
            notes += ["An even mesh may miss the peak of slab stress; the graded one finds it."]
        notes += self._hand_notes(self.max_dowel_shear, units)
        dowels = self.pavement.dowels
        return (
            *notes,
            *(
                ()
                if dowels is None
                else what_is_unchecked(dowels.unit.bar, dowels.unit.criteria, dowels.unit.checks)
            ),
        )

    def _figure(self, units: Units) -> "Figure":
        from .view import joint_figure

        envelope = self.dowel_shear_envelope
        return joint_figure(self.run.title or self.run.name, self._stop, envelope, units)

    def _figures(self, units: Units) -> list["Figure"]:
        worst = [self.dowel().plot(units=units)] if self._stop.shear.any() else []
        return [self._figure(units), *worst]

    def _mesh(self) -> Mesh:
        return joint_mesh(self._stop)

    def _series(self) -> tuple[Array, Iterator[Mesh]]:
        if self.pavement.moving is None:
            return super()._series()
        shifts = self._route.shifts
        on_path = np.flatnonzero(shifts[:, 1] == self._stop.shift[1])
        meshes = (joint_mesh(self._stop_at(int(position))) for position in on_path)
        return self.pavement.origin[0] + shifts[on_path, 0], meshes
