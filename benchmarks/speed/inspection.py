"""Inspect a synthetic scan on the highway example, and one of ten times as many joints."""

import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import fem_dowel as fd

from .measure import peak_megabytes
from .table import against, heading, row

CASE = Path(__file__).parents[2] / "examples" / "highway.toml"
#: In mm: where the design puts each bar, and the standard deviation of each of its errors.
_PLANNED = np.column_stack([152.4 + 304.8 * np.arange(12), np.full(12, 139.7), np.zeros((12, 3))])
_SCATTER = (8, 5, 20, 4, 4)
#: One joint in so many has two bars that lock it.
_LOCKED = 50


def report(joints: int = 1000) -> None:
    heading("joints inspected", "s", "ms per joint", "peak MB of the process")
    found = []
    for count in (joints, 10 * joints):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, megabytes = process.submit(timed, count).result()
        found.append((seconds, megabytes))
        row(f"{count:,}", f"{seconds:.0f}", f"{1e3 * seconds / count:.0f}", f"{megabytes:.0f}")
    longer, larger = np.divide(found[1], found[0])
    heading("ten times the joints", "grows", "at most")
    row("time", f"{longer:.1f}", against(12, longer <= 12))
    row("memory", f"{larger:.1f}", against(1.5, larger <= 1.5))


def timed(joints: int) -> tuple[float, float]:
    """The CPU time in s, and the peak memory in MB. A wrong outcome stops the run."""
    warnings.simplefilter("ignore")  # the example gives no movement
    with TemporaryDirectory() as folder:
        scan = Path(folder) / "scan.csv"
        _save_scan(scan, joints)
        start = time.process_time()
        job = fd.inspect(CASE, scan, unit="mm")
        seconds = time.process_time() - start
    rejected = [number for number, joint in enumerate(job.judged) if joint.outcome != "accept"]
    if rejected != list(range(0, joints, _LOCKED)):
        raise SystemExit("inspect did not reject just the joints that are locked")
    return seconds, peak_megabytes()


def _save_scan(path: Path, joints: int) -> None:
    bars = _PLANNED + np.random.default_rng(0).normal(0, _SCATTER, (joints, *_PLANNED.shape))
    bars[::_LOCKED, 4:6, 4] = 60, -60
    numbers = np.repeat(np.arange(joints), len(_PLANNED))
    table = np.column_stack([numbers, bars.reshape(len(numbers), -1)])
    np.savetxt(path, table, "%.0f", ",", header="joint,y,depth,offset,tilt,skew", comments="")
