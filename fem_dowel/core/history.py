"""Follow a model along a path of forces, or of prescribed readings, while its elements remember.

Each step is an ordinary contact problem, solved from the elements as the last step left them. That
is the backward Euler method. Its only error is in what happens within a step, as when one spring
yields and then unloads.

Steps are chosen by step doubling: each is taken in two halves. They are kept if one whole step
would have ended near them, and if they lie near the chord and the tangents at its ends, so that
straight lines draw the curve.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, overload

import numpy as np

from .arrays import Array, frozen
from .contact import Equilibrium, acting_at, check_if_afloat, iterate, work_of_change
from .errors import ModelError
from .gauge import Gauge
from .loads import Loads
from .solution import Solution
from .structure import HeldReading, Structure
from .system import System

#: How far a whole step may end from its two halves, and how far its middle may lie off the chord.
#: Both are shares of the greatest force and the greatest reading.
_DRIFT, _BOW = 5e-4, 8e-3
#: The longest step and the shortest, as shares of the greatest value that the path prescribes.
_LONGEST, _SHORTEST = 0.5, 1e-4
#: A force is rounding error if it is this share of the terms that were summed for it.
_NOISE = 1e-14


@dataclass(frozen=True, eq=False, repr=False)
class History(Sequence[Solution]):
    """What ``Model.follow`` returns: a sequence of the ``Solution`` at each point that was given.

    ``forces`` and ``readings`` are those of the gauge at each of those points. ``path_forces`` and
    ``path_readings`` hold the start and every step, and draw the loops.
    """

    forces: Array
    readings: Array
    path_forces: Array
    path_readings: Array
    _solutions: tuple[Solution, ...]
    _end: "_End"

    def __len__(self) -> int:
        return len(self._solutions)

    @overload
    def __getitem__(self, index: int) -> Solution: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Solution]: ...

    def __getitem__(self, index: int | slice) -> Solution | Sequence[Solution]:
        return self._solutions[index]

    def __repr__(self) -> str:
        return f"<History of {len(self)} points in {len(self.path_forces) - 1} steps>"


class _Point(NamedTuple):
    """One solved step."""

    force: float
    reading: float
    equilibrium: Equilibrium

    @property
    def displacements(self) -> Array:
        return self.equilibrium.displacements


class _Slope(NamedTuple):
    """How the displacements, and the force and the reading, change with the prescribed value."""

    movement: Array
    rates: Array


class _End(NamedTuple):
    """Where a history ended, with its gauge's weights and its greatest force and reading."""

    point: _Point
    weights: Array
    greatest: Array


