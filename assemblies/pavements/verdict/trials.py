"""Other dowels in the same slabs, all on the same factors and at every position."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.loads import Moving
from fem_dowel.output.listing import Check

from ..layout.pavement import Pavement
from ..layout.standard import standard_pavement
from ..response.analysis import Analysis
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

    @property
    def mass(self) -> float:
        """Of the dowels in one joint, in kg."""
        return float(self.dowels_per_joint * self.dowel.mass(self.joint.width))

    @property
    def governing(self) -> Check:
        return max(self.checks, key=lambda check: check.utilisation)

    @property
    def utilisation(self) -> float:
        return float(self.governing.utilisation)

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1


class Trials:
    """Without a ``moving`` table, the wheels that move take every path from edge to edge."""

    def __init__(self, pavement: Pavement) -> None:
        if pavement.moving is None and any(v.moves.any() for v in pavement.vehicles):
            pavement = replace(pavement, moving=Moving(wander=pavement.plan.extent[1]))
        self._pavement, self._analysis = pavement, Analysis(pavement, many_layouts=True)

    def candidate(self, dowel: Dowel, joint: Joint, whole: bool = False) -> Candidate:
        """Slab stress is slow, so unless ``whole`` it is found only if all else passes."""
        layout, analysis = self._fitted(dowel, joint), self._analysis
        joined = analysis.joined(layout)
        efficiency = layout.criteria.load_transfer_efficiency is not None
        findings = analysis.findings(joined, None, efficiency)
        checks = tuple(joint_checks(findings))
        wanted = whole or all(check.utilisation <= 1 for check in checks)
        if wanted and layout.concrete.flexural_strength is not None:
            findings = analysis.findings(joined, analysis.fine(joined), efficiency)
            checks = tuple(joint_checks(findings))

        dowels = layout.dowels
        shear, where = findings.envelopes.extremes["max_dowel_shear"]
        assert dowels is not None and where.load is not None
        transverse = np.count_nonzero((dowels.stiffness > 0) & (dowels.axis == 0))
        count = round(transverse / len(layout.plan.joints))
        return Candidate(dowel, joint, count, shear, where.load, checks)

    def standard(self) -> Candidate | None:
        """The layout that the others are measured against, under the case's own checks."""
        standard = standard_pavement(self._pavement)
        if standard is None:
            return None
        assert standard.dowel is not None and standard.joint is not None
        return self.candidate(standard.dowel, standard.joint)

    def warn_of(self, winner: Candidate) -> None:
        warn_of_detailing(self._fitted(winner.dowel, winner.joint))

    def _fitted(self, dowel: Dowel, joint: Joint) -> Pavement:
        """The pavement with a candidate's dowels, once they are known to fit."""
        layout = self._pavement.with_dowels(dowel, joint)
        if layout.ignores_shear_strain:
            layout = layout.with_shear_strain()
        try:
            layout.dowels  # noqa: B018
        except InputError as error:
            keys = ", ".join(f"{name} = {value}" for name, value in dowel.typed.items())
            raise InputError(f"{error.reason} (for the candidate {keys})", error.key) from None
        return layout
