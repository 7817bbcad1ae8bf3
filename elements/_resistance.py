"""How a spring resists: a rising chain of straight branches, with play, lift-off and a limit."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element
from fem_dowel.core.errors import ModelError


class Branch(NamedTuple):
    """The straight lines on which springs stand: force = stiffness * movement + offset."""

    stiffness: Array
    offset: Array

    def force(self, movement: Array) -> Array:
        return self.stiffness * movement + self.offset

    def same(self, other: "Branch") -> bool:
        return not ((self.stiffness != other.stiffness) | (self.offset != other.offset)).any()


class Resistance(NamedTuple):
    """The laws of n springs, alike in both directions unless ``one_way``, when only down resists.

    Branch j, of (n, q), runs from a movement of ``starts[:, j]`` to the start of the next.
    """

    starts: Array
    stiffness: Array
    offset: Array
    one_way: bool = False

    @classmethod
    def elastic(cls, element: Element, k: ArrayLike) -> Self:
        none = np.zeros((len(element.nodes), 1))
        return cls(none, none + element.per_element("k", k, zero=True)[:, None], none)

    @classmethod
    def through(cls, element: Element, curve: ArrayLike) -> Self:
        """From the origin through rows of (movement, force), and level beyond the last."""
        count = len(element.nodes)
        try:
            given = np.array(curve, dtype=float, ndmin=3)
            points = np.broadcast_to(given, (count, given.shape[1], 2))
        except (TypeError, ValueError):
            given = np.empty(0)
        if not given.size or given.shape[2] != 2:
            raise ModelError(f"{element}: curve must be rows of (y, p), or {count} such tables")
        if points[:, 0].any():
            points = np.pad(points, ((0, 0), (1, 0), (0, 0)))
        element.refuse(~np.isfinite(points).all(axis=(1, 2)), "its curve must be finite")
        y, p = points[..., 0], points[..., 1]
        run, rise = np.diff(y), np.diff(p)
        backwards = ((run < 0) | ((run == 0) & (rise != 0))).any(axis=1)
        element.refuse(backwards, "its curve must be rows of (y, p), with y rising from 0")
        element.refuse((rise < 0).any(axis=1), "p must not fall along its curve: no softening")
        stiffness = np.pad(rise / np.where(run > 0, run, 1.0), ((0, 0), (0, 1)))
        return cls(y, stiffness, p - stiffness * y)

    def limited(self, limit: Array) -> Self:
        """The same, level from where the force reaches the (1,) or (n,) limits."""
        never, limit = np.full(self.starts.shape, np.inf), limit[:, None]
        reached = np.divide(
            limit - self.offset, self.stiffness, out=never, where=self.stiffness > 0
        )
        ends = np.pad(self.starts[:, 1:], ((0, 0), (0, 1)), constant_values=np.inf)
        reached = np.where(reached <= ends, np.maximum(reached, self.starts), np.inf)
        yields = reached.min(axis=1, keepdims=True)
        return self._replace(
            starts=np.hstack([np.minimum(self.starts, yields), yields]),
            stiffness=np.pad(self.stiffness, ((0, 0), (0, 1))),
            offset=np.hstack([self.offset, np.broadcast_to(limit, yields.shape)]),
        )

    def loose(self, play: Array) -> Self:
        """The same, after the (1,) or (n,) free movements."""
        if not play.any():
            return self
        play = play[:, None]
        moved = (self.starts + play, self.stiffness, self.offset - self.stiffness * play)
        starts, stiffness, offset = (np.pad(part, ((0, 0), (1, 0))) for part in moved)
        return self._replace(starts=starts, stiffness=stiffness, offset=offset)

    @property
    def linear(self) -> bool:
        return self.starts.shape[1] == 1 and not self.one_way

    @property
    def tight(self) -> Branch:
        """(n, 1) stiffest lines to begin on, so that what only they hold is no mechanism."""
        stiffest = self.stiffness.max(axis=1, keepdims=True)
        return Branch(stiffest, np.zeros_like(stiffest))

    def at(self, movement: Array) -> Branch:
        """The branches at (n, p) movements."""
        passed = (np.abs(movement) >= self.starts.T[1:, :, None]).sum(axis=0)
        branch = passed + np.arange(0, self.starts.size, self.starts.shape[1])[:, None]
        stiffness, offset = self.stiffness.take(branch), self.offset.take(branch)
        if self.one_way:
            return Branch(stiffness * (movement <= 0), -offset * (movement <= 0))
        return Branch(stiffness, np.sign(movement) * offset)
