"""What a joint warns of: inputs that do nothing, and passes that should not be leant on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem_dowel.core.errors import ModelError
from fem_dowel.output.listing import Check, utilisation_text
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import FORCE, LENGTH

from ..layout.pavement import Pavement
from ..layout.vehicles import warn_of_overlap
from ..response.analysis import Analysis, Findings
from ..solver.contact import JoinedSlabs
from .checks import detailing_checks, has_standard, position_checks

_OF_ANY_JOINT = ("practice", "relative_deflection", "load_transfer_efficiency")


class Doubt(NamedTuple):
    """A check that fails under a small change to a case that passes."""

    #: What the pass depends on, as the verdict says it; and the change.
    only: str
    change: str
    check: Check


def warn_of_inputs(pavement: Pavement) -> None:
    """Say what was given but does nothing, and what carries no load though it might seem to."""
    plan, ties, criteria = pavement.plan, pavement.ties, pavement.criteria
    transverse, tied = bool(plan.joints.size), bool(pavement.tied_between_lanes.size)
    no_joint = not (transverse or pavement.doweled_between_lanes.size)
    for table in (pavement.dowel, pavement.joint):
        if table is not None:
            caution(f"[{table.table}] has no effect: there is no transverse joint", no_joint)
    if no_joint and pavement.concrete.flexural_strength is None:
        caution("[checks] has no effect: there is no transverse joint", pavement.checks is not None)
    elif pavement.dowels is None:
        used = {"safety_factor", *(() if no_joint else _OF_ANY_JOINT)}
        for name in sorted(criteria.typed.keys() - used):
            caution(f"checks.{name} has no effect: there are no dowels")
    if not transverse:
        for name in ("practice", "load_transfer_efficiency"):
            criteria.refuse(
                name, "needs a transverse joint", not no_joint and name in criteria.typed
            )
        caution(
            "[equivalent] has no effect: there is no transverse joint",
            pavement.equivalent is not None,
        )
    if (foundation := pavement.foundation) is not None:
        reason = "is for a curve; a joint takes joint.looseness, which is about twice as much"
        foundation.refuse("clearance", reason, foundation.clearance > 0)
    if criteria.load_factor is not None and pavement.dowels is not None:
        pavement.concrete.need("strength", "checks.load_factor")
    lacking = "there is no longitudinal joint" + " without dowels" * (len(plan.y) > 2)
    caution(f"[ties] has no effect: {lacking}", ties is not None and not tied)
    caution("the longitudinal joints pass no load: give [ties]", tied and ties is None)
    has_bars = pavement.dowel is not None or pavement.tie_bars is not None
    caution(
        "[foundation] has no effect without bars", pavement.foundation is not None and not has_bars
    )
    caution(
        "nothing loads the slabs: give [[loads]], [[axles]] or [temperature]",
        not (pavement.loads or pavement.axles or pavement.weighed or pavement.temperature),
    )
    caution(
        "the subgrade holds the curled slabs down, which overstates their curling stress; "
        "see subgrade.lift_off",
        pavement.curled and not pavement.subgrade.lift_off,
    )
    for vehicle in pavement.vehicles:
        under = pavement.thicknesses[plan.lane_at(vehicle.wheels.centre[:, 1])]
        caution(
            "a load is smaller than half the slab's thickness, so thin-plate theory overstates "
            "the stress under it",
            (vehicle.wheels.size.prod(axis=1) < (under / 2) ** 2).any(),
        )
        warn_of_overlap(vehicle, parked=pavement.moving is None)


def warn_of_detailing(pavement: Pavement) -> None:
    """Under a standard layout these are checks."""
    for check in () if has_standard(pavement) else detailing_checks(pavement):
        has, least = (LENGTH.show(value, pavement.units) for value in (check.demand, check.limit))
        caution(
            f"the dowel's {check.name}, {has}, is less than {least} ({check.source}), and would "
            "fail under checks.practice",
            check.utilisation > 1,
        )


def warn_of_shear_strain(pavement: Pavement) -> None:
    """An FRP bar is soft in shear, which the concrete at the face pays for."""
    if pavement.dowels is None or not pavement.ignores_shear_strain:
        return
    without = pavement.dowels.units[0]
    with gathering():
        counted = pavement.with_shear_strain().dowel_under(1.0, without.concrete.thickness)
    bearing = counted.bearing_stress_uniform / without.bearing_stress_uniform - 1
    step = without.stiffness / counted.stiffness - 1
    caution(
        f"shear strain in the embedded FRP is left out. Under the same shear it would add "
        f"{100 * bearing:.0f} % to bearing stress and {100 * step:.0f} % to the step; give "
        "foundation.shear_strain = true, or false to keep it out"
    )


def doubt_of(analysis: Analysis, joined: JoinedSlabs, checks: Sequence[Check]) -> Doubt | None:
    """If all pass, a check that fails once parked loads move a little, or FRP strains in shear."""
    pavement = joined.pavement
    if not checks or max(check.utilisation for check in checks) > 1:
        return None
    if pavement.moving is None:
        try:
            for findings in analysis.nearby(joined):
                if (failed := _failure(findings)) is not None:
                    _warn_of_position(findings, failed)
                    return Doubt("WHERE THE LOAD STANDS", "Moved a little", failed)
        except ModelError as error:
            caution(f"with the loads moved a little, {error}")
    if pavement.dowels is not None and pavement.ignores_shear_strain:
        counted = analysis.findings(analysis.joined(pavement.with_shear_strain()), None, False)
        if (failed := _failure(counted)) is not None:
            return Doubt("WITHOUT SHEAR STRAIN", "With shear strain in the FRP", failed)
    return None


def _failure(findings: Findings) -> Check | None:
    failed = (check for check in position_checks(findings) if check.utilisation > 1)
    return max(failed, key=lambda check: check.utilisation, default=None)


def _warn_of_position(findings: Findings, failed: Check) -> None:
    pavement, where, shear = findings.pavement, failed.where, ""
    units = pavement.units
    assert where.load is not None
    vehicle = next(one for one in pavement.vehicles if one.case == where.case)
    away = LENGTH.show(float(np.linalg.norm(where.load - vehicle.origin)), units)
    if findings.envelopes.dowels:
        shear = (
            f" A dowel then takes up to {FORCE.show(findings.envelopes.dowel_shear.max(), units)}."
        )
    caution(
        f"the checks pass only where the load stands. Moved {away}, it fails {failed.label} at "
        f"utilisation {utilisation_text(failed.utilisation)}, {where.text(units)}.{shear} "
        "Give [moving] to check every position"
    )
