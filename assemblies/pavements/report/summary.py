"""What a joint's summary and report say in words, beside its numbers."""

from collections.abc import Iterator

from fem_dowel.output.listing import Grid, point_text, printable
from fem_dowel.physics.units import FORCE, LENGTH, PERCENT, STRESS, Units

from ..response import Findings
from ..verdict import Assessment

_KINDS = {
    "max_dowel_shear": FORCE,
    "relative_deflection": LENGTH,
    "max_deflection": LENGTH,
    "top_stress": STRESS,
    "bottom_stress": STRESS,
    "load_transfer_efficiency": PERCENT,
    "joint_stability": LENGTH,
}
#: The share of a free edge's stress that airfield design takes a joint to carry.
_ASSUMED_REDUCTION = 25.0


def worst_results(findings: Findings, units: Units) -> Grid:
    """Each result that is the worst over all positions, with its place, the load's position and the
    case."""
    vehicle = findings.pavement.vehicles[0]
    columns = [
        "result",
        "value",
        "at",
        *["load at"] * bool(vehicle.entries),
        *["case"] * bool(vehicle.case),
    ]
    rows = []
    extremes = findings.extremes
    for name in (name for name in _KINDS if name in extremes):
        value, where, *_ = extremes[name]
        points = [
            point_text(point, units) for point in (where.place, where.load) if point is not None
        ]
        case = [] if where.case is None else [printable(where.case)]
        rows.append([name.replace("_", " "), _KINDS[name].show(value, units), *points, *case])
    return Grid("Where each is worst", columns, rows)


def dowel_caption(step: float, units: Units) -> str:
    """The caption for the figure of the worst dowel, whose own ``step`` is not that of the
    slabs."""
    return (
        "The worst dowel on its own, as an elastic bar under its largest shear. Its step of "
        f"{LENGTH.show(abs(step), units)} has no looseness or given stiffness in it. The relative "
        "deflection in the results is the largest step anywhere along the slabs' edges."
    )


def notes(assessment: Assessment, reduction: float | None) -> Iterator[str]:
    """What was assumed. ``reduction`` is that of the edge stress, in percent."""
    findings = assessment.findings
    pavement, count = findings.pavement, findings.joints.count
    rupture = pavement.concrete.flexural_strength
    if pavement.weighed:
        yield "The slabs' weight is applied."
    if count > 1:
        yield (
            f"The loads took {count:,} positions. Lists, probes and contact area are at the worst "
            "one for the joint."
        )
    if findings.stability is not None:
        yield (
            "Relative deflection is the step between the slabs' edges. Joint stability is the step "
            "that the wheels add between points 6 in to each side of the joint."
        )
    if pavement.mesh is not None and pavement.mesh.size is not None and rupture is None:
        yield "An even mesh may miss the peak of slab stress; the graded one finds it."
    one_stress = rupture is not None and findings.fatigue is None
    if one_stress and assessment.fatigue_life is None:
        yield "PCA's fatigue law allows unlimited repetitions of the slab's stress."
    elif one_stress:
        yield (
            "The repetitions are PCA's, as if every load stood at the worst position. Other "
            "fatigue laws differ tenfold."
        )
    airfield = pavement.criteria.practice == "airfield"
    if airfield and reduction is not None and reduction < _ASSUMED_REDUCTION:
        yield "The joint lowers the edge stress by less than the 25 % that airfield design assumes."
    if pavement.dowel_curve is not None:
        yield (
            "The dowels follow [dowel_curve]. The stresses round each are those of the elastic "
            "model under its shear."
        )
        if pavement.dowel_curve.is_spent_by(findings.joints.shears.values):
            yield (
                "A dowel reaches the greatest shear of its curve. Past the last point the curve is "
                "taken as level: extend it, if the dowel can carry more."
            )
    if findings.unopened is not None:
        yield (
            "The results include the forces of the joint's movement, by a model that has not been "
            "compared with a test. Only the checks of crushing, capacity, punching and slab stress "
            "count those forces."
        )
