"""A verdict as data. The text, the JSON and the report are all drawn from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fem_dowel.physics.units import Units

from .listing import Check, governing, utilisation_text

Outcome = Literal["pass", "qualified", "fail"]


class Qualifier(NamedTuple):
    """Trouble that no check was asked to find, and that a pass must not hide."""

    #: What the pass depends on. It completes "PASSES ONLY".
    condition: str
    #: What was seen, as a clause.
    reason: str


@dataclass(frozen=True)
class Verdict:
    """The checks of a result, and all that must be read beside them."""

    units: Units
    checks: Sequence[Check]
    #: What was not checked, each with the keys that would check it, if any can.
    omissions: Mapping[str, str]
    qualifiers: Sequence[Qualifier] = ()
    #: Whole sentences, such as which paths of the wheels the verdict covers.
    remarks: Sequence[str] = ()
    #: A clause that names what is judged, where that is not the case itself.
    subject: str = ""
    #: The names of checks that stand at 1 only because the layout is its own standard.
    equal_to_standard: Sequence[str] = ()

    @property
    def outcome(self) -> Outcome | None:
        """One of "pass", "qualified" and "fail"; None if nothing was checked."""
        if not self.checks:
            return None
        if np.max(governing(self.checks).utilisation) > 1:
            return "fail"
        return "qualified" if self.qualifiers else "pass"

    @property
    def reasons(self) -> list[str]:
        """Why a pass is qualified; none for any other outcome."""
        return [one.reason for one in self.qualifiers] if self.outcome == "qualified" else []

    def lines(self) -> tuple[str, ...]:
        """The first line, which can be trusted alone; then the remarks and the omissions."""
        if not (self.checks or self.omissions):
            return ()
        left_out = "; ".join(
            f"{what} (give {keys})" if keys else what for what, keys in self.omissions.items()
        )
        omitted = [f"Not checked: {left_out}."] if left_out else []
        return self._first_line(), *self.remarks, *omitted

    def _first_line(self) -> str:
        if self.outcome is None:
            return "NOT CHECKED: no limit is known."
        word = "FAILS" if self.outcome == "fail" else "PASSES"
        if self.outcome == "qualified":
            conditions = dict.fromkeys(qualifier.condition for qualifier in self.qualifiers)
            word += f" ONLY {', AND ONLY '.join(conditions)}"
        return f"{word}: {'; '.join(filter(None, (self.subject, *self.reasons, self._margin())))}."

    def _margin(self) -> str:
        """Which check is highest, at what utilisation, and where."""
        equal = self.outcome != "fail" and bool(self.equal_to_standard)
        check = governing(
            [c for c in self.checks if not (equal and c.name in self.equal_to_standard)]
        )
        used = f"at utilisation {utilisation_text(float(np.max(check.utilisation)))}"
        where = check.where.text(self.units)
        if np.ndim(check.utilisation):
            where = f"in row {np.argmax(check.utilisation)} of the designs"
        clause = f"{check.label} governs {used}"
        if equal:
            clause = f"it equals the standard, and the highest other check is {check.label} {used}"
        return ", ".join(filter(None, (clause, where)))
