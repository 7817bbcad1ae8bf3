"""What the summary, the report and the CSV file say of one joint."""

from collections.abc import Sequence

from fem_dowel.output.listing import utilisation_text
from fem_dowel.physics.units import LENGTH, Units

from .judging import JudgedJoint
from .setting_out import Gap


def failures(joint: JudgedJoint) -> str:
    """The checks that it fails, such as "crushing 1.42; step 1.10"."""
    return "; ".join(
        f"{name.replace('_', ' ')} {utilisation_text(joint.utilisations[name])}"
        for name in joint.failed
    )


def blame(joint: JudgedJoint, units: Units) -> str:
    """The bars that cause its failures."""
    return "; ".join(filter(None, (bars(joint.blamed), gaps(joint.blamed_gaps, units))))


def breaches(joint: JudgedJoint) -> str:
    """The tolerances that it breaks, such as "tilt: bars 2, 5; skew: bar 1"."""
    return "; ".join(f"{name}: {bars(own)}" for name, own in joint.breaches.items())


def gaps(missing: Sequence[Gap], units: Units) -> str:
    """The bars that count as missing, with the reason; and then the places that have none."""
    parts = []
    for reason in dict.fromkeys(gap.reason for gap in missing if gap.reason):
        parts.append(f"{bars([gap.bar for gap in missing if gap.reason == reason])} ({reason})")
    if places := [LENGTH.show(gap.y, units) for gap in missing if not gap.reason]:
        parts.append(f"none at {' and '.join(places) if len(places) < 4 else _span(places)}")
    return "; ".join(parts)


def cause(joint: JudgedJoint, units: Units) -> tuple[str, str]:
    """Why it is not accepted, and the bars concerned."""
    if joint.fault:
        return "not judged", joint.fault
    if joint.failed:
        return failures(joint), blame(joint, units)
    if joint.doubt:
        return "in doubt", joint.doubt
    return "tolerances alone", "; ".join(filter(None, (breaches(joint), gaps(joint.gaps, units))))


def bars(names: Sequence[str]) -> str:
    """Some bars' names in brief, such as "bars 1, 3 to 7"."""
    runs: list[list[str]] = []
    for name in names:
        last = runs[-1][-1] if runs else ""
        if name.isdecimal() and last.isdecimal() and int(name) == int(last) + 1:
            runs[-1].append(name)
        else:
            runs.append([name])
    listed = (f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)
    return f"bar{'s' * (len(names) > 1)} {', '.join(listed)}" if names else ""


def _span(places: Sequence[str]) -> str:
    return f"{len(places)} places from {places[0]} to {places[-1]}"
