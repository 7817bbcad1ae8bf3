"""A scanner's table, read as joints. A row that cannot be read costs only its own joint."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import LENGTH
from fem_dowel.spreadsheets import Column, Spreadsheet, known_unit, read_spreadsheet

from .columns import MEASURES, called, find_columns, words_of

#: Columns that tell apart two joints of one number.
_PLACE = re.compile(r"(?:lane|direction|section|road|route|highway|shrp|state)(?: \w+)?")
_STATION = re.compile(r"(?:station|chainage|sta)(?: no)?")
_SUMMARY = re.compile(
    r"(?:mean|average|avg|max(?:imum)?|min(?:imum)?|std?\.? ?(?:dev)?|total)[.:]?", re.IGNORECASE
)
#: In a heading, a word for a slope that is not given as a length.
_OF_AN_ANGLE = re.compile(r"\b(?:angle|deg(?:rees?)?|m?rad(?:ians?)?|slope|per ?cent|pct)\b")
#: Above a table: "Joint no.: 12", and "Units: mm" or "All dimensions in mm".
_JOINT_ABOVE = re.compile(
    r"\bjoint(?: ?(?:no|nr|number|id)\b)?[\s.:#=,;]+([^\s,;]*\d[^\s,;]*)", re.IGNORECASE
)
_UNIT_ABOVE = re.compile(
    r"\b(?:units?[\s:=,;]+|(?:dimensions|values|lengths|measurements) (?:are )?in )([^\W\d]+)",
    re.IGNORECASE,
)


class ScannedJoint(NamedTuple):
    """The rows of one joint, in the order of the file."""

    name: str
    station: str
    file: str
    lines: Indices
    #: What the scan calls each bar.
    bars: list[str]
    #: Those of the ``MEASURES`` that the scan has, in m.
    measures: dict[str, Array]
    #: Why it cannot be judged; empty if it can.
    fault: str


class Reading(NamedTuple):
    """What the user said of how to read the scans."""

    #: The name or number of the column of each role.
    columns: Mapping[str, str]
    unit: str | None
    encoding: str | None
    sheet: str | None
    decimal: str | None


@dataclass(frozen=True, eq=False)
class Scan:
    """The rows of one file, and the joints that they make."""

    file: str
    #: How the file was read.
    notes: tuple[str, ...]
    #: Each joint's name, and the indices of its rows.
    rows: list[tuple[str, Indices]]
    lines: Indices
    #: The station and the bar's name in each row, as text; None if the file has no such column.
    stations: Array | None
    bars: Array | None
    measures: dict[str, Array]
    #: By the index of each row that cannot be read, the reason.
    faults: Mapping[int, str]

    def joint(self, index: int) -> ScannedJoint:
        name, rows = self.rows[index]
        faults = list(
            dict.fromkeys(self.faults[row] for row in rows.tolist() if row in self.faults)
        )
        more = f", and {len(faults) - 1} more of its rows cannot be read" * (len(faults) > 1)
        numbers = np.arange(len(rows)) + 1 if self.bars is None else self.bars[rows]
        return ScannedJoint(
            name,
            "" if self.stations is None else str(self.stations[rows[0]]),
            self.file,
            self.lines[rows],
            [
                str(number) or f"on line {line}"
                for number, line in zip(numbers, self.lines[rows], strict=True)
            ],
            {role: values[rows] for role, values in self.measures.items()},
            faults[0] + more if faults else "",
        )


def read_scan(path: PathLike, how: Reading) -> Scan:
    """A table with a row for each bar, of one joint or of many."""
    table = read_spreadsheet(
        path,
        encoding=how.encoding,
        sheet=how.sheet,
        decimal=how.decimal,
        expect=how.columns.values(),
        every_row=True,
        lenient=True,
    )
    remarks = _remarks(table, find_columns(table, how.columns))
    if remarks.any() and not remarks.all():
        table = table.without(remarks, "remarks")
    columns = find_columns(table, how.columns)
    unit = how.unit or _unit_above(table)
    measures = {role: _lengths(columns[role], unit) for role in MEASURES if role in columns}
    for role in (role for role in MEASURES if role not in columns):
        caution(f"a scan has no column of {called(role)}, so that is taken to be as designed")

    faults = _faults(table, columns, measures)
    bars = _names(columns["bar"]) if "bar" in columns else None
    station = next((c for c in table.columns if _STATION.fullmatch(words_of(c))), None)
    joint = columns.get("joint", None if "joint" in how.columns else station)
    order = measures["y"] if "y" in measures else _numbers(bars)
    rows = _by_repeats(table, bars) if joint is None else _by_names(table, joint, order, faults)
    read = ", ".join(
        f"{called(role)} is {column.name or column.label!r:.60}"
        + f" ({column.written_unit or unit})" * (role in MEASURES)
        for role, column in columns.items()
    )
    notes = (f"Columns: {read}.", *table.notes)
    stations = None if station is None or station is joint else station.cells
    return Scan(table.file, notes, rows, table.lines, stations, bars, measures, faults)


def _remarks(table: Spreadsheet, columns: Mapping[str, Column]) -> Mask:
    """The rows that are no bars: a joint's averages, or the heading of the next page or joint.

    They open with a word where the others have a number, and have no bar's number after it.
    """
    first = table.columns[0]
    is_summary = np.array([bool(_SUMMARY.fullmatch(cell)) for cell in first.cells])
    if "bar" in columns:
        is_summary |= np.array([bool(_SUMMARY.fullmatch(cell)) for cell in columns["bar"].cells])
    measured = np.mean([columns[role].has_number for role in MEASURES if role in columns], axis=0)
    is_text = (first.cells != "") & ~first.has_number & (first.has_number.mean() > 0.5)
    if "bar" in columns:
        is_text &= ~columns["bar"].has_number
    return np.asarray(is_summary | (is_text & (measured < 0.5)))


def _faults(
    table: Spreadsheet, columns: Mapping[str, Column], measures: Mapping[str, Array]
) -> dict[int, str]:
    """Why each faulty row cannot be read, by the row's index."""
    faults = {
        row: _unreadable(columns[role], row)
        for role, values in reversed(list(measures.items()))
        for row in np.flatnonzero(np.isnan(values)).tolist()
    }
    ragged = {row: table.lines[row] for row in np.flatnonzero(table.ragged).tolist()}
    # Among columns that spaces set apart, such a line is no row. It may be of either neighbour.
    for line in table.passed_over.get("not in columns", ()):
        if re.match(r"# [-+]?\d", table.asides[line]):
            after = int(np.searchsorted(table.lines, line))
            ragged |= {after - 1: line, after: line}
    uneven = "has more or fewer values than the other rows"
    return faults | {row: f"line {line}: {uneven}" for row, line in ragged.items()}


