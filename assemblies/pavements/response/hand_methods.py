"""The hand methods, applied to the wheels and dowels of a pavement."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.inputs.loads import Axle, Patch
from fem_dowel.physics import group_action
from fem_dowel.physics.units import FORCE, Units
from fem_dowel.physics.westergaard import WestergaardSlab, radius_of_duals

from .findings import Snapshot


@dataclass(frozen=True, eq=False)
class HandMethods:
    """What the usual closed forms give, to stand beside the plate's results.

    Westergaard's and Bradbury's are for a slab with no base, and Bradbury's for a linear gradient.
    """

    snapshot: Snapshot

    def shears(self, reach: float) -> Array | None:
        """Each dowel's shear if the wheels nearest a joint stood at it. ``reach`` is in radii l."""
        pavement, vehicle = self.snapshot.pavement, self.snapshot.vehicle
        dowels, plan = pavement.dowels, pavement.plan
        if dowels is None or not (vehicle.entries and plan.joints.size):
            return None
        wheels, forces = vehicle.on_slabs(plan, self.snapshot.shift)
        x, y = wheels.centre.T
        nearest = plan.to_joint(x).argmin()
        row = (np.abs(x - x[nearest]) < wheels.size[nearest, 0]) & (forces != 0)
        joint = plan.joints[plan.nearest_joint(x[nearest])]
        bearing = dowels.in_transverse_joints & (dowels.joint == joint)
        shear = np.zeros(len(dowels))
        for lane in np.unique(plan.lane_at(y[row])):
            on, under = row & (plan.lane_at(y) == lane), bearing & (plan.lane_at(dowels.at) == lane)
            shear[under] = group_action.dowel_shears(
                dowels.at[under], y[on], forces[on], reach * pavement.lanes[lane].radius
            )
        return shear

    def largest_shear(self, reach: float) -> float | None:
        shears = self.shears(reach)
        return None if shears is None else float(np.abs(shears).max())

    @cached_property
    def westergaard(self) -> Array | None:
        """(2, 3) stresses and deflections; None for a wheel too large beside l for the formulas."""
        pavement = self.snapshot.pavement
        entries: list[Patch | Axle] = [*pavement.loads, *pavement.axles]
        if pavement.base is not None or not entries:
            return None
        heaviest = max(entries, key=lambda entry: _as_circle(entry)[0])
        (force, radius), slab = _as_circle(heaviest), self._slab(pavement.plan.lane_at(heaviest.y))
        if force <= 0 or radius > slab.radius / 2:
            return None
        return np.transpose([at(force, radius) for at in (slab.interior, slab.edge, slab.corner)])

    @cached_property
    def bradbury(self) -> Array | None:
        """The largest curling stresses at a slab's centre, and at the middle of an edge."""
        pavement = self.snapshot.pavement
        section, lengths = pavement.lanes[0].section, np.diff(pavement.plan.x)
        linear = np.isclose(section.middle_strain, section.top_strain / 2, rtol=1e-9, atol=0)
        if pavement.base is not None or not (section.top_strain and linear):
            return None
        stresses = []
        for lane, width in enumerate(np.diff(pavement.plan.y)):
            sides = np.array([lengths, np.full(len(lengths), width)])
            stresses.append(self._slab(lane).curling(abs(section.top_strain), sides, sides[::-1]))
        return np.asarray(np.max(stresses, axis=(0, 2, 3)))

    def notes(self, plate_shear: float, units: Units) -> Iterator[str]:
        reaches = (group_action.FRIBERG, group_action.TABATABAIE)
        by_hand = [self.largest_shear(reach) or 0.0 for reach in reaches]
        if by_hand[0]:
            yield (
                "With the nearest wheels at the joint, hand methods give the worst dowel {} "
                "(Friberg) or {} (Tabatabaie); the plate model gives {}."
            ).format(*(FORCE.show(value, units) for value in (*by_hand, plate_shear)))
        if self.westergaard is not None:
            yield "Westergaard's values are for the interior, edge and corner of an undoweled slab."
        if self.bradbury is not None:
            yield "Bradbury's values are for the centre and the edge, under curling alone."

    def _slab(self, number: int) -> WestergaardSlab:
        lane = self.snapshot.pavement.lanes[number]
        return WestergaardSlab(
            lane.section.modulus, lane.section.poisson, lane.section.thickness, lane.k
        )


def _as_circle(entry: Patch | Axle) -> tuple[float, float]:
    """The force and the radius of one wheel, which may have dual tyres."""
    tyre = entry.patches()[0] if isinstance(entry, Axle) else entry
    area = tyre.length * tyre.width
    if isinstance(entry, Axle) and entry.tyres == "dual":
        return 2 * tyre.force, radius_of_duals(area, entry.dual_spacing)
    return tyre.force, np.sqrt(area / np.pi)
