"""What every model of one dowel reports, whatever the dowel's shape."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.output.listing import Check
from fem_dowel.output.result import Quantity, Result, quantity
from fem_dowel.output.working import Working
from fem_dowel.physics.branches import anywhere
from fem_dowel.physics.units import FORCE, STRESS, SUPPORT, Units

from .bedding import Bedding
from .checks import dowel_checks, failure_checks, irc_check, what_is_unchecked
from .model import Bar
from .working import Peaks, dowel_working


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

    _main: ClassVar[tuple[str, ...]] = (
        "joint_shear",
        "relative_deflection",
        "stiffness",
        "bearing_stress",
        "bending_stress",
        "shear_stress",
        "collapse_load",
    )

    if TYPE_CHECKING:
        relative_deflection: ClassVar[Quantity]
        bearing_stress_uniform: ClassVar[Quantity]
        bending_stress: ClassVar[Quantity]
        shear_stress: ClassVar[Quantity]
        # Of the ``dowel`` recipe's results.
        stiffness: ClassVar[Quantity]
        relative_deflection_without_slope: ClassVar[Quantity | None]

    def __post_init__(self) -> None:
        if self.criteria.relative_deflection is not None:
            self.criteria.refuse(
                "relative_deflection",
                "cannot be checked with foundation.clearance, which this linear model leaves out; "
                "read the deflection from the curve",
                self.bar.foundation.clearance > 0,
            )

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

    def grip(self) -> Value:
        """The integral of the bearing force's magnitude along the half that grips less."""
        raise NotImplementedError

    def solid_dowel(self) -> Mesh:
        """The dowel alone, coarse enough to draw many in a joint."""
        raise NotImplementedError

    @property
    def loading(self) -> tuple[Value, Value, Value]:
        """The arm of the shear from the face, the shorter embedment, and the shear."""
        raise NotImplementedError

    @property
    def peaks(self) -> Peaks:
        """What the stresses follow from."""
        raise NotImplementedError

    def source_of(self, name: str) -> str:
        return self.bedding.source if name == "contact_modulus" else super().source_of(name)

    def _checks(self) -> Iterator[Check]:
        yield from dowel_checks(self.bar, self.criteria, partial(getattr, self))
        if self.criteria.bearing == "irc":
            arm, _, shear = self.loading
            yield irc_check(self.bar, np.abs(shear), 2 * arm)
        if (factor := self.criteria.load_factor) is not None:
            arm, embedment, shear = self.loading
            yield from failure_checks(self.bar, arm, embedment, factor * np.abs(shear))

    def _working(self, check: Check) -> Working | None:
        arm, _, shear = self.loading
        return dowel_working(self.bar, self.peaks, self.criteria, arm, shear, check)

    def _unchecked(self) -> Mapping[str, str]:
        return what_is_unchecked(self.bar, self.criteria, self.checks)

    def _notes(self, units: Units) -> tuple[str, ...]:
        rigid = self.dowel.shape != "diamond" and "shear_strain" not in self.bar.foundation.typed
        notes = []
        if rigid and np.any(self.dowel.looks_like_frp):
            notes += ["Shear strain in the embedded FRP is left out: see foundation.shear_strain."]
        if "history" in self.run.inputs:
            notes += ["These results are of a new dowel: only fem-dowel curve follows [history]."]
        return tuple(notes)
