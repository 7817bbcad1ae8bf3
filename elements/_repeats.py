"""Elements that are in a model twice, as when a notebook's cell is run again."""

import pickle
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import Element, Surroundings

#: How the warning of a repeat ends.
TWICE = (
    "so both act. If a line was run again, make a new Model; if both are meant, give one of them "
    "the stiffness of both"
)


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


def same_springs(one: Element, other: Element, xyz: Array) -> bool:
    """Whether two sets of springs or links on the same nodes and DOFs could be one set.

    Linear ones could if they stretch alike, whatever their stiffness. Different laws side by side
    build a law that neither has, so those count only if they are the same in every way.
    """
    if not (one.linear and other.linear):
        return pickle.dumps(vars(one)) == pickle.dumps(vars(other))
    size = len(one.layout()) ** 2
    # Two matrices are in proportion where Cauchy and Schwarz's inequality is an equality.
    a, b = (element.stiffness(xyz).reshape(-1, size) for element in (one, other))
    bound = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
    return bool(bound.any() and (np.vecdot(a, b) >= (1 - 1e-12) * bound).all())
