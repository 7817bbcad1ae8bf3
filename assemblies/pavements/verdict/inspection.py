"""Joints as they were built, each in the slabs of one design and all on the same factors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Mask
from fem_dowel.core.errors import InputError
from fem_dowel.output.listing import Check
from fem_dowel.output.working import Working, known, worked
from fem_dowel.physics.units import LENGTH

from ...dowels.checks import ELASTIC_BEARING
from ..layout import Pavement, Placement
from ..response import Analysis, Findings, Position, Route
from .cautions import warn_of_shear_strain
from .checks import position_checks, slab_checks, transfer_checks
from .doubts import doubts_of
from .dowel_checks import crushing_check, irc_checks, largest_bearing, punching_run

#: The checks of the steel, which a run makes on an assumed yield strength if none is given.
_STEEL_CHECKS = ("bending_stress", "shear_stress")
#: Below this utilisation at its likeliest peaks, the slabs' stress is sought no further. Those
#: peaks have been found to fall up to 16 % short of the greatest.
_FAR_FROM_CRACKING = 0.6
#: Between these utilisations, screening is too rough to say whether a check passes.
_CLOSE = (0.95, 1.03)
#: A fault is felt only if a wheel comes within this share of l of it, along the joint.
_FELT = 1 / 3


class Inspected(NamedTuple):
    """One joint as it was built."""

    findings: Findings
    checks: tuple[Check, ...]
    #: R of the joint, and R over the slabs' section.
    restraint: tuple[float, float]
    #: For each check that fails, y of the bars that fail it themselves. It is empty if the check is
    #: of the whole joint.
    culprits: Mapping[str, Array]

    @property
    def layout(self) -> Pavement:
        return self.findings.pavement

    @property
    def is_close(self) -> bool:
        """Whether a check is so near its limit that only ``Inspector.in_full`` can settle it."""
        return any(map(_is_close, self.checks))

    @property
    def spends_curve(self) -> bool:
        """Whether a dowel reaches the end of ``[dowel_curve]``, which caps what the checks see."""
        curve, found = self.layout.dowel_curve, self.findings
        return curve is not None and curve.is_spent_by(
            np.append((found.factored or found.joints).shears.values, self.layout.side_shears)
        )

    def is_reached(self, y: float) -> bool:
        """Whether any wheel's print comes near enough to ``y`` for a fault there to be felt."""
        distances = []
        for route in self.findings.routes:
            wheels, moves = route.vehicle.wheels, route.vehicle.moves
            low = wheels.low[:, 1] + moves * route.y[0]
            high = wheels.high[:, 1] + moves * route.y[-1]
            distances.append(np.abs(y - np.clip(y, low, high)).min(initial=np.inf))
        return bool(min(distances) <= _FELT * self.layout.radius)


