"""A slab with its base and its temperature, as one plate whose plane sections stay plane.

Depth z runs down from the top. The base has the slab's Poisson's ratio and expansion, and the
temperature of the slab's bottom. docs/theory.md derives the formulas.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fem_dowel.core.arrays import Array

Face = Literal["top", "bottom"]
FACES: tuple[Face, ...] = ("bottom", "top")


@dataclass(frozen=True)
class CrossSection:
    """Thermal strains are alpha T, less that of the slab's bottom: a parabola through the depth."""

    modulus: float
    poisson: float
    thickness: float
    base_modulus: float = 0.0
    base_thickness: float = 0.0
    bonded: bool = False
    top_strain: float = 0.0
    middle_strain: float = 0.0

    @cached_property
    def axis(self) -> float:
        """The neutral axis: zn = (h^2 / 2 + b n t (h + t / 2)) / (h + b n t)."""
        h = self.thickness
        return (h**2 / 2 + self._bonded_area * self._base_depth) / (h + self._bonded_area)

    @cached_property
    def inertia(self) -> float:
        """Per width, in the slab's concrete. An unbonded base bends about its own axis."""
        h, ratio = self.thickness, self.base_modulus / self.modulus
        slab = h**3 / 12 + h * (h / 2 - self.axis) ** 2
        base = ratio * self.base_thickness**3 / 12
        return slab + base + self._bonded_area * (self._base_depth - self.axis) ** 2

    @property
    def rigidity(self) -> float:
        """D = E I / (1 - nu^2)."""
        return self.modulus * self.inertia / (1 - self.poisson**2)

    @property
    def free_curvature(self) -> float:
        """Int alpha T (z - zn) dz / I, positive as a dish: a warm top makes a dome."""
        about_top = self.thickness**2 * self.middle_strain / 3
        return (about_top - self.axis * self._strain_integral) / self.inertia

    def stresses(self, face: Face, xx: Array, yy: Array, xy: Array) -> tuple[Array, Array, Array]:
        """sxx, syy and sxy in a face of the slab, from the second derivatives of w, which is up."""
        nu = self.poisson
        bending = self.modulus * self._lever(face) / (1 - nu**2)
        thermal = self._thermal_stress(face)
        return (
            bending * (xx + nu * yy) + thermal,
            bending * (yy + nu * xx) + thermal,
            bending * (1 - nu) * xy,
        )

    def tension(self, xx: Array, yy: Array, xy: Array) -> dict[Face, Array]:
        """The greater principal value of ``stresses`` in each face, from one Mohr's circle."""
        # These arrays are the largest of a joint's analysis, so the sums are made in place.
        centre, radius = xx + yy, np.square(xx - yy)
        radius += 4 * np.square(xy)
        np.sqrt(radius, out=radius)
        tension = {}
        for face in FACES:
            stiffness = self.modulus * self._lever(face) / 2
            tension[face] = radius * (abs(stiffness) / (1 + self.poisson))
            tension[face] += centre * (stiffness / (1 - self.poisson))
            tension[face] += self._thermal_stress(face)
        return tension

    def _lever(self, face: Face) -> float:
        return (0.0 if face == "top" else self.thickness) - self.axis

    def _thermal_stress(self, face: Face) -> float:
        """E (e0 - alpha T) / (1 - nu): that of a flat slab, which is free to stretch by e0."""
        stretch = self._strain_integral / (self.thickness + self._bonded_area)
        own = self.top_strain if face == "top" else 0.0
        return self.modulus * (stretch - own) / (1 - self.poisson)

    @property
    def _strain_integral(self) -> float:
        """Simpson's rule is exact for the parabola."""
        return self.thickness * (self.top_strain + 4 * self.middle_strain) / 6

    @property
    def _bonded_area(self) -> float:
        """b n t"""
        return self.bonded * self.base_modulus / self.modulus * self.base_thickness

    @property
    def _base_depth(self) -> float:
        return self.thickness + self.base_thickness / 2
