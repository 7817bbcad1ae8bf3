"""One scanned joint, sorted into accept, review or reject."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.core.errors import FemDowelError
from fem_dowel.output.listing import Check, governing
from fem_dowel.physics.cautions import gathering

from .scan import ScannedJoint
from .setting_out import AsBuilt, Gap, SettingOut

Decision = Literal["accept", "review", "reject"]

#: A check that the design fails is held against a joint above this multiple of the design's
#: utilisation. It is ours.
WORSE_THAN_DESIGN = 1.5


class JudgedJoint(NamedTuple):
    """What is kept of each joint. Values are in SI base units."""

    name: str
    station: str
    file: str
    outcome: Decision
    #: How many bars the scan has.
    bars: int
    #: Why it was not judged, with the line; empty if it was. Such a joint is for review.
    fault: str = ""
    #: The demand and the utilisation of each check, by its name. The slabs' stress is left out if
    #: it is far from its limit.
    demands: Mapping[str, float] = {}
    utilisations: Mapping[str, float] = {}
    #: The checks that are held against it, worst first.
    failed: tuple[str, ...] = ()
    #: Why it is for review, though it passes the checks and keeps the tolerances.
    doubt: str = ""
    #: The highest of the checks that are not excused by the design's own failure, and its
    #: utilisation.
    governing: str = ""
    utilisation: float = np.nan
    #: The scan's names of the bars that cause its failure, and the missing bars that do.
    blamed: tuple[str, ...] = ()
    blamed_gaps: tuple[Gap, ...] = ()
    gaps: tuple[Gap, ...] = ()
    #: For each tolerance that it breaks, the names of the bars.
    breaches: Mapping[str, Sequence[str]] = {}
    #: The greatest of each error in any bar.
    errors: Mapping[str, float] = {}
    restraint: float = np.nan
    restraint_stress: float = np.nan

    @property
    def rank(self) -> tuple[int, float]:
        """The key that sorts the worst joint first. One that was not judged leads those for
        review."""
        used = np.inf if self.fault else self.utilisation
        return ("reject", "review", "accept").index(self.outcome), -used


class Judged(NamedTuple):
    """A joint with all that is needed to draw it, which is kept only of the worst."""

    joint: JudgedJoint
    built: AsBuilt | None = None
    inspected: pavements.Inspected | None = None


class Judge:
    """Sorts joints. A joint *fails* if it fails a check that it passes as designed, or fails one
    far worse than the design does. It is then rejected, unless it keeps every tolerance that was
    given. A joint that passes is accepted, unless it breaks a tolerance or the checks cannot vouch
    for it. The rest are for review. A missing bar breaks any set of tolerances."""

    def __init__(self, inspector: pavements.Inspector, setting_out: SettingOut) -> None:
        self._inspector, self._setting_out = inspector, setting_out
        #: For each check that the design itself fails, the utilisation up to which it is excused.
        self._excused = {
            check.name: WORSE_THAN_DESIGN * check.utilisation
            for check in inspector.as_designed.checks
            if check.utilisation > 1
        }

    def judge(self, scanned: ScannedJoint, in_full: bool = False) -> Judged:
        solve = self._inspector.in_full if in_full else self._inspector.screened
        joint = JudgedJoint(*scanned[:3], "review", len(scanned.bars), scanned.fault)
        if joint.fault:
            return Judged(joint)
        try:
            with gathering():  # the design has warned of each formula's range
                built = self._setting_out.as_built(scanned)
                inspected = solve(built.bars)
        except FemDowelError as error:
            return Judged(joint._replace(fault=str(error)))

        held = [c for c in inspected.checks if c.utilisation > self._excused.get(c.name, -np.inf)]
        failed = sorted((c for c in held if c.utilisation > 1), key=lambda c: -c.utilisation)
        blamed, blamed_gaps = _to_blame(built, inspected, failed)
        restraint, restraint_stress = inspected.restraint
        outcome = self._outcome(bool(failed), bool(built.breaches or built.gaps))
        doubt = _doubt(built, inspected) if outcome == "accept" else ""
        joint = joint._replace(
            outcome="review" if doubt else outcome,
            doubt=doubt,
            demands={check.name: float(check.demand) for check in inspected.checks},
            utilisations={check.name: float(check.utilisation) for check in inspected.checks},
            failed=tuple(check.name for check in failed),
            governing=governing(held).name,
            utilisation=float(governing(held).utilisation),
            blamed=blamed,
            blamed_gaps=blamed_gaps,
            gaps=tuple(built.gaps),
            breaches=built.breaches,
            errors=built.errors,
            restraint=restraint,
            restraint_stress=restraint_stress,
        )
        return Judged(joint, built, inspected)

    def _outcome(self, fails: bool, strays: bool) -> Decision:
        if self._setting_out.limits and fails != strays:
            return "review"
        return "reject" if fails else "accept"


def _doubt(built: AsBuilt, inspected: pavements.Inspected) -> str:
    """Why a joint's passing checks do not show it to be sound; empty if they do."""
    if built.too_steep:
        return f"bar {built.too_steep[0]} slopes by over 1 in 3, which is outside the model"
    if not all(inspected.is_reached(gap.y) for gap in built.gaps):
        return "no wheel comes near a missing bar; give [moving] a wander that reaches it"
    if inspected.spends_curve:
        return "a dowel reaches the greatest shear of [dowel_curve]"
    return ""


def _to_blame(
    built: AsBuilt, inspected: pavements.Inspected, failed: Sequence[Check]
) -> tuple[tuple[str, ...], tuple[Gap, ...]]:
    """The bars that fail a check themselves, and each stretch of missing bars that comes within a
    radius of relative stiffness of where it fails. If a check has neither, it blames every missing
    bar; and failing that, the bar that is nearest."""
    y, reach = built.bars.y, inspected.layout.radius
    bars, gaps = np.zeros(len(y), dtype=bool), set()
    for check in failed:
        own = np.isin(y, inspected.culprits[check.name])
        place = np.nan if check.where.place is None else check.where.place[1]
        stretches = {np.searchsorted(y, gap.y) for gap in built.gaps if abs(gap.y - place) <= reach}
        near = [gap for gap in built.gaps if np.searchsorted(y, gap.y) in stretches]
        if not (near or own.any()):
            near = built.gaps
        if not (near or own.any()):
            own = np.abs(y - place) == np.abs(y - place).min()
        bars |= own
        gaps.update(near)
    names = (built.names[n] for n in np.flatnonzero(bars))
    return tuple(filter(None, names)), tuple(sorted(gaps))
