"""The inside of each slab: it is solved again, on any mesh, under the forces that join it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.physics.cross_section import Face

from ..layout import Lane, Prints
from .bar_peaks import AveragedPeaks, BarPeaks, EdgeBars, averaged_peaks, bar_peaks
from .factors import Factors
from .flexibility import Equilibrium, JoinedSlabs
from .grading import Lines
from .slab import Slab
from .substructures import Substructure

#: A slab with no wheel, whose rim moves less than this share of the most, is as good as at rest.
_STILL = 1e-4
#: How many coefficients are solved at once, over all the positions of a batch.
_BATCH = 400_000


class SlabFields(NamedTuple):
    """(crossings, positions) results in one slab."""

    #: The deflection, positive upward.
    deflection: Array
    #: The greater principal stress in each face. At a bar it is the peak across the bar's width.
    tension: dict[Face, Array]
    #: The same, with each bar's own peak averaged over one thickness of the slab.
    averaged: dict[Face, Array]


class LoadedSlab:
    """One slab of some joined slabs, on a mesh of its own."""

    def __init__(self, joined: JoinedSlabs, part: Substructure) -> None:
        slab = part.slab
        self.slab, self.lane = slab, joined.pavement.lane_of(slab.number)
        self._joined, self._part, self._factor = joined, part, part.factor
        self._links, steps = joined.links.on(slab, joined.pavement.plan)
        #: (coefficients, links) loads of a unit shear in each link that the slab holds.
        self._link_loads = csr_matrix(-steps.T)
        points = joined.slabs.parts[slab.number].points
        self._lift_loads = None if points is None else points.as_pressure(slab)

    def added(self, prints: Prints, equilibrium: Equilibrium) -> Array:
        """The coefficients that the tyres, the links and lift-off add to the slab on its own."""
        shears = equilibrium.shears[self._links]
        if self._lift_loads is None and len(self._links) == len(self._bars.numbers):
            # Only bars load its edges, and their shapes are known. So only a tyre needs solving.
            coefficients = self._bars.shapes @ shears
            loaded, under_tyres = self._part.under_tyres(prints)
            coefficients[:, loaded] += under_tyres
            return coefficients
        loaded, by_tyres = self.slab.tyre_forces(prints)
        forces = self._link_loads @ shears
        forces[:, loaded] += by_tyres
        if self._lift_loads is not None:
            forces += self._lift_loads @ equilibrium.lift_forces[self.slab.number]
        return self._factor.solve(forces)

    def coefficients(self, prints: Prints, equilibrium: Equilibrium) -> Array:
        """The slab's whole deflection, with its weight and its temperature."""
        coefficients = self.added(prints, equilibrium)
        coefficients += self._factor.at_rest(self.lane)
        return coefficients

    def fields(self, prints: Prints, equilibrium: Equilibrium) -> SlabFields:
        coefficients, shears = self.coefficients(prints, equilibrium), equilibrium.shears
        section, peaks, spread = self.lane.section, self._peaks, self._averaged_peaks
        curvatures = [reader @ coefficients for reader in self.slab.curvatures]
        tension, averaged = section.tension(*curvatures), {}
        at_bars = section.tension(*peaks.across(curvatures, shears))
        near_bars = section.tension(*spread.curvatures(curvatures, shears))
        pushed_up = spread.force[:, None] * shears[spread.numbers] > 0
        for face, field in tension.items():
            field[peaks.crossings] = at_bars[face].max(axis=0)
            # A bar that pushes up makes a peak in the top, and one that pushes down in the bottom.
            peaked, own = pushed_up == (face == "top"), field[spread.crossings]
            averaged[face] = field.copy()
            averaged[face][spread.crossings] = np.where(
                peaked, np.minimum(own, near_bars[face]), own
            )
        return SlabFields(self.slab.deflections @ coefficients, tension, averaged)

    @cached_property
    def fields_at_rest(self) -> SlabFields:
        return self.fields(Prints.none(), self._joined.at_rest)

    def deflected(self, prints: Prints, equilibrium: Equilibrium) -> "DeflectedSlab":
        """The slab at the one position of ``prints``, with every component of its stress."""
        coefficients, section = self.coefficients(prints, equilibrium), self.lane.section
        curvatures = [reader @ coefficients for reader in self.slab.curvatures]
        across = [part[..., 0] for part in self._peaks.across(curvatures, equilibrium.shears)]
        stresses = {}
        for face, at_bars in section.tension(*across).items():
            worst = at_bars.argmax(axis=0), np.arange(at_bars.shape[1])
            components = np.array(section.stresses(face, *curvatures))[..., 0]
            components[:, self._peaks.crossings] = section.stresses(
                face, *(c[worst] for c in across)
            )
            stresses[face] = np.array([self.slab.as_map(one) for one in components])
        return DeflectedSlab(self.slab, self.lane, coefficients[:, 0], stresses)

    @cached_property
    def _bars(self) -> EdgeBars:
        own = np.flatnonzero(self._joined.links.is_bar[self._links])
        loads = csr_matrix(self._link_loads.T)[own]
        force, shapes = np.ravel(loads.sum(axis=1)), self._part.loaded_at_joints(loads)
        return EdgeBars.of(self._joined.links, self._links[own], force, shapes)

    @cached_property
    def _peaks(self) -> BarPeaks:
        return bar_peaks(self.slab, self._bars)

    @cached_property
    def _averaged_peaks(self) -> AveragedPeaks:
        return averaged_peaks(self._part, self._bars, self.lane.section.thickness)


