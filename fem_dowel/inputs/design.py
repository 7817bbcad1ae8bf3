"""The dowels and spacings that ``design`` searches."""

from typing import Any

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import LENGTH

from .measure import key
from .table import Table


class Design(Table):
    """Every dowel is tried at every spacing, in the material and length of the case's own.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Design(diameters=["25 mm", "32 mm"], spacings=["300 mm", "450 mm"]).spacings
        array([0.3 , 0.45])
    """

    table = "design"

    shapes: list[str] | None = Field(
        default=None,
        description="The shapes whose standard sizes to try; round, ellipse and the case's own if "
        "no dowels are listed.",
    )
    diameters: Value = key(
        LENGTH, "The diameters of round bars to try.", usual=("3 mm", "100 mm"), many=True
    )
    dowels: list[dict[str, Any]] | None = Field(
        default=None, description="`[[design.dowels]]` tables with the keys of `dowel`."
    )
    spacings: Value = key(
        LENGTH,
        "The spacings to try; standard ones if omitted.",
        usual=("75 mm", "1500 mm"),
        many=True,
    )
