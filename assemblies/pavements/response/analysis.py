"""The one analysis of a pavement, which a run, a design and an inspection all call."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.core.recent import Recent

from ..layout import Pavement, Rectangles, restraints, standard_pavement
from ..solver import FineSlabs, JoinedSlabs, Substructures, grading
from . import transfer
from .envelopes import Extreme, JointCollector, JointEnvelopes, Position, StepGauge
from .findings import Comparison, Findings, Snapshot
from .load_tests import fwd_plate, load_tests, mid_edge_tests
from .route import Route, routes, wanders_little
from .slab_envelopes import MapCollector, RepeatedStressCollector, SlabCollector, TensionMaps
from .survey import Collector, Peaks, survey

_T = TypeVar("_T")


class Analysis:
    """The factored slabs and the routes of a case, ready for its own layout of dowels or for
    others.

    A layout may be *screened*. Its peaks are then sought only where a tyre meets a joint, and where
    a layout that was solved in full had its own. The first layout is always solved in full.
    Other routes may be ``taken`` in place of the case's own.
    """

    def __init__(self, pavement: Pavement, taken: tuple[Route, ...] = ()) -> None:
        self.pavement, self.routes = pavement, taken or routes(pavement)
        self._load_tests = load_tests(pavement, self.routes)
        self._mid_edge_tests = mid_edge_tests(pavement)
        loaded = [route.swept for route in self.routes]
        loaded += [test.prints.areas for test in self._mid_edge_tests]
        loaded += [test.areas for test in self._load_tests if not test.on_route]
        if (plate := fwd_plate(pavement)) is not None:
            loaded.append(plate[0].areas)
        self._slabs = Substructures(pavement, Rectangles.joined(loaded))
        self._gauge = StepGauge(pavement, self._slabs, self.routes)
        self._peaks: dict[type, Peaks] = {}
        # A layout that equals its standard, or that is asked about again, is solved once.
        self._joined: Recent[JoinedSlabs] = Recent(3)
        self._in_full: Recent[Any] = Recent(16)
        self._screened: Recent[Any] = Recent(4)

    def joined(self, layout: Pavement) -> JoinedSlabs:
        """The slabs with a layout's bars and temperature."""
        return self._joined.get(_structure(layout), lambda: JoinedSlabs(layout, self._slabs))

    def fine(self, layout: Pavement, taken: Sequence[Route] = ()) -> FineSlabs:
        """The slabs on the mesh that gives a layout's stresses, along the case's routes or
        others."""
        taken = taken or self.routes
        loaded = Rectangles.joined([route.swept for route in taken])
        tyres = Rectangles.joined([route.vehicle.wheels for route in taken]).size
        lines = grading.for_stresses(layout, loaded, tyres)
        return FineSlabs(self.joined(layout), dict(enumerate(lines)))

    def findings(self, layout: Pavement, screened: bool = False, every: bool = False) -> Findings:
        """What happens at the joints. Load transfer is read if it is checked, or ``every`` result
        is wanted. ``with_slabs`` adds what happens inside the slabs."""
        joined, criteria = self.joined(layout), layout.criteria
        # The standard goes first, since it is always solved in full.
        comparison = None if layout.movement else self._comparison(layout, screened)
        found = self._along(layout, self.routes, screened)
        if layout.movement and layout.dowels is not None and not every:
            return found  # load transfer is checked on the same bars before the joint moved
        if every or criteria.load_transfer_efficiency is not None:
            found = replace(found, efficiency=transfer.efficiency(joined, self._load_tests))
        if every or criteria.joint_stability is not None:
            found = replace(found, stability=transfer.joint_stability(joined, self._load_tests))
        return replace(found, comparison=comparison)

    def with_unopened(self, findings: Findings, screened: bool = False) -> Findings:
        """If the joint has moved, add the findings of the same bars before it did."""
        if not findings.pavement.movement or findings.pavement.dowels is None:
            return findings
        return replace(findings, unopened=self.findings(findings.pavement.unopened(), screened))

    def with_slabs(
        self,
        findings: Findings,
        names: Sequence[str] = ("slab_stress",),
        screened: bool = False,
        fine: FineSlabs | None = None,
    ) -> Findings:
        """Add some of the ``SLAB_RESULTS``, on the layout's own mesh unless a ``fine`` one is
        given."""
        layout, taken = findings.pavement, findings.routes

        def solve() -> dict[str, Extreme]:
            collector = SlabCollector(self.joined(layout), fine or self.fine(layout, taken), names)
            self._survey(layout, taken, collector, screened)
            return collector.found

        slabs = self._surveyed(("slabs", _structure(layout), taken, *names), screened, solve)
        unopened = findings.unopened and self.with_slabs(
            findings.unopened, screened=screened, fine=fine
        )
        return replace(findings, slabs=slabs, unopened=unopened)

    def repeated_stress(self, layout: Pavement, taken: Sequence[Route]) -> Extreme:
        """The greatest slab stress that the wheels of some routes repeat as they pass."""
        collector = RepeatedStressCollector(self.joined(layout), self.fine(layout, taken))
        survey(self.joined(layout), taken, collector)
        return collector.found["slab_stress"]

    def on_other_routes(self, layout: Pavement, taken: tuple[Route, ...]) -> Findings:
        """What happens at the joints along other routes, screened."""
        found = self._along(layout, taken, screened=True)
        if layout.movement and layout.dowels is not None:
            found = replace(found, unopened=self._along(layout.unopened(), taken, True))
        return found

    def nearby(self, layout: Pavement) -> Iterator[Findings]:
        """The findings with the vehicles moved a little, if their routes leave that out; see
        ``Route.nearby``."""
        if not wanders_little(layout):
            return
        stages = zip(*(route.nearby(layout) for route in self.routes), strict=True)
        for last, taken in pairwise([self.routes, *stages]):
            if any(new.positions > old.positions for new, old in zip(taken, last, strict=True)):
                found = self.on_other_routes(layout, taken)
                checked = layout.concrete.flexural_strength is not None
                yield self.with_slabs(found, screened=True) if checked else found
        if (standard := standard_pavement(layout)) is None:
            return
        # The standard moves with the load, so each path is compared for itself.
        own = layout.unopened() if layout.movement else layout
        for path in range(max(len(route.y) for route in taken)):
            pairs = zip(self._compared, taken, strict=True)
            moved = tuple(replace(old, y=new.y.take([path], mode="clip")) for old, new in pairs)
            ours, theirs = (self._joints(one, moved, screened=True) for one in (own, standard))
            yield Findings(own, moved, ours, comparison=Comparison(standard, theirs, ours))

    def fwd_efficiency(self, layout: Pavement) -> float | None:
        return transfer.fwd_efficiency(self.joined(layout))

    def edge_stress_reduction(self, layout: Pavement) -> float | None:
        """The least reduction of the edge stress in any load case, in percent."""
        joined = self.joined(layout)
        each = (transfer.edge_stress_reduction(joined, test) for test in self._mid_edge_tests)
        return min((share for share in each if share is not None), default=None)

    def bar_shears(self, layout: Pavement, position: Position) -> Array:
        """The shear in each dowel, and then in each tie bar, at one position."""
        joined, prints = self.joined(layout), position.vehicle.prints(position.shift[None])
        return np.asarray(joined.under(prints).shears[joined.links.is_bar, 0])

    def snapshot(self, layout: Pavement, fine: FineSlabs, position: Position) -> Snapshot:
        joined, prints = self.joined(layout), position.vehicle.prints(position.shift[None])
        equilibrium = joined.under(prints)
        slabs = [slab.deflected(prints, equilibrium) for slab in fine.loaded(joined)]
        counts = [0 if bars is None else len(bars) for bars in (layout.dowels, layout.tie_bars)]
        dowels, ties, _ = np.split(equilibrium.shears[:, 0], np.cumsum(counts))
        return Snapshot(layout, *position, slabs, dowels, ties, joined.links)

    def _along(self, layout: Pavement, taken: tuple[Route, ...], screened: bool) -> Findings:
        """The envelopes at the joints, in service and at failure, and the dowels' restraint."""
        service = self._joints(layout, taken, screened)
        found = Findings(layout, taken, service, self._factored(layout, taken, service, screened))
        dowels, joint = layout.dowels, layout.joint
        if dowels is None or joint is None or joint.movement is None or not layout.plan.joints.size:
            return found
        shears = self.joined(layout).at_rest.shears[: len(dowels), 0]
        return replace(
            found, restraints=restraints(dowels, shears, layout.side_shears, joint.friction)
        )

    def _factored(
        self, layout: Pavement, taken: tuple[Route, ...], service: JointEnvelopes, screened: bool
    ) -> JointEnvelopes | None:
        """The envelopes under the factored loads. With looseness, lift-off or curl, shear is not in
        proportion to the loads. So it is the greater of the factored shear, and the shear under the
        factored loads. The forces of a joint's movement take no factor."""
        factor = layout.criteria.load_factor
        if factor is None or layout.dowels is None:
            return None
        at_rest = layout.curled or layout.weighed or layout.movement
        if factor == 1 or (self.joined(layout).linear and not at_rest):
            return service.scaled(factor)
        heavier = tuple(replace(route, vehicle=route.vehicle.scaled(factor)) for route in taken)
        under_factored = self._joints(layout, heavier, screened)
        return under_factored if layout.movement else service.scaled(factor).merged(under_factored)

    def _comparison(self, layout: Pavement, screened: bool) -> Comparison | None:
        try:
            if (standard := standard_pavement(layout)) is None:
                return None
            theirs = self._joints(standard, self._compared, screened=False)
        except InputError as error:
            raise InputError(f"{error.reason} (for the standard layout)", error.key) from None
        return Comparison(standard, theirs, self._joints(layout, self._compared, screened))

    @cached_property
    def _compared(self) -> tuple[Route, ...]:
        """The routes on which a layout meets its standard. A parked vehicle also stands beside the
        joint, or it might load neither layout."""
        beside = {t.vehicle: t.shifts[:, 0] for t in self._load_tests if t.vehicle.moves.any()}
        return tuple(
            replace(route, x=np.union1d(route.x, beside[route.vehicle]))
            if route.sampling is None and route.vehicle in beside
            else route
            for route in self.routes
        )

    def _joints(self, layout: Pavement, taken: tuple[Route, ...], screened: bool) -> JointEnvelopes:
        def solve() -> JointEnvelopes:
            collector = JointCollector(layout, self._gauge, taken)
            self._survey(layout, taken, collector, screened)
            return collector.found

        runs = layout.punching_runs
        resistances = b"" if runs is None else _rounded(runs.resistance.load)
        return self._surveyed(("joints", _structure(layout), taken, resistances), screened, solve)

    def _survey(
        self, layout: Pavement, taken: Sequence[Route], collector: Collector, screened: bool
    ) -> None:
        screen = self._peaks.get(type(collector)) if screened else None
        peaks = survey(self.joined(layout), taken, collector, screen)
        if screen is None:
            self._peaks[type(collector)] = peaks

    def _surveyed(self, key: Hashable, screened: bool, solve: Callable[[], _T]) -> _T:
        """An answer that was found in full also serves where a screened one would do."""
        kept = self._screened if screened and key not in self._in_full else self._in_full
        answer: _T = kept.get(key, solve)
        return answer


