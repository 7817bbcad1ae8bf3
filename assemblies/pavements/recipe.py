"""Slabs on a subgrade, joined by dowels, under wheels and weather."""

from collections.abc import Mapping, Sequence
from typing import Any

from fem_dowel.inputs.bars import DowelCurve, PlacedBar
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.equivalent import Equivalent
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.joint import Joint, Subgrade
from fem_dowel.inputs.loads import Axle, Moving, Patch
from fem_dowel.inputs.measure import prevailing_units
from fem_dowel.inputs.slabs import Base, Meshing, Probe, Slabs, Temperature, Ties, Void
from fem_dowel.inputs.traffic import Traffic
from fem_dowel.output.listing import RunInfo

from .._recipe import read_inputs, recipe, shape_of_designs
from .layout import Pavement
from .response import SLAB_RESULTS, Analysis, LifeAnalysis
from .result import JointResult
from .verdict import assess, cautions


@recipe(arrays=False)
def joint(
    dowel: Dowel | None = None,
    concrete: Concrete | None = None,
    *,
    slabs: Slabs,
    subgrade: Subgrade,
    joint: Joint | None = None,
    foundation: Foundation | None = None,
    loads: Sequence[Patch] = (),
    axles: Sequence[Axle] = (),
    moving: Moving | None = None,
    temperature: Temperature | None = None,
    voids: Sequence[Void] = (),
    ties: Ties | None = None,
    probes: Sequence[Probe] = (),
    mesh: Meshing | None = None,
    checks: Checks | None = None,
    base: Base | None = None,
    equivalent: Equivalent | None = None,
    bars: Sequence[PlacedBar] = (),
    dowel_curve: DowelCurve | None = None,
    traffic: Traffic | None = None,
    title: str = "",
) -> JointResult:
    """Analyse a grid of slabs with the same dowels in each transverse joint, or with none.

    Returns:
        A result with the dowels' shears, the load transfer, the slabs' stresses and the checks.
        Its quantities are attributes in SI base units, and ``print`` shows its summary.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.assemblies.joint(
        ...     fd.Dowel(diameter="32 mm", length="450 mm"),
        ...     fd.Concrete(strength="40 MPa", thickness="250 mm"),
        ...     slabs=fd.Slabs(lengths=["4.5 m", "4.5 m"], widths=["3.6 m"]),
        ...     subgrade=fd.Subgrade(modulus="54 MPa/m"),
        ...     joint=fd.Joint(width="6 mm", spacing="300 mm"),
        ...     axles=[fd.Axle(force="100 kN", pressure="700 kPa", x="4.3 m", y="1.4 m")],
        ...     moving=fd.Moving(wander="300 mm"),
        ... )
        >>> len(result.dowel_shear)
        12
    """
    # The arguments are the tables.
    tables = {
        name: table for name, table in locals().items() if table is not None and name != "title"
    }
    pavement = _pavement(RunInfo(inputs=tables))
    cautions.warn_of_detailing(pavement)
    cautions.warn_of_shear_strain(pavement)

    life, analysis = LifeAnalysis(pavement), Analysis(pavement)
    findings = analysis.with_unopened(analysis.findings(pavement, every=True))
    fine = analysis.fine(pavement)
    findings = analysis.with_slabs(findings, SLAB_RESULTS, fine=fine)
    snapshot = analysis.snapshot(pavement, fine, findings.worst_position)
    del fine  # its factors are the largest thing in memory
    findings = life.with_traffic(findings)
    return JointResult(
        assess(analysis, findings),
        snapshot,
        analysis.fwd_efficiency(pavement),
        analysis.edge_stress_reduction(pavement),
    )


def read_pavement(given: Mapping[str, Any]) -> tuple[Pavement, RunInfo]:
    """The arguments of ``joint``, read and checked but not solved."""
    run = read_inputs(joint, given)
    shape_of_designs(run, arrays=False)
    for table in run.tables():
        table.warn_of_unusual()
    return _pavement(run), run


def _pavement(run: RunInfo) -> Pavement:
    units = prevailing_units([table.typed for table in run.tables()])
    pavement = Pavement(units, **run.inputs)  # type: ignore[arg-type]
    cautions.warn_of_inputs(pavement)
    return pavement
