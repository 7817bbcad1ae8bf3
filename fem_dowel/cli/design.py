"""``fem-dowel design``"""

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


def design(
    case: CaseFile,
    units: UnitsOption = None,
    as_json: JsonOption = False,
    plot: PlotOption = None,
    report: ReportOption = None,
    spectrum: SpectrumOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Rank the dowels and spacings that pass in a joint, by mass."""
    import fem_dowel
    from fem_dowel.output.progress import showing_progress
    from fem_dowel.physics.cautions import gathering

    with gathering(), showing_progress():  # the result lists its warnings
        result = solved(
            fem_dowel.design, case, spectrum, encoding=encoding, sheet=sheet, decimal=decimal
        )
        deliver(result, units, as_json, {"plot": plot, "report": report}, [case, spectrum or case])
