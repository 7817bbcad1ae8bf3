"""What the beams with nonlinear springs share: a linear element, and springs at points of it."""

from abc import abstractmethod
from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element

from ._resistance import Branch


def simpson(panels: int) -> tuple[Array, Array]:
    """The points and weights of Simpson's rule from 0 to 1, in so many equal panels."""
    weights = np.array([1, *[4, 2] * (panels - 1), 4, 1]) / (6 * panels)
    return np.linspace(0.0, 1.0, len(weights)), weights


class Points(NamedTuple):
    """Where the springs of n elements act. Each element has d DOFs and p points."""

    #: (n, d, d) stiffness without the springs.
    free: Array
    #: (n, d, p) movement N of each point, when one DOF moves by one.
    shapes: Array
    #: (n, p) share w that each point stands for, such as a length of bed.
    shares: Array
    #: (n, p, d d) each shape times each other.
    products: Array

    @classmethod
    def of(cls, free: Array, shapes: Array, shares: Array) -> Self:
        by_point = shapes.mT
        products = (by_point[..., None] * by_point[..., None, :]).reshape(*shares.shape, -1)
        return cls(free, np.ascontiguousarray(shapes), shares, products)


class PointSprings(Element):
    """Each spring stands on a straight branch of its law, with a stiffness k and an offset c. So,
    with the symbols of ``Points``, the element has

        stiffness = free + sum(w k N N^T)    and    initial forces = sum(w c N)
    """

    _branch: Branch
    #: The coordinates that were last asked about, and their points. An iteration asks very often.
    _last_placed: tuple[bytes, Points] | None = None

    @abstractmethod
    def _place_points(self, xyz: Array) -> Points:
        """The points of elements whose nodes are at these coordinates."""

    def stiffness(self, xyz: Array) -> Array:
        free, _, shares, products = self._points(xyz)
        springs = np.vecmat(self._branch.stiffness * shares, products)
        return np.asarray(free + springs.reshape(free.shape))

    def initial_forces(self, xyz: Array) -> Array:
        _, shapes, shares, _ = self._points(xyz)
        return np.asarray(np.matvec(shapes, self._branch.offset * shares))

    def _movements(self, xyz: Array, displacements: Array) -> Array:
        """The (n, p) movements of the springs."""
        return np.asarray(np.vecmat(displacements, self._points(xyz).shapes))

    def _points(self, xyz: Array) -> Points:
        if (placed := self._last_placed) is None or placed[0] != xyz.tobytes():
            placed = self._last_placed = xyz.tobytes(), self._place_points(xyz)
        return placed[1]
