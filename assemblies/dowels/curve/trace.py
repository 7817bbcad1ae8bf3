"""Choose the shears at which to solve, so that straight lines between them follow the curve."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem_dowel.physics.foundations import beta

from .model import Loader, Point
from .rig import Bounds, Rig

#: A stretch is halved if its middle lies off the chord by this share of the slip.
_BOW = 0.004
#: No stretch is halved below this share of the greatest shear.
_FINEST = 5e-4
#: Each of the first shears is at most this many times the last.
_GROWTH = 1.4


class Trace(NamedTuple):
    """The solved points at rising shears, and those among them that are marked."""

    points: tuple[Point, ...]
    first_crushing: Point | None
    first_yield: Point | None


def trace(rig: Rig, bounds: Bounds) -> Trace:
    """Follow the curve from first contact until it reaches a shear or a slip."""
    solve, most_shear, most_slip = cache(Loader(rig).at), bounds.most_shear, bounds.most_slip
    points = [solve(min(_well_within_elastic(rig), most_shear / 4))]
    while (last := points[-1]).shear < most_shear and last.slip < most_slip:
        points.append(solve(min(_GROWTH * last.shear, most_shear)))
    while len(points) > 1 and points[-1].slip > 1.05 * most_slip:
        middle = solve((points[-2].shear + points[-1].shear) / 2)
        points[-1:] = [middle] if middle.slip >= most_slip else [middle, points[-1]]
        if points[-1].shear - points[-2].shear < _FINEST * points[-1].shear:
            break

    finest = _FINEST * points[-1].shear

    def between(low: Point, high: Point) -> list[Point]:
        if high.shear - low.shear < finest:
            return []
        middle = solve((low.shear + high.shear) / 2)
        if abs(middle.slip - (low.slip + high.slip) / 2) <= _BOW * middle.slip:
            return [middle]
        return [*between(low, middle), middle, *between(middle, high)]

    contact = Point(0.0, rig.play, ())
    points = [p for low, high in pairwise([contact, *points]) for p in (*between(low, high), high)]

    def reaction(point: Point) -> float:
        reactions = [rig.reaction(side.movement, side.gaps) for side in point.sides]
        return float(np.abs(np.hstack(reactions)).max())

    def moment(point: Point) -> float:
        return max(float(np.abs(side.moment).max()) for side in point.sides)

    crushing = _first(solve, points, reaction, rig.crushing)
    yielding = _first(solve, points, moment, bounds.yield_moment)
    marks = [mark for mark in (crushing, yielding) if mark is not None]
    by_shear = {point.shear: point for point in (*points, *marks)}
    return Trace(tuple(by_shear[shear] for shear in sorted(by_shear)), crushing, yielding)


def _well_within_elastic(rig: Rig) -> float:
    """A shear to start from: about half of that which crushes or hinges an endless bar."""
    length = min(1 / beta(rig.k, rig.EI), *rig.embedments)
    crushes = np.inf if rig.crushing is None else rig.crushing * length**2 / (length + rig.arm) / 4
    hinges = np.inf if rig.plastic_moment is None else rig.plastic_moment / (length + 2 * rig.arm)
    return float(min(crushes, hinges))


def _first(
    solve: Callable[[float], Point],
    points: list[Point],
    demand: Callable[[Point], float],
    limit: float | None,
) -> Point | None:
    """The point at which a demand first reaches its limit, if it does."""
    from scipy.optimize import brentq

    if limit is None:
        return None

    def excess(shear: float) -> float:
        return (demand(solve(shear)) if shear else 0.0) - limit

    for low, high in pairwise([0.0, *(point.shear for point in points)]):
        if excess(high) >= 0:
            return solve(brentq(excess, low, high, rtol=1e-4))
    return None
