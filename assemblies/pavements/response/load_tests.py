"""Where the wheels stand when load transfer is read: beside a joint, wherever they were put."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.inputs.loads import Axle
from fem_dowel.physics.units import INCH, LBF

from ..layout import Pavement, Prints, Rectangles, Vehicle
from .route import Route, shifts_to_joints

#: Our falling-weight deflectometer: its load, and the radius of its plate.
FWD_LOAD, FWD_RADIUS = 9000 * LBF, 5.9 * INCH
#: A wheel within this share of l of a joint stands beside it already.
_BESIDE = 1 / 30

#: x of a joint, and the shift along x that brings a wheel beside it.
_Stop = tuple[float, float]


class LoadTest(NamedTuple):
    """A vehicle at some shifts, with only its wheels on one side of a joint, and the readings."""

    vehicle: Vehicle
    shifts: Array
    prints: Prints
    #: For each reading: the index of its position, that of the wheel, and the point on the joint.
    positions: Indices
    wheels: Indices
    points: Array
    #: Whether the vehicle passes these positions anyway.
    on_route: bool = False

    @property
    def areas(self) -> Rectangles:
        """The prints of the wheels that are read."""
        low, high = (corner[self.positions, self.wheels] for corner in self.prints[:2])
        return Rectangles((low + high) / 2, high - low)


def load_tests(pavement: Pavement, routes: Sequence[Route]) -> list[LoadTest]:
    """A vehicle that is driven brings each wheel to each side of each joint on its route, on every
    path. One that is parked brings each wheel in turn to its nearest joint."""
    plan, tests = pavement.plan, []
    for route in routes:
        vehicle, testing = route.vehicle, _testing(route.vehicle)
        if not (plan.joints.size and testing.any()):
            continue
        wheels = Rectangles(*(part[testing] for part in vehicle.wheels))
        first, last = route.x[0] - plan.hair[0], route.x[-1] + plan.hair[0]
        reached = [
            (joint, shift)
            for joint in (plan.joints if route.sampling is not None else ())
            for shift in shifts_to_joints(joint[None], wheels, 0)
            if first <= shift <= last
        ]
        stops = reached or _to_nearest_joints(pavement, wheels)
        tests.append(
            _test(pavement, vehicle, stops, route.y, testing)._replace(on_route=bool(reached))
        )
    return tests


def mid_edge_tests(pavement: Pavement) -> list[LoadTest]:
    """Each vehicle with its first load or axle at mid-lane, and beside the nearest joint."""
    plan, tests = pavement.plan, []
    for vehicle in pavement.vehicles:
        testing = _testing(vehicle)
        if not (plan.joints.size and testing.any()):
            continue
        of_first = testing & (vehicle.entry_of == vehicle.entry_of[testing.argmax()])
        apart = np.where(of_first, plan.to_joint(vehicle.wheels.centre[:, 0]), np.inf)
        read = apart <= apart.min() + plan.hair[0]
        wheel = Rectangles(*(part[[read.argmax()]] for part in vehicle.wheels))
        y = vehicle.origin[1]
        to_middle = np.array([plan.y[plan.lane_at(y) :][:2].mean() - y])
        stop = _to_nearest_joints(pavement, wheel)[:1]
        tests.append(_test(pavement, vehicle, stop, to_middle, read))
    return [test for test in tests if test.positions.size]


def fwd_plate(pavement: Pavement) -> tuple[Prints, Array] | None:
    """The deflectometer's plate as strips, and the place where it touches a joint.

    It stands before the joint that is nearest to the first load, in that load's wheel path. For an
    axle that is the path of the end which is nearer to an edge.
    """
    plan, vehicle = pavement.plan, pavement.vehicles[0]
    if not plan.joints.size:
        return None
    x, y = vehicle.origin if vehicle.entries else (0.0, plan.y[1] / 2)
    if vehicle.entries and isinstance(axle := vehicle.entries[vehicle.first], Axle):
        y += axle.track / 2 * (-1 if y <= plan.y[-1] / 2 + plan.hair[1] else 1)
    number, lane = plan.nearest_joint(x), plan.lane_at(y)
    lengths, (low, high) = np.diff(plan.x)[number : number + 2], plan.y[lane : lane + 2]
    if min(*lengths, high - low) < 2 * FWD_RADIUS:
        return None
    touching = np.array([plan.joints[number], np.clip(y, low + FWD_RADIUS, high - FWD_RADIUS)])
    # Each strip has the area of the slice of a unit circle that it stands for.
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


def _testing(vehicle: Vehicle) -> Mask:
    """The wheels that a test takes: those that move, or all if all are fixed."""
    return np.asarray((vehicle.moves | ~vehicle.moves.any()) & (vehicle.forces != 0))


def _to_nearest_joints(pavement: Pavement, wheels: Rectangles) -> list[_Stop]:
    """The stops that bring each wheel to its nearest joint, on its own side. A wheel that is as
    near to two joints, or centred on one, goes both ways."""
    plan, hair, stops = pavement.plan, pavement.plan.hair[0], list[_Stop]()
    for low, x, high in zip(wheels.low[:, 0], wheels.centre[:, 0], wheels.high[:, 0], strict=True):
        apart = np.abs(plan.joints - x)
        for joint in plan.joints[apart <= apart.min() + hair]:
            for side, clear in ((1, joint - high), (-1, low - joint)):
                if side * (joint - x) >= -hair:
                    there = -hair <= clear <= _BESIDE * pavement.radius
                    stops.append((joint, 0.0 if there else round(side * clear, 12)))
    return list(dict.fromkeys(stops))


def _test(
    pavement: Pavement, vehicle: Vehicle, stops: list[_Stop], paths: Array, read: Mask
) -> LoadTest:
    """The test of a vehicle at these stops. At each, and on each path, those wheels of ``read``
    that are beside the joint are read.

    Wheels on the joint's other side are taken off, or a joint that passes nothing would seem to
    pass some of the load.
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
    on_slabs = ((low > -hair) & (high < plan.extent + hair))[..., 1]
    positions, wheel = np.nonzero(is_read & on_slabs)
    y = wheels.centre[wheel, 1] + moved[positions, 0, 1]
    points = np.column_stack([np.array(joints)[positions], y])
    return LoadTest(vehicle, moved[:, 0], prints, positions, wheel, points)
