"""What one dowel is checked against, and the inputs that its models refuse."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.specimen import Load
from fem_dowel.output.listing import Check
from fem_dowel.physics import bearing, irc
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.sections import Rectangle, Section
from fem_dowel.physics.strength import dowel_capacity, punching_load
from fem_dowel.physics.units import FORCE, LENGTH, PSI, STRESS, Kind

from .model import Bar

MILD_STEEL = 36_000 * PSI
_OF_A_JOINT = (
    "load_transfer_efficiency",
    "joint_stability",
    "practice",
    "joint_share",
    "shoulder_share",
)
PUNCHING = "v u de of the lesser cover: our reading of TR34"
ELASTIC_BEARING = "0.45 f'c / FS"


def dowel_checks(bar: Bar, criteria: Checks, result: Callable[[str], Value]) -> Iterator[Check]:
    """Each limit that the inputs allow, against the ``result`` of that name."""
    dowel, strength, factor = bar.dowel, bar.concrete.strength, criteria.safety_factor

    def check(name: str, limit: Value, source: str, kind: Kind = STRESS) -> Check:
        return Check(name, np.abs(result(name)), limit, kind, source)

    elastic: Value = None if strength is None else bearing.elastic_limit(strength) / factor
    if criteria.bearing == "aci":
        limit = bearing.aci_limit(strength, dowel.section.width)
        yield check("bearing_stress_uniform", limit, "ACI: (4 - d) f'c / 3, d in inches")
    if (
        criteria.bearing_stress is not None
        and "bearing" in criteria.typed
        and criteria.bearing == "elastic"
    ):
        limit = np.minimum(criteria.bearing_stress, elastic)
        yield check("bearing_stress", limit, f"as given, and {ELASTIC_BEARING}")
    elif criteria.bearing_stress is not None:
        yield check("bearing_stress", criteria.bearing_stress, "as given")
    elif elastic is not None and criteria.bearing == "elastic":
        yield check("bearing_stress", elastic, ELASTIC_BEARING)

    fy, source, unknown = dowel.yield_strength, "fy", _strength_unknown(dowel)
    if fy is None and strength is not None and not np.all(unknown):
        fy, source = MILD_STEEL, "assumed 36 ksi"
    for name, share, divisor in (
        ("bending_stress", 1.0, "FS"),
        ("shear_stress", 3**-0.5, "(1.73 FS)"),
    ):
        if (given := getattr(criteria, name)) is not None:
            yield check(name, given, "as given")
        elif fy is not None:
            found = check(name, share * fy / factor, f"{source} / {divisor}")
            # In an array, a design that is not checked has no demand.
            yield found._replace(demand=np.where(unknown, 0.0, np.ravel(found.demand)))
    if criteria.relative_deflection is not None:
        yield check("relative_deflection", criteria.relative_deflection, "as given", LENGTH)


def irc_check(bar: Bar, shear: Value, opening: Value) -> Check:
    """IRC:58's hand check of bearing under a ``shear``, on the concrete's cube strength."""
    dowel = bar.dowel
    modulus = dowel.modulus if "modulus" in dowel.typed else irc.STEEL_MODULUS
    stress = irc.bearing_stress(shear, dowel.section, opening, modulus)
    limit = irc.bearing_limit(bar.concrete.cube_strength, dowel.section.width)
    return Check("irc_bearing", stress, limit, STRESS, "IRC:58: (101.6 - d) fck / 95.25, d in mm")


def capacity_check(bar: Bar, arm: Value, embedment: Value, shear: Value) -> Check | None:
    """A factored ``shear`` against the dowel's capacity; None if its strength is not known."""
    dowel = bar.dowel
    if np.all(unknown := _strength_unknown(dowel)):
        return None
    section, embedment = bearing_part(dowel, embedment)
    fy = MILD_STEEL if dowel.yield_strength is None else dowel.yield_strength
    source = "hinge with 3 fcd, or 0.6 fyd x 0.9 A, as TR34 for plates"
    source += "; assumed 36 ksi" * (dowel.yield_strength is None)
    capacity = dowel_capacity(section, fy, bar.concrete.strength, arm, embedment)
    return Check("dowel_capacity", np.where(unknown, 0.0, shear), capacity, FORCE, source)


