"""Find the table among a file's rows: its headings, its units, and what is not part of it."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fem_dowel.core.errors import InputError

from ._cells import Cells, Mask
from ._column import looks_like_unit

ANOTHER_TABLE = "another table"
#: Under other headings, this many rows are a second record rather than a summary.
_RIVAL_ROWS = 10
_TOTALS = ["total", "totals", "sum", "mean", "average"]


class Layout(NamedTuple):
    """A heading and a unit for each column, either of which may be empty, and masks of rows."""

    headings: tuple[str, ...]
    units: tuple[str, ...]
    rows: Mask
    passed_over: Mapping[str, Mask]


class _Block(NamedTuple):
    """Headings at row ``top``, whose rows begin at ``start``."""

    top: int
    start: int
    headings: tuple[str, ...]
    units: tuple[str, ...]

    @property
    def title(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self.headings, self.units


def find_layout(cells: Cells, delimited: bool) -> Layout:
    """The table is the rows under the headings that have most numbers below them."""
    numeric = _numeric_columns(cells.number)
    index = np.arange(len(cells.lines))
    first = cells.filled.argmax(axis=1)
    opens_with_word = cells.word[index, first]
    has_number = cells.number[:, numeric].any(axis=1)
    data = has_number & ~(opens_with_word & numeric[first]) if numeric.any() else index >= 0

    blocks = _blocks(cells, numeric, data)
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
        if block.title != main.title and totals[block.title] >= _RIVAL_ROWS:
            raise InputError(
                "has other headings or units than the rows above it; delete it if it is a remark, "
                "or keep each table in a file of its own",
                f"line {cells.lines[max(block.top, main.top)]}",
            )

    ours = np.array([block.title == main.title for block in blocks])[owner]
    named = np.array([bool(heading) for heading in main.headings])
    rows = ours & in_body
    comment = rows & ~has_number & np.strings.startswith(cells.text[index, first], "# ")
    # A block ends in rows such as "Peak, 9.8" or "End of test".
    lone = (cells.filled.sum(axis=1) == 1) & (named.sum() > 1)
    in_margin = ~named[first] & named.any() & ~cells.word[rows.argmax(), first]
    aside = opens_with_word & (numeric[first] | lone | in_margin)
    aside[-1] |= cells.text[-1, first[-1]].casefold().rstrip(":") in _TOTALS
    last = np.full(len(blocks), -1)
    np.maximum.at(last, owner[rows & ~aside], index[rows & ~aside])
    rows &= (index <= last[owner]) & ~comment
    if not rows.any():
        raise InputError("has no rows under its headings")
    if delimited and named.any():
        _refuse_overflow(cells, rows & data, int(np.flatnonzero(named)[-1]) + 1)

    other = ~ours & complete
    rest = ~(rows | other | comment) & ~((index >= main.top) & (index < main.start))
    before, after = index < main.top, index > index[rows][-1]
    passed_over = {
        "preamble": rest & before,
        "between blocks": rest & ~before & ~after,
        "not in columns": comment,
        ANOTHER_TABLE: other,
        "footer": rest & after,
    }
    return Layout(main.headings, main.units, rows, passed_over)


def _numeric_columns(number: Mask) -> Mask:
    """The commonest pattern of numbers in a row. One number alone is often "Width, 12, in"."""
    patterns = Counter(map(bytes, number[:: len(number) // 5000 + 1]))
    best = max(patterns, key=lambda pattern: patterns[pattern] * max(sum(pattern) - 0.9, 0))
    return np.frombuffer(best, bool)


def _blocks(cells: Cells, numeric: Mask, data: Mask) -> list[_Block]:
    """A block for the rows above all headings, then one for each row of headings."""
    blank = ("",) * len(numeric)
    blocks = [_Block(0, 0, blank, blank)]
    if not numeric.any():  # all text: the first of the fullest rows heads it
        return [*blocks, _block(cells, int(cells.filled.sum(axis=1).argmax()), numeric)]

    words = cells.word[:, numeric].sum(axis=1)
    heads = (2 * words > numeric.sum()) & ~cells.number[:, numeric].any(axis=1)
    opening = int(data.argmax())
    if not heads[:opening].any():  # some headings are missing, or are numbers
        heads[np.flatnonzero(words[:opening])[-1:]] = True
    seen = np.cumsum(data)
    for row in np.flatnonzero(heads).tolist():
        latest = blocks[-1]
        if row < latest.start:
            continue
        # In the midst of rows, a word or "ERR, ERR" is a bad value and not a heading.
        amid = any(latest.headings) and seen[row] > seen[latest.top]
        if amid and cells.lines[row] == cells.lines[row - 1] + 1:
            text = cells.text[row]
            if len(set(text[numeric & cells.word[row]])) < 2 and tuple(text) != latest.headings:
                continue
        blocks.append(_block(cells, row, numeric))
    return blocks


def _block(cells: Cells, row: int, numeric: Mask) -> _Block:
    headings = tuple(" ".join(cell.removeprefix("# ").split()) for cell in cells.text[row].tolist())
    if row + 1 < len(cells.lines) and not cells.number[row + 1, numeric].any():
        below = cells.text[row + 1]
        units = [looks_like_unit(cell) for cell in below[cells.word[row + 1] & numeric]]
        if set(below) <= {"", "-"} or (units and 2 * sum(units) >= len(units)):
            return _Block(row, row + 2, headings, tuple(below.tolist()))
    return _Block(row, row + 1, headings, ("",) * len(headings))


def _refuse_overflow(cells: Cells, rows: Mask, width: int) -> None:
    """A number just past the last heading shows that a comma has split a cell in two."""
    spilt = rows & cells.number[:, width : width + 1].any(axis=1)
    if spilt.any():
        raise InputError(
            f"has more values than the {width} headings. Give each column a heading; and if "
            "numbers hold commas, put them in quotes or save with semicolons between the columns",
            f"line {cells.lines[spilt.argmax()]}",
        )
