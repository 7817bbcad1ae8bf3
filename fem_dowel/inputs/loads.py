"""Loads on slabs and decks."""

from typing import Literal

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import FORCE, LENGTH, STRESS

from .measure import key
from .table import Table

_FIXED = "On slabs: it stays where it is while the others move, as a rack post does."
_CASE = "On slabs: a name. Each named case is tried alone, with the loads that have no name."


class Patch(Table):
    """A force spread evenly over a rectangle.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Patch(force="50 kN", x="4.4 m", y="1 m", length="0.2 m", width="0.2 m").force
        50000.0
    """

    table = "loads"

    force: Value = key(FORCE, "The downward force.", ..., sign="any", usual=("-5000 kN", "5000 kN"))
    x: Value = key(LENGTH, "x of its centre, along the traffic or span.", ..., sign="any")
    y: Value = key(LENGTH, "y of its centre, across the traffic or span.", ..., sign="any")
    length: Value = key(LENGTH, "Its size along x.", ...)
    width: Value = key(
        LENGTH, "Its size along y; zero for a line load on a deck.", ..., sign="not negative"
    )
    fixed: bool = Field(default=False, description=_FIXED)
    case: str | None = Field(default=None, description=_CASE, coerce_numbers_to_str=True)


class Axle(Table):
    """An axle, or a group of them, whose tyres share its load equally.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Axle(force="100 kN", pressure="700 kPa", x="4.3 m", y="1.4 m").force
        100000.0
    """

    table = "axles"

    force: Value = key(
        FORCE, "The load on the whole axle or group.", ..., usual=("1 kN", "5000 kN")
    )
    pressure: Value = key(
        STRESS,
        "The pressure under each tyre; it sets the tyre's area.",
        ...,
        usual=("0.1 MPa", "20 MPa"),
    )
    x: Value = key(LENGTH, "x of the group's centre.", ..., sign="any")
    y: Value = key(LENGTH, "y of the axle's centre, midway between its wheels.", ..., sign="any")
    kind: Literal["single", "tandem", "tridem"] = Field(
        default="single", description="One, two or three axles."
    )
    tyres: Literal["single", "dual"] = Field(
        default="single", description="The tyres at each end of an axle."
    )
    track: Value = key(LENGTH, "The distance between the centres of the two ends.", "72 in")
    spacing: Value = key(LENGTH, "The distance between the axles of a group.", "48 in")
    dual_spacing: Value = key(LENGTH, "The distance between the centres of dual tyres.", "13.5 in")
    tyre_width: Value = key(
        LENGTH, "The width of the rectangle under a tyre; 0.69 of its length if omitted."
    )
    fixed: bool = Field(default=False, description=_FIXED)
    case: str | None = Field(default=None, description=_CASE, coerce_numbers_to_str=True)

    @property
    def count(self) -> int:
        """How many axles the group has."""
        return ("single", "tandem", "tridem").index(self.kind) + 1

    @property
    def wheel_force(self) -> Value:
        """The force on each end of each axle."""
        return self.force / (2 * self.count)

    def patches(self) -> list[Patch]:
        """The tyres, axle by axle in rising x, and in rising y."""
        axles = self.count
        pair = [-self.dual_spacing / 2, self.dual_spacing / 2] if self.tyres == "dual" else [0.0]
        force = self.wheel_force / len(pair)
        area = force / self.pressure
        width = self.tyre_width or (0.69 * area) ** 0.5
        length, overlap = area / width, "is so small that the tyres overlap"
        self.refuse("spacing", overlap, axles > 1 and self.spacing < length)
        self.refuse("dual_spacing", overlap, len(pair) > 1 and self.dual_spacing < width)
        self.refuse("track", overlap, self.track < width + 2 * pair[-1])
        xs = [self.x + (axle - (axles - 1) / 2) * self.spacing for axle in range(axles)]
        ys = [self.y + end * self.track / 2 + tyre for end in (-1, 1) for tyre in pair]
        return [Patch(force=force, x=x, y=y, length=length, width=width) for x in xs for y in ys]


class Moving(Table):
    """Drive the loads and axles that are not fixed, as one vehicle, over the joints.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Moving(wander="300 mm").wander
        0.3
    """

    table = "moving"

    start: Value = key(
        LENGTH,
        "x of the first load or axle that moves; by default the middle of the first slab.",
        sign="any",
    )
    stop: Value = key(LENGTH, "Its last x; by default the middle of the last slab.", sign="any")
    step: Value = key(
        LENGTH,
        "The greatest distance between positions, l / 6 by default. Each wheel also stops at the "
        "joint.",
    )
    wander: Value = key(
        LENGTH,
        "How far the loads move sideways, each way, until each has met the edge.",
        "0 in",
        sign="not negative",
    )
    wander_step: Value = key(LENGTH, "The greatest distance between paths, l / 20 by default.")
