"""One column: its name, its unit, and its cells as text or as numbers."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.physics.quantities import parse_quantity
from fem_dowel.physics.units import Dimension, Kind, Unit, parse_unit

from ._cells import NUMBER, Texts
from ._numbers import Marks, split_number

_BRACKETED = re.compile(r"(.*?)[\s_]*[(\[{<]([^(\[{<]*)[)\]}>]\s*(.*)")
_SEPARATOR = re.compile(r"\s+in\s+|\s*[,/:]\s*|[\s_]+")
#: Units to the reader of quantities, but at the end of a heading more likely part of its name.
_NOT_A_SUFFIX = re.compile(r"[^Nm%]|[Bb]ars?|[Ff](?:oo|ee)t|[Dd]egrees?")
_OTHER_UNITS = re.compile(r"s|secs?|seconds?|ms|min|h|hz|m?v|volts?|cycles|segments", re.IGNORECASE)
_CYRILLIC = {"мм": "mm", "мкм": "µm", "Н": "N", "кН": "kN"}


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a table. ``cells`` is an array of text as it was typed, "" where empty."""

    file: str
    #: Its place in the file, from 1.
    number: int
    heading: str
    #: The heading without its unit.
    name: str
    #: Its unit as written in the heading or the row below it, known or not; "" if there is none.
    unit: str
    cells: Texts
    lines: Indices
    _marks: Marks

    @property
    def label(self) -> str:
        """The name and unit, to show."""
        return (self.name or f"column {self.number}") + f" ({self.unit})" * bool(self.unit)

    @cached_property
    def written_unit(self) -> str:
        """The column's unit; failing that, the suffix of its first number."""
        first = next((cell for cell in self.cells if NUMBER.match(cell)), "")
        suffix = re.search(r"""(?<=[\d\s])(?![eE][-+]?\d)[^\d\s.,:/+-].*""", first)
        return self.unit or (suffix[0] if suffix else "")

    @property
    def has_number(self) -> Mask:
        """Whether each cell starts with a number."""
        return np.array([bool(NUMBER.match(cell)) for cell in self.cells], dtype=bool)

    def holds(self, kind: Kind) -> bool | None:
        """Whether its unit is of a kind; None if it has no unit that is known."""
        if unit := known_unit(self.written_unit):
            return unit.dimension == kind.dimension
        return False if _OTHER_UNITS.fullmatch(self.written_unit) else None

    def values(
        self, kind: Kind, unit: str | None = None, option: str | None = None, lenient: bool = False
    ) -> Array:
        """The cells in SI base units, with NaN where one is empty or is not a number.

        A cell's own unit comes first, then ``unit``, then the column's. ``option`` is how the user
        gives ``unit``, for messages. If ``lenient``, a cell with the wrong decimal mark or the
        wrong kind of unit is NaN too, and only what an option would settle is refused.
        """
        cure = f"give {option}, or " * bool(option) + (
            f'head it as in "{self.name or "Name"} ({kind.si})"' if kind.si else "leave it out"
        )
        spelled = self.unit if unit is None else unit
        try:
            usual = self._size(spelled, kind) if spelled or not kind.si else None
        except InputError as error:
            if unit is not None:
                raise InputError(error.reason, option) from None
            raise self.error(f"{error.reason}; {cure}") from None

        mark = self._marks.of(self.cells)
        values = None if usual is None else self._plain(mark)
        if values is not None and usual is not None:
            values *= usual
        else:
            values = np.full(len(self.cells), np.nan)
            for row, cell in enumerate(self.cells):
                try:
                    values[row] = self._value(cell, mark, kind, spelled, usual)
                except InputError as error:
                    if lenient and error.key is None:
                        continue
                    reason = error.reason + f"; {cure}" * (error.key == "unit")
                    raise self.error(reason, row) from None
        return np.where(np.isfinite(values), values, np.nan)

    def error(self, reason: str, row: int | None = None) -> InputError:
        """An error that names the file, this column and the line of a row."""
        place = f"column {self.label!r:.80}" if self.name else self.label
        line = "" if row is None else f"line {self.lines[row]}, "
        return InputError(reason, line + place, file=self.file)

    def _plain(self, mark: str | None) -> Array | None:
        """The quick way, for a column of nothing but plain numbers."""
        cells = self.cells
        if mark is None and any(map(self._marks.doubtful, cells)):
            return None
        if mark == ",":
            if np.strings.count(cells, ".").any():
                return None
            cells = np.strings.replace(cells, ",", ".")
        try:
            with np.errstate(over="ignore"):
                return np.asarray(np.where(cells == "", "nan", cells).astype(float))
        except ValueError:
            return None

    def _value(
        self, cell: str, mark: str | None, kind: Kind, unit: str, usual: float | None
    ) -> float:
        if not NUMBER.match(cell):
            return np.nan
        if self._marks.stored(cell):
            mark = "."
        found = split_number(cell, mark or ".")
        if found is None and split_number(cell, "." if mark == "," else ","):
            raise InputError(
                f"{cell!r:.40} has another decimal mark than the rest; make them agree"
            )
        if found is None or (found[1] and not known_unit(found[1])):
            return self._typed(cell, kind, unit)
        number, suffix = found
        # As in a case file, a comma before three digits and a US unit marks thousands.
        if mark is None and self._marks.doubtful(cell) and parse_unit(suffix).system != "us":
            raise InputError(
                f"{cell!r:.40} may have a decimal mark or a thousands mark; give --decimal point "
                "or --decimal comma",
                "decimal",
            )
        if suffix:
            return number * self._size(suffix, kind)
        if usual is None:
            raise InputError(f"{cell!r:.40} has no unit", "unit")
        return number * usual

    def _typed(self, cell: str, kind: Kind, unit: str) -> float:
        """Fractions, and feet with inches."""
        for text in (cell, f"{cell} {unit}"):
            with suppress(InputError):
                value, found = parse_quantity(text)
                if found.dimension == kind.dimension:
                    return value
        return np.nan

    @staticmethod
    @lru_cache(maxsize=256)
    def _size(spelled: str, kind: Kind) -> float:
        unit = known_unit(spelled) or parse_unit(spelled)
        if unit.dimension != kind.dimension:
            raise InputError(f"{spelled!r:.40} is not a unit of {kind.name}")
        return 1.0 if kind.si == "%" else unit.size


