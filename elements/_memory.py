"""Springs as a history has left them: slid along their law, or crushed on each side of a hole."""

from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.element import changed

from ._resistance import Branch, Resistance

#: The sign of a movement towards each side: upward, and then downward.
_SIDES = np.array([1.0, -1.0])[:, None, None]
_NO_PLAY = np.zeros(1)


class Chain(NamedTuple):
    """The q straight branches of each of (n, p) springs, from its most negative movement to its
    most positive. Unlike a ``Resistance``, it need not be centred on zero, or alike both ways."""

    #: (q - 1, n, p) movements at which one branch gives way to the next.
    corners: Array
    #: (q, n, p), as in a ``Branch``.
    stiffness: Array
    offset: Array
    #: (n, p) numbers of the springs, from 0.
    springs: Indices

    @classmethod
    def joining(cls, sides: Array) -> Self:
        """The chain of the two laws that ``both_sides`` lays out."""
        starts, stiffness, offset = sides
        return cls(
            np.concatenate([-starts[::-1, 1], starts[1:, 0]]),
            np.concatenate([stiffness[::-1, 1], stiffness[:, 0]]),
            np.concatenate([-offset[::-1, 1], offset[:, 0]]),
            np.arange(starts[0, 0].size).reshape(starts.shape[2:]),
        )

    def at(self, movement: Array) -> Branch:
        """The branches at (..., n, p) movements."""
        passed = np.add.reduce(movement[..., None, :, :] > self.corners, axis=-3, dtype=np.intp)
        entries = passed * self.springs.size + self.springs
        return Branch(self.stiffness.take(entries), self.offset.take(entries))

    def shifted(self, movement: Array) -> "Chain":
        """The same law, with its origin at these (n, p) movements."""
        offset = self.offset - self.stiffness * movement
        return Chain(self.corners + movement, self.stiffness, offset, self.springs)

    def beside(self, other: "Chain") -> "Chain":
        """These springs and the ``other``'s, as further points of the same members. The other has
        no more branches, and repeats its last to make up the number."""
        corners, stiffness, offset = (
            np.concatenate([own, its.take(range(len(own)), axis=0, mode="clip")], axis=2)
            for own, its in zip(self[:3], other[:3], strict=True)
        )
        return Chain(corners, stiffness, offset, np.arange(offset[0].size).reshape(offset[0].shape))


def both_sides(law: Resistance, points: int = 1) -> Array:
    """(3, q, 2, n, points): the starts, stiffnesses and offsets of a law's q branches, upward and
    downward, at so many points of each of its n members. All count outwards from zero."""
    sides = np.tile(law.branches.mT[:, :, None, :, None], (2, 1, points))
    if law.one_way:
        sides[1:, :, 0] = 0.0
    return sides


class Slider:
    """Springs that slide when their ``law`` reaches a ``limit``, and unload elastically from where
    they stopped. They have the free ``play`` each way. Both are one value, or one for each spring.
    """

    def __init__(self, law: Resistance, limit: Array | None, play: Array = _NO_PLAY) -> None:
        self.law = (law if limit is None else law.limited(limit)).loose(play)
        self.chain = Chain.joining(both_sides(self.law))
        #: The (n, 1) movements by which they have slid.
        self.slid = np.zeros((len(law.starts), 1))
        self._yields = None if limit is None else law.reaching(limit) + play[:, None]

    def moved(self, movement: Array) -> "Slider":
        """The springs as they are left by these (n, 1) movements."""
        if self._yields is None:
            return self
        stretch = movement - self.slid
        held = np.maximum(stretch, -self._yields)
        sliding = stretch - (held if self.law.one_way else np.minimum(held, self._yields))
        if not np.count_nonzero(sliding):
            return self
        return changed(self, slid=self.slid + sliding, chain=self.chain.shifted(sliding))


class Hole:
    """A bed that keeps what it has crushed. Each side of the hole is its own spring, which only
    pushes.

    A side has been pressed as far as m, where its law gave it the force p. It unloads and reloads
    along the law's steepest slope k, so no loop gives back energy, and rejoins the law at m:

        force = k (movement - gap), but not below zero, with gap = m - p / k

    A hole is made new, from the ``law`` of n members and the number of ``points`` on each.
    """

    def __init__(self, law: Resistance, points: int) -> None:
        sides = both_sides(law, points)
        zero = np.zeros(sides.shape[2:])
        self._new = Chain.joining(sides)
        #: m, as (2, n, p) sizes of movement: upward, and then downward. It starts at the elastic
        #: limit, so that an elastic step leaves the hole as it is.
        self.reached = zero + law.elastic_limit
        #: The free movement to each side.
        self.gaps = self._play = zero + law.play
        steepest = law.steepest.stiffness
        self._slope = zero + np.where(steepest > 0, steepest, 1.0)
        # Two branches will come before those of the law: the gap, and the line of reloading.
        self._sides = np.concatenate([np.zeros((3, 2, *zero.shape)), sides], axis=1)
        self.chain = Chain.joining(self._sides)

    def pressed(self, movement: Array) -> "Hole":
        """The hole as it is left by these (n, p) movements."""
        further = _SIDES * movement
        if not np.count_nonzero(further > self.reached):
            return self
        return self.reaching(np.maximum(self.reached, further))

    def reaching(self, reached: Array) -> "Hole":
        """The hole that has been pressed as far as these (2, n, p) sizes of movement."""
        movement = _SIDES * reached
        forces = np.abs(self._new.at(movement).force(movement))
        gaps = reached - forces / self._slope
        crushed = (forces > 0) & (gaps - self._play > 1e-9 * reached)
        # Where a side is not crushed, its gap and its line of reloading have no length.
        starts, stiffness, offset = sides = self._sides.copy()
        stiffness[1] = self._slope * crushed
        starts[1], offset[1] = gaps * crushed, -stiffness[1] * gaps
        starts[2:] = np.maximum(starts[2:], reached * crushed)
        gaps = np.where(crushed, gaps, self._play)
        return changed(self, chain=Chain.joining(sides), reached=reached, gaps=gaps)
