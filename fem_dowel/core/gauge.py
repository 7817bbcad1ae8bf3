"""Gauges: weighted sums of DOFs that read a displacement or apply a force."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy.sparse import csr_matrix

from .arrays import Array, Indices, every
from .constraints import NodalValues
from .dofs import DofMap
from .element import node_numbers
from .errors import ModelError
from .loads import Loads
from .words import counted


@dataclass(frozen=True, eq=False, repr=False)
class Gauge:
    """Readings that are weighted sums of DOFs, such as the mean deflection under a tyre.

    By virtual work the same weights are the nodal forces of a unit load there, so a gauge also
    loads what it reads. ``Gauge.at`` and the grids of plates make the usual ones.

    Gauges behave as their readings do. They add, subtract and take a factor; ``len`` counts the
    readings, an index or a slice picks some, and ``sum`` adds gauges up.

    Args:
        nodes: The (n, m) nodes of n readings. Pad a short row with any node that is in use.
        dofs: The names of the d DOFs that are read.
        weights: An (n, m, d) array. Reading i is the sum over j and k of ``weights[i, j, k]``
            times DOF ``dofs[k]`` of node ``nodes[i, j]``. For a reading that is a length, a
            deflection's weight is a plain number and a rotation's is a length.

    Example:
        >>> import fem_dowel as fd
        >>> steps = fd.Gauge.at([3, 4, 5]) - fd.Gauge.at([0, 1, 2])
        >>> steps[0]
        <Gauge of 1 reading: w at nodes [0, 3]>
    """

    nodes: Indices
    dofs: tuple[str, ...]
    weights: Array
    #: Which (j, k) are read, where a sum has joined nodes that have different DOFs.
    _read: NDArray[np.bool_] | None = field(default=None, kw_only=True, repr=False)

    __array_ufunc__ = None  # so that an array of factors times a gauge comes here

    def __post_init__(self) -> None:
        nodes, weights = node_numbers(self.nodes), np.asarray(self.weights, dtype=float)
        dofs = (self.dofs,) if isinstance(self.dofs, str) else tuple(self.dofs)
        if nodes.ndim != 2 or weights.shape != (*nodes.shape, len(dofs)):
            raise ModelError(
                f"a gauge takes (n, m) nodes and (n, m, {len(dofs)}) weights, not {nodes.shape} "
                f"and {weights.shape}; Gauge.at(nodes, dof) reads one DOF of each node"
            )
        if not every(np.isfinite(weights)):
            raise ModelError("a gauge's weights must be finite")
        vars(self).update(nodes=nodes, dofs=dofs, weights=weights)

    @classmethod
    def at(cls, nodes: ArrayLike, dof: str = "w") -> Self:
        """Read one DOF of each of some nodes.

        Args:
            nodes: One node or an array of them.
            dof: The name of the DOF.

        Returns:
            A gauge with one reading for each node, in that DOF's unit.

        Example:
            >>> import fem_dowel as fd
            >>> fd.Gauge.at([0, 1], "theta")
            <Gauge of 2 readings: theta at nodes [0, 1]>
        """
        column = node_numbers(nodes).reshape(-1, 1)
        return cls(column, (dof,), np.ones((len(column), 1, 1)))

    @property
    def terms(self) -> NDArray[np.bool_]:
        """Which (j, k) of the weights take part."""
        return np.ones(self.weights.shape[1:], dtype=bool) if self._read is None else self._read

    def __repr__(self) -> str:
        nodes = np.unique(self.nodes)
        where = f"nodes {nodes.tolist()}" if len(nodes) <= 4 else counted(len(nodes), "node")
        return f"<Gauge of {counted(len(self), 'reading')}: {', '.join(self.dofs)} at {where}>"

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, index: ArrayLike | slice) -> Self:
        """The gauge of some of the readings: by a number, a slice, a list or a mask."""
        rows = np.arange(len(self))[index if isinstance(index, slice) else np.asarray(index)]
        return replace(self, nodes=self.nodes[rows.ravel()], weights=self.weights[rows.ravel()])

    def __iter__(self) -> Iterator[Self]:
        return (self[row] for row in range(len(self)))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """To numpy it is one object. As a sequence of gauges it would be nested without end."""
        return np.fromiter([self], dtype=object).reshape(())

    def sum(self) -> Self:
        """Add up this gauge's readings.

        Returns:
            A gauge of one reading. A force on it acts in full on each of the original readings.

        Example:
            >>> import fem_dowel as fd
            >>> mean = fd.Gauge.at([0, 1]).sum() / 2
            >>> mean.weights.ravel()
            array([0.5, 0.5])
        """
        nodes, weights = self.nodes.reshape(1, -1), self.weights.reshape(1, -1, len(self.dofs))
        read = np.tile(self.terms, (len(self), 1))
        return replace(self, nodes=nodes, weights=weights, _read=read)

    def __radd__(self, other: Gauge | Literal[0]) -> Gauge:
        """Python's ``sum`` starts from 0."""
        return self if isinstance(other, int) and other == 0 else self + other

    def __add__(self, other: Gauge) -> Gauge:
        """The sums of two gauges' readings. A gauge of one reading is added to each."""
        if not isinstance(other, Gauge):
            raise ModelError(f"a gauge adds to another gauge, not to a {type(other).__name__}")
        counts = len(self.nodes), len(other.nodes)
        if counts[0] != counts[1] and 1 not in counts:
            raise ModelError("gauges of {} and {} readings cannot be combined".format(*counts))
        dofs = tuple(dict.fromkeys(self.dofs + other.dofs))
        first = self.nodes.shape[1]
        nodes = np.empty((max(counts), first + other.nodes.shape[1]), dtype=np.intp)
        weights = np.zeros((*nodes.shape, len(dofs)))
        read = np.zeros(weights.shape[1:], dtype=bool)
        for gauge, own in ((self, slice(first)), (other, slice(first, None))):
            columns = [dofs.index(name) for name in gauge.dofs]
            nodes[:, own] = gauge.nodes
            weights[:, own, columns] = gauge.weights
            read[own, columns] = gauge.terms
        return Gauge(nodes, dofs, weights, _read=read)

    def __sub__(self, other: Gauge) -> Gauge:
        return self + -other

    def __neg__(self) -> Gauge:
        return self * -1.0

    def __mul__(self, factor: ArrayLike) -> Gauge:
        return replace(self, weights=self.weights * self._per_reading(factor))

    __rmul__ = __mul__

    def __truediv__(self, divisor: ArrayLike) -> Gauge:
        return self.__mul__(1 / np.asarray(divisor, dtype=float))

    def matrix(self, dofs: DofMap) -> csr_matrix:
        """The gauge as a matrix, for the solver.

        Args:
            dofs: The numbering of an assembled model's DOFs.

        Returns:
            The sparse (readings, DOFs) map from displacements to readings.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> fd.Gauge.at(node).matrix(model.assemble().structure.dofs).toarray()
            array([[1.]])
        """
        terms = self._by_dof()
        columns = np.hstack([dofs.index(nodes, name) for nodes, name, _ in terms])
        weights = np.hstack([weights for *_, weights in terms])
        starts = np.arange(len(columns) + 1) * columns.shape[1]
        return csr_matrix((weights.ravel(), columns.ravel(), starts), (len(columns), dofs.size))

    def loads(self, forces: ArrayLike) -> Loads:
        """Put a force on each reading.

        Args:
            forces: One force or one for each reading, in the model's unit of force, and positive
                in the direction of the reading. On a rotation it is a moment.

        Returns:
            The loads, for ``Model.apply`` or ``Solution.under``. Loads add with ``+``.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> node = model.add_nodes([0.0])
            >>> spring = model.add(fd.elements.Spring(node, k=4.0))
            >>> jack = fd.Gauge.at(node)
            >>> model.apply(jack.loads(-2.0))
            >>> model.solve().read(jack)
            array([-0.5])
        """
        terms = (self * forces)._by_dof()
        return Loads(tuple(NodalValues(at.ravel(), name, on.ravel()) for at, name, on in terms))

    def _by_dof(self) -> list[tuple[Indices, str, Array]]:
        """For each DOF name, the (n, p) nodes that are read and their weights."""
        return [
            (self.nodes[:, read], name, self.weights[:, read, k])
            for k, (name, read) in enumerate(zip(self.dofs, self.terms.T, strict=True))
        ]

    def _per_reading(self, values: ArrayLike) -> Array:
        column = np.asarray(values, dtype=float).reshape(-1, 1, 1)
        if len(column) not in (1, len(self.nodes)):
            raise ModelError(f"{len(column)} values for a gauge of {len(self.nodes)} readings")
        return column
