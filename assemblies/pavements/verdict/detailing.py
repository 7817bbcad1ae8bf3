"""The checks that need no analysis: the dowels' embedment, cover and spacing, and the tie bars."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.output.listing import Check, Where
from fem_dowel.physics import tie_bars
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.practice import FLOORS, WIDEST_PLATE_SPACING, detailing
from fem_dowel.physics.units import AREA_PER_LENGTH, LENGTH

from ..layout import Bars, Pavement, Plan


def detailing_checks(pavement: Pavement) -> Iterator[Check]:
    """The checks of embedment, cover and spacing. They can fail a joint only if it has a standard
    layout; otherwise they qualify its pass."""
    if (dowels := pavement.dowels) is None or not dowels.present.any():
        return
    section, practice = dowels.unit.dowel.section, pavement.criteria.practice
    least = detailing(practice, float(section.height), pavement.units)
    yield _least("embedment", dowels, dowels.embedment, least.embedment, least.embedment_rule)
    yield _least("cover", dowels, dowels.cover, least.cover, least.cover_rule)

    limits = {}
    if practice in FLOORS and not section.curved:
        limits["Walker & Holland 1998"] = WIDEST_PLATE_SPACING
    if pavement.equivalent is not None and "max_spacing" in pavement.equivalent.typed:
        limits["as given"] = pavement.equivalent.max_spacing
    if limits:
        source = min(limits, key=limits.__getitem__)
        yield Check(
            "spacing",
            _widest_gap(pavement, dowels),
            limits[source] * (1 + ROUNDING),
            LENGTH,
            source,
        )


class Drag(NamedTuple):
    """The slabs that a row of tie bars must drag across their base."""

    #: b, from the joint to the nearer free edge.
    width: float
    #: The mean thickness over that width. A bonded base counts as concrete of the same weight.
    thickness: float


def tie_checks(pavement: Pavement) -> Iterator[Check]:
    """The tie bars' area and length by the subgrade drag method, if the case gives its stresses."""
    ties, bars = pavement.ties, pavement.tie_bars
    if ties is None or bars is None or ties.allowable_stress is None:
        return
    plan, drag = pavement.plan, heaviest_drag(pavement)
    unit_weight = pavement.concrete.unit_weight
    pavement.concrete.refuse("unit_weight", "must be positive to check tie bars", unit_weight == 0)
    needed = tie_bars.area_per_length(
        ties.friction, unit_weight, drag.thickness, drag.width, ties.allowable_stress
    )
    given = bars.unit.dowel.section.area * (ties_per_slab(bars, plan) / np.diff(plan.x)).min()
    yield Check("tie_area", given, needed, AREA_PER_LENGTH, "subgrade drag: f w h b / fs", True)
    if ties.bond_stress is not None:
        least = tie_bars.least_length(ties.diameter, ties.allowable_stress, ties.bond_stress)
        yield Check("tie_length", ties.length, least, LENGTH, "subgrade drag: d fs / (2 fb)", True)


def ties_per_slab(bars: Bars, plan: Plan) -> Array:
    """How many tie bars each slab has in its edge. Every tied joint has the same row."""
    return np.histogram(bars.at[bars.joint == bars.joint[0]], plan.x)[0]


def heaviest_drag(pavement: Pavement) -> Drag:
    """The heaviest slabs that any tied joint drags. Each drags the lighter of its two sides, as far
    as a free edge. A doweled longitudinal joint can open, so it is a free edge too."""
    edges, base, thicknesses = pavement.plan.y, pavement.base, pavement.thicknesses
    if base is not None and base.bonded:
        own = pavement.concrete.unit_weight
        thicknesses = thicknesses + base.thickness * pavement.base_unit_weight / own
    sections = np.append(0.0, np.cumsum(np.diff(edges) * thicknesses))
    tied = np.isin(edges, pavement.tied_between_lanes)
    free, drags = np.flatnonzero(~tied), []
    for joint in np.flatnonzero(tied):
        ends = free[free < joint][-1], free[free > joint][0]
        sides = [
            (abs(sections[end] - sections[joint]), abs(edges[end] - edges[joint])) for end in ends
        ]
        drags.append(min(sides))
    section, width = max(drags)
    return Drag(float(width), float(section / width))


def _least(name: str, dowels: Bars, sizes: Array, least: float, rule: str) -> Check:
    """The least of the dowels' sizes. It names the dowel only if they differ."""
    present = np.flatnonzero(dowels.present)
    worst = present[sizes[present].argmin()]
    where = Where(f"dowel {worst + 1}", dowels.points[worst]) if np.ptp(sizes[present]) else Where()
    return Check(name, float(sizes[worst]), least * (1 - ROUNDING), LENGTH, rule, True, where)


def _widest_gap(pavement: Pavement, dowels: Bars) -> float:
    """The widest gap between neighbouring dowels in one slab's edge. A dowel that is alone there
    serves the whole edge."""
    edges = dowels.to_corners(pavement.plan).sum(axis=0)
    rows = dowels.rows(pavement.plan)
    return float(
        max(np.diff(dowels.at[row]).max() if len(row) > 1 else edges[row[0]] for row in rows)
    )
