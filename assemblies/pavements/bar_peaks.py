"""The sharp peak of slab stress at each bar, which no mesh of a useful size resolves.

Under a force F on the free edge of a plate, at a distance y along that edge,

    w_yy = C ln|y|,    w_xy = C (1 + nu) (pi / 4) sign(y),    C = 2 F / (pi D (1 - nu) (3 + nu)),

plus what is smooth; the first is the logarithm in Westergaard's edge stress. A mesh gives the mean
curvature over a few cells well, and this gives the peak above that mean, across the bar's width.
"""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices

from .model import Edges, Factor, Links, Slab

#: Cells each way over which the mean is taken, and the most of the way to the slab's corner.
_CELLS, _TO_CORNER = 2.0, 0.7
#: The places across a bar, in half widths. Twist moves the principal peak off its centre.
_ACROSS = np.linspace(-0.75, 0.75, 7)


class BarPeaks(NamedTuple):
    """For each bar in a slab's edges: its number among the links, and the crossing of lines that
    is nearest to it."""

    numbers: Indices
    i: Indices
    j: Indices
    #: (3, places, bars): what the mesh lacks there of w_xx, w_yy and w_xy under a unit shear.
    lacking: Array

    def across(self, curvatures: list[Array], shears: Array) -> list[Array]:
        """(positions, places, bars) w_xx, w_yy and w_xy, from those of the mesh."""
        return [
            field[:, None, self.i, self.j] + shears[:, None, self.numbers] * lacking
            for field, lacking in zip(curvatures, self.lacking, strict=True)
        ]


def bar_peaks(slab: Slab, factor: Factor, edges: Edges, links: Links, bars: int) -> BarPeaks:
    """The first ``bars`` links are bars; the rest are interlock, which has no peaks."""
    own = edges.numbers < bars
    numbers, forces = edges.numbers[own], -edges.weights[own]
    shapes = factor.solve(forces.reshape(-1, *slab.shape))
    points, sides = links.points[numbers], (slab.x, slab.y)
    i, j = (np.abs(side.lines - points[:, n, None]).argmin(axis=1) for n, side in enumerate(sides))
    crossings = np.column_stack([slab.x.lines[i], slab.y.lines[j]])
    nu, rigidity = slab.lane.section.poisson, slab.lane.section.rigidity
    C = 2 * forces.sum(axis=1) / (np.pi * rigidity * (1 - nu) * (3 + nu))

    lacking = np.empty((3, len(_ACROSS), len(numbers)))
    for along, (nearest, edge) in enumerate(((i, j), (j, i))):
        on = links.axis[numbers] != along
        lines, at, half_width = sides[along].lines, points[on, along], links.width[numbers[on]] / 2
        to_corner = np.minimum(at - lines[0], lines[-1] - at)
        reach = np.minimum(_CELLS * np.gradient(lines)[nearest[on]], _TO_CORNER * to_corner)
        step = np.eye(2)[along] * reach[:, None]
        slope, curvature = (1 - along, along), (2 - 2 * along, 2 * along)
        after = slab.at_points(shapes[on], points[on] + step, slope)
        before = slab.at_points(shapes[on], points[on] - step, slope)
        mean = (after - before) / (2 * reach)
        log = _mean_log(_ACROSS[:, None] * half_width, half_width)
        peak = mean + C[on] * (log - _mean_of_mean_log(reach, half_width))

        lacking[along][:, on] = peak - slab.at_points(shapes[on], crossings[on], curvature)
        lacking[1 - along][:, on] = -nu * lacking[along][:, on]  # no moment across a free edge
        inward = np.where(edge[on] == 0, 1.0, -1.0)
        lacking[2][:, on] = inward * C[on] * (1 + nu) * np.pi / 4 * _ACROSS[:, None]
    return BarPeaks(numbers, i, j, lacking)


def _mean_log(y: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |s| < b, for |y| < b."""
    return np.asarray(((b + y) * np.log(b + y) + (b - y) * np.log(b - y)) / (2 * b) - 1)


def _mean_of_mean_log(a: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |y| < a and |s| < b."""

    def twice_integrated(t: Array) -> Array:
        return np.asarray(t**2 * (np.log(np.maximum(np.abs(t), 1e-300)) - 1.5) / 2)

    return (twice_integrated(a + b) - twice_integrated(a - b)) / (2 * a * b)
