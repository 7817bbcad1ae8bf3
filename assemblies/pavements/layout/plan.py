"""Where things are: the slabs, and the wheels, voids and probes on them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Value
from fem_dowel.core.errors import InputError
from fem_dowel.elements import PlateGrid
from fem_dowel.inputs.loads import Axle, Patch
from fem_dowel.inputs.slabs import Probe, Slabs, Void

#: The most tyres, probes or voids in one case.
MAX_ITEMS = 1000


class Rectangles(NamedTuple):
    """The (n, 2) centres and sizes of tyres or voids."""

    centre: Array
    size: Array

    @classmethod
    def of(cls, items: Sequence[Patch | Void]) -> Self:
        rows = np.reshape([(i.x, i.y, i.length, i.width) for i in items], (-1, 4))
        return cls(rows[:, :2], rows[:, 2:])

    @classmethod
    def joined(cls, parts: Sequence["Rectangles"]) -> Self:
        centres, sizes = ([np.empty((0, 2)), *(part[n] for part in parts)] for n in (0, 1))
        return cls(np.concatenate(centres), np.concatenate(sizes))

    def overlaps(self, other: "Rectangles") -> Array:
        """(n, m) areas that each of these shares with each of the others."""
        shared = np.minimum(self.high[:, None], other.high) - np.maximum(
            self.low[:, None], other.low
        )
        return np.asarray(shared.clip(min=0).prod(axis=-1))

    @property
    def low(self) -> Array:
        return self.centre - self.size / 2

    @property
    def high(self) -> Array:
        return self.centre + self.size / 2


class Plan:
    """The edges and joints of the slabs, which are numbered along x and then lane by lane."""

    def __init__(self, slabs: Slabs) -> None:
        self.x, self.y = (np.append(0.0, np.cumsum(s)) for s in (slabs.lengths, slabs.widths))
        self.extent = np.array([self.x[-1], self.y[-1]])
        #: The tolerance on position in x and in y, within which two places count as one.
        self.hair = PlateGrid.HAIR * self.extent

    @property
    def joints(self) -> Array:
        """x of the transverse joints."""
        return self.x[1:-1]

    @property
    def outlines(self) -> list[tuple[Array, Array]]:
        """The corners of least and of greatest x and y of each slab."""
        return [
            (np.array([x0, y0]), np.array([x1, y1]))
            for y0, y1 in pairwise(self.y)
            for x0, x1 in pairwise(self.x)
        ]

    def lane_at(self, y: Value) -> Value:
        """The index of the lane at each y, from 0."""
        return np.searchsorted(self.y[1:-1], y)

    def slab_at(self, points: Array) -> Indices:
        """The index of the slab under each of (n, 2) points, from 0."""
        along = np.searchsorted(self.joints, points[:, 0])
        return np.asarray(along + self.lane_at(points[:, 1]) * (len(self.x) - 1))

    def sides(self, points: Array, axis: Indices) -> tuple[Indices, Indices]:
        """The slabs before and after points on joints, each crossed along its ``axis``."""
        across = (self.hair * np.eye(2))[axis]
        return self.slab_at(points - across), self.slab_at(points + across)

    def nearest_joint(self, x: float) -> int:
        """The index of the transverse joint nearest to x; the first, if two are as near."""
        distance = np.abs(self.joints - x)
        return int(np.argmax(distance <= distance.min() + self.hair[0]))

    def to_joint(self, x: Array) -> Array:
        """The distance from each x to its nearest transverse joint."""
        return np.asarray(np.abs(x[:, None] - self.joints).min(axis=1))

    def wheels(self, loads: Sequence[Patch], axles: Sequence[Axle]) -> list[list[Patch]]:
        """The patch of each load and the tyres of each axle, once all stand on the slabs."""
        _limit("loads", len(loads))
        _limit("axles", 12 * len(axles))
        patches: list[list[Patch]] = []
        groups: tuple[Sequence[Patch | Axle], ...] = (loads, axles)
        for group in groups:
            for number, load in enumerate(group, start=1):
                own = load.patches() if isinstance(load, Axle) else [load]
                tyres, entry = Rectangles.of(own), f"(entry {number})"
                load.refuse("width", f"must be positive on a slab {entry}", own[0].width == 0)
                off = (tyres.low < -self.hair) | (tyres.high > self.extent + self.hair)
                for name, outside in zip("xy", off.any(axis=0), strict=True):
                    reason = f"puts part of the load off the slabs; {name} is its centre {entry}"
                    load.refuse(name, reason, outside)
                patches.append(own)
        return patches

    def voids(self, voids: Sequence[Void]) -> Rectangles:
        """The voids, which may reach past the slabs but not miss them."""
        _limit("voids", len(voids))
        found = Rectangles.of(voids)
        for row, axis in np.argwhere((found.high <= 0) | (found.low >= self.extent)):
            voids[row].refuse("xy"[axis], f"puts the void off the slabs (entry {row + 1})")
        for row, (low, high) in enumerate(zip(found.low, found.high, strict=True)):
            spans = zip((self.x, self.y), low - self.hair, high + self.hair, strict=True)
            whole = all(np.count_nonzero((e >= a) & (e <= b)) > 1 for e, a, b in spans)
            voids[row].refuse("length", f"leaves a whole slab unsupported (entry {row + 1})", whole)
        return found

    def probes(self, probes: Sequence[Probe]) -> Array:
        """(n, 2) points, each just inside its own slab."""
        _limit("probes", len(probes))
        return np.reshape([self._probe(p, n) for n, p in enumerate(probes, start=1)], (-1, 2))

    def _probe(self, probe: Probe, number: int) -> Array:
        point, rows = np.array([probe.x, probe.y]), []
        for name, edges, at, hair in zip("xy", (self.x, self.y), point, self.hair, strict=True):
            rows.append(np.flatnonzero((at >= edges[:-1] - hair) & (at <= edges[1:] + hair)))
            probe.refuse(name, f"is off the slabs (entry {number})", not rows[-1].size)
        slabs = {int(1 + i + j * (len(self.x) - 1)): (i, j) for j in rows[1] for i in rows[0]}
        slab = next(iter(slabs)) if probe.slab is None and len(slabs) == 1 else probe.slab
        where = "on a joint" if len(slabs) > 1 else "on that slab"
        reason = f"must be {' or '.join(map(str, slabs))}: the point is {where} (entry {number})"
        probe.refuse("slab", reason, slab not in slabs)
        i, j = slabs[slab]
        low, high = np.array([self.x[i : i + 2], self.y[j : j + 2]]).T
        return np.asarray(point.clip(low + self.hair, high - self.hair))


def _limit(table: str, count: int) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"a model may have at most {MAX_ITEMS:,} tyres, probes or voids", table)
