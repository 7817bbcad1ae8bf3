"""An .xlsx workbook, which is a zip archive of XML parts.

Calamine reads the cells. It gives errors as empty cells and does not tell of formulas or number
formats, so those are found in the XML.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from typing import TypeAlias
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fem_dowel.core.errors import InputError

from ._cells import MAX_CELLS, TOO_MANY_CELLS
from ._sheets import NO_RESULT, RECALCULATE, Percentage, Sheet, any_number, shows_percent

#: The value to use in place of calamine's, by line from 1 and column from 0.
_Corrections: TypeAlias = dict[int, dict[int, object]]

MAX_UNPACKED_MEGABYTES = 250

_WORKBOOK, _LINKS, _STYLES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"
#: The formats 0% and 0.00%, which a workbook uses by number and does not spell out.
_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}
_FILLED_CELL = re.compile(rb"""r=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_ERROR_OR_FORMULA = re.compile(rb"""["']e["']|[<:]f[\s/>]""")
#: A library cannot compute formulas. It saves 0 or an old result, and leaves this mark for Excel.
_TO_BE_COMPUTED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_LARGE = rb"v>\s*(-?(?:\d{6}[\d.]*|[\d.]+[eE]\+?\d+))\s*<"
#: A cell's style; then the rest of its tag, any formula, and a large value.
_STYLE_OF_LARGE = re.compile(
    rb"""\ss=["']\d+["'](?=[^<>]*(?<!/)>\s*"""
    rb"(?:<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</[\w:]+>)\s*)?<(?:\w+:)?" + _LARGE + rb")"
)


