"""A finished sweep. Its rows stay in their file, and are read back when asked for."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.inputs.table import unknown
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.units import NUMBER, Units
from fem_dowel.spreadsheets import known_unit
from fem_dowel.spreadsheets.writing import name_and_unit, open_sheet

from .journal import Journal
from .keys import Keys
from .rows import ERROR, OUTCOME, QUALIFIERS, WARNINGS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult(Result):
    """How a sweep went, and the way to the columns of the file at ``path``."""

    path: Path
    _journal: Journal
    _keys: Keys
    _units: Units
    _resumed: int
    #: The names of the columns that were given, each with whether it is a key and varies.
    _inputs: Sequence[tuple[str, bool]]
    _remarks: tuple[str, ...]

    @quantity(NUMBER)
    def designs(self) -> Value:
        """The rows in the file."""
        return self._journal.rows

    @quantity(NUMBER)
    def failed(self) -> Value:
        """The rows that have an error in place of results."""
        return self._journal.failed

    @quantity(NUMBER)
    def resumed(self) -> Value:
        """The rows that were kept from an interrupted run."""
        return self._resumed

    @property
    def units(self) -> Units:
        return self._units

    def column(self, name: str) -> Value:
        """An input or a result for every row: text, or a masked array in SI base units.

        A row that failed, or to which the result does not apply, is masked.
        """
        heading = self._heading(name)
        values = self._read(heading)
        if values.dtype.kind != "f":
            return values
        spelled = name_and_unit(heading)[1]
        unit = None if spelled == "%" else known_unit(spelled)
        return np.ma.masked_invalid(values * (unit.size if unit else 1.0))

    def plot(  # type: ignore[override]
        self, path: PathLike | None = None, result: str = "", against: Sequence[str] = ()
    ) -> "Figure":
        """Draw a result against one or two inputs; by default, bearing against the first two."""
        from fem_dowel.core.figure import save

        from .figure import draw

        against = [against] if isinstance(against, str) else against
        names = against or [name for name, varies in self._inputs if varies][:2]
        if not 1 <= len(names) <= 2:
            raise InputError("a plot needs one or two inputs that vary")
        results = self._journal.headings[len(self._inputs) + 1 :]
        usual = next((name for name in results if name.startswith("bearing_stress (")), results[0])
        shown = self._heading(result) if result else usual
        values = self._read(shown)
        if values.dtype.kind != "f":
            raise InputError("is text; plot a result that is a number", shown)
        inputs = [(heading, self._read(heading)) for heading in map(self._heading, names)]
        # Single precision hides the rounding error of a result that does not change.
        return save(draw(self.run.title, (shown, values.astype(np.float32)), *inputs), path)

    def _heading(self, name: str) -> str:
        headings = self._journal.headings
        names = {name_and_unit(heading)[0]: heading for heading in reversed(headings)}
        for wanted in (name, *map(str, self._keys.matching(name)), f"{name}.1"):
            if wanted in headings or wanted in names:
                return names.get(wanted, wanted)
        raise InputError(unknown("column", name, reversed(names)), file=str(self.path))

    def _read(self, heading: str) -> Array:
        """A column as it is in the file: numbers with NaN for an empty cell, or else text."""

        def cells() -> Iterator[str]:
            with open_sheet(self.path, "r") as file:
                rows = csv.reader(file)
                at = next(rows).index(heading)
                yield from (row[at] for row in rows)

        try:
            if heading not in (ERROR, QUALIFIERS, WARNINGS):
                return np.fromiter((cell or "nan" for cell in cells()), float)
        except ValueError:
            pass
        return np.fromiter(cells(), np.dtypes.StringDType())

    def _notes(self, units: Units) -> tuple[str, ...]:
        rows = f"The rows are in {self.path}."
        if OUTCOME in self._journal.headings:
            rows += " Only those with an error count as failed; each row has its checks' outcome."
        return (*self._remarks, rows)
