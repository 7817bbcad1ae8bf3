"""A model assembled and factored: it answers any number of load cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csc_matrix

from .arrays import Array, every, frozen
from .element import Element
from .errors import ModelError, doubt
from .gauge import Gauge
from .loads import ElementLoad, Loads
from .solver import Block, Solve, sparse_matrix
from .structure import Structure
from .threads import single_threaded


class System:
    """The global stiffness of a structure, factored once, when it is first needed.

    ``elements`` stand in for the structure's own while the contact solver opens and closes them.
    """

    def __init__(
        self, structure: Structure, elements: Sequence[Element] = (), xyz: Sequence[Array] = ()
    ) -> None:
        self.structure = structure
        self.elements = tuple(elements) or structure.elements
        self.xyz = xyz or [
            frozen(structure.coordinates.take(e.nodes, axis=0)) for e in self.elements
        ]
        self._known: dict[int, Block] = {}

    def with_elements(self, elements: Sequence[Element]) -> System:
        """The same structure with other stand-ins. A set that is unchanged keeps its matrices."""
        other = System(self.structure, elements, self.xyz)
        other._known = {
            position: block
            for position, block in self._known.items()
            if elements[position] is self.elements[position]
        }
        return other

    @cached_property
    def blocks(self) -> list[Block]:
        """The stiffness matrices of each set of elements."""
        for position, dofs in enumerate(self.structure.dofs.of_elements):
            if position not in self._known:
                element, xyz = self.elements[position], self.xyz[position]
                self._known[position] = Block(dofs, _checked_stiffness(element, xyz, len(dofs)))
        return [self._known[position] for position in range(len(self.elements))]

    def __getstate__(self) -> dict[str, object]:
        """A factor does not pickle, and is made again if it is needed."""
        return {name: value for name, value in vars(self).items() if name != "_solve"}

    def factored(self) -> Self:
        """Itself, once it is known to be no mechanism."""
        self._solve  # noqa: B018
        return self

    @cached_property
    def _solve(self) -> Solve:
        return self.structure.factor(self.blocks)

    @cached_property
    def stiffness(self) -> csc_matrix:
        """The sparse global stiffness matrix over all DOFs, before supports and ties."""
        return sparse_matrix(self.blocks, self.structure.dofs.size)

    def nodal_forces(self, loads: Loads) -> Array:
        """The global vector of the forces applied at nodes."""
        dofs = self.structure.dofs
        forces = np.zeros(dofs.size)
        for nodes, name, values in loads.nodal:
            np.add.at(forces, dofs.index(nodes, name), values)
        return forces

    def fixed_end_forces(self, loads: Loads) -> dict[int, Array]:
        """The (n, d) end forces at zero displacement, for each set that has any."""
        found = {
            position: forces
            for position, element in enumerate(self.elements)
            if (forces := element.initial_forces(self.xyz[position])) is not None
        }
        for element, load in loads.distributed:
            position = self.structure.position(element)
            try:
                forces = self.elements[position].fixed_end_forces(self.xyz[position], load)
            except TypeError:
                if isinstance(load, ElementLoad):
                    raise element.unknown_load(load) from None
                raise
            found[position] = found.get(position, 0.0) + forces
        return found

    def forces(self, loads: Loads) -> Array:
        """The global vector of the forces on the clamped nodes."""
        forces = self.nodal_forces(loads)
        for position, fixed in self.fixed_end_forces(loads).items():
            forces -= self.scatter(position, fixed)
        return forces

    def displacements(self, cases: Sequence[Loads]) -> Array:
        """The (DOFs, cases) solution, with every element in the state that was assembled."""
        prescribed = self.structure.prescribed
        forces = np.empty((self.structure.dofs.size, len(cases)), order="F")
        for column, loads in enumerate(cases):
            forces[:, column] = self.forces(loads)
        if prescribed is None:
            moved = self._solve(forces)
        else:
            moved = self._solve(forces - self.times(prescribed)[:, None]) + prescribed[:, None]
        if not every(np.isfinite(moved)):
            raise ModelError("the displacements are not finite; check the sizes of the loads")
        return frozen(moved)

    @property
    def substitution(self) -> Solve:
        """The map from (DOFs, cases) nodal forces to displacements, with supports held at zero.

        It holds the factor alone, so the elements' matrices can be freed.
        """
        return self._solve

    @single_threaded
    def flexibility(self, at: Gauge, due_to: Gauge) -> Array:
        """The readings of one gauge under a unit force on each reading of another.

        It is linear: it ignores gaps, lift-off and yield, and warns that it does. By reciprocity
        it costs one substitution for each reading of the shorter gauge.

        Args:
            at: The gauge that is read.
            due_to: The gauge that is loaded.

        Returns:
            Lengths per force in the model's units, with a row for each reading of ``at`` and a
            column for each reading of ``due_to``.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.assemble().flexibility(fd.Gauge.at(node), fd.Gauge.at(node))
            array([[0.25]])
        """
        if len(at.nodes) < len(due_to.nodes):
            return self.flexibility(due_to, at).T
        readings = at.matrix(self.structure.dofs)
        answer = np.empty((len(at.nodes), len(due_to.nodes)))
        for columns, _, moved in self._under_unit_forces(due_to):
            answer[:, columns] = readings @ moved
        return answer

    @single_threaded
    def compliance(self, gauge: Gauge) -> Array:
        """Each reading under a unit force on itself alone, such as under a wheel as it moves.

        It is linear, as ``flexibility`` is.

        Args:
            gauge: A gauge of n readings.

        Returns:
            n lengths per force, in the model's units.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> model.assemble().compliance(fd.Gauge.at(node))
            array([0.25])
        """
        cases = self._under_unit_forces(gauge)
        return np.concatenate([np.einsum("ij,ij->j", unit, moved) for _, unit, moved in cases])

    def _under_unit_forces(self, gauge: Gauge) -> Iterator[tuple[slice, Array, Array]]:
        """Some readings at a time, with the (DOFs, readings) forces and displacements."""
        if ignored := sorted({str(element) for element in self.elements if not element.linear}):
            doubt(
                "flexibility and compliance are linear: they ignore the gaps, lift-off or yield "
                f"of {' and '.join(ignored)}. Apply the load and call solve() to include them"
            )
        dofs = self.structure.dofs
        forces = gauge.matrix(dofs)
        step = max(1, 4_000_000 // dofs.size)  # bounds each dense array at 32 MB
        for start in range(0, forces.shape[0], step):
            some = slice(start, start + step)
            unit = forces[some].T.toarray(order="C")
            yield some, unit, self._solve(unit)

    def times(self, vector: Array, magnitudes: bool = False) -> Array:
        """K times a global vector; with ``magnitudes``, the absolute values of its entries times
        it."""
        total = np.zeros(len(vector))
        for position, (dofs, matrices) in enumerate(self.blocks):
            entries = np.abs(matrices) if magnitudes else matrices
            total += self.scatter(position, np.einsum("nij,jn->ni", entries, vector[dofs]))
        return total

    def gather(self, position: int, vector: Array) -> Array:
        """The (n, d) entries of a global vector on one set of elements."""
        return vector[self.structure.dofs.of_elements[position]].T

    def scatter(self, position: int, forces: Array) -> Array:
        """The global vector that sums (n, d) end forces of one set."""
        dofs = self.structure.dofs.of_elements[position]
        if np.shape(forces) != dofs.shape[::-1]:
            forces = np.broadcast_to(forces, dofs.shape[::-1])
        total = np.bincount(dofs.ravel(), forces.T.ravel(), self.structure.dofs.size)
        return np.asarray(total, float)


@np.errstate(all="ignore")  # a stiffness that overflows is refused by name
def _checked_stiffness(element: Element, xyz: Array, size: int) -> Array:
    """An element's stiffness as (n, d, d), refused if the solver would misread it."""
    shape = (len(element.nodes), size, size)
    matrices = np.asarray(element.stiffness(xyz), dtype=float)
    if matrices.shape != shape:
        if matrices.shape not in (shape[1:], (1, size, size)):
            raise ModelError(f"{element}.stiffness gave shape {matrices.shape}, not {shape}")
        matrices = np.broadcast_to(matrices, shape)
    if not every(np.isfinite(matrices)):
        element.refuse(~np.isfinite(matrices).all(axis=(1, 2)), "its stiffness is not finite")
    # Only one triangle is assembled. Asymmetry is a slip in a formula, so a sample shows it.
    sample = matrices[:: 1 + shape[0] // 16]
    if not every(sample == sample.mT):
        skew = sample - sample.mT
        scale = np.sqrt(np.abs(sample.diagonal(axis1=1, axis2=2)))
        if not every(np.abs(skew) <= 1e-6 * scale[:, :, None] * scale[:, None, :]):
            raise ModelError(f"{element}.stiffness is not symmetric")
    return matrices
