"""Slabs on a subgrade, joined by dowels, under wheels and weather."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.loads import Axle, Moving, Patch
from fem_dowel.inputs.slabs import Meshing, Probe, Slabs, Temperature, Ties, Void

from .._recipe import recipe
from .drive import Influence, Stepwise, refined
from .pavement import Pavement
from .result import JointResult
from .route import Route


@recipe(arrays=False)
def joint(
    dowel: Dowel | None = None,
    concrete: Concrete | None = None,
    *,
    slabs: Slabs,
    subgrade: Subgrade,
    joint: Joint | None = None,
    foundation: Foundation | None = None,
    loads: Sequence[Patch] = (),
    axles: Sequence[Axle] = (),
    moving: Moving | None = None,
    temperature: Temperature | None = None,
    voids: Sequence[Void] = (),
    ties: Ties | None = None,
    probes: Sequence[Probe] = (),
    mesh: Meshing | None = None,
    checks: Checks | None = None,
    title: str = "",
) -> JointResult:
    """Analyse a grid of slabs with the same dowels in each transverse joint, or with none."""
    pavement = Pavement(
        slabs,
        concrete or Concrete(),
        subgrade,
        dowel=dowel,
        joint=joint,
        foundation=foundation,
        loads=loads,
        axles=axles,
        moving=moving,
        temperature=temperature,
        voids=voids,
        ties=ties,
        probes=probes,
        mesh=mesh,
        checks=checks,
    )
    pavement.warn_of_idle_inputs()
    route = Route.parked(pavement) if moving is None else Route.driven(pavement, moving)
    result = _on_one_factor(route) if moving and not subgrade.lift_off else _step_by_step(route)
    result.checks  # noqa: B018  (a limit that cannot be checked is refused now)
    return result


def _on_one_factor(route: Route) -> JointResult:
    pavement = route.pavement
    influence = Influence(route, stresses=True)
    response = influence.response(pavement.dowels)
    stop_at = partial(influence.stop, response.shear)
    stop = stop_at(response.worst)
    influence.slabs.model.apply(stop.loads)
    return JointResult(pavement, stop, route, response, stop_at)


def _step_by_step(route: Route) -> JointResult:
    """Contacts are followed on a coarse mesh, and then the worst position is solved for stress."""
    pavement, dowels = route.pavement, route.pavement.dowels
    contacts = pavement.subgrade.lift_off or (dowels is not None and dowels.looseness.any())
    steps = Stepwise(route, stresses=not contacts)
    response = steps.response()
    worst = 0 if response is None else response.worst
    stop = steps.stop(worst)
    if contacts:
        stop = refined(route.only(np.array([worst])), stop)
    stop.slabs.model.apply(stop.loads)
    return JointResult(pavement, stop, route, response, steps.stop)
