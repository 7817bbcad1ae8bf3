"""The tables of a summary or report: of several records, their verdicts, and a record's cycles."""

from collections.abc import Sequence

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.output.listing import Grid
from fem_dowel.physics.units import FORCE, FORCE_PER_LENGTH, LENGTH, STRESS, SUPPORT, Units, figures
from fem_dowel.spreadsheets.writing import heading

from .acceptance import Verdict
from .cycles import Cycles
from .failure import Failure
from .record import Record

_MOST_CYCLES = 40


def records_table(names: Sequence[str], records: Sequence[Record], units: Units) -> Grid:
    rows = []
    for name, record in zip(names, records, strict=True):
        modulus, interval = record.support_modulus, record.interval
        rows.append(
            [
                name,
                figures(SUPPORT.convert(modulus, units)),
                " ".join(f"{end / modulus - 1:+.1%}" for end in interval or ()),
                figures(FORCE_PER_LENGTH.convert(record.stiffness, units)),
                " to ".join(figures(FORCE.convert(end, units)) for end in record.load_range),
                f"{record.r_squared:.4f}" if interval else "",
                figures(record.source.count),
            ]
        )
    columns = ["file", heading("k0", SUPPORT, units), "interval"]
    columns += [heading("stiffness", FORCE_PER_LENGTH, units), heading("range", FORCE, units)]
    return Grid("Records", [*columns, "R^2", "rows"], rows)


def verdicts_table(
    names: Sequence[str], records: Sequence[Record], verdicts: Sequence[Verdict], units: Units
) -> Grid:
    rows = [
        [
            name,
            figures(FORCE.convert(record.peak_load, units)),
            figures(LENGTH.convert(verdict.deflection, units)) if verdict.reached else "",
            verdict.word,
        ]
        for name, record, verdict in zip(names, records, verdicts, strict=True)
    ]
    load, limit = FORCE.show(verdicts[0].load, units), LENGTH.show(verdicts[0].limit, units)
    columns = ["file", heading("peak load", FORCE, units), heading("deflection", LENGTH, units)]
    return Grid(f"Acceptance: at most {limit} by {load}", [*columns, "verdict"], rows)


def cycles_table(cycles: Cycles, units: Units) -> Grid:
    """Every cycle; of many, a choice that is even on a logarithmic scale, as wear is."""
    count = len(cycles.number)
    title, shown = "Cycles", np.arange(count)
    if count > _MOST_CYCLES:
        shown = np.unique(np.geomspace(1, count, _MOST_CYCLES // 2).round().astype(int)) - 1
        title = f"Cycles: {len(shown)} of {count:,}; --out and --json have them all"
    sheet = cycles_sheet(cycles, units)
    rows = [[_cell(values[at]) for values in sheet.values()] for at in shown]
    return Grid(title, list(sheet), rows)


def cycles_sheet(cycles: Cycles, units: Units) -> dict[str, Value]:
    """The columns of every cycle, by heading."""
    sheet: dict[str, Value] = {"cycle": cycles.number}
    for name, kind, values in (
        ("peak_load", FORCE, cycles.peak_load),
        ("stiffness", FORCE_PER_LENGTH, cycles.stiffness),
        ("looseness", LENGTH, cycles.looseness),
    ):
        sheet[heading(name, kind, units)] = kind.convert(values, units)
    return sheet | {"loaded": ["both ways" if both else "one way" for both in cycles.both_ways]}


def _cell(value: str | float) -> str:
    return value if isinstance(value, str) else figures(value)


def failures_table(names: Sequence[str], failures: Sequence[Failure], units: Units) -> Grid:
    """Each file's bearing strength."""
    ((column, strengths),) = failures_sheet(failures, units).items()
    cells = ("not fixed" if strength is None else figures(strength) for strength in strengths)
    rows = list(zip(names, cells, strict=True))
    return Grid("To failure", ["file", column.replace("_", " ")], rows)


def failures_sheet(failures: Sequence[Failure], units: Units) -> dict[str, Value]:
    """The column of bearing strengths, empty where a record does not fix one."""
    strengths = (failure.bearing_strength for failure in failures)
    column = [None if found is None else STRESS.convert(found, units) for found in strengths]
    return {heading("bearing_strength", STRESS, units): column}
