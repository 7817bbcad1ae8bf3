"""What every model of one dowel reports, whatever the dowel's shape."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.output.listing import Check
from fem_dowel.output.result import Quantity, Result, quantity
from fem_dowel.physics import bearing
from fem_dowel.physics.branches import anywhere
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import FORCE, LENGTH, PSI, STRESS, SUPPORT, Kind, Units

from .bedding import Bedding
from .model import Bar

_MILD_STEEL = 36_000 * PSI
_STEEL_MODULI = (180e9, 220e9)


@dataclass(frozen=True, eq=False, repr=False)
class DowelResult(Result):
    """The moduli and checks of a model with dowels, whose subclass reports the stresses.

    A subclass gives ``bearing_stress``, ``bearing_stress_uniform``, ``bending_stress``,
    ``shear_stress`` and ``relative_deflection``.
    """

    model: Model
    solution: Solution
    bar: Bar
    criteria: Checks

    if TYPE_CHECKING:
        relative_deflection: ClassVar[Quantity]
        bearing_stress_uniform: ClassVar[Quantity]
        stiffness: ClassVar[Quantity]  # of the ``dowel`` recipe's results

    @property
    def dowel(self) -> Dowel:
        return self.bar.dowel

    @property
    def concrete(self) -> Concrete:
        return self.bar.concrete

    @property
    def bedding(self) -> Bedding:
        return self.bar.bedding

    @quantity(STRESS, derived=True)
    def concrete_modulus(self) -> Value:
        """Ec as given; else 57000 sqrt(f'c) in psi (Lorenz 2014), or 4900 sqrt(fcu) in MPa (Cross
        1975)."""
        concrete = self.concrete
        known = (concrete.modulus, concrete.strength, concrete.cube_strength)
        return concrete.Ec if any(value is not None for value in known) else None

    @quantity(STRESS, derived=True)
    def contact_modulus(self) -> Value:
        """k: the concrete's reaction per length of dowel, per deflection."""
        return self.bedding.k

    @quantity(SUPPORT, derived=True)
    def support_modulus(self) -> Value:
        """k0 = k / d, with d the dowel's width."""
        return self.bedding.k / self.dowel.section.width

    @quantity(FORCE, derived=True)
    def spreading(self) -> Value:
        """kb of the two-parameter foundation, as given or from its rule."""
        return self.bedding.kb if anywhere(self.bedding.kb) else None

    def bearing(self) -> Result:
        """The stress in the concrete round the section, and with depth."""
        raise InputError("only a straight bar has a bearing analysis", "dowel.shape")

    def solid_dowel(self) -> Mesh:
        """The dowel alone, coarse enough to draw many in a joint."""
        raise NotImplementedError

    def source_of(self, name: str) -> str:
        return self.bedding.source if name == "contact_modulus" else super().source_of(name)

    def _checks(self) -> Iterator[Check]:
        dowel, criteria, factor = self.dowel, self.criteria, self.criteria.safety_factor

        def check(name: str, limit: Value, source: str, kind: Kind = STRESS) -> Check:
            return Check(name, np.abs(getattr(self, name)), limit, kind, source)

        strength = self.concrete.strength
        if strength is not None and criteria.bearing == "aci":
            limit = bearing.aci_limit(strength, dowel.section.width)
            yield check("bearing_stress_uniform", limit, "ACI: (4 - d) f'c / 3, d in inches")
        elif strength is not None:
            yield check("bearing_stress", bearing.elastic_limit(strength) / factor, "0.45 f'c / FS")

        fy, source = dowel.yield_strength, "fy"
        if fy is None and strength is not None and not np.all(self._strength_unknown):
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
                demand = np.where(self._strength_unknown, 0.0, np.ravel(found.demand))
                yield found._replace(demand=demand)
        if criteria.relative_deflection is not None:
            yield check("relative_deflection", criteria.relative_deflection, "as given", LENGTH)

    @property
    def _strength_unknown(self) -> Value:
        """Where no yield strength is given, and the modulus is not that of steel."""
        modulus, (low, high) = self.dowel.modulus, _STEEL_MODULI
        return (self.dowel.yield_strength is None) & ((modulus < low) | (modulus > high))

    def _notes(self, units: Units) -> tuple[str, ...]:
        checked = {check.name for check in self.checks}
        cure = "give dowel.yield_strength or checks.bending_stress"
        unknown = self.criteria.bending_stress is None and np.any(self._strength_unknown)
        notes = {
            "Bearing is not checked: give concrete.strength.": self.concrete.strength is None,
            f"The bar is not checked: {cure}.": "bending_stress" not in checked,
            f"A bar of FRP or other metal is not checked, and shows 0: {cure}.": unknown
            and "bending_stress" in checked,
        }
        return tuple(note for note, applies in notes.items() if applies and checked)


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
