"""The results of a straight dowel: its stresses, and profiles along it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Value
from fem_dowel.core.element import Element
from fem_dowel.core.mesh import Mesh
from fem_dowel.inputs.history import LoadHistory
from fem_dowel.output.result import quantity
from fem_dowel.physics import bearing, collapse, foundations
from fem_dowel.physics.branches import anywhere
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import (
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    MOMENT,
    NUMBER,
    STRESS,
    Kind,
    Units,
)

from .._recipe import as_table
from .bearing.model import Reaction
from .bearing.result import BearingResult, bearing_result
from .curve.history import history_result
from .curve.result import CurveResult, curve_result
from .curve.rig import LoadedBlock, rig_of
from .model import Segment
from .result import DowelResult
from .view import Block, DowelProfile, dowel_mesh, specimen_figure, specimen_mesh
from .working import Peaks

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class BarResult(DowelResult):
    """A solved dowel. ``segments`` run from left to right, and the last is on the loaded side."""

    segments: tuple[Segment, ...]
    #: From a face to where the shear acts.
    arm: Value
    #: The movement that the test measures, downward.
    step: Value

    limits: ClassVar[tuple[str, ...]] = (
        "Concrete and bar are linear elastic: no cracking, crushing, yield or fatigue.",
        "The springs act both ways, with no looseness round the bar and no friction at the joint.",
        "The concrete round the bar is a bed of springs, not a solid: stress in it is nominal.",
        "Moduli from a rule predict a stiffer dowel than tests have measured; fit one if you can.",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        "deflection": LENGTH,
        "moment": MOMENT,
        "shear": FORCE,
        "bearing_stress": STRESS,
        "bending_stress": STRESS,
    }

    @quantity(LENGTH)
    def face_deflection(self) -> Value:
        """The dowel's movement against its concrete, at the joint face of the loaded side."""
        return np.copysign(self._face_movements[-1], self.step)

    @quantity(LENGTH)
    def relative_deflection(self) -> Value:
        """One side's movement against the other at the joint; of a cantilever, at the load."""
        return self.step

    @quantity(STRESS)
    def bearing_stress_uniform(self) -> Value:
        """q / d at the worse face, with q = k z, or 2 ka z for Vlasov's moduli (Lorenz 2014,
        eqs. 3-2, 3-3 and 3-5)."""
        return bearing.uniform(self._worst_reaction, self.dowel.section.width)

    @quantity(STRESS)
    def bearing_stress(self) -> Value:
        """Parabolic, 1.291 q / d, under a curved bar (Lorenz 2014, eq. 3-8); else uniform."""
        return self._design_stress(self._worst_reaction)

    @quantity(MOMENT)
    def max_moment(self) -> Value:
        """The peak bending moment along the exact solution."""
        return self._peak("moment")

    @quantity(STRESS)
    def bending_stress(self) -> Value:
        """Peak moment over the section modulus, plus any tension over the area."""
        section = self.dowel.section
        return np.ravel(self.max_moment) / section.elastic_modulus + self.bar.tension / section.area

    @quantity(STRESS)
    def shear_stress(self) -> Value:
        """Peak shear over the area, with no shape factor."""
        return self._peak("shear") / self.dowel.section.area

    @quantity(FORCE)
    def collapse_load(self) -> Value:
        """Limit analysis with r = fb d, for a bar square to the face with no tension: the lesser of
        a hinge, sqrt((r e)^2 + 2 r Mp) - r e, and turning, r [sqrt((L + 2e)^2 + L^2) - L - 2e]."""
        fb, fy = self.bar.foundation.bearing_strength, self.dowel.yield_strength
        if fb is None or fy is None or anywhere(self.bar.tension) or anywhere(self.dowel.inclined):
            return None
        section = self.dowel.section
        return collapse.collapse_load(
            fb * section.width, fy * section.plastic_modulus, self.arm, self.embedment
        )

    @quantity(NUMBER, derived=True)
    def beta_length(self) -> Value:
        """beta Le, with beta = (k / 4 EI)^(1/4) and Le the shorter embedment."""
        return foundations.beta(self.bedding.k, self.dowel.EI) * self.embedment

    @quantity(NUMBER, derived=True)
    def vlasov_gamma(self) -> Value:
        """How fast movement dies away below the dowel (Lorenz 2014, eq. 2-22)."""
        return self.bedding.gamma

    @property
    def loading(self) -> tuple[Value, Value, Value]:
        at_face = self.solution.along(self.segments[-1].element, [0.0])
        return self.arm, self.embedment, at_face.shear[:, 0]

    @property
    def peaks(self) -> Peaks:
        movement = self._face_movements.max(axis=0)
        return Peaks(movement, self.max_moment, self._peak("shear"), self.embedment)

    @property
    def length_class(self) -> Value:
        """Hetenyi's class of the embedment: "short", "medium" or "long"."""
        return self._shaped(foundations.length_class(np.ravel(self.beta_length)))

    def profile(self, points: int = 101) -> DowelProfile:
        """The fields along the dowel.

        Args:
            points: The number of places in each segment. Each face appears twice.

        Returns:
            ``x``, ``deflection``, ``rotation``, ``moment``, ``shear`` and ``bearing_stress``, in SI
            base units. ``pandas.DataFrame`` takes them as its columns.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> round(result.profile().x[-1] / fd.unit("in"), 3).item()
            9.0
        """
        pieces = [self._profile(segment, points) for segment in self.segments]
        shape = (*(self.run.shape or ()), -1)
        return DowelProfile(
            *(np.hstack(field).reshape(shape) for field in zip(*pieces, strict=True))
        )

    def bearing(self) -> BearingResult:
        """The stress in the concrete at the worse face: round the section, and with depth.

        Returns:
            A result in SI base units, whose ``around`` and ``below`` give the stress at any point.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> (result.bearing().below(["1 in", "2 in"]).vertical / fd.unit("psi")).round()
            array([1368.,  823.])
        """
        embedded = tuple(segment for segment in self.segments if segment.embedded)
        worse = self._face_movements.argmax(axis=0)
        reaction = Reaction(self.solution, embedded, worse, self.bedding.bearing_factor)
        return bearing_result(self, reaction)

    def curve(self, history: LoadHistory | Mapping[str, Any] | None = None) -> CurveResult:
        """Shear against slip, from first contact to collapse. The load does not enter it.

        Args:
            history: A ``LoadHistory`` or a dict of its keys; by default the case's ``[history]``.
                The dowel is taken back and forth along it, in place of being loaded once.

        Returns:
            A result with the arrays ``shear`` (N) and ``relative_deflection`` (m), and the loads at
            first crushing, first yield and collapse.

        Example:
            >>> import fem_dowel as fd
            >>> curve = fd.assemblies.cantilever(
            ...     fd.Dowel(diameter="1.25 in", embedment="9 in", yield_strength="60 ksi"),
            ...     joint={"width": "3/8 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci", "bearing_strength": "12 ksi"},
            ... ).curve()
            >>> round(curve.collapse_load / fd.unit("kip"), 1)
            21.6
        """
        self._need_one_design("curve")
        embedments = [np.abs(s.end - s.start) for s in self.segments if s.embedded]
        rig = rig_of(self.bar, self.arm, embedments, self.loaded_block())
        blocks = self.drawn_blocks()
        if (given := self.run.inputs.get("history") if history is None else history) is None:
            return curve_result(self, rig, blocks)
        return history_result(self, rig, blocks, as_table(LoadHistory, given))

    def loaded_block(self) -> LoadedBlock | None:
        """The concrete on the loaded side, for a curve; None if it is rigid and has no weight."""
        return None

    def _profile(self, segment: Segment, points: int) -> DowelProfile:
        """(designs, points) fields of one segment, in rising x."""
        x = np.linspace(
            np.minimum(segment.start, segment.end), np.maximum(segment.start, segment.end), points
        ).T
        along = self.solution.along(segment.element, np.abs(x - segment.start[:, None]))
        stress = self._design_stress(self.bedding.bearing_factor * along.reaction.T).T
        drop = np.reshape(segment.drop, (-1, 1))
        return DowelProfile(
            x, drop - along.deflection, along.rotation, along.moment, along.shear, stress
        )

    @cached_property
    def _face_movements(self) -> Array:
        """(faces, designs) sizes of the dowel's movement against its concrete."""
        return np.abs(
            [segment.movement(self.solution) for segment in self.segments if segment.embedded]
        )

    @property
    def _worst_reaction(self) -> Value:
        return self.bedding.bearing_factor * self.bedding.k * self._face_movements.max(axis=0)

    @property
    def embedment(self) -> Value:
        return np.min([np.abs(p.end - p.start) for p in self.segments if p.embedded], axis=0)

    def _design_stress(self, reaction: Value) -> Value:
        return bearing.design(reaction, self.dowel.section.width, self.dowel.section.curved)

    def _peak(self, field: str) -> Value:
        return np.max([self.solution.peak(one, field).value for one in self._peaking], axis=0)

    @property
    def _peaking(self) -> list[Element]:
        """The free segment's moment is linear and its shear constant, so a face has their peaks."""
        return [segment.element for segment in self.segments if segment.embedded]

    def _notes(self, units: Units) -> tuple[str, ...]:
        classes = " or ".join(np.unique(self.length_class))
        rule = f"The moduli follow the {self.bedding.rule} rule. " if self.bedding.rule else ""
        return (f"{rule}By Hetenyi's classes the embedment is {classes}.", *super()._notes(units))

    def drawn_blocks(self) -> list[Block]:
        """The concrete to draw: by default a rigid block round each embedded segment."""
        section, thickness = self.dowel.section, self.concrete.thickness
        height = float(np.max(6 * section.height if thickness is None else thickness))
        width = max(height, 3 * float(np.max(section.width)))
        blocks = []
        for segment in (segment for segment in self.segments if segment.embedded):
            x = np.sort(segment.start + np.array([0.0, 1.15]) * (segment.end - segment.start))
            blocks.append(Block(x, np.zeros(2) + segment.drop, np.zeros(2), width, height))
        return blocks

    def grip(self) -> Value:
        totals = []
        for segment in (segment for segment in self.segments if segment.embedded):
            x = np.linspace(0.0, np.abs(segment.end - segment.start), 101, axis=1)
            bearing_force = self.solution.along(segment.element, x).reaction
            totals.append(np.trapezoid(np.abs(bearing_force), x))
        return np.min(totals, axis=0)

    def solid_dowel(self) -> Mesh:
        return dowel_mesh(self.dowel.section, self.profile(9))

    def drawing(self) -> tuple[list[DowelProfile], list[Block]]:
        """The dowels and blocks of the whole specimen."""
        return [self.profile(61)], self.drawn_blocks()

    def _figure(self, units: Units) -> "Figure":
        dowels, blocks = self.drawing()
        title = self.run.title or self.run.name
        return specimen_figure(title, self.dowel.section, dowels, blocks, units)

    def _figures(self, units: Units) -> list["Figure"]:
        figures = super()._figures(units)
        if self.dowel.section.curved:
            with gathering():  # the figure shows its own warnings
                figures.append(self.bearing().plot(units=units))
        return figures

    def _mesh(self) -> Mesh:
        return specimen_mesh(self.dowel.section, *self.drawing())


