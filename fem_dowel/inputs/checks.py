"""The limits that a design is checked against."""

from typing import Literal

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.practice import Practice
from fem_dowel.physics.units import LENGTH, NUMBER, PERCENT, STRESS

from .measure import key
from .table import Table


class Checks(Table):
    """Limits on stress and movement. A check is shown whenever its limit is known.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Checks(practice="highway", bearing_stress="30 MPa").bearing_stress
        30000000.0
    """

    table = "checks"

    practice: Practice | None = Field(
        default=None,
        description="In a joint: match this practice's standard steel layout, and keep its limits "
        "of detailing, in place of the default limit on bearing.",
    )
    bearing: Literal["elastic", "aci", "irc"] = Field(
        default="elastic",
        description="The limit on bearing. elastic is 0.45 f'c / FS on the design stress; aci is "
        "(4 - d) f'c / 3 on the uniform stress, with d the dowel's width in inches; "
        "irc is IRC:58's hand check, which takes `concrete.cube_strength`.",
    )
    joint_share: Value = key(
        PERCENT,
        "For IRC:58: the share of a wheel's load that crosses the joint.",
        "50 %",
        limits=("5 %", "100 %"),
    )
    shoulder_share: Value = key(
        PERCENT,
        "For IRC:58: the share of a wheel's load that a tied shoulder takes first; usually 30 % if "
        "there is one.",
        "0 %",
        sign="not negative",
        limits=("0 %", "50 %"),
    )
    safety_factor: Value = key(
        NUMBER,
        "The factor of safety FS on the elastic limits of concrete and bar.",
        1.0,
        limits=("1", "100"),
    )
    bearing_stress: Value = key(
        STRESS, "Your own limit on the design stress, in place of the default one."
    )
    bending_stress: Value = key(
        STRESS, "The allowable bending stress in the bar; yield strength / FS if omitted."
    )
    shear_stress: Value = key(
        STRESS, "The allowable shear stress in the bar; yield strength / (sqrt(3) FS) if omitted."
    )
    relative_deflection: Value = key(LENGTH, "The largest step allowed across the joint.")
    joint_stability: Value = key(
        LENGTH,
        "The largest step allowed between points 6 in to each side of the joint. ACI 360 allows "
        "0.010 in under small hard wheels, and 0.020 in under large cushioned ones.",
    )
    load_transfer_efficiency: Value = key(
        PERCENT, "The least efficiency allowed, in a joint between slabs.", limits=("5 %", "100 %")
    )
    load_factor: Value = key(
        NUMBER,
        "The factor on the loads for the checks at failure: the dowel's capacity, and punching of "
        "its cover.",
        limits=("1", "10"),
    )
