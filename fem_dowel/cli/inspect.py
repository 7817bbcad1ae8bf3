"""``fem-dowel inspect``"""

from pathlib import Path
from typing import Annotated

import typer

from ._options import (
    CaseFile,
    DecimalOption,
    EncodingOption,
    JsonOption,
    PlotOption,
    ReportOption,
    SheetOption,
    UnitsOption,
    deliver,
    option,
)


def inspect(
    case: CaseFile,
    scans: Annotated[
        list[Path],
        typer.Argument(metavar="SCAN...", help="Tables with a row for each bar: CSV or Excel."),
    ],
    joint: Annotated[str | None, option("COLUMN", "The joint's name or number.")] = None,
    bar: Annotated[str | None, option("COLUMN", "The bar's number.")] = None,
    position: Annotated[str | None, option("COLUMN", "The bar's place along the joint.")] = None,
    depth: Annotated[str | None, option("COLUMN", "From the top to the bar's axis.")] = None,
    offset: Annotated[str | None, option("COLUMN", "Side shift, along the bar.")] = None,
    tilt: Annotated[str | None, option("COLUMN", "Vertical misalignment, end to end.")] = None,
    skew: Annotated[str | None, option("COLUMN", "Horizontal misalignment, end to end.")] = None,
    unit: Annotated[
        str | None, typer.Option("--unit", metavar="UNIT", help="Of the columns that give none.")
    ] = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    units: UnitsOption = None,
    as_json: JsonOption = False,
    out: Annotated[Path | None, option("FILE.csv", "Save a row for each joint.")] = None,
    plot: PlotOption = None,
    report: ReportOption = None,
) -> None:
    """Sort scanned joints into accept, review and reject.

    The case is the joint as designed. Columns are found by their headings. To settle a doubt, give
    a COLUMN's name or number, or `none` if the scan has no such column.

    To try it: fem-dowel example as_built > job.toml; fem-dowel example as_built_scan > scan.csv;
    fem-dowel inspect job.toml scan.csv
    """
    import fem_dowel
    from fem_dowel.core.files import plot_format, writable
    from fem_dowel.output.progress import showing_progress
    from fem_dowel.physics.cautions import gathering

    # A long job should not be lost to a slip in a file's name.
    files = {"to_csv": out, "plot": plot, "report": report}
    for path in filter(None, files.values()):
        writable(path)
    if plot is not None:
        plot_format(plot)
    with gathering(), showing_progress():  # the result lists its warnings
        result = fem_dowel.inspect(
            case,
            scans,
            joint=joint,
            bar=bar,
            position=position,
            depth=depth,
            offset=offset,
            tilt=tilt,
            skew=skew,
            unit=unit,
            encoding=encoding,
            sheet=sheet,
            decimal=decimal,
        )
        deliver(result, units, as_json, files, [case, *scans])
