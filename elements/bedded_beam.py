"""A beam on a bed that lifts, gaps or yields."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State, Surroundings, changed

from ._hermite import shapes
from ._memory import Chain, Hole
from ._meshed_beam import MeshedBeam, integrals
from ._point_springs import Points, PointSprings, simpson
from ._resistance import Resistance, elastic_law

# Simpson's rule has points at the ends, where a footing or a loose dowel bears last.
_PANELS = 8
_POINTS, _WEIGHTS = simpson(_PANELS)

#: The longest element, as beta h and as h sqrt(k / GA). Each costs about 0.2 % of a deflection.
_BENDING, _SHEAR = 0.75, 0.2
#: The share of the bed's force that its points may misjudge.
_MISJUDGED = 0.01


class BeddedBeam(PointSprings, MeshedBeam):
    """A beam on a bed of springs that may lift off, have a gap, or yield. All of these mix.

    In ``Model.solve`` the bed's force depends on the present deflection alone. In ``Model.follow``
    each side of the hole keeps what it has crushed, and unloads along the bed's steepest slope. The
    fields ``gap_above`` and ``gap_below`` then give the free movement to each side.

    It needs a mesh, and warns if that is too coarse.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two end nodes, or a row of them for each member. They lie along x.
        EI: The bending stiffness, in F L^2.
        k: The springs' force per length per deflection, in F / L^2.
        GA: The shear stiffness, already divided by the shear factor, in F; None for no shear
            strain.
        lift_off: Whether the bed lies below the beam, and only pushes.
        clearance: The free movement each way before the bed bears, in L.
        limit: The force per length at which the bed yields, in F / L.
        curve: In place of ``k``, rows of (y, p): a movement in L and a force per length in F / L.
            It may be a table for each member. The law runs straight from the origin through each
            point, and stays level beyond the last.

    Example:
        Under an even load the beam crosses its clearance, and then sinks by the load over k:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 0.5])
        >>> beam = model.add(fd.elements.BeddedBeam(ends, EI=1.0, k=4.0, clearance=0.1))
        >>> model.distribute(beam, -2.0)
        >>> model.solve().displacement(ends, "w")
        array([-0.6, -0.6])
    """

    def __init__(
        self,
        nodes: ArrayLike,
        EI: ArrayLike,
        k: ArrayLike | None = None,
        GA: ArrayLike | None = None,
        lift_off: bool = False,
        clearance: ArrayLike = 0.0,
        limit: ArrayLike | None = None,
        curve: ArrayLike | None = None,
    ) -> None:
        super().__init__(nodes, EI, GA)
        bed = elastic_law(self, k, curve)
        if limit is not None:
            bed = bed.limited(self.per_element("limit", limit, zero=True))
        bed = bed.loose(self.per_element("clearance", clearance, zero=True))
        self._bed = bed._replace(one_way=self._switch("lift_off", lift_off))
        self._branch = bed.steepest
        #: What the bed remembers at its points, once a history has begun.
        self._hole: Hole | None = None

    @property
    def linear(self) -> bool:
        return self._bed.linear

    def contact(self, xyz: Array, displacements: Array) -> Self:
        branch = self._law(self._hole).at(self._movements(xyz, displacements))
        return self if branch.same(self._branch) else changed(self, _branch=branch)

    def after_step(self, xyz: Array, displacements: Array) -> Self:
        before = self._hole or Hole(self._bed, len(_POINTS))
        hole = before.pressed(self._movements(xyz, displacements))
        return self if hole is self._hole else changed(self, _hole=hole)

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        span, at_points = self.span(state.xyz), self._reactions(state)
        bending, shear_flexibility = self._member.bending[0].T, self._member.shear.T

        def reaction(xi: Array) -> Array:
            """The parabolas that Simpson's rule integrates."""
            panel = np.minimum(xi * _PANELS, _PANELS - 1).astype(np.intp)
            left, mid, right = (np.take_along_axis(at_points, 2 * panel + i, 1) for i in range(3))
            t = 2 * (xi * _PANELS - panel) - 1
            return np.asarray(mid + t * (right - left) / 2 + t**2 * ((left + right) / 2 - mid))

        def springs(x: Array) -> list[Array]:
            shear, moment, turn, lift = integrals(reaction, span, x, _PANELS)
            return [bending * lift - shear_flexibility * moment, bending * turn, moment, shear]

        fields = self._on_springs(state, x, springs)
        deflection, xi = fields["deflection"], x / np.abs(span)[:, None]
        hole = self._hole_at(xi)
        fields["reaction"] = self._pushing(deflection, hole)
        if hole is not None:
            fields["gap_above"], fields["gap_below"] = hole.pressed(deflection).gaps
        return fields

    def doubts(self, xyz: Array, model: Surroundings) -> Iterable[str]:
        yield from super().doubts(xyz, model)
        k, lengths = self._bed.steepest.stiffness[:, 0], self.lengths(xyz)
        beta, shear_rate = (
            (k * self._member.bending[0, 0] / 4) ** 0.25,
            (k * self._member.shear[0]) ** 0.5,
        )
        excess = lengths * np.maximum(beta / _BENDING, shear_rate / _SHEAR)
        if excess[row := int(excess.argmax())] > 1:
            pieces, longest = np.ceil(excess[row]), lengths[row] / excess[row]
            yield (
                f"element {row} is too long to follow its bed, so the answer is coarse. Divide it "
                f"into {pieces:.0f} or more, each under {longest:.3g} long"
            )

    def doubts_when_solved(self, state: State) -> Iterable[str]:
        """A short zone of bearing or of reversal can slip between the points."""
        lengths, used = self.lengths(state.xyz), self._reactions(state)
        between = (np.arange(64) + 0.5) / 64
        deflection = (self._shapes(state.xyz, between) @ state.displacements[..., None])[..., 0]
        finer = self._pushing(deflection, self._hole_at(np.broadcast_to(between, deflection.shape)))
        misjudged = np.abs(finer.mean(axis=1) - used @ _WEIGHTS) * lengths
        if misjudged.sum() > _MISJUDGED * (np.abs(used) @ _WEIGHTS @ lengths):
            yield (
                f"its bed bears or reverses over too little of element {misjudged.argmax()}, so "
                "the answer is coarse. Use shorter elements there"
            )

    def _pushing(self, deflection: Array, hole: Hole | None) -> Array:
        """The bed's upward force per length at (n, p) points, given the hole at those points."""
        return 0.0 - self._law(hole).at(deflection).force(deflection)

    def _law(self, hole: Hole | None) -> Chain | Resistance:
        return self._bed if hole is None else hole.chain

    def _hole_at(self, xi: Array) -> Hole | None:
        """The hole at (n, p) shares ``xi`` of each member's length, by linear interpolation of how
        far it has been pressed."""
        if self._hole is None:
            return None
        last = len(_POINTS) - 1
        before = np.minimum(xi * last, last - 1).astype(np.intp)
        left, right = (np.take_along_axis(self._hole.reached, before[None] + i, 2) for i in (0, 1))
        return Hole(self._bed, xi.shape[1]).reaching(left + (right - left) * (xi * last - before))

    def _reactions(self, state: State) -> Array:
        """The (n, points) upward forces per length that the solution balances."""
        return -self._branch.force(self._movements(state.xyz, state.displacements))

    def _place_points(self, xyz: Array) -> Points:
        shares = np.outer(self.lengths(xyz), _WEIGHTS)
        return Points.of(MeshedBeam.stiffness(self, xyz), self._shapes(xyz, _POINTS).mT, shares)

    def _shapes(self, xyz: Array, xi: Array) -> Array:
        """(n, p, 4) deflections of the free beam, between those of pure bending and pure shear."""
        span = self.span(xyz)[:, None]
        arch = span * xi * (1 - xi) / 2
        in_shear = np.stack(np.broadcast_arrays(1 - xi, arch, xi, -arch), axis=-1)
        phi = (12 * self._member.shear.T / self._member.bending[0].T / span**2)[..., None]
        return np.asarray((shapes(xi, span) + phi * in_shear) / (1 + phi))
