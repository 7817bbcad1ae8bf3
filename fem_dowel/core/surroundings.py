"""A finished model as its elements see it, when they look for slips in how they are joined."""

import pickle
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .arrays import Array, Indices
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

    def repeats(self, element: Element) -> bool:
        return element in self.once(_repeated_sets)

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


def _repeated_sets(model: Surroundings) -> set[Element]:
    """The sets that repeat an earlier set as a whole. Single springs often share a node."""
    seen: dict[Hashable, list[Element]] = {}
    found: set[Element] = set()
    for element in model.elements:
        # By the class's name, since a notebook's cell that is run again makes a new class.
        place = (type(element).__qualname__, element.nodes.tobytes(), *element.layout())
        earlier = seen.setdefault(place, [])
        if any(_act_alike(e, element, model.coordinates[element.nodes]) for e in earlier):
            found.add(element)
        earlier.append(element)
    return found


def _act_alike(one: Element, other: Element, xyz: Array) -> bool:
    """Whether two sets on the same nodes and DOFs could be one set.

    Linear ones could if they deform alike, whatever their stiffness. Different laws side by side
    build a law that neither has, so those count only if they are the same in every way.
    """
    if not (one.linear and other.linear):
        try:
            return pickle.dumps(vars(one)) == pickle.dumps(vars(other))
        except (pickle.PicklingError, AttributeError, TypeError):
            return False  # such as a law that is given as a lambda, which cannot be compared
    size = len(one.layout()) ** 2
    # Two matrices are in proportion where Cauchy and Schwarz's inequality is an equality.
    a, b = (np.reshape(element.stiffness(xyz), (-1, size)) for element in (one, other))
    bound = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
    return bool(bound.any() and (np.vecdot(a, b) >= (1 - 1e-12) * bound).all())