class FineSlabs:
    """Some of the slabs, by their indices, factored on the finer ``lines`` that stresses need.

    They serve any layout of bars and any temperature, though the lines suit one layout best.
    """

    def __init__(self, joined: JoinedSlabs, lines: Mapping[int, Lines]) -> None:
        self.slabs = [Slab(joined.pavement, number, own) for number, own in lines.items()]
        # These lines depend on the bars, so the factors are not kept for the next layout.
        each = zip(self.slabs, Factors(joined.slabs.factors).of(self.slabs), strict=True)
        self._parts = [Substructure(joined.pavement.plan, *pair) for pair in each]
        self._joined: JoinedSlabs | None = None
        self._loaded: list[LoadedSlab] = []

    def loaded(self, joined: JoinedSlabs) -> list[LoadedSlab]:
        """The slabs with the links and the temperature of ``joined``."""
        if joined is not self._joined:
            self._joined, self._loaded = joined, [LoadedSlab(joined, part) for part in self._parts]
        return self._loaded

    def fields(
        self, joined: JoinedSlabs, prints: Prints, equilibrium: Equilibrium, wanted: Mask
    ) -> Iterator[tuple[Slab, Indices, SlabFields]]:
        """Each slab's fields, for a few positions at a time, with the indices of those positions.

        ``wanted`` is (positions, slabs). One column stands for all the positions at which a slab
        is at rest.
        """
        change = np.abs(equilibrium.rims - joined.at_rest.rims)
        felt = change >= _STILL * change.max(axis=0, initial=0)
        for loaded, own in zip(self.loaded(joined), wanted.T, strict=True):
            slab = loaded.slab
            moves = felt[joined.slabs.rims[slab.number]].any(axis=0)
            moves |= slab.carries(prints).any(axis=1)
            if (still := np.flatnonzero(own & ~moves)).size:
                yield slab, still, loaded.fields_at_rest
            positions = np.flatnonzero(own & moves)
            size = max(_BATCH // slab.size, 8)
            for first in range(0, len(positions), size):
                some = positions[first : first + size]
                yield slab, some, loaded.fields(prints.at(some), equilibrium.at(some))


@dataclass(frozen=True, eq=False)
class DeflectedSlab:
    """One slab at one position of the wheels."""

    slab: Slab
    lane: Lane
    coefficients: Array
    #: For each face, maps of sxx, syy and sxy at the crossings.
    stresses: dict[Face, Array]

    def w(self, order: tuple[int, int] = (0, 0)) -> Array:
        """A map of the upward deflection at the crossings, or of a derivative of it."""
        return self.slab.as_map(self.slab.at_crossings(order) @ self.coefficients)

    def w_at(self, points: Array, order: tuple[int, int] = (0, 0)) -> Array:
        """The same at (n, 2) points."""
        return np.asarray(self.slab.at_points(points, order) @ self.coefficients)

    @property
    def support(self) -> Array:
        """A map of the subgrade's modulus at the crossings: the most of the cells round each."""
        cells = np.pad(self.slab.support, 1, mode="edge")
        return np.asarray(
            np.max([cells[1:, 1:], cells[1:, :-1], cells[:-1, 1:], cells[:-1, :-1]], axis=0)
        )

    def bearing_area(self, lift_off: bool) -> float:
        """The area that has a subgrade under it, and has not lifted from it."""
        x, y = self.slab.x.lines, self.slab.y.lines
        share = self.slab.support / self.lane.k
        if lift_off:
            parts = (np.arange(6) + 0.5) / 6
            along, across = (
                side.at((side.lines[:-1, None] + np.diff(side.lines)[:, None] * parts).ravel())
                for side in (self.slab.x, self.slab.y)
            )
            down = along @ self.coefficients[self.slab.grid.nodes] @ across.T <= 0
            share = share * down.reshape(len(x) - 1, len(parts), -1, len(parts)).mean(axis=(1, 3))
        return float(np.diff(x) @ share @ np.diff(y))
