"""What one dowel is checked against, and the inputs that its models refuse."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.specimen import Load
from fem_dowel.output.listing import Check
from fem_dowel.physics import bearing
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import LENGTH, PSI, STRESS, Kind

from .model import Bar

_MILD_STEEL = 36_000 * PSI
_STEEL_MODULI = (180e9, 220e9)


def dowel_checks(bar: Bar, criteria: Checks, result: Callable[[str], Value]) -> Iterator[Check]:
    """Each limit that the inputs allow, against the ``result`` of that name."""
    dowel, strength, factor = bar.dowel, bar.concrete.strength, criteria.safety_factor

    def check(name: str, limit: Value, source: str, kind: Kind = STRESS) -> Check:
        return Check(name, np.abs(result(name)), limit, kind, source)

    if strength is not None and criteria.bearing == "aci":
        limit = bearing.aci_limit(strength, dowel.section.width)
        yield check("bearing_stress_uniform", limit, "ACI: (4 - d) f'c / 3, d in inches")
    elif strength is not None:
        yield check("bearing_stress", bearing.elastic_limit(strength) / factor, "0.45 f'c / FS")

    fy, source, unknown = dowel.yield_strength, "fy", _strength_unknown(dowel)
    if fy is None and strength is not None and not np.all(unknown):
        fy, source = _MILD_STEEL, "assumed 36 ksi"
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


def what_is_unchecked(bar: Bar, criteria: Checks, checks: Sequence[Check]) -> tuple[str, ...]:
    """A sentence for each check that is missing beside these, with the key that adds it."""
    checked = {check.name for check in checks}
    cure = "give dowel.yield_strength or checks.bending_stress"
    unknown = criteria.bending_stress is None and np.any(_strength_unknown(bar.dowel))
    notes = {
        "Bearing is not checked: give concrete.strength.": bar.concrete.strength is None,
        f"The bar is not checked: {cure}.": "bending_stress" not in checked,
        f"A bar of FRP or other metal is not checked, and shows 0: {cure}.": unknown
        and "bending_stress" in checked,
    }
    return tuple(note for note, applies in notes.items() if applies and checked)


def _strength_unknown(dowel: Dowel) -> Value:
    """Where no yield strength is given, and the modulus is not that of steel."""
    low, high = _STEEL_MODULI
    return (dowel.yield_strength is None) & ((dowel.modulus < low) | (dowel.modulus > high))


def resolve_checks(checks: Checks | None, dowel: Dowel, concrete: Concrete) -> Checks:
    """The user's limits or the default ones, once they are known to apply to this dowel."""
    checks = checks or Checks()
    if "bearing" in checks.typed:
        concrete.need("strength", "checks.bearing")
    caution(
        "checks.load_transfer_efficiency has no effect on one dowel: it needs the joint model",
        checks.load_transfer_efficiency is not None,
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
