"""The layout that a joint is measured against: a practice's, or the user's own."""

from dataclasses import replace

import numpy as np

from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.physics.practice import Practice, standard_layout
from fem_dowel.physics.units import LENGTH

from .bars import doweled_lanes
from .pavement import Pavement


def practice_bar(pavement: Pavement, practice: Practice) -> tuple[Dowel, float]:
    """A practice's bar and its spacing, for the thickest doweled lane.

    If the case's own dowel is of steel, the bar is of that steel.
    """
    joint, own = pavement.joint, pavement.dowel
    lanes = slice(None) if joint is None else doweled_lanes(pavement.plan, joint)
    layout = standard_layout(practice, float(pavement.thicknesses[lanes].max()), pavement.units)
    unit = LENGTH.unit(pavement.units)
    diameter, length = (f"{LENGTH.convert(v, pavement.units):.10g} {unit}" for v in layout[:2])
    steel = {}
    if own is not None and own.looks_like_steel:
        steel = {name: own.typed.get(name) for name in ("modulus", "poisson", "shear_modulus")}
    return Dowel(diameter=diameter, length=length, **steel), layout.spacing


def standard_bar(pavement: Pavement) -> tuple[Dowel, float] | None:
    """The user's own dowel and spacing, or else the practice's, if the case names either."""
    practice, own = pavement.criteria.practice, pavement.equivalent
    if own is not None:
        return own, own.spacing
    return None if practice is None else practice_bar(pavement, practice)


def standard_pavement(pavement: Pavement) -> Pavement | None:
    """The same slabs and loads with the standard layout, if the case asks for one.

    It keeps the opening, the lanes, the edge distance, any interlock and the least looseness.
    """
    if (bar := standard_bar(pavement)) is None:
        return None
    dowel, spacing = bar
    joint = pavement.joint or Joint()
    looseness = np.ravel(0.0 if joint.looseness is None else joint.looseness)
    joint = joint.replace(
        spacing=spacing,
        positions=None,
        missing=None,
        dowel_stiffness=None,
        looseness=float(looseness.min()),
    )
    standard = replace(pavement.with_dowels(dowel, joint), checks=None, equivalent=None)
    return standard.with_shear_strain() if standard.ignores_shear_strain else standard
