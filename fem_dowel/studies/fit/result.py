"""The result of fitting one record or several."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.output.listing import Check, Grid, Listing, printable
from fem_dowel.output.result import quantity
from fem_dowel.physics.units import (
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    NUMBER,
    PERCENT,
    STRESS,
    SUPPORT,
    Units,
)

from .acceptance import Verdict
from .base import FitResult
from .cycles import Cycles
from .failure import Failure
from .record import Record
from .tables import (
    cycles_sheet,
    cycles_table,
    failures_sheet,
    failures_table,
    records_table,
    verdicts_table,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The report draws this many records on their own, after the plot of them all.
_MOST_FIGURES = 24


@dataclass(frozen=True, eq=False, repr=False)
class RecordFit(FitResult):
    """The fit of one record; of several, each quantity is an array with a value for each."""

    records: tuple[Record, ...]
    #: One for each record, if a load and a limit were given.
    _verdicts: tuple[Verdict, ...] = ()
    #: Of the one record, if they were asked for.
    _cycles: Cycles | None = None
    #: One for each record, if it was fitted to failure.
    _failures: tuple[Failure, ...] = ()

    _main: ClassVar[tuple[str, ...]] = (
        "support_modulus",
        "support_modulus_low",
        "support_modulus_high",
        "mean_support_modulus",
        "coefficient_of_variation",
        "stiffness",
        "bearing_strength",
        "range_low",
        "range_high",
        "acceptance_deflection",
    )
    limits: ClassVar[tuple[str, ...]] = (
        *FitResult.limits,
        "The interval covers scatter and the choice of range. It leaves out calibration, errors in "
        "the case, and the variation from one specimen to the next.",
    )

    @quantity(SUPPORT)
    def support_modulus(self) -> Value:
        """k0 at which the specimen's model has the measured stiffness."""
        return self._each(lambda record: record.support_modulus)

    @quantity(SUPPORT)
    def support_modulus_low(self) -> Value:
        """The low end of the interval: scatter of the slope at 95 %, combined with its shift when
        only half of the range is fitted."""
        return self._each(lambda record: None if record.interval is None else record.interval[0])

    @quantity(SUPPORT)
    def support_modulus_high(self) -> Value:
        """The high end of that interval."""
        return self._each(lambda record: None if record.interval is None else record.interval[1])

    @quantity(STRESS)
    def contact_modulus(self) -> Value:
        """k = k0 d, with d the dowel's width."""
        return self.support_modulus * self.specimen.width

    @quantity(FORCE_PER_LENGTH)
    def stiffness(self) -> Value:
        """Shear on one dowel over relative deflection: the slope of the straight part."""
        return self._each(lambda record: record.stiffness)

    @quantity(FORCE)
    def range_low(self) -> Value:
        """The machine's load at the start of the part that was fitted."""
        return self._each(lambda record: record.load_range[0])

    @quantity(FORCE)
    def range_high(self) -> Value:
        """The machine's load at its end."""
        return self._each(lambda record: record.load_range[1])

    @quantity(FORCE)
    def peak_load(self) -> Value:
        """The machine's largest load in the record, either way, leaving out spikes."""
        return self._each(lambda record: record.peak_load)

    @quantity(STRESS)
    def bearing_strength(self) -> Value:
        """The uniform crushing stress at which the specimen's curve, with the fitted modulus and
        the given yield strength, best follows the record's load up to its peak."""
        return self._gather([failure.bearing_strength for failure in self._failures])

    @quantity(LENGTH)
    def acceptance_deflection(self) -> Value:
        """The largest deflection from rest until the record first goes past the acceptance load."""
        return self._gather([v.deflection if v.reached else None for v in self._verdicts])

    @quantity(FORCE_PER_LENGTH)
    def cycle_stiffness(self) -> Value:
        """For each cycle, shear on one dowel over relative deflection, once the play is closed."""
        return None if self._cycles is None else self._cycles.stiffness

    @quantity(LENGTH)
    def cycle_looseness(self) -> Value:
        """For each cycle, the free movement each way, as `joint.looseness`: half the distance at
        zero load between the lines of its two loadings. Loaded one way, its line's distance from
        rest."""
        return None if self._cycles is None else self._cycles.looseness

    @quantity(NUMBER)
    def cycle_number(self) -> Value:
        """The place of each of those cycles in the record, from 1."""
        return None if self._cycles is None else self._cycles.number

    @quantity(STRESS)
    def bearing_stress(self) -> Value:
        """The bearing stress at the end of the range, with the block's weight (Lorenz 2014, eq.
        3-8)."""
        return self._each(lambda record: record.bearing_stress)

    @quantity(NUMBER)
    def r_squared(self) -> Value:
        """The share of the deflection's variance in the range that the line explains."""
        return self._each(lambda record: None if record.interval is None else record.r_squared)

    @quantity(LENGTH)
    def scatter(self) -> Value:
        """The root mean square of the deflection about the line."""
        return self._each(lambda record: None if record.interval is None else record.scatter)

    @quantity(NUMBER)
    def readings(self) -> Value:
        """Rows read."""
        return self._each(lambda record: record.source.count)

    @quantity(NUMBER)
    def readings_fitted(self) -> Value:
        """The rows that the line goes through."""
        return self._each(lambda record: len(record.line.used))

    @quantity(SUPPORT)
    def mean_support_modulus(self) -> Value:
        """The mean of the support modulus over several files."""
        return np.mean(self.support_modulus) if self._several else None

    @quantity(PERCENT)
    def coefficient_of_variation(self) -> Value:
        """The sample standard deviation of the support modulus, over its mean."""
        if not self._several:
            return None
        return 100 * np.std(self.support_modulus, ddof=1) / self.mean_support_modulus

    @property
    def passes(self) -> bool | list[bool] | None:
        """Whether the record reached the acceptance load within the limit; None if not asked."""
        passes = [verdict.passes for verdict in self._verdicts]
        return None if not passes else passes if self._several else passes[0]

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        return super().to_dict(units) | ({"passes": self.passes} if self._verdicts else {})

    def _checks(self) -> Iterator[Check]:
        if not self._verdicts:
            return
        load, limit, *_ = self._verdicts[0]
        if self.acceptance_deflection is None:
            yield Check("peak_load", self.peak_load, load, FORCE, "--accept", at_least=True)
        else:
            yield Check("deflection", self.acceptance_deflection, limit, LENGTH, "--accept")

    def _opening(self, units: Units) -> tuple[str, ...]:
        """Of several records, the verdict names those that fail."""
        if not (self._several and self._verdicts):
            return super()._opening(units)
        each = zip(self._names, self._verdicts, strict=True)
        failed = [name for name, verdict in each if not verdict.passes]
        return (f"FAILS: {', '.join(failed)}." if failed else "PASSES: every record.",)

    def _sheet(self, units: Units) -> dict[str, Value]:
        if self._cycles is not None:
            return cycles_sheet(self._cycles, units)
        verdicts = {"verdict": [verdict.word for verdict in self._verdicts]}
        columns = super()._sheet(units) | (verdicts if self._verdicts else {})
        return columns | (failures_sheet(self._failures, units) if self._failures else {})

    def _listing(self, units: Units | None = None) -> Listing:
        """Lists are left to the tables."""
        listing = super()._listing(units)
        rows = tuple(row for row in listing.rows if np.ndim(row.value) == 0)
        return listing._replace(rows=rows, checks=() if self._several else listing.checks)

    @property
    def _several(self) -> bool:
        return len(self.records) > 1

    @property
    def _names(self) -> list[str]:
        """The files' names, with their folders only if those are needed to tell them apart."""
        files = [source.file for source in self.sources]
        short = [PurePath(file).name for file in files]
        return [printable(name) for name in (short if len(set(short)) == len(short) else files)]

    def _each(self, get: Callable[[Record], Value]) -> Value:
        return self._gather([get(record) for record in self.records])

    def _gather(self, values: list[Value]) -> Value:
        return None if not values or None in values else values if self._several else values[0]

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        grids = [] if self._cycles is None else [cycles_table(self._cycles, units)]
        if self._several:
            grids.append(records_table(self._names, self.records, units))
        if self._several and self._verdicts:
            grids.append(verdicts_table(self._names, self.records, self._verdicts, units))
        if self._several and self._failures:
            grids.append(failures_table(self._names, self._failures, units))
        return tuple(grids)

    def _notes(self, units: Units) -> tuple[str, ...]:
        verdict = [verdict.sentence(units) for verdict in self._verdicts if not self._several]
        echoes = (self._echo(record.source, *record.notes) for record in self.records)
        return (*verdict, *self.specimen.notes, *filter(None, echoes))

    def _figure(self, units: Units) -> "Figure":
        from .view import cycles_figure, failure_figure, records_figure

        if self._failures:
            return failure_figure(self.run.title, self._names, self.records, self._failures, units)
        if self._cycles is not None:
            return cycles_figure(self.run.title, self.records[0], self._cycles, units)
        return records_figure(self.run.title, self._names, self.records, units)

    def _figures(self, units: Units) -> list["Figure"]:
        from .view import cycles_figure, records_figure

        figures = [self._figure(units)]
        if self._failures and self._cycles is not None:
            figures.append(cycles_figure("", self.records[0], self._cycles, units))
        shown = _MOST_FIGURES if self._several or self._cycles is not None or self._failures else 0
        alone = zip(self._names, self.records[:shown], strict=False)
        return [*figures, *(records_figure("", [n], [r], units) for n, r in alone)]
