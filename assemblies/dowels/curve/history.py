"""A dowel that is loaded back and forth: its loops, the hole that they leave, and its reloading."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Mask, Value
from fem_dowel.core.mesh import Mesh
from fem_dowel.inputs.bars import DowelCurve
from fem_dowel.inputs.history import LoadHistory
from fem_dowel.output.listing import Grid
from fem_dowel.output.paraview import Colours
from fem_dowel.output.result import quantity
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, Kind, Units, figures
from fem_dowel.spreadsheets.writing import heading

from ..result import DowelResult
from ..view import Block
from .history_view import history_figure, worn_mesh
from .model import Loader
from .path import LoadPath
from .result import CurveResult
from .rig import Rig

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: A time series divides each leg of a history until it has about this many frames.
_FRAMES = 60
#: A summary's table shows this many points at most: the first and the last.
_ROWS = 24
_NO_WEAR = (
    "Nothing wears under repeats of one load: the hole grows only where the bar presses further "
    "than it has before."
)


@dataclass(frozen=True, eq=False, repr=False)
class HistoryResult(CurveResult):
    """One dowel, taken through the slips or shears of a ``LoadHistory``.

    ``first_crushing``, ``first_yield`` and ``collapse_load`` are those of a new dowel.
    """

    limits: ClassVar[tuple[str, ...]] = (
        "No measured loop has been compared with this model.",
        *CurveResult.limits[1:-1],
        _NO_WEAR,
        "Crushed concrete stays crushed, and no debris fills the hole.",
        "No safety factor is applied.",
    )
    _main: ClassVar[tuple[str, ...]] = (
        "hole_growth",
        "first_crushing",
        "first_yield",
        "collapse_load",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        **CurveResult._mesh_kinds,
        "gap_above": LENGTH,
        "gap_below": LENGTH,
    }
    _mesh_colours: ClassVar[Colours] = Colours(concrete="crushed", dowels="bearing_stress")
    _series_time: ClassVar[tuple[str, Kind]] = ("point", NUMBER)

    @property
    def history(self) -> LoadHistory:
        given = self.run.inputs["history"]
        assert isinstance(given, LoadHistory)
        return given

    @cached_property
    def path(self) -> LoadPath:
        """The solved history."""
        return self._through(self.history.points)

    @cached_property
    def reloading(self) -> DowelCurve:
        """The ``[dowel_curve]`` that gives a joint this dowel, as the history has left it."""
        with self._solving():
            slips, shears = self.path.reloading(self.trace.points[-1])
        return DowelCurve(slips=slips, shears=shears)

    @quantity(LENGTH)
    def history_slip(self) -> Value:
        """The slip at each point of the history; at a shear of zero, where the bar lets go."""
        return self.path.slips

    @quantity(FORCE)
    def history_shear(self) -> Value:
        """The shear on one dowel at each point of the history."""
        return self.path.shears

    @quantity(FORCE)
    def shear(self) -> Value:
        """What one dowel carries at each step of the whole path, from rest."""
        return self.path.steps[1]

    @quantity(LENGTH)
    def relative_deflection(self) -> Value:
        """The slip at each of those steps, from a bar that is centred in its holes."""
        return self.path.steps[0]

    @quantity(LENGTH)
    def hole_growth(self) -> Value:
        """The most by which the history has made a hole taller: above and below, together."""
        heights = [side.gaps.sum(axis=0).max() for side in self.path.point(-1).sides]
        return max(max(heights) - 2 * self.rig.clearance, 0.0)

    @quantity(LENGTH)
    def reloading_slip(self) -> Value:
        """The slips of `reloading`: the dowel is unloaded, and loaded again towards its greatest
        slip. They count from the middle of its play, so the first is its free movement each way."""
        return self.reloading.slips

    @quantity(FORCE)
    def reloading_shear(self) -> Value:
        """The shear at each of those slips."""
        return self.reloading.shears

    def _through(self, values: Array) -> LoadPath:
        with self._solving():
            return LoadPath.through(Loader(self.rig), values, self.history.control == "slips")

    def _events(self) -> list[str]:
        """The number of each point of the history, at the step that reaches it."""
        history, events, step = self.path.history, [""] * len(self.shear), 0
        steps = list(zip(history.path_forces, history.path_readings, strict=True))
        for number, point in enumerate(zip(history.forces, history.readings, strict=True), start=1):
            step = steps.index(point, step)
            events[step] = f"{events[step]}, {number}" if events[step] else f"point {number}"
        return events

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        slips = LENGTH.convert(self.history_slip, units)
        slips = np.where(np.abs(slips) < 1e-5 * np.abs(slips).max(), 0.0, slips)
        shears = FORCE.convert(self.history_shear, units)
        rows = [
            [str(number), figures(slip), figures(shear)]
            for number, (slip, shear) in enumerate(zip(slips, shears, strict=True), start=1)
        ]
        if len(rows) > _ROWS:
            rows[_ROWS // 2 : -_ROWS // 2] = [["..."] * 3]
        columns = ["point", heading("slip", LENGTH, units), heading("shear", FORCE, units)]
        return Grid("Along the history", columns, rows), self._new_and_worn(units)

    def _new_and_worn(self, units: Units) -> Grid:
        """The slips at which the dowel carries some shears up to the history's greatest."""
        new_slips, new_shears = self.first_loading
        greatest = min(np.abs(self.history_shear).max() or np.inf, new_shears[-1])
        shears = greatest * np.array([0.0, 0.05, 0.1, 0.25, 0.5, 0.75])
        columns = {
            heading("shear", FORCE, units): FORCE.convert(shears, units),
            heading("slip when new", LENGTH, units): LENGTH.convert(
                np.interp(shears, new_shears, new_slips), units
            ),
            heading("slip on reloading", LENGTH, units): LENGTH.convert(
                np.interp(shears, self.reloading_shear, self.reloading_slip), units
            ),
        }
        rows = [list(map(figures, row)) for row in zip(*columns.values(), strict=True)]
        return Grid("Before the history and after it", list(columns), rows)

    def _notes(self, units: Units) -> tuple[str, ...]:
        return (*self._elastic_parts, _NO_WEAR, self.limits[0])

    def _figure(self, units: Units) -> "Figure":
        curves = {
            "new": self.first_loading,
            "reloading": (self.reloading_slip, self.reloading_shear),
        }
        title = self.run.title or "Load history"
        return history_figure(title, self.rig, self.path, curves, units)

    def _mesh(self) -> Mesh:
        return worn_mesh(self.rig, self.section, self.blocks, self.path.point(-1))

    def _series(self) -> tuple[Array, Iterator[Mesh]]:
        """Time counts the points of the history, and a short one has frames between them."""
        given = self.history.points
        each = max(_FRAMES // len(given), 1)
        times = np.arange(1, each * len(given) + 1) / each
        between = np.interp(times, np.arange(len(given) + 1), [0.0, *given])
        path = self.path if each == 1 else self._through(between)
        points = map(path.point, range(len(times)))
        return times, (worn_mesh(self.rig, self.section, self.blocks, point) for point in points)


def history_result(
    parent: DowelResult, rig: Rig, blocks: list[Block], history: LoadHistory
) -> HistoryResult:
    """The history of a solved dowel. It refuses a point that the dowel cannot reach."""
    result = HistoryResult.of(parent, rig, blocks, history=history)
    bounds, units = result.bounds, result.units
    if history.control == "shears":
        most = FORCE.show(bounds.most_shear, units)
        limit = "yields in shear" if bounds.capacity is None else "collapses"
        reason = f"is more than the {most} at which the dowel all but {limit}; give slips instead"
        _refuse_first(history, np.abs(history.points) > bounds.most_shear, reason)
    slips = history.points if history.control == "slips" else result.history_slip
    most = LENGTH.show(bounds.most_slip, units)
    reason = f"slips more than {most}, the size of the bar's section: movements must be small"
    _refuse_first(history, np.abs(slips) > bounds.most_slip, reason)
    return result.warned(parent, np.abs(result.history_shear).max())


def _refuse_first(history: LoadHistory, bad: Mask, reason: str) -> None:
    history.refuse(history.control, f"point {bad.argmax() + 1} {reason}", bad.any())
