"""The dowel that another is measured against."""

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import LENGTH

from .dowel import Dowel
from .measure import key


class Equivalent(Dowel):
    """A reference dowel and its spacing: for ``equivalent``, or your own standard in a joint.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Equivalent(diameter="25 mm", length="400 mm", spacing="300 mm").spacing
        0.3
    """

    table = "equivalent"

    spacing: Value = key(
        LENGTH, "The spacing of the reference dowel.", ..., usual=("75 mm", "1500 mm")
    )
    max_spacing: Value = key(
        LENGTH,
        "Caps the answer; the default is Walker & Holland's (1998).",
        "24 in",
        usual=("75 mm", "1500 mm"),
    )
    without_slope: bool = Field(
        default=False,
        description="Compare a bar by `relative_deflection_without_slope`, as Walker & Holland do.",
    )
