"""The springs that join the slabs, and the small linear system that gives their shears."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_matrix, diags

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.errors import ModelError
from fem_dowel.elements import Resistance

from ..layout import Bars, Pavement, Plan
from .slab import Slab
from .substructures import Substructures, along_joints

#: How many bytes of factors are kept, each for one state of the links.
_BYTES_KEPT = 20e6


class Links(NamedTuple):
    """Shear springs across the joints: the dowels, then the tie bars, and then any interlock.

    A link's *step* is how far the slab before it lies below the slab after it, averaged over the
    link's ``width``. Its shear is ``law`` of (step - ``misfit``).
    """

    points: Array
    #: The axis along which each crosses its joint.
    axis: Indices
    width: Array
    #: The step at which a link carries nothing: a tilted dowel's slope times the joint's movement.
    misfit: Array
    #: Whether each is a bar. The others are stretches of interlock.
    is_bar: Mask
    law: Resistance

    def on(self, slab: Slab, plan: Plan) -> tuple[Indices, csr_matrix]:
        """The indices of the links that a slab holds, and the matrix that reads its part of their
        steps. Transposed, that is the load of a unit force in each."""
        before, after = plan.sides(self.points, self.axis)
        sign = 1.0 * (after == slab.number) - (before == slab.number)
        own = np.flatnonzero(sign)
        means = along_joints(slab, self.points[own], self.axis[own], self.width[own])
        return own, csr_matrix(diags(sign[own]) @ means) if len(own) else means


def all_links(pavement: Pavement, slabs: Substructures) -> Links:
    """Every link of a layout."""
    nothing = np.empty(0)
    parts = [
        Links(
            np.empty((0, 2)),
            np.empty(0, np.intp),
            nothing,
            nothing,
            nothing > 0,
            Resistance.elastic(nothing),
        )
    ]
    for bars in (pavement.dowels, pavement.tie_bars):
        parts += [] if bars is None else [_of_bars(bars, pavement.movement)]
    if pavement.joint is not None:
        parts += _interlock(slabs, 0, pavement.plan.joints, pavement.joint.interlock)
        parts += _interlock(slabs, 1, pavement.doweled_between_lanes, pavement.joint.interlock)
    if pavement.ties is not None:
        parts += _interlock(slabs, 1, pavement.tied_between_lanes, pavement.ties.interlock)
    *arrays, laws = zip(*parts, strict=True)
    points, axis, width, misfit, is_bar = map(np.concatenate, arrays)
    return Links(points, axis, width, misfit, is_bar, Resistance.stacked(list(laws)))


def _of_bars(bars: Bars, movement: float) -> Links:
    ones = np.ones(len(bars))
    return Links(
        bars.points, bars.axis, bars.width * ones, movement * bars.tilt, ones > 0, bars.law
    )


def _interlock(
    slabs: Substructures, axis: int, joints: Array, modulus: float | None
) -> list[Links]:
    """A continuous spring along each joint, as one link on each half of each cell."""
    if not modulus:
        return []
    links = []
    for joint in joints:
        for bounds in slabs.stations(axis, joint):
            width, points = np.diff(bounds), np.full((len(bounds) - 1, 2), joint)
            points[:, 1 - axis] = bounds[:-1] + width / 2
            axes, zeros = np.full(len(width), axis), np.zeros(len(width))
            links.append(
                Links(points, axes, width, zeros, zeros > 0, Resistance.elastic(modulus * width))
            )
    return links


class LinkSystem:
    """Solves (C + 1 / k) V = s for the shears V that close the steps s.

    C is the slabs' ``flexibility`` at the links, and k the links' own stiffnesses. A link meets
    only the links of its two slabs. So in order along the pavement the matrix is banded, and
    Cholesky's method factors it.
    """

    def __init__(self, flexibility: csr_matrix, points: Array) -> None:
        longer = int(np.ptp(points, axis=0).argmax()) if len(points) else 0
        self._order = np.argsort(points[:, longer], kind="stable")
        self._rank = np.argsort(self._order)
        entries = flexibility.tocoo()
        column = self._rank[entries.col]
        below = self._rank[entries.row] - column
        self._band = np.zeros((below.max(initial=0) + 1, len(points)), order="F")
        self._band[below[below >= 0], column[below >= 0]] = entries.data[below >= 0]
        self._factors: dict[bytes, Array] = {}

    def solve(self, stiffness: Array, steps: Array) -> Array:
        """(links, positions) shears. ``stiffness`` is one column, or one for each position; a link
        that has none carries nothing."""
        if not steps.size:
            return steps
        closed = np.asfortranarray((steps * (stiffness > 0))[self._order])
        states = np.ascontiguousarray(stiffness[self._order].T)
        alike: dict[bytes, list[int]] = defaultdict(list)
        for position, state in enumerate(states):
            alike[state.tobytes()].append(position)
        for key, positions in alike.items():
            some = slice(None) if len(alike) == 1 else positions
            closed[:, some] = lapack.dpbtrs(self._factor(key), closed[:, some], lower=1)[0]
        return np.ascontiguousarray(closed[self._rank])

    def _factor(self, key: bytes) -> Array:
        """The Cholesky factor for the stiffnesses whose bytes are ``key``. An open link's equation
        is V = 0."""
        if key not in self._factors:
            if len(self._factors) * self._band.nbytes > _BYTES_KEPT:
                self._factors.clear()
            stiffness = np.frombuffer(key)
            bearing = stiffness > 0
            depth, size = self._band.shape
            padded = np.append(bearing, np.zeros(depth, dtype=bool))
            band = self._band * (padded[np.arange(depth)[:, None] + np.arange(size)] & bearing)
            band[0] += np.divide(1, stiffness, out=np.ones(size), where=bearing)
            self._factors[key], failed = lapack.dpbtrf(band, lower=1)
            if failed:
                raise ModelError("the joints are too stiff to solve; check the units of their keys")
        return self._factors[key]
