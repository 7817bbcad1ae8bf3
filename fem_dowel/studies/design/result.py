"""The ranked candidates of a design."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.core.arrays import Value
from fem_dowel.inputs.dowel import SIZES, Dowel
from fem_dowel.output.listing import Check, Grid, utilisation_text
from fem_dowel.output.result import Result, quantity
from fem_dowel.output.verdict import Verdict
from fem_dowel.output.working import Working
from fem_dowel.physics.units import FORCE, LENGTH, MASS, NUMBER, Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Rows of the summary's ranking; the lightest of each shape is shown besides.
_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class DesignResult(Result):
    """``candidates`` that pass, lightest first, and then those that fail, nearest first."""

    candidates: tuple[pavements.Candidate, ...]
    #: The layout that they are measured against, if the case names one.
    standard: pavements.Candidate | None
    _first: pavements.Assessment
    _pavement: pavements.Pavement

    _main: ClassVar[tuple[str, ...]] = (
        "spacing",
        "dowels_per_joint",
        "mass",
        "max_dowel_shear",
        "passing",
    )
    limits: ClassVar[tuple[str, ...]] = (
        "Only the checks shown are made: not corrosion, faulting or the fatigue of dowels.",
        "Without a [moving] table the wheels that are not fixed cross each joint on every path.",
        "Slabs are thin elastic plates, and dowels pass shear alone.",
        "A given support modulus is used for every size and shape, though tests show it varies.",
        "Slab stress and fatigue are found only for the first candidate, and those that pass "
        "all else.",
    )

    @property
    def best(self) -> pavements.Candidate | None:
        """The lightest that passes, if any does."""
        return self.candidates[0] if self.candidates[0].passes else None

    @quantity(NUMBER)
    def passing(self) -> Value:
        """How many candidates pass every check."""
        return sum(candidate.passes for candidate in self.candidates)

    @quantity(MASS)
    def mass(self) -> Value:
        """The mass of the best candidate's dowels in one joint."""
        return None if self.best is None else self.best.mass

    @quantity(LENGTH)
    def spacing(self) -> Value:
        """The spacing of the best candidate."""
        return None if self.best is None else self.best.joint.spacing

    @quantity(NUMBER)
    def dowels_per_joint(self) -> Value:
        """How many dowels the best candidate has in one joint."""
        return None if self.best is None else self.best.dowels_per_joint

    @quantity(FORCE)
    def max_dowel_shear(self) -> Value:
        """The best candidate's largest dowel shear, over all wheel positions."""
        return None if self.best is None else self.best.max_dowel_shear

    @quantity(LENGTH)
    def worst_position(self) -> Value:
        """x and y of the first load or axle at that shear."""
        return None if self.best is None else self.best.worst_position

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        units = units or self.units
        document = super().to_dict(units)
        document["units"] |= {"mass": MASS.unit(units), "max_dowel_shear": FORCE.unit(units)}
        document["units"] |= {"spacing": LENGTH.unit(units)}
        if self.standard is not None:
            document["standard"] = _as_dict(self.standard, units)
        return document | {"candidates": [_as_dict(one, units) for one in self.candidates]}

    def _checks(self) -> Iterator[Check]:
        return iter(self.candidates[0].checks)

    def _working(self, check: Check) -> Working | None:
        return check.working or pavements.working_of(self._first.findings, check)

    def _verdict(self, units: Units) -> Verdict:
        first = self.candidates[0]
        which = "the lightest that passes is" if first.passes else "no candidate passes. Nearest is"
        return replace(self._first.verdict(units), subject=f"{which} {_name(first, units)}")

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        firsts = {c.dowel.shape: rank for rank, c in reversed(list(enumerate(self.candidates)))}
        leading = range(min(_SHOWN, self.passing or _SHOWN, len(self.candidates)))
        shown = {str(n + 1): self.candidates[n] for n in sorted({*leading, *firsts.values()})}
        if self.standard is not None:
            shown = {"standard": self.standard} | shown
        rows = [
            (
                rank,
                _name(one, units),
                MASS.show(one.mass, units),
                f"{utilisation_text(one.utilisation)} {'ok' if one.passes else 'FAILS'}",
                one.governing.label,
            )
            for rank, one in shown.items()
        ]
        heading = "Lightest that pass" if self.best else "Nearest to passing"
        columns = ("rank", "layout", "mass", "utilisation", "governs")
        return (Grid(f"{heading}, and the best of each shape", columns, rows),)

    def _notes(self, units: Units) -> tuple[str, ...]:
        first, count = self.candidates[0], len(self.candidates)
        name = _with_length(first, units)
        more = ["The checks are of that candidate, not of the case's own dowel."]
        if count > 1:
            more += [
                "The first candidate and any standard are solved at every position. The others are "
                "screened: solved where a tyre meets a joint, and near the peaks of other layouts."
            ]
        if not all(any(c.name == "bending_stress" for c in one.checks) for one in self.candidates):
            cure = "dowel.yield_strength or checks.bending_stress"
            more += [f"Not every candidate is checked for bending: give {cure}."]
        if self.standard is not None:
            more += [f"The standard is {_with_length(self.standard, units)}."]
        if self._pavement.ignores_shear_strain:
            more += [
                "Shear strain counts in the embedded FRP; foundation.shear_strain turns it off."
            ]
        if first.passes:
            return (f"{self.passing} of {count} candidates pass. The lightest is {name}.", *more)
        failed = " and ".join(
            f"{check.label} ({check.kind.show(check.demand, units)} against "
            f"{check.kind.show(check.limit, units)})"
            for check in first.checks
            if check.utilisation > 1
        )
        verdict = f"None of {count} candidates passes. Nearest is {name}, which fails on {failed}."
        return verdict, *more

    def _figures(self, units: Units) -> list["Figure"]:
        return [pavements.layout_figure(self._first.findings.pavement, units), self._figure(units)]

    def _figure(self, units: Units) -> "Figure":
        from fem_dowel.core.figure import new_figure

        figure = new_figure(self.run.title or self.run.name, height=4.5)
        axes = figure.subplots()
        for shape, marker in zip(SIZES, "oPXsD", strict=True):
            points = [(c.mass, c.utilisation) for c in self.candidates if c.dowel.shape == shape]
            if points:
                mass, utilisation = np.transpose(points)
                axes.plot(MASS.convert(mass, units), utilisation, marker, markersize=5, label=shape)
        if self.best:
            best = (MASS.convert(self.best.mass, units), self.best.utilisation)
            axes.plot(*best, "ko", markersize=13, fillstyle="none", label="lightest that passes")
        if self.standard is not None:
            standard = (MASS.convert(self.standard.mass, units), self.standard.utilisation)
            axes.plot(*standard, "k+", markersize=18, label="standard")
        axes.axhline(1.0, color="0.35", linestyle="--", linewidth=0.8, label="limit")
        axes.update_datalim([(0, 0)])  # or the margins are too narrow for the outer markers
        axes.autoscale_view()
        axes.set(xlabel=f"Dowel mass per joint ({MASS.unit(units)})", xlim=(0, None))
        axes.set(ylabel="Utilisation of the governing check", ylim=(0, None))
        axes.grid(alpha=0.3)
        axes.legend()
        return figure


