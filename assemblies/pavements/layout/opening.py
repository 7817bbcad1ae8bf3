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

from fem_dowel.core.arrays import Array, Indices

from .bars import Bars
from .plan import Plan


def side_shears(plan: Plan, dowels: Bars, movement: float) -> Array:
    """The side shear H of each dowel. The slabs of each lane shift for themselves."""
    misfit, shears = movement * dowels.skew, np.zeros(len(dowels))
    if not misfit.any():
        return shears
    from scipy.optimize import brentq  # slow to import, and only skewed bars need it

    def after(shift: float) -> Array:
        return np.asarray(dowels.law.force((misfit - shift)[:, None])[:, 0])

    def unbalanced(shift: float, row: Indices) -> float:
        return float(after(shift)[row].sum())

    for row in dowels.rows(plan):
        low, high = misfit[row].min(), misfit[row].max()
        if low < high:
            shears[row] = after(brentq(unbalanced, low, high, (row,), 1e-13 * (high - low)))[row]
    return shears + 0.0


def restraints(dowels: Bars, shear: Array, side_shear: Array, friction: float) -> Array:
    """Each dowel's part of the restraint R, from its V and H with no vehicle on the slabs."""
    resultant, dowel = np.hypot(shear, side_shear), dowels.unit.dowel
    # A diamond's taper frees it as the joint opens.
    grip = 0.0 if dowel.shape == "diamond" else dowels.each(dowels.unit.grip()) * resultant
    wedging = side_shear * dowels.skew - shear * dowels.tilt
    return np.asarray((dowel.pull_out + friction * grip + wedging) * dowels.present)