class Follower:
    """Moves the force on a ``gauge`` of one reading, or ``by_reading`` that reading, step by
    step: from rest, or ``after`` an earlier history."""

    def __init__(
        self,
        structure: Structure,
        loads: Loads,
        gauge: Gauge,
        by_reading: bool,
        after: History | None = None,
    ) -> None:
        self._structure, self._loads, self._gauge = structure, loads, gauge
        self._by_reading = by_reading
        self._weights = gauge.matrix(structure.dofs).toarray()[0]
        self._held = HeldReading.of(structure, self._weights) if by_reading else None
        #: The iteration starts from the right reading and keeps it, so one structure serves all.
        self._jacked = self._at(0.0)
        unit = System(self._at(1.0))
        at_zero = System(self._jacked).displacements([Loads()])
        #: How the model moves, as it was made, when the prescribed value rises by one.
        self._elastic = (unit.displacements([self._jack(1.0)]) - at_zero)[:, 0]
        self._point = self._start() if after is None else self._resume(after)
        self._remembered = System(self._jacked, _after_step(self._point).elements)
        self._path = [self._point[:2]]
        #: The tangent with which the last step ended, and the sign of that step.
        self._slope: _Slope | None = None
        self._heading = 0.0
        #: The greatest force and reading so far, which scale the tolerances.
        self._greatest = np.abs(self._path[0]) if after is None else after._end.greatest.copy()

    def follow(self, values: Array, checked: bool) -> History:
        """Go through the prescribed ``values`` in turn."""
        given, solutions = [], []
        for point in self._through(values):
            system, displacements, _ = point.equilibrium
            if not self._by_reading:
                check_if_afloat(point.equilibrium, warn=checked)
            # A new system has no factor to keep, and no longer holds the reading.
            free, loads = System(self._structure, system.elements), self._gauge.loads(point.force)
            solutions.append(
                Solution(free, frozen(displacements), self._loads + loads, checked=checked)
            )
            given.append(point[:2])
        columns = (frozen(column) for rows in (given, self._path) for column in np.transpose(rows))
        forces, readings, path_forces, path_readings = columns
        end = _End(self._point, self._weights, self._greatest)
        return History(forces, readings, path_forces, path_readings, tuple(solutions), end)

    def _through(self, values: Array) -> Iterator[_Point]:
        prescribed = int(self._by_reading)
        self._greatest[prescribed] = max(self._greatest[prescribed], np.abs(values).max())
        scale = self._greatest[prescribed]
        for number, target in enumerate(values.tolist(), start=1):
            step = _LONGEST * scale / 2
            while (left := target - self._value(self._point)) != 0:
                step = min(step, _LONGEST * scale)
                end = target if abs(left) <= 1.2 * step else target - left + np.sign(left) * step
                step = abs(end - target + left)
                try:
                    step *= self._try(end, anyhow=step <= _SHORTEST * scale)
                except ModelError as error:
                    if step <= _SHORTEST * scale:
                        raise self._stopped(number, target, error) from None
                    step /= 2
            yield self._point

    def _try(self, end: float, anyhow: bool) -> float:
        """Take a step in two halves, if they are accurate or must be taken ``anyhow``. Return the
        factor on its length for the next attempt."""
        start, half = self._point, (end - self._value(self._point)) / 2
        # After a turn, what was yielding unloads, and the last slope no longer holds.
        slope = self._slope if self._heading * half > 0 else None
        guess = start.displacements + half * (self._elastic if slope is None else slope.movement)
        middle = self._solve(self._remembered, end - half, guess)
        guess = 2 * middle.displacements - start.displacements
        last = self._solve(_after_step(middle), end, guess)
        self._greatest = np.maximum(self._greatest, np.abs([middle[:2], last[:2]]).max(axis=0))
        scale = np.where(self._greatest > 0, self._greatest, 1.0)
        first, second = np.diff([start[:2], middle[:2], last[:2]], axis=0) / scale
        # An S-shaped stretch may have its middle on the chord, but not its ends' tangents too.
        ending = self._slope_at(last, middle)
        bows = [_offset(first, first + second), _offset(second, ending.rates / scale) / 2]
        bows += [] if slope is None else [_offset(first, slope.rates / scale) / 2]
        error = max(bows) / _BOW
        if error <= 1:
            error = max(
                error, self._drift(last, ending) / scale[int(not self._by_reading)] / _DRIFT
            )
        if error <= 1 or anyhow:
            self._point, self._remembered = last, _after_step(last)
            self._slope, self._heading = ending, np.sign(half)
            self._path += [middle[:2], last[:2]]
        # The errors grow as the square of the step.
        return float(np.clip(0.8 / np.sqrt(max(error, 1e-6)), 1.0 if anyhow else 0.25, 2.0))

    def _slope_at(self, point: _Point, before: _Point) -> _Slope:
        """The tangent at a point; or the chord from the point ``before``, if it is a mechanism."""
        system, displacements, mechanism = point.equilibrium
        if mechanism is not None:
            run = self._value(point) - self._value(before)
            rates = np.subtract(point[:2], before[:2]) / run
            return _Slope((displacements - before.displacements) / run, rates)
        if not self._by_reading:
            movement = system.substitution(self._weights[:, None])[:, 0]
            return _Slope(movement, np.array([1.0, self._weights @ movement]))
        forces = system.times(self._elastic)
        movement = self._elastic - system.substitution(forces[:, None])[:, 0]
        return _Slope(movement, np.array([forces @ movement, 1.0]))

    def _drift(self, last: _Point, slope: _Slope) -> float:
        """How far a whole step would have ended from its halves, in the value that is not
        prescribed. By reciprocity, that is the work along the tangent of what the elements would
        leave out of balance there, had they forgotten the first half."""
        system, displacements, _ = last.equilibrium
        forgetful = acting_at(self._remembered, displacements)
        return abs(work_of_change(system, forgetful, displacements, slope.movement))

    def _start(self) -> _Point:
        """Under the model's own loads, with no force on the gauge. If that would leave a mechanism
        and the readings are prescribed, the gauge holds it at zero."""
        first = System(self._structure)
        try:
            guess = first.displacements([self._loads])[:, 0]
            found = iterate(first, self._loads, guess)
        except ModelError:
            if not self._by_reading:
                raise
            held = System(self._jacked)
            return self._solve(held, 0.0, held.displacements([self._loads])[:, 0])
        return _Point(0.0, float(self._weights @ found.displacements), found)

    def _resume(self, earlier: History) -> _Point:
        """The last point of an earlier history."""
        if isinstance(earlier, History):
            point, weights, _ = earlier._end
            if point.equilibrium.system.structure.elements == self._structure.elements and (
                np.array_equal(weights, self._weights)
            ):
                return point
        raise ModelError("after must be a History that this model gave, with the same gauge")

    def _solve(self, remembered: System, value: float, guess: Array) -> _Point:
        """One step to a prescribed value, with the elements of ``remembered``."""
        loads = self._loads + self._jack(value)
        if self._by_reading:  # rounding must not add up from step to step
            guess = guess + (value - self._weights @ guess) * self._elastic
        found = iterate(remembered, loads, guess)
        if self._by_reading:
            return _Point(self._holding_force(found, loads), value, found)
        return _Point(value, float(self._weights @ found.displacements), found)

    def _holding_force(self, found: Equilibrium, loads: Loads) -> float:
        """The force on the gauge, which is all that is left out of balance. In free play it is only
        rounding error, and then it counts as zero."""
        system, displacements, _ = found
        # By virtual work, along a smooth movement that raises the reading by one.
        force = self._elastic @ (system.times(displacements) - system.forces(loads))
        sizes = np.abs(self._elastic) @ system.times(np.abs(displacements), magnitudes=True)
        return float(force) if abs(force) > _NOISE * sizes else 0.0

    def _value(self, point: _Point) -> float:
        return point.reading if self._by_reading else point.force

    def _at(self, value: float) -> Structure:
        held = None if self._held is None else self._held._replace(value=value)
        return replace(self._structure, held=held)

    def _jack(self, value: float) -> Loads:
        return Loads() if self._by_reading else self._gauge.loads(value)

    def _stopped(self, number: int, target: float, error: ModelError) -> ModelError:
        force, reading, _ = self._point
        goal = f"{'reading' if self._by_reading else 'force'} {target:g}"
        return type(error)(
            f"the history stopped on its way to point {number} ({goal}), at a force of {force:.5g} "
            f"and a reading of {reading:.5g}. Beyond that, {error}"
        )


def _offset(step: Array, direction: Array) -> float:
    """How far a step in a plane ends from the line that it starts on, which has this direction."""
    return float(abs(step[0] * direction[1] - step[1] * direction[0]) / np.hypot(*direction))


def _after_step(point: _Point) -> System:
    """The system of a step, with each element as that step has left it."""
    system = point.equilibrium.system
    elements = [
        element.after_step(system.xyz[position], system.gather(position, point.displacements))
        for position, element in enumerate(system.elements)
    ]
    return system.with_elements(elements)
