"""What a joint warns of before it is solved: inputs that do nothing, or that may mislead."""

from dataclasses import replace

import numpy as np

from fem_dowel.core.errors import InputError
from fem_dowel.physics import practice
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import LENGTH

from ..layout import Pavement, has_standard, judged_lanes, warn_of_overlap
from .detailing import detailing_checks

#: The keys of ``checks`` that need a transverse joint, and no dowels.
_TRANSVERSE_JOINT_KEYS = ("practice", "load_transfer_efficiency", "joint_stability")


def warn_of_inputs(pavement: Pavement) -> None:
    """Say what was given but does nothing, and what carries no load though it might seem to."""
    _refuse_conflicts(pavement)
    _warn_of_idle_tables(pavement)
    _warn_of_criteria(pavement)
    _warn_of_bars(pavement)
    _warn_of_loads(pavement)
    _warn_of_traffic(pavement)


def _refuse_conflicts(pavement: Pavement) -> None:
    joint, foundation = pavement.joint, pavement.foundation
    if foundation is not None:
        reason = "is for a curve; a joint takes joint.looseness, which is about twice as much"
        foundation.refuse("clearance", reason, foundation.clearance > 0)
    if pavement.bars and not pavement.plan.joints.size:
        raise InputError("needs a transverse joint", "bars")
    if joint is None:
        return
    # Dowels in the longitudinal joints still take their places from the spacing.
    placing = ["positions", "edge_distance", *([] if joint.longitudinal else ["spacing"])]
    for name in placing if pavement.bars else ():
        joint.refuse(name, "conflicts with [[bars]]: give only one of them", name in joint.typed)
    both = pavement.dowel_curve is not None and joint.dowel_stiffness is not None
    joint.refuse("dowel_stiffness", "conflicts with [dowel_curve]: give only one of them", both)


def _warn_of_idle_tables(pavement: Pavement) -> None:
    plan, ties, tied = pavement.plan, pavement.ties, bool(pavement.tied_between_lanes.size)
    for table in (pavement.dowel, pavement.joint, pavement.dowel_curve):
        if table is not None:
            caution(
                f"[{table.table}] has no effect: there is no transverse joint", _no_joint(pavement)
            )
    caution(
        "[equivalent] has no effect: there is no transverse joint",
        pavement.equivalent is not None and not plan.joints.size,
    )
    lacking = "there is no longitudinal joint" + " without dowels" * (len(plan.y) > 2)
    caution(f"[ties] has no effect: {lacking}", ties is not None and not tied)
    idle = ties is not None and "friction" in ties.typed and ties.allowable_stress is None
    caution("ties.friction has no effect without ties.allowable_stress", idle)
    caution("the longitudinal joints pass no load: give [ties]", tied and ties is None)
    has_bars = pavement.dowel is not None or pavement.tie_bars is not None
    caution(
        "[foundation] has no effect without bars", pavement.foundation is not None and not has_bars
    )


def _warn_of_criteria(pavement: Pavement) -> None:
    criteria, no_joint = pavement.criteria, _no_joint(pavement)
    if no_joint and pavement.concrete.flexural_strength is None:
        caution("[checks] has no effect: there is no transverse joint", pavement.checks is not None)
    elif pavement.dowels is None:
        used = {
            "safety_factor",
            *(() if no_joint else ("relative_deflection", *_TRANSVERSE_JOINT_KEYS)),
        }
        for name in sorted(criteria.typed.keys() - used):
            caution(f"checks.{name} has no effect: there are no dowels")
    for name in () if no_joint or pavement.plan.joints.size else _TRANSVERSE_JOINT_KEYS:
        criteria.refuse(name, "needs a transverse joint", name in criteria.typed)
    for name in ("joint_share", "shoulder_share"):
        idle = name in criteria.typed and criteria.bearing != "irc"
        caution(f'checks.{name} has no effect without checks.bearing = "irc"', idle)
    if criteria.load_factor is not None and pavement.dowels is not None:
        pavement.concrete.need("strength", "checks.load_factor")
    if pavement.equivalent is None and pavement.plan.joints.size and pavement.joint is not None:
        thickness = pavement.thicknesses[judged_lanes(pavement)].max()
        practice.warn_of_range(criteria.practice, thickness, pavement.joint.width)


