"""Readings from a file or from arrays: which columns, in which units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.inputs.measure import Measure
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import FORCE, LENGTH, Kind
from fem_dowel.spreadsheets import (
    Column,
    Spreadsheet,
    folded,
    known_unit,
    line_list,
    read_spreadsheet,
)
from fem_dowel.spreadsheets.words import CROSSHEAD, DEFLECTION, GAUGE, LOAD, MOVEMENT

KINDS = {"load": FORCE, "deflection": LENGTH, "reference": LENGTH, "position": LENGTH}
#: The roles that several columns may share.
_GAUGES = ("deflection", "reference")
#: What a column with no unit may be called. One with a unit is known by that.
_NAMES = {
    "load": (LOAD, re.compile(r"shear|last\b|^[pf]$")),
    "deflection": (DEFLECTION, MOVEMENT, re.compile(r"stroke|crosshead|weg")),
}


class Choice(NamedTuple):
    """What the user said of a column, or of several gauges. Either may be None."""

    column: Any
    unit: str | None


@dataclass(frozen=True, eq=False)
class Readings:
    """Series of one length in SI base units, by role: load, deflection, reference or position."""

    #: A row for each column; only gauges may be several.
    series: dict[str, Array]
    #: What to call each of those.
    names: dict[str, tuple[str, ...]]
    #: Rows read, with those that hold no reading.
    count: int
    #: Each reading's line in the file, or its index in the arrays.
    lines: Indices
    file: str = ""
    #: The unit of a bare number in ``--range``.
    load_unit: str = ""
    notes: tuple[str, ...] = ()

    @property
    def columns(self) -> dict[str, str]:
        """The columns and units of each role, as echoed."""
        return {
            role: "the mean of " * (len(names) > 1) + " and ".join(names)
            for role, names in self.names.items()
            if self.file
        }

    def place(self, rows: Indices) -> str:
        """Where some readings stand."""
        listed = line_list(self.lines[rows])
        return listed if self.file else listed.replace("line", "row")

    def caution(self, message: str, where: object = True) -> None:
        """Warn, naming the file."""
        caution(f"{self.file}: {message}" if self.file else message, where)


def value(role: str, given: Any, unit: str | None) -> Any:
    """A number or array in SI base units. Bare numbers are in ``unit`` if there is one."""
    measure = Measure(KINDS[role], sign="any")
    try:
        if unit is None or hasattr(given, "units"):
            return measure.read(given)
        if isinstance(given, str):
            return measure.read(f"{given} {unit}" if given.strip()[-1:].isdigit() else given)
        with_pint = isinstance(given, list | tuple) and any(hasattr(v, "units") for v in given)
        if with_pint or (np.asarray(given).dtype.kind in "UO" and np.ndim(given)):
            return np.array([value(role, item, unit) for item in given])
        return measure.read(given) * measure.read(f"1 {unit}")
    except InputError as error:
        raise InputError(error.reason, role, error.row) from None


def from_values(choices: dict[str, Choice]) -> Readings:
    """One value or an array for each role; for gauges, also a list of those."""
    series: dict[str, Array] = {}
    for role, (given, unit) in choices.items():
        if given is None:
            raise InputError(
                'give a file of readings, or one measurement as in --load "4000 lbf" '
                '--deflection "0.002 in"; from Python, arrays too'
            )
        one_load = "load" in series and series["load"].size == 1
        listed = isinstance(given, list | tuple) and len(given) > 0
        if role in _GAUGES and listed and (one_load or _is_series(given[0])):
            gauges = [np.atleast_1d(value(role, gauge, unit)) for gauge in given]
        else:
            gauges = list(np.atleast_2d(value(role, given, unit)))
        if len({gauge.shape for gauge in gauges}) != 1 or (len(gauges) > 1 and role not in _GAUGES):
            raise _uneven(choices)
        series[role] = np.array(gauges)
    shapes = {values.shape[1:] for values in series.values()}
    if len(shapes) > 1 or len(shape := shapes.pop()) > 1:
        raise _uneven(choices)
    names = {
        role: tuple(f"{role} {number + 1}" for number in range(len(values)))
        for role, values in series.items()
    }
    return Readings(series, names, shape[0], np.arange(shape[0]))


def _is_series(given: object) -> bool:
    return isinstance(given, list | tuple) or bool(getattr(given, "ndim", 0))


def _uneven(roles: Iterable[str]) -> InputError:
    return InputError(f"{' and '.join(roles)} must be plain lists of the same length")


def from_file(path: PathLike, choices: dict[str, Choice], **how: Any) -> Readings:
    """The chosen columns of a file. ``how`` is passed to ``read_spreadsheet``."""
    named = {role: _wanted(role, choice.column) for role, choice in choices.items()}
    table = read_spreadsheet(path, expect=chain(*named.values()), **how)
    columns = {role: [table.column(name, f"--{role}") for name in named[role]] for role in named}
    taken = [(role, column) for role in columns for column in columns[role]]
    for (role, column), (other_role, other) in combinations(taken, 2):
        if column is other:
            both = f"two {role} gauges" if role == other_role else f"{role} and {other_role}"
            raise InputError(f"{both} are the same column", file=table.file)
    for role in choices:
        columns[role] = columns[role] or [_recognise(table, role, list(chain(*columns.values())))]

    series, names = {}, {}
    for role, (_, unit) in choices.items():
        series[role] = np.array([_values(column, role, unit) for column in columns[role]])
        names[role] = tuple(
            f"{column.name or f'column {column.number}'} ({unit or column.written_unit})"
            for column in columns[role]
        )
    whole = np.all([np.isfinite(values).all(axis=0) for values in series.values()], axis=0)
    if not whole.any():
        labels = " and ".join(repr(column.label) for column in chain(*columns.values()))
        raise InputError(f"no row has numbers for both {labels}", file=table.file)
    if not whole.all():
        caution(
            f"{path}: rows that lack a number for {' or '.join(choices)} are left out: "
            + line_list(table.lines[~whole])
        )
    load_unit = ""
    if "load" in choices:
        load_unit = choices["load"].unit or columns["load"][0].written_unit
        for name in names["deflection"]:
            caution(
                f"{path}: {name!r} may be the machine's own travel (its crosshead), which includes "
                "the frame and makes the modulus too low. Unless it is a gauge across the joint, "
                "name one with --deflection",
                _may_be_travel(folded(name)),
            )
    series = {role: values[:, whole] for role, values in series.items()}
    place = (table.lines[whole], table.file)
    return Readings(series, names, len(table.lines), *place, load_unit, table.notes)


def _wanted(role: str, given: object) -> list[str]:
    """The names or numbers of the columns that the user gave for a role."""
    if given is None:
        return []
    columns = given if role in _GAUGES and isinstance(given, list | tuple) else [given]
    if not all(isinstance(column, str | int) for column in columns):
        raise InputError("with a file, give the name or number of its column", role)
    return [str(column) for column in columns]


def _values(column: Column, role: str, unit: str | None) -> Array:
    option = f"--{'deflection' if role in _GAUGES else role}-unit"
    values = column.values(KINDS[role], unit, option)
    written = known_unit(column.written_unit)
    if unit and written and written != known_unit(unit):
        if not column.unit:
            raise column.error(f"its cells have their own unit; leave out {option}")
        caution(f"{column.file}: {column.label!r} is read in {unit}, as {option} says")
    return values


def _may_be_travel(name: str) -> bool:
    return bool(CROSSHEAD.search(name) or (MOVEMENT.search(name) and not GAUGE.search(name)))


def _recognise(table: Spreadsheet, role: str, taken: list[Column]) -> Column:
    """The one column that can be the load or the deflection."""
    kind: Kind = KINDS[role]
    free = [column for column in table.columns if column not in taken]
    named = [c for c in free if any(words.search(folded(c.name)) for words in _NAMES[role])]
    found = [c for c in free if c.holds(kind) or (c.holds(kind) is None and c in named)]
    if len(found) == 1:
        return found[0]
    problem = f"{'several columns may be' if found else 'cannot tell which column is'} the {role}"
    if role == "load" and not found and all(column.holds(LENGTH) for column in free):
        problem += " (deflections along the bar need --position instead)"
    if role == "deflection" and found:
        problem += " (repeat the option for the mean of several gauges)"
    raise table.ask(problem, f"--{role}", found or free or table.columns)
