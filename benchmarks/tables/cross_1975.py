"""M. G. Cross, A study of dowel action in reinforced concrete connections, MSc(Eng) dissertation,
University of the Witwatersrand, 1975.

Only a poor scan of the text was available, without its tables and figures. These are the numbers
in its prose. G and the definition of slip are inferred, so the elastic results are rough: the slope
favours Cross's G and the pressures favour G = 0, and no reading matches both within 1 %. His slope
and pressures are calculated. Only the yield load and the four failures of cover are measured.
"""

from collections.abc import Iterator
from typing import Any

from fem_dowel import Concrete, Dowel, Foundation, Joint, Load
from fem_dowel.assemblies import crack, cracked_beam
from fem_dowel.physics import dowel_action
from fem_dowel.physics.sections import Ellipse
from fem_dowel.physics.strength import punching_load
from fem_dowel.physics.units import MM, MPA

from ._cell import Cell

KN = 1e3
_SPREADING = {"Cross's G": None, "G = 0": 0.0}


def _bar(
    diameter: float,
    fcu: float,
    shear: float = 1.0,
    spreading: float | None = None,
    model: Any = crack,
) -> Any:
    """A mild-steel bar across an 8 mm opening, in mm, MPa and kN."""
    return model(
        Dowel(
            diameter=diameter * MM, embedment="125 mm", modulus="210 GPa", yield_strength="250 MPa"
        ),
        Concrete(cube_strength=fcu * MPA),
        joint=Joint(width="8 mm"),
        load=Load(shear=shear * KN),
        foundation=Foundation(spreading=spreading),
    )


def _rough(
    names: tuple[str, str, str, str], printed: float, computed: float, percent: float, note: str
) -> Cell:
    """``names`` are the table, case, quantity and unit."""
    return Cell(*names, printed, computed, printed * percent / 100, rough=True, note=note)


def _slopes() -> Iterator[Cell]:
    bar = _bar(6.35, 28.9)
    for case, slope, percent in (
        ("one bar", bar.stiffness, 2),
        ("rigid in the opening", bar.stiffness_rigid_gap, 0.5),
        ("whole specimen", _bar(6.35, 28.9, model=cracked_beam).crack_stiffness, 2),
        ("G = 0", _bar(6.35, 28.9, spreading=0.0).stiffness, 5),
    ):
        names = ("6.35 mm bar, fcu 28.9 MPa", case, "shear over slip", "kN/mm")
        yield _rough(
            names, 6.42, slope * MM / KN, percent, "his prediction; G and slip are inferred"
        )


def _pressures() -> Iterator[Cell]:
    table = "Bearing stress, 6.35 mm bar"
    for case, spreading in _SPREADING.items():
        stress = _bar(6.35, 27.8, 1.6, spreading=spreading).bearing_stress_uniform / MPA
        names = (table, f"1.6 kN, {case}", "p0", "MPa")
        yield _rough(names, 61.6, stress, 4, "the load has two figures")
        ratio = _bar(6.35, 28.9, 1.8, spreading=spreading).bearing_stress_uniform / (28.9 * MPA)
        for section, printed, percent in (("4.15", 2.4, 4), ("5.2", 2.5, 8)):
            names = (table, f"1.8 kN, {case}", f"p0 / fcu in section {section}", "")
            yield _rough(names, printed, ratio, percent, "quoted as approximate")
    at_yield = _bar(6.35, 30, _bar(6.35, 30).yield_load / KN).bearing_stress_uniform / (30 * MPA)
    note = "2.13 at the predicted 1.70 kN; 2.4 implies a test load near 1.91 kN"
    yield Cell(table, "at yield", "p0 / fcu", "", 2.4, at_yield, 0.005, corrected=2.134, note=note)


def _strength() -> Iterator[Cell]:
    bar = _bar(10, 30)
    for name, load in (("yield load", bar.yield_load), ("Dulacska's load", bar.dulacska_load)):
        names = ("10 mm bar, fcu 30 MPa", "against the test", name, "kN")
        yield _rough(names, 5.95, load / KN, 15, "the printed value is a measured yield load")


def _cover() -> Iterator[Cell]:
    cover = _bar(6.35, 30, model=cracked_beam).cover / MM
    yield Cell("Cover", "6.35 mm bar in the specimen", "clear cover", "mm", 47, cover, 0.5)
    ratio = dowel_action.spalling_cover_from_test(4.5, yield_load=5.95, failure_load=6.59)
    yield Cell("Cover", "eq. 5.1.1, 10 mm bar", "spalling cover / b", "", 4, ratio, 0.5)
    for fcu, printed in ((10, 8), (30, 4), (40, 3)):
        names = ("Cover", f"eq. 5.1.2, fcu {fcu} MPa", "spalling cover / b", "")
        ratio = _bar(10, fcu).spalling_cover / (10 * MM)
        yield _rough(names, printed, ratio, 16, "the rule is a fit to these three tests")


def _failures_of_cover() -> Iterator[Cell]:
    """A design resistance must lie under each measured failure, and here by less than half."""
    table = "Measured failures of cover, with f'c = 0.8 fcu and 125 mm embedded assumed"
    for diameter, cover, fcu, failed, remark in (
        (6.35, 12, 27.8, 1.34, ", derived from his pressures as 1.6 x 51.6 / 61.6"),
        (6.35, 17, 27.8, 1.6, ""),
        (10, 45, 30, 6.59, ", and its first digit is unclear in the scan"),
        (6.35, 47, 30, 7, " as about 7, at 20 mm of slip, hanging on the bar"),
    ):
        section = Ellipse(diameter * MM, diameter * MM)
        resistance = float(punching_load(section, 0.8 * fcu * MPA, cover * MM, 125 * MM)) / KN
        names = (table, f"{diameter} mm bar, {cover} mm of cover, fcu {fcu} MPa", "punching", "kN")
        note = f"ours is a design value, and must be the lower; his is measured{remark}"
        yield Cell(*names, failed, resistance, failed / 2, rough=True, note=note, lower_bound=True)


def _constants() -> Iterator[Cell]:
    limit = dowel_action.MAST_LIMIT / MPA
    yield Cell("Constants", "Mast", "limit on steel ratio x fy", "MPa", 4.14, limit, 0.005)


def cells() -> Iterator[Cell]:
    for group in (_slopes, _pressures, _strength, _cover, _failures_of_cover, _constants):
        yield from group()
