"""Run chunks on an executor, in order; and the pool of local processes."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

_T = TypeVar("_T")

#: Chunks in flight. It keeps a large cluster busy, and bounds the memory that waits on a slow one.
_AHEAD = 128


def in_order(
    work: Callable[..., _T], tasks: Iterable[tuple[Any, ...]], executor: Executor | None
) -> Generator[_T, None, None]:
    """Like ``Executor.map``, which would submit every task at once."""
    if executor is None:
        yield from (work(*task) for task in tasks)
        return
    pending: deque[Future[_T]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(work, *task))
            while pending and (len(pending) >= _AHEAD or pending[0].done()):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def processes(count: int) -> Iterator[Executor]:
    """Local workers, started as on Windows so that every system behaves alike."""
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")  # the workers already fill the cores
    count = min(count, 61) if os.name == "nt" else count  # the most that Windows can wait on
    with _Pool(count, multiprocessing.get_context("spawn"), _follow_parent) as pool:
        yield pool


class _Pool(ProcessPoolExecutor):
    """It starts a worker when it is given a task, and Ctrl-C must cut neither of them short."""

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        with _ctrl_c_put_off(), _deaf_children():
            return super().submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with suppress(KeyboardInterrupt), _ctrl_c_put_off():  # it is stopping already
            super().shutdown(wait, cancel_futures=True)


@contextmanager
def _ctrl_c_put_off() -> Iterator[None]:
    """Act on Ctrl-C only after the block."""
    if threading.current_thread() is not threading.main_thread():  # which alone hears it
        yield
        return
    pressed: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _deaf_children() -> Iterator[None]:
    """A process that is started in the block never hears Ctrl-C, even while Python loads."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        usual = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _follow_parent() -> None:
    """Do not outlive the parent if it is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
