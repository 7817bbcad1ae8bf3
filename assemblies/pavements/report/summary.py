"""What a joint's summary and report say in words, beside its numbers."""

from collections.abc import Iterator, Sequence

from fem_dowel.output.listing import Check, Grid, point_text, printable, utilisation_text
from fem_dowel.physics.strength import ENDURANCE, pca_repetitions
from fem_dowel.physics.units import FORCE, LENGTH, PERCENT, STRESS, Units

from ...dowels.checks import ELASTIC_BEARING
from ..layout.pavement import Pavement
from ..response.analysis import Findings
from ..response.envelopes import Extreme
from ..response.route import SHORT_ROUTE
from ..verdict.cautions import Doubt
from ..verdict.checks import detailing_checks, has_standard

_KINDS = {
    "max_dowel_shear": FORCE,
    "relative_deflection": LENGTH,
    "max_deflection": LENGTH,
    "top_stress": STRESS,
    "bottom_stress": STRESS,
    "load_transfer_efficiency": PERCENT,
}
#: The share of a free edge's stress that airfield design takes a joint to carry.
_ASSUMED_REDUCTION = 25.0


def extremes_of(findings: Findings) -> dict[str, Extreme]:
    """Each result that is the worst over all positions and cases."""
    found = {**findings.envelopes.extremes, "load_transfer_efficiency": findings.efficiency}
    return {name: extreme for name in _KINDS if (extreme := found.get(name)) is not None}


def worst_results(findings: Findings, units: Units) -> Grid:
    """Each of them with its place, the load's position and the case."""
    vehicle = findings.pavement.vehicles[0]
    columns = [
        "result",
        "value",
        "at",
        *["load at"] * bool(vehicle.entries),
        *["case"] * bool(vehicle.case),
    ]
    rows = []
    for name, (value, where) in extremes_of(findings).items():
        points = [
            point_text(point, units) for point in (where.place, where.load) if point is not None
        ]
        case = [] if where.case is None else [printable(where.case)]
        rows.append([name.replace("_", " "), _KINDS[name].show(value, units), *points, *case])
    return Grid("Where each is worst", columns, rows)


def opening(
    lines: Sequence[str],
    findings: Findings,
    checks: Sequence[Check],
    doubt: Doubt | None,
    warnings: Sequence[str],
    units: Units,
) -> Iterator[str]:
    """A verdict and what was not checked, with all that must be read beside them."""
    (verdict, *unchecked), pavement = lines, findings.pavement
    passes = bool(checks) and all(check.utilisation <= 1 for check in checks)
    if doubt is None:
        yield on_its_route(verdict, warnings)
    else:
        used, where = utilisation_text(doubt.check.utilisation), doubt.check.where.text(units)
        yield verdict.replace("PASSES", f"PASSES ONLY {doubt.only}", 1)
        yield f"{doubt.change}, it fails {doubt.check.label} at {used}, {where}."
    if passes and doubt is None and pavement.moving is None and (pavement.loads or pavement.axles):
        yield "That is with the loads where they stand; [moving] checks every position."
    if not has_standard(pavement):
        for short in (c for c in detailing_checks(pavement) if c.utilisation > 1):
            yield f"The dowel has too little {short.label} for any practice: see the warning."
    yield from caveats(pavement, checks)
    yield from unchecked


def on_its_route(verdict: str, warnings: Sequence[str]) -> str:
    if SHORT_ROUTE not in warnings:
        return verdict
    return verdict.replace("PASSES", "PASSES ONLY ON A ROUTE THAT MISSES THE JOINT", 1)


def caveats(pavement: Pavement, checks: Sequence[Check]) -> Iterator[str]:
    """What qualifies the checks of any layout."""
    for check in checks:
        if check.name == "slab_stress" and check.utilisation <= 1:
            life = pca_repetitions(check.demand / pavement.concrete.flexural_strength)
            if life is not None:
                yield f"Fatigue is left out: PCA's law allows the slab {life:,.0f} such loads."
    if [check.source for check in checks if check.utilisation > 1] == [ELASTIC_BEARING]:
        yield (
            "It fails on 0.45 f'c alone. That is an elastic limit, which standard layouts exceed "
            "too; checks.practice compares the joint with its standard layout instead."
        )


def notes(findings: Findings, stress_ratio: float | None, reduction: float | None) -> Iterator[str]:
    pavement, count = findings.pavement, findings.envelopes.count
    if pavement.weighed:
        yield "The slabs' weight is applied."
    if count > 1:
        yield (
            f"The loads took {count:,} positions. Lists, probes and contact area are at the worst "
            "one for the joint."
        )
    if pavement.mesh is not None and pavement.mesh.size is not None and stress_ratio is None:
        yield "An even mesh may miss the peak of slab stress; the graded one finds it."
    if stress_ratio is not None:
        if stress_ratio <= ENDURANCE:
            yield "PCA's fatigue law allows unlimited repetitions of the slab's stress."
        else:
            yield (
                "The repetitions are PCA's, as if every load stood at the worst position. Other "
                "fatigue laws differ tenfold."
            )
    if (
        pavement.criteria.practice == "airfield"
        and reduction is not None
        and reduction < _ASSUMED_REDUCTION
    ):
        yield "The joint lowers the edge stress by less than the 25 % that airfield design assumes."
