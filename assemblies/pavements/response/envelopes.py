"""The worst at the joints over all positions and cases: each dowel's shear, and the steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.output.listing import Where

from ..layout import BETWEEN_LANES, Pavement, Rectangles, Vehicle, standard_bar
from ..solver import Substructures
from .route import Route
from .survey import Batch

#: Values within this share of each other tie, and the first of them counts. Mirror images differ
#: only by rounding, which must not choose between them.
TIE = 1e-5


class Position(NamedTuple):
    """A vehicle at one shift."""

    vehicle: Vehicle
    shift: Array

    def where(self, place: Array, what: str = "") -> Where:
        load = self.vehicle.origin + self.shift if self.vehicle.entries else None
        return Where(what, place, load, self.vehicle.case)


class Extreme(NamedTuple):
    """The worst value of a result, its place, and the position of the wheels that causes it."""

    value: float
    where: Where
    position: Position
    #: The lesser and the greater downward deflection that a test of load transfer compares.
    sides: tuple[float, ...] = ()


class Envelope(NamedTuple):
    """The greatest magnitude in each of n items, with the vehicle and the shift that cause it."""

    values: Array
    vehicles: Array
    shifts: Array

    @classmethod
    def over(cls, batch: Batch, magnitudes: Array) -> Self:
        """The envelope of (items, positions) magnitudes in one batch."""
        vehicles = np.full(len(magnitudes), batch.vehicle, dtype=object)
        return cls(magnitudes.max(axis=1), vehicles, batch.shifts[first_highest(magnitudes)])

    def merged(self, later: "Envelope") -> "Envelope":
        """The greater of two envelopes, item by item."""
        worse = later.values - self.values > TIE * later.values
        return Envelope(
            np.maximum(self.values, later.values),
            np.where(worse, later.vehicles, self.vehicles),
            np.where(worse[:, None], later.shifts, self.shifts),
        )

    def scaled(self, factor: float) -> Self:
        return self._replace(values=factor * self.values)

    def extreme(self, item: int, place: Array, what: str = "") -> Extreme:
        position = Position(self.vehicles[item], self.shifts[item])
        return Extreme(float(self.values[item]), position.where(place, what), position)


class Stations(NamedTuple):
    """The points at which the step is read: on the transverse joints and the doweled
    longitudinal."""

    points: Array
    #: The index of each one's lane, or ``BETWEEN_LANES``.
    lanes: Indices

    def within(self, areas: Rectangles) -> Mask:
        """Whether each lies abreast of one of the areas, along its joint."""
        along = (self.lanes != BETWEEN_LANES).astype(np.intp)
        at = self.points[np.arange(len(along)), along, None]
        inside = (at >= areas.low.T[along]) & (at <= areas.high.T[along])
        return np.asarray(inside.any(axis=1))


class StepGauge:
    """Reads the step at each station from the slabs' rims. Every layout of a case shares it.

    The step is compared with the standard's only where a wheel's print passes, and within one
    standard spacing of there. An edge that no wheel comes near says nothing of the dowels. The step
    may be greatest at the end of such a stretch, so each end on the ``routes`` has a station.
    """

    def __init__(self, pavement: Pavement, slabs: Substructures, routes: Sequence[Route]) -> None:
        bar = standard_bar(pavement) if pavement.plan.joints.size else None
        self._reach = 0.0 if bar is None else bar[1]
        near = self._near(routes)
        ends = np.vstack([near.low, near.high]) if bar else np.empty((0, 2))
        points, inside, lanes = [np.empty((0, 2))], [np.empty((0, 2))], [np.empty(0, np.intp)]
        for axis, joints in enumerate((pavement.plan.joints, pavement.doweled_between_lanes)):
            hair = 2 * pavement.plan.hair[1 - axis]
            for joint in joints:
                for lane, along in enumerate(slabs.stations(axis, joint)):
                    own = ends[:, 1 - axis]
                    along = np.union1d(along, own[(own > along[0]) & (own < along[-1])])
                    # The two at the slabs' corners are read just inside those slabs.
                    within = along.clip(along[0] + hair, along[-1] - hair)
                    for found, places in ((points, along), (inside, within)):
                        found.append(np.insert(places[:, None], axis, joint, axis=1))
                    lanes.append(np.full(len(along), BETWEEN_LANES if axis else lane))
        self.stations = Stations(np.vstack(points), np.concatenate(lanes))
        axes = (self.stations.lanes == BETWEEN_LANES).astype(np.intp)
        before, after = slabs.edges(np.vstack(inside), axes)
        self.matrix = after - before

    def compared(self, routes: Sequence[Route]) -> Mask:
        """The stations at which a layout on these routes is compared with its standard."""
        return self.stations.within(self._near(routes))

    def _near(self, routes: Sequence[Route]) -> Rectangles:
        swept = Rectangles.joined([route.swept for route in routes])
        return swept._replace(size=swept.size + 2 * self._reach)


@dataclass(frozen=True, eq=False)
class JointEnvelopes:
    """The greatest shear in each dowel and in each run of dowels, and the step at each station."""

    shears: Envelope
    runs: Envelope
    steps: Envelope
    stations: Stations
    #: The stations at which a layout is compared with its standard.
    compared: Mask
    #: How many positions were solved.
    count: int

    def merged(self, later: "JointEnvelopes") -> "JointEnvelopes":
        shears, runs = self.shears.merged(later.shears), self.runs.merged(later.runs)
        steps, count = self.steps.merged(later.steps), self.count + later.count
        return replace(self, shears=shears, runs=runs, steps=steps, count=count)

    def scaled(self, factor: float) -> "JointEnvelopes":
        """These envelopes, with the shears multiplied by a load factor."""
        return replace(self, shears=self.shears.scaled(factor), runs=self.runs.scaled(factor))

    def largest_step(self, among: Mask | None = None) -> Extreme | None:
        """The largest step at any station, or ``among`` some of them; None if there is none."""
        stations = np.arange(len(self.compared)) if among is None else np.flatnonzero(among)
        if not stations.size:
            return None
        worst = int(stations[first_highest(self.steps.values[stations])])
        return self.steps.extreme(worst, self.stations.points[worst])


class JointCollector:
    """Collects the ``JointEnvelopes`` of one layout along some routes."""

    parts, needs_every_position = 1, True

    def __init__(self, pavement: Pavement, gauge: StepGauge, routes: Sequence[Route]) -> None:
        self._pavement, self._gauge, stations = pavement, gauge, gauge.stations
        self._compared = gauge.compared(routes)
        # Each lane is searched for itself, since each has its own stresses and its own standard.
        lanes = [stations.lanes == lane for lane in np.unique(stations.lanes)]
        self._of_steps = [*lanes, *(lane & self._compared for lane in lanes)]
        dowels = pavement.dowels
        of_dowels = np.empty(0, np.intp) if dowels is None else dowels.lanes(pavement.plan)
        self._count = len(of_dowels)
        self._of_shears = [of_dowels == lane for lane in np.unique(of_dowels)]
        self._found: JointEnvelopes | None = None

    @property
    def found(self) -> JointEnvelopes:
        assert self._found is not None
        return self._found

    def collect(self, batch: Batch, wanted: Mask) -> Array:
        runs, shears = self._pavement.punching_runs, batch.equilibrium.shears[: self._count]
        in_runs = shears[:0] if runs is None else np.abs(runs.shears(shears))
        shears, steps = np.abs(shears), np.abs(self._gauge.matrix @ batch.equilibrium.rims)
        found = JointEnvelopes(
            Envelope.over(batch, shears),
            Envelope.over(batch, in_runs),
            Envelope.over(batch, steps),
            self._gauge.stations,
            self._compared,
            len(batch.shifts),
        )
        self._found = found if self._found is None else self._found.merged(found)

        sought = [shears[own].max(axis=0) for own in self._of_shears]
        sought += [steps[own].max(axis=0, initial=0) for own in self._of_steps]
        if runs is not None:
            sought.append((in_runs / runs.resistance.load[:, None]).max(axis=0, initial=0))
        return np.reshape(sought, (len(sought), 1, len(batch.shifts))).T


def first_highest(values: Array) -> Indices:
    """Along the last axis, the index of the first value that ties with the highest."""
    highest = values.max(axis=-1, keepdims=True)
    return np.asarray((values >= highest - TIE * np.abs(highest)).argmax(axis=-1))
