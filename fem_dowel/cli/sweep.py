"""``fem-dowel sweep``"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fem_dowel.core.errors import InputError
from fem_dowel.core.files import plot_format, writable

from ._options import (
    CaseFile,
    DecimalOption,
    EncodingOption,
    JsonOption,
    PlotOption,
    SheetOption,
    UnitsOption,
    chosen,
    delivering,
    option,
)


@contextmanager
def _interruptible() -> Iterator[None]:
    """End on one line at Ctrl-C, whenever it comes."""
    try:
        yield
    except KeyboardInterrupt as stop:
        notes = getattr(stop, "__notes__", ["Run the same sweep again to resume."])
        print("Interrupted.", *notes, file=sys.stderr)
        raise typer.Exit(130) from None


@_interruptible()
def sweep(
    case: CaseFile,
    out: Annotated[Path, option("RESULTS.csv", "Gets a row for each design.")],
    vary: Annotated[
        list[str] | None,
        option("KEY=FROM:TO:COUNT", "An axis of the grid, or KEY=A,B,C. May be repeated."),
    ] = None,
    table: Annotated[
        Path | None, option("DESIGNS.csv", "CSV or Excel: a design to a row, a key to a column.")
    ] = None,
    result: Annotated[
        list[str] | None,
        option("NAME", "A result to compute; by default all. May be repeated; the first is drawn."),
    ] = None,
    plot: PlotOption = None,
    against: Annotated[
        list[str] | None, option("KEY", "An input to plot against; by default the first two.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=1024, help="Local processes to use.")
    ] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Of a Dask cluster to use.")] = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    units: UnitsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run a case over a grid or a table of designs.

    fem-dowel sweep t253.toml --vary "dowel.diameter=1 in:2 in:5" --out sizes.csv

    The same command again resumes a sweep that was interrupted.
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    import fem_dowel
    from fem_dowel.physics.cautions import gathering
    from fem_dowel.studies.sweep.cluster import cluster
    from fem_dowel.studies.sweep.keys import Keys
    from fem_dowel.studies.sweep.workers import processes

    if workers and scheduler:
        raise InputError("give either --workers or --scheduler, not both")
    if plot:  # a slip in its name should not wait for the end of a long sweep
        plot_format(plot)
        writable(plot)
    if plot and against and vary:
        keys = Keys(fem_dowel.read_case(case))
        for name in against:
            keys.find(name)
    axes = _axes(vary or [])
    with gathering(), ExitStack() as stack:  # the result lists its warnings
        pool = cluster(scheduler) if scheduler else processes(workers) if workers else None
        executor = stack.enter_context(pool) if pool else None
        stack.enter_context(_interruptible())  # to answer before the workers have stopped
        console = Console(stderr=True)
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        bar = Progress(*columns, console=console, transient=True)
        task, tenths = bar.add_task("designs", total=None), {0}
        if console.is_terminal:
            stack.enter_context(bar)

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if not console.is_terminal and 10 * done // total not in tenths:  # for a log
                tenths.add(10 * done // total)
                print(f"{done:,} of {total:,} designs", file=sys.stderr, flush=True)

        swept = fem_dowel.sweep(
            case,
            axes,
            out=out,
            table=table,
            results=result or (),
            units=chosen(units),
            executor=executor,
            progress=show,
            encoding=encoding,
            sheet=sheet,
            decimal=decimal,
        )
    with delivering(swept, units, as_json):
        if plot:
            swept.plot(plot, result[0] if result else "", against or ())


def _axes(vary: list[str]) -> dict[str, str]:
    axes: dict[str, str] = {}
    for text in vary:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not equals:
            example = '"dowel.diameter=1 in:2 in:5"'
            raise InputError(f"cannot read {text!r:.80}; write, in quotes, {example}", "--vary")
        if key in axes:
            raise InputError("is varied twice", key)
        axes[key] = values
    return axes
