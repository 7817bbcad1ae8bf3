"""``fem-dowel run``"""

from pathlib import Path
from typing import Annotated

import typer

from fem_dowel.core.errors import InputError

from ._options import CaseFile, JsonOption, PlotOption, ReportOption, UnitsOption, deliver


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
) -> None:
    """Analyse a case file."""
    import fem_dowel
    from fem_dowel.output.progress import showing_progress
    from fem_dowel.physics.cautions import gathering

    if paraview and not (vtu or pvd):
        raise InputError("needs a file to show: add --vtu NAME.vtu or --pvd NAME.pvd", "--paraview")
    with gathering(), showing_progress():  # the result lists its warnings
        files = {"write": vtu, "plot": plot, "report": report, "write_series": pvd}
        deliver(fem_dowel.run(case), units, as_json, files, [case], scripts=paraview)
