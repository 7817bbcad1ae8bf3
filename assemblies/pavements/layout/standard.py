"""The layout that a joint is measured against: a practice's, or the user's own."""

from dataclasses import replace

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.elements import PlateGrid
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.practice import Practice, standard_layout
from fem_dowel.physics.units import INCH, LENGTH

from . import placing
from .pavement import Pavement

#: The standard joint's looseness is capped at this. It is our own limit.
_LOOSEST = 0.005 * INCH
#: A lane with no dowels is judged if it carries a wheel of this share of the heaviest.
_HEAVY = 0.5


def has_standard(pavement: Pavement) -> bool:
    return pavement.criteria.practice is not None or pavement.equivalent is not None


def practice_bar(pavement: Pavement, practice: Practice) -> tuple[Dowel, float]:
    """A practice's bar and its spacing, for the thickest lane that is judged.

    If the case's own dowel is of steel, the bar is of that steel.
    """
    own, thickness = pavement.dowel, pavement.thicknesses[judged_lanes(pavement)].max()
    layout = standard_layout(practice, float(thickness), pavement.units)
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

    The standard joint keeps the case's opening and interlock. Its bars are perfect, none is
    missing, and its looseness is the least of the case's, capped at 0.005 in. If it kept the case's
    faults, any joint would equal its standard.
    """
    if not pavement.plan.joints.size or (bar := standard_bar(pavement)) is None:
        return None
    (dowel, spacing), own, dowels = bar, pavement.joint or Joint(), pavement.dowels
    looseness = 0.0 if dowels is None else dowels.looseness[dowels.present].min(initial=_LOOSEST)
    joint = own.replace(
        spacing=spacing,
        looseness=float(looseness),
        lanes=own.typed.get("lanes") if own.longitudinal else None,
        **dict.fromkeys(("positions", "edge_distance", "missing", "dowel_stiffness", "movement")),
    )
    rows = [_standard_row(pavement, joint, lane) for lane in judged_lanes(pavement)]
    standard = replace(pavement, checks=None, equivalent=None, dowel_curve=None)
    standard = standard.with_dowels(dowel, joint, placing.Placement(np.concatenate(rows)))
    standard = standard.with_shear_strain() if standard.ignores_shear_strain else standard
    with gathering():  # the range of a rule is no fault of the case, in a bar that it does not have
        standard.dowels  # noqa: B018
    return standard


def judged_lanes(pavement: Pavement) -> Indices:
    """The index of each lane that has dowels or a heavy wheel, from 0. So an undoweled shoulder is
    not held to the standard, unless the case puts its traffic there."""
    plan, dowels = pavement.plan, pavement.dowels
    if dowels is None:
        return np.arange(len(plan.y) - 1)
    y = np.concatenate([vehicle.wheels.centre[:, 1] for vehicle in pavement.vehicles])
    forces = np.abs(np.concatenate([vehicle.forces for vehicle in pavement.vehicles]))
    loaded = y[forces >= _HEAVY * forces.max(initial=0)]
    places = np.append(loaded, dowels.at[dowels.in_transverse_joints])
    return np.unique(plan.lane_at(places)) if places.size else np.arange(len(plan.y) - 1)


def _standard_row(pavement: Pavement, joint: Joint, lane: int) -> Array:
    """y of the standard's bars in one lane. They follow from where the case's bars are, and never
    from how those were typed.

    With s the standard spacing, the bar at each edge of the lane stands at

        (the case's edge distance) - 2 max(the case's outermost gap - s, 0)

    from it, but no nearer than centred standard bars would, and no farther than s. As many bars as
    fit at s or more are spread evenly between those two.
    """
    plan, dowels, spacing = pavement.plan, pavement.dowels, joint.spacing
    low, high = plan.y[lane : lane + 2]
    centred = placing.centred(joint, low[None], high[None])
    rows = []
    if dowels is not None:
        lanes = dowels.lanes(plan)
        rows = [dowels.at[row] for row in dowels.rows(plan) if lanes[row[0]] == lane]
    if len(centred) < 2 or len(rows) < len(plan.joints) or min(map(len, rows)) < 2:
        return centred
    edges = np.array([(y[0] - low, high - y[-1]) for y in rows])
    gaps = np.array([(y[1] - y[0], y[-1] - y[-2]) for y in rows])
    distances = (edges - 2 * (gaps - spacing).clip(min=0)).min(axis=0)
    first, last = [low, high] + distances.clip(centred[0] - low, spacing) * [1, -1]
    count = int((last - first) / spacing + 1e3 * PlateGrid.HAIR) + 1
    return np.linspace(first, last, count) if count > 1 else centred
