"""A layout with all that has been found of it, and the verdict that follows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem_dowel.output.listing import Check, printable
from fem_dowel.output.verdict import Verdict
from fem_dowel.physics.units import LENGTH, Units

from ...dowels.checks import ELASTIC_BEARING
from ..layout import Plan
from ..response import Analysis, Findings, Route, shifts_to_edges
from .checks import joint_checks
from .comparison import AGAINST_STANDARD, equals_standard
from .doubts import Doubt, doubts_of, fatigue_life
from .life_checks import need_of_dowels
from .omissions import omissions

#: The paths of up to so many load cases are named one by one.
_CASES_NAMED = 4


class Assessment(NamedTuple):
    """The findings of one layout, its checks, and the doubts that qualify them if they pass."""

    findings: Findings
    checks: tuple[Check, ...]
    doubts: tuple[Doubt, ...]

    @property
    def fatigue_life(self) -> float | None:
        return fatigue_life(self.findings)

    def verdict(self, units: Units) -> Verdict:
        is_standard = equals_standard(self.findings, self.checks)
        return Verdict(
            units,
            self.checks,
            omissions(self.findings.pavement, self.checks),
            [doubt.qualifier(units) for doubt in self.doubts],
            [*self._coverage(units), *self._of_the_traffic(units), *self._caveats()],
            equal_to_standard=AGAINST_STANDARD if is_standard else (),
        )

    def _coverage(self, units: Units) -> Iterator[str]:
        """Which positions of the wheels the checks cover."""
        pavement = self.findings.pavement
        routes = [route for route in self.findings.routes if route.vehicle.moves.any()]
        if not (self.checks and routes):
            return
        if pavement.moving is None:
            yield "That is with the loads where they stand; [moving] drives them across the joint."
            return
        paths = [_paths(pavement.plan, route, units) for route in routes]
        if len(set(paths)) == 1:
            yield f"That covers {paths[0]}."
        elif len(paths) <= _CASES_NAMED:
            names = (printable(route.vehicle.case or "") for route in routes)
            each = (f'for "{name}", {own}' for name, own in zip(names, paths, strict=True))
            yield f"That covers: {'; '.join(each)}."
        else:
            wander = LENGTH.show(pavement.moving.wander, units)
            yield f"That covers the paths within {wander} of where each case puts its loads."
        if pavement.moving.start is not None or pavement.moving.stop is not None:
            ends = {_ends(route, units) for route in routes}
            which = ends.pop() if len(ends) == 1 else "only between moving.start and moving.stop"
            yield f"The loads travel {which}."

    def _of_the_traffic(self, units: Units) -> Iterator[str]:
        fatigue, erosion = self.findings.fatigue, self.findings.erosion
        if fatigue is not None:
            checks = "Fatigue takes" if erosion is None else "Fatigue and erosion take"
            yield f"{checks} the traffic's own loads and paths; the other checks take the case's."
        if erosion is not None:
            yield need_of_dowels(erosion.procedure, units)

    def _caveats(self) -> Iterator[str]:
        failed = [check for check in self.checks if check.utilisation > 1]
        said = any(doubt.condition == "FOR FEW LOADS" for doubt in self.doubts)
        cracks = any(check.name == "slab_stress" for check in failed)
        left_out, life = self.findings.pavement.traffic is None, self.fatigue_life
        if left_out and life is not None and not (said or cracks):
            yield f"Fatigue is left out: PCA's law allows the slab {life:,.0f} such loads."
        overstressed = any(doubt.condition == "IF THE SLAB DOES NOT CRACK" for doubt in self.doubts)
        if (cracks or overstressed or life is not None) and _is_by_a_free_end(self.findings):
            yield (
                "The slab's stress is greatest with a wheel by a free end of the slabs. If the "
                "pavement goes on there, keep the wheels from it with moving.start and moving.stop."
            )
        if [check.source for check in failed] == [ELASTIC_BEARING]:
            yield (
                "It fails on 0.45 f'c alone. That is an elastic limit, which standard layouts "
                "exceed too; checks.practice compares the joint with its standard layout instead."
            )


def assess(analysis: Analysis, findings: Findings) -> Assessment:
    """Check a layout, and look for what would qualify a pass. The findings must hold the slabs'."""
    checks = joint_checks(findings)
    return Assessment(findings, checks, doubts_of(analysis, findings, checks))


def _is_by_a_free_end(findings: Findings) -> bool:
    """Whether the slabs' greatest stress is caused by a wheel at a free end. While one wheel of a
    long vehicle travels the route, another may reach an end of the slabs. No joint helps the slab
    there, though the real pavement may have one."""
    stress = findings.slabs["slab_stress"]
    route = next(route for route in findings.routes if route.vehicle.case == stress.where.case)
    assert stress.where.place is not None
    return route.is_by_a_free_end(findings.pavement, stress.position.shift, stress.where.place)


def _ends(route: Route, units: Units) -> str:
    """A route's ends, by x of its first load or axle that moves."""
    first, last = (LENGTH.show(route.vehicle.origin[0] + x, units) for x in route.x[[0, -1]])
    return f"only from x = {first} to {last}"


def _paths(plan: Plan, route: Route, units: Units) -> str:
    """A route's paths, by y of its first load or axle that moves."""
    first, last = (LENGTH.show(route.vehicle.origin[1] + y, units) for y in route.y[[0, -1]])
    edges = shifts_to_edges(plan, route.vehicle)[[0, -1]]
    if np.allclose(route.y[[0, -1]], edges, rtol=0, atol=plan.hair[1]):
        return "the paths from edge to edge"
    if len(route.y) == 1:
        return f"one path alone, at y = {first} (moving.wander adds others)"
    return f"the paths from y = {first} to {last} (moving.wander widens them)"
