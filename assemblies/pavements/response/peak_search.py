"""Which positions of a route to solve, so that the peak of each result is found.

A search starts in one of three ways: at ``every_position``, from ``coarse_to_fine``, or
``near_joints``. It then climbs from the best positions to their neighbours on the route's grid, and
at last looks between the lines of that grid.
"""

from collections.abc import Callable
from itertools import pairwise, product

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask, Value

from .route import Route, Sampling

#: Takes (n, 2) shifts and an (n, parts) mask of what is wanted at each. It gives (n, parts,
#: results) values, which are minus infinity where they were not wanted. A part is, say, one slab.
Evaluate = Callable[[Array, Mask], Array]

#: The levels from coarse to fine. Each has the longest gaps in x and in y, as multiples of those
#: that the route allows, and the margin below the best within which a position is refined further.
_LEVELS = (((2.0, 3.2), 0.2), ((1.0, 1.6), 0.1), ((0.5, 0.8), 0.04))
#: The neighbours of a position within this margin of the best are solved too.
_CLIMBING_MARGIN = 0.005
#: Another layout is screened at so many peaks of each result, if they lie within this margin.
_PEAKS_KEPT, _PEAK_MARGIN = 8, 0.3
#: Rounds of the search between the grid's lines.
_ROUNDS = 4
#: A position between them is tried if it may raise a result by this share.
_WORTH_TRYING = 1e-3
#: A factor on the curvature of a parabola through three positions, since a peak may be sharper.
_SHARPER = 2.0


class PeakSearch:
    """The search of one route. A margin is a share of the range of a result's values."""

    def __init__(self, route: Route, evaluate: Evaluate, parts: int) -> None:
        self._route, self._evaluate = route, evaluate
        self._x, self._y = route.grid
        #: (paths, stops, parts), and the values with one more axis for the results.
        self._solved = np.zeros((len(self._y), len(self._x), parts), dtype=bool)
        self._values = np.empty((*self._solved.shape, 0))

    def every_position(self) -> None:
        self._solve(np.ones((1, 1, 1), dtype=bool))
        self._look_between()

    def coarse_to_fine(self) -> None:
        """Search the whole grid, from a coarse lattice of it."""
        if self._route.sampling is None:
            self.every_position()
        else:
            self._refine(
                self._route.sampling, np.ones((1, 1), dtype=bool), np.zeros((1, 1), dtype=bool)
            )

    def near_joints(self, peaks: Array, thorough: bool) -> None:
        """Screen the route. Search only where a tyre meets a joint, and from the (n, 2) shifts at
        which another layout had its ``peaks``. If ``thorough``, solve all those places at once."""
        if self._route.sampling is None:
            self.every_position()
            return
        along, across = self._route.sampling
        at_joints = across.is_kink(self._y)[:, None] | along.is_kink(self._x)
        first = at_joints & thorough
        path, stop = np.abs(peaks[:, 1:] - self._y), np.abs(peaks[:, :1] - self._x)
        first[path.argmin(axis=1), stop.argmin(axis=1)] = True
        self._refine(self._route.sampling, at_joints, first)

    def _refine(self, sampling: tuple[Sampling, Sampling], within: Mask, first: Mask) -> None:
        """Solve a coarse lattice, and the positions that must come ``first``. Then halve the gaps
        again and again, but only in the cells that have a corner within a margin of the best. The
        margin shrinks with the cells. Only the positions ``within`` count as the lattices'."""
        lattices = [
            (_lattice(self._y, sampling[1], gaps[1]), _lattice(self._x, sampling[0], gaps[0]))
            for gaps, _ in _LEVELS
        ]
        lattices.append((np.arange(len(self._y)), np.arange(len(self._x))))
        wanted = np.zeros_like(self._solved)
        wanted[np.ix_(*lattices[0])] = True
        self._solve(wanted & within[..., None] | first[..., None])
        for (coarse, fine), (_, margin) in zip(pairwise(lattices), _LEVELS, strict=True):
            promising, wanted = self._near_best(margin), np.zeros_like(self._solved)
            for corner in product(*map(_either_side, coarse, fine)):
                wanted[np.ix_(*fine)] |= promising[np.ix_(*corner)]
            self._solve(wanted & within[..., None])
        while self._solve(_highest_neighbour(self._near_best(_CLIMBING_MARGIN))):
            pass
        self._look_between()

    def peaks(self) -> Array:
        """The (n, 2) shifts of the highest local peaks of each result, on the grid."""
        if not self._values.size:
            return np.zeros((1, 2))
        values = self._values.max(axis=2)
        is_peak = (values >= _highest_neighbour(values)) & (
            values >= self._below_best(_PEAK_MARGIN)
        )
        ranked = np.where(is_peak, values, -np.inf).reshape(-1, values.shape[2])
        highest = np.argsort(-ranked, axis=0, kind="stable")[:_PEAKS_KEPT]
        path, stop = np.divmod(
            np.unique(highest[is_peak.any(axis=2).ravel()[highest]]), len(self._x)
        )
        return np.column_stack([self._x[stop], self._y[path]])

    def _solve(self, wanted: Mask) -> bool:
        """Solve what is wanted and is not yet solved; false if there is none of that."""
        new = wanted & ~self._solved
        path, stop = np.nonzero(new.any(axis=2))
        if not len(path):
            return False
        found = self._evaluate(np.column_stack([self._x[stop], self._y[path]]), new[path, stop])
        if not self._solved.any():
            self._values = np.full((*new.shape, found.shape[2]), -np.inf)
        self._values[path, stop] = np.maximum(self._values[path, stop], found)
        self._solved |= new
        return True

    def _below_best(self, margin: float) -> Array:
        """The value of each result that lies a margin below its best."""
        known = self._values[self._solved]
        return np.asarray(known.max(axis=0) - margin * np.ptp(known, axis=0))

    def _near_best(self, margin: float) -> Mask:
        """(paths, stops, parts) where some result is within a margin of its best."""
        return np.asarray((self._values > self._below_best(margin)).any(axis=3))

    def _look_between(self) -> None:
        """Solve wherever a parabola through three positions in a line rises above all that is
        known."""
        if self._route.sampling is None or not self._values.size:
            return
        path, stop = np.nonzero(self._solved.any(axis=2))
        shifts = np.column_stack([self._x[stop], self._y[path]])
        values = self._values[path, stop].max(axis=1)
        parts = self._near_best(_PEAK_MARGIN).any(axis=(0, 1))
        for _ in range(_ROUNDS if parts.any() else 0):
            if not len(new := self._likely_peaks(self._route.sampling, shifts, values)):
                break
            found = self._evaluate(new, np.tile(parts, (len(new), 1))).max(axis=1)
            shifts, values = np.vstack([shifts, new]), np.vstack([values, found])

    def _likely_peaks(self, sampling: tuple[Sampling, ...], shifts: Array, values: Array) -> Array:
        """New (m, 2) shifts to try, given the (n, results) values at (n, 2) shifts."""
        along, across = (_tops_of_parabolas(shifts, values, *axis) for axis in enumerate(sampling))
        # A new path takes its neighbouring stops too, so that the next round can search along it.
        nearest = np.abs(across[:, :1] - self._x).argmin(axis=1)
        beside = [self._x[(nearest + side).clip(0, len(self._x) - 1)] for side in (-1, 1)]
        found = np.vstack([along, across, *(np.column_stack([x, across[:, 1]]) for x in beside)])
        solved = set(map(tuple, shifts.tolist()))
        return np.reshape(sorted(set(map(tuple, found.tolist())) - solved), (-1, 2))


