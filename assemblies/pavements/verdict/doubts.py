"""What qualifies a pass: trouble that the program can see, though no check was asked to find it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem_dowel.core.errors import InputError, ModelError
from fem_dowel.output.listing import Check, Where, utilisation_text
from fem_dowel.output.verdict import Qualifier
from fem_dowel.physics import strength
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import FORCE, LENGTH, STRESS, Kind, Units

from ..layout import Pavement, has_standard
from ..response import Analysis, Findings, LifeAnalysis
from .checks import joint_checks, position_checks
from .detailing import detailing_checks
from .omissions import STEP_CHECKS

#: A fatigue life under so many passes qualifies a pass.
SHORT_LIFE = 100_000
#: So does a load transfer efficiency under so many percent, if no check judges it. It is our limit.
POOR_TRANSFER = 50.0
_LOAD_TRANSFER_CHECKS = {*STEP_CHECKS, "load_transfer_efficiency"}
#: A mesh of the user's may move a force by this share without a warning.
_MESH_ERROR = 0.025
#: An even mesh up to this share of l keeps well within that, and is tried only to confirm a pass.
_SOUND_MESH = 0.25


class Doubt(NamedTuple):
    """A ``Qualifier`` whose units are not yet chosen. Its ``reason`` has ``{}`` for each of the
    ``terms``, and may have ``{where}``."""

    condition: str
    reason: str
    terms: tuple[tuple[float, Kind], ...] = ()
    where: Where = Where()

    def qualifier(self, units: Units) -> Qualifier:
        shown = (kind.show(value, units) for value, kind in self.terms)
        reason = self.reason.format(*shown, where=self.where.text(units))
        return Qualifier(self.condition, reason.rstrip(", "))


def doubts_of(analysis: Analysis, findings: Findings, checks: Sequence[Check]) -> tuple[Doubt, ...]:
    """All that qualifies the checks, if they pass. The findings must hold the slabs' stress."""
    passes = bool(checks) and _worst_failure(checks) is None
    doubts: list[Doubt] = []
    if _needs_default_mesh(findings.pavement, passes):
        analysis, findings, doubts = _on_default_mesh(analysis, findings, passes)
    if not passes or doubts:
        return tuple(doubts) if passes else ()
    doubts = [*_of_the_slab(findings), *_of_fatigue(analysis, findings), *_of_the_dowels(findings)]
    doubts += [*_of_load_transfer(analysis, findings, checks), *_of_the_route(findings)]
    doubts += [*_of_shear_strain(analysis, findings), *_of_positions_nearby(analysis, findings)]
    return (*doubts, *_of_the_heaviest_traffic(findings))


def fatigue_life(findings: Findings) -> float | None:
    """How often PCA's law allows the slab's stress; None without a strength, or without a limit."""
    given, stress = findings.pavement.concrete.flexural_strength, findings.slabs.get("slab_stress")
    if given is None or stress is None:
        return None
    return strength.pca_repetitions(stress.value / given)


def _of_the_slab(findings: Findings) -> Iterator[Doubt]:
    concrete, stress = findings.pavement.concrete, findings.slabs["slab_stress"]
    if concrete.flexural_strength is None:
        implied = strength.flexural_strength(concrete.implied_strength)
        if stress.value > implied:
            yield Doubt(
                "IF THE SLAB DOES NOT CRACK",
                "the slab's stress of {} is above the flexural strength of {} that its concrete "
                "implies",
                ((stress.value, STRESS), (implied, STRESS)),
            )


def _of_fatigue(analysis: Analysis, findings: Findings) -> Iterator[Doubt]:
    """The doubt that a short fatigue life casts. Only loads that move tire a slab, and
    ``[traffic]`` settles the cases that it counts."""
    pavement, life = findings.pavement, fatigue_life(findings)
    counted = {stream.vehicle.case for stream in pavement.streams}
    taken = [r for r in findings.routes if r.vehicle.moves.any() and r.vehicle.case not in counted]
    if not (taken and life and life < SHORT_LIFE):
        return
    vehicle = findings.slabs["slab_stress"].position.vehicle
    if vehicle.case in counted or not vehicle.moves.all():
        stress = analysis.repeated_stress(pavement, taken).value
        life = strength.pca_repetitions(stress / pavement.concrete.flexural_strength)
    if life and life < SHORT_LIFE:
        yield Doubt("FOR FEW LOADS", f"PCA's fatigue law allows the slab {life:,.0f} such loads")


