"""The dowel: its section, length and material."""

from typing import Literal

import numpy as np
from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics import materials
from fem_dowel.physics.cautions import ROUNDING, caution
from fem_dowel.physics.sections import Ellipse, Rectangle, Section, Tube
from fem_dowel.physics.units import (
    ANGLE,
    FORCE,
    GRAVITY,
    LENGTH,
    NUMBER,
    STRESS,
    UNIT_WEIGHT,
    Units,
    figures,
)

from .measure import key
from .table import Table

#: The keys that size each shape.
SIZES = {
    "round": ("diameter",),
    "tube": ("diameter", "wall"),
    "ellipse": ("height", "width"),
    "rectangle": ("height", "width"),
    "diamond": ("side", "height"),
}


class Dowel(Table):
    """A dowel; steel unless ``modulus`` and ``shear_modulus`` say otherwise.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Dowel(diameter="32 mm", length="450 mm").diameter
        0.032
    """

    table = "dowel"

    shape: Literal["round", "tube", "ellipse", "rectangle", "diamond"] = Field(
        default="round", description="The section; a diamond is a square plate set corner first."
    )
    diameter: Value = key(
        LENGTH, "The outer diameter of a round bar or tube.", usual=("3 mm", "100 mm")
    )
    wall: Value = key(LENGTH, "Wall thickness of a tube.")
    height: Value = key(
        LENGTH,
        "The vertical size of an ellipse, a rectangle or a diamond.",
        usual=("3 mm", "100 mm"),
    )
    width: Value = key(
        LENGTH, "The horizontal size of an ellipse or a rectangle.", usual=("3 mm", "400 mm")
    )
    side: Value = key(LENGTH, "The length of a diamond's side.", usual=("40 mm", "400 mm"))
    length: Value = key(
        LENGTH, "The length of the whole bar, across the joint.", usual=("20 mm", "3 m")
    )
    embedment: Value = key(
        LENGTH, "The embedded length on each side, in place of `length`.", usual=("10 mm", "1.5 m")
    )
    modulus: Value = key(STRESS, "Young's modulus.", "29000 ksi", usual=("10 GPa", "500 GPa"))
    poisson: Value = key(NUMBER, "Poisson's ratio.", 0.29, sign="any", limits=("0", "0.5"))
    shear_modulus: Value = key(
        STRESS,
        "The shear modulus G; isotropic if omitted, so give it for FRP.",
        usual=("0.5 GPa", "200 GPa"),
    )
    shear_factor: Value = key(
        NUMBER,
        "The factor that divides the shear stiffness G A, so it is 1 or more; if omitted, "
        "Cowper's, or 6/5 for a diamond.",
        limits=("1", "100"),
    )
    yield_strength: Value = key(
        STRESS, "The bar's yield strength fy.", usual=("100 MPa", "3000 MPa")
    )
    unit_weight: Value = key(
        UNIT_WEIGHT,
        "The bar's weight per volume, for the mass in `design`.",
        "490 pcf",
        usual=("60 pcf", "600 pcf"),
    )
    offset: Value = key(
        LENGTH, "The distance along x from the joint's centre to the bar's.", "0 in", sign="any"
    )
    depth: Value = key(
        LENGTH, "The depth of its axis below the top, for the cover; mid-depth if omitted."
    )
    angle: Value = key(
        ANGLE, "The angle between the bar and the joint face.", "90 deg", limits=("1 deg", "90 deg")
    )
    pull_out: Value = key(
        FORCE,
        "The force that slides one aligned bar, for a joint's `restraint`.",
        "0 lbf",
        sign="not negative",
        usual=("0 kN", "100 kN"),
    )
    edge_loaded: bool = Field(
        default=False,
        description="Take a diamond as two halves, each with the shear spread evenly along its cut "
        "edge (Walker & Holland 1998), in place of one plate between two slabs.",
    )

    def _check(self) -> None:
        sizes = SIZES[self.shape]
        wanted = f"shape {self.shape!r}, which takes {' and '.join(sizes)}"
        for name in ("diameter", "wall", "height", "width", "side"):
            if name not in sizes and getattr(self, name) is not None:
                self.refuse(name, f"does not go with {wanted}")
        for name in sizes:
            self.need(name, wanted)
        if self.shape == "tube":
            self.refuse("wall", "is more than half the diameter", 2 * self.wall > self.diameter)
        for name in ("length", "embedment"):
            if self.shape == "diamond" and getattr(self, name) is not None:
                self.refuse(name, "does not go with a diamond, whose side sets it")
        if self.edge_loaded:
            self.refuse("edge_loaded", "goes only with a diamond", self.shape != "diamond")
            self.refuse("offset", "must be zero with edge_loaded", self.offset != 0)
        if self.length is not None and self.embedment is not None:
            self.refuse("embedment", "give either length or embedment, not both")

    @property
    def section(self) -> Section:
        """The cross-section; of a diamond, its widest."""
        if self.shape == "round":
            return Ellipse(self.diameter, self.diameter)
        if self.shape == "tube":
            return Tube(self.diameter, self.diameter, self.wall)
        if self.shape == "diamond":
            return Rectangle(self.height, self.side * np.sqrt(2))
        return (Ellipse if self.shape == "ellipse" else Rectangle)(self.height, self.width)

    @property
    def EI(self) -> Value:
        """Bending stiffness."""
        return self.modulus * self.section.inertia

    @property
    def G(self) -> Value:
        """The shear modulus, given or derived."""
        if self.shear_modulus is not None:
            return self.shear_modulus
        return materials.shear_modulus(self.modulus, self.poisson)

    @property
    def GA(self) -> Value:
        """Shear stiffness, G A / lambda."""
        section, factor = self.section, self.shear_factor
        return (
            self.G
            * section.area
            / (section.shear_factor(self.poisson) if factor is None else factor)
        )

    def embedments(self, joint_width: Value) -> tuple[Value, Value]:
        """The lengths in the concrete before and after a joint."""
        if self.shape == "diamond":
            name, each = "side", (self.section.width - joint_width) / 2
        elif self.embedment is None:
            whole = self.need("length", f"the dowel's size; or give {self.table}.embedment")
            name, each = "length", (whole - joint_width) / 2
        else:
            name, each = "embedment", self.embedment
        self.refuse(name, "does not reach across joint.width into the concrete", each <= 0)
        self.refuse("offset", "leaves one side with no embedment", np.abs(self.offset) >= each)
        return each - self.offset, each + self.offset

    def label(self, units: Units) -> str:
        """Its shape and sizes, such as "round 1.5 in"."""
        sizes = (figures(LENGTH.convert(getattr(self, size), units)) for size in SIZES[self.shape])
        return f"{self.shape} {' x '.join(sizes)} {LENGTH.unit(units)}"

    def cover(self, thickness: Value) -> Value:
        """The lesser of the concrete above it and below it."""
        depth = thickness / 2 if self.depth is None else self.depth
        cover = np.minimum(depth, thickness - depth) - self.section.height / 2
        if self.depth is not None:
            self.refuse("depth", "puts the dowel outside the concrete's thickness", cover <= 0)
        return cover

    def whole_length(self, joint_width: Value) -> Value:
        """From end to end, across a joint."""
        return sum(self.embedments(joint_width)) + joint_width

    def volume(self, joint_width: Value) -> Value:
        length = self.whole_length(joint_width)
        return self.section.area * length / (2 if self.shape == "diamond" else 1)

    def mass(self, joint_width: Value) -> Value:
        """Of one dowel, in kg."""
        return self.unit_weight * self.volume(joint_width) / GRAVITY

    @property
    def inclined(self) -> Value:
        """Whether the bar is not square to the joint's face."""
        return self.angle < np.pi / 2 * (1 - ROUNDING)

    @property
    def looks_like_steel(self) -> Value:
        """Whether the modulus is that of a steel."""
        return (self.modulus >= 180e9) & (self.modulus <= 220e9)

    @property
    def looks_like_frp(self) -> Value:
        """Whether the modulus is too low for a metal."""
        return self.modulus < 65e9

    def warn_of_unusual(self) -> None:
        super().warn_of_unusual()
        caution(
            f"{self.table}.modulus suggests FRP, whose shear modulus is far below the isotropic "
            f"one that is assumed: give {self.table}.shear_modulus",
            self.shear_modulus is None and self.looks_like_frp,
        )
