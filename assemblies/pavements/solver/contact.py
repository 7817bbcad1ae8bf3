"""The slabs joined through the forces in their dowels, ties and interlock, and lifting off.

The unknowns are forces: one in each link, and one on each subgrade point that cancels its springs
where they would pull. The factored slabs turn those forces into readings: steps, and the points'
deflections. Each force is a piecewise-linear law of its reading, and the energy is convex. So
conjugate gradients find the one answer, for many positions at once. The links are solved exactly
in each step, which is the whole work if they are tight and nothing lifts.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix, csr_matrix

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import ModelError

from ..layout.pavement import Pavement
from ..layout.vehicles import Prints
from .links import LinkSystem, all_links
from .slab import Slab
from .substructures import BareSlabs

MAX_STEPS = 1000
#: Of the energy that is still out of balance, over the whole.
_TOLERANCE = 1e-13
#: A step with this share of the stiffness that it has on a bonded subgrade meets no resistance.
_AFLOAT = 1e-5


class Deflected(NamedTuple):
    """The joined slabs at some positions."""

    #: In each link.
    shears: Array
    #: Of each slab: the upward forces on its subgrade points; the coefficients of its rim; and all
    #: of its coefficients, if they were asked for.
    lifted: list[Array]
    rims: list[Array]
    coefficients: list[Array]

    def forces_at(self, position: int) -> "Deflected":
        """All that a finer mesh needs."""
        return Deflected(self.shears[[position]], [own[[position]] for own in self.lifted], [], [])


class JoinedSlabs:
    """One layout of bars in the slabs."""

    def __init__(self, pavement: Pavement, bare: BareSlabs) -> None:
        self.pavement, self.bare = pavement, bare
        self.links = links = all_links(pavement, bare)
        #: How many of the links are bars.
        self.bars = sum(
            len(bars) for bars in (pavement.dowels, pavement.tie_bars) if bars is not None
        )
        self.sides = pavement.plan.sides(links.points, links.axis)
        self._edges = [slab.edges(links, self.sides) for slab in bare.slabs]
        #: For each slab, its coefficients under a unit force in each of its links.
        self._shapes = [
            factor.solve(edges.weights.reshape(-1, *slab.shape))
            for slab, factor, edges in zip(bare.slabs, bare.factored, self._edges, strict=True)
        ]
        self._rim_shapes = list(map(Slab.on_rim, bare.slabs, self._shapes))
        self._rim_weights = [
            slab.on_rim(edges.weights) for slab, edges in zip(bare.slabs, self._edges, strict=True)
        ]
        self._at_points = [bed.read(own) for bed, own in zip(bare.beds, self._shapes, strict=False)]
        self._system = LinkSystem(self._flexibility(), links)

        springs = [bed.stiffness.ravel() for bed in bare.beds]
        self._springs = np.concatenate([np.empty(0), *springs])
        ends = len(links.axis) + np.cumsum([0, *map(len, springs)])
        #: The links come first among the forces and the readings, then each slab's points.
        self._links, self._points = slice(ends[0]), slice(ends[0], None)
        self._own_points = list(map(slice, ends[:-1], ends[1:]))
        self._linear = not (bare.beds or links.looseness.any())

    @cached_property
    def at_rest(self) -> Deflected:
        """Under weight and curl alone."""
        if self.bare.beds and self.pavement.curled and not self.pavement.weighed:
            raise ModelError("curled slabs need weight to lie on: see concrete.unit_weight")
        nothing = Prints(np.empty((1, 0, 2)), np.empty((1, 0, 2)), np.empty((1, 0)))
        return self._solve(nothing, inside=True, start=None)

    def under(self, prints: Prints, inside: bool = False) -> Deflected:
        """The coefficients ``inside`` the slabs take far longer than the forces and the rims."""
        return self._solve(prints, inside, start=None if self._linear else self.at_rest)

    def _solve(self, prints: Prints, inside: bool, start: Deflected | None) -> Deflected:
        bare = self.bare.under(prints, inside)
        count = len(prints.pressure)
        steps = np.zeros((count, len(self.links.axis)))
        for edges, rim, weights in zip(self._edges, bare.rims, self._rim_weights, strict=True):
            steps[:, edges.numbers] += rim @ weights.T
        if self._linear:
            forces = -self._system.solve(self.links.stiffness > 0, steps)
        else:
            readings = np.hstack([steps, bare.at_points])
            first = np.zeros((1, readings.shape[1]))
            if start is not None:
                first = np.hstack([-start.shears, *start.lifted])
            forces = self._settle(first.repeat(count, axis=0), readings + self._readings(first))

        lifted, rims, coefficients = [forces[:, points] for points in self._own_points], [], []
        for number, slab in enumerate(self.bare.slabs):
            in_links = forces[:, self._edges[number].numbers]
            rims.append(bare.rims[number] + in_links @ self._rim_shapes[number])
            if inside:
                by_links = np.tensordot(in_links, self._shapes[number], 1)
                coefficients.append(bare.coefficients[number] + by_links)
            if lifted:
                by_lift_off = self.bare.factored[number].solve(
                    self.bare.beds[number].forces(lifted[number])
                )
                rims[-1] += slab.on_rim(by_lift_off)
                if inside:
                    coefficients[-1] += by_lift_off
        return Deflected(0.0 - forces[:, self._links], lifted, rims, coefficients)

    def _flexibility(self) -> csr_matrix:
        """The step at each link under a unit force in each, from the slabs alone."""
        rows, columns, values = [], [], []
        for edges, shapes in zip(self._edges, self._shapes, strict=True):
            numbers = edges.numbers
            rows.append(numbers.repeat(len(numbers)))
            columns.append(np.tile(numbers, len(numbers)))
            values.append((edges.weights @ shapes.reshape(edges.weights.shape).T).ravel())
        places = np.concatenate(rows), np.concatenate(columns)
        return coo_matrix((np.concatenate(values), places), (len(self.links.axis),) * 2).tocsr()

    def _readings(self, forces: Array) -> Array:
        """What some forces add to the readings."""
        readings = np.empty(forces.shape)
        readings[:, self._links] = self._system.steps(forces[:, self._links]) + self._steps(forces)
        for number, (bed, points) in enumerate(zip(self.bare.beds, self._own_points, strict=True)):
            by_links = forces[:, self._edges[number].numbers] @ self._at_points[number]
            readings[:, points] = bed.movement(forces[:, points]) + by_links
        return readings

    def _steps(self, forces: Array) -> Array:
        """The steps that the forces on the subgrade points add, by reciprocity."""
        steps = np.zeros((len(forces), len(self.links.axis)))
        for edges, at, points in zip(self._edges, self._at_points, self._own_points, strict=False):
            steps[:, edges.numbers] += forces[:, points] @ at.T
        return steps

    def _law(self, readings: Array) -> tuple[Array, Array]:
        """The forces that go with some readings, and their derivatives."""
        steps, links = readings[:, self._links], self.links
        tangent = np.empty(readings.shape)
        tangent[:, self._links] = -links.stiffness * (np.abs(steps) >= links.looseness)
        np.multiply(readings[:, self._points] > 0, self._springs, out=tangent[:, self._points])
        forces = tangent * readings
        forces[:, self._links] -= tangent[:, self._links] * np.sign(steps) * links.looseness
        return forces, tangent

    def _settle(self, forces: Array, readings: Array) -> Array:
        """Polak and Ribiere's conjugate gradients, for each position until it is in balance."""
        settled, rows = np.empty(forces.shape), np.arange(len(forces))
        wanted, tangent = self._law(readings)
        energy = _dot(np.abs(wanted), np.abs(readings))
        energy += readings[:, self._points] ** 2 @ self._springs
        direction, movement, earlier = np.zeros((3, *forces.shape))
        earlier_work = np.full(len(forces), np.inf)
        for _ in range(MAX_STEPS):
            unbalanced = wanted - forces
            step = self._step(unbalanced, bearing=tangent[:, self._links] != 0)
            moved = self._readings(step)
            work = _dot(unbalanced, moved)

            done = np.abs(work) <= _TOLERANCE * energy
            settled[rows[done]] = (forces + step)[done]
            if done.all():
                return settled
            share = ((work - _dot(earlier, moved)) / earlier_work).clip(min=0)
            share[_dot(unbalanced, movement) * share < -work / 2] = 0  # it would lead uphill
            direction = step + share[:, None] * direction
            movement = moved + share[:, None] * movement
            going = ~done if done.any() else slice(None)
            rows, energy, earlier_work = rows[going], energy[going], work[going]
            forces, readings, earlier = forces[going], readings[going], unbalanced[going]
            direction, movement = direction[going], movement[going]
            length, wanted, tangent = self._search(
                forces, readings, direction, movement, earlier, tangent[going]
            )
            forces, readings = forces + length * direction, readings + length * movement
        raise ModelError(f"the contact iteration did not converge in {MAX_STEPS:,} steps")

    def _step(self, unbalanced: Array, bearing: Mask) -> Array:
        """Newton's step for the links, with the subgrade's forces taken as they are wanted."""
        step, of_links = unbalanced.copy(), unbalanced[:, self._links]
        released = np.where(bearing, 0.0, of_links)
        misfit = (
            of_links * self._system.compliance - self._steps(step) - self._system.steps(released)
        )
        step[:, self._links] = released + self._system.solve_each(bearing, misfit)
        return step

    def _search(
        self,
        forces: Array,
        readings: Array,
        direction: Array,
        movement: Array,
        unbalanced: Array,
        tangent: Array,
    ) -> tuple[Array, Array, Array]:
        """The (positions, 1) lengths of step at which the energy is about least, and the law there.

        It is Newton's method on the energy's slope, kept within the lengths that bracket its zero.
        """
        squares, bonded, held = movement**2, _dot(movement, direction), _dot(movement, forces)
        slope = first = -_dot(movement, unbalanced)
        length, low = np.zeros((2, len(forces)))
        high = np.full(len(forces), np.inf)
        searching = np.ones(len(forces), dtype=bool)
        for _ in range(60):
            stiffness = np.maximum(bonded - _dot(tangent, squares), _AFLOAT * bonded)
            guess = length - slope / stiffness
            guess = np.where((guess > low) & (guess < high), guess, (low + high) / 2)
            length = np.where(searching, guess, length)
            if (length * -first > 10 / _AFLOAT * first**2 / bonded).any():
                raise ModelError("the loads lift the model off its supports: a slab has none left")
            wanted, tangent = self._law(readings + length[:, None] * movement)
            slope = held + length * bonded - _dot(movement, wanted)
            low, high = np.where(slope < 0, length, low), np.where(slope < 0, high, length)
            searching = np.abs(slope) > 0.2 * -first
            if not searching.any():
                break
        return length[:, None], wanted, tangent


def _dot(one: Array, other: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", one, other))
