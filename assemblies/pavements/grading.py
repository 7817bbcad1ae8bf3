"""The lines of the slabs' mesh: fine where stress peaks, and growing steadily away from there."""

from bisect import bisect
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError

from .pavement import Pavement
from .plan import Rectangles

#: A mesh of this many unknowns takes up to about 3 GB.
MAX_UNKNOWNS = 250_000
#: How much an element may grow per distance from a finer one.
_GROWTH = 0.2


class Zones(NamedTuple):
    """Rectangles, and the (n, 2) element size in each. ``lined`` asks for lines at their edges."""

    areas: Rectangles
    size: Value
    lined: bool = False


def mesh_lines(pavement: Pavement, loaded: Rectangles, stresses: bool = True) -> list[Array]:
    """The lines in x and in y, with each joint twice. Wheels stand within the ``loaded`` areas.

    Forces and deflections alone need far fewer elements than ``stresses`` do.
    """
    plan, mesh = pavement.plan, pavement.mesh
    if mesh is not None and mesh.size is not None:
        zones, largest = [Zones(pavement.hollows, mesh.size, lined=True)], mesh.size
    else:
        factor = (mesh and mesh.refinement) or 1.0
        zones = _for_forces(pavement, loaded) + (
            _for_stresses(pavement, loaded) if stresses else []
        )
        zones = [zone._replace(size=zone.size / factor) for zone in zones]
        largest = pavement.slab.radius / factor

    axes = [_Axis(edges, zones, axis, largest) for axis, edges in enumerate((plan.x, plan.y))]
    unknowns = 4 * axes[0].count * axes[1].count
    if unknowns > MAX_UNKNOWNS:
        raise InputError(
            f"would have {unknowns:,.0f} unknowns, over the limit of {MAX_UNKNOWNS:,}; give a "
            "larger mesh.size, a smaller mesh.refinement, or fewer slabs",
            "mesh",
        )
    return [axis.lines() for axis in axes]


def _for_forces(pavement: Pavement, loaded: Rectangles) -> list[Zones]:
    plan, radius = pavement.plan, pavement.slab.radius
    size = radius / 5
    zones = [
        Zones(pavement.hollows, size, lined=True),
        Zones(loaded._replace(size=loaded.size + 5 * radius), size),
    ]
    if pavement.curvature or pavement.weight:  # these bend a slab near its edges
        corners = np.stack(np.meshgrid(plan.x, plan.y), axis=-1).reshape(-1, 2)
        zones += [Zones(Rectangles(corners, np.full(corners.shape, 8 * radius)), size)]
    return zones


def _for_stresses(pavement: Pavement, loaded: Rectangles) -> list[Zones]:
    radius, probes = pavement.slab.radius, pavement.points
    finest, at_probes = radius / 150, np.full(len(probes), radius / 20)
    zones = [Zones(loaded, np.clip(pavement.wheels.size / 8, finest, radius / 10), lined=True)]
    for bars in filter(None, (pavement.dowels, pavement.tie_bars)):
        at, half = bars.points[bars.stiffness > 0], max(min(bars.width, radius / 15) / 2, finest)
        # Stress at a bar follows its shear, which dies away from the wheels.
        size = half * (1 + (2 * _distance(at, loaded) / radius) ** 2)
        across = [0.0, bars.width] if bars.along == "y" else [bars.width, 0.0]
        spread, near = Rectangles(at, np.tile(across, (len(at), 1))), size < radius / 5
        zones += [Zones(Rectangles(at[near], spread.size[near]), size[near, None], lined=True)]
        at_probes = np.minimum(at_probes, half / 2 + _GROWTH * _distance(probes, spread))
    points = Rectangles(probes, np.zeros(probes.shape))
    return [*zones, Zones(points, at_probes[:, None], lined=True)]


def _distance(points: Array, areas: Rectangles) -> Array:
    """From each point to the nearest area."""
    apart = (np.abs(points[:, None] - areas.centre) - areas.size / 2).clip(min=0)
    return np.asarray(np.linalg.norm(apart, axis=-1).min(axis=1, initial=np.inf))


class _Axis:
    """The lines in one direction. They are counted before any is made."""

    def __init__(self, edges: Array, zones: list[Zones], axis: int, largest: float) -> None:
        rows = [
            (low, high, size, zone.lined)
            for zone in zones
            for low, high, size in zip(
                zone.areas.low[:, axis].clip(0, edges[-1]),
                zone.areas.high[:, axis].clip(0, edges[-1]),
                np.broadcast_to(zone.size, zone.areas.size.shape)[:, axis],
                strict=True,
            )
        ]
        knots = np.unique([*edges, *(end for row in rows for end in row[:2])])
        crowded = (1 - np.cos(np.linspace(0, np.pi, 32, endpoint=False))) / 2
        x = np.append(knots[:-1, None] + np.diff(knots)[:, None] * crowded, knots[-1])
        sizes = np.full(len(x), largest)
        for low, high, size, _ in rows:
            inside = slice(np.searchsorted(x, low), np.searchsorted(x, high, "right"))
            sizes[inside] = np.minimum(sizes[inside], size)
        rise = _GROWTH * x
        sizes = np.minimum(
            np.minimum.accumulate(sizes - rise) + rise,
            np.minimum.accumulate((sizes + rise)[::-1])[::-1] - rise,
        ).clip(min=sizes.min())
        # The number of elements up to each x.
        self._x, self._joints = x, edges[1:-1]
        self._tally = np.append(0.0, np.cumsum(np.diff(x) * 2 / (sizes[1:] + sizes[:-1])))

        kept = list(edges)
        for place in (end for row in rows if row[3] for end in row[:2]):
            after = min(bisect(kept, place), len(kept) - 1)
            neighbours = np.interp([kept[after - 1], place, kept[after]], x, self._tally)
            if np.diff(neighbours).min() > 0.3:  # a sliver would spoil the conditioning
                kept.insert(after, place)
        self._kept = np.array(kept)
        self._at_kept = np.interp(kept, x, self._tally)
        self._cells = np.maximum(np.ceil(np.diff(self._at_kept) - 1e-4), 1)
        self.count = float(self._cells.sum()) + len(edges) - 1

    def lines(self) -> Array:
        numbers = np.append(0, self._cells.cumsum()).astype(int)
        tally = np.interp(np.arange(numbers[-1] + 1), numbers, self._at_kept)
        lines = np.interp(tally, self._tally, self._x)
        lines[numbers] = self._kept
        return np.sort(np.append(lines, self._joints))
