"""``fem-dowel run``"""

from pathlib import Path
from typing import Annotated

import typer

from fem_dowel.core.errors import InputError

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
)
from ._spectrum import SpectrumOption, solved


def run(
    case: CaseFile,
    units: UnitsOption = None,
    as_json: JsonOption = False,
    vtu: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a .vtu for ParaView.")
    ] = None,
    pvd: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a moving load as a .pvd time series for ParaView."),
    ] = None,
    paraview: Annotated[
        bool,
        typer.Option(
            "--paraview",
            help="Also save FILE.py beside the .vtu or .pvd. To see it: paraview --script=FILE.py",
        ),
    ] = False,
    plot: PlotOption = None,
    report: ReportOption = None,
    spectrum: SpectrumOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Analyse a case file."""
    import fem_dowel
    from fem_dowel.output.progress import showing_progress
    from fem_dowel.physics.cautions import gathering

    if paraview and not (vtu or pvd):
        raise InputError("needs a file to show: add --vtu NAME.vtu or --pvd NAME.pvd", "--paraview")
    with gathering(), showing_progress():  # the result lists its warnings
        files = {"write": vtu, "plot": plot, "report": report, "write_series": pvd}
        result = solved(
            fem_dowel.run, case, spectrum, encoding=encoding, sheet=sheet, decimal=decimal
        )
        deliver(result, units, as_json, files, [case, spectrum or case], scripts=paraview)
