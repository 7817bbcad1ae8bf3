"""The checks of a joint, which a run shows and a design must pass."""

from collections.abc import Iterable, Iterator

from fem_dowel.output.listing import Check
from fem_dowel.physics.units import LENGTH, PERCENT, STRESS

from ..layout import has_standard
from ..response import Findings
from .comparison import against_standard
from .detailing import detailing_checks, tie_checks
from .dowel_checks import at_failure, crushing_check, in_service, irc_checks, largest_bearing
from .life_checks import life_checks


def joint_checks(findings: Findings) -> tuple[Check, ...]:
    """Every check that the case's keys allow."""
    pavement = findings.pavement
    checks = [*position_checks(findings), *transfer_checks(findings.before_movement)]
    checks += [*life_checks(findings), *irc_checks(pavement)]
    if has_standard(pavement) and pavement.plan.joints.size:
        checks += detailing_checks(pavement)
    return (*checks, *tie_checks(pavement))


def position_checks(findings: Findings) -> list[Check]:
    """The checks that depend on where the loads stand.

    The forces that a joint's movement imposes do no harm until the concrete crushes. So the
    ordinary checks are made on the same bars with no movement. The movement then adds the check of
    crushing, and it counts at failure and in the slab's stress.
    """
    unopened = findings.before_movement
    checks = [*in_service(unopened), *at_failure(unopened), *_step_checks(unopened)]
    checks += [*slab_checks(unopened), *against_standard(unopened)]
    if findings.unopened is not None:
        checks += [*at_failure(findings), *slab_checks(findings)]
        checks += crushing_check(findings, as_designed=largest_bearing(unopened).value)
    return _worst_of_each(checks)


def slab_checks(findings: Findings) -> Iterator[Check]:
    """The slab's stress, with any restraint of the joint's opening, against its flexural
    strength."""
    pavement, stress = findings.pavement, findings.slabs.get("slab_stress")
    if (strength := pavement.concrete.flexural_strength) is not None and stress is not None:
        demand = max(stress.value, 0.0) + findings.restraint_stress
        limit = strength / pavement.criteria.safety_factor
        yield Check(
            "slab_stress", demand, limit, STRESS, "flexural strength / FS", where=stress.where
        )


def transfer_checks(findings: Findings) -> Iterator[Check]:
    """The checks that are read with a wheel beside the joint."""
    criteria = findings.pavement.criteria
    for name, extreme, kind, at_least in (
        ("load_transfer_efficiency", findings.efficiency, PERCENT, True),
        ("joint_stability", findings.stability, LENGTH, False),
    ):
        if (limit := getattr(criteria, name)) is not None and findings.pavement.plan.joints.size:
            reason = "cannot be checked: no wheel can stand beside the joint and deflect it"
            criteria.refuse(name, reason, extreme is None)
            assert extreme is not None
            yield Check(name, extreme.value, limit, kind, "as given", at_least, extreme.where)


def _step_checks(findings: Findings) -> Iterator[Check]:
    limit, step = findings.pavement.criteria.relative_deflection, findings.joints.largest_step()
    if limit is not None and step is not None:
        yield Check("relative_deflection", step.value, limit, LENGTH, "as given", where=step.where)


def _worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """Of checks that share a name, the one with the highest utilisation."""
    worst: dict[str, Check] = {}
    for check in checks:
        if check.name not in worst or check.utilisation > worst[check.name].utilisation:
            worst[check.name] = check
    return list(worst.values())
