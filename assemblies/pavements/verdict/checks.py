"""The checks of a joint, which a run shows and a design must pass."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem_dowel.output.listing import Check
from fem_dowel.physics import strength
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.practice import WIDEST_PLATE_SPACING, detailing
from fem_dowel.physics.units import LENGTH, PERCENT, STRESS

from ...dowels.checks import ELASTIC_BEARING, failure_checks, what_is_unchecked
from ..layout.bars import Bars
from ..layout.pavement import Pavement
from ..response.analysis import Findings
from ..response.envelopes import Extreme
from .comparison import against_standard


def joint_checks(findings: Findings) -> Iterator[Check]:
    """Every check that the case's keys allow."""
    yield from position_checks(findings)
    pavement = findings.pavement
    least = pavement.criteria.load_transfer_efficiency
    if least is not None and pavement.plan.joints.size:
        reason = "cannot be checked: no wheel can stand beside the joint and deflect it"
        pavement.criteria.refuse("load_transfer_efficiency", reason, findings.efficiency is None)
        assert findings.efficiency is not None
        value, where = findings.efficiency
        yield Check("load_transfer_efficiency", value, least, PERCENT, "as given", True, where)
    if findings.comparison is not None:
        yield from detailing_checks(pavement)


def position_checks(findings: Findings) -> Iterator[Check]:
    """Those that depend on where the loads stand."""
    pavement, extremes = findings.pavement, findings.envelopes.extremes
    criteria = pavement.criteria
    if (dowels := pavement.dowels) is not None:
        for check in _of_worst_dowel(dowels, findings.envelopes.dowels):
            replaced = has_standard(pavement) and "bearing" not in criteria.typed
            if not (replaced and check.source == ELASTIC_BEARING):
                yield check
        if findings.factored is not None:
            yield from _at_failure(pavement, dowels, findings.factored)
    if criteria.relative_deflection is not None and "relative_deflection" in extremes:
        value, where = extremes["relative_deflection"]
        limit = criteria.relative_deflection
        yield Check("relative_deflection", value, limit, LENGTH, "as given", where=where)
    if (rupture := pavement.concrete.flexural_strength) is not None and "top_stress" in extremes:
        face = max(("bottom", "top"), key=lambda face: extremes[f"{face}_stress"].value)
        value, where = extremes[f"{face}_stress"]
        limit, where = rupture / criteria.safety_factor, where._replace(what=f"the slab's {face}")
        yield Check(
            "slab_stress", max(value, 0.0), limit, STRESS, "flexural strength / FS", where=where
        )
    if findings.comparison is not None:
        yield from against_standard(pavement, findings.comparison)


def detailing_checks(pavement: Pavement) -> Iterator[Check]:
    """Embedment, cover and spacing. They count under a standard layout, and else only warn."""
    if (dowels := pavement.dowels) is None:
        return
    dowel, practice = dowels.units[0].dowel, pavement.criteria.practice
    least = detailing(practice, float(dowel.section.height), pavement.units)
    embedment = min(dowel.embedments(dowels.opening))
    cover = min(float(dowel.cover(unit.concrete.thickness)) for unit in dowels.units)
    slack = 1 - ROUNDING
    yield Check("embedment", embedment, least.embedment * slack, LENGTH, least.embedment_rule, True)
    yield Check("cover", cover, least.cover * slack, LENGTH, least.cover_rule, True)

    limits = {}
    if practice == "floor" and not dowel.section.curved:
        limits["Walker & Holland 1998"] = WIDEST_PLATE_SPACING
    if pavement.equivalent is not None and "max_spacing" in pavement.equivalent.typed:
        limits["as given"] = pavement.equivalent.max_spacing
    if limits:
        source = min(limits, key=limits.__getitem__)
        widest = np.diff(dowels.at)[np.diff(dowels.joint) == 0].max(initial=0)
        spacing = getattr(pavement.joint, "spacing", None) or widest
        yield Check("spacing", spacing, limits[source] / slack, LENGTH, source)


def has_standard(pavement: Pavement) -> bool:
    return pavement.criteria.practice is not None or pavement.equivalent is not None


def unchecked(pavement: Pavement, checks: Sequence[Check]) -> dict[str, str]:
    """What is missing beside these checks, and the keys that would add it."""
    missing, names = {}, {check.name for check in checks}
    if pavement.dowels is not None:
        missing = what_is_unchecked(pavement.dowels.units[0].bar, pavement.criteria, checks)
    transverse, longitudinal = pavement.plan.joints.size, pavement.doweled_between_lanes.size
    if (transverse or longitudinal) and not names & {
        "relative_deflection",
        "step_against_standard",
    }:
        missing["the step"] = "checks.relative_deflection" + " or checks.practice" * bool(
            transverse
        )
    if transverse and "load_transfer_efficiency" not in names:
        missing["load transfer"] = "checks.load_transfer_efficiency"
    elif longitudinal and "the step" in missing:
        missing["load transfer between lanes"] = "a limit on the step"
    if (concrete := pavement.concrete).flexural_strength is None:
        missing["slab stress"] = "concrete.flexural_strength"
        if concrete.strength is not None:
            usual = STRESS.show(strength.flexural_strength(concrete.strength), pavement.units)
            missing["slab stress"] += f"; ACI 318's 7.5 sqrt(f'c) is {usual}"
    if pavement.base is not None:
        missing["stress in the base"] = ""
    if pavement.tie_bars is not None:
        missing["the tie bars"] = ""
    return missing


def _of_worst_dowel(dowels: Bars, shears: Sequence[Extreme]) -> Iterator[Check]:
    """Each check of a dowel on its own, at the dowel for which it is worst."""
    values = np.array([extreme.value for extreme in shears])
    for per_unit in zip(*(unit.checks for unit in dowels.units), strict=True):
        used = values * np.array([check.utilisation for check in per_unit])[dowels.unit_of]
        worst = int(np.argmax(used >= used.max() * (1 - 1e-5)))
        check = per_unit[dowels.unit_of[worst]]
        yield check._replace(demand=used.max() * check.limit, where=shears[worst].where)


def _at_failure(pavement: Pavement, dowels: Bars, factored: Sequence[Extreme]) -> Iterator[Check]:
    shears, room = np.array([extreme.value for extreme in factored]), dowels.room(pavement.plan)
    found: dict[str, list[Check]] = {}
    for number, unit in enumerate(dowels.units):
        own = np.flatnonzero(dowels.unit_of == number)
        arm, embedment, _ = unit.loading
        for check in failure_checks(
            unit.bar, arm, embedment, shears[own], (room[0][own], room[1][own])
        ):
            worst = int(np.argmax(check.utilisation))
            limit = np.broadcast_to(check.limit, own.shape)[worst]
            demand, where = factored[own[worst]]
            found.setdefault(check.name, []).append(
                check._replace(demand=demand, limit=limit, where=where)
            )
    return (max(checks, key=lambda check: check.utilisation) for checks in found.values())
