"""The sharp peak of slab stress at each bar, which no mesh of a useful size resolves.

Under a force on the free edge of a plate, the curvature along that edge is
2 ln|y| / (pi D (1 - nu) (3 + nu)) per force, plus what is smooth (as in Westergaard's edge stress).
A mesh gives the mean over a few cells well, and this gives the peak above that mean.
"""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices

from .model import Edges, Factor, Links, Slab

#: Cells each way over which the mean is taken, and the most of the way to the slab's corner.
_CELLS, _TO_CORNER = 2.0, 0.7


class BarPeaks(NamedTuple):
    """For each bar in a slab's edges: its number among the links, the crossing of lines that is
    nearest to it, and what the mesh lacks there of (w_xx, w_yy) under a unit shear."""

    numbers: Indices
    i: Indices
    j: Indices
    lacking: Array

    def sharpen(self, curvatures: list[Array], shears: Array) -> list[Array]:
        """Add the peaks, in place, to the curvatures at some positions."""
        for field, lacking in zip(curvatures, self.lacking.T, strict=False):
            field[:, self.i, self.j] += shears[:, self.numbers] * lacking
        return curvatures


def bar_peaks(slab: Slab, factor: Factor, edges: Edges, links: Links, bars: int) -> BarPeaks:
    """The first ``bars`` links are bars; the rest are interlock, which has no peaks."""
    own = edges.numbers < bars
    numbers, forces = edges.numbers[own], -edges.weights[own]
    shapes = factor.solve(forces.reshape(-1, *slab.shape))
    points, sides = links.points[numbers], (slab.x, slab.y)
    i, j = (np.abs(side.lines - points[:, n, None]).argmin(axis=1) for n, side in enumerate(sides))
    section, lacking = slab.lane.section, np.empty((len(numbers), 2))
    nu = section.poisson
    per_log = 2 * forces.sum(axis=1) / (np.pi * section.rigidity * (1 - nu) * (3 + nu))

    for along, nearest in enumerate((i, j)):
        on = links.axis[numbers] != along
        lines, at, half_width = sides[along].lines, points[on, along], links.width[numbers[on]] / 2
        cell = np.gradient(lines)[nearest[on]]
        reach = np.minimum(_CELLS * cell, _TO_CORNER * np.minimum(at - lines[0], lines[-1] - at))
        step, slope, curvature = (
            np.eye(2)[along] * reach[:, None],
            (1 - along, along),
            (2 - 2 * along, 2 * along),
        )
        after, before = (
            slab.at_points(shapes[on], points[on] + side * step, slope) for side in (1, -1)
        )
        mean = (after - before) / (2 * reach)
        peak = mean + per_log[on] * (np.log(half_width) - 1 - _mean_log(reach, half_width))
        crossing = np.column_stack([slab.x.lines[i[on]], slab.y.lines[j[on]]])
        lacking[on, along] = peak - slab.at_points(shapes[on], crossing, curvature)
        lacking[on, 1 - along] = -nu * lacking[on, along]  # a free edge has no moment across it
    return BarPeaks(numbers, i, j, lacking)


def _mean_log(a: Array, b: Array) -> Array:
    """The mean of ln|y - s| over |y| < a and |s| < b."""

    def twice_integrated(t: Array) -> Array:
        return np.asarray(t**2 * (np.log(np.maximum(np.abs(t), 1e-300)) - 1.5) / 2)

    return (twice_integrated(a + b) - twice_integrated(a - b)) / (2 * a * b)
