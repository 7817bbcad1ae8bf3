"""The standard dowels of five practices. docs/design.md cites the pages that quote each."""

from math import ceil
from typing import Literal, NamedTuple

from .cautions import caution, outside
from .units import INCH, MM, Units

Practice = Literal["highway", "highway-de", "airfield", "floor", "aci-360"]
#: The practices that give a bar for any thickness, so that any design can be set beside them.
PRACTICES: tuple[Practice, ...] = ("highway", "highway-de", "airfield", "floor")
#: The practices for floors, which share their limits of detailing.
FLOORS: tuple[Practice, ...] = ("floor", "aci-360")

#: The widest spacing of plates in a floor (Walker & Holland 1998).
WIDEST_PLATE_SPACING = 24 * INCH
#: The thickest slab of each row, and its diameter, length and spacing, all in inches.
_AIRFIELD = [(11.5, 1, 16, 12), (15.5, 1.25, 20, 15), (20.5, 1.5, 20, 18), (25.5, 2, 24, 18)]
#: The same for contraction joints in ACI 360R-10, Table 6.1. Its rows start at 5, 7 and 9 in.
_ACI_360 = [(6, 0.75, 13, 12), (8, 1, 16, 12), (11, 1.25, 18, 12)]
#: The usual metric bar for a diameter in eighths of an inch.
_METRIC_BARS = {3: 10, 4: 12, 5: 16, 6: 20, 7: 22, 8: 25, 9: 28, 10: 32, 11: 35, 12: 38}


class Layout(NamedTuple):
    """Round steel bars, in m."""

    diameter: float
    length: float
    spacing: float


class Detailing(NamedTuple):
    """The least embedment and cover of a dowel, in m, each with the rule that sets it."""

    embedment: float
    embedment_rule: str
    cover: float
    cover_rule: str


def standard_layout(practice: Practice, thickness: float, units: Units) -> Layout:
    """A practice's bars for a slab's ``thickness`` in m. A metric case takes the usual metric
    sizes, with 25 mm to an inch."""
    if practice == "highway-de":
        return Layout(25 * MM, 500 * MM, 250 * MM)
    diameter, length, spacing = _in_inches(practice, round(thickness / _inch(units), 6))
    if units == "us":
        return Layout(diameter * INCH, length * INCH, spacing * INCH)
    bar = _METRIC_BARS.get(round(8 * diameter), round(25 * diameter))
    return Layout(bar * MM, length * _inch(units), spacing * _inch(units))


def _in_inches(practice: Practice, slab: float) -> tuple[float, float, float]:
    if practice == "highway":
        return (1 if slab < 8 else 1.25 if slab <= 10 else 1.5), 18, 12
    if practice == "floor":
        return ceil(slab) / 8, (12 if slab <= 5 else 14 if slab <= 8 else 16), 12
    if practice == "aci-360":
        return next((row for row in _ACI_360 if slab <= row[0]), _ACI_360[-1])[1:]
    if slab < 8:
        return 0.75, 16, 12
    return next((row[1:] for row in _AIRFIELD if slab <= row[0]), (3, 30, 18))


def warn_of_range(practice: Practice | None, thickness: float, opening: float) -> None:
    """Warn if a slab's thickness or a joint's opening, in m, is outside its practice's table."""
    if practice != "aci-360":
        return
    caution(
        "ACI 360's table of dowels is for slabs of 5 to 11 in (125 to 280 mm); the standard "
        "layout here is that of its nearest row",
        outside(thickness, 125 * MM, 280 * MM),
    )
    caution(
        "ACI 360's table of dowels is for joints that open by up to 0.20 in (5 mm); its bars may "
        "be too light for this joint.width",
        outside(opening, 0.0, 0.2 * INCH),
    )


def detailing(practice: Practice | None, height: float, units: Units) -> Detailing:
    """The least embedment and cover for a dowel of some ``height``. A highway's 6 in of embedment
    is its practice's. The rest are our own limits, which every standard layout keeps."""
    outdoors, inch = practice not in (None, *FLOORS), _inch(units)
    embedment, rule = 6 * inch, "highway practice" if practice == "highway" else "ours"
    if not outdoors and 4 * height < embedment:
        embedment, rule = 4 * height, "ours: 4 times the dowel's height"
    least = (2 if outdoors else 1.5) * inch
    cover_rule = "ours" if least >= 1.5 * height else "ours: 1.5 times the dowel's height"
    return Detailing(embedment, rule, max(least, 1.5 * height), cover_rule)


def _inch(units: Units) -> float:
    return INCH if units == "us" else 25 * MM
