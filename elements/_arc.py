"""The exact solution of circular arcs on radial springs, in their own axes (Lorenz 2014, eq. 3-14).

A state is the movement along and across the arc and the rotation, then the matching forces on the
part behind the cut.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import leggauss

from fem_dowel.core.arrays import Array

from ._loading import passed

_FIRST, _SECOND = slice(3), slice(3, None)
#: Enough to integrate over a piece to rounding.
_GAUSS_POINTS = 10


class Arcs:
    """A set of n arcs. A state obeys y' = A y wherever there is no load."""

    def __init__(self, lengths: Array, curvature: Array, EI: Array, EA: Array, k: Array) -> None:
        A = np.zeros((len(lengths), 6, 6))
        A[:, 0, 1] = A[:, 3, 4] = curvature
        A[:, 1, 0] = A[:, 4, 3] = -curvature
        A[:, 1, 2], A[:, 5, 4] = 1.0, -1.0
        A[:, 0, 3], A[:, 2, 5], A[:, 4, 1] = 1 / EA, 1 / EI, k
        self.lengths, self._A = lengths, A
        #: A bound on the eigenvalues of A.
        self.rate: Array = np.abs(curvature) + (k * (1 / EI + curvature**2 / EA)) ** 0.25

    @property
    def stiffness(self) -> Array:
        """(n, 6, 6)"""
        return self._pieces[0][1]

    def unloaded(self, ends: Array, x: Array) -> Array:
        """(n, p, 6) states at (n, p) distances, from (n, p or 1, 6) movements of the ends.

        Halve the arc down to the short piece that holds x, and go on from that one's start.
        """
        for (whole, _), (half, K) in pairwise(self._pieces):
            middle = ends @ _middle(K).mT
            beyond = x > half[:, None]
            start, end = ends[..., _FIRST], ends[..., _SECOND]
            halves = np.concatenate([middle, end], -1), np.concatenate([start, middle], -1)
            halved = (half < whole)[:, None]
            ends = np.where(halved[..., None], np.where(beyond[..., None], *halves), ends)
            x = x - half[:, None] * (beyond & halved)
        forces = -ends @ self._pieces[-1][1][:, _FIRST].mT
        return self._carried(np.concatenate([ends[..., _FIRST], forces], axis=-1), x)

    def under(self, forces: Array, at: Array, x: Array) -> Array:
        """(n, p, 6) states at x under (n, p, 3) forces at (n, p) places, whatever the ends do.

        Each force acts where two copies of the arc meet, whose far ends are clamped. No arc is
        split, so a force may stand as near to an end as it likes.
        """
        K, lengths = self.stiffness, self.lengths[:, None]
        joint = K[:, _FIRST, _FIRST] + K[:, _SECOND, _SECOND]
        moved = forces @ np.linalg.inv(joint)
        past = passed(x, at, lengths)
        ends = np.concatenate([moved * past[..., None], moved * ~past[..., None]], axis=-1)
        return self.unloaded(ends, np.where(past, x - at, lengths - (at - x)))

    def quadrature(self) -> list[tuple[Array, Array]]:
        """Gauss points and weights over 0 to 1, in panels that shrink to a short piece at each end.

        The effect of a force dies away from it, and from the clamped ends of ``under``.
        """
        halves = 0.5 ** np.arange(1, len(self._pieces))
        points, weights = leggauss(_GAUSS_POINTS)
        return [
            (low + (high - low) * (points + 1) / 2, (high - low) * weights / 2)
            for low, high in pairwise(np.unique([0.0, *halves, *(1 - halves), 1.0]))
        ]

    def _carried(self, states: Array, x: Array) -> Array:
        """exp(A x) y over a short piece. Unlike scipy's expm, a series does not mind the units."""
        total = states
        for term in range(28, 0, -1):
            total = states + total @ self._A.mT * (x / term)[..., None]
        return total

    @cached_property
    def _pieces(self) -> list[tuple[Array, Array]]:
        """Length and stiffness of the whole, its half, and so on down to a short piece.

        A transfer matrix is sound only over a short piece, so that is doubled by condensation.
        An arc that needs fewer doublings than others of its set stays as it is once it is whole.
        """
        doublings = np.ceil(np.log2(np.maximum(self.rate * self.lengths / 2, 1.0)))
        length = self.lengths * 0.5**doublings
        T = self._carried(np.eye(6), length[:, None]).mT
        ends = np.eye(6)
        start = np.linalg.solve(T[:, _FIRST, _SECOND], ends[_SECOND] - T[:, :3, :3] @ ends[_FIRST])
        end = T[:, _SECOND, _FIRST] @ ends[_FIRST] + T[:, _SECOND, _SECOND] @ start
        K: Array = np.concatenate([-start, end], axis=1)
        pieces = [(length, K)]
        for done in range(int(doublings.max())):
            joined = np.concatenate([K[:, _FIRST, _SECOND], K[:, _SECOND, _FIRST]], 1) @ _middle(K)
            joined[:, _FIRST, _FIRST] += K[:, _FIRST, _FIRST]
            joined[:, _SECOND, _SECOND] += K[:, _SECOND, _SECOND]
            more = done < doublings
            length, K = np.where(more, 2 * length, length), np.where(more[:, None, None], joined, K)
            pieces.insert(0, (length, K))
        return [(length, (K + K.mT) / 2) for length, K in pieces]


def _middle(K: Array) -> Array:
    """(n, 3, 6): the movement of the node between two like pieces, from that of their far ends."""
    coupling = np.concatenate([K[:, _SECOND, _FIRST], K[:, _FIRST, _SECOND]], axis=2)
    return np.asarray(-np.linalg.solve(K[:, _FIRST, _FIRST] + K[:, _SECOND, _SECOND], coupling))
