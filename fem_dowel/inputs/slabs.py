"""Slabs: their plan, weather, voids, tie bars, mesh, and the points to read."""

import numpy as np
from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import (
    FORCE_PER_LENGTH,
    LENGTH,
    NUMBER,
    STRESS,
    TEMPERATURE,
    UNIT_WEIGHT,
)

from .measure import key
from .table import Table

#: Slabs in one direction.
MAX_SLABS = 100
_USUAL_GRADIENT = ("-40 degC", "40 degC")


class Slabs(Table):
    """A grid of slabs. x and y start at the first slab's corner.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Slabs(lengths=["4.5 m", "4.5 m"], widths=["3.6 m"]).lengths
        array([4.5, 4.5])
    """

    table = "slabs"

    lengths: Value = key(
        LENGTH, "The slabs' lengths along the traffic, x.", ..., usual=("0.3 m", "100 m"), many=True
    )
    widths: Value = key(
        LENGTH, "The lanes' widths across the traffic, y.", ..., usual=("0.3 m", "100 m"), many=True
    )
    thicknesses: Value = key(
        LENGTH,
        "A thickness for each lane, in place of `concrete.thickness`.",
        usual=("40 mm", "3 m"),
        many=True,
    )
    self_weight: bool = Field(
        default=False, description="Apply their weight; `subgrade.lift_off` always does."
    )

    def _check(self) -> None:
        for name in ("lengths", "widths"):
            count = np.size(getattr(self, name))
            self.refuse(name, f"needs 1 to {MAX_SLABS} values", not 1 <= count <= MAX_SLABS)
        if self.thicknesses is not None:
            lanes, given = np.size(self.widths), np.size(self.thicknesses)
            reason = f"has {given} values; give one for each of the {lanes} in slabs.widths"
            self.refuse("thicknesses", reason, given != lanes)


class Base(Table):
    """A stiff layer under every slab, which is cut at the joints.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Base(thickness="150 mm", modulus="7 GPa").thickness
        0.15
    """

    table = "base"

    thickness: Value = key(LENGTH, "The layer's thickness.", ..., usual=("20 mm", "1 m"))
    modulus: Value = key(STRESS, "Young's modulus.", ..., usual=("0.1 GPa", "60 GPa"))
    bonded: bool = Field(default=False, description="It bends and lifts as one with the slab.")
    unit_weight: Value = key(
        UNIT_WEIGHT,
        "Its weight per volume, which counts if it is bonded; the concrete's if omitted.",
        sign="not negative",
        usual=("50 pcf", "300 pcf"),
    )


class Temperature(Table):
    """The temperatures that curl the slabs: a parabola through their depth.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Temperature(difference="-8 K").difference
        -8.0
    """

    table = "temperature"

    difference: Value = key(
        TEMPERATURE, "Top minus bottom: negative at night.", sign="any", usual=_USUAL_GRADIENT
    )
    middle: Value = key(
        TEMPERATURE,
        "Mid-depth minus bottom; half of `difference` if omitted.",
        sign="any",
        usual=_USUAL_GRADIENT,
    )
    built_in: Value = key(
        TEMPERATURE,
        "A linear difference that is always there, added to `difference`; usually negative.",
        sign="any",
        usual=_USUAL_GRADIENT,
    )

    def _check(self) -> None:
        if self.built_in is None or self.middle is not None:
            self.need("difference", "the slabs' curl")

    @property
    def profile(self) -> tuple[Value, Value]:
        """How much warmer the top and mid-depth are than the bottom, with what is built in."""
        difference = 0.0 if self.difference is None else self.difference
        built_in = 0.0 if self.built_in is None else self.built_in
        middle = difference / 2 if self.middle is None else self.middle
        return difference + built_in, middle + built_in / 2


class Void(Table):
    """A rectangle under which there is no subgrade, however far the slab sinks.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Void(x="4.5 m", y="0.5 m", length="1 m", width="1 m").x
        4.5
    """

    table = "voids"

    x: Value = key(LENGTH, "x of its centre.", ..., sign="any")
    y: Value = key(LENGTH, "y of its centre.", ..., sign="any")
    length: Value = key(LENGTH, "Its size along x.", ...)
    width: Value = key(LENGTH, "Its size along y.", ...)


class Probe(Table):
    """A point at which to report deflection and stress.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Probe(x="2.25 m", y="0 m").x
        2.25
    """

    table = "probes"

    x: Value = key(LENGTH, "Its place along the traffic.", ..., sign="any")
    y: Value = key(LENGTH, "Its place across the traffic.", ..., sign="any")
    slab: Value = key(
        NUMBER,
        "Which slab to read, for a point on a joint. They are numbered from 1, along the traffic "
        "and then lane by lane.",
    )


class Ties(Table):
    """The longitudinal joints, which are closed: round steel tie bars, interlock, or both.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Ties(diameter="16 mm", length="750 mm", spacing="750 mm").spacing
        0.75
    """

    table = "ties"

    diameter: Value = key(LENGTH, "The diameter of a tie bar.", usual=("6 mm", "50 mm"))
    length: Value = key(LENGTH, "The length of the whole bar.", "30 in", usual=("200 mm", "3 m"))
    spacing: Value = key(
        LENGTH,
        "The spacing of the bars, which are centred on each slab's length.",
        usual=("150 mm", "3 m"),
    )
    stiffness: Value = key(FORCE_PER_LENGTH, "Shear per step, in place of the bar's own.")
    interlock: Value = key(STRESS, "Shear per length of joint per step.", sign="not negative")
    allowable_stress: Value = key(
        STRESS,
        "The allowable stress in the steel. It turns on the check `tie_area`.",
        usual=("50 MPa", "700 MPa"),
    )
    bond_stress: Value = key(
        STRESS,
        "The allowable bond stress. It turns on the check `tie_length`.",
        usual=("0.5 MPa", "10 MPa"),
    )
    friction: Value = key(
        NUMBER,
        "The coefficient of friction between the slabs and their base.",
        1.5,
        limits=("0.1", "20"),
    )

    def _check(self) -> None:
        if self.bond_stress is not None:
            self.need("allowable_stress", "ties.bond_stress")
        if self.interlock is None or self.typed.keys() - {"interlock"}:
            self.need("diameter", "tie bars")
            self.need("spacing", "tie bars")


class Meshing(Table):
    """The slabs' mesh, which is otherwise graded at loads, dowels and probes.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Meshing(size="250 mm").size
        0.25
    """

    table = "mesh"

    refinement: Value = key(NUMBER, "Divides every size of the graded mesh.", limits=("0.2", "10"))
    size: Value = key(LENGTH, "An even mesh in its place, with splines half this far apart.")

    def _check(self) -> None:
        if self.size is not None and self.refinement is not None:
            self.refuse("size", "give either size or refinement, not both")
