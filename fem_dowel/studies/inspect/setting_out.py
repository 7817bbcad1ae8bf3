"""A scanned joint beside its design: which bars count, and which tolerances they break."""

from typing import NamedTuple

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.bars import Tolerances
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import INCH, LENGTH

from .scan import ScannedJoint

#: A bar with less embedment on either side, or less cover, counts as missing. Both are ours.
LEAST_EMBEDMENT, LEAST_COVER = 2.5 * INCH, 2 * INCH
#: Where the design itself has less than those, the least is this share of the design's.
_SHARE_OF_DESIGN = 0.75
#: A bar of the design is absent if no scanned bar is within this share of its spacing.
_ABSENT = 0.6
#: A bar that is typed at a tolerance keeps it, though a change of units may round it up by so much.
_ROUNDING = 1e-9


class Gap(NamedTuple):
    """A place along the joint where a bar is missing, or counts as missing."""

    y: float
    #: The scan's name for the bar, and why it does not count. Both are empty if there is no bar.
    bar: str = ""
    reason: str = ""


class AsBuilt(NamedTuple):
    """The bars that count, in rising y, with the scan's name for each."""

    bars: pavements.Placement
    names: list[str]
    gaps: list[Gap]
    #: For each tolerance that is broken, the names of the bars that break it.
    breaches: dict[str, list[str]]
    #: The greatest magnitude of each error that was measured, in m.
    errors: dict[str, float]
    #: The names of the bars that are too steep for the model, and were taken as less so.
    too_steep: list[str]