def _lattice(shifts: Array, sampling: Sampling, gap: float) -> Indices:
    """The indices of the ends and the kinks among some shifts, and of the middle of each stretch
    that is longer than ``gap`` times the longest step, until none is."""
    chosen = np.union1d([0, len(shifts) - 1], np.flatnonzero(sampling.is_kink(shifts)))
    while True:
        too_long = (np.diff(shifts[chosen]) > gap * sampling.longest) & (np.diff(chosen) > 1)
        if not too_long.any():
            return chosen
        chosen = np.union1d(chosen, ((chosen[:-1] + chosen[1:]) // 2)[too_long])


def _either_side(coarse: Indices, fine: Indices) -> tuple[Indices, Indices]:
    """For each index of a fine lattice, the nearest of a coarse one: at or before it, and after."""
    return coarse[np.searchsorted(coarse, fine, "right") - 1], coarse[np.searchsorted(coarse, fine)]


def _highest_neighbour(values: Value) -> Value:
    """The highest of each entry and its eight neighbours in the first two axes."""
    for axis in (0, 1):
        count = values.shape[axis]
        sides = [values.take(np.arange(count) + side, axis, mode="clip") for side in (-1, 0, 1)]
        values = np.max(sides, axis=0)
    return values


def _tops_of_parabolas(shifts: Array, values: Array, axis: int, sampling: Sampling) -> Array:
    """The top of a parabola over each gap along one axis, if it rises above all that is known.

    The parabola passes through both ends of the gap, with the greater of the curvatures at them.
    """
    order = np.lexsort((shifts[:, axis], shifts[:, 1 - axis]))
    shifts, values = shifts[order], values[order]
    gap = np.diff(shifts[:, axis])
    in_line = (np.diff(shifts[:, 1 - axis]) == 0) & (gap <= sampling.longest * 1.001)
    gap = np.where(in_line, gap, 1.0)[:, None]
    slope = np.diff(values, axis=0) / gap

    smooth = in_line[:-1] & in_line[1:] & ~sampling.is_kink(shifts[1:-1, axis])
    at_shifts = np.zeros(values.shape)
    at_shifts[1:-1] = smooth[:, None] * -2 * np.diff(slope, axis=0) / (gap[:-1] + gap[1:])
    curvature = _SHARPER * np.maximum(at_shifts[:-1], at_shifts[1:]).clip(min=1e-300)
    with np.errstate(over="ignore"):
        to_top = (gap / 2 + slope / curvature).clip(0, gap)
    top = values[:-1] + slope * to_top + curvature * to_top * (gap - to_top) / 2

    best = np.abs(values).max(axis=0).clip(min=1e-300)
    gain = (top - values.max(axis=0)) / best
    wanted = np.flatnonzero(in_line & (gain.max(axis=1, initial=0) > _WORTH_TRYING))
    share = to_top[wanted, gain[wanted].argmax(axis=1)] / gap[wanted, 0]
    found = shifts[wanted]
    # In eighths, so that the paths found at neighbouring stops are the same.
    found[:, axis] += (np.round(8 * share) / 8).clip(0.25, 0.75) * gap[wanted, 0]
    return found
