"""Fatigue from the plate: the stresses of every pass are solved, and ``miner.py`` sums them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.output.listing import Where
from fem_dowel.output.progress import progress
from fem_dowel.physics.cross_section import FACES, Face
from fem_dowel.physics.strength import damage_per_repetition

from ..layout import Pavement, Stream, Vehicle, Weather
from ..solver import FineSlabs, JoinedSlabs, Slab
from .miner import Exposure, miners_sum, needed_strength
from .paths import scatter
from .route import Route
from .survey import batches

#: The most stresses that are kept, at 4 bytes each.
MAX_STRESSES = 250_000_000
#: Where stress is not in proportion to force, these shares of the heaviest force are solved.
_LEVELS = np.array([0.0, 0.3, 0.5, 0.73, 1.0])


class DamageMap(NamedTuple):
    """The damage in each face of one slab, as (along x, along y) at the crossings of its lines."""

    x: Array
    y: Array
    faces: dict[Face, Array]

    @classmethod
    def of(cls, slab: Slab, damage: Array) -> "DamageMap":
        """The map, from the damage at the slab's points, face by face."""
        maps = map(slab.as_map, np.split(damage, len(FACES)))
        return cls(slab.x.lines, slab.y.lines, dict(zip(FACES, maps, strict=True)))

    def on_lines(self, face: Face, x: Array, y: Array) -> Array:
        """The damage at the crossings of other lines. Each takes the greatest damage among the
        crossings that are nearest to it, so that no peak is lost."""
        damage = self.faces[face]
        for axis, (own, other) in enumerate(((self.x, x), (self.y, y))):
            apart = np.abs(other[:, None] - own)
            taken = apart.argmin(axis=0) == np.arange(len(other))[:, None]
            taken[np.arange(len(other)), apart.argmin(axis=1)] = True
            damage = np.stack([damage.compress(row, axis).max(axis) for row in taken], axis)
        return damage


class Cause(NamedTuple):
    """What one case does at one temperature to the point that governs."""

    stream: Stream
    weather: Weather
    #: y of the case's first moving load on each path, and the share of the passes on each.
    paths: Array
    path_shares: Array
    #: (forces, paths) stresses in Pa, and shares of the damage at the strength that is needed.
    stresses: Array
    shares: Array


class Fatigue(NamedTuple):
    """The fatigue of the slabs under the whole traffic."""

    #: The greatest damage at the flexural strength that was given.
    damage: float
    #: The flexural strength in Pa at which that would be 1, and the point that needs it.
    strength: float
    face: Face
    where: Where
    causes: tuple[Cause, ...]
    #: One for each slab.
    maps: tuple[DamageMap, ...]


class _Job(NamedTuple):
    """One case at one temperature, and the forces at which it is solved."""

    weather: Weather
    pavement: Pavement
    stream: Stream
    route: Route
    levels: Array

    def route_at(self, force: float) -> Route:
        """The route to solve at a ``force``. With no force on the wheels, one position stands for
        all."""
        return self.route if force else Route.parked(self.route.vehicle)

    @property
    def positions(self) -> int:
        return sum(len(route.x) * len(route.y) for route in map(self.route_at, self.levels))


def fatigue(
    layout: Pavement,
    routes: Sequence[Route],
    join: Callable[[Pavement], JoinedSlabs],
    fine: FineSlabs,
    restraint: float = 0.0,
) -> Fatigue:
    """The fatigue of a layout, whose streams take these ``routes``.

    ``join`` gives the joined slabs at a temperature. ``restraint`` is a tension in Pa that adds to
    every stress.
    """
    traffic = layout.traffic
    assert traffic is not None
    jobs = list(_jobs(layout, routes, join))
    # Where each slab's points begin among those of all.
    starts = np.cumsum([0, *(len(FACES) * len(slab.crossings) for slab in fine.slabs)])
    kept = int(starts[-1]) * sum(len(job.route.y) * len(job.levels) for job in jobs)
    if kept > MAX_STRESSES:
        reason = f"needs {kept:,} stresses, over the limit of {MAX_STRESSES:,}"
        raise InputError(f"{reason}; give fewer slabs, cases or temperatures", "traffic")

    exposures = []
    with progress("traffic", sum(job.positions for job in jobs)) as advance:
        for job in jobs:
            weather, pavement, stream, route, levels = job
            stresses = np.empty((len(levels), len(route.y), starts[-1]), np.float32)
            for row, force in zip(stresses, levels, strict=True):
                vehicle, taken = stream.at(force), job.route_at(force)
                row[:] = _pass_stresses(join(pavement), fine, vehicle, taken, advance) + restraint
            paths = scatter(route, traffic.deviation, layout.radius)
            forces, counts = traffic.load_factor * stream.forces, weather.share * stream.counts
            exposures.append(Exposure(levels, stresses, paths, forces, counts))

    damage = miners_sum(exposures, np.arange(starts[-1]), layout.concrete.flexural_strength)
    strength, point = needed_strength(exposures, damage)
    maps = tuple(map(DamageMap.of, fine.slabs, np.split(damage, starts[1:-1])))
    number = int(np.searchsorted(starts, point, "right")) - 1
    crossings = fine.slabs[number].crossings
    face, crossing = divmod(point - starts[number], len(crossings))
    where = Where(f"the slab's {FACES[face]}", crossings[crossing])
    causes = _causes(jobs, exposures, point, strength)
    return Fatigue(float(damage.max()), strength, FACES[face], where, causes, maps)


