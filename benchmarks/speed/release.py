"""Joints beside release 0.1, which is taken from this clone's history."""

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

RELEASE = "cddfa64"
ROOT = Path(__file__).parents[2]
_STILL = ("dowel_shear", "max_deflection", "max_tensile_stress")
#: For each job: how many times as fast it must be, and the results that must be the same. Under a
#: moving load, release 0.1 gave no envelopes of the slabs.
TARGETS = {
    "3 x 3 curled slabs with lift-off": (8, _STILL),
    "design joint_night": (2, ("max_dowel_shear", "mass", "passing")),
    "run joint_night": (1, ("max_dowel_shear", "relative_deflection")),
    "run joint": (1, _STILL),
}
#: Both releases have a mesh's error, which is largest in stress.
TOLERANCE = 0.01


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    results: dict[str, float | list[float]]

    def difference(self, other: "Timed", names: tuple[str, ...]) -> float:
        """The largest in any of these results, on the scale of its largest entry."""
        pairs = ((np.array(self.results[n]), np.array(other.results[n])) for n in names)
        return max(float(np.abs(a - b).max() / np.abs(b).max()) for a, b in pairs)


@contextmanager
def released() -> Iterator[Path]:
    """A folder with the source of release 0.1."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as source:
        source.extractall(folder, filter="data")
        yield Path(folder)


def timed(job: str, source: Path = ROOT) -> Timed:
    """In a process of its own, on one thread."""
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    command = [sys.executable, "-P", str(Path(__file__).with_name("joint_jobs.py")), job]
    printed = subprocess.check_output(
        command, env=os.environ | threads | {"PYTHONPATH": str(source)}
    )
    return Timed(**json.loads(printed))
