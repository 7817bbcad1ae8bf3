"""A workbook in the format of Excel 97 to 2003, read by xlrd."""

import io
from contextlib import suppress
from typing import Any

import xlrd  # type: ignore

from ._sheets import NO_RESULT, Percentage, Sheet, any_number, shows_percent

#: The author of a file from the library xlwt, which saves empty text as each formula's result.
_XLWT = b"None".ljust(112)


class XlsBook:
    """An open .xls file. The format has no room for a sheet past the limit on cells."""

    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        self._uncomputed = _XLWT in data
        formats = self._book.format_map
        self._percent_styles = {
            style.xf_index
            for style in self._book.xf_list
            if style.format_key in formats
            and shows_percent(formats[style.format_key].format_str or "")
        }
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def has_numbers(self, name: str) -> bool:
        return any_number(self.sheet(name).rows)

    def sheet(self, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        rows = ([self._value(cell) for cell in row] for row in sheet.get_rows())
        merged = [
            ((top, left), (bottom - 1, right - 1))
            for top, bottom, left, right in sheet.merged_cells
        ]
        return Sheet(rows, merged)

    def _value(self, cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and self._uncomputed:
            return NO_RESULT
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in self._percent_styles:
            return Percentage(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError):  # a number that no calendar reaches stays a number
                moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                return moment.time() if 0 <= cell.value < 1 else moment
        return cell.value
