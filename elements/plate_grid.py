"""The nodes of thin plates on a rectangular grid, and gauges that read or load them anywhere."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from fem_dowel.core.arrays import Array, Indices, Mask, frozen
from fem_dowel.core.dofs import DofMap
from fem_dowel.core.errors import ModelError
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.loads import Loads
from fem_dowel.core.model import Model

from ._hermite import POINTS, WEIGHTS, shapes
from .thin_plate import CORNERS, ThinPlate

#: Of the lines that bound a run of cells, those at each cell's start and those at its end.
_ENDS = (slice(None, -1), slice(1, None))


class PlateGrid:
    """Adds a node to a model wherever the rising lines ``x`` and ``y`` cross.

    A line given twice is a joint: the plates on its two sides share no node. ``nodes`` is
    (len(x), len(y)), and ``cells`` holds the rows of nodes that ``ThinPlate`` takes. A cell
    that is left out of the plates is an opening, so add the plates before making a gauge.

    Args:
        model: The model that gains the nodes.
        x, y: The places of the lines, in the model's unit of length.

    Example:
        >>> import fem_dowel as fd
        >>> grid = fd.elements.PlateGrid(fd.Model(), x=[0, 1, 2], y=[0, 1])
        >>> grid.cells.tolist()
        [[0, 2, 3, 1], [2, 4, 5, 3]]
    """

    #: Places closer than this part of the grid's extent differ only by rounding.
    HAIR = 1e-9

    def __init__(self, model: Model, x: ArrayLike, y: ArrayLike) -> None:
        self._model = model
        self.x, self.y = _lines(x, "x"), _lines(y, "y")
        points = np.stack(np.meshgrid(self.x, self.y, indexing="ij"), axis=-1)
        # Numbering along the shorter direction keeps the band narrow.
        order: Literal["C", "F"] = "C" if len(self.y) <= len(self.x) else "F"
        numbers = model.add_nodes(points.reshape(-1, 2, order=order))
        self.nodes = frozen(numbers.reshape(points.shape[:2], order=order))
        i, j = np.nonzero(np.outer(np.diff(self.x) > 0, np.diff(self.y) > 0))
        corners = ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))
        self.cells = frozen(np.column_stack([self.nodes[corner] for corner in corners]))

    def __repr__(self) -> str:
        return f"<PlateGrid of {len(self.x)} by {len(self.y)} lines>"

    def gauge(
        self,
        x: ArrayLike,
        y: ArrayLike,
        length: ArrayLike = 0.0,
        width: ArrayLike = 0.0,
        derivative: tuple[int, int] = (0, 0),
    ) -> Gauge:
        """The mean of w, or of a derivative, over rectangles or at points with these centres.

        They need not fall on the lines. A point on a joint reads the mean of its two sides, and
        one on the edge of an opening reads the plate. What reaches off the plates is refused.

        Args:
            x, y: The centres, in the model's unit of length.
            length, width: The sides along x and y, in that unit; zero for a point.
            derivative: How many times w is differentiated along x and along y.

        Returns:
            A gauge with one reading for each centre.

        Example:
            >>> import fem_dowel as fd
            >>> grid = fd.elements.PlateGrid(fd.Model(), x=[0, 1, 2], y=[0, 1])
            >>> grid.gauge(0.5, 0.5, 0.2, 0.2).nodes.tolist()
            [[0, 1, 2, 3]]
        """
        x, y, length, width = map(np.ravel, np.broadcast_arrays(x, y, length, width))
        in_x = _means(self.x, "x", x, length, derivative[0])
        in_y = _means(self.y, "y", y, width, derivative[1])
        touched = in_x.cells[:, :, None], in_y.cells[:, None]
        plated, assumed = self._plated()
        shares = _plated_shares(in_x, in_y, plated[touched])
        _refuse_openings(np.abs(shares.sum(axis=(1, 2)) - 1) > 1e-6, x, y)

        nodes = self.nodes[in_x.lines[:, :, None], in_y.lines[:, None, :]]
        weights, read = np.zeros((*nodes.shape, 2, 2)), np.zeros(nodes.shape, dtype=bool)
        for (i, at_i), (j, at_j) in product(enumerate(_ENDS), repeat=2):
            products = in_x.means[:, :, None, i, None, :] * in_y.means[:, None, :, j, :, None]
            weights[:, at_i, at_j] += shares[..., None, None] * products
            read[:, at_i, at_j] |= shares > 0
        terms = _stand_ins(nodes, read), ThinPlate.dofs, weights.reshape(len(x), -1, 4)
        if assumed[touched].any():
            return _EarlyGauge(*terms, _check=partial(self.gauge, x, y, length, width))
        return Gauge(*terms)

    def sides(
        self, along: Literal["x", "y"], joint: ArrayLike, at: ArrayLike, width: ArrayLike = 0.0
    ) -> tuple[Gauge, Gauge]:
        """The mean w on the two sides of joints, whose difference a ``Link`` takes.

        Args:
            along: The axis along which the joints run.
            joint: Their places on the other axis, in the model's unit of length.
            at, width: The centres and widths of the stretches along them, in that unit.

        Returns:
            The gauges before and after the joints, with one reading for each stretch.

        Example:
            >>> import fem_dowel as fd
            >>> grid = fd.elements.PlateGrid(fd.Model(), x=[0, 1, 1, 2], y=[0, 1])
            >>> [side.nodes.tolist() for side in grid.sides("y", joint=1, at=0.5)]
            [[[2, 3]], [[4, 5]]]
        """
        joint, at, width = map(np.ravel, np.broadcast_arrays(joint, at, width))
        across, lines = (self.x, self.y) if along == "y" else (self.y, self.x)
        nodes = self.nodes if along == "y" else self.nodes.T
        before = np.searchsorted(across, joint).clip(max=len(across) - 2)
        missing = (across[before] != joint) | (across[before + 1] != joint)
        if missing.any():
            raise ModelError(f"no joint runs along {along} at {joint[missing][0]:g}")
        stretch = _means(lines, along, at, width, 0)
        plated = self._plated()[0] if along == "y" else self._plated()[0].T

        def side(line: Indices, cell: Indices) -> Gauge:
            on = plated[cell[:, None], stretch.cells]
            shares = _rescaled(stretch.shares * on, stretch.point)
            places = (joint, at) if along == "y" else (at, joint)
            _refuse_openings(np.abs(shares.sum(axis=1) - 1) > 1e-6, *places)
            weights = np.zeros((*stretch.lines.shape, 2))
            read = np.zeros(stretch.lines.shape, dtype=bool)
            for end, at_end in enumerate(_ENDS):
                weights[:, at_end] += shares[..., None] * stretch.means[:, :, end]
                read[:, at_end] |= shares > 0
            used = _stand_ins(nodes[line[:, None], stretch.lines], read)
            return Gauge(used, ("w", f"w{along}"), weights)

        return side(before, before - 1), side(before + 1, before + 1)

    def _plated(self) -> tuple[Mask, Mask]:
        """Which cells hold a plate, and which are only assumed to, as their slab has none yet."""
        first, stride = self.nodes[0, 0], self.nodes[1, 1] - self.nodes[0, 0] - 1
        plated = np.zeros((len(self.x) + 1, len(self.y) + 1), dtype=bool)  # with a border
        for plate in self._model.elements:
            if isinstance(plate, ThinPlate):
                # Any corner tells the cell, for the others may be merged with another grid's.
                own = (plate.nodes >= first) & (plate.nodes <= self.nodes[-1, -1])
                slow, fast = np.divmod(plate.nodes[own] - first, stride)
                i, j = (slow, fast) if self.nodes[0, 1] == first + 1 else (fast, slow)
                right, above = CORNERS[own.nonzero()[1]].T
                plated[i + 1 - right, j + 1 - above] = True
        plated = plated[1:-1, 1:-1]
        wide, deep = np.diff(self.x) > 0, np.diff(self.y) > 0
        slabs = np.cumsum(~wide)[:, None] * len(deep) + np.cumsum(~deep)
        begun = np.bincount(slabs.ravel(), plated.ravel()) > 0
        assumed = ~begun[slabs] & wide[:, None] & deep
        return plated | assumed, assumed


@dataclass(frozen=True, eq=False)
class _EarlyGauge(Gauge):
    """A gauge that was made before its plates, and so looks for openings when it is used."""

    _check: Callable[[], object] = field(kw_only=True, repr=False)

    def matrix(self, dofs: DofMap) -> csr_matrix:
        self._check()
        return super().matrix(dofs)

    def loads(self, forces: ArrayLike) -> Loads:
        self._check()
        return super().loads(forces)


class _Stretches(NamedTuple):
    """n stretches along one axis, each of which touches up to c cells."""

    cells: Indices  #: (n, c)
    lines: Indices  #: (n, c + 1) the lines at their ends
    shares: Array  #: (n, c) the part of the stretch in each cell
    means: Array  #: (n, c, 2, 2) weights on each end's value and slope, for the mean in that part
    point: Mask  #: (n,) whether it has no length


def _plated_shares(in_x: _Stretches, in_y: _Stretches, plated: Mask) -> Array:
    """The (n, c, c) part of each reading in each cell. They sum to under 1 over an opening."""
    shares = in_x.shares[:, :, None] * in_y.shares[:, None] * plated
    # Across a direction in which it has no size, a reading needs a plate on only one side.
    for axis, across, along in ((1, in_x, in_y), (2, in_y, in_x)):
        scaled = _rescaled(shares, across.point, axis) * np.expand_dims(along.shares, axis)
        shares = np.where(across.point[:, None, None], scaled, shares)
    return _rescaled(shares.reshape(len(shares), -1), in_x.point & in_y.point).reshape(shares.shape)


def _rescaled(shares: Array, rows: Mask, axis: int = 1) -> Array:
    """The shares, which in these rows are made to sum to 1 along an axis, unless all are zero."""
    total = shares.sum(axis=axis, keepdims=True)
    total[~rows] = 1.0
    return np.asarray(shares / np.where(total > 0, total, 1.0))


def _stand_ins(nodes: Indices, read: Mask) -> Indices:
    """The nodes of each reading. One in an opening has no DOFs, so one that is read replaces it."""
    nodes, read = nodes.reshape(len(nodes), -1), read.reshape(len(nodes), -1)
    return np.where(read, nodes, np.take_along_axis(nodes, read.argmax(axis=1)[:, None], axis=1))


def _refuse_openings(over: Mask, x: Array, y: Array) -> None:
    if over.any():
        raise ModelError(
            f"a gauge at ({x[over][0]:g}, {y[over][0]:g}) reaches over an opening, where no plate "
            "has been added. Move it, or add those plates before making it"
        )


def _lines(given: ArrayLike, name: str) -> Array:
    lines = np.array(given, dtype=float)
    steps = np.diff(lines) if lines.ndim == 1 else np.empty(0)
    joints = np.concatenate([[True], steps == 0, [True]])
    if not (steps >= 0).all() or (joints[1:] & joints[:-1]).any():
        raise ModelError(f"{name} must be rising lines; only an inner one may be given twice")
    return frozen(lines)


def _means(lines: Array, name: str, centre: Array, size: Array, order: int) -> _Stretches:
    """The means of a derivative of this order, over stretches with these centres and sizes."""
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
    means = (WEIGHTS @ shapes(xi, length, order)).reshape(*cells.shape, 2, 2)
    return _Stretches(cells, np.minimum(touched, last + 1), share, means, point)
