"""Where a result may peak between the positions that have been solved."""

import numpy as np

from fem_dowel.core.arrays import Array

from .route import Route, Search

#: A position is tried if it may raise an envelope by this share.
_WORTH = 1e-3
#: On the curvature of a parabola through three positions, since a peak may be sharper.
_SAFETY = 2.0


def likely_peaks(route: Route, shifts: Array, values: Array) -> Array:
    """New (m, 2) shifts to try, given the (n, results) values at (n, 2) shifts."""
    if route.search is None:
        return np.empty((0, 2))
    along, across = (_in_gaps(shifts, values, *search) for search in enumerate(route.search))
    # A new path takes its neighbouring stops too, so that the next round can search along it.
    stops = np.unique(route.shifts[:, 0])
    nearest = np.abs(across[:, :1] - stops).argmin(axis=1)
    beside = [stops[(nearest + side).clip(0, len(stops) - 1)] for side in (-1, 1)]
    found = np.vstack([along, across, *(np.column_stack([x, across[:, 1]]) for x in beside)])
    solved = set(map(tuple, shifts.tolist()))
    return np.reshape(sorted(set(map(tuple, found.tolist())) - solved), (-1, 2))


def _in_gaps(shifts: Array, values: Array, axis: int, search: Search) -> Array:
    """The top of a parabola over each gap along one axis, if it rises above all that is known."""
    order = np.lexsort((shifts[:, axis], shifts[:, 1 - axis]))
    shifts, values = shifts[order], values[order]
    gap = np.diff(shifts[:, axis])
    in_line = (np.diff(shifts[:, 1 - axis]) == 0) & (gap <= search.longest * 1.001)
    gap = np.where(in_line, gap, 1.0)[:, None]
    slope = np.diff(values, axis=0) / gap

    smooth = in_line[:-1] & in_line[1:] & ~search.is_kink(shifts[1:-1, axis])
    sag = np.zeros(values.shape)
    sag[1:-1] = smooth[:, None] * -2 * np.diff(slope, axis=0) / (gap[:-1] + gap[1:])
    curvature = _SAFETY * np.maximum(sag[:-1], sag[1:]).clip(min=1e-300)
    with np.errstate(over="ignore"):
        to_top = (gap / 2 + slope / curvature).clip(0, gap)
    top = values[:-1] + slope * to_top + curvature * to_top * (gap - to_top) / 2

    best = np.abs(values).max(axis=0).clip(min=1e-300)
    gain = (top - values.max(axis=0)) / best
    wanted = np.flatnonzero(in_line & (gain.max(axis=1, initial=0) > _WORTH))
    share = to_top[wanted, gain[wanted].argmax(axis=1)] / gap[wanted, 0]
    found = shifts[wanted]
    # In eighths, so that the paths found at neighbouring stops are the same.
    found[:, axis] += (np.round(8 * share) / 8).clip(0.25, 0.75) * gap[wanted, 0]
    return found
