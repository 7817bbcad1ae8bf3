"""A spring on a weighted sum of DOFs, with free play and a limit."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, frozen
from fem_dowel.core.element import State, changed
from fem_dowel.core.errors import ModelError
from fem_dowel.core.gauge import Gauge

from ._joins import Connector
from ._memory import Slider
from ._resistance import elastic_law


class Link(Connector):
    """Springs on the readings s of a gauge, such as the steps across a row of dowels.

    With a looseness g, the force of each is::

        k sign(s) max(|s| - g, 0)

    Each property is one value, or one for each reading. Any consistent units serve; below, F is a
    force and L a length. On a rotation, read a moment for F and radians for L.

    Args:
        gauge: The readings that the springs resist.
        k: The stiffness, in F / L.
        looseness: The free movement each way, in L.
        limit: The force at which it yields, in F. In ``Model.follow`` it then slides, and unloads
            elastically from where it stopped. A stiff link with a limit, between two rotations,
            is a plastic hinge.
        curve: In place of ``k``, rows of (s, force) in L and F, or a table of them for each
            spring. The force runs straight from the origin through each point, and is level beyond
            the last. It is elastic, and goes back along the same curve.
        one_way: Whether it resists only a negative reading, as a bed below a beam does.

    Example:
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> step = fd.Gauge.at(model.add_nodes([0.0]))
        >>> link = model.add(fd.elements.Link(step, k=100.0, looseness=0.01))
        >>> model.apply(step.loads(2.0))
        >>> model.solve().read(step)
        array([0.03])
    """

    def __init__(
        self,
        gauge: Gauge,
        k: ArrayLike | None = None,
        looseness: ArrayLike = 0.0,
        limit: ArrayLike | None = None,
        curve: ArrayLike | None = None,
        one_way: bool = False,
    ) -> None:
        if not isinstance(gauge, Gauge):
            raise ModelError("a Link takes a gauge, such as Gauge.at(a) - Gauge.at(b), not nodes")
        super().__init__(gauge.nodes)
        self.dofs = gauge.dofs
        self._terms = gauge.terms
        weights = frozen(gauge.weights.copy())
        self._note_argument("gauge", Gauge(self.nodes, self.dofs, weights, _read=self._terms))
        self._weights = gauge.weights[:, gauge.terms]
        self._unit_stiffness = self._weights[:, :, None] * self._weights[:, None]
        law, play = elastic_law(self, k, curve), self.per_element("looseness", looseness, zero=True)
        limits = None if limit is None else self.per_element("limit", limit, zero=True)
        law = law._replace(one_way=self._switch("one_way", one_way))
        self._springs, self._branch = Slider(law, limits, play), law.steepest

    @property
    def linear(self) -> bool:
        return self._springs.law.linear

    @property
    def slid(self) -> Array:
        """The (n,) readings by which these links have slid: zero, until ``after_step``."""
        return self._springs.slid[:, 0].copy()

    def layout(self) -> list[tuple[int, str]]:
        return [(node, self.dofs[k]) for node, k in np.argwhere(self._terms).tolist()]

    def stiffness(self, xyz: Array) -> Array:
        return self._branch.stiffness[:, None] * self._unit_stiffness

    def initial_forces(self, xyz: Array) -> Array:
        return self._branch.offset * self._weights

    def contact(self, xyz: Array, displacements: Array) -> Self:
        return self.at(np.vecdot(self._weights, displacements))

    def after_step(self, xyz: Array, displacements: Array) -> Self:
        springs = self._springs.moved(np.vecdot(self._weights, displacements)[:, None])
        return self if springs is self._springs else changed(self, _springs=springs)

    def at(self, reading: Array) -> Self:
        """The same links, open, bearing or yielding as they are at these readings."""
        branch = self._springs.chain.at(np.asarray(reading).reshape(-1, 1))
        return self if branch.same(self._branch) else changed(self, _branch=branch)

    def forces(self, state: State) -> Array:
        """The force of each spring.

        Args:
            state: What ``Solution.state`` returns for this link.

        Returns:
            One force for each reading, with the reading's sign, in the model's unit of force.

        Example:
            >>> import fem_dowel as fd
            >>> model = fd.Model()
            >>> step = fd.Gauge.at(model.add_nodes([0.0]))
            >>> link = model.add(fd.elements.Link(step, k=100.0))
            >>> model.apply(step.loads(2.0))
            >>> link.forces(model.solve().state(link))
            array([2.])
        """
        weights = self._weights
        return np.asarray((state.end_forces * weights).sum(axis=1) / (weights**2).sum(axis=1) + 0.0)
