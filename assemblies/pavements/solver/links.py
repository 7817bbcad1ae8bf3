"""The springs that join the slabs, and the small system that gives their shears."""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_matrix

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import ModelError

from ..layout.bars import Bars
from ..layout.pavement import Pavement
from .slab import Links
from .substructures import BareSlabs


def all_links(pavement: Pavement, bare: BareSlabs) -> Links:
    """The dowels, the tie bars, and then any interlock."""

    def of(bars: Bars) -> Links:
        width = np.full(len(bars), bars.width)
        return Links(bars.points, bars.axis, width, bars.stiffness, bars.looseness)

    parts = [Links(np.empty((0, 2)), np.empty(0, np.intp), *np.empty((3, 0)))]
    parts += [of(bars) for bars in (pavement.dowels, pavement.tie_bars) if bars is not None]
    if pavement.joint is not None:
        parts += bare.interlock(0, pavement.plan.joints, pavement.joint.interlock)
        parts += bare.interlock(1, pavement.doweled_between_lanes, pavement.joint.interlock)
    if pavement.ties is not None:
        parts += bare.interlock(1, pavement.tied_between_lanes, pavement.ties.interlock)
    return Links(*map(np.concatenate, zip(*parts, strict=True)))


class LinkSystem:
    """The slabs' flexibility at the links plus the links' own, for any set of them that bears.

    A link meets only those of its two slabs, so in order along the pavement the matrix is banded.
    """

    def __init__(self, flexibility: csr_matrix, links: Links) -> None:
        present = links.stiffness > 0
        self.compliance = np.divide(1, links.stiffness, out=np.zeros(len(present)), where=present)
        self._flexibility = flexibility if len(present) > 200 else flexibility.toarray()
        longer = int(np.ptp(links.points, axis=0).argmax()) if len(present) else 0
        self._order = np.argsort(links.points[:, longer], kind="stable")
        self._back = np.argsort(self._order)
        entries = flexibility.tocoo()
        column, below = self._back[entries.col], self._back[entries.row] - self._back[entries.col]
        self._band = np.zeros((below.max(initial=0) + 1, len(present)), order="F")
        self._band[below[below >= 0], column[below >= 0]] = entries.data[below >= 0]
        self._band[0] += self.compliance[self._order]
        self._factors: dict[bytes, Array] = {}

    def steps(self, forces: Array) -> Array:
        return np.asarray(forces @ self._flexibility)

    def solve(self, bearing: Mask, steps: Array) -> Array:
        """The (positions, links) shears that close these steps; zero in a link that is open."""
        if not bearing.any():
            return np.zeros(steps.shape)
        closed = (steps * bearing)[:, self._order]
        shears, _ = lapack.dpbtrs(self._factor(bearing[self._order]), closed.T, lower=1)
        return np.asarray(shears[self._back].T)

    def solve_each(self, bearing: Mask, steps: Array) -> Array:
        """The same, with other links bearing at each position."""
        if (bearing == bearing[0]).all():
            return self.solve(bearing[0], steps)
        shears = (steps * bearing)[:, self._order]
        for own, closed in zip(bearing[:, self._order], shears, strict=True):
            closed[:] = lapack.dpbtrs(self._factor(own), closed, lower=1)[0]
        return shears[:, self._back]

    def _factor(self, bearing: Mask) -> Array:
        key = bearing.tobytes()
        if key not in self._factors:
            if len(self._factors) * self._band.nbytes > 50e6:
                self._factors.clear()
            depth, size = self._band.shape
            padded = np.append(bearing, np.zeros(depth, dtype=bool))
            band = self._band * (padded[np.arange(depth)[:, None] + np.arange(size)] & bearing)
            band[0, ~bearing] = 1.0
            self._factors[key], failed = lapack.dpbtrf(band, lower=1)
            if failed:
                raise ModelError("the joints are too stiff to solve; check the units of their keys")
        return self._factors[key]
