"""Cross's design rules for a solved bar, and other authors' loads beside them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.inputs.crack import Crack
from fem_dowel.inputs.specimen import Load
from fem_dowel.output.listing import Check
from fem_dowel.output.result import Result, quantity
from fem_dowel.output.working import Working
from fem_dowel.physics import collapse, foundations
from fem_dowel.physics import dowel_action as rules
from fem_dowel.physics.branches import anywhere
from fem_dowel.physics.cautions import ROUNDING, caution
from fem_dowel.physics.sections import Section
from fem_dowel.physics.strength import GAMMA_C, punching_load
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, STRESS, Units

from ..dowels.bar_result import BarResult
from ..dowels.checks import PUNCHING
from . import working


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CrackRulesResult(BarResult):
    """A solved bar with its design rules. Each load is the shear along the crack on one bar."""

    crack: Crack
    load: Load
    #: The same bar, square to the crack, under a unit shear and no tension.
    unit_shear: BarResult

    _main: ClassVar[tuple[str, ...]] = (
        "working_load",
        "elastic_limit",
        "yield_load",
        "relative_deflection",
        "stiffness",
    )
    limits: ClassVar[tuple[str, ...]] = (
        "Deflections and stresses are linear elastic, and hold up to the elastic limit.",
        "The bar alone carries the shear. Friction makes a closed crack stiffer and stronger.",
        "As in Cross (1975), the bar has no shear strain unless its shear properties are given.",
        "The rules rest on short static tests of 6.35 and 10 mm bars. Halving the load for ten "
        "million cycles is Cross's judgement, and sustained load needs a further factor.",
        "Bond and anchorage are not checked: a bar in tension needs them too.",
        "The Model Code, TR34 and Vintzeleou-Tassios formulas follow secondary texts. Check them "
        "against the standard before design.",
    )

    @classmethod
    def around(cls, solved: Result, **more: Any) -> Self:
        """Add the rules to another recipe's result, and warn where they do not hold."""
        own = {field.name: getattr(solved, field.name) for field in fields(solved)}
        del own["run"]
        result = cls(**own, **more)
        result._warn()
        return result

    @quantity(FORCE)
    def working_load(self) -> Value:
        """The lesser load that gives the permissible stress in the bar, times the tension factor,
        or a uniform bearing stress of 1.5 fcu; halved if cyclic (Cross 1975)."""
        load = np.minimum(*self._working_loads)
        return load / 2 if self.crack.cyclic else load

    @quantity(FORCE)
    def elastic_limit(self) -> Value:
        """The lesser load that gives fy in the bar, any tension included, or a uniform bearing
        stress of 2.5 fcu (Cross 1975)."""
        steel = self._steel_load(self._fy, self.dowel.section.elastic_modulus)
        return np.minimum(steel, self._bearing_load(rules.CRUSHING_BEARING))

    @quantity(FORCE)
    def yield_load(self) -> Value:
        """The elastic solution scaled until its peak moment is Mp (Cross 1975). With tension it is
        scaled until M / Mp + T / (As fy) = 1, which extends his tension factor."""
        return self._steel_load(self._fy, self.dowel.section.plastic_modulus)

    @quantity(LENGTH)
    def hinge_embedment(self) -> Value:
        """The least embedment in which a hinge forms, in that limit analysis:
        Pu / r + 2 sqrt(Mp / r). A shorter bar turns bodily."""
        section = self.dowel.section
        reaction = self.bar.foundation.bearing_strength * section.width
        return collapse.hinge_embedment(reaction, self._fy * section.plastic_modulus, self.arm)

    @quantity(LENGTH)
    def safe_embedment(self) -> Value:
        """pi / beta, and for a round bar at least 10 d (Cross 1975)."""
        long = np.pi / foundations.beta(self.bedding.k, self.dowel.EI)
        return np.maximum(long, 10 * self.dowel.diameter) if self._round else long

    @quantity(LENGTH)
    def safe_cover(self) -> Value:
        """30 d / sqrt(fcu), with fcu in MPa, for a round bar (Cross 1975, eq. 5.1.3)."""
        return rules.safe_cover(self.dowel.diameter, self._fcu) if self._round else None

    @quantity(LENGTH)
    def spalling_cover(self) -> Value:
        """22 d / sqrt(fcu), at which the cover spalls as a round bar yields; fitted to three tests,
        within 16 % (Cross 1975, eq. 5.1.2)."""
        return rules.spalling_cover(self.dowel.diameter, self._fcu) if self._round else None

    @quantity(FORCE)
    def dulacska_load(self) -> Value:
        """Failure of a round bar, whatever the opening: sqrt(F^2 + 4 rho d^4 fy fcu / 3) - F, with
        F = 0.2 rho d^2 fy sin(psi) and rho = 1 - (T / As fy)^2. Unless it is given, psi is measured
        from the crack's face, so it is 90 deg for a bar square to it (Cross 1975)."""
        if not self._round:
            return None
        psi = self.dowel.angle if self.crack.dulacska_angle is None else self.crack.dulacska_angle
        return rules.dulacska(
            self.dowel.section, self._fy, self._fcu, psi, self.load.tension, self._pull
        )

    @quantity(FORCE)
    def mast_load(self) -> Value:
        """Shear friction of a rough, closed crack: 1.4 As fy, with As fy counted
        up to min(0.15 f'c, 600 psi) on the crack (as in Cross 1975), and less any tension."""
        if self.crack.rough_area is None or not self._square:
            return None
        clamping = self.dowel.section.area * self._fy - self.load.tension
        return rules.mast(clamping, self.concrete.strength, self.crack.rough_area) * (self.arm == 0)

    @quantity(FORCE)
    def vintzeleou_tassios_load(self) -> Value:
        """Failure of a round bar, whatever the opening: 1.3 d^2 sqrt(f'c fy (1 - z^2)),
        with z = T / As fy (from a secondary text)."""
        strength = self.concrete.strength
        if strength is None or not (self._round and self._square):
            return None
        return rules.vintzeleou_tassios(self.dowel.section, self._fy, strength, self.load.tension)

    @quantity(FORCE)
    def model_code_1990_load(self) -> Value:
        """Design value for a round bar: d^2 [sqrt(1 + (1.3 eps)^2) - 1.3 eps]
        sqrt(fcd fyd (1 - z^2)), with eps = 3 (e / d) sqrt(fcd / fyd) and gamma_Rd = 1.3 included;
        at most As fyd / sqrt(3) (Rasmussen's formula, from a secondary text)."""
        if not self._by_code("round"):
            return None
        return rules.model_code_1990(*self._design_values, self.load.tension, self.arm)

    @quantity(FORCE)
    def model_code_2010_term(self) -> Value:
        """kappa2 As sqrt(fyd fcd) for a round bar with no tension: one term of an
        interface's design resistance (eq. 7.3-51, from a secondary text)."""
        if self.crack.kappa2 is None or not self._by_code("round") or anywhere(self.load.tension):
            return None
        return rules.model_code_2010(*self._design_values, self.crack.kappa2)

    @quantity(FORCE)
    def tr34_bearing_load(self) -> Value:
        """Design value for a long plate with no tension, in bearing and bending: the hinge load
        with fb = 3 fcd and fyd (TR34, 4th edition, clause 6.5, from a secondary text)."""
        if not self._by_code("rectangle") or anywhere(self.load.tension):
            return None
        return rules.tr34_bearing(*self._design_values, self.arm)

    @quantity(FORCE)
    def tr34_shear_load(self) -> Value:
        """0.6 fy x 0.9 B t of a plate, with no partial factor, as a secondary text gives it (TR34,
        4th edition, clause 6.5)."""
        applies = self.tr34_bearing_load is not None
        return rules.tr34_shear(self.dowel.section, self._fy) if applies else None

    @quantity(FORCE)
    def punching_load(self) -> Value:
        """Design value at which that plate bursts its cover: v u de, with the least shear strength
        of EN 1992-1-1, de 0.75 of the cover, and u at 2 de from the plate (our reading of TR34)."""
        if self.tr34_bearing_load is None or self.cover is None:
            return None
        return punching_load(self.dowel.section, self._fck, np.ravel(self.cover), self.embedment)

    @quantity(NUMBER, derived=True)
    def tension_factor(self) -> Value:
        """1 - (T / As) / permissible stress, on the working load of the steel (Cross 1975)."""
        return rules.tension_factor(self._prior_stress, self.crack.permissible_stress)

    @quantity(STRESS, derived=True)
    def bearing_strength(self) -> Value:
        """fb as given; else 2.5 fcu, Cross's limit of elastic bearing."""
        return self.bar.foundation.bearing_strength

    @quantity(LENGTH, derived=True)
    def cover(self) -> Value:
        """As given; else the lesser of a bar at `dowel.depth`, or at mid-depth."""
        if self.crack.cover is not None or self.concrete.thickness is None:
            return self.crack.cover
        return self.dowel.cover(self.concrete.thickness)

    @property
    def _fy(self) -> Value:
        return self.dowel.yield_strength

    @property
    def _fcu(self) -> Value:
        return self.concrete.cube_strength

    @property
    def _fck(self) -> Value:
        """The cylinder strength as given, or else from the design strength."""
        fck = self.concrete.strength
        return GAMMA_C * self.crack.design_strength if fck is None else fck

    @property
    def _round(self) -> bool:
        return self.dowel.shape == "round"

    @property
    def _square(self) -> bool:
        return not anywhere(self.dowel.inclined)

    @property
    def _pull(self) -> Value:
        """The share of the load that an inclined bar takes as tension."""
        return np.sin(np.pi / 2 - self.dowel.angle)

    @property
    def _prior_stress(self) -> Value:
        return self.load.tension / self.dowel.section.area

    @property
    def _design_values(self) -> tuple[Section, Value, Value]:
        return self.dowel.section, self.crack.design_yield_strength, self.crack.design_strength

    def _by_code(self, shape: str) -> bool:
        return self.crack.design_strength is not None and self.dowel.shape == shape and self._square

    # These loads leave out the stiffening that tension gives, as Cross's tension factor does.
    def _steel_load(self, limit: Value, section_modulus: Value) -> Value:
        bending = np.ravel(self.unit_shear.max_moment) * np.sin(self.dowel.angle) / section_modulus
        stress = bending + self._pull / self.dowel.section.area
        return rules.tension_factor(self._prior_stress, limit) * limit / stress

    def _bearing_load(self, ratio: float) -> Value:
        stress = np.ravel(self.unit_shear.bearing_stress_uniform) * np.sin(self.dowel.angle)
        return ratio * self._fcu / stress

    @cached_property
    def _working_loads(self) -> tuple[Value, Value]:
        """By the steel, and by bearing."""
        steel = self._steel_load(self.crack.permissible_stress, self.dowel.section.elastic_modulus)
        return steel, self._bearing_load(rules.WORKING_BEARING)

    def _warn(self) -> None:
        caution("Cross tested no short bars, with beta Le below pi", self.beta_length < np.pi)
        caution(
            "the bar is too short to form a hinge, so the yield load and other authors' loads "
            "overstate its strength",
            self.embedment < self.hinge_embedment,
        )
        if self.cover is not None and self._round:
            caution(
                "the cover is thin enough to spall before the bar yields, so the yield and "
                "collapse loads overstate its strength",
                self.cover < self.spalling_cover,
            )
        if self.collapse_load is not None:
            caution(
                "the bar yields in shear, at As fy / sqrt(3), below the collapse load",
                self.collapse_load > rules.shear_yield(self.dowel.section, self._fy),
            )

    def _checks(self) -> Iterator[Check]:
        yield Check("shear", np.abs(self.load.shear), self.working_load, FORCE, "working load")
        rule = "10 d and pi / beta" if self._round else "pi / beta"
        least = self.safe_embedment * (1 - ROUNDING)
        yield Check("embedment", self.embedment, least, LENGTH, rule, at_least=True)
        if self.cover is not None and self._round:
            least = self.safe_cover * (1 - ROUNDING)
            yield Check("cover", self.cover, least, LENGTH, "30 d / sqrt(fcu)", at_least=True)
        if self.punching_load is not None:
            limit = np.ravel(self.punching_load)
            yield Check("punching", np.abs(self.load.shear), limit, FORCE, PUNCHING)

    def _working(self, check: Check) -> Working | None:
        if check.name == "shear":
            return working.working_load(self.unit_shear, self.crack, self.load, self.dowel.angle)
        if check.name == "embedment":
            return working.safe_embedment(self.bar, self.embedment)
        if check.name == "cover":
            return working.safe_cover(self.bar, self.crack)
        return working.punching(self.bar, self.crack, self.load, self._fck, self.embedment)

    def _unchecked(self) -> Mapping[str, str]:
        missing = {}
        if self._round and self.cover is None:
            missing["cover"] = "crack.cover"
        if self.dowel.shape == "rectangle" and self.punching_load is None:
            missing["punching"] = "concrete.thickness and the design strengths of [crack]"
        if np.any(self.load.tension > 0):
            missing["the anchorage of the bar in tension"] = ""
        return missing

    def _notes(self, units: Units) -> tuple[str, ...]:
        causes = np.unique(np.where(np.less(*self._working_loads), "steel", "bearing"))
        covered = self.cover is not None and self._round
        notes = {
            f"The working load is set by {' or '.join(causes)}. No other load is checked"
            + (" but punching." if self.punching_load is not None else "."): True,
            "Dulacska's formula and its kin ignore the opening, which weakens the bar.": self._round
            and np.any(self.arm),
            "The shear is past the elastic limit: deflections and stresses are nominal.": np.any(
                np.abs(self.load.shear) > np.ravel(self.elastic_limit)
            ),
            "With less than the safe cover, put a stirrup round the bar, as near the crack as "
            "possible.": covered and np.any(self.cover < self.safe_cover * (1 - ROUNDING)),
            "The collapse load is left out, with any formula that does not cover tension or an "
            "inclined bar.": self.collapse_load is None,
        }
        return tuple(note for note, applies in notes.items() if applies)
