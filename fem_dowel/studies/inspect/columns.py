"""Which column of a scan holds what, by its heading."""

import re
from collections.abc import Mapping

from fem_dowel.core.errors import InputError
from fem_dowel.physics.units import LENGTH
from fem_dowel.spreadsheets import Column, Spreadsheet, folded

#: What is measured of each bar, by the keys of ``[[bars]]``.
MEASURES = ("y", "depth", "offset", "tilt", "skew")
#: The option that names each column.
OPTIONS = {"joint": "--joint", "bar": "--bar", "y": "--position"}
OPTIONS |= {name: f"--{name}" for name in MEASURES[1:]}
#: In place of a column's name, it says that the scan has no such column.
NONE = "none"

_NUMBERED = r"(?: ?(?:no|nr|num|number|id|name|#))?"
_SHIFT = r"translation|displacement|shift|offset|position|location"
#: Each is searched for in a heading's words. The first that is found settles it. Those of no role
#: are columns that scans often have, and that could be mistaken for one that is needed.
_HEADINGS = {
    "joint": rf"^(?:joint|jt|fuge){_NUMBERED}$",
    "bar": rf"^(?:(?:dowel bar|bar|dowel|dübel){_NUMBERED}|no|nr|number|#)$",
    "": r"spacing|diam|length|thick|size|width|design|nominal|target|toler|limit|score|total|date"
    r"|time|station|chainage|lane|section|direction|road|route|highway|shrp|state|^row|^index",
    "depth": r"^(?:bar |dowel |measured |z )?(?:depth|tiefe)(?: z| (?:to|at|of) cent\w+)?$|^z$",
    "offset": rf"side ?shift|^(?:bar |dowel )?(?:offset|shift)$|^long\w* (?:{_SHIFT})$",
    "skew": rf"^(?!.*(?:{_SHIFT}|vert|tilt))(?:.*skew|.*\bhor(?:iz\w*|z)?\b|h misalign)",
    "tilt": rf"^(?!.*(?:{_SHIFT}|horiz|skew))(?:.*tilt|.*\bvert(?:ical)?\b|v misalign)",
    "y": r"^(?:[xy]|(?:[xy] |bar |dowel |lateral |transverse )?(?:location|loc|position|pos"
    r"|coord\w*|distance)(?: [xy]| along\b.*| from\b.*)?)$",
}


def words_of(column: Column) -> str:
    """A heading without its unit or its punctuation: "BarNo." and "bar_no" are both "bar no"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name)
    return " ".join(re.findall(r"[^\W_]+|#", folded(parted)))


def find_columns(table: Spreadsheet, named: Mapping[str, str]) -> dict[str, Column]:
    """The column of each role that the scan has. ``named`` holds those that the user gave."""
    found = {
        role: table.column(name, OPTIONS[role])
        for role, name in named.items()
        if folded(name) != NONE
    }
    if len(set(found.values())) < len(found):
        raise InputError("two options name the same column", file=table.file)
    roles = {column: _role_of(column) for column in table.columns if column not in found.values()}
    unknown = [c for c, role in roles.items() if role is None and _may_be_a_length(c)]
    for role in (role for role in OPTIONS if role not in named):
        fitting = [column for column, own in roles.items() if own == role]
        if len(fitting) > 1:
            raise table.ask(f"several columns may be the {called(role)}", OPTIONS[role], fitting)
        if fitting:
            found[role] = fitting[0]
        elif unknown and role in MEASURES:  # to pass over a bar's error would pass its joint
            problem = f"cannot tell which column is the {called(role)} "
            problem += f"(if none is, give {OPTIONS[role]} {NONE})"
            raise table.ask(problem, OPTIONS[role], unknown)
    if not found.keys() & {"y", "bar"}:
        raise table.ask("has neither the bars' positions nor numbers", "--position", table.columns)
    if not found.keys() & set(MEASURES):
        raise table.ask("has no column of the bars' errors", "--tilt or --skew", table.columns)
    return found


def _role_of(column: Column) -> str | None:
    words = words_of(column)
    return next((role for role, pattern in _HEADINGS.items() if re.search(pattern, words)), None)


def _may_be_a_length(column: Column) -> bool:
    return column.holds(LENGTH) is not False and bool(column.has_number.mean() > 0.5)


def called(role: str) -> str:
    """What a user calls a column of this role."""
    return OPTIONS[role].removeprefix("--")
