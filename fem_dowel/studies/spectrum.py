"""A spectrum of loads from a table, as road agencies keep it.

A *long* table has a row for each load, with its kind of axle or its case, and its count. A *wide*
one has a column of counts for each kind or case. A range of loads counts at its upper end.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.cases.run import Case, arguments, need_model, opened
from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.inputs.loads import Axle
from fem_dowel.inputs.table import Table, unknown
from fem_dowel.inputs.traffic import MAX_FORCES
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import FORCE, NUMBER
from fem_dowel.spreadsheets import Column, Spreadsheet, folded, line_list, read_spreadsheet

#: Regular expressions for headings and cells that have been ``folded``.
_COUNT = re.compile(
    r"count|rep(?:s|etitions?)\b|passes|applications|cycles|frequency|quantity"
    r"|\b(?:number|no\.?|#) of |^(?:n|number|axles)$"
)
_LOAD = re.compile(r"load|force|weight|mass")
_LOWER, _UPPER = re.compile(r"\b(?:from|min|low)"), re.compile(r"\b(?:to\b|max|upper|high)")
_GROUP = re.compile(r"kind|type|case|vehicle|config|^axles?(?: group)?$")
_NOT_A_LIFE = re.compile(
    r"%|percent|share|\bper\b|/ ?(?:d|y|\d)|daily|annual|yearly|adtt?\b|thousand|million"
    r"|000|10 ?\^|\besals?\b"
)
_KINDS = {"single": "single", "tandem": "tandem", "tridem": "tridem", "triple": "tridem"}
#: A range of loads, or all below some load. The last group is the upper end.
_RANGE = re.compile(r"(?:(\d.*?)\s*(?:(?<![eE])[-–—~]|to\b|\.\.)|[<≤]=?|under|below|up to)\s*(.+)")
#: Percentages of single, tandem and tridem axles, with their rounding, add up to no more.
_LARGEST_SHARES = 303
_NO_COUNT = re.compile(r"[-–—]?")


class _Counted(NamedTuple):
    """The load case of each row, and its count."""

    cases: Sequence[str | None]
    counts: Array


def with_spectrum(
    case: Case,
    spectrum: PathLike,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> dict[str, Any]:
    """A ``joint`` case with a table's spectrum in place of its ``[[traffic.spectrum]]``.

    Args:
        case: The path of a case file, or its tables as a dict.
        spectrum: A CSV or Excel file of forces, with their unit, and counts for the whole life.
        encoding: The encoding of a text file, such as "cp1250"; by default it is detected.
        sheet: The name of a workbook's sheet, or its number from 1.
        decimal: "point" or "comma", the decimal mark of a number such as 1,234.

    Returns:
        The case as a dict, to pass to ``run``, ``design`` or ``sweep``.

    Example:
        >>> from pathlib import Path
        >>> import fem_dowel as fd
        >>> _ = Path("axles.csv").write_text("force (kN),repetitions\\n80,2000000\\n100,100000")
        >>> road = {
        ...     "model": "joint",
        ...     "slabs": {"lengths": ["4.5 m", "4.5 m"], "widths": ["3.6 m"]},
        ...     "concrete": {"strength": "40 MPa", "thickness": "250 mm"},
        ...     "subgrade": {"modulus": "54 MPa/m"},
        ...     "axles": [{"force": "80 kN", "pressure": "700 kPa", "x": "4.3 m", "y": "1.4 m"}],
        ...     "traffic": {"deviation": "250 mm"},
        ... }
        >>> len(fd.with_spectrum(road, "axles.csv")["traffic"]["spectrum"])
        1
    """
    with opened(case) as tables:
        need_model(tables, "joint", "take a spectrum")
        traffic = tables.get("traffic", {})
        if not isinstance(traffic, Table | Mapping):
            raise InputError("must be one [traffic] table", "traffic")
        with gathering():  # the run will warn
            pavement, _ = pavements.read_pavement(arguments(tables) | {"traffic": None})
    table = read_spreadsheet(
        spectrum,
        encoding=encoding,
        sheet=sheet,
        decimal=decimal,
        every_row=True,
    )
    keys = traffic.typed if isinstance(traffic, Table) else traffic
    return {**tables, "traffic": {**keys, "spectrum": _entries(table, pavement)}}


def _entries(table: Spreadsheet, pavement: pavements.Pavement) -> list[dict[str, Any]]:
    """A table of ``[[traffic.spectrum]]`` for each case, in the case's own units."""
    _check_rows(table)
    cases = _Cases(pavement)
    load = _load_column(table, cases)
    counted = _counted(table, load, cases)
    forces = _forces(load, np.any([counts > 0 for _, counts in counted], axis=0))
    rows: dict[str | None, list[tuple[float, float]]] = defaultdict(list)
    for names, counts in counted:
        for row in np.flatnonzero(counts).tolist():
            rows[names[row]].append((FORCE.convert(forces[row], pavement.units), counts[row]))
    if not rows:
        raise InputError("has no repetitions at all", file=table.file)
    _refuse_shares(table, np.array([count for own in rows.values() for _, count in own]))
    unit = FORCE.unit(pavement.units)
    return [
        {
            "case": name,
            "forces": [f"{force:.10g} {unit}" for force, _ in own],
            "repetitions": [f"{count:.15g}" for _, count in own],
        }
        for name, own in rows.items()
    ]


