"""Results that are a few named arrays, such as a profile along a bar."""

from collections.abc import Iterator
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import DTypeLike

from .arrays import Value


class Columns(dict[Any, Value]):
    """The base of a frozen dataclass whose fields are the columns of a table.

    A field is read as an attribute, by its name or by its place, and the whole unpacks as a named
    tuple does: ``low, high = envelope``. It is a dict because ``pandas.DataFrame`` takes nothing
    else for named columns: it would silently make each field of a tuple into a row.
    """

    def __post_init__(self) -> None:
        super().update(vars(self))

    def __iter__(self) -> Iterator[Value]:
        return iter(self.values())

    def __reversed__(self) -> Iterator[Value]:
        return reversed(self.values())

    def __getitem__(self, key: str | int | slice) -> Value:
        return super().__getitem__(key) if isinstance(key, str) else tuple(self)[key]

    def __setitem__(self, key: object, value: object) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} is read-only; dict() makes a copy to change")

    def __eq__(self, other: object) -> bool:
        return tuple(self) == (tuple(other) if isinstance(other, Columns) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Value:
        return np.array(tuple(self), dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self)

    # Programs may use the methods of a named tuple, which these results were in release 0.2.

    @property
    def _fields(self) -> tuple[str, ...]:
        return tuple(self.keys())

    def _asdict(self) -> dict[str, Value]:
        return dict(self.items())

    def _replace(self, **changes: Value) -> Self:
        return type(self)(**self._asdict() | changes)
