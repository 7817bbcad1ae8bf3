"""A pavement as one ``Model`` of ``ThinPlate`` and ``Link``, as a user could build it by hand.

It is the same problem by another element and another solver: for scripts, and as a check.
"""

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.model import Model
from fem_dowel.elements import Curl, Link, PlateGrid, ThinPlate

from ..solver.slab import Links
from .analysis import Snapshot


def whole_model(snapshot: Snapshot) -> Model:
    """Each slab has the lines of its mesh, and the wheels stand as in the snapshot."""
    pavement, model = snapshot.pavement, Model(checked=False)
    slabs = [deflected.slab for deflected in snapshot.slabs]
    grids = [PlateGrid(model, slab.x.lines, slab.y.lines) for slab in slabs]

    def per_cell(values: list[float]) -> Array:
        return np.repeat(values, [len(grid.cells) for grid in grids])

    plate = ThinPlate(
        np.vstack([grid.cells for grid in grids]),
        D=per_cell([slab.lane.section.rigidity for slab in slabs]),
        poisson=pavement.concrete.poisson,
        k=np.concatenate([slab.support.ravel() for slab in slabs]),
        lift_off=pavement.subgrade.lift_off,
    )
    model.add(plate)
    model.distribute(plate, per_cell([-slab.lane.weight for slab in slabs]))
    model.distribute(plate, Curl(per_cell([slab.lane.section.free_curvature for slab in slabs])))

    links = snapshot.links
    pairs = np.column_stack(pavement.plan.sides(links.points, links.axis))
    for before, after in np.unique(pairs, axis=0):
        own = np.flatnonzero((pairs == (before, after)).all(axis=1))
        step = _edge(grids[after], links, own) - _edge(grids[before], links, own)
        model.add(Link(step, links.stiffness[own], links.looseness[own]))

    prints = snapshot.vehicle.prints(snapshot.shift[None])
    for grid, outline in zip(grids, pavement.plan.outlines, strict=True):
        low, high = prints.low[0].clip(*outline), prints.high[0].clip(*outline)
        forces = prints.pressure[0] * (high - low).prod(axis=1)
        if (on := forces != 0).any():
            tyres = grid.gauge(*((low + high) / 2)[on].T, *(high - low)[on].T)
            model.apply(tyres.loads(-forces[on]))
    return model


def _edge(grid: PlateGrid, links: Links, own: Indices) -> Gauge:
    """The mean w over the width of each of some links, on one slab."""
    width, axis = links.width[own], links.axis[own]
    x, y = links.points[own].T
    return grid.gauge(x, y, width * (axis == 1), width * (axis == 0))
