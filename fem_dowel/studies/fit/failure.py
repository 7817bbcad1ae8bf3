"""The bearing strength at which the specimen's curve follows a record past its straight part."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from fem_dowel.assemblies import dowels
from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import FORCE, LENGTH, STRESS

from .channels import despiked, smooth
from .line import step_means
from .model import SpecimenModel
from .record import Record

#: Trial strengths, as shares of the stress that the peak load would cause in elastic concrete.
_TRIALS = np.geomspace(0.08, 2.5, 19)
#: Factors on both strengths at once, which scale the curve and so cost no solving.
_SCALES = np.geomspace(0.25, 4.0, 1401)
#: The record is compared at this many even steps along it.
_STEPS = 60
#: Misfits, as shares of the peak load: one that means nothing, and the most that is accepted.
_SLIGHT, _WORST = 0.003, 0.03
#: The bar may be this factor from its stated strength. The answer must hold within the same.
_FIRM = 1.1
#: A clearance of this share of the movement that crushes lowers the answer by about 5 %.
_LOOSE = 0.3


@dataclass(frozen=True, eq=False)
class Failure:
    """A record's bearing strength and its curve; if it does not fix one, neither."""

    bearing_strength: float | None = None
    #: The curve as the record would show it: the gauge's deflection, and the machine's load.
    as_recorded: tuple[Array, Array] | None = None


class _Trial(NamedTuple):
    strength: float
    curve: dowels.CurveResult
    #: With the yield strength as given, and for each of ``_SCALES``.
    misfit: float
    scaled_misfits: Array


class _Unfixed(Exception):
    """Why a record gives no strength."""


def fit_failure(specimen: SpecimenModel, record: Record) -> Failure:
    """Fit the strength with the record's own modulus, or warn of why there is none."""
    if record.interval is None:
        raise InputError("needs a record, not one measurement", "--to-failure")
    search = _Search(specimen, record)
    try:
        best = search.best()
    except _Unfixed as reason:
        record.source.caution(f"there is no bearing strength: {reason}")
        return Failure()

    for warning in best.curve.doubts:
        caution(warning)
    record.source.caution(
        "the bar is taken as elastic to the end, so any damage to it counts as crushing, and "
        "lowers the bearing strength",
        specimen.dowel.yield_strength is None,
    )
    return Failure(best.strength, search.as_recorded(best.curve))