class Inspector:
    """Checks other bars in the joints of a ``design``, which must give ``joint.movement`` and a
    strength to crush against.

    The checks are those of a run, with three differences. Nothing is compared with a standard
    layout, or with a limit on a dowel that the case does not give, since ordinary scatter would
    fail those. The least limit on crushing follows from the design's bearing stress, and not from
    the joint's own. And the step may be only ``step_ratio`` times the design's.
    """

    def __init__(self, design: Pavement, step_ratio: float) -> None:
        criteria = design.criteria.replace(practice=None)
        design = replace(design, checks=criteria, equivalent=None)
        assert design.dowels is not None
        warn_of_shear_strain(design)
        self._design, self._analysis = design, Analysis(design)
        checks_slabs = design.concrete.flexural_strength is not None
        self._fine = self._analysis.fine(design) if checks_slabs else None
        findings = self._in_full(design)
        if checks_slabs:
            self._design_peak = findings.slabs["slab_stress"].position
        unopened = findings.before_movement
        # A lane without dowels has a greater step, which would hide that of the others.
        lanes = design.dowels.lanes(design.plan)[design.dowels.axis == 0]
        self._doweled = np.isin(unopened.joints.stations.lanes, lanes)
        self._step_ratio = step_ratio
        self._step = unopened.joints.steps.values[self._doweled].max()
        if not (self._step > 0 and any(vehicle.forces.any() for vehicle in design.vehicles)):
            raise InputError("inspect needs a load or an axle that makes a step across the joint")
        self._bearing = largest_bearing(unopened).value
        self.as_designed = self._inspected(findings)
        doubts_of(self._analysis, findings, ())  # warns if the case's own mesh is too coarse

    def screened(self, bars: Placement) -> Inspected:
        """The design with these bars in each transverse joint, where its peaks are likely.

        The slabs' stress is slow to find. So it is first found only with the wheels where the
        design has its worst, and where this joint has its greatest shear and step. If it is far
        from its limit there, that check is left out.
        """
        analysis = self._analysis
        findings = analysis.with_unopened(analysis.findings(self._layout(bars), True), True)
        if self._fine is not None:
            likely = [self._design_peak, *(one.position for one in findings.extremes.values())]
            few = replace(findings, routes=_through(likely), unopened=None)
            few = analysis.with_slabs(few, screened=True, fine=self._fine)
            if next(slab_checks(few)).utilisation > _FAR_FROM_CRACKING:
                findings = analysis.with_slabs(findings, screened=True, fine=self._fine)
        return self._inspected(findings)

    def in_full(self, bars: Placement) -> Inspected:
        """The design with these bars, solved at every position as a run would solve it. Later
        screening starts from this joint's peaks and not the design's, so screen every joint
        first."""
        return self._inspected(self._in_full(self._layout(bars)))

    def _in_full(self, layout: Pavement) -> Findings:
        analysis = self._analysis
        findings = analysis.with_unopened(analysis.findings(layout))
        if self._fine is None:
            return findings
        findings = analysis.with_slabs(findings, fine=self._fine)
        if layout is not self._design and any(map(_is_close, slab_checks(findings))):
            # The design's mesh does not follow these bars, which moves the stress by 1 or 2 %.
            return Analysis(layout).with_slabs(findings)
        return findings

    def _layout(self, bars: Placement) -> Pavement:
        dowel, joint = self._design.dowel, self._design.joint
        assert dowel is not None and joint is not None
        joint = joint if joint.missing is None else joint.replace(missing=None)
        return self._design.with_dowels(dowel, joint, bars)

    def _inspected(self, findings: Findings) -> Inspected:
        layout, unopened = findings.pavement, findings.before_movement
        checks = [] if layout.dowels is None else crushing_check(findings, self._bearing)
        checks += self._step_check(unopened)
        checks += filter(self._applies, position_checks(findings))
        checks += [*transfer_checks(unopened), *irc_checks(layout)]
        culprits = {
            c.name: _culprits(findings, c, self._design) for c in checks if c.utilisation > 1
        }
        return Inspected(findings, tuple(checks), findings.restraint or (0.0, 0.0), culprits)

    def _step_check(self, unopened: Findings) -> Iterator[Check]:
        """The check of the step, which leaves out the step that tilted bars force on the joint."""
        step, ratio = unopened.joints.largest_step(self._doweled), self._step_ratio
        assert step is not None
        source = f"{ratio:g} times that of the joint as designed"
        designed = known("delta0", self._step, LENGTH, "the same step in the joint as designed")
        working = Working(
            known("delta", step.value, LENGTH, "the greatest step before the joint moves"),
            worked("R", LENGTH, "greatest step allowed", f"{ratio} * delta0", designed),
            "The ratio is tolerances.step_ratio, and the rule is our own.",
        )
        limit = ratio * self._step
        yield Check("step", step.value, limit, LENGTH, source, where=step.where, working=working)

    def _applies(self, check: Check) -> bool:
        """Whether a run's check is also an inspection's."""
        given, dowel = self._design.criteria.typed, self._design.dowel
        assert dowel is not None
        if check.name in _STEEL_CHECKS:
            return check.name in given or dowel.yield_strength is not None
        if check.source == ELASTIC_BEARING:
            return "bearing" in given
        return check.name != "crushing"


def _is_close(check: Check) -> bool:
    return bool(_CLOSE[0] < check.utilisation < _CLOSE[1])


def _through(positions: Sequence[Position]) -> tuple[Route, ...]:
    """For each vehicle, a route with the stops and the paths of its ``positions``."""
    routes = []
    for vehicle in dict.fromkeys(position.vehicle for position in positions):
        x, y = np.transpose([one.shift for one in positions if one.vehicle is vehicle])
        routes.append(Route(vehicle, np.unique(x), np.unique(y)))
    return tuple(routes)


def _culprits(findings: Findings, check: Check, design: Pavement) -> Array:
    """y of the bars that fail a check."""
    dowels = findings.pavement.dowels
    if dowels is None:
        return np.empty(0)
    blamed = np.zeros(len(dowels), dtype=bool)
    if check.name == "crushing":
        blamed = findings.uniform_bearing_stresses > check.limit
    elif check.name == "punching":
        blamed = _worst_of_run(findings, check, design)
    elif check.name == "slab_stress" and findings.restraints is not None:
        blamed = findings.restraints >= findings.restraints.max() / 2
        blamed &= np.hypot(dowels.tilt, dowels.skew) > 0
    elif check.where.what.startswith("dowel"):
        blamed = (dowels.points == check.where.place).all(axis=1)
    return np.unique(dowels.at[blamed & (dowels.axis == 0)])


def _worst_of_run(findings: Findings, punching: Check, design: Pavement) -> Mask:
    """Which bars are to blame for punching. A run of dowels punches as one, though all of them may
    be sound and only pushed by a tilted bar nearby. So each bar near the run is rated by the shear
    that its tilt forces on it, as a share of the run's. A bar in the run is also rated by the share
    of the design's cover or embedment that it lacks. Those with at least half the highest share are
    to blame."""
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