def _of_load_transfer(
    analysis: Analysis, findings: Findings, checks: Sequence[Check]
) -> Iterator[Doubt]:
    """The doubt that poor load transfer casts, since dowels that carry little pass every check of
    their own."""
    pavement = findings.pavement
    if pavement.dowels is None or any(check.name in _LOAD_TRANSFER_CHECKS for check in checks):
        return
    least = findings.efficiency or analysis.findings(pavement, every=True).efficiency
    if least is not None and least.value < POOR_TRANSFER:
        reason = f"its load transfer efficiency is {least.value:.0f} %, {{where}}"
        yield Doubt("IF THE JOINT NEED NOT TRANSFER LOAD", reason, where=least.where)


def _of_the_dowels(findings: Findings) -> Iterator[Doubt]:
    pavement, dowels = findings.pavement, findings.pavement.dowels
    for check in () if has_standard(pavement) else detailing_checks(pavement):
        if check.utilisation > 1:
            reason = f"a dowel has {{}} of {check.label}, where any practice asks for {{}}"
            terms = (check.demand, LENGTH), (check.limit, LENGTH)
            yield Doubt(f"WITH TOO LITTLE {check.label.upper()}", reason, terms)
    if dowels is not None and pavement.dowel_curve is not None:
        last = pavement.dowel_curve.points[-1, 1]
        if pavement.dowel_curve.is_spent_by((findings.factored or findings.joints).shears.values):
            reason = "a dowel reaches the greatest shear of its curve, {}"
            yield Doubt("IF A DOWEL CAN SLIP PAST ITS CURVE", reason, ((last, FORCE),))


def _of_the_route(findings: Findings) -> Iterator[Doubt]:
    pavement = findings.pavement
    loaded = pavement.movement or any(vehicle.forces.any() for vehicle in pavement.vehicles)
    if pavement.dowels is not None and not loaded:
        yield Doubt("WITHOUT TRAFFIC", "no load or axle bears on the dowels")
    if any(route.misses_the_joints(pavement.plan) for route in findings.routes):
        yield Doubt("ON A ROUTE THAT MISSES THE JOINT", "a wheel never comes up to a joint")


def _of_positions_nearby(analysis: Analysis, findings: Findings) -> Iterator[Doubt]:
    pavement = findings.pavement
    only = "WHERE THE LOAD STANDS" if pavement.moving is None else "ON ITS OWN PATHS"
    try:
        for nearby in analysis.nearby(pavement):
            if (failed := _worst_failure(position_checks(nearby))) is not None:
                far = pavement.moving is None and _moved(pavement, failed) > pavement.radius
                if pavement.moving is None and not far:
                    _warn_of_position(nearby, failed)
                yield _failing(only, "moved to the joint" if far else "moved a little", failed)
                return
    except ModelError as error:
        caution(f"with the loads moved a little, {error}")
        yield Doubt(only, "moved a little, it cannot be solved")


def _of_the_heaviest_traffic(findings: Findings) -> Iterator[Doubt]:
    """The doubt that the traffic casts. The checks of the joint take the case's own loads and
    paths, which the traffic may exceed."""
    checks = [] if findings.heaviest is None else position_checks(findings.heaviest)
    if (failed := _worst_failure(checks)) is not None:
        change = "under the traffic's heaviest load, on the traffic's paths"
        yield _failing("UNDER THE CASE'S OWN LOADS", change, failed)


def _of_shear_strain(analysis: Analysis, findings: Findings) -> Iterator[Doubt]:
    if findings.pavement.dowels is not None and findings.pavement.ignores_shear_strain:
        counted = analysis.with_unopened(analysis.findings(findings.pavement.with_shear_strain()))
        life = LifeAnalysis(counted.pavement)
        counted = life.with_fatigue(life.with_erosion(counted))
        if (failed := _worst_failure(joint_checks(counted))) is not None:
            yield _failing("WITHOUT SHEAR STRAIN", "with shear strain in the FRP", failed)


