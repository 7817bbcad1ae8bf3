"""Miner's sum of fatigue damage at every point of the slabs, by PCA's (1984) law.

One pass is one repetition of the greatest stress that it causes at a point. With f the flexural
strength, and N the repetitions that the law allows,

    damage = the sum over cases, temperatures, forces and paths of passes / N(stress / f)

A *point* is a crossing of one slab's mesh in one face.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.physics.strength import ENDURANCE, damage_per_repetition

from .paths import Scatter

#: A long spectrum is gathered into forces that are this share apart.
_CLASS = 0.01
#: How many stresses are interpolated at once.
_BATCH = 500_000


@dataclass(frozen=True, eq=False)
class Exposure:
    """The passes of one case at one temperature, and the stresses that they cause."""

    #: The rising forces that were solved, and the (levels, solved paths, points) greatest stress of
    #: a pass at each. Between two levels the stress is linear in the force.
    levels: Array
    stresses: Array
    scatter: Scatter
    #: The rising forces of the spectrum, and the passes of each at this temperature.
    forces: Array
    counts: Array

    @cached_property
    def peaks(self) -> Array:
        """The greatest stress that was solved at each point."""
        return np.asarray(self.stresses.max(axis=(0, 1)))

    @property
    def passes(self) -> Array:
        """(forces, paths) counts."""
        return np.outer(self.counts, self.scatter.shares)

    def at_point(self, point: int) -> Array:
        """(forces, paths) stresses at one point."""
        on_paths = self.stresses[..., point] @ self.scatter.weights.T
        return np.asarray(_hat_functions(self.forces, self.levels) @ on_paths)

    def damage(self, points: Indices, strength: float) -> Array:
        """The damage at each of some points. Stresses under the endurance limit are passed over
        early."""
        forces, counts = _classes(self.forces, self.counts)
        damage, (_, shares, weights) = np.zeros(len(points)), self.scatter
        # A spline may rise a little above the paths that were solved.
        stressed = np.flatnonzero(1.1 * self.peaks[points] > ENDURANCE * strength)
        hats = _hat_functions(forces, self.levels)
        for some in np.array_split(stressed, 1 + len(stressed) * len(shares) // _BATCH):
            ratios = weights @ self.stresses[..., points[some]] / strength
            path, point = np.nonzero(ratios.max(axis=0) > ENDURANCE)
            ratios, of_one_path = ratios[:, path, point], np.zeros(len(path))
            for hat, count in zip(hats, counts, strict=True):
                ratio = hat @ ratios
                harmful = np.flatnonzero(ratio > ENDURANCE)
                of_one_path[harmful] += count * damage_per_repetition(ratio[harmful])
            damage[some] = np.bincount(point, shares[path] * of_one_path, len(some))
        return damage


def miners_sum(exposures: Sequence[Exposure], points: Indices, strength: float) -> Array:
    """The damage at each of some points, for a flexural strength in Pa."""
    return np.asarray(sum(exposure.damage(points, strength) for exposure in exposures))


def needed_strength(exposures: Sequence[Exposure], damage: Array) -> tuple[float, int]:
    """The flexural strength at which the greatest damage would be 1, and the point that needs it.

    ``damage`` is that at every point for any strength, and only says where to begin. The strength
    is found for the worst point. Only points with a damage over 1 at that strength can need more,
    so the search goes on among those, until none is left.
    """
    peaks = np.max([exposure.peaks for exposure in exposures], axis=0)
    points = np.arange(len(peaks))
    strength, worst = 0.0, int(peaks.argmax())
    point = int(damage.argmax()) if damage.any() else worst
    while peaks[point] > 0:
        if (own := _strength_at(exposures, point)) > strength:
            strength, worst = own, point
        damage = miners_sum(exposures, points, strength)
        left = (damage > 1.001) & (points != point)
        if not left.any():
            break
        points, point = points[left], int(points[left][damage[left].argmax()])
    return strength, worst


def _strength_at(exposures: Sequence[Exposure], point: int) -> float:
    """The strength at which the damage at one point is 1."""
    from scipy.optimize import brentq

    stresses = np.concatenate([exposure.at_point(point).ravel() for exposure in exposures])
    passes = np.concatenate([exposure.passes.ravel() for exposure in exposures])

    def excess(strength: float) -> float:
        return min(float(passes @ damage_per_repetition(stresses / strength)), 2.0) - 1

    peak = max(float(stresses.max()), 1.0)
    lowest, highest = peak / 100, 1.001 * peak / ENDURANCE
    if excess(lowest) <= 0:
        return lowest
    # Damage jumps at the endurance limit, so end on the side of the root that has some.
    return float(brentq(excess, lowest, highest, rtol=1e-10)) * (1 - 1e-9)


def _classes(forces: Array, counts: Array) -> tuple[Array, Array]:
    """A spectrum with no more forces than classes 1 % apart would give it. Each count is shared
    between the two classes beside its force, which moves the damage by less than 0.5 %."""
    number = int(np.ceil(np.log(forces[-1] / forces[0]) / _CLASS)) + 1
    if number >= len(forces):
        return forces, counts
    classes = np.geomspace(forces[0], forces[-1], number)
    return classes, counts @ _hat_functions(forces, classes)


def _hat_functions(at: Array, knots: Array) -> Array:
    """(at, knots) weights of linear interpolation."""
    return np.column_stack([np.interp(at, knots, unit) for unit in np.eye(len(knots))])
