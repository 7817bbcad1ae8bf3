"""Solve a pavement at every position of a route."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.contact import settle
from fem_dowel.core.errors import InputError, ModelError
from fem_dowel.core.loads import Loads
from fem_dowel.core.solution import Solution

from .grading import mesh_lines
from .model import SlabModel
from .plan import Bars
from .route import MAX_LIFT_OFF, Response, Route


class Stop(NamedTuple):
    """The pavement solved with the wheels at one ``shift``."""

    slabs: SlabModel
    shift: Array
    loads: Loads
    solution: Solution
    shear: Array


def refined(route: Route, coarse: Stop) -> Stop:
    """The one position of a route again, on the mesh that gives stresses."""
    lines = mesh_lines(route.pavement, route.swept, stresses=True)
    slabs = SlabModel(route.pavement, lines, guess=(coarse.slabs, coarse.solution))
    loads = slabs.loads(coarse.shift)
    solution = Solution(*settle(slabs.model.assemble(), loads), loads)
    return Stop(slabs, coarse.shift, loads, solution, slabs.link_forces(solution, slabs.dowels))


class Stepwise:
    """The whole model, solved position by position; each starts from the contacts of the last."""

    def __init__(self, route: Route, stresses: bool) -> None:
        if len(route.shifts) > MAX_LIFT_OFF:
            reason = (
                f"has over {MAX_LIFT_OFF:,} positions, the limit with lift-off; take longer steps"
            )
            raise InputError(reason, "moving")
        slabs = SlabModel(route.pavement, mesh_lines(route.pavement, route.swept, stresses))
        self.slabs, self.route = slabs, route
        self._latest = Solution(*settle(slabs.model.assemble(), slabs.at_rest), slabs.at_rest)
        self._edges = slabs.edges(route.stations) if route.pavement.plan.joints.size else None
        self._at_rest = self._latest.read(self._edges) if self._edges else np.empty(0)

    def stop(self, position: int) -> Stop:
        shift = self.route.shifts[position]
        loads = self.slabs.loads(shift)
        solution = self._latest = self._latest.under(loads)
        shear = self.slabs.link_forces(solution, self.slabs.dowels)
        return Stop(self.slabs, shift, loads, solution, shear)

    def response(self) -> Response | None:
        """None if there is no transverse joint."""
        if self._edges is None:
            return None
        stops = map(self.stop, range(len(self.route.shifts)))
        shear, edges = zip(*((s.shear, s.solution.read(self._edges)) for s in stops), strict=True)
        return self.route.response(np.array(shear), np.array(edges), self._at_rest)


class Influence:
    """Bare slabs that do not lift off, factored once for any dowels and any number of positions.

    By reciprocity one substitution gives a dowel's step at every position. The shears follow from
    a small system with a row for each dowel, and act on the slabs as loads.
    """

    def __init__(self, route: Route, stresses: bool) -> None:
        lines = mesh_lines(route.pavement, route.swept, stresses)
        slabs = SlabModel(route.pavement, lines, bare=True)
        self.slabs, self.route = slabs, route
        self._system = slabs.model.assemble()
        dead = self._system.displacements([slabs.at_rest])[:, 0]
        self._rest = Solution(self._system, dead, slabs.at_rest)
        self._vehicle, self._edges = slabs.vehicle(route.shifts), slabs.edges(route.stations)
        self._free_edges = self._rest.read(self._edges) + self._with_rest_first(
            self._system.flexibility(self._vehicle, self._edges)
        )

    def response(self, dowels: Bars | None) -> Response:
        shear, edges = np.empty((len(self._free_edges), 0)), self._free_edges
        if dowels is not None:
            steps, flexibility = self.slabs.steps(dowels), self._system.flexibility
            free = self._rest.read(steps) + self._with_rest_first(flexibility(self._vehicle, steps))
            shear = dowel_shears(flexibility(steps, steps), free, dowels)
            edges = edges - shear @ flexibility(steps, self._edges)
        return self.route.response(shear[1:], edges[1:], edges[0])

    def stop(self, shears: Array, position: int) -> Stop:
        """One position, with the ``shears`` of the response to the pavement's own dowels."""
        shift, shear = self.route.shifts[position], shears[position]
        loads, dowels = self.slabs.loads(shift), self.slabs.pavement.dowels
        if dowels is not None:
            loads += self.slabs.steps(dowels).loads(-shear)
        return Stop(self.slabs, shift, loads, self._rest.under(loads), shear)

    @staticmethod
    def _with_rest_first(under_wheels: Array) -> Array:
        return np.pad(under_wheels, ((1, 0), (0, 0)))


def dowel_shears(flexibility: Array, free: Array, dowels: Bars) -> Array:
    """(n, dowels) shears V that close the steps ``free`` of the bare slabs.

    The step that is left is s = free - flexibility V, and V = D sign(s) max(|s| - g, 0).
    """
    present = dowels.stiffness > 0
    slabs, gap = flexibility[np.ix_(present, present)], dowels.looseness[present]
    both = slabs + np.diag(1 / dowels.stiffness[present])
    shear = np.zeros(free.shape)
    if not gap.any():
        shear[:, present] = np.linalg.solve(both, free[:, present].T).T
        return shear
    for rows in _chunks(len(free), 4_000_000 // both.size):
        shear[rows, present] = _loose_shears(slabs, both, free[rows, present], gap)
    return shear


def _loose_shears(slabs: Array, both: Array, free: Array, gap: Array) -> Array:
    """Guess on which side each dowel bears, solve, and mend the guess until it holds."""
    shear, side = np.zeros(free.shape), np.sign(free) * (np.abs(free) > gap)
    open_rows, noise = np.arange(len(free)), 1e-10 * np.abs(free).max()
    for attempt in range(100 * len(gap)):
        guess = side[open_rows]
        bears = guess != 0
        matrices = np.where(bears[:, :, None] & bears[:, None, :], both, np.eye(len(gap)))
        closing = (free[open_rows] - guess * gap) * bears
        shear[open_rows] = np.linalg.solve(matrices, closing[..., None])[..., 0]
        step = free[open_rows] - shear[open_rows] @ slabs
        wrong = np.where(bears, gap - guess * step, np.abs(step) - gap) > noise
        if attempt > 20:  # mending all at once can cycle; one at a time cannot (Murty's rule)
            wrong &= wrong.cumsum(axis=1) == 1
        side[open_rows] = np.where(wrong, np.sign(step) * ~bears, guess)
        open_rows = open_rows[wrong.any(axis=1)]
        if not open_rows.size:
            return shear + 0.0
    raise ModelError("the contact iteration of the loose dowels did not converge")


def _chunks(count: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(start, start + size) for start in range(0, count, size))
