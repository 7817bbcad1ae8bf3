"""Numbers as a locale writes them: which of point and comma marks the decimals."""

import re
from collections.abc import Collection, Iterable
from functools import cached_property

from fem_dowel.core.errors import InputError

from ._cells import NUMBER, Texts

_NAMES = {"point": ".", ".": ".", "comma": ",", ",": ","}
_DIGITS = re.compile(r"[-+−–]?\s?((?:[\d.,]|(?<=\d)[\s'’](?=\d{3}))+)(?:[eE][-+]?\d+)?(?![\d:/-])")
#: 1,234 or 1.234: a thousand or so in one country, and one and a bit in another.
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN = {
    mark: re.compile(
        rf"([-+−–]?)\s?([1-9]\d{{0,2}}(?:[{group}\s'’]\d{{3}})+|\d+|(?=[{mark}]\d))"
        rf"(?:[{mark}](\d*))?([eE][-+]?\d+)?\s*((?![\d.,]).*)"
    )
    for mark, group in (".,", ",.")
}


class Marks:
    """Settles the decimal mark of a column: by option, by its own cells, or by the table's."""

    def __init__(
        self, table: Texts, decimal: str | None, delimiter: str | None, typed: Collection[str]
    ) -> None:
        """A workbook has no ``delimiter``; ``typed`` are its numbers with a point that are text."""
        if decimal is not None and str(decimal).lower() not in _NAMES:
            raise InputError(f"use point or comma, not {decimal!r:.40}", "--decimal")
        self._table, self._delimiter, self._typed = table, delimiter, typed
        self._given = None if decimal is None else _NAMES[decimal.lower()]

    def stored(self, cell: str) -> bool:
        """Whether a cell is a workbook's own number, which has a point whatever its text has."""
        return self._delimiter is None and "," not in cell and cell not in self._typed

    def of(self, column: Texts) -> str | None:
        """The mark of a column; None if nothing shows it."""
        if mark := self._given or self._shown(column):
            return mark
        return next(iter(self._shown_anywhere)) if len(self._shown_anywhere) == 1 else None

    def doubtful(self, cell: str) -> bool:
        """Whether a cell cannot be read with no mark known. Semicolons hint at a decimal comma."""
        digits = _DIGITS.match(cell)
        if digits is None or not _EITHER.fullmatch(digits[1]):
            return False
        return "," in digits[1] or self._delimiter == ";" or "," in self._shown_anywhere

    @cached_property
    def _shown_anywhere(self) -> set[str]:
        return {mark for column in self._table.T if (mark := self._shown(column[:5000]))}

    def _shown(self, cells: Iterable[str]) -> str | None:
        """The mark that the first telling number has."""
        for cell in cells:
            if "," in cell or ("." in cell and not self.stored(cell)):
                marks = [mark for mark in ".," if split_number(cell, mark)]
                if len(marks) == 1 and NUMBER.match(cell):
                    return marks[0]
        return None


def split_number(cell: str, mark: str) -> tuple[float, str] | None:
    """The number that starts a cell, and what follows it; None if it is not written so."""
    parts = _WRITTEN[mark].fullmatch(cell)
    if parts is None:
        return None
    sign, whole, decimals, power, rest = parts.groups("")
    if not sign and rest in ("-", "−"):  # some loggers write the minus last
        sign, rest = rest, ""
    number = float(
        f"{whole if whole.isdigit() else re.sub(r'[^0-9]', '', whole)}.{decimals}{power}"
    )
    return (number if sign in "+" else -number), rest
