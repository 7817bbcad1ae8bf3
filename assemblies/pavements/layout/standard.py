"""The layout that a joint is measured against: a practice's, or the user's own."""

from dataclasses import replace

import numpy as np

from fem_dowel.core.arrays import Indices
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.physics.practice import Practice, standard_layout
from fem_dowel.physics.units import INCH, LENGTH

from .bars import doweled_lanes
from .pavement import Pavement

#: The most wear that a standard layout is given; it is our own limit.
_LOOSEST = 0.005 * INCH


def practice_bar(pavement: Pavement, practice: Practice) -> tuple[Dowel, float]:
    """A practice's bar and its spacing, for the thickest doweled lane.

    If the case's own dowel is of steel, the bar is of that steel.
    """
    own, lanes = pavement.dowel, _standard_lanes(pavement)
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

    It keeps the opening, the lanes, the edge distance, any interlock and the least looseness, but
    only as far as a sound joint has them: else any joint would equal its standard.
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
        lanes=(_standard_lanes(pavement) + 1).tolist(),
        edge_distance=None if joint.edge_distance is None else min(joint.edge_distance, spacing),
        looseness=min(float(looseness.min()), _LOOSEST),
    )
    standard = replace(pavement.with_dowels(dowel, joint), checks=None, equivalent=None)
    return standard.with_shear_strain() if standard.ignores_shear_strain else standard


def _standard_lanes(pavement: Pavement) -> Indices:
    """The doweled lanes, from 0; and those of the wheels, if none of them is in a doweled one."""
    plan = pavement.plan
    doweled = (
        np.arange(len(plan.y) - 1)
        if pavement.joint is None
        else doweled_lanes(plan, pavement.joint)
    )
    loaded = plan.lane_at(np.concatenate([one.wheels.centre[:, 1] for one in pavement.vehicles]))
    return doweled if np.isin(loaded, doweled).any() else np.union1d(doweled, loaded)
