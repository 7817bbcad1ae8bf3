"""Time one job, and check its answer, in a process of its own."""

import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np

from .races import Job

THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


class Measurement(NamedTuple):
    """Least CPU time, growth of the peak resident memory, and largest relative error."""

    seconds: float
    megabytes: float
    error: float


def measure(job: Job, exact: Job | None = None, warm_up: Job | None = None) -> Measurement:
    """``warm_up`` is a small run that loads the libraries, whose memory is not counted."""
    for name in THREAD_VARIABLES:
        os.environ[name] = "1"
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_measure, job, exact, warm_up).result()


def _measure(job: Job, exact: Job | None, warm_up: Job | None) -> Measurement:
    if warm_up:
        warm_up()
    before = peak_megabytes()
    answer = job()
    megabytes = peak_megabytes() - before
    times: list[float] = []
    while len(times) < 3 or sum(times) < 1.5:
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    error = float(np.abs(answer / exact() - 1).max()) if exact else np.nan
    return Measurement(min(times), megabytes, error)


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 * (1 if sys.platform == "darwin" else 1024)
