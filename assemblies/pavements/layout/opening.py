"""The forces in bars that are out of line, once their joint has opened. All of this is derived from
statics, and none of it has been compared with a test.

The joint has opened by u since the concrete set. A bar has the upward slope t and the sideways
slope b, and its law f turns a movement across it into a force. The slabs are rigid in plan.

    shear        V = f(s - u t)     with s the step between the slabs
    side shear   H = f(u b - v)     with v the slabs' sideways shift, at which the sum of H is zero
    restraint    R = the sum of (pull_out + friction x grip - V t + H b)

The grip is the integral of the bearing force along the half of the bar that grips less.
"""

import numpy as np

from fem_dowel.core.arrays import Array

from .bars import Bars
from .plan import Plan

#: Halvings of the range of the sideways shift, which then is exact to rounding.
_BISECTIONS = 55


def side_shears(plan: Plan, dowels: Bars, movement: float) -> Array:
    """H of each dowel. The slabs of each lane shift for themselves."""
    misfit, shift = movement * dowels.skew, np.zeros(len(dowels))
    if not misfit.any():
        return shift
    row_of = np.zeros(len(dowels), np.intp)  # a missing bar carries nothing, whatever its row
    for number, row in enumerate(dowels.rows(plan)):
        row_of[row] = number
    low, high = np.full((row_of.max() + 1, 2), [misfit.min(), misfit.max()]).T
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        shears = dowels.law.force((misfit - middle[row_of])[:, None])[:, 0]
        too_little = np.bincount(row_of, shears) > 0
        low, high = np.where(too_little, middle, low), np.where(too_little, high, middle)
    return np.asarray(shears + 0.0)


def restraints(dowels: Bars, shear: Array, side_shear: Array, friction: float) -> Array:
    """Each dowel's term of R, from its V and H with no vehicle on the slabs."""
    resultant, dowel = np.hypot(shear, side_shear), dowels.unit.dowel
    # A diamond's taper frees it as the joint opens.
    grip = 0.0 if dowel.shape == "diamond" else dowels.each(dowels.unit.grip()) * resultant
    wedging = side_shear * dowels.skew - shear * dowels.tilt
    return np.asarray((dowel.pull_out + friction * grip + wedging) * dowels.present)
