"""Readings from a file or from arrays: which columns, in which units."""

import re
from dataclasses import dataclass, field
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

KINDS = {"load": FORCE, "deflection": LENGTH, "position": LENGTH}
#: What a column with no unit may be called. One with a unit is known by that.
_NAMES = {
    "load": r"load|force|shear|kraft|last\b|charge|carga|fuerza|forza|obciążenie|siła|^[pf]$",
    "deflection": r"defl|displ|extension|lvdt|dcdt|stroke|crosshead|travel|position|weg|verschieb"
    r"|déplacement|flèche|desplaz|spostamento|przemieszczenie",
}
_FRAME = re.compile(r"stroke|crosshead|actuator|traverse")


class Choice(NamedTuple):
    """What the user said of one column. Either may be None."""

    column: Any
    unit: str | None


@dataclass(frozen=True, eq=False)
class Readings:
    """Series of one length in SI base units, by role: load, deflection or position."""

    series: dict[str, Array]
    #: Rows read, with those that hold no reading.
    count: int
    #: Each reading's line in the file, or its index in the arrays.
    lines: Indices
    file: str = ""
    #: The column and unit of each role, as echoed.
    columns: dict[str, str] = field(default_factory=dict)
    #: The unit of a bare number in ``--range``.
    load_unit: str = ""
    notes: tuple[str, ...] = ()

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
    """One value or an array for each role."""
    series = {}
    for role, (given, unit) in choices.items():
        if given is None:
            raise InputError(
                'give a file of readings, or one measurement as in --load "4000 lbf" '
                '--deflection "0.002 in"; from Python, arrays too'
            )
        series[role] = np.atleast_1d(value(role, given, unit))
    shapes = {values.shape for values in series.values()}
    if len(shapes) > 1 or len(shape := shapes.pop()) > 1:
        raise InputError(f"{' and '.join(series)} must be plain lists of the same length")
    return Readings(series, shape[0], np.arange(shape[0]))


def from_file(path: PathLike, choices: dict[str, Choice], **how: Any) -> Readings:
    """The chosen columns of a file. ``how`` is passed to ``read_spreadsheet``."""
    for role, (given, _) in choices.items():
        if not isinstance(given, str | int | None):
            raise InputError("with a file, give the name or number of its column", role)
    named = {role: str(c.column) for role, c in choices.items() if c.column is not None}
    table = read_spreadsheet(path, expect=named.values(), **how)
    columns = {role: table.column(name, f"--{role}") for role, name in named.items()}
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{' and '.join(columns)} are the same column", file=table.file)
    for role in choices:
        if role not in columns:
            columns[role] = _recognise(table, role, list(columns.values()))

    series, echo, units = {}, {}, {}
    for role, (_, given) in choices.items():
        column = columns[role]
        series[role] = column.values(KINDS[role], given, f"--{role}-unit")
        units[role] = given or column.written_unit
        echo[role] = f"{column.name or f'column {column.number}'} ({units[role]})"
        written = known_unit(column.written_unit)
        if given and written and written != known_unit(given):
            if not column.unit:
                raise column.error(f"its cells have their own unit; leave out --{role}-unit")
            caution(f"{path}: {column.label!r} is read in {given}, as --{role}-unit says")

    whole = np.isfinite(list(series.values())).all(axis=0)
    if not whole.any():
        labels = " and ".join(repr(column.label) for column in columns.values())
        raise InputError(f"no row has numbers for both {labels}", file=table.file)
    if not whole.all():
        caution(
            f"{path}: rows that lack a number for {' or '.join(choices)} are left out: "
            + line_list(table.lines[~whole])
        )
    caution(
        f"{path}: {echo['deflection']!r} seems to be the machine's own travel, which includes its "
        "frame and makes the modulus too low; use a gauge across the joint",
        bool(_FRAME.search(folded(echo["deflection"]))),
    )
    series = {role: values[whole] for role, values in series.items()}
    place = (table.lines[whole], table.file)
    return Readings(series, len(table.lines), *place, echo, units.get("load", ""), table.notes)


def _recognise(table: Spreadsheet, role: str, taken: list[Column]) -> Column:
    """The one column that can be the load or the deflection."""
    kind: Kind = KINDS[role]
    free = [column for column in table.columns if column not in taken]
    found = [
        column
        for column in free
        if column.holds(kind)
        or (column.holds(kind) is None and re.search(_NAMES[role], folded(column.name)))
    ]
    if len(found) == 1:
        return found[0]
    problem = f"{'several columns may be' if found else 'cannot tell which column is'} the {role}"
    if role == "load" and not found and all(column.holds(LENGTH) for column in free):
        problem += " (deflections along the bar need --position instead)"
    raise table.ask(problem, f"--{role}", found or free or table.columns)
