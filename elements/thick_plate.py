"""A Reissner-Mindlin plate on springs."""

from collections.abc import Iterable
from functools import cache
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State, Surroundings
from fem_dowel.core.mesh import Mesh, vectors

from ._joins import unjoined
from ._plate import Plate
from .loads import Curl, free_curvature


class _Shapes(NamedTuple):
    """At each of g points of n elements, the maps from the d DOFs to the fields."""

    values: Array  #: (g, m) shape functions
    curvature: Array  #: (n, g, 3, d)
    shear_strain: Array  #: (n, g, 2, d)
    jacobian: Array  #: (n, g) area per area of the unit square


class ThickPlate(Plate):
    """A level plate of rigidity ``D`` and shear stiffness ``GA`` per width, on springs ``k``.

    ``k`` is pressure per deflection, and ``Model.distribute`` takes a pressure (up) or a ``Curl``.
    An element is a grid of 2 x 2, 3 x 3 or 4 x 4 nodes, listed row by row; repeat one node along
    a side for a triangle. ``theta`` and ``theta_y`` are the slopes along x and y, less the shear
    strain, so a beam along x can share ``w`` and ``theta``.

    It does not lock when thin, because the shear strain along each grid direction is interpolated
    one order lower in that direction (mixed interpolation of tensorial components, MITC).
    """

    dofs = ("w", "theta", "theta_y")
    node_counts = (4, 9, 16)

    def __init__(
        self, nodes: ArrayLike, D: ArrayLike, GA: ArrayLike, poisson: ArrayLike, k: ArrayLike = 0.0
    ) -> None:
        super().__init__(nodes)
        self._order = isqrt(self.nodes.shape[1]) - 1
        self._GA = self.per_element("GA", GA)
        self._k = self.per_element("k", k, zero=True)
        nu = self.per_element("poisson", poisson, signed=True)
        self.refuse((nu <= -1) | (nu > 0.5), "poisson must be above -1 and at most 0.5")
        one, zero = np.ones_like(nu), np.zeros_like(nu)
        elastic = np.array([[one, nu, zero], [nu, one, zero], [zero, zero, (1 - nu) / 2]]).T
        self._bending = (self.per_element("D", D)[:, None, None] * elastic)[:, None]

    def stiffness(self, xyz: Array) -> Array:
        shapes, area = self._quadrature(xyz)

        def energy(strain: Array, stress: Array) -> Array:
            flat = (len(xyz), -1, strain.shape[-1])
            return (strain * area[..., None, None]).reshape(flat).mT @ stress.reshape(flat)

        matrices = energy(shapes.curvature, self._bending @ shapes.curvature)
        matrices += self._GA[:, None, None] * energy(shapes.shear_strain, shapes.shear_strain)
        springs = (self._k[:, None] * area)[:, None] * shapes.values.T
        matrices[:, ::3, ::3] += springs @ shapes.values
        return matrices

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        shapes, area = self._quadrature(xyz)
        if isinstance(load, Curl):
            moments = self._bending @ self._dish([load])
            return np.asarray(
                -np.einsum("ng,ngd->nd", area, (shapes.curvature.mT @ moments)[..., 0])
            )
        forces = np.zeros((len(xyz), 3 * xyz.shape[1]))
        forces[:, ::3] = (
            -self.per_element("load", load, signed=True)[:, None] * area @ shapes.values
        )
        return forces

    def surface(self, state: State, count: int = 5) -> dict[str, Array]:
        """Named (n, count, count) fields on an even grid over each element, not averaged.

        Signs are a beam's: ``deflection`` and the springs' ``reaction`` up, moments sagging, and
        shears their slopes. Moments and shears are per width.
        """
        even = np.linspace(-1.0, 1.0, count)
        # The corner of a triangle has no Jacobian, so strains are read a hair inside.
        shapes = self._shapes(state.xyz, even * (1 - 1e-7))
        values = _lagrange(self._order, even, even)[0]
        u = state.displacements[:, None, :, None]
        moments = (self._bending @ (shapes.curvature @ u - self._dish(state.loads)))[..., 0]
        shears = -self._GA[:, None, None] * (shapes.shear_strain @ u)[..., 0]
        moved = values @ state.displacements.reshape(len(u), -1, 3)
        groups = {
            ("x", "y", "z"): values @ state.xyz,
            ("deflection", "rotation_x", "rotation_y"): moved,
            ("moment_x", "moment_y", "moment_xy"): moments,
            ("shear_x", "shear_y"): shears,
            ("reaction",): -self._k[:, None, None] * moved[..., :1],
        }
        return {
            name: group[..., i].reshape(-1, count, count)
            for names, group in groups.items()
            for i, name in enumerate(names)
        }

    def cells(self, state: State) -> Mesh:
        fields = self.surface(state, self._order + 1)
        points = vectors(*(fields.pop(axis) for axis in "xyz"))
        return Mesh.grids(points, vectors(z=fields["deflection"]), **fields)

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        if (nodes := unjoined(self, model, has="theta", lacks="theta_y")).size:
            yield (
                f"a beam meets it at node {nodes[0]}, but has no DOF 'theta_y', so it carries no "
                "twist. Add a Spring of GJ / length on 'theta_y', or fix that; if no twist is "
                "meant, give the beam its own nodes and tie 'w' and 'theta'"
            )

    def _dish(self, loads: Iterable[object]) -> Array:
        """The (n, 1, 3, 1) curvatures that these loads would give a free plate."""
        return np.outer(free_curvature(self, loads), [1.0, 1.0, 0.0])[:, None, :, None]

    def _quadrature(self, xyz: Array) -> tuple[_Shapes, Array]:
        """The shapes at the Gauss points, and the (n, g) area that each stands for."""
        size = np.ptp(xyz, axis=1)
        self.refuse(size[:, 2] > 1e-9 * size.max(axis=1), "its nodes must all have the same z")
        points, weights = _gauss(self._order + 1)
        shapes = self._shapes(xyz, points)
        return shapes, np.abs(shapes.jacobian) * np.outer(weights, weights).ravel()

    def _shapes(self, xyz: Array, points: Array) -> _Shapes:
        """The maps on the square grid of these natural coordinates."""
        plan = xyz[..., :2] - xyz[:, :1, :2]
        values, slopes = _lagrange(self._order, points, points)
        tangents = slopes @ plan[:, None]
        jacobian = np.linalg.det(tangents)
        self.refuse(
            (jacobian * jacobian[:, :1] <= 0).any(axis=1),
            "it is folded or has no area; list its nodes row by row, not round its edge",
        )
        inverse = np.linalg.inv(tangents)
        by_x, by_y = np.moveaxis(inverse @ slopes, 2, 0)
        curvature = np.zeros((*jacobian.shape, 3, 3 * xyz.shape[1]))
        curvature[..., 0, 1::3] = curvature[..., 2, 2::3] = by_x
        curvature[..., 1, 2::3] = curvature[..., 2, 1::3] = by_y
        strains = np.stack([self._tied_strain(plan, points, axis) for axis in (0, 1)], axis=2)
        return _Shapes(values, curvature, inverse @ strains, jacobian)

    def _tied_strain(self, plan: Array, points: Array, axis: int) -> Array:
        """(n, g, d) shear strain along one grid direction, from its values at the tying points.

        Those on the sides make neighbours agree on the strain along their common side.
        """
        ties = (_gauss(self._order)[0], _lobatto(self._order + 1))[:: -1 if axis else 1]
        values, slopes = _lagrange(self._order, *ties)
        tangent = slopes[:, axis] @ plan
        strain = np.empty((len(plan), *values.shape, 3))
        strain[..., 0] = slopes[:, axis]
        strain[..., 1:] = -values[..., None] * tangent[:, :, None]
        spread = np.kron(*(_basis(tie, points)[0] for tie in ties))
        return np.asarray(spread @ strain.reshape(len(plan), len(values), -1))


def _lagrange(order: int, first: Array, second: Array) -> tuple[Array, Array]:
    """(g, m) shape functions and their (g, 2, m) natural slopes, on a grid of points."""
    nodes = np.linspace(-1.0, 1.0, order + 1)
    (f, df), (s, ds) = _basis(nodes, first), _basis(nodes, second)
    return np.asarray(np.kron(f, s), float), np.stack([np.kron(df, s), np.kron(f, ds)], axis=1)


def _basis(nodes: Array, points: Array) -> tuple[Array, Array]:
    """(points, nodes) values and slopes of the polynomials that are 1 at one node each."""
    powers = np.arange(len(nodes))
    coefficients = np.linalg.inv(nodes[:, None] ** powers)
    slopes = powers * points[:, None] ** np.maximum(powers - 1, 0)
    return points[:, None] ** powers @ coefficients, slopes @ coefficients


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    return legendre.leggauss(count)


@cache
def _lobatto(count: int) -> Array:
    return np.array([-1.0, *legendre.Legendre.basis(count - 1).deriv().roots().real, 1.0])
