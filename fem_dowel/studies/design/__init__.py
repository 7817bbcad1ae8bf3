"""Size the dowels of a joint: the lightest layouts that pass every check."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from fem_dowel.assemblies import pavements
from fem_dowel.cases.run import Case, arguments, model_of, opened
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.design import Design
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.output.progress import progress
from fem_dowel.physics.cautions import caution, recording_warnings
from fem_dowel.physics.materials import strength_from_modulus
from fem_dowel.physics.practice import PRACTICES
from fem_dowel.physics.units import STRESS

from . import candidates
from .result import DesignResult


def design(case: Case) -> DesignResult:
    """Search dowels and spacings for a ``joint`` case, as its ``design`` table asks.

    The wheels follow the case's ``moving`` table; without one they cross each joint on every path.
    """
    with opened(case) as tables, recording_warnings() as warnings:
        search = _search(tables)
        pavement, run = pavements.read_pavement(arguments(tables))
        pavement = _with_strength(pavement)
        layouts = _layouts(search, pavement)
        trials = pavements.Trials(pavement)
        with progress("candidates", len(layouts)) as advance:
            standard = trials.standard()
            listed = bool(search.typed.keys() - {"shapes"})
            tried = _ranked(trials, layouts, listed, advance)
        if tried[0].passes:
            trials.warn_of(tried[0])
            _warn_if_light(pavement, tried[0])
        elif pavement.concrete.flexural_strength is not None:
            tried[0] = trials.candidate(tried[0].dowel, tried[0].joint, whole=True)
    inputs = {**run.inputs, "design": search}
    made = run._replace(name="design", inputs=inputs, warnings=tuple(warnings))
    return DesignResult(tuple(tried), standard, pavement, run=made)


def _ranked(
    trials: pavements.Trials,
    layouts: list[tuple[Dowel, Joint]],
    listed: bool,
    advance: Callable[[int], None],
) -> list[pavements.Candidate]:
    """A standard size that does not fit is passed over; one that is ``listed`` is refused."""
    tried, misfits = [], []
    for dowel, joint in layouts:
        try:
            tried.append(trials.candidate(dowel, joint))
        except InputError as error:
            misfits.append(error)
        if misfits and (listed or len(misfits) == len(layouts)):
            raise misfits[0]
        advance(1)
    return sorted(tried, key=lambda c: (not c.passes, round(c.mass, 9) * c.passes, c.utilisation))


def _search(tables: Mapping[str, Any]) -> Design:
    if model_of(tables) != "joint":
        raise InputError('must be "joint" to design its dowels', "model")
    given = tables.get("design", {})
    if not isinstance(given, Design | Mapping):
        raise InputError("must be one [design] table", "design")
    search = given if isinstance(given, Design) else Design(**given)
    search.warn_of_unusual()
    return search


def _with_strength(pavement: pavements.Pavement) -> pavements.Pavement:
    """Without a limit on bearing, the thinnest dowel would pass unseen."""
    concrete, criteria = pavement.concrete, pavement.criteria
    limited = pavements.has_standard(pavement) or criteria.bearing_stress is not None
    if concrete.strength is not None or (limited and "bearing" not in criteria.typed):
        return pavement
    implied = strength_from_modulus(concrete.Ec)
    caution(
        f"concrete.strength is not given, so bearing is checked on the "
        f"{STRESS.show(implied, pavement.units)} that the modulus implies, by Ec = 57000 sqrt(f'c)"
    )
    return replace(pavement, concrete=concrete.replace(strength=implied, modulus=concrete.Ec))


def _layouts(search: Design, pavement: pavements.Pavement) -> list[tuple[Dowel, Joint]]:
    own, joint, units = pavement.dowel, pavement.joint, pavement.units
    loaded = pavement.loads or pavement.axles
    if own is None or joint is None or not (loaded and pavement.plan.joints.size):
        raise InputError("design starts from a case with a doweled transverse joint, and a load")
    standard = pavements.standard_bar(pavement)
    dowels = candidates.dowels(search, own, float(pavement.thicknesses.max()), units, standard)
    joints = candidates.layouts(search, joint, units, standard)
    if len(dowels) * len(joints) > candidates.MAX_CANDIDATES:
        raise InputError(f"has over {candidates.MAX_CANDIDATES:,} candidates", "design")
    for dowel in dowels:
        caution(
            "the mass of an FRP dowel is taken as steel's: give dowel.unit_weight",
            dowel.looks_like_frp and "unit_weight" not in dowel.typed,
        )
    return list(product(dowels, joints))


def _warn_if_light(pavement: pavements.Pavement, winner: pavements.Candidate) -> None:
    """Sizes are compared as volume per length of joint, whatever the material."""
    if pavements.has_standard(pavement):
        return
    opening, units = winner.joint.width, pavement.units
    spacing = winner.joint.spacing or pavement.plan.extent[1] / winner.dowels_per_joint
    heavier = []
    for practice in PRACTICES:
        dowel, usual = pavements.practice_bar(pavement, practice)
        if winner.dowel.volume(opening) / spacing < 0.97 * dowel.volume(opening) / usual:
            name = pavements.layout_name(dowel, usual, "si" if practice == "highway-de" else units)
            heavier.append(f"{practice} ({name})")
    caution(
        f"the winner is lighter than practice has it in this slab: {', '.join(heavier)}. A limit "
        "on stress alone does not make a sound joint; give checks.practice",
        bool(heavier),
    )
