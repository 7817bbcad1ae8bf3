"""The finite-element model of a pavement, and the gauges that load and read it."""

from functools import cached_property
from typing import Literal

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.loads import Loads
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import Curl, Link, PlateGrid, ThinPlate
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.slabs import Ties
from fem_dowel.physics.foundations import plate_rigidity
from fem_dowel.physics.stress import dominant

from .pavement import Pavement
from .plan import Bars


class SlabModel:
    """Plates on the subgrade, joined by interlock, tie bars and, unless ``bare``, the dowels.

    Contacts start as they are in a ``guess``, solved on another mesh, which saves factorisations.
    """

    def __init__(
        self,
        pavement: Pavement,
        lines: list[Array],
        bare: bool = False,
        guess: "tuple[SlabModel, Solution] | None" = None,
    ) -> None:
        self.pavement, self.model = pavement, Model(checked=False)
        self.grid = PlateGrid(self.model, *lines)
        slab, plan = pavement.slab, pavement.plan
        self._rigidity = plate_rigidity(slab.modulus, slab.poisson, slab.thickness)
        xyz = self.model.coordinates[self.grid.cells]
        k, lift_off = slab.k * self._supported(xyz), pavement.subgrade.lift_off
        plate = ThinPlate(self.grid.cells, self._rigidity, slab.poisson, k, lift_off)
        if guess and lift_off:
            plate = plate.contact(xyz, guess[0]._tangent_planes(guess[1], xyz))
        self.plate = self.model.add(plate)
        self._interlock("y", plan.joints, pavement.joint)
        self._interlock("x", plan.y[1:-1], pavement.ties)
        steps = guess and pavement.dowels and guess[1].read(guess[0].steps(pavement.dowels))
        self.dowels = None if bare else self._link(pavement.dowels, steps)
        self.ties = self._link(pavement.tie_bars)
        #: Weight and curling, which act before any wheel comes.
        self.at_rest = Loads(
            distributed=((self.plate, -pavement.weight), (self.plate, Curl(pavement.curvature)))
        )

    def steps(self, bars: Bars) -> Gauge:
        """How far the earlier slab is below the later one, as a mean over each bar's width."""
        before, after = self.grid.sides(bars.along, bars.joint, bars.at, bars.width)
        return after - before

    def vehicle(self, shifts: Array) -> Gauge:
        """A reading for each (n, 2) shift of the wheels; a unit force on it is all their loads."""
        wheels, forces = self.pavement.wheels_at(shifts)
        tyres = self.grid.gauge(*wheels.centre.reshape(-1, 2).T, *wheels.size.reshape(-1, 2).T)
        weights = tyres.weights * -forces.reshape(-1, 1, 1)
        nodes = tyres.nodes.reshape(len(shifts), -1)
        return Gauge(nodes, tyres.dofs, weights.reshape(*nodes.shape, -1))

    def loads(self, shift: Array) -> Loads:
        """Everything that acts, with the wheels shifted."""
        if not len(self.pavement.forces):
            return self.at_rest
        return self.at_rest + self.vehicle(shift[None]).loads(1.0)

    def edges(self, y: Array) -> Gauge:
        """Downward deflection at the transverse joints; reshape to (2 sides, joints, len(y))."""
        before, after = self.grid.sides("y", self.pavement.plan.joints[:, None], y)
        nodes, weights = (before.nodes, after.nodes), (before.weights, after.weights)
        return Gauge(np.concatenate(nodes), before.dofs, -np.concatenate(weights))

    def link_forces(self, solution: Solution, link: Link | None) -> Array:
        return np.empty(0) if link is None else link.forces(solution.state(link))

    def at_points(self, solution: Solution, points: Array) -> dict[str, Array]:
        """Downward deflection and bottom stresses at (n, 2) points."""
        w, *curvatures = (
            solution.read(self.grid.gauge(points[:, 0], points[:, 1], derivative=order))
            for order in ((0, 0), (2, 0), (0, 2), (1, 1))
        )
        slab, free = self.pavement.slab, self.pavement.curvature
        moments = ThinPlate.moments(self._rigidity, slab.poisson, free, *curvatures)
        return {"deflection": -w, **self._stresses(*moments)}

    def at_nodes(self, solution: Solution) -> dict[str, Array]:
        """The same, and the subgrade's pressure, in the shape of the grid."""
        corners = self.plate.corner_fields(solution.state(self.plate))
        nodal = np.empty((len(corners), self.grid.nodes.size))
        nodal[:, self.plate.nodes] = list(corners.values())
        w, mx, my, mxy, reaction = nodal[:, self.grid.nodes]
        return {"deflection": -w, **self._stresses(mx, my, mxy), "subgrade_pressure": reaction}

    @cached_property
    def slabs(self) -> list[tuple[slice, slice]]:
        """The part of the grid that each slab takes."""
        along, across = (
            [slice(*ends) for ends in zip([0, *cuts], [*cuts, None], strict=True)]
            for cuts in (1 + np.flatnonzero(np.diff(at) == 0) for at in (self.grid.x, self.grid.y))
        )
        return [(i, j) for j in across for i in along]

    def _stresses(self, mx: Array, my: Array, mxy: Array) -> dict[str, Array]:
        """6 M / h^2 at the bottom; the top has its negative."""
        section = self.pavement.slab.thickness**2 / 6
        return {"stress_x": mx / section, "stress_y": my / section, "stress_xy": mxy / section}

    def _tangent_planes(self, solution: Solution, xyz: Array) -> Array:
        """The DOFs of another mesh's plates, each lying flat on this solution at its centre."""
        centre = xyz.mean(axis=1, keepdims=True)
        w, wx, wy = (
            solution.read(self.grid.gauge(centre[..., 0], centre[..., 1], derivative=order))[
                :, None
            ]
            for order in ((0, 0), (1, 0), (0, 1))
        )
        dx, dy, _ = np.moveaxis(xyz - centre, -1, 0)
        corners = np.broadcast_arrays(w + wx * dx + wy * dy, wx, wy, 0.0)
        return np.stack(corners, axis=-1).reshape(len(xyz), -1)

    def _supported(self, xyz: Array) -> Array:
        """The part of each element's area that is over no void."""
        low, high, voids = xyz[:, 0, :2], xyz[:, 2, :2], self.pavement.hollows
        hollow = np.zeros(len(xyz))
        for start, stop in zip(voids.low, voids.high, strict=True):
            overlap = (np.minimum(high, stop) - np.maximum(low, start)).clip(min=0)
            hollow += (overlap / (high - low)).prod(axis=1)
        return np.where(hollow < 1 - 1e-9, 1 - hollow, 0.0)

    def _link(self, bars: Bars | None, steps: Value = None) -> Link | None:
        if bars is None:
            return None
        link = Link(self.steps(bars), bars.stiffness, bars.looseness)
        return self.model.add(link if steps is None else link.at(steps))

    def _interlock(
        self, along: Literal["x", "y"], joints: Array, table: Joint | Ties | None
    ) -> None:
        """A continuous spring, which links at the Gauss points integrate exactly."""
        if not (table and table.interlock and joints.size):
            return
        lines = np.unique(getattr(self.grid, along))
        half, (points, weights) = np.diff(lines)[:, None] / 2, np.polynomial.legendre.leggauss(4)
        at = (lines[:-1, None] + half * (1 + points)).ravel()
        before, after = self.grid.sides(along, joints[:, None], at)
        k = np.tile((table.interlock * half * weights).ravel(), len(joints))
        self.model.add(Link(after - before, k))


def tensile_stress(fields: dict[str, Array]) -> Array:
    """The largest principal tension, of the top or the bottom fibre."""
    return np.abs(dominant(fields["stress_x"], fields["stress_y"], fields["stress_xy"]))
