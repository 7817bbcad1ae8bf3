"""Load transfer, read as in a test: with the load beside the joint, wherever the case puts it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import NamedTuple, ParamSpec, TypeVar

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.errors import ModelError
from fem_dowel.output.listing import Where
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import INCH, LBF

from ..layout.pavement import Pavement
from ..layout.vehicles import Prints, Vehicle
from ..solver import grading
from ..solver.contact import Deflected, JoinedSlabs
from ..solver.stresses import FineSlabs
from .envelopes import Extreme
from .route import Route

_P = ParamSpec("_P")
_T = TypeVar("_T")

#: Our falling-weight deflectometer: its load, its plate's radius, and each sensor from the joint.
FWD_LOAD, FWD_RADIUS, FWD_SENSOR = 9000 * LBF, 5.9 * INCH, 6 * INCH
#: A wheel within this many radii of relative stiffness of a joint stands beside it already.
_BESIDE = 1 / 30


class LoadTest(NamedTuple):
    """Wheels on one side of a joint at some positions, and the points on it that are read."""

    vehicle: Vehicle
    shifts: Array
    prints: Prints
    #: For each reading: its position, and its x and y.
    rows: Indices
    points: Array


def load_tests(pavement: Pavement, routes: Sequence[Route]) -> list[LoadTest]:
    """A parked vehicle brings its first load or axle to the nearest joint. A moving one brings
    each wheel to each side of each joint on its route, on every path."""
    plan, tests = pavement.plan, []
    for route in routes:
        vehicle = route.vehicle
        if not (plan.joints.size and vehicle.forces.any()):
            continue
        stops = [(joint, shift) for joint in plan.joints for shift in _flush(vehicle, joint)]
        reached = [
            (joint, shift)
            for joint, shift in stops
            if route.search is not None
            and route.x[0] - plan.hair[0] <= shift <= route.x[-1] + plan.hair[0]
        ]
        if reached:
            tests.append(_test(pavement, vehicle, reached, route.y, _testing(vehicle)))
        else:
            tests.append(_parked_test(pavement, vehicle, route.y))
    return tests


def _unless_it_tips(read: Callable[_P, _T | None]) -> Callable[_P, _T | None]:
    """A test's load is not the case's own, so a slab that it tips over ends only that reading."""

    @wraps(read)
    def guarded(*args: _P.args, **kwargs: _P.kwargs) -> _T | None:
        try:
            return read(*args, **kwargs)
        except ModelError:
            caution(
                "a load beside the joint would tip a slab, so not all load transfer is reported"
            )
            return None

    return guarded


@_unless_it_tips
def efficiency(joined: JoinedSlabs, tests: Sequence[LoadTest]) -> Extreme | None:
    """The least of the lesser over the greater deflection that the wheels add, in percent."""
    found = []
    for test in tests:
        size = joined.bare.batch
        for first in range(0, len(test.shifts), size):
            own = (test.rows >= first) & (test.rows < first + size)
            rows, points = test.rows[own], test.points[own]
            deflected = joined.under(test.prints.rows(slice(first, first + size)), inside=True)
            across = joined.pavement.plan.hair * [1, 0]
            sides = [_added(joined, deflected, rows - first, points + s * across) for s in (-1, 1)]
            lesser, greater = np.take_along_axis(np.array(sides), np.abs(sides).argsort(0), 0)
            for n in np.flatnonzero(greater):
                load = test.vehicle.origin + test.shifts[rows[n]]
                where = Where("", points[n], load, test.vehicle.case)
                found.append(Extreme(_percent(lesser[n], greater[n]), where))
    return min(found, key=lambda extreme: round(extreme.value, 3), default=None)


def fwd_plate(pavement: Pavement) -> tuple[Prints, Array] | None:
    """The deflectometer's plate as strips, touching the joint that is nearest to the first load
    from before it, at that load's y; and the place on the joint where it touches."""
    plan, vehicle = pavement.plan, pavement.vehicles[0]
    if not plan.joints.size:
        return None
    x, y = vehicle.origin if vehicle.entries else (0.0, plan.y[1] / 2)
    number, lane = plan.nearest_joint(x), plan.lane_at(y)
    lengths, (low, high) = np.diff(plan.x)[number : number + 2], plan.y[lane : lane + 2]
    if min(*lengths, high - low) < 2 * FWD_RADIUS:
        return None
    touching = np.array([plan.joints[number], np.clip(y, low + FWD_RADIUS, high - FWD_RADIUS)])
    angles = np.linspace(np.pi, 0, 13)
    along = np.cos(angles)
    areas = np.diff(along * np.sin(angles) - angles)
    half_width = areas / np.diff(along) / 2
    corners = (
        np.column_stack([along[:-1] - 1, -half_width]),
        np.column_stack([along[1:] - 1, half_width]),
    )
    lows, highs = (touching + FWD_RADIUS * corner[None] for corner in corners)
    pressure = np.full((1, len(areas)), FWD_LOAD / (np.pi * FWD_RADIUS**2))
    return Prints(lows, highs, pressure), touching