@dataclass(frozen=True, eq=False, repr=False)
class JointBarResult(BarResult):
    """A solved bar. x = 0 is the middle of the joint, and the slab after it moves down."""

    #: The step under a unit shear across the bar.
    flexibility: Value

    @quantity(LENGTH)
    def face_deflection(self) -> Value:
        """The dowel's movement against its concrete, at the joint face where that is larger."""
        return np.copysign(self._face_movements.max(axis=0), self.step)

    @quantity(LENGTH)
    def relative_deflection_without_slope(self) -> Value:
        """2 [y0 + P z^3 / (24 EI) + P z F / (2 GA)] if centred (Walker & Holland 1998): the step,
        less what the bar's slope at the faces adds over the opening z."""
        faces = (segment.element.nodes[:, 0] for segment in self.segments if segment.embedded)
        slopes = sum(self.solution.displacement(face, "theta") for face in faces)
        return self.step + self.arm * slopes

    @quantity(FORCE_PER_LENGTH)
    def stiffness(self) -> Value:
        """Shear across the bar over the step, with the slope at the faces included."""
        return 1 / self.flexibility

    @property
    def _peaking(self) -> list[Element]:
        """The halves of a centred bar mirror each other."""
        return super()._peaking if np.any(self.dowel.offset) else super()._peaking[-1:]
