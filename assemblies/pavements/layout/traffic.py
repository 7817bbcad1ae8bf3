"""The traffic, resolved and checked: each case's stream of loads, and the temperatures."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.inputs.loads import Axle
from fem_dowel.inputs.slabs import Temperature
from fem_dowel.inputs.table import unknown
from fem_dowel.inputs.traffic import SpectrumEntry, Traffic
from fem_dowel.physics.units import INCH, PSI

from .vehicles import Vehicle

#: What we take for a road's axle: its track, the spacing within a group, and its tyres' pressure.
_ROAD_TRACK, _ROAD_SPACING, _ROAD_PRESSURE = (60 * INCH, 96 * INCH), 80 * INCH, 160 * PSI


class Stream(NamedTuple):
    """All the passes of one load case."""

    vehicle: Vehicle
    #: The distinct totals of its moving loads, rising, before the load factor; and their counts.
    forces: Array
    counts: Array

    @property
    def own_force(self) -> float:
        """The total of the moving loads, as the case gives them."""
        return _moving_force(self.vehicle)

    def at(self, force: float) -> Vehicle:
        """The vehicle with its moving loads scaled to a total. Fixed loads stay as they are."""
        return self.vehicle.scaled(np.where(self.vehicle.moves, force / self.own_force, 1.0))

    @property
    def road_axles(self) -> list[Axle]:
        """Its moving axles, if all that moves is a road's axle; otherwise none."""
        moving = [entry for entry in self.vehicle.entries if not entry.fixed]
        axles = [entry for entry in moving if isinstance(entry, Axle) and _of_a_road(entry)]
        return axles if len(axles) == len(moving) else []


class Weather(NamedTuple):
    """A temperature, and the share of the traffic that meets it."""

    temperature: Temperature | None
    share: float


def streams(traffic: Traffic, vehicles: Sequence[Vehicle]) -> tuple[Stream, ...]:
    """A stream for each case that has any passes. Entries of one case and one force add up."""
    passes: dict[Vehicle, list[Array]] = defaultdict(list)
    for number, entry in enumerate(traffic.spectrum, start=1):
        vehicle = _vehicle_of(entry, vehicles, f"(entry {number})")
        forces = _moving_force(vehicle) if entry.forces is None else entry.forces
        passes[vehicle].append(np.array([np.ravel(forces), np.ravel(entry.repetitions)]))
    found = []
    for vehicle in (vehicle for vehicle in vehicles if vehicle in passes):
        forces, counts = np.hstack(passes[vehicle])
        distinct, which = np.unique(forces[counts > 0], return_inverse=True)
        if distinct.size:
            totals = np.bincount(which, counts[counts > 0]).astype(float)
            found.append(Stream(vehicle, distinct, totals))
    return tuple(found)


def weathers(traffic: Traffic, usual: Temperature | None) -> tuple[Weather, ...]:
    """The traffic's temperatures, or else the case's ``usual`` one. What is built in is always
    there, so an entry takes the case's ``built_in`` unless it gives its own."""
    if not traffic.temperatures:
        return (Weather(usual, 1.0),)
    total = sum(entry.share for entry in traffic.temperatures)
    built_in = None if usual is None else usual.built_in
    return tuple(
        Weather(
            entry if entry.built_in is not None else entry.replace(built_in=built_in),
            entry.share / total,
        )
        for entry in traffic.temperatures
        if entry.share
    )


def _vehicle_of(entry: SpectrumEntry, vehicles: Sequence[Vehicle], place: str) -> Vehicle:
    named = {vehicle.case: vehicle for vehicle in vehicles if vehicle.case is not None}
    name = (entry.case or "").strip()
    if not name:
        reason = f"is missing; name one of {', '.join(named):.300} {place}"
        entry.refuse("case", reason, len(vehicles) > 1)
    elif not named:
        entry.refuse("case", f"is {name!r:.60}, but no load or axle names a case {place}")
    elif name not in named:
        entry.refuse("case", f"{unknown('case', name, named)} {place}")
    vehicle = named[name] if name else vehicles[0]
    reason = f"needs a downward load or an axle that is not fixed {place}"
    entry.refuse("case", reason, _moving_force(vehicle) <= 0)
    return vehicle


def _moving_force(vehicle: Vehicle) -> float:
    return float(vehicle.forces[vehicle.moves].sum())


def _of_a_road(axle: Axle) -> bool:
    """Whether it is like the axles that PCA's regressions were fitted to."""
    close = axle.count == 1 or axle.spacing <= _ROAD_SPACING
    return bool(
        _ROAD_TRACK[0] <= axle.track <= _ROAD_TRACK[1] and close and axle.pressure <= _ROAD_PRESSURE
    )
