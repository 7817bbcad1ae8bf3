"""Where a smooth field is highest, along each of many members."""

from collections.abc import Callable

import numpy as np

from .arrays import Array


def highest(
    field: Callable[[Array], Array], measure: Callable[[Array], Array], stations: Array
) -> tuple[Array, Array]:
    """The (n,) values and places at which a ``measure`` of a field, such as its magnitude, is
    highest. The (n, p) stations must resolve the field."""
    rows = np.arange(len(stations))[:, None]
    places, values = [stations], [field(stations)]

    # Sampling can rank two close humps wrongly, so the best two are both refined.
    sampled = measure(values[0])
    fenced = np.pad(sampled, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_hump = (sampled >= fenced[:, :-2]) & (sampled > fenced[:, 2:])
    humps = np.where(is_hump, sampled, -np.inf)
    best = np.argsort(humps, axis=1)[:, -2:]
    low = stations[rows, np.maximum(best - 1, 0)]
    high = stations[rows, np.minimum(best + 1, stations.shape[1] - 1)]

    for _ in range(4):
        middle, half = (low + high) / 2, (high - low) / 2
        places.append(np.hstack([low, middle, high]))
        values.append(field(places[-1]))
        before, centre, after = np.hsplit(measure(values[-1]), 3)
        bend = np.maximum(2 * centre - before - after, np.abs(after - before) / 2)
        shift = np.divide(after - before, 2 * bend, out=np.zeros_like(bend), where=bend > 0)
        vertex = middle + half * shift  # of the parabola through the three, kept between them
        low = np.maximum(vertex - half / 8, stations[:, :1])
        high = np.minimum(vertex + half / 8, stations[:, -1:])
    places.append(vertex)
    values.append(field(vertex))

    winner = rows[:, 0], measure(np.hstack(values)).argmax(axis=1)
    return np.hstack(values)[winner], np.hstack(places)[winner]
