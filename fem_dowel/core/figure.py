"""Figures that need no display, and the plot of a bare mesh. Importing this loads matplotlib."""

import re
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

from .files import PathLike, plot_format, replacing
from .fonts import any_weight, families_for, without_missing
from .mesh import Mesh
from .plan_view import PlanView

#: Control characters but the line end, and what else may not stand in the XML of an SVG file.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class _AnyScriptFigure(Figure):
    """A figure that finds installed fonts for the letters that its usual font lacks."""

    def draw(self, renderer: RendererBase) -> None:
        for axes in self.axes:  # the labels of ticks have no text until they are asked for
            axes.get_xticklabels()
            axes.get_yticklabels()
        for text in self.findobj(Text):
            usual = text.get_fontfamily()
            if extra := [name for name in families_for(text.get_text()) if name not in usual]:
                text.set_fontfamily([*usual, *extra])
        with any_weight():
            super().draw(renderer)


def new_figure(title: str, height: float, width: float = 7.5) -> Figure:
    """An empty figure, sized in inches, whose title is shown exactly as typed."""
    figure = _AnyScriptFigure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(literal(title), fontweight="bold", wrap=True)
    return figure


def literal(text: str) -> str:
    """Users' text for a label, with spaces for control characters.

    Dollar signs are escaped, since matplotlib would read a pair of them as mathematics.
    """
    return without_missing(_CONTROL.sub(" ", text)).replace("$", r"\$")


def save(figure: Figure, path: PathLike | None) -> Figure:
    """Write the figure if a path is given, and hand it back."""
    if path is not None:
        suffix = plot_format(path)
        with replacing(path) as draft:
            figure.savefig(draft, format=suffix, dpi=150)
    return figure


def draw_mesh(mesh: Mesh, title: str) -> Figure:
    """Surfaces in plan; then each field of the lines against x."""
    x = mesh.points[:, 0]
    fields = {"deflection (up)": mesh.fields["displacement"][:, 2]} | {
        name: values
        for name, values in mesh.fields.items()
        if values.ndim == 1 and name != "deflection"
    }
    lines = [nodes for kind, nodes in mesh.cells if kind == "line"]
    segments = np.concatenate(lines) if lines else np.empty((0, 2), int)
    curves = {name: values for name, values in fields.items() if values[segments].any()}

    plan = PlanView(mesh, fields)
    heights = [plan.height, 1.5 * len(curves) or 1.5 * (not plan.height)]
    figure = new_figure(title, 0.8 + sum(heights))
    parts: Any = figure.subfigures(2, height_ratios=heights) if all(heights) else [figure, figure]
    if plan.height:
        plan.draw(parts[0])
    if not heights[1]:
        return figure
    panels = list(parts[1].subplots(len(curves) or 1, squeeze=False)[:, 0])
    panels[-1].set_xlabel("x")
    for panel, (name, values) in zip(panels, curves.items(), strict=False):
        panel.add_collection(LineCollection(list(np.stack([x, values], axis=1)[segments])))
        panel.autoscale()
        panel.set_ylabel(literal(name))
        panel.grid(alpha=0.3)
    return figure
