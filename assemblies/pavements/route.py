"""The positions of a vehicle, and what the joints do at each of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.loads import Moving
from fem_dowel.physics.cautions import caution

from .pavement import Pavement
from .plan import Rectangles

#: Positions times tyres; and positions, where each needs its own contact iteration.
MAX_FOOTPRINTS, MAX_LIFT_OFF = 50_000, 2000


class Response(NamedTuple):
    """At each position: the (n, dowels) shears, the largest step, and the efficiency in percent.

    The efficiency is infinite where it is not measured.
    """

    shear: Array
    step: Array
    efficiency: Array

    @property
    def worst(self) -> int:
        """The first position with the largest dowel shear or, without any, the largest step."""
        size = np.abs(self.shear).max(axis=1) if self.shear.any() else self.step
        return int(np.argmax(size >= size.max() * (1 - 1e-6)))


@dataclass(frozen=True, eq=False)
class Route:
    """(n, 2) ``shifts`` of all wheels from where the case puts them.

    Load transfer efficiency is ``measured`` at these (n, wheels): a wheel that stands beside a
    joint, as in a deflection test.
    """

    pavement: Pavement
    shifts: Array
    measured: NDArray[np.bool_]

    @classmethod
    def parked(cls, pavement: Pavement) -> Self:
        """Efficiency is read at the first load, or the first axle's tyres nearest to a joint."""
        measured = np.zeros((1, len(pavement.forces)), dtype=bool)
        if pavement.forces.any() and pavement.plan.joints.size:
            x = pavement.wheels.centre[: len(pavement.groups[0]), 0]
            apart = pavement.plan.to_joint(x)
            measured[0, : len(x)] = apart <= apart.min() + pavement.plan.hair[0]
        return cls(pavement, np.zeros((1, 2)), measured)

    @classmethod
    def driven(cls, pavement: Pavement, moving: Moving, joint: int | None = None) -> Self:
        """Across a joint, by default the nearest, on every path of the wander.

        Each wheel crosses the joint, and each load or axle may wander to the edge, even if others
        then leave the slabs. Held on them, a long vehicle might never load the dowels at all.
        """
        plan, wheels, radius = pavement.plan, pavement.wheels, pavement.slab.radius
        if not (len(pavement.forces) and plan.joints.size):
            raise InputError("needs a load or an axle, and a joint to drive across", "moving")
        caution(
            "[[loads]] move with [[axles]] as one vehicle; none of them stays behind",
            bool(pavement.loads and pavement.axles),
        )
        # Shear peaks as a tyre reaches a joint or has just cleared it.
        flush = plan.joints[:, None, None] - np.stack([wheels.high[:, 0], wheels.low[:, 0]], axis=1)
        crossed = flush[plan.nearest_joint(pavement.origin[0]) if joint is None else joint]
        least, most = -wheels.low[:, 0].max(), plan.extent[0] - wheels.high[:, 0].min()
        ends = np.clip([crossed.min() - radius, crossed.max() + radius], least, most)
        for end, name in enumerate(("start", "stop")):
            if (given := getattr(moving, name)) is not None:
                ends[end] = given - pavement.origin[0]
                off = not least - plan.hair[0] <= ends[end] <= most + plan.hair[0]
                moving.refuse(name, "puts every wheel at least partly off the slabs", off)
        moving.refuse("stop", "must not be before moving.start", ends[1] < ends[0])
        groups = map(Rectangles.of, pavement.groups)
        edges = np.array([(-g.low[:, 1].min(), plan.y[-1] - g.high[:, 1].max()) for g in groups])
        sides = np.clip([-moving.wander, moving.wander], edges.min(), edges.max())

        x = _stops(moving, "step", ends, radius / 6, flush.ravel(), plan.hair[0])
        y = _stops(moving, "wander_step", sides, radius / 20, np.append(edges, 0), plan.hair[1])
        _limit(
            moving, "step", len(x) * len(y) * len(pavement.forces), MAX_FOOTPRINTS, "tyre prints"
        )
        beside = (np.abs(x[:, None, None, None] - flush) <= 2 * plan.hair[0]).any(axis=(1, 3))
        caution(
            "between moving.start and moving.stop a wheel never comes up to a joint, so the dowels "
            "may not meet their worst load",
            not beside.any(axis=0).all(),
        )
        shifts = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        whole = np.abs(pavement.wheels_at(shifts)[1]) > (1 - 1e-6) * np.abs(pavement.forces)
        return cls(pavement, shifts, np.tile(beside, (len(y), 1)) & whole)

    @property
    def tests_transfer(self) -> bool:
        """Whether efficiency is read under a wheel that is near a joint and not astride it."""
        position, wheel = np.nonzero(self.measured)
        pavement, half = self.pavement, self.pavement.wheels.size[wheel, 0] / 2
        x = pavement.wheels.centre[wheel, 0] + self.shifts[position, 0]
        clear = pavement.plan.to_joint(x) - half
        return bool(((clear > -half / 5) & (clear < pavement.slab.radius / 4)).any())

    def only(self, positions: Indices) -> Self:
        return type(self)(self.pavement, self.shifts[positions], self.measured[positions])

    @property
    def swept(self) -> Rectangles:
        """The area that each wheel covers."""
        wheels, low, high = self.pavement.wheels, self.shifts.min(axis=0), self.shifts.max(axis=0)
        return Rectangles(wheels.centre + (low + high) / 2, wheels.size + high - low)

    @cached_property
    def stations(self) -> Array:
        """Rising y at which the joints are read: under each wheel, and evenly across each lane."""
        plan, radius = self.pavement.plan, self.pavement.slab.radius
        lanes = [
            np.linspace(low, high, 2 + min(int(8 * (high - low) / radius), 200))
            for low, high in zip(plan.y[:-1] + plan.hair[1], plan.y[1:] - plan.hair[1], strict=True)
        ]
        under = np.unique(self.shifts[:, 1])[:, None] + self.pavement.wheels.centre[:, 1]
        return np.unique(np.concatenate([*lanes, under[(under > 0) & (under < plan.y[-1])]]))

    def response(self, shear: Array, edges: Array, at_rest: Array) -> Response:
        """From ``SlabModel.edges`` read at the stations, at each position and at rest."""
        count, plan = len(self.shifts), self.pavement.plan
        edges = edges.reshape(count, 2, len(plan.joints), -1)
        added = edges - at_rest.reshape(edges.shape[1:])
        efficiency = np.full(count, np.inf)
        for position, wheel in np.argwhere(self.measured):
            x, y = self.pavement.wheels.centre[wheel] + self.shifts[position]
            sides = added[position, :, plan.nearest_joint(x), np.searchsorted(self.stations, y)]
            unloaded, loaded = sorted(sides, key=abs)
            if loaded:
                efficiency[position] = min(efficiency[position], 100 * unloaded / loaded)
        return Response(shear, np.abs(edges[:, 0] - edges[:, 1]).max(axis=(1, 2)), efficiency)


def _stops(
    moving: Moving, name: str, ends: Array, usual: float, extra: Array, hair: float
) -> Array:
    """Even steps between two ends, and the extra stops that lie between them."""
    count = np.ceil((ends[1] - ends[0]) / (getattr(moving, name) or usual) - 1e-6) + 1
    _limit(moving, name, count, MAX_FOOTPRINTS, "positions")
    between = extra[(extra > ends[0]) & (extra < ends[1])]
    stops = np.sort(np.append(np.linspace(ends[0], ends[1], int(count)), between))
    return np.asarray(stops[np.append(True, np.diff(stops) > hair)])


def _limit(moving: Moving, name: str, count: float, limit: int, what: str) -> None:
    reason = f"gives {count:,.0f} {what}, over the limit of {limit:,}; take longer steps"
    moving.refuse(name, reason, count > limit)