class _Search:
    """Compares curves with a record, as shear on one dowel against slip from no shear."""

    def __init__(self, specimen: SpecimenModel, record: Record) -> None:
        self._specimen, self._record = specimen, record
        self._trials: list[_Trial] = []
        load, deflection = _backbone(record)
        with gathering():
            elastic = specimen.solve(record.support_modulus, load.max() / specimen.joints)
        self._clearance = float(elastic.bar.foundation.clearance)
        self._stress = float(elastic.bearing_stress_uniform)
        self._weight = self._curve(self._stress).block_weight or 0.0
        #: The gauge's reading at no shear, which takes out slack and the block's weight.
        self._zero = record.line.offset - self._weight / record.stiffness
        self._shear, self._slip = load / specimen.joints + self._weight, deflection - self._zero

    def best(self) -> _Trial:
        """The strength of least misfit, once nothing else explains the record as well."""
        dowel = self._specimen.dowel
        if dowel.yield_strength is None and not dowel.looks_like_frp:
            raise _Unfixed(
                "the bar's yield bends a record as crushing does; give dowel.yield_strength"
            )
        logs = np.log(self._stress * _TRIALS)
        at = int(np.argmin([self._try(log) for log in logs]))
        bracket = logs[max(at - 1, 0)], logs[min(at + 1, len(logs) - 1)]
        minimize_scalar(self._try, bounds=bracket, method="bounded", options={"xatol": 0.002})
        best = min(self._trials, key=lambda trial: trial.misfit)
        self._refuse_rivals(best)
        self._refuse_play(best)
        return best

    def as_recorded(self, curve: dowels.CurveResult) -> tuple[Array, Array]:
        """It runs on level if the record does, as it was compared."""
        slip = np.append(
            curve.relative_deflection, max(curve.relative_deflection[-1], self._slip[-1])
        )
        shear = np.append(curve.shear, curve.shear[-1])
        return slip + self._zero, self._specimen.joints * (shear - self._weight)

    def _curve(self, strength: float) -> dowels.CurveResult:
        """The gauge's zero stands for any clearance, as it does in the fit of the modulus."""
        modulus = self._record.support_modulus
        with gathering():
            elastic = self._specimen.solve(modulus, 0.0, bearing_strength=strength, clearance=0.0)
            return elastic.curve()

    def _try(self, log_strength: float) -> float:
        strength = float(np.exp(log_strength))
        curve, scales = self._curve(strength), np.append(1.0, _SCALES)[:, None]
        shear = scales * np.interp(self._slip / scales, curve.relative_deflection, curve.shear)
        misfits = np.sqrt(np.mean((shear - self._shear) ** 2, axis=1)) / self._shear.max()
        self._trials.append(_Trial(strength, curve, float(misfits[0]), misfits[1:]))
        return float(misfits[0])

    def _refuse_rivals(self, best: _Trial) -> None:
        """Look among the curves of other bearing and yield strengths for one as good."""
        units, fy = self._specimen.units, self._specimen.dowel.yield_strength
        misfits = np.array([trial.scaled_misfits for trial in self._trials])
        strengths = np.outer([trial.strength for trial in self._trials], _SCALES)
        scales = np.broadcast_to(_SCALES, misfits.shape)
        apart = np.abs(np.log(strengths / best.strength))
        bar_as_given = np.abs(np.log(scales)) <= np.log(_FIRM)

        rival = np.unravel_index(misfits.argmin(), misfits.shape)
        clearly_better = best.misfit > np.hypot(1.5 * misfits[rival], _SLIGHT)
        if fy is not None and clearly_better and apart[rival] > np.log(_FIRM) / 2:
            other = "weaker" if scales[rival] < 1 else "stronger"
            raise _Unfixed(
                f"the record bends as if the bar were {other} "
                f"than {STRESS.show(fy, units)}. Give the measured dowel.yield_strength, and look "
                "for spalling or a gauge that slipped"
            )
        if best.misfit > _WORST:
            raise _Unfixed(
                f"no curve follows the record; the nearest misses by {best.misfit:.0%} of the peak "
                "load. Look for spalling, wear in earlier cycles or a gauge that slipped"
            )
        as_good = bar_as_given & (misfits <= np.hypot(1.5 * best.misfit, _SLIGHT))
        if apart[as_good].max() > np.log(_FIRM):
            raise _Unfixed(self._why_unsure(best))

    def _refuse_play(self, best: _Trial) -> None:
        """A loose bar bears over less of its length, which would pass for weak concrete."""
        record = self._record
        slack = (record.line.offset - record.rest) / len(best.curve.rig.embedments)
        clearance = max(self._clearance, slack)
        if clearance > _LOOSE * best.strength / record.support_modulus:
            raise _Unfixed(
                f"a clearance or slack of {LENGTH.show(clearance, self._specimen.units)} at each "
                "face would make it too low, for the fit is of a tight bar"
            )

    def _why_unsure(self, best: _Trial) -> str:
        peak = FORCE.show(self._record.peak_load, self._specimen.units)
        yields = best.curve.first_yield
        bends = self._slip[-1] > _FIRM * self._shear[-1] / self._record.stiffness
        if bends and yields is not None and yields < self._shear[-1]:
            return (
                "the bar's yield governs the bend of the record, or it scatters too much, so "
                f"strengths over {_FIRM - 1:.0%} apart fit it as well"
            )
        return (
            f"the record stops too early to fix it. Up to its peak of {peak} it bends too little "
            "beyond its scatter; load the specimen further"
        )


def _backbone(record: Record) -> tuple[Array, Array]:
    """Load and deflection on first reaching each deflection, from the straight part to the peak.

    So unloading, and whatever follows the peak, are left out.
    """
    load = despiked(record.load, "mirror")
    start = int(record.line.used[0])
    rows = slice(start, start + int(load[start:].argmax()) + 1)
    load, deflection = load[rows], despiked(record.deflection)[rows]
    level = smooth(deflection)
    onward = level >= np.maximum.accumulate(level)
    onward &= load >= np.maximum.accumulate(smooth(load)) - _SLIGHT * load.max()
    load, deflection = load[onward], deflection[onward]
    # By deflection alone, a long plateau would leave few steps for the bend.
    along = load / np.ptp(load) + deflection / np.ptp(deflection)
    return step_means(along, load, _STEPS)[1], step_means(along, deflection, _STEPS)[1]
