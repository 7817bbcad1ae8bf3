"""The working of each check of a joint, for its report."""

from collections.abc import Callable

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.output.listing import Check
from fem_dowel.output.working import Term, Working, known, worked
from fem_dowel.physics.cautions import ROUNDING, gathering
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, PERCENT, STRESS

from ...dowels import working as of_dowel
from ...dowels.result import DowelResult
from ..layout import Pavement
from ..response import Findings, first_highest
from ..verdict.dowel_checks import ABOVE_DESIGN, heaviest_wheel, punching_run
from . import detailing
from .detailing import dowel_at, dowels_of

_MOVED = "This counts the forces of the joint's movement."
_UNMOVED = "This is before the joint moves, so it can differ from results that are after."
_EQUAL = "A layout within 0.2 % of the standard counts as equal to it."
_LIGHT_LANE = (
    "In a lightly loaded lane the limit is at least half the standard's in its worst lane."
)


def working_of(findings: Findings, check: Check) -> Working | None:
    """How one of a joint's checks follows from its ``findings``; None for one not listed here."""
    if check.name in detailing.WORKINGS:
        return detailing.WORKINGS[check.name](findings.pavement, check)
    if check.name not in _WORKINGS:
        return None
    # A joint that has moved is checked as it was before, or as it is now, whichever is worse.
    states = [findings.before_movement]
    if findings.unopened is not None and check.name in _ONCE_MOVED:
        states = [findings] if check.name == "crushing" else [*states, findings]
    states = [state for state in states if check.name != "slab_stress" or check.name in state.slabs]
    with gathering():  # the joint has warned already
        workings = [(_WORKINGS[check.name](state, check), state) for state in states]
    working, state = max(workings, key=lambda pair: pair[0].demand.value / pair[0].limit.value)
    if findings.unopened is None or check.name == "irc_bearing":
        return working
    return working._replace(source=f"{_MOVED if state is findings else _UNMOVED} {working.source}")


def _dowel_stress(findings: Findings, check: Check) -> Working:
    pavement = findings.pavement
    index = dowel_at(pavement, check.where.place)
    dowel, shear = _loaded(pavement, index, findings.resultant_shears[index])
    working = of_dowel.in_service(dowel.bar, dowel.peaks, pavement.criteria, check)
    return working._replace(demand=working.demand.after(shear))


def _crushing(findings: Findings, check: Check) -> Working:
    pavement, foundation = findings.pavement, findings.pavement.foundation
    index = dowel_at(pavement, check.where.place)
    stress = _bearing(pavement, index, findings.resultant_shears[index], "bearing_stress_uniform")
    if foundation is not None and foundation.bearing_strength is not None:
        strength = known("fb", foundation.bearing_strength, STRESS, "bearing strength, as given")
    else:
        strength = of_dowel.crushing_strength(pavement.concrete.strength)
    limit = strength
    if check.limit > strength.value * (1 + ROUNDING):
        meaning = "the greatest uniform bearing stress as designed, before the joint moves"
        designed = known("p0", check.limit / ABOVE_DESIGN, STRESS, meaning)
        formula = f"max(fb, {ABOVE_DESIGN} * p0)"
        limit = worked("R", STRESS, "stress taken to crush", formula, strength, designed)
    return Working(
        stress,
        limit,
        f"{of_dowel.BEARING_SOURCE} The limit is our own; 3 fcd is TR34's bearing strength.",
    )


def _capacity(findings: Findings, check: Check) -> Working:
    pavement, dowels = findings.pavement, dowels_of(findings.pavement)
    index = dowel_at(pavement, check.where.place)
    shear = findings.factored_resultants[index]
    meaning = f"shear in dowel {index + 1} {_under_factored_loads(pavement)}"
    limit = of_dowel.capacity(dowels.alone(index).bar, dowels.opening / 2, dowels.embedment[index])
    return Working(known("Vd", shear, FORCE, meaning), limit, of_dowel.CAPACITY_SOURCE)


