"""One slab as a finite-element model of its own: its mesh, its loads and its factor.

Arrays of coefficients, and of the forces on them, are (positions, along x, along y).
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.loads import Loads
from fem_dowel.core.model import Model
from fem_dowel.elements import Curl, SplineGrid, SplinePlate, Splines
from fem_dowel.output.progress import progress

from ..layout.pavement import Lane, Pavement
from ..layout.plan import Rectangles
from ..layout.vehicles import Prints
from .grading import Lines, too_large

#: Of the slabs that differ from each other; slabs that are alike share a factor.
MAX_GIGABYTES = 4


class Links(NamedTuple):
    """Shear springs across the joints, each on the mean step over its width.

    A step is how far the earlier slab is below the later one, along the link's ``axis``.
    """

    points: Array
    axis: Indices
    width: Array
    stiffness: Array
    looseness: Array


class Edges(NamedTuple):
    """The ``numbers`` of the links that a slab holds, and its (links, coefficients) part in their
    steps. By virtual work that is also the load of a unit force in each."""

    numbers: Indices
    weights: Array


@dataclass(frozen=True, eq=False)
class Slab:
    """The splines of one slab, and the subgrade's modulus under each of their cells."""

    number: int
    lane: Lane
    x: Splines
    y: Splines
    support: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.x.size, self.y.size

    @cached_property
    def rim(self) -> Indices:
        """The flat numbers of the coefficients along its edges: all that a joint feels."""
        on_edge = np.ones(self.shape, dtype=bool)
        on_edge[1:-1, 1:-1] = False
        return np.flatnonzero(on_edge)

    def on_rim(self, values: Array) -> Array:
        """(n, rim) of n sets of coefficients."""
        return values.reshape(len(values), self.x.size * self.y.size)[:, self.rim]

    def carries(self, prints: Prints) -> Mask:
        """Whether each wheel is on it at each position."""
        low, high = np.array([self.x.lines[[0, -1]], self.y.lines[[0, -1]]]).T
        return np.asarray(
            ((prints.low < high) & (prints.high > low)).all(axis=2) & (prints.pressure != 0)
        )

    def tyre_forces(self, prints: Prints) -> tuple[Indices, Array]:
        """The positions at which a wheel is on this slab, and the forces at each of them."""
        on = self.carries(prints)
        rows, wheels = np.flatnonzero(on.any(axis=1)), np.flatnonzero(on.any(axis=0))
        lows, highs, pressure = (part[np.ix_(rows, wheels)] for part in prints)
        along = self.x.integrals(lows[..., 0], highs[..., 0])
        across = self.y.integrals(lows[..., 1], highs[..., 1])
        return rows, along.swapaxes(1, 2) @ (-pressure[..., None] * across)

    def edges(self, links: Links, sides: tuple[Indices, Indices]) -> Edges:
        """``sides`` holds the slabs before and after each link."""
        sign = (sides[1] == self.number) - 1.0 * (sides[0] == self.number)
        own = np.flatnonzero(sign)
        points, width, axis = links.points[own], links.width[own], links.axis[own]
        along = self.x.means(points[:, 0], width * (axis == 1))
        across = self.y.means(points[:, 1], width * (axis == 0))
        weights = along[:, :, None] * (sign[own, None] * across)[:, None]
        return Edges(own, weights.reshape(len(own), self.x.size * self.y.size))

    def at_points(
        self, coefficients: Array, points: Array, order: tuple[int, int] = (0, 0)
    ) -> Array:
        """w, which is up, or a derivative: at one of (n, 2) points for each of n positions, or
        at all of them for one."""
        along, across = self.x.at(points[:, 0], order[0]), self.y.at(points[:, 1], order[1])
        return np.asarray((along[:, None] @ coefficients @ across[..., None])[:, 0, 0])

    def at_lines(self, coefficients: Array, order: tuple[int, int] = (0, 0)) -> Array:
        """The same wherever two lines cross."""
        along, across = self._at_lines
        return on_grid(along[order[0]], coefficients, across[order[1]])

    def curvatures(self, coefficients: Array) -> list[Array]:
        """w_xx, w_yy and w_xy wherever two lines cross."""
        return [self.at_lines(coefficients, order) for order in CURVATURES]

    @cached_property
    def _at_lines(self) -> list[list[Array]]:
        return [[side.at(side.lines, order) for order in range(3)] for side in (self.x, self.y)]


