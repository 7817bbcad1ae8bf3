"""Whether a record stays within a limit on deflection, up to a load."""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.units import FORCE, LENGTH, Units

from .channels import despiked
from .record import Record

#: Shares of the load: a machine holds it within the first, and may overshoot by the second as it
#: repeats it. A record that starts above the third starts under load.
_HOLD, _OVERSHOOT, _PRELOAD = 0.02, 0.05, 0.05


class Verdict(NamedTuple):
    """The machine's ``load`` and the ``limit`` that were asked for, and what the record did."""

    load: float
    limit: float
    reached: bool
    #: The largest up to that load, or up to the peak if that is less.
    deflection: float

    @property
    def passes(self) -> bool:
        return self.reached and self.deflection <= self.limit

    @property
    def word(self) -> str:
        return "passes" if self.passes else "FAILS" if self.reached else "FAILS: load not reached"

    def sentence(self, units: Units) -> str:
        load, limit = FORCE.show(self.load, units), LENGTH.show(self.limit, units)
        if not self.reached:
            return f"The record does not pass: it never reaches {load}."
        deflection = LENGTH.show(self.deflection, units)
        return f"The record {self.word}: it deflects {deflection} by {load}, against {limit}."


def judge(record: Record, load: float, limit: float) -> Verdict:
    """Take the largest deflection from rest, either way, until the record first goes past a load.

    So slack counts, and so do creep and wear while the load is held or repeated.
    """
    reached = record.peak_load >= load * (1 - ROUNDING)
    if record.interval is None:
        if record.peak_load > (1 + _OVERSHOOT) * load and record.deflection[0] > limit:
            raise InputError(
                "the one measurement is past the limit, but at a higher load, so it gives no "
                "verdict; give the reading at the acceptance load, or the record",
                "--accept",
            )
        return Verdict(load, limit, reached, float(record.deflection[0]))
    force, reading = np.abs(despiked(record.load, "mirror")), despiked(record.deflection)
    moved = np.abs(reading - record.rest)
    if force[0] > _PRELOAD * load:
        moved = np.maximum(moved, np.abs(reading))
        record.source.caution(
            "the record starts under load, so slack before its first reading is not known. The "
            "verdict takes the larger of the gauge's reading and its rise from no load on the line"
        )

    past = np.flatnonzero(force > (1 + _OVERSHOOT) * load)
    end = int(past[0]) if len(past) else len(force)
    line = record.line
    at_most_load = moved[:end] - line.slope * np.maximum(force[:end] - load, 0)
    deflection = at_most_load.max(where=force[:end] <= (1 + _HOLD) * load, initial=0.0)
    if reached:
        deflection = max(deflection, _on_reaching(force, moved, load))
    if reached and load > record.load_range[1]:  # a gauge may run out of travel up there
        deflection = max(deflection, line.offset + line.slope * load - record.rest)

    verdict = Verdict(load, limit, reached, float(deflection))
    record.source.caution(
        "the record passes, but later, after a higher load, it is past the limit at or below the "
        "acceptance load",
        verdict.passes and (moved[end:][force[end:] <= load] > limit).any(),
    )
    record.source.caution(
        "the record passes only because its start is stiffer than its straight part; check that "
        "the gauge did not stick",
        verdict.passes and line.slope * load > limit,
    )
    return verdict


def _on_reaching(force: Array, moved: Array, load: float) -> float:
    """The deflection where the force first reaches a load, between the readings either side."""
    row = int(np.argmax(force >= load * (1 - ROUNDING)))
    either_side = slice(max(row - 1, 0), row + 1)
    return float(np.interp(load, force[either_side], moved[either_side]))
