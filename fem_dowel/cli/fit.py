"""``fem-dowel fit``"""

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
    chosen,
    deliver,
    option,
)


def fit(
    case: CaseFile,
    data: Annotated[
        list[Path] | None,
        typer.Argument(metavar="DATA", help="Records: CSV, TSV, .dat or Excel."),
    ] = None,
    load: Annotated[
        str | None,
        option("COLUMN", "The machine's load: a name or number. With no file, its value."),
    ] = None,
    deflection: Annotated[
        list[str] | None,
        option(
            "COLUMN",
            "The deflection across the joint; repeat it for the mean of several gauges. With no "
            "file, its value.",
        ),
    ] = None,
    reference: Annotated[
        list[str] | None,
        option("COLUMN", "A gauge to subtract, such as on an end block; repeat it for a mean."),
    ] = None,
    cycles: Annotated[
        bool, typer.Option("--cycles", help="Give each cycle's stiffness and looseness.")
    ] = False,
    to_failure: Annotated[
        bool, typer.Option("--to-failure", help="Also fit the bearing strength, through the curve.")
    ] = False,
    accept: Annotated[
        tuple[str, str] | None,
        option(
            "LOAD LIMIT",
            "Say whether the deflection stays within a limit up to a machine load, each with its "
            "unit.",
        ),
    ] = None,
    load_range: Annotated[
        tuple[str, str] | None,
        typer.Option(
            "--range",
            metavar="LOW HIGH",
            help="The loads to fit between; in the load column's unit unless they have their own.",
        ),
    ] = None,
    position: Annotated[
        str | None,
        option(
            "COLUMN",
            "Distance from the joint face, to fit deflections along the bar. --load is then one "
            "value, by default that of the case.",
        ),
    ] = None,
    load_unit: Annotated[str | None, option("UNIT", "If the file gives none.")] = None,
    deflection_unit: Annotated[str | None, option("UNIT", "If the file gives none.")] = None,
    position_unit: Annotated[str | None, option("UNIT", "If the file gives none.")] = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    units: UnitsOption = None,
    as_json: JsonOption = False,
    out: Annotated[Path | None, option("FILE.csv", "Save a row for each record, or cycle.")] = None,
    plot: PlotOption = None,
    report: ReportOption = None,
) -> None:
    """Back-calculate the support modulus from a test.

    From records: fem-dowel fit t253.toml a.csv b.csv

    From cycles: fem-dowel fit t253.toml a.csv --cycles --accept "4000 lbf" "0.01 in"

    From one measurement: fem-dowel fit t253.toml --load "4000 lbf" --deflection "0.002 in"
    """
    import fem_dowel
    from fem_dowel.physics.cautions import gathering

    with gathering():  # the result lists its warnings
        result = fem_dowel.fit(
            case,
            data or [],
            load=load,
            deflection=deflection[0] if deflection and len(deflection) == 1 else deflection or None,
            reference=reference or None,
            cycles=cycles,
            to_failure=to_failure,
            accept=accept,
            position=position,
            load_range=load_range,
            load_unit=load_unit,
            deflection_unit=deflection_unit,
            position_unit=position_unit,
            encoding=encoding,
            sheet=sheet,
            decimal=decimal,
            units=chosen(units),
        )
        files = {"to_csv": out, "plot": plot, "report": report}
        deliver(result, units, as_json, files, [case, *(data or [])])
