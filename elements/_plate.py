"""What the plates share."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.element import Element, State, Surroundings, changed

from ._joins import Connector, parts
from ._repeats import Distinct
from ._sides import lying_on, segments, unshared


class Plate(Distinct):
    """A level plate, whose tables and peaks come from a grid of points over each element."""

    @abstractmethod
    def surface(self, state: State, count: int = 5) -> dict[str, Array]:
        """(n, count, count) ``x``, ``y``, ``z`` and fields on an even grid over each element."""

    def _perimeters(self) -> Indices:
        """The (n, p) nodes on each element's sides, in order round it; none if it has no such."""
        return self.nodes[:, :0]

    def samples(self, state: State) -> Mapping[str, Array]:
        # A coarse mesh has its peaks far from its nodes, and a fine one would fill the memory.
        steps = int(np.clip(64 / np.sqrt(len(self.nodes)), 2, 8))
        fields = self.surface(state, 2 * steps + 1)
        return {name: values.reshape(len(values), -1) for name, values in fields.items()}

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        if self._perimeters().size and self in (found := model.once(_hanging_nodes)):
            yield found[self]


class LiftingPlate(Plate):
    """A plate on springs at its integration points, which with ``lift_off`` only push."""

    _k: Array
    _lift_off: bool
    #: (n, g) where the springs bear.
    _touching: Mask

    @property
    def linear(self) -> bool:
        return not self._lift_off

    def contact(self, xyz: Array, displacements: Array) -> Self:
        if not self._lift_off:
            return self
        touching = (self._at_springs(xyz, displacements) <= 0) & (self._k[:, None] > 0)
        if np.array_equal(touching, self._touching):
            return self
        return changed(self, _touching=touching)

    @abstractmethod
    def _at_springs(self, xyz: Array, displacements: Array) -> Array:
        """The (n, g) deflections at the integration points."""


def _hanging_nodes(model: Surroundings) -> dict[Element, str]:
    """For each set of plates, the first node that lies on one of its sides without joining it.

    A node of another plate can only hang on a free side, but a node of a rib on any.
    """
    plates = [element for element in model.elements if isinstance(element, Plate)]
    perimeters = [plate._perimeters() for plate in plates]
    sides = segments(perimeters)
    free = unshared(sides)
    ribs = [e.nodes.ravel() for e in model.elements if not isinstance(e, Plate | Connector)]
    searched = np.arange(len(sides)) if ribs else np.flatnonzero(free)
    nodes = np.unique(np.concatenate([sides[free].ravel(), *ribs]))
    rows, nodes = lying_on(model.coordinates, sides[searched], nodes)
    if not rows.size:
        return {}
    rows = searched[rows]
    hangs = _meant_to_join(model, sides[rows], nodes)
    rows, nodes = rows[hangs], nodes[hangs]

    found: dict[Element, str] = {}
    first = 0
    for plate, perimeter in zip(plates, perimeters, strict=True):
        if (own := np.flatnonzero((rows >= first) & (rows < first + perimeter.size))).size:
            row, node = rows[own[0]], nodes[own[0]]
            found[plate] = (
                f"node {node} hangs on the side of element {(row - first) // perimeter.shape[1]}, "
                f"between nodes {sides[row, 0]} and {sides[row, 1]}, so that a slit opens there. "
                "Give the elements on both sides the same nodes along it"
            )
        first += perimeter.size
    return found


def _meant_to_join(model: Surroundings, sides: Indices, nodes: Indices) -> Mask:
    """Which of these nodes, each on a side, belong to a part that is joined to that side's.

    The parts share nodes, or are tied at both ends of the side. Slabs that only links join need
    not match, and a node that has a tie or a link of its own has been thought of.
    """
    solid, ties = model.once(parts).solid, np.vstack([model.ties, model.ties[:, ::-1]])
    tied_to_part = ties[:, 0] * len(solid) + solid[ties[:, 1]]
    tied_at_ends = np.isin(sides * len(solid) + solid[nodes, None], tied_to_part).all(axis=1)
    links = (e.nodes for e in model.elements if isinstance(e, Connector) and len(e.layout()) > 1)
    thought_of = np.isin(nodes, np.concatenate([ties.ravel(), *map(np.ravel, links)]))
    return np.asarray(((solid[nodes] == solid[sides[:, 0]]) | tied_at_ends) & ~thought_of)
