"""What the summary and the report say of the traffic: its causes of damage, and PCA's tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.output.listing import Grid, printable
from fem_dowel.physics import pca
from fem_dowel.physics.units import FORCE, LENGTH, STRESS, TEMPERATURE, Kind, Units, figures

from ..layout import Plan, Stream, Weather
from ..response import Cause, Erosion, Fatigue, Findings, Snapshot

#: The loads and the paths that are named cause at least this share of their case's damage.
_MOST = 0.8


def notes(findings: Findings, units: Units) -> Iterator[str]:
    """Where the damage comes from, and which figures are PCA's and which are ours."""
    if (fatigue := findings.fatigue) is None:
        return
    yield (
        f"Fatigue from the plate is ours. The traffic spends {_percent(fatigue.damage)} of the "
        f"slab's life. {' '.join(_causes(fatigue, findings.pavement.plan, units))}"
    ).rstrip()
    if (erosion := findings.erosion) is None:
        return
    procedure = erosion.procedure
    yield (
        f"The results named pca are PCA's (1984), and are not checks. Its fatigue spends "
        f"{_percent(procedure.doweled.total_fatigue)} of the life. It differs from ours since it "
        "is for one standard road, with 6 % of the trucks at the edge and no curl or base. It also "
        "credits 5 % for the concrete's gain in strength and 3 % for soil beyond a free edge, so "
        "on that road the plate asks for about 10 % more strength."
    )
    yield (
        f"Erosion spends {_percent(procedure.undoweled.total_erosion)} of the life with no dowels, "
        f"and {_percent(procedure.doweled.total_erosion)} with PCA's, which we take as bars of an "
        f"eighth of the thickness at 12 in. {_of_this_joint(erosion)}"
    )
    if findings.pavement.base is not None:
        yield "PCA's procedure and erosion leave out [base], and take subgrade.modulus as it is."


def grids(findings: Findings, units: Units) -> Iterator[Grid]:
    """A row for each load of the spectrum: in our fatigue, and in PCA's two worksheets."""
    if findings.fatigue is not None and findings.fatigue.causes:
        yield _fatigue_by_load(findings.fatigue, units)
    if findings.erosion is not None:
        yield from _worksheets(findings.erosion, units)


def damage_maps(findings: Findings, snapshot: Snapshot) -> dict[tuple[str, int], Array]:
    """The fatigue damage in each face, as fields on the snapshot's mesh."""
    if findings.fatigue is None:
        return {}
    slabs = [deflected.slab for deflected in snapshot.slabs]
    return {
        (f"{face}_fatigue_damage", slab.number): own.on_lines(face, slab.x.lines, slab.y.lines)
        for slab, own in zip(slabs, findings.fatigue.maps, strict=True)
        for face in own.faces
    }


def _by_case(fatigue: Fatigue) -> dict[str | None, list[Cause]]:
    """The causes of each load case, one for each temperature."""
    found: dict[str | None, list[Cause]] = {}
    for cause in fatigue.causes:
        found.setdefault(cause.stream.vehicle.case, []).append(cause)
    return found


def _causes(fatigue: Fatigue, plan: Plan, units: Units) -> Iterator[str]:
    if not fatigue.causes:
        return
    cases = _by_case(fatigue)
    worst = max(cases.values(), key=lambda causes: sum(cause.shares.sum() for cause in causes))
    first, shares = worst[0], np.sum([cause.shares for cause in worst], axis=0)
    loads, paths = _bulk(shares.sum(axis=1)), _bulk(shares.sum(axis=0))
    vehicle, y = first.stream.vehicle, first.paths[paths]
    wheels, shifts = vehicle.moving_wheels, y - vehicle.origin[1]
    room = min(
        wheels.low[:, 1].min() + shifts[0], plan.y[-1] - wheels.high[:, 1].max() - shifts[-1]
    )
    edge = ", where a tyre reaches the slabs' edge" * bool(room < 2 * plan.hair[1])
    yield f"It is nearest to cracking {fatigue.where.text(units)}."
    if len(cases) > 1:
        yield f"There {_name(first.stream)} causes {_percent(shares.sum())} of the damage, most"
    else:
        yield "There most of the damage is"
    yield (
        f"from loads of {_span(first.stream.forces[loads], FORCE, units)}, and from the "
        f"{_percent(first.path_shares[paths].sum())} of the passes that run at y = "
        f"{_span(y, LENGTH, units)}{edge}."
    )
    if not vehicle.moves.all():
        yield "The steady stress of the fixed loads counts in full with every pass, which is safe."
    if len(worst) > 1:
        each = np.sum([[cause.shares.sum() for cause in own] for own in cases.values()], axis=0)
        weather = worst[int(each.argmax())].weather
        yield (
            f"The {_percent(weather.share)} of the traffic that meets a temperature difference of "
            f"{_difference(weather, units)} causes {_percent(each.max())} of the damage."
        )


