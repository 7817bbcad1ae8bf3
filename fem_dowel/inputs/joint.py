"""The joint, and what lies under the slabs."""

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics import foundations, materials
from fem_dowel.physics.units import FORCE_PER_LENGTH, LENGTH, NUMBER, STRESS, SUPPORT, TEMPERATURE

from .concrete import Concrete
from .measure import key
from .table import Table


class Joint(Table):
    """The opening; for a joint between slabs, also the layout of the dowels.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Joint(width="6 mm", spacing="300 mm").width
        0.006
    """

    table = "joint"

    width: Value = key(LENGTH, "The opening.", ..., sign="not negative", usual=("0 mm", "100 mm"))
    spacing: Value = key(
        LENGTH,
        "The spacing of the dowels, which are centred on each slab's width.",
        usual=("75 mm", "1500 mm"),
    )
    edge_distance: Value = key(
        LENGTH,
        "The distance from each lane's edge of least y to its first dowel, in place of centring.",
    )
    lanes: Value = key(NUMBER, "The lanes, from 1, that have dowels; all if omitted.", many=True)
    longitudinal: bool = Field(
        default=False,
        description="Put the same dowels, spacing and opening in the joints between those lanes "
        "too.",
    )
    positions: Value = key(LENGTH, "y of each dowel, in place of `spacing`.", sign="any", many=True)
    looseness: Value = key(
        LENGTH,
        "Free movement each way, half the total play; one value or one per dowel.",
        sign="not negative",
        usual=("0 mm", "5 mm"),
        many=True,
    )
    missing: Value = key(
        NUMBER, "Dowels left out, numbered from 1 in the order of `dowel_shear`.", many=True
    )
    dowel_stiffness: Value = key(FORCE_PER_LENGTH, "Shear per step, in place of the dowel's own.")
    interlock: Value = key(
        STRESS, "Aggregate interlock: shear per length of joint per step.", sign="not negative"
    )
    movement: Value = key(
        LENGTH,
        "How far the joint has opened since the concrete set. It strains any crooked bars.",
        sign="not negative",
        usual=("0 mm", "50 mm"),
    )
    friction: Value = key(
        NUMBER,
        "The coefficient of friction between bar and concrete, for `restraint`.",
        0.3,
        sign="any",
        limits=("0", "2"),
    )

    def _check(self) -> None:
        if self.spacing is not None and self.positions is not None:
            self.refuse("positions", "give either spacing or positions, not both")
        if self.edge_distance is not None:
            self.need("spacing", "joint.edge_distance")
        if self.longitudinal:
            self.need("spacing", "joint.longitudinal")


class _Opening(Table):
    """The arguments of ``joint_width``."""

    table = "joint_width"

    spacing: Value = key(LENGTH, "Of the joints.", ...)
    cooling: Value = key(TEMPERATURE, "Since the concrete set.", ..., sign="not negative")
    shrinkage: Value = key(NUMBER, "A strain.", ..., sign="any", limits=("0", "0.01"))


def joint_width(
    spacing: Value, cooling: Value, shrinkage: Value, concrete: Concrete | None = None
) -> Value:
    """How far joints open as the slabs cool and shrink, for ``Joint.width``.

    A quantity is text with its unit, or a number or an array in SI base units (m, kelvin).

    Args:
        spacing: The distance between the joints.
        cooling: The fall in temperature since the concrete set.
        shrinkage: The drying shrinkage, as a strain.
        concrete: It gives the thermal expansion; by default that of ``Concrete()``.

    Returns:
        The opening, in m.

    Example:
        >>> import fem_dowel as fd
        >>> round(fd.joint_width("5 m", cooling="0 K", shrinkage=4e-4), 6)
        0.002
    """
    expansion = (concrete or Concrete()).thermal_expansion
    read = _Opening(spacing=spacing, cooling=cooling, shrinkage=shrinkage)
    return materials.joint_width(read.spacing, read.cooling, expansion, read.shrinkage)


class Subgrade(Table):
    """The elastic support under slabs, or under a specimen's loaded block.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Subgrade(modulus="54 MPa/m").modulus
        54000000.0
    """

    table = "subgrade"

    modulus: Value = key(
        SUPPORT, "ks: pressure per deflection.", sign="not negative", usual=("0.5 pci", "20 kci")
    )
    elastic_modulus: Value = key(STRESS, "Es of the soil or rubber pad, in place of `modulus`.")
    poisson: Value = key(
        NUMBER, "Poisson's ratio of that soil or pad.", sign="any", limits=("0", "0.5")
    )
    lift_off: bool = Field(
        default=False, description="Slabs may leave the subgrade; it also applies their weight."
    )

    def _check(self) -> None:
        if self.elastic_modulus is None:
            self.need("modulus", "the support; or give elastic_modulus and poisson")
            self.refuse("poisson", "goes only with elastic_modulus", self.poisson is not None)
        else:
            self.need("poisson", "a support given by its elastic_modulus")
            self.refuse("modulus", "conflicts with elastic_modulus", self.modulus is not None)

    def ks(self, concrete: Concrete) -> Value:
        """The modulus of subgrade reaction under this concrete, given or derived."""
        if self.modulus is not None:
            return self.modulus
        thickness = concrete.need("thickness", "the subgrade modulus")
        return foundations.subgrade_modulus(
            self.elastic_modulus, self.poisson, concrete.Ec, concrete.poisson, thickness
        )
