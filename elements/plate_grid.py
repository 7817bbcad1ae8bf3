"""The nodes of thin plates on a rectangular grid, and gauges that read or load them anywhere."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Indices, frozen
from fem_dowel.core.errors import ModelError
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.model import Model

from ._hermite import POINTS, WEIGHTS, shapes
from .thin_plate import ThinPlate


class PlateGrid:
    """Adds a node to a model wherever the rising lines ``x`` and ``y`` cross.

    A line given twice is a joint: the plates on its two sides share no node. ``nodes`` is
    (len(x), len(y)), and ``cells`` holds the rows of nodes that ``ThinPlate`` takes.
    """

    #: Places closer than this part of the grid's extent differ only by rounding.
    HAIR = 1e-9

    def __init__(self, model: Model, x: ArrayLike, y: ArrayLike) -> None:
        self.x, self.y = _lines(x, "x"), _lines(y, "y")
        points = np.stack(np.meshgrid(self.x, self.y, indexing="ij"), axis=-1)
        # Numbering along the shorter direction keeps the band narrow.
        order: Literal["C", "F"] = "C" if len(self.y) <= len(self.x) else "F"
        numbers = model.add_nodes(points.reshape(-1, 2, order=order))
        self.nodes = frozen(numbers.reshape(points.shape[:2], order=order))
        i, j = np.nonzero(np.outer(np.diff(self.x) > 0, np.diff(self.y) > 0))
        corners = ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))
        self.cells = frozen(np.column_stack([self.nodes[corner] for corner in corners]))

    def gauge(
        self,
        x: ArrayLike,
        y: ArrayLike,
        length: ArrayLike = 0.0,
        width: ArrayLike = 0.0,
        derivative: tuple[int, int] = (0, 0),
    ) -> Gauge:
        """The mean of w, or of a derivative, over rectangles or at points with these centres.

        They need not fall on the lines. A point on a joint reads the mean of its two sides.
        """
        x, y, length, width = map(np.ravel, np.broadcast_arrays(x, y, length, width))
        i, in_x = _means(self.x, "x", x, length, derivative[0])
        j, in_y = _means(self.y, "y", y, width, derivative[1])
        nodes = self.nodes[i[:, :, None], j[:, None, :]].reshape(len(x), -1)
        weights = in_x[:, :, None, None, :] * in_y[:, None, :, :, None]
        return Gauge(nodes, ThinPlate.dofs, weights.reshape(*nodes.shape, 4))

    def sides(
        self, along: Literal["x", "y"], joint: ArrayLike, at: ArrayLike, width: ArrayLike = 0.0
    ) -> tuple[Gauge, Gauge]:
        """The mean w before and after the joints at ``joint``, over widths centred ``at``."""
        joint, at, width = map(np.ravel, np.broadcast_arrays(joint, at, width))
        across, lines = (self.x, self.y) if along == "y" else (self.y, self.x)
        nodes = self.nodes if along == "y" else self.nodes.T
        before = np.searchsorted(across, joint).clip(max=len(across) - 2)
        missing = (across[before] != joint) | (across[before + 1] != joint)
        if missing.any():
            raise ModelError(f"no joint runs along {along} at {joint[missing][0]:g}")
        j, weights = _means(lines, along, at, width, 0)
        one, other = (
            Gauge(nodes[line[:, None], j], ("w", f"w{along}"), weights)
            for line in (before, before + 1)
        )
        return one, other


def _lines(given: ArrayLike, name: str) -> Array:
    lines = np.array(given, dtype=float)
    steps = np.diff(lines) if lines.ndim == 1 else np.empty(0)
    joints = np.concatenate([[True], steps == 0, [True]])
    if not (steps >= 0).all() or (joints[1:] & joints[:-1]).any():
        raise ModelError(f"{name} must be rising lines; only an inner one may be given twice")
    return frozen(lines)


def _means(
    lines: Array, name: str, centre: Array, size: Array, order: int
) -> tuple[Indices, Array]:
    """The (n, p) lines that each stretch touches, and (n, p, 2) weights on value and slope."""
    hair = PlateGrid.HAIR * (lines[-1] - lines[0])
    # A point is a stretch too short to matter, so on a line it reads both neighbours.
    point = size < 4 * hair
    half = np.where(point, hair / 4, size / 2)
    low, high = centre - half, centre + half
    outside = ~((low >= lines[0] - 2 * hair) & (high <= lines[-1] + 2 * hair) & (size >= 0))
    if outside.any():
        raise ModelError(f"a gauge at {name} = {centre[outside][0]:g} reaches off the plates")
    inset = np.where(point, 0.0, hair)  # a stretch that ends on a line stays out of the next cell
    low, high = low.clip(max=lines[-1] - hair / 4), high.clip(min=lines[0] + hair / 4)
    first, last = (
        np.searchsorted(lines, end).clip(1, len(lines) - 1)[:, None] - 1
        for end in (low + inset, high - inset)
    )
    touched = first + np.arange((last - first).max(initial=0) + 2)
    cells = np.minimum(touched[:, :-1], last)
    start, stop = lines[cells], lines[cells + 1]
    since, until = np.maximum(start, low[:, None]), np.minimum(stop, high[:, None])
    overlap = np.where(touched[:, :-1] <= last, until - since, 0.0)
    length = np.where(stop > start, stop - start, 1.0)[..., None]
    xi = ((since - start)[..., None] + overlap[..., None] * POINTS) / length
    share = overlap / overlap.sum(axis=1, keepdims=True)
    means = WEIGHTS @ shapes(xi, length, order) * share[..., None]
    weights = np.zeros((*touched.shape, 2))
    weights[:, :-1] += means[..., :2]
    weights[:, 1:] += means[..., 2:]
    return np.minimum(touched, last + 1), weights
