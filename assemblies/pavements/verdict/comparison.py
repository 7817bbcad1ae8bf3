"""A layout against the standard one, lane by lane: its bearing stress, and its step."""

from collections.abc import Iterator

import numpy as np

from fem_dowel.inputs.dowel import Dowel
from fem_dowel.output.listing import Check
from fem_dowel.physics.units import LENGTH, STRESS, Kind, Units

from ..layout.pavement import Pavement
from ..response.analysis import Comparison
from ..response.envelopes import Envelopes, Extreme

#: A layout within this share of the standard one equals it, as 450 mm does 18 in of length.
_EQUAL = 0.002
#: A lane that the loads hardly reach may take this share of what the standard takes at its worst.
_HARMLESS = 0.5


def against_standard(pavement: Pavement, comparison: Comparison) -> Iterator[Check]:
    """Only the lanes that the standard dowels count, or an undoweled shoulder would hide them."""
    standard, theirs, ours = comparison
    assert standard.dowel is not None and standard.joint is not None
    source = f"that of {layout_name(standard.dowel, standard.joint.spacing, pavement.units)}"
    bearing = _bearing(standard, theirs)
    steps = {lane: theirs.steps[lane] for lane in bearing}
    if not any(step.value > 0 for step in steps.values()):
        table, key = (
            (pavement.criteria, "practice")
            if pavement.equivalent is None
            else (pavement.equivalent, "spacing")
        )
        table.refuse(key, "cannot be checked: nothing loads the joint")

    def worst(
        name: str, own: dict[int, Extreme], limits: dict[int, Extreme], kind: Kind
    ) -> Iterator[Check]:
        least, checks = _HARMLESS * max(limit.value for limit in limits.values()), []
        for lane in own.keys() & limits.keys() if least > 0 else ():
            (demand, where), limit = own[lane], max(limits[lane].value, least)
            limit = demand if abs(demand / limit - 1) <= _EQUAL else limit
            checks.append(Check(name, demand, limit, kind, source, where=where))
        yield from sorted(checks, key=lambda check: (check.utilisation, check.demand))[-1:]

    yield from worst("bearing_against_standard", _bearing(pavement, ours), bearing, STRESS)
    yield from worst("step_against_standard", ours.steps, steps, LENGTH)


def layout_name(dowel: Dowel, spacing: float | None, units: Units) -> str:
    """Such as "round 1.5 in at 12 in"."""
    at = "the given positions" if spacing is None else LENGTH.show(spacing, units)
    return f"{dowel.label(units)} at {at}"


def _bearing(pavement: Pavement, envelopes: Envelopes) -> dict[int, Extreme]:
    """The design bearing stress of the worst dowel in each lane."""
    if (dowels := pavement.dowels) is None:
        return {}
    stresses, lanes = (
        dowels.per_shear("bearing_stress") * envelopes.dowel_shear,
        dowels.lanes(pavement.plan),
    )
    worst = {
        int(lane): int(np.argmax(np.where(lanes == lane, stresses, -1)))
        for lane in np.unique(lanes)
    }
    return {
        lane: Extreme(float(stresses[n]), envelopes.dowels[n].where) for lane, n in worst.items()
    }