def _punching(findings: Findings, check: Check) -> Working:
    pavement, dowels = findings.pavement, dowels_of(findings.pavement)
    runs, run = pavement.punching_runs, punching_run(findings)
    assert runs is not None and findings.factored is not None
    first, last = runs.first[run], runs.last[run]
    members = first + np.flatnonzero(dowels.present[first : last + 1])
    names = f"dowel{'s' * (len(members) > 1)} {', '.join(str(n + 1) for n in members)}"
    meaning = f"shear in {names} together, {_under_factored_loads(pavement)}"
    shear = known("Vd", findings.factored.runs.values[run], FORCE, meaning)

    before, after = dowels.to_corners(pavement.plan)
    sizes = (
        known("s", dowels.at[last] - dowels.at[first], LENGTH, "from the run's first to its last"),
        known("e1", before[first], LENGTH, f"from dowel {first + 1} back to the slab's edge"),
        known("e2", after[last], LENGTH, f"from dowel {last + 1} on to the slab's edge"),
    )
    cover = detailing.cover_of(dowels, members[dowels.cover[members].argmin()])
    embedment = detailing.embedment_of(dowels, members[dowels.embedment[members].argmin()])
    limit = of_dowel.punching_resistance(
        dowels.unit.dowel, pavement.concrete.strength, cover, embedment, sizes
    )
    worst = f"Every run of neighbouring dowels was tried, and the worst holds {names}."
    return Working(shear, limit, f"{worst} {of_dowel.PUNCHING_SOURCE}")


def _irc_bearing(findings: Findings, check: Check) -> Working:
    pavement, dowels = findings.pavement, dowels_of(findings.pavement)
    criteria, lanes = pavement.criteria, dowels.lanes(pavement.plan)
    counts = [
        _effective_dowels(
            np.abs(dowels.at[row] - dowels.at[end]), pavement.lanes[lanes[end]].radius
        )
        for row in dowels.rows(pavement.plan)
        for end in row[[0, -1]]
        if dowels.axis[end] == 0
    ]
    terms = (
        known("P", heaviest_wheel(pavement), FORCE, "the heaviest wheel, with duals as one"),
        known("ss", criteria.shoulder_share / 100, NUMBER, "the share that a tied shoulder takes"),
        known("sj", criteria.joint_share / 100, NUMBER, "the share that crosses the joint"),
        min(counts, key=lambda count: count.value),
    )
    shear = worked("V", FORCE, "shear in the outer dowel", "P * (1 - ss) * sj / n", *terms)
    return of_dowel.irc_working(dowels.unit.bar, shear, dowels.opening)


def _effective_dowels(distances: Array, radius: float) -> Term:
    """IRC:58's effective number of dowels, from the ``distances`` of a row's dowels to its outer
    one."""
    near = distances[distances < radius]
    terms = (
        known("N", len(near), NUMBER, "dowels within l of the outer one, itself included"),
        known("D", near.sum(), LENGTH, "the sum of their distances from it"),
        known("l", radius, LENGTH, "the slab's radius of relative stiffness"),
    )
    return worked("n", NUMBER, "effective number of dowels", "N - D / l", *terms)


def _slab_stress(findings: Findings, check: Check) -> Working:
    pavement = findings.pavement
    meaning = "the greatest principal tension in either face of a slab, from the analysis"
    stress = known("sigma", max(findings.slabs["slab_stress"].value, 0.0), STRESS, meaning)
    if findings.restraint and pavement.movement:
        meaning = "the force that resists the joint's opening, over the slab's section"
        restraint = known("sigma_r", findings.restraint[1], STRESS, meaning)
        stress = worked("S", STRESS, "tension in all", "sigma + sigma_r", stress, restraint)
    strength = known("fr", pavement.concrete.flexural_strength, STRESS, "flexural strength")
    factor = of_dowel.safety_factor(pavement.criteria)
    return Working(
        stress,
        worked("R", STRESS, "allowable stress", "fr / FS", strength, factor),
        "The slab is a thin elastic plate, and the limit is its first crack. Each bar's own peak "
        "of stress is averaged along the joint over one thickness, which is our own rule.",
    )


def _relative_deflection(findings: Findings, check: Check) -> Working:
    meaning = "the greatest step between the slabs' edges at the joint itself, from the analysis"
    step = known("delta", check.demand, LENGTH, meaning)
    return Working(step, of_dowel.given_limit(check), of_dowel.GIVEN)


def _efficiency(findings: Findings, check: Check) -> Working:
    assert findings.efficiency is not None
    sides = _sides(findings.efficiency.sides, "at the joint")
    return Working(
        worked("LTE", PERCENT, "load transfer efficiency", "100 * w1 / w2", *sides),
        of_dowel.given_limit(check),
        f"It is read with a wheel beside the joint, and none across it. {of_dowel.GIVEN}",
    )


