"""A workbook holds a merged value in its first cell alone, though a reader sees it in them all."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ._cells import NUMBER, Rows
from ._column import looks_like_unit
from ._sheets import Corners


class _Merge(NamedTuple):
    text: str
    lines: range
    columns: range


def unmerged(rows: Rows, ranges: Sequence[Corners]) -> Rows:
    """Give a merged value to each row and column of the table that it covers.

    Cells are also merged just to make room, so a row or column with nothing of its own stays empty.
    """
    if not ranges:
        yield from rows
        return
    starting = defaultdict(list)
    for (top, left), (bottom, right) in ranges:
        starting[top + 1].append((range(top + 1, bottom + 2), range(left, right + 1)))
    merges: list[_Merge] = []
    headed: set[int] = set()
    for line, cells in rows:
        merges = [merge for merge in merges if line in merge.lines]
        for lines, columns in starting.get(line, ()):
            text = cells[columns.start] if columns.start < len(cells) else ""
            merges.append(_Merge(text, lines, columns))
        own = {column: text for column, text in enumerate(cells) if text.strip()}
        for merge in merges:
            beside = [text for column, text in own.items() if column not in merge.columns]
            for column in _reach(merge, line, beside, headed):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = merge.text
        headed.update(column for column, text in enumerate(cells) if text.strip())
        yield line, cells


def _reach(merge: _Merge, line: int, beside: list[str], headed: set[int]) -> list[int]:
    """The columns of one line that take a merged value, given the line's other cells."""
    if not beside:  # a title or a remark
        return []
    first, others = merge.columns.start, sorted(c for c in headed if c in merge.columns[1:])
    if any(map(NUMBER.match, [merge.text, *beside])) or looks_like_unit(merge.text):
        return [first, *others]
    over_units = merge.lines[1:] == range(line, line + 1) and all(map(looks_like_unit, beside))
    return [] if over_units else [first]  # a heading may reach down into the row of units
