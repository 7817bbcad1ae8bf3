"""The lines of each slab's mesh: fine where they must be, and growing steadily away from there.

Zones ask for a size of cell, mostly as a share of l, the radius of relative stiffness. Along each
axis the size h(x) is the least that any zone asks for, plus 0.3 times the distance to that zone.
The lines then stand at equal steps of the integral of dx / h.
"""

from bisect import bisect
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Mask, Value
from fem_dowel.core.errors import InputError

from ..layout import Pavement, Rectangles

#: The most unknowns in one slab.
MAX_UNKNOWNS = 250_000
#: How much a cell may grow per distance from a finer one.
_GROWTH = 0.3

#: The lines of one slab, in x and in y.
Lines = tuple[Array, Array]


class Zones(NamedTuple):
    """Rectangles in which the mesh must be fine."""

    areas: Rectangles
    #: The size of a cell: one value, or (n, 2) along x and y in each.
    size: Value
    #: Whether lines must run along their edges.
    lined: bool = False
    #: Whether only the slab that holds a zone is refined for it, and not the slabs next to that.
    local: bool = False


def for_subgrade(pavement: Pavement) -> list[Lines]:
    """The lines of each slab that resolve the smooth movement that lift-off adds. They are
    never coarser than the default, or a slab could seem to lose its last support."""
    size = pavement.radius / 2 / max(_refinement(pavement), 1.0)
    zones = [Zones(pavement.void_areas, size, lined=True, local=True)]
    return [_lines(outline, zones, size) for outline in pavement.plan.outlines]


def for_forces(pavement: Pavement, loaded: Rectangles) -> list[Lines]:
    """The lines of each slab that resolve the steps at the joints, under wheels anywhere in the
    ``loaded`` areas."""
    zones = _force_zones(pavement, loaded)
    return [_graded(pavement, outline, zones) for outline in pavement.plan.outlines]


def for_stresses(pavement: Pavement, loaded: Rectangles, tyres: Array) -> list[Lines]:
    """The lines of each slab that resolve the peaks of stress, with ``tyres`` of these (n, 2) sizes
    anywhere in the ``loaded`` areas."""
    zones = _force_zones(pavement, loaded) + _stress_zones(pavement, loaded, tyres)
    if pavement.concrete.flexural_strength is not None:  # an even mesh must not pass a weak slab
        largest, factor = pavement.radius, max(_refinement(pavement), 1.0)
        return [_lines(outline, zones, largest, factor) for outline in pavement.plan.outlines]
    return [_graded(pavement, outline, zones) for outline in pavement.plan.outlines]


def for_edge_stress(pavement: Pavement, slab: int, wheels: Rectangles) -> Lines:
    """The lines of one slab that resolve the peak of stress under parked wheels."""
    zones = [Zones(wheels, wheels.size / 8), Zones(wheels, pavement.radius / 8)]
    return _graded(pavement, pavement.plan.outlines[slab], zones)


def _force_zones(pavement: Pavement, loaded: Rectangles) -> list[Zones]:
    plan, radius = pavement.plan, pavement.radius
    zones = [
        Zones(pavement.void_areas, radius / 5, lined=True, local=True),
        Zones(loaded._replace(size=loaded.size + 4 * radius), radius / 3),
        Zones(loaded, radius / 6),
    ]
    # Bars load a slab's very edge, most of all near the wheels.
    for axis, joints in enumerate((plan.joints, plan.y[1:-1])):
        near, joint = np.nonzero(
            np.abs(loaded.centre[:, axis, None] - joints) < loaded.size[:, axis, None] / 2 + radius
        )
        centre, size = loaded.centre[near], loaded.size[near] + radius / 2
        centre[:, axis], size[:, axis] = joints[joint], 0.0
        zones.append(Zones(Rectangles(centre, size), radius / 12))
    if pavement.curled or pavement.weighed:  # these bend a slab near its edges
        corners = np.stack(np.meshgrid(plan.x, plan.y), axis=-1).reshape(-1, 2)
        around = Rectangles(corners, np.full(corners.shape, 8 * radius))
        zones.append(Zones(around, radius / 4, local=True))
    return zones


def _stress_zones(pavement: Pavement, loaded: Rectangles, tyres: Array) -> list[Zones]:
    radius, probes = pavement.radius, pavement.probe_points
    finest, at_probes = radius / 150, np.full(len(probes), radius / 20)
    # A wheel that moves needs a long fine zone, so it has fewer cells under its print.
    cells = np.where(loaded.size > 1.5 * tyres, 4, 8)
    zones = [Zones(loaded, np.clip(tyres / cells, finest, radius / 10), local=True)]
    for bars in (pavement.dowels, pavement.tie_bars):
        if bars is not None:
            present = bars.present
            at = Rectangles(bars.points[present], np.zeros((np.count_nonzero(present), 2)))
            # The peak at a bar is found apart, from a mean over cells that fit before the corner.
            size = radius / 20 * (1 + (_distance(at.centre, loaded) / radius) ** 2)
            size = np.minimum(size, bars.to_corners(pavement.plan).min(axis=0)[present] / 3)
            zones += [Zones(at, size.clip(finest, radius / 6)[:, None], lined=True)]
            on_bar = max(min(bars.width, radius / 15) / 4, finest)
            at_probes = np.minimum(at_probes, on_bar + 0.15 * _distance(probes, at))
    points = Rectangles(probes, np.zeros(probes.shape))
    return [*zones, Zones(points, at_probes[:, None], lined=True, local=True)]


