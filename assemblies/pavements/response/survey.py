"""A survey solves a vehicle's positions in batches, and hands each batch to a collector."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.output.progress import progress

from ..layout import Prints, Vehicle
from ..solver import Equilibrium, JoinedSlabs
from .peak_search import PeakSearch
from .route import Route

#: For each load case, by its name, the (n, 2) shifts at which results have their peaks.
Peaks = Mapping[str | None, Array]


class Batch(NamedTuple):
    """A vehicle at some (n, 2) shifts, and the forces that join the slabs under it."""

    vehicle: Vehicle
    shifts: Array
    prints: Prints
    equilibrium: Equilibrium


class Collector(Protocol):
    """Keeps what it needs of each batch, such as an envelope."""

    #: How many parts it can work out one by one, such as the slabs.
    parts: int
    #: Whether it needs every position, or only those at which its results may peak.
    needs_every_position: bool

    def collect(self, batch: Batch, wanted: Mask) -> Array:
        """Take in a batch, and give the values whose peaks are sought. See ``Evaluate``."""


def batches(joined: JoinedSlabs, vehicle: Vehicle, shifts: Array) -> Iterator[Batch]:
    """The vehicle solved at each of (n, 2) shifts, a few hundred at a time."""
    for first in range(0, len(shifts), joined.slabs.batch):
        some = shifts[first : first + joined.slabs.batch]
        prints = vehicle.prints(some)
        yield Batch(vehicle, some, prints, joined.under(prints))


def survey(
    joined: JoinedSlabs, routes: Sequence[Route], collector: Collector, screen: Peaks | None = None
) -> Peaks:
    """Search each route for the collector, and return where the peaks were.

    Given the peaks of another layout as ``screen``, it searches only from those, and from the
    positions at which a tyre meets a joint.
    """

    def evaluate(
        vehicle: Vehicle, advance: Callable[[int], None], shifts: Array, wanted: Mask
    ) -> Array:
        values: list[Array] = []
        for batch in batches(joined, vehicle, shifts):
            done = sum(map(len, values))
            values.append(collector.collect(batch, wanted[done : done + len(batch.shifts)]))
            advance(len(batch.shifts))
        return np.concatenate(values)

    peaks = {}
    with progress("positions", sum(route.positions for route in routes)) as advance:
        for route in routes:
            search = PeakSearch(route, partial(evaluate, route.vehicle, advance), collector.parts)
            if screen is not None:
                search.near_joints(screen[route.vehicle.case], collector.needs_every_position)
            elif collector.needs_every_position:
                search.every_position()
            else:
                search.coarse_to_fine()
            peaks[route.vehicle.case] = search.peaks()
    return peaks
