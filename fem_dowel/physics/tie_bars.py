"""Tie bars, which hold a longitudinal joint shut by dragging a slab across its base.

This is the subgrade drag method, as the NPTEL course Introduction to Transportation Engineering
gives it in chapter 29.
"""

from fem_dowel.core.arrays import Value


def area_per_length(
    friction: Value, unit_weight: Value, thickness: Value, width: Value, allowable_stress: Value
) -> Value:
    """The steel that a joint needs, f gamma h b / fs, in m^2 for each m of its length.

    ``friction`` is f, between the slab and its base, usually 1.5. The concrete has the
    ``unit_weight`` gamma in N/m^3 and the ``thickness`` h in m. ``width`` is b, from the joint to
    the nearest free edge, in m. ``allowable_stress`` is fs, of the steel, in Pa.

    >>> round(area_per_length(1.5, 24e3, 0.2, 3.5, 175e6) * 1e6)  # mm^2 per m
    144
    """
    return friction * unit_weight * thickness * width / allowable_stress


def least_length(diameter: Value, allowable_stress: Value, bond_stress: Value) -> Value:
    """d fs / (2 fb) in m: the whole length of a bar whose halves each anchor its allowable force.

    ``diameter`` is d in m. ``allowable_stress`` is fs, of the steel, and ``bond_stress`` is fb, the
    allowable bond between the bar and the concrete, both in Pa.

    >>> round(least_length(0.010, 175e6, 2.46e6), 3)
    0.356
    """
    return diameter * allowable_stress / (2 * bond_stress)
