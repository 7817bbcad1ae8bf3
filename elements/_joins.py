"""Slips in how elements are joined, which solve all the same. Each doubt names its cure."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import Element, State, Surroundings
from fem_dowel.core.mesh import Mesh, vectors

from ._repeats import Distinct

Mask = NDArray[np.bool_]


class Connector(Element):
    """A spring or a link: it acts on DOFs that other elements bring."""

    def cells(self, state: State) -> Mesh:
        """A line between two nodes; but a dot where it reads more, as a dowel between plates does.

        The dot is at the mean of its nodes, weighted by their parts in the reading.
        """
        if self.nodes.shape[1] <= 2:
            return super().cells(state)
        nodes, names = map(list, zip(*self.layout(), strict=True))
        shares = np.sqrt(self.stiffness(state.xyz).diagonal(axis1=1, axis2=2))
        shares = np.where(shares.any(axis=1, keepdims=True), shares, 1.0)  # one in its play
        vertical = shares * (np.array(names) == "w")
        shares = np.where(vertical.any(axis=1, keepdims=True), vertical, shares)
        total = shares.sum(axis=1)
        points = (shares[..., None] * state.xyz[:, nodes]).sum(axis=1) / total[:, None]
        moved = vectors(z=(vertical * state.displacements).sum(axis=1) / total)
        return Mesh(points, (("vertex", np.arange(len(points))[:, None]),), {"displacement": moved})

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        layout = self.layout()
        for dof in self.dofs:
            nodes = self.nodes[:, [node for node, name in layout if name == dof]].ravel()
            # Springs to the ground do not hold one another.
            grounded = model.once(_grounded).get(dof)
            own = 1 if len(layout) > 1 or grounded is None else grounded[nodes]
            idle = model.users(nodes, dof) <= own
            if idle.any():
                idle &= ~model.held(nodes, dof) & ~model.loaded(nodes, dof)
            if idle.any():
                yield _holds_nothing(model, int(nodes[idle][0]), dof)


def _grounded(model: Surroundings) -> dict[str, Indices]:
    """By DOF, how many connectors run from each node to the ground."""
    counts: dict[str, Indices] = {}
    for element in model.elements:
        if isinstance(element, Connector) and len(layout := element.layout()) == 1:
            ((node, dof),) = layout
            if dof not in counts:
                counts[dof] = np.zeros(len(model.coordinates), np.intp)
            np.add.at(counts[dof], element.nodes[:, node], 1)
    return counts


def _holds_nothing(model: Surroundings, node: int, dof: str) -> str:
    names = (name for name in model.once(_dof_names) if name != dof)
    there = [name for name in names if model.users(np.array([node]), name)[0]]
    cure = f"Name one of that node's DOFs, {there}" if there else "Put it on a node of a member"
    return f"it holds nothing, for no member has DOF {dof!r} at node {node}. {cure}"


def _dof_names(model: Surroundings) -> list[str]:
    return list(dict.fromkeys(name for element in model.elements for _, name in element.layout()))


def unjoined(element: Element, model: Surroundings, has: str, lacks: str | None = None) -> Indices:
    """The set's nodes on a member that has one DOF and lacks another, if one is named.

    A support, a tie, a spring or a link on the DOF named last shows that it has been thought of.
    """
    if len(model.elements) == 1:
        return np.empty(0, np.intp)
    nodes, dof = element.nodes.ravel(), lacks or has

    def members(name: str) -> Indices:
        return model.users(nodes, name) - model.users(nodes, name, Connector)

    nodes = nodes[members(has) > (0 if lacks is None else members(lacks))]
    thought_of = model.held(nodes, dof) | (model.users(nodes, dof, Connector) > 0)
    return np.asarray(nodes[~thought_of])


class Parts(NamedTuple):
    """For each node, a label that it shares with those that it is joined to."""

    #: Through members and plates. The two layers of a twin beam are separate.
    solid: Indices
    #: Through anything, springs and ties too.
    linked: Indices


def parts(model: Surroundings) -> Parts:
    solid, linked = [np.empty((0, 2), np.intp)], [model.ties]
    for element in model.elements:
        nodes = element.nodes
        linked.append(np.column_stack([nodes[:, :-1].ravel(), nodes[:, 1:].ravel()]))
        if not isinstance(element, Connector):
            solid.append(element.ends() if isinstance(element, AlongX) else linked[-1])
    return Parts(*(_labels(np.concatenate(p), len(model.coordinates)) for p in (solid, linked)))


def _labels(pairs: Indices, count: int) -> Indices:
    from scipy.sparse import coo_matrix, csgraph

    graph = coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1], np.intp)


def suspects(model: Surroundings, ends: Indices) -> tuple[Mask, Mask]:
    """The nodes that have no business inside the members with these (n, 2) ends.

    First those that must keep out of their own part's members, then those that must keep out of
    all. The others belong to another layer or another copy, which may lie in the same place.
    """
    linked = model.once(parts).linked
    used = np.zeros(len(linked), dtype=bool)
    used[np.concatenate([element.nodes.ravel() for element in model.elements])] = True
    passed_through = np.bincount(ends.ravel(), minlength=len(linked)) > 1
    return used & ~passed_through, used & ~np.isin(linked, linked[ends])


def lies_inside(element: Element, row: int, node: int) -> str:
    return (
        f"node {node} lies inside element {row}, on nodes {element.nodes[row].tolist()}, but does "
        "not join it. Split the member at that node"
    )


class AlongX(Distinct):
    """Members along x, which warn of a node that one of them passes over."""

    def ends(self) -> Indices:
        """Rows of the two end nodes of each layer of each member."""
        if self.nodes.shape[1] == 4:
            return self.nodes[:, [0, 2, 1, 3]].reshape(-1, 2)
        return self.nodes[:, [0, -1]]

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        if len(model.elements) > 1 and self in (found := model.once(_passed_over)):
            yield found[self]


def _passed_over(model: Surroundings) -> dict[Element, str]:
    """One search for all the sets, so that many small sets cost no more than a large one."""
    beams = [element for element in model.elements if isinstance(element, AlongX)]
    each = [beam.ends() for beam in beams]
    ends, count = np.concatenate(each), len(model.coordinates)
    x = model.coordinates[:, 0]
    ranks = np.unique(x).searchsorted(x[ends])
    if np.abs(ranks[:, 1] - ranks[:, 0]).max() <= 1:  # no x at all lies within a member's
        return {}
    anywhere = np.zeros(count, np.intp)
    of_own_part, of_all = suspects(model, ends)
    firsts = np.cumsum([0, *map(len, each)])
    found: dict[Element, str] = {}
    for nodes, groups in ((of_own_part, model.once(parts).solid), (of_all, anywhere)):
        hits = _inside(model.coordinates, ends, nodes.nonzero()[0], groups)
        for index, line, node in _first_of_each(hits, firsts):
            beam = beams[index]
            found[beam] = lies_inside(beam, line * len(beam.nodes) // len(each[index]), node)
    return found


def _first_of_each(hits: Indices, firsts: Indices) -> Iterator[tuple[int, int, int]]:
    """The set, the row in its ends and the node, for each set's first hit."""
    sets, first = np.unique(np.searchsorted(firsts, hits[:, 0], "right") - 1, return_index=True)
    for index, (line, node) in zip(sets.tolist(), hits[first].tolist(), strict=True):
        yield index, line - int(firsts[index]), node


def _inside(coordinates: Array, ends: Indices, nodes: Indices, groups: Indices) -> Indices:
    """Rows of a member and one of these nodes that lies inside it and is of its group.

    Sorted along their lines, that node is the next after the member's start.
    """
    hair = 1e-9 * np.ptp(coordinates) or 1.0
    x = coordinates[ends, 0]
    everyone = np.concatenate([nodes, ends[:, 0]])
    lines = np.vstack([np.rint(coordinates[everyone, 1:].T / hair), groups[everyone]])
    along = np.concatenate([coordinates[nodes, 0], x.min(axis=1) + hair])
    order = np.lexsort((along, *lines))
    is_node = order < len(nodes)
    members = order[~is_node]
    following = np.cumsum(is_node)[~is_node]
    members, following = members[following < len(nodes)], following[following < len(nodes)]
    found, rows = order[is_node][following], members - len(nodes)
    hit = (lines[:, found] == lines[:, members]).all(axis=0)
    hit &= along[found] < x.max(axis=1)[rows] - hair
    return np.column_stack([rows[hit], nodes[found[hit]]])
