"""The rows that head a table: its names, its units above or below them, and a logger's settings."""

import re
from typing import NamedTuple

import numpy as np

from ._cells import Cells, Mask
from ._column import folded, looks_like_unit, split_heading
from .words import LOAD

TIME = re.compile(
    r"time|date|zeit|temps|tiempo|tempo|czas|elapsed|scan|sample|index|point|step|row|x.value"
    r"|^(?:t|n[or]?|#)(?![a-z])",
    re.IGNORECASE,
)
_UNITS_LABEL = re.compile(r"(?:[y#] ?|channel |eng\w*\.? )?(?:unit[sée]*|einheit(?:en)?)\b.{0,7}")
_RATE = re.compile(r"[\d.,]+ ?(?:k?Hz|m?s|m?V)")
#: Units are looked for this many rows above the names.
_REACH = 40
#: Under other headings, this many rows are a record. Fewer may be a summary, or settings.
RECORD_ROWS = 10


class Block(NamedTuple):
    """Names and units from row ``top`` up to ``end``, then any settings, then rows at ``start``."""

    top: int
    end: int
    start: int
    headings: tuple[str, ...]
    units: tuple[str, ...]

    @property
    def title(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self.headings, self.units

    @property
    def has_units(self) -> bool:
        units = map(split_heading, self.headings, self.units)
        return any(looks_like_unit(unit) for _, unit in units)


def rates(cells: Cells, numeric: Mask) -> Mask:
    """The rows that give every channel one rate or range, such as "10 Hz", and are no readings."""
    found = np.zeros(len(cells.lines), bool)
    if numeric.sum() > 1:
        first, second = (cells.text[:, at] for at in np.flatnonzero(numeric)[:2])
        for row in np.flatnonzero(np.strings.isalpha(np.strings.lstrip(second, "0123456789., "))):
            found[row] = all(_RATE.fullmatch(cell) for cell in (first[row], second[row]))
    return found


def find_blocks(cells: Cells, numeric: Mask, data: Mask) -> list[Block]:
    """A block for the rows above all headings, then one for each row of headings."""
    blank = ("",) * len(numeric)
    blocks = [Block(0, 0, 0, blank, blank)]
    if not numeric.any():  # all text: the first of the fullest rows heads it
        return [*blocks, _block(cells, int(cells.filled.sum(axis=1).argmax()), numeric)]

    words = cells.word[:, numeric].sum(axis=1)
    heads = (2 * words > numeric.sum()) & ~cells.number[:, numeric].any(axis=1)
    opening = int(data.argmax())
    for row in range(max(opening - _REACH, 0), opening):
        heads[row] |= _names_a_load(cells, row, numeric)
    if not heads[:opening].any():  # some headings are missing, or are numbers
        heads[np.flatnonzero(words[:opening])[-1:]] = True
    seen = np.cumsum(data)
    for row in np.flatnonzero(heads).tolist():
        latest = blocks[-1]
        if row < latest.start:
            continue
        # In the midst of rows, a word or "ERR, ERR" is a bad value and not a heading.
        above = seen[row] - seen[latest.start - 1] if any(latest.headings) else 0
        if above and cells.lines[row] == cells.lines[row - 1] + 1:
            text = cells.text[row]
            if len(set(text[numeric & cells.word[row]])) < 2 and tuple(text) != latest.headings:
                continue
        block = _block(cells, row, numeric)
        if _under_names(cells, row, numeric, data, latest):
            block = _block(cells, row - 1, numeric)
        # Settings such as a date or "0 Zero" pass for readings, but only a few and ahead of most.
        early = not above or above < RECORD_ROWS <= seen[-1] - seen[row]
        if early and _is_setting(cells, block, latest, numeric):
            blocks[-1] = latest._replace(start=block.start)
        else:
            blocks.append(_with_units_above(cells, block, latest, numeric, data))
    return [_past_settings(block, data) for block in blocks]


def _block(cells: Cells, row: int, numeric: Mask) -> Block:
    headings = tuple(" ".join(cell.removeprefix("# ").split()) for cell in cells.text[row].tolist())
    if row + 1 < len(cells.lines) and not cells.number[row + 1, numeric].any():
        below = cells.text[row + 1]
        units = [looks_like_unit(cell) for cell in below[cells.word[row + 1] & numeric]]
        if set(below) <= {"", "-"} or (units and 2 * sum(units) >= len(units)):
            return Block(row, row + 2, row + 2, headings, tuple(below.tolist()))
    return Block(row, row + 1, row + 1, headings, ("",) * len(headings))


def _all_units(cells: Cells, row: int, columns: Mask) -> bool:
    words = cells.text[row, columns & cells.word[row]].tolist()
    return bool(words) and not cells.number[row, columns].any() and all(map(looks_like_unit, words))


def _names_a_load(cells: Cells, row: int, numeric: Mask) -> bool:
    """Whether a row is about full and has a load among its names, though others may be numbers."""
    named = any(LOAD.search(folded(cell)) for cell in cells.text[row, numeric].tolist())
    return named and bool(cells.filled[row, numeric].mean() > 2 / 3)


def _under_names(cells: Cells, row: int, numeric: Mask, data: Mask, latest: Block) -> bool:
    """Whether a row holds the units of the one above, whose names include serial numbers."""
    if row <= latest.start or cells.lines[row] != cells.lines[row - 1] + 1:
        return False
    named = bool(cells.filled[row - 1, numeric & cells.word[row]].all())
    a_reading = row > 1 and data[row - 1] and data[row - 2]
    below = row + 1
    names_follow = below < len(data) and not data[below] and _names_a_load(cells, below, numeric)
    return named and not a_reading and not names_follow and _all_units(cells, row, numeric)


def _is_setting(cells: Cells, block: Block, above: Block, numeric: Mask) -> bool:
    """Whether a row under names and units describes their channels, as "Filter off" does."""
    if block.has_units or not above.has_units:
        return False
    words = cells.text[block.top, numeric & cells.word[block.top]].tolist()
    named_above = _names_a_load(cells, above.top, numeric)
    if len(set(words)) < len(words) or all(re.search("[:=]", word) for word in words):
        return named_above or not _names_a_load(cells, block.top, numeric)
    unbroken = cells.lines[block.top] - cells.lines[above.top] == block.top - above.top
    own_rows = above.end > above.top + 1 or block.top == above.start
    return bool(unbroken) and own_rows and named_above


def _past_settings(block: Block, data: Mask) -> Block:
    """Under a clock's heading, rows such as "Gain, 2.0, 5.1" come before the first reading."""
    if not (block.has_units and TIME.search(block.headings[0])):
        return block
    ahead = np.flatnonzero(data[block.start : block.start + _REACH])
    return block._replace(start=block.start + int(ahead[0])) if len(ahead) else block


def _with_units_above(
    cells: Cells, block: Block, latest: Block, numeric: Mask, data: Mask
) -> Block:
    """Names with no units take them from a row above that is all units, or is labelled so."""
    if any(block.units) or block.has_units:
        return block
    named = np.array([bool(heading) for heading in block.headings])
    for row in range(block.top - 1, max(block.top - _REACH, -1), -1):
        if data[row] and block.headings == latest.headings:
            break
        units = cells.text[row].tolist()
        columns = numeric & named
        if _UNITS_LABEL.fullmatch(folded(units[0])):
            units[0], columns[0] = "", False
        elif row < block.top - 1:
            continue
        aligned = cells.filled[row, columns].all() and not (cells.filled[row] & ~named)[1:].any()
        if aligned and _all_units(cells, row, columns):
            return block._replace(units=tuple(units))
    return block._replace(units=latest.units) if block.headings == latest.headings else block
