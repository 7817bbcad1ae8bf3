"""An order for a mesh's nodes that keeps the band of its stiffness matrix narrow."""

import numpy as np
from scipy.sparse import csr_matrix

from fem_dowel.core.arrays import Array, Indices


def narrow_band(points: Array, kinds: list[Indices]) -> Indices:
    """The points that these arrays of cells use, in the better of two Cuthill-McKee orders.

    Both number the nodes by their distance in cells from a start. The usual start is one far node,
    from which the fronts in a slab bend round a corner. From the whole of a short side they run
    straight across, and are about half as long. A large quadratic mesh is too wide for a band
    either way, and its sparse factor is smaller after the first order, so it keeps that.
    """
    from scipy.sparse.csgraph import breadth_first_order, reverse_cuthill_mckee

    count = len(points)
    rows = np.concatenate([cells.repeat(cells.shape[1], axis=1).ravel() for cells in kinds])
    columns = np.concatenate([np.tile(cells, cells.shape[1]).ravel() for cells in kinds])
    graph = csr_matrix((np.ones(len(rows), bool), (rows, columns)), shape=(count, count))
    from_node = reverse_cuthill_mckee(graph, symmetric_mode=True)
    used = from_node = from_node[np.diff(graph.indptr)[from_node] > 0]
    if kinds[0].shape[1] > 4:
        return np.asarray(from_node, np.intp)

    across, along = points[used, :2].T[np.argsort(np.ptp(points[used, :2], axis=0))]
    on_side = along <= along.min() + 1e-6 * np.ptp(along)
    side = used[on_side][np.argsort(across[on_side])]
    # The search starts from one more node, whose neighbours are those of the side.
    neighbours = np.append(graph.indices, side)
    starts = np.append(graph.indptr, len(neighbours))
    graph = csr_matrix((np.ones(len(neighbours)), neighbours, starts), shape=(count + 1,) * 2)
    from_side = breadth_first_order(graph, count, return_predecessors=False)[:0:-1]

    def bandwidth(order: Indices) -> float:
        if len(order) < len(used):  # a mesh in several pieces
            return np.inf
        numbers = np.empty(count, np.intp)
        numbers[order] = np.arange(len(order))
        return float(max(np.ptp(numbers[cells], axis=1).max() for cells in kinds))

    return np.asarray(min(from_node, from_side, key=bandwidth), np.intp)
