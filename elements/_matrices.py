"""Many small matrices at once: rows and columns on the first two axes, and members on the rest."""

import numpy as np

from fem_dowel.core.arrays import Array


def times(a: Array, b: Array, out: Array | None = None) -> Array:
    product: Array = (
        a.dot(b, out) if a.ndim == 2 else np.einsum("ij...,jk...->ik...", a, b, out=out)
    )
    return product


def apply(matrix: Array, vector: Array) -> Array:
    return np.asarray(np.einsum("ij...,j...->i...", matrix, vector))


def plus_one(matrix: Array) -> Array:
    """Add the identity, in place."""
    for i in range(len(matrix)):
        matrix[i, i] += 1.0
    return matrix


def inverse(a: Array) -> Array:
    """Inverse of 1, 2 or 4 rows. It does not pivot, so the units of the rows do not matter."""
    if len(a) == 1:
        return 1 / a
    if len(a) == 2:
        result = a[::-1, ::-1].swapaxes(0, 1) / (a[0, 1] * a[1, 0] - a[0, 0] * a[1, 1])
        result[0, 0] *= -1
        result[1, 1] *= -1
        return np.asarray(result)
    top = inverse(a[:2, :2])
    right, below = times(top, a[:2, 2:]), times(a[2:, :2], top)
    result = np.empty_like(a)
    result[2:, 2:] = inverse(a[2:, 2:] - times(below, a[:2, 2:]))
    result[2:, :2] = -times(result[2:, 2:], below)
    result[:2, 2:] = -times(right, result[2:, 2:])
    result[:2, :2] = top - times(right, result[2:, :2])
    return result
