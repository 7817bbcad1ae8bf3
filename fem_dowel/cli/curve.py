"""``fem-dowel curve``"""

from pathlib import Path
from typing import Annotated

import typer

from fem_dowel.core.errors import InputError

from ._options import CaseFile, JsonOption, PlotOption, ReportOption, UnitsOption, deliver, option

_NO_CURVE = {
    "joint": "a joint has no curve, for its dowels share the load; for one of "
    'them, use model = "dowel"',
    "deck": "a deck has no dowel; use fem-dowel run for its results",
}


def curve(
    case: CaseFile,
    units: UnitsOption = None,
    as_json: JsonOption = False,
    out: Annotated[Path | None, option("FILE.csv", "Save a row for each point.")] = None,
    pvd: Annotated[
        Path | None, option("FILE", "Save the loading as a .pvd time series for ParaView.")
    ] = None,
    reloading: Annotated[
        Path | None,
        option("FILE.toml", "Save the dowel as its history left it: a joint's [dowel_curve]."),
    ] = None,
    paraview: Annotated[
        bool,
        typer.Option(
            "--paraview",
            help="Also save FILE.py beside the .pvd. To see it: paraview --script=FILE.py",
        ),
    ] = False,
    plot: PlotOption = None,
    report: ReportOption = None,
) -> None:
    """Shear against slip of one dowel, from first contact to collapse.

    The case needs dowel.yield_strength, foundation.bearing_strength or both, and no [load]. With
    [history], the dowel goes back and forth through its slips or shears, and its hole grows.
    """
    import fem_dowel
    from fem_dowel.cases.run import model_of, opened
    from fem_dowel.physics.cautions import gathering

    if paraview and not pvd:
        raise InputError("needs a file to show: add --pvd NAME.pvd", "--paraview")
    with gathering():  # the result lists its warnings
        with opened(case) as tables:
            if (model := model_of(tables)) in _NO_CURVE:
                raise InputError(_NO_CURVE[model], "model")
            plain = {name: table for name, table in tables.items() if name != "checks"}
            result = fem_dowel.run({"load": {"shear": 0.0}, **plain}).curve()
        files = {"to_csv": out, "plot": plot, "report": report, "write_series": pvd}
        files["write_reloading"] = reloading
        deliver(result, units, as_json, files, [case], scripts=paraview)
