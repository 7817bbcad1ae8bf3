"""The nodes of thick plates of any outline, and gauges that read or load them anywhere."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix, diags, vstack

from fem_dowel.core.arrays import Array, Indices, Mask, frozen
from fem_dowel.core.errors import ModelError, doubt
from fem_dowel.core.files import PathLike
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.model import Model

from ._boxes import bounding
from ._mesh_file import place, plate_cells, read
from ._plan import NEAR, Cells, Located, gauss_points
from ._sides import lying_on, segments, unshared

if TYPE_CHECKING:
    import meshio

#: The part of a rectangle that may miss the slab, as it does where it touches a curved edge.
_UNCOVERED = 1e-4
#: Lengths below this part of a cell's or the mesh's size differ only by rounding.
_HAIR = 1e-9


class PlateMesh:
    """Adds to a model the nodes of a plane mesh, for ``ThickPlate``.

    The mesh lies in x and y. It has linear or quadratic triangles and quadrilaterals, mixed at
    will and in either sense of rotation; its lines and stray points are left out. If any cell is
    quadratic, the others gain the nodes that make them so. A mesh that is not flat, or that has
    a folded cell, is refused and leaves the model as it was.

    Args:
        model: The model that gains the nodes.
        mesh: A file that meshio reads, or a ``meshio.Mesh``, in the model's unit of length.

    Attributes:
        cells: One array of rows for each kind of cell, triangles first, in the mesh's order.
        nodes: All the nodes. They are numbered for a narrow band, not as in the mesh.
        boundary: The nodes on the outline and round any openings.

    Example:
        A slab on springs of 4, under a pressure of 2, sinks by 0.5:

        >>> import meshio
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> triangle = meshio.Mesh([[0, 0], [3, 0], [0, 2]], {"triangle": [[0, 1, 2]]})
        >>> slab = fd.elements.PlateMesh(model, triangle)
        >>> plate = model.add(fd.elements.ThickPlate(slab.cells[0], D=1, GA=100, poisson=0.2, k=4))
        >>> model.distribute(plate, -2.0)
        >>> model.solve().read(slab.gauge(1.0, 0.5)).round(6)
        array([-0.5])
    """

    def __init__(self, model: Model, mesh: PathLike | meshio.Mesh) -> None:
        self._name = "the mesh"
        try:
            if isinstance(mesh, str | os.PathLike):
                self._name = os.fspath(mesh)
                mesh = read(mesh)
            elif not hasattr(type(mesh), "cells_dict"):
                raise ModelError(f"give a file's path or a meshio.Mesh, not {type(mesh).__name__}")
            points, cells = plate_cells(mesh)
            self._points = points[:, :2]
            self._kinds = [Cells(nodes, self._points[nodes]) for nodes in cells]
            sides = segments(kind.nodes[:, kind.cell.perimeter] for kind in self._kinds)
            free = sides[unshared(sides)]
            self._refuse_overlaps(free)
        except ModelError as error:
            raise ModelError(f"{self._name}: {error}") from None
        self._warn_of_seams(points, free)
        self.nodes = frozen(model.add_nodes(points))
        self.cells = tuple(frozen(self.nodes[nodes]) for nodes in cells)
        self.boundary = frozen(self.nodes[np.unique(free)])

    def __repr__(self) -> str:
        return f"<PlateMesh of {sum(map(len, self.cells)):,} cells and {len(self.nodes):,} nodes>"

    def gauge(
        self, x: ArrayLike, y: ArrayLike, length: ArrayLike = 0.0, width: ArrayLike = 0.0
    ) -> Gauge:
        """The deflection, up, at points, or its mean over rectangles, wherever the nodes fall.

        What reaches over an opening or off the edge is refused.

        Args:
            x, y: The centres, in the model's unit of length.
            length, width: The sides along x and y, in that unit; zero for a point.

        Returns:
            A gauge with one reading for each centre. Its ``loads`` are even pressures.

        Example:
            >>> import meshio
            >>> import fem_dowel as fd
            >>> square = meshio.Mesh([[0, 0], [2, 0], [2, 2], [0, 2]], {"quad": [[0, 1, 2, 3]]})
            >>> fd.elements.PlateMesh(fd.Model(), square).gauge(1.0, 1.0, 0.5, 0.5).weights.ravel()
            array([0.25, 0.25, 0.25, 0.25])
        """
        x, y, length, width = _numbers("x, y, length and width", x, y, length, width)
        if (length < 0).any() or (width < 0).any():
            raise ModelError("a gauge's length and width must be zero or positive")
        centres, halves = np.column_stack([x, y]), np.column_stack([length, width]) / 2
        low, high = centres - halves, centres + halves
        has_area = (halves > _HAIR * np.ptp(self._points, axis=0).max()).all(axis=1)
        rows = np.argsort(np.argsort(~has_area, kind="stable"))  # undoes the split below
        areas = self._over_rectangles(low[has_area], high[has_area])
        lines = self._along_lines(low[~has_area], high[~has_area])

        def named(row: int) -> str:
            size = f" of {length[row]:g} by {width[row]:g}" if halves[row].any() else ""
            return f"gauge {row}{size} at {place(centres[row])}"

        return self._gauge(vstack([areas, lines], format="csr")[rows], named)

    def line(self, starts: ArrayLike, stops: ArrayLike) -> Gauge:
        """The mean deflection, up, along straight stretches, such as a joint's across a dowel.

        A stretch may lie on an edge or cross the slab. One that leaves the slab is refused.

        Args:
            starts, stops: The ends, as (x, y) or rows of them, in the model's unit of length.

        Returns:
            A gauge with one reading for each stretch. Its ``loads`` are even line loads.

        Example:
            >>> import meshio
            >>> import numpy as np
            >>> import fem_dowel as fd
            >>> square = meshio.Mesh([[0, 0], [2, 0], [2, 2], [0, 2]], {"quad": [[0, 1, 2, 3]]})
            >>> slab = fd.elements.PlateMesh(fd.Model(), square)
            >>> np.sort(slab.line([2, 0], [2, 1]).weights.ravel())
            array([0.25, 0.75])
        """
        first, last = _numbers("starts and stops", starts, stops)
        if np.shape(starts)[-1:] != (2,) or np.shape(stops)[-1:] != (2,):
            raise ModelError("a line's starts and stops must each be (x, y), or rows of them")
        first, last = first.reshape(-1, 2), last.reshape(-1, 2)
        return self._gauge(
            self._along_lines(first, last),
            lambda row: f"line {row} from {place(first[row])} to {place(last[row])}",
        )

    # Each of the next three gives the (readings, nodes) weights of means. A row sums to the part of
    # its reading that lies on the slab.

    def _at_points(self, points: Array) -> csr_matrix:
        """A point that several cells share reads the mean of them."""
        found = self._locate(points)
        nearest = np.full(len(points), NEAR)
        for owners, located in found:
            np.minimum.at(nearest, owners, located.miss)
        total = csr_matrix((len(points), len(self._points)))
        for kind, (owners, located) in zip(self._kinds, found, strict=True):
            on = located.miss <= nearest[owners] + _HAIR
            total += self._weights(kind, located, owners, on.astype(float), len(points))
        return diags(1 / np.maximum(_row_sums(total), 1.0)) @ total

    def _along_lines(self, starts: Array, stops: Array) -> csr_matrix:
        """Each line is cut where it crosses a side, and each piece takes Gauss's rule."""
        every = np.arange(len(starts))
        cuts = [(every, np.zeros(len(every))), (every, np.ones(len(every)))]
        cuts += [kind.crossings(starts, stops) for kind in self._kinds]
        lines, parts = (np.concatenate(column) for column in zip(*cuts, strict=True))
        order = np.lexsort((parts, lines))
        lines, (parts, shares) = lines[order][:-1].repeat(3), gauss_points(parts[order])
        kept = shares > _HAIR  # the step back to the next line's start is negative
        lines, parts, shares = lines[kept], parts[kept], shares[kept]
        points = starts[lines] + parts[:, None] * (stops - starts)[lines]
        points, columns = np.unique(points, axis=0, return_inverse=True)
        means = csr_matrix((shares, (lines, columns)), shape=(len(starts), len(points)))
        return means @ self._at_points(points)

    def _over_rectangles(self, low: Array, high: Array) -> csr_matrix:
        total = csr_matrix((len(low), len(self._points)))
        for kind in self._kinds:
            owners, located, areas = kind.within(np.stack([low, high], axis=1))
            shares = areas / (high - low).prod(axis=1)[owners]
            total += self._weights(kind, located, owners, shares, len(low))
        return total

    def _locate(self, points: Array) -> list[tuple[Indices, Located]]:
        """For each kind, pairs of a point and a cell that may hold it."""
        pairs = [(kind, *kind.near(bounding(points[:, None]))) for kind in self._kinds]
        return [(owners, kind.locate(rows, points[owners])) for kind, owners, rows in pairs]

    def _weights(
        self, kind: Cells, located: Located, readings: Indices, shares: Array, count: int
    ) -> csr_matrix:
        """The shape functions at these points, each times its share in its reading."""
        values = kind.cell.functions(located.natural)[0] * shares[:, None]
        places = readings.repeat(values.shape[1]), kind.nodes[located.rows].ravel()
        return csr_matrix((values.ravel(), places), shape=(count, len(self._points)))

    def _gauge(self, weights: csr_matrix, named: Callable[[int], str]) -> Gauge:
        """The gauge with these weights, if each reading lies wholly on the slab."""
        covered = _row_sums(weights)
        if (off := covered < 1 - _UNCOVERED).any():
            row = int(off.argmax())
            part = f"{100 * (1 - covered[row]):.3g} % of it" if covered[row] > 0 else "it"
            raise ModelError(
                f"{self._name}: {named(row)} is not on the slab: {part} lies over an opening or "
                "off the edge"
            )
        weights.data[np.abs(weights.data) < 1e-13] = 0.0
        weights.eliminate_zeros()
        counts = np.diff(weights.indptr)[:, None]
        used: Mask = np.arange(counts.max()) < counts
        entries = weights.indptr[:-1, None] + np.arange(counts.max()) * used
        values = weights.data[entries] * used / covered[:, None]
        return Gauge(self.nodes[weights.indices[entries]], ("w",), values[..., None])

    def _refuse_overlaps(self, free: Indices) -> None:
        """Where two parts overlap, the free side of one passes through a cell of the other."""
        start, stop = self._points[free.T]
        # The slab lies to the left of a free side, so these points are just inside it.
        points = (start + stop) / 2 + 0.05 * (stop - start)[:, ::-1] * [-1.0, 1.0]
        holders = np.zeros(len(points))
        for kind, (owners, located) in zip(self._kinds, self._locate(points), strict=True):
            inside = (located.miss < _HAIR) & kind.cell.holds(located.natural, NEAR)
            holders += np.bincount(owners, inside, len(points))
        if (holders > 1).any():
            raise ModelError(
                f"its cells overlap at {place(points[holders.argmax()])}. Cut an opening out of "
                "the slab, and do not mesh one surface on top of another"
            )

    def _warn_of_seams(self, points: Array, free: Indices) -> None:
        """Warn where free sides touch, as when a mesher has not merged two surfaces."""
        # A node in the middle of every free side shows sides that lie on each other end to end.
        ends = np.unique(free)
        places = np.vstack([points, points[free].mean(axis=1)])
        rows, nodes = lying_on(places, free, np.append(ends, len(points) + np.arange(len(free))))
        if (others := nodes[nodes != len(points) + rows]).size:
            doubt(
                f"{self._name}: cells touch at {place(places[others[0]])} without sharing their "
                "nodes, so nothing passes between them. Merge them in the mesher; for a joint, "
                "give each slab its own PlateMesh and join them with a Link"
            )


def _numbers(names: str, *values: ArrayLike) -> list[Array]:
    """Arguments as flat arrays of one length."""
    try:
        arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
    except (TypeError, ValueError):
        raise ModelError(f"{names} must be numbers, or arrays of one length") from None
    if not (arrays[0].size and np.isfinite(arrays).all()):
        raise ModelError(f"{names} must be finite, and not empty")
    return [array.ravel() for array in arrays]


def _row_sums(matrix: csr_matrix) -> Array:
    return np.asarray(matrix.sum(axis=1), dtype=float).ravel()
