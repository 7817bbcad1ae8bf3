"""The cells of a workbook that calamine reads as empty or as numbers, though they have no value."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias
from xml.etree import ElementTree

from fem_dowel.core.errors import InputError
from fem_dowel.physics.cautions import caution

#: The text to show in place of a cell, by its line from 1 and its column from 0.
Faults: TypeAlias = dict[int, dict[int, str]]

_NO_RESULT = "#FORMULA"
_CURE = "open the workbook in Excel and save it (in LibreOffice, press Ctrl+Shift+F9 first)"
_ERROR_OR_FORMULA = re.compile(rb"""["']e["']|[<:]f[\s/>]""")
#: A library cannot compute formulas. It saves 0 or an old result, and leaves this mark for Excel.
_TO_BE_COMPUTED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
#: The author of a file from the library xlwt, which saves empty text as each formula's result.
_XLWT = b"None".ljust(112)


def xlsx_faults(data: bytes, name: str) -> Faults:
    """Errors such as #DIV/0!, and formulas with no result. One with a false result is refused."""
    book, sheet = _parts(data, name)
    if not _ERROR_OR_FORMULA.search(sheet):
        return {}
    stale = bool(_TO_BE_COMPUTED.search(book) or _TO_BE_COMPUTED.search(sheet))
    faults: Faults = defaultdict(dict)
    for line, column, cell in _cells(sheet):
        parts = {_local(part.tag): part.text for part in cell}
        kind, value = cell.get("t"), parts.get("v")
        if kind == "e":
            faults[line][column] = value or "#N/A"
        elif "f" in parts and value and stale:
            reason = f"its formulas were saved without being computed; {_CURE}"
            raise InputError(reason, f"line {line}, column {column + 1}")
        elif "f" in parts and not value and (stale or kind != "str"):  # ="" is a result
            faults[line][column] = _NO_RESULT
    return _with_warning(faults)


def xls_faults(data: bytes, name: str) -> Faults:
    """Errors, and formulas with no result, in the format of Excel 97 to 2003."""
    import xlrd  # type: ignore

    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        )
        sheet = book.sheet_by_name(name)
    except Exception as error:  # xlrd has no one error for a damaged file
        raise ValueError(error) from error
    stale = _XLWT in data
    faults: Faults = defaultdict(dict)
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(cells):
            if kind == xlrd.XL_CELL_ERROR:
                faults[row + 1][column] = xlrd.error_text_from_code.get(value, "#N/A")
            elif kind == xlrd.XL_CELL_TEXT and not value and stale:
                faults[row + 1][column] = _NO_RESULT
    return _with_warning(faults)


def column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    places = enumerate(reversed(letters.upper()))
    return int(sum((ord(letter) - 64) * 26**place for place, letter in places))


def _with_warning(faults: Faults) -> Faults:
    if lines := [line for line, cells in faults.items() if _NO_RESULT in cells.values()]:
        caution(f"formulas have no result in the workbook, first in line {lines[0]}; {_CURE}")
    return faults


def _parts(data: bytes, name: str) -> tuple[bytes, bytes]:
    """The XML of the workbook, and of one of its sheets."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = archive.read("xl/workbook.xml")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        sheets = ElementTree.fromstring(book).iterfind(".//{*}sheet")
        sheet = {sheet.get("name"): sheet for sheet in sheets}[name]
        link = {_local(key): value for key, value in sheet.items()}["id"]
        target = {r.get("Id"): r.get("Target", "") for r in links}[link]
        return book, archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _cells(sheet: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Each cell with its line and column. One without an address follows the one before it."""
    line = 0
    for _, row in ElementTree.iterparse(io.BytesIO(sheet)):
        if _local(row.tag) != "row" or (row.text or "").strip():  # a button's anchor has one too
            continue
        line, column = int(row.get("r", line + 1)), -1
        for cell in row.iterfind("{*}c"):
            if address := re.fullmatch(r"([A-Za-z]{1,3})(\d+)", cell.get("r", "")):
                line, column = int(address[2]), column_number(address[1]) - 1
            else:
                column += 1
            yield line, column, cell
        row.clear()


def _local(tag: str) -> str:
    """A name without its XML namespace."""
    return tag.rpartition("}")[2]
