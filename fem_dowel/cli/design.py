"""``fem-dowel design``"""

from ._options import CaseFile, JsonOption, PlotOption, ReportOption, UnitsOption, deliver


def design(
    case: CaseFile,
    units: UnitsOption = None,
    as_json: JsonOption = False,
    plot: PlotOption = None,
    report: ReportOption = None,
) -> None:
    """Rank the dowels and spacings that pass in a joint, by mass."""
    import fem_dowel
    from fem_dowel.output.progress import showing_progress
    from fem_dowel.physics.cautions import gathering

    with gathering(), showing_progress():  # the result lists its warnings
        deliver(fem_dowel.design(case), units, as_json, {"plot": plot, "report": report}, [case])
