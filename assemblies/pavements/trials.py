"""Other dowels in the same slabs, all on one factorisation for each joint that is crossed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.loads import Moving

from .checks import joint_checks
from .drive import Influence, Stepwise
from .pavement import Pavement
from .route import Response, Route


def trials(pavement: Pavement, layouts: Iterable[tuple[Dowel, Joint]]) -> Iterator[tuple[Any, ...]]:
    """Each dowel and joint, their count, the largest shear, where the load then is, and checks."""
    moving = pavement.moving or Moving(wander=pavement.plan.extent[1])
    tried = [_fitted(pavement, dowel, joint) for dowel, joint in layouts]
    crossings: list[list[tuple[Response, Array]]] = [[] for _ in tried]
    every_joint = moving.start is None and moving.stop is None
    for number in range(len(pavement.plan.joints)) if every_joint else [None]:
        route = Route.driven(pavement, moving, number)
        influence = Influence(route, stresses=False)
        for trial, found in zip(tried, crossings, strict=True):
            taken, response = route, influence.response(trial.dowels)
            if pavement.subgrade.lift_off:
                taken = _critical(replace(route, pavement=trial), response)
                response = Stepwise(taken, stresses=False).response() or response
            worst = _extremes(response)
            found.append((Response(*(part[worst] for part in response)), taken.shifts[worst]))

    for trial, found in zip(tried, crossings, strict=True):
        responses, shifts = zip(*found, strict=True)
        response = Response(*map(np.concatenate, zip(*responses, strict=True)))
        assert trial.dowels is not None
        count = round(np.count_nonzero(trial.dowels.stiffness) / len(pavement.plan.joints))
        shear = float(np.abs(response.shear).max())
        where = pavement.origin + np.concatenate(shifts)[response.worst]
        checks = tuple(joint_checks(trial, response, shear))
        yield trial.dowel, trial.joint, count, shear, where, checks


def _fitted(pavement: Pavement, dowel: Dowel, joint: Joint) -> Pavement:
    """The pavement with a candidate's dowels, once they are known to fit."""
    trial = replace(pavement, dowel=dowel, joint=joint, foundation=pavement.foundation_for_any)
    try:
        trial.dowels  # noqa: B018
    except InputError as error:
        keys = ", ".join(f"{name} = {value}" for name, value in dowel.typed.items())
        raise InputError(f"{error.reason} (for the candidate {keys})", error.key) from None
    return trial


def _extremes(response: Response) -> Indices:
    """The positions of the largest shear, the largest step and the least efficiency."""
    return np.array([response.worst, response.step.argmax(), response.efficiency.argmin()])


def _critical(route: Route, bonded: Response) -> Route:
    """Lift-off needs new factors, so only the positions that are likely to be worst are solved."""
    worst = _extremes(bonded)
    x, y = route.shifts.T
    outermost = (y == y.min()) | (y == y.max())
    also = np.flatnonzero(outermost & (route.measured.any(axis=1) | np.isin(x, x[worst])))
    return route.only(np.unique([*worst, *also]))
