"""The first step of a search in plan: which bounding boxes overlap."""

import numpy as np

from fem_dowel.core.arrays import Array, Indices

#: The boxes that are compared with all their neighbours at once.
_BATCH = 128


def bounding(points: Array, margin: float = 0.0) -> Array:
    """The (n, 2, 2) low and high corners of boxes round n sets of (n, m, 2) points.

    Each is widened all round by ``margin`` times its longer side.
    """
    low, high = points.min(axis=1), points.max(axis=1)
    extra = margin * (high - low).max(axis=1, keepdims=True)
    return np.stack([low - extra, high + extra], axis=1)


def overlapping(boxes: Array, others: Array) -> tuple[Indices, Indices]:
    """The rows of ``boxes`` and of ``others`` in each pair that overlaps or touches.

    The boxes are sorted along x and taken in batches, each against the others in its strip.
    """
    found = [np.empty((2, 0), np.intp)]
    order = np.argsort(boxes[:, 0, 0])
    (left, bottom), (right, top) = np.ascontiguousarray(others.transpose(1, 2, 0))
    for start in range(0, len(order), _BATCH):
        rows = order[start : start + _BATCH]
        (x0, y0), (x1, y1) = boxes[rows].transpose(1, 2, 0)[..., None]
        near = np.flatnonzero((left <= x1.max()) & (right >= x0.min()))
        i, j = np.nonzero(
            (left[near] <= x1) & (right[near] >= x0) & (bottom[near] <= y1) & (top[near] >= y0)
        )
        found.append(np.array([rows[i], near[j]]))
    first, second = np.hstack(found)
    return first, second
