"""Slab stresses: each slab again on a finer mesh, under the forces that joining them has found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.physics.cross_section import Face

from ..layout.vehicles import Prints
from .bar_peaks import BarPeaks, bar_peaks
from .contact import Deflected, JoinedSlabs
from .grading import Lines
from .slab import Factors, Slab, meshed


class FineSlabs:
    """Some of the slabs, by their numbers, on these lines."""

    def __init__(self, joined: JoinedSlabs, lines: dict[int, Lines]) -> None:
        self.slabs = {n: meshed(joined.pavement, n, own) for n, own in lines.items()}
        # These depend on the bars, so they are not kept with the factors that layouts share.
        factors = Factors(joined.bare.factors).of(list(self.slabs.values()))
        self.factored = dict(zip(self.slabs, factors, strict=True))
        self._edges = {n: slab.edges(joined.links, joined.sides) for n, slab in self.slabs.items()}
        self._links, self._bars = joined.links, joined.bars
        self._beds = joined.bare.beds

    @cached_property
    def _peaks(self) -> dict[int, BarPeaks]:
        return {
            n: bar_peaks(slab, self.factored[n], self._edges[n], self._links, self._bars)
            for n, slab in self.slabs.items()
        }

    def coefficients(self, number: int, prints: Prints, found: Deflected, rows: Indices) -> Array:
        """Of one slab at some of the positions."""
        slab, edges = self.slabs[number], self._edges[number]
        forces = -found.shears[np.ix_(rows, edges.numbers)] @ edges.weights
        forces = forces.reshape(len(rows), *slab.shape)
        loaded, by_tyres = slab.tyre_forces(prints.rows(rows))
        forces[loaded] += by_tyres
        if self._beds:
            forces += self._beds[number].as_pressure(slab, found.lifted[number][rows])
        factor = self.factored[number]
        return np.asarray(factor.at_rest + factor.solve(forces))

    def tension(self, number: int, coefficients: Array, shears: Array) -> dict[Face, Array]:
        """In each face wherever two lines of a slab cross; at a bar, the most across its width."""
        slab, peaks = self.slabs[number], self._peaks[number]
        curvatures, section = slab.curvatures(coefficients), slab.lane.section
        tension = section.tension(*curvatures)
        for face, at_bars in section.tension(*peaks.across(curvatures, shears)).items():
            tension[face][:, peaks.i, peaks.j] = at_bars.max(axis=1)
        return tension

    def deflected(self, number: int, prints: Prints, found: Deflected) -> "DeflectedSlab":
        """One slab at the one position of ``prints``."""
        slab, peaks = self.slabs[number], self._peaks[number]
        coefficients = self.coefficients(number, prints, found, np.zeros(1, np.intp))
        curvatures, section = slab.curvatures(coefficients), slab.lane.section
        across, stresses = peaks.across(curvatures, found.shears), {}
        for face, at_bars in section.tension(*across).items():
            worst = at_bars[0].argmax(axis=0), np.arange(len(peaks.numbers))
            stresses[face] = np.concatenate(section.stresses(face, *curvatures))
            stresses[face][:, peaks.i, peaks.j] = section.stresses(
                face, *(c[0][worst] for c in across)
            )
        return DeflectedSlab(slab, coefficients, stresses)


@dataclass(frozen=True, eq=False)
class DeflectedSlab:
    """One slab at one position of the wheels."""

    slab: Slab
    #: (1, along x, along y)
    coefficients: Array
    #: sxx, syy and sxy in each face, wherever two lines cross.
    stresses: dict[Face, Array]

    def w(self, order: tuple[int, int] = (0, 0)) -> Array:
        """Up, or a derivative of that, wherever two lines cross."""
        return np.asarray(self.slab.at_lines(self.coefficients, order)[0])

    def w_at(self, points: Array, order: tuple[int, int] = (0, 0)) -> Array:
        return self.slab.at_points(self.coefficients, points, order)

    @property
    def support(self) -> Array:
        """The subgrade's modulus wherever two lines cross: the most of the cells round there."""
        cells = np.pad(self.slab.support, 1, mode="edge")
        return np.asarray(
            np.max([cells[1:, 1:], cells[1:, :-1], cells[:-1, 1:], cells[:-1, :-1]], 0)
        )

    def bearing_area(self, lift_off: bool) -> float:
        """That which has a subgrade under it, and has not lifted from it."""
        x, y = self.slab.x.lines, self.slab.y.lines
        share = self.slab.support / self.slab.lane.k
        if lift_off:
            parts = (np.arange(6) + 0.5) / 6
            along, across = (
                side.at((side.lines[:-1, None] + np.diff(side.lines)[:, None] * parts).ravel())
                for side in (self.slab.x, self.slab.y)
            )
            down = along @ self.coefficients[0] @ across.T <= 0
            share = share * down.reshape(len(x) - 1, len(parts), -1, len(parts)).mean(axis=(1, 3))
        return float(np.diff(x) @ share @ np.diff(y))
