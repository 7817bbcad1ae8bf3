"""One published number beside the product's."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Literal

Status = Literal["match", "rough", "erratum", "miss"]


@dataclass(frozen=True)
class Cell:
    """A printed value and ours, in the source's unit. ``tolerance`` is absolute.

    ``rough`` marks a value that the source does not pin down to its printed digits. For an erratum,
    ``corrected`` is what a separate solution gives, and ours must agree with that instead.
    ``lower_bound`` marks a design resistance beside a measured failure, which it must not exceed.
    """

    table: str
    case: str
    quantity: str
    unit: str
    printed: float
    computed: float
    tolerance: float
    rough: bool = False
    corrected: float | None = None
    note: str = ""
    lower_bound: bool = False

    @property
    def status(self) -> Status:
        target = self.printed if self.corrected is None else self.corrected
        above = 0.0 if self.lower_bound else self.tolerance
        if not -self.tolerance <= self.computed - target <= above:
            return "miss"
        return "erratum" if self.corrected is not None else "rough" if self.rough else "match"


def to_its_digits(
    names: tuple[str, str, str, str],
    printed: str,
    computed: float,
    rough_percent: float = 0.0,
    note: str = "",
) -> Cell:
    """A cell that must agree to half of its last printed digit, or else within ``rough_percent``.

    ``names`` are the table, case, quantity and unit. ``note`` says why a cell is rough.
    """
    half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    tolerance = float(printed) * rough_percent / 100 or half_digit
    return Cell(*names, float(printed), float(computed), tolerance, bool(rough_percent), note=note)


def rows(name: str) -> list[dict[str, str]]:
    """The rows of a file in data/."""
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
