"""Limit analysis of a dowel in crushing concrete: small movements, no tension, no shear yield."""

from collections.abc import Sequence

import numpy as np

from fem_dowel.core.arrays import Value


def hinge_load(reaction: Value, plastic_moment: Value, arm: Value) -> Value:
    """sqrt((r e)^2 + 2 r Mp) - r e: the shear at ``arm`` from the face that hinges a long dowel.

    ``reaction`` r is the concrete's limiting force per length.
    """
    return np.sqrt((reaction * arm) ** 2 + 2 * reaction * plastic_moment) - reaction * arm


def collapse_load(reaction: Value, plastic_moment: Value, arm: Value, embedment: Value) -> Value:
    """The lesser of the hinge load and r [sqrt((L + 2e)^2 + L^2) - (L + 2e)], at which a short
    dowel turns bodily."""
    lever = embedment + 2 * arm
    turning = reaction * (np.hypot(lever, embedment) - lever)
    return np.minimum(hinge_load(reaction, plastic_moment, arm), turning)


def collapse_between(
    reaction: float, plastic_moment: float, arm: float, embedments: Sequence[float]
) -> float:
    """The collapse load of a bar whose sides may differ in length, and so share its moment.

    Under a shear V a face takes the lesser of Mp - V^2 / 2r, at which the bar hinges, and
    r L^2 / 4 - V L / 2 - V^2 / 4r, at which it turns; their mean is V e. With one length that is
    ``collapse_load``. A very short side crushes from end to end first, at r L.
    """
    from scipy.optimize import brentq

    lengths = np.array(embedments)

    def spare(shear: float) -> float:
        hinge = plastic_moment - shear**2 / (2 * reaction)
        turning = (reaction * lengths**2 - 2 * shear * lengths - shear**2 / reaction) / 4
        return float(np.minimum(hinge, turning).mean() - shear * arm)

    crushed = float(reaction * lengths.min())
    return crushed if spare(crushed) >= 0 else float(brentq(spare, 0.0, crushed))


def hinge_embedment(reaction: Value, plastic_moment: Value, arm: Value) -> Value:
    """The least embedment in which a hinge forms: its depth Pu / r, plus 2 sqrt(Mp / r)."""
    depth = hinge_load(reaction, plastic_moment, arm) / reaction
    return depth + 2 * np.sqrt(plastic_moment / reaction)
