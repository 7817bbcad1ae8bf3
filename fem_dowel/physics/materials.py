"""Elastic constants of steel and concrete, and the opening of a joint."""

import numpy as np

from fem_dowel.core.arrays import Value

from .cautions import caution, outside
from .units import MPA, PSI

_ACI_MODULUS = 57000


def shear_modulus(modulus: Value, poisson: Value) -> Value:
    """G = E / (2 (1 + nu)) of an isotropic material. FRP is not isotropic, and has its own."""
    return modulus / (2 * (1 + poisson))


def modulus_from_strength(strength: Value) -> Value:
    """Ec = 57000 sqrt(f'c) in psi, from the cylinder strength, as Lorenz (2014) uses it."""
    caution(
        "Ec = 57000 sqrt(f'c) is meant for normal concrete, 2,000 to 12,000 psi (14 to 83 MPa); "
        "give concrete.modulus",
        outside(strength, 2000 * PSI, 12000 * PSI),
    )
    return _ACI_MODULUS * np.sqrt(strength / PSI) * PSI


def strength_from_modulus(modulus: Value) -> Value:
    """The f'c for which ``modulus_from_strength`` gives this Ec."""
    return (modulus / PSI / _ACI_MODULUS) ** 2 * PSI


def strength_from_cube_strength(cube_strength: Value) -> Value:
    """f'c = 0.8 fcu, the usual ratio of a cylinder's strength to a cube's."""
    return 0.8 * cube_strength


def modulus_from_cube_strength(cube_strength: Value) -> Value:
    """Ec = 4900 sqrt(fcu) in MPa (Cross 1975)."""
    return 4900 * np.sqrt(cube_strength / MPA) * MPA


def joint_width(spacing: Value, cooling: Value, expansion: Value, shrinkage: Value) -> Value:
    """c = (dT alpha + shrinkage) x joint spacing (Lorenz 2014, eq. 4-2)."""
    return (cooling * expansion + shrinkage) * spacing