class SettingOut:
    """Where the design puts the bars of a transverse joint, and how far they may stray.

    ``reached`` is y of every bar in the scans. A lane that has none of them was not scanned, and it
    keeps the bars of the design.
    """

    def __init__(self, design: pavements.Pavement, tolerances: Tolerances, reached: Array) -> None:
        dowels, self._plan, self._units = design.dowels, design.plan, design.units
        assert dowels is not None and design.dowel is not None
        self._thicknesses, self._section = design.thicknesses, design.dowel.section
        self._length = dowels.length
        self._in_concrete = (self._length - dowels.opening) / 2
        self.limits = tolerances.limits(self._length)

        present = np.flatnonzero(dowels.in_transverse_joints)
        row = present[np.unique(dowels.at[present], return_index=True)[1]]
        slopes = self._length * np.array([dowels.tilt, dowels.skew])
        planned = np.vstack([dowels.at, dowels.depth, dowels.offset, slopes])[:, row]
        lanes = self._plan.lane_at(planned[0])
        counts = np.bincount(self._plan.lane_at(reached), minlength=len(self._thicknesses))
        # A stray bar or two over a lane's edge is no scan of that lane.
        scanned = (counts >= 0.1 * counts.max())[lanes]
        if not scanned.any():
            raise InputError("the scanned bars lie in a lane that has no dowels in the case")
        #: The number, from 1, of each doweled lane that the scans do not reach.
        self.unscanned_lanes = np.unique(lanes[~scanned]) + 1
        for lane in self.unscanned_lanes:
            caution(f"the scan does not reach lane {lane}, so its bars are as designed")
        #: (5, bars) arrays, whose rows are the fields of a ``Placement``.
        self._planned, self._unscanned = planned[:, scanned], planned[:, ~scanned]
        gaps = np.diff(self._planned[0], prepend=-np.inf, append=np.inf)
        self._spacing = np.minimum(gaps[:-1], gaps[1:]).clip(max=self._plan.extent[1])

        def least(usual: float, designed: Array) -> float:
            own = float(designed[row].min())
            return usual if own >= usual * (1 - _ROUNDING) else _SHARE_OF_DESIGN * own

        self.least_embedment = least(LEAST_EMBEDMENT, dowels.embedment)
        self.least_cover = least(LEAST_COVER, dowels.cover)

    @property
    def places(self) -> Array:
        """y of the design's bars, in the lanes that were scanned."""
        return np.asarray(self._planned[0])

    def as_built(self, joint: ScannedJoint) -> AsBuilt:
        """Lay a scanned joint beside the design. It raises ``InputError``, with the line, if the
        scan describes no possible joint."""
        y = joint.measures["y"] if "y" in joint.measures else self._by_number(joint)
        apart = np.abs(y[:, None] - self._planned[0])
        planned = self._planned[:, apart.argmin(axis=1)]
        fields = pavements.Placement._fields
        built = np.array(
            [joint.measures.get(f, own) for f, own in zip(fields, planned, strict=True)]
        )
        built[0] = y
        self._refuse_impossible(joint, y, built[1])
        too_long = np.abs(built[2:]).max(axis=0) > self._length
        _refuse(joint, "the bar's offset, tilt or skew is more than its length", too_long)

        planned[3:] = 0.0  # a slope is measured from level, and from square to the joint
        errors = dict(zip(("position", *fields[1:]), np.abs(built - planned), strict=True))
        names = np.array(joint.bars, dtype=object)
        breaches = {
            name: list(names[broken])
            for name, limit in self.limits.items()
            if (broken := errors[name] > limit + _ROUNDING).any()
        }
        reasons = self._why_lost(*built[:3])
        counts = reasons == ""
        gaps = [Gap(float(y[n]), names[n], str(reasons[n])) for n in np.flatnonzero(~counts)]
        absent = apart.min(axis=0) > _ABSENT * self._spacing
        gaps += [Gap(float(place)) for place in self._planned[0, absent]]

        # A steeper bar is outside the model. At this slope it already locks against others.
        steepest = pavements.STEEPEST * self._length
        too_steep = (np.abs(built[3:]) > steepest + _ROUNDING).any(axis=0) & counts
        built[3:] = built[3:].clip(-steepest, steepest)
        bars = np.hstack([built[:, counts], self._unscanned])
        labels, order = [*names[counts], *[""] * self._unscanned.shape[1]], np.argsort(bars[0])
        measured = ["position" if field == "y" else field for field in joint.measures]
        return AsBuilt(
            pavements.Placement(*bars[:, order]),
            [labels[n] for n in order],
            sorted(gaps),
            breaches,
            {name: float(errors[name].max()) for name in measured},
            list(names[too_steep]),
        )

    def _by_number(self, joint: ScannedJoint) -> Array:
        """y of bars that have only numbers. They stand where the design has bars of their
        numbers."""
        places = self.places
        numbers = np.array([int(bar) if bar.isdecimal() else 0 for bar in joint.bars], dtype=float)
        reason = f"the design has bars 1 to {len(places)}, and the scan gives no position"
        _refuse(joint, reason, (numbers < 1) | (numbers > len(places)))
        return np.asarray(places[numbers.astype(int) - 1])

    def _refuse_impossible(self, joint: ScannedJoint, y: Array, depth: Array) -> None:
        width, room = self._plan.extent[1], self._spacing.min()
        across = f"the slabs are {LENGTH.show(width, self._units)} wide"
        _refuse(joint, f"the bar is off the slabs; {across}", (y < -room) | (y > width + room))
        outside = (depth < 0) | (depth > self._thicknesses[self._plan.lane_at(y)])
        _refuse(joint, "the bar's depth is outside the slab", outside)
        order = np.argsort(y, kind="stable")
        overlaps = np.zeros(len(y), dtype=bool)
        overlaps[order[1:]] = np.diff(y[order]) < self._section.width
        _refuse(joint, "the bar overlaps another, or is listed twice", overlaps)

    def _why_lost(self, y: Array, depth: Array, offset: Array) -> Array:
        """For each bar, why it counts as missing; empty if it does not."""
        thickness = self._thicknesses[self._plan.lane_at(y)]
        cover = np.minimum(depth, thickness - depth) - self._section.height / 2
        to_edge = np.abs(y[:, None] - self._plan.y).min(axis=1)
        reasons = {
            "too little embedment": self._in_concrete - np.abs(offset)
            < self.least_embedment - _ROUNDING,
            "too little cover": cover < self.least_cover - _ROUNDING,
            "off its slab": (to_edge < self._section.width / 2)
            | (y != y.clip(0, self._plan.y[-1])),
        }
        return np.select(list(reasons.values()), list(reasons), "")


def _refuse(joint: ScannedJoint, reason: str, where: Mask) -> None:
    if where.any():
        raise InputError(reason, f"line {joint.lines[where.argmax()]}")
