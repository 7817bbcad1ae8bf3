"""The result of fitting one record or several."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.files import PathLike
from fem_dowel.output.listing import Grid, Listing, printable
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.units import (
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    NUMBER,
    PERCENT,
    STRESS,
    SUPPORT,
    Units,
    figures,
)
from fem_dowel.spreadsheets.writing import heading, write_sheet

from .model import SpecimenModel
from .readings import Readings
from .record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OF_ALL = ("mean_support_modulus", "coefficient_of_variation")
#: The report draws this many records on their own, after the plot of them all.
_MOST_FIGURES = 24


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Result):
    """What every fit shares: the specimen, and an account of what was read."""

    specimen: SpecimenModel
    sources: tuple[Readings, ...]

    limits: ClassVar[tuple[str, ...]] = (
        "The modulus is that of a linear elastic model, over the loads that were fitted.",
        "Any movement of the frame, the clamps or the gauge's mounts counts as soft concrete.",
        "The modulus belongs to this bar, concrete and model; it is not a property of a material.",
    )

    @property
    def units(self) -> Units:
        return self.specimen.units

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        files = [{"file": s.file, **s.columns, "notes": list(s.notes)} for s in self.sources]
        return super().to_dict(units) | {"files": [entry for entry in files if entry["file"]]}

    def to_csv(self, path: PathLike, units: Units | None = None) -> None:
        """Save the results for a spreadsheet, a row for each file."""
        units, sources = units or self.units, self.sources
        columns: dict[str, Value] = {"file": [source.file for source in sources]}
        for role in sources[0].columns:
            columns[f"{role}_column"] = [source.columns[role] for source in sources]
        for row in self._rows():
            values = np.broadcast_to(row.kind.convert(row.value, units), len(sources))
            columns[heading(row.name, row.kind, units)] = values
        # A warning that starts with no file's name is of them all.
        names = tuple(f"{source.file}: " for source in sources)
        columns["warnings"] = [
            " | ".join(
                warning.removeprefix(name)
                for warning in self.warnings
                if warning.startswith(name) or not warning.startswith(names)
            )
            for name in names
        ]
        write_sheet(path, columns)

    def _echo(self, source: Readings, *notes: str) -> str:
        """What was read from a file, and how."""
        if not source.file:
            return " ".join(notes)
        columns = ", ".join(f"{role} is {column}" for role, column in source.columns.items())
        text = " ".join([f"{source.file}: {columns}.", *source.notes, *notes])
        return printable(text)


@dataclass(frozen=True, eq=False, repr=False)
class RecordFit(FitResult):
    """The fit of one record; of several, each quantity is an array with a value for each."""

    records: tuple[Record, ...]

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

    @quantity(STRESS)
    def bearing_stress(self) -> Value:
        """At the end of the range, with the block's weight (Lorenz 2014, eq. 3-8)."""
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
        """Those that the line goes through."""
        return self._each(lambda record: len(record.line.used))

    @quantity(SUPPORT)
    def mean_support_modulus(self) -> Value:
        """Over several files."""
        return np.mean(self.support_modulus) if self._several else None

    @quantity(PERCENT)
    def coefficient_of_variation(self) -> Value:
        """The sample standard deviation of the support modulus, over its mean."""
        if not self._several:
            return None
        return 100 * np.std(self.support_modulus, ddof=1) / self.mean_support_modulus

    def _listing(self, units: Units | None = None) -> Listing:
        listing = super()._listing(units)
        if not self._several:
            return listing
        return listing._replace(rows=tuple(row for row in listing.rows if row.name in _OF_ALL))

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
        values = [get(record) for record in self.records]
        return None if None in values else values if self._several else values[0]

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        if not self._several:
            return ()
        rows = []
        for name, record in zip(self._names, self.records, strict=True):
            modulus, interval = record.support_modulus, record.interval
            rows.append(
                [
                    name,
                    figures(SUPPORT.convert(modulus, units)),
                    " ".join(f"{end / modulus - 1:+.1%}" for end in interval or ()),
                    figures(FORCE_PER_LENGTH.convert(record.stiffness, units)),
                    " to ".join(figures(FORCE.convert(end, units)) for end in record.load_range),
                    f"{record.r_squared:.4f}" if interval else "",
                    figures(record.source.count),
                ]
            )
        columns = ["file", heading("k0", SUPPORT, units), "interval"]
        columns += [heading("stiffness", FORCE_PER_LENGTH, units), heading("range", FORCE, units)]
        return (Grid("Records", [*columns, "R^2", "rows"], rows),)

    def _notes(self, units: Units) -> tuple[str, ...]:
        echoes = (self._echo(record.source, *record.notes) for record in self.records)
        return (*self.specimen.notes, *filter(None, echoes))

    def _figure(self, units: Units) -> "Figure":
        from .view import records_figure

        return records_figure(self.run.title, self._names, self.records, units)

    def _figures(self, units: Units) -> list["Figure"]:
        from .view import records_figure

        alone = zip(self._names, self.records[: _MOST_FIGURES * self._several], strict=False)
        return [self._figure(units), *(records_figure("", [n], [r], units) for n, r in alone)]
