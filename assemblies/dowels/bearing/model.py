"""The two models of the concrete under a dowel: an arch on springs, and stress with depth."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Value
from fem_dowel.core.columns import Columns
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import Arch
from fem_dowel.physics import bearing

from ..model import Segment

#: An arch this much stiffer than its springs is rigid to about 1e-7, and rounding is no worse.
_RIGID = 1e6
#: Halvings of the embedment towards the face, where the influence of a shallow point peaks.
_HALVINGS = 27


@dataclass(frozen=True, eq=False)
class SectionStress(Columns):
    """Contact stress at points (``y``, ``z``) from the dowel's centre, in SI base units.

    ``horizontal`` and ``vertical`` are the parts of ``radial``, per area of the dowel's surface,
    as they push the concrete: towards +y, and down.
    """

    angle: Array
    y: Array
    z: Array
    radial: Array
    horizontal: Array
    vertical: Array


@dataclass(frozen=True, eq=False)
class DepthStress(Columns):
    """Stress at the face under the dowel's axis, in SI base units; compression is positive.

    ``horizontal`` acts across the dowel.
    """

    depth: Array
    vertical: Array
    horizontal: Array


class Reaction(NamedTuple):
    """The concrete's reaction on a solved dowel, in the slab where it moves more."""

    solution: Solution
    #: The embedded segments, and for each design which of them is the worse.
    segments: tuple[Segment, ...]
    worse: Indices
    #: ``Bedding.bearing_factor``.
    factor: float

    @property
    def length(self) -> Array:
        """(designs,) lengths over which it acts."""
        return np.choose(self.worse, [np.abs(s.end - s.start) for s in self.segments])

    def at(self, x: Array) -> Array:
        """q at (designs, p) distances from the face, where it is positive."""
        q = np.zeros_like(x)
        for number, segment in enumerate(self.segments):
            here = (self.worse == number)[:, None]
            if here.any():
                side = -np.sign(segment.movement(self.solution))[:, None]
                q += here * side * self.solution.along(segment.element, here * x).reaction
        return q * self.factor


def arch_deflection(reaction: Array, width: Value, modulus: Value) -> Array:
    """The crown's movement of a rigid half circle, on springs of a pressure per deflection.

    Each end carries half the reaction (Lorenz 2014, eq. 3-14), so by symmetry half of it will do.
    """
    model, radius = Model(checked=False), width / 2 + np.zeros_like(reaction)
    places = np.zeros((len(radius), 2, 3))
    places[:, 0, 2], places[:, 1, 0] = -radius, radius
    nodes = model.add_nodes(places.reshape(-1, 3)).reshape(-1, 2)
    EA = _RIGID * modulus * radius**2
    model.add(Arch(nodes, np.pi / 2, EI=EA * radius**2, EA=EA, k=modulus))
    crown, end = nodes.T
    model.fix(crown, "u")
    model.fix(crown, "theta")
    model.load(end, "w", -reaction / 2)
    return np.asarray(-model.solve().displacement(crown, "w"))


class Strip:
    """A dowel's reaction as a load on the concrete (Lorenz 2014, eqs. 3-15 and 3-17)."""

    def __init__(self, reaction: Reaction, width: Value, poisson: Value) -> None:
        self._length, self._width, self._poisson = reaction.length, width, poisson
        # One panel at a time, here and below, keeps the memory of many designs small.
        panels = _graded(self._length, _HALVINGS)
        self._panels = [(x, weights * reaction.at(x.T).T) for x, weights in panels]

    def stresses(self, depth: Array) -> tuple[Array, Array]:
        """sigma_z and sigma_y, at (p, designs) depths."""
        # The influence is singular at the surface, so its limit is taken just below.
        z = np.maximum(depth, self._length * 0.5 ** (_HALVINGS - 4))[:, None]
        width, poisson = self._width, self._poisson
        a = bearing.depth_constant(poisson)
        vertical, horizontal = np.zeros((2, len(z), len(self._length)))
        for x, forces in self._panels:
            vertical += (forces * bearing.vertical_influence(x, z, width, a)).sum(axis=1)
            horizontal += (forces * bearing.horizontal_influence(x, z, width, a, poisson)).sum(1)
        return vertical, horizontal

    def integrals(self, depth: Value) -> Array:
        """(2, designs) integrals of sigma_z and sigma_y, from the dowel down to a depth."""
        panels = _graded(depth + np.zeros_like(self._length), halvings=10)
        return np.asarray(sum((weights * self.stresses(z)).sum(axis=1) for z, weights in panels))


def _graded(length: Array, halvings: int) -> list[tuple[Array, Array]]:
    """(6, designs) Gauss points and weights for each panel of 0..length; they halve towards 0."""
    points, weights = (column[:, None] for column in np.polynomial.legendre.leggauss(6))
    edges = np.append(0.0, 0.5 ** np.arange(halvings, -1, -1))
    return [
        ((start + half * (1 + points)) * length, half * weights * length)
        for start, half in zip(edges, np.diff(edges) / 2, strict=False)
    ]
