"""Fit the one- and two-parameter foundations to deflections along the embedded bar."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtri

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.output.result import quantity
from fem_dowel.physics.foundations import critical_spreading
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, STRESS, SUPPORT, Units

from .base import FitResult
from .model import SpecimenModel
from .readings import Readings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST, _MOST = 4, 5000
#: Shares of the largest deflection: no gauge resolves the first, and a fit is poor past the second.
_RESOLUTION, _POOR = 1e-4, 0.05
#: The largest kb that is tried, as a multiple of sqrt(4 ka EI).
_MOST_SPREADING = 10.0


class Trial(NamedTuple):
    """A foundation's best moduli, and the root mean square of what they leave unexplained."""

    support_modulus: float
    spreading: float
    scatter: float


@dataclass(frozen=True, eq=False, repr=False)
class ProfileFit(FitResult):
    """Both foundations, fitted to deflections at positions from the joint face."""

    position: Array
    deflection: Array
    shear: float
    one: Trial
    two: Trial

    @property
    def suited(self) -> Trial:
        """The second parameter must earn its place, by an F test at 95 %."""
        free = len(self.position) - 2
        noise = max(self.two.scatter, _RESOLUTION * np.abs(self.deflection).max())
        gain = (self.one.scatter**2 - self.two.scatter**2) / (noise**2 / free)
        return self.two if gain > fdtri(1, free, 0.95) else self.one

    @quantity(NUMBER)
    def parameters(self) -> Value:
        """How many parameters the foundation that suits has: 2 if spreading improves the fit by an
        F test at 95 %."""
        return 2 if self.suited is self.two else 1

    @quantity(SUPPORT)
    def support_modulus(self) -> Value:
        """k0 of the foundation that suits, by least squares."""
        return self.suited.support_modulus

    @quantity(STRESS)
    def contact_modulus(self) -> Value:
        """k = k0 d of the foundation that suits."""
        return self.suited.support_modulus * self.specimen.width

    @quantity(FORCE)
    def spreading(self) -> Value:
        """kb of the foundation that suits."""
        return self.suited.spreading

    @quantity(STRESS)
    def one_parameter_modulus(self) -> Value:
        """k in EI w'''' + k w = 0."""
        return self.one.support_modulus * self.specimen.width

    @quantity(LENGTH)
    def one_parameter_scatter(self) -> Value:
        """The root mean square of the deflections about that fit."""
        return self.one.scatter

    @quantity(STRESS)
    def two_parameter_modulus(self) -> Value:
        """ka in EI w'''' - kb w'' + ka w = 0."""
        return self.two.support_modulus * self.specimen.width

    @quantity(FORCE)
    def two_parameter_spreading(self) -> Value:
        """kb in the same equation."""
        return self.two.spreading

    @quantity(LENGTH)
    def two_parameter_scatter(self) -> Value:
        """The root mean square of the deflections about that fit."""
        return self.two.scatter

    @quantity(FORCE)
    def joint_shear(self) -> Value:
        """The shear on one dowel that caused the deflections."""
        return self.shear

    @quantity(NUMBER)
    def readings(self) -> Value:
        """Rows read."""
        return self.sources[0].count

    def _notes(self, units: Units) -> tuple[str, ...]:
        verdict = {
            1: "The one-parameter model suits: spreading adds no more than scatter explains.",
            2: "The two-parameter model suits: spreading improves the fit beyond the scatter.",
        }[self.parameters]
        return tuple(filter(None, (verdict, *self.specimen.notes, self._echo(self.sources[0]))))

    def _figure(self, units: Units) -> "Figure":
        from .view import profile_figure

        x = np.linspace(0, self.specimen.embedment, 121)
        curves = {
            name + ", suits" * (trial is self.suited): self.shear
            * self.specimen.shape(trial.support_modulus, trial.spreading, x)[0]
            for name, trial in (("One parameter", self.one), ("Two parameters", self.two))
        }
        return profile_figure(self.run.title, (self.position, self.deflection), x, curves, units)


def fit_profile(specimen: SpecimenModel, source: Readings, shear: float) -> ProfileFit:
    """Least squares on the bar's movement against its concrete, through the specimen's recipe."""
    if len(source.series["deflection"]) > 1:
        raise InputError("takes one column of deflections", "--position")
    (x,), (measured,) = source.series["position"], source.series["deflection"]
    if len(np.unique(x)) < _FEWEST or len(x) > _MOST:
        raise InputError(f"give deflections at {_FEWEST} to {_MOST:,} positions along the bar")
    if len(outside := np.flatnonzero((x < 0) | (x > specimen.embedment * 1.001))):
        raise InputError(
            "positions run from 0 at the joint face to the embedment, "
            f"{LENGTH.show(specimen.embedment, specimen.units)}",
            source.place(outside),
        )
    x, peak = np.minimum(x, specimen.embedment), np.abs(measured).max()
    if peak == 0 or shear == 0:
        raise InputError("the load and the deflections must not be zero")

    # A scan finds the right valley, and which way the gauges count.
    scan = np.logspace(9, 14, 26)
    shapes = shear * specimen.shape(scan, 0.0, x)
    misses = np.array([((shapes - sign * measured) ** 2).sum(axis=1) for sign in (1, -1)])
    flipped, nearest = np.unravel_index(misses.argmin(), misses.shape)
    measured = -measured if flipped else measured

    def critical(k0: float) -> Value:
        return critical_spreading(k0 * specimen.width, specimen.dowel.EI)

    def moduli(p: Array) -> tuple[float, float]:
        k0 = float(np.exp(p[0]))
        return k0, float(p[1:].sum() * critical(k0))

    def best(*start: float) -> Trial:
        bounds = np.array([np.log(scan[[0, -1]]), [0, _MOST_SPREADING]])[: len(start)].T
        found = least_squares(
            lambda p: (shear * specimen.shape(*moduli(p), x)[0] - measured) / peak,
            start,
            bounds=bounds,
            diff_step=1e-6,
        )
        if not found.success:
            raise InputError("the fit did not settle; check the positions and deflections")
        return Trial(*moduli(found.x), float(peak * np.sqrt(np.mean(found.fun**2))))

    if nearest in (0, len(scan) - 1):
        raise InputError("no modulus gives such deflections; check their unit and the load")
    one = best(np.log(scan[nearest]))
    two = best(np.log(one.support_modulus), 0.3)
    result = ProfileFit(specimen, (source,), x, measured, shear, one, two)
    modulus, spreading, scatter = result.suited
    source.caution(
        f"neither model fits well: the scatter is over {_POOR:.0%} of the largest deflection",
        scatter > _POOR * peak,
    )
    source.caution(
        "the spreading is past sqrt(4 ka EI), the most that Lorenz (2014) allows; check the load",
        spreading > 1.05 * critical(modulus),
    )
    specimen.bearing_stress(modulus, shear * specimen.joints, source.caution, spreading=spreading)
    return result
