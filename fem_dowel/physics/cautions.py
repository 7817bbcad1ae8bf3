"""Warnings that formulas raise outside their range, gathered onto the result that used them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import RangeWarning, user_level

from .branches import anywhere, first_row

# warnings.catch_warnings would mix up the runs of different threads.
_gathered: ContextVar[list[str] | None] = ContextVar("cautions", default=None)
#: Unit conversion may put a value that is typed at a limit just past it.
ROUNDING = 1e-9


def outside(value: Value, low: float, high: float) -> Value:
    """Where a value lies outside a range, by more than rounding."""
    return (value < low - abs(low) * ROUNDING) | (value > high + abs(high) * ROUNDING)


def caution(message: str, where: Value = True) -> None:
    """Warn if ``where`` holds for any design: into the open ``gathering``, else as Python does."""
    if not anywhere(where):
        return
    if (row := first_row(where)) is not None:
        message += f" ({np.count_nonzero(where)} of {np.size(where)} designs, first in row {row})"
    gathered = _gathered.get()
    if gathered is None:
        warnings.warn(message, RangeWarning, stacklevel=user_level())
    elif message not in gathered:
        gathered.append(message)


@contextmanager
def gathering() -> Iterator[list[str]]:
    """Collect the cautions raised inside the block, in place of showing them."""
    gathered: list[str] = []
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)


@contextmanager
def recording_warnings() -> Iterator[list[str]]:
    """Collect the cautions of the block for its result, and pass each on if the block succeeds."""
    with gathering() as gathered:
        yield gathered
    for message in gathered:
        caution(message)
