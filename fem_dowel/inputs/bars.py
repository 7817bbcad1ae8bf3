"""The dowels of a joint as they are: where each one really lies, and how worn it is."""

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.physics.units import FORCE, LENGTH

from .measure import key
from .table import Table

#: Of a dowel's curve.
MAX_POINTS = 500
_USUAL_ERROR = ("-150 mm", "150 mm")


class PlacedBar(Table):
    """One dowel where it really is. Every transverse joint of the case has the same bars."""

    table = "bars"

    y: Value = key(LENGTH, "Its place along the joint.", ..., sign="any")
    depth: Value = key(LENGTH, "Of its axis below the top, at the joint; `dowel.depth` if omitted.")
    offset: Value = key(
        LENGTH,
        "Side shift: of its centre from the joint's, along x; `dowel.offset` if omitted.",
        sign="any",
    )
    tilt: Value = key(
        LENGTH, "How far it rises over its length, along x.", "0 in", sign="any", usual=_USUAL_ERROR
    )
    skew: Value = key(
        LENGTH,
        "How far it turns towards greater y over its length, along x.",
        "0 in",
        sign="any",
        usual=_USUAL_ERROR,
    )


class DowelCurve(Table):
    """Each dowel's shear against its step, in place of its elastic stiffness.

    The curve runs straight from the origin through each point, is the same both ways, and is level
    beyond the last point.
    """

    table = "dowel_curve"

    slips: Value = key(
        LENGTH, "Rising steps.", ..., sign="not negative", usual=("0 mm", "100 mm"), many=True
    )
    shears: Value = key(
        FORCE, "The shear at each; it may not fall.", ..., sign="not negative", many=True
    )

    def _check(self) -> None:
        count, given = np.size(self.slips), np.size(self.shears)
        self.refuse("slips", f"needs 1 to {MAX_POINTS} values", not 1 <= count <= MAX_POINTS)
        self.refuse("shears", f"has {given} values; give one for each of {count}", given != count)
        run, rise = np.diff(self.points, axis=0).T
        self.refuse("slips", "must rise from each to the next, from a shear of zero", any(run <= 0))
        self.refuse("shears", "must not fall: a dowel that softens is not modelled", any(rise < 0))
        self.refuse("shears", "are all zero", not rise.any())

    @property
    def points(self) -> Array:
        """(n, 2) slips and shears, from the origin on."""
        given = np.column_stack([np.ravel(self.slips), np.ravel(self.shears)])
        return np.vstack([[0.0, 0.0], given]) if given[0].any() else given
