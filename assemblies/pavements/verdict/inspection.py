"""Joints as they were built, each in the slabs of one design and all on the same factors."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.output.listing import Check
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import LENGTH

from ...dowels.checks import ELASTIC_BEARING
from ..layout import Pavement, Placement
from ..response import Analysis, Findings
from .cautions import warn_of_shear_strain
from .checks import position_checks, transfer_checks
from .doubts import doubts_of
from .dowel_checks import crushing_check, irc_checks, largest_bearing, punching_run

#: The checks of the steel, which a run makes on an assumed yield strength if none is given.
_OF_THE_STEEL = ("bending_stress", "shear_stress")
#: Above this utilisation, the slab's stress is also found with the joint closed, as a run finds it.
_NEAR_CRACKING = 0.8


class Inspected(NamedTuple):
    """One joint as it was built."""

    layout: Pavement
    checks: tuple[Check, ...]
    #: R of the joint, and R over the slabs' section.
    restraint: tuple[float, float]
    #: For each check that fails, y of the bars that fail it themselves. It is empty if the check is
    #: of the whole joint.
    culprits: Mapping[str, Array]


class Inspector:
    """Checks other bars in the joints of a ``design``, which must give ``joint.movement`` and a
    strength to crush against.

    The design is solved in full, and every other joint is screened; see ``Analysis``. The checks
    are those of a run, with three differences. Nothing is compared with a standard layout, or with
    a limit on a dowel that the case does not give, since ordinary scatter would fail those.
    Crushing is allowed for the design's bearing stress, and not the joint's own. And the step may
    be only ``step_ratio`` times the design's.
    """

    def __init__(self, design: Pavement, step_ratio: float) -> None:
        criteria = design.criteria.replace(practice=None)
        design = replace(design, checks=criteria, equivalent=None)
        assert design.dowels is not None
        warn_of_shear_strain(design)
        caution(
            "inspect leaves out [traffic]; run a joint as [[bars]] for its fatigue and erosion",
            design.traffic is not None,
        )
        self._design, self._analysis = design, Analysis(design)
        self._fine = None
        if design.concrete.flexural_strength is not None:
            self._fine = self._analysis.fine(design)
        findings = self._findings(design, screened=False)
        closed = findings.unopened or findings
        # A lane without dowels has a greater step, which would hide that of the others.
        lanes = design.dowels.lanes(design.plan)[design.dowels.axis == 0]
        self._doweled = np.isin(closed.joints.stations.lanes, lanes)
        self._step_ratio, self._step = step_ratio, closed.joints.steps.values[self._doweled].max()
        self._bearing = largest_bearing(closed).value
        self.as_designed = self._inspected(findings)
        doubts_of(self._analysis, findings, ())  # warns if the case's own mesh is too coarse

    def inspect(self, bars: Placement) -> Inspected:
        """The design with these bars in each transverse joint."""
        dowel, joint = self._design.dowel, self._design.joint
        assert dowel is not None and joint is not None
        joint = joint if joint.missing is None else joint.replace(missing=None)
        return self._inspected(self._findings(self._design.with_dowels(dowel, joint, bars), True))

    def _findings(self, layout: Pavement, screened: bool) -> Findings:
        analysis, strength = self._analysis, layout.concrete.flexural_strength
        findings = analysis.findings(layout, screened)
        if strength is None:
            return analysis.with_unopened(findings, screened)
        findings = analysis.with_slabs(findings, screened=screened, fine=self._fine)
        findings = analysis.with_unopened(findings, screened)
        stress = findings.slabs["slab_stress"].value * layout.criteria.safety_factor
        if stress > _NEAR_CRACKING * strength:
            return analysis.with_slabs(findings, screened=screened, fine=self._fine)
        return findings

    def _inspected(self, findings: Findings) -> Inspected:
        layout, closed = findings.pavement, findings.unopened or findings
        checks = [] if layout.dowels is None else crushing_check(findings, self._bearing)
        checks += self._step_check(closed)
        checks += filter(self._applies, position_checks(findings))
        checks += [*transfer_checks(closed), *irc_checks(layout)]
        culprits = {
            c.name: _culprits(findings, c, self._design) for c in checks if c.utilisation > 1
        }
        return Inspected(layout, tuple(checks), findings.restraint or (0.0, 0.0), culprits)

    def _step_check(self, closed: Findings) -> Iterator[Check]:
        """With the joint closed, the step leaves out the one that tilted bars force on it."""
        step, ratio = closed.joints.largest_step(self._doweled), self._step_ratio
        assert step is not None
        source = f"{ratio:g} times that of the joint as designed"
        yield Check("step", step.value, ratio * self._step, LENGTH, source, where=step.where)

    def _applies(self, check: Check) -> bool:
        """Whether a run's check is also an inspection's."""
        given, dowel = self._design.criteria.typed, self._design.dowel
        assert dowel is not None
        if check.name in _OF_THE_STEEL:
            return check.name in given or dowel.yield_strength is not None
        if check.source == ELASTIC_BEARING:
            return "bearing" in given
        return check.name != "crushing"


def _culprits(findings: Findings, check: Check, design: Pavement) -> Array:
    """y of the bars that fail a check."""
    dowels = findings.pavement.dowels
    if dowels is None:
        return np.empty(0)
    blamed = np.zeros(len(dowels), dtype=bool)
    if check.name == "crushing":
        stresses = dowels.per_shear("bearing_stress_uniform") * findings.resultant_shears
        blamed = stresses > check.limit
    elif check.name == "punching":
        blamed = _worst_of_run(findings, check, design)
    elif check.name == "slab_stress" and findings.restraints is not None:
        blamed = findings.restraints >= findings.restraints.max() / 2
        blamed &= np.hypot(dowels.tilt, dowels.skew) > 0
    elif check.where.what.startswith("dowel"):
        blamed = (dowels.points == check.where.place).all(axis=1)
    return np.unique(dowels.at[blamed & (dowels.axis == 0)])


def _worst_of_run(findings: Findings, punching: Check, design: Pavement) -> Mask:
    """A run of dowels punches as one, though all of them may be sound and only pushed by a tilted
    bar nearby. So each bar near the run is rated by the shear that its tilt forces on it, as a
    share of the run's. A bar in the run is also rated by the share of the design's cover or
    embedment that it lacks. Those with at least half the highest share are to blame."""
    layout, run = findings.pavement, punching_run(findings)
    dowels, runs, planned = layout.dowels, layout.punching_runs, design.dowels
    assert dowels is not None and runs is not None and planned is not None
    first, last = dowels.at[[runs.first[run], runs.last[run]]]
    apart = np.abs(dowels.at - dowels.at.clip(first, last))
    forced = layout.movement * np.abs(dowels.tilt) * dowels.stiffness / punching.demand
    kept = np.minimum(
        dowels.cover / planned.cover.min(), dowels.embedment / planned.embedment.min()
    )
    shares = np.maximum(forced * (apart <= layout.radius), (1 - kept) * (apart == 0))
    return np.asarray((shares > 0) & (shares >= shares.max() / 2))
