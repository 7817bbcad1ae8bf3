"""The worst of each result over all positions and cases, with the place and load that cause it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.output.listing import Where
from fem_dowel.output.progress import progress
from fem_dowel.physics.cross_section import Face

from ..layout.bars import BETWEEN_LANES
from ..layout.vehicles import Prints, Vehicle
from ..solver.contact import Deflected, JoinedSlabs
from ..solver.slab import Slab
from ..solver.stresses import FineSlabs
from .peak_search import likely_peaks
from .route import Route

#: Coefficients of a fine slab at the positions that are solved at once.
_FINE_BATCH = 150_000
#: Rounds of the search between stops.
_ROUNDS = 5
#: A later position must be worse by this share to take the place of an earlier one.
_TIE = 1e-5
#: A slab with no wheel, whose rim moves less than this share of the most, is as good as at rest.
_STILL = 1e-4


class Extreme(NamedTuple):
    value: float
    where: Where


class Position(NamedTuple):
    """A vehicle at one shift, and the forces that join the slabs under it."""

    vehicle: Vehicle
    shift: Array
    deflected: Deflected


class _Peaks(NamedTuple):
    """The largest value at each position, and its (positions, 2) place."""

    values: Array
    places: Array


@dataclass(eq=False)
class Envelopes:
    """What ``survey`` finds."""

    #: By the name of the result: ``max_dowel_shear``, ``relative_deflection``; and with stresses
    #: ``max_deflection``, ``top_stress`` and ``bottom_stress``.
    extremes: dict[str, Extreme] = field(default_factory=dict)
    #: The largest magnitude in each dowel.
    dowels: list[Extreme] = field(default_factory=list)
    #: The largest step in each lane.
    steps: dict[int, Extreme] = field(default_factory=dict)
    #: The most tension wherever two lines of a slab's fine mesh cross, by face and slab.
    tension: dict[tuple[Face, int], Array] = field(default_factory=dict)
    #: Where each extreme is reached.
    positions: dict[str, Position] = field(default_factory=dict)
    count: int = 0

    @property
    def dowel_shear(self) -> Array:
        return np.array([extreme.value for extreme in self.dowels])

    @property
    def worst(self) -> Position:
        """That of the largest dowel shear; without any, of the largest step or stress."""
        stress = max(("bottom_stress", "top_stress"), key=self.value)
        order = ("max_dowel_shear", "relative_deflection", stress)
        return self.positions[next((name for name in order if self.value(name) > 0), stress)]

    def value(self, name: str) -> float:
        return self.extremes[name].value if name in self.extremes else 0.0


def survey(
    joined: JoinedSlabs, routes: Sequence[Route], fine: FineSlabs | None = None
) -> Envelopes:
    """Solve every position of the routes, and then those between where a result may peak."""
    surveyor = _Surveyor(joined, fine)
    with progress("positions", sum(len(route.shifts) for route in routes)) as advance:
        for route in routes:
            shifts, values, new = np.empty((0, 2)), [], route.shifts
            for refining in range(_ROUNDS):
                for batch in _batches(len(new), joined.bare.batch):
                    values.append(surveyor.visit(route.vehicle, new[batch]))
                    advance(0 if refining else len(values[-1]))
                shifts = np.vstack([shifts, new])
                if not len(new := likely_peaks(route, shifts, np.vstack(values))):
                    break
    return surveyor.found


class _Surveyor:
    def __init__(self, joined: JoinedSlabs, fine: FineSlabs | None) -> None:
        self._joined, self._fine, self.found = joined, fine, Envelopes()
        pavement = joined.pavement
        joints = enumerate((pavement.plan.joints, pavement.doweled_between_lanes))
        #: The joints of each lane.
        self._joints: dict[int, list[_JointLine]] = {}
        for axis, places in joints:
            for joint in places:
                for lane, pair in enumerate(joined.bare.stations(axis, joint)):
                    own = self._joints.setdefault(BETWEEN_LANES if axis else lane, [])
                    own.append(_JointLine(axis, joint, *pair))

    def visit(self, vehicle: Vehicle, shifts: Array) -> Array:
        """Take in some positions, and give the (positions, results) values to search between."""
        prints, dowels = vehicle.prints(shifts), self._joined.pavement.dowels
        deflected = self._joined.under(prints)
        self.found.count += len(shifts)

        def where(place: Array, row: int, what: str = "") -> Where:
            load = vehicle.origin + shifts[row] if vehicle.entries else None
            return Where(what, place, load, vehicle.case)

        peaks: dict[str, _Peaks] = {}
        searched: list[Array] = []
        if dowels is not None:
            shears = np.abs(deflected.shears[:, : len(dowels)])
            peaks["max_dowel_shear"] = _Peaks(shears.max(axis=1), dowels.points[shears.argmax(1)])
            # Each lane is searched for itself, since each has its own stress and its own standard.
            lanes = dowels.lanes(self._joined.pavement.plan)
            searched += [shears[:, lanes == lane].max(axis=1) for lane in np.unique(lanes)]
            known = self.found.dowel_shear if self.found.dowels else np.full(len(dowels), -1.0)
            self.found.dowels = self.found.dowels or [Extreme(0.0, Where())] * len(dowels)
            largest, rows = shears.max(axis=0), _first_highest(shears)
            for n in np.flatnonzero(largest > known):
                at = where(dowels.points[n], rows[n], f"dowel {n + 1}")
                self.found.dowels[n] = Extreme(float(largest[n]), at)
        steps = {
            lane: _highest(line.steps(deflected) for line in lines)
            for lane, lines in self._joints.items()
        }
        for lane, (values, places) in steps.items():
            searched.append(values)
            if _is_worse(values[row := int(_first_highest(values))], self.found.steps.get(lane)):
                self.found.steps[lane] = Extreme(float(values[row]), where(places[row], row))
        if steps:
            peaks["relative_deflection"] = _highest(steps.values())
        if self._fine is not None:
            peaks |= self._in_slabs(self._fine, prints, deflected)

        for name, (values, places) in peaks.items():
            row = int(_first_highest(values))
            if _is_worse(values[row], self.found.extremes.get(name)):
                self.found.extremes[name] = Extreme(float(values[row]), where(places[row], row))
                self.found.positions[name] = Position(
                    vehicle, shifts[row], deflected.forces_at(row)
                )
        columns = [*searched, *(peak.values for peak in peaks.values())]
        return np.reshape(columns, (len(columns), len(shifts))).T

    def _in_slabs(self, fine: FineSlabs, prints: Prints, deflected: Deflected) -> dict[str, _Peaks]:
        """The peaks of deflection and of stress. The envelopes of stress take them in."""
        count = len(prints.pressure)
        pairs = zip(deflected.rims, self._joined.at_rest.rims, strict=True)
        moved = np.array([np.abs(now - rest).max(axis=1) for now, rest in pairs])
        moving = moved >= _STILL * moved.max(axis=0)
        moving |= np.array([slab.carries(prints).any(axis=1) for slab in fine.slabs.values()])

        by_slab: dict[str, list[_Peaks]] = {}
        for (number, slab), moves in zip(fine.slabs.items(), moving, strict=True):
            # The first position at which the slab is still stands for all of those.
            rows, which = np.unique(np.where(moves, np.arange(count), moves.argmin()), False, True)
            size = max(_FINE_BATCH // (slab.x.size * slab.y.size), 8)
            parts = [
                self._in_slab(fine, number, prints, deflected, rows[batch])
                for batch in _batches(len(rows), size)
            ]
            for name in parts[0]:
                values, places = map(np.concatenate, zip(*(p[name] for p in parts), strict=True))
                by_slab.setdefault(name, []).append(_Peaks(values[which], places[which]))
        return {name: _highest(peaks) for name, peaks in by_slab.items()}

    def _in_slab(
        self, fine: FineSlabs, number: int, prints: Prints, deflected: Deflected, rows: Indices
    ) -> dict[str, _Peaks]:
        slab, coefficients = fine.slabs[number], fine.coefficients(number, prints, deflected, rows)
        fields = {"max_deflection": np.abs(slab.at_lines(coefficients))}
        for face, tension in fine.tension(number, coefficients, deflected.shears[rows]).items():
            known = self.found.tension.get((face, slab.number), -np.inf)
            self.found.tension[face, slab.number] = np.maximum(known, tension.max(axis=0))
            fields[f"{face}_stress"] = tension
        peaks = {}
        for name, values in fields.items():
            flat = values.reshape(len(values), -1)
            i, j = np.divmod(highest := flat.argmax(axis=1), values.shape[2])
            places = np.column_stack([slab.x.lines[i], slab.y.lines[j]])
            peaks[name] = _Peaks(flat[np.arange(len(flat)), highest], places)
        return peaks


class _JointLine:
    """The joint between two slabs, read at their lines and half way between those."""

    def __init__(self, axis: int, joint: float, before: Slab, after: Slab, lines: Array) -> None:
        stations = np.sort(np.append(lines, (lines[1:] + lines[:-1]) / 2))
        self._sides = []
        for slab, edge in ((before, -1), (after, 0)):
            numbers = np.arange(slab.x.size * slab.y.size).reshape(slab.shape).take(edge, axis)
            splines = (slab.y, slab.x)[axis].at(stations).T
            self._sides.append((slab.number, np.searchsorted(slab.rim, numbers), splines))
        self._places = np.full((len(stations), 2), joint)
        self._places[:, 1 - axis] = stations

    def steps(self, deflected: Deflected) -> _Peaks:
        before, after = (deflected.rims[n][:, edge] @ splines for n, edge, splines in self._sides)
        steps = np.abs(after - before)
        return _Peaks(steps.max(axis=1), self._places[steps.argmax(axis=1)])


def _highest(peaks: Iterable[_Peaks]) -> _Peaks:
    values, places = map(np.array, zip(*peaks, strict=True))
    winner = values.argmax(axis=0), np.arange(values.shape[1])
    return _Peaks(values[winner], places[winner])


def _is_worse(value: float, known: Extreme | None) -> bool:
    return known is None or value - known.value > _TIE * abs(value)


def _first_highest(values: Array) -> Array:
    """Along the first axis. Mirror images tie but for rounding, which must not choose."""
    highest = values.max(axis=0)
    return np.asarray((values >= highest - _TIE * np.abs(highest)).argmax(axis=0))


def _batches(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))
