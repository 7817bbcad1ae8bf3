"""Closed forms for one slab on a Winkler subgrade, with no load transfer.

Westergaard's and Bradbury's, as Huang (2004) gives them for his examples 4.1 to 4.5.
"""

from dataclasses import dataclass

import numpy as np

from fem_dowel.core.arrays import Value

from .foundations import radius_of_relative_stiffness


@dataclass(frozen=True)
class WestergaardSlab:
    """A slab on a subgrade of modulus ``k``. A load is a force on a circle of radius ``a``."""

    modulus: float
    poisson: float
    thickness: float
    k: float

    @property
    def radius(self) -> Value:
        """l, the radius of relative stiffness."""
        return radius_of_relative_stiffness(self.modulus, self.poisson, self.thickness, self.k)

    def equivalent_radius(self, a: float) -> Value:
        """b = sqrt(1.6 a^2 + h^2) - 0.675 h, which corrects plate theory under a small load."""
        h = self.thickness
        return np.sqrt(1.6 * a**2 + h**2) - 0.675 * h if a < 1.724 * h else a

    def interior(self, force: float, a: float) -> tuple[Value, Value]:
        """Bottom stress, with b for a, and deflection, far from any edge."""
        ratio, b = a / self.radius, self.equivalent_radius(a)
        stress = 3 * (1 + self.poisson) / (2 * np.pi) * (np.log(self.radius / b) + 0.6159)
        deflection = (1 + (np.log(ratio / 2) - 0.673) * ratio**2 / (2 * np.pi)) / 8
        return self._scaled(force, stress, deflection)

    def edge(self, force: float, a: float, semicircle: bool = False) -> tuple[Value, Value]:
        """Bottom stress and deflection, for a circle that touches the edge or a half one on it."""
        nu, ratio = self.poisson, a / self.radius
        stiff = self.modulus * self.thickness**3 / self.k
        if semicircle:
            rest, fall = 3.84 + (1 + 2 * nu) * ratio / 2, 0.323 + 0.17 * nu
        else:
            rest, fall = 1.84 + (1 - nu) / 2 + 1.18 * (1 + 2 * nu) * ratio, 0.76 + 0.4 * nu
        stress = np.log(stiff / (100 * a**4)) - 4 * nu / 3 + rest
        deflection = np.sqrt((2 + 1.2 * nu) / stiff) * self.radius**2 * (1 - fall * ratio)
        return self._scaled(force, 3 * (1 + nu) / (np.pi * (3 + nu)) * stress, deflection)

    def corner(self, force: float, a: float) -> tuple[Value, Value]:
        """Top stress and deflection, for a circle that touches both edges."""
        ratio = a * np.sqrt(2) / self.radius
        return self._scaled(force, 3 * (1 - ratio**0.6), 1.1 - 0.88 * ratio)

    def corner_square(self, force: float, side: float) -> tuple[Value, Value]:
        """The same for a square in the corner, by Ioannides' fit to finite elements."""
        ratio = side / self.radius
        return self._scaled(force, 3 * (1 - ratio**0.72), 1.205 - 0.69 * ratio)

    def bradbury(self, length: Value) -> Value:
        """C = 1 - 2 cos m cosh m (tan m + tanh m) / (sin 2m + sinh 2m), m = length / (l sqrt 8)."""
        m = np.minimum(length / (self.radius * np.sqrt(8)), 50.0)  # C is 1 long before overflow
        above = np.sin(m) * np.cosh(m) + np.cos(m) * np.sinh(m)
        return 1 - 2 * above / (np.sin(2 * m) + np.sinh(2 * m))

    def curling(self, strain: float, length: Value, width: Value) -> tuple[Value, Value]:
        """Bottom stress along ``length``, at the centre and at mid-edge; strain = alpha dT."""
        along, across, nu = self.bradbury(length), self.bradbury(width), self.poisson
        restrained = self.modulus * strain / 2
        return restrained * (along + nu * across) / (1 - nu**2), restrained * along

    def _scaled(self, force: float, stress: Value, deflection: Value) -> tuple[Value, Value]:
        return force / self.thickness**2 * stress, force / (self.k * self.radius**2) * deflection


def radius_of_duals(area: Value, spacing: Value) -> Value:
    """The one circle that stands for two tyres of this area each, and the gap between them."""
    return np.sqrt((0.8521 * area + spacing * np.sqrt(area / 0.5227)) / np.pi)
