"""A solved joint: its dowels one by one, and its summary, figures and meshes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.output.listing import Check, Grid, Listing
from fem_dowel.output.paraview import Scene
from fem_dowel.output.result import Result
from fem_dowel.output.verdict import Verdict
from fem_dowel.output.working import Working
from fem_dowel.physics.cautions import ROUNDING, gathering
from fem_dowel.physics.units import (
    FORCE,
    LENGTH,
    MOMENT,
    STRESS,
    Kind,
    Units,
)

from ..dowels.bar_result import JointBarResult
from ..dowels.bearing.result import BearingResult
from ..dowels.diamond.result import DiamondResult
from .quantities import JointQuantities
from .report import curve_figure, joint_mesh, joint_scene, layout_figure, life, summary, working_of
from .response import (
    TensionMaps,
    along_path,
    first_highest,
    full_model,
    tension_maps,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class JointResult(JointQuantities):
    """Solved slabs and dowels. A largest value is over all positions and cases; a list is at the
    position of the largest dowel shear."""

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

    @cached_property
    def model(self) -> Model:
        """The slabs and bars as one model, with the wheels at the largest dowel shear."""
        return full_model(self.snapshot)

    @cached_property
    def solution(self) -> Solution:
        return self.model.solve()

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

    @cached_property
    def _tension_maps(self) -> TensionMaps:
        with gathering():  # the joint has warned already
            return tension_maps(self.pavement)

    def _listing(self, units: Units | None = None) -> Listing:
        """The listing without the places and load positions, which stand in the table of the worst
        results."""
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
