"""The sharp peak of slab stress at each bar, which no mesh of a useful size resolves.

Under a force F on the free edge of a plate, at a distance y along that edge,

    w_yy = C ln|y|,    w_xy = C (1 + nu) (pi / 4) sign(y),    C = 2 F / (pi D (1 - nu) (3 + nu)),

plus what is smooth; the first is the logarithm in Westergaard's edge stress. A mesh gives the mean
curvature over a few cells well, and ``BarPeaks`` gives the peak above that mean.

The peak is shorter than the slab is thick, and plate theory does not hold over such a length. So
the check of slab stress, and fatigue, take ``AveragedPeaks``: each bar's own peak averaged along
the joint over one thickness. That rule is ours.
"""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices

from .links import Links
from .slab import CURVATURES, Slab
from .substructures import Substructure, along_joints

#: The mean is taken over so many cells each way, but at most over this share of the way to the
#: slab's corner.
_CELLS, _TO_CORNER = 2.0, 0.7
#: The places across a bar, in half widths. Twist moves the principal peak off its centre.
_ACROSS = np.linspace(-0.75, 0.75, 7)


class EdgeBars(NamedTuple):
    """The bars in the edges of one slab."""

    #: Each one's index among the links.
    numbers: Indices
    points: Array
    axis: Indices
    width: Array
    #: The upward force on the slab under a unit shear in each: 1 before its joint, and -1 after it.
    force: Array
    #: (coefficients, bars) shapes of the slab under those forces.
    shapes: Array

    @classmethod
    def of(cls, links: Links, numbers: Indices, force: Array, shapes: Array) -> "EdgeBars":
        places = links.points[numbers], links.axis[numbers], links.width[numbers]
        return cls(numbers, *places, force, shapes)

    def to_corner(self, slab: Slab) -> Array:
        """The distance along the edge from each bar to the slab's nearer corner."""
        low, high = np.array([slab.x.lines[[0, -1]], slab.y.lines[[0, -1]]]).T
        apart = np.minimum(self.points - low, high - self.points)
        return np.asarray(apart[np.arange(len(apart)), 1 - self.axis])


class BarPeaks(NamedTuple):
    """The curvatures at several places across the width of each bar."""

    #: Each bar's index among the links, and that of the crossing nearest to it.
    numbers: Indices
    crossings: Indices
    #: (places, bars) crossings before and after each place, and the weight of the later one.
    before: Indices
    after: Indices
    weight: Array
    #: (3, places, bars) w_xx, w_yy and w_xy that the mesh lacks under a unit shear.
    lacking: Array

    def across(self, curvatures: list[Array], shears: Array) -> list[Array]:
        """(places, bars, positions) w_xx, w_yy and w_xy, from those at the mesh's crossings."""
        weight = self.weight[..., None]
        return [
            field[self.before] * (1 - weight)
            + field[self.after] * weight
            + lacking[..., None] * shears[self.numbers]
            for field, lacking in zip(curvatures, self.lacking, strict=True)
        ]


class AveragedPeaks(NamedTuple):
    """The curvatures within half a thickness of a bar, if its force is spread over one
    thickness."""

    #: The crossings there, and for each the index of the nearest bar among the links.
    crossings: Indices
    numbers: Indices
    #: The upward force on the slab under a unit shear in that bar.
    force: Array
    #: (3, crossings) changes of w_xx, w_yy and w_xy under a unit shear.
    change: Array

    def curvatures(self, of_mesh: list[Array], shears: Array) -> list[Array]:
        """(crossings, positions) w_xx, w_yy and w_xy."""
        return [
            field[self.crossings] + change[:, None] * shears[self.numbers]
            for field, change in zip(of_mesh, self.change, strict=True)
        ]


