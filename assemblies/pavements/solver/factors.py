"""Each slab on its own, assembled and factored. Copies and mirror images share one factor."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.loads import Loads
from fem_dowel.core.model import Model
from fem_dowel.core.solver import Solve
from fem_dowel.elements import Curl, SplineGrid, SplinePlate
from fem_dowel.output.progress import progress

from ..layout import Lane
from .grading import too_large
from .slab import Slab

#: The most memory that the factors of one mesh of the slabs may take.
MAX_GIGABYTES = 4


class Factor(NamedTuple):
    """Solves one slab, on a subgrade that pulls as well as pushes. It knows no load."""

    substitute: Solve
    #: (coefficients, 2) answers under a unit weight per area, and under a unit free curvature.
    unit_shapes: Array
    #: For each coefficient of the slab, its twin in the slab that was factored.
    twin: Indices

    def solve(self, forces: Array) -> Array:
        """The coefficients under each column of forces."""
        if not forces.shape[1]:
            return forces
        return self.substitute(forces[self.twin])[self.twin]

    def at_rest(self, lane: Lane) -> Array:
        """One column of coefficients, under the lane's weight and temperature."""
        loads = np.array([[lane.weight], [lane.section.free_curvature]])
        return np.asarray((self.unit_shapes @ loads)[self.twin])


class Factors:
    """The factors that have been made, so that none is made twice."""

    def __init__(self, inherited: "Factors | None" = None) -> None:
        self._made: dict[Hashable, Factor] = {} if inherited is None else dict(inherited._made)

    def of(self, slabs: list[Slab]) -> list[Factor]:
        """A factor for each slab."""
        forms = [_canonical_form(slab) for slab in slabs]
        distinct = {key: (slab, twin) for slab, (key, twin) in zip(slabs, forms, strict=True)}
        # Each unknown has a cell's matrix, and a column of a band that is three lines wide.
        numbers = sum(s.size * (16**2 + 3 * min(s.grid.nodes.shape)) for s, _ in distinct.values())
        if (gigabytes := 8 * numbers / 1e9) > MAX_GIGABYTES:
            raise too_large(f"take {gigabytes:.1f} GB, over the limit of {MAX_GIGABYTES}")
        with progress("slabs", len(distinct)) as advance:
            for key, (slab, twin) in distinct.items():
                if key not in self._made:
                    self._made[key] = _factor(slab, twin)
                advance(1)
        # From a slab to the canonical form, and from there to the slab that was factored.
        made = [self._made[key] for key, _ in forms]
        return [f._replace(twin=f.twin[twin]) for f, (_, twin) in zip(made, forms, strict=True)]


def _factor(slab: Slab, twin: Indices) -> Factor:
    model = Model(checked=False)
    grid = SplineGrid(model, slab.x.lines, slab.y.lines)
    plate = model.add(SplinePlate(grid, slab.rigidity, slab.poisson, slab.support.ravel()))
    system = model.assemble()
    unit_loads = [Loads(distributed=((plate, load),)) for load in (-1.0, Curl(1.0))]
    return Factor(system.substitution, system.displacements(unit_loads), twin)


def _canonical_form(slab: Slab) -> tuple[Hashable, Indices]:
    """A key that a slab shares with its copies and mirror images, and the mirroring of its
    coefficients that gives that form. A mirroring is its own inverse."""
    cells = [np.diff(side.lines).round(8).tolist() for side in (slab.x, slab.y)]
    x, y = (slice(None, None, -1 if sizes[::-1] < sizes else 1) for sizes in cells)
    twin = np.empty(slab.size, np.intp)
    twin[slab.grid.nodes] = slab.grid.nodes[x, y]
    mesh = tuple(cells[0][x]), tuple(cells[1][y])
    return (slab.rigidity, slab.poisson, mesh, slab.support[x, y].tobytes()), twin
