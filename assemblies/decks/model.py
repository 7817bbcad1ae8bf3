"""A deck as finite strips: its model, and enough harmonics for its results."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError, ModelError
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import FlexibleStrip, RigidStrip
from fem_dowel.inputs.deck import MAX_HARMONICS, Deck
from fem_dowel.physics.cautions import caution

#: Strips in all harmonics together, which bounds the memory.
MAX_STRIPS = 300_000
#: Fewer harmonics can miss a load's peak altogether, so they cannot show their own error.
_FEWEST = 200
#: Strips end at these shares of a flexible plank's width. Every result is an integral over a plank
#: or a force in a key, and by reciprocity only its influence line must be resolved, not the load.
#: Those lines change fastest beside the keys, so one mesh serves all loads.
_CUTS = np.array([0, 0.008, 0.025, 0.06, 0.13, 0.27, 0.5, 0.73, 0.87, 0.94, 0.975, 0.992, 1])
#: Under a load smaller both ways than this share of a plank's width, that mesh errs by over 1 %.
_SMALLEST = 1 / 16
#: How much stiffer a strip may be across than its plank is along. Past this it is rigid in effect,
#: and only adds rounding error.
_STIFFEST = 1e7


class Series(NamedTuple):
    """Sine series along the span, with (harmonics, ...) amplitudes."""

    amplitudes: Array
    span: float

    def at(self, x: Value) -> Array:
        """The sums at one x, or with a first axis over several."""
        return np.tensordot(self._sines(x), self.amplitudes, 1)

    def peaks(self) -> Array:
        """The largest magnitudes along the span, from 16 points to the shortest wave."""
        from scipy.fft import dst  # slow to load, and no other model needs it

        points = 8 * max(len(self.amplitudes), _FEWEST)
        return np.asarray(np.abs(dst(self.amplitudes, 1, points - 1, axis=0)).max(axis=0) / 2)

    def error(self, count: int, x: float, floor: float) -> float:
        """How far the first ``count`` terms may be out at x or at the peak, over that peak.

        They are compared with each sum in the second half of the series, and with Lanczos's
        smoothed sum, which shows the overshoot beside a jump that no number of terms removes.
        """
        terms, total = self.amplitudes, len(self.amplitudes)
        sums = np.cumsum(self._sines(x)[:, None] * terms, axis=0)
        smoothed = np.sinc(np.arange(1, total + 1) / total)[:, None] * terms
        ours, half, smooth = (
            Series(part, self.span).peaks().max(initial=0)
            for part in (terms[:count], terms[: total // 2], smoothed)
        )
        at_x = np.abs(sums[total // 2 - 1 :] - sums[count - 1]).max(initial=0)
        return float(max(at_x, abs(half - ours), abs(smooth - ours)) / max(smooth, floor))

    def _sines(self, x: Value) -> Array:
        waves = np.arange(1, len(self.amplitudes) + 1)
        sines = np.sin(np.multiply.outer(np.pi * x / self.span, waves))
        return np.where(np.abs(sines) < 1e-11, 0.0, sines)  # exactly nothing at the far support


class Strips(NamedTuple):
    """A solved deck. Deflections are downward; the series run over planks or keys."""

    model: Model
    solution: Solution
    moment: Series
    deflection: Series
    key_shear: Series
    #: (planks, cuts) y of the strips' edges, and the deflection there.
    y: Array
    surface: Series

    @property
    def harmonics(self) -> int:
        return len(self.moment.amplitudes)


def analyse(deck: Deck, loads: Array) -> Strips:
    """Solve with the harmonics that are given, or double them until the results settle."""
    cuts = np.array([0.0, 1.0]) if deck.rigid else _CUTS
    most = min(MAX_HARMONICS, MAX_STRIPS // int(deck.planks * (len(cuts) - 1)))
    count = int(deck.harmonics or _FEWEST)
    deck.refuse("harmonics", f"may be at most {most} with this many planks", count > most)
    while True:
        strips = _solve(deck, loads, cuts, count)
        longer = strips if count >= _FEWEST else _solve(deck, loads, cuts, _FEWEST)
        unsettled = _unsettled(deck, loads, longer, count)
        if not unsettled or deck.harmonics or count == most:
            break
        count = min(2 * count, most)
        del strips, longer  # before the next, which is twice the size

    if count < most:
        cure = "raise or omit deck.harmonics"
    elif deck.rigid:
        cure = "that is the limit, so give deck.transverse_bending_stiffness"
    else:
        cure = "that is the limit, so give each load its full size, or leave out distant planks"
    for name, error in unsettled.items():
        caution(
            f"the {name} have not converged with {count} harmonics, and may be out by "
            f"{100 * error:.1f} % of the largest or more: {cure}"
        )
    small = loads[:, 3:].max(axis=1) < _SMALLEST * deck.plank_width
    caution(
        f"load {small.argmax() + 1} is smaller than 1/16 of deck.plank_width both ways, so the key "
        "shears beside it may be out by a few per cent: give the full area that it bears on",
        not deck.rigid and deck.planks > 1 and small.any(),
    )
    return strips


def _unsettled(deck: Deck, loads: Array, strips: Strips, count: int) -> dict[str, float]:
    """The errors that are too large. Deflections settle far sooner than moments."""
    # Results that cancel, as key shears do under an even load, have no scale of their own.
    trifle = 1e-4 * (np.abs(loads[:, 0]).sum() or 1.0) / deck.planks
    judged = {
        "plank moments": (strips.moment, trifle * deck.span, 0.002),
        "key shears": (strips.key_shear, trifle / deck.span, 0.01),
    }
    return {
        name: error
        for name, (series, floor, tolerance) in judged.items()
        if (error := series.error(count, deck.x, floor)) > tolerance
    }


def _solve(deck: Deck, loads: Array, cuts: Array, count: int) -> Strips:
    y = deck.plank_width * (np.arange(deck.planks)[:, None] + cuts)
    model, strips = _model(deck, y, count)
    model.distribute(strips, loads * [-1, 1, 1, 1, 1])
    try:
        solution = model.solve()
    except ModelError:
        reason = (
            "its stiffnesses, span and plank_width are out of all proportion: check their units"
        )
        raise InputError(reason, "deck") from None

    widths = np.diff(y)
    shape, all_widths = (count, *widths.shape, -1), np.tile(widths.ravel(), count)
    points, weights = leggauss(2)
    inside = solution.along(strips, np.outer(all_widths, (points + 1) / 2))
    moment, lift = (
        (field.reshape(shape) @ weights * widths / 2).sum(axis=-1)
        for field in (inside.moment, inside.deflection)
    )
    last = strips.layout().index((strips.nodes.shape[1] - 1, "w"))
    key_shear = -solution.end_forces(strips).reshape(shape)[:, :-1, -1, last]
    nodes = strips.nodes.reshape(shape)
    surface = -solution.displacement(np.dstack([nodes[..., 0], nodes[..., -1:, -1]]), "w")
    moments, deflections, key_shears, surfaces = (
        Series(terms, deck.span) for terms in (moment, -lift / deck.plank_width, key_shear, surface)
    )
    return Strips(model, solution, moments, deflections, key_shears, y, surfaces)


def _model(deck: Deck, y: Array, count: int) -> tuple[Model, RigidStrip | FlexibleStrip]:
    """Planks cut at (planks, cuts) values of y, and keyed together, once for each harmonic."""
    step, pieces = 1 if deck.rigid else 2, y.shape[1] - 1
    if not deck.rigid:
        y = np.insert(y, np.arange(1, pieces + 1), (y[:, 1:] + y[:, :-1]) / 2, axis=1)
    model = Model(checked=False)
    places = np.zeros((count * y.size, 2))
    places[:, 1] = np.tile(y.ravel(), count)
    nodes = model.add_nodes(places).reshape(count, *y.shape)
    model.tie(nodes[:, :-1, -1], nodes[:, 1:, 0], "w")

    rows = nodes[..., :-1:step].reshape(-1, 1) + np.arange(step + 1)
    harmonic = np.arange(1, count + 1).repeat(len(y) * pieces)
    b, EI, GJ = deck.plank_width, deck.bending_stiffness, deck.torsional_stiffness
    if deck.rigid:
        return model, model.add(RigidStrip(rows, deck.span, harmonic, EI, GJ))
    k, h = harmonic * np.pi / deck.span, np.ptp(places[rows, 1], axis=1)
    Dy = np.minimum(deck.transverse_bending_stiffness, _STIFFEST * h * GJ * k**2)
    Sy = np.minimum(deck.transverse_shear_stiffness or np.inf, _STIFFEST * h * EI * k**4)
    return model, model.add(FlexibleStrip(rows, deck.span, harmonic, EI / b, GJ / (4 * b), Dy, Sy))
