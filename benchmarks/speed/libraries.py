"""The races against other libraries, our own work at ten times the size, and some whole cases."""

from importlib.util import find_spec

from .measure import Measurement, measure
from .races import CASES, DOWEL, OURS, RACES, TENFOLD, Race
from .table import against, cost, heading, row


def report() -> None:
    heading("work", "library", "ms", "MB", "error", "its time / ours", "target")
    ours = {race.work: _run(race) for race in RACES}

    heading("ten times the size", "ms", "MB", "time grows", "memory grows")
    for race, work, job, exact in TENFOLD:
        small, large = ours[race.work], measure(job, exact, DOWEL[OURS])
        _check(work, large, race.tolerance)
        growth = (large.seconds / small.seconds, large.megabytes / small.megabytes)
        row(work, *cost(*large[:2]), *(f"{times:.1f}" for times in growth))

    heading("case", "ms", "MB")
    for work, job in CASES.items():
        row(work, *cost(*measure(job, warm_up=DOWEL[OURS])[:2]))


def _run(race: Race) -> Measurement:
    """Print a row for each contender that is installed, and return our own figures."""
    names = [name for name in race.jobs if name == OURS or find_spec(name)]
    # They take turns, so that a busy spell of the machine does not fall on one of them alone.
    turns = [{n: measure(race.jobs[n], race.exact, DOWEL[n]) for n in names} for _ in range(3)]
    found = {name: min(turn[name] for turn in turns) for name in names}
    fastest = min((m.seconds for name, m in found.items() if name != OURS), default=None)
    for name in race.jobs:
        if name not in found:
            row("", name, "not installed", "", "", "", "")
            continue
        _check(f"{race.work}, by {name}", found[name], race.tolerance)
        ratio = found[name].seconds / found[OURS].seconds
        verdict = against(race.target, ratio >= race.target)
        row(
            race.work * (name == OURS),
            name,
            *cost(*found[name][:2]),
            f"{found[name].error:.0e}",
            f"{ratio:.2f}" * (name != OURS),
            verdict * (name != OURS and found[name].seconds == fastest),
        )
    return found[OURS]


def _check(work: str, found: Measurement, tolerance: float) -> None:
    if not found.error <= tolerance:
        raise SystemExit(f"{work}: the answer is out by {found.error:.1e}")
