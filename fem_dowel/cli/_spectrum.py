"""``--spectrum``, which ``run`` and ``design`` share."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from fem_dowel.core.errors import InputError

from ._options import option

SpectrumOption = Annotated[
    Path | None, option("AXLES.csv", "CSV or Excel: the loads and counts of the case's traffic.")
]


def solved(
    study: Callable[[Any], Any], case: Path, spectrum: Path | None, **reading: str | None
) -> Any:
    """The result of a study of the case, with any spectrum, which is read with those options."""
    import fem_dowel
    from fem_dowel.cases.run import opened
    from fem_dowel.physics.cautions import gathering

    if spectrum is None:
        if given := [name for name, value in reading.items() if value is not None]:
            raise InputError("says how to read a table: add --spectrum FILE", f"--{given[0]}")
        return study(case)
    with opened(case) as tables:
        with gathering() as warnings:
            tables = fem_dowel.with_spectrum(tables, spectrum, **reading)
        result = study(tables)
    return replace(result, run=result.run._replace(warnings=(*warnings, *result.warnings)))
