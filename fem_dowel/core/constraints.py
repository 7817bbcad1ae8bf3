"""Supports and ties as one relation: each DOF is an unknown's value, or a prescribed one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, Indices
from .dofs import DofMap
from .errors import ModelError


class NodalValues(NamedTuple):
    """Values on one DOF at some nodes: forces, or prescribed displacements."""

    nodes: Indices
    dof: str
    values: Array


class Tie(NamedTuple):
    """Pairs of DOFs that move as one."""

    nodes: Indices
    dof: str
    others: Indices
    other_dof: str


class Constraints:
    """Maps DOFs to equations. Tied DOFs share an equation; a fixed DOF has -1."""

    def __init__(self, dofs: DofMap, supports: Sequence[NodalValues], ties: Sequence[Tie]) -> None:
        self.constrained = bool(supports or ties)
        self.equations = self._groups = _tied_groups(dofs, ties)
        self.size = dofs.size
        self.prescribed: Array = np.zeros(dofs.size)
        self.supported: Indices = np.empty(0, dtype=np.intp)
        if not self.constrained:
            return

        free = self._groups == np.arange(dofs.size)
        if supports:
            self.supported = np.concatenate([dofs.index(s.nodes, s.dof) for s in supports])
            values = np.concatenate([support.values for support in supports])
            held = self._groups[self.supported]
            self.prescribed[held] = values
            clash = self.prescribed[held] != values
            if clash.any():
                first = clash.argmax()
                raise ModelError(
                    f"{dofs.describe(self.supported[first])} is fixed, directly or through a tie, "
                    f"at two values: {values[first]:g} and {self.prescribed[held[first]]:g}"
                )
            self.prescribed = self.prescribed[self._groups]
            free[held] = False
        self.size = int(free.sum())
        self.equations = np.where(free, free.cumsum() - 1, -1)[self._groups]
        #: The equations counted from 1, with 0 for all the fixed DOFs.
        self._bins = self.equations + 1

    def reduce(self, forces: Array) -> Array:
        """Forces on DOFs, (dofs, cases), summed onto the equations."""
        if not self.constrained:
            return forces
        sums = np.empty((self.size, forces.shape[1]), order="F")
        for case in range(forces.shape[1]):
            sums[:, case] = np.bincount(self._bins, forces[:, case], self.size + 1)[1:]
        return sums

    def expand(self, unknowns: Array) -> Array:
        """Unknowns, (equations, cases), spread to the DOFs, with zero at those that are fixed."""
        if not self.constrained:
            return unknowns
        padded = np.zeros((self.size + 1, unknowns.shape[1]))
        padded[1:] = unknowns
        return padded.take(self._bins, axis=0)

    def reactions(self, unbalanced: Array) -> Array:
        """The force of each support. Where tied DOFs hold several, the first takes it all."""
        held, first = np.unique(self._groups[self.supported], return_index=True)
        reactions = np.zeros(len(unbalanced))
        reactions[self.supported[first]] = np.bincount(self._groups, unbalanced)[held]
        return reactions


def _tied_groups(dofs: DofMap, ties: Sequence[Tie]) -> Indices:
    """For each DOF, the lowest DOF that it is tied to, or itself."""
    if not ties:
        return np.arange(dofs.size)
    from scipy.sparse import coo_matrix, csgraph

    one = np.concatenate([dofs.index(tie.nodes, tie.dof) for tie in ties])
    other = np.concatenate([dofs.index(tie.others, tie.other_dof) for tie in ties])
    graph = coo_matrix((np.ones(len(one)), (one, other)), shape=(dofs.size, dofs.size))
    _, labels = csgraph.connected_components(graph, directed=False)
    return np.asarray(np.unique(labels, return_index=True)[1][labels])
