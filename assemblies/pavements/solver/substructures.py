"""All the slabs of a pavement, each on its own: what they do before anything joins them."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix, hstack

from fem_dowel.core.arrays import Array, Indices, Value
from fem_dowel.core.recent import Recent

from ..layout import Pavement, Plan, Prints, Rectangles
from . import grading
from .factors import Factor, Factors
from .lift_off import LiftOffPoints
from .slab import Slab

#: How many bytes of deflections under tyres are kept for the next layout of dowels.
_BYTES_KEPT = 40e6
#: The most that one slab's shapes under unit forces on its rim may take.
_MOST_BYTES_OF_SHAPES = 200e6


class UnderTyres(NamedTuple):
    """What tyres add to one slab on its own, at the ``positions`` where any stands on it."""

    positions: Indices
    rim: Array
    #: The deflections of its lift-off points, if it has any.
    at_points: Array


class Substructure:
    """One factored slab, with what it does on its own. That serves any layout of bars.

    Its *rim* is the coefficients along those of its edges that lie on a joint. They alone set the
    deflection of those edges, so they are all that the joints feel of the slab.
    """

    def __init__(
        self, plan: Plan, slab: Slab, factor: Factor, points: LiftOffPoints | None = None
    ) -> None:
        self.slab, self.factor, self.points = slab, factor, points
        on_joint = np.zeros(slab.grid.nodes.shape, dtype=bool)
        for end in (0, -1):
            on_joint[end] |= slab.x.lines[end] != plan.x[end]
            on_joint[:, end] |= slab.y.lines[end] != plan.y[end]
        self.rim = slab.grid.nodes[on_joint]
        #: Reads the deflections of the lift-off points; it has no rows if there are none.
        self.at_points = csr_matrix((0, slab.size)) if points is None else points.reader(slab)
        self._unit_shapes: Array | None = None
        self._under_tyres: dict[bytes, Array] = {}
        self._asked: set[int] = set()
        self._loads_solved = 0

    def rim_under(self, forces: Array) -> Array:
        """The rim under each column of forces.

        By reciprocity, the shape under a unit force on a coefficient is also that coefficient's
        influence surface.
        """
        if (shapes := self._unit_shapes_for(forces.shape[1])) is None:
            return self.factor.solve(forces)[self.rim]
        return np.asarray(shapes.T @ forces)

    def loaded_at_joints(self, means: csr_matrix) -> Array:
        """The coefficients under a unit force on each stretch of a joint that ``means`` reads."""
        if (shapes := self._unit_shapes_for(means.shape[0])) is None:
            return self.factor.solve(means.T.toarray(order="C"))
        return np.asarray(shapes @ means.toarray()[:, self.rim].T)

    def under_tyres(self, prints: Prints) -> tuple[Indices, Array]:
        """The positions at which a wheel is on this slab, and its coefficients at each.

        They are the same for every layout. So those of a position are kept, once it has been asked
        for twice.
        """
        positions = np.flatnonzero(self.slab.carries(prints).any(axis=1))
        keys = [b"".join(part[n].tobytes() for part in prints) for n in positions]
        new = np.flatnonzero([key not in self._under_tyres for key in keys])
        solved = self.factor.solve(self.slab.tyre_forces(prints.at(positions[new]))[1])
        if self._asked.isdisjoint(map(hash, keys)):
            self._asked.update(map(hash, keys))
            return positions, solved
        found = dict(zip((keys[n] for n in new), solved.T, strict=True))
        for key, column in found.items():
            if hash(key) in self._asked and len(self._under_tyres) * column.nbytes < _BYTES_KEPT:
                self._under_tyres[key] = column.copy()
        self._asked.update(map(hash, keys))
        columns = [found[key] if key in found else self._under_tyres[key] for key in keys]
        return positions, np.transpose(columns)

    def _unit_shapes_for(self, loads: int) -> Array | None:
        """The shape under a unit force on each coefficient of the rim, if they are worth solving.

        They are, once there have been more ``loads`` than there are coefficients in the rim. From
        then on, no load needs a substitution.
        """
        self._loads_solved += loads
        fit = 8 * self.slab.size * len(self.rim) < _MOST_BYTES_OF_SHAPES
        if self._unit_shapes is None and fit and self._loads_solved > len(self.rim):
            unit_forces = np.zeros((self.slab.size, len(self.rim)))
            unit_forces[self.rim, np.arange(len(self.rim))] = 1.0
            self._unit_shapes = self.factor.solve(unit_forces)
        return self._unit_shapes

    def under(self, prints: Prints) -> UnderTyres:
        positions, forces = self.slab.tyre_forces(prints)
        if self.points is None:
            return UnderTyres(positions, self.rim_under(forces), np.empty((0, len(positions))))
        coefficients = self.factor.solve(forces)
        return UnderTyres(positions, coefficients[self.rim], self.at_points @ coefficients)


class Substructures:
    """Every slab, factored once for any dowels, temperatures and positions of the wheels.

    The mesh is graded for wheels anywhere in the ``loaded`` areas.
    """

    def __init__(self, pavement: Pavement, loaded: Rectangles) -> None:
        self.plan, self.factors, self._radius = pavement.plan, Factors(), pavement.radius
        self.slabs = _meshed(pavement, grading.for_forces(pavement, loaded))
        points: list[LiftOffPoints | None] = [None] * len(self.slabs)
        if pavement.subgrade.lift_off:
            coarse = _meshed(pavement, grading.for_subgrade(pavement))
            points = list(map(LiftOffPoints, coarse, self.factors.of(coarse)))
        each = zip(self.slabs, self.factors.of(self.slabs), points, strict=True)
        self.parts = [Substructure(self.plan, *part) for part in each]
        #: Where each slab's rim stands among the rims of all.
        self.rims = slices([len(part.rim) for part in self.parts])
        #: How many positions are solved at once.
        self.batch = int(np.clip(1_000_000 // max(slab.size for slab in self.slabs), 8, 256))
        self._kept: dict[bytes, list[UnderTyres]] = {}
        self._room = _BYTES_KEPT
        self._edges: Recent[tuple[csr_matrix, ...]] = Recent(16)

    def under(self, prints: Prints) -> list[UnderTyres]:
        """Each slab under the tyres alone. That is the same for every layout, so it is kept."""
        key = np.array(prints.pressure.shape).tobytes() + b"".join(p.tobytes() for p in prints)
        if key in self._kept:
            return self._kept[key]
        found = [part.under(prints) for part in self.parts]
        self._room -= len(key) + sum(array.nbytes for one in found for array in one)
        if self._room > 0:
            self._kept[key] = found
        return found

    def edges(self, points: Array, axis: Indices, width: Value = 0.0) -> tuple[csr_matrix, ...]:
        """Two matrices that read w from the rims: on the slab before each of (n, 2) points on a
        joint, and on the slab after it.

        The joint is crossed along each point's ``axis``, and w is the mean over its ``width``.
        """
        width = np.broadcast_to(width, len(points))
        key = points.tobytes(), axis.tobytes(), width.tobytes()
        return self._edges.get(key, lambda: self._read_edges(points, axis, width))

    def _read_edges(self, points: Array, axis: Indices, width: Array) -> tuple[csr_matrix, ...]:
        sides = []
        for slabs in self.plan.sides(points, axis):
            blocks = []
            for part in self.parts:
                own = np.flatnonzero(slabs == part.slab.number)
                means = along_joints(part.slab, points[own], axis[own], width[own]).tocoo()
                entries = means.data, (own[means.row], means.col)
                blocks.append(csr_matrix(entries, (len(points), part.slab.size))[:, part.rim])
            sides.append(hstack(blocks, "csr"))
        return tuple(sides)

    def stations(self, axis: int, joint: float) -> list[Array]:
        """The places at which to read a joint that is crossed along ``axis``. For each pair of
        slabs that meet there, they are the lines of both their meshes, and the places half way
        between those."""
        edges = (self.plan.y, self.plan.x)[axis]
        middles = np.full((len(edges) - 1, 2), joint)
        middles[:, 1 - axis] = (edges[1:] + edges[:-1]) / 2
        found = []
        for pair in np.transpose(self.plan.sides(middles, np.full(len(middles), axis))):
            both = [(self.slabs[n].y, self.slabs[n].x)[axis].lines for n in pair]
            lines = np.sort(np.concatenate(both))
            lines = lines[np.append(True, np.diff(lines) > 1e-6 * self._radius)]
            found.append(np.sort(np.append(lines, (lines[1:] + lines[:-1]) / 2)))
        return found


def along_joints(slab: Slab, points: Array, axis: Indices, width: Array) -> csr_matrix:
    """Reads a slab's mean w over a ``width`` of its edge at each point, as a bar feels it."""
    return slab.means(points, width * (axis == 1), width * (axis == 0))


def slices(sizes: list[int], start: int = 0) -> list[slice]:
    """Where blocks of these sizes stand, one after another."""
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=start))]


def _meshed(pavement: Pavement, lines: list[grading.Lines]) -> list[Slab]:
    return [Slab(pavement, number, own) for number, own in enumerate(lines)]
