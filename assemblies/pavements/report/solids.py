"""Slabs as solids with their bars in place and the tyres on them, for ParaView."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.output.paraview import Scene
from fem_dowel.physics.cross_section import FACES
from fem_dowel.physics.stress import principal

from ...dowels.view import CONCRETE
from ..layout import Bars, Pavement
from ..response import Snapshot
from ..solver import DeflectedSlab
from . import misalignment

#: Further values of the VTU field ``part``.
TYRE, BASE = 2.0, 3.0
#: By the name of a field and by the index of a slab, a map of values at the slab's crossings.
Maps = Mapping[tuple[str, int], Array]


def joint_mesh(snapshot: Snapshot, maps: Maps) -> Mesh:
    """Stresses are those of the face at each point, and ``maps`` are further fields.

    z = 0 is at mid-depth of the thickest lane, and the lanes' tops are level.
    """
    pavement = snapshot.pavement
    pieces: list[Mesh] = []
    for deflected in snapshot.slabs:
        pieces += _slab(snapshot, deflected, maps)
        pieces += _tyres(snapshot, deflected)
    if pavement.dowels is not None:
        pieces += _bars(snapshot, pavement.dowels, snapshot.dowel_shear, pavement.side_shears)
    if (ties := pavement.tie_bars) is not None:
        pieces += _bars(snapshot, ties, snapshot.tie_shear, np.zeros(len(ties)))
    return Mesh.join(pieces)


def joint_scene(scene: Scene, pavement: Pavement) -> Scene:
    """The ``scene``, with the magnification of crooked bars in its title and in the file."""
    if not (caption := misalignment.caption(pavement.dowels)):
        return scene
    notes = {"magnification of tilt and skew": misalignment.magnification(pavement.dowels)}
    return replace(scene, title=f"{scene.title} ({caption})", notes=notes)


def _slab(snapshot: Snapshot, deflected: DeflectedSlab, maps: Maps) -> Iterator[Mesh]:
    pavement, slab = snapshot.pavement, deflected.slab
    section, top = deflected.lane.section, pavement.thicknesses.max() / 2
    w, wx, wy = (deflected.w(order)[..., None] for order in ((0, 0), (1, 0), (0, 1)))
    sx, sy, sxy = np.stack([deflected.stresses[face] for face in FACES], axis=-1)
    pressed = np.minimum(w, 0.0) if pavement.subgrade.lift_off else w
    fields = {
        "deflection": -w,
        "stress_x": sx,
        "stress_y": sy,
        "stress_xy": sxy,
        "principal_stress": principal(sx, sy, sxy)[0],
        "subgrade_pressure": -deflected.support[..., None] * pressed * [1.0, 0.0],
        "wheel": np.zeros(1),
    }
    fields |= {name: own[..., None] for (name, n), own in maps.items() if n == slab.number}

    # The model's plates meet on one line; the picture shows the opening.
    opening = 0.0 if pavement.joint is None else pavement.joint.width
    x = _inset(slab.x.lines, pavement.plan.joints, opening)
    y = _inset(slab.y.lines, pavement.doweled_between_lanes, opening)

    def layer(depths: list[float], **own: Array | float) -> Mesh:
        below_axis = np.array(depths) - section.axis
        points = vectors(x[:, None, None], y[:, None], top - np.array(depths))
        return Mesh.grids(points[None], vectors(below_axis * wx, below_axis * wy, w), **own)

    yield layer([section.thickness, 0.0], part=CONCRETE, **fields)
    if section.base_thickness:
        depths = [section.thickness + section.base_thickness, section.thickness]
        yield layer(depths, part=BASE, deflection=-w)


def _inset(lines: Array, joints: Array, opening: float) -> Array:
    ends = lines[[0, -1]]
    inset = min(opening / 2, np.ptp(lines) / 4) * np.isin(ends, joints) * [1, -1]
    return np.asarray(np.interp(lines, ends, ends + inset))


def _tyres(snapshot: Snapshot, deflected: DeflectedSlab) -> Iterator[Mesh]:
    """The part of each print that is on a slab, as a thin pad that follows its top."""
    pavement, prints = snapshot.pavement, snapshot.vehicle.prints(snapshot.shift[None])
    outline, top = pavement.plan.outlines[deflected.slab.number], pavement.thicknesses.max() / 2
    for low, high in zip(prints.low[0].clip(*outline), prints.high[0].clip(*outline), strict=True):
        if (high - low > 10 * pavement.plan.hair).all():
            x, y = np.meshgrid(*np.linspace(low, high, 4).T, indexing="ij")
            w = deflected.w_at(np.column_stack([x.ravel(), y.ravel()])).reshape(4, 4, 1)
            points = vectors(x[..., None], y[..., None], top * np.array([1.0, 1.1]))
            yield Mesh.grids(points[None], vectors(z=w), part=TYRE, wheel=1.0, deflection=-w)


def _bars(snapshot: Snapshot, bars: Bars, shears: Array, side_shears: Array) -> Iterator[Mesh]:
    """Each bar lies as it was built. It moves with the slab round it, plus its own movement against
    that concrete under its vertical shear."""
    slopes = misalignment.magnification(bars) * vectors(y=bars.skew, z=bars.tilt)
    pavement, plan = snapshot.pavement, snapshot.pavement.plan
    sides = plan.sides(bars.points, bars.axis)
    units = [bars.alone(int(np.argmax(bars.design_of == n))) for n in np.unique(bars.design_of)]
    solids = [unit.solid_dowel() for unit in units]
    # Across the opening the ground steps from one slab to the other.
    opening = max(bars.opening, 4 * plan.hair.max())
    for n in np.flatnonzero(bars.present):
        unit, solid = units[bars.design_of[n]], solids[bars.design_of[n]]
        turn = np.eye(3) if bars.axis[n] == 0 else np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1.0]])
        along, which = np.unique(solid.points[:, 0], return_inverse=True)
        ends = np.minimum(along, -opening / 2), np.maximum(along, opening / 2)
        before, after = (
            snapshot.slabs[side[n]].w_at(bars.points[n] + end[:, None] * turn[0, :2])[which]
            for side, end in zip(sides, ends, strict=True)
        )
        later = (solid.points[:, 0] / opening + 0.5).clip(0, 1)
        own = solid.fields["displacement"] + vectors(z=later * unit.relative_deflection)
        moved = -shears[n] * own @ turn + vectors(z=before + later * (after - before))
        fields = {name: -shears[n] * field for name, field in solid.fields.items()}
        fields |= {"displacement": moved, "deflection": -moved[:, 2], "part": solid.fields["part"]}
        if side_shears.any():
            fields["side_shear"] = np.full(len(solid.points), side_shears[n])
        centre = [*bars.points[n], pavement.thicknesses.max() / 2 - bars.depth[n]]
        yield Mesh(
            (solid.points + solid.points[:, :1] * slopes[n]) @ turn + centre, solid.cells, fields
        )
