"""A result's numbers, ready to show, and their layout as plain text."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.inputs.table import Table
from fem_dowel.physics.units import LENGTH, Kind, Units, figures

from .working import Working, known

_WIDTH = 96
#: A longer list is shown by its range; the JSON and the report hold it whole.
_LONGEST_LIST = 48
#: A working must give its check within this share. A layout equals its standard within 0.002.
_AGREES = 0.0025


class RunInfo(NamedTuple):
    """What a result came from. ``shape`` is that of its array of designs, if it may have one."""

    name: str = ""
    title: str = ""
    inputs: Mapping[str, Table | Sequence[Table]] = {}
    warnings: tuple[str, ...] = ()
    shape: tuple[int, ...] | None = None

    def tables(self) -> Iterator[Table]:
        """Every input table, those of lists included."""
        for given in self.inputs.values():
            yield from [given] if isinstance(given, Table) else given


class Row(NamedTuple):
    """One quantity, in SI base units."""

    name: str
    value: Value
    kind: Kind
    derived: bool
    source: str

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")


class Where(NamedTuple):
    """Where a result is worst: in what part, at what x and y, with the first load at what x and y,
    and in which case."""

    what: str = ""
    place: Array | None = None
    load: Array | None = None
    case: str | None = None

    def text(self, units: Units) -> str:
        parts = [f"in {self.what}"] if self.what else []
        parts += [] if self.place is None else [f"at {point_text(self.place, units)}"]
        parts += [] if self.load is None else [f"with the load at {point_text(self.load, units)}"]
        parts += [] if self.case is None else [f'(case "{printable(self.case)}")']
        return " ".join(parts)


class Check(NamedTuple):
    """A demand against its limit, which is a maximum unless ``at_least``."""

    name: str
    demand: Value
    limit: Value
    kind: Kind
    source: str
    at_least: bool = False
    where: Where = Where()
    #: What the report shows of it. See also ``Result._working``.
    working: Working | None = None

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    @property
    def utilisation(self) -> Value:
        """The demand over the limit, or the inverse for a least value. Above 1 fails."""
        if self.at_least:
            return self.limit / np.maximum(self.demand, self.limit / 1000)
        return self.demand / self.limit

    def shown_by(self, working: Working | None) -> "Check":
        """This check with that ``working``, if it gives the demand and the limit; else with those
        alone.

        So a report never shows a calculation other than the one that was judged.
        """
        if working is None or not np.allclose(
            (working.demand.value, working.limit.value), (self.demand, self.limit), _AGREES, 1e-12
        ):
            demand = known("S", self.demand, self.kind, self.label)
            limit = known("R", self.limit, self.kind, "the limit")
            working = Working(demand, limit, f"The limit: {self.source}.")
        return self._replace(working=working)

    def to_dict(self, units: Units) -> dict[str, Any]:
        return {
            "demand": np.asarray(self.kind.convert(self.demand, units)).tolist(),
            "limit": np.asarray(self.kind.convert(self.limit, units)).tolist(),
            "unit": self.kind.unit(units),
            "utilisation": np.asarray(self.utilisation).tolist(),
            "source": self.source,
        }


class Grid(NamedTuple):
    """A table of text, such as the ranked candidates of a design."""

    heading: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    #: A long table stands only in the report.
    in_summary: bool = True


class Listing(NamedTuple):
    """What a summary or a report shows of one result."""

    name: str
    title: str
    units: Units
    rows: tuple[Row, ...]
    checks: tuple[Check, ...]
    grids: tuple[Grid, ...]
    notes: tuple[str, ...]
    #: The verdict, and then what qualifies it; empty for a result that gives none.
    opening: tuple[str, ...] = ()
    #: pass, qualified or fail; None if nothing was checked.
    outcome: str | None = None
    #: The names of the results that lead a summary; empty if all of them do.
    main: tuple[str, ...] = ()
    #: Whether the grids are the answer itself, and so stand ahead of the checks.
    grids_lead: bool = False

    def group(self, derived: bool) -> list[Row]:
        """The derived values, or the results; the checks show the utilisation themselves."""
        return [row for row in self.rows if row.derived == derived and row.name != "utilisation"]

    def sections(self) -> tuple[list[Row], list[Row], list[Row]]:
        """The main results, the other results, and the derived values."""
        results = {row.name: row for row in self.group(derived=False)}
        main = [results.pop(name) for name in self.main or tuple(results) if name in results]
        return main, list(results.values()), self.group(derived=True)

    def numbers(self, value: Value, kind: Kind) -> list[str]:
        """Each entry of a number or a list, without its unit."""
        numbers = np.ravel(kind.convert(value, self.units))
        # Rounding error in a list would show as a column of exponents.
        noise = np.abs(numbers) < 1e-10 * np.abs(numbers).max(initial=0)
        return list(map(figures, np.where(noise, 0, numbers)))

    def show(
        self, value: Value, kind: Kind, between: str = "  ", longest: int = _LONGEST_LIST
    ) -> str:
        """A number or a list, with its unit. A list of more than ``longest`` shows its range."""
        if np.size(value) > longest:
            ends = (figures(kind.convert(end(value), self.units)) for end in (np.min, np.max))
            text = f"{np.size(value)} values from {' to '.join(ends)}"
        else:
            text = between.join(self.numbers(value, kind)) or "none"
        return f"{text} {kind.unit(self.units)}".rstrip()

    def verdict(self, check: Check) -> str:
        """A check's worst utilisation, and whether it fails and governs."""
        worst = np.max(check.utilisation)
        governs = check is governing(self.checks)
        outcome = "FAILS" if worst > 1 else "ok"
        return f"{utilisation_text(worst)} {outcome}{', governs' * bool(governs)}"