def _distance(points: Array, areas: Rectangles) -> Array:
    """The distance from each point to the nearest area."""
    apart = (np.abs(points[:, None] - areas.centre) - areas.size / 2).clip(min=0)
    return np.asarray(np.linalg.norm(apart, axis=-1).min(axis=1, initial=np.inf))


def _refinement(pavement: Pavement) -> float:
    mesh = pavement.mesh
    return 1.0 if mesh is None or mesh.refinement is None else float(mesh.refinement)


def _graded(pavement: Pavement, outline: tuple[Array, Array], zones: list[Zones]) -> Lines:
    """The lines that the zones ask for, unless the case gives a mesh of its own."""
    if pavement.mesh is not None and pavement.mesh.size is not None:
        size = pavement.mesh.size / 2
        return _lines(outline, [Zones(pavement.void_areas, size, lined=True, local=True)], size)
    return _lines(outline, zones, pavement.radius, _refinement(pavement))


def _lines(
    outline: tuple[Array, Array], zones: list[Zones], largest: float, refinement: float = 1.0
) -> Lines:
    low, high = outline
    ends: list[Array] = [np.empty((0, 2, 2))]
    sizes: list[Array] = [np.empty((0, 2))]
    lined: list[Mask] = [np.empty(0, dtype=bool)]
    for zone in zones:
        if not len(zone.areas.centre):
            continue
        corners = np.stack([zone.areas.low, zone.areas.high], axis=1)
        apart = np.maximum(corners[:, 0] - high, low - corners[:, 1])
        size = zone.size + _GROWTH * np.linalg.norm(apart.clip(min=0), axis=1)[:, None]
        size = np.broadcast_to(size, apart.shape)
        felt = (size <= largest).any(axis=1)
        if zone.local:
            felt &= (apart < -1e-10 * (high - low)).all(axis=1)
        ends.append(corners[felt].clip(low, high))
        sizes.append(size[felt])
        lined.append(np.full(np.count_nonzero(felt), zone.lined))
    all_ends, all_sizes, all_lined = np.vstack(ends), np.vstack(sizes), np.hstack(lined)
    x, y = (
        _Axis((low[n], high[n]), all_ends[..., n], all_sizes[:, n], all_lined, largest, refinement)
        for n in (0, 1)
    )
    if (unknowns := x.count * y.count) > MAX_UNKNOWNS:
        raise too_large(f"have {unknowns:,.0f} unknowns, over the limit of {MAX_UNKNOWNS:,}")
    return x.lines(), y.lines()


def too_large(size: str) -> InputError:
    cure = "give a larger mesh.size, a smaller mesh.refinement, or fewer slabs"
    return InputError(f"would {size}; {cure}", "mesh")


class _Axis:
    """The lines in one direction, from (n, 2) ``ends`` of zones. They are counted before made."""

    def __init__(
        self,
        edges: tuple[float, float],
        ends: Array,
        sizes: Array,
        lined: Mask,
        largest: float,
        refinement: float,
    ) -> None:
        knots = np.unique(np.append(edges, ends))
        # h is sampled more densely towards each end of a zone, where it changes.
        crowded = (1 - np.cos(np.linspace(0, np.pi, 32, endpoint=False))) / 2
        x = np.append(knots[:-1, None] + np.diff(knots)[:, None] * crowded, knots[-1])
        cell = np.full(len(x), largest)
        for (first, last), size in zip(32 * np.searchsorted(knots, ends), sizes, strict=True):
            cell[first : last + 1] = np.minimum(cell[first : last + 1], size)
        rise = _GROWTH * x
        cell = np.minimum(  # the least of (size + growth x distance), from the left and the right
            np.minimum.accumulate(cell - rise) + rise,
            np.minimum.accumulate((cell + rise)[::-1])[::-1] - rise,
        ).clip(min=cell.min())
        # The number of cells up to each x.
        self._x = x
        self._tally = refinement * np.append(
            0.0, np.cumsum(np.diff(x) * 2 / (cell[1:] + cell[:-1]))
        )

        kept = list(edges)
        for place in dict.fromkeys(ends[lined].ravel()):
            after = min(bisect(kept, place), len(kept) - 1)
            neighbours = np.interp([kept[after - 1], place, kept[after]], x, self._tally)
            if np.diff(neighbours).min() > 0.1:  # a sliver would spoil the conditioning
                kept.insert(after, place)
        self._kept = np.array(kept)
        self._at_kept = np.interp(kept, x, self._tally)
        self._cells = np.maximum(np.ceil(np.diff(self._at_kept) - 1e-4), 1)
        self.count = float(self._cells.sum()) + 3

    def lines(self) -> Array:
        numbers = np.append(0, self._cells.cumsum()).astype(int)
        tally = np.interp(np.arange(numbers[-1] + 1), numbers, self._at_kept)
        lines = np.interp(tally, self._tally, self._x)
        lines[numbers] = self._kept
        return np.asarray(lines)
