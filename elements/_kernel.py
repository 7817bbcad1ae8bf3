"""The exact solution of a uniform member, shared by every exact beam.

A member is m layers (one beam, or a dowel and its concrete) with the energy

    U = 1/2 integral( theta' . EI theta' + GA (w' - theta)^2 + kb w'^2 + k w^2 ) - integral( p w )

which holds the beams of Lorenz (2014), chapters 2 and 4. With M = EI theta' and the transverse
force S = GA (w' - theta) + kb w', split the state into e = (w, M) and o = (S, -theta). Then

    e' = A o,    o' = B e - (p, c),    A and B symmetric,

where c is the curvature of a curl. The whole solution follows from one matrix function,
T(x) = tanh(x sqrt(N)) / sqrt(N) with N = A B. T is bounded and analytic in N. So, unlike a sum of
exponentials, it does not overflow in long members, cancel in short ones, or break at k = 0 and at
repeated roots.

Matrices have their rows and columns on the first two axes, and members on the rest.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from math import ceil, log2

import numpy as np

from fem_dowel.core.arrays import Array

from ._matrices import apply, inverse, plus_one, times
from ._one_beam import one_beam

# Lambert's continued fraction for tanh(z) / z, cut at nine terms: numerator and denominator in
# powers of z^2, after their leading 1. Its error is below 1e-16 for |z| <= 1.
_TANH = np.array([[4729725, 135135, 990, 1], [16216200, 945945, 13860, 45]]) / 34459425
#: In a set of more members than this, it pays to look for equal ones.
_MANY = 200


@dataclass(frozen=True, eq=False)
class Member:
    """Properties of n members: ``bending`` = 1/EI is (m, m, n), and the others (m, n).

    ``shear`` is 1/GA. Any n may be 1. Lengths are signed: negative runs towards -x. The DOFs are
    the m deflections and m rotations of the first end, then those of the second.
    """

    bending: Array
    shear: Array
    k: Array
    kb: Array

    @cached_property
    def rate(self) -> Array:
        """An upper bound on how fast the solution varies, in 1/length."""
        bending = self.bending.diagonal().T
        bound = self.k * self.shear + self.kb * bending + np.sqrt(self.k * bending)
        return np.asarray(np.sqrt(bound.sum(axis=0)))

    def stiffness(self, length: Array) -> Array:
        """(4m, 4m, n), from the halves that are symmetric and antisymmetric about the middle."""
        if length.shape == (1,):
            if len(self.k) == 1:
                span = length.item()
                found = one_beam(
                    self.bending.item(), self.shear.item(), self.k.item(), self.kb.item(), span
                )
                if found is not None:
                    return np.asarray(_joining(1).dot(found).reshape(4, 4, 1))
            # Without the axis over members, numpy's calls cost a fraction as much.
            alone = Member(self.bending[..., 0], self.shear[:, 0], self.k[:, 0], self.kb[:, 0])
            return alone.stiffness(length[0])[..., None]
        if length.size > _MANY and self.rate.shape == (1,):
            # Members that differ only in length, as in an even mesh, have few distinct matrices.
            distinct = np.unique(length)
            if 2 * len(distinct) < len(length):
                matrices = self.stiffness(distinct).transpose(2, 0, 1)
                return matrices.take(distinct.searchsorted(length), axis=0).transpose(1, 2, 0)
        m, (A, B) = len(self.k), self._equations
        T = self._tanh(length / 2)
        # A symmetric half has o = B T e at its end, and an antisymmetric one e = T A o.
        even = _exchange(times(B, T), slice(m, None), slice(m), -1.0)
        odd = _exchange(times(T, A), slice(m), slice(m, None), 1.0)
        halves = np.concatenate([even, odd]).reshape(8 * m * m, -1)
        halves *= np.sign(length)
        return np.asarray(_joining(m).dot(halves).reshape(4 * m, 4 * m, *length.shape))

    def fixed_end_forces(self, length: Array, load: Array) -> Array:
        """(4m, n) under uniform (2m, n) loads: w = theta = 0 in o = B T e - T' (p, c)."""
        m, (_, B) = len(self.k), self._equations
        T = self._tanh(length / 2)
        G, carried = times(B, T), apply(T.swapaxes(0, 1), load)
        moment = apply(inverse(G[m:, m:]), carried[m:])
        force = apply(G[:m, m:], moment) - carried[:m]
        return np.asarray(np.concatenate([force, -moment, force, moment]) * np.sign(length))

    def carry(
        self,
        behind: Array,
        ahead: Array,
        mean: Array,
        load: Array | None = None,
        gradient: Array | None = None,
    ) -> Array:
        """The (4m, ..., n) state (w, M, S, -theta) at these signed distances from the two ends.

        Its ``mean`` over the ends fixes it. With a and b half the distances, cosh(a - b) /
        cosh(a + b) and sinh(a - b) / cosh(a + b) carry that inward, and the addition theorems give
        both from T(a) and T(b). ``load`` is (p, c) at the middle, and ``gradient`` its slope.
        """
        A, B = self._equations
        e, o = np.split(mean, 2)
        Ta, Tb = self._tanh(behind / 2), self._tanh(ahead / 2)
        product = times(Ta, Tb)
        divisor = inverse(plus_one(times(times(A, B), product)))
        sag, tilt = 2 * times(product, divisor), times(Ta - Tb, divisor)

        e_slope, o_slope = apply(A, o), apply(B, e) - (0.0 if load is None else load)
        o_bend = apply(B, e_slope) - (0.0 if gradient is None else gradient)
        e = e + apply(tilt, e_slope) - apply(sag, apply(A, o_slope))
        o = o + apply(tilt.swapaxes(0, 1), o_slope) - apply(sag.swapaxes(0, 1), o_bend)
        if gradient is not None:
            shortfall = self._shortfall(behind / 2) - self._shortfall(ahead / 2)
            sag_integral = times(shortfall + (behind - ahead) / 2 * product, divisor)
            e += apply(sag_integral, apply(A, gradient))
        return np.concatenate([e, o])

    @cached_property
    def _equations(self) -> tuple[Array, Array]:
        """A and B."""
        m = len(self.k)
        share = 1 / (1 + self.kb * self.shear)
        A, B = np.zeros((2, 2 * m, 2 * m, *self.rate.shape))
        for w in range(m):
            A[w, w] = share[w] * self.shear[w]
            A[w, m + w] = A[m + w, w] = -share[w]
            A[m + w, m + w] = -share[w] * self.kb[w]
            B[w, w] = self.k[w]
        B[m:, m:] = -self.bending
        return A, B

    def _tanh(self, x: Array) -> Array:
        """T(x): Lambert's fraction on a short piece, which is then doubled."""
        doublings, piece, N, powers = self._short_piece(x)
        above, below = _TANH.dot(powers.reshape(4, -1)).reshape(2, *powers.shape[1:])
        T = times(plus_one(above), inverse(plus_one(below))) * piece
        NT = times(N, T)
        for _ in range(doublings):
            T, NT = _doubled(T, NT)[:2]
        return T

    def _shortfall(self, x: Array) -> Array:
        """(x - T(x)) / N in the same way, with no subtraction to cancel and no N to invert."""
        doublings, piece, N, powers = self._short_piece(x)
        first, *rest = _TANH[1] - _TANH[0]
        above = first * plus_one(np.tensordot(rest, powers[:3], 1) / first)
        R = times(above, inverse(plus_one(np.tensordot(_TANH[1], powers, 1)))) * piece**3
        T = self._tanh(piece)
        NT = times(N, T)
        for _ in range(doublings):
            R = R + piece * times(T, T)
            T, NT, growth = _doubled(T, NT)
            R, piece = times(R, growth), 2 * piece
        return R

    def _short_piece(self, x: Array) -> tuple[int, Array, Array, Array]:
        """How often x is halved, the piece that is left, N, and four powers of N piece^2."""
        doublings = ceil(log2(max(np.abs(self.rate * x).max(initial=0.0), 1.0)))
        piece = x * 0.5**doublings
        N = times(*self._equations)
        N = np.expand_dims(N, tuple(range(2, x.ndim + 1))) if x.ndim > 1 else N
        Z = N * (piece * piece)
        powers = np.empty((4, *Z.shape))
        powers[0] = Z
        for power in range(1, 4):
            times(powers[power - 1], Z, out=powers[power])
        return doublings, piece, N, powers


