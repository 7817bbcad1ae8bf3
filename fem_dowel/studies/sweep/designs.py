"""The rows of a sweep: a grid of values, or a table of designs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.measure import Measure
from fem_dowel.inputs.table import unknown
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import NUMBER, Kind, Units
from fem_dowel.spreadsheets import Column, Spreadsheet, folded, line_list
from fem_dowel.spreadsheets.writing import heading

from .keys import Key, Keys

MAX_ROWS = 100_000_000
_MAX_STEPS = 10_000_000
#: Columns that may hold numbers and still be only labels.
_LABEL = re.compile(r"label\b.*|(row|case|design|run|specimen)? ?(name|id|no\.?|number|#)?|notes?")


class Input(NamedTuple):
    """A column of the designs; one without a key is a label that is only copied.

    ``numbers`` are in SI base units, and NaN where the row has ``texts`` instead.
    """

    name: str
    key: Key | None
    numbers: Array
    texts: NDArray[Any]

    @property
    def kind(self) -> Kind:
        return self.key.measure.kind if self.key and self.key.measure else NUMBER

    @property
    def varies(self) -> bool:
        """Whether it is a key with more than one value."""
        return bool(self.key) and len(np.unique(self.numbers)) * len(np.unique(self.texts)) > 1

    def take(self, rows: Value) -> "Input":
        return self._replace(numbers=self.numbers[rows], texts=self.texts[rows])

    def shown(self, units: Units) -> tuple[str, Value]:
        """The heading and the cells of this column in the results."""
        cells = self.kind.convert(self.numbers, units)
        if (typed := np.isnan(cells)).any():
            cells = np.where(typed, self.texts, cells.astype(object))
        return heading(self.name, self.kind, units), cells


class Designs:
    """Columns of one length; or the axes of a grid, of which the last changes fastest."""

    def __init__(self, inputs: Sequence[Input], grid: bool) -> None:
        self.inputs, self._grid = inputs, grid
        self._sizes = [len(column.numbers) for column in inputs]
        keys = [column.key for column in inputs if column.key]
        if not keys:
            raise InputError("nothing is varied; name a key such as dowel.diameter")
        for key in keys:
            if keys.count(key) > 1:
                raise InputError("is varied twice", str(key))
        if not grid and len(set(self._sizes)) > 1:
            raise InputError(f"the table's columns differ in length: {self._sizes}")
        self.count = prod(self._sizes) if grid else self._sizes[0]
        if self.count > MAX_ROWS:
            raise InputError(f"{self.count:,} designs are over the limit of {MAX_ROWS:,}")

    def remarks(self) -> Iterator[str]:
        """What a user should be told of how the columns were taken."""
        if labels := [column.name for column in self.inputs if column.key is None]:
            yield f"Copied as labels, not used as inputs: {', '.join(labels)}."
        keyed = (column for column in self.inputs if column.key)
        if gaps := [c.name for c in keyed if (np.isnan(c.numbers) & (c.texts == "")).any()]:
            yield f"Empty cells keep the case's own value of {', '.join(gaps)}."

    def chunk(self, start: int, stop: int) -> list[Input]:
        """Some of the rows."""
        rows = np.arange(start, min(stop, self.count))
        along = np.unravel_index(rows, self._sizes) if self._grid else [rows] * len(self.inputs)
        return [column.take(at) for column, at in zip(self.inputs, along, strict=True)]


def from_values(keys: Keys, columns: Mapping[str, Any], grid: bool) -> Designs:
    """Designs from each key's values: a sequence, "FROM:TO:COUNT", or "A,B,C"."""
    inputs = []
    for name, given in columns.items():
        key = None if not grid and _is_label(keys, name, numeric=True) else keys.find(name)
        try:
            inputs.append(_input(str(key or name), key, given))
        except InputError as error:
            raise InputError(error.reason, name, error.row) from None
    return Designs(inputs, grid)


