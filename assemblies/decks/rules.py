"""Stanton's design rules, applied to every load on a deck."""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.deck import Deck
from fem_dowel.physics import distribution
from fem_dowel.physics.cautions import ROUNDING, caution

#: A load up to this share of the span long is one point; the rules were fitted to 0.03.
_POINT = 0.05
#: Points per span in the row that stands for a longer load: within 0.1 % of the limit.
_ROW = 100
MAX_POINTS = 500_000


class Spread(NamedTuple):
    """One response's triangle for each point load; ``peak`` is per plank, and includes Ce."""

    base: Array
    edge_factor: Array
    peak: Array


class Rules:
    """The rules' triangles at the deck's sections. ``loads`` is rows of the keys of a Patch."""

    def __init__(self, deck: Deck, loads: Array) -> None:
        self._deck = deck
        self._starts, (force, x0, self._y0, length, _) = _as_points(deck, loads)
        span, b, x = deck.span, deck.plank_width, deck.x
        self.wide_deck_factor = (
            distribution.wide_deck_factor(span, deck.width) if deck.wide_deck else 1.0
        )
        self.separation_factor = distribution.separation_factor(span, x0, x)

        base = self.wide_deck_factor * distribution.moment_width(span, x0, x)
        moment = force * distribution.isolated_moment(span, x0, x)
        self.moment = self._spread(base, 2 * b * moment / base)

        base = self.wide_deck_factor * distribution.deflection_width(span)
        alone = force * distribution.isolated_deflection(span, x0, x, deck.bending_stiffness)
        self.deflection = self._spread(base, 2 * b * alone / base)

        base = distribution.shear_width(span, np.abs(deck.shear_x - x0) - length / 2)
        shear = np.abs(force) * distribution.isolated_shear(span, x0, deck.shear_x)
        self.shear = self._spread(base, 2 * b * shear / base)

        ratio, base = _torsion_ratio(deck), distribution.torsion_width(span)
        self.torsion = None if ratio is None else self._spread(base, b * ratio * shear)
        self._warn(loads)

    def by_plank(self, *spreads: Spread) -> Array:
        """Add the triangles, and take the largest ordinate within each plank."""
        edges = np.arange(self._deck.planks + 1) * self._deck.plank_width
        base, _, peak = np.hstack(spreads)
        return distribution.largest_ordinates(edges, np.tile(self._y0, len(spreads)), base, peak)

    def least(self, values: Array) -> Array:
        """For each load, the least of a value over its points."""
        return np.minimum.reduceat(values, self._starts)

    def greatest(self, values: Array) -> Array:
        """For each load, the greatest of a value over its points."""
        return np.maximum.reduceat(values, self._starts)

    def _spread(self, base: Value, peak: Array) -> Spread:
        factor = distribution.edge_factor(base, self._y0, self._deck.width)
        return Spread(np.broadcast_to(base, peak.shape), factor, factor * peak)

    def _warn(self, loads: Array) -> None:
        deck, (_, x, _, length, _) = self._deck, loads.T
        caution(
            "the design rules hold for a span of at least 10 times deck.depth",
            deck.depth is not None and deck.span < 10 * deck.depth * (1 - ROUNDING),
        )
        caution(
            "deck.torsional_stiffness is under half of bending_stiffness: the design rules hold "
            "for solid and hollow-core planks, and overrate the spread in open or narrow sections",
            deck.torsional_stiffness < deck.bending_stiffness / 2,
        )
        close = np.abs(deck.shear_x - x) < 0.025 * deck.span * (1 - ROUNDING)
        caution(
            "the rule for shear holds no closer than 0.025 of the span to a load's centre: "
            "move deck.shear_section away from it",
            self.torsion is not None and np.any(close & _is_short(deck, length)),
        )


def _torsion_ratio(deck: Deck) -> Value:
    """Qt / V; None if the section is not described."""
    if deck.web_width is not None:
        return distribution.hollow_torsion(deck.plank_width, deck.web_width, deck.outer_web_width)
    if deck.depth is None:
        return None
    # The formula takes the depth as the short side, and has a pole at twice the width.
    too_deep = deck.depth > deck.plank_width * (1 + ROUNDING)
    caution("the rules give no shear for a solid plank that is deeper than it is wide", too_deep)
    return None if too_deep else distribution.solid_torsion(deck.plank_width, deck.depth)


def _is_short(deck: Deck, length: Array) -> Value:
    return length <= _POINT * deck.span * (1 + ROUNDING)


def _as_points(deck: Deck, loads: Array) -> tuple[Indices, Array]:
    """Cut long and wide loads into pieces: the first piece of each load, and the five columns."""
    _, _, _, length, width = loads.T
    along = np.where(_is_short(deck, length), 1, np.ceil(_ROW * length / deck.span - 1e-6))
    across = np.maximum(1, np.ceil(width / deck.plank_width - 1e-6))
    counts = (along * across).astype(np.intp)
    if counts.sum() > MAX_POINTS:
        reason = f"make over {MAX_POINTS:,} point loads for the rules; merge the widest of them"
        raise InputError(reason, "loads")
    starts = np.cumsum(counts) - counts
    force, x, y, length, width, along, across = np.repeat([*loads.T, along, across], counts, axis=1)
    row, column = np.divmod(np.arange(counts.sum()) - starts.repeat(counts), across)
    x, y = x + length * ((row + 0.5) / along - 0.5), y + width * ((column + 0.5) / across - 0.5)
    return starts, np.array([force / (along * across), x, y, length / along, width / across])
