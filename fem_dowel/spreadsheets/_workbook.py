"""The rows of one sheet of an Excel workbook."""

import io
import re
import zipfile
import zlib
from itertools import zip_longest
from typing import IO, Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from fem_dowel.core.errors import InputError

from ._cells import MAX_CELLS, TOO_MANY_CELLS, Rows
from ._faults import Faults, column_number, xls_faults, xlsx_faults
from ._merged import unmerged

MAX_UNPACKED_MEGABYTES = 250

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""r=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_UNREADABLE = "cannot be read as an Excel workbook; save it as .xlsx with no password, or as CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_XLSX, _XLS))


def workbook_rows(data: bytes, wanted: str | None) -> tuple[Rows, str]:
    """The rows of the sheet that is named or numbered, or else of the one that is plainly meant."""
    try:
        if data.startswith(_XLSX):
            _refuse_huge(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        name = _chosen(book, wanted)
        # First, so that the sheet's XML is freed before its cells are loaded.
        faults = xlsx_faults(data, name) if data.startswith(_XLSX) else xls_faults(data, name)
        sheet = book.get_sheet_by_name(name)
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        ValueError,
        KeyError,
        SyntaxError,
    ):
        raise InputError(_UNREADABLE) from None
    rows = unmerged(_rows(sheet, faults), sheet.merged_cell_ranges or [])
    return rows, f"Read the sheet {name!r}." * (len(book.sheet_names) > 1)


def _chosen(book: CalamineWorkbook, wanted: str | None) -> str:
    """A hidden sheet is read only if it is asked for. Of several others, the one with numbers."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        found = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        found = found or names
        if len(found) > 1:
            found = [name for name in found if _has_numbers(book.get_sheet_by_name(name))]
    else:
        found = [name for name in names if name.casefold() == str(wanted).casefold()]
        found = found or [name for at, name in enumerate(names, 1) if str(at) == str(wanted)]
    if len(found) != 1:
        problem = "has several sheets" if wanted is None else f"has no sheet {wanted!r:.80}"
        listed = ", ".join(map(repr, (found or names)[:30]))
        raise InputError(f"{problem}. Give --sheet with one of: {listed}")
    return found[0]


def _rows(sheet: CalamineSheet, faults: Faults) -> Rows:
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]  # rows start at the top, but columns at the first in use
    # Faults may lie below the last row that calamine sees.
    rows = zip_longest(sheet.iter_rows(), range(max(faults, default=0)))
    for line, (row, _) in enumerate(rows, start=1):
        cells = margin + list(map(_text, row or ()))
        for column, text in faults.get(line, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        yield line, cells


def _text(cell: Any) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _has_numbers(sheet: CalamineSheet) -> bool:
    rows = sheet.iter_rows() if sheet.start else iter(())
    return any(isinstance(c, int | float) or str(c)[:1].isdigit() for row in rows for c in row)


def _refuse_huge(data: bytes) -> None:
    """A small file may unpack to gigabytes, and so may one stray cell far from the others."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(_UNREADABLE)
        if sum(part.file_size for part in parts) > MAX_UNPACKED_MEGABYTES * 1e6:
            raise InputError(
                f"unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB; save it as CSV"
            )
        for part in parts:
            with archive.open(part) as file:
                if _extent(file) > MAX_CELLS:
                    raise InputError(f"{TOO_MANY_CELLS}, and clear any stray cell far from them")


def _extent(file: IO[bytes]) -> int:
    """How many cells lie between A1 and the furthest row and column in use."""
    rows, columns, tail = 0, 0, b""
    while piece := file.read(1 << 22):
        if found := _FILLED_CELL.findall(tail + piece):
            letters, numbers = zip(*found, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *(column_number(name.decode()) for name in set(letters)))
        tail = piece[-200:]
    return rows * columns
