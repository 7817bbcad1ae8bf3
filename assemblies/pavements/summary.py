"""What a joint's summary and report say in words, beside its numbers."""

from collections.abc import Iterator, Sequence

from fem_dowel.output.listing import Check, Grid, point_text, printable, utilisation_text
from fem_dowel.physics.strength import ENDURANCE
from fem_dowel.physics.units import FORCE, LENGTH, PERCENT, STRESS, Units

from ..dowels.checks import ELASTIC_BEARING
from .analysis import Findings
from .checks import detailing_checks, has_standard
from .envelopes import Extreme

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


def caveats(
    findings: Findings, checks: Sequence[Check], nearby: Check | None, units: Units
) -> Iterator[str]:
    """What must be read with the verdict."""
    failed = [check for check in checks if check.utilisation > 1]
    if nearby is not None:
        used, where = utilisation_text(nearby.utilisation), nearby.where.text(units)
        yield f"Moved a little, it fails {nearby.label} at {used}, {where}."
    elif checks and not failed and findings.pavement.moving is None:
        yield "That is with the loads where they stand; [moving] checks every position."
    if not has_standard(findings.pavement):
        for short in (c for c in detailing_checks(findings.pavement) if c.utilisation > 1):
            yield f"The dowel has too little {short.label} for any practice: see the warning."
    yield from elastic_limit_caveat(checks)


def elastic_limit_caveat(checks: Sequence[Check]) -> Iterator[str]:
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
    if pavement.mesh is not None and pavement.mesh.size is not None:
        yield "An even mesh may miss the peak of slab stress; the graded one finds it."
    if stress_ratio is not None:
        if stress_ratio <= ENDURANCE:
            yield "PCA's fatigue law allows unlimited repetitions of the slab's stress."
        else:
            yield (
                "The repetitions are PCA's, as if every load stood at the worst position. Other "
                "fatigue laws differ tenfold, and the verdict does not count them."
            )
    if (
        pavement.criteria.practice == "airfield"
        and reduction is not None
        and reduction < _ASSUMED_REDUCTION
    ):
        yield "The joint lowers the edge stress by less than the 25 % that airfield design assumes."
