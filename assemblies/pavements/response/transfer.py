"""Load transfer, as tests read it: from the deflections that a load beside the joint adds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import INCH

from ..layout import Prints
from ..solver import CURVATURES, Equilibrium, FineSlabs, JoinedSlabs, LiftedOff, LoadedSlab, grading
from .envelopes import Extreme, Position, first_highest
from .load_tests import LoadTest, fwd_plate

_P = ParamSpec("_P")
_T = TypeVar("_T")

#: The distance from a joint to each sensor of our deflectometer, and to each point at which ACI 360
#: reads it.
SENSOR = 6 * INCH
#: An efficiency under so many percent is what the contact iteration leaves in an unloaded slab.
_NO_TRANSFER = 0.05


def _unless_it_tips(read: Callable[_P, _T | None]) -> Callable[_P, _T | None]:
    """A test's load is not the case's own, so a slab that it tips over ends only that reading."""

    @wraps(read)
    def guarded(*args: _P.args, **kwargs: _P.kwargs) -> _T | None:
        try:
            return read(*args, **kwargs)
        except LiftedOff:
            caution(
                "a load beside the joint would tip a slab, so not all load transfer is reported"
            )
            return None

    return guarded


@_unless_it_tips
def efficiency(joined: JoinedSlabs, tests: Sequence[LoadTest]) -> Extreme | None:
    """The load transfer efficiency in %: the lesser deflection at the joint over the greater. It is
    the least of all the readings."""
    found = []
    for test, readings, columns, _, added in _solved(joined, tests):
        edges = joined.slabs.edges(test.points[readings], np.zeros(len(readings), np.intp))
        sides = np.array([(edge @ added.rims)[np.arange(len(readings)), columns] for edge in edges])
        lesser, greater = np.take_along_axis(sides, np.abs(sides).argsort(axis=0), axis=0)
        if (moved := np.flatnonzero(greater)).size:
            percent = _percent(lesser[moved], greater[moved])
            least = percent.round(3).argmin()
            pair = sides[:, moved[least]]
            found.append(_extreme(test, readings[moved[least]], percent[least], pair))
    return min(found, key=lambda extreme: round(extreme.value, 3), default=None)


@_unless_it_tips
def joint_stability(joined: JoinedSlabs, tests: Sequence[LoadTest]) -> Extreme | None:
    """The greatest difference between the deflections 6 in to each side of a joint (ACI
    360R-10)."""
    found, inside = [], _Inside(joined)
    if np.diff(joined.pavement.plan.x).min() < SENSOR:
        return None
    for test, readings, columns, prints, added in _solved(joined, tests):
        sides = inside.at_sensors(prints, added, columns, test.points[readings])
        steps = np.abs(sides[1] - sides[0])
        worst = first_highest(steps)
        found.append(_extreme(test, int(readings[worst]), steps.max(), sides[:, worst]))
    return max(found, key=lambda extreme: extreme.value, default=None)


@_unless_it_tips
def fwd_efficiency(joined: JoinedSlabs) -> float | None:
    """The deflectometer's sensor after the joint over the one under its plate, in %."""
    if (plate := fwd_plate(joined.pavement)) is None:
        return None
    prints, touching = plate
    added = _added(joined, prints)
    loaded, unloaded = _Inside(joined).at_sensors(
        prints, added, np.zeros(1, np.intp), touching[None]
    )
    return float(_percent(unloaded, loaded)[0])


@_unless_it_tips
def edge_stress_reduction(joined: JoinedSlabs, test: LoadTest) -> float | None:
    """By how many percent the joint lowers the bottom stress that the wheels would add to a free
    edge. Both stresses are the greatest along the joint."""
    pavement, links, prints = joined.pavement, joined.links, test.prints.at(np.zeros(2, np.intp))
    joint, _ = test.points[0]
    before = test.areas.centre[0, 0] < joint
    sides = pavement.plan.sides(test.points[:1], np.zeros(1, np.intp))
    number = int(sides[0 if before else 1][0])
    lines = grading.for_edge_stress(pavement, number, test.prints.areas)
    (loaded,) = FineSlabs(joined, {number: lines}).loaded(joined)

    # The first column is the joint as it is, and in the second its links carry nothing.
    added = _added(joined, prints)
    added.shears[(links.axis == 0) & (links.points[:, 0] == joint), 1] = 0.0
    coefficients, slab = loaded.added(prints, added), loaded.slab
    on_edge = slab.crossings[slab.crossings[:, 0] == joint]
    curvatures = (slab.at_points(on_edge, order) @ coefficients for order in CURVATURES)
    unheated = replace(loaded.lane.section, top_strain=0.0, middle_strain=0.0)
    with_joint, free = unheated.tension(*curvatures)["bottom"].max(axis=0)
    # A load that covers the slab hardly bends it, and a share of that means nothing.
    bends = free > 0.01 * np.abs(test.vehicle.forces).max() / unheated.thickness**2
    return float(100 * (1 - with_joint / free)) if bends else None


class _Inside:
    """Reads deflections away from the joints, on the mesh that gives the forces."""

    def __init__(self, joined: JoinedSlabs) -> None:
        self._joined = joined
        self._slabs: dict[int, LoadedSlab] = {}

    def at_sensors(self, prints: Prints, added: Equilibrium, columns: Indices, on: Array) -> Array:
        """(2, n) deflections before and after points ``on`` a joint, each at its own position."""
        across = np.array([SENSOR, 0.0])
        points = np.vstack([on - across, on + across])
        numbers, columns = self._joined.pavement.plan.slab_at(points), np.tile(columns, 2)
        deflections = np.empty(len(points))
        for number in np.unique(numbers):
            if number not in self._slabs:
                self._slabs[number] = LoadedSlab(self._joined, self._joined.slabs.parts[number])
            loaded, own = self._slabs[number], numbers == number
            positions, column = np.unique(columns[own], return_inverse=True)
            coefficients = loaded.added(prints.at(positions), added.at(positions))
            read = loaded.slab.at_points(points[own]) @ coefficients
            deflections[own] = read[np.arange(len(read)), column]
        return deflections.reshape(2, -1)


def _solved(
    joined: JoinedSlabs, tests: Sequence[LoadTest]
) -> Iterator[tuple[LoadTest, Indices, Indices, Prints, Equilibrium]]:
    """Each test in batches: its readings there, the column of each, the prints and what they
    add."""
    for test in tests:
        size = joined.slabs.batch
        for first in range(0, len(test.shifts), size):
            readings = np.flatnonzero((test.positions >= first) & (test.positions < first + size))
            if readings.size:
                prints = test.prints.at(slice(first, first + size))
                yield (
                    test,
                    readings,
                    test.positions[readings] - first,
                    prints,
                    _added(joined, prints),
                )


def _added(joined: JoinedSlabs, prints: Prints) -> Equilibrium:
    """What the wheels add to the slabs at rest."""
    now, rest = joined.under(prints), joined.at_rest
    lift_forces = [a - b for a, b in zip(now.lift_forces, rest.lift_forces, strict=True)]
    return Equilibrium(now.shears - rest.shears, lift_forces, now.rims - rest.rims)


def _extreme(test: LoadTest, reading: int, value: float, sides: Array) -> Extreme:
    position = Position(test.vehicle, test.shifts[test.positions[reading]])
    downward = tuple(sorted(map(float, -sides), key=abs))
    return Extreme(float(value), position.where(test.points[reading]), position, downward)


def _percent(unloaded: Array, loaded: Array) -> Array:
    ratio = 100 * unloaded / loaded
    return np.where(np.abs(ratio) > _NO_TRANSFER, ratio, 0.0)
