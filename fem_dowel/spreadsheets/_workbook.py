"""The rows of one sheet of an Excel workbook."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from typing import IO, Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from fem_dowel.core.errors import InputError

from ._cells import MAX_CELLS, TOO_MANY_CELLS, Rows

MAX_UNPACKED_MEGABYTES = 250

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""r=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_CELL = re.compile(rb"""<c r="([A-Z]{1,3})(\d{1,9})"([^<>]*)(?<!/)>((?:[^<]|<(?!/?c[ >]))*+)</c>""")
_UNREADABLE = "cannot be read as an Excel workbook; save it as .xlsx with no password, or as CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_XLSX, _XLS))


def workbook_rows(data: bytes, wanted: str | None) -> tuple[Rows, str]:
    """The rows of the sheet that is named or numbered, or of the only one with numbers."""
    try:
        if data.startswith(_XLSX):
            _refuse_huge(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        found = names
        if wanted is not None:
            found = [name for name in names if name.casefold() == str(wanted).casefold()]
            found = found or [name for at, name in enumerate(names, 1) if str(at) == str(wanted)]
        elif len(names) > 1:
            found = [name for name in names if _has_numbers(book.get_sheet_by_name(name))]
        if len(found) != 1:
            problem = "has several sheets" if wanted is None else f"has no sheet {wanted!r:.80}"
            listed = ", ".join(map(repr, (found or names)[:30]))
            raise InputError(f"{problem}. Give --sheet with one of: {listed}")
        # First, so that the sheet's XML is freed before its cells are loaded.
        faults = _faults(data, found[0]) if data.startswith(_XLSX) else {}
        sheet = book.get_sheet_by_name(found[0])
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
    return _rows(sheet, faults), f"Read the sheet {sheet.name!r}." * (len(names) > 1)


def _rows(sheet: CalamineSheet, faults: dict[int, dict[int, str]]) -> Rows:
    """A value that is merged down a column stands in each of its rows that hold numbers."""
    if sheet.start is None:
        return
    merged = defaultdict(list)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right:
            for row_index in range(top + 1, min(bottom, sheet.total_height) + 1):
                merged[row_index + 1].append(left)
    above: list[str] = []
    margin = [""] * sheet.start[1]  # rows start at the top, but columns at the first in use
    for line, row in enumerate(sheet.iter_rows(), start=1):
        cells = margin + list(map(_text, row))
        for column, text in faults.get(line, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        if line in merged and any(isinstance(cell, int | float) for cell in row):
            for column in merged[line]:
                cells[column : column + 1] = above[column : column + 1]
        above = cells
        yield line, cells


def _faults(data: bytes, name: str) -> dict[int, dict[int, str]]:
    """Errors such as #DIV/0!, and formulas saved without a value, which calamine reads as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{part}"))
            for part in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        sheet = {s.get("name"): s for s in book.iterfind(".//{*}sheet")}[name]
        link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
        target = {r.get("Id"): r.get("Target", "") for r in links}[link]
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    faults: dict[int, dict[int, str]] = defaultdict(dict)
    if b't="e"' in xml or b"<f" in xml:
        for letters, line, attributes, body in map(re.Match.groups, _CELL.finditer(xml)):
            value = re.search(rb"<v>([^<]+)", body)
            unsolved = b"<f" in body and not value and b't="str"' not in attributes
            if unsolved or b't="e"' in attributes:
                text = value[1].decode(errors="replace") if value else "#FORMULA"
                faults[int(line)][_column_number(letters) - 1] = text
    return faults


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
            columns = max(columns, *map(_column_number, set(letters)))
        tail = piece[-200:]
    return rows * columns


def _column_number(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
