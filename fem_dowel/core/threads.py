"""Hold BLAS to one thread while our own work runs, and then give the caller's setting back.

Our matrices are too small for threads to pay. numpy and scipy also bring one BLAS each, whose idle
threads spin and take the cores from each other, and a joint would take twice as long.
"""

from collections.abc import Callable
from functools import cache, wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_T = TypeVar("_T")


@cache
def _libraries() -> list[Any]:
    """The BLAS of numpy and that of scipy. The search takes milliseconds, so it is made once."""
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _OneThread:
    """The setting belongs to the whole process. So the first call to enter changes it, and the last
    to leave restores it, whichever Python threads they run in."""

    def __init__(self) -> None:
        self._lock, self._calls = Lock(), 0
        self._found: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._calls:
                self._found = []
                for blas in _libraries():
                    if (threads := blas.get_num_threads()) != 1:
                        self._found.append((blas, threads))
                        blas.set_num_threads(1)
            self._calls += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._calls -= 1
            if not self._calls:
                for blas, threads in self._found:
                    blas.set_num_threads(threads)


_ONE_THREAD = _OneThread()


def single_threaded(work: Callable[_P, _T]) -> Callable[_P, _T]:
    """Decorate a function so that it runs with BLAS on one thread."""

    @wraps(work)
    def limited(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with _ONE_THREAD:
            return work(*args, **kwargs)

    return limited
