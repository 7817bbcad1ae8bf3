"""Where points, lines and rectangles fall among isoparametric cells."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fem_dowel.core.arrays import Array, Indices

from ._boxes import bounding, overlapping
from ._cells import CELLS, determinant, inverse

#: A point is on a cell if it is within this part of the cell's size. That allows for coordinates
#: typed to a few digits, and for an arc that the cell's parabola does not quite follow.
NEAR = 1e-3
#: A curved side is followed by this many straight pieces.
_PIECES = 8
_NEWTON_STEPS = 30


class Located(NamedTuple):
    """Points in cells of one kind."""

    rows: Indices  #: the cell of each point
    natural: Array  #: (p, 2) its natural coordinates, on the cell's edge if it lies outside
    miss: Array  #: its distance from the cell, over the cell's size


class Cells:
    """The counter-clockwise cells of one kind, with their (n, m, 2) nodes in plan."""

    def __init__(self, nodes: Indices, plan: Array) -> None:
        self.nodes, self.plan, self.cell = nodes, plan, CELLS[nodes.shape[1]]
        self._sizes = np.ptp(plan, axis=1).max(axis=1)
        # A parabola can bulge past its three nodes by an eighth of their extent.
        self._boxes = bounding(plan, NEAR if self.cell.order == 1 else 0.13)

    def near(self, boxes: Array) -> tuple[Indices, Indices]:
        """Pairs of one of these boxes and a cell that may reach into it."""
        return overlapping(boxes, self._boxes)

    def locate(self, rows: Indices, points: Array) -> Located:
        """Invert the map x(r) of each of these cells at its point, by Newton's method.

        Each step is r += (dx/dr)^-1 (point - x(r)), and is then held within the cell.
        """
        cell, origins = self.cell, self.plan[rows, 0]
        plan, points = self.plan[rows] - origins[:, None], points - origins
        natural = np.tile(cell.nodes.mean(axis=0), (len(rows), 1))
        moving = np.arange(len(rows))
        for _ in range(_NEWTON_STEPS):
            values, slopes = cell.functions(natural[moving])
            residual = points[moving, None] - values[:, None] @ plan[moving]
            step = (residual @ inverse(slopes @ plan[moving]))[:, 0]
            before = natural[moving]
            natural[moving] = cell.clamped(before + step)
            moving = moving[np.abs(natural[moving] - before).max(axis=1) > 1e-12]
            if not moving.size:
                break
        residual = points - (cell.functions(natural)[0][:, None] @ plan)[:, 0]
        return Located(rows, natural, np.linalg.norm(residual, axis=1) / self._sizes[rows])

    def crossings(self, starts: Array, stops: Array) -> tuple[Indices, Array]:
        """Which line crosses a cell's side, and at what part of its length, for each crossing."""
        lines, rows = self.near(bounding(np.stack([starts, stops], axis=1)))
        corners = self.plan[rows][:, self.cell.perimeter] - starts[lines, None]
        sides, along = np.roll(corners, -1, axis=1) - corners, (stops - starts)[lines, None]
        with np.errstate(all="ignore"):  # parallel lines do not cross
            on_line = _cross(corners, sides) / _cross(along, sides)
            on_side = _cross(corners, along) / _cross(along, sides)
        crosses = (on_line > 0) & (on_line < 1) & (on_side > -NEAR) & (on_side < 1 + NEAR)
        return lines[crosses.nonzero()[0]], on_line[crosses]

    def within(self, boxes: Array) -> tuple[Indices, Located, Array]:
        """Integration points for the parts of the cells inside these (n, 2, 2) rectangles.

        Returns the rectangle of each point, the points, and the area that each stands for.
        """
        owners, rows = self.near(boxes)
        boxes = boxes[owners]
        whole = (boxes[:, 0] <= self._boxes[rows, 0]) & (self._boxes[rows, 1] <= boxes[:, 1])
        whole, (natural, weights) = whole.all(axis=1), self.cell.quadrature
        tangents = self.cell.functions(natural)[1] @ self.plan[rows[whole], None]
        whole_areas = (determinant(tangents) * weights).ravel()
        uncut = np.flatnonzero(whole).repeat(len(weights))

        cut, facets = self._facets(np.flatnonzero(~whole), rows)
        pieces, points, areas = _clipped(facets, boxes[cut])
        pairs = np.concatenate([uncut, cut[pieces]])
        found = self.locate(rows[cut[pieces]], points).natural
        natural = np.vstack([np.tile(natural, (whole.sum(), 1)), found])
        located = Located(rows[pairs], natural, np.zeros(len(pairs)))
        return owners[pairs], located, np.concatenate([whole_areas, areas])

    def _facets(self, pairs: Indices, rows: Indices) -> tuple[Indices, Array]:
        """Straight triangles that tile the cells ``rows[pairs]``, with the pair of each."""
        cell, plan = self.cell, self.plan[rows[pairs]]
        linear = CELLS[len(cell.corners)]
        straight = np.empty((len(plan), len(linear.nodes), 2))
        straight[:, linear.corners] = plan[:, cell.corners]
        bulge = np.abs(linear.functions(cell.nodes)[0] @ straight - plan).max(axis=(1, 2))
        curved = bulge > 1e-6 * self._sizes[rows[pairs]]
        owners, facets = [], []
        for chosen, divisions in ((~curved, 1), (curved, _PIECES)):
            corners = cell.facets(divisions)
            owners.append(pairs[chosen].repeat(len(corners)))
            mapped = cell.functions(corners.reshape(-1, 2))[0] @ plan[chosen]
            facets.append(mapped.reshape(-1, 3, 2))
        return np.concatenate(owners), np.concatenate(facets)