def tension_maps(pavement: Pavement) -> TensionMaps:
    """The envelope of tension in each face. It takes every position, so it is made only to be
    drawn."""
    analysis = Analysis(pavement)
    collector = MapCollector(analysis.joined(pavement), analysis.fine(pavement))
    survey(analysis.joined(pavement), analysis.routes, collector)
    return collector.maps


def along_path(pavement: Pavement, case: str | None, y: float) -> tuple[Array, Iterator[Snapshot]]:
    """x of a case's first moving load at each of its stops, and the pavement there on one path."""
    analysis = Analysis(pavement)
    fine = analysis.fine(pavement)
    route = next(route for route in analysis.routes if route.vehicle.case == case)
    positions = (Position(route.vehicle, np.array([x, y])) for x in route.x)
    snapshots = (analysis.snapshot(pavement, fine, position) for position in positions)
    return route.vehicle.origin[0] + route.x, snapshots


def _structure(layout: Pavement) -> Hashable:
    """A key that two layouts of a case share if they deflect alike."""
    numbers: list[Array] = []
    for bars in (layout.dowels, layout.tie_bars):
        if bars is not None:
            numbers += [
                bars.points,
                bars.law.branches,
                layout.movement * bars.tilt,
                np.array(bars.width),
            ]
    return layout.lanes, *map(_rounded, numbers)


def _rounded(values: Array) -> bytes:
    """The values to about nine figures, as part of a key."""
    fractions, exponents = np.frexp(values)
    return (np.ldexp(fractions.round(9), exponents) + 0.0).tobytes()
