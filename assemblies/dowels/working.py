"""The working of each check of one dowel, for its report.

The checks themselves are in ``checks.py``, where they serve arrays of designs. Here each is written
out term by term for one design, and a report shows a working only if it gives the check's numbers.
"""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.output.listing import Check
from fem_dowel.output.working import Term, Working, known, worked
from fem_dowel.physics import irc
from fem_dowel.physics.dowel_action import TR34_BEARING
from fem_dowel.physics.strength import GAMMA_C, GAMMA_S
from fem_dowel.physics.units import (
    AREA,
    FORCE,
    FORCE_PER_LENGTH,
    INCH,
    LENGTH,
    MM,
    MOMENT,
    MPA,
    NUMBER,
    STRESS,
    SUPPORT,
    Kind,
)

from .checks import ELASTIC_BEARING, MILD_STEEL
from .model import Bar

_VOLUME = Kind("section modulus", "in^3", "mm^3")
_INERTIA = Kind("second moment of area", "in^4", "mm^4")
PER_LENGTH = Kind("reciprocal length", "1/in", "1/mm")

#: The unit of stress of the rules that hold only in N and mm.
ONE_MPA = known("f0", MPA, STRESS, "the rule's unit of stress, 1 MPa")

GIVEN = "The limit is the case's own."
BEARING_SOURCE = "The bearing stress follows Lorenz (2014), eqs. 3-2 to 3-8."
CAPACITY_SOURCE = (
    "Limit analysis of a bar in crushing concrete, with the strengths and partial factors that "
    "TR34 gives for plates. Applying them to bars is our own step."
)
PUNCHING_SOURCE = (
    "Our reading of TR34: the least shear strength of EN 1992-1-1, on a perimeter 2 de from the "
    "loaded area."
)


class Peaks(NamedTuple):
    """The magnitudes from the analysis that a dowel's stresses follow from."""

    #: The dowel's movement against the concrete.
    movement: Value
    #: The peak moment; in a diamond it is per unit width.
    moment: Value
    shear: Value
    #: The shorter of its two embedments.
    embedment: Value


class SectionTerms(NamedTuple):
    """A dowel's cross-section. The ``width`` and ``height`` of a round one are one term."""

    width: Term
    height: Term
    area: Term
    inertia: Term
    plastic_modulus: Term

    @property
    def elastic_modulus(self) -> Term:
        formula = f"2 * I / {self.height.symbol}"
        return worked("W", _VOLUME, "elastic section modulus", formula, self.inertia, self.height)


def section_terms(dowel: Dowel) -> SectionTerms:
    """The dowel's own section; of a diamond, its widest."""
    if dowel.diameter is None:
        width = known("d", dowel.section.width, LENGTH, "the dowel's width")
        height = known("t", dowel.section.height, LENGTH, "the dowel's height")
        if not dowel.section.curved:
            return _rectangle(width, height)
        return _section(width, height, "pi * d * t / 4", "pi * d * t^3 / 64", "d * t^2 / 6")
    d = known("d", dowel.diameter, LENGTH, "the dowel's diameter")
    if dowel.shape == "round":
        return _section(d, d, "pi * d^2 / 4", "pi * d^4 / 64", "d^3 / 6")
    bore = known("di", dowel.diameter - 2 * dowel.wall, LENGTH, "the tube's inner diameter")
    formulas = "pi * (d^2 - di^2) / 4", "pi * (d^4 - di^4) / 64", "(d^3 - di^3) / 6"
    return _section(d, d, *formulas, more=(bore,))


def _rectangle(width: Term, height: Term) -> SectionTerms:
    return _section(width, height, "d * t", "d * t^3 / 12", "d * t^2 / 4")


def _section(
    width: Term, height: Term, area: str, inertia: str, plastic: str, more: tuple[Term, ...] = ()
) -> SectionTerms:
    sizes = (width, height, *more)
    return SectionTerms(
        width,
        height,
        worked("A", AREA, "area of the section", area, *sizes),
        worked("I", _INERTIA, "second moment of area", inertia, *sizes),
        worked("Z", _VOLUME, "plastic section modulus", plastic, *sizes),
    )


