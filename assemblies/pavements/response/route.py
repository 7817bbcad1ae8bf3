"""The positions of a vehicle: its stops along the traffic, and its paths across it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.loads import Axle, Moving
from fem_dowel.physics.cautions import caution

from ..layout.pavement import Pavement
from ..layout.plan import Rectangles
from ..layout.vehicles import Vehicle

MAX_POSITIONS = 200_000
SHORT_ROUTE = (
    "between moving.start and moving.stop a wheel never comes up to a joint, so the dowels may not "
    "meet their worst load"
)
_ASTRIDE = (0.25, 0.5, 0.75)
#: The usual distances between stops and between paths, in radii of relative stiffness; and the
#: longest, at which a parabola through three of them still shows a peak in between.
_USUAL_STEPS, _LONGEST_STEPS = (1 / 6, 1 / 20), (1 / 3, 1 / 8)


class Search(NamedTuple):
    """How the shifts along one axis are searched for a peak."""

    #: The longest step at which a result is solved.
    longest: float
    #: Where a tyre meets a joint, so that results have a kink; and where it is astride one.
    kinks: Array
    astride: Array

    def is_kink(self, shifts: Array) -> Mask:
        apart = np.abs(shifts[:, None] - self.kinks).min(axis=1, initial=np.inf)
        return np.asarray(apart < 1e-5 * self.longest)

    def filled(self, stops: Array) -> Array:
        """The stops, those astride a joint, and more in each gap that is still too long."""
        within = self.astride[(self.astride > stops[0]) & (self.astride < stops[-1])]
        apart = np.abs(within[:, None] - stops).min(axis=1, initial=np.inf)
        stops = np.union1d(stops, within[apart > self.longest / 50])
        gaps, sharp = np.diff(stops), self.is_kink(stops)
        sharp[[0, -1]] = True
        # A gap between two kinks needs a stop of its own to show its curvature.
        least = np.where(sharp[:-1] & sharp[1:] & (gaps > self.longest / 10), 2, 1)
        numbers = np.append(0, np.maximum(np.ceil(gaps / self.longest - 1e-6), least).cumsum())
        return np.interp(np.arange(numbers[-1] + 1), numbers, stops)


@dataclass(frozen=True, eq=False)
class Route:
    """A vehicle at every pair of the shifts ``x`` and ``y`` from where the case puts it."""

    vehicle: Vehicle
    x: Array
    y: Array
    #: If it takes every position in between too, how to search each axis.
    search: tuple[Search, Search] | None = None

    @classmethod
    def parked(cls, vehicle: Vehicle) -> Self:
        return cls(vehicle, np.zeros(1), np.zeros(1))

    @classmethod
    def nudged(cls, pavement: Pavement, vehicle: Vehicle, sideways: bool) -> Self:
        """A parked vehicle moved up to each joint within l of a tyre; and up to l / 6 sideways."""
        if not vehicle.moves.any():
            return cls.parked(vehicle)
        joints = pavement.plan.joints, pavement.doweled_between_lanes
        flush = (_flush(own, vehicle, axis) for axis, own in enumerate(joints))
        x, y = (np.union1d(0.0, shifts[np.abs(shifts) <= pavement.radius]) for shifts in flush)
        moved = _moved(vehicle)
        room = -moved.low[:, 1].min(), pavement.plan.y[-1] - moved.high[:, 1].max()
        if sideways:
            y = np.union1d(y, np.linspace(-1, 1, 7) * pavement.radius / 6)
        return cls(vehicle, x, np.unique(y.clip(min(room[0], 0), max(room[1], 0))))

    @classmethod
    def driven(cls, pavement: Pavement, vehicle: Vehicle, moving: Moving) -> Self:
        """From the middle of the first slab to the middle of the last, on every path of the wander.

        Each wheel crosses every joint, and each load or axle may wander to the edge, even if others
        then leave the slabs. Held on them, a long vehicle might never load the dowels at all.
        """
        plan, radius = pavement.plan, pavement.radius
        if not vehicle.moves.any():
            return cls.parked(vehicle)
        along, across = (
            Search(step * radius, _flush(joints, vehicle, n), _flush(joints, vehicle, n, _ASTRIDE))
            for n, (step, joints) in enumerate(
                zip(_LONGEST_STEPS, (plan.joints, plan.y[1:-1]), strict=True)
            )
        )
        ends, edges = _ends(pavement, vehicle, moving), _at_edges(pavement, vehicle)
        sides = np.clip([-moving.wander, moving.wander], edges.min(), edges.max())
        usual = np.multiply(_USUAL_STEPS, radius)
        x = _stops(moving, "step", ends, usual[0], np.append(along.kinks, 0), plan.hair[0])
        extra = np.concatenate([edges, across.kinks, [0.0]])
        y = _stops(moving, "wander_step", sides, usual[1], extra, plan.hair[1])
        _limit(moving, "step", len(x) * len(y))
        route = cls(vehicle, x, y, (along, across))
        _warn_of_route(pavement, route)
        return route

    @property
    def shifts(self) -> Array:
        """The (n, 2) positions that are solved first."""
        x, y = self.x, self.y
        if self.search is not None:
            x, y = map(Search.filled, self.search, (x, y))
        return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)

    @property
    def swept(self) -> Rectangles:
        """The area that each wheel covers."""
        wheels, moves = self.vehicle.wheels, self.vehicle.moves[:, None]
        low, high = np.array([self.x[[0, -1]], self.y[[0, -1]]]).T
        return Rectangles(
            wheels.centre + moves * (low + high) / 2, wheels.size + moves * (high - low)
        )


def routes(pavement: Pavement) -> tuple[Route, ...]:
    """One for each case."""
    vehicles, moving = pavement.vehicles, pavement.moving
    if moving is None:
        return tuple(map(Route.parked, vehicles))
    if not any(vehicle.moves.any() for vehicle in vehicles):
        raise InputError("needs a load or an axle that is not fixed", "moving")
    return tuple(Route.driven(pavement, vehicle, moving) for vehicle in vehicles)


def _moved(vehicle: Vehicle) -> Rectangles:
    return Rectangles(vehicle.wheels.centre[vehicle.moves], vehicle.wheels.size[vehicle.moves])


def _flush(joints: Array, vehicle: Vehicle, axis: int, shares: Sequence[float] = (0, 1)) -> Array:
    """The shifts at which these shares of a tyre have passed a joint. By default it has reached
    the joint or just cleared it, where shear peaks."""
    wheels = _moved(vehicle)
    places = wheels.high[:, axis, None] - wheels.size[:, axis, None] * shares
    return np.unique((joints[:, None] - places.ravel()).round(12))


def _ends(pavement: Pavement, vehicle: Vehicle, moving: Moving) -> Array:
    """The first shift in x and the last."""
    plan, wheels, origin = pavement.plan, _moved(vehicle), vehicle.origin[0]
    ends = np.array([plan.x[:2].mean(), plan.x[-2:].mean()]) - origin
    if plan.joints.size:
        flush = _flush(plan.joints, vehicle, 0)
        ends[0] = min(ends[0], flush[0] - pavement.radius)
        ends[1] = max(ends[1], flush[-1] + pavement.radius)
    elif moving.start is None and moving.stop is None:
        raise InputError("needs a joint to drive across, or a start and a stop", "moving")
    least, most = -wheels.low[:, 0].max(), plan.extent[0] - wheels.high[:, 0].min()
    ends = ends.clip(least, most)
    for end, name in enumerate(("start", "stop")):
        if (given := getattr(moving, name)) is not None:
            ends[end] = given - origin
            off = not least - plan.hair[0] <= ends[end] <= most + plan.hair[0]
            moving.refuse(name, "puts every wheel at least partly off the slabs", off)
    if moving.start is None:
        ends[0] = ends.min()
    if moving.stop is None:
        ends[1] = ends.max()
    moving.refuse("stop", "must not be before moving.start", ends[1] < ends[0])
    return np.asarray(ends)


def _at_edges(pavement: Pavement, vehicle: Vehicle) -> Array:
    """The shifts in y that bring each load or axle that moves to each edge of the slabs."""
    low, high = vehicle.wheels.low[:, 1], vehicle.wheels.high[:, 1]
    entries = (vehicle.entry_of == entry for entry in np.unique(vehicle.entry_of[vehicle.moves]))
    return np.ravel([(-low[own].min(), pavement.plan.y[-1] - high[own].max()) for own in entries])


def _warn_of_route(pavement: Pavement, route: Route) -> None:
    plan, vehicle, swept = pavement.plan, route.vehicle, route.swept
    kinds = {isinstance(entry, Axle) for entry in vehicle.entries if not entry.fixed}
    caution(
        "[[loads]] move with [[axles]] as one vehicle; give `fixed = true` to what stays behind",
        len(kinds) > 1,
    )
    low, high = swept.low[:, :1] - 2 * plan.hair[0], swept.high[:, :1] + 2 * plan.hair[0]
    reaches = ((low <= plan.joints) & (plan.joints <= high)).any(axis=1)
    caution(
        SHORT_ROUTE,
        bool(plan.joints.size) and not reaches[vehicle.moves].all(),
    )
    caution(
        "on its route a wheel runs over a fixed load, and their forces add; confine it with "
        "moving.start, stop and wander, or give each its own `case`",
        swept.overlaps(swept)[np.ix_(vehicle.moves, ~vehicle.moves)].max(initial=0)
        > 1e-6 * vehicle.wheels.size.prod(axis=1).min(),
    )


def _stops(
    moving: Moving, name: str, ends: Array, usual: float, extra: Array, hair: float
) -> Array:
    """Even steps between two ends, and the extra stops that lie between them."""
    count = np.ceil((ends[1] - ends[0]) / (getattr(moving, name) or usual) - 1e-6) + 1
    _limit(moving, name, count)
    between = extra[(extra > ends[0]) & (extra < ends[1])]
    stops = np.sort(np.append(np.linspace(ends[0], ends[1], int(count)), between))
    return np.asarray(stops[np.append(True, np.diff(stops) > hair)])


def _limit(moving: Moving, name: str, count: float) -> None:
    reason = f"gives {count:,.0f} positions, over the limit of {MAX_POSITIONS:,}; take longer steps"
    moving.refuse(name, reason, count > MAX_POSITIONS)
