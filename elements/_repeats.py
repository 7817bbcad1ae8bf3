"""Elements that are in a model twice, as when a notebook's cell is run again."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import TWICE, Element, Surroundings


class Distinct(Element):
    """Members and plates, which warn where two of them with the same DOFs lie in one place."""

    def _course(self) -> Array:
        """The (n,) numbers that tell elements on the same nodes apart, such as two arcs' angles."""
        return np.zeros(len(self.nodes))

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        alone = len(model.elements) == 1 and len(self.nodes) == 1
        if not alone and self in (found := model.once(_repeated_members)):
            yield found[self]


def _repeated_members(model: Surroundings) -> dict[Element, str]:
    """For each set, the first of its elements that repeats an earlier one."""
    kinds: dict[Hashable, list[Distinct]] = {}
    for element in model.elements:
        if isinstance(element, Distinct):
            kinds.setdefault((element.dofs, element.nodes.shape[1]), []).append(element)
    found: dict[Element, str] = {}
    for sets in kinds.values():
        later, earlier = _repeated_rows(sets)
        if not later.size:
            continue
        starts = np.cumsum([0, *(len(element.nodes) for element in sets)])
        owners, others = np.searchsorted(starts, [later, earlier], "right") - 1
        for owner, first in zip(*np.unique(owners, return_index=True), strict=True):
            element, row = sets[owner], later[first] - starts[owner]
            found[element] = (
                f"element {row} is added twice: a {sets[others[first]]} lies on nodes "
                f"{element.nodes[row].tolist()} already, {TWICE}"
            )
    return found


def _repeated_rows(sets: Sequence[Distinct]) -> tuple[Indices, Indices]:
    """Counted through all the sets, the rows that repeat an earlier one, and those earlier rows."""
    nodes = np.concatenate([element.nodes for element in sets])
    # Equal rows have equal sums of squares, which spares nearly every model the slow comparison.
    sums = np.einsum("ij,ij->i", nodes, nodes)
    ordered = np.sort(sums)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    if not shared.size:
        return shared, shared
    rows = np.flatnonzero(np.isin(sums, shared))
    courses = np.concatenate([element._course() for element in sets])
    places = np.column_stack([np.sort(nodes[rows], axis=1), courses[rows]])
    _, firsts, labels = np.unique(places, axis=0, return_index=True, return_inverse=True)
    earlier = rows[firsts[labels]]
    return rows[earlier < rows], earlier[earlier < rows]
