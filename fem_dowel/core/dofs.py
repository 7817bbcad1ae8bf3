"""Numbering of the degrees of freedom that elements declare."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Indices, every, frozen
from .element import Element, node_numbers
from .errors import ModelError


class DofMap:
    """One number for each (node, name) that some element uses, node by node."""

    def __init__(self, node_count: int, elements: Sequence[Element]) -> None:
        layouts = [element.layout() for element in elements]
        self.names = tuple(dict.fromkeys(name for layout in layouts for _, name in layout))
        self._node_count, width = node_count, len(self.names)

        # Every node has a slot for every name. The slots that are used are numbered in turn.
        used = np.zeros(node_count * width, dtype=bool)
        slots = []
        for element, layout in zip(elements, layouts, strict=True):
            local, columns = _places(tuple(layout), self.names)
            slots.append(element.nodes.T.take(local, axis=0) * width + columns)
            used[slots[-1]] = True
        self._slots = used.nonzero()[0]
        self.size = len(self._slots)
        #: For each set of elements, the (d, n) numbers of its DOFs.
        self.of_elements: list[Indices]
        if self.size == len(used):  # each number is its slot
            self._numbers, self.of_elements = self._slots, slots
        else:
            self._numbers = np.where(used, used.cumsum() - 1, -1)
            self.of_elements = [self._numbers[slot] for slot in slots]

    def index(self, nodes: ArrayLike, name: str) -> Indices:
        """The numbers of one DOF at the given nodes."""
        if name not in self.names:
            raise ModelError(f"no element has a DOF {name!r}; there are {', '.join(self.names)}")
        at = existing(node_numbers(nodes), self._node_count)
        numbers = self.find(at, name)
        if self.size < len(self._numbers) and not every(numbers >= 0):
            raise ModelError(f"no element uses DOF {name!r} of node {at[numbers < 0][0]}")
        return numbers

    def find(self, nodes: Indices, name: str) -> Indices:
        """The same, with -1 where a node lacks the DOF."""
        if name not in self.names:
            return np.full(nodes.shape, -1)
        return np.asarray(self._numbers[self.names.index(name) :: len(self.names)][nodes])

    def describe(self, number: int) -> str:
        """A DOF in words, for messages."""
        node, column = divmod(int(self._slots[number]), len(self.names))
        return f"DOF {self.names[column]!r} of node {node}"


@lru_cache(maxsize=64)
def _places(layout: tuple[tuple[int, str], ...], names: tuple[str, ...]) -> tuple[Indices, Indices]:
    """For each of an element's d DOFs, its (d,) local node and the (d, 1) index of its name."""
    local, columns = np.array([(node, names.index(name)) for node, name in layout]).T
    return frozen(local), frozen(columns[:, None])


def existing(nodes: Indices, node_count: int) -> Indices:
    """The same node numbers, once they are known to be in the model."""
    if nodes.size == 1 and 0 <= nodes.item() < node_count:
        return nodes  # quicker than numpy
    # Unsigned, a negative number is too large, so it cannot count from the end.
    present = nodes.view(np.uintp) < node_count
    if not every(present):
        raise ModelError(f"node {nodes[~present][0]} is not among the model's {node_count} nodes")
    return nodes
