"""The arguments and the printing that commands share."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from fem_dowel.core.errors import InputError
from fem_dowel.core.files import InUse, together

if TYPE_CHECKING:
    from fem_dowel.output.result import Result


def option(metavar: str, meaning: str) -> Any:
    """An option that takes a value."""
    return typer.Option(metavar=metavar, help=meaning)


class System(StrEnum):
    us = "us"
    si = "si"


CaseFile = Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")]
UnitsOption = Annotated[
    System | None,
    typer.Option(
        "--units",
        case_sensitive=False,
        help="us: in, lbf, psi. si: mm, N, MPa. By default, those of the case.",
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Save a plot: .png, .svg or .pdf.")
]
ReportOption = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Save a calculation report.")
]
EncodingOption = Annotated[str | None, option("NAME", "Of the text, such as cp1250.")]
SheetOption = Annotated[str | None, option("NAME", "Of a workbook: its name or number.")]
DecimalOption = Annotated[str | None, option("point|comma", "The mark in 1,234 or 1.234.")]


def chosen(units: System | None) -> Literal["us", "si"] | None:
    """The option as the library takes it."""
    return None if units is None else "us" if units is System.us else "si"


def deliver(
    result: "Result",
    units: System | None,
    as_json: bool,
    files: Mapping[str, Path | None],
    inputs: list[Path],
    scripts: bool = False,
) -> None:
    """Save each file through the result's method of that name, then print the result.

    With ``scripts``, each file for ParaView gets its script.
    """
    system = chosen(units) or result.units
    taken = {path.resolve() for path in inputs}

    def claim(path: Path) -> None:
        if path.resolve() in taken:
            raise InputError("is already an input or output; use another name", file=str(path))
        taken.add(path.resolve())

    with delivering(result, units, as_json):
        for method, path in files.items():
            if path is None:
                continue
            claim(path)
            if scripts and method in ("write", "write_series"):
                claim(Path(f"{path}.py"))
                getattr(result, method)(path, system, script=True)
            else:
                getattr(result, method)(path, system)


@contextmanager
def delivering(result: "Result", units: System | None, as_json: bool) -> Iterator[None]:
    """Replace no file until all that the block saves are ready, then print the result."""
    system = chosen(units) or result.units
    text = json.dumps(result.to_dict(system), indent=2) if as_json else result.summary(system)
    try:
        with together():
            yield
    except InUse:
        print(text)  # the work is done, and all of it is saved
        raise
    print(text)
