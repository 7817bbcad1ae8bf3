"""Whole joints: on one thread and with BLAS's default threads, or beside an earlier commit."""

import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from .joint_jobs import JOBS
from .measure import THREAD_VARIABLES
from .table import against, cost, heading, row

ROOT = Path(__file__).parents[2]
#: The results that two commits are compared on, where a job gives them.
_COMPARED = (
    *("max_dowel_shear", "dowel_shear_envelope", "relative_deflection", "max_deflection"),
    *("top_stress", "bottom_stress", "mass", "passing"),
)


class Timed(NamedTuple):
    """The least elapsed time of a job, the growth of its peak memory, and its results."""

    seconds: float
    megabytes: float
    results: dict[str, float | list[float]]

    def difference(self, other: "Timed") -> tuple[float, str]:
        """The largest in any result, on the scale of its largest entry, and that result's name."""
        names = [name for name in _COMPARED if name in self.results and name in other.results]
        pairs = {n: (np.array(self.results[n]), np.array(other.results[n])) for n in names}
        return max((float(np.abs(a - b).max() / np.abs(b).max()), n) for n, (a, b) in pairs.items())


def report() -> None:
    heading("joint", "one thread: ms", "MB", "default threads: ms", "default / one")
    found = {}
    for job in JOBS:
        found[job], default = _in_turns(job, (ROOT, True), (ROOT, False))
        ratio = default.seconds / found[job].seconds
        row(job, *cost(*found[job][:2]), cost(*default[:2])[0], f"{ratio:.2f}")

    heading("ten times the slabs", "time grows", "memory grows", "at most")
    growth = np.divide(found["30 slabs in a row"][:2], found["3 slabs in a row"][:2])
    row("30 against 3", *(f"{times:.1f}" for times in growth), against(12, growth.max() <= 12))


def compare_with(commit: str) -> None:
    """Each job beside a commit of this clone, on one thread."""
    heading("joint", f"{commit}: ms", "MB", "now: ms", "MB", "times as fast", "differs most")
    with _source_of(commit) as source:
        for job in JOBS:
            then, now = _in_turns(job, (source, True), (ROOT, True))
            difference, name = now.difference(then)
            ratio = f"{then.seconds / now.seconds:.1f}"
            row(job, *cost(*then[:2]), *cost(*now[:2]), ratio, f"{name}, {difference:.2%}")


def _in_turns(job: str, *setups: tuple[Path, bool]) -> list[Timed]:
    """The best of two turns for each, so that a busy spell does not fall on one of them alone."""
    turns = [[_timed(job, *setup) for setup in setups] for _ in range(2)]
    return [min(own, key=lambda one: one.seconds) for own in zip(*turns, strict=True)]


def _timed(job: str, source: Path, one_thread: bool) -> Timed:
    """In a process of its own, with the fem-dowel in the folder ``source``."""
    variables = {name: value for name, value in os.environ.items() if name not in THREAD_VARIABLES}
    variables |= dict.fromkeys(THREAD_VARIABLES if one_thread else (), "1")
    command = [sys.executable, "-P", str(Path(__file__).with_name("joint_jobs.py")), job]
    printed = subprocess.check_output(command, env=variables | {"PYTHONPATH": str(source)})
    return Timed(**json.loads(printed))


@contextmanager
def _source_of(commit: str) -> Iterator[Path]:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as source:
        source.extractall(folder, filter="data")
        yield Path(folder)
