"""What an analysis finds, as plain data: it holds no factor, and it pickles."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array

from ..layout import Pavement, Vehicle
from ..solver import DeflectedSlab, Links
from .envelopes import Extreme, JointEnvelopes, Position, first_highest
from .erosion import Erosion
from .fatigue import Fatigue
from .route import Route


class Comparison(NamedTuple):
    """The standard layout, and its envelopes and the case's own under the same loads."""

    standard: Pavement
    theirs: JointEnvelopes
    ours: JointEnvelopes


@dataclass(frozen=True, eq=False)
class Findings:
    """All that the checks of one layout need. What was not asked for is None, or is left out."""

    pavement: Pavement
    routes: tuple[Route, ...]
    joints: JointEnvelopes
    #: The envelopes at the joints under the factored loads.
    factored: JointEnvelopes | None = None
    comparison: Comparison | None = None
    efficiency: Extreme | None = None
    stability: Extreme | None = None
    #: The extremes of the ``SLAB_RESULTS``, by name.
    slabs: Mapping[str, Extreme] = field(default_factory=dict)
    #: The force with which each dowel resists the opening of its joint.
    restraints: Array | None = None
    #: If the joint has moved: the findings of the same bars before it did.
    unopened: "Findings | None" = None
    #: What the traffic of a whole life does.
    fatigue: Fatigue | None = None
    erosion: Erosion | None = None
    #: The joints under the traffic's heaviest loads, on its own routes.
    heaviest: "Findings | None" = None

    @property
    def before_movement(self) -> "Findings":
        """The findings before the joint moved, which are these if it has not."""
        return self.unopened or self

    @property
    def resultant_shears(self) -> Array:
        """The greatest resultant of each dowel's vertical shear and its side shear."""
        return np.hypot(self.joints.shears.values, self.pavement.side_shears)

    @property
    def factored_resultants(self) -> Array:
        """Each dowel's ``resultant_shears`` under the factored loads."""
        assert self.factored is not None
        return np.hypot(self.factored.shears.values, self.pavement.side_shears)

    @property
    def uniform_bearing_stresses(self) -> Array:
        """The uniform bearing stress of each dowel, under its greatest resultant shear."""
        assert self.pavement.dowels is not None
        return self.pavement.dowels.per_shear("bearing_stress_uniform") * self.resultant_shears

    @property
    def extremes(self) -> dict[str, Extreme]:
        """Each result that is the worst over all positions and cases, by its name."""
        found: dict[str, Extreme | None] = {}
        if (dowels := self.pavement.dowels) is not None:
            worst = int(first_highest(self.joints.shears.values))
            found["max_dowel_shear"] = self.joints.shears.extreme(worst, dowels.points[worst])
        found |= {"relative_deflection": self.joints.largest_step(), **self.slabs}
        found |= {"load_transfer_efficiency": self.efficiency, "joint_stability": self.stability}
        return {name: extreme for name, extreme in found.items() if extreme is not None}

    @property
    def worst_position(self) -> Position:
        """The vehicle's position at the largest dowel shear; without any, that of the largest step
        or stress."""
        extremes = self.extremes
        for name in ("max_dowel_shear", "relative_deflection"):
            if name in extremes and extremes[name].value > 0:
                return extremes[name].position
        return max(
            extremes["bottom_stress"], extremes["top_stress"], key=lambda e: e.value
        ).position

    @property
    def restraint(self) -> tuple[float, float] | None:
        """The greatest force with which a transverse joint resists opening, and the greatest stress
        that this gives over the section of a lane."""
        pavement, dowels = self.pavement, self.pavement.dowels
        if self.restraints is None or dowels is None:
            return None
        plan, transverse = pavement.plan, dowels.axis == 0
        forces = np.zeros((len(plan.joints), len(plan.y) - 1))
        places = np.searchsorted(plan.joints, dowels.joint), dowels.lanes(plan)
        np.add.at(
            forces, (places[0][transverse], places[1][transverse]), self.restraints[transverse]
        )
        sections = np.diff(plan.y) * pavement.thicknesses
        return float(forces.sum(axis=1).max()), float((forces / sections).max())

    @property
    def restraint_stress(self) -> float:
        """The tension that the restraint adds to the slabs' stress, once the joint has moved."""
        return self.restraint[1] if self.restraint and self.pavement.movement else 0.0


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The whole pavement with a vehicle at one shift."""

    pavement: Pavement
    vehicle: Vehicle
    shift: Array
    slabs: list[DeflectedSlab]
    dowel_shear: Array
    tie_shear: Array
    links: Links
