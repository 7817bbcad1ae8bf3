"""The reference triangles and squares of isoparametric plates, and their shape functions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from fem_dowel.core.arrays import Array, Indices, Mask


@dataclass(frozen=True, eq=False)
class Cell:
    """A Lagrange cell in natural coordinates (r, s), with m nodes.

    The triangle has the corners (0, 0), (1, 0) and (0, 1), and then the middles of its sides. The
    square runs from -1 to 1, and lists its nodes row by row.
    """

    triangular: bool
    order: int

    @cached_property
    def nodes(self) -> Array:
        """The (m, 2) natural coordinates of the nodes."""
        if self.triangular:
            corners = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
            middles = (corners + np.roll(corners, -1, axis=0)) / 2
            return np.vstack([corners, middles][: self.order])
        return self.grid(self.order + 1)

    @cached_property
    def perimeter(self) -> Indices:
        """The nodes on the sides, counter-clockwise from the first corner."""
        if self.triangular:
            return np.arange(3 * self.order).reshape(self.order, 3).T.ravel()
        rows = np.arange(len(self.nodes)).reshape(self.order + 1, -1)
        return np.concatenate([rows[:-1, 0], rows[-1, :-1], rows[:0:-1, -1], rows[0, :0:-1]])

    @property
    def corners(self) -> Indices:
        """The nodes at the corners, counter-clockwise."""
        return self.perimeter[:: self.order]

    @cached_property
    def quadrature(self) -> tuple[Array, Array]:
        """(g, 2) points and (g,) weights that integrate a product of two shape functions.

        The square has Gauss's rule. The triangle has the three-point rule of degree 2, or Radon's
        seven-point rule of degree 5.
        """
        if not self.triangular:
            points, weights = legendre.leggauss(self.order + 1)
            return pairs(points, points), np.outer(weights, weights).ravel()
        if self.order == 1:
            return _orbit(1 / 6), np.full(3, 1 / 6)
        roots = np.array([-1.0, 1.0]) * np.sqrt(15)
        points = np.vstack([[[1 / 3, 1 / 3]], *map(_orbit, (6 + roots) / 21)])
        return points, np.append(9 / 80, ((155 + roots) / 2400).repeat(3))

    def functions(self, points: Array) -> tuple[Array, Array]:
        """The (g, m) shape functions at (g, 2) points, and their (g, 2, m) slopes along r and s."""
        values, slopes = monomials(points, self._powers)
        values = values @ self._coefficients
        values[np.abs(values) < 1e-14] = 0.0  # so that a side depends on its own nodes alone
        return values, slopes @ self._coefficients

    def grid(self, count: int) -> Array:
        """An even grid of count by count points. In a triangle, its last row is one corner."""
        even = np.linspace(-1.0, 1.0, count)
        if not self.triangular:
            return pairs(even, even)
        r, s = (pairs(even, even).T + 1) / 2
        return np.column_stack([r, s * (1 - r)])

    def facets(self, divisions: int) -> Array:
        """The (f, 3, 2) corners of equal counter-clockwise triangles that tile the cell."""
        origins = pairs(*[np.arange(divisions, dtype=float)] * 2)[:, None]
        halves = np.array([[[0, 0], [1, 0], [0, 1]], [[1, 1], [0, 1], [1, 0]]])
        tiles = np.concatenate([origins + half for half in halves]) / divisions
        below_diagonal = tiles.mean(axis=1).sum(axis=1) < 1
        return np.asarray(tiles[below_diagonal] if self.triangular else 2 * tiles - 1)

    def sides(self, plan: Array) -> Array:
        """The distances between the corners of n elements, whose nodes are at (n, m, 2) places."""
        corners = plan[:, self.corners]
        return np.asarray(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2))

    def three_sided(self, plan: Array) -> Mask:
        """Which of those elements are triangles, or squares that are collapsed into one."""
        sides = self.sides(plan)
        return np.asarray((sides > 1e-9 * sides.max(axis=1, keepdims=True)).sum(axis=1) == 3)

    def holds(self, points: Array, margin: float) -> Mask:
        """Which of the (g, 2) points lie inside the cell by more than about this part of it."""
        centre = self.nodes.mean(axis=0)
        outward = centre + (1 + margin) * (points - centre)
        return np.asarray((self.clamped(outward) == outward).all(axis=1))

    def clamped(self, points: Array) -> Array:
        """The (g, 2) points, with those outside the cell moved to its edge."""
        if not self.triangular:
            return points.clip(-1.0, 1.0)
        beyond = np.maximum(points.sum(axis=1, keepdims=True) - 1, 0.0)
        return np.asarray((points - beyond / 2).clip(0.0, 1.0))

    @cached_property
    def _powers(self) -> Indices:
        powers = np.indices((self.order + 1,) * 2).reshape(2, -1).T
        return powers[powers.sum(axis=1) <= self.order] if self.triangular else powers

    @cached_property
    def _coefficients(self) -> Array:
        return np.asarray(np.linalg.inv(monomials(self.nodes, self._powers)[0]), float)


#: The cells by their number of nodes.
CELLS = {
    3: Cell(triangular=True, order=1),
    4: Cell(triangular=False, order=1),
    6: Cell(triangular=True, order=2),
    9: Cell(triangular=False, order=2),
    16: Cell(triangular=False, order=3),
}


def monomials(points: Array, powers: Indices) -> tuple[Array, Array]:
    """The (g, p) values of r^i s^j for (p, 2) powers (i, j), and their (g, 2, p) slopes."""
    i, j = powers.T
    r, s = (np.vander(column, powers.max() + 1, increasing=True) for column in points.T)
    by_r, by_s = i * r[:, i - 1] * s[:, j], j * r[:, i] * s[:, j - 1]
    return r[:, i] * s[:, j], np.stack([by_r, by_s], axis=1)


def pairs(r: Array, s: Array) -> Array:
    """Rows of every r with every s."""
    return np.column_stack([r.repeat(len(s)), np.tile(s, len(r))])


def determinant(matrices: Array) -> Array:
    """The determinants of (..., 2, 2) matrices, several times as fast as LAPACK's."""
    return matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]


def inverse(matrices: Array) -> Array:
    """The inverses of (..., 2, 2) matrices."""
    adjugate = matrices[..., ::-1, ::-1].mT * np.array([[1.0, -1.0], [-1.0, 1.0]])
    return np.asarray(adjugate / determinant(matrices)[..., None, None])


def _orbit(a: float) -> Array:
    """The three points of a triangle at which two of the area coordinates equal ``a``."""
    return np.array([[a, a], [1 - 2 * a, a], [a, 1 - 2 * a]])
