"""Time one job on joints, with whichever fem-dowel is on the path: python joint_jobs.py NAME

It uses only the public interface, so that it also runs on an earlier commit. It prints the seconds,
the megabytes and the results as JSON.
"""

import json
import resource
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fem_dowel as fd

EXAMPLES = Path(__file__).parents[2] / "examples"
CASES = Path(__file__).with_name("cases")


def _job(command: str, path: Path, **tables: Any) -> Callable[[], dict[str, Any]]:
    return lambda: getattr(fd, command)(fd.read_case(path) | tables).to_dict()["results"]


def _in_a_row(slabs: int) -> Callable[[], dict[str, Any]]:
    plan = {"lengths": ["15 ft"] * slabs, "widths": ["12 ft"]}
    return _job("run", EXAMPLES / "joint.toml", slabs=plan)


JOBS = {
    "run joint": _job("run", EXAMPLES / "joint.toml"),
    "run highway": _job("run", EXAMPLES / "highway.toml"),
    "run warehouse": _job("run", EXAMPLES / "warehouse.toml"),
    "run apron_3x3": _job("run", CASES / "apron_3x3.toml"),
    "design highway": _job("design", EXAMPLES / "highway.toml"),
    "design motorway": _job("design", EXAMPLES / "motorway.toml"),
    "design design_at_night": _job("design", CASES / "design_at_night.toml"),
    "3 slabs in a row": _in_a_row(3),
    "30 slabs in a row": _in_a_row(30),
}


def _megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 * (1 if sys.platform == "darwin" else 1024)


def main(name: str) -> None:
    warnings.simplefilter("ignore")
    fd.run(EXAMPLES / "t253.toml").to_dict()  # loads the libraries, which are not counted
    before = _megabytes()
    times: list[float] = []
    while sum(times) < 3:
        start = time.perf_counter()  # elapsed, for threads share the work
        results = JOBS[name]()
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            megabytes = _megabytes() - before
    print(json.dumps({"seconds": min(times), "megabytes": megabytes, "results": results}))


if __name__ == "__main__":
    main(sys.argv[1])
