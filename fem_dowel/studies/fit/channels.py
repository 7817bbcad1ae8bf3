"""One channel of a logger: its noise, its spikes, and the rows at which it was set to zero."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from fem_dowel.core.arrays import Array, Indices

#: In a shorter record every reading counts, and none can be told from a spike.
_SHORTEST = 20
#: A jump is this many of the steps round it, and this share of the channel's range.
_JUMP, _SHARE = 10, 0.02


def smooth(values: Array, ends: Literal["nearest", "mirror"] = "nearest") -> Array:
    """A running median, which leaves a steady rise as it is and takes out a spike."""
    if len(values) < _SHORTEST:
        return values
    return np.asarray(median_filter(values, size=5, mode=ends))


def noise(values: Array) -> float:
    """The standard deviation of a reading, from second differences, which a ramp does not have."""
    if len(values) < _SHORTEST:
        return 0.0
    return float(1.48 * np.median(np.abs(np.diff(values, 2))) / np.sqrt(6))


def division(gauge: Array) -> float:
    """The unit in which a gauge reads, as a dial does; or 0 if the record shows none.

    It shows where a step differs from the two like steps beside it.
    """
    steps, hair = np.diff(gauge), 1e-9 * np.ptp(gauge)
    odd = np.abs(steps[1:-1] - steps[:-2])[np.abs(steps[2:] - steps[:-2]) <= hair]
    if not (odd > hair).any():
        return 0.0
    least = float(odd[odd > hair].min())
    whole = np.abs(steps - least * np.round(steps / least)) <= 100 * hair
    return least if whole.mean() > 0.9 else 0.0


def spikes(values: Array, ends: Literal["nearest", "mirror"] = "nearest") -> NDArray[np.bool_]:
    """Where a value jumps away from its neighbours and back. Mirrored ``ends`` may be spikes."""
    if len(values) < _SHORTEST:
        return np.zeros(len(values), bool)
    level, steps = smooth(values, ends), _usual_steps(values)
    least = np.maximum(_JUMP * np.append(steps, steps[-1]), _SHARE * np.ptp(level))
    return np.asarray(np.abs(values - level) > least)


def despiked(values: Array, ends: Literal["nearest", "mirror"] = "nearest") -> Array:
    """The values, with each spike brought back among its neighbours."""
    return np.where(spikes(values, ends), smooth(values, ends), values)


def tares(load: Array) -> Indices:
    """The row, if any, at which a load that had been about steady from the start reads zero."""
    load = despiked(load)
    rows = _jumps_to_zero(load)[:1]
    return rows[[np.ptp(load[:row]) < abs(load[row - 1]) / 2 for row in rows]]


def zeroings(gauge: Array, load: Array) -> Indices:
    """The rows at which a gauge was zeroed. A loose bar snaps back too, but as it is unloaded."""
    rows = _jumps_to_zero(despiked(gauge))
    fall = np.abs(load[np.maximum(rows - 4, 0)]) - np.abs(load[rows])
    return rows[fall <= 5 * noise(load)]


def spliced(values: Array, rows: Indices) -> Array:
    """The values with the jump to each of some rows taken out, by moving all that went before."""
    steps, shift = np.diff(values), np.zeros(len(values))
    for row in rows:
        shift[row - 1] = steps[row - 1] - np.median(steps[max(row - 5, 0) : row + 4])
    return np.asarray(values + np.cumsum(shift[::-1])[::-1])


def _usual_steps(values: Array) -> Array:
    """The size of the steps round each step; in a pause, of those in the whole record."""
    steps = np.abs(np.diff(values))
    return np.asarray(np.maximum(median_filter(steps, size=9, mode="mirror"), np.median(steps)))


def _jumps_to_zero(values: Array) -> Indices:
    """The rows that a jump lands on, where it lands near zero and does not go straight on."""
    if len(values) < _SHORTEST:
        return np.empty(0, np.intp)
    steps = np.abs(np.diff(values))
    resolution = steps.min(where=steps > 0, initial=np.inf)
    least = np.maximum(_JUMP * _usual_steps(values), max(3 * resolution, _SHARE * np.ptp(values)))
    lands = np.abs(values[1:]) < steps / 4
    stays = np.append(steps[1:], np.inf) < steps / 2
    return np.flatnonzero((steps > least) & lands & stays) + 1
