"""The results of a deck: the analysis, and the design rules beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.inputs.deck import Deck
from fem_dowel.inputs.loads import Patch
from fem_dowel.output.listing import Grid
from fem_dowel.output.paraview import Colours
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.units import (
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    MOMENT,
    NUMBER,
    Kind,
    Units,
    figures,
)

from .model import Strips
from .rules import Rules
from .view import deck_figure, deck_mesh

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TORQUE = (
    "Caution on torque: the rules take a plank's torque as b mxy, but a plate's full torque is "
    "2 b mxy, so their torsion term may be about half the elastic value near a support. It is used "
    "as published."
)
#: With more loads than this, the table of each one's factors is left out.
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False, repr=False)
class DeckResult(Result):
    """A solved deck. Lists run from y = 0, and key i lies between planks i and i + 1."""

    model: Model
    solution: Solution
    deck: Deck
    loads: tuple[Patch, ...]
    _strips: Strips
    _rules: Rules

    _main: ClassVar[tuple[str, ...]] = ("max_plank_moment", "max_plank_deflection", "max_key_shear")
    limits: ClassVar[tuple[str, ...]] = (
        "The planks are equal, linear elastic and uncracked, on simple supports that stop twist.",
        "The keys pass vertical shear without slip, and no moment. There is no topping or opening.",
        "Only the given loads act, unfactored: no self-weight, prestress or camber.",
        "The rules are for solid planks, or voids that are nearly round or tall and narrow, with a "
        "span of at least 10 depths. They give no key shear or transverse moment.",
        _TORQUE,
        "The rules aim at the worst plank: far from a load they give less than the analysis.",
        "Key shears from rigid sections are not fit for design under short loads.",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        "deflection": LENGTH,
        "plank_moment": MOMENT,
        "key_shear": FORCE_PER_LENGTH,
    }
    _mesh_colours: ClassVar[Colours] = Colours(concrete="plank_moment", dowels="key_shear")

    @quantity(MOMENT)
    def plank_moment(self) -> Value:
        """The sagging moment in each plank at the section, by finite strips."""
        return self._strips.moment.at(self.deck.x)

    @quantity(MOMENT)
    def plank_moment_rules(self) -> Value:
        """b times the largest ordinate in each plank of the summed triangles, whose peaks are
        Ce 2 M / Bm (Stanton 1987)."""
        return self._rules.by_plank(self._rules.moment)

    @quantity(LENGTH)
    def plank_deflection(self) -> Value:
        """The mean over each plank's width at the section, by finite strips."""
        return self._strips.deflection.at(self.deck.x)

    @quantity(LENGTH)
    def plank_deflection_rules(self) -> Value:
        """The largest ordinate in each plank of the summed triangles, whose peaks are
        Ce d0 2 b / Bd (Stanton 1987)."""
        return self._rules.by_plank(self._rules.deflection)

    @quantity(FORCE)
    def plank_shear_rules(self) -> Value:
        """b times the largest Qv + Qt in each plank at the shear section: shear, Ce 2 V / Bv, plus
        torsion as an equivalent shear (Stanton 1987). Every load adds its magnitude."""
        rules = self._rules
        return None if rules.torsion is None else rules.by_plank(rules.shear, rules.torsion)

    @quantity(FORCE_PER_LENGTH)
    def key_shear(self) -> Value:
        """The shear in each key at the section; positive when the later plank pushes the earlier
        one down."""
        return self._strips.key_shear.at(self.deck.x)

    @quantity(MOMENT)
    def max_plank_moment(self) -> Value:
        """The peak moment in any plank, anywhere along the span."""
        return np.abs([self._strips.moment.peaks(), self.plank_moment]).max()

    @quantity(LENGTH)
    def max_plank_deflection(self) -> Value:
        """The peak of any plank's mean deflection, anywhere along the span."""
        return np.abs([self._strips.deflection.peaks(), self.plank_deflection]).max()

    @quantity(FORCE_PER_LENGTH)
    def max_key_shear(self) -> Value:
        """The peak shear in any key, anywhere along the span."""
        return np.abs([self._strips.key_shear.peaks(), self.key_shear]).max(initial=0)

    @quantity(LENGTH, derived=True)
    def section(self) -> Value:
        """x of the results."""
        return self.deck.x

    @quantity(NUMBER, derived=True)
    def harmonics(self) -> Value:
        """Sine waves along the span, as given or doubled until the results settle."""
        return self._strips.harmonics

    @quantity(LENGTH, derived=True)
    def moment_width(self) -> Value:
        """Bm = Cw C1 L [0.14 + 2.25 (x / L) (1 - x / L)] for each load, at its worst point."""
        return self._rules.least(self._rules.moment.base)

    @quantity(LENGTH, derived=True)
    def deflection_width(self) -> Value:
        """Bd = Cw 1.25 L."""
        return self._rules.deflection.base[0]

    @quantity(LENGTH, derived=True)
    def shear_width(self) -> Value:
        """Bv = 6.67 S but at least 0.125 L, for each load, with S from its face to the shear
        section."""
        return None if self._rules.torsion is None else self._rules.least(self._rules.shear.base)

    @quantity(LENGTH, derived=True)
    def torsion_width(self) -> Value:
        """Bt = L."""
        return None if self._rules.torsion is None else self._rules.torsion.base[0]

    @quantity(NUMBER, derived=True)
    def wide_deck_factor(self) -> Value:
        """Cw, from 1 at W = L to 1.1 at W = 2 L, if ``deck.wide_deck`` allows it."""
        return self._rules.wide_deck_factor

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        columns = {
            f"{name} ({kind.unit(units)})": kind.convert(values, units)
            for name, values, kind in (
                ("moment", self.plank_moment, MOMENT),
                ("rules", self.plank_moment_rules, MOMENT),
                ("deflection", self.plank_deflection, LENGTH),
                ("rules", self.plank_deflection_rules, LENGTH),
            )
        }
        planks = _numbered("Analysis beside the rules, at the section", "plank", columns)
        if len(self.loads) > _MOST_LISTED:
            return (planks,)
        rules = self._rules
        spreads = {"moment": rules.moment, "deflection": rules.deflection}
        if rules.torsion is not None:
            spreads |= {"shear": rules.shear, "torsion": rules.torsion}
        factors = {"C1": rules.least(rules.separation_factor)}
        factors |= {f"Ce, {name}": rules.greatest(s.edge_factor) for name, s in spreads.items()}
        heading = "Separation and edge factors of the rules, at each load's worst point"
        return planks, _numbered(heading, "load", factors)

    def _notes(self, units: Units) -> tuple[str, ...]:
        deck = self.deck
        across = "rigid" if deck.rigid else "flexible in bending"
        if deck.transverse_shear_stiffness is not None:
            across += " and shear"
        analysis = f"Across its width each plank is {across}."
        if self._rules.torsion is None:
            shear = (
                "For the rules' shear and torsion, give deck.depth of a solid plank, or "
                "deck.web_width and outer_web_width of a hollow one."
            )
        else:
            shear = (
                f"The rules' shear is at x = {LENGTH.show(deck.shear_x, units)}, with the torsion "
                f"of a {'solid' if deck.web_width is None else 'hollow'} plank."
            )
        return (f"{analysis} {shear}", _TORQUE)

    def _figure(self, units: Units) -> "Figure":
        title, rules = self.run.title or self.run.name, self.plank_moment_rules
        return deck_figure(
            title, self.deck, self.loads, self._strips, rules, self.plank_deflection_rules, units
        )

    def _mesh(self) -> Mesh:
        return deck_mesh(self.deck, self.loads, self._strips)


def _numbered(heading: str, what: str, columns: Mapping[str, Array]) -> Grid:
    rows = zip(*columns.values(), strict=True)
    numbered = [[str(number), *map(figures, row)] for number, row in enumerate(rows, start=1)]
    return Grid(heading, [what, *columns], numbered)
