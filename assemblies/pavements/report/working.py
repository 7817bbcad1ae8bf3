"""The working of each check of a joint, for its report."""

from fem_dowel.output.listing import Check
from fem_dowel.output.working import Working, known

from ..response import Findings


def working_of(findings: Findings, check: Check) -> Working:
    """How one of a joint's checks follows from its ``findings``."""
    demand = known("S", check.demand, check.kind, check.label)
    return Working(demand, known("R", check.limit, check.kind, "the limit"), check.source)