def as_text(listing: Listing, warnings: Sequence[str]) -> str:
    """The terminal summary: the verdict, the checks and the main results, and then the rest."""
    main, further, derived = (
        [(row.label, listing.show(row.value, row.kind)) for row in rows]
        for rows in listing.sections()
    )
    checks = [
        (
            check.label,
            f"{listing.verdict(check)}: {listing.show(check.demand, check.kind)} against "
            f"{listing.show(check.limit, check.kind)} ({check.source})",
        )
        for check in listing.checks
    ]
    title = printable(listing.title)
    lines = [*listing.opening[:1], *(_wrapped("", line) for line in listing.opening[1:])]
    lines += [""] * bool(lines) + [f"{title} ({listing.name})" if title else listing.name]
    numbers, grids = list(_labelled({"Checks (utilisation)": checks, "Results": main})), []
    for grid in (grid for grid in listing.grids if grid.in_summary):
        cells = [grid.columns, *grid.rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        grids += ["", grid.heading]
        grids += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    lines += grids + numbers if listing.grids_lead else numbers + grids
    lines += _labelled({"Further results": further, "Derived": derived})
    lines += [""] * bool(listing.notes or warnings)
    lines += [_wrapped("", note) for note in listing.notes]
    lines += [_wrapped("Warning: ", warning) for warning in warnings]
    return "\n".join(lines)


def _labelled(groups: Mapping[str, Sequence[tuple[str, str]]]) -> Iterator[str]:
    """Each heading that has rows, and its rows of a label and a text, in two columns."""
    width = 4 + max((len(label) for rows in groups.values() for label, _ in rows), default=0)
    for heading, rows in groups.items():
        yield from ["", heading] * bool(rows)
        yield from (_wrapped(f"  {label}".ljust(width), text) for label, text in rows)


def point_text(point: Array, units: Units) -> str:
    """x and y in plan."""
    x, y = (figures(value).replace(",", "") for value in LENGTH.convert(point, units).round(6))
    return f"({x}, {y}) {LENGTH.unit(units)}"


def governing(checks: Sequence[Check]) -> Check:
    """The first with the highest utilisation."""
    return max(checks, key=lambda check: np.max(check.utilisation))


def utilisation_text(utilisation: float) -> str:
    """Two decimals; or more, so that one which fails never reads as 1.00."""
    return f"{utilisation:.4f}" if 1 < utilisation < 1.005 else f"{utilisation:.2f}"


def printable(text: str) -> str:
    """Users' text without control characters, which a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _wrapped(head: str, text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=head, subsequent_indent=" " * len(head), break_on_hyphens=False
    )
