"""A plank whose cross-section stays straight."""

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State

from ._strip import Strip


class RigidStrip(Strip):
    """A whole plank as a beam that bends (``EI``) and twists (``GJ``), with ``w`` at each edge.

    Planks that share a node are joined by a key. ``warping`` adds the lengthwise bending that twist
    causes, EI b^2 / 12, which makes it the limit of a ``FlexibleStrip`` that is stiff across.
    """

    dofs = ("w",)
    node_counts = (2,)

    def __init__(
        self,
        nodes: ArrayLike,
        span: float,
        harmonic: ArrayLike,
        EI: ArrayLike,
        GJ: ArrayLike,
        warping: bool = False,
    ) -> None:
        super().__init__(nodes, span, harmonic)
        self._EI, self._GJ = self.per_element("EI", EI), self.per_element("GJ", GJ, zero=True)
        self._warping = self._switch("warping", warping)

    def stiffness(self, xyz: Array) -> Array:
        bending = self._EI * self._k**4 / 4
        twisting = self._GJ * (self._k / self.lengths(xyz)) ** 2 + self._warping * bending / 3
        return np.asarray(bending[:, None, None] + twisting[:, None, None] * [[1, -1], [-1, 1]])

    def shapes(self, t: Array) -> Array:
        return np.stack([1 - t, t], axis=-1)

    def moment(self, state: State, t: Array, deflection: Array) -> Array:
        if not self._warping:
            deflection = state.displacements.mean(axis=1, keepdims=True) + np.zeros_like(t)
        return np.asarray(-(self._EI * self._k**2 / self.lengths(state.xyz))[:, None] * deflection)
