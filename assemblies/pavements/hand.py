"""The hand methods, applied to the wheels and dowels of a pavement."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics import group_action, westergaard
from fem_dowel.physics.units import FORCE, LENGTH, STRESS, Units

from .drive import Stop
from .pavement import Pavement


@dataclass(frozen=True, eq=False, repr=False)
class HandMethods(Result):
    """What the usual closed forms give for a pavement, to stand beside the plate's results."""

    pavement: Pavement
    _stop: Stop

    @quantity(FORCE)
    def friberg_shear(self) -> Value:
        """By hand, the worst dowel: half of each wheel in the row nearest a joint crosses it,
        shared in a triangle that reaches 1.8 l (Lorenz 2014, eq. 4-1)."""
        return self._largest_share(group_action.FRIBERG)

    @quantity(FORCE)
    def tabatabaie_shear(self) -> Value:
        """As `friberg_shear`, with a reach of 1.0 l."""
        return self._largest_share(group_action.TABATABAIE)

    @quantity(STRESS)
    def westergaard_stress(self) -> Value:
        """By hand, with no load transfer: the heaviest wheel at the interior, the edge and the
        corner of a large slab (Huang 2004, examples 4.2 to 4.5)."""
        return self._westergaard[0]

    @quantity(LENGTH)
    def westergaard_deflection(self) -> Value:
        """The deflections that go with `westergaard_stress`."""
        return self._westergaard[1]

    @quantity(STRESS)
    def bradbury_stress(self) -> Value:
        """By hand, curling alone with no lift-off: the largest at a slab's centre and at the middle
        of an edge (Huang 2004, example 4.1)."""
        slab, plan = self.pavement.slab, self.pavement.plan
        if not (strain := abs(self.pavement.curvature) * slab.thickness):
            return None
        lengths, widths = np.meshgrid(np.diff(plan.x), np.diff(plan.y))
        stresses = slab.curling(strain, np.append(lengths, widths), np.append(widths, lengths))
        return np.max(stresses, axis=1)

    @cached_property
    def _westergaard(self) -> Value:
        """Stresses and deflections; None for a wheel too large beside l for the formulas."""
        wheels = [(p.force, np.sqrt(p.length * p.width / np.pi)) for p in self.pavement.loads]
        for axle in self.pavement.axles:
            force = axle.patches()[0].force
            area = force / axle.pressure
            duals = (2 * force, westergaard.radius_of_duals(area, axle.dual_spacing))
            wheels.append(duals if axle.tyres == "dual" else (force, np.sqrt(area / np.pi)))
        force, radius = max(wheels, key=lambda wheel: wheel[0], default=(0.0, 0.0))
        slab = self.pavement.slab
        if force <= 0 or radius > slab.radius / 2:
            return None, None
        return np.transpose([at(force, radius) for at in (slab.interior, slab.edge, slab.corner)])

    def _largest_share(self, reach: float) -> Value:
        shears = shared_shears(self.pavement, self._stop.shift, reach)
        return None if shears is None else np.abs(shears).max()

    def _hand_notes(self, plate_shear: float, units: Units) -> Iterator[str]:
        if self.friberg_shear:
            values = (self.friberg_shear, self.tabatabaie_shear, plate_shear)
            yield (
                "With the nearest wheels at the joint, hand methods give the worst dowel {} "
                "(Friberg) or {} (Tabatabaie); the plate model gives {}."
            ).format(*(FORCE.show(value, units) for value in values))
        if self.westergaard_stress is not None:
            yield "Westergaard's values are for the interior, edge and corner of an undoweled slab."
        if self.bradbury_stress is not None:
            yield "Bradbury's values are for the centre and the edge, under curling alone."


def shared_shears(pavement: Pavement, shift: Array, reach: float) -> Array | None:
    """Each dowel's shear if the wheels nearest a joint stood at it. ``reach`` is in radii l."""
    dowels, plan, (wheels, forces) = pavement.dowels, pavement.plan, pavement.wheels_at(shift)
    if dowels is None or not len(pavement.forces):
        return None
    x, y = wheels.centre.T
    nearest = plan.to_joint(x).argmin()
    row = (np.abs(x - x[nearest]) < wheels.size[nearest, 0]) & (forces != 0)
    bearing = (dowels.joint == plan.joints[plan.nearest_joint(x[nearest])]) & (dowels.stiffness > 0)
    shear = np.zeros(len(bearing))
    lanes = [np.searchsorted(plan.y, at) for at in (y, dowels.at)]
    for lane in np.unique(lanes[0][row]):
        on, under = row & (lanes[0] == lane), bearing & (lanes[1] == lane)
        shear[under] = group_action.dowel_shears(
            dowels.at[under], y[on], forces[on], reach * pavement.slab.radius
        )
    return shear
