"""Assemble and factor the stiffness matrix: Cholesky if it is small or narrow, else sparse LU."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_matrix, diags

from .arrays import Array, Indices

#: With the diagonal scaled to 1, a mode softer than this is lost in rounding error.
_SOFTEST = 1e-13
#: Up to this many equations, the band is used however wide it is.
_SMALL = 24
#: The entries that are added to a band at a time. So few stay in the processor's cache.
_BATCH = 30_000
#: The band is used while it holds at most this many numbers per entry of the element matrices.
_BAND_FILL = 10
_PROBE = np.random.default_rng(0).uniform(0.5, 1.5, 4099)

Solve = Callable[[Array], Array]


class Block(NamedTuple):
    """The matrices (n, d, d) of a set of elements, and their (d, n) equations; -1 is left out."""

    equations: Indices
    matrices: Array


class Singular(Exception):
    """The matrix has a mode without stiffness, in which this equation moves."""

    def __init__(self, equation: int) -> None:
        self.equation = equation


class Pattern:
    """Where the entries of a structure's element matrices go. An iteration changes only their
    values, so this is worked out once.

    ``equations`` are the (d, n) equations of each set of elements, and ``size`` is their number.
    """

    def __init__(self, equations: Sequence[Indices], size: int) -> None:
        self.equations, self.size = equations, size
        self.width = _half_width(equations)
        entries = sum(len(numbers) * numbers.size for numbers in equations)
        self.banded = size <= _SMALL or size * self.width <= _BAND_FILL * entries
        # Padding to whole blocks lets _solve_by_blocks treat them all alike.
        self._shape = (size + -size % max(self.width, 1), self.width + 1)
        self._places = self._all_places() if self.banded and entries <= _BATCH else None

    def blocks(self, matrices: Sequence[Array]) -> list[Block]:
        return [Block(*pair) for pair in zip(self.equations, matrices, strict=True)]

    def band(self, matrices: Sequence[Array]) -> Array:
        """The lower band of the global matrix: a row for each column, from its diagonal down."""
        count = self._shape[0] * self._shape[1]
        if self._places is not None:
            sums = np.bincount(self._places, np.concatenate(matrices, axis=None), count)
            return np.asarray(sums[:count], float).reshape(self._shape)
        band = np.zeros(count)
        for columns, offsets, values in map(_lower_triangle, _batches(self.blocks(matrices))):
            columns *= self.width + 1
            columns += offsets
            np.add.at(band, columns.ravel(), values.ravel())
        return band.reshape(self._shape)

    def _all_places(self) -> Indices:
        """The place in the flat band of every entry, in the order of the matrices. It is past the
        end for an entry that is left out, or that is above the diagonal."""
        beyond, places = self._shape[0] * self._shape[1], []
        for numbers in self.equations:
            rows, columns = numbers.T[:, :, None], numbers.T[:, None]
            kept = (rows >= columns) & (columns >= 0)
            places.append(np.where(kept, columns * self.width + rows, beyond))
        return np.concatenate(places, axis=None)


def factorise(pattern: Pattern, matrices: Sequence[Array]) -> Solve:
    """Factor the sum of the (n, d, d) matrices of each set. The result maps (size, cases) forces to
    displacements."""
    if pattern.size == 0:
        return lambda forces: forces
    if pattern.banded:
        solve, diagonal = _banded(pattern.band(matrices), pattern.size)
    else:
        solve, diagonal = _sparse(sparse_matrix(pattern.blocks(matrices), pattern.size))
    mode, stiffness = _softest_mode(solve, diagonal)
    if not stiffness > _SOFTEST:
        raise Singular(int(np.abs(mode).argmax()))
    return solve


def sparse_matrix(blocks: Sequence[Block], size: int) -> csc_matrix:
    """The global matrix."""
    total = csc_matrix((size, size))
    for equations, matrices in blocks:
        numbers = equations.T.astype(np.int32)
        rows, columns = np.broadcast_arrays(numbers[:, :, None], numbers[:, None, :])
        kept = (rows >= 0) & (columns >= 0)
        total += csc_matrix((matrices[kept], (rows[kept], columns[kept])), shape=(size, size))
    return total


def _half_width(equations: Sequence[Indices]) -> int:
    """The greatest difference between two equations of one element."""
    # Unsigned, -1 is the largest number, so it is the least only where all of them are -1.
    lowest = (numbers.view(np.uintp).min(axis=0).view(np.intp) for numbers in equations)
    highest = (numbers.max(axis=0) for numbers in equations)
    return max(int((high - low).max()) for high, low in zip(highest, lowest, strict=True))


def _batches(blocks: Sequence[Block]) -> Iterator[Block]:
    for equations, matrices in blocks:
        count = max(1, _BATCH // len(_triangle(len(equations))[0]))
        for start in range(0, len(matrices), count):
            yield Block(equations[:, start : start + count], matrices[start : start + count])


@cache
def _triangle(size: int) -> tuple[Indices, ...]:
    return np.tril_indices(size)


def _lower_triangle(block: Block) -> tuple[Indices, Indices, Array]:
    """Column, distance below the diagonal and value of each entry that the block adds."""
    i, j = _triangle(len(block.equations))
    one, other = block.equations[i], block.equations[j]
    values = block.matrices.transpose(1, 2, 0)[i, j]
    columns = np.minimum(one, other)
    offsets = np.abs(np.subtract(one, other, out=one), out=one)
    if offsets.size - np.count_nonzero(offsets) > block.equations.size:
        # Two DOFs of one element share an equation, so both of their entries are on the diagonal.
        values[(offsets == 0) & (i != j)[:, None]] *= 2
    if block.equations.min() < 0:
        fixed = columns < 0
        columns[fixed] = offsets[fixed] = values[fixed] = 0
    return columns, offsets, values


def _banded(band: Array, size: int) -> tuple[Solve, Array]:
    band[size:, 0] = 1.0
    diagonal, wide = band[:size, 0].copy(), band.shape[1] > 32
    factor, failed = lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)
    if failed:
        raise Singular(failed - 1)
    unpadded = factor[:, :size]

    def solve(forces: Array) -> Array:
        if wide and forces.shape[1] >= 6:
            return _solve_by_blocks(factor, forces)
        return np.asarray(lapack.dpbtrs(unpadded, forces, lower=1)[0])

    return solve, diagonal


def _solve_by_blocks(factor: Array, forces: Array) -> Array:
    """Substitute many cases at once; LAPACK's dpbtrs rereads the whole band for each.

    Read with a column stride of b, a band of half-width b is block bidiagonal, with lower
    triangles on the diagonal and upper triangles below it.
    """
    b, padded = len(factor) - 1, factor.shape[1]
    flat = factor.ravel(order="F")
    work = np.zeros((padded, forces.shape[1]))
    work[: len(forces)] = forces
    rows = [work[start : start + b].T for start in range(0, padded, b)]

    def block(index: int, below: int) -> Array:
        start = index * b * (b + 1) + below * b
        return flat[start : start + b * b].reshape(b, b).T

    for n, row in enumerate(rows):
        if n:
            row -= blas.dtrmm(1.0, block(n - 1, 1), rows[n - 1], side=1, trans_a=1)
        row[:] = blas.dtrsm(1.0, block(n, 0), row, side=1, lower=1, trans_a=1, overwrite_b=1)
    for n, row in reversed(list(enumerate(rows))):
        if n + 1 < len(rows):
            row -= blas.dtrmm(1.0, block(n, 1), rows[n + 1], side=1)
        row[:] = blas.dtrsm(1.0, block(n, 0), row, side=1, lower=1, overwrite_b=1)
    return work[: len(forces)]


def _sparse(matrix: csc_matrix) -> tuple[Solve, Array]:
    from scipy.sparse.linalg import splu

    def factor(of: csc_matrix) -> Solve:
        options = {"SymmetricMode": True}
        solve: Solve = splu(of, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options).solve
        return solve

    diagonal = matrix.diagonal()
    if not (diagonal > 0).all():
        raise Singular(int(np.argmin(diagonal > 0)))
    try:
        return factor(matrix), diagonal
    except RuntimeError:
        # SuperLU does not say where the zero pivot is; a slightly stiffened copy shows the mode.
        mode, _ = _softest_mode(factor(matrix + diags(_SOFTEST * diagonal)), diagonal)
        raise Singular(int(np.abs(mode).argmax())) from None


def _softest_mode(solve: Solve, diagonal: Array) -> tuple[Array, float]:
    """One step of inverse iteration on the matrix scaled to a unit diagonal.

    The scaling removes the units. The Rayleigh quotient cannot lie below the lowest eigenvalue,
    so a sound model is never refused; and the probe finds mechanisms that the loads leave at rest.
    """
    scale = np.sqrt(diagonal)
    probe = _PROBE[: len(scale)] if len(scale) <= len(_PROBE) else np.resize(_PROBE, len(scale))
    mode = solve((scale * probe)[:, None])[:, 0] * scale
    return mode, float(mode.dot(probe)) / float(mode.dot(mode))