@_unless_it_tips
def fwd_efficiency(joined: JoinedSlabs) -> float | None:
    """The sensor after the joint over the one under the plate, in percent."""
    if (plate := fwd_plate(joined.pavement)) is None:
        return None
    prints, touching = plate
    sensors = touching + np.array([[FWD_SENSOR, 0.0], [-FWD_SENSOR, 0.0]])
    deflected = joined.under(prints, inside=True)
    unloaded, loaded = _added(joined, deflected, np.zeros(2, np.intp), sensors)
    return _percent(unloaded, loaded)


def mid_edge_tests(pavement: Pavement) -> list[LoadTest]:
    """Each vehicle beside its nearest joint, with its first load or axle at mid-lane."""
    plan, tests = pavement.plan, []
    for vehicle in pavement.vehicles:
        if plan.joints.size and vehicle.forces.any():
            y = vehicle.origin[1]
            middle = plan.y[plan.lane_at(y) :][:2].mean()
            tests.append(_parked_test(pavement, vehicle, np.array([middle - y])))
    return [test for test in tests if test.rows.size]


@_unless_it_tips
def edge_stress_reduction(joined: JoinedSlabs, test: LoadTest) -> float | None:
    """By how many percent the joint lowers the most that the wheels add to the bottom stress along
    it, from what they would add to a free edge."""
    pavement, links, rest = joined.pavement, joined.links, joined.at_rest
    joint, y = test.points[0]
    x = test.prints.areas.centre[0, 0]
    before = x < joint
    sides = pavement.plan.sides(np.array([[joint, y]]), np.zeros(1, np.intp))
    number = int(sides[0 if before else 1][0])
    fine = FineSlabs(joined, {number: grading.for_edge_stress(pavement, number, test.prints.areas)})
    slab, loaded = fine.slabs[number], joined.under(test.prints)

    shears = np.repeat(loaded.shears - rest.shears, 2, axis=0)
    shears[1, (links.axis == 0) & (links.points[:, 0] == joint)] = 0.0
    lifted = [
        np.repeat(now - then, 2, axis=0)
        for now, then in zip(loaded.lifted, rest.lifted, strict=True)
    ]
    both = test.prints.rows(np.zeros(2, np.intp))
    added = fine.coefficients(number, both, Deflected(shears, lifted, [], []), np.arange(2))
    added -= fine.factored[number].at_rest
    along_edge = [field[:, -1 if before else 0] for field in slab.curvatures(added)]
    unheated = replace(slab.lane.section, top_strain=0.0, middle_strain=0.0)
    with_joint, free = unheated.tension(*along_edge)["bottom"].max(axis=1)
    # A load that covers the slab hardly bends it, and a share of that means nothing.
    bends = free > 0.01 * np.abs(test.vehicle.forces).max() / slab.lane.section.thickness**2
    return float(100 * (1 - with_joint / free)) if bends else None


