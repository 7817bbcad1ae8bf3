"""Plots of readings and their fit. Importing this loads matplotlib."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem_dowel.core.arrays import Array
from fem_dowel.core.figure import literal, new_figure
from fem_dowel.physics.units import FORCE, FORCE_PER_LENGTH, LENGTH, STRESS, SUPPORT, Units

from .channels import despiked
from .cycles import Cycles
from .failure import Failure
from .record import Record

_MOST_POINTS, _MOST_LABELS, _MOST_LOOPS = 3000, 10, 8


def records_figure(
    title: str, names: Sequence[str], records: Sequence[Record], units: Units
) -> Figure:
    """Each record with its line, and beside it how far the readings stray from that line."""
    figure = new_figure(title, height=4.8, width=8.5)
    curved = [record for record in records if record.interval]
    ratios = [2.2, 1][: 1 + bool(curved)]
    panels = figure.subplots(1, len(ratios), sharey=True, squeeze=False, width_ratios=ratios)[0]
    handles, labels = [], []
    for number, (name, record) in enumerate(zip(names, records, strict=True)):
        colour, line = f"C{number % 10}", record.line
        _readings(panels[0], record, record.deflection, colour, units)
        ends = np.array([0.0, 1.15 * record.load_range[1]])
        x, y = LENGTH.convert(line.offset + line.slope * ends, units), FORCE.convert(ends, units)
        panels[0].plot(x, y, "k--", linewidth=0.8)
        handles += panels[0].plot([], [], "o", color=colour)
        modulus = f"k0 = {SUPPORT.show(record.support_modulus, units)}"
        labels.append(literal(f"{name[-40:]}: {modulus}" if name else modulus))
        if record.interval:
            _readings(panels[1], record, record.residuals, colour, units)
    if len(records) <= _MOST_LABELS:
        panels[0].legend(handles, labels, loc="lower right", fontsize="small")

    length = LENGTH.unit(units)
    panels[0].set(xlabel=f"Deflection ({length})", ylabel=f"Machine load ({FORCE.unit(units)})")
    panels[0].set_title("Fitted readings in full colour; fit dashed", fontsize="medium")
    panels[0].locator_params(axis="x", nbins=6)
    if curved:
        reach = max(max(8 * r.scatter, 0.01 * r.line.slope * r.load_range[1]) for r in curved)
        panels[1].axvline(0, color="k", linestyle="--", linewidth=0.8)
        panels[1].set_xlim(LENGTH.convert(-reach, units), LENGTH.convert(reach, units))
        panels[1].set_xlabel(f"Beyond the line ({length})")
        panels[1].set_title("Residuals", fontsize="medium")
        panels[1].locator_params(axis="x", nbins=3)
    for panel in panels:
        panel.grid(alpha=0.3)
    return figure


def _readings(panel: Axes, record: Record, across: Array, colour: str, units: Units) -> None:
    every = np.delete(np.arange(len(across)), record.line.strays)
    size = 7 if len(across) < 30 else 2.5
    pale = tuple(0.7 + 0.3 * np.array(to_rgb(colour)))  # translucent dots would pile up dark
    for rows, shade in ((every, pale), (record.line.used, colour)):
        rows = rows[:: len(rows) // _MOST_POINTS + 1]
        x, y = LENGTH.convert(across[rows], units), FORCE.convert(record.load[rows], units)
        panel.plot(x, y, "o", color=shade, markersize=size, markeredgewidth=0)


def failure_figure(
    title: str,
    names: Sequence[str],
    records: Sequence[Record],
    failures: Sequence[Failure],
    units: Units,
) -> Figure:
    """Each record over its curve; or over its straight line, if it fixes no bearing strength."""
    figure = new_figure(title, height=4.8)
    panel, handles, labels = figure.subplots(), [], []
    for number, (name, record, failure) in enumerate(zip(names, records, failures, strict=True)):
        colour, line = f"C{number % 10}", record.line
        _readings(panel, record, record.deflection, colour, units)
        if failure.as_recorded is None or failure.bearing_strength is None:
            load = np.array([0.0, record.peak_load])
            deflection, style, found = line.offset + line.slope * load, "k--", "not fixed"
        else:
            (deflection, load), style = failure.as_recorded, "k-"
            found = STRESS.show(failure.bearing_strength, units)
        x, y = LENGTH.convert(deflection, units), FORCE.convert(load, units)
        panel.plot(x, y, style, linewidth=0.8)
        handles += panel.plot([], [], "o", color=colour)
        labels.append(literal(f"{name[-40:]}: " * bool(name) + f"bearing strength {found}"))
    if len(records) <= _MOST_LABELS:
        panel.legend(handles, labels, loc="lower right", fontsize="small")
    reach = max(despiked(record.deflection).max() for record in records)
    start = min(despiked(record.deflection).min() for record in records)
    panel.set_xlim(LENGTH.convert(start + np.array([-0.03, 1.3]) * (reach - start), units))
    panel.set_xlabel(f"Deflection ({LENGTH.unit(units)})")
    panel.set_ylabel(f"Machine load ({FORCE.unit(units)})")
    panel.set_title("Straight part in full colour; model in black", size="medium")
    panel.grid(alpha=0.3)
    return figure


def cycles_figure(title: str, record: Record, cycles: Cycles, units: Units) -> Figure:
    """Some of the loops, and beside them the stiffness and looseness of every cycle."""
    figure = new_figure(title, height=4.8, width=9)
    panels = figure.subplot_mosaic([["loops", "stiffness"], ["loops", "looseness"]])
    count, length = len(cycles.number), LENGTH.unit(units)
    x = LENGTH.convert(despiked(record.deflection), units)
    y = FORCE.convert(despiked(record.load), units)
    shown = np.unique(np.linspace(0, count - 1, _MOST_LOOPS).round().astype(int))
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(shown)))
    for at, colour in zip(shown, colours, strict=True):
        start, end = cycles.rows[at]
        rows = slice(start, end + 1, (end - start) // _MOST_POINTS + 1)
        label = f"{cycles.number[at]:,}"
        panels["loops"].plot(x[rows], y[rows], color=colour, linewidth=1, label=label)
    panels["loops"].legend(title="Cycle", loc="upper left", fontsize="small")
    panels["loops"].set_xlabel(f"Deflection ({length})")
    panels["loops"].set_ylabel(f"Machine load ({FORCE.unit(units)})")
    panels["loops"].locator_params(axis="x", nbins=5)

    for name, label, kind, values in (
        ("stiffness", "Stiffness", FORCE_PER_LENGTH, cycles.stiffness),
        ("looseness", "Looseness each way", LENGTH, cycles.looseness),
    ):
        panel, values = panels[name], kind.convert(values, units)
        few = count <= 100
        panel.plot(cycles.number, values, "o-" if few else ".", markersize=4 if few else 1.5)
        panel.set(ylabel=f"{label} ({kind.unit(units)})", ylim=(0, 1.1 * values.max() or None))
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    panels["looseness"].set_xlabel("Cycle")
    for panel in panels.values():
        panel.grid(alpha=0.3)
    return figure


def profile_figure(
    title: str, measured: tuple[Array, Array], x: Array, curves: Mapping[str, Array], units: Units
) -> Figure:
    """Deflections along the bar, with the curve of each foundation."""
    figure = new_figure(title, height=4.2)
    panel, length = figure.subplots(), LENGTH.unit(units)
    for label, curve in curves.items():
        panel.plot(LENGTH.convert(x, units), LENGTH.convert(curve, units), label=label)
    panel.plot(*(LENGTH.convert(values, units) for values in measured), "ko", label="Measured")
    panel.set_xlabel(f"From the joint face ({length})")
    panel.set_ylabel(f"Movement against the concrete ({length})")
    panel.grid(alpha=0.3)
    panel.legend()
    return figure
