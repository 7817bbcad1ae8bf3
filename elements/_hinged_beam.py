"""A bedded beam with a plastic hinge at its first node: the element of a dowel's curve."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State, changed

from ._memory import Hole, Slider
from ._meshed_beam import MeshedBeam
from ._point_springs import Points, PointSprings, simpson
from ._resistance import Branch, Resistance
from .bedded_beam import BeddedBeam

#: Half the points of a ``BeddedBeam`` serve, since hinges need short elements.
_POINTS, _WEIGHTS = simpson(4)
#: c, over the beam's own stiffness against turning at the hinge. Above 1, the energy is convex.
_PENALTY = 1.5
#: The number of passes in a step for which hinges may be held back.
_PATIENCE = 6
#: From the element's DOFs to the ends of its beam, whose first end turns by theta + kink.
_TO_BEAM = np.column_stack([np.eye(4), [0.0, 1.0, 0.0, 0.0]])


class HingedBeam(PointSprings):
    """A ``beam`` that is joined to its first node by a rigid-plastic hinge. The DOF ``kink`` of
    that node is the angle through which the hinge has turned.

    The hinge is one more point spring, by the augmented Lagrangian method. With M the moment that
    the beam puts on it, a spring of stiffness c acts on the movement

        s = kink + M / c

    and the beam gives up the energy M^2 / 2c. So until it yields, the spring carries M with no
    kink, whatever c is. A very stiff spring on the kink alone would do nearly the same, but its
    narrow elastic range would slow the line search.

    Args:
        beam: The beam and its bed. It is not added to the model itself.
        moment: The plastic moment, at which the hinge turns; None if it never does.
    """

    dofs = ("w", "theta", "kink")

    def __init__(self, beam: BeddedBeam, moment: ArrayLike | None) -> None:
        super().__init__(beam.nodes)
        self._beam = beam
        limit = None if moment is None else self.per_element("moment", moment)
        # The hinge's point reads c s, which is a moment, so its law has a slope of 1.
        self._hinge = Slider(Resistance.elastic(np.ones(len(self.nodes))), limit)
        self._hole = Hole(beam._bed, len(_POINTS))
        self._chain = self._hole.chain.beside(self._hinge.chain)
        #: The passes left in which to hold hinges back. Only the steps of a history have any.
        self._patience = 0
        steepest = self._chain.stiffness.max(axis=0)
        self._branch = Branch(steepest, np.zeros_like(steepest))

    def layout(self) -> list[tuple[int, str]]:
        return [(0, "w"), (0, "theta"), (1, "w"), (1, "theta"), (0, "kink")]

    def contact(self, xyz: Array, displacements: Array) -> Self:
        movements = self._movements(xyz, displacements)
        branch = self._chain.at(movements)
        if branch.same(self._branch):
            return self
        held_back = self._patience > 0 and self._hold_back_hinges(branch, movements)
        return changed(self, _branch=branch, _patience=self._patience - held_back)

    def after_step(self, xyz: Array, displacements: Array) -> Self:
        movements = self._movements(xyz, displacements)
        hole, hinge = self._hole.pressed(movements[:, :-1]), self._hinge.moved(movements[:, -1:])
        if hole is self._hole and hinge is self._hinge:
            return self
        chain = hole.chain.beside(hinge.chain)
        return changed(self, _hole=hole, _hinge=hinge, _chain=chain, _patience=_PATIENCE)

    def gaps(self, state: State) -> Array:
        """(2, n, points) free movements above and below, as this step leaves the hole."""
        return self.after_step(state.xyz, state.displacements)._hole.gaps

    def _hold_back_hinges(self, branch: Branch, movements: Array) -> bool:
        """Make rigid, in these new branches, the hinges that would begin to turn or turn back. Only
        the most overloaded may begin. Return whether any was held back.

        A moment is flat near its peak, so a trial solution overloads several neighbours. Were they
        all to turn, the short elements between them would be a mechanism, which takes many passes
        to undo. As in an active-set method the others wait, and the iteration goes on while any is
        overloaded. Such a rule can cycle, so it serves only a few passes of each step.
        """
        stiffness, offset = branch.stiffness[:, -1], branch.offset[:, -1]
        waiting = (stiffness == 0) & (offset != self._branch.offset[:, -1])
        if not np.count_nonzero(waiting):
            return False
        slid = self._hinge.slid[:, 0]
        overloads = np.abs(movements[:, -1] - slid) * waiting * self._branch.stiffness[:, -1]
        if overloads[worst := overloads.argmax()]:
            waiting[worst] = False
        stiffness[waiting], offset[waiting] = 1.0, -slid[waiting]
        return bool(waiting.any())

    def _place_points(self, xyz: Array) -> Points:
        free = _TO_BEAM.T @ MeshedBeam.stiffness(self._beam, xyz) @ _TO_BEAM
        shapes = (self._beam._shapes(xyz, _POINTS) @ _TO_BEAM).mT
        shares = np.outer(self.lengths(xyz), _WEIGHTS)
        # The kink and M when each DOF moves by one, as columns.
        kink, moment = np.eye(5)[:, -1:], -free[:, :, -1:]
        c = _PENALTY * free[:, -1:, -1:]
        return Points.of(
            free - moment * moment.mT / c,
            np.concatenate([shapes, c * kink + moment], axis=2),
            np.concatenate([shares, 1 / c[:, 0]], axis=1),
        )
