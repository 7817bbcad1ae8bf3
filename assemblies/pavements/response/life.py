"""What the traffic of a whole life does to a pavement: fatigue, and erosion."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fem_dowel.core.errors import InputError

from ..layout import Pavement
from .analysis import Analysis
from .erosion import Corners
from .fatigue import Fatigue, fatigue
from .findings import Findings
from .paths import busy_part, stopping_on, traffic_route

#: The most positions of all the cases at all the temperatures. Each may be solved at four forces.
MAX_TRAFFIC_POSITIONS = 250_000
#: The heaviest loads are tried on the paths within so many standard deviations.
_LIKELY = 3.0


class LifeAnalysis:
    """The slabs of a case, meshed for its traffic and ready for any layout of dowels.

    The meshes are its own, so that ``[traffic]`` changes no other result. Without that table it
    adds nothing to the findings.
    """

    def __init__(self, pavement: Pavement) -> None:
        # Fatigue is too sensitive for a mesh that is coarser than the default.
        if pavement.mesh is not None and (pavement.mesh.refinement or 0) <= 1:
            pavement = replace(pavement, mesh=None)
        self._pavement, self._corners = pavement, Corners(pavement)
        self._deviation = 0.0 if pavement.traffic is None else pavement.traffic.deviation
        self._routes = tuple(
            traffic_route(pavement, stream.vehicle, self._deviation) for stream in pavement.streams
        )
        count = len(pavement.weathers) * sum(len(one.x) * len(one.y) for one in self._routes)
        if count > MAX_TRAFFIC_POSITIONS:
            reason = f"needs {count:,} positions, over the limit of {MAX_TRAFFIC_POSITIONS:,}"
            raise InputError(f"{reason}; give fewer slabs, cases or temperatures", "traffic")

    def with_erosion(self, findings: Findings) -> Findings:
        """Add PCA's procedure and the joint's erosion, if the traffic is a road's."""
        return replace(findings, erosion=self._corners.erosion(findings.pavement))

    def with_fatigue(self, findings: Findings) -> Findings:
        """Add the slabs' fatigue. If the joint has moved, it is the worse of before and after."""
        if not self._routes:
            return findings
        states = [state for state in (findings, findings.unopened) if state is not None]
        return replace(findings, fatigue=max(map(self._fatigue, states), key=lambda f: f.strength))

    def with_traffic(self, findings: Findings) -> Findings:
        """Add erosion, fatigue, and what the heaviest loads do at the joints."""
        if not self._routes:
            return findings
        findings = self.with_fatigue(self.with_erosion(findings))
        return replace(findings, heaviest=self._heaviest(findings.pavement))

    def _fatigue(self, findings: Findings) -> Fatigue:
        layout, analysis = findings.pavement, self._analysis
        busy = [busy_part(route, self._deviation) for route in self._routes]
        fine = analysis.fine(self._for_meshing(layout), busy)
        routes = [stopping_on(route, layout, fine.slabs) for route in self._routes]
        return fatigue(layout, routes, analysis.joined, fine, findings.restraint_stress)

    def _heaviest(self, layout: Pavement) -> Findings:
        """The joints under each case's heaviest force, with no ``traffic.load_factor``."""
        reach = _LIKELY * self._deviation
        taken = tuple(
            replace(
                route,
                vehicle=stream.at(stream.forces[-1]),
                y=np.unique(route.y.clip(-reach, reach)),
            )
            for stream, route in zip(layout.streams, self._routes, strict=True)
        )
        return self._analysis.on_other_routes(layout, taken)

    @cached_property
    def _analysis(self) -> Analysis:
        return Analysis(self._for_meshing(self._pavement), self._routes)

    def _for_meshing(self, layout: Pavement) -> Pavement:
        """The layout at a temperature that curls it, if the traffic meets any."""
        each = [
            replace(layout, temperature=weather.temperature, mesh=self._pavement.mesh)
            for weather in layout.weathers
        ]
        return next((one for one in each if one.curled), each[0])