def in_service(bar: Bar, peaks: Peaks, criteria: Checks, check: Check) -> Working:
    """The working of a check of bearing, bending or shear stress."""
    limit, rule = _allowable(bar, criteria, check)
    theory = BEARING_SOURCE if "bearing" in check.name else "The dowel's stress is elastic."
    return Working(stress(bar, peaks, check.name), limit, f"{theory} {rule}")


def stress(bar: Bar, peaks: Peaks, name: str) -> Term:
    """The result of that ``name``, from the analysis of the dowel on its springs."""
    section, diamond = section_terms(bar.dowel), bar.dowel.shape == "diamond"
    if "bearing" in name:
        return _bearing_stress(bar, peaks.movement, uniform=name.endswith("uniform"))
    if name == "shear_stress":
        shear = known("Vmax", peaks.shear, FORCE, "peak shear in the dowel, from the analysis")
        if diamond:
            terms = shear, section.height, embedment_term(peaks.embedment)
            return worked("tau", STRESS, "mean shear stress", "Vmax / (2 * t * Le)", *terms)
        return worked("tau", STRESS, "mean shear stress", "Vmax / A", shear, section.area)
    if diamond:
        moment = known("m", peaks.moment, FORCE, "peak moment per width, from the analysis")
        return worked("sigma", STRESS, "bending stress", "6 * m / t^2", moment, section.height)
    moment = known("M", peaks.moment, MOMENT, "peak moment in the dowel, from the analysis")
    if not np.any(bar.tension):
        return worked("sigma", STRESS, "bending stress", "M / W", moment, section.elastic_modulus)
    terms = moment, section.elastic_modulus, known("T", bar.tension, FORCE, "tension")
    return worked("sigma", STRESS, "greatest stress", "M / W + T / A", *terms, section.area)


def _bearing_stress(bar: Bar, movement: Value, uniform: bool) -> Term:
    k = known("k", bar.bedding.k, STRESS, "contact modulus")
    y = known("y", movement, LENGTH, "the dowel's movement against its concrete, from the analysis")
    factor = "" if bar.bedding.bearing_factor == 1 else f"{bar.bedding.bearing_factor:g} * "
    q = worked("q", FORCE_PER_LENGTH, "bearing force per length", f"{factor}k * y", k, y)
    width = section_terms(bar.dowel).width
    if uniform or not bar.dowel.section.curved:
        return worked("p", STRESS, "uniform bearing stress", "q / d", q, width)
    return worked("p", STRESS, "parabolic bearing stress", "1.291 * q / d", q, width)


def _allowable(bar: Bar, criteria: Checks, check: Check) -> tuple[Term, str]:
    """The limit on a stress, and a sentence that gives its source."""

    def allowed(formula: str, *terms: Term) -> Term:
        return worked("R", STRESS, "allowable stress", formula, *terms)

    if check.source == "as given":
        return given_limit(check), GIVEN
    factor = safety_factor(criteria)
    if check.name == "bending_stress":
        return allowed("fy / FS", yield_strength(bar.dowel), factor), "The limit is first yield."
    if check.name == "shear_stress":
        limit = allowed("fy / (sqrt(3) * FS)", yield_strength(bar.dowel), factor)
        return limit, "The limit is first yield in shear, by von Mises's criterion."
    strength = cylinder_strength(bar.concrete.strength)
    if check.name == "bearing_stress_uniform":
        inch = known("d0", INCH, LENGTH, "the rule's unit of length, 1 in")
        limit = allowed("(4 - d / d0) * f'c / 3", section_terms(bar.dowel).width, inch, strength)
        return limit, "The limit is ACI's, as Huang (2004) gives it in example 4.12."
    rule = "Concrete is taken as linear up to 0.45 f'c (Lorenz 2014, eq. 3-1)."
    if check.source == ELASTIC_BEARING:
        return allowed("0.45 * f'c / FS", strength, factor), rule
    own = known("pa", criteria.bearing_stress, STRESS, "the limit, as given")
    return allowed("min(pa, 0.45 * f'c / FS)", own, strength, factor), rule


