"""The mesh of one slab, and the matrices that read its deflection or load it.

A slab's deflection is w(x, y) = sum of c_ij X_i(x) Y_j(y), with X and Y cubic B-splines. The
coefficients c are its unknowns. A sparse matrix that reads something from them is also, transposed,
the load of a unit force there, by virtual work.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix, kron

from fem_dowel.core.arrays import Array, Indices, Mask, Value
from fem_dowel.core.model import Model
from fem_dowel.elements import SplineGrid

from ..layout import Pavement, Prints, Rectangles
from .grading import Lines

#: How often w is differentiated in x and in y, for w_xx, w_yy and w_xy.
CURVATURES = ((2, 0), (0, 2), (1, 1))


class Slab:
    """The slab of index ``number``, with cells between the given ``lines``.

    A *crossing* is a point where two lines cross. Results are given at the crossings, which are
    numbered along y first.
    """

    def __init__(self, pavement: Pavement, number: int, lines: Lines) -> None:
        lane = pavement.lane_of(number)
        self.number = number
        self.rigidity, self.poisson = lane.section.rigidity, lane.section.poisson
        self.grid = SplineGrid(Model(checked=False), *lines)
        self.x, self.y = self.grid.x, self.grid.y
        #: How many coefficients it has.
        self.size = self.grid.nodes.size
        #: The subgrade's modulus under each cell, as (along x, along y).
        self.support = lane.k * _supported_share(lines, pavement.void_areas)

    @property
    def crossings(self) -> Array:
        """(n, 2) x and y of each crossing."""
        x, y = np.meshgrid(self.x.lines, self.y.lines, indexing="ij")
        return np.column_stack([x.ravel(), y.ravel()])

    def as_map(self, at_crossings: Array) -> Array:
        """Values at the crossings as (along x, along y)."""
        return at_crossings.reshape(len(self.x.lines), len(self.y.lines))

    def means(self, points: Array, length: Value, width: Value) -> csr_matrix:
        """Reads the mean w over rectangles with these (n, 2) centres and these sizes."""
        if not len(points):
            return csr_matrix((0, self.size))
        gauge = self.grid.gauge(points[:, 0], points[:, 1], length, width)
        return self._matrix(gauge.nodes, gauge.weights)

    def splines_at(self, points: Array, order: tuple[int, int]) -> tuple[Indices, Array]:
        """The (n, 16) coefficients that set a derivative of w at (n, 2) points, and their weights.

        ``order`` is the derivative's order in x and in y.
        """
        i, along = self.x.nonzero_at(points[:, 0], order[0])
        j, across = self.y.nonzero_at(points[:, 1], order[1])
        nodes = self.grid.nodes[i[:, :, None], j[:, None]]
        return nodes.reshape(-1, 16), (along[:, :, None] * across[:, None]).reshape(-1, 16)

    def at_points(self, points: Array, order: tuple[int, int] = (0, 0)) -> csr_matrix:
        """Reads a derivative of w at (n, 2) points."""
        return self._matrix(*self.splines_at(points, order))

    def on_grid(self, along: Array, across: Array) -> csr_matrix:
        """Reads sum of c_ij along[a, i] across[b, j], for each pair of rows a and b."""
        both = kron(csr_matrix(along), csr_matrix(across), "csr")
        return csr_matrix(
            (both.data, self.grid.nodes.ravel()[both.indices], both.indptr), both.shape
        )

    def at_crossings(self, order: tuple[int, int] = (0, 0)) -> csr_matrix:
        """Reads a derivative of w at every crossing."""
        return self.on_grid(self.x.at(self.x.lines, order[0]), self.y.at(self.y.lines, order[1]))

    @cached_property
    def deflections(self) -> csr_matrix:
        """Reads w at every crossing."""
        return self.at_crossings()

    @cached_property
    def curvatures(self) -> list[csr_matrix]:
        """Read w_xx, w_yy and w_xy at every crossing."""
        return [self.at_crossings(order) for order in CURVATURES]

    def carries(self, prints: Prints) -> Mask:
        """(positions, wheels) whether each wheel stands on this slab."""
        low, high = np.array([self.x.lines[[0, -1]], self.y.lines[[0, -1]]]).T
        overlaps = ((prints.low < high) & (prints.high > low)).all(axis=2)
        return np.asarray(overlaps & (prints.pressure != 0))

    def tyre_forces(self, prints: Prints) -> tuple[Indices, Array]:
        """The positions at which a wheel is on this slab, and a column of forces for each.

        The force on c_ij is the pressure times the integrals of X_i and Y_j under the tyre.
        """
        on = self.carries(prints)
        positions, wheels = np.flatnonzero(on.any(axis=1)), np.flatnonzero(on.any(axis=0))
        forces = np.empty((self.size, len(positions)))
        if len(positions):
            low, high, pressure = (part[np.ix_(positions, wheels)] for part in prints)
            along = self.x.integrals(low[..., 0], high[..., 0])
            across = self.y.integrals(low[..., 1], high[..., 1])
            on_grid = along.swapaxes(1, 2) @ (-pressure[..., None] * across)
            forces[self.grid.nodes.ravel()] = on_grid.reshape(len(positions), -1).T
        return positions, forces

    def _matrix(self, nodes: Indices, weights: Array) -> csr_matrix:
        starts = np.arange(len(nodes) + 1) * nodes.shape[1]
        return csr_matrix((weights.ravel(), nodes.ravel(), starts), (len(nodes), self.size))


def _supported_share(lines: Lines, voids: Rectangles) -> Array:
    """The share of each cell that has a subgrade under it. A cell that is partly over a void keeps
    the rest of its support."""
    hollow = np.zeros((len(lines[0]) - 1, len(lines[1]) - 1))
    for low, high in zip(voids.low, voids.high, strict=True):
        along, across = (
            np.diff(side.clip(low[n], high[n])) / np.diff(side) for n, side in enumerate(lines)
        )
        hollow += np.outer(along, across)
    return (1 - hollow).clip(min=0).round(9)
