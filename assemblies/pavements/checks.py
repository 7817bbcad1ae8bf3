"""The checks of a joint, which a run shows and a design must pass."""

from collections.abc import Iterator

import numpy as np

from fem_dowel.output.listing import Check
from fem_dowel.physics.units import LENGTH, PERCENT

from .pavement import Pavement
from .route import Response


def joint_checks(pavement: Pavement, response: Response, shear: float | None) -> Iterator[Check]:
    """The dowel's own checks under a ``shear``, and the user's limits on the joint's movement."""
    if pavement.dowels is not None:
        for check in pavement.dowels.unit.checks:
            yield check._replace(demand=check.demand * shear)
    if (limits := pavement.checks) is None:
        return
    if (most := limits.relative_deflection) is not None:
        yield Check("relative_deflection", response.step.max(), most, LENGTH, "as given")
    if (least := limits.load_transfer_efficiency) is not None:
        efficiency = response.efficiency.min()
        reason = "cannot be checked: no wheel deflects the joint from beside it"
        limits.refuse("load_transfer_efficiency", reason, not np.isfinite(efficiency))
        yield Check("load_transfer_efficiency", efficiency, least, PERCENT, "as given", True)
