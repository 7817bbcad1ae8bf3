"""The judged joints of a job."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from textwrap import shorten
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.core.arrays import Value
from fem_dowel.core.files import PathLike
from fem_dowel.core.words import counted
from fem_dowel.output.listing import Check, Grid, Listing, printable, utilisation_text
from fem_dowel.output.result import Result, quantity
from fem_dowel.output.verdict import Outcome, Verdict
from fem_dowel.output.working import Working
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, STRESS, Kind, Units
from fem_dowel.spreadsheets.writing import heading, write_sheet

from . import wording
from .judging import WORSE_THAN_DESIGN, Judged, JudgedJoint
from .setting_out import SettingOut

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: How many joints the summary lists, and how many letters it gives to the bars of each.
_SHOWN, _LETTERS = 10, 48
#: So many joints that were not judged, and so many files, are described one by one.
_DESCRIBED = 5
_ERRORS = ("position", "depth", "offset", "tilt", "skew")


@dataclass(frozen=True)
class _JobVerdict(Verdict):
    """A job fails if any joint is rejected. Its pass is qualified if any is for review, or if
    there are ``reservations`` about the whole job."""

    counts: tuple[int, int, int] = (0, 0, 0)
    reservations: tuple[str, ...] = ()

    @property
    def outcome(self) -> Outcome:
        _, review, rejected = self.counts
        return "fail" if rejected else "qualified" if review or self.reservations else "pass"

    @property
    def reasons(self) -> list[str]:
        review = [f"{self.counts[1]:,} for review"] * bool(self.counts[1])
        return [*review, *self.reservations] if self.outcome == "qualified" else []

    def _first_line(self) -> str:
        total, (accepted, review, rejected) = sum(self.counts), self.counts
        but = f"; but {', and '.join(self.reservations)}" * bool(self.reservations)
        return (
            f"{counted(total, 'joint')}: {accepted:,} accepted, {review:,} for review, "
            f"{rejected:,} rejected{but}."
        )


@dataclass(frozen=True, eq=False, repr=False)
class InspectionResult(Result):
    """``judged`` holds every joint, in the order of the scans. ``checks`` are the worst joint's."""

    judged: tuple[JudgedJoint, ...]
    _design: pavements.Inspected
    _worst: Judged
    _setting_out: SettingOut
    #: For each file, how it was read.
    _readings: Mapping[str, tuple[str, ...]]
    _assumed_movement: bool
    _has_traffic: bool
    #: Whether every joint that is not accepted is listed, as in the report.
    _in_full: bool = False

    limits: ClassVar[tuple[str, ...]] = (
        "The model of lock-up is derived from statics. It has not been compared with a test.",
        "The limits on crushing and on the step are ours, and so are the embedment and the cover "
        "under which a bar counts as missing.",
        "Slabs are thin elastic plates that are rigid in plan, and dowels pass shear alone.",
        "Each joint is judged alone, as if the others in the case were built like it.",
        "The scan is taken as exact. A bar that slopes by over 1 in 3 is taken at that slope, and "
        "its joint is never accepted.",
        "Corrosion, faulting and fatigue are not checked.",
    )
    _main: ClassVar[tuple[str, ...]] = ("joints", "accepted", "review", "rejected", "unjudged")

    @quantity(NUMBER)
    def joints(self) -> Value:
        """How many joints the scans hold."""
        return len(self.judged)

    @quantity(NUMBER)
    def accepted(self) -> Value:
        """The joints that pass the checks, and keep any tolerances."""
        return self._counts["accept"]

    @quantity(NUMBER)
    def review(self) -> Value:
        """The joints that fail a check or break a tolerance but not both, and those that are in
        doubt or could not be judged."""
        return self._counts["review"]

    @quantity(NUMBER)
    def rejected(self) -> Value:
        """The joints that fail a check, and break a tolerance if any is given."""
        return self._counts["reject"]

    @quantity(NUMBER)
    def unjudged(self) -> Value:
        """Of the joints for review, those whose rows cannot be read or solved."""
        return sum(bool(joint.fault) for joint in self.judged)

    @quantity(LENGTH, derived=True)
    def movement(self) -> Value:
        """How far each joint has opened: `joint.movement`, or else that of its slabs under a
        cooling of 60 degF and a shrinkage of 0.0002 (ours)."""
        return self._design.layout.movement

    def to_csv(self, path: PathLike, units: Units | None = None) -> None:
        """Save a row for each joint, in the order of the scans."""
        units = units or self.units
        columns = self._columns(units).items()
        write_sheet(path, {heading(name, kind, units): cells for name, (kind, cells) in columns})

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        """What ``--json`` prints. ``judged`` has the rows of ``to_csv``."""
        units = units or self.units
        document, columns = super().to_dict(units), self._columns(units)
        document["units"] |= {n: kind.unit(units) for n, (kind, _) in columns.items() if kind.si}
        rows = zip(*(cells for _, cells in columns.values()), strict=True)
        return document | {"judged": [dict(zip(columns, row, strict=True)) for row in rows]}

    def report(self, path: PathLike, units: Units | None = None) -> None:
        """Save a report for the inspector to sign. It lists every joint that is not accepted."""
        Result.report(replace(self, _in_full=True), path, units)

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(joint.outcome for joint in self.judged)

    def _columns(self, units: Units) -> dict[str, tuple[Kind, list[Any]]]:
        """The kind and the cells of each column of the table of joints."""
        joints, columns = self.judged, {}

        def text(name: str, cells: list[Any]) -> None:
            columns[name] = NUMBER, cells

        def numbers(name: str, kind: Kind, values: list[Any]) -> None:
            shown = kind.convert(np.array(values, dtype=float), units).tolist()
            columns[name] = kind, [None if np.isnan(value) else value for value in shown]

        text("joint", [joint.name for joint in joints])
        if any(joint.station for joint in joints):
            text("station", [joint.station for joint in joints])
        text("outcome", [joint.outcome for joint in joints])
        text("governing", [joint.governing for joint in joints])
        numbers("utilisation", NUMBER, [joint.utilisation for joint in joints])
        text("failed_checks", ["; ".join(joint.failed) for joint in joints])
        text("bars_to_blame", [wording.blame(joint, units) for joint in joints])
        text("broken_tolerances", [wording.breaches(joint) for joint in joints])
        text("missing_bars", [wording.gaps(joint.gaps, units) for joint in joints])
        text("doubt", [joint.doubt for joint in joints])
        text("not_judged", [joint.fault for joint in joints])
        text("bars", [joint.bars for joint in joints])
        for check in self._design.checks:
            name = "bearing_stress_uniform" if check.name == "crushing" else check.name
            name += "_closed" * (name in columns)  # the ACI check has that name too
            numbers(name, check.kind, [joint.demands.get(check.name) for joint in joints])
            used = [joint.utilisations.get(check.name) for joint in joints]
            numbers(f"{check.name}_utilisation", NUMBER, used)
        numbers("restraint", FORCE, [joint.restraint for joint in joints])
        numbers("restraint_stress", STRESS, [joint.restraint_stress for joint in joints])
        for name in dict.fromkeys(name for joint in joints for name in joint.errors):
            numbers(f"max_{name}_error", LENGTH, [joint.errors.get(name) for joint in joints])
        text("file", [joint.file for joint in joints])
        return columns

    def _listing(self, units: Units | None = None) -> Listing:
        return super()._listing(units)._replace(grids_lead=True)

    def _checks(self) -> Iterator[Check]:
        assert self._worst.inspected is not None
        return iter(self._worst.inspected.checks)

    def _working(self, check: Check) -> Working | None:
        assert self._worst.inspected is not None
        return check.working or pavements.working_of(self._worst.inspected.findings, check)

    def _verdict(self, units: Units) -> Verdict:
        counts = self.accepted, self.review, self.rejected
        remarks = list(self._remarks(units))
        return _JobVerdict(
            units,
            self.checks,
            self._unchecked(),
            remarks=remarks,
            counts=counts,
            reservations=tuple(self._reservations()),
        )

    def _reservations(self) -> Iterator[str]:
        """What keeps an accepted joint from being known to be sound and within its tolerances."""
        if any(check.utilisation > 1 for check in self._design.checks):
            yield "the design itself fails"
        if unmeasured := [name for name in self._unmeasured if name in self._setting_out.limits]:
            yield f"a scan does not measure {' or '.join(unmeasured)}, which the tolerances limit"

    @cached_property
    def _unmeasured(self) -> list[str]:
        """The errors for which some scan has no column."""
        judged = [joint for joint in self.judged if not joint.fault]
        return [name for name in _ERRORS if any(name not in joint.errors for joint in judged)]

    def _remarks(self, units: Units) -> Iterator[str]:
        """What must be read with the counts."""
        if failed := [check for check in self._design.checks if check.utilisation > 1]:
            each = (f"{c.label} at {utilisation_text(c.utilisation)}" for c in failed)
            yield (
                f"THE DESIGN ITSELF FAILS {' and '.join(each)}. That is held only against a joint "
                f"that is over {WORSE_THAN_DESIGN:g} times as bad."
            )
        if self.unjudged:
            yield f"Of those for review, {self.unjudged:,} could not be judged."
        if short := sum(bool(j.gaps) for j in self.judged if j.outcome == "accept"):
            yield f"Of those accepted, {short:,} lack a bar, or have one that counts as missing."
        if self._assumed_movement:
            assumed = LENGTH.show(self.movement, units)
            yield f"Each joint is assumed to have opened by {assumed}; give joint.movement."
        yield f"The checks that are shown are those of the worst joint, {_name(self._worst.joint)}."

    def _unchecked(self) -> Mapping[str, str]:
        design, missing = self._design.layout, {}
        if not design.movement:
            missing["lock-up"] = "a joint.movement above zero"
        if not self._setting_out.limits:
            missing["a specification's tolerances"] = "[tolerances]"
        if self._unmeasured:
            missing[f"the bars' {' and '.join(self._unmeasured)}, which a scan lacks"] = ""
        for lane in self._setting_out.unscanned_lanes:
            missing[f"lane {lane}, which the scans do not reach"] = ""
        places = self._setting_out.places
        if far := sum(not self._design.is_reached(y) for y in places):
            unreached = f"a wheel on {far} of the {len(places)} bars, which none comes near"
            missing[unreached] = "[moving] a wander that reaches them"
        if design.tie_bars is not None:
            missing["the tie bars"] = ""
        if design.dowel_curve is not None:
            missing["the stiffness that a shifted bar loses, as all follow [dowel_curve]"] = ""
        if design.criteria.load_factor is None:
            missing["punching and the dowels' capacity"] = "checks.load_factor"
        if design.concrete.flexural_strength is None:
            missing["slab stress"] = "concrete.flexural_strength"
        if self._has_traffic:
            missing["fatigue and erosion under [traffic]"] = ""
        return missing

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        ranked = sorted((j for j in self.judged if j.outcome != "accept"), key=lambda j: j.rank)
        rows = []
        for joint in ranked if self._in_full else ranked[:_SHOWN]:
            why, bars = map(printable, wording.cause(joint, units))
            bars = bars if self._in_full else shorten(bars, _LETTERS, placeholder=" ...")
            rows.append((_name(joint), joint.outcome, why, bars))
        title = "Joints that are not accepted, worst first"
        if len(rows) < len(ranked):
            title = f"The worst {len(rows)} joints; --out and --report list all {len(ranked):,}"
        return (Grid(title, ("joint", "outcome", "fails", "bars to blame"), rows),) if rows else ()

    def _notes(self, units: Units) -> tuple[str, ...]:
        setting_out, notes = self._setting_out, []
        faults = [
            f"Joint {_name(j)} was not judged. {j.file}: {j.fault}." for j in self.judged if j.fault
        ]
        notes += faults[:_DESCRIBED]
        if len(faults) > _DESCRIBED:
            notes += [
                f"--out and --report give the line of the other {len(faults) - _DESCRIBED:,}."
            ]
        if limits := setting_out.limits:
            each = (f"{name} {LENGTH.show(limit, units)}" for name, limit in limits.items())
            notes += [f"The tolerances are: {', '.join(each)}. A missing bar breaks them too."]
        if (
            getattr(self.run.inputs.get("checks"), "practice", None)
            or "equivalent" in self.run.inputs
        ):
            notes += ["An inspection compares each joint with the design, and with no standard."]
        notes += [
            f"A bar counts as missing with under {LENGTH.show(setting_out.least_embedment, units)} "
            f"embedded on either side, or under {LENGTH.show(setting_out.least_cover, units)} of "
            "cover. Those limits are ours.",
            self.limits[0],
        ]
        names = [] if self._worst.built is None else self._worst.built.names
        if self._in_full and names != [str(number + 1) for number in range(len(names))]:
            notes += [
                f"The working numbers the worst joint's dowels from 1, in rising y. In the scan "
                f"they are {wording.bars([name or '(not scanned)' for name in names])}."
            ]
        return tuple(map(printable, (*notes, *self._how_read())))

    def _how_read(self) -> Iterator[str]:
        """Files that were read alike are described once."""
        files: dict[tuple[str, ...], list[str]] = {}
        for file, notes in self._readings.items():
            files.setdefault(notes, []).append(file)
        for notes, alike in list(files.items())[: None if self._in_full else _DESCRIBED]:
            named = alike if self._in_full else alike[:1]
            others = f" and {len(alike) - 1:,} more" * (len(named) < len(alike))
            yield f"From {', '.join(named)}{others}. {' '.join(notes)}"

    def _figure(self, units: Units) -> "Figure":
        from .view import job_figure

        return job_figure(self.run.title or self.run.name, self.judged, self._worst, units)


def _name(joint: JudgedJoint) -> str:
    return printable(joint.name + f" at {joint.station}" * bool(joint.station))[:80]
