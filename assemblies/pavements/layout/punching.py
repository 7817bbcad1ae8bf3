"""Every run of neighbouring dowels that could burst out of a slab within one perimeter."""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.physics.strength import Punching, punching

from ...dowels.checks import bearing_part
from .bars import Bars
from .plan import Plan


class Runs(NamedTuple):
    """Runs of dowels in one slab's edge, each from the index ``first`` to the index ``last``.

    A run of one is a single dowel.
    """

    first: Indices
    last: Indices
    resistance: Punching

    def shears(self, of_dowels: Array) -> Array:
        """(runs, positions) sums of the (dowels, positions) shears that act together."""
        total = np.cumsum(of_dowels, axis=0)
        return np.asarray(total[self.last] - total[self.first] + of_dowels[self.first])


def runs_of(plan: Plan, dowels: Bars, strength: float) -> Runs:
    """Every run of the dowels, and its resistance in concrete of the cylinder ``strength``. A run
    has the least cover and the least embedment of its dowels."""
    ends, least = [np.empty((2, 0), np.intp)], [np.empty((2, 0))]
    for row in dowels.rows(plan):
        for start in range(len(row)):
            members = row[start:]
            ends.append(np.array([np.full(len(members), row[start]), members]))
            sizes = np.array([dowels.cover[members], dowels.embedment[members]])
            least.append(np.minimum.accumulate(sizes, axis=1))
    (first, last), (cover, embedment) = np.hstack(ends), np.hstack(least)
    section, embedment = bearing_part(dowels.unit.dowel, embedment)
    before, after = dowels.to_corners(plan)
    span, room = dowels.at[last] - dowels.at[first], (before[first], after[last])
    return Runs(first, last, punching(section, strength, cover, embedment, span, room))
