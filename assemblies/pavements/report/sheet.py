"""The shapes and dimension lines of an engineering drawing."""

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.physics.units import LENGTH, Units, figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The size of figures and legends, in points.
LETTERING = 8


class Sheet:
    """Draws lengths in m on axes in the reported unit, whose second runs ``downward`` if asked."""

    def __init__(self, axes: "Axes", units: Units, downward: bool = False) -> None:
        self._axes, self._unit, self._scale = axes, LENGTH.unit(units), LENGTH.convert(1.0, units)
        self._downward = bool(downward)
        self._chains: list[tuple[int, Array, float, int]] = []

    def box(self, corner: Value, opposite: Value, **style: Value) -> None:
        x, y = self._scale * np.array([corner, opposite]).T
        self._axes.fill(x[[0, 1, 1, 0]], y[[0, 0, 1, 1]], **style)

    def line(self, x: Value, y: Value, **style: Value) -> None:
        self._axes.plot(self._scale * np.array(x), self._scale * np.array(y), **style)

    def bar(self, x: Array, y: Array, colour: str) -> None:
        """A filled outline through these points."""
        self._axes.fill(self._scale * x, self._scale * y, color=colour, linewidth=0.5)

    def arrow(self, start: Array, end: Array, colour: str) -> None:
        style = {"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 0}
        ends = tuple(self._scale * end), tuple(self._scale * start)
        self._axes.annotate("", *ends, arrowprops=style, size=LETTERING, annotation_clip=False)

    def label(self, text: str, point: Value, axis: int, side: int, colour: str = "k") -> None:
        """Text beside a ``point``: along an ``axis``, on the ``side`` of greater (+1) or lesser
        (-1) values."""
        on_page = -side if axis == 1 and self._downward else side
        align = {"ha": "center", "va": "bottom" if on_page > 0 else "top"}
        if axis == 0:
            align = {"ha": "left" if on_page > 0 else "right", "va": "center"}
        offset = tuple(4 * on_page * np.eye(2)[axis])
        style: Value = {"textcoords": "offset points", "size": LETTERING, "color": colour, **align}
        self._axes.annotate(text, tuple(self._scale * np.array(point)), offset, **style)

    def chain(self, axis: int, marks: Array, edge: float, side: int) -> None:
        """Dimension between ``marks`` along an ``axis``, on one ``side`` of an ``edge``."""
        self._chains.append((axis, marks, edge, side))

    def finish(self, title: str, x: str, y: str, equal: bool = True) -> None:
        """Draw the dimensions, now that the drawing's size is known, and label the axes."""
        axes = self._axes
        size = np.array(axes.dataLim.size) / self._scale
        clear = np.full(2, 0.035 * max(size[0], 2 * size[1])) if equal else 0.15 * size
        for axis, marks, edge, side in self._chains:
            self._dimension(axis, marks, edge + side * clear[1 - axis], side)
            beyond_the_figures = edge + side * clear[1 - axis] * (3.6 if axis else 2.0)
            axes.update_datalim([self._scale * _point(axis, marks[0], beyond_the_figures)])
        axes.margins(0.02, 0.04 if equal else 0.18)
        axes.autoscale_view()
        axes.yaxis.set_inverted(self._downward)
        axes.set(xlabel=f"{x} ({self._unit})", ylabel=f"{y} ({self._unit})")
        axes.set_aspect("equal" if equal else "auto")
        axes.set_title(title, fontsize="medium")
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=LETTERING)

    def _dimension(self, axis: int, marks: Array, level: float, side: int) -> None:
        """A line at a ``level`` with a tick at each mark. Three or more equal gaps read "n at
        s"."""
        points = np.array([_point(axis, mark, level) for mark in marks]).T
        self.line(*points, color="k", linewidth=0.6, marker="|_"[axis], markeredgewidth=0.6)
        gaps = [figures(gap) for gap in (self._scale * np.diff(marks)).round(6)]
        for gap, group in groupby(range(len(gaps)), gaps.__getitem__):
            equal = list(group)
            for run in [equal] if len(equal) > 2 else [[one] for one in equal]:
                middle = _point(axis, (marks[run[0]] + marks[run[-1] + 1]) / 2, level)
                self.label(f"{len(run)} at {gap}" if len(run) > 1 else gap, middle, 1 - axis, side)


def _point(axis: int, along: float, across: float) -> Array:
    return np.array([across, along] if axis else [along, across])
