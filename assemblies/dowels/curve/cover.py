"""The warning that a dowel's cover may fail before its curve ends. The curve leaves that out."""

from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.crack import Crack
from fem_dowel.physics.cautions import caution
from fem_dowel.physics.strength import punching_load
from fem_dowel.physics.units import FORCE, LENGTH

from ..result import DowelResult
from .rig import number


def warn_of_cover(parent: DowelResult, embedment: float, greatest_shear: float) -> None:
    """Warn if the curve passes the cover's design resistance to punching, where that is known."""
    cover, strength = _cover(parent), _cylinder_strength(parent.concrete)
    if cover is None or strength is None:
        return
    resistance = number(punching_load(parent.dowel.section, strength, cover, embedment))
    caution(
        f"the cover of {LENGTH.show(cover, parent.units)} may fail first: its design resistance "
        f"to punching is {FORCE.show(resistance, parent.units)}. The model leaves that out, so the "
        "dowel may not reach the curve above that load, or the collapse load",
        resistance < greatest_shear,
    )


def _cover(parent: DowelResult) -> float | None:
    """The dowel's cover: ``crack.cover``, or else what follows from the concrete's thickness."""
    crack, thickness = parent.run.inputs.get("crack"), parent.concrete.thickness
    if isinstance(crack, Crack) and crack.cover is not None:
        return number(crack.cover)
    return None if thickness is None else number(parent.dowel.cover(thickness))


def _cylinder_strength(concrete: Concrete) -> float | None:
    """f'c, as given or implied; None if the concrete has neither a strength nor a modulus."""
    known = concrete.typed.keys() & {"strength", "cube_strength", "modulus"}
    return number(concrete.implied_strength) if known else None
