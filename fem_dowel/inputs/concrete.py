"""The concrete of a block or slab."""

from fem_dowel.core.arrays import Value
from fem_dowel.physics import materials
from fem_dowel.physics.units import EXPANSION, LENGTH, NUMBER, STRESS, UNIT_WEIGHT

from .measure import key
from .table import Table


class Concrete(Table):
    """Concrete, and the thickness of the block or slab.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Concrete(strength="40 MPa", thickness="250 mm").thickness
        0.25
    """

    table = "concrete"

    strength: Value = key(STRESS, "Cylinder strength f'c.", usual=("5 MPa", "200 MPa"))
    cube_strength: Value = key(STRESS, "Cube strength fcu.", usual=("5 MPa", "200 MPa"))
    flexural_strength: Value = key(
        STRESS, "Modulus of rupture; in a joint it checks slab stress.", usual=("1 MPa", "20 MPa")
    )
    modulus: Value = key(
        STRESS, "Young's modulus Ec; derived from a strength if omitted.", usual=("5 GPa", "80 GPa")
    )
    poisson: Value = key(NUMBER, "Poisson's ratio.", 0.18, sign="any", limits=("0", "0.49"))
    thickness: Value = key(LENGTH, "The thickness of the block or slab.", usual=("40 mm", "3 m"))
    unit_weight: Value = key(
        UNIT_WEIGHT,
        "Weight per volume; zero for no weight.",
        "145 pcf",
        sign="not negative",
        usual=("50 pcf", "300 pcf"),
    )
    thermal_expansion: Value = key(
        EXPANSION,
        "The coefficient of thermal expansion, for curling.",
        "5.5e-6 /degF",
        usual=("2e-6 /degF", "12e-6 /degF"),
    )

    @property
    def Ec(self) -> Value:
        """Young's modulus, given or derived from a strength."""
        if self.modulus is not None:
            return self.modulus
        if self.strength is None and self.cube_strength is not None:
            return materials.modulus_from_cube_strength(self.cube_strength)
        strength = self.need("strength", "the concrete's stiffness; or give concrete.modulus")
        return materials.modulus_from_strength(strength)

    @property
    def implied_strength(self) -> Value:
        """The cylinder strength: as given, or else from the cube strength or the modulus."""
        if self.strength is not None:
            return self.strength
        if self.cube_strength is not None:
            return materials.strength_from_cube_strength(self.cube_strength)
        return materials.strength_from_modulus(self.Ec)

    def cover(self, height: Value) -> Value:
        """The concrete below a dowel of some height at mid-depth; None without a thickness."""
        return None if self.thickness is None else (self.thickness - height) / 2