def _name(candidate: pavements.Candidate, units: Units) -> str:
    return pavements.layout_name(candidate.dowel, candidate.joint.spacing, units)


def _with_length(candidate: pavements.Candidate, units: Units) -> str:
    length = candidate.dowel.whole_length(candidate.joint.width)
    return f"{_name(candidate, units)}, {LENGTH.show(length, units)} long"


def _as_dict(candidate: pavements.Candidate, units: Units) -> dict[str, Any]:
    """``dowel`` is a table ready for a case file."""
    dowel, spacing = candidate.dowel, candidate.joint.spacing
    keys: dict[str, str] = {"shape": dowel.shape}
    for name, measure in dowel.measures().items():
        if name in dowel.typed and name in Dowel.model_fields:
            value = measure.kind.convert(getattr(dowel, name), units)
            keys[name] = f"{value:.10g} {measure.kind.unit(units)}".strip()
    return {
        "dowel": keys,
        "spacing": None if spacing is None else LENGTH.convert(spacing, units),
        "dowels_per_joint": candidate.dowels_per_joint,
        "mass": MASS.convert(candidate.mass, units),
        "max_dowel_shear": FORCE.convert(candidate.max_dowel_shear, units),
        "passes": candidate.passes,
        "screened": candidate.screened,
        "utilisation": candidate.utilisation,
        "governing": candidate.governing.name,
        "checks": {check.name: check.to_dict(units) for check in candidate.checks},
    }
