"""A finished model as its elements see it, when they look for slips in how they are joined."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .arrays import Indices
from .constraints import NodalValues
from .element import Element
from .system import Structure


class ModelSurroundings:
    """Answers what ``element.Surroundings`` may ask. ``nodal`` is None in a model without loads."""

    def __init__(self, structure: Structure, nodal: Sequence[NodalValues] | None) -> None:
        self._structure, self._nodal = structure, nodal
        self.coordinates = structure.coordinates

    def others(self, element: Element) -> list[Element]:
        return [other for other in self._structure.elements if other is not element]

    def users(self, nodes: Indices, dof: str) -> Indices:
        return np.append(self._users, 0)[self._structure.dofs.find(nodes, dof)]

    def held(self, nodes: Indices, dof: str) -> NDArray[np.bool_]:
        return np.append(self._held, False)[self._structure.dofs.find(nodes, dof)]

    def loaded(self, nodes: Indices, dof: str) -> NDArray[np.bool_]:
        if self._nodal is None:
            return np.ones(nodes.shape, dtype=bool)
        loaded = [load.nodes for load in self._nodal if load.dof == dof]
        return np.isin(nodes, np.concatenate(loaded) if loaded else [])

    @cached_property
    def _users(self) -> Indices:
        dofs = self._structure.dofs
        return np.bincount(np.concatenate([numbers.ravel() for numbers in dofs.of_elements]))

    @cached_property
    def _held(self) -> NDArray[np.bool_]:
        equations = self._structure.constraints.equations
        return np.asarray((equations < 0) | (np.bincount(equations + 1)[equations + 1] > 1))
