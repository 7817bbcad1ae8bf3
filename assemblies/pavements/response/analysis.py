"""The one analysis of a pavement, which a run, a design and a time series all call."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError

from ..layout.pavement import Pavement
from ..layout.plan import Rectangles
from ..layout.standard import standard_pavement
from ..layout.vehicles import Vehicle
from ..solver import grading
from ..solver.contact import JoinedSlabs
from ..solver.slab import Links
from ..solver.stresses import DeflectedSlab, FineSlabs
from ..solver.substructures import BareSlabs
from . import transfer
from .envelopes import Envelopes, Extreme, Position, survey
from .route import Route, routes


class Comparison(NamedTuple):
    """The standard layout, and its envelopes and the case's own under the same loads."""

    standard: Pavement
    theirs: Envelopes
    ours: Envelopes


@dataclass(frozen=True, eq=False)
class Findings:
    """All that the checks of one layout need."""

    pavement: Pavement
    envelopes: Envelopes
    efficiency: Extreme | None = None
    comparison: Comparison | None = None
    #: The largest shear in each dowel under the factored loads.
    factored: list[Extreme] | None = None


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The whole pavement with a vehicle at one shift."""

    pavement: Pavement
    vehicle: Vehicle
    shift: Array
    slabs: list[DeflectedSlab]
    dowel_shear: Array
    tie_shear: Array
    links: Links


class Analysis:
    """The slabs and the routes of a case, ready for its own layout of dowels or for others."""

    def __init__(self, pavement: Pavement, many_layouts: bool = False) -> None:
        self.pavement, self.routes = pavement, routes(pavement)
        self.load_tests = transfer.load_tests(pavement, self.routes)
        self.mid_edge_tests = transfer.mid_edge_tests(pavement)
        tested = [test.prints for test in self.mid_edge_tests]
        tested += [test.prints for test in self.load_tests if len(test.shifts) == 1]
        if (plate := transfer.fwd_plate(pavement)) is not None:
            tested.append(plate[0])
        loaded = [route.swept for route in self.routes] + [prints.areas for prints in tested]
        self._bare = BareSlabs(pavement, Rectangles.joined(loaded), keep=many_layouts)

    def joined(self, layout: Pavement) -> JoinedSlabs:
        return JoinedSlabs(layout, self._bare)

    def fine(self, joined: JoinedSlabs, taken: tuple[Route, ...] = ()) -> FineSlabs:
        """The slabs on the mesh that gives stresses, along the case's routes or others."""
        taken = taken or self.routes
        loaded = Rectangles.joined([route.swept for route in taken])
        tyres = Rectangles.joined([route.vehicle.wheels for route in taken]).size
        return FineSlabs(
            joined, dict(enumerate(grading.for_stresses(joined.pavement, loaded, tyres)))
        )

    def findings(
        self, joined: JoinedSlabs, fine: FineSlabs | None, efficiency: bool = True
    ) -> Findings:
        """Over every position and case; slab stress and deflection only with ``fine`` slabs."""
        envelopes = survey(joined, self.routes, fine)
        return Findings(
            joined.pavement,
            envelopes,
            transfer.efficiency(joined, self.load_tests) if efficiency else None,
            self._comparison(joined, envelopes),
            self._factored(joined, self.routes, envelopes),
        )

    def nearby(self, joined: JoinedSlabs) -> Iterator[Findings]:
        """The same with the parked vehicles moved a little: up to the joints, then sideways."""
        pavement, stressed = joined.pavement, joined.pavement.concrete.flexural_strength is not None
        for sideways in (False, True):
            taken = tuple(Route.nudged(pavement, one, sideways) for one in pavement.vehicles)
            if any(len(route.shifts) > 1 for route in taken):
                envelopes = survey(joined, taken, self.fine(joined, taken) if stressed else None)
                yield Findings(
                    pavement, envelopes, factored=self._factored(joined, taken, envelopes)
                )
        if self._standard is None:
            return
        # The standard moves with the load, so each path is compared for itself.
        standard = self.joined(self._standard[0])
        for path in range(max(len(route.y) for route in taken)):
            pairs = zip(self._compared, taken, strict=True)
            moved = [
                replace(route, y=nudged.y.take([path], mode="clip")) for route, nudged in pairs
            ]
            ours, theirs = survey(joined, moved), survey(standard, moved)
            yield Findings(pavement, ours, comparison=Comparison(standard.pavement, theirs, ours))

    def snapshot(self, joined: JoinedSlabs, fine: FineSlabs, position: Position) -> Snapshot:
        pavement, (vehicle, shift, deflected) = joined.pavement, position
        prints = vehicle.prints(shift[None])
        slabs = [fine.deflected(number, prints, deflected) for number in fine.slabs]
        counts = [0 if bars is None else len(bars) for bars in (pavement.dowels, pavement.tie_bars)]
        dowels, ties, _ = np.split(deflected.shears[0], np.cumsum(counts))
        return Snapshot(pavement, vehicle, shift, slabs, dowels, ties, joined.links)

    @cached_property
    def _compared(self) -> tuple[Route, ...]:
        """A parked vehicle also stands beside the joint, or it might load neither layout."""
        beside = {test.vehicle: test.shifts[:, 0] for test in self.load_tests}
        return tuple(
            route
            if route.search is not None or not route.vehicle.moves.any()
            else replace(route, x=np.union1d(route.x, beside.get(route.vehicle, [])))
            for route in self.routes
        )

    @cached_property
    def _standard(self) -> tuple[Pavement, Envelopes] | None:
        standard = standard_pavement(self.pavement) if self.pavement.plan.joints.size else None
        if standard is None:
            return None
        try:
            return standard, survey(self.joined(standard), self._compared)
        except InputError as error:
            raise InputError(f"{error.reason} (for the standard layout)", error.key) from None

    def _comparison(self, joined: JoinedSlabs, envelopes: Envelopes) -> Comparison | None:
        if self._standard is None:
            return None
        same = all(len(a.x) == len(b.x) for a, b in zip(self._compared, self.routes, strict=True))
        return Comparison(*self._standard, envelopes if same else survey(joined, self._compared))

    def _factored(
        self, joined: JoinedSlabs, taken: tuple[Route, ...], service: Envelopes
    ) -> list[Extreme] | None:
        """With looseness, lift-off or curl, shear is not in proportion to the loads. So it is the
        greater of the factored shear, and the shear under the factored loads."""
        pavement, factor = joined.pavement, joined.pavement.criteria.load_factor
        if factor is None or pavement.dowels is None:
            return None
        scaled = [extreme._replace(value=factor * extreme.value) for extreme in service.dowels]
        uneven = pavement.subgrade.lift_off or pavement.curled or pavement.weighed
        if factor == 1 or not (uneven or pavement.dowels.looseness.any()):
            return scaled
        heavier = [
            replace(route, vehicle=replace(route.vehicle, forces=factor * route.vehicle.forces))
            for route in taken
        ]
        pairs = zip(scaled, survey(joined, heavier).dowels, strict=True)
        return [max(pair, key=lambda extreme: extreme.value) for pair in pairs]


def along_path(pavement: Pavement, case: str | None, y: float) -> tuple[Array, Iterator[Snapshot]]:
    """x of a case's first moving load at each of its stops, and the pavement there on one path."""
    analysis = Analysis(pavement)
    joined = analysis.joined(pavement)
    fine = analysis.fine(joined)
    route = next(route for route in analysis.routes if route.vehicle.case == case)

    def snapshot(x: float) -> Snapshot:
        shift = np.array([x, y])
        position = Position(route.vehicle, shift, joined.under(route.vehicle.prints(shift[None])))
        return analysis.snapshot(joined, fine, position)

    return route.vehicle.origin[0] + route.x, map(snapshot, route.x)
