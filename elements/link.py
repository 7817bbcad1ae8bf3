"""A spring on a weighted sum of DOFs, with free play and a limit."""

from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State
from fem_dowel.core.errors import ModelError
from fem_dowel.core.gauge import Gauge

from ._joins import Connector
from ._resistance import elastic_law


class Link(Connector):
    """Springs ``k`` on the readings s of a gauge, such as the steps across a row of dowels.

    ``looseness`` g is the free movement each way: the force is k sign(s) max(|s| - g, 0).
    It yields at a force of ``limit``, so a stiff link between two rotations is a plastic hinge.
    """

    def __init__(
        self,
        gauge: Gauge,
        k: ArrayLike | None = None,
        looseness: ArrayLike = 0.0,
        limit: ArrayLike | None = None,
        curve: ArrayLike | None = None,
    ) -> None:
        if not isinstance(gauge, Gauge):
            raise ModelError("a Link takes a gauge, such as Gauge.at(a) - Gauge.at(b), not nodes")
        super().__init__(gauge.nodes)
        self.dofs = gauge.dofs
        self._terms = gauge.terms
        self._weights = gauge.weights[:, gauge.terms]
        law = elastic_law(self, k, curve)
        if limit is not None:
            law = law.limited(self.per_element("limit", limit, zero=True))
        self._law = law.loose(self.per_element("looseness", looseness, zero=True))
        self._branch = law.steepest

    @property
    def linear(self) -> bool:
        return self._law.linear

    def layout(self) -> list[tuple[int, str]]:
        return [(node, self.dofs[k]) for node, k in np.argwhere(self._terms).tolist()]

    def stiffness(self, xyz: Array) -> Array:
        return (self._branch.stiffness * self._weights)[:, :, None] * self._weights[:, None]

    def initial_forces(self, xyz: Array) -> Array:
        return self._branch.offset * self._weights

    def contact(self, xyz: Array, displacements: Array) -> Self:
        return self.at((self._weights * displacements).sum(axis=1))

    def at(self, reading: Array) -> Self:
        """The same links, open, bearing or yielding as they are at these readings."""
        branch = self._law.at(np.reshape(reading, (-1, 1)))
        if branch.same(self._branch):
            return self
        acting = copy(self)
        acting._branch = branch
        return acting

    def forces(self, state: State) -> Array:
        """The (n,) force of each spring, with the sign of its reading."""
        weights = self._weights
        return np.asarray((state.end_forces * weights).sum(axis=1) / (weights**2).sum(axis=1) + 0.0)
