"""Find the table among a file's rows: its headings, its units, and what is not part of it."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem_dowel.core.errors import InputError

from ._cells import Cells, Mask
from ._headings import RECORD_ROWS, TIME, Block, find_blocks, rates

ANOTHER_TABLE = "another table"
_SUMS = ("total", "totals", "sum")
_SUMMARIES = (*_SUMS, "mean", "average")
#: A few words that may name an entry, as a sentence or "End of table" does not.
_NAME = re.compile(r"(?!end\b)\w[^\s:]*(?: [^\s:]+){0,3}", re.IGNORECASE)
#: Two cells that a decimal comma, or one that marks thousands, may have parted.
_PARTED = re.compile(
    r"[-+−]?(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+(?:[eE][-+]?\d+)?(?:\s*[^\d.].*)?"
    r"|[-+−]?\d{1,3},\d{3}\..*"
)


class Layout(NamedTuple):
    """A heading and a unit for each column, either of which may be empty, and masks of rows."""

    headings: tuple[str, ...]
    units: tuple[str, ...]
    rows: Mask
    passed_over: Mapping[str, Mask]


def find_layout(cells: Cells, delimiter: str | None, every_row: bool, lenient: bool) -> Layout:
    """The table is the rows under the headings that have most numbers below them.

    If ``lenient``, a few rows that overflow those headings do not refuse the whole file.
    """
    numeric = _numeric_columns(cells.number)
    if (rate := rates(cells, numeric)[:, None] & cells.number).any():
        cells = cells._replace(number=cells.number & ~rate, word=cells.word | rate)
    index = np.arange(len(cells.lines))
    first = cells.filled.argmax(axis=1)
    has_number = np.asarray(cells.number[:, numeric].any(axis=1))
    data = (
        has_number & ~(cells.word[index, first] & numeric[first]) if numeric.any() else index >= 0
    )

    blocks = find_blocks(cells, numeric, data)
    if every_row:
        blocks = _list_blocks(blocks, cells, has_number)
    owner = np.searchsorted([block.top for block in blocks], index, side="right") - 1
    in_body = index >= np.array([block.start for block in blocks])[owner]
    complete = data & in_body & cells.number[:, numeric].all(axis=1)
    totals: Counter[object] = Counter()
    for block, size in zip(blocks, np.bincount(owner[complete]), strict=False):
        totals[block.title] += size
    main = max(blocks, key=lambda block: (totals[block.title], any(block.headings)))
    if totals[main.title] == 0 or not (numeric.any() or any(main.headings)):
        raise InputError("has no rows under its headings")
    for block in blocks:
        if block.title != main.title and totals[block.title] >= RECORD_ROWS:
            raise InputError(
                "has other headings or units than the rows above it; delete it if it is a remark, "
                "or keep each table in a file of its own",
                f"line {cells.lines[max(block.top, main.top)]}",
            )

    ours = np.array([block.title == main.title for block in blocks])[owner]
    named = np.array([bool(heading) for heading in main.headings])
    rows = ours & in_body
    comment = rows & ~has_number & np.strings.startswith(cells.text[index, first], "# ")
    aside = (_remarks if every_row else _summaries)(cells, rows, numeric, named)
    last = np.full(len(blocks), -1)
    np.maximum.at(last, owner[rows & ~aside], index[rows & ~aside])
    rows &= (index <= last[owner]) & ~comment
    if not rows.any():
        raise InputError("has no rows under its headings")
    if delimiter is not None and named.any():
        _refuse_overflow(cells, rows & data, main, delimiter, lenient)

    other = ~ours & complete
    rest = ~(rows | other | comment) & ~((index >= main.top) & (index < main.end))
    settings = rest & (index >= main.end) & (index < main.start)
    before, after = index < main.top, index > index[rows][-1]
    passed_over = {
        "preamble": rest & before,
        "settings": settings,
        "between blocks": rest & ~before & ~after & ~settings,
        "not in columns": comment,
        ANOTHER_TABLE: other,
        "footer": rest & after,
    }
    return Layout(main.headings, main.units, rows, passed_over)


def _list_blocks(blocks: list[Block], cells: Cells, has_number: Mask) -> list[Block]:
    """A list has no settings, and a row of words in it is an entry unless it heads a new table."""
    kept = blocks[:2]
    for block in blocks[2:]:
        latest = kept[-1]
        in_list = latest.has_units or has_number[latest.end : block.top].any()
        apart = cells.lines[block.top] > cells.lines[block.top - 1] + 1
        like_headings = block.has_units or any(set(block.headings) & set(latest.headings))
        if not in_list or like_headings or (apart and has_number[block.top :].any()):
            kept.append(block)
    return [block._replace(start=block.end) for block in kept]


def _summaries(cells: Cells, rows: Mask, numeric: Mask, named: Mask) -> Mask:
    """The rows that may close a record, such as "Peak, 9.8" or "End of test"."""
    first = cells.filled.argmax(axis=1)
    lone = (cells.filled.sum(axis=1) == 1) & (named.sum() > 1)
    in_margin = ~named[first] & named.any() & ~cells.word[rows.argmax(), first]
    found = cells.word[np.arange(len(first)), first] & (numeric[first] | lone | in_margin)
    found[-1] |= cells.text[-1, first[-1]].casefold().rstrip(":") in _SUMMARIES
    return np.asarray(found)


def _remarks(cells: Cells, rows: Mask, numeric: Mask, named: Mask) -> Mask:
    """The rows that close a list and hold no entry: its total, and notes with no values."""
    found = np.zeros(len(rows), bool)
    left = named.argmax()
    for row in np.flatnonzero(rows)[::-1]:
        first = cells.filled[row].argmax()
        opening = cells.text[row, first]
        total = opening.casefold().rstrip(":") in (_SUMS if named[first] else _SUMMARIES)
        values = (cells.number[row] | (cells.filled[row] & ~numeric))[left + 1 :].any()
        # A name alone is an entry that keeps every default, unless an empty line sets it apart.
        name = cells.lines[row] == cells.lines[row - 1] + 1 and _NAME.fullmatch(opening)
        entry = values or name or first > left or not cells.word[row, first] or named.sum() == 1
        if entry and not total:
            break
        found[row] = True
    return found


def _numeric_columns(number: Mask) -> Mask:
    """The commonest pattern of numbers in a row. One number alone is often "Width, 12, in"."""
    patterns = Counter(map(bytes, number[:: len(number) // 5000 + 1]))
    best = max(patterns, key=lambda pattern: patterns[pattern] * max(sum(pattern) - 0.9, 0))
    return np.frombuffer(best, bool)


def _refuse_overflow(cells: Cells, rows: Mask, block: Block, delimiter: str, lenient: bool) -> None:
    """Numbers past the last heading stand beside the table, unless they were pushed out of it."""
    width = max(at for at, heading in enumerate(block.headings, 1) if heading)
    spilt = rows & cells.number[:, width : width + 1].any(axis=1)
    if not spilt.any() or (lenient and 2 * spilt.sum() < rows.sum()):
        return
    sample = cells.text[np.flatnonzero(spilt)[:200], : width + 1].tolist()
    parted = [any(_PARTED.fullmatch(f"{a},{b}") for a, b in pairwise(row)) for row in sample]
    split_by_commas = delimiter == "," and 2 * sum(parted) > len(parted)
    # A first column of times or row numbers with no heading puts every heading one place out.
    unheaded = spilt.sum() == rows.sum() and not TIME.search(block.headings[0])
    if split_by_commas or (unheaded and block.headings[0] and _counts([row[0] for row in sample])):
        raise InputError(
            f"has more values than the {width} headings. Give each column a heading; and if "
            "numbers hold commas, put them in quotes or save with semicolons between the columns",
            f"line {cells.lines[spilt.argmax()]}",
        )


def _counts(cells: list[str]) -> bool:
    """Whether cells may be a clock or a counter: labels, or numbers that rise in even steps."""
    try:
        steps = np.diff([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return True
    return len(steps) < 2 or bool(np.ptp(steps) <= 0.05 * steps.mean())