def _refuse_shares(table: Spreadsheet, counts: Array) -> None:
    """Shares under the heading of a count would pass any road, as a life of a few axles."""
    if (counts % 1).any() and counts.sum() <= _LARGEST_SHARES:
        reason = f"has counts that add up to only {counts.sum():g}, so they look like shares"
        raise InputError(f"{reason}; give the passes over the whole life", file=table.file)


class _Cases:
    """The load cases, by what a table may call them."""

    def __init__(self, pavement: pavements.Pavement) -> None:
        self.all = [vehicle.case for vehicle in pavement.vehicles]
        self.any_axles = bool(pavement.axles)
        self._named = {folded(case): case for case in self.all if case is not None}
        self._of_kind: dict[str, list[str | None]] = defaultdict(list)
        for vehicle in pavement.vehicles:
            moving = [entry for entry in vehicle.entries if not entry.fixed]
            if len(moving) == 1 and isinstance(moving[0], Axle):
                self._of_kind[moving[0].kind].append(vehicle.case)

    def mentioned_in(self, text: str) -> bool:
        return folded(text) in self._named or bool(_kinds_in(text))

    def find(self, text: str) -> str | None:
        """The case of that name, or else the one case that is an axle of that kind."""
        if folded(text) in self._named:
            return self._named[folded(text)]
        if len(kinds := _kinds_in(text)) != 1:
            known = dict.fromkeys([*self._named.values(), *self._of_kind])
            if not known:
                raise InputError(f"the case has no load case or axle to match {text!r:.60}")
            raise InputError(unknown("case or axle", text, known))
        (kind,) = kinds
        if not (found := self._of_kind.get(kind)):
            raise InputError(f'the case has no such axle: add [[axles]] with kind = "{kind}"')
        if len(found) > 1:
            raise InputError(f"{text!r:.60} may be any of the cases {found!r:.200}; name one")
        return found[0]


def _kinds_in(text: str) -> set[str]:
    words = re.findall(r"\w+", folded(text))
    return {_KINDS[word] for word in (word.removesuffix("s") for word in words) if word in _KINDS}


def _check_rows(table: Spreadsheet) -> None:
    """Refuse or warn of rows that were not read. A row that is lost would lengthen the life
    unseen."""
    if len(table.lines) > MAX_FORCES:
        raise InputError(f"has over {MAX_FORCES:,} rows", file=table.file)
    for why in ("another table", "between blocks"):
        if why in table.passed_over:
            lines = line_list(table.passed_over[why])
            reason = "is not a row of the table. Keep one table, with the kind of axle in a column"
            raise InputError(reason, lines, file=table.file)
    for why in ("footer", "not in columns"):
        if why in table.passed_over:
            caution(f"{table.file}: not read as loads: {line_list(table.passed_over[why])}")
    caution(f"{table.file}: {table.remark}", bool(table.remark))


def _load_column(table: Spreadsheet, cases: _Cases) -> Column:
    """The column of loads. Of two that bound a range, it is the upper."""
    named = [c for c in table.columns if not _COUNT.search(folded(c.name))]
    found = [c for c in named if c.holds(FORCE) or _UPPER.match(folded(c.name))] or [
        c for c in named if _LOAD.search(folded(c.name)) and not _GROUP.search(folded(c.name))
    ]
    uppers = [column for column in found if not _LOWER.search(folded(column.name))]
    if len(uppers) > 1:
        uppers = [column for column in uppers if _UPPER.search(folded(column.name))]
    if len(uppers) != 1 or (len(found) > 1 and cases.mentioned_in(uppers[0].name)):
        raise _asking(table, 'needs one column of loads, headed as in "load (kN)"')
    if re.search("wheel|t[iy]re", folded(uppers[0].name)) and cases.any_axles:
        raise uppers[0].error("must be the load on the whole axle or group, not on one wheel")
    return uppers[0]


def _counted(table: Spreadsheet, load: Column, cases: _Cases) -> list[_Counted]:
    """The cases and the counts in each column of counts."""
    columns = [
        column
        for column in table.columns
        if not (column is load or column.holds(FORCE) or _LOWER.match(folded(column.name)))
    ]
    if any(cases.mentioned_in(column.name) for column in columns):
        return list(_wide(columns, cases))
    return [_long(table, load, columns, cases)]