def _testing(vehicle: Vehicle) -> Mask:
    """The wheels that a test takes: those that move, or all if all are fixed."""
    return np.asarray((vehicle.moves | ~vehicle.moves.any()) & (vehicle.forces != 0))


def _flush(vehicle: Vehicle, joint: float) -> Array:
    wheels, testing = vehicle.wheels, _testing(vehicle)
    return np.unique((joint - np.append(wheels.low[testing, 0], wheels.high[testing, 0])).round(12))


def _parked_test(pavement: Pavement, vehicle: Vehicle, paths: Array) -> LoadTest:
    """The first load, or the first axle's tyres nearest to a joint, on their own side of it."""
    plan, wheels, testing = pavement.plan, vehicle.wheels, _testing(vehicle)
    x = wheels.centre[:, 0]
    apart = np.where(
        testing & (vehicle.entry_of == vehicle.entry_of[testing.argmax()]), plan.to_joint(x), np.inf
    )
    read = apart <= apart.min() + plan.hair[0]
    wheel = read.argmax()
    joint = plan.joints[plan.nearest_joint(x[wheel])]
    before = x[wheel] <= joint + plan.hair[0]
    shift = joint - (wheels.high if before else wheels.low)[wheel, 0]
    clear = shift if before else -shift
    there = -plan.hair[0] <= clear <= _BESIDE * pavement.radius
    return _test(pavement, vehicle, [(joint, 0.0 if there else shift)], paths, read)


def _test(
    pavement: Pavement,
    vehicle: Vehicle,
    stops: list[tuple[float, float]],
    paths: Array,
    read: Mask,
) -> LoadTest:
    """At each (joint, shift), the wheels of ``read`` that are beside the joint are read.

    Wheels on its other side are taken off, or a joint that passes nothing would seem to.
    """
    plan, wheels, hair = pavement.plan, vehicle.wheels, 4 * pavement.plan.hair
    joints, shifts, sides = [], [], []
    for joint, shift in stops:
        clearances = (joint - shift - wheels.high[:, 0], wheels.low[:, 0] + shift - joint)
        for clear in clearances:
            beside = read & (clear > -hair[0]) & (clear <= _BESIDE * pavement.radius + hair[0])
            if beside.any():
                joints += [joint] * len(paths)
                shifts += [(shift, y) for y in paths]
                sides += [(beside, _testing(vehicle) & (clear > -hair[0]))] * len(paths)
    moved = np.reshape(shifts, (-1, 1, 2))
    is_read, acts = np.reshape(sides, (len(moved), 2, len(read))).swapaxes(0, 1)
    low, high = wheels.low + moved, wheels.high + moved
    prints = Prints(low, high, acts * vehicle.forces / wheels.size.prod(axis=1))
    whole = ((low > -hair) & (high < plan.extent + hair))[..., 1]
    rows, wheel = np.nonzero(is_read & whole)
    points = np.column_stack([np.array(joints)[rows], wheels.centre[wheel, 1] + moved[rows, 0, 1]])
    return LoadTest(vehicle, moved[:, 0], prints, rows, points)


def _added(joined: JoinedSlabs, deflected: Deflected, rows: Indices, points: Array) -> Array:
    """What the wheels of each row add to w at each point."""
    numbers, added = joined.pavement.plan.slab_at(points), np.empty(len(points))
    for number in np.unique(numbers):
        own = numbers == number
        change = deflected.coefficients[number][rows[own]] - joined.at_rest.coefficients[number]
        added[own] = joined.bare.slabs[number].at_points(change, points[own])
    return added


def _percent(unloaded: float, loaded: float) -> float:
    """What the contact iteration leaves in a slab that takes no load is not load transfer."""
    ratio = float(100 * unloaded / loaded)
    return ratio if abs(ratio) > 0.05 else 0.0