def _warn_of_bars(pavement: Pavement) -> None:
    joint, dowel = pavement.joint, pavement.dowel
    if joint is None or dowel is None:
        return
    typed = [bar.y for bar in pavement.bars] or np.ravel(
        [] if joint.positions is None else joint.positions
    )
    caution(
        "the dowels are not typed in rising y. A list of joint.looseness counts them in the order "
        "typed, but joint.missing and the results count them in rising y",
        any(np.diff(typed) < 0) and (np.size(joint.looseness) > 1 or joint.missing is not None),
    )
    caution(
        "joint.looseness is added to any play that [dowel_curve] has already",
        pavement.dowel_curve is not None and np.any(joint.looseness),
    )
    caution(
        "joint.movement is more than joint.width, which is the whole opening",
        pavement.movement > joint.width * (1 + 1e-9),
    )
    for table, name in ((joint, "friction"), (dowel, "pull_out")):
        idle = name in table.typed and joint.movement is None
        caution(f"{table.table}.{name} has no effect without joint.movement", idle)


def _warn_of_loads(pavement: Pavement) -> None:
    caution(
        "nothing loads the slabs: give [[loads]], [[axles]] or [temperature]",
        not (
            pavement.loads
            or pavement.axles
            or pavement.weighed
            or pavement.temperature
            or pavement.movement
        ),
    )
    caution(
        "the subgrade holds the curled slabs down, which overstates their curling stress; "
        "see subgrade.lift_off",
        _ever_curled(pavement) and not pavement.subgrade.lift_off,
    )
    for vehicle in pavement.vehicles:
        under = pavement.thicknesses[pavement.plan.lane_at(vehicle.wheels.centre[:, 1])]
        caution(
            "a load is smaller than half the slab's thickness, so thin-plate theory overstates "
            "the stress under it",
            (vehicle.wheels.size.prod(axis=1) < (under / 2) ** 2).any(),
        )
        warn_of_overlap(vehicle, parked=pavement.moving is None)


def _ever_curled(pavement: Pavement) -> bool:
    met = (replace(pavement, temperature=weather.temperature) for weather in pavement.weathers)
    return pavement.curled or any(one.curled for one in met)


def _warn_of_traffic(pavement: Pavement) -> None:
    if (traffic := pavement.traffic) is None:
        return
    pavement.concrete.need("flexural_strength", "[traffic]")
    road = any(stream.road_axles for stream in pavement.streams)
    caution(
        "traffic.shoulder has no effect: it is for PCA's procedure, which needs a road's axles",
        traffic.shoulder and not road,
    )
    caution(
        "traffic.shoulder counts in PCA's procedure and in erosion. Fatigue from the plate counts "
        "a shoulder only as a lane in slabs.widths, with [ties]",
        traffic.shoulder and road and len(pavement.lanes) == 1,
    )


def _no_joint(pavement: Pavement) -> bool:
    """Whether there is no joint that could hold dowels."""
    return not (pavement.plan.joints.size or pavement.doweled_between_lanes.size)


def warn_of_detailing(pavement: Pavement) -> None:
    """Warn of too little embedment or cover. Under a standard layout these are checks."""
    for check in () if has_standard(pavement) else detailing_checks(pavement):
        has, least = (LENGTH.show(value, pavement.units) for value in (check.demand, check.limit))
        caution(
            f"the dowel's {check.name}, {has}, is less than {least} ({check.source}), and would "
            "fail under checks.practice",
            check.utilisation > 1,
        )


def warn_of_shear_strain(pavement: Pavement) -> None:
    """Warn if an FRP bar's shear strain is left out, since it raises the bearing stress."""
    if pavement.dowels is None or not pavement.ignores_shear_strain:
        return
    setting = pavement.dowels.setting[0]
    with gathering():
        without = pavement.dowel_under(1.0, *setting)
        counted = pavement.with_shear_strain().dowel_under(1.0, *setting)
    bearing = counted.bearing_stress_uniform / without.bearing_stress_uniform - 1
    step = without.stiffness / counted.stiffness - 1
    caution(
        f"shear strain in the embedded FRP is left out. Under the same shear it would add "
        f"{100 * bearing:.0f} % to bearing stress and {100 * step:.0f} % to the step; give "
        "foundation.shear_strain = true, or false to keep it out"
    )
