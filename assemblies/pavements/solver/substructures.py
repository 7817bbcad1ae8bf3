"""All the slabs of a pavement, each on its own: what they do before anything joins them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.elements import Splines

from ..layout.pavement import Pavement
from ..layout.plan import Rectangles
from ..layout.vehicles import Prints
from . import grading
from .slab import Factor, Factors, Links, Slab, meshed, on_grid

#: Bytes of bare deflections that are kept for the next layout of dowels.
_KEPT = 200e6
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class Bed:
    """The Gauss points at which a slab may lift off, on a ``coarse`` mesh of it.

    The factors hold every spring. Where one would pull, an equal force pushes up to cancel it.
    """

    def __init__(self, coarse: Slab, factor: Factor, slab: Slab) -> None:
        self._coarse, self._factor = coarse, factor
        (x, x_weights), (y, y_weights) = _gauss(coarse.x.lines), _gauss(coarse.y.lines)
        support = coarse.support.repeat(len(_POINTS), axis=0).repeat(len(_POINTS), axis=1)
        #: The force per deflection of each point's springs.
        self.stiffness = support * np.outer(x_weights, y_weights)
        self._on_coarse = coarse.x.at(x), coarse.y.at(y)
        self._on_slab = slab.x.at(x), slab.y.at(y)

    def read(self, coefficients: Array) -> Array:
        """(positions, points) values of w."""
        along, across = self._on_slab
        return on_grid(along, coefficients, across).reshape(-1, self.stiffness.size)

    def forces(self, on_points: Array) -> Array:
        along, across = self._on_slab
        return on_grid(along.T, on_points.reshape(-1, *self.stiffness.shape), across.T)

    def movement(self, on_points: Array) -> Array:
        """The w that forces on the points add there. It is smooth, so the coarse mesh will do."""
        along, across = self._on_coarse
        forces = on_grid(along.T, on_points.reshape(-1, *self.stiffness.shape), across.T)
        return on_grid(along, self._factor.solve(forces), across).reshape(on_points.shape)

    def as_pressure(self, fine: Slab, on_points: Array) -> Array:
        """Forces on the points as a smooth pressure on a fine mesh, where points would spike."""
        along, across = _spreading(self._coarse.x, fine.x), _spreading(self._coarse.y, fine.y)
        return on_grid(along, on_points.reshape(-1, *self.stiffness.shape), across)


def _gauss(lines: Array) -> tuple[Array, Array]:
    """The points and weights of every cell."""
    half = np.diff(lines)[:, None] / 2
    return (lines[:-1, None] + half * (1 + _POINTS)).ravel(), (half * _WEIGHTS).ravel()


def _spreading(coarse: Splines, fine: Splines) -> Array:
    """(fine splines, points) loads of a unit force on each point. In each coarse cell the pressure
    is the parabola through its three points."""
    x, weights = _gauss(np.union1d(coarse.lines, fine.lines))
    cell = np.searchsorted(coarse.lines[1:-1], x)
    half = np.diff(coarse.lines)[cell] / 2
    within = (x - coarse.lines[cell]) / half - 1
    parabolas = np.vander(within, 3) @ np.linalg.inv(np.vander(_POINTS))
    pressure = np.zeros((len(x), len(coarse.lines) - 1, 3))
    pressure[np.arange(len(x)), cell] = parabolas / (half[:, None] * _WEIGHTS)
    return np.asarray((fine.at(x).T * weights) @ pressure.reshape(len(x), -1))


class Bare(NamedTuple):
    """The slabs with no links and no lift-off."""

    #: Of each slab: the coefficients of its rim; and all of them, if they were asked for.
    rims: list[Array]
    coefficients: list[Array]
    #: w at all the subgrade points.
    at_points: Array


class BareSlabs:
    """The slabs on the mesh that gives forces, factored once for any dowels and any positions."""

    def __init__(self, pavement: Pavement, loaded: Rectangles, keep: bool = False) -> None:
        """With ``keep``, each deflection is kept for the next layout that asks for it."""
        self.factors = Factors()
        self.slabs = self._meshed(pavement, grading.for_forces(pavement, loaded))
        self.factored = self.factors.of(self.slabs)
        self.beds: list[Bed] = []
        if pavement.subgrade.lift_off:
            coarse = self._meshed(pavement, grading.for_subgrade(pavement))
            self.beds = list(map(Bed, coarse, self.factors.of(coarse), self.slabs))
        #: How many positions are solved at once.
        self.batch = max(1_000_000 // sum(slab.x.size * slab.y.size for slab in self.slabs), 8)
        self._plan, self._radius = pavement.plan, pavement.radius
        self._kept: dict[bytes, Bare] = {}
        self._room = _KEPT * keep

    def under(self, prints: Prints, inside: bool) -> Bare:
        key = b"".join([bytes(inside), *(part.tobytes() for part in prints)])
        if key in self._kept:
            return self._kept[key]
        count, coefficients = len(prints.pressure), []
        for slab, factor in zip(self.slabs, self.factored, strict=True):
            rows, forces = slab.tyre_forces(prints)
            coefficients.append(np.tile(factor.at_rest, (count, 1, 1)))
            coefficients[-1][rows] += factor.solve(forces)
        at_points = [bed.read(own) for bed, own in zip(self.beds, coefficients, strict=False)]
        rims = list(map(Slab.on_rim, self.slabs, coefficients))
        bare = Bare(
            rims, coefficients if inside else [], np.hstack([np.empty((count, 0)), *at_points])
        )
        self._room -= sum(part.nbytes for part in (*rims, *bare.coefficients, bare.at_points))
        if self._room > 0:
            self._kept[key] = bare
        return bare

    def stations(self, axis: int, joint: float) -> list[tuple[Slab, Slab, Array]]:
        """Each pair of slabs at a joint that is crossed along ``axis``, and the lines of both."""
        edges = (self._plan.y, self._plan.x)[axis]
        middles = np.full((len(edges) - 1, 2), joint)
        middles[:, 1 - axis] = (edges[1:] + edges[:-1]) / 2
        found = []
        for before, after in np.transpose(self._plan.sides(middles, np.full(len(middles), axis))):
            pair = self.slabs[before], self.slabs[after]
            lines = np.sort(np.concatenate([(slab.y, slab.x)[axis].lines for slab in pair]))
            distinct = np.append(True, np.diff(lines) > 1e-6 * self._radius)
            found.append((*pair, lines[distinct]))
        return found

    def interlock(self, axis: int, joints: Array, modulus: float | None) -> list[Links]:
        """A continuous spring along each joint, as a link on each half of each cell."""
        links = []
        for joint in joints if modulus else ():
            for *_, lines in self.stations(axis, joint):
                bounds = np.sort(np.append(lines, [(a + b) / 2 for a, b in pairwise(lines)]))
                width, points = np.diff(bounds), np.full((len(bounds) - 1, 2), joint)
                points[:, 1 - axis] = bounds[:-1] + width / 2
                axes = np.full(len(width), axis)
                links.append(Links(points, axes, width, modulus * width, np.zeros(len(width))))
        return links

    @staticmethod
    def _meshed(pavement: Pavement, lines: list[grading.Lines]) -> list[Slab]:
        return [meshed(pavement, number, own) for number, own in enumerate(lines)]
