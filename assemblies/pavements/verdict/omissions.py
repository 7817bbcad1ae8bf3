"""What a joint's verdict leaves unchecked, and the keys that would check it."""

from collections.abc import Sequence

import numpy as np

from fem_dowel.output.listing import Check, printable
from fem_dowel.physics import strength
from fem_dowel.physics.units import STRESS

from ...dowels.checks import what_is_unchecked
from ..layout import Pavement, has_standard, judged_lanes

STEP_CHECKS = {"relative_deflection", "step_against_standard", "joint_stability"}


def omissions(pavement: Pavement, checks: Sequence[Check]) -> dict[str, str]:
    """Each thing that these checks leave out, with its keys; those are empty if none can check
    it."""
    missing, names = {}, {check.name for check in checks}
    if pavement.dowels is not None:
        missing = what_is_unchecked(pavement.dowels.unit.bar, pavement.criteria, checks)
        missing |= _of_misalignment(pavement, names)
    missing |= _of_load_transfer(pavement, names)
    if (concrete := pavement.concrete).flexural_strength is None:
        missing["slab stress"] = "concrete.flexural_strength"
        if concrete.strength is not None:
            usual = STRESS.show(strength.flexural_strength(concrete.strength), pavement.units)
            missing["slab stress"] += f"; ACI 318's 7.5 sqrt(f'c) is {usual}"
    missing |= _of_traffic(pavement)
    if pavement.loads or pavement.axles:
        missing["a load's own punching through the slab"] = ""
    if pavement.base is not None:
        missing["stress in the base"] = ""
    if pavement.tie_bars is not None and "tie_area" not in names:
        missing["the tie bars"] = "ties.allowable_stress and ties.bond_stress"
    elif pavement.tie_bars is not None and "tie_length" not in names:
        missing["the tie bars' length"] = "ties.bond_stress"
    return missing


def _of_traffic(pavement: Pavement) -> dict[str, str]:
    moving = [vehicle for vehicle in pavement.vehicles if vehicle.moves.any()]
    if pavement.traffic is None:
        return {"fatigue and erosion under traffic": "[traffic]"} if moving else {}
    missing, counted = {}, {stream.vehicle.case for stream in pavement.streams}
    if left_out := [vehicle.case for vehicle in moving if vehicle.case not in counted]:
        missing[f"the traffic of {_named(left_out)}"] = "[[traffic.spectrum]]"
    others = [stream.vehicle.case for stream in pavement.streams if not stream.road_axles]
    if len(others) == len(counted) or not pavement.plan.joints.size:
        missing["erosion, which is known only for [[axles]] of road trucks at a joint"] = ""
    elif others:
        missing[f"erosion by {_named(others)}, as it is known only for road trucks' axles"] = ""
    return missing


def _named(cases: Sequence[str | None]) -> str:
    return ", ".join(f'"{printable(case or "")}"' for case in cases)


def _of_misalignment(pavement: Pavement, names: set[str]) -> dict[str, str]:
    dowels = pavement.dowels
    assert dowels is not None
    if pavement.movement and "crushing" not in names:
        return {"crushing as the joint opens": "concrete.strength"}
    unmoved = pavement.joint is None or pavement.joint.movement is None
    if unmoved and (dowels.tilt.any() or dowels.skew.any()):
        return {"lock-up of the crooked bars": "joint.movement"}
    return {}


def _of_load_transfer(pavement: Pavement, names: set[str]) -> dict[str, str]:
    missing, plan = {}, pavement.plan
    transverse, longitudinal = bool(plan.joints.size), bool(pavement.doweled_between_lanes.size)
    if (transverse or longitudinal) and not names & STEP_CHECKS:
        missing["the step"] = "checks.relative_deflection" + " or checks.practice" * transverse
    if transverse and "load_transfer_efficiency" not in names:
        missing["load transfer"] = "checks.load_transfer_efficiency"
    elif longitudinal and "the step" in missing:
        missing["load transfer between lanes"] = "a limit on the step"
    if pavement.criteria.practice == "aci-360" and "joint_stability" not in names:
        missing["joint stability"] = "checks.joint_stability"
    if transverse and has_standard(pavement) and "relative_deflection" not in names:
        unjudged = np.setdiff1d(np.arange(len(plan.y) - 1), judged_lanes(pavement))
        if unjudged.size:
            missing["the step in a lane without dowels"] = "checks.relative_deflection"
    return missing
