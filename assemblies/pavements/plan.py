"""Where things are: the slabs, the wheels on them, and the bars between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.elements import PlateGrid
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.loads import Axle, Patch
from fem_dowel.inputs.slabs import Probe, Slabs, Void
from fem_dowel.inputs.table import Table

from ..dowels.result import DowelResult

#: Of tyres, probes or voids; and of the dowels or the tie bars of a model.
MAX_ITEMS, MAX_BARS = 1000, 2000


class Rectangles(NamedTuple):
    """The (n, 2) centres and sizes of tyres or voids."""

    centre: Array
    size: Array

    @classmethod
    def of(cls, items: Sequence[Patch | Void]) -> Self:
        rows = np.reshape([(i.x, i.y, i.length, i.width) for i in items], (-1, 4))
        return cls(rows[:, :2], rows[:, 2:])

    @property
    def low(self) -> Array:
        return self.centre - self.size / 2

    @property
    def high(self) -> Array:
        return self.centre + self.size / 2


@dataclass(frozen=True, eq=False)
class Bars:
    """Like bars in the joints that run ``along`` an axis, joint by joint and in rising order."""

    along: Literal["x", "y"]
    opening: float
    #: Where each one's joint lies, and where on it the bar is.
    joint: Array
    at: Array
    #: Zero for a bar that is missing.
    stiffness: Array
    looseness: Array
    #: One bar on its own, under a unit shear.
    unit: DowelResult

    @property
    def width(self) -> float:
        return float(self.unit.dowel.section.width)

    @property
    def points(self) -> Array:
        """(n, 2) places in plan."""
        return np.column_stack([self.joint, self.at][:: 1 if self.along == "y" else -1])


class Plan:
    """The edges and joints of the slabs, in x and in y."""

    def __init__(self, slabs: Slabs) -> None:
        self.x, self.y = (np.append(0.0, np.cumsum(s)) for s in (slabs.lengths, slabs.widths))
        self.extent = np.array([self.x[-1], self.y[-1]])
        self.hair = PlateGrid.HAIR * self.extent

    @property
    def joints(self) -> Array:
        """x of the transverse joints."""
        return self.x[1:-1]

    def nearest_joint(self, x: float) -> int:
        """The first of the transverse joints that are nearest to x."""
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

    def dowels(self, joint: Joint, unit: DowelResult, stiffness: float) -> Bars:
        """The same row of dowels in every transverse joint."""
        width = unit.dowel.section.width
        if joint.positions is None:
            joint.need("spacing", "the dowels' places; or give joint.positions")
            name, given = "spacing", spaced(joint, self.y)
        else:
            name, given = "positions", np.ravel(joint.positions)
        order = np.argsort(given)
        row, joints = given[order], len(self.joints)
        check_row(joint, name, row, width, self.y, joints)

        count = len(row) * joints
        looseness = np.ravel(0.0 if joint.looseness is None else joint.looseness)
        sizes = " or ".join(map(str, sorted({1, len(row), count})))
        reason = f"has {looseness.size} values; give {sizes}"
        joint.refuse("looseness", reason, looseness.size not in (1, len(row), count))
        missing = np.ravel([] if joint.missing is None else joint.missing)
        numbers = np.arange(1, count + 1)
        reason = f"must hold whole numbers from 1 to {count}"
        joint.refuse("missing", reason, not np.isin(missing, numbers).all())
        return Bars(
            "y",
            joint.width,
            self.joints.repeat(len(row)),
            np.tile(row, joints),
            np.where(np.isin(numbers, missing), 0.0, stiffness),
            np.resize(looseness, (joints, len(row)))[:, order].ravel(),
            unit,
        )


def spaced(table: Table, edges: Array) -> Array:
    """Bars at the table's ``spacing``: as many as whole spacings fit, centred on each slab."""
    spacing, sizes = table.need("spacing", "the bars' places"), np.diff(edges)
    counts = np.floor(sizes / spacing + PlateGrid.HAIR)
    table.refuse("spacing", "is more than a slab's size, which leaves it no bar", counts.min() < 1)
    table.refuse("spacing", f"gives over {MAX_BARS:,} bars", counts.sum() > MAX_BARS)
    middles = edges[:-1] + sizes / 2
    rows = [
        m + spacing * (np.arange(n) - (n - 1) / 2) for m, n in zip(middles, counts, strict=True)
    ]
    return np.concatenate(rows)


def check_row(table: Table, name: str, row: Array, width: float, edges: Array, joints: int) -> None:
    """Refuse bars that overlap, or that do not lie wholly within one slab."""
    table.refuse(name, f"gives over {MAX_BARS:,} bars", len(row) * joints > MAX_BARS)
    clear = width * (1 - 1e-6)
    table.refuse(name, "puts bars so close that they overlap", (np.diff(row) < clear).any())
    outside = (row < 0) | (row > edges[-1]) | (np.abs(row[:, None] - edges) < clear / 2).any(axis=1)
    table.refuse(name, "puts a bar past the edge of its slab", outside.any())


def _limit(table: str, count: int) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"a model may have at most {MAX_ITEMS:,} tyres, probes or voids", table)
