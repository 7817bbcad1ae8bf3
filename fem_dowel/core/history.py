"""Follow a model along a path of forces, or of prescribed readings, while its elements remember.

Each step is an ordinary contact problem, solved from the elements as the last step left them. That
is the backward Euler method. Its only error is in what happens within a step, as when one spring
yields and then unloads.

Steps are chosen by step doubling. A stretch of the path is solved as one step, and again in halves,
and the halves are kept if both ways end nearly alike. Each half is halved in turn until its chord
lies near the tangents at its ends, so that straight lines draw the curve.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, copysign, sqrt
from typing import NamedTuple, overload

import numpy as np

from .arrays import Array, frozen
from .contact import Equilibrium
from .errors import ModelError
from .jack import Jack, Point
from .solution import Solution
from .system import System

#: How far a stretch in one step may end from its halves, and how far the curve may lie off a
#: chord. Both are shares of the greatest response: the force or reading that is not prescribed.
_DRIFT, _BOW = 5e-4, 3e-3
#: The longest stretch and the shortest, as shares of the greatest value that the path prescribes.
_LONGEST, _SHORTEST = 0.2, 1e-4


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


class _End(NamedTuple):
    """Where a history ended, with its gauge's weights and its greatest force and reading."""

    force: float
    reading: float
    equilibrium: Equilibrium
    weights: Array
    greatest: tuple[float, float]


class _Step(NamedTuple):
    """The point at which a step ended, and the elements as it left them."""

    point: Point
    remembered: System

    @classmethod
    def to(cls, point: Point) -> "_Step":
        system = point.equilibrium.system
        elements = [
            element.after_step(system.xyz[position], system.gather(position, point.displacements))
            for position, element in enumerate(system.elements)
        ]
        return cls(point, system.with_elements(elements))

    @property
    def changed_elements(self) -> bool:
        """Whether any element has yielded or worn in it."""
        return self.remembered.elements != self.point.equilibrium.system.elements