def irc_working(bar: Bar, shear: Term, opening: Value) -> Working:
    """IRC:58's hand check of bearing under a ``shear``, whose symbol is V."""
    dowel, section = bar.dowel, section_terms(bar.dowel)
    modulus = dowel.modulus if "modulus" in dowel.typed else irc.STEEL_MODULUS
    stiffness = (
        known("K", irc.SUPPORT_MODULUS, SUPPORT, "the modulus of support that IRC:58 assumes"),
        section.width,
        known("E", modulus, STRESS, "the dowel's elastic modulus"),
        section.inertia,
    )
    beta = worked(
        "beta", PER_LENGTH, "relative stiffness", "(K * d / (4 * E * I))^0.25", *stiffness
    )
    formula = "K * V * (2 + beta * z) / (4 * beta^3 * E * I)"
    terms = shear, *stiffness, beta, opening_term(opening)
    sizes = (
        known("d1", 101.6 * MM, LENGTH, "a constant of the rule, 101.6 mm"),
        known("d2", 95.25 * MM, LENGTH, "a constant of the rule, 95.25 mm"),
        section.width,
    )
    cube = known("fck", bar.concrete.cube_strength, STRESS, "the concrete's cube strength")
    return Working(
        worked("p", STRESS, "bearing stress under an endless bar", formula, *terms),
        worked("R", STRESS, "allowable stress", "(d1 - d) * fck / d2", *sizes, cube),
        "The hand check of IRC:58-2015, with Friberg's stress. It takes nothing from the analysis.",
    )


def capacity(bar: Bar, arm: Value, embedment: Value) -> Term:
    """The design shear of a dowel: the least at which it hinges, turns bodily, or shears off."""
    section, length = _bearing_part(bar.dowel, embedment_term(embedment))
    fb, e = crushing_strength(bar.concrete.strength), known("e", arm, LENGTH, "arm of the shear")
    fy = yield_strength(bar.dowel)
    fyd = worked("fyd", STRESS, "design yield strength", f"fy / {GAMMA_S}", fy)
    r = worked("r", FORCE_PER_LENGTH, "crushing force per length", "fb * d", fb, section.width)
    plastic = worked("Mp", MOMENT, "plastic moment", "fyd * Z", fyd, section.plastic_modulus)
    hinging = "sqrt((r * e)^2 + 2 * r * Mp) - r * e"
    turning = "r * (sqrt((Le + 2 * e)^2 + Le^2) - Le - 2 * e)".replace("Le", length.symbol)
    modes = (
        worked("Vh", FORCE, "shear at which the dowel hinges", hinging, r, e, plastic),
        worked("Vt", FORCE, "shear at which it turns bodily", turning, r, e, length),
        worked(
            "Vs", FORCE, "shear at which it shears off", "0.6 * fyd * 0.9 * A", fyd, section.area
        ),
    )
    return worked("R", FORCE, "the dowel's capacity", "min(Vh, Vt, Vs)", *modes)


def punching_resistance(
    dowel: Dowel, strength: Value, cover: Term, embedment: Term, run: tuple[Term, ...] = ()
) -> Term:
    """The resistance to punching, v u de, from a ``cover`` c and an ``embedment`` Le.

    For dowels in a slab, ``run`` holds the distance s from the first to the last, and the distances
    e1 and e2 from those two to the slab's edges.
    """
    section, length = _bearing_part(dowel, embedment)
    de = worked("de", LENGTH, "effective depth", "0.75 * c", cover)
    de0 = known("de0", 200 * MM, LENGTH, "a constant of the rule, 200 mm")
    ks = worked("ks", NUMBER, "size factor", "min(1 + sqrt(de0 / de), 2)", de0, de)
    terms = ks, cylinder_strength(strength), ONE_MPA
    v = worked("v", STRESS, "shear strength", "0.035 * ks^1.5 * sqrt(f'c * f0)", *terms)
    formula = f"min({length.symbol}, 8 * {section.height.symbol})"
    a = worked("a", LENGTH, "loaded length", formula, length, section.height)
    terms = a, section.width, de
    end = worked("ue", LENGTH, "perimeter to one side of a dowel", "a + d / 2 + pi * de", *terms)
    formula = "s + min(ue, e1) + min(ue, e2)" if run else "2 * ue"
    u = worked("u", LENGTH, "perimeter", formula, end, *run)
    return worked("R", FORCE, "resistance to punching", "v * u * de", v, u, de)


