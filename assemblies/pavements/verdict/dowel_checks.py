"""The checks of a joint's dowels: in service, at failure, and once the joint has moved."""

from collections.abc import Iterator

from fem_dowel.core.arrays import Array
from fem_dowel.output.listing import Check
from fem_dowel.physics import irc
from fem_dowel.physics.strength import design_bearing_strength
from fem_dowel.physics.units import FORCE, STRESS

from ...dowels.checks import ELASTIC_BEARING, PUNCHING, capacity_check, irc_check
from ..layout import Bars, Pavement, has_standard
from ..response import Envelope, Extreme, Findings, first_highest

#: The limit on crushing is at least this multiple of the bearing stress as designed. It is ours.
ABOVE_DESIGN = 1.5


def in_service(findings: Findings) -> Iterator[Check]:
    """Each check of a dowel on its own, at the dowel for which it is worst."""
    pavement, dowels = findings.pavement, findings.pavement.dowels
    if dowels is None:
        return
    standard_in_place = has_standard(pavement) and "bearing" not in pavement.criteria.typed
    for check in dowels.unit.checks:
        if check.name == "irc_bearing" or (standard_in_place and check.source == ELASTIC_BEARING):
            continue
        demands = dowels.each(check.demand) * findings.resultant_shears
        yield _at_worst_dowel(check, demands, dowels, findings.joints.shears)


def at_failure(findings: Findings) -> Iterator[Check]:
    """Each dowel's capacity, and punching by each run of dowels, under the factored loads."""
    pavement, factored = findings.pavement, findings.factored
    dowels, runs = pavement.dowels, pavement.punching_runs
    if factored is None or dowels is None or runs is None:
        return
    arm, embedment, _ = dowels.unit.loading
    if (capacity := capacity_check(dowels.unit.bar, arm, embedment, 1.0)) is not None:
        yield _at_worst_dowel(capacity, findings.factored_resultants, dowels, factored.shears)
    if len(runs.first):
        run = punching_run(findings)
        first, last = runs.first[run], runs.last[run]
        which = f"dowel {first + 1}" if first == last else f"dowels {first + 1} to {last + 1}"
        shear = factored.runs.extreme(run, dowels.points[[first, last]].mean(axis=0), which)
        limit = float(runs.resistance.load[run])
        yield Check("punching", shear.value, limit, FORCE, PUNCHING, where=shear.where)


def punching_run(findings: Findings) -> int:
    """The index of the run of dowels that is nearest to punching."""
    runs, factored = findings.pavement.punching_runs, findings.factored
    assert runs is not None and factored is not None
    return int(first_highest(factored.runs.values / runs.resistance.load))


def largest_bearing(findings: Findings) -> Extreme:
    """The greatest uniform bearing stress under any dowel's resultant shear."""
    dowels = findings.pavement.dowels
    assert dowels is not None
    stresses = findings.uniform_bearing_stresses
    worst = int(first_highest(stresses))
    return dowel_extreme(dowels, findings.joints.shears, worst)._replace(
        value=float(stresses.max())
    )


def crushing_check(findings: Findings, as_designed: float) -> list[Check]:
    """Bearing under the service loads and the joint's movement, against crushing of the concrete.

    The limit is never under 1.5 times the stress ``as_designed``, since an aircraft's wheels alone
    can pass 3 fcd. There is no check if no strength is known.
    """
    foundation, strength = findings.pavement.foundation, findings.pavement.concrete.strength
    if foundation is not None and foundation.bearing_strength is not None:
        limit, source = foundation.bearing_strength, "ours: foundation.bearing_strength"
    elif strength is not None:
        limit, source = design_bearing_strength(strength), "ours: 3 fcd"
    else:
        return []
    if ABOVE_DESIGN * as_designed > limit:
        limit, source = ABOVE_DESIGN * as_designed, "ours: 1.5 times the stress as designed"
    stress = largest_bearing(findings)
    return [Check("crushing", stress.value, limit, STRESS, source, where=stress.where)]


def irc_checks(pavement: Pavement) -> Iterator[Check]:
    """IRC:58's hand check of bearing, if the case asks for it."""
    if (shear := irc_shear(pavement)) is not None and pavement.dowels is not None:
        yield irc_check(pavement.dowels.unit.bar, shear, pavement.dowels.opening)


def irc_shear(pavement: Pavement) -> float | None:
    """IRC:58's shear in the outer dowel under the heaviest wheel, in the lane where it is
    greatest."""
    criteria, dowels, plan = pavement.criteria, pavement.dowels, pavement.plan
    if criteria.bearing != "irc" or dowels is None:
        return None
    lanes = dowels.lanes(plan)
    rows = [row for row in dowels.rows(plan) if dowels.axis[row[0]] == 0]
    reason = "needs a load or an axle, and dowels in a transverse joint"
    criteria.refuse("bearing", reason, not (rows and (pavement.loads or pavement.axles)))
    shares = criteria.joint_share / 100, criteria.shoulder_share / 100
    wheel = heaviest_wheel(pavement)
    return max(
        irc.outer_shear(wheel, dowels.at[row], pavement.lanes[lanes[row[0]]].radius, *shares)
        for row in rows
    )


def heaviest_wheel(pavement: Pavement) -> float:
    """The greatest of the loads, and of the halves of the axles; dual tyres count as one wheel."""
    forces = [abs(load.force) for load in pavement.loads]
    return float(max(forces + [axle.wheel_force for axle in pavement.axles]))


def dowel_extreme(dowels: Bars, shears: Envelope, index: int) -> Extreme:
    """The greatest shear in one dowel."""
    return shears.extreme(index, dowels.points[index], f"dowel {index + 1}")


def _at_worst_dowel(check: Check, demands: Array, dowels: Bars, shears: Envelope) -> Check:
    """A check of ``dowels.unit``, with each dowel's own demand."""
    limits = dowels.each(check.limit)
    worst = int(first_highest(demands / limits))
    demand = (demands / limits).max() * limits[worst]
    where = dowel_extreme(dowels, shears, worst).where
    return check._replace(demand=float(demand), limit=float(limits[worst]), where=where)