class Follower:
    """Moves a jack step by step: from rest, or ``after`` an earlier history."""

    def __init__(self, jack: Jack, after: History | None = None) -> None:
        self._jack = jack
        start = jack.at_rest() if after is None else self._resume(after)
        self._last = _Step(start, jack.system.with_elements(_Step.to(start).remembered.elements))
        #: The prescribed value and the response, at the start and after each step.
        self._path = [start.values]
        #: The sign of the last step.
        self._heading = 0.0
        greatest = np.abs(start.values) if after is None else jack.in_order(*after._end.greatest)
        #: The greatest prescribed value and the greatest response, which scale the tolerances.
        self._span, self._greatest = map(float, greatest)

    def follow(self, values: Array, checked: bool) -> History:
        """Go through the prescribed ``values`` in turn."""
        jack, given, solutions = self._jack, [], []
        self._span = max(self._span, float(np.abs(values).max()))
        for number, target in enumerate(values.tolist(), start=1):
            try:
                self._go_to(target)
            except ModelError as error:
                raise self._stopped(number, target, error) from None
            given.append(jack.in_order(*self._last.point.values))
            solutions.append(jack.solution(self._last.point, checked))
        path = [jack.in_order(*pair) for pair in self._path]
        columns = (frozen(column) for rows in (given, path) for column in np.transpose(rows))
        forces, readings, path_forces, path_readings = columns
        greatest = jack.in_order(self._span, self._greatest)
        end = _End(*given[-1], self._last.point.equilibrium, jack.weights, greatest)
        return History(forces, readings, path_forces, path_readings, tuple(solutions), end)

    def _go_to(self, target: float) -> None:
        """One leg of the path, in equal stretches that shrink or grow with their errors."""
        longest, shortest = _LONGEST * self._span, _SHORTEST * self._span
        stretch = longest
        while (left := target - (now := self._last.point.prescribed)) != 0:
            count = max(ceil(abs(left) / stretch - 1e-6), 1)
            stretch = abs(left) / count
            try:
                if copysign(1.0, left) != self._heading:
                    self._turn(copysign(min(stretch, shortest), left))
                factor = self._try(target if count == 1 else now + left / count)
            except ModelError:
                if stretch <= shortest:
                    raise
                factor = 0.5
            stretch = min(factor * stretch, longest)

    def _turn(self, probe: float) -> None:
        """After a turn, what was yielding unloads. A very short ``probe`` finds the new tangent."""
        point, remembered = self._last
        elastic = _Step(point._replace(tangent=self._jack.first_tangent), remembered)
        ahead = self._onward(elastic, point.prescribed + probe)
        self._last = _Step(point._replace(tangent=ahead.tangent), ahead.equilibrium.system)
        self._heading = copysign(1.0, probe)

    def _try(self, value: float) -> float:
        """Take the stretch to a value, if it is accurate or cannot be shorter. Return the factor on
        its length for the next attempt."""
        start, whole = self._last, self._onward(self._last, value)
        too_short = self._too_short(start, whole)
        if too_short or whole.equilibrium.system is start.remembered:
            step = _Step.to(whole)
            # If nothing opens, closes, yields or wears, the stretch is straight, and so exact.
            if too_short or not step.changed_elements:
                self._last = step
                self._path.append(whole.values)
                return 2.0
        path = []
        for last in self._halves(start, whole):
            path.append(last.point.values)
        error = self._share(last.point.response - whole.response) / _DRIFT
        if error <= 1:
            self._last = last
            self._path += path
        # The error grows as the square of the length.
        return min(max(0.8 / sqrt(error or 1e-6), 0.25), 2.0)

    def _steps(self, start: _Step, end: Point, outdated: bool = False) -> Iterator[_Step]:
        """The steps to a point: one, if that draws the curve. The point is ``outdated`` if the
        elements have changed since it was solved."""
        if self._share(_bow(start.point, end)) > _BOW and not self._too_short(start, end):
            yield from self._halves(start, end, outdated)
        elif outdated:
            yield _Step.to(self._solve(start, end.prescribed, end.displacements))
        else:
            yield _Step.to(end)

    def _halves(self, start: _Step, end: Point, outdated: bool = False) -> Iterator[_Step]:
        """The same, by way of the middle. That is guessed by cubic Hermite interpolation."""
        first, run = start.point, end.prescribed - start.point.prescribed
        bend = run / 8 * (first.tangent.movement - end.tangent.movement)
        guess = (first.displacements + end.displacements) / 2 + bend
        for last in self._steps(start, self._solve(start, first.prescribed + run / 2, guess)):
            outdated = outdated or last.changed_elements
            yield last
        yield from self._steps(last, end, outdated)

    def _share(self, error: float) -> float:
        """Of the greatest response. Until there is one, as in free play, an error is rounding."""
        return abs(error) / self._greatest if self._greatest else 0.0

    def _too_short(self, start: _Step, end: Point) -> bool:
        return abs(end.prescribed - start.point.prescribed) <= _SHORTEST * self._span

    def _onward(self, start: _Step, value: float) -> Point:
        """The point at a value, guessed along the tangent at the start."""
        point = start.point
        guess = point.displacements + (value - point.prescribed) * point.tangent.movement
        return self._solve(start, value, guess)

    def _solve(self, start: _Step, value: float, guess: Array) -> Point:
        point = self._jack.solve(start.remembered, value, guess, start.point)
        self._greatest = max(self._greatest, abs(point.response))
        return point

    def _resume(self, earlier: History) -> Point:
        """The last point of an earlier history."""
        if isinstance(earlier, History):
            force, reading, found, weights, _ = earlier._end
            same_model = found.system.structure.elements == self._jack.system.structure.elements
            if same_model and np.array_equal(weights, self._jack.weights):
                return self._jack.point(force, reading, found)
        raise ModelError("after must be a History that this model gave, with the same gauge")

    def _stopped(self, number: int, target: float, error: ModelError) -> ModelError:
        force, reading = self._jack.in_order(*self._last.point.values)
        goal = f"{'reading' if self._jack.by_reading else 'force'} {target:g}"
        return type(error)(
            f"the history stopped on its way to point {number} ({goal}), at a force of {force:.5g} "
            f"and a reading of {reading:.5g}. Beyond that, {error}"
        )


def _bow(start: Point, end: Point) -> float:
    """About how far the response may lie off the chord of a step.

    The tangent at each end misses the response at the other, by p and by q. A curve that bends one
    way lies in the triangle of its chord and tangents, whose height is p q / (p + q). One that
    bends both ways has no such bound, and is given half of the greater miss. One that nearly does
    is given a fifth, which covers a cubic.
    """
    run, rise = end.prescribed - start.prescribed, end.response - start.response
    first, last = run * start.tangent.response - rise, run * end.tangent.response - rise
    p, q = abs(first), abs(last)
    return max(p * q / (p + q), max(p, q) / 5) if first * last < 0 else max(p, q) / 2
