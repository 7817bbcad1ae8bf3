"""The working of the checks that need no analysis: embedment, cover, spacing and tie bars."""

from collections.abc import Callable

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.output.listing import Check
from fem_dowel.output.working import Term, Working, known, worked
from fem_dowel.physics.units import AREA, AREA_PER_LENGTH, LENGTH, NUMBER, STRESS, UNIT_WEIGHT

from ...dowels import working as of_dowel
from ..layout import Bars, Pavement
from ..verdict.detailing import heaviest_drag, ties_per_slab

#: Where each practice's standard layout comes from.
PRACTICE_SOURCES = {
    "highway": "FHWA's and the states' practice",
    "highway-de": "German highway practice",
    "airfield": "UFC 3-260-02, Table 12-8",
    "floor": "US practice for floors",
    "aci-360": "ACI 360R-10, Table 6.1",
}
_DRAG = "The subgrade drag method, as NPTEL's course gives it."


def dowels_of(pavement: Pavement) -> Bars:
    """The dowels of a pavement that is known to have them."""
    assert pavement.dowels is not None
    return pavement.dowels


def dowel_at(pavement: Pavement, place: Array | None) -> int:
    """The index of the dowel at a check's ``place``; the first, if the check names none."""
    dowels = dowels_of(pavement)
    if place is None:
        return int(dowels.present.argmax())
    return int(np.linalg.norm(dowels.points - place, axis=1).argmin())


def cover_of(dowels: Bars, index: int) -> Term:
    thickness, _, depth = dowels.setting[index]
    return of_dowel.cover_term(dowels.unit.dowel, thickness, depth)


def embedment_of(dowels: Bars, index: int) -> Term:
    terms = (
        known("L", dowels.length, LENGTH, "the dowel's length"),
        of_dowel.opening_term(dowels.opening),
        known("x", abs(dowels.offset[index]), LENGTH, "the offset of its centre from the joint's"),
    )
    return worked("Le", LENGTH, "the shorter embedment", "(L - z) / 2 - x", *terms)


def _embedment(pavement: Pavement, check: Check) -> Working:
    embedment = embedment_of(dowels_of(pavement), dowel_at(pavement, check.where.place))
    return Working(embedment, *_least(pavement, check, heights=4))


def _cover(pavement: Pavement, check: Check) -> Working:
    cover = cover_of(dowels_of(pavement), dowel_at(pavement, check.where.place))
    return Working(cover, *_least(pavement, check, heights=1.5))


def _least(pavement: Pavement, check: Check, heights: float) -> tuple[Term, str]:
    """A limit, which is a fixed length or so many ``heights`` of the dowel, and its source."""
    source = "The limit is our own, and every standard layout keeps it."
    if not check.source.startswith("ours"):
        source = f"The limit is that of {PRACTICE_SOURCES[str(pavement.criteria.practice)]}."
    meaning, height = (
        f"least {check.label}",
        of_dowel.section_terms(dowels_of(pavement).unit.dowel).height,
    )
    if "height" in check.source:
        return worked("R", LENGTH, meaning, f"{heights} * {height.symbol}", height), source
    return known("R", check.limit, LENGTH, meaning), source


def _spacing(pavement: Pavement, check: Check) -> Working:
    given = check.source == "as given"
    return Working(
        known("s", check.demand, LENGTH, "the widest gap between neighbouring dowels"),
        known("R", check.limit, LENGTH, "widest spacing allowed"),
        of_dowel.GIVEN if given else "The limit for plates of Walker & Holland (1998).",
    )


def _tie_area(pavement: Pavement, check: Check) -> Working:
    ties, bars, edges = pavement.ties, pavement.tie_bars, pavement.plan.x
    assert ties is not None and bars is not None
    counts = ties_per_slab(bars, pavement.plan)
    slab, drag = (counts / np.diff(edges)).argmin(), heaviest_drag(pavement)
    diameter, stress = _tie_terms(pavement)
    steel = (
        known("n", counts[slab], NUMBER, "tie bars along one slab"),
        worked("A", AREA, "area of one", "pi * d^2 / 4", diameter),
        known("L", np.diff(edges)[slab], LENGTH, "that slab's length"),
    )
    dragged = (
        known("f", ties.friction, NUMBER, "friction between slab and base"),
        known("w", pavement.concrete.unit_weight, UNIT_WEIGHT, "the concrete's unit weight"),
        known("h", drag.thickness, LENGTH, "mean thickness dragged, with any bonded base"),
        known("b", drag.width, LENGTH, "width dragged, from the joint to a free edge"),
        stress,
    )
    return Working(
        worked("As", AREA_PER_LENGTH, "steel per length of joint", "n * A / L", *steel),
        worked("R", AREA_PER_LENGTH, "steel needed", "f * w * h * b / fs", *dragged),
        _DRAG,
    )


def _tie_length(pavement: Pavement, check: Check) -> Working:
    ties = pavement.ties
    assert ties is not None
    bond = known("fb", ties.bond_stress, STRESS, "allowable bond stress")
    needed = worked("R", LENGTH, "length needed", "d * fs / (2 * fb)", *_tie_terms(pavement), bond)
    return Working(known("L", ties.length, LENGTH, "the tie bar's length"), needed, _DRAG)


def _tie_terms(pavement: Pavement) -> tuple[Term, Term]:
    assert pavement.ties is not None
    return (
        known("d", pavement.ties.diameter, LENGTH, "the tie bar's diameter"),
        known("fs", pavement.ties.allowable_stress, STRESS, "allowable stress in the steel"),
    )


WORKINGS: dict[str, Callable[[Pavement, Check], Working]] = {
    "embedment": _embedment,
    "cover": _cover,
    "spacing": _spacing,
    "tie_area": _tie_area,
    "tie_length": _tie_length,
}
