"""A deck, as a figure and as solids."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.inputs.deck import Deck
from fem_dowel.inputs.loads import Patch
from fem_dowel.physics.units import FORCE_PER_LENGTH, LENGTH, MOMENT, Units

from .model import Strips

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def deck_mesh(deck: Deck, loads: Sequence[Patch], strips: Strips) -> Mesh:
    """Each plank as a solid block, and each key as a line on top, where ``plank`` is 0."""
    x = _stations(deck, loads, 96)
    half = (deck.span / 40 if deck.depth is None else deck.depth) / 2
    down = strips.surface.at(x).swapaxes(0, 1)  # (planks, x, cuts)
    z, slope = np.array([-half, half]), np.gradient(down, x, axis=1)[..., None]
    planks = Mesh.grids(
        vectors(x[:, None, None], strips.y[:, None, :, None], z),
        vectors(x=z * slope, z=-down[..., None]),
        deflection=down[..., None],
        plank_moment=strips.moment.at(x).T[..., None, None],
        plank=np.arange(1.0, deck.planks + 1)[:, None, None, None],
    )
    if deck.planks == 1:
        return planks
    keys = Mesh.grids(
        vectors(x, strips.y[1:, :1], half),
        vectors(x=half * slope[1:, :, 0, 0], z=-down[1:, :, 0]),
        deflection=down[1:, :, 0],
        key_shear=strips.key_shear.at(x).T,
    )
    return Mesh.join([planks, keys])


def deck_figure(
    title: str,
    deck: Deck,
    loads: Sequence[Patch],
    strips: Strips,
    rule_moments: Array,
    rule_deflections: Array,
    units: Units,
) -> "Figure":
    """The deck in plan, each plank beside the rules, and the busiest keys along the span."""
    from fem_dowel.core.figure import new_figure

    figure = new_figure(title, height=10.0)
    top, below = figure.subfigures(2, height_ratios=[1, 1.6], squeeze=False)[:, 0]
    x = _stations(deck, loads, 400)
    _plan(top.subplots(), deck, loads, strips, x, units)

    moments, deflections, keys = below.subplots(3)
    numbers = np.arange(1, deck.planks + 1)
    for panel, label, series, rules, kind in (
        (moments, "Moment, sagging", strips.moment, rule_moments, MOMENT),
        (deflections, "Deflection, down", strips.deflection, rule_deflections, LENGTH),
    ):
        panel.bar(numbers, kind.convert(series.at(deck.x), units), alpha=0.7, label="analysis")
        edges = np.append(0, numbers) + 0.5
        panel.stairs(kind.convert(rules, units), edges, color="C1", linewidth=1.5, label="rules")
        panel.set(xlabel="plank", ylabel=f"{label}\n({kind.unit(units)})")
        panel.set_xticks(numbers[:: 1 + len(numbers) // 25])
    moments.set_title(f"At x = {LENGTH.show(deck.x, units)}", fontsize="medium")
    moments.legend(fontsize="small")
    deflections.invert_yaxis()

    shears = FORCE_PER_LENGTH.convert(strips.key_shear.at(x), units)
    for key in np.sort(np.argsort(-strips.key_shear.peaks())[:3]):
        keys.plot(LENGTH.convert(x, units), shears[:, key], label=f"key {key + 1}-{key + 2}")
    keys.set_xlabel(f"x along the span ({LENGTH.unit(units)})")
    keys.set_ylabel(f"Shear in the busiest\nkeys ({FORCE_PER_LENGTH.unit(units)})")
    if deck.planks > 1:
        keys.legend(fontsize="small")
    for panel in (moments, deflections, keys):
        panel.grid(axis="y", alpha=0.3)
    below.align_ylabels()
    return figure


def _plan(
    plan: "Axes", deck: Deck, loads: Sequence[Patch], strips: Strips, x: Array, units: Units
) -> None:
    """Deflection, with the span up the page so that the planks run as in the bars below."""

    def shown(length: Value) -> Value:
        return LENGTH.convert(length, units)

    unit, down = LENGTH.unit(units), strips.surface.at(x).reshape(len(x), -1)
    shading = plan.pcolormesh(
        shown(strips.y.ravel()), shown(x), shown(down), shading="gouraud", rasterized=True
    )
    plan.figure.colorbar(shading, ax=plan, label=f"Deflection, down ({unit})")
    plan.vlines(shown(strips.y[1:, 0]), 0, shown(deck.span), color="white", linewidth=0.5)
    plan.axhline(shown(deck.x), color="black", linewidth=0.8, linestyle="--")
    corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
    for load in loads:
        outline = (load.y + corners[0] * load.width, load.x + corners[1] * load.length)
        plan.plot(*map(shown, outline), color="red", linewidth=1.5, clip_on=False)
    plan.set(xlabel=f"y ({unit})", ylabel=f"x ({unit})", xlim=(0, shown(deck.width)))
    plan.set_ylim(0, shown(deck.span))
    plan.set_title("Plan: keys white, loads red, section dashed", fontsize="medium")


def _stations(deck: Deck, loads: Sequence[Patch], steps: int) -> Array:
    """Rising x: even steps, and the section and the loads' centres, where the peaks are."""
    marks = np.array([deck.x, *(load.x for load in loads)]) / deck.span
    fine = np.append(np.arange(steps + 1) * 20, np.rint(marks * steps * 20))
    return np.asarray(np.unique(fine) * deck.span / (steps * 20))
