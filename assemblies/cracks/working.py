"""The working of each of Cross's design checks, for a report."""

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.crack import Crack
from fem_dowel.inputs.specimen import Load
from fem_dowel.output.working import Term, Working, known, worked
from fem_dowel.physics.dowel_action import WORKING_BEARING
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, STRESS, Kind

from ..dowels import working as of_dowel
from ..dowels.bar_result import BarResult
from ..dowels.model import Bar

_PER_AREA = Kind("reciprocal area", "1/in^2", "1/mm^2")


def working_load(unit_shear: BarResult, crack: Crack, load: Load, angle: Value) -> Working:
    """The shear against the working load of a bar at an ``angle`` to the crack.

    ``unit_shear`` is the same bar, square to the crack and under a unit shear.
    """
    section = of_dowel.section_terms(unit_shear.dowel)
    across = known("sn", np.sin(angle), NUMBER, "sine of the bar's angle to the crack")
    along = known("cs", np.sin(np.pi / 2 - angle), NUMBER, "cosine of that angle")
    fs = known("fs", crack.permissible_stress, STRESS, "permissible stress in the bar")
    tension = known("T", load.tension, FORCE, "tension in the bar")
    moment = known("m", unit_shear.max_moment, LENGTH, "peak moment per shear, from the analysis")
    terms = fs, tension, section.area, moment, across, along, section.elastic_modulus
    formula = "(fs - T / A) / (m * sn / W + cs / A)"
    steel = worked("Vs", FORCE, "shear that gives fs in the bar", formula, *terms)

    meaning = "uniform bearing stress per shear, from the analysis"
    pressure = known("p1", unit_shear.bearing_stress_uniform, _PER_AREA, meaning)
    meaning = f"shear that gives a bearing stress of {WORKING_BEARING} fcu"
    formula = f"{WORKING_BEARING} * fcu / (p1 * sn)"
    bearing = worked("Vb", FORCE, meaning, formula, _cube(unit_shear.bar), pressure, across)
    meaning = "working load" + ", halved for cyclic load" * crack.cyclic
    limit = worked("R", FORCE, meaning, "min(Vs, Vb)" + " / 2" * crack.cyclic, steel, bearing)
    return Working(_shear(load), limit, "The working load of Cross (1975).")


def safe_embedment(bar: Bar, embedment: Value) -> Working:
    section = of_dowel.section_terms(bar.dowel)
    k = known("k", bar.bedding.k, STRESS, "contact modulus")
    terms = k, known("E", bar.dowel.modulus, STRESS, "the bar's elastic modulus"), section.inertia
    beta = worked(
        "beta", of_dowel.PER_LENGTH, "relative stiffness", "(k / (4 * E * I))^0.25", *terms
    )
    formula = "max(pi / beta, 10 * d)" if bar.dowel.shape == "round" else "pi / beta"
    limit = worked("R", LENGTH, "safe embedment", formula, beta, section.width)
    return Working(of_dowel.embedment_term(embedment), limit, "The rule of Cross (1975).")


def safe_cover(bar: Bar, crack: Crack) -> Working:
    terms = of_dowel.section_terms(bar.dowel).width, _cube(bar), of_dowel.ONE_MPA
    limit = worked("R", LENGTH, "safe cover", "30 * d / sqrt(fcu / f0)", *terms)
    return Working(_cover(bar, crack), limit, "Cross (1975), eq. 5.1.3.")


def punching(bar: Bar, crack: Crack, load: Load, strength: Value, embedment: Value) -> Working:
    """Of a plate, in concrete of the cylinder ``strength``."""
    cover, length = _cover(bar, crack), of_dowel.embedment_term(embedment)
    limit = of_dowel.punching_resistance(bar.dowel, strength, cover, length)
    return Working(_shear(load), limit, of_dowel.PUNCHING_SOURCE)


def _shear(load: Load) -> Term:
    return known("V", np.abs(load.shear), FORCE, "shear along the crack, on one bar")


def _cube(bar: Bar) -> Term:
    return known("fcu", bar.concrete.cube_strength, STRESS, "the concrete's cube strength")


def _cover(bar: Bar, crack: Crack) -> Term:
    if crack.cover is not None:
        return known("c", crack.cover, LENGTH, "cover, as given")
    return of_dowel.cover_term(bar.dowel, bar.concrete.thickness)
