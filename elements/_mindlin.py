"""The stiffness and the internal forces of Reissner-Mindlin elements, from their strains."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array

from ._cells import Cell, inverse
from ._mitc import has_bubble, strain_maps

#: By the number of nodes, the alpha of the triangles that MITC alone does not free of locking:
#: the linear one, and squares that a repeated node has collapsed. Each was chosen on Navier's and
#: the clamped square, on which less leaves a coarse mesh too stiff and more leaves it too soft.
_STABILISATION = {3: 0.2, 4: 0.2, 9: 0.01}
#: The elements whose strain maps are held in memory at once.
_BATCH = 512


class Elements(NamedTuple):
    """n elements of one cell, with m nodes and g integration points."""

    cell: Cell
    plan: Array  #: (n, m, 2) places of the nodes
    areas: Array  #: (n, g) area that each integration point stands for
    D: Array
    GA: Array
    poisson: Array

    def batches(self) -> Iterator[tuple[slice, "Elements"]]:
        """The rows of a few elements at a time, and those elements."""
        for start in range(0, len(self.plan), _BATCH):
            rows = slice(start, start + _BATCH)
            yield rows, Elements(self.cell, *(values[rows] for values in self[1:]))

    def stiffness(self) -> Array:
        """The (n, 3 m, 3 m) stiffness in bending and shear."""
        whole, size = self._whole_stiffness(), 3 * len(self.cell.nodes)
        if not has_bubble(self.cell):
            return whole
        return whole[:, :size, :size] + whole[:, :size, size:] @ _bubble(whole)

    def forces(self, displacements: Array, free_curvature: Array, points: Array) -> Array:
        """The (n, p, 5) moments Mx, My and Mxy and shears Qx and Qy, at natural points."""
        dofs = displacements[..., None]
        if has_bubble(self.cell):
            dofs = np.hstack([dofs, _bubble(self._whole_stiffness()) @ dofs])
        maps = strain_maps(self.cell, self.plan, points)
        curvatures, strains = ((each @ dofs[:, None])[..., 0] for each in maps)
        curvatures[..., :2] -= free_curvature[:, None, None]
        if (rows := self.cell.three_sided(self.plan)).any():
            strains[rows] = self._fitted_shear_strains(dofs, points)[rows]
        shears = -self._shear_stiffness()[:, None, None] * strains
        return np.concatenate([curvatures @ self._bending_stiffness(), shears], axis=2)

    def _whole_stiffness(self) -> Array:
        """The integral of B' C B for bending and for shear, with the DOFs of any bubble."""
        curvature, shear = strain_maps(self.cell, self.plan, self.cell.quadrature[0])
        flat, areas = (len(shear), -1, shear.shape[-1]), self.areas[..., None, None]
        moments = (self._bending_stiffness()[:, None] * areas) @ curvature
        shears = self._shear_stiffness()[:, None, None, None] * areas * shear
        bending = curvature.reshape(flat).mT @ moments.reshape(flat)
        return np.asarray(bending + shear.reshape(flat).mT @ shears.reshape(flat))

    def _bending_stiffness(self) -> Array:
        """The (n, 3, 3) moments per curvature."""
        nu, one, zero = self.poisson, np.ones(len(self.D)), np.zeros(len(self.D))
        elastic = np.array([[one, nu, zero], [nu, one, zero], [zero, zero, (1 - nu) / 2]])
        return np.asarray(self.D * elastic).T

    def _shear_stiffness(self) -> Array:
        """GA, or in a stabilised triangle GA t^2 / (t^2 + alpha h^2), after Lyly and Stenberg.

        h is its longest side, and t^2 = 5 (1 - poisson) D / GA is the square of the thickness, so
        this tends to GA as the mesh is refined.
        """
        alpha = _STABILISATION.get(len(self.cell.nodes), 0.0) * self.cell.three_sided(self.plan)
        thickness_squared = 5 * (1 - self.poisson) * self.D / self.GA
        return self.GA / (1 + alpha * self._longest_sides() ** 2 / thickness_squared)

    def _fitted_shear_strains(self, dofs: Array, points: Array) -> Array:
        """The (n, p, 2) least-squares fit of a constant, or in higher orders of a plane.

        The higher terms of a thin triangle's shear strain swing from one element to the next, by
        more than the strain itself.
        """
        inner = self.cell.quadrature[0]
        strains = (strain_maps(self.cell, self.plan, inner).shear @ dofs[:, None])[..., 0]

        def terms(at: Array) -> Array:
            xy = self.cell.functions(at)[0] @ self.plan / self._longest_sides()[:, None, None]
            return np.insert(xy, 0, 1.0, axis=2)[..., : 1 if self.cell.order == 1 else 3]

        weighted = terms(inner).mT * self.areas[:, None]
        fit = np.linalg.solve(weighted @ terms(inner), weighted @ strains)
        return np.asarray(terms(points) @ fit)

    def _longest_sides(self) -> Array:
        return np.asarray(self.cell.sides(self.plan).max(axis=1))


def _bubble(whole: Array) -> Array:
    """The map from the nodes' DOFs to the bubble's, by static condensation of this stiffness.

    No load does work on the bubble: it has no deflection, and its mean curvature is zero.
    """
    return -inverse(whole[:, -2:, -2:]) @ whole[:, -2:, :-2]