#: The orders of w_xx, w_yy and w_xy.
CURVATURES = ((2, 0), (0, 2), (1, 1))


def on_grid(along: Array, values: Array, across: Array) -> Array:
    """along . values . across^T, for each position."""
    count, rows, columns = values.shape
    turned = values.reshape(count * rows, columns) @ across.T
    return np.asarray(along @ turned.reshape(count, rows, len(across)))


def meshed(pavement: Pavement, number: int, lines: Lines) -> Slab:
    """A cell that is partly over a void keeps the rest of its support."""
    x, y = lines
    lane = pavement.lanes[number // (len(pavement.plan.x) - 1)]
    centres = np.stack(np.meshgrid((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, indexing="ij"), -1)
    sizes = np.stack(np.meshgrid(np.diff(x), np.diff(y), indexing="ij"), -1)
    cells = Rectangles(centres.reshape(-1, 2), sizes.reshape(-1, 2))
    hollow = np.zeros(len(cells.size))
    for void in zip(*pavement.hollows, strict=True):
        hollow += cells.overlaps(Rectangles(*(part[None] for part in void)))[:, 0]
    share = (1 - hollow / cells.size.prod(axis=1)).clip(min=0).round(9)
    return Slab(number, lane, Splines(x), Splines(y), lane.k * share.reshape(sizes.shape[:2]))


class Factor:
    """A slab on its own, with a subgrade that also pulls, assembled and factored."""

    def __init__(self, slab: Slab) -> None:
        model, section = Model(checked=False), slab.lane.section
        grid = SplineGrid(model, slab.x.lines, slab.y.lines)
        plate = model.add(
            SplinePlate(grid, section.rigidity, section.poisson, slab.support.ravel())
        )
        self._system, self._dofs = model.assemble(), grid.nodes.ravel()
        self._order = np.argsort(self._dofs)
        loads = ((plate, -slab.lane.weight), (plate, Curl(section.free_curvature)))
        #: The coefficients under weight and curl alone.
        self.at_rest = self._system.displacements([Loads(distributed=loads)])[grid.nodes, 0]

    def solve(self, forces: Array) -> Array:
        """The coefficients that these forces add."""
        if not len(forces):
            return forces
        columns = forces.reshape(len(forces), -1).T[self._order]
        return np.asarray(self._system.under_forces(columns)[self._dofs].T.reshape(forces.shape))


class Factors:
    """The factors of an analysis. Slabs that differ only in their place share one."""

    def __init__(self, inherited: "Factors | None" = None) -> None:
        self._made: dict[Hashable, Factor] = {} if inherited is None else dict(inherited._made)

    def of(self, slabs: list[Slab]) -> list[Factor]:
        distinct = {_likeness(slab): slab for slab in slabs}
        # Each unknown has a cell's matrix, and a column of a band that is three lines wide.
        numbers = sum(np.prod(s.shape) * (16**2 + 3 * min(s.shape)) for s in distinct.values())
        if (gigabytes := 8 * numbers / 1e9) > MAX_GIGABYTES:
            raise too_large(f"take {gigabytes:.1f} GB, over the limit of {MAX_GIGABYTES}")
        with progress("slabs", len(distinct)) as advance:
            for likeness, slab in distinct.items():
                if likeness not in self._made:
                    self._made[likeness] = Factor(slab)
                advance(1)
        return [self._made[_likeness(slab)] for slab in slabs]


def _likeness(slab: Slab) -> Hashable:
    x, y = (np.diff(side.lines).round(8).tobytes() for side in (slab.x, slab.y))
    return slab.lane, x, y, slab.support.tobytes()
