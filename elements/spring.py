"""A linear spring."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Surroundings

from ._joins import Connector, parts


class Spring(Connector):
    """A spring ``k`` on one DOF: from one node to the ground, or between two nodes.

    A set of grounded springs has (n, 1) nodes. ``Solution.end_forces`` gives its force.
    """

    node_counts = (1, 2)

    def __init__(self, nodes: ArrayLike, k: ArrayLike, dof: str = "w") -> None:
        super().__init__(nodes)
        self.dofs = (self._keep("dof", dof),)
        self._k = self.per_element("k", k, zero=True)

    def stiffness(self, xyz: Array) -> Array:
        stretch = np.array([1.0, -1.0])[: self.nodes.shape[1]]
        return np.asarray(self._k[:, None, None] * np.outer(stretch, stretch))

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        if self.single and (xyz[0, 0] != xyz[0, -1]).any():
            (a, b), solid = self.nodes[0], model.once(parts).solid
            if solid[a] == solid[b]:
                yield (
                    f"it is one spring between nodes {a} and {b}, which a member joins already. "
                    f"For a spring to the ground at each, give a column, [[{a}], [{b}]]; to mean "
                    f"one between them, give [[{a}, {b}]]"
                )
