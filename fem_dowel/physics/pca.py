"""The Portland Cement Association's 1984 procedure for the thickness of a concrete road.

It sums two kinds of damage over the axles of the road's life: fatigue from the stress at the slab's
edge, and erosion of the support under its corner. Each is 1 when the life is spent. PCA's tables
are used as regressions, which github.com/ictuillinois/CEE-406 gives after Huang (2004), chapter 12.
They are in inches, psi and pci, and logarithms are to base 10. Arguments and results are in SI base
units, but for the power P, which is in PCA's own.

h is the slab's thickness, k the subgrade's modulus, and l the radius of relative stiffness. W is an
axle's load times the load factor. Ws is the standard load: 18 kip on a single axle, 36 on a tandem.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_dowel.core.arrays import Array, Value

from .cautions import caution, outside
from .foundations import radius_of_relative_stiffness
from .strength import damage_per_repetition
from .units import INCH, LBF, PCI, PSI

#: The regression and the standard load for each kind of axle. A tridem has no regression of its
#: own, and counts as a tandem with the same load on each axle.
AXLES = {
    "single": ("single", 18e3 * LBF),
    "tandem": ("tandem", 36e3 * LBF),
    "tridem": ("tandem", 54e3 * LBF),
}
#: a0 to a3 of the corner pressure, by (doweled, shoulder) and by regression.
_CORNER: dict[tuple[bool, bool], dict[str, tuple[float, ...]]] = {
    (True, False): {
        "single": (-0.3019, 128.85, 1105.8, 3269.1),
        "tandem": (1.258, 97.491, 1484.1, -180),
    },
    (True, True): {
        "single": (0.018, 72.99, 323.1, 1620),
        "tandem": (0.0345, 146.25, -2385.6, 23848),
    },
    (False, False): {
        "single": (1.571, 46.127, 4372.7, -22886),
        "tandem": (1.847, 213.68, -1260.8, 22989),
    },
    (False, True): {
        "single": (0.5874, 65.108, 1130.9, -5245.8),
        "tandem": (1.47, 102.2, -1072, 14451),
    },
}
#: The slabs and the subgrades that the regressions were fitted to.
THINNEST, THICKEST = 4 * INCH, 14 * INCH
_SOFTEST, _STIFFEST = 50 * PCI, 700 * PCI
#: Past that range some regressions turn over, and would give a thinner slab less damage. So l is
#: held at this or more, and the corrections for a stiff subgrade at their last fitted values.
_LEAST_RADIUS = 12 * INCH
#: The search for a thickness ends here.
THICKEST_SOUGHT = 24 * INCH


class Spectrum(NamedTuple):
    """The axles of a road's life, as three arrays of one length.

    ``kinds`` are "single", "tandem" or "tridem". ``loads`` are in N, on the whole group of axles.
    ``counts`` are the repetitions of each load.
    """

    kinds: NDArray[np.str_]
    loads: Array
    counts: Array


class Damage(NamedTuple):
    """PCA's worksheet: arrays with one entry for each load of a spectrum, and their two totals.

    ``stress`` is the equivalent stress and ``pressure`` the corner pressure, in Pa. ``power`` is P.
    A life is the allowable repetitions of that load alone, and is infinite where there is no limit.
    ``fatigue`` and ``erosion`` are the counts over those lives.
    """

    stress: Array
    fatigue_life: Array
    fatigue: Array
    pressure: Array
    power: Array
    erosion_life: Array
    erosion: Array

    @property
    def total_fatigue(self) -> float:
        return float(self.fatigue.sum())

    @property
    def total_erosion(self) -> float:
        return float(self.erosion.sum())


def edge_moment(kind: str, radius: float, subgrade: float, shoulder: bool) -> float:
    """Me, the bending moment per width at the slab's edge under the standard load, in N.

    ``radius`` is l in m, and ``subgrade`` is k in Pa/m. ``shoulder`` is a tied concrete one.

    >>> round(edge_moment("single", 36.35 * INCH, 100 * PCI, shoulder=False) / LBF)
    3497
    """
    r, single = max(radius, _LEAST_RADIUS) / INCH, AXLES[kind][0] == "single"
    if shoulder:
        a = (-970.4, 1202.6, 53.587, 0.0) if single else (2005.4, -1980.9, 99.008, 0.0)
        support = 0.8742 + 0.01088 * (subgrade / PCI) ** 0.447
    else:
        a = (-1600.0, 2525.0, 24.42, 0.204) if single else (3029.0, -2966.8, 133.69, -0.0632)
        support = 1.0
    return float(a[0] + a[1] * np.log10(r) + a[2] * r + a[3] * r**2) * float(support) * LBF


def standard_pressure(kind: str, radius: float, doweled: bool, shoulder: bool) -> float:
    """a0 + a1 / l + a2 / l^2 + a3 / l^3 in Pa: k times the corner's deflection under Ws.

    ``radius`` is l in m. ``shoulder`` is a tied concrete one.

    >>> round(standard_pressure("single", 36.35 * INCH, doweled=True, shoulder=False) / PSI, 2)
    4.15
    """
    r = max(radius, _LEAST_RADIUS) / INCH
    return sum(a / r**n for n, a in enumerate(_CORNER[doweled, shoulder][AXLES[kind][0]])) * PSI


def power(pressure: Value, thickness: float, subgrade: float) -> Value:
    """P = 268.7 p^2 / (h k^0.73), the rate at which an axle works on the corner's support.

    ``pressure`` is p in Pa, ``thickness`` is h in m, and ``subgrade`` is k in Pa/m.

    >>> round(power(3.53 * PSI, 8 * INCH, 100 * PCI), 2)
    14.51
    """
    return 268.7 * (pressure / PSI) ** 2 / (thickness / INCH * (subgrade / PCI) ** 0.73)


def erosion_repetitions(adjusted_power: Value) -> Value:
    """N from log N = 14.524 - 6.777 (C1 P - 9)^0.103, given C1 P. It is infinite up to C1 P = 9.

    >>> np.log10(erosion_repetitions(np.array([8.0, 14.512]))).round(3).tolist()
    [inf, 6.444]
    """
    excess = np.maximum(adjusted_power - 9, 0.0)
    return np.where(excess > 0, 10 ** (14.524 - 6.777 * excess**0.103), np.inf)


@dataclass(frozen=True)
class Road:
    """A concrete road as PCA's procedure sees it.

    The slab has a ``thickness`` in m, an elastic ``modulus`` in Pa, a ``poisson`` ratio and a
    ``flexural_strength`` in Pa, and lies on a ``subgrade`` of modulus k in Pa/m. ``shoulder`` is a
    tied concrete one. ``load_factor`` multiplies every load.

    ``corner_ratios`` is our addition. For each kind of axle that it names, it multiplies the
    corner pressure of a doweled joint, to allow for dowels other than PCA's.

    >>> road = Road(8 * INCH, 4e6 * PSI, 0.15, 650 * PSI, 100 * PCI, doweled=True)
    >>> trucks = Spectrum(np.array(["tandem"]), np.array([36e3 * LBF]), np.array([5e6]))
    >>> round(road.damage(trucks).total_erosion, 2)
    0.8
    >>> round(road.least_thickness(trucks) / INCH, 1)
    7.8
    """

    thickness: float
    modulus: float
    poisson: float
    flexural_strength: float
    subgrade: float
    doweled: bool
    shoulder: bool = False
    load_factor: float = 1.0
    corner_ratios: Mapping[str, float] = field(default_factory=dict)

    @property
    def radius(self) -> float:
        """l in m."""
        slab = (self.modulus, self.poisson, self.thickness, self.subgrade)
        return float(radius_of_relative_stiffness(*slab))

    @property
    def subgrade_correction(self) -> float:
        """C1 = 1 - (k / (500 h))^2, which credits a stiff subbase for resisting erosion."""
        ratio = min(self.subgrade / self.thickness, _STIFFEST / THINNEST) / (PCI / INCH)
        return 1 - (ratio / 500) ** 2

    def equivalent_stress(self, kind: str, load: Value) -> Value:
        """6 Me f1 f2 f3 f4 / h^2 in Pa, under an axle of this ``kind`` and ``load`` in N.

        f1 = (4/3) (0.75 W / Ws)^0.94 allows for the load and its contact area, f2 for the soil
        beyond a free edge, f3 for trucks that run inside the edge, and f4 for the concrete's gain
        in strength with age and its scatter.
        """
        h = self.thickness / INCH
        f1 = 4 / 3 * (0.75 * self._over_standard(kind, load)) ** 0.94
        f2 = 1.0 if self.shoulder else 0.892 + h / 85.71 - h**2 / 3000
        f3, f4 = 0.894, 1 / (1.235 * 0.85)
        moment = edge_moment(kind, self.radius, self.subgrade, self.shoulder)
        return 6 * moment * f1 * f2 * f3 * f4 / self.thickness**2

    def corner_pressure(self, kind: str, load: Value) -> Value:
        """p = ``standard_pressure`` (W / Ws) f6 f7 in Pa, for a ``kind`` and a ``load`` in N.

        f6 is for a joint with no dowels, and f7 for the soil beyond a free edge. However poor its
        dowels, a joint is taken as no worse than one with none, which counts on interlock.
        """
        k = min(self.subgrade, _STIFFEST) / PCI
        f6 = 1.001 - (0.26363 - k / 3034.5) ** 2 if self.shoulder else 0.95
        f7 = 1.0 if self.shoulder else 0.896
        pressure = standard_pressure(kind, self.radius, False, self.shoulder) * f6
        if self.doweled:
            doweled = standard_pressure(kind, self.radius, True, self.shoulder)
            pressure = min(pressure, doweled * self.corner_ratios.get(kind, 1.0))
        return pressure * self._over_standard(kind, load) * f7

    def damage(self, spectrum: Spectrum) -> Damage:
        """The worksheet for a spectrum, with a warning if the road is outside the fitted range."""
        caution(
            "PCA's procedure was fitted to slabs of 4 to 14 in (100 to 356 mm); its results for "
            "this slab are an extrapolation",
            outside(self.thickness, 0.1, 0.356),
        )
        caution(
            "PCA's procedure was fitted to subgrades of 50 to 700 pci (13.6 to 190 MPa/m); its "
            "results for this subgrade are an extrapolation",
            outside(self.subgrade, _SOFTEST, _STIFFEST),
        )
        caution(
            "PCA's procedure here takes a tridem as a tandem with the same load on each axle",
            "tridem" in spectrum.kinds,
        )
        return self._damage(spectrum)

    def least_thickness(self, spectrum: Spectrum) -> float | None:
        """The least thickness in m at which neither fatigue nor erosion is above 1.

        It is never under 4 in, and is None if 24 in is not enough. It warns outside 4 to 14 in.
        """
        from scipy.optimize import brentq

        def excess(thickness: float) -> float:
            damage = replace(self, thickness=thickness)._damage(spectrum)
            return min(max(damage.total_fatigue, damage.total_erosion), 2.0) - 1

        dowels = "with dowels" if self.doweled else "without dowels"
        subject = f"the slab that PCA's procedure needs {dowels}"
        if excess(THINNEST) <= 0:
            caution(f"{subject} is given as 4 in (102 mm), the thinnest that it was fitted to")
            return THINNEST
        if excess(THICKEST_SOUGHT) > 0:
            caution(f"{subject} is over 24 in (610 mm) thick, so no thickness is given")
            return None
        # Damage jumps at the endurance limit, so step to the side of the root that passes.
        least = float(brentq(excess, THINNEST, THICKEST_SOUGHT, xtol=1e-9)) + 2e-9
        caution(
            f"{subject} is over the 14 in (356 mm) that it was fitted to, and is an extrapolation",
            least > THICKEST,
        )
        return least

    def erosion_load_factor(self, spectrum: Spectrum) -> float:
        """The further factor on every load at which the erosion damage would be 1.

        It is under 1 for a road that fails by erosion, and infinite if there is no traffic.
        """
        from scipy.optimize import brentq

        def excess(factor: float) -> float:
            loaded = replace(self, load_factor=self.load_factor * factor)
            return min(loaded._damage(spectrum).total_erosion, 2.0) - 1

        if not np.any(spectrum.counts * spectrum.loads > 0):
            return np.inf
        enough = 1.0
        while excess(enough) < 0:
            enough *= 2
        return float(brentq(excess, 0.0, enough))

    def _over_standard(self, kind: str, load: Value) -> Value:
        """W / Ws."""
        return load * self.load_factor / AXLES[kind][1]

    def _damage(self, spectrum: Spectrum) -> Damage:
        kinds, loads, counts = spectrum
        stress, pressure = np.zeros((2, len(loads)))
        for kind in set(kinds.tolist()):
            rows = kinds == kind
            stress[rows] = self.equivalent_stress(kind, loads[rows])
            pressure[rows] = self.corner_pressure(kind, loads[rows])
        powers = power(pressure, self.thickness, self.subgrade)
        # C2 is the share of the trucks that load the corner.
        C2 = 0.94 if self.shoulder else 0.06
        erosion_life = erosion_repetitions(self.subgrade_correction * powers) / C2
        with np.errstate(divide="ignore"):
            fatigue_life = 1 / damage_per_repetition(stress / self.flexural_strength)
        fatigue, erosion = counts / fatigue_life, counts / erosion_life
        return Damage(stress, fatigue_life, fatigue, pressure, powers, erosion_life, erosion)