def _doubled(T: Array, NT: Array) -> tuple[Array, Array, Array]:
    """T and N T at twice the distance, and their growth: tanh 2z = 2 tanh z / (1 + tanh^2 z).

    N T is carried along. Made afresh from T, it would multiply rounding errors at each doubling
    wherever N's eigenvalues lie far apart.
    """
    growth = 2 * inverse(plus_one(times(NT, T)))
    return times(T, growth), times(growth, NT), growth


@cache
def _joining(m: int) -> Array:
    """The map from the entries of the two halves' stiffnesses to those of the whole member.

    Seen from the other end, deflections keep their sign and rotations change it.
    """
    mirror, same = np.diag(np.repeat([1.0, -1.0], m)), np.eye(2 * m)
    ends = (np.vstack([side * mirror, same]) for side in (1, -1))
    return np.asarray(np.hstack([np.kron(end, end) for end in ends]) / 2)


def _exchange(G: Array, solved: slice, kept: slice, sign: float) -> Array:
    """Turn a symmetric relation between e and o into a stiffness, by solving half of its rows."""
    K = np.empty_like(G)
    K[solved, solved] = sign * inverse(G[solved, solved])
    K[solved, kept] = times(K[solved, solved], G[solved, kept])
    K[kept, solved] = K[solved, kept].swapaxes(0, 1)
    K[kept, kept] = times(G[kept, solved], K[solved, kept]) - sign * G[kept, kept]
    return K
