"""Design rules for a bar across a crack: Cross's (1975), those he compares, and later ones.

The later formulas follow the secondary texts that docs/cracks.md cites, not the standards.
"""

import numpy as np

from fem_dowel.core.arrays import Value

from .collapse import hinge_load
from .sections import Section
from .units import MPA, PSI

#: Cross's limits on the bearing stress at the face, over the cube strength.
WORKING_BEARING, CRUSHING_BEARING = 1.5, 2.5
#: TR34's bearing strength under a plate, over fcd.
TR34_BEARING = 3.0
#: Mast's limit on the steel ratio times fy, whatever the concrete.
MAST_LIMIT = 600 * PSI


def tension_factor(tensile_stress: Value, limit: Value) -> Value:
    """1 - sigma_t / sigma_p, on a load that the steel governs."""
    return 1 - tensile_stress / limit


def safe_cover(diameter: Value, cube_strength: Value) -> Value:
    """30 b / sqrt(fcu), with fcu in MPa; eq. 5.1.3."""
    return 30 * diameter / np.sqrt(cube_strength / MPA)


def spalling_cover(diameter: Value, cube_strength: Value) -> Value:
    """22 b / sqrt(fcu), at which the cover spalls as the bar yields; eq. 5.1.2."""
    return 22 / 30 * safe_cover(diameter, cube_strength)


def spalling_cover_from_test(cover: Value, yield_load: Value, failure_load: Value) -> Value:
    """cover (yield load / failure load)^1.5, from one specimen that spalled; eq. 5.1.1."""
    return cover * (yield_load / failure_load) ** 1.5


def dulacska(
    bar: Section, fy: Value, cube_strength: Value, psi: Value, tension: Value, pull: Value
) -> Value:
    """Tf = sqrt(F^2 + rho n b^4 fy fcu / 3) - F, with F = rho gamma n b^2 fy sin(psi).

    n = 4, gamma = 0.05 and rho = 1 - (T / As fy)^2, as Cross quotes it. An inclined bar takes the
    share ``pull`` of the load as tension, so T = tension + pull Tf, and Tf is found by bisection.
    """

    def resistance(axial: Value) -> Value:
        rho_n = 4 * _left_by(axial, bar.area * fy)
        F = 0.05 * rho_n * bar.width**2 * fy * np.sin(psi)
        return np.sqrt(F**2 + rho_n * bar.width**4 * fy * cube_strength / 3) - F

    load = step = resistance(tension)
    for _ in range(50 if np.any(pull) else 0):
        step = step / 2
        load = load + step * np.sign(resistance(tension + pull * load) - load)
    return load


def mast(clamping: Value, strength: Value, area: Value) -> Value:
    """Shear friction 1.4 As fy on a rough, closed crack of some ``area``.

    The ``clamping`` force As fy counts up to a stress of min(0.15 f'c, 600 psi) on the crack.
    """
    return 1.4 * np.minimum(clamping, np.minimum(0.15 * strength, MAST_LIMIT) * area)


def vintzeleou_tassios(bar: Section, fy: Value, strength: Value, tension: Value) -> Value:
    """1.3 b^2 sqrt(fc fy (1 - z^2)), with z = T / As fy."""
    return 1.3 * bar.width**2 * np.sqrt(strength * fy * _left_by(tension, bar.area * fy))


def model_code_1990(bar: Section, fyd: Value, fcd: Value, tension: Value, arm: Value) -> Value:
    """Rasmussen's formula: the short form times sqrt(1 + (1.3 eps)^2) - 1.3 eps, over 1.3.

    eps = 3 (e / b) sqrt(fcd / fyd), and the result is at most As fyd / sqrt(3).
    """
    lever = 1.3 * 3 * arm / bar.width * np.sqrt(fcd / fyd)
    load = vintzeleou_tassios(bar, fyd, fcd, tension) * (np.hypot(1, lever) - lever) / 1.3
    return np.minimum(load, shear_yield(bar, fyd))


def model_code_2010(bar: Section, fyd: Value, fcd: Value, kappa2: Value) -> Value:
    """kappa2 As sqrt(fyd fcd), the dowel term of eq. 7.3-51."""
    return kappa2 * bar.area * np.sqrt(fyd * fcd)


def tr34_bearing(plate: Section, fyd: Value, fcd: Value, arm: Value) -> Value:
    """Pmax of a plate in TR34, clause 6.5, which is the hinge load with fb = 3 fcd."""
    return hinge_load(TR34_BEARING * fcd * plate.width, fyd * plate.plastic_modulus, arm)


def tr34_shear(plate: Section, fy: Value) -> Value:
    """Psh = 0.6 fy x 0.9 B t of a plate in TR34, clause 6.5."""
    return 0.6 * fy * 0.9 * plate.area


def shear_yield(bar: Section, fy: Value) -> Value:
    """The shear at which a bar of area As yields, As fy / sqrt(3)."""
    return bar.area * fy / np.sqrt(3)


def _left_by(tension: Value, yield_force: Value) -> Value:
    """1 - z^2: what a tension leaves of the plastic moment."""
    return np.maximum(1 - (tension / yield_force) ** 2, 0.0)
