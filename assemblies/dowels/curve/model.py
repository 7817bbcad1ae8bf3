"""A bar with a hinge at every node, on a bed that closes its clearance and crushes.

Each embedded side stands on its own ground, with x running in from its face and the shear pressing
down. The free part is bent most at its ends, so it stays elastic and follows from statics. As a
beam, that of a hairline crack would be too stiff to solve near collapse.
"""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import Element
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import BeddedBeam, Link, Spring, TimoshenkoBeam
from fem_dowel.physics.foundations import beta

from .rig import LoadedBlock, Rig, lever

#: A hinge's stiffness in EI / h, which adds 0.1 % to the bar's bending.
_HINGE = 1000
#: The first element, as a share of the shortest length over which the bar's forces vary.
_FIRST = 0.1
#: Elements are about even for this many, and then grow in proportion to their depth.
_EVEN = 10
#: The fewest elements in a side.
_FEWEST = 16


class Shape(NamedTuple):
    """A solved side at its nodes, in its own axes. Deflections are downward."""

    x: Array
    deflection: Array
    rotation: Array
    moment: Array
    shear: Array
    #: The deflection against the concrete.
    movement: Array


class Point(NamedTuple):
    """One point of the curve."""

    shear: float
    slip: float
    sides: tuple[Shape, ...]


class _Side(NamedTuple):
    x: Array
    #: The bar's nodes at each x, before its hinge.
    nodes: Indices
    beam: Element
    #: The block's nodes, unless it is rigid.
    block: Indices | None

    def shape(self, solution: Solution) -> Shape:
        deflection = -solution.displacement(self.nodes, "w")
        ground = 0.0 if self.block is None else -solution.displacement(self.block, "w")
        forces = solution.end_forces(self.beam)
        moment = np.append(-forces[:, 1], 0.0)
        shear = np.append(forces[:, 0], 0.0)
        rotation = solution.displacement(self.nodes, "theta")
        return Shape(self.x, deflection, rotation, moment, shear, deflection - ground)


class Loader:
    """The model of a rig. It solves each shear from the answer to the nearest so far."""

    def __init__(self, rig: Rig) -> None:
        self._model, self._rig = Model(checked=False), rig
        first, *others = rig.embedments
        self._sides = [self._embed(first, None, backwards=True)]
        self._sides += [self._embed(length, rig.block) for length in others]
        faces = np.array([side.nodes[0] for side in self._sides])
        self._levers = lever(faces, rig.arm)
        if others:
            opening = max(2 * rig.arm, self._sides[0].x[1] / _HINGE)
            self._model.add(Spring(faces, rig.EI / opening, "theta"))
        self._arms = len(faces) * (rig.arm**3 / (3 * rig.EI) + rig.arm / rig.GA)
        self._solved: dict[float, Solution] = {}

    def at(self, shear: float) -> Point:
        """The answer to a shear below collapse."""
        loads = self._levers.loads(shear)
        if self._solved:
            nearest = min(self._solved, key=lambda known: abs(known - shear))
            solution = self._solved[nearest].under(loads)
        else:
            self._model.apply(loads)
            solution = self._model.solve()
        self._solved[shear] = solution
        slip = float(solution.read(self._levers).sum()) + shear * self._arms
        return Point(shear, slip, tuple(side.shape(solution) for side in self._sides))

    def _embed(self, length: float, block: LoadedBlock | None, backwards: bool = False) -> _Side:
        """Add a side. The first is numbered ``backwards``, which keeps the matrix banded."""
        model, rig, x = self._model, self._rig, _stations(self._rig, length)
        order = slice(None, None, -1 if backwards else 1)
        before, after, ground = model.add_nodes(np.repeat(x[order], 3)).reshape(-1, 3)[order].T
        if rig.plastic_moment is None:
            after = before
        else:
            model.tie(before[:-1], after[:-1], "w")
            kinks = Gauge.at(after[:-1], "theta") - Gauge.at(before[:-1], "theta")
            model.add(Link(kinks, _HINGE * rig.EI / np.diff(x), limit=rig.plastic_moment))
            model.add(Spring(before[:1, None], 0.0))  # it names w at the face, for the tie

        pairs, GA = np.column_stack([after[:-1], before[1:]]), rig.GA if rig.shear_strain else None
        if block is None:
            bed = BeddedBeam(pairs, rig.EI, rig.k, GA, clearance=rig.clearance, limit=rig.crushing)
            return _Side(x, before, model.add(bed), None)
        beam = model.add(TimoshenkoBeam(pairs, rig.EI, GA))
        self._add_block(block, x, ground, pairs)
        return _Side(x, before, beam, ground)

    def _add_block(self, block: LoadedBlock, x: Array, nodes: Indices, bar: Indices) -> None:
        """A block that is held where it is loaded, and the bed between it and the bar."""
        model, rig, pairs = self._model, self._rig, np.column_stack([nodes[:-1], nodes[1:]])
        model.add(TimoshenkoBeam(pairs, block.EI))
        model.fix(nodes[0], "w")
        if block.level:
            model.fix(nodes[[0, -1]], "theta")
        else:
            beyond = max(block.length - x[-1], x[1] / _HINGE)
            model.add(Spring(nodes[-1:, None], block.EI / beyond, "theta"))

        # A BeddedBeam's ground cannot move, so this bed is links at the points of Simpson's rule.
        xi = np.linspace(0.0, 1.0, 5)
        h, shares = np.diff(x)[:, None], np.array([1, 4, 2, 4, 1]) / 12
        arch = h * xi * (1 - xi) / 2
        parabola = np.stack(np.broadcast_arrays(1 - xi, arch, xi, -arch), axis=-1).reshape(-1, 2, 2)
        on_bar, on_block = (
            Gauge(np.repeat(ends, len(xi), axis=0), ("w", "theta"), parabola)
            for ends in (bar, pairs)
        )
        lengths = np.ravel(h * shares)
        limit = None if rig.crushing is None else rig.crushing * lengths
        model.add(Link(on_bar - on_block, rig.k * lengths, rig.clearance, limit))


def _stations(rig: Rig, length: float) -> Array:
    """Nodes that crowd towards the face, with one where the hinge of a collapse lies."""
    scales = [1 / beta(rig.k, rig.EI)]
    if rig.shear_strain:
        scales.append(np.sqrt(rig.GA / rig.k))
    if rig.crushing is not None and rig.plastic_moment is not None:
        scales.append(np.sqrt(rig.plastic_moment / rig.crushing))
    # In elastic concrete the hinge travels all the way to the face.
    first = _FIRST * min(scales) / (1 if rig.crushing is not None else 10)
    reach = np.arcsinh(length / (_EVEN * first))
    count = max(_FEWEST, int(np.ceil(_EVEN * reach)))
    x = _EVEN * first * np.sinh(np.linspace(0.0, reach, count + 1))
    if rig.crushing is not None and (collapse := rig.collapse_load) is not None:
        depth = collapse / rig.crushing
        if 0 < (nearest := int(np.abs(x - depth).argmin())) < count:
            x[nearest] = depth
    return np.asarray(x)
