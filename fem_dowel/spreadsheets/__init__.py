"""Read users' tables as test machines and spreadsheets save them.

A file becomes rows of text (``_text``, ``_workbook``), the table is found among them
(``_layout``, ``_headings``), and a column turns its cells into numbers when asked (``_column``).
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fem_dowel.core.arrays import Indices, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.inputs.text import read_bytes
from fem_dowel.physics.cautions import caution

from ._cells import Cells, gather
from ._column import Column, folded, known_unit, split_heading
from ._layout import ANOTHER_TABLE, Layout, find_layout
from ._numbers import Marks
from ._text import text_rows
from ._workbook import is_workbook, workbook_rows

__all__ = ["Column", "Spreadsheet", "folded", "known_unit", "line_list", "read_spreadsheet"]

MAX_MEGABYTES = 100


@dataclass(frozen=True, eq=False)
class Spreadsheet:
    """The columns of a file. Each line that is not empty is a row, a heading or passed over."""

    file: str
    columns: tuple[Column, ...]
    #: Each row's line in the file, or row in the sheet, from 1.
    lines: Indices
    #: The lines that are not rows, by what they were taken for.
    passed_over: Mapping[str, Indices]
    #: The sheet that was read or the code page that was guessed, as a sentence; else empty.
    remark: str
    #: The text of each line that was passed over, by its number.
    asides: Mapping[int, str]
    #: Whether each row has a value too many or too few, so that the rest may be a column out.
    ragged: Mask

    @property
    def notes(self) -> tuple[str, ...]:
        """What a user should be told of how the file was read."""
        passed = "; ".join(f"{line_list(at)} ({why})" for why, at in self.passed_over.items())
        return tuple(filter(None, (self.remark, f"Passed over {passed}." if passed else "")))

    def column(self, wanted: str, option: str) -> Column:
        """The column that ``option`` names: by heading, name, number from 1, or part of a name."""
        key = folded(wanted)
        for found in (
            [c for c in self.columns if c.heading == wanted],
            [c for c in self.columns if key in map(folded, (c.heading, c.name, c.label))],
            [c for c in self.columns if key == str(c.number)],
            [c for c in self.columns if key and not key.isdigit() and key in folded(c.heading)],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                raise self.ask(f"{wanted!r:.80} fits several columns", option, found)
        raise self.ask(f"has no column {wanted!r:.80}", option, self.columns)

    def without(self, rows: Mask, why: str) -> "Spreadsheet":
        """The same table, with some of its rows passed over too."""
        texts = zip(*(column.cells[rows] for column in self.columns), strict=True)
        asides = dict(zip(self.lines[rows].tolist(), map(_as_line, texts), strict=True))
        lines = self.lines[~rows]
        return replace(
            self,
            columns=tuple(replace(c, cells=c.cells[~rows], lines=lines) for c in self.columns),
            lines=lines,
            passed_over={**self.passed_over, why: self.lines[rows]},
            asides={**self.asides, **asides},
            ragged=self.ragged[~rows],
        )

    def ask(self, problem: str, option: str, candidates: Iterable[Column]) -> InputError:
        """The error that lists some columns, and the option that chooses among them."""
        names = [f"{column.number} {column.label!r:.60}" for column in candidates]
        listed = ", ".join(names[:30]) + ", ..." * (len(names) > 30)
        reason = f"{problem}. Give {option} with the name or number of one of: {listed}."
        return InputError(f"{reason} {self.remark}".rstrip(), file=self.file)


def read_spreadsheet(
    path: PathLike,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    expect: Iterable[str] = (),
    every_row: bool = False,
    lenient: bool = False,
) -> Spreadsheet:
    """Read a CSV, TSV, .dat, .xlsx or .xls file, which is known by its contents, not its name.

    ``decimal`` is "point" or "comma". Words to ``expect`` in the file help to tell its code page.
    ``every_row`` is for a list that a person typed, such as of designs. Any row under its headings
    may then be an entry, though in a logger's record it would be a setting or a summary.
    If ``lenient``, a few rows with too many values are marked as ``ragged``, and are not refused.
    """
    data = read_bytes(path, MAX_MEGABYTES)
    typed: set[str] = set()
    try:
        if is_workbook(data):
            delimiter, (rows, remark) = None, workbook_rows(data, sheet, typed)
        else:
            rows, delimiter, remark = text_rows(data, encoding, expect)
        del data
        cells = gather(rows)
        layout = find_layout(cells, delimiter, every_row, lenient)
        body, lines = cells.text[layout.rows], cells.lines[layout.rows]
        marks = Marks(body, decimal, delimiter, typed)
    except InputError as error:
        raise error.in_file(path) from None

    passed_over = {why: cells.lines[at] for why, at in layout.passed_over.items() if at.any()}
    if ANOTHER_TABLE in passed_over:
        where = line_list(passed_over[ANOTHER_TABLE])
        caution(f"{path}: numbers that are not under the table's headings were not read: {where}")
    filled = np.count_nonzero(cells.filled[layout.rows], axis=0)
    columns = tuple(
        Column(str(path), at + 1, heading, *split_heading(heading, unit), body[:, at], lines, marks)
        for at, (heading, unit) in enumerate(zip(layout.headings, layout.units, strict=True))
        if heading or filled[at]
    )
    aside = np.flatnonzero(np.isin(cells.lines, np.concatenate([[], *passed_over.values()])))
    asides = {int(cells.lines[row]): _as_line(cells.text[row]) for row in aside}
    ragged = _ragged(cells, layout) & (delimiter is not None)
    return Spreadsheet(str(path), columns, lines, passed_over, remark, asides, ragged)


def _as_line(cells: Iterable[str]) -> str:
    return " ".join(filter(None, cells))


def _ragged(cells: Cells, layout: Layout) -> Mask:
    """The rows that are longer than most and have a number too many, or are shorter and lack
    one."""
    lengths, numbers = cells.lengths[layout.rows], cells.number[layout.rows]
    usual = np.bincount(lengths).argmax()
    headed = np.array([bool(heading) for heading in layout.headings])
    too_many = (lengths > usual) & numbers[:, ~headed].any(axis=1)
    too_few = (lengths < usual) & (numbers[:, usual - 1].mean() > 0.5)
    return np.asarray(too_many | too_few)


def line_list(lines: Indices) -> str:
    """Rising line numbers in brief: "lines 1-3, 7"."""
    starts = np.flatnonzero(np.diff(lines, prepend=-2) != 1)
    ends = np.append(starts[1:], len(lines)) - 1
    runs = zip(lines[starts[:8]], lines[ends[:8]], strict=True)
    text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    more = f", ... ({len(lines):,} in all)" * (len(starts) > 8)
    return f"line{'s' * (len(lines) > 1)} {text}{more}"
