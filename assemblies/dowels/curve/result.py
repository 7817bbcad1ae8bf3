"""The curve of shear against slip, its marks, and the load at which the dowel collapses."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError, ModelError
from fem_dowel.core.files import PathLike, replacing
from fem_dowel.core.mesh import Mesh
from fem_dowel.inputs.bars import DowelCurve
from fem_dowel.inputs.foundation import CLEARANCE_LEFT_OUT
from fem_dowel.output.listing import Grid, Listing
from fem_dowel.output.paraview import Colours
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.cautions import caution, recording_warnings
from fem_dowel.physics.sections import Section
from fem_dowel.physics.units import FORCE, LENGTH, MOMENT, STRESS, Kind, Units, figures
from fem_dowel.spreadsheets.writing import heading, write_sheet

from ..result import DowelResult
from ..view import Block
from .cover import warn_of_cover
from .model import Point
from .rig import NEAR_COLLAPSE, Bounds, Rig, bounds_of
from .trace import Trace, trace
from .view import curve_figure, point_mesh

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class CurveResult(Result):
    """One dowel, loaded once from first contact towards collapse."""

    rig: Rig
    section: Section
    #: The concrete to draw, for each side.
    blocks: tuple[Block, ...]
    bounds: Bounds
    #: The warnings about the curve itself, as against those about its inputs.
    doubts: tuple[str, ...] = ()

    limits: ClassVar[tuple[str, ...]] = (
        "No measured curve has been compared with this model.",
        "The concrete is a bed of springs that crush at one stress. It does not spall, split or "
        "punch, though thin cover fails in those ways first.",
        "The bar is elastic up to its plastic moment, and then hinges. It does not harden, yield "
        "in shear or break, as FRP does.",
        "Movements are small: the bar's pull at a large slip is left out, and so is friction.",
        "The load rises once, and nothing unloads. No safety factor is applied.",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        "deflection": LENGTH,
        "crushed": LENGTH,
        "moment": MOMENT,
        "bearing_stress": STRESS,
    }
    _mesh_colours: ClassVar[Colours] = Colours(dowels="crushed")
    _series_time: ClassVar[tuple[str, Kind]] = ("shear", FORCE)

    @classmethod
    def of(cls, parent: DowelResult, rig: Rig, blocks: list[Block], **more: Any) -> Self:
        """The curve of a solved dowel, whose inputs, title and warnings it keeps."""
        inputs = {n: t for n, t in parent.run.inputs.items() if n not in ("load", "checks")} | more
        kept = tuple(warning for warning in parent.warnings if warning != CLEARANCE_LEFT_OUT)
        run = parent.run._replace(name="curve", inputs=inputs, warnings=kept, shape=None)
        dowel = parent.dowel
        return cls(rig, dowel.section, tuple(blocks), bounds_of(rig, dowel), run=run)

    def warned(self, parent: DowelResult, greatest_shear: float) -> Self:
        """This result, with warnings of what the model leaves out and may come before that
        shear."""
        shear_yield = self.bounds.shear_yield
        with recording_warnings() as doubts:
            caution(
                f"the bar yields in shear at {FORCE.show(shear_yield, self.units)}, fy A / 1.73, "
                "which the model leaves out: the curve above that and the collapse load are too "
                "high",
                max(greatest_shear, self.bounds.capacity or 0.0) > shear_yield,
            )
            caution(
                "the bar looks like FRP, which breaks at its strength and forms no hinge: it fails "
                "at first_yield, and the curve above that and the collapse load are too high",
                parent.dowel.looks_like_frp and self.first_yield is not None,
            )
            warn_of_cover(parent, min(self.rig.embedments), greatest_shear)
        # It has not been handed out yet, and a copy would lose what it has solved.
        run = self.run._replace(warnings=(*self.warnings, *doubts))
        vars(self).update(run=run, doubts=tuple(doubts))
        return self

    @cached_property
    def trace(self) -> Trace:
        """The first loading of a new dowel."""
        with self._solving():
            return trace(self.rig, self.bounds)

    @property
    def first_loading(self) -> tuple[Array, Array]:
        """The slips and shears of a new dowel, from first contact."""
        slips, shears = np.transpose([(point.slip, point.shear) for point in self.trace.points])
        return np.append(self.rig.play, slips), np.append(0.0, shears)

    @cached_property
    def reloading(self) -> DowelCurve:
        """The ``[dowel_curve]`` that gives a joint this dowel. With no history, it is new."""
        return DowelCurve(slips=self.relative_deflection, shears=self.shear)

    @quantity(FORCE)
    def shear(self) -> Value:
        """What one dowel carries at each point, rising from zero at first contact."""
        return self.first_loading[1]

    @quantity(LENGTH)
    def relative_deflection(self) -> Value:
        """The slip at each of those shears, from a bar that is centred in its holes: one side's
        movement against the other at the joint; of a cantilever, at the load."""
        return self.first_loading[0]

    @quantity(FORCE)
    def first_crushing(self) -> Value:
        """The shear at which the uniform bearing stress first reaches the bearing strength."""
        return None if (point := self.trace.first_crushing) is None else point.shear

    @quantity(FORCE)
    def first_yield(self) -> Value:
        """The shear at which the bar's outer fibre first reaches its yield strength."""
        return None if (point := self.trace.first_yield) is None else point.shear

    @quantity(FORCE)
    def collapse_load(self) -> Value:
        """Limit analysis with r = fb d: the greatest shear V whose moment V e the faces can share.
        Each takes the lesser of Mp - V^2 / 2r and r L^2 / 4 - V L / 2 - V^2 / 4r, with V <= r L."""
        return self.bounds.capacity

    @quantity(FORCE, derived=True)
    def block_weight(self) -> Value:
        """The part of `shear` that is the loaded block's own weight; the rest is applied."""
        return (
            None if self.rig.block is None or not self.rig.block.weight else self.rig.block.weight
        )

    def to_csv(self, path: PathLike, units: Units | None = None) -> None:
        """Save the curve for a spreadsheet, a row for each point.

        Args:
            path: The CSV file.
            units: "us" or "si"; by default the system that most inputs were typed in.

        Example:
            >>> import fem_dowel as fd
            >>> curve = fd.assemblies.cantilever(
            ...     fd.Dowel(diameter="1.25 in", embedment="9 in", yield_strength="60 ksi"),
            ...     joint={"width": "3/8 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci", "bearing_strength": "12 ksi"},
            ... ).curve()
            >>> curve.to_csv("curve.csv", "si")
        """
        units = units or self.units
        write_sheet(
            path,
            {
                heading("shear", FORCE, units): FORCE.convert(self.shear, units),
                heading("relative_deflection", LENGTH, units): LENGTH.convert(
                    self.relative_deflection, units
                ),
                "event": self._events(),
            },
        )

    def write_reloading(self, path: PathLike, units: Units | None = None) -> None:
        """Save ``reloading`` as a ``[dowel_curve]`` table, to add to a joint's case file."""
        if Path(path).suffix.lower() != ".toml":
            raise InputError("is a table of a case: end the name in .toml", file=str(path))
        units, lines = units or self.units, ["", "[dowel_curve]"]
        for name, kind in (("slips", LENGTH), ("shears", FORCE)):
            values = kind.convert(getattr(self.reloading, name), units)
            lines += [f"{name} = [", *(f'  "{v:.10g} {kind.unit(units)}",' for v in values), "]"]
        with replacing(path) as draft:
            draft.write_text("\n".join([*lines, ""]), encoding="utf-8")

    @contextmanager
    def _solving(self) -> Iterator[None]:
        """The solver's words are of nodes that the user never made, so they are replaced."""
        try:
            yield
        except ModelError as error:
            reason = "the curve cannot be solved, for the sizes or strengths are out of proportion"
            raise ModelError(". ".join([reason, *self.warnings])) from error

    @property
    def _ending(self) -> str:
        """Why the curve ends where it does."""
        if self.trace.points[-1].shear < self.bounds.most_shear:
            return (
                "The curve ends at a slip as large as the bar's section: movements must be small."
            )
        if self.bounds.capacity is None:
            return (
                "The curve ends where the bar would yield in shear, at fy A / 1.73, which the "
                "model leaves out. In elastic concrete no hinges collapse before that, so there is "
                "no collapse load."
            )
        return f"The curve ends at {NEAR_COLLAPSE:.1%} of the collapse load."

    @property
    def _marks(self) -> dict[str, Point]:
        marks = {"first crushing": self.trace.first_crushing, "first yield": self.trace.first_yield}
        return {name: point for name, point in marks.items() if point is not None}

    def _events(self) -> list[str]:
        """The name of any mark at each point."""
        marks = {point.shear: name for name, point in self._marks.items()}
        return [marks.get(shear, "") for shear in self.shear]

    def _listing(self, units: Units | None = None) -> Listing:
        """The listing without its lists, which the table of points shows."""
        listing = super()._listing(units)
        return listing._replace(rows=tuple(row for row in listing.rows if np.ndim(row.value) == 0))

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        events = {float(shear): "" for shear in self.shear[-1] * np.linspace(0, 1, 11)}
        events[0.0] = "first contact"
        events |= {point.shear: name for name, point in self._marks.items()}
        rows = []
        for shear, event in sorted(events.items()):
            slip = LENGTH.convert(np.interp(shear, self.shear, self.relative_deflection), units)
            rows.append([figures(FORCE.convert(shear, units)), figures(slip), event])
        columns = [heading("shear", FORCE, units), heading("relative deflection", LENGTH, units)]
        return (Grid("Along the curve", [*columns, "event"], rows),)

    def _notes(self, units: Units) -> tuple[str, ...]:
        return (self._ending, *self._elastic_parts, self.limits[0])

    @property
    def _elastic_parts(self) -> list[str]:
        notes = []
        if self.rig.crushing is None:
            notes.append("The concrete stays elastic: foundation.bearing_strength is not given.")
        if self.rig.plastic_moment is None:
            notes.append(
                "The bar stays elastic however far it bends: dowel.yield_strength is not given."
            )
        return notes

    def _figure(self, units: Units) -> "Figure":
        curve, title = (self.relative_deflection, self.shear), self.run.title or "Load to failure"
        shown = {**self._marks, "end of the curve": self.trace.points[-1]}
        return curve_figure(
            title, self.rig, self.section, curve, shown, self.bounds.capacity, units
        )

    def _mesh(self) -> Mesh:
        return point_mesh(self.rig, self.section, self.blocks, self.trace.points[-1])

    def _series(self) -> tuple[Array, Iterator[Mesh]]:
        points = self.trace.points
        return self.shear[1:], (point_mesh(self.rig, self.section, self.blocks, p) for p in points)


def curve_result(parent: DowelResult, rig: Rig, blocks: list[Block]) -> CurveResult:
    """The curve of a solved dowel, which keeps its inputs, title and warnings."""
    curve = CurveResult.of(parent, rig, blocks)
    return curve.warned(parent, curve.trace.points[-1].shear)