def _jobs(
    layout: Pavement, routes: Sequence[Route], join: Callable[[Pavement], JoinedSlabs]
) -> Iterator[_Job]:
    """Temperature by temperature, so that the slabs are joined once for each."""
    assert layout.traffic is not None
    each = [replace(layout, temperature=weather.temperature) for weather in layout.weathers]
    linear = join(each[0]).linear
    for weather, pavement in zip(layout.weathers, each, strict=True):
        for stream, route in zip(layout.streams, routes, strict=True):
            proportional = linear and all(stream.vehicle.moves) and _unstressed(pavement)
            levels = _levels(layout.traffic.load_factor * stream.forces, proportional)
            yield _Job(weather, pavement, stream, route, levels)


def _pass_stresses(
    joined: JoinedSlabs,
    fine: FineSlabs,
    vehicle: Vehicle,
    route: Route,
    advance: Callable[[int], None],
) -> Array:
    """(paths, points) greatest stresses of a pass. Points go slab by slab, and face by face."""
    shifts = np.stack(np.meshgrid(route.x, route.y), axis=-1).reshape(-1, 2)
    shapes = [(len(route.y), len(FACES), len(slab.crossings)) for slab in fine.slabs]
    greatest = [np.full(shape, -np.inf) for shape in shapes]
    for batch in batches(joined, vehicle, shifts):
        paths = np.searchsorted(route.y, batch.shifts[:, 1])
        wanted = np.ones((len(paths), len(fine.slabs)), dtype=bool)
        for slab, positions, fields in fine.fields(joined, batch.prints, batch.equilibrium, wanted):
            for path in np.unique(paths[positions]):
                first, last = np.searchsorted(paths[positions], [path, path + 1])
                for known, face in zip(greatest[slab.number][path], FACES, strict=True):
                    field = fields.averaged[face]
                    on_path = field if field.shape[1] == 1 else field[:, first:last]
                    np.maximum(known, on_path.max(axis=1), out=known)
        advance(len(paths))
    return np.hstack([own.reshape(len(route.y), -1) for own in greatest])


def _unstressed(pavement: Pavement) -> bool:
    """Whether the slabs are free of stress when nothing stands on them."""
    even = pavement.temperature is None or not any(pavement.temperature.profile)
    return even and not (pavement.weighed or pavement.movement)


def _levels(forces: Array, proportional: bool) -> Array:
    """The forces to solve, for a spectrum of rising ``forces``. A level of 0 costs nothing."""
    if proportional:
        return np.array([0.0, forces[-1]])
    levels = _LEVELS * forces[-1]
    if forces[0] > levels[1]:
        levels = np.append(forces[0], levels[levels > forces[0]])
    return forces if len(forces) <= np.count_nonzero(levels) else levels


def _causes(
    jobs: Sequence[_Job],
    exposures: Sequence[Exposure],
    point: int,
    strength: float,
) -> tuple[Cause, ...]:
    """What each job does to the governing ``point``; empty if the traffic causes no tension at
    all."""
    if not strength:
        return ()
    stresses = [exposure.at_point(point) for exposure in exposures]
    damages = [
        exposure.passes * damage_per_repetition(own / strength)
        for exposure, own in zip(exposures, stresses, strict=True)
    ]
    total = sum(damage.sum() for damage in damages) or 1.0
    causes = []
    for job, exposure, own, damage in zip(jobs, exposures, stresses, damages, strict=True):
        y, shares = job.stream.vehicle.origin[1] + exposure.scatter.y, exposure.scatter.shares
        causes.append(Cause(job.stream, job.weather, y, shares, own, damage / total))
    return tuple(causes)
