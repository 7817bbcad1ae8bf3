"""The limits that a design is checked against."""

from typing import Literal

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.practice import Practice
from fem_dowel.physics.units import LENGTH, NUMBER, PERCENT, STRESS

from .measure import key
from .table import Table


class Checks(Table):
    """Limits on stress and movement. A check is shown whenever its limit is known."""

    table = "checks"

    practice: Practice | None = Field(
        default=None,
        description="In a joint: match this practice's standard steel layout, and keep its limits "
        "of detailing, in place of the default limit on bearing.",
    )
    bearing: Literal["elastic", "aci"] = Field(
        default="elastic",
        description="0.45 f'c / FS on the design stress, or (4 - d) f'c / 3 on the uniform stress.",
    )
    safety_factor: Value = key(
        NUMBER, "FS, on the elastic limits of concrete and bar.", 1.0, limits=("1", "100")
    )
    bearing_stress: Value = key(
        STRESS, "Your own limit on the design stress, in place of the default one."
    )
    bending_stress: Value = key(STRESS, "Allowable in the bar; yield strength / FS if omitted.")
    shear_stress: Value = key(STRESS, "Allowable in the bar; yield / (sqrt(3) FS) if omitted.")
    relative_deflection: Value = key(LENGTH, "The largest step allowed across the joint.")
    load_transfer_efficiency: Value = key(
        PERCENT, "The least allowed, in a joint between slabs.", limits=("5 %", "100 %")
    )
    load_factor: Value = key(
        NUMBER,
        "On the loads, for the checks at failure: the dowel's capacity, and punching of its cover.",
        limits=("1", "10"),
    )
