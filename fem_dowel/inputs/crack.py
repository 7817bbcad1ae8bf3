"""A bar across a crack: what its design rules need, and the beam that tests it."""

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import ANGLE, AREA, LENGTH, NUMBER, STRESS

from .measure import key
from .table import Table


class Crack(Table):
    """Inputs of the design rules. The crack's opening is ``joint.width``.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Crack(cover="60 mm", cyclic=True).cover
        0.06
    """

    table = "crack"

    permissible_stress: Value = key(
        STRESS,
        "The stress allowed in the bar at working load. Cross allows 150 MPa in mild steel, 250 "
        "MPa in high-tensile.",
        "150 MPa",
        usual=("50 MPa", "600 MPa"),
    )
    cover: Value = key(
        LENGTH,
        "The clear cover in the direction of bearing; if omitted, that of a bar at mid-depth.",
        usual=("5 mm", "1.5 m"),
    )
    cyclic: bool = Field(default=False, description="The load repeats: halve the working load.")
    dulacska_angle: Value = key(
        ANGLE,
        "psi in Dulacska's formula. If omitted it is dowel.angle, from the face, as Cross has it.",
        sign="not negative",
        limits=("0 deg", "90 deg"),
    )
    rough_area: Value = key(
        AREA,
        "The area of a rough, closed crack, for each bar. It adds Mast's shear friction.",
        usual=("500 mm^2", "5 m^2"),
    )
    design_strength: Value = key(
        STRESS,
        "fcd of the concrete, with its partial factor. It adds the Model Code and TR34 loads.",
        usual=("3 MPa", "150 MPa"),
    )
    design_yield_strength: Value = key(
        STRESS, "fyd of the bar; goes with `design_strength`.", usual=("100 MPa", "3000 MPa")
    )
    kappa2: Value = key(
        NUMBER,
        "The coefficient of Model Code 2010 for the surface at hand. It adds that code's dowel "
        "term.",
    )

    def _check(self) -> None:
        pair = ("design_strength", "design_yield_strength")
        for given in sorted(self.typed.keys() & {*pair, "kappa2"}):
            for name in pair:
                self.need(name, f"the formulas that crack.{given} asks for")


class CrackedBeam(Table):
    """A beam with two formed cracks, by default Cross's. Its depth is ``concrete.thickness``.

    Example:
        >>> import fem_dowel as fd
        >>> fd.CrackedBeam(crack_spacing="250 mm", bars=2).crack_spacing
        0.25
    """

    table = "beam"

    width: Value = key(LENGTH, "The width of the whole beam.", "101 mm", usual=("40 mm", "3 m"))
    crack_spacing: Value = key(
        LENGTH, "The middle block's length, face to face.", "250 mm", usual=("80 mm", "6 m")
    )
    bars: Value = key(
        NUMBER, "How many bars cross each crack, side by side.", 1, limits=("1", "20")
    )

    def _check(self) -> None:
        self.refuse("bars", "must be a whole number", self.bars % 1 != 0)
