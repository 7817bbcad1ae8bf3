"""Size the dowels of a joint: the lightest layouts that pass every check."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

from fem_dowel.assemblies import pavements
from fem_dowel.cases.run import Case, arguments, need_model, opened, study_table
from fem_dowel.core.errors import InputError
from fem_dowel.core.threads import single_threaded
from fem_dowel.inputs.design import Design
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.output.progress import progress
from fem_dowel.physics.cautions import caution, gathering, recording_warnings
from fem_dowel.physics.materials import strength_from_modulus
from fem_dowel.physics.practice import PRACTICES
from fem_dowel.physics.units import STRESS

from . import candidates
from .result import DesignResult


@single_threaded
def design(case: Case) -> DesignResult:
    """Search dowels and spacings for a ``joint`` case, as its ``design`` table asks.

    The wheels follow the case's ``moving`` table; without one they cross each joint on every path.

    Args:
        case: The path of a case file, or its tables as a dict. In a dict, a quantity is text with
            its unit, or a number or an array in SI base units.

    Returns:
        The ranked ``candidates``, and the ``best``: the lightest that passes, or None. Each has its
        ``dowel``, ``joint``, ``mass`` and ``checks``, in SI base units.

    Example:
        >>> import fem_dowel as fd
        >>> case = {
        ...     "model": "joint",
        ...     "dowel": {"diameter": "32 mm", "length": "450 mm", "yield_strength": "400 MPa"},
        ...     "concrete": {"strength": "40 MPa", "thickness": "250 mm"},
        ...     "slabs": {"lengths": ["4.5 m", "4.5 m"], "widths": ["3.6 m"]},
        ...     "subgrade": {"modulus": "54 MPa/m"},
        ...     "joint": {"width": "6 mm", "spacing": "300 mm"},
        ...     "axles": [{"force": "80 kN", "pressure": "700 kPa", "x": "4.3 m", "y": "1.4 m"}],
        ...     "moving": {"wander": "0 m"},
        ...     "checks": {"bearing_stress": "20 MPa"},
        ...     "design": {"diameters": ["25 mm", "38 mm"], "spacings": ["300 mm"]},
        ... }
        >>> round(fd.design(case).best.dowel.diameter / fd.unit("mm"))
        38
    """
    with opened(case) as tables, recording_warnings() as warnings:
        need_model(tables, "joint", "design its dowels")
        search = study_table(tables, Design)
        search.warn_of_unusual()
        pavement, run = pavements.read_pavement(arguments(tables))
        pavement = _with_strength(pavement)
        layouts = _layouts(search, pavement)
        trials = pavements.Trials(pavement)
        with progress("candidates", len(layouts)) as advance:
            standard = trials.standard()
            screened = _screened(trials, layouts, search, advance)
            ranked, assessment = _ranked(trials, screened)
        if ranked[0].passes:
            _warn_if_light(pavement, ranked[0])
    inputs = {**run.inputs, "design": search}
    made = run._replace(name="design", inputs=inputs, warnings=tuple(warnings))
    return DesignResult(tuple(ranked), standard, assessment, pavement, run=made)


def _screened(
    trials: pavements.Trials,
    layouts: list[tuple[Dowel, Joint]],
    search: Design,
    advance: Callable[[int], None],
) -> list[pavements.Candidate]:
    """Each layout that fits. One that does not is passed over, unless that would leave untried a
    dowel or a spacing that the user listed."""
    tried, misfits = [], []
    for dowel, joint in layouts:
        try:
            tried.append(trials.screened(dowel, joint))
        except InputError as error:
            misfits.append((dowel, joint, error))
        advance(1)
    listed = search.diameters is not None or search.dowels is not None
    for dowel, joint, misfit in misfits:
        dowel_lost = listed and all(c.dowel is not dowel for c in tried)
        spacing_lost = search.spacings is not None and all(c.joint is not joint for c in tried)
        if dowel_lost or spacing_lost or not tried:
            raise misfit
    return tried


def _ranked(
    trials: pavements.Trials, tried: list[pavements.Candidate]
) -> tuple[list[pavements.Candidate], pavements.Assessment]:
    """Those that pass, lightest first, and then the others, nearest first. The first is solved in
    full. If it then passes no longer, the next takes its place."""

    def rank(candidate: pavements.Candidate) -> tuple[bool, float, float]:
        mass = round(candidate.mass, 9) if candidate.passes else 0.0
        return not candidate.passes, mass, candidate.utilisation

    while True:
        first, *others = sorted(tried, key=rank)
        with gathering() as warnings:
            solved, assessment = trials.in_full(first)
        tried = [solved, *others]
        if solved.passes or not first.passes:
            for warning in warnings:
                caution(warning)
            return tried, assessment


def _with_strength(pavement: pavements.Pavement) -> pavements.Pavement:
    """The pavement, with a strength implied if it has no limit on bearing. Without one, the
    thinnest dowel would pass unseen."""
    concrete, criteria = pavement.concrete, pavement.criteria
    limited = pavements.has_standard(pavement) or criteria.bearing_stress is not None
    limited = criteria.bearing == "irc" or (limited and "bearing" not in criteria.typed)
    if concrete.strength is not None or limited:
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
    if pavement.dowel_curve is not None:
        reason = "belongs to one size of dowel, so it cannot be used to choose a size"
        raise InputError(reason, "dowel_curve")
    search.refuse(
        "spacings",
        "cannot move dowels that [[bars]] has placed",
        bool(pavement.bars) and search.spacings is not None,
    )
    standard = pavements.standard_bar(pavement)
    dowels = candidates.dowels(search, own, float(pavement.thicknesses.max()), units, standard)
    joints = candidates.layouts(search, joint, bool(pavement.bars), units, standard)
    if len(dowels) * len(joints) > candidates.MAX_CANDIDATES:
        raise InputError(f"has over {candidates.MAX_CANDIDATES:,} candidates", "design")
    for dowel in dowels:
        caution(
            "the mass of an FRP dowel is taken as steel's: give dowel.unit_weight",
            dowel.looks_like_frp and "unit_weight" not in dowel.typed,
        )
    return list(product(dowels, joints))


def _warn_if_light(pavement: pavements.Pavement, winner: pavements.Candidate) -> None:
    """Warn of a winner that is lighter than practice. Sizes are compared as volume per length of
    joint, whatever the material."""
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
