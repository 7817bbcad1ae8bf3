"""The hand check of a dowel's bearing stress in IRC:58-2015, the Indian Roads Congress's guidelines
for jointed plain concrete pavements, as four design sheets apply it (docs/verification.md)."""

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError

from . import foundations, group_action
from .sections import Section
from .units import MM, MPA

#: The modulus of dowel support that the guidelines assume, 415 N/mm^3.
SUPPORT_MODULUS = 415 * MPA / MM
#: The elastic modulus that they assume for a steel dowel.
STEEL_MODULUS = 200_000 * MPA
#: The diameter at which their allowable stress falls to zero.
_WIDEST = 101.6 * MM


def outer_shear(
    wheel: float,
    dowels: Array,
    radius: float,
    joint_share: float = 0.5,
    shoulder_share: float = 0.0,
) -> float:
    """The shear in N in the outer dowel of a lane, with a wheel standing over it.

        Pt = wheel (1 - shoulder_share) joint_share / n

    ``wheel`` is half the heaviest axle, in N. A tied shoulder takes ``shoulder_share`` of it, and
    ``joint_share`` of the rest crosses the joint. n is ``effective_dowels(dowels, radius)``.

    >>> round(outer_shear(95e3, 0.3 * np.arange(12), 0.9441, shoulder_share=0.3))
    15883
    """
    return wheel * (1 - shoulder_share) * joint_share / effective_dowels(dowels, radius)


def effective_dowels(dowels: Array, radius: float) -> float:
    """n, the sum of 1 - distance / l over the dowels within l of the outer one.

    ``dowels`` are the places of one lane's dowels along the joint, and ``radius`` is l, the slab's
    radius of relative stiffness, all in m. Of the lane's two outer dowels, the one with less help
    from its neighbours counts.

    >>> effective_dowels(np.array([0.0, 0.25, 0.5, 1.0]), 1.0)
    1.75
    """
    ends = np.array([dowels.min(), dowels.max()])
    heights = group_action.shares(dowels, ends, group_action.TABATABAIE * radius)
    return float(heights.sum(axis=1).min())


def relative_stiffness(section: Section, modulus: Value = STEEL_MODULUS) -> Value:
    """beta = (K d / (4 E I))^(1/4) in 1/m, of a bar with the elastic ``modulus`` E in Pa.

    K is ``SUPPORT_MODULUS``. The ``section`` has the width d and the second moment of area I.

    >>> from fem_dowel.physics.sections import Ellipse
    >>> round(float(relative_stiffness(Ellipse(0.036, 0.036))), 1)
    21.8
    """
    return foundations.beta(SUPPORT_MODULUS * section.width, modulus * section.inertia)


def bearing_stress(
    shear: Value, section: Section, opening: Value, modulus: Value = STEEL_MODULUS
) -> Value:
    """Friberg's stress under an endless bar at the joint's face, in Pa.

        stress = K Pt (2 + beta z) / (4 beta^3 E I)

    ``shear`` is Pt in N, and ``opening`` is the joint's width z in m. The other symbols are those
    of ``relative_stiffness``.

    >>> from fem_dowel.physics.sections import Ellipse
    >>> round(float(bearing_stress(15883.0, Ellipse(0.036, 0.036), 0.020)) / 1e6, 2)
    23.45
    """
    beta, EI = relative_stiffness(section, modulus), modulus * section.inertia
    return SUPPORT_MODULUS * shear * (2 + beta * opening) / (4 * beta**3 * EI)


def bearing_limit(cube_strength: Value, width: Value) -> Value:
    """The allowable bearing stress in Pa, (101.6 mm - d) fck / 95.25 mm.

    ``cube_strength`` is fck, the concrete's characteristic strength in cubes, in Pa. ``width`` is
    the bar's diameter d in m.

    >>> round(bearing_limit(40e6, 0.036) / 1e6, 2)
    27.55
    """
    if np.any(width >= _WIDEST):
        raise InputError("IRC:58 allows no bearing stress on a dowel 101.6 mm (4 in) or more wide")
    return (_WIDEST - width) * cube_strength / (95.25 * MM)
