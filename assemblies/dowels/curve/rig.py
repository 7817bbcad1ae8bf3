"""How a bar is held on its way to failure, and what follows from that without a mesh."""

from math import isclose
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.model import Model
from fem_dowel.elements import TwoParameterBeam
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.physics import collapse

from ..._recipe import nodes_along
from ..model import Bar

#: Spreading is taken as stiffer springs, by up to this factor.
_MOST_SPREADING = 1.2
#: The curve ends at this share of the collapse load, at which the slip has no one value.
NEAR_COLLAPSE = 0.995


class LoadedBlock(NamedTuple):
    """The block of a shear test, which bends round the bar. It is loaded at its face."""

    EI: float
    length: float
    weight: float
    #: Whether a frame holds all of it level, and not just its far end.
    level: bool


class Rig(NamedTuple):
    """One bar, its bed and its loading, as plain numbers in SI base units. A strength that was not
    given is None, and never reached."""

    EI: float
    GA: float
    shear_strain: bool
    k: float
    clearance: float
    #: r, the force per length at which the concrete crushes.
    crushing: float | None
    plastic_moment: float | None
    #: The distance from a face to where the shear acts.
    arm: float
    #: A cantilever has one embedment. A dowel has the fixed side's, and then the loaded side's.
    embedments: tuple[float, ...]
    block: LoadedBlock | None

    @property
    def symmetric(self) -> bool:
        """Whether it has two sides that are alike."""
        first, *others = self.embedments
        return self.block is None and len(others) == 1 and isclose(first, others[0])

    @property
    def play(self) -> float:
        """The slip at first contact: the bar bears on each face, tilted in its longer hole."""
        tilt = 2 * self.clearance / max(self.embedments)
        return len(self.embedments) * (self.clearance + self.arm * tilt)

    @property
    def collapse_load(self) -> float | None:
        """The shear at collapse, by limit analysis. It is None where no mechanism exists: in
        elastic concrete, with no arm to bend the bar."""
        Mp = np.inf if self.plastic_moment is None else self.plastic_moment
        if self.crushing is None:
            return Mp / self.arm if self.arm else None
        return collapse.collapse_between(self.crushing, Mp, self.arm, self.embedments)

    def reaction(self, movement: Array, gaps: Array) -> Array:
        """The force per length of a downward movement in a hole with these gaps above and below,
        were the concrete to crush no further."""
        return np.asarray(self.k * (movement - np.clip(movement, -gaps[0], gaps[1])))


def rig_of(bar: Bar, arm: Value, embedments: list[Value], block: LoadedBlock | None) -> Rig:
    """The rig of one design. It refuses what the curve cannot follow."""
    _refuse_what_has_no_curve(bar)
    dowel, foundation, section = bar.dowel, bar.foundation, bar.dowel.section
    fb, fy = foundation.bearing_strength, dowel.yield_strength
    lengths = tuple(map(number, embedments))
    return Rig(
        EI=number(dowel.EI),
        GA=number(dowel.GA),
        shear_strain=foundation.shear_strain,
        k=_springs_alone(bar, number(arm), min(lengths)),
        clearance=number(foundation.clearance),
        crushing=None if fb is None else number(fb * section.width),
        plastic_moment=None if fy is None else number(fy * section.plastic_modulus),
        arm=number(arm),
        embedments=lengths,
        block=block,
    )


class Bounds(NamedTuple):
    """Where a bar first yields, and how far the model may take it."""

    yield_moment: float | None
    #: fy A / sqrt(3), which the model leaves out; infinite without a yield strength.
    shear_yield: float
    #: The shear that the curve tends to, if any.
    capacity: float | None
    #: The curve ends at the first of these two.
    most_shear: float
    most_slip: float


def bounds_of(rig: Rig, dowel: Dowel) -> Bounds:
    """The limits of a rig's curve. In elastic concrete, a bar that would first yield in shear is
    given no collapse load."""
    section, fy = dowel.section, dowel.yield_strength
    yield_moment = None if fy is None else number(fy * section.elastic_modulus)
    shear_yield = np.inf if fy is None else number(fy * section.area / np.sqrt(3))
    most_slip = rig.play + number(np.maximum(section.width, section.height))
    capacity = rig.collapse_load
    if capacity is None or (rig.crushing is None and capacity > shear_yield):
        return Bounds(yield_moment, shear_yield, None, shear_yield, most_slip)
    return Bounds(yield_moment, shear_yield, capacity, NEAR_COLLAPSE * capacity, most_slip)


def number(value: Value) -> float:
    """The value of the one design."""
    return float(np.asarray(value).item())


def _refuse_what_has_no_curve(bar: Bar) -> None:
    dowel, foundation = bar.dowel, bar.foundation
    axial = "has no curve: the hinges leave out axial force, which weakens them"
    dowel.refuse("angle", f"an inclined bar {axial}", dowel.inclined)
    if np.any(bar.tension):
        raise InputError(f"a bar in tension {axial}", "load.tension")
    if foundation.bearing_strength is None:
        dowel.need("yield_strength", "a curve; or give foundation.bearing_strength, or both")
    foundation.refuse(
        "semi_infinite",
        "has no curve, for the bar's length decides how it fails; remove it",
        foundation.semi_infinite,
    )
    foundation.refuse(
        "rule",
        "vlasov has no curve, for its spreading has no law of crushing; use another rule or a "
        "modulus",
        bar.bedding.rule == "vlasov",
    )


def _springs_alone(bar: Bar, arm: float, embedment: float) -> float:
    """The k that is as stiff as the bed with its spreading, which itself would never crush."""
    k, kb = number(bar.bedding.k), number(bar.bedding.kb)
    if not kb:
        return k
    trials = k * np.linspace(1, _MOST_SPREADING, 21)
    springs = {**bar.springs, "k": np.append(k, trials), "kb": np.append(kb, 0 * trials)}
    model = Model(checked=False)
    face, end = nodes_along(model, 1 + len(trials), 0.0, embedment)
    model.add(TwoParameterBeam(np.column_stack([face, end]), **springs))
    at_load = lever(face, arm)
    model.apply(at_load.loads(1.0))
    wanted, *stiffness = 1 / model.solve().read(at_load)
    bar.foundation.refuse(
        "spreading",
        f"has no law of crushing, so a curve takes it only while it is worth under "
        f"{_MOST_SPREADING - 1:.0%} of the modulus; set it to 0",
        wanted > stiffness[-1],
    )
    return float(np.interp(wanted, stiffness, trials))


def lever(face: ArrayLike, arm: float) -> Gauge:
    """The downward movement of a rigid arm that stands out of a face, towards -x."""
    return arm * Gauge.at(face, "theta") - Gauge.at(face)
