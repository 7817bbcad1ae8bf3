"""How the concrete supports a dowel."""

from typing import Literal, Self

from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.units import FORCE, LENGTH, STRESS, SUPPORT

from .measure import key
from .table import Table

CLEARANCE_LEFT_OUT = (
    "foundation.clearance is left out of these results, which are of a tight bar: only a curve "
    "takes it. In a joint give joint.looseness, which is about twice the clearance"
)


class Foundation(Table):
    """The concrete round the dowel: one of ``rule``, ``support_modulus``, ``contact_modulus``.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Foundation(support_modulus="400 N/mm^3").support_modulus / fd.unit("N/mm^3")
        400.0
    """

    table = "foundation"

    rule: Literal["vesic-modified", "vesic", "vlasov", "cross"] | None = Field(
        default=None,
        description="The rule that derives the modulus; vesic-modified if no modulus is given.",
    )
    support_modulus: Value = key(
        SUPPORT, "k0: bearing stress per deflection.", usual=("20 kci", "50000 kci")
    )
    contact_modulus: Value = key(
        STRESS, "k = k0 times the dowel's width.", usual=("20 ksi", "50000 ksi")
    )
    spreading: Value = key(
        FORCE,
        "kb of the two-parameter model. If omitted, the vlasov and cross rules derive it; else 0.",
        sign="not negative",
    )
    shear_strain: bool = Field(
        default=False, description="Count the bar's shear strain in its embedded part too."
    )
    semi_infinite: bool = Field(
        default=False, description="Take the end block's, or each, embedment as endless."
    )
    bearing_strength: Value = key(
        STRESS,
        "Uniform stress under the dowel at which the concrete crushes, for the collapse load and "
        "the curve.",
        usual=("5 MPa", "1500 MPa"),
    )
    clearance: Value = key(
        LENGTH,
        "The gap between bar and hole, each way, for the curve. A joint takes `joint.looseness` "
        "instead.",
        "0 in",
        sign="not negative",
        usual=("0 mm", "3 mm"),
    )

    def _check(self) -> None:
        choices = ("rule", "support_modulus", "contact_modulus")
        given = [name for name in choices if getattr(self, name) is not None]
        if len(given) > 1:
            self.refuse(given[1], f"conflicts with foundation.{given[0]}: give only one of them")
        if self.rule == "vlasov" and self.spreading is not None:
            self.refuse("spreading", "conflicts with the vlasov rule, which derives it")

    def warn_of_unusual(self) -> None:
        super().warn_of_unusual()
        caution(CLEARANCE_LEFT_OUT, self.clearance > 0)

    def carried_over(self, width: Value) -> Self:
        """For dowels of other sizes: k belongs to the one of this ``width``, but k0 to them all."""
        if self.contact_modulus is None:
            return self
        return self.replace(contact_modulus=None, support_modulus=self.contact_modulus / width)
