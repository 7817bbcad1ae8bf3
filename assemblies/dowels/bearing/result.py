"""The stress in the concrete at a dowel's worse face (Lorenz 2014, chapter 3)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.measure import Measure
from fem_dowel.output.listing import Check, Grid
from fem_dowel.output.result import Result, quantity
from fem_dowel.output.working import Working
from fem_dowel.physics import bearing
from fem_dowel.physics.cautions import ROUNDING, gathering, recording_warnings
from fem_dowel.physics.units import (
    ANGLE,
    FORCE_PER_LENGTH,
    INCH,
    LENGTH,
    NUMBER,
    STRESS,
    Kind,
    Units,
    figures,
)

from ..result import DowelResult
from .model import DepthStress, Reaction, SectionStress, Strip, arch_deflection
from .view import bearing_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Designs in one call, and points on one curve times designs.
MAX_DESIGNS, MAX_POINTS = 20_000, 1_000_000

_ANGLES = Measure(ANGLE, "any", limits=("-90 deg", "90 deg"), many=True)
_DEPTHS = Measure(LENGTH, "not negative", many=True)


@dataclass(frozen=True, eq=False, repr=False)
class BearingResult(Result):
    """Bearing stress round a dowel and below it. "Below" is the side that the dowel presses on."""

    #: The solved dowel.
    parent: DowelResult
    reaction: Reaction

    limits: ClassVar[tuple[str, ...]] = (
        "Concrete and bar are linear elastic, and touch over half the section, with no friction.",
        "The arch is a rigid half circle as wide as the dowel, for an ellipse too.",
        "Stress with depth is nominal. Its formula nears the parabolic stress at the contact, but "
        "is not a solution of elasticity: it knows neither the joint face nor the slab's bottom.",
        "No published table checks the horizontal stress, or the elastic deflection that uses it.",
        "Moduli from a rule predict a stiffer dowel than tests have measured; fit one if you can.",
    )
    _main: ClassVar[tuple[str, ...]] = (
        "bearing_stress",
        "bearing_stress_uniform",
        "bearing_stress_radial",
        "face_reaction",
    )

    @quantity(FORCE_PER_LENGTH)
    def face_reaction(self) -> Value:
        """q = k z at the worse face, or 2 ka z for Vlasov's moduli (Lorenz 2014, eqs. 3-2, 3-3)."""
        return self._q

    @quantity(STRESS)
    def bearing_stress_uniform(self) -> Value:
        """q / d (Lorenz 2014, eq. 3-5)."""
        return bearing.uniform(self._q, self._width)

    @quantity(STRESS)
    def bearing_stress(self) -> Value:
        """The design value: parabolic, 1.291 q / d, under a curved bar (eq. 3-8); else uniform."""
        return bearing.design(self._q, self._width, self._curved)

    @quantity(STRESS)
    def bearing_stress_radial(self) -> Value:
        """The peak of (4 / pi) (q / d) cos(phi) under a curved bar (eq. 3-7)."""
        return bearing.radial(self._q, self._width) if self._curved else None

    @quantity(STRESS)
    def bearing_stress_arch(self) -> Value:
        """The peak under a rigid arch on radial springs, with q / 2 on each end (eq. 3-14)."""
        return self._arch_modulus * np.ravel(self.arch_deflection) if self._curved else None

    @quantity(STRESS)
    def bearing_stress_depth(self) -> Value:
        """q / (2 a d), with a = (1 - 2 nu) / (2 - 2 nu): the limit of eq. 3-15 at no depth."""
        return bearing.vertical_at_contact(self._q, self._width, self.parent.concrete.poisson)

    @quantity(LENGTH)
    def arch_deflection(self) -> Value:
        """The arch's stress over k / 1 in, as in Table 2-1. That 1 in is a convention, so this is
        not the dowel's deflection."""
        return arch_deflection(self._q, self._width, self._arch_modulus) if self._curved else None

    @quantity(LENGTH)
    def elastic_deflection(self) -> Value:
        """The integral of (sigma_z - nu sigma_y) / Ec over the concrete below (eq. 3-16)."""
        return self._shortening(1.0, -self.parent.concrete.poisson)

    @quantity(LENGTH)
    def elastic_deflection_simplified(self) -> Value:
        """The integral of (2/3) sigma_z / Ec, which the source's tables use (eq. 3-18)."""
        return self._shortening(2 / 3, 0.0)

    @quantity(LENGTH, derived=True)
    def concrete_below(self) -> Value:
        """H = (t - h) / 2."""
        return self.parent.concrete.cover(self.parent.dowel.section.height)

    @quantity(NUMBER, derived=True)
    def thickness_magnifier(self) -> Value:
        """1.50 exp(-t / 7 in) + 1.02 (eq. 3-20): how much stiffer this concrete is than Vesic's
        deep bed. It is for reference: the vesic-modified rule already allows for thickness."""
        thickness = self.parent.concrete.thickness
        return None if thickness is None else bearing.thickness_magnifier(thickness)

    @quantity(STRESS, derived=True)
    def elastic_limit(self) -> Value:
        """0.45 f'c / FS (eq. 3-1)."""
        strength, factor = self.parent.concrete.strength, self.parent.criteria.safety_factor
        return None if strength is None else bearing.elastic_limit(strength) / factor

    def around(self, angle: object) -> SectionStress:
        """Stress round a curved bar, at one or a list of angles from -90 to 90 deg.

        The angle phi runs from the bottom of the section, to the point y = (d / 2) sin(phi).
        """
        reason = "is flat, so its stress is uniform: read bearing_stress"
        self.parent.dowel.refuse("shape", reason, not self._curved)
        phi, height = self._points(_ANGLES, "angle", angle), self.parent.dowel.section.height
        radial = bearing.radial(self._q, self._width, phi)
        place = self._width / 2 * np.sin(phi), -height / 2 * np.cos(phi)
        parts = bearing.radial_parts(radial, height, self._width, phi)
        return SectionStress(*self._curves(phi, *place, radial, *parts))

    def below(self, depth: object) -> DepthStress:
        """Stress at one or a list of depths below the dowel's underside."""
        z = self._points(_DEPTHS, "depth", depth)
        if self.concrete_below is not None and np.any(
            z > np.ravel(self.concrete_below) * (1 + ROUNDING)
        ):
            most = LENGTH.show(np.min(self.concrete_below), self.units)
            raise InputError(f"is past the concrete, which ends {most} below the dowel", "depth")
        return DepthStress(*self._curves(z, *self._strip.stresses(z)))

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        """What ``--json`` prints. For one design it holds the summary's tables too, as lists."""
        units = units or self.units
        document = super().to_dict(units)
        for columns in self._short_curves().values():
            for name, (values, kind) in columns.items():
                document["results"][name] = kind.convert(values, units).tolist()
                document["units"][name] = kind.unit(units)
        return document

    @cached_property
    def _q(self) -> Array:
        return np.abs(self.reaction.at(np.zeros((len(self.reaction.length), 1)))[:, 0])

    @property
    def _width(self) -> Value:
        return self.parent.dowel.section.width

    @property
    def _curved(self) -> bool:
        return self.parent.dowel.section.curved

    @property
    def _arch_modulus(self) -> Value:
        return self.parent.bedding.k / INCH

    @cached_property
    def _strip(self) -> Strip:
        return Strip(self.reaction, self._width, self.parent.concrete.poisson)

    @cached_property
    def _integrals(self) -> Array:
        return self._strip.integrals(np.ravel(self.concrete_below))

    def _shortening(self, vertical: Value, horizontal: Value) -> Value:
        """The depth integral of a sum of the two stresses, over Ec."""
        if self.concrete_below is None or self.parent.concrete_modulus is None:
            return None
        sigma_z, sigma_y = self._integrals
        return (vertical * sigma_z + horizontal * sigma_y) / self.parent.concrete.Ec

    def _points(self, measure: Measure, name: str, given: object) -> Array:
        """A user's angles or depths as a column, to broadcast against the designs."""
        try:
            points = np.reshape(measure.read([] if given is None else given), (-1, 1))
        except InputError as error:
            raise InputError(error.reason, name) from None
        most = MAX_POINTS // len(self.reaction.length)
        if not 0 < len(points) <= most:
            raise InputError(f"needs 1 to {most:,} values", name)
        return points

    def _curves(self, *fields: Array) -> list[Array]:
        """From (points, designs) to the designs' own shape, with the points last."""
        shape = (*(self.run.shape or ()), -1)
        return [field.T.reshape(shape).copy() for field in np.broadcast_arrays(*fields)]

    @property
    def _deepest(self) -> float:
        """How far down to show."""
        return float(self.concrete_below or 4 * self._width)

    def _short_curves(self) -> dict[str, dict[str, tuple[Array, Kind]]]:
        """Short curves of one design: each table's heading, and its named columns."""
        if self.run.shape:
            return {}
        tables = {}
        if self._curved:
            around = self.around(np.radians(np.arange(0, 91, 15)))
            tables["Round the section, from the bottom"] = {
                "angle": (around.angle, ANGLE),
                "radial_stress": (around.radial, STRESS),
                "horizontal_part": (around.horizontal, STRESS),
                "vertical_part": (around.vertical, STRESS),
            }
        depths = self._width * np.array([0, 0.125, 0.25, 0.5, 1, 2, 4])
        below = self.below(np.append(depths[depths < 0.99 * self._deepest], self._deepest))
        tables["Below the dowel, compression positive"] = {
            "depth": (below.depth, LENGTH),
            "vertical_stress": (below.vertical, STRESS),
            "horizontal_stress": (below.horizontal, STRESS),
        }
        return tables

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        grids = []
        for heading, table in self._short_curves().items():
            names = [
                f"{n.replace('_', ' ')} ({kind.unit(units)})" for n, (_, kind) in table.items()
            ]
            numbers = np.transpose([kind.convert(values, units) for values, kind in table.values()])
            grids.append(Grid(heading, names, [list(map(figures, r)) for r in numbers.round(10)]))
        return tuple(grids)

    def _checks(self) -> Iterator[Check]:
        return (check for check in self.parent.checks if "bearing" in check.name)

    def _working(self, check: Check) -> Working | None:
        return self.parent._working(check)

    def _unchecked(self) -> Mapping[str, str]:
        missing = {} if self.checks else {"bearing": "concrete.strength"}
        return missing | {"all but bearing": "the case to `run`"}

    def _notes(self, units: Units) -> tuple[str, ...]:
        by_aci = any(check.name == "bearing_stress_uniform" for check in self.checks)
        notes = [
            (
                "The ACI rule is checked; the design stress is past the elastic limit, 0.45 f'c.",
                by_aci and np.any(self.bearing_stress > self.elastic_limit),
            ),
            (
                "Elastic deflection needs concrete.thickness, and a strength or modulus.",
                self.elastic_deflection is None,
            ),
        ]
        return tuple(note for note, applies in notes if applies)

    def _figure(self, units: Units) -> "Figure":
        around = self.around(np.radians(np.linspace(-90, 90, 181))) if self._curved else None
        below = self.below(self._deepest * np.linspace(0, 1, 121) ** 2)
        with gathering() as warnings:  # the figure may stand in a report that does not list these
            bearing.warn_of_depth_range(self.parent.concrete.poisson, self._curved)
        title = f"{self.run.title or self.parent.run.name}\nBearing stress at the worse face"
        stresses = (self.bearing_stress, self.elastic_limit)
        section = self.parent.dowel.section
        return bearing_figure(title, section, around, below, *stresses, warnings, units)


def bearing_result(parent: DowelResult, reaction: Reaction) -> BearingResult:
    """The bearing stresses of a solved dowel, which keep its inputs, title and warnings."""
    if len(reaction.length) > MAX_DESIGNS:
        raise InputError(f"bearing() takes at most {MAX_DESIGNS:,} designs; run them in parts")
    with recording_warnings() as warnings:
        bearing.warn_of_depth_range(parent.concrete.poisson, parent.dowel.section.curved)
    run = parent.run._replace(name="bearing", warnings=(*parent.warnings, *warnings))
    return BearingResult(parent, reaction, run=run)