def bar_peaks(slab: Slab, bars: EdgeBars) -> BarPeaks:
    """The peak at each bar. The exact curvatures across a bar are the mesh's mean along the edge,
    which is a difference of slopes, plus what the logarithm has above its own mean."""
    points, sides, nu = bars.points, (slab.x, slab.y), slab.poisson
    i, j = (np.abs(side.lines - points[:, n, None]).argmin(axis=1) for n, side in enumerate(sides))
    C = 2 * bars.force / (np.pi * slab.rigidity * (1 - nu) * (3 + nu))
    size, strides = (len(_ACROSS), len(points)), (len(slab.y.lines), 1)
    before, after = np.empty((2, *size), np.intp)
    weight, exact = np.empty(size), np.empty((3, *size))
    for along, (nearest, edge) in enumerate(((i, j), (j, i))):
        if not len(on := np.flatnonzero(bars.axis != along)):
            continue
        lines, at, half_width = sides[along].lines, points[on, along], bars.width[on] / 2
        offsets = _ACROSS[:, None] * half_width
        cell = np.searchsorted(lines[1:-1], at + offsets)
        before[:, on] = cell * strides[along] + edge[on] * strides[1 - along]
        after[:, on] = before[:, on] + strides[along]
        weight[:, on] = (at + offsets - lines[cell]) / np.diff(lines)[cell]

        reach = _CELLS * np.gradient(lines)[nearest[on]]
        reach = np.minimum(reach, _TO_CORNER * bars.to_corner(slab)[on])
        step, slope = np.eye(2)[along] * reach[:, None], (1 - along, along)
        low, high = (_own(slab, bars.shapes, on, points[on] + s * step, slope) for s in (-1, 1))
        above_mean = _mean_log(offsets, half_width) - _mean_of_mean_log(reach, half_width)
        exact[along][:, on] = (high - low) / (2 * reach) + C[on] * above_mean
        exact[1 - along][:, on] = -nu * exact[along][:, on]  # no moment across a free edge
        inward = np.where(edge[on] == 0, 1.0, -1.0)
        twist = inward * C[on] * (1 + nu) * np.pi / 4 * _ACROSS[:, None]
        exact[2][:, on] = _own(slab, bars.shapes, on, points[on], (1, 1)) + twist

    bar, crossings = np.indices(size)[1].ravel(), slab.crossings
    for field, order in zip(exact, CURVATURES, strict=True):
        for side, share in ((before, 1 - weight), (after, weight)):
            field -= share * _own(slab, bars.shapes, bar, crossings[side.ravel()], order).reshape(
                size
            )
    return BarPeaks(bars.numbers, i * strides[0] + j, before, after, weight, exact)


def averaged_peaks(part: Substructure, bars: EdgeBars, thickness: float) -> AveragedPeaks:
    """Each bar's peak, averaged over one ``thickness``. To average a bar's own stress along the
    joint is to spread its force along the joint. Near a corner it is spread only as far as there is
    room on both sides."""
    slab = part.slab
    width = np.maximum(np.minimum(thickness, 2 * bars.to_corner(slab)), bars.width)
    spread = part.loaded_at_joints(along_joints(slab, bars.points, bars.axis, width))
    changes = spread * bars.force - bars.shapes

    nearest = np.zeros((len(slab.x.lines), len(slab.y.lines)), np.intp)
    distance = np.full(nearest.shape, thickness / 2)
    for index, (x, y) in enumerate(bars.points):
        own = np.maximum(np.abs(slab.x.lines - x)[:, None], np.abs(slab.y.lines - y))
        nearest[own < distance], distance = index, np.minimum(own, distance)
    crossings = np.flatnonzero(distance < thickness / 2)
    bar, points = nearest.ravel()[crossings], slab.crossings[crossings]
    change = np.array([_own(slab, changes, bar, points, order) for order in CURVATURES])
    return AveragedPeaks(crossings, bars.numbers[bar], bars.force[bar], change)


def _own(slab: Slab, shapes: Array, bars: Indices, points: Array, order: tuple[int, int]) -> Array:
    """A derivative of w at each point, in the shape of the bar that goes with that point."""
    nodes, weights = slab.splines_at(points, order)
    return np.asarray((shapes[nodes, bars[:, None]] * weights).sum(axis=1))


def _mean_log(y: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |s| < b, for |y| < b."""
    return np.asarray(((b + y) * np.log(b + y) + (b - y) * np.log(b - y)) / (2 * b) - 1)


def _mean_of_mean_log(a: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |y| < a and |s| < b."""

    def twice_integrated(t: Array) -> Array:
        return np.asarray(t**2 * (np.log(np.maximum(np.abs(t), 1e-300)) - 1.5) / 2)

    return (twice_integrated(a + b) - twice_integrated(a - b)) / (2 * a * b)
