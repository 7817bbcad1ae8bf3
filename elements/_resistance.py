"""The law of a spring: a rising chain of straight branches, with play, one-way action and a limit.

It is the one law of ``Link``, of ``BeddedBeam``, and of the dowels and subgrade of a joint.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Mask, every, frozen
from fem_dowel.core.element import Element
from fem_dowel.core.errors import ModelError


class Branch(NamedTuple):
    """The straight lines on which springs stand: force = stiffness * movement + offset."""

    stiffness: Array
    offset: Array

    def force(self, movement: Array) -> Array:
        return self.stiffness * movement + self.offset

    def same(self, other: "Branch") -> bool:
        return every(self.stiffness == other.stiffness) and every(self.offset == other.offset)


class Resistance(NamedTuple):
    """The laws of n springs, each a chain of q straight branches. The arrays are (n, q).

    Branch j runs from a movement of ``starts[:, j]`` to the start of the next, and gives

        force = stiffness[:, j] * movement + offset[:, j]

    A law is the same in both directions, unless it is ``one_way``: then it resists only a negative
    movement, as a bed below a beam does.
    """

    starts: Array
    stiffness: Array
    offset: Array
    one_way: bool = False

    @classmethod
    def elastic(cls, stiffness: Array) -> Self:
        """Linear springs of these (n,) stiffnesses."""
        zero = np.zeros((len(stiffness), 1))
        return cls(zero, stiffness[:, None], zero)

    @classmethod
    def through(cls, points: Array) -> Self:
        """Straight through (n, q, 2) rising points of movement and force, of which the first is
        the origin, and level beyond the last."""
        movement, force = points[..., 0], points[..., 1]
        run, rise = np.diff(movement), np.diff(force)
        stiffness = np.pad(rise / np.where(run > 0, run, 1.0), ((0, 0), (0, 1)))
        return cls(movement, stiffness, force - stiffness * movement)

    @classmethod
    def stacked(cls, laws: list[Self]) -> Self:
        """The springs of several two-way laws, one set after another."""
        most = max(law.starts.shape[1] for law in laws)

        padded = [
            np.pad(law.branches, ((0, 0), (0, 0), (0, most - law.starts.shape[1])), mode="edge")
            for law in laws
        ]
        return cls(*np.concatenate(padded, axis=1))

    @property
    def branches(self) -> Array:
        """(3, n, q) starts, stiffnesses and offsets."""
        return np.array([self.starts, self.stiffness, self.offset])

    def scaled(self, factors: Array) -> Self:
        """The same, with each spring's force multiplied by one of the (n,) factors."""
        column = factors[:, None]
        return self._replace(stiffness=self.stiffness * column, offset=self.offset * column)

    def reaching(self, force: Array) -> Array:
        """The (n, 1) movements at which the springs first reach the (1,) or (n,) forces; infinite
        for a spring that never does."""
        never = np.full(self.starts.shape, np.inf)
        rising = self.stiffness > 0
        reached = np.divide(force[:, None] - self.offset, self.stiffness, out=never, where=rising)
        ends = np.hstack([self.starts[:, 1:], np.full((len(reached), 1), np.inf)])
        reached = np.where(reached <= ends, np.maximum(reached, self.starts), np.inf)
        return np.asarray(reached.min(axis=1, keepdims=True))

    def limited(self, limit: Array) -> Self:
        """The same, level from where the force reaches the (1,) or (n,) limits."""
        yields = self.reaching(limit)
        return self._replace(
            starts=np.hstack([np.minimum(self.starts, yields), yields]),
            stiffness=np.hstack([self.stiffness, np.zeros(yields.shape)]),
            offset=np.hstack([self.offset, np.broadcast_to(limit[:, None], yields.shape)]),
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
    def play(self) -> Array:
        """The (n, 1) movements at which the springs begin to resist; zero if one never does."""
        return self._first_start(self.stiffness > 0)

    @property
    def elastic_limit(self) -> Array:
        """The (n, 1) movements past their play at which the springs are first softer than their
        steepest; zero if one never is."""
        softer = self.stiffness < self.steepest.stiffness
        return self._first_start(softer & (self.starts >= self.play))

    def _first_start(self, branches: Mask) -> Array:
        first = np.where(branches, self.starts, np.inf).min(axis=1, keepdims=True)
        return np.where(first < np.inf, first, 0.0)

    @property
    def linear(self) -> bool:
        return self.starts.shape[1] == 1 and not self.one_way

    @property
    def steepest(self) -> Branch:
        """(n, 1) lines through the origin, each with its spring's greatest stiffness.

        An iteration begins on them, so that a part which only these springs hold is no mechanism.
        """
        stiffest = self.stiffness.max(axis=1, keepdims=True)
        return Branch(stiffest, np.zeros_like(stiffest))

    def at(self, movement: Array) -> Branch:
        """The branches at (n, p) movements. Their arrays broadcast to that shape."""
        stiffness, offset = self.stiffness, self.offset
        if (count := self.starts.shape[1]) > 1:
            passed = (np.abs(movement) >= self.starts.T[1:, :, None]).sum(axis=0)
            branch = passed + np.arange(0, self.starts.size, count)[:, None]
            stiffness, offset = stiffness.take(branch), np.sign(movement) * offset.take(branch)
        if not self.one_way:
            return Branch(stiffness, offset)
        bearing = movement <= 0
        return Branch(stiffness * bearing, offset * bearing if count > 1 else offset)

    def force(self, movement: Array) -> Array:
        """The forces at (n, p) movements."""
        return self.at(movement).force(movement)


def elastic_law(element: Element, k: ArrayLike | None, curve: ArrayLike | None) -> Resistance:
    """The law that an element's argument ``k`` or ``curve`` gives, once it has been checked."""
    count = len(element.nodes)
    if k is not None and curve is None:
        return Resistance.elastic(np.zeros(count) + element.per_element("k", k, zero=True))
    if k is not None or curve is None:
        raise ModelError(f"{element}: give it either k or a curve")
    try:
        given = np.array(curve, dtype=float, ndmin=3)
        points = np.broadcast_to(given, (count, given.shape[1], 2))
    except (TypeError, ValueError):
        given = np.empty(0)
    if not given.size or given.shape[2] != 2:
        raise ModelError(f"{element}: curve must be rows of (y, p), or {count} such tables")
    element._note_argument("k", None)
    element._note_argument("curve", frozen(np.array(curve, dtype=float)))
    if points[:, 0].any():
        points = np.pad(points, ((0, 0), (1, 0), (0, 0)))
    element.refuse(~np.isfinite(points).all(axis=(1, 2)), "its curve must be finite")
    run, rise = np.diff(points[..., 0]), np.diff(points[..., 1])
    backwards = ((run < 0) | ((run == 0) & (rise != 0))).any(axis=1)
    element.refuse(backwards, "its curve must be rows of (y, p), with y rising from 0")
    element.refuse((rise < 0).any(axis=1), "p must not fall along its curve: no softening")
    return Resistance.through(points)
