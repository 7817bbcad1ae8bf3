"""Write CSV that a spreadsheet opens as it was meant."""

import csv
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal, TextIO

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike, replacing
from fem_dowel.physics.units import Kind, Units

# Some locales split at a semicolon, so a formula may start after one too.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@＝＋－＠])")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def write_sheet(path: PathLike, columns: Mapping[str, Value]) -> None:
    """Save columns of one length, by heading."""
    if Path(path).suffix.lower() == ".xlsx":
        raise InputError("the table is CSV, so end the name in .csv", file=str(path))
    with replacing(path) as draft, open_sheet(draft, "w") as file:
        add_rows(file, [[name, *cells] for name, cells in columns.items()])


def open_sheet(path: Path, mode: Literal["r", "w", "a"]) -> TextIO:
    """Without the byte-order mark, Excel reads UTF-8 in the local code page."""
    return path.open(mode, encoding="utf-8-sig", errors="backslashreplace", newline="")


def add_rows(file: TextIO, columns: Iterable[Value]) -> None:
    """Write columns of text or numbers as rows. None and NaN are left empty."""
    cells = (map(as_cell, c.tolist() if isinstance(c, np.ndarray) else c) for c in columns)
    csv.writer(file).writerows(zip(*cells, strict=True))


def heading(name: str, kind: Kind, units: Units) -> str:
    """A column's name with its unit, as ``read_spreadsheet`` reads it back."""
    return f"{name} ({kind.unit(units)})" if kind.unit(units) else name


def name_and_unit(text: str) -> tuple[str, str]:
    """The parts of a ``heading``."""
    name, _, unit = text.partition(" (")
    return name, unit.removesuffix(")")


def as_cell(value: object) -> str:
    """A cell's text, with an apostrophe before whatever a spreadsheet would run as a formula."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    text = "" if value is None else str(value)
    return text if _PLAIN_NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)
