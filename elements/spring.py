"""A linear spring."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Surroundings

from ._joins import Connector, parts


class Spring(Connector):
    """A linear spring on one DOF: from a node to the ground, or between two nodes.

    ``Solution.end_forces`` gives its force.

    Args:
        nodes: A column, ``[[a], [b]]``, for springs to the ground; or rows of two, ``[[a, b]]``,
            for springs between nodes.
        k: The force per displacement, or the moment per radian, in the model's units. It is one
            value, or one for each spring.
        dof: The name of the DOF that it acts on.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> node = model.add_nodes([0.0])
        >>> spring = model.add(fd.elements.Spring(node, k=4.0))
        >>> model.load(node, "w", -2.0)
        >>> model.solve().displacement(node, "w")
        array([-0.5])
    """

    node_counts = (1, 2)

    def __init__(self, nodes: ArrayLike, k: ArrayLike, dof: str = "w") -> None:
        super().__init__(nodes)
        self.dofs = (self._note_argument("dof", dof),)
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
