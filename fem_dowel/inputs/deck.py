"""A deck of precast planks."""

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.units import FORCE_PER_LENGTH, LENGTH, MOMENT, NUMBER, RIGIDITY

from .measure import key
from .table import Table

MAX_HARMONICS = 6400
_RIGIDITIES = ("100 kN*m^2", "1e8 kN*m^2")


class Deck(Table):
    """Equal planks side by side, simply supported, and joined by keys that pass only shear.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Deck(
        ...     span="12 m", planks=6, plank_width="1200 mm",
        ...     bending_stiffness="50000 kN*m^2", torsional_stiffness="60000 kN*m^2",
        ... ).plank_width
        1.2
    """

    table = "deck"

    span: Value = key(
        LENGTH, "The distance between the supports, along x.", ..., usual=("1 m", "50 m")
    )
    planks: Value = key(NUMBER, "How many; plank 1 starts at y = 0.", ..., limits=("1", "100"))
    plank_width: Value = key(LENGTH, "From key to key.", ..., usual=("150 mm", "4 m"))
    bending_stiffness: Value = key(RIGIDITY, "EI of one plank.", ..., usual=_RIGIDITIES)
    torsional_stiffness: Value = key(RIGIDITY, "GJ of one plank.", ..., usual=_RIGIDITIES)
    transverse_bending_stiffness: Value = key(
        MOMENT,
        "Dy, across a plank, per length of span; the section is rigid if omitted.",
        usual=("50 kN*m", "1e8 kN*m"),
    )
    transverse_shear_stiffness: Value = key(
        FORCE_PER_LENGTH,
        "Sy, across a plank, per length of span; no shear strain if omitted.",
        usual=("1000 kN/m", "1e11 kN/m"),
    )
    depth: Value = key(
        LENGTH,
        "The depth of a plank, which is solid unless its webs are given.",
        usual=("50 mm", "2 m"),
    )
    web_width: Value = key(
        LENGTH, "The total width of all the webs of a hollow plank.", usual=("40 mm", "4 m")
    )
    outer_web_width: Value = key(
        LENGTH, "The width of one outer web, without grout.", usual=("10 mm", "1 m")
    )
    harmonics: Value = key(
        NUMBER,
        "Sine waves along the span; if omitted, as many as the results need.",
        limits=("1", str(MAX_HARMONICS)),
    )
    section: Value = key(LENGTH, "x of the results; midspan if omitted.", sign="not negative")
    shear_section: Value = key(
        LENGTH, "x at which the rules give shear; `section` if omitted.", sign="not negative"
    )
    wide_deck: bool = Field(
        default=False,
        description="Let the rules use Cw, up to 10 % more width in a deck wider than its span.",
    )

    def _check(self) -> None:
        for name in ("planks", "harmonics"):
            if (count := getattr(self, name)) is not None:
                self.refuse(name, "must be a whole number", count % 1 != 0)
        for name in ("section", "shear_section"):
            if (x := getattr(self, name)) is not None:
                self.refuse(name, "must lie within deck.span", x > self.span * (1 + ROUNDING))
        if self.transverse_shear_stiffness is not None:
            self.need("transverse_bending_stiffness", "deck.transverse_shear_stiffness to act")
        if self.web_width is not None or self.outer_web_width is not None:
            webs, outer = (self.need(n, "a hollow plank") for n in ("web_width", "outer_web_width"))
            slack = 1 + ROUNDING
            self.refuse("web_width", "is more than plank_width", webs > self.plank_width * slack)
            self.refuse("outer_web_width", "is more than half web_width", 2 * outer > webs * slack)

    @property
    def width(self) -> Value:
        """From one free edge to the other."""
        return self.planks * self.plank_width

    @property
    def rigid(self) -> bool:
        """Whether a plank's cross-section stays straight."""
        return self.transverse_bending_stiffness is None

    @property
    def x(self) -> Value:
        """The section of the results, given or at midspan."""
        return self.span / 2 if self.section is None else self.section

    @property
    def shear_x(self) -> Value:
        """The section at which the rules give shear."""
        return self.x if self.shear_section is None else self.shear_section
