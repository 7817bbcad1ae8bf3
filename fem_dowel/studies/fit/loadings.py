"""The loadings of a record: each stretch over which the load moves away from zero, either way."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError

from .channels import noise, smooth

#: A cycle has grown if it passes the peak before it by this share; less is the machine's overshoot.
_GROWTH = 0.02


class Loading(NamedTuple):
    """From row ``foot`` to row ``top``. Times ``sign``, the load rises from ``low`` to ``high``."""

    foot: int
    top: int
    sign: int
    low: float
    high: float

    @property
    def rows(self) -> Indices:
        return np.arange(self.foot, self.top + 1)

    @property
    def rise(self) -> float:
        return self.high - self.low


def find_loadings(load: Array, share: float) -> list[Loading]:
    """The loadings of a load without spikes. Each ends where it drops by a share of the peak."""
    level = smooth(load)
    span = min(np.ptp(level), np.abs(level).max())
    drop = max(share * span, min(8 * noise(load), span / 4), 1e-9 * abs(level[0]))
    loadings = []
    for number, (foot, top) in enumerate(pairwise(_turns(level, drop))):
        sign = 1 if level[top] > level[foot] else -1
        if sign * level[top] <= drop:
            continue
        # Before zero it is an unloading; but the record's own start may be an offset.
        if number:
            foot += int(np.argmax(sign * level[foot : top + 1] >= 0))
        top += int(np.argmax(sign * load[top : top + 2]))  # the median blunts a peak
        loadings.append(Loading(foot, top, sign, sign * level[foot], sign * load[top]))
    if not loadings:
        raise InputError("the load does not rise, so there is no loading to fit")
    return loadings


def backbone(loadings: list[Loading], load: Array, sign: int) -> tuple[Loading, Indices]:
    """Growing cycles as one loading, and its rows: those past the peaks of the cycles before."""
    first, *later = (loading for loading in loadings if loading.sign == sign)
    whole, rows = first, [first.rows]
    for loading in later:
        if loading.high > whole.high + _GROWTH * whole.rise:
            rows.append(loading.rows[sign * load[loading.rows] > whole.high])
            whole = whole._replace(top=loading.top, high=loading.high)
    return whole, np.concatenate(rows)


def _turns(level: Array, drop: float) -> list[int]:
    """The rows of the peaks and troughs that are more than ``drop`` apart."""
    moves = np.flatnonzero(np.diff(level))
    rising = level[moves + 1] > level[moves]
    rows = np.concatenate([[0], moves[:-1][rising[:-1] != rising[1:]] + 1, moves[-1:] + 1])
    values = level[rows].tolist()
    turns, low, high, direction = [], 0, 0, 0
    for at, value in enumerate(values):
        high = at if value > values[high] else high
        low = at if value < values[low] else low
        if direction >= 0 and values[high] - value > drop:
            turns.append(high)
            direction, low = -1, at
        elif direction <= 0 and value - values[low] > drop:
            turns.append(low)
            direction, high = 1, at
    return [int(rows[at]) for at in (*turns, high if direction > 0 else low)]