def _of_this_joint(erosion: Erosion) -> str:
    if not erosion.road.doweled:
        return "This joint counts as undoweled, for which PCA relies on aggregate interlock."
    ratio = max(erosion.road.corner_ratios.values())
    return (
        f"With this joint's dowels the corner deflects {ratio:.2f} times as much as with those, "
        f"and erosion spends {_percent(erosion.worksheet.total_erosion)}; that figure is ours."
    )


def _fatigue_by_load(fatigue: Fatigue, units: Units) -> Grid:
    rows = []
    for case, causes in _by_case(fatigue).items():
        stream = causes[0].stream
        stresses = np.max([cause.stresses.max(axis=1) for cause in causes], axis=0)
        shares = np.sum([cause.shares.sum(axis=1) for cause in causes], axis=0)
        for force, count, stress, share in zip(
            stream.forces, stream.counts, stresses, shares, strict=True
        ):
            load, most = FORCE.show(force, units), STRESS.show(stress, units)
            rows.append([printable(case or "all"), load, figures(count), most, _percent(share)])
    columns = ["case", "load", "repetitions", "greatest stress", "share of the damage"]
    heading = "Fatigue from the plate, where it governs and at the strength that it needs (ours)"
    return Grid(heading, columns, rows, in_summary=False)


def _worksheets(erosion: Erosion, units: Units) -> Iterator[Grid]:
    procedure = erosion.procedure
    road, spectrum, doweled = procedure.road, procedure.spectrum, procedure.doweled
    axles = {
        "axle": spectrum.kinds.tolist(),
        "load": [FORCE.show(load, units) for load in spectrum.loads],
        f"times {road.load_factor:g}": [
            FORCE.show(road.load_factor * load, units) for load in spectrum.loads
        ],
        "repetitions": list(map(figures, spectrum.counts)),
    }
    fatigue = {
        "stress": [STRESS.show(stress, units) for stress in doweled.stress],
        "ratio": [f"{stress / road.flexural_strength:.3f}" for stress in doweled.stress],
    }
    yield _worksheet("PCA's fatigue", axles | fatigue, doweled.fatigue_life, doweled.fatigue)
    sheets: dict[str, pca.Damage] = {
        "PCA's erosion with no dowels": procedure.undoweled,
        "PCA's erosion with its dowels": doweled,
    }
    if erosion.road.doweled:
        sheets["Erosion with this joint's dowels (ours)"] = erosion.worksheet
    for heading, sheet in sheets.items():
        corner = {
            "corner pressure": [STRESS.show(pressure, units) for pressure in sheet.pressure],
            "power": list(map(figures, sheet.power)),
        }
        yield _worksheet(heading, axles | corner, sheet.erosion_life, sheet.erosion)


def _worksheet(heading: str, columns: dict[str, list[str]], lives: Array, damage: Array) -> Grid:
    """The columns, with each load's allowable repetitions and its damage, and then their total."""
    allowable = [figures(life) if np.isfinite(life) else "unlimited" for life in lives]
    columns = columns | {"allowable": allowable, "damage": list(map(_percent, damage))}
    rows: list[Sequence[str]] = list(zip(*columns.values(), strict=True))
    total = ["total", *[""] * (len(columns) - 2), _percent(damage.sum())]
    return Grid(heading, list(columns), [*rows, total], in_summary=False)


def _bulk(shares: Array) -> slice:
    """The shortest run of entries that holds most of the sum."""
    running = np.append(0.0, shares.cumsum())
    ends = np.searchsorted(running, running[:-1] + _MOST * running[-1])
    first = int(np.where(ends < len(running), ends - np.arange(len(ends)), len(running)).argmin())
    return slice(first, max(ends[first], first + 1))


def _span(rising: Array, kind: Kind, units: Units) -> str:
    first, last = (figures(round(kind.convert(end, units), 6)) for end in rising[[0, -1]])
    return f"{' to '.join(dict.fromkeys((first, last)))} {kind.unit(units)}"


def _name(stream: Stream) -> str:
    return f'"{printable(stream.vehicle.case or "")}"'


def _difference(weather: Weather, units: Units) -> str:
    assert weather.temperature is not None
    return TEMPERATURE.show(weather.temperature.difference or 0.0, units)


def _percent(share: float) -> str:
    """A share as text: to a tenth of a percent, or to whole percents from 10 on."""
    percent = 100 * share
    if percent >= 1e6:
        return f"{percent:.2g} %"
    return f"{percent:,.0f} %" if abs(percent - 100) > 0.5 and percent >= 10 else f"{percent:.1f} %"
