"""The usual cubic approximation to a beam on a foundation."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State

from ._hermite import products, shapes
from ._meshed_beam import MeshedBeam, integrals


class CubicBeam(MeshedBeam):
    """A Hermite beam with consistent foundation matrices (Lorenz 2014, eqs. 2-25 and 2-26).

    It is not exact on a foundation: nodal deflections converge as the fourth power of the
    element's length. ``WinklerBeam`` and ``TwoParameterBeam`` need no mesh. ``reaction`` is that
    of the cubic through the nodes, and the other fields follow from it and the loads by statics.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two end nodes, or a row of them for each member. They lie along x.
        EI: The bending stiffness, in F L^2.
        k: The springs' force per length per deflection, in F / L^2.
        kb: The springs' spreading of load to their neighbours, in F.

    Example:
        Twenty elements come close to the exact deflection of -0.5:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> nodes = model.add_nodes([0.5 * i for i in range(21)])
        >>> beam = model.add(fd.elements.CubicBeam(list(zip(nodes, nodes[1:])), EI=1.0, k=4.0))
        >>> model.load(nodes[0], "w", -1.0)
        >>> print(model.solve().displacement(nodes[0], "w").round(4))
        -0.4999
    """

    def __init__(
        self, nodes: ArrayLike, EI: ArrayLike, k: ArrayLike = 0.0, kb: ArrayLike = 0.0
    ) -> None:
        super().__init__(nodes, EI, GA=None)
        self._EI = self.per_element("EI", EI)[:, None]
        self._k = self.per_element("k", k, zero=True)[:, None]
        self._kb = self.per_element("kb", kb, zero=True)[:, None]

    def stiffness(self, xyz: Array) -> Array:
        span = self.span(xyz)
        moduli = enumerate((self._k, self._kb, self._EI))
        return np.asarray(sum(c[..., None] * products(span, order, order) for order, c in moduli))

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        span, k, kb, EI = self.span(state.xyz), self._k, self._kb, self._EI

        def cubic(xi: Array) -> Array:
            return np.asarray(
                np.einsum("npi,ni->np", shapes(xi, span[:, None]), state.displacements)
            )

        def rise(xi: Array) -> Array:
            return cubic(xi) - state.displacements[:, :1]

        def springs(x: Array) -> list[Array]:
            shear, moment, turn, lift = (-k * part for part in integrals(cubic, span, x))
            once, twice, *_ = (kb * part for part in integrals(rise, span, x))
            moment += kb * rise(x / np.abs(span)[:, None])
            return [(lift + twice) / EI, (turn + once) / EI, moment, shear]

        reaction = -k * cubic(x / np.abs(span)[:, None])
        return self._on_springs(state, x, springs) | {"reaction": reaction}
