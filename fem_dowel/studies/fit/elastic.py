"""Which loading of a record, and which straight part of it, is the elastic one."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError
from fem_dowel.physics.units import FORCE, SUPPORT, figures

from .line import Line, fit_line, straight_lines
from .loadings import Loading, backbone
from .model import SpecimenModel
from .readings import Readings

#: A loading below this share of the largest only seats the specimen.
_SEATING = 0.15
#: A small loading may not get past the slack or a stiff start. So it is compared with the first to
#: reach each of these shares of the largest, where it is itself less than _SMALL of that one.
_LARGER, _SMALL = (0.5, 0.9), 0.75
#: A slope is firm within the first share, and two that are further apart than the second compete.
_FIRM, _APART = 0.01, 0.015
#: Slack or softening competes with the steepest part once it has this share of its length.
_LONG = 0.5


def first_loading(loadings: list[Loading], load_range: tuple[float, float] | None) -> Loading:
    """The first that does more than seat the specimen, or that reaches the middle of a range."""
    if load_range is None:
        return _first_of_size(loadings, _SEATING)
    reach = min(sum(load_range) / 2, max(loading.high for loading in loadings))
    return next(loading for loading in loadings if loading.high >= reach)


def _first_of_size(loadings: list[Loading], share: float) -> Loading:
    least = share * max(loading.rise for loading in loadings)
    return next(loading for loading in loadings if loading.rise >= least)


@dataclass(frozen=True, eq=False)
class Search:
    """Finds lines in a record. Each is in the signs of its own loading, where both series rise."""

    specimen: SpecimenModel
    source: Readings
    load: Array
    deflection: Array
    #: The gauge's division.
    dial: float

    def within(self, loading: Loading, load_range: tuple[float, float]) -> Line:
        """The line through the loads that the user chose."""
        load, rows = loading.sign * self.load, loading.rows
        rows = rows[(load[rows] >= load_range[0]) & (load[rows] <= load_range[1])]
        if len(rows) == 0:
            raise InputError(
                f"{self._loads(*load_range)} holds no reading of the loading, which runs from "
                f"{self._loads(loading.low, loading.high)}",
                "--range",
            )
        return fit_line(load, loading.sign * self.deflection, rows)

    def elastic(self, loadings: list[Loading]) -> tuple[Loading, Line]:
        """The first loading that shows its straight part, and that part. It warns of any rival."""
        loading = first_loading(loadings, None)
        lines = self._lines(loading, loading.rows)
        others: list[tuple[Loading, Line]] = []
        for large in dict.fromkeys(_first_of_size(loadings, share) for share in _LARGER):
            later = self._lines(large, large.rows) if loading.rise < _SMALL * large.rise else []
            if later and (not lines or _supersedes(later, lines[0])):
                others += [(loading, line) for line in lines]
                loading, lines = large, later
            else:
                others += [(large, other) for other in later]
        line, *rivals = lines or self._straight(loading, loading.rows)

        fitted = f"two straight parts compete. The fit is of {self._part(loading, line)}"
        others = [(large, other) for large, other in others if _differ(line, other)]
        if rivals:
            longer = self._length(rivals[0]) > self._length(line)
            self.source.caution(
                f"{fitted}; a {'longer' if longer else 'shorter'} straight part has another slope, "
                f"{self._part(loading, rivals[0])}. Look at the plot, and settle it with "
                f"{self._option(loading, line)} or {self._option(loading, rivals[0])}"
            )
        elif others:
            rival, other = others[0]
            self.source.caution(
                f"{fitted}; the loading from {self.source.place(rival.rows[:1])} has "
                f"another slope, {self._part(rival, other)}. Look at the plot, and settle it with "
                "--range, which takes the first loading that reaches its middle"
            )
        elif softer := self._softer_on_backbone(loadings, loading, line):
            self.source.caution(
                f"{fitted}; where the cycles pass their earlier peaks they have another slope, "
                f"{self._part(loading, softer)}. Look at the plot, and settle it with --range, "
                "from one cycle's peak to the next"
            )
        self.source.caution(
            "less than a fifth of the first loading is straight. Look at the plot, and choose "
            "--range",
            self._length(line) < loading.rise / 5,
        )
        return loading, line

    def _softer_on_backbone(
        self, loadings: list[Loading], loading: Loading, line: Line
    ) -> Line | None:
        """Friction stiffens most of each reloading, and may hide the elastic part in each."""
        whole, rows = backbone(loadings, self.load, loading.sign)
        if rows[-1] - rows[0] < len(rows):  # it is one loading
            return None
        lines = self._lines(whole, rows)
        return next((o for o in lines if o.slope > line.slope and _differ(line, o)), None)

    def _straight(self, loading: Loading, rows: Indices) -> list[Line]:
        """The straight parts of a loading, with the likelier to be elastic first."""
        load = loading.sign * self.load
        steep, *rivals = straight_lines(load, loading.sign * self.deflection, rows, self.dial)
        if not rivals:
            return [steep]
        (rival,) = rivals
        (start, knee), (rival_start, _) = self._ends(loading, steep), self._ends(loading, rival)
        share = self._length(rival) / self._length(steep)
        if rival_start < start:  # slack, unless it is long
            return [steep, rival] if share > _LONG else [steep]
        elastic = self._stays_elastic(rival, (knee + rival_start) / 2)
        # A knee too early for crushing ends a stiff start, in which bond or friction holds.
        if elastic and share > 1 and start - loading.low < loading.rise / 8:
            return [rival, steep]
        return [steep] if elastic is False and share <= _LONG else [steep, rival]

    def _lines(self, loading: Loading, rows: Indices) -> list[Line]:
        with suppress(InputError):  # another loading may yet serve
            return [line for line in self._straight(loading, rows) if line.slope > line.margin]
        return []

    def _stays_elastic(self, line: Line, load: float) -> bool | None:
        with suppress(InputError):  # a slope with no modulus is far past elastic
            return self.specimen.stays_elastic(self.specimen.modulus_of(line.slope), load)
        return False

    def _ends(self, loading: Loading, line: Line) -> tuple[float, float]:
        used = loading.sign * self.load[line.used]
        return float(used.min()), float(used.max())

    def _length(self, line: Line) -> float:
        return float(np.ptp(self.load[line.used]))

    def _loads(self, low: float, high: float) -> str:
        return " to ".join(FORCE.show(end, self.specimen.units) for end in (low, high))

    def _part(self, loading: Loading, line: Line) -> str:
        loads = self._loads(*self._ends(loading, line))
        with suppress(InputError):
            modulus = self.specimen.modulus_of(line.slope)
            return f"{loads}, with k0 = {SUPPORT.show(modulus, self.specimen.units)}"
        return loads

    def _option(self, loading: Loading, line: Line) -> str:
        """The option that fits a line's loads, ready to paste."""
        units = self.specimen.units
        ends = (figures(FORCE.convert(end, units)) for end in self._ends(loading, line))
        return "--range " + " ".join(end.replace(",", "") + FORCE.unit(units) for end in ends)


def _differ(line: Line, other: Line) -> bool:
    return abs(other.slope - line.slope) > _APART * line.slope + other.margin


def _supersedes(later: list[Line], first: Line) -> bool:
    """Whether a larger loading shows that a small one was all stiff start, or is the firmer."""
    line, *rivals = later
    if rivals and rivals[0].slope < line.slope and _differ(line, first):
        return first.slope < line.slope
    doubt = first.margin / first.slope
    no_softer = line.slope - line.margin < first.slope + first.margin
    return doubt > _FIRM and line.margin / line.slope < doubt and no_softer
