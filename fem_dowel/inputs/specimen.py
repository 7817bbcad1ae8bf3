"""A test specimen, and the load on one dowel."""

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import FORCE, LENGTH

from .measure import key
from .table import Table


class Specimen(Table):
    """The loaded block of a shear test, or the arm of a cantilever.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Specimen(width="300 mm", block_length="250 mm").block_length
        0.25
    """

    table = "specimen"

    width: Value = key(LENGTH, "The block's width, per dowel.", usual=("40 mm", "3 m"))
    block_length: Value = key(
        LENGTH,
        "The distance from the joint face to the line of symmetry, or to the block's end.",
        usual=("40 mm", "3 m"),
    )
    arm: Value = key(
        LENGTH,
        "The distance from a cantilever's face to its load; half the joint width if omitted.",
        sign="not negative",
        usual=("0 mm", "1 m"),
    )


class Load(Table):
    """The load on one dowel.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Load(shear=["10 kN", "20 kN"]).shear
        array([10000., 20000.])
    """

    table = "load"

    shear: Value = key(
        FORCE, "The downward shear on one dowel.", ..., sign="any", usual=("-2000 kN", "2000 kN")
    )
    tension: Value = key(
        FORCE, "The tension in the bar, from other causes.", "0 lbf", sign="not negative"
    )
