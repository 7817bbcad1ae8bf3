"""The dowels of a joint as they are: where each one really lies, and how worn it is."""

from typing import Literal

import numpy as np
from pydantic import Field

from fem_dowel.core.arrays import Array, Value
from fem_dowel.physics.units import FORCE, INCH, LENGTH, NUMBER

from .measure import key
from .table import Table

#: Of a dowel's curve.
MAX_POINTS = 500
_USUAL_ERROR = ("-150 mm", "150 mm")
_USUAL_TOLERANCE = ("1 mm", "150 mm")


class PlacedBar(Table):
    """One dowel where it really is. Every transverse joint of the case has the same bars.

    Example:
        >>> import fem_dowel as fd
        >>> fd.PlacedBar(y="150 mm", offset="25 mm").offset
        0.025
    """

    table = "bars"

    y: Value = key(LENGTH, "Its place along the joint.", ..., sign="any")
    depth: Value = key(
        LENGTH, "The depth of its axis below the top, at the joint; `dowel.depth` if omitted."
    )
    offset: Value = key(
        LENGTH,
        "Its side shift: the distance along x from the joint's centre to its own; `dowel.offset` "
        "if omitted.",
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


class Tolerances(Table):
    """A specification's limits on each bar's errors, which ``inspect`` holds a scan to.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Tolerances(tilt="15 mm", offset="50 mm").offset
        0.05
    """

    table = "tolerances"

    preset: Literal["ufc"] | None = Field(
        default=None,
        description="The tolerances of UFC 3-250-04, for any that are not given: 1/8 in of tilt or "
        "skew per foot of bar, 5/8 in of offset or position, and 1/2 in of depth.",
    )
    tilt: Value = key(
        LENGTH, "The greatest rise or fall over the bar's length.", usual=_USUAL_TOLERANCE
    )
    skew: Value = key(
        LENGTH, "The greatest sideways turn over the bar's length.", usual=_USUAL_TOLERANCE
    )
    offset: Value = key(
        LENGTH, "The greatest side shift from the design's place.", usual=_USUAL_TOLERANCE
    )
    depth: Value = key(LENGTH, "The greatest error in depth, up or down.", usual=_USUAL_TOLERANCE)
    position: Value = key(
        LENGTH,
        "The greatest distance along the joint from the nearest bar of the design.",
        usual=_USUAL_TOLERANCE,
    )
    step_ratio: Value = key(
        NUMBER,
        "The greatest step under the wheels, over that of the joint as designed. It is a check, "
        "and its default is ours.",
        1.5,
        limits=("1", "100"),
    )

    def limits(self, length: float) -> dict[str, float]:
        """The tolerances that apply to a bar of some ``length``, in m, by name."""
        slope = length / 8 / 12
        ufc = {"tilt": slope, "skew": slope, "offset": 5 / 8 * INCH, "depth": INCH / 2}
        ufc["position"] = 5 / 8 * INCH
        given = {name: getattr(self, name) for name in ufc if name in self.typed}
        return (ufc if self.preset else {}) | given


class DowelCurve(Table):
    """Each dowel's shear against its step, in place of its elastic stiffness.

    The curve runs straight from the origin through each point, is the same both ways, and is level
    beyond the last point.

    Example:
        >>> import fem_dowel as fd
        >>> fd.DowelCurve(slips=["0.2 mm", "1 mm"], shears=["20 kN", "50 kN"]).shears
        array([20000., 50000.])
    """

    table = "dowel_curve"

    slips: Value = key(
        LENGTH,
        "The step across the dowel at each point of the curve, in rising order.",
        ...,
        sign="not negative",
        usual=("0 mm", "100 mm"),
        many=True,
    )
    shears: Value = key(
        FORCE,
        "The shear at each of those points; it may not fall.",
        ...,
        sign="not negative",
        many=True,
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

    def is_spent_by(self, shears: Array) -> bool:
        """Whether any of these dowels' shears, in N, is the greatest that the curve has."""
        return bool(np.any(np.abs(shears) >= self.points[-1, 1] * (1 - 1e-6)))