def _stability(findings: Findings, check: Check) -> Working:
    assert findings.stability is not None
    sides = _sides(findings.stability.sides, "6 in from the joint")
    return Working(
        worked("delta", LENGTH, "step across those 12 in", "abs(w2 - w1)", *sides),
        of_dowel.given_limit(check),
        "ACI 360R-10 reads the step between points 6 in to each side of the joint, with a wheel "
        "beside it. That takes in the slabs' slopes, so it differs from the relative deflection at "
        f"the joint itself. {of_dowel.GIVEN}",
    )


def _sides(deflections: tuple[float, ...], where: str) -> list[Term]:
    return [
        known(symbol, value, LENGTH, f"the {which} deflection that the wheels add, {where}")
        for symbol, which, value in zip(
            ("w1", "w2"), ("lesser", "greater"), deflections, strict=True
        )
    ]


def _bearing_against_standard(findings: Findings, check: Check) -> Working:
    assert findings.comparison is not None
    pavement, comparison = findings.pavement, findings.comparison
    dowels, standard = dowels_of(pavement), dowels_of(comparison.standard)
    index = dowel_at(pavement, check.where.place)
    own = _bearing(pavement, index, comparison.ours.shears.values[index])

    shears = comparison.theirs.shears.values
    stresses = standard.per_shear("bearing_stress") * shears
    in_lane = standard.lanes(pavement.plan) == dowels.lanes(pavement.plan)[index]
    lightly_loaded = stresses[in_lane].max() < stresses.max() / 2
    worst = int(first_highest(stresses * (in_lane | lightly_loaded)))
    limit = _bearing(comparison.standard, worst, shears[worst]).marked("_s", "in the standard: ")
    if lightly_loaded:
        limit = worked("R", STRESS, "half that of the standard's worst lane", "p_s / 2", limit)
    rule = f"{_standard(pavement, check)} {_LIGHT_LANE * bool(lightly_loaded)}".strip()
    return Working(own, limit, f"{rule} {of_dowel.BEARING_SOURCE}")


def _step_against_standard(findings: Findings, check: Check) -> Working:
    meaning = "the greatest step between the slabs' edges near the wheels, from the analysis"
    light_lane = _LIGHT_LANE if len(findings.pavement.lanes) > 1 else ""
    return Working(
        known("delta", check.demand, LENGTH, meaning),
        known("delta_s", check.limit, LENGTH, "the same step in the standard"),
        f"{_standard(findings.pavement, check)} The step is compared where a tyre passes, and one "
        "spacing to each side, so it can be less than the relative deflection of the whole joint. "
        + light_lane,
    )


def _standard(pavement: Pavement, check: Check) -> str:
    """Sentences that name the standard layout and its source."""
    source = "the case's [equivalent]"
    if pavement.equivalent is None:
        source = detailing.PRACTICE_SOURCES[str(pavement.criteria.practice)]
    return (
        f"The standard is {check.source.removeprefix('that of ')}, from {source}, in the same "
        f"slabs and under the same loads. Comparing the two lane by lane is our own rule. {_EQUAL}"
    )


def _bearing(pavement: Pavement, index: int, shear: float, name: str = "bearing_stress") -> Term:
    dowel, cause = _loaded(pavement, index, shear)
    return of_dowel.stress(dowel.bar, dowel.peaks, name).after(cause)


def _loaded(pavement: Pavement, index: int, shear: float) -> tuple[DowelResult, Term]:
    """One dowel solved on its own under a ``shear``, and that shear as a term."""
    dowel = pavement.dowel_under(float(shear), *map(float, dowels_of(pavement).setting[index]))
    return dowel, known(
        "V", shear, FORCE, f"greatest shear in dowel {index + 1}, from the analysis"
    )


def _under_factored_loads(pavement: Pavement) -> str:
    return f"under {pavement.criteria.load_factor:g} times the loads, from the analysis"


_WORKINGS: dict[str, Callable[[Findings, Check], Working]] = {
    "bearing_stress": _dowel_stress,
    "bearing_stress_uniform": _dowel_stress,
    "bending_stress": _dowel_stress,
    "shear_stress": _dowel_stress,
    "crushing": _crushing,
    "dowel_capacity": _capacity,
    "punching": _punching,
    "irc_bearing": _irc_bearing,
    "slab_stress": _slab_stress,
    "relative_deflection": _relative_deflection,
    "load_transfer_efficiency": _efficiency,
    "joint_stability": _stability,
    "bearing_against_standard": _bearing_against_standard,
    "step_against_standard": _step_against_standard,
}
#: The checks that count the forces of a joint's movement.
_ONCE_MOVED = ("crushing", "dowel_capacity", "punching", "slab_stress")
