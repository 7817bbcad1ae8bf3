"""A bar with a hinge at every node, on a bed that closes its clearance and crushes.

Each embedded side stands on its own ground, with x running in from its face and the shear pressing
down. Of two sides that are alike, one is solved. The free part is bent most at its ends, so it
stays elastic, and is a spring in series with the sides. As a beam, that of a hairline crack would
be too stiff to solve near collapse.
"""

from typing import NamedTuple, cast

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.history import History
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import BeddedBeam, HingedBeam, Link, Spring, TimoshenkoBeam, simpson
from fem_dowel.physics.foundations import beta

from .rig import LoadedBlock, Rig, lever

#: A part of no length is given this share of the first element, so that its stiffness is finite.
_HAIRLINE = 1e-3
#: GA over sqrt(k EI), for a bar without shear strain. It adds under 0.03 % to a deflection, and
#: keeps the shortest elements from being so stiff that a loose bar's contacts are lost in rounding.
_NO_SHEAR_STRAIN = 2000.0
#: The first element, as a share of the shortest length over which the bar's forces vary.
_FIRST = 0.1
#: Elements are about even for this many, and then grow in proportion to their depth.
_EVEN = 10
#: The fewest elements in a side.
_FEWEST = 16
#: A hinge forms a little deeper than it lies at collapse, and loops are sensitive to its place. So
#: there are more nodes at these numbers of elements beyond that depth.
_BEYOND_HINGE = np.array([0.125, 0.5, 1.5, 2.5])


class Shape(NamedTuple):
    """A solved side at its nodes, in its own axes. Deflections are downward."""

    x: Array
    deflection: Array
    rotation: Array
    moment: Array
    shear: Array
    #: The deflection against the concrete.
    movement: Array
    #: (2, nodes): the hole's free movement above the bar and below it.
    gaps: Array


class Point(NamedTuple):
    """One point of the curve."""

    shear: float
    slip: float
    sides: tuple[Shape, ...]


class _Side(NamedTuple):
    x: Array
    #: The bar's nodes at each x, from the face.
    nodes: Indices
    beam: HingedBeam
    #: The block's nodes, unless it is rigid.
    block: Indices | None
    #: In a block that bends, the bed above the bar and below it.
    links: tuple[Link, ...] = ()

    def shape(self, solution: Solution, gaps: Array) -> Shape:
        deflection = -solution.displacement(self.nodes, "w")
        ground = 0.0 if self.block is None else -solution.displacement(self.block, "w")
        forces = solution.end_forces(self.beam)
        moment = np.append(-forces[:, 1], 0.0)
        shear = np.append(forces[:, 0], 0.0)
        rotation = solution.displacement(self.nodes, "theta")
        return Shape(self.x, deflection, rotation, moment, shear, deflection - ground, gaps)

    def gaps(self, solution: Solution, clearance: float) -> Array:
        """(2, nodes) free movements above and below, as a history has left the hole."""
        if self.block is None:
            gaps = cast(HingedBeam, solution.acting(self.beam)).gaps(solution.state(self.beam))
        else:
            left = [solution.acting(one).after_step(*solution.state(one)[:2]) for one in self.links]
            slid = np.array([cast(Link, links).slid for links in left])
            gaps = clearance - slid.reshape(2, len(self.x) - 1, -1)
        return np.column_stack([gaps[:, :, 0], gaps[:, -1, -1]])


