"""Counts and values in a few words, for a ``repr``."""

import numpy as np


def counted(count: int, noun: str) -> str:
    """Such as "1 node" or "1,200 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def briefly(value: object) -> str:
    """A number to four figures, an array as its range or shape, and all else as its ``repr``."""
    if isinstance(value, np.ndarray) and value.size and value.dtype.kind in "iuf":
        if value.ndim > 1:
            return f"array of shape {value.shape}"
        low, high = value.min(), value.max()
        return f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"
    text = f"{value:.4g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
