"""Cubic B-splines along one direction: twice differentiable, with one unknown to a line.

scipy has them too, but its ``interpolate`` takes longer to load than a joint takes to solve.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Indices, frozen
from fem_dowel.core.errors import ModelError

from ._hermite import POINTS, WEIGHTS


class Splines:
    """The len(lines) + 2 cubics on rising ``lines``. At each end one is 1, and the others 0."""

    def __init__(self, lines: ArrayLike) -> None:
        self.lines = frozen(np.array(lines, dtype=float))
        if self.lines.ndim != 1 or len(self.lines) < 2 or not (np.diff(self.lines) > 0).all():
            raise ModelError("splines need two or more lines, each beyond the one before")
        self.size = len(self.lines) + 2

    @property
    def centres(self) -> Array:
        """Greville's points: with these as coefficients, the splines sum to x itself."""
        knots = self._knots(3)
        return np.asarray((knots[1:-3] + knots[2:-2] + knots[3:-1]) / 3)

    def at(self, x: ArrayLike, order: int = 0) -> Array:
        """(..., size) values of every spline, or of its first or second derivative."""
        places = np.asarray(x, dtype=float)
        return self._spread(*self._local(places, 3, order), self.size)

    def nonzero_at(self, x: Array, order: int = 0) -> tuple[Indices, Array]:
        """(n, 4) indices of the splines that are not zero at each x, and their values there."""
        cells, values = self._local(x, 3, order)
        return cells[:, None] + np.arange(4), values

    def integrals(self, low: ArrayLike, high: ArrayLike) -> Array:
        """(..., size) integrals of every spline, over what lies on the lines of each stretch."""
        ends = np.clip(np.broadcast_arrays(low, high), self.lines[0], self.lines[-1])
        # A cubic's integral is its area times the sum of the quartics after it (de Boor 1978).
        before, after = self._spread(*self._local(ends, 4), self.size + 1)
        knots = self._knots(3)
        areas = (knots[4:] - knots[:-4]) / 4
        return np.asarray(areas * np.cumsum(before - after, axis=-1)[..., :-1])

    def means(self, centre: Array, width: ArrayLike) -> Array:
        """(n, size) means over stretches; a stretch of no width is a point."""
        half = np.broadcast_to(width, centre.shape) / 2
        point, means = half < 1e-9 * np.ptp(self.lines), np.empty((len(centre), self.size))
        if point.any():
            means[point] = self.at(centre[point])
        if not point.all():
            centre, half = centre[~point], half[~point]
            means[~point] = self.integrals(centre - half, centre + half) / (2 * half[:, None])
        return means

    def in_cells(self, shares: Array, order: int = 0) -> Array:
        """(cells, p, 4) values of each cell's own four splines, at p shares of its length."""
        x = self.lines[:-1, None] + np.diff(self.lines)[:, None] * shares
        cells = np.broadcast_to(np.arange(len(x))[:, None], x.shape)
        return self._local(x, 3, order, cells)[1]

    def products(self, left: int, right: int) -> Array:
        """(cells, 4, 4) integrals of derivative ``left`` of each spline times ``right`` of each."""
        one, other = self._at_gauss_points[left], self._at_gauss_points[right]
        return np.asarray(one.swapaxes(1, 2) @ (self._weights[..., None] * other))

    def totals(self, order: int) -> Array:
        """(cells, 4) integrals of a derivative of each spline."""
        return np.asarray((self._weights[..., None] * self._at_gauss_points[order]).sum(axis=1))

    @cached_property
    def _at_gauss_points(self) -> list[Array]:
        return [self.in_cells(POINTS, order) for order in range(3)]

    @cached_property
    def _weights(self) -> Array:
        return np.outer(np.diff(self.lines), WEIGHTS)

    def _knots(self, degree: int) -> Array:
        return np.concatenate([[self.lines[0]] * degree, self.lines, [self.lines[-1]] * degree])

    def _local(
        self, x: Array, degree: int, order: int = 0, cells: Indices | None = None
    ) -> tuple[Indices, Array]:
        """The cell of each x, and the degree + 1 splines there, by Cox and de Boor's recurrence."""
        if cells is None:
            cells = np.searchsorted(self.lines[1:-1], x)
        knots, x = self._knots(degree), x[..., None]
        values = np.ones(x.shape)
        for level in range(1, degree + 1):
            first = cells[..., None] + np.arange(degree - level + 1, degree + 1)
            low, high = knots[first], knots[first + level]
            share = values / (high - low)
            differentiate = level > degree - order
            values = np.zeros((*cells.shape, level + 1))
            values[..., :-1] = share * (-level if differentiate else high - x)
            values[..., 1:] += share * (level if differentiate else x - low)
        return cells, values

    @staticmethod
    def _spread(cells: Indices, values: Array, size: int) -> Array:
        rows = np.zeros((cells.size, size))
        columns = cells.reshape(-1, 1) + np.arange(values.shape[-1])
        rows[np.arange(cells.size)[:, None], columns] = values.reshape(columns.shape)
        return rows.reshape(*cells.shape, size)
