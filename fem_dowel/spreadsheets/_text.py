"""The rows of a text file: its encoding, its delimiter and its quotes."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from fem_dowel.core.errors import InputError
from fem_dowel.inputs.text import CODE_PAGES, EAST_ASIAN, code_pages, decode, unicode_encoding

from ._cells import MAX_CELLS, MAX_COLUMNS, NUMBER, TOO_MANY_CELLS, Rows
from .words import FOREIGN

_SPACES, _ONE_COLUMN = " ", "\x1f"
_LONGEST_LINE = 100_000
#: This many characters are enough to show how a file is laid out.
_PIECE = 20_000
_SPACED_NUMBERS = re.compile(
    r"[-+−]?[.,]?\d[-+\d.,:/eE]*(?<!,)(?:\s+[-+−]?[.,]?\d[-+\d.,:eE]*(?<!,))+"
)
_HEADING = re.compile(r'"([^"]*)"|(\S+(?:\s[(\[][^)\]]*[)\]])?)')


def text_rows(data: bytes, encoding: str | None, expect: Iterable[str]) -> tuple[Rows, str, str]:
    """The rows, the delimiter, and a remark if the code page had to be guessed."""
    remark, encoding = "", encoding or unicode_encoding(data)
    if encoding is None:
        encoding, *others = code_pages(data, [*expect, *FOREIGN, "µm"])
        offered = ", ".join(f"{page} ({CODE_PAGES[page]})" for page in _alternatives(others))
        remark = f"Read as {encoding} text; if letters look wrong, give --encoding: {offered}."
    text = decode(data, encoding)
    if "\0" in text:
        raise InputError("is not text or an Excel workbook; export it as CSV")

    sample = _sample(text)
    stated = re.match(r'"?sep=(.)"?\n', text)
    delimiter = stated[1] if stated else _delimiter(sample)
    if delimiter == _SPACES:
        width = _usual([len(line.split()) for line in sample])
        rows = _spaced(text, width)
    else:
        lines = [*text[:_PIECE].split("\n"), *sample[1:], *text[-_PIECE:].split("\n")[1:]]
        width = 1 + max(re.sub(r'"[^"]*"?', "", line).count(delimiter) for line in lines)
        rows = _delimited(text, delimiter)
    if text.count("\n") * width > MAX_CELLS:  # counting lines is far quicker than reading them
        raise InputError(TOO_MANY_CELLS)
    return rows, delimiter, remark


def _alternatives(pages: list[str]) -> list[str]:
    """The three likeliest, and any East Asian page: few texts are valid in one by chance."""
    return [page for at, page in enumerate(pages) if at < 3 or page in EAST_ASIAN] or ["cp1250"]


def _lines(text: str) -> Iterator[str]:
    """Lines with their ends. Split a piece at a time, they take no memory to speak of."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _LONGEST_LINE) + 1 or len(text)
        if end - start > 2 * _LONGEST_LINE:
            raise InputError(f"has a line of over {_LONGEST_LINE:,} characters, so it is no table")
        lines = text[start:end].removesuffix("\n").split("\n")
        yield from (line + "\n" for line in lines)
        start = end


def _sample(text: str) -> list[str]:
    """Some lines from the middle of a long file, clear of its preamble; all of a short one."""
    middle = len(text) // 2
    lines = text[max(middle - _PIECE, 0) : middle + _PIECE].split("\n")
    return [line for line in lines if line.strip()]


def _delimiter(sample: list[str]) -> str:
    """The mark that splits most lines. A comma comes last, as it may be part of a number."""
    bare = [re.sub(r'(?<![\w.])"[^"]*"', lambda m: re.sub(r"[\s;,|]", "", m[0]), s) for s in sample]
    numeric = [line for line in bare if NUMBER.match(line.strip(' "'))]
    for delimiter in "\t;|":
        # A preamble may be typed with other marks than the numbers under it.
        for lines in (bare, numeric if len(numeric) > 2 else []):
            if sum(delimiter in line for line in lines) > len(lines) / 2:
                return delimiter
    if sum(bool(_SPACED_NUMBERS.fullmatch(line.strip())) for line in numeric) > len(numeric) / 2:
        return _SPACES
    headings = [line for line in bare if not NUMBER.match(line.strip(' "'))]
    one_number = all(re.fullmatch(r"[^,]*(?:\d,\d[^,]*)?", line) for line in numeric)
    if one_number and len(headings) == 1 and "," not in headings[0] and bare[0] == headings[0]:
        return _ONE_COLUMN
    return ","


def _usual(counts: list[int]) -> int:
    return Counter(counts).most_common(1)[0][0]


def _delimited(text: str, delimiter: str) -> Rows:
    line = 1
    try:
        reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
        for row in reader:
            # A heading or a remark may run over lines, but an open quote swallows whole rows.
            if reader.line_num > line and any(_holds_rows(cell, delimiter) for cell in row):
                raise csv.Error
            if len(row) > MAX_COLUMNS:
                raise InputError(TOO_MANY_CELLS)
            yield line, row
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError('opens a quote (") that it does not close', f"line {line}") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    later = [line.split(delimiter) for line in cell.split("\n")[1:]]
    split = (row for row in later if len(row) > 1 or delimiter == _ONE_COLUMN)
    return any(NUMBER.match(cell.strip()) for row in split for cell in row)


def _spaced(text: str, width: int) -> Rows:
    """Columns set apart by spaces, where a heading may hold spaces of its own."""
    for number, line in enumerate(_lines(text), start=1):
        row = line.split()
        if len(row) > MAX_COLUMNS:
            raise InputError(TOO_MANY_CELLS)
        if row and not NUMBER.match(row[0]):
            plain = line.strip().removeprefix("#").strip()
            row = re.split(r"\s{2,}", plain)
            if len(row) != width:
                row = [quoted or bare for quoted, bare in _HEADING.findall(plain)]
        # With a cell missing or to spare, there is no telling which column the others are in.
        yield number, row if len(row) in (0, width) else [f"# {line}"]
