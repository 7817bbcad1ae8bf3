"""A cache of the last few answers, for work whose key must be made by hand."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_T = TypeVar("_T")


class Recent(Generic[_T]):
    """Keeps the ``size`` answers that were most recently used."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._answers: dict[Hashable, _T] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._answers

    def get(self, key: Hashable, work: Callable[[], _T]) -> _T:
        """The answer that is kept under a key, or else that of ``work``."""
        answer = self._answers.pop(key) if key in self._answers else work()
        self._answers[key] = answer
        if len(self._answers) > self._size:
            del self._answers[next(iter(self._answers))]
        return answer