def _bearing_part(dowel: Dowel, embedment: Term) -> tuple[SectionTerms, Term]:
    """The terms of ``checks.bearing_part``."""
    section = section_terms(dowel)
    if dowel.shape != "diamond":
        return section, embedment
    width = worked("d", LENGTH, "width of the largest rectangle in the diamond", "Le", embedment)
    length = worked("Lr", LENGTH, "embedment of that rectangle", "Le / 2", embedment)
    return _rectangle(width, section.height), length


def cover_term(dowel: Dowel, thickness: Value, depth: Value = None) -> Term:
    """The lesser cover of a dowel whose axis is at a ``depth``, by default the dowel's own."""
    depth = dowel.depth if depth is None else depth
    h = known("h", thickness, LENGTH, "the concrete's thickness")
    axis = known(
        "zd", thickness / 2 if depth is None else depth, LENGTH, "depth of the dowel's axis"
    )
    height = section_terms(dowel).height
    formula = f"min(zd, h - zd) - {height.symbol} / 2"
    return worked("c", LENGTH, "the lesser cover", formula, h, axis, height)


def crushing_strength(strength: Value) -> Term:
    """The bearing strength 3 fcd, from the cylinder ``strength``."""
    fc = cylinder_strength(strength)
    fcd = worked("fcd", STRESS, "the concrete's design strength", f"f'c / {GAMMA_C}", fc)
    return worked("fb", STRESS, "bearing strength", f"{TR34_BEARING:g} * fcd", fcd)


def factored(shear: Term, criteria: Checks) -> Term:
    """A ``shear`` V times the load factor."""
    factor = known("LF", criteria.load_factor, NUMBER, "load factor")
    return worked("Vd", FORCE, "design shear", "LF * V", factor, shear)


def given_limit(check: Check) -> Term:
    return known("R", check.limit, check.kind, "the limit, as given")


def safety_factor(criteria: Checks) -> Term:
    return known("FS", criteria.safety_factor, NUMBER, "factor of safety")


def yield_strength(dowel: Dowel) -> Term:
    if dowel.yield_strength is None:
        return known("fy", MILD_STEEL, STRESS, "yield strength, assumed to be 36 ksi")
    return known("fy", dowel.yield_strength, STRESS, "yield strength")


def cylinder_strength(strength: Value) -> Term:
    return known("f'c", strength, STRESS, "the concrete's cylinder strength")


def embedment_term(embedment: Value) -> Term:
    return known("Le", embedment, LENGTH, "the shorter embedment")


def opening_term(opening: Value) -> Term:
    return known("z", opening, LENGTH, "the joint's width")


def dowel_working(
    bar: Bar, peaks: Peaks, criteria: Checks, arm: Value, shear: Value, check: Check
) -> Working:
    """The working of any check of a dowel on its own, under a ``shear`` at an ``arm``."""
    V = known("V", np.abs(shear), FORCE, "shear across the joint")
    if check.name == "irc_bearing":
        return irc_working(bar, V, 2 * arm)
    if check.name == "dowel_capacity":
        return Working(factored(V, criteria), capacity(bar, arm, peaks.embedment), CAPACITY_SOURCE)
    if check.name == "punching":
        cover, length = (
            cover_term(bar.dowel, bar.concrete.thickness),
            embedment_term(peaks.embedment),
        )
        limit = punching_resistance(bar.dowel, bar.concrete.strength, cover, length)
        return Working(factored(V, criteria), limit, PUNCHING_SOURCE)
    if check.name == "relative_deflection":
        meaning = "one side's movement against the other, from the analysis"
        return Working(known("delta", check.demand, LENGTH, meaning), given_limit(check), GIVEN)
    return in_service(bar, peaks, criteria, check)
