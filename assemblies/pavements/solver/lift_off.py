"""The points at which a slab may leave its subgrade.

A slab is factored on springs that also pull. Lift-off is then a load: wherever the slab rises, a
force cancels the pull of the springs there. That force acts as a second spring, of stiffness -k,
which bears only while the slab is up.
"""

import numpy as np
from scipy.sparse import csr_matrix

from fem_dowel.core.arrays import Array
from fem_dowel.elements import Splines

from .factors import Factor
from .slab import Slab

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)
#: Up to so many coefficients, a product with the inverse is quicker than a substitution.
_DENSE = 600


class LiftOffPoints:
    """Three by three Gauss points in each cell of a ``coarse`` mesh of one slab.

    Their deflections and their forces are both positive downward.
    """

    def __init__(self, coarse: Slab, factor: Factor) -> None:
        self._coarse, self._factor = coarse, factor
        (self._x, x_weights), (self._y, y_weights) = _gauss(coarse.x.lines), _gauss(coarse.y.lines)
        support = coarse.support.repeat(len(_POINTS), axis=0).repeat(len(_POINTS), axis=1)
        #: The force per deflection of the subgrade that each point stands for.
        self.stiffness = (support * np.outer(x_weights, y_weights)).ravel()
        self._along, self._across = coarse.x.at(self._x), coarse.y.at(self._y)
        self._flexibility = None
        if coarse.size <= _DENSE:
            self._flexibility = factor.solve(np.eye(coarse.size))

    def reader(self, slab: Slab) -> csr_matrix:
        """Reads the points' deflections from any mesh of the slab."""
        return slab.on_grid(-slab.x.at(self._x), slab.y.at(self._y))

    def deflections(self, forces: Array) -> Array:
        """The points' deflections under forces on them. Those are smooth, so the coarse mesh will
        do."""
        along, across, nodes = self._along, self._across, self._coarse.grid.nodes
        # The points form a grid, so the splines act along x and then along y.
        by_lines = across.T @ forces.reshape(len(along), len(across), -1)
        loads = np.empty((self._coarse.size, forces.shape[1]))
        loads[nodes.ravel()] = (along.T @ by_lines.reshape(len(along), -1)).reshape(loads.shape)
        moved = (
            self._factor.solve(loads) if self._flexibility is None else self._flexibility @ loads
        )
        by_lines = along @ moved[nodes].reshape(len(nodes), -1)
        return np.asarray(across @ by_lines.reshape(len(along), self._coarse.y.size, -1)).reshape(
            forces.shape
        )

    def as_pressure(self, fine: Slab) -> csr_matrix:
        """Turns forces on the points into loads on a ``fine`` mesh. It spreads them as a smooth
        pressure, since point forces would show there as spikes of stress."""
        along, across = _spreading(self._coarse.x, fine.x), _spreading(self._coarse.y, fine.y)
        return fine.on_grid(-along, across).T.tocsr()


def _gauss(lines: Array) -> tuple[Array, Array]:
    """The points and weights of every cell between some lines."""
    half = np.diff(lines)[:, None] / 2
    return (lines[:-1, None] + half * (1 + _POINTS)).ravel(), (half * _WEIGHTS).ravel()


def _spreading(coarse: Splines, fine: Splines) -> Array:
    """(points, fine splines) loads of a unit force on each point. In each coarse cell the pressure
    is the parabola through its three points."""
    x, weights = _gauss(np.union1d(coarse.lines, fine.lines))
    cell = np.searchsorted(coarse.lines[1:-1], x)
    half = np.diff(coarse.lines)[cell] / 2
    within = (x - coarse.lines[cell]) / half - 1
    parabolas = np.vander(within, 3) @ np.linalg.inv(np.vander(_POINTS))
    pressure = np.zeros((len(x), len(coarse.lines) - 1, 3))
    pressure[np.arange(len(x)), cell] = parabolas / (half[:, None] * _WEIGHTS)
    return np.asarray(pressure.reshape(len(x), -1).T @ (weights[:, None] * fine.at(x)))
