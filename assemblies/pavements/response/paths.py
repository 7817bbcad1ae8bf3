"""The paths of the traffic: the few that are solved, and the many that damage is summed over.

A path is a shift in y from where the case puts its vehicle. Paths are normal about 0, and the
share that would take a tyre past the slabs' edge runs on that edge. l is the radius of relative
stiffness.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.loads import Moving

from ..layout import Pavement, Vehicle
from ..solver import Slab
from .route import Route

#: The paths reach so many standard deviations. One pass in a billion lies beyond, and runs there.
_TAIL = 6.0
#: The stops are about this share of l apart.
_STOPS = 1 / 4
#: The solved paths are at most this share of l apart, and at most one tyre's width, down to half.
_APART = 1 / 8
#: If the nearer edge is e deviations away, the paths beyond sqrt(e^2 + 2.5^2) on the other side are
#: *quiet*: each has under 5 % of the traffic of one at that edge. They are solved further apart.
_BUSY, _SPARSE = 2.5, 2.5
#: The damage is summed over strips no wider than these shares of l, and of the deviation.
_STRIP, _STRIP_OF_DEVIATION = 1 / 32, 1 / 3


class Scatter(NamedTuple):
    """The paths that damage is summed over, and the share of the traffic on each."""

    y: Array
    shares: Array
    #: (these paths, solved paths) weights that interpolate a stress.
    weights: Array


def traffic_route(pavement: Pavement, vehicle: Vehicle, deviation: float) -> Route:
    """The whole route, on each path that is solved."""
    route, plan, wheels = _whole_route(pavement, vehicle), pavement.plan, vehicle.moving_wheels
    assert route.sampling is not None
    ends = np.clip([-_TAIL * deviation, _TAIL * deviation], *vehicle.sideways_room(plan))
    # A stress has a kink where a tyre meets a longitudinal joint.
    kinks = np.unique(np.append(ends, route.sampling[1].kinks.clip(*ends)))
    kinks = kinks[np.append(True, np.diff(kinks) > plan.hair[1])]
    longest = _APART * pavement.radius
    step = np.clip(wheels.size[:, 1].min(), longest / 2, longest)
    # The paths are evenly spaced in a coordinate that shrinks the quiet ones together.
    reach = _busy_reach(ends, deviation)
    y = np.array([-reach - plan.y[-1], -reach, reach, reach + plan.y[-1]])
    steps = np.append(0, np.cumsum(np.diff(y) / [_SPARSE, 1, _SPARSE])) / step
    at_kinks = np.interp(kinks, y, steps)
    # Three paths between two kinks show the stress's curvature.
    parts = np.maximum(np.ceil(np.diff(at_kinks)), 1 + (np.diff(at_kinks) > 1 / 4))
    return replace(route, y=np.interp(_divided(at_kinks, parts), steps, y))


def busy_part(route: Route, deviation: float) -> Route:
    """The route without the quiet paths on the side that is further from an edge."""
    reach = _busy_reach(route.y[[0, -1]], deviation)
    return replace(route, y=np.unique(route.y.clip(-reach, reach)))


def stopping_on(route: Route, pavement: Pavement, slabs: Sequence[Slab]) -> Route:
    """The route with stops that put its heaviest wheel on lines of the slabs' mesh.

    Stress is read on those lines, so no peak falls between two. They are the same lines for every
    vehicle, so that the damages of all add up at the same points.
    """
    plan, vehicle, along = pavement.plan, route.vehicle, route.sampling and route.sampling[0]
    assert along is not None
    x, y = vehicle.moving_wheels.centre[vehicle.forces[vehicle.moves].argmax()]
    lane = np.reshape(np.arange(len(slabs)), (len(plan.y) - 1, -1))[plan.lane_at(y)]
    lines = np.concatenate([slabs[number].x.lines for number in lane])
    places = np.linspace(0, plan.x[-1], 1 + int(np.ceil(plan.x[-1] / (_STOPS * pavement.radius))))
    places = lines[np.abs(lines - places[:, None]).argmin(axis=1)]
    stops = np.concatenate([places - x, along.kinks, route.x[[0, -1]]])
    stops = np.unique(stops.clip(route.x[0], route.x[-1]))
    return replace(route, x=along.filled(stops[np.append(True, np.diff(stops) > plan.hair[0])]))


def scatter(route: Route, deviation: float, radius: float) -> Scatter:
    """The middle of each narrow strip, and the two outermost paths with all that lies beyond them.

    Damage is far steeper than stress, most of all near an edge. So it is the stress that is
    interpolated, by a cubic spline from each kink to the next.
    """
    from scipy.interpolate import CubicSpline
    from scipy.special import ndtr

    solved = route.y
    if len(solved) == 1:
        return Scatter(solved, np.ones(1), np.ones((1, 1)))
    widest = min(_STRIP * radius, _STRIP_OF_DEVIATION * deviation)
    bounds = _divided(solved, np.ceil(np.diff(solved) / widest))
    y = np.concatenate([bounds[:1], (bounds[:-1] + bounds[1:]) / 2, bounds[-1:]])
    shares = np.diff(ndtr(bounds / deviation), prepend=0.0, append=1.0)

    assert route.sampling is not None
    kinks = np.union1d([0, len(solved) - 1], np.flatnonzero(route.sampling[1].is_kink(solved)))
    weights, unit = np.zeros((len(y), len(solved))), np.eye(len(solved))
    for first, last in pairwise(kinks):
        within, own = (y >= solved[first]) & (y <= solved[last]), slice(first, last + 1)
        weights[within] = CubicSpline(solved[own], unit[own])(y[within])
    return Scatter(y, shares, weights)


def _busy_reach(ends: Array, deviation: float) -> float:
    return float(np.hypot(np.abs(ends).min(), _BUSY * deviation))


def _whole_route(pavement: Pavement, vehicle: Vehicle) -> Route:
    """The route from the middle of the first slab to the middle of the last. ``moving.start`` and
    ``stop`` may lengthen that, but not shorten it: traffic crosses the whole of a slab."""
    moving, joints = pavement.moving or Moving(), pavement.plan.joints
    if not joints.size and moving.start is None and moving.stop is None:
        reason = "needs a joint to drive across, or else moving.start and moving.stop"
        raise InputError(reason, "traffic")
    given = Route.driven(pavement, vehicle, Moving(start=moving.start, stop=moving.stop))
    usual = Route.driven(pavement, vehicle, Moving()) if joints.size else given
    return replace(usual, x=np.union1d(usual.x, given.x))


def _divided(bounds: Array, parts: Array) -> Array:
    """The bounds, with each gap between them divided evenly into so many parts."""
    numbers = np.append(0, parts.cumsum())
    return np.interp(np.arange(numbers[-1] + 1), numbers, bounds)
