"""Time one job on joints, with whichever fem-dowel is on the path: python joint_jobs.py NAME

It uses only what release 0.1 has, and prints the seconds, the megabytes and some answers as JSON.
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
_CURLED = {
    "subgrade": {"modulus": "200 pci", "lift_off": True},
    "temperature": {"difference": "-20 degF"},
    "slabs": {"lengths": ["15 ft"] * 3, "widths": ["12 ft"] * 3},
    "ties": {"diameter": "5/8 in", "length": "30 in", "spacing": "30 in"},
    "loads": [],
    "axles": {
        "kind": "tandem",
        "tyres": "dual",
        "force": "34 kip",
        "pressure": "100 psi",
        "x": "27.5 ft",
        "y": "17 ft",
    },
}


def _job(command: str, example: str, **tables: Any) -> Callable[[], dict[str, Any]]:
    case = fd.read_case(EXAMPLES / f"{example}.toml") | tables
    return lambda: getattr(fd, command)(case).to_dict()["results"]


def _row(slabs: int) -> dict[str, list[str]]:
    return {"lengths": ["15 ft"] * slabs, "widths": ["12 ft"]}


JOBS = {
    "3 x 3 curled slabs with lift-off": _job("run", "joint", **_CURLED),
    "design joint_night": _job("design", "joint_night"),
    "run joint_night": _job("run", "joint_night"),
    "run joint": _job("run", "joint"),
    "3 slabs in a row": _job("run", "joint", slabs=_row(3)),
    "30 slabs in a row": _job("run", "joint", slabs=_row(30)),
}


def _megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 * (1 if sys.platform == "darwin" else 1024)


def main(name: str) -> None:
    warnings.simplefilter("ignore")
    fd.run(EXAMPLES / "t253.toml").to_dict()  # loads the libraries, which are not counted
    before = _megabytes()
    results = JOBS[name]()
    megabytes, times = _megabytes() - before, list[float]()
    while len(times) < 2 or sum(times) < 1.5:
        start = time.process_time()
        JOBS[name]()
        times.append(time.process_time() - start)
    print(json.dumps({"seconds": min(times), "megabytes": megabytes, "results": results}))


if __name__ == "__main__":
    main(sys.argv[1])