class XlsxBook:
    """An open .xlsx file."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_part_name(part.filename): part for part in self._archive.infolist()}
        if sum(part.file_size for part in self._archive.infolist()) > MAX_UNPACKED_MEGABYTES * 1e6:
            raise InputError(
                f"unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB; save it as CSV"
            )
        self._sheet_parts = self._find_sheets()
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def has_numbers(self, name: str) -> bool:
        """A sheet that is too large to look into may have some."""
        if self._too_large(name):
            return True
        return any_number(_rows(self._book_for(name).get_sheet_by_name(name), {}))

    def sheet(self, name: str) -> Sheet:
        if self._too_large(name):
            raise InputError(f"{TOO_MANY_CELLS}, and clear any stray cell far from them")
        corrections = self._corrections(name)  # first, so that the XML is freed before cells load
        sheet = self._book_for(name).get_sheet_by_name(name)
        return Sheet(_rows(sheet, corrections), sheet.merged_cell_ranges or [])

    def _read(self, part: str) -> bytes:
        return self._archive.read(self._parts[part])

    def _find_sheets(self) -> dict[str, str]:
        """The part that holds each sheet, by the sheet's name."""
        links = ElementTree.fromstring(self._read(_LINKS))
        targets = {link.get("Id"): link.get("Target", "").replace("\\", "/") for link in links}
        parts = {}
        for sheet in ElementTree.fromstring(self._read(_WORKBOOK)).iterfind(".//{*}sheet"):
            given = {_local(key): value for key, value in sheet.items()}
            target = targets.get(given.get("id"), "")
            parts[given["name"]] = _part_name(posixpath.join("/xl", target))
        return parts

    def _too_large(self, name: str) -> bool:
        """Calamine holds every cell from A1 to the furthest row and column in use."""
        rows, columns, tail = 0, 0, b""
        with self._archive.open(self._parts[self._sheet_parts[name]]) as file:
            while rows * columns <= MAX_CELLS and (piece := file.read(1 << 22)):
                if found := _FILLED_CELL.findall(tail + piece):
                    letters, numbers = zip(*found, strict=True)
                    rows = max(rows, *map(int, set(numbers)))
                    columns = max(columns, *(_column_number(x.decode()) for x in set(letters)))
                tail = piece[-200:]
        return rows * columns > MAX_CELLS

    def _book_for(self, name: str) -> CalamineWorkbook:
        """The workbook, or a copy in which calamine can load a sheet.

        Calamine fails on a date that no calendar reaches, such as a logger's milliseconds in a
        column formatted as time. In the copy such numbers have no style, so they stay numbers.
        """
        part = self._sheet_parts[name]
        xml = self._read(part)
        if all(_is_day(found[1]) for found in re.finditer(_LARGE, xml)):
            return self._book
        xml = _STYLE_OF_LARGE.sub(lambda found: found[0] if _is_day(found[1]) else b"", xml)
        with zipfile.ZipFile(
            copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as to:
            for other, entry in self._parts.items():
                to.writestr(entry.filename, xml if other == part else self._read(other))
        copy.seek(0)
        return CalamineWorkbook.from_filelike(copy)

    def _percent_styles(self) -> set[str]:
        """The numbers of the styles that show a percentage."""
        if _STYLES not in self._parts:
            return set()
        styles = ElementTree.fromstring(self._read(_STYLES))
        formats = _BUILT_IN_PERCENT | {
            entry.get("numFmtId", ""): entry.get("formatCode", "")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            str(number)
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if shows_percent(formats.get(style.get("numFmtId", ""), ""))
        }

    def _corrections(self, name: str) -> _Corrections:
        """Errors, percentages, and formulas with no result. One with a false result is refused."""
        xml, percent = self._read(self._sheet_parts[name]), self._percent_styles()
        styled = percent and re.search(rf"""\ss=["'](?:{"|".join(percent)})["']""".encode(), xml)
        if not (styled or _ERROR_OR_FORMULA.search(xml)):
            return {}
        stale = any(map(_TO_BE_COMPUTED.search, (self._read(_WORKBOOK), xml)))
        corrections: _Corrections = defaultdict(dict)
        for line, column, cell in _cells(xml):
            parts = {_local(part.tag): part.text for part in cell}
            kind, value = cell.get("t", "n"), parts.get("v")
            if kind == "e":
                corrections[line][column] = value or "#N/A"
            elif "f" in parts and value and stale:
                reason = f"its formulas were saved without being computed; {RECALCULATE}"
                raise InputError(reason, f"line {line}, column {column + 1}")
            elif "f" in parts and not value and (stale or kind != "str"):  # ="" is a result
                corrections[line][column] = NO_RESULT
            elif kind == "n" and value and cell.get("s") in percent:
                corrections[line][column] = Percentage(float(value))
        return corrections


def _rows(sheet: CalamineSheet, corrections: _Corrections) -> Iterator[list[object]]:
    if sheet.start is None:
        return
    margin: list[object] = [""] * sheet.start[1]  # calamine's rows start at the first column in use
    # Corrections may lie below the last row that calamine sees.
    rows = zip_longest(sheet.iter_rows(), range(max(corrections, default=0)))
    for line, (row, _) in enumerate(rows, start=1):
        cells = [*margin, *(row or ())]
        for column, value in corrections.get(line, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value
        yield cells


def _cells(sheet: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Each cell with its line and column. One without an address follows the one before it."""
    line = 0
    for _, row in ElementTree.iterparse(io.BytesIO(sheet)):
        if _local(row.tag) != "row" or (row.text or "").strip():  # a button's anchor has one too
            continue
        line, column = int(row.get("r", line + 1)), -1
        for cell in row.iterfind("{*}c"):
            if address := re.fullmatch(r"([A-Za-z]{1,3})(\d+)", cell.get("r", "")):
                line, column = int(address[2]), _column_number(address[1]) - 1
            else:
                column += 1
            yield line, column, cell
        row.clear()


def _is_day(value: bytes) -> bool:
    """Whether so many days from 1900 or 1904 fall in the years 1 to 9999, with a margin."""
    return -690_000 < float(value) < 2_950_000


def _part_name(path: str) -> str:
    """Excel heeds neither the case of a part's name nor which way its slashes lean."""
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()


def _column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    places = enumerate(reversed(letters.upper()))
    return int(sum((ord(letter) - 64) * 26**place for place, letter in places))


def _local(tag: str) -> str:
    """A name without its XML namespace."""
    return tag.rpartition("}")[2]
