"""The figure of bearing stress: round the section, and with depth."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.physics.sections import Section
from fem_dowel.physics.units import ANGLE, LENGTH, STRESS, Units

from .model import DepthStress, SectionStress

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def bearing_figure(
    title: str,
    section: Section,
    around: SectionStress | None,
    below: DepthStress,
    design: float,
    limit: float | None,
    warnings: Sequence[str],
    units: Units,
) -> "Figure":
    """The section with its pressure, then the curves. A flat dowel has no ``around``."""
    from fem_dowel.core.figure import new_figure

    figure = new_figure(title, height=7.0)
    panels = figure.subplot_mosaic("sd" if around is None else "sd;ad")
    _draw_section(panels["s"], section, around, design, units)
    stress = f"stress ({STRESS.unit(units)})"

    if around is not None:
        curves, angle = panels["a"], ANGLE.convert(around.angle, units)
        curves.plot(angle, STRESS.convert(around.radial, units), label="radial")
        for name, part in (("vertical", around.vertical), ("horizontal", around.horizontal)):
            curves.plot(angle, STRESS.convert(np.abs(part), units), label=f"{name} part")
        curves.set(xlabel="angle from the bottom (deg)", ylabel=stress, xticks=range(-90, 91, 45))
        curves.set_ylim(0, 1.4 * STRESS.convert(design, units) or None)
        curves.legend(fontsize="small", ncols=2, loc="upper center")
        curves.grid(alpha=0.3)

    deep, depth = panels["d"], LENGTH.convert(below.depth, units)
    deep.plot(STRESS.convert(below.vertical, units), depth, "C1", label="vertical")
    deep.plot(STRESS.convert(below.horizontal, units), depth, "C2", label="horizontal")
    deep.plot(STRESS.convert(design, units), 0, "ko", clip_on=False, label="design value")
    if limit is not None:
        deep.axvline(STRESS.convert(limit, units), color="C3", ls="--", label="0.45 f'c / FS")
    deep.set(xlabel=f"compressive {stress}", ylim=(depth[-1], 0))
    deep.set_ylabel(f"depth below the dowel ({LENGTH.unit(units)})")
    deep.set_title("With depth, at the joint face", fontsize="medium")
    deep.legend(fontsize="small", loc="lower right", framealpha=1)
    deep.grid(alpha=0.3)
    if warnings:
        text = "\n".join(f"Warning: {warning}" for warning in warnings)
        figure.supxlabel(text, color="C3", fontsize="small", wrap=True)
    return figure


def _draw_section(
    panel: "Axes", section: Section, around: SectionStress | None, design: float, units: Units
) -> None:
    """The outline to scale, with arrows as long as the pressure on it. Points are y + i z."""
    width, height = (LENGTH.convert(size, units) for size in (section.width, section.height))
    if around is None:
        surface = np.linspace(-width / 2, width / 2, 181) - 0.5j * height
        push, peak, name = np.full(181, -1j * design), design, "Uniform"
    else:
        surface = LENGTH.convert(around.y + 1j * around.z, units)
        push, peak, name = around.horizontal - 1j * around.vertical, around.radial.max(), "Radial"
    outline, outer = np.append(surface, -surface), surface + push * width / 2 / (peak or 1.0)
    panel.fill(outline.real, outline.imag, color="0.75")
    loaded = np.append(surface, outer[::-1])
    panel.fill(loaded.real, loaded.imag, facecolor=("C0", 0.15), edgecolor="C0")
    arrow = {"arrowstyle": "->", "color": "C0", "shrinkA": 0, "shrinkB": 0}
    for tip, tail in zip(surface[15:-1:15], outer[15:-1:15], strict=True):
        panel.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=arrow)
    unit = LENGTH.unit(units)
    panel.set(aspect="equal", xlabel=f"y ({unit})", ylabel=f"z ({unit})")
    panel.set_title(f"{name} stress, peak {STRESS.show(peak, units)}", fontsize="medium")
