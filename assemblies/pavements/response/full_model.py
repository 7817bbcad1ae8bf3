"""A pavement as one ``Model`` of ``ThinPlate`` and ``Link``, as a user could build it by hand.

It is the same problem by another element and another solver: for scripts, and as a check.
"""

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.model import Model
from fem_dowel.elements import Curl, Link, PlateGrid, Resistance, ThinPlate

from ..solver import Links
from .findings import Snapshot

#: A step, in m, that no link reaches.
_FAR = 10.0


def full_model(snapshot: Snapshot) -> Model:
    """Each slab has the lines of its mesh, and the wheels stand as in the snapshot."""
    pavement, model = snapshot.pavement, Model(checked=False)
    slabs, lanes = [one.slab for one in snapshot.slabs], [one.lane for one in snapshot.slabs]
    grids = [PlateGrid(model, slab.x.lines, slab.y.lines) for slab in slabs]

    def per_cell(values: list[float]) -> Array:
        return np.repeat(values, [len(grid.cells) for grid in grids])

    plate = ThinPlate(
        np.vstack([grid.cells for grid in grids]),
        D=per_cell([slab.rigidity for slab in slabs]),
        poisson=pavement.concrete.poisson,
        k=np.concatenate([slab.support.ravel() for slab in slabs]),
        lift_off=pavement.subgrade.lift_off,
    )
    model.add(plate)
    model.distribute(plate, per_cell([-lane.weight for lane in lanes]))
    model.distribute(plate, Curl(per_cell([lane.section.free_curvature for lane in lanes])))

    links = snapshot.links
    pairs = np.column_stack(pavement.plan.sides(links.points, links.axis))
    for before, after in np.unique(pairs, axis=0):
        own = np.flatnonzero((pairs == (before, after)).all(axis=1))
        step = _edge(grids[after], links, own) - _edge(grids[before], links, own)
        model.add(_link(model, step, links, own))

    prints = snapshot.vehicle.prints(snapshot.shift[None])
    for grid, outline in zip(grids, pavement.plan.outlines, strict=True):
        low, high = prints.low[0].clip(*outline), prints.high[0].clip(*outline)
        forces = prints.pressure[0] * (high - low).prod(axis=1)
        if (on := forces != 0).any():
            tyres = grid.gauge(*((low + high) / 2)[on].T, *(high - low)[on].T)
            model.apply(tyres.loads(-forces[on]))
    return model


def _link(model: Model, step: Gauge, links: Links, own: Indices) -> Link:
    """Some of the links as elements. A misfit is the settlement of a node of the link's own."""
    if links.misfit[own].any():
        nodes = model.add_nodes(links.points[own])
        model.fix(nodes, "w", links.misfit[own])
        step = step - Gauge.at(nodes)
    law = Resistance(*links.law.branches[:, own])
    if (law.stiffness[:, -1] == law.steepest.stiffness[:, 0]).all():  # elastic, after any play
        return Link(step, law.stiffness[:, -1], law.starts[:, -1])
    slips = np.column_stack([law.starts, np.full(len(own), _FAR)])
    return Link(step, curve=np.stack([slips, law.force(slips)], axis=-1))


def _edge(grid: PlateGrid, links: Links, own: Indices) -> Gauge:
    """The mean w over the width of each of some links, on one slab."""
    width, axis = links.width[own], links.axis[own]
    x, y = links.points[own].T
    return grid.gauge(x, y, width * (axis == 1), width * (axis == 0))
