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
    """``mask.all()`` of booleans, at a tenth of its cost on the arrays of a small model."""
    if mask.size > 1000:
        return bool(mask.all())
    return 0 not in mask.tobytes()  # False is a byte of 0


def frozen(array: _A) -> _A:
    """Mark an array of our own read-only, so that inputs and results cannot drift."""
    array.setflags(write=False)
    return array