def _needs_default_mesh(pavement: Pavement, passes: bool) -> bool:
    """Whether the case asks for a mesh that may be too coarse to trust."""
    if (mesh := pavement.mesh) is None:
        return False
    if mesh.size is not None:
        return passes or mesh.size > _SOUND_MESH * pavement.radius
    return mesh.refinement is not None and mesh.refinement < 1


def _on_default_mesh(
    analysis: Analysis, findings: Findings, passes: bool
) -> tuple[Analysis, Findings, list[Doubt]]:
    """The case solved again without its ``[mesh]``, and the doubt that this casts on that mesh."""
    pavement, only = replace(findings.pavement, mesh=None), "ON ITS OWN MESH"
    try:
        with gathering():  # the case has warned already
            default = Analysis(pavement)
            again = default.with_unopened(default.findings(pavement))
            again = default.with_slabs(again) if passes else again
    except InputError:
        caution("the mesh could not be checked against the default one, which would be too large")
        return analysis, findings, [Doubt(only, "the default mesh is too large to confirm it")]
    error = _mesh_error((analysis, findings), (default, again))
    change = f"the default mesh moves a shear or a step by {100 * error:.0f} %"
    caution(f"the mesh is too coarse to trust: {change}. Leave out [mesh]", error > _MESH_ERROR)
    if passes and (failed := _worst_failure(joint_checks(again))) is not None:
        return default, again, [_failing(only, "on the default mesh", failed)]
    return default, again, [Doubt(only, change)] if error > _MESH_ERROR else []


def _mesh_error(coarse: tuple[Analysis, Findings], sound: tuple[Analysis, Findings]) -> float:
    """The greatest difference between two meshes, each result on the scale of its largest entry.

    A shear or a step may vanish, as under a wheel astride the joint. So with P the heaviest wheel,
    no scale is taken below 0.02 P for a shear, or 0.002 P / (k l^2) for a step.
    """
    pavement, position, results = sound[1].pavement, coarse[1].worst_position, []
    wheel = max(np.abs(vehicle.forces).max(initial=0) for vehicle in pavement.vehicles)
    subgrade = max(lane.k * lane.radius**2 for lane in pavement.lanes)
    least = [0.02 * wheel] * 3 + [0.002 * wheel / subgrade]
    for analysis, findings in (coarse, sound):
        joints, shears = findings.joints, analysis.bar_shears(findings.pavement, position)
        of_dowels, of_ties = np.split(shears, [len(joints.shears.values)])
        results.append(
            [joints.shears.values, of_dowels, of_ties, joints.steps.values.max(initial=0)]
        )
    errors = (
        np.abs(own - default).max() / max(np.abs(default).max(), floor)
        for own, default, floor in zip(*results, least, strict=True)
        if np.any(default)
    )
    return float(max(errors, default=0.0))


def _worst_failure(checks: Iterable[Check]) -> Check | None:
    failed = (check for check in checks if check.utilisation > 1)
    return max(failed, key=lambda check: check.utilisation, default=None)


def _failing(condition: str, change: str, check: Check) -> Doubt:
    reason = f"{change}, it fails {check.label} at {utilisation_text(check.utilisation)}, {{where}}"
    return Doubt(condition, reason, where=check.where)


def _moved(pavement: Pavement, check: Check) -> float:
    """How far the load of a check stands from where the case puts it."""
    assert check.where.load is not None
    vehicle = next(one for one in pavement.vehicles if one.case == check.where.case)
    return float(np.linalg.norm(check.where.load - vehicle.origin))


def _warn_of_position(findings: Findings, failed: Check) -> None:
    pavement, where, shear = findings.pavement, failed.where, ""
    units = pavement.units
    away = LENGTH.show(_moved(pavement, failed), units)
    if (shears := findings.joints.shears.values).size:
        shear = f" A dowel then takes up to {FORCE.show(shears.max(), units)}."
    caution(
        f"the checks pass only where the load stands. Moved {away}, it fails {failed.label} at "
        f"utilisation {utilisation_text(failed.utilisation)}, {where.text(units)}.{shear} "
        "Give [moving] with a wander to check those positions"
    )
