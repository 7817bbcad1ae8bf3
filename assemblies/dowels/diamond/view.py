"""A diamond and its slabs, as a figure and as solids."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.physics.sections import Rectangle
from fem_dowel.physics.units import LENGTH, STRESS, Units, figures

from ..view import CONCRETE, DOWEL, Block, solid
from .model import Surface

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Drawing(NamedTuple):
    """One whole diamond under its load, between slabs whose faces are ``arm`` from x = 0."""

    surface: Surface
    height: float
    support_modulus: float
    arm: float
    step: float
    slab_thickness: float


def plate_mesh(drawing: Drawing) -> Mesh:
    """The plate as hexahedra whose normals stay straight."""
    # Every other point is enough to draw, and a joint holds many dowels.
    plate = Surface(*(field[:, ::2, ::2, None] for field in drawing.surface))
    up = np.array([-1.0, 0.0, 1.0])
    z = up * drawing.height / 2
    return Mesh.grids(
        vectors(plate.x, plate.y, z),
        vectors(-plate.rotation_x * z, -plate.rotation_y * z, -plate.deflection),
        deflection=plate.deflection,
        part=DOWEL,
        bearing_stress=drawing.support_modulus * plate.movement,
        bending_stress=-up * plate.bending_stress,
    )


def diamond_mesh(drawing: Drawing) -> Mesh:
    """The plate, and a block of each slab."""
    plate, steel = drawing.surface, plate_mesh(drawing)
    reach, width = 1.15 * np.abs(plate.x).max(), 1.5 * float(np.ptp(plate.y))
    section = Rectangle(drawing.slab_thickness, width)
    blocks = (
        Block(np.array(x), np.full(2, drop), np.zeros(2), width, drawing.slab_thickness)
        for x, drop in (([-reach, -drawing.arm], 0.0), ([drawing.arm, reach], drawing.step))
    )
    return Mesh.join([steel, *(solid(block, section, part=CONCRETE) for block in blocks)])


def diamond_figure(title: str, drawing: Drawing, units: Units) -> "Figure":
    """Bearing and bending stress in plan, over the deflection of the axis and of the edge."""
    from matplotlib.tri import Triangulation

    from fem_dowel.core.figure import new_figure

    figure = new_figure(title, height=7.5)
    *plans, side = figure.subplot_mosaic("ab;cc", height_ratios=[1.5, 1]).values()
    plate, unit = drawing.surface, LENGTH.unit(units)
    x, y = LENGTH.convert(plate.x, units), LENGTH.convert(plate.y, units)
    quads = Mesh.grids(vectors(x, y), np.zeros(3)).cells[0][1]
    triangles = Triangulation(x.ravel(), y.ravel(), np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]))
    corners = [x.argmin(), y.argmin(), x.argmax(), y.argmax()]

    maps = [
        ("Bearing, + under the plate", drawing.support_modulus * plate.movement, "RdBu_r", -1),
        ("Principal bending stress", np.abs(plate.bending_stress), "viridis", 0),
    ]
    for plan, (label, field, colours, lowest) in zip(plans, maps, strict=True):
        values = STRESS.convert(field, units).ravel()
        peak = np.abs(values).argmax()
        largest = abs(values[peak])
        shading = plan.tripcolor(triangles, values, shading="gouraud", cmap=colours)
        shading.set(clim=(lowest * (largest or 1), largest or 1), rasterized=True)
        figure.colorbar(shading, location="bottom", label=f"{label} ({STRESS.unit(units)})")
        plan.fill(x.flat[corners], y.flat[corners], fill=False, color="0.35", linewidth=0.6)
        plan.plot(x.flat[peak], y.flat[peak], "o", color="k", fillstyle="none")
        plan.set(aspect="equal", adjustable="datalim", xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        plan.set_title(f"Peak {figures(largest)} {STRESS.unit(units)}, circled", fontsize="medium")

    _draw_deflection(side, drawing, units)
    for panel in (*plans, side):
        for face in (-drawing.arm, drawing.arm):
            panel.axvline(LENGTH.convert(face, units), color="0.35", linewidth=0.6, linestyle=":")
    return figure


def _draw_deflection(panel: "Axes", drawing: Drawing, units: Units) -> None:
    plate, unit = drawing.surface, LENGTH.unit(units)
    x, y, down = (LENGTH.convert(field, units) for field in (plate.x, plate.y, plate.deflection))
    arm, step = LENGTH.convert(drawing.arm, units), LENGTH.convert(drawing.step, units)
    start, end = x.min(), x.max()
    lines = {
        "Plate, on y = 0": (0, 0 * x),
        "Plate, along its edge": (-1, np.minimum(x - start, end - x)),
    }
    for label, (j, wanted) in lines.items():
        on_line = (np.abs(y - wanted)[:, :, j] < 1e-4 * (end - start)).all(axis=1)
        along, deflection = x[on_line, :, j], down[on_line, :, j]
        order = along.mean(axis=1).argsort()
        panel.plot(along[order].ravel(), deflection[order].ravel(), label=label)
    slabs = ([start, -arm, np.nan, arm, end], [0, 0, np.nan, step, step])
    panel.plot(*slabs, color="0.35", linestyle="--", label="Slabs")
    panel.set(xlabel=f"x ({unit})", ylabel=f"Deflection, down ({unit})")
    panel.invert_yaxis()
    panel.grid(alpha=0.3)
    panel.legend()
