"""The specimen that was tested, as a function of its support modulus."""

from collections.abc import Callable, Mapping
from typing import Any, cast

import numpy as np
from scipy.interpolate import CubicSpline

from fem_dowel.assemblies import dowels
from fem_dowel.cases.run import model_of, run
from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.inputs.table import Table
from fem_dowel.output.listing import RunInfo
from fem_dowel.physics import bearing
from fem_dowel.physics.cautions import caution, gathering
from fem_dowel.physics.units import FORCE, FORCE_PER_LENGTH, STRESS, Units

#: How many joints share the machine's load.
_JOINTS = {"cantilever": 1, "iosipescu": 1, "t253": 2}
#: Decades of support modulus in N/m^3: softer than soil, concrete, and as good as rigid.
_SOFTEST, _USUAL, _STIFFEST = 5, 11, 17
_STEPS = np.linspace(0, 1, 33)
#: Two shears, whose difference in effect leaves out the block's weight.
_SHEARS = np.array([[0.0], [1e4]])


class SpecimenModel:
    """A case with its foundation's modulus left open. Every number comes from its own recipe."""

    def __init__(self, tables: Mapping[str, Any], units: Units | None) -> None:
        self.name = model_of(tables)
        if self.name not in _JOINTS:
            raise InputError(f"fit needs a test specimen: {', '.join(_JOINTS)}", "model")
        self.joints = _JOINTS[self.name]

        # The recipe checks the case as it was typed, but for what a fit does not need.
        held = tables.get("foundation") or {}
        held = held.typed if isinstance(held, Table) else held
        if isinstance(held, Mapping):
            caution(
                "foundation.rule is set aside: the fitted modulus is not Vlasov's ka",
                str(held.get("rule")).strip().lower() == "vlasov",
            )
            held = {**held, "rule": None, "contact_modulus": None, "support_modulus": 1e11}
        load = tables.get("load")
        self._tables = {**tables, "foundation": held, "load": load or {"shear": 0.0}}
        self._tables.pop("history", None)  # the record is the specimen's history
        with gathering():
            trial: Any = run(self._tables)
        if trial.run.shape:
            raise InputError("a fit is of one specimen, but the case holds arrays")

        self.dowel, self.concrete = trial.dowel, trial.concrete
        #: The units of messages.
        self.units: Units = units or trial.units
        self.embedment = float(np.ptp([trial.segments[-1].start, trial.segments[-1].end]))
        self._foundation: Foundation = trial.bar.foundation.replace(support_modulus=None)
        self._run: RunInfo = trial.run
        self._decades: dict[int, Array] = {}
        #: The case's own shear on one dowel, if it has one.
        self.shear: float | None = trial.run.inputs["load"].shear if load else None

    @property
    def width(self) -> float:
        return float(self.dowel.section.width)

    def run_of(self, warnings: tuple[str, ...]) -> RunInfo:
        """What a fit came from, for its report."""
        inputs = {**self._run.inputs, "foundation": self._foundation}
        used = {name: table for name, table in inputs.items() if name not in ("load", "checks")}
        return RunInfo("fit", self._run.title, used, warnings)

    def solve(self, modulus: Value, shear: Value, **foundation: Value) -> dowels.BarResult:
        """The recipe's result for a support modulus."""
        springs = self._foundation.replace(support_modulus=modulus, **foundation)
        tables = {**self._tables, "foundation": springs, "load": {"shear": shear}}
        return cast(dowels.BarResult, run(tables))

    def stiffness(self, modulus: Array) -> Array:
        """Shear per joint over the relative deflection that it adds."""
        with gathering():
            deflection = self.solve(modulus, _SHEARS).relative_deflection
        return np.asarray(np.ptp(_SHEARS) / (deflection[1] - deflection[0]))

    def shape(self, modulus: Value, spreading: Value, x: Array) -> Array:
        """(moduli, x) movement against the concrete per unit shear, x from the loaded face."""
        with gathering():
            result = self.solve(np.ravel(modulus), _SHEARS, spreading=np.ravel(spreading))
        reaction = result.solution.along(result.segments[-1].element, np.append(0.0, x)).reaction
        unloaded, loaded = reaction.reshape(2, np.size(modulus), -1)
        added = (loaded - unloaded) / np.ptp(_SHEARS) / (np.reshape(modulus, (-1, 1)) * self.width)
        return np.asarray(added[:, 1:] * np.sign(added[:, :1]))

    def bearing_stress(
        self, modulus: float, load: float, warn: Callable[[str], None], **foundation: float
    ) -> float:
        """The stress at a machine load. It warns as the recipe does, and past elastic."""
        with gathering() as warnings:
            stress = float(self.solve(modulus, load / self.joints, **foundation).bearing_stress)
        for warning in warnings:
            if warning.startswith("foundation.support_modulus"):
                warn("the fitted modulus is far outside practice: check the units of the readings")
            else:
                caution(warning)
        strength = self.concrete.strength
        if strength is not None and stress > (limit := bearing.elastic_limit(strength)):
            warn(
                f"at {FORCE.show(load, self.units)}, the highest load fitted, the bearing stress "
                f"of {STRESS.show(stress, self.units)} passes the elastic limit 0.45 f'c = "
                f"{STRESS.show(limit, self.units)}; the concrete may be softening there"
            )
        return stress

    def stays_elastic(self, modulus: float, load: float) -> bool | None:
        """Whether the concrete is within its elastic limit at a machine load; None if not known."""
        if self.concrete.strength is None:
            return None
        with gathering():
            stress = self.solve(modulus, load / self.joints).bearing_stress
        return bool(stress <= bearing.elastic_limit(self.concrete.strength))

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of any fit should know of the model."""
        joints = ", whose two joints share the machine's load" if self.joints == 2 else ""
        note = f"Fitted through the {self.name} model{joints}."
        if self.concrete.strength is None:
            note += " Give concrete.strength to check the bearing stress against its elastic limit."
        return (note,)

    def modulus_of(self, slope: float) -> float:
        """The support modulus for a slope of deflection against the machine's load."""
        return self.modulus(1 / (self.joints * slope))

    def modulus(self, stiffness: float) -> float:
        """The support modulus at which the specimen has a stiffness."""
        # Extreme moduli strain the solver, so go out from a usual one only as far as is needed.
        decade = _USUAL
        while decade > _SOFTEST and stiffness < self._decade(decade)[0]:
            decade -= 1
        while decade < _STIFFEST and stiffness > self._decade(decade)[-1]:
            decade += 1
        known = self._decade(decade)
        measured, most = (FORCE_PER_LENGTH.show(v, self.units) for v in (stiffness, known[-1]))
        if stiffness > known[-1]:
            raise InputError(
                f"at {measured} per joint, the test is stiffer than the bar across the opening "
                f"allows: even in rigid concrete the specimen gives {most}. Check the units, the "
                "gauge, joint.width, the bar's size and moduli, and whether the joint's faces touch"
            )
        if decade == _SOFTEST and stiffness < known[0]:
            raise InputError(
                f"at {measured} per joint, the test is far softer than a dowel in concrete. Check "
                "the units of load and deflection"
            )
        return float(10 ** CubicSpline(np.log(known), decade + _STEPS)(np.log(stiffness)))

    def _decade(self, decade: int) -> Array:
        """Stiffnesses over a tenfold range of modulus. They rise smoothly, so they interpolate."""
        if decade not in self._decades:
            self._decades[decade] = self.stiffness(10 ** (decade + _STEPS))
        return self._decades[decade]
