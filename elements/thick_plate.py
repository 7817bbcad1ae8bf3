"""A Reissner-Mindlin plate on springs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import State, Surroundings
from fem_dowel.core.mesh import Mesh, vectors

from ._cells import CELLS, Cell, determinant, inverse
from ._joins import unjoined
from ._mindlin import Elements
from ._plate import LiftingPlate
from .loads import Curl, free_curvature

_FIELDS = (
    *("x", "y", "z", "deflection", "rotation_x", "rotation_y"),
    *("moment_x", "moment_y", "moment_xy", "shear_x", "shear_y", "reaction"),
)


class ThickPlate(LiftingPlate):
    """Level Reissner-Mindlin plates on springs, which do not lock when they are thin.

    The DOFs are ``w`` (up), and ``theta`` and ``theta_y``: the slopes along x and y, less the
    shear strain, so a beam along x can share ``w`` and ``theta``. ``Model.distribute`` takes a
    pressure (up) or a ``Curl``. The shear strain is by mixed interpolation of tensorial
    components (MITC). Any consistent units serve; below, F is a force and L a length.

    Args:
        nodes: One row for each element, such as one of the ``cells`` of a ``PlateMesh``. A
            triangle lists its 3 corners, and then the middles of its sides if it has 6 nodes. A
            quadrilateral lists a grid of 2 x 2, 3 x 3 or 4 x 4 nodes row by row; one node repeated
            along a side makes a triangle of it.
        D: The flexural rigidity, E h^3 / (12 (1 - poisson^2)) for a thickness h, in F L.
        GA: The shear stiffness per width, 5/6 G h for a solid slab, in F / L.
        poisson: Poisson's ratio.
        k: The springs' pressure per deflection, in F / L^3.
        lift_off: Whether the springs only push, as decided at each integration point.

    Example:
        A triangle on springs sinks evenly under an even pressure:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> nodes = model.add_nodes([[0, 0], [2, 0], [0, 1]])
        >>> plate = model.add(fd.elements.ThickPlate(nodes, D=1.0, GA=100.0, poisson=0.2, k=4.0))
        >>> model.distribute(plate, -2.0)
        >>> model.solve().displacement(nodes, "w").round(6).tolist()
        [-0.5, -0.5, -0.5]
    """

    dofs = ("w", "theta", "theta_y")
    node_counts = tuple(CELLS)

    def __init__(
        self,
        nodes: ArrayLike,
        D: ArrayLike,
        GA: ArrayLike,
        poisson: ArrayLike,
        k: ArrayLike = 0.0,
        lift_off: bool = False,
    ) -> None:
        super().__init__(nodes)
        self._D = self.per_element("D", D)
        self._GA = self.per_element("GA", GA)
        self._poisson = nu = self.per_element("poisson", poisson, signed=True)
        self.refuse((nu <= -1) | (nu > 0.5), "poisson must be above -1 and at most 0.5")
        self._k = self.per_element("k", k, zero=True)
        self._lift_off = self._switch("lift_off", lift_off)
        points = len(self._cell.quadrature[1])
        self._touching = np.broadcast_to(self._k[:, None] > 0, (len(self.nodes), points))
        #: The coordinates and the matrices without springs, which every state of contact shares.
        self._unsupported: list[Array] = []

    def stiffness(self, xyz: Array) -> Array:
        springs = self._k[:, None] * self._touching * self._areas(xyz)
        values = self._cell.functions(self._cell.quadrature[0])[0]
        matrices = self._without_springs(xyz)
        matrices[:, ::3, ::3] += np.tensordot(springs, values[:, :, None] * values[:, None], 1)
        return matrices

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        areas, points = self._areas(xyz), self._cell.quadrature[0]
        values, slopes = self._cell.functions(points)
        forces = np.zeros((*self.nodes.shape, 3))
        if isinstance(load, Curl):
            moment = self._D * (1 + self._poisson) * free_curvature(self, [load])
            gradients = inverse(slopes @ _plan(xyz)[:, None]) @ slopes
            forces[..., 1:] = -np.einsum("ng,ngam->nma", moment[:, None] * areas, gradients)
        else:
            forces[..., 0] = -self.per_element("load", load, signed=True)[:, None] * areas @ values
        return forces.reshape(len(xyz), -1)

    def _at_springs(self, xyz: Array, displacements: Array) -> Array:
        return displacements[:, ::3] @ self._cell.functions(self._cell.quadrature[0])[0].T

    def supported_share(self, xyz: Array) -> float:
        """The part of the area that bears on springs."""
        return float(np.average(self._touching, weights=self._areas(xyz)))

    def _perimeters(self) -> Indices:
        return self.nodes[:, self._cell.perimeter]

    def surface(self, state: State, count: int = 5) -> dict[str, Array]:
        """Named (n, count, count) fields on an even grid over each element, not averaged.

        Signs are a beam's: ``deflection`` and the springs' ``reaction`` up, moments sagging, and
        shears their slopes. Moments and shears are per width.
        """
        fields = self._fields(state, self._cell.grid(count))
        return {name: values.reshape(-1, count, count) for name, values in fields.items()}

    def cells(self, state: State) -> Mesh:
        cell = self._cell
        fields = self._fields(state, cell.nodes)
        points = vectors(*(fields.pop(axis) for axis in "xyz"))
        moved = vectors(z=fields["deflection"])
        if not cell.triangular:
            grid = (-1, cell.order + 1, cell.order + 1)
            fields = {name: values.reshape(grid) for name, values in fields.items()}
            return Mesh.grids(points.reshape(*grid, 3), moved.reshape(*grid, 3), **fields)
        pieces = [[0, 1, 2]] if cell.order == 1 else [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
        triangles = np.arange(self.nodes.size).reshape(self.nodes.shape)[:, pieces].reshape(-1, 3)
        data = {name: values.ravel() for name, values in fields.items()}
        blocks = (("triangle", triangles),)
        return Mesh(points.reshape(-1, 3), blocks, {**data, "displacement": moved.reshape(-1, 3)})

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        if (nodes := unjoined(self, model, has="theta", lacks="theta_y")).size:
            yield (
                f"a beam meets it at node {nodes[0]}, but has no DOF 'theta_y', so it carries no "
                "twist. Add a Spring of GJ / length on 'theta_y', or fix that; if no twist is "
                "meant, give the beam its own nodes and tie 'w' and 'theta'"
            )

    @property
    def _cell(self) -> Cell:
        return CELLS[self.nodes.shape[1]]

    def _areas(self, xyz: Array) -> Array:
        """The (n, g) area that each integration point stands for."""
        size = np.ptp(xyz, axis=1)
        self.refuse(size[:, 2] > 1e-9 * size.max(axis=1), "its nodes must all have the same z")
        points, weights = self._cell.quadrature
        return np.abs(self._jacobians(xyz, points)) * weights

    def _jacobians(self, xyz: Array, points: Array) -> Array:
        """The (n, g) area per natural area, which must keep one sign in each element."""
        tangents = np.tensordot(_plan(xyz), self._cell.functions(points)[1], (1, 2))
        jacobians = determinant(np.moveaxis(tangents, 1, 3))
        scale = np.abs(tangents).max(axis=(1, 2, 3))[:, None] ** 2
        folded = jacobians * np.sign(jacobians[:, :1]) <= 0
        flat = np.abs(jacobians).max(axis=1, keepdims=True) <= 1e-12 * scale
        order = "its corners first" if self._cell.triangular else "its nodes row by row"
        self.refuse(
            (folded | flat).any(axis=1),
            f"it is folded or has no area; list {order}, not round its edge",
        )
        return jacobians

    def _elements(self, xyz: Array) -> Elements:
        D, GA, nu, _ = np.broadcast_arrays(self._D, self._GA, self._poisson, self.nodes[:, 0])
        return Elements(self._cell, _plan(xyz), self._areas(xyz), D, GA, nu)

    def _without_springs(self, xyz: Array) -> Array:
        """A new (n, d, d) array of the stiffness in bending and shear."""
        if self._unsupported and np.array_equal(self._unsupported[0], xyz):
            return self._unsupported[1].copy()
        size = 3 * xyz.shape[1]
        matrices = np.empty((len(xyz), size, size))
        for rows, batch in self._elements(xyz).batches():
            matrices[rows] = batch.stiffness()
        if self._lift_off:
            self._unsupported[:] = xyz.copy(), matrices.copy()
        return matrices

    def _fields(self, state: State, points: Array) -> dict[str, Array]:
        """Each element's own (n, p) results at these natural points."""
        cell, xyz, u = self._cell, state.xyz, state.displacements
        # A corner that is a repeated node has no Jacobian, so strains are read a hair inside.
        inside = points + 1e-7 * (cell.nodes.mean(axis=0) - points)
        self._jacobians(xyz, inside)
        free = np.broadcast_to(free_curvature(self, state.loads), len(u))
        forces = np.empty((len(u), len(points), 5))
        for rows, batch in self._elements(xyz).batches():
            forces[rows] = batch.forces(u[rows], free[rows], inside)

        values = cell.functions(points)[0]
        moved = values @ u.reshape(len(u), -1, 3)
        pressed = np.minimum(moved[..., :1], 0.0) if self._lift_off else moved[..., :1]
        groups = (values @ xyz, moved, forces, -self._k[:, None, None] * pressed)
        columns = (column for group in groups for column in np.moveaxis(group, 2, 0))
        return dict(zip(_FIELDS, columns, strict=True))


def _plan(xyz: Array) -> Array:
    """The (n, m, 2) places of the nodes, from each element's first, which keeps the digits."""
    return xyz[..., :2] - xyz[:, :1, :2]
