"""Other dowels in the same slabs, all on the same factors."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.loads import Moving
from fem_dowel.output.listing import Check, governing

from ..layout import Pavement, Placement, standard_pavement
from ..response import Analysis, Findings, LifeAnalysis
from .assessment import Assessment, assess
from .cautions import warn_of_detailing
from .checks import joint_checks


class Candidate(NamedTuple):
    """One dowel in one layout, under the worst wheel position. Values are in SI base units."""

    dowel: Dowel
    joint: Joint
    dowels_per_joint: int
    max_dowel_shear: float
    #: x and y of the first load or axle at that shear.
    worst_position: Array
    checks: tuple[Check, ...]
    #: Whether it was solved only at the positions where a peak is likely.
    screened: bool = False

    @property
    def mass(self) -> float:
        """The mass of the dowels in one joint, in kg."""
        return float(self.dowels_per_joint * self.dowel.mass(self.joint.width))

    @property
    def governing(self) -> Check:
        return governing(self.checks)

    @property
    def utilisation(self) -> float:
        return float(self.governing.utilisation)

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1


class Trials:
    """Solves candidates for one case. Without a ``moving`` table, the wheels that are not fixed
    take every path from edge to edge."""

    def __init__(self, pavement: Pavement) -> None:
        if pavement.moving is None and any(v.moves.any() for v in pavement.vehicles):
            pavement = replace(pavement, moving=Moving(wander=pavement.plan.extent[1]))
        self._pavement, self._analysis = pavement, Analysis(pavement)
        self._life = LifeAnalysis(pavement)

    def screened(self, dowel: Dowel, joint: Joint) -> Candidate:
        """A candidate at the positions where a peak is likely; see ``Analysis``."""
        return self._candidate(self._fitted(dowel, joint), screened=True)

    def in_full(self, candidate: Candidate) -> tuple[Candidate, Assessment]:
        """A candidate again, solved and judged as a run on the same paths would do it."""
        analysis = self._analysis
        layout = self._fitted(candidate.dowel, candidate.joint)
        findings = analysis.with_slabs(analysis.with_unopened(analysis.findings(layout)))
        assessment = assess(analysis, self._life.with_traffic(findings))
        warn_of_detailing(layout)
        return _described(assessment.findings, assessment.checks, False), assessment

    def standard(self) -> Candidate | None:
        """The layout that the case's own is measured against, under the case's own checks."""
        if (standard := standard_pavement(self._pavement)) is None:
            return None
        assert standard.dowel is not None and standard.joint is not None
        return self._candidate(
            self._fitted(standard.dowel, standard.joint, standard.placement), False
        )

    def _candidate(self, layout: Pavement, screened: bool) -> Candidate:
        """The slabs' stress is slow to find, and their fatigue slower. So each is checked only
        if all before it passes."""
        analysis = self._analysis
        findings = analysis.with_unopened(analysis.findings(layout, screened), screened)
        findings = self._life.with_erosion(findings)
        if layout.concrete.flexural_strength is not None and _passes(findings):
            findings = analysis.with_slabs(findings, screened=screened)
            if _passes(findings):
                findings = self._life.with_fatigue(findings)
        return _described(findings, joint_checks(findings), screened)

    def _fitted(self, dowel: Dowel, joint: Joint, placement: Placement | None = None) -> Pavement:
        """The pavement with a candidate's dowels, once they are known to fit."""
        layout = self._pavement.with_dowels(dowel, joint, placement)
        if layout.ignores_shear_strain:
            layout = layout.with_shear_strain()
        try:
            layout.dowels  # noqa: B018
        except InputError as error:
            keys = ", ".join(f"{name} = {value}" for name, value in dowel.typed.items())
            raise InputError(f"{error.reason} (for the candidate {keys})", error.key) from None
        return layout


def _passes(findings: Findings) -> bool:
    return all(check.utilisation <= 1 for check in joint_checks(findings))


def _described(findings: Findings, checks: tuple[Check, ...], screened: bool) -> Candidate:
    layout, shear = findings.pavement, findings.extremes["max_dowel_shear"]
    dowel, joint, dowels = layout.dowel, layout.joint, layout.dowels
    assert dowel and joint and dowels and shear.where.load is not None
    count = round(np.count_nonzero(dowels.in_transverse_joints) / len(layout.plan.joints))
    return Candidate(dowel, joint, count, shear.value, shear.where.load, checks, screened)
