"""The straight parts of one loading, and the slope of deflection against load."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError

from .channels import spikes

#: A loading is averaged in this many steps of load, so that a pause counts no more than a ramp.
_STEPS = 60
#: A straight part strays by no more than its noise or this share of its deflection, and is within
#: the second share of the steepest.
_STRAIGHT, _STEEP = 0.001, 0.04
#: A straight part of another slope competes with the steepest if it has this share of its length.
_RIVAL = 1 / 3
_FEWEST = 3


class Line(NamedTuple):
    """deflection = offset + slope x load, through the readings ``used``."""

    slope: float
    offset: float
    used: Indices
    #: Half the width of the interval on the slope.
    margin: float = 0.0
    #: Readings within the range that lie far off the line, and were left out.
    strays: Indices = np.empty(0, np.intp)


def fit_line(load: Array, deflection: Array, rows: Indices) -> Line:
    """The line through some rows."""
    return _line(load, deflection, *_without_spikes(load, deflection, rows, "range"))


def straight_lines(load: Array, deflection: Array, rows: Indices, dial: float) -> list[Line]:
    """The line through the steepest straight part of some rows, then any that competes with it.

    ``dial`` is the gauge's division.
    """
    rows, strays = _without_spikes(load, deflection, rows, "first loading")
    lines = []
    for low, high in _straight_ranges(load[rows], deflection[rows], dial):
        used = rows[(load[rows] >= low) & (load[rows] <= high)]
        among = strays[(strays > used[0]) & (strays < used[-1])]
        lines.append(_line(load, deflection, used, among))
    return lines


def with_hidden_errors(
    line: Line, load: Array, deflection: Array, dial: float, splices: Indices
) -> Line:
    """A line whose margin also takes in the errors of its gauge that leave no scatter.

    A few readings of a dial may fall on a line that is one division out. And a splice, where the
    gauge was zeroed, rests on two readings, whose noise shifts all before it.
    """
    x = load[line.used]
    errors = [min(dial / np.ptp(x), abs(line.slope) / len(x))]
    scatter = np.std(deflection[line.used] - line.slope * x)
    for row in splices[(splices > line.used[0]) & (splices <= line.used[-1])]:
        tilt = np.polyfit(x, 1.0 * (line.used >= row), 1)[0]
        errors.append(2 * np.sqrt(2) * scatter * tilt)
    return line._replace(margin=float(np.linalg.norm([line.margin, *errors])))


def rise_over(load: Array, gauge: Array) -> float:
    """How far a gauge moves over a loading, at its median slope; so a jump does not count."""
    x, y = step_means(load, gauge, _STEPS)
    first, last = np.triu_indices(len(x), 1)
    slopes = (y[last] - y[first]) / (x[last] - x[first])
    moving = slopes[slopes != 0]
    return float(np.median(moving) * np.ptp(x)) if len(moving) else 0.0


def _without_spikes(
    load: Array, deflection: Array, rows: Indices, name: str
) -> tuple[Indices, Indices]:
    if len(np.unique(load[rows])) < _FEWEST:
        raise InputError(
            f"a line needs {_FEWEST} different loads, and the {name} has fewer; widen --range, or "
            "give one measurement with --load and --deflection"
        )
    calm = ~(spikes(load[rows]) | spikes(deflection[rows]))
    return rows[calm], rows[~calm]


def _line(load: Array, deflection: Array, rows: Indices, strays: Indices) -> Line:
    x, y = step_means(load[rows], deflection[rows], _STEPS)
    margin = _margin(x, y)
    slope, offset = np.polyfit(x, y, 1)
    return Line(float(slope), float(offset), rows, margin, strays)


def _step_of(load: Array, count: int) -> Indices:
    """Which of ``count`` equal steps each load lies in, numbering those in use from 0."""
    if len(load) > count and np.ptp(load) > 0:
        load = np.minimum((load - load.min()) / np.ptp(load) * count, count - 1).astype(int)
    return np.unique(load, return_inverse=True)[1]


def step_means(load: Array, deflection: Array, count: int) -> tuple[Array, Array]:
    """Mean load and deflection in each step."""
    step = _step_of(load, count)
    size = np.bincount(step)
    return np.bincount(step, load) / size, np.bincount(step, deflection) / size


def _straight_ranges(load: Array, deflection: Array, dial: float) -> list[tuple[float, float]]:
    """The loads at the ends of the longest stretch that is both straight and the steepest.

    Slack and softening may be straight too, but both are softer than the elastic part. A stiff
    start is not, so a long straight stretch of another slope comes second.
    """
    x, y = step_means(load, deflection, _STEPS)
    if len(x) <= _FEWEST:
        return [(load.min(), load.max())]
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    bumps = y[1:-1] - (1 - share) * y[:-2] - share * y[2:]
    noise = 1.48 * np.median(np.abs(bumps) / np.sqrt(1 + share**2 + (1 - share) ** 2))
    noise = max(noise, dial * np.sqrt(len(x) / len(load) / 12))  # its rounding may not show

    # A row for each stretch, from step `first` to step `last`.
    first, last = np.triu_indices(len(x), max(_FEWEST, len(x) // 8) - 1)
    inside = (np.arange(len(x)) >= first[:, None]) & (np.arange(len(x)) <= last[:, None])
    count = inside.sum(axis=1)
    dx, dy = (inside * (v - (inside @ v / count)[:, None]) for v in (x, y))
    spread = (dx**2).sum(axis=1)
    slope = (dx * dy).sum(axis=1) / spread
    scatter = np.sqrt(((dy - slope[:, None] * dx) ** 2).sum(axis=1) / (count - 2))
    error, length = np.maximum(scatter, noise) / np.sqrt(spread), x[last] - x[first]

    # A gauge that sticks, or runs out of travel, looks infinitely steep.
    overall = np.ptp(y) / np.ptp(x)
    still = slope < np.clip(2 * error, overall / 500, overall / 30)
    flat = still & (slope + 3 * error < overall / 2)
    moving = (slope > 4 * error) & ~(inside @ inside[flat].any(axis=0))
    if not moving.any():
        return [(load.min(), load.max())]
    # Among so many stretches, some are steep by chance.
    steepest = (slope + 8 * error)[moving].min()
    most_noise = (1 + 1.55 / np.sqrt(len(x))) * noise  # few steps tell it only roughly
    bend = scatter / np.maximum(most_noise, _STRAIGHT * np.abs(slope) * length + 1e-300)
    steep = moving & (slope <= (1 + _STEEP) * steepest)
    straight = steep & (bend <= max(1.0, bend[steep].min()))
    best = np.where(straight, length, 0).argmax()

    apart = 3 * (inside @ inside[best].astype(int)) <= count
    differs = np.abs(slope - slope[best]) > _STEEP / 2 * slope[best] + 2 * (error + error[best])
    rivals = moving & apart & differs & (bend <= 1.3) & (length >= _RIVAL * length[best])
    parts = [best, np.where(rivals, length / np.maximum(bend, 1), 0).argmax()][: 1 + rivals.any()]

    # The curves at either end begin before they show above the noise.
    trim, step = count // 8, _step_of(load, _STEPS)
    start, end = first + trim, last - trim
    return [(load[step == start[part]].min(), load[step == end[part]].max()) for part in parts]


def _margin(x: Array, y: Array) -> float:
    """Half the interval on the slope: scatter at 95 %, and the effect of the choice of range.

    Neighbouring readings err together, so the scatter is that of the means of ten batches.
    """
    if len(x) < _FEWEST:
        raise InputError(f"the readings bunch at fewer than {_FEWEST} loads; widen --range")
    slope = np.polyfit(x, y, 1)[0]
    batches = np.array_split(np.column_stack([x, y]), min(len(x), 10))
    bx, by = np.array([batch.mean(axis=0) for batch in batches]).T
    residual, free = by - np.polyval(np.polyfit(bx, by, 1), bx), len(bx) - 2
    scatter = stdtrit(free, 0.975) * np.sqrt(residual @ residual / free / (len(bx) * bx.var()))
    size = len(x) // 2 + 1
    halves = (slice(at, at + size) for at in (0, (len(x) - size) // 2, len(x) - size))
    shift = max(abs(np.polyfit(x[half], y[half], 1)[0] - slope) for half in halves)
    # A curve that passes for straight may still tilt the line by this much.
    hidden = np.sqrt(12) * _STRAIGHT * slope
    return float(np.linalg.norm([scatter, shift, hidden]))
