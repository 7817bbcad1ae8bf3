"""A plank whose cross-section stays straight."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State

from ._strip import Strip


class RigidStrip(Strip):
    """A whole plank as a beam that bends and twists, with the deflection ``w`` at each edge.

    It is simply supported at x = 0 and x = span, and its DOFs, forces and fields are amplitudes of
    sin(harmonic pi x / span). Each harmonic has its own copy of the nodes. Planks that share a node
    are joined by a key. ``Model.distribute`` takes (force, x, y, length, width), or rows of those:
    an upward force spread over a rectangle with that centre.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two edges of each plank, on the y axis and in rising y.
        span: The length between the supports, in L.
        harmonic: The number of half waves along the span.
        EI: The plank's bending stiffness, in F L^2.
        GJ: Its torsional stiffness, in F L^2.
        warping: Whether to add the lengthwise bending that twist causes, EI b^2 / 12 for a width b.
            That makes it the limit of a ``FlexibleStrip`` that is stiff across.

    Example:
        The first harmonic gives 98.6 % of a simple beam's P L^3 / (48 EI), which here is 1:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> edges = model.add_nodes([[0, 0], [0, 1]])
        >>> plank = model.add(fd.elements.RigidStrip(edges, span=4, harmonic=1, EI=4.0, GJ=4.0))
        >>> model.distribute(plank, (-3.0, 2.0, 0.5, 0.0, 0.0))
        >>> model.solve().displacement(edges, "w").round(3)
        array([-0.986, -0.986])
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
