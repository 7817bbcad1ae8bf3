"""Rows of text, packed into arrays that take about 20 bytes a cell."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from fem_dowel.core.arrays import Indices
from fem_dowel.core.errors import InputError

#: Each row's line number and cells.
Rows: TypeAlias = Iterator[tuple[int, list[str]]]
Texts: TypeAlias = np.ndarray[Any, Any]
Mask: TypeAlias = NDArray[np.bool_]

MAX_CELLS = 20_000_000
MAX_COLUMNS = 2000
TOO_MANY_CELLS = (
    f"is past the limit of {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns; keep only the rows and "
    "columns that are needed"
)
#: The start of a number, but not of the unit 1/degF or the heading "2nd gauge".
NUMBER = re.compile(r"[-+−–]?\s?[.,]?[\d¼-¾⅐-⅞](?!/[^\W\d]|(?:st|nd|rd|th)\b)")
_NO_VALUE = re.compile(
    r"[-–—.?*#]*|[-+]?(?:nan|inf)|#?n/?a|null|none|#[\w/]+[!?]|#formula", re.IGNORECASE
)
_CHUNK = 300


class Cells(NamedTuple):
    """The rows that are not empty. A filled cell is a number, a word, or a mark such as NaN."""

    lines: Indices
    text: Texts
    filled: Mask
    number: Mask
    word: Mask
    #: How many cells each row had, with those that were empty.
    lengths: Indices


def gather(rows: Rows) -> Cells:
    """Pack rows a chunk at a time, so that they are never all held as Python strings."""
    chunks: list[Cells] = []
    height = width = 0
    while batch := list(islice(rows, _CHUNK)):
        widest = max(len(row) for _, row in batch)
        height, width = height + len(batch), max(width, widest, 1)
        if width > MAX_COLUMNS or height * width > MAX_CELLS:
            raise InputError(TOO_MANY_CELLS)
        chunks.append(_pack(batch, widest))
    total = sum(len(chunk.lines) for chunk in chunks)
    if total == 0:
        raise InputError("is empty")

    filled, number, word = np.zeros((3, total, width), bool)
    whole = Cells(
        np.concatenate([chunk.lines for chunk in chunks]),
        np.zeros((total, width), StringDType()),
        filled,
        number,
        word,
        np.concatenate([chunk.lengths for chunk in chunks]),
    )
    while chunks:
        chunk = chunks.pop()
        for into, part in zip(whole[1:-1], chunk[1:-1], strict=True):
            into[total - len(part) : total, : part.shape[1]] = part
        total -= len(chunk.lines)
    return whole


def _pack(batch: list[tuple[int, list[str]]], width: int) -> Cells:
    padded = (row if len(row) == width else row + [""] * (width - len(row)) for _, row in batch)
    flat = list(map(str.strip, chain.from_iterable(padded)))
    shape = (len(batch), width)
    text = np.array(flat, StringDType()).reshape(shape)
    number = np.fromiter(map(bool, map(NUMBER.match, flat)), bool, len(flat)).reshape(shape)
    filled = text != ""
    word = filled & ~number
    word[word] = [not _NO_VALUE.fullmatch(cell) for cell in text[word].tolist()]
    kept = filled.any(axis=1)
    lines = np.array([line for line, _ in batch])
    lengths = np.array([len(row) for _, row in batch])
    return Cells(*(part[kept] for part in (lines, text, filled, number, word, lengths)))
