"""Run one case over many designs, in chunks, into a CSV file that survives an interruption."""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from inspect import signature
from pathlib import Path
from typing import Any

from fem_dowel.cases.run import Case, opened, recipes
from fem_dowel.core.errors import FemDowelError, InputError
from fem_dowel.core.files import PathLike, writable
from fem_dowel.inputs.dowel import SIZES
from fem_dowel.inputs.measure import prevailing_units
from fem_dowel.inputs.table import unknown
from fem_dowel.output.listing import RunInfo
from fem_dowel.output.result import Result
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import Units
from fem_dowel.spreadsheets import read_spreadsheet
from fem_dowel.spreadsheets.writing import name_and_unit

from .cluster import check_releases
from .designs import Designs, from_file, from_values
from .journal import Journal, exclusively
from .keys import Keys
from .result import SweepResult
from .rows import Study
from .workers import in_order


def sweep(
    case: Case,
    vary: Mapping[str, Any] | None = None,
    *,
    out: PathLike,
    table: PathLike | Mapping[str, Any] | None = None,
    results: Sequence[str] = (),
    units: Units | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> SweepResult:
    """Run a case over many designs, and save a row of results for each in a CSV file.

    The designs are either every combination of the values in ``vary``, or the rows of ``table``.
    A design that fails gets its error in its row, and the others go on. The same call again
    resumes a sweep that was interrupted.

    Args:
        case: The path of a case file, or its tables as a dict.
        vary: The values of each key, such as "dowel.diameter". They are a list, an array or text
            such as "1 in:2 in:5" (from, to and count). Bare numbers are in SI base units.
        out: The CSV file to write.
        table: A CSV or Excel file with a key to a column and a design to a row; or a dict that
            gives each key a column of values.
        results: The names of the results to compute; by default all.
        units: "us" or "si", for the file; by default those of the case.
        executor: A ``concurrent.futures.Executor`` to solve on; by default, this process.
        progress: A function that is called with the rows done and the rows in all.
        encoding: The encoding of a table's text, such as "cp1250"; by default it is detected.
        sheet: The name of a workbook's sheet, or its number from 1.
        decimal: "point" or "comma", the decimal mark of a number such as 1,234.

    Returns:
        A ``SweepResult``, which counts the ``designs`` and those that ``failed``. Its ``column``
        reads an input or a result back in SI base units, and its ``plot`` draws one.

    Raises:
        InputError: The case, a key or the table cannot be read, or every design fails.

    Example:
        >>> import tempfile
        >>> import fem_dowel as fd
        >>> case = {
        ...     "model": "t253",
        ...     "dowel": {"diameter": "1.5 in", "length": "18 in"},
        ...     "concrete": {"strength": "6000 psi", "thickness": "12 in"},
        ...     "joint": {"width": "1/8 in"},
        ...     "specimen": {"width": "12 in", "block_length": "10.5 in"},
        ...     "load": {"shear": "2000 lbf"},
        ... }
        >>> sizes = {"dowel.diameter": "1.25 in:1.75 in:3"}
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     swept = fd.sweep(case, sizes, out=f"{folder}/sizes.csv")
        ...     stress = swept.column("bearing_stress") / fd.unit("psi")
        >>> stress.round(-1).tolist()
        [3380.0, 2330.0, 1700.0]
    """
    if bool(vary) == (table is not None):
        raise InputError("give either keys to vary or a table of designs, and not both")
    if Path(out).suffix.lower() != ".csv":
        raise InputError("a sweep writes CSV, so end the name in .csv", file=str(out))
    target = writable(out)
    if isinstance(table, str | os.PathLike) and Path(table).resolve() == target:
        raise InputError("is already the table of designs; use another name", file=str(out))
    with opened(case) as tables:
        keys = Keys(tables)
    results = _known_results(keys.model, [results] if isinstance(results, str) else results)
    study = Study(keys.case, keys.model, units or prevailing_units(keys.case), results)

    remarks: tuple[str, ...] = ()
    with gathering() as warnings:
        if isinstance(table, str | os.PathLike):
            read = read_spreadsheet(
                table, encoding=encoding, sheet=sheet, decimal=decimal, every_row=True
            )
            designs, remarks = from_file(keys, read, decimal), read.notes
            del read
        else:
            designs = from_values(keys, dict(vary or table or {}), grid=table is None)
    remarks += tuple(designs.remarks())
    _refuse_other_sizes(keys, designs)

    partial = target.with_suffix(f".partial-{_fingerprint(study, designs)}.csv")
    with exclusively(target), _keeping(partial):
        check_releases(executor)
        journal = Journal(partial)
        resumed, size = journal.rows, study.chunk_size(list(designs.inputs))
        chunks = ((at, designs.chunk(at, at + size)) for at in range(resumed, designs.count, size))
        report = progress or (lambda done, total: None)
        report(resumed, designs.count)
        with closing(in_order(study.solve, chunks, executor)) as solved:
            for columns in solved:
                journal.add(columns)
                report(journal.rows, designs.count)
        if journal.failed == journal.rows:
            partial.unlink()
            file = None if isinstance(case, Mapping) else str(case)
            raise InputError(f"every design failed, as in {journal.first_error}", file=file)
        journal.finish(target)

    warnings += _warnings(journal, results)
    for warning in warnings:
        caution(warning)
    inputs = [(column.name, column.varies) for column in designs.inputs]
    run = RunInfo("sweep", str(keys.case.get("title", "")), warnings=tuple(warnings))
    return SweepResult(Path(out), journal, keys, study.units, resumed, inputs, remarks, run=run)


def _known_results(model: str, wanted: Sequence[str]) -> tuple[str, ...]:
    """The results that were asked for, without the ".2" that picks an entry of a list."""
    classes: list[type[Result]] = [signature(recipes()[model]).return_annotation]
    for found in classes:
        classes += found.__subclasses__()
    known = dict.fromkeys(name for found in classes for name in found.quantities())
    names = tuple(dict.fromkeys(name.partition(".")[0] for name in wanted))
    for name in names:
        if name not in known:
            raise InputError(unknown("result", name, known))
    return names


def _refuse_other_sizes(keys: Keys, designs: Designs) -> None:
    """A larger dowel on the same ``[dowel_curve]`` would take no more shear, and seem safer."""
    swept = {column.key.table for column in designs.inputs if column.key}
    if "dowel_curve" not in keys.case or "dowel_curve" in swept:
        return
    sizes = {"shape", *(size for names in SIZES.values() for size in names)}
    for column in designs.inputs:
        if (key := column.key) and key.table == "dowel" and key.field in sizes and column.varies:
            reason = "cannot vary under one [dowel_curve], which belongs to one size of dowel"
            raise InputError(reason, str(key))


def _fingerprint(study: Study, designs: Designs) -> str:
    """Rows are resumed only by the same release, from the same case and designs."""
    digest = hashlib.sha256(f"{study!r} {designs.count}".encode(errors="backslashreplace"))
    for name, _, numbers, texts in designs.inputs:
        digest.update(numbers.tobytes() + ascii((name, texts.tolist())).encode())
    return digest.hexdigest()[:12]


@contextmanager
def _keeping(partial: Path) -> Iterator[None]:
    """Say where the finished rows are, if a disk or a worker fails or the user stops the sweep."""
    try:
        yield
    except (Exception, KeyboardInterrupt) as error:
        kept = f"Finished rows are in {partial}; run the same sweep again to resume."
        if isinstance(error, KeyboardInterrupt | FemDowelError):
            if partial.exists():
                error.add_note(kept)
            raise
        reason = f"the sweep stopped: {error!r}. {kept * partial.exists()}"
        raise FemDowelError(reason.rstrip()) from error


def _warnings(journal: Journal, results: Sequence[str]) -> Iterator[str]:
    if journal.failed:
        yield f"{journal.failed:,} of {journal.rows:,} designs failed, first {journal.first_error}"
    for warning, count in journal.warnings.items():
        yield f"{warning} ({count:,} of {journal.rows:,} designs)"
    found = {name_and_unit(heading)[0].partition(".")[0] for heading in journal.headings}
    yield from (f"{name} applies to none of the designs" for name in results if name not in found)
