"""The path along which a dowel is loaded back and forth."""

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER

from .measure import key
from .table import Table

#: Of a whole history, with its repeats.
MAX_POINTS = 1000


class LoadHistory(Table):
    """The slips or the shears that ``curve`` takes one dowel through in turn, from rest.

    Example:
        >>> import fem_dowel as fd
        >>> fd.LoadHistory(slips=["1 mm", "-1 mm"], repeat=2).points.tolist()
        [0.001, -0.001, 0.001, -0.001]
    """

    table = "history"

    slips: Value = key(
        LENGTH, "Relative deflections, from a bar centred in its holes.", sign="any", many=True
    )
    shears: Value = key(FORCE, "Shears on one dowel, in place of `slips`.", sign="any", many=True)
    repeat: Value = key(
        NUMBER, f"How many times to go through them, up to {MAX_POINTS:,} points in all.", 1
    )

    def _check(self) -> None:
        given = [name for name in ("slips", "shears") if getattr(self, name) is not None]
        self.refuse("slips", "is missing; or give history.shears", not given)
        self.refuse("shears", "give either slips or shears, not both", len(given) > 1)
        values = getattr(self, self.control)
        count = np.size(values)
        self.refuse(self.control, "needs a value that is not zero", not np.any(values))
        too_many = f"and a history takes at most {MAX_POINTS:,}"
        self.refuse(self.control, f"has {count:,} points, {too_many}", count > MAX_POINTS)
        whole = np.ndim(self.repeat) == 0 and self.repeat % 1 == 0
        self.refuse("repeat", "must be one whole number", not whole)
        total = count * self.repeat
        self.refuse("repeat", f"makes {total:,.0f} points, {too_many}", total > MAX_POINTS)

    @property
    def control(self) -> str:
        """The key that was given: "slips" or "shears"."""
        return "shears" if self.slips is None else "slips"

    @property
    def points(self) -> Array:
        """Every slip or shear in turn, with the repeats."""
        return np.tile(getattr(self, self.control), int(self.repeat))
