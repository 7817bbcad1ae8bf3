"""A model assembled and factored: it answers any number of load cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from operator import is_
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csc_matrix

from .arrays import Array, Indices, every, frozen
from .element import Element
from .errors import ModelError, doubt
from .gauge import Gauge
from .loads import ElementLoad, Loads
from .solver import Block, Solve, sparse_matrix
from .structure import Structure
from .threads import single_threaded


class Assembled(NamedTuple):
    """A set of elements as the solver sees it: end forces = matrices @ displacements + initial."""

    #: (n, d, d)
    matrices: Array
    #: (n, d), or a plain 0 if the set has none.
    initial: Array | float


class System:
    """The global stiffness of a structure, factored once, when it is first needed.

    ``elements`` stand in for the structure's own while the contact solver opens and closes them.
    """

    def __init__(self, structure: Structure, elements: Sequence[Element] = ()) -> None:
        self.structure, self.xyz = structure, structure.xyz
        self.elements = tuple(elements) or structure.elements
        self._sets: list[Assembled | None] = [None] * len(self.elements)
        self._solve: Solve | None = None

    def with_elements(self, elements: Sequence[Element]) -> System:
        """The same structure with other stand-ins. A set that is unchanged keeps its matrices, and
        if all are, the factor is kept too."""
        other = System(self.structure, elements)
        unchanged = list(map(is_, elements, self.elements))
        other._sets = [self._sets[i] if same else None for i, same in enumerate(unchanged)]
        other._solve = self._solve if all(unchanged) else None
        return other

    def assembled(self, position: int) -> Assembled:
        """The matrices and initial forces of one set."""
        if (known := self._sets[position]) is None:
            element, xyz = self.elements[position], self.xyz[position]
            matrices = _checked_stiffness(element, xyz, self.structure.dofs.of_elements[position])
            forces = element.initial_forces(xyz)
            known = Assembled(matrices, 0.0 if forces is None else np.asarray(forces))
            self._sets[position] = known
        return known

    @property
    def matrices(self) -> list[Array]:
        """The (n, d, d) stiffness matrices of each set."""
        return [(known or self.assembled(i)).matrices for i, known in enumerate(self._sets)]

    def __getstate__(self) -> dict[str, object]:
        """A factor does not pickle, and is made again if it is needed."""
        return vars(self) | {"_solve": None}

    def factored(self) -> Self:
        """Itself, once it is known to be no mechanism."""
        self.substitution  # noqa: B018
        return self

    @cached_property
    def stiffness(self) -> csc_matrix:
        """The sparse global stiffness matrix over all DOFs, before supports and ties."""
        dofs = self.structure.dofs
        return sparse_matrix(list(map(Block, dofs.of_elements, self.matrices)), dofs.size)

    @property
    def diagonal(self) -> Array:
        """That of the global stiffness matrix."""
        return self._summed([each.diagonal(axis1=1, axis2=2) for each in self.matrices])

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
            for position in range(len(self.elements))
            if isinstance(forces := self.assembled(position).initial, np.ndarray)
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
            moved = self.substitution(forces)
        else:
            forces -= self.times(prescribed)[:, None]
            moved = self.substitution(forces) + prescribed[:, None]
        if not every(np.isfinite(moved)):
            raise ModelError("the displacements are not finite; check the sizes of the loads")
        return frozen(moved)

    @property
    def substitution(self) -> Solve:
        """The map from (DOFs, cases) nodal forces to displacements, with supports held at zero.

        It holds the factor alone, so the elements' matrices can be freed.
        """
        if self._solve is None:
            self._solve = self.structure.factor(self.matrices)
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
            yield some, unit, self.substitution(unit)

    def times(self, vector: Array, magnitudes: bool = False) -> Array:
        """K times a global vector; with ``magnitudes``, the absolute values of its entries times
        it."""
        matrices = map(np.abs, self.matrices) if magnitudes else self.matrices
        return self._summed(self._products(matrices, vector))

    def residual(self, loads: Loads, displacements: Array) -> Array:
        """The global vector of the forces that these displacements leave out of balance."""
        end_forces = self._products(self.matrices, displacements)
        for position, fixed in self.fixed_end_forces(loads).items():
            end_forces[position] += fixed
        return self.nodal_forces(loads) - self._summed(end_forces)

    def _products(self, matrices: Iterable[Array], vector: Array) -> list[Array]:
        """The (n, d) products of each set's matrices with its entries of a global vector."""
        return [np.matvec(each, self.gather(i, vector)) for i, each in enumerate(matrices)]

    def _summed(self, end_forces: Sequence[Array]) -> Array:
        """The global vector that sums the (n, d) end forces of every set."""
        forces = np.concatenate(end_forces, axis=None)
        return np.asarray(np.bincount(self.structure.end_dofs, forces), float)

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
def _checked_stiffness(element: Element, xyz: Array, dofs: Indices) -> Array:
    """An element's stiffness as (n, d, d), refused if the solver would misread it."""
    size, count = dofs.shape
    shape = (count, size, size)
    matrices = np.asarray(element.stiffness(xyz), dtype=float)
    if matrices.shape != shape:
        if matrices.shape not in (shape[1:], (1, size, size)):
            raise ModelError(f"{element}.stiffness gave shape {matrices.shape}, not {shape}")
        matrices = np.broadcast_to(matrices, shape)
    if not every(np.isfinite(matrices)):
        element.refuse(~np.isfinite(matrices).all(axis=(1, 2)), "its stiffness is not finite")
    # Only one triangle is assembled. Asymmetry is a slip in a formula, so a sample shows it.
    sample = matrices[:: 1 + count // 16]
    if sample.tobytes() != sample.mT.tobytes():
        skew = sample - sample.mT
        scale = np.sqrt(np.abs(sample.diagonal(axis1=1, axis2=2)))
        if not every(np.abs(skew) <= 1e-6 * scale[:, :, None] * scale[:, None, :]):
            raise ModelError(f"{element}.stiffness is not symmetric")
    return matrices
