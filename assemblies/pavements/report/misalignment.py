"""How crooked bars are drawn, in plots and in ParaView alike.

A bar's depth and side shift are plain to see at their true size, and magnified they would put it
outside its slab. So only its tilt and its skew are magnified.
"""

import numpy as np

from ..layout import Bars

#: The steepest slope to which a bar's own is magnified.
_STEEPEST_DRAWN = 0.25
_ROUND_NUMBERS = (1, 2, 3, 5, 10, 20)


def magnification(bars: Bars | None) -> int:
    """The round number by which tilt and skew are multiplied; 1 if no bar has either."""
    steepest = 0.0 if bars is None else np.abs([bars.tilt, bars.skew]).max()
    return max((n for n in _ROUND_NUMBERS if 0 < n * steepest <= _STEEPEST_DRAWN), default=1)


def caption(bars: Bars | None) -> str:
    """What a picture must say of its ``magnification``; empty if that is 1."""
    times = magnification(bars)
    return f"tilt and skew drawn {times} times their size" if times > 1 else ""
