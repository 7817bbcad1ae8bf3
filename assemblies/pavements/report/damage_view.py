"""The plans of fatigue damage. Importing this loads matplotlib."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import SubFigure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter

from fem_dowel.physics.cross_section import FACES
from fem_dowel.physics.units import LENGTH, Units

from ..response import Fatigue

#: The colours span so many powers of ten, up to a spent life or to the greatest damage.
_DECADES = 6


def draw_damage(figure: SubFigure, fatigue: Fatigue, units: Units) -> None:
    """Each face in plan on a logarithmic scale, with the point that governs."""
    scale, unit = LENGTH.convert(1.0, units), LENGTH.unit(units)
    top = np.ceil(np.log10(max(fatigue.damage, 1.0)))
    levels = np.logspace(min(top - _DECADES, -2), top, 2 * _DECADES + 1)
    panels = figure.subplots(1, 2)
    for axes, face in zip(panels, FACES, strict=True):
        for own in fatigue.maps:
            x, y, damage = scale * own.x, scale * own.y, own.faces[face].clip(min=levels[0] / 10)
            contours = axes.contourf(x, y, damage.T, levels, norm=LogNorm(), cmap="RdPu")
            axes.add_patch(Rectangle((x[0], y[0]), np.ptp(x), np.ptp(y), fill=False, linewidth=0.8))
        if face == fatigue.face and fatigue.where.place is not None:
            x, y = scale * fatigue.where.place
            axes.plot(x, y, "C0o", markersize=13, fillstyle="none", mew=2, clip_on=False)
        most = max(own.faces[face].max() for own in fatigue.maps)
        said = f"up to {most:.3g}" if most else "none"
        axes.set_title(f"Fatigue damage in the {face}: {said}", fontsize="medium")
        corner = scale * fatigue.maps[-1].x[-1], scale * fatigue.maps[-1].y[-1]
        axes.set(aspect="equal", xlim=(0, corner[0]), ylim=(0, corner[1]))
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        axes.locator_params(axis="x", nbins=6)
    bar = figure.colorbar(
        contours,
        ax=panels,
        location="bottom",
        aspect=35,
        shrink=0.6,
        ticks=levels[::2],
        format=FuncFormatter(lambda value, _: f"{value:.2g}"),
    )
    bar.set_label("Fatigue damage under the traffic; 1 is a spent life")
