"""The plot of a job: its joints along the road, and the worst. Importing this loads matplotlib."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem_dowel.assemblies import pavements
from fem_dowel.core.figure import literal, new_figure
from fem_dowel.physics.units import LENGTH, Units

from .judging import Judged, JudgedJoint

#: The marker and the colour of each outcome. The markers alone tell them apart in print.
_STYLES = {"accept": ("o", "C2"), "review": ("s", "C1"), "reject": ("^", "C3")}


def job_figure(title: str, joints: Sequence[JudgedJoint], worst: Judged, units: Units) -> Figure:
    """Each joint's utilisation; then the worst joint from above and in section, with the bars to
    blame in red."""
    built, inspected = worst.built, worst.inspected
    assert built is not None and inspected is not None
    has_bars = bool(built.names)
    figure = new_figure(title, 3.4 + 5.2 * has_bars)
    road, *drawings = figure.subplots(1 + 2 * has_bars, squeeze=False)[:, 0]
    _draw_road(road, joints)
    if not has_bars:
        return figure
    marked = [n + 1 for n, name in enumerate(built.names) if name in worst.joint.blamed]
    names = [literal(name[:8]) for name in built.names]
    pavements.draw_as_built(drawings, inspected.layout, units, names, marked)
    for axes, gap in product(drawings, built.gaps):
        axes.axvline(LENGTH.convert(gap.y, units), color="C3", linestyle=":")
    key = " Dotted: a bar is missing, or counts as missing." * bool(built.gaps)
    heading = f"The worst joint, {literal(worst.joint.name[:40])}: {worst.joint.outcome}.{key}"
    drawings[0].title.set_text(f"{heading}\n{drawings[0].get_title()}")
    figure.set_label("The joints along the road, and the worst, with any bars to blame in red.")
    return figure


def _draw_road(axes: Axes, joints: Sequence[JudgedJoint]) -> None:
    used = np.array([joint.utilisation for joint in joints])
    outcomes, places = np.array([joint.outcome for joint in joints]), np.arange(len(joints))
    size = 5 if len(joints) < 300 else 2.5
    for outcome, (marker, colour) in _STYLES.items():
        if (own := (outcomes == outcome) & ~np.isnan(used)).any():
            axes.plot(places[own], used[own], marker, color=colour, markersize=size, label=outcome)
    if (unjudged := places[np.isnan(used)]).size:
        axes.plot(unjudged, 0 * unjudged, "kx", clip_on=False, label="not judged")
    axes.axhline(1.0, color="0.35", linestyle="--", linewidth=0.8)
    locator = MaxNLocator(8, integer=True, min_n_ticks=1)
    ticks = [int(n) for n in locator.tick_values(0, len(joints)) if 0 <= n < len(joints)]
    axes.set_xticks(ticks, [literal(joints[n].name[:12]) for n in ticks])
    axes.set(xlabel="Joint, in the order of the scans", ylabel="Highest utilisation")
    axes.set_ylim(0, 1.1 * max(np.nanmax(used), 1))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