def _names(column: Column) -> Array:
    """The cells as names, of which "12.0" is "12"."""
    return np.array([re.sub(r"^(\d+)[.,]0$", r"\1", cell) for cell in column.cells], dtype=object)


def _unit_above(table: Spreadsheet) -> str | None:
    """The unit of length that the lines above the table give, if they give just one."""
    above = " ".join(text for line, text in table.asides.items() if line < table.lines[0])
    found = {name for name in _UNIT_ABOVE.findall(above) if _is_a_length(name)}
    return found.pop() if len(found) == 1 else None


def _is_a_length(name: str) -> bool:
    return (unit := known_unit(name)) is not None and unit.dimension == LENGTH.dimension


def _lengths(column: Column, unit: str | None) -> Array:
    """``unit`` serves only a column that has none of its own."""
    if unit is not None and not _is_a_length(unit):
        raise InputError(f"must be a unit of length, such as mm or in, not {unit!r:.40}", "--unit")
    says_length = bool(column.unit) and column.holds(LENGTH)
    if not says_length and (column.holds(LENGTH) is False or _OF_AN_ANGLE.search(words_of(column))):
        raise column.error(
            "must be a length, such as mm or in; a tilt or a skew is how far one end of the bar "
            "lies from the line of the other"
        )
    return column.values(LENGTH, None if column.unit else unit, "--unit", lenient=True)


def _unreadable(column: Column, row: int) -> str:
    cell = column.cells[row]
    error = column.error(f"cannot read {cell!r:.40}" if cell else "is empty", row)
    return f"{error.key}: {error.reason}"


def _numbers(cells: Array | None) -> Array:
    assert cells is not None
    return np.array([float(cell) if cell.isdecimal() else np.nan for cell in cells])


def _by_repeats(table: Spreadsheet, bars: Array | None) -> list[tuple[str, Indices]]:
    """The joints of a file that has no column for them. Each starts under headings of its own, or
    where the first bar's number comes again. It is named by the lines above it, or by the file."""
    lines, starts = table.lines, [0]
    above = np.array([n for n, text in table.asides.items() if _JOINT_ABOVE.search(text)], int)
    named = {int(np.searchsorted(lines, line)): table.asides[line] for line in above}
    for row in range(1, len(lines)):
        if row in named or (bars is not None and bars[row] and bars[row] == bars[starts[-1]]):
            starts.append(row)
    joints = []
    for number, rows in enumerate(np.split(np.arange(len(lines)), starts[1:]), start=1):
        own = _JOINT_ABOVE.search(named.get(rows[0], ""))
        by_file = Path(table.file).stem + f" ({number})" * (len(starts) > 1)
        joints.append((own[1] if own else by_file, rows))
    return joints


def _by_names(
    table: Spreadsheet, joint: Column, order: Array, faults: dict[int, str]
) -> list[tuple[str, Indices]]:
    """The joints that a column names. ``order`` rises along each. A row that lacks its joint's name
    is added to the ``faults``, unless the file names each joint only on its first row."""
    names = _names(joint)
    given = np.flatnonzero(names != "")
    if not given.size:
        raise joint.error("is empty; give --joint none if the file is of one joint")
    on_first_rows = given[0] == 0 and not (names[given[1:]] == names[given[:-1]]).any()
    for row in np.flatnonzero(names == "").tolist():
        after = np.searchsorted(given, row)
        opens_next = row == 0 or (order[row] < order[row - 1] and after < len(given))
        names[row] = names[given[after]] if opens_next and not on_first_rows else names[row - 1]
        if not on_first_rows:
            faults[row] = _unreadable(joint, row)

    places = [column for column in table.columns if _tells_apart(column, joint, order)]
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, key in enumerate(zip(names, *(_filled_down(c.cells) for c in places), strict=True)):
        groups[key].append(row)
    joints = []
    for (name, *where), rows in groups.items():
        place = ", ".join(f"{c.name} {cell}" for c, cell in zip(places, where, strict=True))
        joints.append((f"{name} ({place})" if place else name, np.array(rows)))
    return joints


def _tells_apart(column: Column, joint: Column, order: Array) -> bool:
    """Whether a column, such as of lanes, parts the bars of one joint's name into several joints.
    It does not if the bars of one lane go on along the joint from those of the other."""
    if column is joint or not _PLACE.fullmatch(words_of(column)):
        return False
    cells = _filled_down(column.cells)
    own = [order[(cells == place) & np.isfinite(order)] for place in np.unique(cells)]
    spans = sorted((values.min(), values.max()) for values in own if values.size)
    return any(later[0] <= earlier[1] for earlier, later in pairwise(spans))


def _filled_down(cells: Array) -> Array:
    """Each empty cell as the last above it that is not."""
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]
