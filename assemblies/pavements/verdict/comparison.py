"""A layout against the standard one, lane by lane: its bearing stress, and its step."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem_dowel.inputs.dowel import Dowel
from fem_dowel.output.listing import Check
from fem_dowel.physics.units import LENGTH, STRESS, Kind, Units

from ..layout import Pavement
from ..response import Extreme, Findings, JointEnvelopes, first_highest
from .dowel_checks import dowel_extreme

AGAINST_STANDARD = ("bearing_against_standard", "step_against_standard")
#: A layout within this share of the standard one equals it, as 450 mm of length does 18 in.
_EQUAL = 0.002
#: In a lightly loaded lane, the limit is at least this share of the standard's value in its worst.
_LIGHTLY_LOADED = 0.5


def against_standard(findings: Findings) -> Iterator[Check]:
    """The two checks, each in the lane where it is worst. Only the lanes that the standard dowels
    count, or the step of an undoweled shoulder would hide theirs."""
    if findings.comparison is None:
        return
    pavement, (standard, theirs, ours) = findings.pavement, findings.comparison
    source = f"that of {_standard_name(standard)}"
    bearing = _bearing_by_lane(standard, theirs)
    steps = {lane: step for lane, step in _step_by_lane(theirs).items() if lane in bearing}
    if not any(step.value > 0 for step in steps.values()):
        reason = "cannot be checked: nothing loads the joint"
        if pavement.equivalent is not None:
            pavement.equivalent.refuse("spacing", reason)
        pavement.criteria.refuse("practice", reason)

    def in_worst_lane(
        name: str, own: dict[int, Extreme], limits: dict[int, Extreme], kind: Kind
    ) -> list[Check]:
        least, checks = _LIGHTLY_LOADED * max(limit.value for limit in limits.values()), []
        for lane in sorted(own.keys() & limits.keys()) if least > 0 else ():
            demand, limit = own[lane].value, max(limits[lane].value, least)
            limit = demand if abs(demand / limit - 1) <= _EQUAL else limit
            checks.append(Check(name, demand, limit, kind, source, where=own[lane].where))
        return sorted(checks, key=lambda check: (check.utilisation, check.demand))[-1:]

    of_bearing, of_step = AGAINST_STANDARD
    yield from in_worst_lane(of_bearing, _bearing_by_lane(pavement, ours), bearing, STRESS)
    yield from in_worst_lane(of_step, _step_by_lane(ours), steps, LENGTH)


def equals_standard(findings: Findings, checks: Sequence[Check]) -> bool:
    """Whether a layout has the bearing stress and the step of its standard, and as many bars. Bars
    that are missing far from the wheels show in neither check."""
    comparison, dowels = findings.before_movement.comparison, findings.pavement.dowels
    if comparison is None or comparison.standard.dowels is None or dowels is None:
        return False
    equal = {check.name for check in checks if check.demand == check.limit}
    as_many = np.count_nonzero(dowels.present) == len(comparison.standard.dowels)
    return as_many and equal >= set(AGAINST_STANDARD)


def layout_name(dowel: Dowel, spacing: float | None, units: Units) -> str:
    """A layout in words, such as "round 1.5 in at 12 in"."""
    at = "the given positions" if spacing is None else LENGTH.show(spacing, units)
    return f"{dowel.label(units)} at {at}"


def _standard_name(standard: Pavement) -> str:
    """The standard layout in words. Its bars may stand farther apart than its spacing, to suit the
    case's edge distances."""
    dowel, joint, dowels = standard.dowel, standard.joint, standard.dowels
    assert dowel is not None and joint is not None and dowels is not None
    name = layout_name(dowel, joint.spacing, standard.units)
    widest = max(np.diff(dowels.at[row]).max(initial=0) for row in dowels.rows(standard.plan))
    if widest > joint.spacing * (1 + _EQUAL):
        name += f", spread to {LENGTH.show(widest, standard.units)}"
    return name


def _bearing_by_lane(pavement: Pavement, envelopes: JointEnvelopes) -> dict[int, Extreme]:
    """The design bearing stress of the worst dowel in each lane."""
    if (dowels := pavement.dowels) is None:
        return {}
    stresses, found = dowels.per_shear("bearing_stress") * envelopes.shears.values, {}
    lanes = dowels.lanes(pavement.plan)
    for lane in np.unique(lanes):
        in_lane = np.where(lanes == lane, stresses, -1.0)
        shear = dowel_extreme(dowels, envelopes.shears, int(first_highest(in_lane)))
        found[int(lane)] = shear._replace(value=float(in_lane.max()))
    return found


def _step_by_lane(envelopes: JointEnvelopes) -> dict[int, Extreme]:
    """The largest step in each lane, on the stretches that the wheels come near."""
    lanes, found = envelopes.stations.lanes, {}
    for lane in np.unique(lanes):
        if (step := envelopes.largest_step((lanes == lane) & envelopes.compared)) is not None:
            found[int(lane)] = step
    return found
