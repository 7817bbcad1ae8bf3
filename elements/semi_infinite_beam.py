"""Friberg's endless beam on an elastic foundation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State

from ._beam import ExactBeam
from ._loading import Loading, clamped_forces


class SemiInfiniteBeam(ExactBeam):
    """Friberg's beam on springs, which runs from one node to infinity.

    Towards +x, and without ``kb`` and ``GA``, its stiffness matrix is::

        EI [[4 beta^3, 2 beta^2], [2 beta^2, 2 beta]],    beta = (k / 4 EI)^(1/4)

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The node at its end, as ``[a]``, or a column of them, as ``[[a], [b]]``.
        EI: The bending stiffness, in F L^2.
        k: The springs' force per length per deflection, in F / L^2.
        kb: The springs' spreading of load to their neighbours, in F.
        GA: The shear stiffness, already divided by the shear factor, in F; None for no shear
            strain.
        direction: 1 to run towards +x, or -1 towards -x. It reads back from ``properties``.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> face = model.add_nodes([0.0])
        >>> beam = model.add(fd.elements.SemiInfiniteBeam(face, EI=1.0, k=4.0))
        >>> model.load(face, "w", -1.0)
        >>> model.solve().displacement(face, "w")
        array([-0.5])
    """

    node_counts = (1,)

    def __init__(
        self,
        nodes: ArrayLike,
        EI: ArrayLike,
        k: ArrayLike,
        kb: ArrayLike = 0.0,
        GA: ArrayLike | None = None,
        direction: int = 1,
    ) -> None:
        super().__init__(nodes, EI, k, kb, GA)
        self.refuse(direction not in (1, -1), "direction must be 1 or -1")
        member = self._member
        # The two squared roots multiply to this, which bounds the slower decay from below.
        product = (
            self.per_element("k", k) * member.bending[0, 0] / (1 + member.kb * member.shear)[0]
        )
        self._decay_length = np.sqrt(2 / product) * member.rate + np.zeros(len(self.nodes))
        self._direction = self._note_argument("direction", direction)

    def span(self, xyz: Array) -> Array:
        """A finite stand-in, so long that nothing from the node reaches its far end (e^-40)."""
        return np.asarray(self._direction * 80 * self._decay_length)

    def _course(self) -> Array:
        return np.full(len(self.nodes), float(self._direction))

    def lengths(self, xyz: Array) -> Array:
        return np.full(len(xyz), np.inf)

    def stiffness(self, xyz: Array) -> Array:
        return super().stiffness(xyz)[:, :2, :2]

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        loading = self.loading(xyz, [load])
        return clamped_forces(self._member, self._past_loads(xyz, loading), loading).T[:, :2]

    def stations(self, xyz: Array, count: int) -> Array:
        return np.asarray(8 * self._decay_length[:, None] * np.linspace(0, 1, count) ** 2)

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        loading, member = self.loading(state.xyz, state.loads), self._member
        span, (load, curvature) = self._past_loads(state.xyz, loading), loading.uniform
        # The far end settles with the load and is held straight, as the endless beam is.
        none, moment = np.zeros(len(span)), -curvature / member.bending[0, 0]
        ends = np.column_stack([state.displacements, load / member.k[0], none])
        forces = np.column_stack([state.end_forces, none, self._direction * moment])
        within = np.minimum(x, np.abs(span - self.span(state.xyz) / 2)[:, None])
        whole = state._replace(displacements=ends, end_forces=forces)
        return self._fields(span, loading, whole, within)

    def _past_loads(self, xyz: Array, loading: Loading) -> Array:
        """A stand-in that runs as far again beyond the last load."""
        farthest = np.max(loading.breaks, axis=0, initial=0.0)
        return np.asarray(self.span(xyz) + self._direction * farthest)
