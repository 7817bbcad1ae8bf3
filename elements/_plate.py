"""What the two plates share."""

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element, State


class Plate(Element):
    """A level plate, whose tables and peaks come from a grid of points over each element."""

    @abstractmethod
    def surface(self, state: State, count: int = 5) -> dict[str, Array]:
        """(n, count, count) ``x``, ``y``, ``z`` and fields on an even grid over each element."""

    def samples(self, state: State) -> Mapping[str, Array]:
        # A coarse mesh has its peaks far from its nodes, and a fine one would fill the memory.
        steps = int(np.clip(64 / np.sqrt(len(self.nodes)), 2, 8))
        fields = self.surface(state, 2 * steps + 1)
        return {name: values.reshape(len(values), -1) for name, values in fields.items()}
