"""Names for the array types used everywhere."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
#: A float or an array of floats. numpy's stubs cannot follow that union through arithmetic.
Value: TypeAlias = Any

_A = TypeVar("_A", bound=NDArray[Any])


def every(mask: Value) -> bool:
    """``mask.all()``, at a fifth of its cost on the small arrays of a small model."""
    return bool(np.count_nonzero(mask) == mask.size)


def frozen(array: _A) -> _A:
    """Mark an array of our own read-only, so that inputs and results cannot drift."""
    array.setflags(write=False)
    return array