def split_heading(heading: str, below: str) -> tuple[str, str]:
    """A column's name and unit, from its heading and the cell under it in a row of units."""
    below = below.strip("()[]{}<>-–— ")
    if parts := _BRACKETED.fullmatch(heading):
        inside = parts[2].strip()
        if parts[1] and (looks_like_unit(inside) or inside in ("", "-")):
            if below and known_unit(below) != known_unit(inside):
                return heading, f"{inside} or {below}"  # no unit, so it has to be given
            return f"{parts[1]} {parts[3]}".strip(), inside.strip("-")
    elif not below:
        for gap in _SEPARATOR.finditer(heading):
            name, suffix = heading[: gap.start()], heading[gap.end() :]
            unit = None if _NOT_A_SUFFIX.fullmatch(suffix) or " " in suffix else known_unit(suffix)
            if name and unit and (unit.dimension != Dimension() or suffix == "%"):
                return name, suffix
    return heading, below


def looks_like_unit(text: str) -> bool:
    """Whether a cell is a unit, though perhaps of time or another that has no use here."""
    return text[:1] in ("(", "[") or bool(known_unit(text) or _OTHER_UNITS.fullmatch(text))


@lru_cache(maxsize=256)
def known_unit(text: str) -> Unit | None:
    """The unit that some text spells, if it does."""
    with suppress(InputError, OverflowError, ZeroDivisionError):
        if 0 < len(text) < 40:
            return parse_unit(_CYRILLIC.get(text) or unicodedata.normalize("NFKC", text))
    return None


def folded(name: str) -> str:
    """A name without the differences of case, spacing and Unicode form that users cannot see."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())
