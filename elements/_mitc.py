"""The strains of a Reissner-Mindlin plate, by mixed interpolation of tensorial components (MITC).

With w the deflection and theta the two rotations, the curvature is the symmetric gradient of
theta, and the shear strain is grad(w) - theta. Taken as it stands, that strain cannot vanish in a
thin plate unless the plate stays nearly flat, which is shear locking. MITC replaces its components
along r and s by polynomials of a lower order, which are tied to the true strain at a few points.
Those on the sides make neighbours agree on the strain along their common side, so triangles and
quadrilaterals of one order may be mixed.

The triangles are MITC3 and MITC7, and the squares are MITC4 and its higher orders: the elements
of Bathe, Dvorkin, Brezzi, Fortin and Lee.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fem_dowel.core.arrays import Array

from ._cells import CELLS, Cell, inverse, monomials, pairs


class StrainMaps(NamedTuple):
    """At g points of n elements, the maps from the d DOFs to the strains.

    The DOFs are w and the two rotations of each node, and then the two rotations of any bubble.
    """

    curvature: Array  #: (n, g, 3, d)
    shear: Array  #: (n, g, 2, d)


class _Ties(NamedTuple):
    """t conditions, each a weighted sum of the two natural strains at p points."""

    points: Array  #: (p, 2)
    weights: Array  #: (t, p, 2)


def strain_maps(cell: Cell, plan: Array, points: Array) -> StrainMaps:
    """The maps at (g, 2) natural points, in elements whose nodes are at the (n, m, 2) ``plan``."""
    to_xy = inverse(cell.functions(points)[1] @ plan[:, None])
    _, slopes = _rotation_functions(cell, points)
    _, along_x, along_y = _columns(cell)
    by_x, by_y = np.moveaxis(to_xy @ slopes, 2, 0)
    curvature = np.zeros((*by_x.shape[:2], 3, along_y[-1] + 1))
    curvature[..., 0, along_x] = curvature[..., 2, along_y] = by_x
    curvature[..., 1, along_y] = curvature[..., 2, along_x] = by_y

    spread = to_xy @ (_strain_basis(cell, points) @ _strain_coefficients(cell))
    if cell is CELLS[4] and (rows := cell.three_sided(plan)).any():
        spread[rows] = _spread_as_triangle(plan[rows], points)
    shear = spread.reshape(len(plan), 2 * len(points), -1) @ _tied_strains(cell, plan)
    return StrainMaps(curvature, shear.reshape(len(plan), len(points), 2, -1))


def _spread_as_triangle(plan: Array, points: Array) -> Array:
    """(n, g, 2, t) maps from the tied values to the strain, which make collapsed MITC4s MITC3s.

    The strain is a + b (y, -x). Three of the ties fix it, and the side of no length adds nothing.
    """
    cell, (ties, weights) = CELLS[4], _ties(CELLS[4])
    scaled = plan / cell.sides(plan).max(axis=1)[:, None, None]

    def basis(at: Array) -> Array:
        places = (cell.functions(at)[0] @ scaled).reshape(-1, 2)
        return _strain_basis(CELLS[3], places).reshape(len(plan), len(at), 2, 3)

    natural = cell.functions(ties)[1] @ plan[:, None] @ basis(ties)
    coefficients = np.linalg.pinv(np.einsum("tpa,npak->ntk", weights, natural))
    return np.asarray(basis(points) @ coefficients[:, None])


def _tied_strains(cell: Cell, plan: Array) -> Array:
    """The (n, t, d) maps to the tied values of the natural strain, dw/dr - theta . dx/dr."""
    points, weights = _ties(cell)
    slopes, rotations = cell.functions(points)[1], _rotation_functions(cell, points)[0]
    deflection, along_x, along_y = _columns(cell)
    tied = np.empty((len(plan), len(weights), along_y[-1] + 1))
    tied[..., deflection] = np.tensordot(weights, slopes)
    per_coordinate = np.einsum("tpa,pam,pk->mtk", weights, slopes, rotations)
    for axis, columns in enumerate((along_x, along_y)):
        tied[..., columns] = -np.tensordot(plan[..., axis], per_coordinate, 1)
    return tied


def has_bubble(cell: Cell) -> bool:
    """Whether the rotations have two inner DOFs beside the nodes', as in MITC7."""
    return cell.triangular and cell.order == 2