def from_file(keys: Keys, table: Spreadsheet, decimal: str | None) -> Designs:
    """Designs from a table whose headings name keys."""
    for why, lines in table.passed_over.items():
        under_headings = why in ("footer", "between blocks", "not in columns")
        caution(f"{table.file}: not run as designs: {line_list(lines)}", under_headings)
    try:
        return Designs([_read(keys, column, decimal) for column in table.columns], grid=False)
    except InputError as error:
        raise error.in_file(table.file) from None


def _read(keys: Keys, column: Column, decimal: str | None) -> Input:
    no_numbers = np.broadcast_to(np.nan, len(column.cells))
    starts = (cell.lstrip("-+.−")[:1] for cell in column.cells[:1000])
    numeric = bool(column.unit) or any(start.isnumeric() for start in starts)
    if not column.name:
        raise column.error("has no heading; name a key such as dowel.diameter, or a label")
    if _is_label(keys, column.name, numeric):
        return Input(column.heading, None, no_numbers, column.cells)
    key = keys.find(column.name)
    numbers = column.values(key.measure.kind) if key.measure else no_numbers
    texts = np.where(np.isnan(numbers), column.cells, "")
    for row, cell in enumerate(column.cells if key.takes_list else ()):
        if ";" in cell:
            texts[row] = "; ".join(_with_unit(item, column.unit) for item in cell.split(";"))
        elif decimal != "comma" and re.search(r"[1-9]\d*,", cell):
            cure = "put ; between its items, or give --decimal comma"
            raise column.error(f"{cell!r:.40} may be a list: {cure}", row)
    return Input(str(key), key, numbers, texts)


def _with_unit(item: str, unit: str) -> str:
    """An item of a list, with the column's unit unless it has its own."""
    item = item.strip()
    return f"{item} {unit}".strip() if item[-1:].isnumeric() else item


def _is_label(keys: Keys, name: str, numeric: bool) -> bool:
    """A misspelt key that passed for a label would give the same design in every row."""
    if keys.matching(name):
        return False
    if _LABEL.fullmatch(folded(name)):
        return True
    if numeric or get_close_matches(name.lower(), keys.names(), n=1, cutoff=0.75):
        reason = unknown("key", name, keys.names()).partition("; use one")[0]
        raise InputError(f"{reason} (the heading of a column that is not an input starts 'label')")
    return True


def _input(name: str, key: Key | None, given: Any) -> Input:
    # The recipe applies the key's limits, so that a value outside them fails only its own rows.
    measure = Measure(key.measure.kind, "any") if key and key.measure else None
    if isinstance(given, str):
        given = _range(given, measure) if measure and ":" in given else _list(given, measure)
    texts = np.array("")
    if measure and isinstance(given, list | tuple):
        texts = np.where([str(item).lower() == "none" for item in given], "none", "")
        given = [0.0 if text else item for text, item in zip(texts, given, strict=True)]
    values = np.array(given, dtype=str) if measure is None else np.asarray(measure.read(given))
    if values.ndim != 1 or not len(values):
        raise InputError("needs a plain list of values, or FROM:TO:COUNT")
    if measure is None:
        return Input(name, key, np.full(len(values), np.nan), values)
    texts = np.broadcast_to(texts, values.shape)
    return Input(name, key, np.where(texts == "", values, np.nan), texts)


def _range(text: str, measure: Measure) -> Array:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) != 3 or not re.fullmatch(r"[0-9]{1,18}", parts[2]):
        raise InputError(f'cannot read {text!r:.80} as FROM:TO:COUNT, such as "1 in:2 in:5"')
    start, stop, count = measure.read(parts[0]), measure.read(parts[1]), int(parts[2])
    if not 1 + (start != stop) <= count <= _MAX_STEPS:
        raise InputError(f"COUNT must be 2 to {_MAX_STEPS:,}, not {count:,}")
    return np.asarray(np.linspace(start, stop, count))


def _list(text: str, measure: Measure | None) -> list[str]:
    if ";" not in text and measure and re.search(r"\d,\d", text):
        raise InputError(f"the commas in {text!r:.80} are ambiguous; put ; between the values")
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
