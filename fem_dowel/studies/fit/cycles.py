"""Each cycle's stiffness and looseness, from lines through all of its loadings at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError
from fem_dowel.spreadsheets import line_list

from .channels import despiked, spikes
from .loadings import Loading, find_loadings
from .record import Record

#: A drop of this share of the peak ends a loading: cycles may be small beside a last push.
_DROP = 0.01
#: Shares of the loading before: the load only dips if it stays above the first, and only
#: overshoots zero if it stays below the second.
_DIP, _OVERSHOOT = 0.8, 0.15
#: A cycle is curved if the slopes of its halves differ by the first share, and noisy if the
#: standard error of its slope is the second.
_CURVED, _NOISY = 0.1, 0.03


class Cycles(NamedTuple):
    """A value for each cycle that could be fitted."""

    #: Its place among all the cycles, from 1.
    number: Indices
    peak_load: Array
    stiffness: Array
    looseness: Array
    #: Whether it loads the bar both ways.
    both_ways: NDArray[np.bool_]
    #: Its first row, and the first of the next.
    rows: Indices


class _Lines(NamedTuple):
    """For each loading, in its own signs; NaN where it has too few readings."""

    slope: Array
    offset: Array
    error: Array


def fit_cycles(record: Record, joints: int, load_range: tuple[float, float] | None) -> Cycles:
    """A cycle is a loading one way, and the loading the other way that follows it, if one does."""
    if record.interval is None:
        raise InputError("applies to a record, not to one measurement", "--cycles")
    loadings = _full_loadings(despiked(record.load, "mirror"))
    sign, peak = np.array([(loading.sign, loading.high) for loading in loadings]).T
    if load_range is None:
        low, high = _windows(record, loadings)
    else:
        low, high = (np.full(len(loadings), end) for end in load_range)
    whole, lower, upper = _fit_lines(record, loadings, low, high)

    first = np.flatnonzero((sign == sign[0]) | (sign == np.roll(sign, 1)))
    last = np.append(first[1:], len(sign)) - 1
    both_ways = last > first
    slope = (whole.slope[first] + whole.slope[last]) / 2
    # Lines either way meet zero load the whole play apart, wherever the gauge's zero is.
    half_play = (whole.offset[first] + whole.offset[last]) / 2
    from_rest = whole.offset[first] - sign[first] * record.rest
    looseness = np.maximum(np.where(both_ways, half_play, from_rest), 0)

    number = np.arange(1, len(first) + 1)
    kept = (whole.slope[first] > 0) & (whole.slope[last] > 0)
    if 2 * both_ways.sum() >= len(first):
        kept &= both_ways  # half a cycle would measure its looseness from another zero
    if not kept.any():
        raise InputError(
            "no cycle has two readings on the straight part of each loading; log more often, or "
            "choose --range",
            "--cycles",
        )

    def warn(message: str, where: NDArray[np.bool_]) -> None:
        if where.any():
            record.source.caution(f"{message}: {line_list(number[where]).replace('line', 'cycle')}")

    bend = np.abs(upper.slope - lower.slope) - 4 * np.hypot(upper.error, lower.error)
    doubtful = (bend > _CURVED * whole.slope) | (whole.error > _NOISY * whole.slope)
    warn("cycles that are unfinished, or have too few readings in the range, are left out", ~kept)
    warn(
        "stiffness and looseness are rough where a loading is curved or noisy; choose --range",
        kept & (doubtful[first] | doubtful[last]),
    )
    warn(
        "a load one way shows only the free movement that way from the first reading, with any "
        "permanent set, and not play that was already closed; reverse the load to measure it all",
        kept & ~both_ways,
    )
    peak = np.maximum(peak[first], peak[last])
    stiffness = 1 / (joints * slope[kept])
    starts = [*(loadings[at].foot for at in first), len(record.load)]
    rows = np.column_stack([starts[:-1], starts[1:]])[kept]
    return Cycles(number[kept], peak[kept], stiffness, looseness[kept], both_ways[kept], rows)


def _full_loadings(load: Array) -> list[Loading]:
    """The loadings, with those joined that a dip parts, and without bumps near zero."""
    found = find_loadings(load, _DROP)
    least = _OVERSHOOT / 3 * np.median([loading.high for loading in found])
    first, *others = (loading for loading in found if loading.high >= least)
    loadings = [first]
    for loading in others:
        latest = loadings[-1]
        if loading.sign != latest.sign:
            if loading.high > _OVERSHOOT * latest.high:
                loadings.append(loading)
        elif loading.low < _DIP * latest.high:
            loadings.append(loading)
        elif loading.high > latest.high:
            loadings[-1] = latest._replace(top=loading.top, high=loading.high)
    return loadings


def _windows(record: Record, loadings: list[Loading]) -> tuple[Array, Array]:
    """The loads to fit in each loading: above its seating, and below any softening or pause."""
    foot, peak = np.array([(loading.low, loading.high) for loading in loadings]).T
    start, end = record.load_range
    softens = end < 0.75 * record.loading.high
    high = np.minimum(0.98 * peak, end if softens else max(record.loading.high, np.median(peak)))
    return np.maximum(np.clip(start, high / 3, high / 2), foot), high


def _fit_lines(record: Record, loadings: list[Loading], low: Array, high: Array) -> list[_Lines]:
    """Lines between two loads of each loading, and through the lower and upper half of that."""
    rows = np.concatenate([loading.rows for loading in loadings])
    owner = np.repeat(np.arange(len(loadings)), [len(loading.rows) for loading in loadings])
    sign = np.array([loading.sign for loading in loadings])[owner]
    load, deflection = sign * record.load[rows], sign * record.deflection[rows]
    calm = ~(spikes(record.load) | spikes(record.deflection))[rows]
    middle = (low + high) / 2
    lines = []
    for start, end in ((low, high), (low, middle), (middle, high)):
        inside = calm & (load >= start[owner]) & (load <= end[owner])
        lines.append(_regress(load[inside], deflection[inside], owner[inside], end - start))
    return lines


def _regress(x: Array, y: Array, owner: Indices, width: Array) -> _Lines:
    """Least squares for each owner whose x spread over a fair part of its window's ``width``."""

    def total(values: Array) -> Array:
        return np.asarray(np.bincount(owner, values, len(width)), float)

    count = np.bincount(owner, minlength=len(width))
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_x, mean_y = total(x) / count, total(y) / count
        dx, dy = x - mean_x[owner], y - mean_y[owner]
        spread = total(dx**2)
        slope = np.where(spread > count * (width / 20) ** 2, total(dx * dy) / spread, np.nan)
        variance = np.where(count > 2, total((dy - slope[owner] * dx) ** 2) / (count - 2), np.nan)
        return _Lines(slope, mean_y - slope * mean_x, np.sqrt(variance / spread))
