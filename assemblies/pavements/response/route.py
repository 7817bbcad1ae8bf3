"""The positions of a vehicle: its stops along the traffic, and its paths across it.

A position is a *shift* in x and y from where the case puts the vehicle. l is the radius of relative
stiffness.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.loads import Axle, Moving
from fem_dowel.physics.cautions import caution

from ..layout import Pavement, Plan, Rectangles, Vehicle

MAX_POSITIONS = 200_000
#: A tyre also stops with these shares of its print past a joint.
_ASTRIDE = (0.25, 0.5, 0.75)
#: The usual distances between stops and between paths, as shares of l.
_USUAL_STEPS = (1 / 6, 1 / 20)
#: The longest, at which a parabola through three positions still shows a peak between them.
_LONGEST_STEPS = (1 / 3, 1 / 8)
#: How far to the side a position counts as nearby, as a share of l.
_NEARBY = 1 / 6


class Sampling(NamedTuple):
    """Where the shifts along one axis must be solved, so that no peak is missed."""

    #: The longest gap between two shifts.
    longest: float
    #: The shifts at which a tyre meets a joint or a free edge, so that results have a kink.
    kinks: Array
    #: The shifts at which a tyre is astride a joint.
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
    """A vehicle at every pair of the rising shifts ``x`` and ``y``."""

    vehicle: Vehicle
    x: Array
    y: Array
    #: How to sample x and y, if the vehicle also takes every position in between.
    sampling: tuple[Sampling, Sampling] | None = None

    @classmethod
    def parked(cls, vehicle: Vehicle) -> Self:
        return cls(vehicle, np.zeros(1), np.zeros(1))

    @classmethod
    def driven(cls, pavement: Pavement, vehicle: Vehicle, moving: Moving) -> Self:
        """Every wheel goes from the middle of the first slab to the middle of the last, on every
        path of the wander.

        Other wheels may then be off the slabs. Held on them, a long vehicle might never load the
        dowels at all.
        """
        plan, radius, wheels = pavement.plan, pavement.radius, vehicle.moving_wheels
        if not vehicle.moves.any():
            return cls.parked(vehicle)
        along, across = (
            Sampling(
                _LONGEST_STEPS[axis] * radius,
                shifts_to_joints(edges, wheels, axis),
                shifts_to_joints(edges[1:-1], wheels, axis, _ASTRIDE),
            )
            for axis, edges in enumerate((plan.x, plan.y))
        )
        ends, edges = _ends(pavement, vehicle, moving), shifts_to_edges(plan, vehicle)
        sides = np.clip([-moving.wander, moving.wander], edges.min(), edges.max())
        usual = np.multiply(_USUAL_STEPS, radius)
        x = _stops(moving, "step", ends, usual[0], np.append(along.kinks, 0), plan.hair[0])
        extra = np.concatenate([edges, across.kinks, [0.0]])
        y = _stops(moving, "wander_step", sides, usual[1], extra, plan.hair[1])
        _limit(moving, "step", len(x) * len(y))
        return cls(vehicle, x, y, (along, across))

    def nearby(self, pavement: Pavement) -> tuple[Self, Self, Self]:
        """Where the same vehicle will soon stand, as three routes that each hold the last.

        First, a parked one is moved up to each joint within l of a tyre. Second, any that can move
        also takes paths up to l / 6 to each side. Third, a parked one brings each tyre to its
        nearest transverse joint, however far that is.
        """
        plan, radius, wheels = pavement.plan, pavement.radius, self.vehicle.moving_wheels
        if not self.vehicle.moves.any():
            return self, self, self
        x, y, far = self.x, self.y, self.x
        if self.sampling is None:
            joints = plan.joints, pavement.doweled_between_lanes
            to_joints = (shifts_to_joints(own, wheels, axis) for axis, own in enumerate(joints))
            x, y = (np.union1d(0.0, shifts[np.abs(shifts) <= radius]) for shifts in to_joints)
            far = np.union1d(x, _shifts_to_nearest_joints(plan, wheels))
        room = self.vehicle.sideways_room(plan)
        sideways = np.union1d(y, np.linspace(-1, 1, 7) * _NEARBY * radius)
        y, sideways = np.unique(y.clip(*room)), np.unique(sideways.clip(*room))
        return (
            replace(self, x=x, y=y),
            replace(self, x=x, y=sideways),
            replace(self, x=far, y=sideways),
        )

    @property
    def grid(self) -> tuple[Array, Array]:
        """The stops and the paths at which results are solved."""
        if self.sampling is None:
            return self.x, self.y
        return self.sampling[0].filled(self.x), self.sampling[1].filled(self.y)

    @property
    def positions(self) -> int:
        stops, paths = self.grid
        return len(stops) * len(paths)

    @property
    def swept(self) -> Rectangles:
        """The area that each wheel covers."""
        wheels, moves = self.vehicle.wheels, self.vehicle.moves[:, None]
        low, high = np.array([self.x[[0, -1]], self.y[[0, -1]]]).T
        return Rectangles(
            wheels.centre + moves * (low + high) / 2, wheels.size + moves * (high - low)
        )

    def is_by_a_free_end(self, pavement: Pavement, shift: Array, place: Array) -> bool:
        """Whether, at a shift, it has driven a wheel to within l of an end of the slabs, and that
        end is within 2 l of a place."""
        wheels, ends, radius = self.vehicle.moving_wheels, pavement.plan.x[[0, -1]], pavement.radius
        apart = np.abs(wheels.centre[:, :1] + shift[0] - ends).min(axis=0, initial=np.inf)
        near = (apart < radius) & (np.abs(place[0] - ends) < 2 * radius)
        return self.sampling is not None and bool(near.any())

    def misses_the_joints(self, plan: Plan) -> bool:
        """Whether it is driven, and yet some wheel never comes up to a transverse joint."""
        if self.sampling is None or not plan.joints.size:
            return False
        swept, hair = self.swept, 2 * plan.hair[0]
        reaches = (swept.low[:, :1] - hair <= plan.joints) & (
            plan.joints <= swept.high[:, :1] + hair
        )
        return not reaches.any(axis=1)[self.vehicle.moves].all()


def routes(pavement: Pavement) -> tuple[Route, ...]:
    """One for each load case."""
    vehicles, moving = pavement.vehicles, pavement.moving
    if moving is None:
        return tuple(map(Route.parked, vehicles))
    if not any(vehicle.moves.any() for vehicle in vehicles):
        raise InputError("needs a load or an axle that is not fixed", "moving")
    found = tuple(Route.driven(pavement, vehicle, moving) for vehicle in vehicles)
    for route in found:
        _warn_of_route(pavement.plan, route)
    return found


def wanders_little(pavement: Pavement) -> bool:
    """Whether there are paths nearby that the routes leave out."""
    return pavement.moving is None or pavement.moving.wander < _NEARBY * pavement.radius


def shifts_to_joints(
    joints: Array, wheels: Rectangles, axis: int, shares: Sequence[float] = (0, 1)
) -> Array:
    """The shifts along an axis at which these shares of a tyre have passed a joint. By default the
    tyre has just reached the joint or just cleared it, which is where shear peaks."""
    places = wheels.high[:, axis, None] - wheels.size[:, axis, None] * shares
    return np.unique((joints[:, None] - places.ravel()).round(12))


def _shifts_to_nearest_joints(plan: Plan, wheels: Rectangles) -> Array:
    """The shifts in x at which each tyre has just reached its nearest joint, or just cleared it. A
    tyre that is as near to two joints goes to both."""
    apart = np.abs(wheels.centre[:, :1] - plan.joints)
    least = apart.min(axis=1, keepdims=True, initial=np.inf)
    wheel, joint = np.nonzero(apart <= least + plan.hair[0])
    return np.unique((plan.joints[joint] - [wheels.low[wheel, 0], wheels.high[wheel, 0]]).round(12))


def shifts_to_edges(plan: Plan, vehicle: Vehicle) -> Array:
    """The shifts in y that bring each axle that moves to each edge of the slabs.

    An axle is the wheels that stand abreast and carry the same force, however they were typed. So
    it stays whole on the slabs, and no other wheel keeps it from the edge.
    """
    wheels, forces = vehicle.moving_wheels, vehicle.forces[vehicle.moves]
    abreast = np.abs(wheels.centre[:, :1] - wheels.centre[:, 0]) < wheels.size[:, 0] / 2
    same_axle = abreast & np.isclose(forces[:, None], forces, rtol=1e-3)
    low = np.where(same_axle, wheels.low[:, 1], np.inf).min(axis=1)
    high = np.where(same_axle, wheels.high[:, 1], -np.inf).max(axis=1)
    return np.unique(np.append(-low, plan.y[-1] - high))


def _ends(pavement: Pavement, vehicle: Vehicle, moving: Moving) -> Array:
    """The first shift in x, and the last."""
    plan, wheels, origin = pavement.plan, vehicle.moving_wheels, vehicle.origin[0]
    x = wheels.centre[:, 0]
    ends = np.array([plan.x[:2].mean() - x.max(), plan.x[-2:].mean() - x.min()])
    if plan.joints.size:
        to_joints = shifts_to_joints(plan.joints, wheels, 0)
        ends[0] = min(ends[0], to_joints[0] - pavement.radius)
        ends[1] = max(ends[1], to_joints[-1] + pavement.radius)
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


def _warn_of_route(plan: Plan, route: Route) -> None:
    vehicle, swept = route.vehicle, route.swept
    kinds = {isinstance(entry, Axle) for entry in vehicle.entries if not entry.fixed}
    caution(
        "[[loads]] move with [[axles]] as one vehicle; give `fixed = true` to what stays behind",
        len(kinds) > 1,
    )
    caution(
        "between moving.start and moving.stop a wheel never comes up to a joint, so the dowels may "
        "not meet their worst load",
        route.misses_the_joints(plan),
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
    """Even steps between two ends, and the extra stops that lie between them. The step is the key
    ``name`` of the table, or else the ``usual`` one."""
    count = np.ceil((ends[1] - ends[0]) / (getattr(moving, name) or usual) - 1e-6) + 1
    _limit(moving, name, count)
    between = extra[(extra > ends[0]) & (extra < ends[1])]
    stops = np.sort(np.append(np.linspace(ends[0], ends[1], int(count)), between))
    return np.asarray(stops[np.append(True, np.diff(stops) > hair)])


def _limit(moving: Moving, name: str, count: float) -> None:
    reason = f"gives {count:,.0f} positions, over the limit of {MAX_POSITIONS:,}; take longer steps"
    moving.refuse(name, reason, count > MAX_POSITIONS)