def failure_checks(bar: Bar, arm: Value, embedment: Value, shear: Value) -> Iterator[Check]:
    """A factored ``shear`` against the dowel's capacity, and against punching of its cover."""
    if (capacity := capacity_check(bar, arm, embedment, shear)) is not None:
        yield capacity
    if (thickness := bar.concrete.thickness) is not None:
        section, embedment = bearing_part(bar.dowel, embedment)
        limit = punching_load(section, bar.concrete.strength, bar.dowel.cover(thickness), embedment)
        yield Check("punching", shear, limit, FORCE, PUNCHING)


def bearing_part(dowel: Dowel, embedment: Value) -> tuple[Section, Value]:
    """The section and the embedment that count at failure. For a diamond they are those of the
    largest rectangle within it, which is a lower bound."""
    if dowel.shape == "diamond":
        return Rectangle(dowel.height, embedment), embedment / 2
    return dowel.section, embedment


def what_is_unchecked(bar: Bar, criteria: Checks, checks: Sequence[Check]) -> dict[str, str]:
    """What is missing beside these checks, and the keys that would add it."""
    checked, unknown = {check.name for check in checks}, np.any(_strength_unknown(bar.dowel))
    missing = {}
    if not any("bearing" in name for name in checked):
        missing["bearing"] = "concrete.strength"
    for what, name in (("bending", "bending_stress"), ("shear", "shear_stress")):
        if name not in checked or (unknown and getattr(criteria, name) is None):
            missing[f"{what} of the bar"] = f"dowel.yield_strength or checks.{name}"
    if criteria.load_factor is None:
        missing["capacity and punching at failure"] = "checks.load_factor"
    else:
        if unknown:
            missing["the dowel's capacity"] = "dowel.yield_strength"
        if "punching" not in checked:
            missing["punching"] = "concrete.thickness"
    return missing


def _strength_unknown(dowel: Dowel) -> Value:
    """Where no yield strength is given, and the modulus is not that of steel."""
    return np.logical_and(dowel.yield_strength is None, np.logical_not(dowel.looks_like_steel))


def resolve_checks(checks: Checks | None, dowel: Dowel, concrete: Concrete) -> Checks:
    """The user's limits or the default ones, once they are known to apply to this dowel."""
    checks = checks or Checks()
    if checks.bearing == "irc":
        concrete.need("cube_strength", 'checks.bearing = "irc"')
        checks.refuse("bearing", "IRC:58's rule is for round bars", dowel.shape != "round")
    elif "bearing" in checks.typed:
        for_cubes = '; checks.bearing = "irc" takes a cube strength'
        concrete.need(
            "strength", "checks.bearing" + for_cubes * (concrete.cube_strength is not None)
        )
    if checks.load_factor is not None:
        concrete.need("strength", "checks.load_factor")
    if concrete.thickness is not None:
        dowel.cover(concrete.thickness)
    for name in _OF_A_JOINT:
        caution(
            f"checks.{name} has no effect on one dowel: it needs the joint model",
            name in checks.typed,
        )
    if checks.bearing == "aci":
        too_wide = bearing.aci_limit(1.0, dowel.section.width) <= 0
        checks.refuse("bearing", "the ACI rule allows nothing on a dowel 4 in wide", too_wide)
    return checks


def require_plain_bar(model: str, dowel: Dowel, load: Load, instead: str = "dowel") -> None:
    """Refuse what the test specimens cannot model, where ignoring it would mislead."""
    cure = f'is not part of the {model} test; use model = "{instead}"'
    dowel.refuse("shape", f"a diamond {cure}", dowel.shape == "diamond")
    dowel.refuse("angle", f"an inclined bar {cure}", dowel.inclined)
    load.refuse("tension", f"tension {cure}", load.tension != 0)
