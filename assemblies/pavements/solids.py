"""Slabs as solids with their bars in place, for ParaView."""

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.physics.stress import principal

from ..dowels.view import CONCRETE
from .drive import Stop
from .plan import Bars


def joint_mesh(stop: Stop) -> Mesh:
    """Stresses are those of the fibre at each point, and ``wheel`` is 1 under the tyres."""
    slabs, solution, pavement = stop.slabs, stop.solution, stop.slabs.pavement
    grid, wheels = slabs.grid, pavement.wheels
    nodal = {name: field[..., None] for name, field in slabs.at_nodes(solution).items()}
    fibre = np.array([1.0, -1.0])  # bottom, then top
    z = -fibre * pavement.slab.thickness / 2
    sx, sy, sxy = (nodal[name] * fibre for name in ("stress_x", "stress_y", "stress_xy"))
    in_x, in_y = (
        np.abs(lines[:, None] - wheels.centre[:, axis] - stop.shift[axis])
        <= wheels.size[:, axis] / 2 + pavement.plan.hair[axis]
        for axis, lines in enumerate((grid.x, grid.y))
    )
    fields = {
        "deflection": nodal["deflection"],
        "stress_x": sx,
        "stress_y": sy,
        "stress_xy": sxy,
        "principal_stress": principal(sx, sy, sxy)[0],
        "subgrade_pressure": nodal["subgrade_pressure"] * (fibre > 0),
        "wheel": 1.0 * (in_x @ in_y.T)[..., None] * (fibre < 0),
    }
    w, wx, wy = (solution.displacement(grid.nodes, dof)[..., None] for dof in ("w", "wx", "wy"))
    moved = vectors(-z * wx, -z * wy, w)

    pieces, opening = [], pavement.joint.width if pavement.joint else 0.0
    for i, j in slabs.slabs:
        x = grid.x[i]
        # The model's plates meet on one line; the picture shows the opening.
        inset = min(opening / 2, np.ptp(x) / 4) * np.array([x[0] > 0, -1.0 * (x[-1] < grid.x[-1])])
        x = np.interp(x, x[[0, -1]], x[[0, -1]] + inset)
        points = vectors(x[:, None, None], grid.y[j, None], z)
        own = {name: field[i, j] for name, field in fields.items()}
        pieces.append(Mesh.grids(points[None], moved[i, j], part=CONCRETE, **own))
    ties = slabs.link_forces(solution, slabs.ties)
    for bars, shears in ((pavement.dowels, stop.shear), (pavement.tie_bars, ties)):
        pieces += _bars(stop, bars, shears) if bars else []
    return Mesh.join(pieces)


def _bars(stop: Stop, bars: Bars, shears: Array) -> list[Mesh]:
    """Each bar moves with the slab round it, plus its own movement against that concrete."""
    unit, plan = bars.unit, stop.slabs.pavement.plan
    solid = unit.solid_dowel()
    turn = np.eye(3) if bars.along == "y" else np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1.0]])
    along, which = np.unique(solid.points[:, 0], return_inverse=True)
    # Across the opening the ground steps from one slab to the other.
    opening = max(bars.opening, 4 * plan.hair.max())
    later = (solid.points[:, 0] / opening + 0.5).clip(0, 1)
    own = solid.fields["displacement"] + vectors(z=later * unit.relative_deflection)
    ends = np.array([np.minimum(along, -opening / 2), np.maximum(along, opening / 2)])

    pieces = []
    for point, shear in zip(
        bars.points[bars.stiffness > 0], shears[bars.stiffness > 0], strict=True
    ):
        x, y = (point + ends.reshape(-1, 1) * turn[0, :2]).clip(0, plan.extent).T
        before, after = stop.solution.read(stop.slabs.grid.gauge(x, y)).reshape(2, -1)[:, which]
        moved = -shear * own @ turn + vectors(z=before + later * (after - before))
        fields = {name: -shear * field for name, field in solid.fields.items()}
        fields |= {"displacement": moved, "deflection": -moved[:, 2], "part": solid.fields["part"]}
        pieces.append(Mesh(solid.points @ turn + [*point, 0.0], solid.cells, fields))
    return pieces
