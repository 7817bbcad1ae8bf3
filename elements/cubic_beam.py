"""The usual cubic approximation to a beam on a foundation."""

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
