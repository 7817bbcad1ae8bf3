"""Whether the slabs and the joint last under the traffic, and whether the road needs dowels.

Damage is far too steep for a utilisation: 0.5 % of stress is about 9 % of it. So each check finds
how far the strength or the loads are from those at which the damage would be 1.
"""

from collections.abc import Iterator

from fem_dowel.output.listing import Check
from fem_dowel.output.working import Working, known, worked
from fem_dowel.physics.pca import THICKEST_SOUGHT
from fem_dowel.physics.units import LENGTH, NUMBER, STRESS, Units

from ..response import Erosion, Fatigue, Findings, Procedure

_FATIGUE_SOURCE = (
    "Ours: Miner's sum over the plate's stresses, with the fatigue law of PCA (1984) as Huang "
    "(2004) gives it."
)
_EROSION_SOURCE = "The erosion of PCA (1984), as Huang (2004) gives it."


def life_checks(findings: Findings) -> Iterator[Check]:
    """``fatigue`` and ``erosion``, as far as the findings hold them."""
    if findings.fatigue is not None:
        yield _fatigue_check(findings.fatigue, findings.pavement.concrete.flexural_strength)
    if findings.erosion is not None:
        yield _erosion_check(findings.erosion)


def need_of_dowels(procedure: Procedure, units: Units) -> str:
    """PCA's answer in words, with the thickness that it asks for with dowels and without."""
    if procedure.undoweled.total_erosion <= 1:
        answer = "needs no dowels against erosion"
    elif procedure.doweled.total_erosion <= 1:
        answer = "needs dowels"
    else:
        answer = "needs dowels, and erodes too soon even with them"
    if procedure.doweled.total_fatigue > 1:
        answer += ". It is too thin for fatigue, with dowels or without"
    own = LENGTH.show(procedure.road.thickness, units)
    doweled, undoweled = (
        f"over {LENGTH.show(THICKEST_SOUGHT, units)}" if h is None else LENGTH.show(h, units)
        for h in (procedure.thickness, procedure.thickness_undoweled)
    )
    return (
        f"By PCA's procedure this road of {own} {answer}. It must be {doweled} thick with dowels, "
        f"and {undoweled} without."
    )


def _fatigue_check(fatigue: Fatigue, given: float) -> Check:
    highest = max((cause.stresses.max() for cause in fatigue.causes), default=0.0)
    terms = (
        known("s", highest, STRESS, "the greatest stress of any pass at the point that governs"),
        known("D", fatigue.damage, NUMBER, "the greatest sum of n / N(stress / fr) at any point"),
    )
    meaning = "the flexural strength at which that sum would be 1, found by iteration"
    needed = known("f1", fatigue.strength, STRESS, meaning)._replace(terms=terms)
    working = Working(needed, known("fr", given, STRESS, "flexural strength"), _FATIGUE_SOURCE)
    source = "ours: the flexural strength that the traffic needs, against that given"
    return Check(
        "fatigue", fatigue.strength, given, STRESS, source, where=fatigue.where, working=working
    )


def _erosion_check(erosion: Erosion) -> Check:
    road, damage = erosion.road, erosion.worksheet.total_erosion
    meaning = "the corner's deflection under a {} axle, over that with PCA's dowels"
    terms = (
        *(
            known(f"c_{kind}", ratio, NUMBER, meaning.format(kind))
            for kind, ratio in road.corner_ratios.items()
        ),
        known("E", damage, NUMBER, "the sum of n / N in the table of erosion, for this joint"),
    )
    meaning = "the factor on every load at which that sum would be 1, found by iteration"
    factor = known("F", erosion.load_factor, NUMBER, meaning)._replace(terms=terms)
    used = worked("U", NUMBER, "the loads, over those that would spend the life", "1 / F", factor)
    ours = " Its corner pressure is multiplied by c, which is ours." * road.doweled
    working = Working(used, known("U1", 1.0, NUMBER, "the limit"), _EROSION_SOURCE + ours)
    joint = "ours, from PCA's" if road.doweled else "PCA's, with no dowels"
    return Check("erosion", used.value, 1.0, NUMBER, f"{joint}: {used.meaning}", working=working)