def _wide(columns: Sequence[Column], cases: _Cases) -> Iterator[_Counted]:
    """The counts of a wide table. Every column that holds a count must be a case's, unless it is a
    total."""
    for column in columns:
        total = re.match(r"(?:totals?|sum|all)\b", folded(column.name))
        if cases.mentioned_in(column.name) or (_has_numbers(column) and not total):
            counts = _counts(column, may_be_empty=np.ones(len(column.cells), dtype=bool))
            try:
                name = cases.find(column.name) if counts.any() else None
            except InputError as error:
                raise column.error(error.reason) from None
            yield _Counted([name] * len(counts), counts)


def _long(table: Spreadsheet, load: Column, columns: Sequence[Column], cases: _Cases) -> _Counted:
    """The counts of a long table. The kinds stand in a column, or as headings among the loads, as
    on PCA's worksheet."""
    found = [column for column in columns if _COUNT.search(folded(column.name))]
    if len(found) > 1:
        found = [column for column in found if not _NOT_A_LIFE.search(folded(column.heading))]
    if len(found) != 1:
        raise _asking(table, 'needs one column headed "count", or one for each kind of axle')
    headings = np.array([cases.mentioned_in(cell) for cell in load.cells])
    counts = _counts(found[0], may_be_empty=headings | (load.cells == ""))

    others = [column for column in columns if column is not found[0]]
    groups = [column for column in others if any(map(cases.mentioned_in, set(column.cells)))]
    if headings.any():
        groups = [replace(load, cells=np.where(headings, load.cells, ""))]
    groups = [c for c in groups or others if _GROUP.search(folded(c.name))] or groups
    for column in (c for c in others if c not in groups and _has_numbers(c)):
        caution(f"{table.file}: the column {column.label!r:.60} is not used")
    if len(groups) == 1:
        return _Counted(_names(groups[0], counts, cases), counts)
    if groups or len(cases.all) > 1:
        raise _asking(table, 'needs one column headed "axle" or "case"')
    return _Counted(cases.all * len(counts), counts)


def _names(column: Column, counts: Array, cases: _Cases) -> list[str | None]:
    """The load case of each row. An empty cell goes with the one above it, as under a merged
    cell."""
    names, text = [], ""
    for row, cell in enumerate(column.cells):
        text = cell or text
        try:
            names.append(cases.find(text) if counts[row] else None)
        except InputError as error:
            raise column.error(error.reason if text else "is empty", row) from None
    return names


def _counts(column: Column, may_be_empty: Mask) -> Array:
    if _NOT_A_LIFE.search(folded(f"{column.heading} {column.unit}")):
        raise column.error("must be plain counts over the whole life, not rates or shares")
    counts = replace(column, unit="").values(NUMBER)
    for row, cell in enumerate(column.cells):
        if _NO_COUNT.fullmatch(cell) and (cell or may_be_empty[row]):
            counts[row] = 0.0
        elif "%" in cell or not counts[row] >= 0:
            raise column.error(f"must be a count of 0 or more, not {cell!r:.40}", row)
    return counts


def _forces(column: Column, used: Array) -> Array:
    """The load in N of each row that is ``used``, or the upper end of its range."""
    ranges = [_RANGE.fullmatch(cell) for cell in column.cells]
    lower, upper = column.cells.copy(), column.cells.copy()
    for row, found in enumerate(ranges):
        if not used[row]:
            upper[row] = ""
        elif found:
            upper[row] = found[2]
        lower[row] = re.sub(r"[^\d.,]", "", found[1] or "") if found and used[row] else ""
    forces = replace(column, cells=upper).values(FORCE)
    numbers = [re.sub(r"[^\d.,]", "", cell) for cell in upper]
    for row in np.flatnonzero(used).tolist():
        cell = column.cells[row]
        if not forces[row] > 0 or _falls(lower[row], numbers[row]):
            cure = "must be a load above 0, or a range that rises to one, such as 16-18"
            raise column.error(f"{cure}; not {cell!r:.40}", row)
    caution(f"{column.file}: each range of loads counts at its upper end", any(ranges))
    return forces


def _falls(lower: str, upper: str) -> bool:
    """Whether two whole numbers fall, as in a range that a spreadsheet has made a date."""
    return lower.isdecimal() and upper.isdecimal() and int(lower[:18]) > int(upper[:18])


def _has_numbers(column: Column) -> bool:
    return any(cell[:1].isdigit() for cell in column.cells)


def _asking(table: Spreadsheet, problem: str) -> InputError:
    columns = ", ".join(f"{column.label!r:.60}" for column in table.columns[:30])
    return InputError(f"{problem}; its columns are {columns}", file=table.file)