def _columns(cell: Cell) -> tuple[list[int], list[int], list[int]]:
    """Where w, the rotation along x and the rotation along y stand among the DOFs."""
    size = 3 * len(cell.nodes)
    w, along_x, along_y = (list(range(first, size, 3)) for first in range(3))
    return (
        (w, [*along_x, size], [*along_y, size + 1]) if has_bubble(cell) else (w, along_x, along_y)
    )


def _rotation_functions(cell: Cell, points: Array) -> tuple[Array, Array]:
    """The shape functions and slopes of the rotations. MITC7 adds the bubble r s (1 - r - s)."""
    values, slopes = cell.functions(points)
    if not has_bubble(cell):
        return values, slopes
    terms = monomials(points, np.array([[1, 1], [2, 1], [1, 2]]))
    bubble, its_slopes = (term @ np.array([[1.0], [-1.0], [-1.0]]) for term in terms)
    return np.concatenate([values, bubble], axis=-1), np.concatenate([slopes, its_slopes], axis=-1)


@cache
def _ties(cell: Cell) -> _Ties:
    """Each side is tied along itself at its Gauss points, and the rest inside the cell."""
    gauss = legendre.leggauss(cell.order)[0]
    if cell.triangular:
        corners = CELLS[3].nodes
        sides = np.roll(corners, -1, axis=0) - corners
        points = (corners[:, None] + sides[:, None] * (gauss[:, None] + 1) / 2).reshape(-1, 2)
        directions = sides.repeat(cell.order, axis=0)
    else:
        lobatto = np.array([-1.0, *legendre.Legendre.basis(cell.order).deriv().roots().real, 1.0])
        points = np.vstack([pairs(gauss, lobatto), pairs(lobatto, gauss)])
        directions = np.eye(2).repeat(len(points) // 2, axis=0)
    weights = np.eye(len(points))[..., None] * directions
    if not has_bubble(cell):
        return _Ties(points, weights)
    inside, shares = cell.quadrature  # MITC7 also ties the mean of both strains
    both = np.zeros((len(points) + 2, len(points) + len(inside), 2))
    both[:-2, : len(points)] = weights
    both[-2:, len(points) :] = np.eye(2)[:, None] * shares[:, None]
    return _Ties(np.vstack([points, inside]), both)


def _strain_basis(cell: Cell, points: Array) -> Array:
    """The (g, 2, t) polynomials of the assumed strain: Nedelec's edge space of the cell's order.

    In the square, each strain is one order lower along its own direction. In the triangle, both are
    one order lower, and (s, -r) times each of their highest terms is added.
    """
    powers = np.indices((cell.order, cell.order + 1)).reshape(2, -1).T
    if cell.triangular:
        powers = powers[powers.sum(axis=1) < cell.order]
    along_r, along_s = monomials(points, powers)[0], monomials(points, powers[:, ::-1])[0]
    terms = [along_r[:, None] * [[1.0], [0.0]], along_s[:, None] * [[0.0], [1.0]]]
    if cell.triangular:
        highest = along_r[:, None, powers.sum(axis=1) == cell.order - 1]
        terms.append(highest * (points[:, ::-1] * [1.0, -1.0])[..., None])
    return np.concatenate(terms, axis=-1)


@cache
def _strain_coefficients(cell: Cell) -> Array:
    """The (t, t) map from the tied values to the coefficients of those polynomials."""
    points, weights = _ties(cell)
    return np.asarray(np.linalg.inv(np.tensordot(weights, _strain_basis(cell, points))), float)
