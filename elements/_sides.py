"""The sides of plates: which are free, and which nodes hang on them."""

from collections.abc import Iterable

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask

from ._boxes import bounding, overlapping

#: A place lies on a side if it is within this part of the side's length.
_NEAR = 1e-3


def segments(perimeters: Iterable[Indices]) -> Indices:
    """Rows of two nodes that follow each other round a cell, from (n, p) arrays of such nodes."""
    each = (np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=2) for nodes in perimeters)
    return np.concatenate([pairs.reshape(-1, 2) for pairs in each])


def unshared(pairs: Indices) -> Mask:
    """Which rows of two nodes stand once, in either order. Of segments, those are the free ones."""
    low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
    _, labels, counts = np.unique(
        low * (high.max() + 1) + high, return_inverse=True, return_counts=True
    )
    return np.asarray((counts[labels] == 1) & (low != high))


def lying_on(coordinates: Array, sides: Indices, nodes: Indices) -> tuple[Indices, Indices]:
    """The row of ``sides`` and the node, wherever one of these nodes lies between a side's ends."""
    plan = coordinates[:, :2]
    rows, found = overlapping(bounding(plan[sides], _NEAR), bounding(plan[nodes, None]))
    start, found = coordinates[sides[rows, 0]], nodes[found]
    side, offset = coordinates[sides[rows, 1]] - start, coordinates[found] - start
    squared = (side**2).sum(axis=1)
    along = (side * offset).sum(axis=1) / np.where(squared > 0, squared, np.inf)
    off = ((offset - along[:, None] * side) ** 2).sum(axis=1)
    on = (along > _NEAR) & (along < 1 - _NEAR) & (off <= _NEAR**2 * squared)
    return rows[on], found[on]
