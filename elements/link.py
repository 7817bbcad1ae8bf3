"""A spring on a weighted sum of DOFs, with free play."""

from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element, State
from fem_dowel.core.gauge import Gauge


class Link(Element):
    """Springs ``k`` on the readings s of a gauge, such as the steps across a row of dowels.

    ``looseness`` g is the free movement each way: the force is k sign(s) max(|s| - g, 0).
    """

    def __init__(self, gauge: Gauge, k: ArrayLike, looseness: ArrayLike = 0.0) -> None:
        super().__init__(gauge.nodes)
        self.dofs = gauge.dofs
        self._terms = gauge.terms
        self._weights = gauge.weights[:, gauge.terms]
        self._k = self.per_element("k", k, zero=True)
        self._looseness = self.per_element("looseness", looseness, zero=True)
        # Tight to begin with, so that a part which only loose links hold is no mechanism.
        self._bearing = np.ones(len(self.nodes), dtype=bool)
        self._slack = np.zeros(len(self.nodes))

    @property
    def linear(self) -> bool:
        return not self._looseness.any()

    def layout(self) -> list[tuple[int, str]]:
        return [(node, self.dofs[k]) for node, k in np.argwhere(self._terms).tolist()]

    def stiffness(self, xyz: Array) -> Array:
        return np.asarray(np.einsum("n,ni,nj->nij", self._k * self._bearing, *[self._weights] * 2))

    def initial_forces(self, xyz: Array) -> Array:
        return np.asarray(-(self._k * self._slack)[:, None] * self._weights)

    def contact(self, xyz: Array, displacements: Array) -> Self:
        return self.at((self._weights * displacements).sum(axis=1))

    def at(self, reading: Array) -> Self:
        """The same links, open or bearing as they are at these readings."""
        bearing = np.abs(reading) >= self._looseness
        slack = np.sign(reading) * self._looseness * bearing
        if np.array_equal(bearing, self._bearing) and np.array_equal(slack, self._slack):
            return self
        acting = copy(self)
        acting._bearing, acting._slack = bearing, slack
        return acting

    def forces(self, state: State) -> Array:
        """The (n,) force of each spring, with the sign of its reading."""
        weights = self._weights
        return np.asarray((state.end_forces * weights).sum(axis=1) / (weights**2).sum(axis=1) + 0.0)
