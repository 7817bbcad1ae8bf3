"""The law of a spring: a rising chain of straight branches, with play, one-way action and a limit.

It is the one law of ``Link``, of ``BeddedBeam``, and of the dowels and subgrade of a joint.
"""

from copy import copy
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Mask, frozen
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

    def replaced(self, where: Mask, other: "Branch") -> "Branch":
        """These branches, with the ``other`` in their place ``where`` that holds."""
        return Branch(
            np.where(where, other.stiffness, self.stiffness),
            np.where(where, other.offset, self.offset),
        )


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
        ends = np.pad(self.starts[:, 1:], ((0, 0), (0, 1)), constant_values=np.inf)
        reached = np.where(reached <= ends, np.maximum(reached, self.starts), np.inf)
        return np.asarray(reached.min(axis=1, keepdims=True))

    def limited(self, limit: Array) -> Self:
        """The same, level from where the force reaches the (1,) or (n,) limits."""
        yields = self.reaching(limit)
        return self._replace(
            starts=np.hstack([np.minimum(self.starts, yields), yields]),
            stiffness=np.pad(self.stiffness, ((0, 0), (0, 1))),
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


class Hole:
    """A bed that keeps what it has crushed. Each side of the hole is its own spring, which only
    pushes.

    A side has been pressed as far as m, where the ``law`` gave it the force p. It unloads and
    reloads along the law's steepest slope k, so no loop gives back energy, and rejoins the law at
    m:

        force = k (movement - gap), but not below zero, with gap = m - p / k

    ``reached`` is m, as (2, n, p) sizes of movement: upward, and then downward.
    """

    def __init__(self, law: Resistance, reached: Array) -> None:
        self.law, self._slope = law, law.steepest.stiffness
        self._play = np.nan_to_num(law.reaching(np.zeros(1)), posinf=0.0)
        self._reach(reached)

    def _reach(self, reached: Array) -> None:
        self.reached, play = reached, self._play
        forces = np.abs([self.law.force(reached[0]), self.law.force(-reached[1])])
        elastic = np.divide(forces, self._slope, out=np.zeros(forces.shape), where=forces > 0)
        crushed = (forces > 0) & (reached - elastic - play > 1e-9 * reached)
        #: The free movement to each side.
        self.gaps = np.where(crushed, reached - elastic, play)
        self._rejoins = reached * crushed

    def pressed(self, movement: Array) -> "Hole":
        """The hole as it is left by these (n, p) movements."""
        reached = np.maximum(self.reached, [movement, -movement])
        if np.array_equal(reached, self.reached):
            return self
        pressed = copy(self)
        pressed._reach(reached)
        return pressed

    def at(self, movement: Array) -> Branch:
        """The branches at (n, p) movements."""
        down, size = movement < 0, np.abs(movement)
        gap, rejoins = np.where(down, *self.gaps[::-1]), np.where(down, *self._rejoins[::-1])
        stiffness = self._slope * (size >= gap)
        reloading = Branch(stiffness, -stiffness * np.copysign(gap, movement))
        return self.law.at(movement).replaced(size < rejoins, reloading)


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
