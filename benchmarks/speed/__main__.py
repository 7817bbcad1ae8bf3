"""Run every race and print Markdown tables. A wrong answer stops the run."""

import platform
from importlib.util import find_spec

import numpy as np
import scipy

from . import release
from .measure import Measurement, measure
from .races import CASES, DOWEL, OURS, RACES, TENFOLD, Race


def main() -> None:
    print(f"{platform.platform(terse=True)}, Python {platform.python_version()}, ", end="")
    print(f"numpy {np.__version__}, scipy {scipy.__version__}")

    _heading("work", "library", "ms", "MB", "error", "its time / ours", "target")
    ours = {race.work: _run(race) for race in RACES}

    _heading("ten times the size", "ms", "MB", "time grows", "memory grows")
    for race, work, job, exact in TENFOLD:
        small, large = ours[race.work], measure(job, exact, DOWEL[OURS])
        _check(work, large, race.tolerance)
        growth = (large.seconds / small.seconds, large.megabytes / small.megabytes)
        _row(work, *_cost(large), *(f"{times:.1f}" for times in growth))

    _heading("case", "ms", "MB")
    for work, job in CASES.items():
        _row(work, *_cost(measure(job, warm_up=DOWEL[OURS])))

    _beside_the_release()


def _beside_the_release() -> None:
    _heading("joints", "0.1: ms", "MB", "now: ms", "MB", "differs", "times as fast", "target")
    with release.released() as source:
        for work, (target, same) in release.TARGETS.items():
            turns = [(release.timed(work, source), release.timed(work)) for _ in range(2)]
            then, now = (
                min(side, key=lambda one: one.seconds) for side in zip(*turns, strict=True)
            )
            error, ratio = now.difference(then, same), then.seconds / now.seconds
            _check(work, Measurement(now.seconds, now.megabytes, error), release.TOLERANCE)
            costs = (*_cost(then), *_cost(now))
            _row(work, *costs, f"{error:.0e}", f"{ratio:.1f}", _verdict(target, ratio >= target))

    _heading("ten times the slabs", "ms", "MB", "time grows", "memory grows", "at most")
    small, large = (release.timed(f"{count} slabs in a row") for count in (3, 30))
    growth = (large.seconds / small.seconds, large.megabytes / small.megabytes)
    _row(
        "30 in a row", *_cost(large), *(f"{g:.1f}" for g in growth), _verdict(12, max(growth) <= 12)
    )


def _verdict(target: float, met: bool) -> str:
    return f"{target:g}: {'met' if met else 'MISSED'}"


def _run(race: Race) -> Measurement:
    """Print a row for each contender that is installed, and return our own figures."""
    names = [name for name in race.jobs if name == OURS or find_spec(name)]
    # They take turns, so that a busy spell of the machine does not fall on one of them alone.
    turns = [{n: measure(race.jobs[n], race.exact, DOWEL[n]) for n in names} for _ in range(3)]
    found = {name: min(turn[name] for turn in turns) for name in names}
    fastest = min((m.seconds for name, m in found.items() if name != OURS), default=None)
    for name in race.jobs:
        if name not in found:
            _row("", name, "not installed", "", "", "", "")
            continue
        _check(f"{race.work}, by {name}", found[name], race.tolerance)
        ratio = found[name].seconds / found[OURS].seconds
        verdict = _verdict(race.target, ratio >= race.target)
        _row(
            race.work * (name == OURS),
            name,
            *_cost(found[name]),
            f"{found[name].error:.0e}",
            f"{ratio:.2f}" * (name != OURS),
            verdict * (name != OURS and found[name].seconds == fastest),
        )
    return found[OURS]


def _check(work: str, found: Measurement, tolerance: float) -> None:
    if not found.error <= tolerance:
        raise SystemExit(f"{work}: the answer is out by {found.error:.1e}")


def _cost(found: Measurement | release.Timed) -> tuple[str, str]:
    return f"{float(f'{found.seconds * 1e3:.3g}'):,g}", f"{found.megabytes:.0f}"


def _heading(*columns: str) -> None:
    print()
    _row(*columns)
    print("|---" * len(columns) + "|")


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
