"""The sharp peak of slab stress at each bar, which no mesh of a useful size resolves.

Under a force F on the free edge of a plate, at a distance y along that edge,

    w_yy = C ln|y|,    w_xy = C (1 + nu) (pi / 4) sign(y),    C = 2 F / (pi D (1 - nu) (3 + nu)),

plus what is smooth; the first is the logarithm in Westergaard's edge stress. A mesh gives the mean
curvature over a few cells well, and this gives the peak above that mean, across the bar's width.
"""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices

from .slab import Edges, Factor, Links, Slab

#: Cells each way over which the mean is taken, and the most of the way to the slab's corner.
_CELLS, _TO_CORNER = 2.0, 0.7
#: The places across a bar, in half widths. Twist moves the principal peak off its centre.
_ACROSS = np.linspace(-0.75, 0.75, 7)


class BarPeaks(NamedTuple):
    """For each bar in a slab's edges: its number among the links, and the crossing of lines that
    is nearest to it. The other arrays are (places, bars)."""

    numbers: Indices
    i: Indices
    j: Indices
    #: The flat numbers of the crossings before and after each place, and the share of the later.
    before: Indices
    after: Indices
    share: Array
    #: For w_xx, w_yy and w_xy: what the mesh lacks there under a unit shear.
    lacking: Array

    def across(self, curvatures: list[Array], shears: Array) -> list[Array]:
        """(positions, places, bars) w_xx, w_yy and w_xy, from those of the mesh."""
        return [
            self.read(field) + shears[:, None, self.numbers] * lacking
            for field, lacking in zip(curvatures, self.lacking, strict=True)
        ]

    def read(self, field: Array) -> Array:
        flat = field.reshape(len(field), field.shape[1] * field.shape[2])
        return np.asarray(
            flat[:, self.before] * (1 - self.share) + flat[:, self.after] * self.share
        )


def bar_peaks(slab: Slab, factor: Factor, edges: Edges, links: Links, bars: int) -> BarPeaks:
    """The first ``bars`` links are bars; the rest are interlock, which has no peaks."""
    own = edges.numbers < bars
    numbers, forces = edges.numbers[own], -edges.weights[own]
    shapes = factor.solve(forces.reshape(-1, *slab.shape))
    points, sides = links.points[numbers], (slab.x, slab.y)
    i, j = (np.abs(side.lines - points[:, n, None]).argmin(axis=1) for n, side in enumerate(sides))
    nu, rigidity = slab.lane.section.poisson, slab.lane.section.rigidity
    C = 2 * forces.sum(axis=1) / (np.pi * rigidity * (1 - nu) * (3 + nu))

    size, strides = (len(_ACROSS), len(numbers)), (len(slab.y.lines), 1)
    before, after = np.empty((2, *size), np.intp)
    share, exact = np.empty(size), np.empty((3, *size))
    for along, (nearest, edge) in enumerate(((i, j), (j, i))):
        if not (on := links.axis[numbers] != along).any():
            continue
        lines, at, half_width = sides[along].lines, points[on, along], links.width[numbers[on]] / 2
        offsets = _ACROSS[:, None] * half_width
        cell = np.searchsorted(lines[1:-1], at + offsets)
        before[:, on] = cell * strides[along] + edge[on] * strides[1 - along]
        after[:, on] = before[:, on] + strides[along]
        share[:, on] = (at + offsets - lines[cell]) / np.diff(lines)[cell]

        to_corner = np.minimum(at - lines[0], lines[-1] - at)
        reach = np.minimum(_CELLS * np.gradient(lines)[nearest[on]], _TO_CORNER * to_corner)
        step, slope = np.eye(2)[along] * reach[:, None], (1 - along, along)
        low, high = (
            slab.at_points(shapes[on], points[on] + side * step, slope) for side in (-1, 1)
        )
        above_mean = _mean_log(offsets, half_width) - _mean_of_mean_log(reach, half_width)
        exact[along][:, on] = (high - low) / (2 * reach) + C[on] * above_mean
        exact[1 - along][:, on] = -nu * exact[along][:, on]  # no moment across a free edge
        inward = np.where(edge[on] == 0, 1.0, -1.0)
        twist = inward * C[on] * (1 + nu) * np.pi / 4 * _ACROSS[:, None]
        exact[2][:, on] = slab.at_points(shapes[on], points[on], (1, 1)) + twist

    peaks = BarPeaks(numbers, i, j, before, after, share, exact)
    by_mesh = [np.einsum("bpb->pb", peaks.read(field)) for field in slab.curvatures(shapes)]
    return peaks._replace(lacking=exact - by_mesh)


def _mean_log(y: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |s| < b, for |y| < b."""
    return np.asarray(((b + y) * np.log(b + y) + (b - y) * np.log(b - y)) / (2 * b) - 1)


def _mean_of_mean_log(a: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |y| < a and |s| < b."""

    def twice_integrated(t: Array) -> Array:
        return np.asarray(t**2 * (np.log(np.maximum(np.abs(t), 1e-300)) - 1.5) / 2)

    return (twice_integrated(a + b) - twice_integrated(a - b)) / (2 * a * b)
