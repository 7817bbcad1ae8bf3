"""A dowel and its blocks, as a figure and as solids."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.columns import Columns
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.physics.sections import Rectangle, Section
from fem_dowel.physics.units import FORCE, LENGTH, MOMENT, STRESS, Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Values of the VTU field ``part``.
CONCRETE, DOWEL = 0.0, 1.0


@dataclass(frozen=True, eq=False)
class DowelProfile(Columns):
    """Fields along a dowel in SI base units, at rising ``x``.

    ``deflection`` is downward, ``rotation`` counter-clockwise and ``moment`` sagging; ``shear`` is
    its slope. ``bearing_stress`` is the design value, positive under the dowel and negative above.
    """

    x: Array
    deflection: Array
    rotation: Array
    moment: Array
    shear: Array
    bearing_stress: Array

    def table(self) -> dict[str, Value]:
        """The fields as named, equal columns in SI base units, for ``pandas.DataFrame``.

        An array of designs gains a first column, ``design``: each row's design, counted from 0.

        >>> profile = DowelProfile(*np.arange(12.0).reshape(6, 2))
        >>> profile.table()["deflection"]
        array([2., 3.])
        """
        columns = {name: np.ravel(values) for name, values in self.items()}
        if self.x.ndim == 1:
            return columns
        return {"design": np.arange(self.x.size) // self.x.shape[-1], **columns}

    def mirrored(self, about: float) -> Self:
        """The matching dowel on the other side of a line of symmetry."""
        other = replace(self, x=2 * about - self.x, rotation=-self.rotation, shear=-self.shear)
        return type(self)(*(field[::-1] for field in other))


class Block(NamedTuple):
    """A concrete block, with the movement of its axis at rising ``x``."""

    x: Array
    deflection: Array
    rotation: Array
    width: float
    height: float

    def mirrored(self, about: float) -> Self:
        """The matching block on the other side of a line of symmetry."""
        x, deflection, rotation = 2 * about - self.x, self.deflection, -self.rotation
        return self._replace(x=x[::-1], deflection=deflection[::-1], rotation=rotation[::-1])


def specimen_mesh(
    section: Section, dowels: Sequence[DowelProfile], blocks: Sequence[Block]
) -> Mesh:
    """Dowels of their true section and blocks, as hexahedra whose sections move as planes."""
    solids = [solid(b, Rectangle(b.height, b.width), part=CONCRETE) for b in _whole(blocks)]
    return Mesh.join([*(dowel_mesh(section, dowel) for dowel in dowels), *solids])


def _whole(blocks: Sequence[Block]) -> list[Block]:
    """Join the halves that meet on a line of symmetry, where a face would pass for a joint."""
    whole: list[Block] = []
    for block in sorted(blocks, key=lambda block: block.x[0]):
        start = (block.x[0], block.deflection[0])
        if whole and (whole[-1].x[-1], whole[-1].deflection[-1]) == start:
            halves = zip(whole.pop()[:3], block[:3], strict=True)
            x, deflection, rotation = (np.append(left, right[1:]) for left, right in halves)
            block = block._replace(x=x, deflection=deflection, rotation=rotation)
        whole.append(block)
    return whole


def dowel_mesh(section: Section, dowel: DowelProfile) -> Mesh:
    """One dowel with its forces and stresses, cut at each face so that they may jump there."""
    _, z = section.grid()
    pieces = []
    for rows in np.split(np.arange(len(dowel.x)), 1 + np.flatnonzero(np.diff(dowel.x) <= 0)):
        piece = DowelProfile(*(field[rows] for field in dowel))
        moment = piece.moment[:, None, None]
        pieces.append(
            solid(
                piece,
                section,
                part=DOWEL,
                moment=moment,
                shear=piece.shear[:, None, None],
                bearing_stress=piece.bearing_stress[:, None, None],
                bending_stress=-moment * z / section.inertia,
            )
        )
    return Mesh.join(pieces)


def solid(axis: DowelProfile | Block, section: Section, **fields: Array | float) -> Mesh:
    """A section swept along an axis."""
    y, z = section.grid()
    x, down, rotation = (field[:, None, None] for field in (axis.x, axis.deflection, axis.rotation))
    moved = vectors(x=-rotation * z, z=-down)
    return Mesh.grids(vectors(x, y, z)[None], moved, deflection=down, **fields)


def specimen_figure(
    title: str,
    section: Section,
    dowels: Sequence[DowelProfile],
    blocks: Sequence[Block],
    units: Units,
) -> "Figure":
    """The specimen to scale with its deflected shape, then the fields along the first dowel."""
    from fem_dowel.core.figure import new_figure

    figure = new_figure(title, height=10.0)
    top, below = figure.subfigures(2, height_ratios=[1, 2.6], squeeze=False)[:, 0]
    side, panels = top.subplots(), below.subplots(4, sharex=True)
    height = float(np.max(section.height))
    largest = max(np.abs(dowel.deflection).max() for dowel in dowels)
    scale = float(f"{0.12 * blocks[0].height / largest:.1g}") if largest else 1.0

    shapes: list[tuple[DowelProfile | Block, float, str]] = [
        (b, b.height, "0.85") for b in _whole(blocks)
    ]
    for axis, depth, colour in shapes + [(dowel, height, "C0") for dowel in dowels]:
        x, half = LENGTH.convert(axis.x, units), LENGTH.convert(depth / 2, units)
        centre = -scale * LENGTH.convert(axis.deflection, units)
        side.fill_between(x, centre - half, centre + half, color=colour, linewidth=0)
        outline = (x[[0, -1, -1, 0, 0]], half * np.array([-1, -1, 1, 1, -1]))
        side.plot(*outline, color="0.35", linewidth=0.6, linestyle="--", zorder=3)
    unit = LENGTH.unit(units)
    side.set(aspect="equal", xlabel=f"x ({unit})", ylabel=f"z ({unit})")
    side.set_title(f"To scale; deflection magnified {scale:,g} times", fontsize="medium")

    dowel = dowels[0]
    x = LENGTH.convert(dowel.x, units)
    curves = [
        ("Deflection, down", dowel.deflection, LENGTH),
        ("Moment, sagging", dowel.moment, MOMENT),
        ("Shear, dM/dx", dowel.shear, FORCE),
        ("Bearing stress,\n+ under the bar", dowel.bearing_stress, STRESS),
    ]
    for panel, (label, values, kind) in zip(panels, curves, strict=True):
        panel.fill_between(x, kind.convert(values, units), alpha=0.15)
        panel.plot(x, kind.convert(values, units))
        panel.set_ylabel(f"{label}\n({kind.unit(units)})")
        panel.grid(alpha=0.3)
    panels[0].invert_yaxis()
    panels[-1].set_xlabel(f"x along the dowel ({unit})")
    below.align_ylabels()
    return figure
