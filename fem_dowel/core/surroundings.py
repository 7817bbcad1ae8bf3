"""A finished model as its elements see it, when they look for slips in how they are joined."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .arrays import Indices
from .constraints import NodalValues, Tie
from .element import Element, Surroundings
from .structure import Structure

_T = TypeVar("_T")


class ModelSurroundings:
    """Answers what ``element.Surroundings`` may ask. ``nodal`` is None in a model without loads."""

    def __init__(
        self, structure: Structure, nodal: Sequence[NodalValues] | None, ties: Sequence[Tie]
    ) -> None:
        self._structure, self._nodal = structure, nodal
        self.coordinates, self.elements = structure.coordinates, structure.elements
        pairs = [np.column_stack([tie.nodes, tie.others]) for tie in ties]
        self.ties = np.concatenate(pairs) if pairs else np.empty((0, 2), np.intp)
        self._surveys: dict[object, object] = {}
        self._users: dict[type, Indices] = {}

    def once(self, survey: Callable[[Surroundings], _T]) -> _T:
        if survey not in self._surveys:
            self._surveys[survey] = survey(self)
        return cast(_T, self._surveys[survey])

    def others(self, element: Element) -> list[Element]:
        return [other for other in self._structure.elements if other is not element]

    # Each table below has one entry more than there are DOFs, which answers for a missing one.

    def users(self, nodes: Indices, dof: str, kind: type = object) -> Indices:
        dofs = self._structure.dofs
        if kind not in self._users:
            sets = zip(self.elements, dofs.of_elements, strict=True)
            used = [numbers.ravel() for element, numbers in sets if isinstance(element, kind)]
            every = np.concatenate(used) if used else np.empty(0, np.intp)
            self._users[kind] = np.bincount(every, minlength=dofs.size + 1)
        return self._users[kind][dofs.find(nodes, dof)]

    def held(self, nodes: Indices, dof: str) -> NDArray[np.bool_]:
        return self._held[self._structure.dofs.find(nodes, dof)]

    def loaded(self, nodes: Indices, dof: str) -> NDArray[np.bool_]:
        return self._loaded[self._structure.dofs.find(nodes, dof)]

    @cached_property
    def _held(self) -> NDArray[np.bool_]:
        equations = self._structure.constraints.equations
        return np.append((equations < 0) | (np.bincount(equations + 1)[equations + 1] > 1), False)

    @cached_property
    def _loaded(self) -> NDArray[np.bool_]:
        dofs = self._structure.dofs
        loaded = np.full(dofs.size + 1, self._nodal is None)
        for nodes, name, _ in self._nodal or ():
            loaded[dofs.index(nodes, name)] = True
        return loaded
