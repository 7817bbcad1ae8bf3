"""Dimensioned drawings of a pavement. Importing this loads matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fem_dowel.core.figure import new_figure
from fem_dowel.physics.units import LENGTH, Units

from ..layout import Pavement


def layout_figure(pavement: Pavement, units: Units) -> Figure:
    """The drawings of a report."""
    figure = new_figure("Layout", 4.0)
    draw_plan(figure.subplots(), pavement, units)
    return figure


def draw_plan(axes: Axes, pavement: Pavement, units: Units) -> None:
    """The slabs from above."""
    for low, high in LENGTH.convert(1.0, units) * np.array(pavement.plan.outlines):
        axes.add_patch(Rectangle(tuple(low), *(high - low), fill=False))
    axes.set(aspect="equal", xlabel=f"x ({LENGTH.unit(units)})")
    axes.autoscale()