class Loader:
    """The model of a rig, loaded either once with ``at``, or back and forth with ``follow``."""

    def __init__(self, rig: Rig) -> None:
        model = self._model = Model(checked=False)
        self._rig = rig
        #: How many of the rig's sides each of the model's stands for.
        self.copies = 2 if rig.symmetric else 1
        first, *others = rig.embedments[:: self.copies]
        self._sides = [self._embed(first, None, backwards=True)]
        free_part = model.add_nodes([0.0])
        self._sides += [self._embed(length, rig.block) for length in others]
        faces = np.array([side.nodes[0] for side in self._sides])
        #: It reads the slip over ``copies``, and the force on it is the shear.
        self._jack = lever(faces, rig.arm).sum()
        if others:
            opening = max(2 * rig.arm, _HAIRLINE * self._sides[0].x[1])
            model.add(Spring(faces, rig.EI / opening, "theta"))
        if rig.arm:
            flexibility = len(faces) * (rig.arm**3 / (3 * rig.EI) + rig.arm / rig.GA)
            model.add(Spring(free_part, 1 / flexibility))
            self._jack += Gauge.at(free_part)
        self._solved: dict[float, Solution] = {}

    def at(self, shear: float) -> Point:
        """A new dowel under a shear below collapse, solved from the nearest answer so far."""
        loads = self._jack.loads(shear)
        if self._solved:
            nearest = min(self._solved, key=lambda known: abs(known - shear))
            solution = self._solved[nearest].under(loads)
        else:
            self._model.apply(loads)
            solution = self._model.solve()
        self._solved[shear] = solution
        return self.point(shear, solution, worn=False)

    def follow(self, values: Array, by_slip: bool, after: History | None = None) -> History:
        """Load the dowel through some slips or shears. The history's readings are the slips over
        ``copies``."""
        slips, shears = (values / self.copies, None) if by_slip else (None, values)
        return self._model.follow(self._jack, forces=shears, readings=slips, after=after)

    def point(self, shear: float, solution: Solution, worn: bool) -> Point:
        """The shape of each side. Only a ``worn`` hole, of a history, has grown."""
        shapes, clearance = [], self._rig.clearance
        for side in self._sides:
            gaps = side.gaps(solution, clearance) if worn else np.full((2, len(side.x)), clearance)
            shapes.append(side.shape(solution, gaps))
        slip = self.copies * float(solution.read(self._jack)[0])
        return Point(shear, slip, tuple(shapes) * self.copies)

    def _embed(self, length: float, block: LoadedBlock | None, backwards: bool = False) -> _Side:
        """Add a side. The first is numbered ``backwards``, which keeps the matrix banded."""
        model, rig, x = self._model, self._rig, _stations(self._rig, length)
        order = slice(None, None, -1 if backwards else 1)
        nodes, ground = model.add_nodes(np.repeat(x[order], 2)).reshape(-1, 2)[order].T
        pairs = np.column_stack([nodes[:-1], nodes[1:]])
        GA = rig.GA if rig.shear_strain else _NO_SHEAR_STRAIN * np.sqrt(rig.k * rig.EI)
        if block is None:
            bar = BeddedBeam(pairs, rig.EI, rig.k, GA, clearance=rig.clearance, limit=rig.crushing)
            return _Side(x, nodes, model.add(HingedBeam(bar, rig.plastic_moment)), None)
        beam = model.add(HingedBeam(BeddedBeam(pairs, rig.EI, k=0.0, GA=GA), rig.plastic_moment))
        return _Side(x, nodes, beam, ground, self._add_block(block, x, ground, pairs))

    def _add_block(
        self, block: LoadedBlock, x: Array, nodes: Indices, bar: Indices
    ) -> tuple[Link, ...]:
        """A block that is held where it is loaded, and the bed between it and the bar."""
        model, rig, pairs = self._model, self._rig, np.column_stack([nodes[:-1], nodes[1:]])
        model.add(TimoshenkoBeam(pairs, block.EI))
        model.fix(nodes[0], "w")
        if block.level:
            model.fix(nodes[[0, -1]], "theta")
        else:
            beyond = max(block.length - x[-1], _HAIRLINE * x[1])
            model.add(Spring(nodes[-1:, None], block.EI / beyond, "theta"))

        # A BeddedBeam's ground cannot move, so this bed is links at the points of Simpson's rule.
        xi, shares = simpson(2)
        h = np.diff(x)[:, None]
        arch = h * xi * (1 - xi) / 2
        parabola = np.stack(np.broadcast_arrays(1 - xi, arch, xi, -arch), axis=-1).reshape(-1, 2, 2)
        on_bar, on_block = (
            Gauge(np.repeat(ends, len(xi), axis=0), ("w", "theta"), parabola)
            for ends in (bar, pairs)
        )
        on_bar += Gauge.at(np.repeat(bar[:, 0], len(xi)), "kink") * np.ravel(arch)
        lengths = np.ravel(h * shares)
        limit = None if rig.crushing is None else rig.crushing * lengths
        # Each side of the hole only pushes, and crushes on its own.
        return tuple(
            model.add(Link(opening, rig.k * lengths, rig.clearance, limit, one_way=True))
            for opening in (on_block - on_bar, on_bar - on_block)
        )


def _stations(rig: Rig, length: float) -> Array:
    """Nodes that crowd towards the face, with one where the hinge of a collapse lies, and more
    just beyond it."""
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
            if rig.plastic_moment is not None:
                x = np.union1d(x, np.interp(nearest + _BEYOND_HINGE, np.arange(count + 1), x))
    return np.asarray(x)