def gauss_points(breaks: Array) -> tuple[Array, Array]:
    """Three Gauss points between each two of (..., b) rising breaks, and their weights."""
    points, weights = legendre.leggauss(3)
    halves = np.diff(breaks)[..., None] / 2
    shape = (*breaks.shape[:-1], 3 * (breaks.shape[-1] - 1))
    places = breaks[..., :-1, None] + halves * (1 + points)
    return places.reshape(shape), (halves * weights).reshape(shape)


def _clipped(triangles: Array, boxes: Array) -> tuple[Indices, Array, Array]:
    """Integration points for the part of each (3, 2) triangle that lies in its (2, 2) box.

    That part is cut into trapezoids at the x of its corners, and each takes Gauss's rule in x and
    in y. Returns the triangle of each point, the points, and their areas.
    """
    touching = (triangles.min(axis=1) < boxes[:, 1]) & (triangles.max(axis=1) > boxes[:, 0])
    rows = np.flatnonzero(touching.all(axis=1))
    (x, y), (xs, ys) = np.moveaxis(triangles[rows], 2, 0), np.moveaxis(boxes[rows], 2, 0)
    run, rise = np.roll(x, -1, axis=1) - x, np.roll(y, -1, axis=1) - y
    reach = (ys[:, :, None] - y[:, None]) / np.where(rise == 0, np.inf, rise)[:, None]
    crossings = (x[:, None] + reach.clip(0, 1) * run[:, None]).reshape(-1, 6)
    at_x, widths = gauss_points(np.sort(np.hstack([x, crossings]).clip(xs[:, :1], xs[:, 1:])))

    # Counter-clockwise, a side that runs to the right is a floor, and one to the left a ceiling.
    kept, column = np.nonzero(widths > 0)
    at_x, widths, run = at_x[kept, column], widths[kept, column], run[kept]
    heights = y[kept] + (at_x[:, None] - x[kept]) * rise[kept] / np.where(run == 0, np.inf, run)
    floor = np.where(run > 0, heights, -np.inf).max(axis=1).clip(*ys[kept].T)
    ceiling = np.where(run < 0, heights, np.inf).min(axis=1).clip(*ys[kept].T)
    at_y, depths = gauss_points(np.column_stack([floor, ceiling]))
    strip, row = np.nonzero(depths > 0)
    points = np.column_stack([at_x[strip], at_y[strip, row]])
    return rows[kept[strip]], points, widths[strip] * depths[strip, row]


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
