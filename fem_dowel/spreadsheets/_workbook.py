"""The rows of one sheet of an Excel workbook, as the text that Excel shows."""

from collections.abc import Iterator
from contextlib import contextmanager

from fem_dowel.core.errors import InputError
from fem_dowel.physics.cautions import caution

from ._cells import NUMBER, Rows
from ._merged import unmerged
from ._sheets import NO_RESULT, RECALCULATE, Book, Sheet

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = "cannot be read as an Excel workbook; save it as .xlsx with no password, or as CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_XLSX, _XLS))


def workbook_rows(data: bytes, wanted: str | None, typed: set[str]) -> tuple[Rows, str]:
    """The rows of the sheet that is named or numbered, or else of the one that is plainly meant.

    As they are read, ``typed`` gains the numbers with a point that are stored as text. Such a
    point may mark thousands, which that of a true number never does.
    """
    from ._xls import XlsBook
    from ._xlsx import XlsxBook

    with _refusing_damage():
        book: Book = XlsxBook(data) if data.startswith(_XLSX) else XlsBook(data)
        name = _chosen(book, wanted)
        sheet = book.sheet(name)
    rows = unmerged(_as_text(sheet, typed), sheet.merged)
    return rows, f"Read the sheet {name!r}." * (len(book.visible) > 1)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Turn any failure of a library into an ``InputError``. The libraries have no one error for a
    damaged file, and a panic in Rust is no Exception."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        raise InputError(_UNREADABLE) from error


def _chosen(book: Book, wanted: str | None) -> str:
    """The name of the sheet to read: the one ``wanted``, or else the one visible sheet that has
    numbers."""
    names = list(book.visible)
    if wanted is None:
        found = [name for name in names if book.visible[name]] or names
        if len(found) > 1:
            found = [name for name in found if book.has_numbers(name)]
    else:
        found = [name for name in names if name.casefold() == str(wanted).casefold()]
        found = found or [name for at, name in enumerate(names, 1) if str(at) == str(wanted)]
    if not names:
        raise InputError("has no sheet of cells")
    if len(found) != 1:
        problem = "has several sheets" if wanted is None else f"has no sheet {wanted!r:.80}"
        listed = ", ".join(map(repr, (found or names)[:30]))
        raise InputError(f"{problem}. Give --sheet with one of: {listed}")
    return found[0]


def _as_text(sheet: Sheet, typed: set[str]) -> Rows:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0")
        if isinstance(cell, str) and "." in cell and NUMBER.match(cell.strip()):
            typed.add(cell.strip())
        return str(cell)

    uncomputed = 0
    with _refusing_damage():
        for line, row in enumerate(sheet.rows, start=1):
            cells = list(map(text, row))
            if not uncomputed and NO_RESULT in cells:
                uncomputed = line
            yield line, cells
    reason = f"formulas have no result in the workbook, first in line {uncomputed}; {RECALCULATE}"
    caution(reason, uncomputed > 0)
