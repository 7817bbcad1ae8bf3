"""Size the dowels of a joint: the lightest layouts that pass every check."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.cases.run import Case, model_of, opened, run
from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.design import Design
from fem_dowel.inputs.dowel import SIZES, Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.output.listing import Check, Grid
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.cautions import caution, recording_warnings
from fem_dowel.physics.units import FORCE, LENGTH, MASS, NUMBER, Units, figures

from . import _candidates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Rows of the summary's ranking; the lightest of each shape is shown besides.
_SHOWN = 10
#: What a check needs, without which a candidate would pass unseen.
_CURES = {
    "bearing": "concrete.strength",
    "bending": "dowel.yield_strength or checks.bending_stress",
}


class Candidate(NamedTuple):
    """One dowel in one layout, under the worst wheel position. Values are in SI base units."""

    dowel: Dowel
    joint: Joint
    dowels_per_joint: int
    max_dowel_shear: float
    #: x and y of the first load or axle at that shear.
    worst_position: Array
    checks: tuple[Check, ...]

    @property
    def mass(self) -> float:
        """Of the dowels in one joint, in kg."""
        return float(self.dowels_per_joint * self.dowel.mass(self.joint.width))

    @property
    def governing(self) -> Check:
        return max(self.checks, key=lambda check: check.utilisation)

    @property
    def utilisation(self) -> float:
        return float(self.governing.utilisation)

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1


def design(case: Case) -> "DesignResult":
    """Search dowels and spacings for a ``joint`` case, as its ``design`` table asks.

    The wheels follow the case's ``moving`` table; without one they cross each joint on every path.
    """
    with opened(case) as tables, recording_warnings() as warnings:
        if model_of(tables) != "joint":
            raise InputError('must be "joint" to design its dowels', "model")
        given = tables.get("design", {})
        if not isinstance(given, Design | Mapping):
            raise InputError("must be one [design] table", "design")
        search = given if isinstance(given, Design) else Design(**given)
        search.warn_of_unusual()
        base = run(tables)
        pavement, units = base.pavement, base.units
        if pavement.dowels is None or not len(pavement.forces):
            raise InputError("design starts from a case with dowels in a joint, and a load or axle")
        dowels = _candidates.dowels(search, pavement.dowel, pavement.slab.thickness, units)
        joints = _candidates.layouts(search, pavement.joint, units)
        if len(dowels) * len(joints) > _candidates.MAX_CANDIDATES:
            raise InputError(f"has over {_candidates.MAX_CANDIDATES:,} candidates", "design")
        tried = [Candidate(*trial) for trial in pavements.trials(pavement, product(dowels, joints))]
        if not all(candidate.checks for candidate in tried):
            raise InputError("is missing, so there is nothing to check", "concrete.strength")
        for dowel in dowels:
            caution(
                "the mass of an FRP dowel is taken as steel's: give dowel.unit_weight",
                dowel.looks_like_frp and "unit_weight" not in dowel.typed,
            )
    tried.sort(key=lambda c: (not c.passes, round(c.mass, 9) * c.passes, c.utilisation))
    inputs = {**base.run.inputs, "design": search}
    made = base.run._replace(name="design", inputs=inputs, warnings=tuple(warnings))
    return DesignResult(tuple(tried), run=made)


@dataclass(frozen=True, eq=False, repr=False)
class DesignResult(Result):
    """``candidates`` that pass, lightest first, and then those that fail, nearest first."""

    candidates: tuple[Candidate, ...]

    limits: ClassVar[tuple[str, ...]] = (
        "Only the checks shown are made: not slab stress, fatigue, cover, bursting or corrosion.",
        "Without a [moving] table the wheels cross each joint on every path, wherever they stand.",
        "Slabs are thin elastic plates, and dowels pass shear alone; there is no lock-up.",
        "A given support modulus is used for every size and shape, though tests show it varies.",
        "With lift-off, each candidate is solved at the outermost paths and at the positions that "
        "are worst without lift-off.",
    )

    @property
    def best(self) -> Candidate | None:
        """The lightest that passes, if any does."""
        return self.candidates[0] if self.candidates[0].passes else None

    @quantity(NUMBER)
    def passing(self) -> Value:
        """How many candidates pass every check."""
        return sum(candidate.passes for candidate in self.candidates)

    @quantity(MASS)
    def mass(self) -> Value:
        """Of the best candidate's dowels in one joint."""
        return self.best and self.best.mass

    @quantity(LENGTH)
    def spacing(self) -> Value:
        """Of the best candidate."""
        return self.best and self.best.joint.spacing

    @quantity(NUMBER)
    def dowels_per_joint(self) -> Value:
        """Of the best candidate."""
        return self.best and self.best.dowels_per_joint

    @quantity(FORCE)
    def max_dowel_shear(self) -> Value:
        """Of the best candidate, over all wheel positions."""
        return self.best and self.best.max_dowel_shear

    @quantity(LENGTH)
    def worst_position(self) -> Value:
        """x and y of the first load or axle at that shear."""
        return self.best and self.best.worst_position

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        units = units or self.units
        document = super().to_dict(units)
        document["units"] |= {"mass": MASS.unit(units), "max_dowel_shear": FORCE.unit(units)}
        document["units"] |= {"spacing": LENGTH.unit(units)}
        return document | {"candidates": [_as_dict(one, units) for one in self.candidates]}

    def _checks(self) -> Iterator[Check]:
        return iter(self.candidates[0].checks)

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        firsts = {c.dowel.shape: rank for rank, c in reversed(list(enumerate(self.candidates)))}
        leading = range(min(_SHOWN, self.passing or _SHOWN, len(self.candidates)))
        rows = [
            (
                str(rank + 1),
                _label(one.dowel, units),
                _spacing(one, units),
                MASS.show(one.mass, units),
                f"{one.utilisation:.2f} {'ok' if one.passes else 'FAILS'}",
                one.governing.label,
            )
            for rank in sorted({*leading, *firsts.values()})
            for one in [self.candidates[rank]]
        ]
        heading = "Lightest that pass" if self.best else "Nearest to passing"
        columns = ("rank", "dowel", "spacing", "mass", "utilisation", "governs")
        return (Grid(f"{heading}, and the best of each shape", columns, rows),)

    def _notes(self, units: Units) -> tuple[str, ...]:
        first, count = self.candidates[0], len(self.candidates)
        name = f"{_label(first.dowel, units)} at {_spacing(first, units)}"
        more = ["The checks are of that candidate, not of the case's own dowel."]
        more += [
            f"Not every candidate is checked for {stress}: give {cure}."
            for stress, cure in _CURES.items()
            if not all(
                any(c.name.startswith(stress) for c in one.checks) for one in self.candidates
            )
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
        axes.axhline(1.0, color="0.35", linestyle="--", linewidth=0.8, label="limit")
        axes.set(xlabel=f"Dowel mass per joint ({MASS.unit(units)})", xlim=(0, None))
        axes.set(ylabel="Utilisation of the governing check", ylim=(0, None))
        axes.grid(alpha=0.3)
        axes.legend()
        return figure


def _label(dowel: Dowel, units: Units) -> str:
    sizes = (figures(LENGTH.convert(getattr(dowel, size), units)) for size in SIZES[dowel.shape])
    return f"{dowel.shape} {' x '.join(sizes)} {LENGTH.unit(units)}"


def _spacing(candidate: Candidate, units: Units) -> str:
    spacing = candidate.joint.spacing
    return "the given positions" if spacing is None else LENGTH.show(spacing, units)


def _as_dict(candidate: Candidate, units: Units) -> dict[str, Any]:
    """``dowel`` is a table ready for a case file."""
    dowel, spacing = candidate.dowel, candidate.joint.spacing
    keys: dict[str, str] = {"shape": dowel.shape}
    for name, measure in dowel.measures().items():
        if name in dowel.typed:
            value = measure.kind.convert(getattr(dowel, name), units)
            keys[name] = f"{value:.10g} {measure.kind.unit(units)}".strip()
    return {
        "dowel": keys,
        "spacing": spacing and LENGTH.convert(spacing, units),
        "dowels_per_joint": candidate.dowels_per_joint,
        "mass": MASS.convert(candidate.mass, units),
        "max_dowel_shear": FORCE.convert(candidate.max_dowel_shear, units),
        "passes": candidate.passes,
        "utilisation": candidate.utilisation,
        "governing": candidate.governing.name,
        "checks": {check.name: check.to_dict(units) for check in candidate.checks},
    }
