"""One step of a history: the contact problem with a given force on a gauge, or a given reading."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .arrays import Array, frozen
from .contact import Equilibrium, check_if_afloat, iterate
from .errors import ModelError
from .gauge import Gauge
from .loads import Loads
from .solution import Solution
from .structure import HeldReading, HeldSolve
from .system import System

#: A force is rounding error if it is this share of the terms that were summed for it.
_NOISE = 1e-14


class Tangent(NamedTuple):
    """How the displacements and the response change with the prescribed value."""

    movement: Array
    response: float


class Point(NamedTuple):
    """A solved step. Of the jack's force and reading, one is prescribed and the other responds."""

    prescribed: float
    response: float
    tangent: Tangent
    equilibrium: Equilibrium

    @property
    def values(self) -> tuple[float, float]:
        return self.prescribed, self.response

    @property
    def displacements(self) -> Array:
        return self.equilibrium.displacements


class Jack:
    """Prescribes the force on a ``gauge`` of one reading, or ``by_reading`` that reading, while
    the model's own ``loads`` act."""

    def __init__(self, system: System, loads: Loads, gauge: Gauge, by_reading: bool) -> None:
        self.by_reading = by_reading
        self._free, self._loads, self._unit_force = system, loads, gauge.loads(1.0)
        #: g, such that the reading is g . u.
        self.weights = system.nodal_forces(self._unit_force)
        #: The model as it was made, with the reading held if that is prescribed.
        self.system = system
        if by_reading:
            held = HeldReading.of(self.weights, system.structure.constraints, system.diagonal)
            self.system = System(replace(system.structure, held=held))
        #: That of the model as it was made.
        self.first_tangent = self._tangent(self.system)
        #: The sizes of the terms that sum to the jack's force, for each unit of displacement.
        self._force_sizes = system.times(np.abs(self.first_tangent.movement), magnitudes=True)

    def in_order(self, first: float, second: float) -> tuple[float, float]:
        """A prescribed value and its response as a force and a reading, or the other way round."""
        return (second, first) if self.by_reading else (first, second)

    def point(self, force: float, reading: float, found: Equilibrium) -> Point:
        """A known state, from which to set out along the model's first tangent."""
        return Point(*self.in_order(force, reading), self.first_tangent, found)

    def at_rest(self) -> Point:
        """Under the model's own loads, with no force on the gauge. If that would leave a mechanism
        and the readings are prescribed, the gauge holds it at zero."""
        try:
            found = iterate(self._free, self._loads, self._free.displacements([self._loads])[:, 0])
        except ModelError:
            if not self.by_reading:
                raise
            guess = self.system.displacements([self._loads])[:, 0]
            force, found = self._hold(self.system, 0.0, guess)
            return self.point(force, 0.0, found)
        return self.point(0.0, float(self.weights.dot(found.displacements)), found)

    def solve(self, system: System, value: float, guess: Array, before: Point) -> Point:
        """The point at a prescribed ``value``, from a ``guess`` of its displacements. A mechanism
        has no tangent, so it takes the chord from the point ``before``."""
        if self.by_reading:
            response, found = self._hold(system, value, guess)
        else:
            found = iterate(system, self._under(value), guess)
            response = float(self.weights.dot(found.displacements))
        if found.mechanism is None:
            return Point(value, response, self._tangent(found.system), found)
        run, moved = value - before.prescribed, found.displacements - before.displacements
        chord = Tangent(moved / run, (response - before.response) / run)
        return Point(value, response, chord, found)

    def solution(self, point: Point, checked: bool) -> Solution:
        """A point as the model's own solution, with the jack's force among its loads."""
        found, (force, _) = point.equilibrium, self.in_order(*point.values)
        if not self.by_reading:
            check_if_afloat(found, warn=checked)
        # A new system has no factor to keep, and no longer holds the reading.
        system = System(self._free.structure, found.system.elements)
        return Solution(system, frozen(found.displacements), self._under(force), checked=checked)

    def _under(self, force: float) -> Loads:
        return self._loads + self._unit_force.scaled(force)

    def _hold(self, system: System, reading: float, guess: Array) -> tuple[float, Equilibrium]:
        """The force that holds a reading, and the equilibrium there.

        The force is -t . r by virtual work, with t the tangent and r the last residual. In free
        play that is only rounding error, and then it counts as zero.
        """
        # The iteration keeps the reading that it starts from, so that must be exact.
        start = guess + (reading - self.weights.dot(guess)) * self.first_tangent.movement
        found = iterate(system, self._loads, start)
        tangent = self.first_tangent if found.mechanism else self._tangent(found.system)
        force = -float(tangent.movement.dot(found.residual))
        noise = _NOISE * self._force_sizes.dot(np.abs(start) + np.abs(found.displacements))
        return force if abs(force) > noise else 0.0, found

    def _tangent(self, system: System) -> Tangent:
        solve = system.substitution
        if isinstance(solve, HeldSolve):
            return Tangent(solve.movement, solve.force)
        movement = solve(self.weights[:, None])[:, 0]
        return Tangent(movement, float(self.weights.dot(movement)))
