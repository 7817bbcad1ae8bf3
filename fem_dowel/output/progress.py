"""A progress bar for long work, where the command line asks for one and a terminal can show it."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

#: Seconds of work before a bar appears.
DELAY = 1.0
_wanted: ContextVar[bool] = ContextVar("progress", default=False)


@contextmanager
def showing_progress(wanted: bool = True) -> Iterator[None]:
    """Let the work in the block show its progress."""
    token = _wanted.set(wanted)
    try:
        yield
    finally:
        _wanted.reset(token)


@contextmanager
def progress(what: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield the function that counts work as done. Work within the block has no bar of its own."""
    if not (_wanted.get() and sys.stderr.isatty()):
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    task, started = bar.add_task(what, total=total), time.monotonic()
    with showing_progress(False), ExitStack() as shown:

        def advance(done: int) -> None:
            bar.advance(task, done)
            if not bar.live.is_started and time.monotonic() - started > DELAY:
                shown.enter_context(bar)

        yield advance
