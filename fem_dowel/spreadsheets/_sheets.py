"""What the readers of the two Excel formats share."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, TypeAlias

#: The first and last cells of a merged range, each as a row and a column from 0.
Corners: TypeAlias = tuple[tuple[int, int], tuple[int, int]]

#: Stands in a cell whose formula was saved with no result.
NO_RESULT = "#FORMULA"
RECALCULATE = "open the workbook in Excel and save it (in LibreOffice, press Ctrl+Shift+F9 first)"
#: The parts of a number format that are shown as they are, or are colours and conditions.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class Percentage(NamedTuple):
    """A number that is shown as a percentage: 0.7 as 70%."""

    fraction: float

    def __str__(self) -> str:
        return f"{100 * self.fraction:.15g}%"


class Sheet(NamedTuple):
    """The values in each row, from cell A1, and the ranges that are merged."""

    rows: Iterator[list[object]]
    merged: Sequence[Corners]


class Book(Protocol):
    """An open workbook."""

    #: Whether each worksheet is visible, by name and in order.
    visible: dict[str, bool]

    def has_numbers(self, name: str) -> bool:
        """Whether a sheet may hold a table."""

    def sheet(self, name: str) -> Sheet:
        """A sheet's cells. An error such as #DIV/0! is text."""


def shows_percent(number_format: str) -> bool:
    """Whether a format such as 0.0% multiplies its number by 100. A quoted "%" does not."""
    return "%" in _LITERAL.sub("", number_format)


def any_number(rows: Iterable[Sequence[object]]) -> bool:
    """Whether any cell is a number, or is text that starts with one."""
    return any(isinstance(c, int | float) or str(c)[:1].isdigit() for row in rows for c in row)
