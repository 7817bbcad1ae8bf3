"""From a record's channels to one load and one deflection across the joint."""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.physics.units import LENGTH, Units

from .channels import despiked, spliced, tares, zeroings
from .line import rise_over
from .loadings import Loading
from .readings import Readings

#: Gauges disagree when they differ by this share of the deflection across the joint.
_APART = 0.2


class Channels(NamedTuple):
    """A record with each tare and zeroing taken out. ``gauges`` has a row for each, by role."""

    load: Array
    gauges: dict[str, Array]
    notes: tuple[str, ...]
    #: The rows at which a gauge was zeroed.
    splices: Indices


def joined_up(source: Readings) -> Channels:
    """Take out the jumps at which the load was tared or a gauge zeroed, and say where they are."""
    (load,) = source.series["load"]
    rows = tares(load)
    load = spliced(load, rows)
    notes = [f"The load is tared at {source.place(rows)}."] if len(rows) else []
    calm, gauges, splices = despiked(load), {}, np.empty(0, np.intp)
    for role in [role for role in source.series if role != "load"]:
        gauges[role] = source.series[role].copy()
        for name, gauge in zip(source.names[role], gauges[role], strict=True):
            if len(rows := zeroings(gauge, calm)):
                gauge[:] = spliced(gauge, rows)
                splices = np.union1d(splices, rows)
                notes.append(f"{name} is zeroed at {source.place(rows)}.")
    if notes:
        notes.append("Earlier readings are shifted to match.")
    return Channels(load, gauges, tuple(notes), splices)


def across_joint(gauges: dict[str, Array]) -> Array:
    """The mean of the gauges, less that of the references."""
    reference = gauges["reference"].mean(axis=0) if "reference" in gauges else 0.0
    return np.asarray(gauges["deflection"].mean(axis=0) - reference)


def deflection_of(source: Readings, channels: Channels, loading: Loading, units: Units) -> Array:
    """The deflection, with the sign of the load. The gauges are compared over a loading."""
    load = loading.sign * channels.load[loading.rows]
    rises = {
        role: np.array([rise_over(load, gauge[loading.rows]) for gauge in gauges])
        for role, gauges in channels.gauges.items()
    }
    # No block tilts so far that one side rises as much as the other sinks.
    own = rises["deflection"]
    facing = np.where((own * own[0] < 0) & (np.abs(own).min() > np.abs(own).max() / 2), -1, 1)
    for name in np.array(source.names["deflection"])[facing < 0]:
        source.caution(
            f"{name} reads the other way from the first gauge, so its sign is reversed; if it was "
            "not mounted so, leave it out of --deflection"
        )
    rises["deflection"] = facing * own
    gauges = channels.gauges | {"deflection": facing[:, None] * channels.gauges["deflection"]}
    compare(source, rises, units)
    return across_joint(gauges) * (loading.sign if across_joint(rises) >= 0 else -loading.sign)


def compare(source: Readings, rises: dict[str, Array], units: Units) -> None:
    """Warn where gauges that should move alike do not."""
    net = float(across_joint(rises))
    for role, moved in rises.items():
        each = zip(source.names[role], np.sign(net) * moved, strict=True)
        listed = ", ".join(f"{name} moves {LENGTH.show(rise, units)}" for name, rise in each)
        source.caution(
            f"gauges that should agree do not: {listed}. The block may tilt, which their mean "
            f"cancels only if they stand evenly about the bar. Leave a faulty one out of --{role}",
            np.ptp(moved) > _APART * abs(net),
        )
    if "reference" in rises:
        source.caution(
            "the references move against the gauges, or further than they do; check that they read "
            "the same way, and that --reference and --deflection are not swapped",
            not -_APART / 4 <= rises["reference"].mean() / (rises["deflection"].mean() or 1) < 1,
        )
