"""The results of a diamond plate dowel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.mesh import Mesh
from fem_dowel.inputs.history import LoadHistory
from fem_dowel.output.result import quantity
from fem_dowel.physics.units import FORCE_PER_LENGTH, LENGTH, STRESS, Kind, Units

from ..result import DowelResult
from ..working import Peaks
from .model import Response, Surface
from .view import Drawing, diamond_figure, diamond_mesh, plate_mesh

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class DiamondResult(DowelResult):
    """A solved diamond. x = 0 is the middle of the joint, and the slab after it moves down.

    ``model`` and ``solution`` hold the side y >= 0 of the plate, and of the first design alone if
    there are many.
    """

    #: Half the joint's width.
    arm: Value
    #: From a face to the nearer tip.
    embedment: Value
    shear: Value
    #: Each design, and the first one's fields, under a unit shear.
    unit: Response
    unit_surface: Surface

    # Results of a bar that a diamond does not have.
    collapse_load: ClassVar[None] = None
    relative_deflection_without_slope: ClassVar[None] = None

    limits: ClassVar[tuple[str, ...]] = (
        "Concrete and plate are linear elastic: no cracking, crushing, yield or fatigue.",
        "The springs act both ways, with no looseness, pocket former or friction at the joint.",
        "The concrete round the plate is a bed of springs, not a solid: stress in it is nominal.",
        "The concrete above and below the plate is checked for punching only with a load factor.",
        "The plate is equally stiff in every direction of its plane.",
    )
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {
        "deflection": LENGTH,
        "bearing_stress": STRESS,
        "bending_stress": STRESS,
    }

    @quantity(LENGTH)
    def face_deflection(self) -> Value:
        """The plate's largest movement against its concrete, along either joint face."""
        return self.shear * self.unit.face_movement

    @quantity(LENGTH)
    def relative_deflection(self) -> Value:
        """One slab's movement against the other, with the dowel a Reissner-Mindlin plate on
        springs. If edge loaded, twice the peak of one half (Walker & Holland 1998)."""
        return self.shear * self.unit.step

    @quantity(FORCE_PER_LENGTH)
    def stiffness(self) -> Value:
        """Shear across the plate over the step."""
        return 1 / self.unit.step

    @quantity(STRESS)
    def bearing_stress_uniform(self) -> Value:
        """k0 times the plate's largest movement against its concrete, anywhere."""
        return np.abs(self.shear) * self.unit.movement * np.ravel(self.support_modulus)

    @quantity(STRESS)
    def bearing_stress(self) -> Value:
        """The same: a flat plate takes no factor for its shape."""
        return self.bearing_stress_uniform

    @quantity(STRESS)
    def bending_stress(self) -> Value:
        """The largest principal stress on the plate's surface, 6 M / t^2."""
        return np.abs(self.shear) * self.unit.bending_stress

    @quantity(STRESS)
    def shear_stress(self) -> Value:
        """The mean over the narrower joint face, P / (2 t Le), with Le the shorter embedment."""
        return np.abs(self.shear) / (2 * self.dowel.height * self.embedment)

    @property
    def loading(self) -> tuple[Value, Value, Value]:
        return self.arm, self.embedment, self.shear

    @property
    def peaks(self) -> Peaks:
        shear, moment = np.abs(self.shear), self.bending_stress * self.dowel.height**2 / 6
        return Peaks(shear * self.unit.movement, moment, shear, self.embedment)

    def profile(self, points: int = 101) -> NoReturn:
        """Refused: a diamond is a plate, not a bar."""
        raise InputError("only a straight bar has a profile; a diamond is a plate", "dowel.shape")

    def bearing(self) -> NoReturn:
        """Refused: a diamond is a plate, not a bar."""
        raise InputError("only a straight bar has a bearing analysis", "dowel.shape")

    def curve(self, history: LoadHistory | Mapping[str, Any] | None = None) -> NoReturn:
        """Refused: a diamond is a plate, not a bar."""
        reason = "a diamond has no curve, for it yields as a plate and not at hinges"
        raise InputError(reason, "dowel.shape")

    def source_of(self, name: str) -> str:
        uses_width = name in ("contact_modulus", "support_modulus")
        return super().source_of(name) + " For a diamond, d is the diagonal." * uses_width

    def _notes(self, units: Units) -> tuple[str, ...]:
        halves = "The diamond is two edge-loaded halves, which curl apart where they should meet."
        return (halves,) * self.dowel.edge_loaded + super()._notes(units)

    def _drawing(self) -> Drawing:
        step, thickness = self.relative_deflection, self.concrete.thickness
        surface = self.unit_surface.times(self.shear[0]).with_other_side()
        if self.dowel.edge_loaded:
            surface = surface.with_other_half(step)
        height = self.dowel.height
        slab = 6 * height if thickness is None else thickness
        return Drawing(surface, height, self.support_modulus, self.arm, step, slab)

    def _figure(self, units: Units) -> "Figure":
        return diamond_figure(self.run.title or self.run.name, self._drawing(), units)

    def solid_dowel(self) -> Mesh:
        return plate_mesh(self._drawing())

    def _mesh(self) -> Mesh:
        return diamond_mesh(self._drawing())
