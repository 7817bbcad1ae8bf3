"""PCA's 1984 procedure for the road in hand, and the erosion of its own joint.

PCA knows only dowels or none. Its dowels are bars of an eighth of the slab's thickness at 12 in, on
a support modulus of 2,000 kci. For other dowels we multiply its corner pressure by

    the corner's deflection with the case's dowels / that with PCA's dowels

Both are found on the case's slabs, under a standard axle at the corner, with no temperature and no
interlock. The ratio is the greatest at any corner of a lane that the traffic uses.
"""

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.loads import Axle
from fem_dowel.physics import pca
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import INCH, PSI

from ..layout import Pavement, Placement, Prints, Rectangles, centred
from ..solver import JoinedSlabs, Substructures

_PCA_SPACING, _PCA_SUPPORT = 12 * INCH, "2000 kci"


class Procedure(NamedTuple):
    """PCA's own answers, with its dowels and with none. A thickness is None if none will do."""

    #: The road with PCA's dowels, and its axles before the load factor.
    road: pca.Road
    spectrum: pca.Spectrum
    doweled: pca.Damage
    undoweled: pca.Damage
    thickness: float | None
    thickness_undoweled: float | None


class Erosion(NamedTuple):
    """The erosion under the joint in hand."""

    procedure: Procedure
    #: The road with the case's own dowels, as its ``corner_ratios``, or with none.
    road: pca.Road
    worksheet: pca.Damage
    #: The further factor on every load at which the damage would be 1.
    load_factor: float


class Corners:
    """The corners at the transverse joints of the lanes that a road's axles use."""

    def __init__(self, pavement: Pavement) -> None:
        self._pavement = pavement
        self._axles = [(s, axle) for s in pavement.streams for axle in s.road_axles]
        self._lanes: Indices = np.unique([pavement.plan.lane_at(a.y) for _, a in self._axles])

    def erosion(self, layout: Pavement) -> Erosion | None:
        """The erosion under a layout of these slabs; None without a road's axle or a transverse
        joint."""
        if not (self._axles and layout.plan.joints.size):
            return None
        procedure = self._procedure
        if np.isin(self._lanes, _doweled_lanes(layout)).all():
            own = self._deflections(_bare(layout))
            ratios = {kind: float((own[kind] / self._with_pca_dowels[kind]).max()) for kind in own}
            road = replace(procedure.road, corner_ratios=ratios)
        else:
            road = replace(procedure.road, doweled=False)
        spectrum = procedure.spectrum
        return Erosion(procedure, road, road.damage(spectrum), road.erosion_load_factor(spectrum))

    @cached_property
    def _procedure(self) -> Procedure:
        """PCA's procedure for the thinnest of the lanes. Each axle of a vehicle takes its share of
        the force."""
        pavement, traffic = self._pavement, self._pavement.traffic
        assert traffic is not None
        lane = pavement.lanes[self._lanes[pavement.thicknesses[self._lanes].argmin()]]
        section, strength = lane.section, pavement.concrete.flexural_strength
        slab = section.thickness, section.modulus, section.poisson, strength
        road = pca.Road(*slab, lane.k, True, traffic.shoulder, traffic.load_factor)
        spectrum = pca.Spectrum(
            np.concatenate([[axle.kind] * len(s.forces) for s, axle in self._axles]),
            np.concatenate([s.forces * axle.force / s.own_force for s, axle in self._axles]),
            np.concatenate([s.counts for s, _ in self._axles]),
        )
        plain = replace(road, doweled=False)
        damages = road.damage(spectrum), plain.damage(spectrum)
        thicknesses = road.least_thickness(spectrum), plain.least_thickness(spectrum)
        return Procedure(road, spectrum, *damages, *thicknesses)

    @cached_property
    def _tests(self) -> dict[str, tuple[Prints, Array, Array]]:
        """For each kind of axle: a standard axle on each corner, a point in that corner, and
        whether the corner is before its joint. The outer tyre touches both the joint and the lane's
        edge."""
        plan = self._pavement.plan
        tests: dict[str, tuple[Prints, Array, Array]] = {}
        for kind in sorted({axle.kind for _, axle in self._axles}):
            _, force = pca.AXLES[kind]
            axle = Axle(force=force, kind=kind, tyres="dual", pressure=100 * PSI, x=0.0, y=0.0)
            tyres, centres, points, before = Rectangles.of(axle.patches()), [], [], []
            for joint, lane, side, edge in product(plan.joints, self._lanes, (0, 1), (0, 1)):
                corner = np.array([joint, plan.y[lane + edge]])
                inward = 1 - 2 * np.array([side, edge])
                centres.append(corner + inward * tyres.high.max(axis=0))
                points.append(corner + inward * plan.hair * [0, 2])
                before.append(inward[0] < 0)
            at = np.array(centres)[:, None]
            pressure = np.full((len(at), len(tyres.size)), axle.pressure)
            prints = Prints(tyres.low + at, tyres.high + at, pressure)
            tests[kind] = prints, np.array(points), np.array(before)
        return tests

    @cached_property
    def _slabs(self) -> Substructures:
        loaded = Rectangles.joined([prints.areas for prints, *_ in self._tests.values()])
        return Substructures(_bare(self._pavement), loaded)

    @cached_property
    def _with_pca_dowels(self) -> dict[str, Array]:
        pavement, plan = _bare(self._pavement), self._pavement.plan
        assert pavement.joint is not None
        placing = ("positions", "edge_distance", "missing", "looseness", "dowel_stiffness")
        joint = pavement.joint.replace(spacing=_PCA_SPACING, **dict.fromkeys(placing))
        lanes = np.union1d(_doweled_lanes(pavement), self._lanes)
        standard = replace(
            pavement,
            dowel=Dowel(diameter=self._procedure.road.thickness / 8, length=18 * INCH),
            joint=joint,
            foundation=Foundation(support_modulus=_PCA_SUPPORT),
            placement=Placement(centred(joint, plan.y[lanes], plan.y[lanes + 1])),
            checks=None,
            dowel_curve=None,
        )
        with gathering():  # the range of a rule is no fault of the case, in a bar that it lacks
            vars(standard).update(tie_bars=pavement.tie_bars)
            return self._deflections(standard)

    def _deflections(self, layout: Pavement) -> dict[str, Array]:
        """What each kind of axle adds to the deflection of each corner that it stands on."""
        joined, found = JoinedSlabs(layout, self._slabs), {}
        for kind, (prints, points, before) in self._tests.items():
            added = joined.under(prints).rims - joined.at_rest.rims
            sides = self._slabs.edges(points, np.zeros(len(points), np.intp))
            found[kind] = -np.where(before, *(np.diag(side @ added) for side in sides))
        return found


def _doweled_lanes(layout: Pavement) -> Indices:
    """The lanes whose transverse joints hold any dowel."""
    if (dowels := layout.dowels) is None:
        return np.empty(0, np.intp)
    return np.unique(dowels.lanes(layout.plan)[dowels.in_transverse_joints])


def _bare(layout: Pavement) -> Pavement:
    """The same bars with no temperature, no interlock and no movement of the joint."""
    joint = layout.joint and layout.joint.replace(interlock=None, movement=None)
    bare = replace(layout, temperature=None, joint=joint)
    vars(bare).update(dowels=layout.dowels, tie_bars=layout.tie_bars)
    return bare
